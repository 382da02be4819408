//! One snapshot for each kind of message, with the source that draws it.

use super::Overlay;

/// Variables of each type, for the statements of `in_program`.
const VARIABLES: &str = "NAMESET V;
    SIZE N(INTEGER), B(8), U(64), W(100), S(.SDS. 4), A(8);  DIMS A(3);
    REAL R;  POINTER P;
END NAMESET;";

fn snapshot(name: &str, source: &str) {
    let mut overlay = Overlay::default();
    let messages: String =
        source.split("FINISH;").map(|unit| overlay.compile(unit).messages).collect();
    assert!(!messages.is_empty(), "{name} draws no message");
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!(name, format!("{source}\n\n{messages}"));
    });
}

macro_rules! units {
    ($($name:ident: $source:expr;)*) => {$(
        #[test]
        fn $name() {
            snapshot(stringify!($name), &$source);
        }
    )*};
}

macro_rules! in_program {
    ($($name:ident: $($line:literal)*;)*) => {
        units! {
            $($name: format!("{VARIABLES}\nPROG MAIN;\n    {}\nEND PROG;", [$($line),*].join("\n    "));)*
        }
    };
}

in_program! {
    undeclared_name: "SIZE TOTAL(8);" "TOTL = TOTL + 1;" "N = SQTR(R) + NOWHERE;";
    declared_twice: "SIZE X(8), X(9), Y(8);" "DIMS Y(2), Y(3), Z(4);" "Z(1) = 0;";
    bad_size: "SIZE X(0), Y(N), Z(1 / 0), T(1.5), K(CLOCK() > 0);" "POINTER Q(.SDS. 4);" "X = Y + Z;";
    too_much_static_data: "SIZE X(64);  DIMS X(300000000);";
    misplaced_data: "DATA N = 1;";
    bad_data: "SIZE X(8), T(8), Q(.SDS. 2), K(8);  DIMS T(2);" "DATA X(1) = 1: T = 1, 2(2): T(3) = 1;"
        "DATA Q = 'long': Q = NULL: K = N: K = 1.5;";
    mismatched_assignment: "N = R;" "P = 0;" "B = 'ab';" "S = N;";
    mismatched_operand: "N = P + 1;" "S = S .CC. N;" "N = P & 1;" "N = .F. 1, 2, R;";
    compared_strings: "IF (S = 'ab') STOP;" "IF ('a' ^= 'b') STOP;" "IF (S < 'ab') STOP;"
        "IF (P = 0) STOP;" "IF (N = 'ab') STOP;";
    bad_condition: "IF (P) STOP;" "WHILE R; END;" "ASSERT S;";
    bad_subscript: "N = B(1);" "N = S(1);" "N = A(1, 2);" "N = A;" "P = A[1];" "N = STACK;";
    not_a_terminal_word: "P = APOINTER P;" "P = BPOINTER STACK[1];";
    bad_field: "N = .E. 1, N, P;" "N = .E. 1, 20000000, P;";
    not_a_left_side: "YES = 1;" ".LEN. P = 1;" ".F. 1, 2, (N + 1) = 0;" "A = 0;";
    bad_builtin: "N = MOD(1);" "N = MAX(1);" "N = INITLEN(N);" "N = MOVE(P, 1, P, 1, 1);" "CALL ABS(N);"
        "N = CLOCK;" "N = SIGNAB(W);" "N = FILESTAT(S, OPEN);" "N = TOINTEGER(S, R);";
    bad_loop: "DO R = 1 TO 2; END;" "DO YES = 1 TO 2; END;" "DO N = 1 TO 2;  N = 0;  QUIT WHILE;  END;"
        "CONT;" "DO STACKTOP = 1 TO 2;  STACKTOP = 0;  END;";
    bad_label: "SIZE X(8);" "/X/ /AGAIN/ /AGAIN/ /C(1)/ /C(2 - 1)/ /C(N)/ ;" "DO AGAIN = 1 TO 2; END;";
    bad_jump: "/AGAIN/ /C(1)/ GO TO AGIAN;" "GO TO NOWHERE;" "GO TO C;" "GO TO AGAIN(1);"
        "GO TO AGAIN IN 1 TO 2;" "GO TO C(N) IN 1 TO N;" "GO TO P;";
    bad_format: "PUT :N ,SKPI;" "PUT :N ,B ,R ,N;" "PUT :R ,F(8);" "PUT :R ,I(3);" "GET ,'x' :N ,F(8, 2);"
        "PUT N;";
    bad_transfer: "POINTER T;  DIMS T(2);" "WRITE 'F', T;" "READ 'F', N + 1;" "REWIND 5;" "OVERLAY 'O'(N);";
    bad_emit_line: "SIZE T(8);  DIMS T(2);  HOLLERITH N;" "+ X = T;";
    hollerith_compiled_in_place: "HOLLERITH S;" ".=direct" "+ PUT :S;";

    unused_variable: "SIZE IDLE(8), EMITTED(8);" "+* LOCAL = SIZE SPARE(8) **" "LOCAL;" "+ X = EMITTED;";
    constant_does_not_fit: "B = 255;  B = -1;" "B = 256;" "N = 18446744073709551616;";
    unsigned_below_zero: "IF (U - 1 < 0 ! B - 1 < 0) STOP;" "ASSERT W >= 0;";
    wide_complement: "IF (.NOT. B) STOP;" "IF (.NOT. B = 0) STOP;";
    certain_run_time_error: "N = N / 0 + (N .SHL. -1);" "A(4) = .F. 8, 2, B;" "N = .F. 1, 65, W + .F. 0, 1, W;"
        "S = 'too long';" "DO N = 1 TO 2 BY 0; END;" "/C(1)/ GO TO C(2);";
    file_without_items: "PUT 'hello';";
}

