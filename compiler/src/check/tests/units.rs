//! What the checker finds out about procedures, names and units as a whole.

use little_runtime::unit::{FIRST_ENTRY, FIRST_LABEL, GroupChange};

use super::super::tree::*;
use super::{Overlay, checked, main_body};

fn names(unit: &Unit) -> Vec<&str> {
    unit.variables.values().map(|variable| &*variable.name).collect()
}

/// For each procedure, a letter for each parameter: `c` if it is copied back.
fn copies_back(source: &str) -> Vec<String> {
    let letters = |procedure: &Procedure| {
        let parameters = procedure.interface.signature.parameters.iter();
        parameters.map(|parameter| if parameter.copied_back { 'c' } else { '-' }).collect()
    };
    checked(source).unit.procedures.values().map(letters).collect()
}

#[test]
fn every_way_to_assign_a_parameter_copies_it_back() {
    let source = "
        SUBR ONWARD(A, B);  SIZE A(8), B(8);  CALL WAYS(A + 0, B, 0, 0, 0);  END;
        SUBR WAYS(A, B, C, D, E);  SIZE A(8), B(8), C(8), D(8), E(8);
            .F. 1, 2, A = 0;  DO B = 1 TO 2; END;  GET :C;  READ 'F', D;  ASSERT TOINTEGER('1', E);
        END;
        SUBR HEAP(P, S, T);  POINTER P;  SIZE S(.SDS. 4), T(8);  DIMS T(1);
            P(1) = 0;  P[1] = P;  .CH. 1, P = 0;  READ 'F', P;  S = '';  T(1) = 0;
        END;
        SUBR LOOP(N) RECURSIVE;  SIZE N(8);  CALL LOOP(N);  CALL APPLY(N, ONWARD(N, N));  END;";
    assert_eq!(copies_back(source), ["-c", "ccccc", "---", "-"]);
}

#[test]
fn a_generalised_left_side_stores_back_through_its_arguments() {
    let source = "
        SUBR STORES(X, K);  SIZE X(8), K(8);  LOW(LOW(X, K), K) = 1;  END;
        SUBR READS(X, K);  SIZE X(8), K(8);  PUT :LOW(LOW(X, K), K);  END;
        FNCT LOW(W, K);  SIZE LOW(8), W(8), K(8);  RETURN .F. 1, K, W;  END;
        SUBR LOW(W, K) = V;  SIZE W(8), K(8), V(8);  V = V + 1;  .F. 1, K, W = V;  END;";
    assert_eq!(copies_back(source), ["c-", "--", "--", "c--"]);
}

#[test]
fn callers_of_what_suspends_are_resumable() {
    let unit = checked(
        "SUBR A RECURSIVE;  CALL B;  END;
         SUBR B RECURSIVE;  CALL A;  CALL C;  END;
         SUBR C;  SAVEALL('x');  END;
         SUBR D;  CALL APPLY(1, F());  END;
         SUBR E;  CALL D;  END;
         SUBR F;  COMPILE 'F';  END;",
    )
    .unit;
    let flags = unit.procedures.values().map(|it| (it.interface.resumable, it.interface.applies));
    let (suspends, applies) = ((true, false), (true, true));
    assert!(flags.eq([suspends, suspends, suspends, applies, applies, (false, false)]));
    assert!(unit.needs_compiler);
}

#[test]
fn labels_and_entries_are_numbered_in_source_order() {
    let unit = checked(
        "SUBR A;  END;  SUBR B;  END;  SUBR C;  END;
         PROG MAIN;
             SIZE X(32);  DIMS X(9);
             DATA X = LAST(2), CASE(2)(2), ENTRY(C), YES(3);
             /PLAIN/ /CASE(2)/ /CASE(1)/ /LAST/ GO TO PLAIN;
         END;
         PERMANENT LIB;  A;  END;",
    )
    .unit;
    let body = main_body(&unit);
    let labels: Vec<_> = body.labels.values().map(|label| label.value).collect();
    assert_eq!(labels, [None, Some(FIRST_LABEL), Some(FIRST_LABEL + 1), Some(FIRST_LABEL + 2)]);
    let entries: Vec<_> = unit.procedures.values().map(|it| it.interface.entry).collect();
    assert_eq!(entries, [Some(FIRST_ENTRY), None, Some(FIRST_ENTRY + 1), None]);
    let runs = unit.variables[body.locals[0]].initial.iter().map(|run| match &run.value {
        InitialValue::Words(words) => (run.first, run.count, words[0] as u32),
        InitialValue::Text(_) => panic!("not a number"),
    });
    assert!(runs.eq([
        (0, 2, FIRST_LABEL + 2),
        (2, 2, FIRST_LABEL),
        (4, 1, FIRST_ENTRY + 1),
        (5, 3, 1)
    ]));
    assert_eq!((unit.label_count, unit.entry_count, unit.pinned.len()), (3, 2, 1));
}

#[test]
fn a_size_repeats_a_function_only_in_a_caller() {
    let unit = checked(
        "NAMESET G;  SIZE X(8);  END;
         FNCT F(X);  SIZE F(8), X(8);  END;
         SUBR F(X) = V;  SIZE X(8), V(8);  END;
         SUBR OTHER;  SIZE F(9);  F = 1;  END;
         PROG MAIN;  SIZE F(8), X(8);  X = F(1);  END;",
    )
    .unit;
    assert_eq!(names(&unit), ["G.X", "F:F", "F:X", "F=:X", "F=:V", "OTHER:F", ":X"]);
}

