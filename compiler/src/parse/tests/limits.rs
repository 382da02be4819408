//! Very long and very deep text, on the small stack of a test's thread.

use super::{in_program, parse};
use crate::parse::print;
use crate::tokens::limits::{EXPANSION_DEPTH, NESTING};

fn refusal(body: &str) -> Option<String> {
    let parsed = parse(&in_program(body));
    assert!(parsed.problems.len() <= 1);
    parsed.problems.into_iter().next().map(|problem| problem.message)
}

#[test]
fn long_text_parses_and_prints() {
    let text = format!(
        "OPERATOR .M. INFIX 7; PHRASE ?A .M. ?B HASMEANING ?A - ?B END PHRASE;
         PHRASE TWICE(?A) HASMEANING ?A * ?A END PHRASE;
         X = TWICE(A{});  IF A THEN {} END;",
        " .M. B".repeat(50_000),
        "ELSEIF C THEN ".repeat(10_000),
    );
    let parsed = parse(&in_program(&text));
    assert_eq!(parsed.problems, []);
    let printed = print(&parsed.tree);
    assert_eq!((printed.matches("- B").count(), printed.matches("IF").count()), (100_000, 10_001));
}

#[test]
fn nesting_is_limited() {
    for (open, middle, close, kind) in [
        ("(", "X", ")", "brackets"),
        ("WHILE A;", "X", "END;", "statements"),
        ("IF (A)", "X", "", "statements"),
    ] {
        let nested = |depth| match kind {
            "brackets" => format!("{}{middle}{} = 1;", open.repeat(depth), close.repeat(depth)),
            _ => format!("{}{middle} = 1;{}", open.repeat(depth), close.repeat(depth)),
        };
        assert_eq!(refusal(&nested(NESTING)), None);
        let message = format!("{kind} are nested more than {NESTING} deep");
        assert_eq!(refusal(&nested(NESTING + 1)), Some(message));
    }
}

#[test]
fn the_depth_of_expansion_is_limited() {
    let chain = |depth| {
        let links: String = (1..depth).map(|n| format!("+* M{} = M{n} **", n + 1)).collect();
        format!("+* M1 = 1 ** {links} X = M{depth};")
    };
    assert_eq!(refusal(&chain(EXPANSION_DEPTH)), None);
    for endless in [
        &chain(EXPANSION_DEPTH + 1),
        "+* W(F) = F(F) ** W(W)",
        "PHRASE F(?X) HASMEANING 1 + F(?X) END PHRASE; X = F(1);",
        "PHRASE AGAIN; HASMEANING AGAIN; END PHRASE; AGAIN;",
    ] {
        assert_eq!(refusal(endless).unwrap(), "macros or phrases are nested more than 1000 deep");
    }
}

#[test]
fn exponential_expansion_is_refused() {
    let doubled = format!("X = {}1{};", "D(".repeat(60), ")".repeat(60));
    let blocks = format!("{} X = 1; {}", "D;".repeat(60), "END D;".repeat(60));
    for text in [
        format!("+* D(A) = A + A ** {doubled}"),
        format!("PHRASE D(?A) HASMEANING ?A + ?A END PHRASE; {doubled}"),
        format!("PHRASE D; ?B:STATEMENTS END D; HASMEANING ?B ?B END PHRASE; {blocks}"),
    ] {
        assert!(refusal(&text).unwrap().starts_with("this unit expands to more than"));
    }
}
