//! The messages for wrong text.

use insta::assert_snapshot;

use super::{parse, show, show_body};

#[test]
fn each_statement_has_its_own_error() {
    let text = "X = 1\nY = 2;\nIF X == 1 THEN X = (1 + 2; END IF;\nX = 1 + .NOT. 2;\nX = A .MAX. B;\n\
                RETRUN X;\nF(1);\nSIZE TO(8);\n[A, B] = [1];";
    assert_snapshot!(show_body(text), @r"
    error: expected `;` after `1`
     --> a.ltl:2:6
      |
    2 | X = 1
      |      ^ the statement seems to end here

    error: expected an expression, found `=`
     --> a.ltl:4:7
      |
    4 | IF X == 1 THEN X = (1 + 2; END IF;
      |       ^
      |
      = help: one `=` both assigns and compares

    error: expected `)` or an operator, found `;`
     --> a.ltl:4:26
      |
    4 | IF X == 1 THEN X = (1 + 2; END IF;
      |                    -     ^
      |                    |
      |                    this is not closed

    error: `.NOT.` binds less tightly than the `+` before it
     --> a.ltl:5:9
      |
    5 | X = 1 + .NOT. 2;
      |         ^^^^^
      |
      = help: put `.NOT.` and its operand in parentheses

    error: there is no operator `.MAX.`
     --> a.ltl:6:7
      |
    6 | X = A .MAX. B;
      |       ^^^^^
      |
      = help: `OPERATOR` declares a new one, and `PHRASE` gives it a meaning

    error: no statement starts with `RETRUN`
     --> a.ltl:7:1
      |
    7 | RETRUN X;
      | ^^^^^^
      |
      = help: did you mean `RETURN`?

    error: no statement starts with `F`
     --> a.ltl:8:1
      |
    8 | F(1);
      | ^
      |
      = help: a subroutine is called by `CALL F;` or `CALL F(…);`

    error: expected a name, found `TO`
     --> a.ltl:9:6
      |
    9 | SIZE TO(8);
      |      ^^
      |
      = help: this word is reserved, so it cannot be a name

    error: each left side needs one right side
      --> a.ltl:10:8
       |
    10 | [A, B] = [1];
       |        ^ 2 on the left, 1 on the right
    ");
}

#[test]
fn ends_show_their_openers() {
    let text = "DO I = 1 TO 2;\nEND DO J;\nWHILE A;\nIF B THEN\nEND WHILE;";
    assert_snapshot!(show_body(text), @r"
    error: this `END` does not match its opener
     --> a.ltl:3:8
      |
    3 | END DO J;
      |        ^ expected `I` or `;`
      |
     ::: a.ltl:2:1
      |
    2 | DO I = 1 TO 2;
      | ------------- it closes this

    error: this `IF` has no `END`
     --> a.ltl:5:1
      |
    5 | IF B THEN
      | ^^^^
      |
     ::: a.ltl:6:1
      |
    6 | END WHILE;
      | --- expected `END IF;` before this
      |
      = help: `ELSE IF` opens a second `IF`; `ELSEIF` goes on with the first
    ");
}

#[test]
fn a_lost_opener_gives_one_error() {
    for text in ["IF X > 0; A = 1; ELSE A = 2; END IF;", "WHLE X; A = 1; END WHILE;"] {
        assert_eq!(parse(&super::in_program(text)).problems.len(), 1, "{text}");
    }
}

#[test]
fn a_short_if_takes_a_simple_statement() {
    assert_snapshot!(show_body("IF (A)\n+ X = 1;\nIF (A) WHILE B; END WHILE;"), @r"
    error: an emit line cannot follow a short `IF`
     --> a.ltl:3:1
      |
    3 | + X = 1;
      | ^
      |
     ::: a.ltl:2:4
      |
    2 | IF (A)
      |    --- no `THEN` follows this
      |
      = help: write `IF C THEN … END IF;`

    error: a statement with an `END` cannot follow a short `IF`
     --> a.ltl:4:8
      |
    4 | IF (A) WHILE B; END WHILE;
      |    --- ^^^^^
      |    |
      |    no `THEN` follows this
      |
      = help: write `IF C THEN … END IF;`
    ");
}

#[test]
fn flow_needs_a_whole_tree() {
    let text = "FLOW (A)? B; B: END;\nFLOW (A)? B, C, B; B: C: END;\nFLOW (A)? B, C; B: D: END;";
    assert_snapshot!(show_body(text), @r"
    error: this test lacks a successor
     --> a.ltl:2:7
      |
    2 | FLOW (A)? B; B: END;
      |       ^
      |
      = help: list the tree level by level: each test has two successors on the next level

    error: this is the successor of no test
     --> a.ltl:3:17
      |
    3 | FLOW (A)? B, C, B; B: C: END;
      | ----------------^- the tree is complete without it
      |
      = help: list the tree level by level: each test has two successors on the next level

    error: no leaf names `D`
     --> a.ltl:4:20
      |
    4 | FLOW (A)? B, C; B: D: END;
      |                    ^

    error: the leaf `C` has no action
     --> a.ltl:4:14
      |
    4 | FLOW (A)? B, C; B: D: END;
      |              ^
      |
      = help: write `C:` before `END FLOW`
    ");
}

#[test]
fn parts_out_of_place() {
    let text = "SIZE X(8);\nPROG A; END;\nPURGE G;\nPROG B; END;\nNAMESET N; X(1) = 2; END;";
    assert_snapshot!(show(text), @r"
    error: expected `PROG`, `SUBR`, `FNCT` or `NAMESET`, found `SIZE`
     --> a.ltl:1:1
      |
    1 | SIZE X(8);
      | ^^^^
      |
      = help: declare shared variables between `NAMESET NAME;` and `END NAMESET;`

    error: `PURGE` and `PERMANENT` come last in their unit
     --> a.ltl:3:1
      |
    3 | PURGE G;
      | ^^^^^
      |
     ::: a.ltl:4:1
      |
    4 | PROG B; END;
      | ---- this follows
      |
      = help: move it down, or end the unit after it with `FINISH;`

    error: a unit has at most one `PROG`
     --> a.ltl:4:1
      |
    4 | PROG B; END;
      | ^^^^^^^
      |
     ::: a.ltl:2:1
      |
    2 | PROG A; END;
      | ------- the first is here
      |
      = help: `FINISH;` ends a unit, and the next may have another

    error: expected a declaration, `ACCESS`, `NAME = NAME;` or `END`, found `X`
     --> a.ltl:5:12
      |
    5 | NAMESET N; X(1) = 2; END;
      |            ^
    ");
}

#[test]
fn emit_lines() {
    assert_snapshot!(show_body("+ #(A +) #(B\n.=direct\n+ GO TO L#N;"), @r"
    error: expected an expression, found `)`
     --> a.ltl:2:8
      |
    2 | + #(A +) #(B
      |        ^

    error: this `#(` is not closed on its line
     --> a.ltl:2:11
      |
    2 | + #(A +) #(B
      |           ^

    error: a join cannot be compiled in place
     --> a.ltl:4:10
      |
    4 | + GO TO L#N;
      |          ^
      |
      = help: after `.=direct` the name is not known; put this line after `.=emit`
    ");
}

#[test]
fn results_show_their_uses() {
    let text = "+* BAD(X) = X + ; **\nBAD(A)\nPHRASE BUMP ?X BY ?N; HASMEANING ?X = ?N ?N; END PHRASE;\n\
                BUMP A BY 1;\nBUMP A;\nOPERATOR .M. INFIX 7; X = A .M. B;\n\
                PHRASE F(?A) HASMEANING ?B END PHRASE;";
    assert_snapshot!(show_body(text), @r"
    error: expected an expression, found `;`
     --> a.ltl:2:17
      |
    2 | +* BAD(X) = X + ; **
      |                 ^
      |
    note: in the macro `BAD`, used here
     --> a.ltl:3:1
      |
    3 | BAD(A)
      | ^^^^^^

    error: expected `;` or an operator, found `1`
     --> a.ltl:5:11
      |
    5 | BUMP A BY 1;
      |           ^
      |
     ::: a.ltl:4:37
      |
    4 | PHRASE BUMP ?X BY ?N; HASMEANING ?X = ?N ?N; END PHRASE;
      |                                     - it is put into this
      |
    note: in the phrase `BUMP`, used here
     --> a.ltl:5:1
      |
    5 | BUMP A BY 1;
      | ^^^^^^^^^^^^

    error: expected `BY`, found `;`
     --> a.ltl:6:7
      |
    6 | BUMP A;
      |       ^
      |
     ::: a.ltl:4:8
      |
    4 | PHRASE BUMP ?X BY ?N; HASMEANING ?X = ?N ?N; END PHRASE;
      |        -------------- for this phrase

    error: no phrase gives this use of `.M.` a meaning
     --> a.ltl:7:29
      |
    7 | OPERATOR .M. INFIX 7; X = A .M. B;
      |                             ^^^
      |
      = help: define one with `PHRASE … HASMEANING … END PHRASE;`

    error: the pattern has no `?B`
     --> a.ltl:8:26
      |
    8 | PHRASE F(?A) HASMEANING ?B END PHRASE;
      |                          ^
    ");
}

#[test]
fn text_that_more_text_could_complete() {
    let incomplete = [
        "PROG P;",
        "PROG P; X = (1 +",
        "PROG P; IF (A)",
        "PROG P; END",
        "NAMESET G; SIZE",
        "/* a",
        "+* M = 1",
        "+* M(A) = A ** M(1,",
        ".+X",
        "PHRASE A",
        "PHRASE A; HASMEANING X = 1;",
        "PHRASE A; ?B:STATEMENTS END A; HASMEANING END PHRASE; PROG P; A; X = 1;",
    ];
    for text in incomplete {
        assert!(parse(text).incomplete, "{text}");
    }
    for text in ["", "PROG P; END;", "PROG P; X = ; IF A THEN", "PROG P; X = 'a"] {
        assert!(!parse(text).incomplete, "{text}");
    }
}