const LIBRARY: &str = "
    NAMESET G;  SIZE COUNT(8), MAX(8), IDLE(8);  END;
    FNCT F(N);  SIZE F(8), N(8);  END;
    SUBR F(N) = V;  SIZE N(8), V(8);  N = V;  END;
    PROG F;  END;
    PERMANENT LIB;  ACCESS G;  F;  END;
    PERMANENT OTHER;  TOTAL = COUNT_G;  F;  END;";

#[test]
fn a_unit_imports_only_what_it_uses() {
    let mut overlay = Overlay::default();
    assert_eq!(
        overlay.accept(LIBRARY).exported,
        ["F", "G.COUNT", "G.IDLE", "G.MAX"].map(Into::into)
    );
    let later = overlay.accept(
        "NAMESET H;  N = TOTAL;  END;
         SUBR SET(X);  SIZE X(8);  ACCESS LIB, OTHER;  F(X) = MAX + N + COUNT;  END;",
    );
    assert_eq!(names(&later.unit), ["SET:X", "G.MAX", "G.COUNT"]);
    let imported: Vec<_> = later.imports["LIB"].keys().map(|name| &**name).collect();
    assert_eq!(imported, ["COUNT", "F", "MAX"]);
    let set = later.unit.procedures.values().next().expect("SET is the first");
    assert!(set.interface.signature.parameters[0].copied_back);
}

#[test]
fn changes_see_those_before_them() {
    let mut overlay = Overlay::default();
    overlay.accept(LIBRARY);
    let later =
        overlay.accept("SUBR P;  END;  PERMANENT LIB;  P;  END;  PURGE LIB(-F, MAX, NONE);");
    let purged = ["COUNT", "IDLE", "P"].map(Into::into).to_vec();
    assert_eq!(later.changes[1], GroupChange::RemoveNames("LIB".into(), purged));
}

#[test]
fn a_replay_gives_the_same_unit() {
    let mut overlay = Overlay::default();
    overlay.accept(LIBRARY);
    let source = "
        NAMESET H;  SIZE MINE(32);  N = TOTAL_OTHER;  UNUSED = IDLE;  ACCESS LIB;  END;
        SUBR P;  /HERE/ MINE = HERE + ENTRY(F) + ENTRY(Q) + MIN(N, MAX);  END;
        SUBR Q;  END;
        PURGE OTHER;  PERMANENT LIB;  ACCESS H;  P;  END;";
    let first = overlay.accept(source);
    let again = overlay.replay(source, &first);
    assert_eq!(format!("{:?}", again.unit), format!("{:?}", first.unit));
    assert_eq!((again.imports, again.exported), (first.imports, first.exported));
}

#[test]
fn emit_lines_become_text_and_values() {
    let unit = checked(
        "NAMESET G;  SIZE SHARED(8);  END;
         PROG MAIN;
             SIZE N(8), T(8);  DIMS T(2);  POINTER S, CODE;  HOLLERITH CODE;
             + SHARED = T(N + 1) + \\N + S + CODE + L#S + #(CODE);
         END;",
    )
    .unit;
    let StatementKind::Emit(pieces) = &main_body(&unit).statements[0].kind else {
        panic!("not an emit line");
    };
    let shown = pieces.iter().map(|piece| match piece {
        EmitPiece::Text(text) => String::from_utf8_lossy(text),
        EmitPiece::Value(_) => "<value>".into(),
        EmitPiece::Bare(_) => "<bare>".into(),
    });
    assert_eq!(
        shown.collect::<String>(),
        "SHARED = <value> + N + <value> + <bare> + L<bare> + <bare>;"
    );
}

#[test]
fn long_chains_need_no_stack() {
    const LENGTH: usize = 20_000;
    let sum = " + 1".repeat(LENGTH);
    let links = "[1]".repeat(LENGTH);
    let mut source =
        format!("PROG MAIN;  SIZE X(32);  POINTER P;  DATA X = 0{sum};  P = P{links};  END;");
    for index in 0..LENGTH {
        source += &format!("SUBR P{index}(N);  SIZE N(8);  CALL P{}(N);  END;\n", index + 1);
    }
    source += &format!("SUBR P{LENGTH}(N);  SIZE N(8);  N = 0;  END;");
    assert!(copies_back(&source)[1..].iter().all(|letters| letters == "c"));
}

#[test]
fn the_counts_of_parameters_and_emitted_values_are_limited() {
    let names: Vec<_> = (0..=10_000).map(|index| format!("P{index}")).collect();
    let names = names.join(", ");
    let source = format!(
        "SUBR S({names});\nPOINTER {names};\n+ {names}\nOVERCALL 'O'('G P', {names});\nEND;"
    );
    let problems = Overlay::default().compile(&source).checked.problems;
    let messages: Vec<_> = problems.iter().map(|problem| &problem.message).collect();
    assert_eq!(
        messages,
        [
            "a procedure can have at most 10000 parameters",
            "an emit line can hold at most 10000 values",
            "OVERCALL can pass at most 10000 arguments"
        ]
    );
}