units! {
    name_out_of_reach: "SUBR A;  NAMESET G;  SIZE X(8);  END;  SIZE Y(8);  END;
PROG MAIN;  X = Y;  END;";
    group_not_accessed: "NAMESET G;  SIZE X(8);  END;  PERMANENT LIB;  X;  END;  FINISH;
PROG MAIN;  X = 1;  END;";
    ambiguous_name: "NAMESET G;  SIZE X(8);  END;
NAMESET H;  SIZE X(8);  END;
PROG MAIN;  X = X + 1;  END;";
    nameset_opened_twice: "NAMESET G;  END;
NAMESET G;  END;";
    unknown_group: "NAMESET STATE;  END;
NAMESET H;  ACCESS STATE;  X = Y _ LIB;  END;
PROG MAIN;  ACCESS STAET;  END;
PERMANENT LIB;  ACCESS NONE;  END;";
    bad_identification: "NAMESET G;  SIZE X(8), X_G(8), COUNT(8);  END;
PERMANENT LIB;  A = X_G;  B = CUONT;  C = Z _ G;  D = X;  D = COUNT;  END;";
    identified_and_declared: "NAMESET G;  SIZE X(8);  END;  PERMANENT LIB;  X;  END;  FINISH;
NAMESET H;  X;  SIZE X(8);  END;";
    bad_purge: "NAMESET G;  SIZE FIRST(8);  END;  PERMANENT LIB;  FIRST;  END;  FINISH;
PURGE LIB(FRIST);  PURGE LIB;  PURGE LIB;";
    bad_heading: "FNCT F(A, B, B);  SIZE B(8);  END;
FNCT G();  SIZE G(8);  DIMS G(2);  END;
SUBR G;  END;
SUBR H(X) = V;  SIZE X(8), V(8);  DIMS V(1);  DATA X = 1;  END;";
    recursive_with_statics: "SUBR P RECURSIVE;
    SIZE T(8), S(.SDS. 4), N(8);  DIMS T(2);
    DATA N = 1;
END;";
    unmarked_recursion: "SUBR DOWN;  CALL ASIDE;  END;
SUBR ASIDE RECURSIVE;  CALL ONWARD;  END;
SUBR ONWARD;  CALL DOWN;  END;";
    recursion_through_a_copy_back: "FNCT F(X);  SIZE F(8), X(8);  END;
SUBR F(X) = V;  SIZE X(8), V(8);  CALL CLEAR(F(X));  END;
SUBR CLEAR(N) RECURSIVE;  SIZE N(8);  N = 0;  END;";
    repeated_size_differs: "FNCT F();  SIZE F(8);  END;
PROG MAIN;  SIZE F(9);  PUT :F();  END;";
    bad_arguments: "SUBR P(N, T);  SIZE N(8), T(8);  DIMS T(1);  END;
PROG MAIN;
    SIZE WIDE(16);  DIMS WIDE(2);
    CALL P(1);
    CALL P(NULL, WIDE);
    CALL P(1, 2);
END;";
    wrong_kind_of_procedure: "SUBR P;  RETURN 1;  END;
FNCT F();  SIZE F(8);  RETURN NULL;  END;
SUBR G(X) = V;  SIZE X(8), V(8);  END;
PROG MAIN;
    PUT :P() :F :G(1);
    CALL F;
    F() = 1;
END;";
    bad_procedure_value: "SUBR P;  END;
PROG MAIN;
    SIZE E(32);
    E = ENTRY(E) + ENTRY(1);
    E = APPLY(E, P());
END;";
    operand_of_a_phrase: "PHRASE HALF(?X) HASMEANING ?X / 2 END PHRASE;
PROG MAIN;
    PUT :HALF(NULL);
END;";
    bad_copy_back: "SUBR PASS(R);  REAL R;  CALL HALVE(R);  END;
SUBR HALVE(R);  REAL R;  R = R / 2;  END;
SUBR CLEAR(N);  SIZE N(8);  N = 0;  END;
PROG MAIN;
    SIZE I(8);
    CALL PASS(I);
    DO I = 1 TO 2;  CALL CLEAR(I);  END;
END;";
}
