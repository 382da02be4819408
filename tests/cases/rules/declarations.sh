# Declarations and DATA.
. "$ROOT/tests/cases/rules/table"
check_table <<'TABLE'
X = 300; SHOW(X); SIZE X(2 * CS / 2);
=> prints 44
SIZE X(65536); X = -1; SHOW(.NB. X);
=> prints 65536
SIZE X(65537);
=> refused a size must be from 1 to 65536, not 65537
SIZE X(0);
=> refused a size must be from 1 to 65536, not 0
SIZE N(8), X(N);
=> refused `N` is not a constant
SIZE X(MAX(3, IFIX(SQRT(16.0))) + .LEN. 'ab'); X = -1; SHOW(X);
=> prints 63
SIZE X(NARGS() + 1);
=> refused a size needs a constant, but this is not one
SIZE X(8); SIZE X(8);
=> refused `X` is declared twice
DIMS A(3);
=> refused `A` has DIMS, but no SIZE
SIZE A(8); DIMS A(0);
=> refused an array's length must be from 1 to 1900000000, not 0
SIZE S(.SDS. 4), I(INTEGER); REAL R; POINTER P; SHOW(.LEN. S); SHOW(I); SHOW(R); SHOW(P = NULL);
=> prints 0 0 0.0 1
SIZE S(.SDS. 4); SHOW(S + 1);
=> refused `+` needs a number or a REAL, but this is a string
SIZE A(INTEGER), I(8); DIMS A(6); DATA A = 1, -2, 3(2): A(6) = 7;
DO I = 1 TO 6; SHOW(A(I)); END DO;
=> prints 1 -2 3 3 0 7
SIZE A(8); DIMS A(2); DATA A = 1, 2, 3;
=> refused there are more values than `A` holds
SIZE A(8); DIMS A(2); DATA A(3) = 1;
=> refused a subscript of `A` must be from 1 to 2, not 3
SIZE A(8), B(8); DATA A = B;
=> refused DATA needs a constant, but this is not one
POINTER P; SIZE S(.SDS. 3); REAL R; DATA P = 'long': S = 'in': R = 2;
.CH. 1, P = 'L'; SHOW(P); SHOW(KIND(P)); SHOW(S); SHOW(R);
=> prints Long 2 in 2.0
SIZE S(.SDS. 1); DATA S = 'ab';
=> refused this string has 2 bytes, but `S` holds 1
SIZE T(32); DIMS T(4); DATA T = CASE(2)(2), DONE(2);
SHOW(T(1) = T(2)); SHOW(T(4) = DONE); GO TO T(2);
/CASE(1)/ SHOW(1); /CASE(2)/ SHOW(2); /DONE/
=> prints 1 1 2
NAMESET G; SIZE X(8); END NAMESET;
PROG MAIN; DATA X = 1; END;
=> refused `X` cannot have DATA here
SUBR P; SHOW(1); END;
PROG MAIN; SIZE E(32); DATA E = ENTRY(P); CALL APPLY(E, P()); END;
=> prints 1
SIZE L(8); /L/
=> refused `L` is declared twice
TABLE
