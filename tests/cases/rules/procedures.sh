# Parameters, results, recursion and procedure values.
. "$ROOT/tests/cases/rules/table"
check_table <<'TABLE'
FNCT F(X); SIZE F(8), X(8); IF (X) F = 7; F = F + 1; END;
PROG MAIN; SIZE F(8); SHOW(F(1)); SHOW(F(0)); END;
=> prints 8 1
FNCT F(); SIZE F(8); END;
PROG MAIN; SIZE F(9); SHOW(F()); END;
=> refused this does not agree with the function `F`
FNCT F(); SIZE F(8); END;
PROG MAIN; SIZE F(9); F = 300; SHOW(F); END;
=> prints 300
FNCT F(X); SIZE F(8), X(8); END;
PROG MAIN; POINTER F; F = ALLOCATE(1, 0); F(1) = 4; SHOW(F(1)); END;
=> prints 4
FNCT MAIN(); SIZE MAIN(8); MAIN = 1; END;
PROG MAIN; SHOW(MAIN()); END;
=> prints 1
PROG MAIN; CALL MAIN; END;
=> refused `MAIN` is not declared
FNCT F(); END; PROG MAIN; END;
=> refused the result of `F` is not declared
SUBR P(A); END; PROG MAIN; END;
=> refused the parameter `A` is not declared
SUBR P; RETURN 1; END; PROG MAIN; END;
=> refused only a function returns a value
FNCT F(); SIZE F(8); END; PROG MAIN; CALL F; END;
=> refused `F` is a function, not a subroutine
SUBR P(A); SIZE A(8); END; PROG MAIN; CALL P(1, 2); END;
=> refused `P` takes 1 argument, not 2
SIZE N(8); REAL R; PUT 'F' ,'a' ,SKIP ,'bc';
CALL GETLINE('F'); CALL GETCHAR('F'); CALL SYSTEM('true'); CALL TOINTEGER('4', N);
CALL TOREAL('5', R); SHOW(GETLINE('F')); SHOW(N); SHOW(R);
=> prints c 4 5.0
SUBR P(A, S); SIZE A(8), S(.SDS. 1); DIMS A(UNKNOWN); A(3) = 1; S = 'four'; END;
PROG MAIN; SIZE A(8), S(.SDS. 4); DIMS A(3); CALL P(A, S); SHOW(A(3)); SHOW(S); END;
=> prints 1 four
SUBR P(A); SIZE A(8); DIMS A(9); A(4) = 1; END;
PROG MAIN; SIZE A(8); DIMS A(3); CALL P(A); END;
=> fails the index 4 is outside the array, which has 3 elements
SUBR P(S); SIZE S(.SDS. 9); .CH. 1, S = 'X'; SHOW(S); END;
PROG MAIN; POINTER L; L = 'ab'; CALL P(L); SHOW(L); CALL P('cd'); END;
=> prints Xb ab Xd
SUBR P(S); SIZE S(.SDS. 9); S = 'abc'; END; PROG MAIN; CALL P('ab'); END;
=> fails a string of 3 bytes is too long for .SDS. 2
SUBR P(A); SIZE A(.SDS. 2); DIMS A(1); END;
PROG MAIN; SIZE A(.SDS. 3); DIMS A(1); CALL P(A); END;
=> refused the elements of `A` are not declared like those of the parameter `A` of `P`
SUBR P(A, B); SIZE A(4), B(4); B = 2; A = 1; END;
SUBR NEVER(A); SIZE A(4); IF (NO) A = 0; END;
SUBR READS(A); SIZE A(4); SHOW(A); END;
SUBR PASSES(A); SIZE A(8); CALL NEVER(A); END;
PROG MAIN; SIZE X(8); CALL P(X, X); SHOW(X); X = 255; CALL READS(X); SHOW(X);
CALL NEVER(X + 0); SHOW(X); CALL NEVER((X)); SHOW(X); X = 255; CALL PASSES(X); SHOW(X); END;
=> prints 2 15 255 255 15 15
SUBR P(I, E); SIZE I(8), E(8); I = 2; E = 9; END;
PROG MAIN; SIZE I(8), A(8); DIMS A(2); I = 1; CALL P(I, A(I)); SHOW(A(1)); SHOW(A(2)); END;
=> prints 9 0
NAMESET G; POINTER SHARED; END NAMESET;
SUBR FILL(P); POINTER P; SHARED = NULL; P(1) = 1; END;
SUBR MARK(P); POINTER P; SHARED = NULL; .CH. 1, P = 'x'; END;
PROG MAIN; SHARED = ALLOCATE(1, 0); CALL FILL(SHARED); SHOW(KIND(SHARED));
SHARED = 'a'; CALL MARK(SHARED); SHOW(KIND(SHARED)); END;
=> prints 0 0
SUBR P(R); REAL R; R = 1; END; PROG MAIN; SIZE I(8); CALL P(I); END;
=> refused a REAL cannot be stored back where a number is needed
SUBR P(N) RECURSIVE; SIZE N(8), X(8), I(8);
SHOW(X); X = N; DO I = 1 TO N; CALL P(N - 1); END; END;
PROG MAIN; CALL P(2); END;
=> prints 0 0 0 0 0
SUBR P RECURSIVE; SIZE A(8); DIMS A(1); END; PROG MAIN; END;
=> refused a RECURSIVE procedure cannot have the array `A`
SUBR P RECURSIVE; SIZE S(.SDS. 1); END; PROG MAIN; END;
=> refused a RECURSIVE procedure cannot have the `.SDS.` string `S`
SUBR P RECURSIVE; SIZE X(8); DATA X = 1; END; PROG MAIN; END;
=> refused `X` cannot have DATA
SUBR P RECURSIVE; CALL Q; END; SUBR Q; CALL P; END; PROG MAIN; END;
=> refused `Q` can call itself, but is not marked RECURSIVE
SUBR P RECURSIVE; CALL P; SHOW(1); END; PROG MAIN; CALL P; END;
=> fails the stack is exhausted
SUBR P(A); SIZE A(8); A = 1; END;
PROG MAIN; SIZE X(8); CALL APPLY(ENTRY(P), P(X)); SHOW(X); SHOW(.LEN. BITS(ENTRY(P))); END;
=> prints 0 32
SUBR P(A); SIZE A(8); END; SUBR Q(A); SIZE A(9); END;
PROG MAIN; CALL APPLY(ENTRY(Q), P(1)); END;
=> fails APPLY is given Q, whose parameters or result are not declared like those of the call
SUBR P; END; PROG MAIN; CALL APPLY(0, P()); END;
=> fails APPLY is given 0, which is the ENTRY of no procedure of this overlay
SUBR LIKE; END; SUBR P; CALL APPLY(ENTRY(P), LIKE()); END; PROG MAIN; CALL P; END;
=> fails P is entered while it is active, but is not RECURSIVE
SHOW(ENTRY(SQRT));
=> refused `ENTRY` needs a declared function or subroutine, but `SQRT` is a built-in name
SUBR LOW(A) = V; SIZE A(8), V(4); .F. 1, 4, A = V; END;
SUBR SET(A); SIZE A(4); A = 3; END;
FNCT LOW(A); SIZE LOW(4), A(8); LOW = A; END;
PROG MAIN; SIZE X(8); X = 255; LOW(LOW(X)) = 1; SHOW(X); CALL SET(LOW(X)); SHOW(X); END;
=> prints 241 243
SUBR DOWN(N) = V RECURSIVE; SIZE N(8), V(8); SHOW(V); IF (N) DOWN(N - 1) = V + 1; END;
PROG MAIN; DOWN(2) = 5; END;
=> prints 5 6 7
SUBR F(A) = V; SIZE A(8), V(8); END; PROG MAIN; SHOW(F(1)); END;
=> refused `F(…)` can be assigned to, but not read
FNCT F(A); SIZE A(8), F(8); END; PROG MAIN; F(1) = 2; END;
=> refused this cannot be assigned to
FNCT NAME(N); SIZE NAME(.SDS. 4), N(8); IF (N) NAME = 'ab'; NAME = NAME !! 'c'; END;
PROG MAIN; SHOW(NAME(1) !! NAME(0)); END;
=> prints abcc
SUBR P(A, B); SIZE A(8), B(8); DIMS A(1), B(1); A(1) = 1; B(1) = 2; SHOW(A(1)); END;
PROG MAIN; SIZE X(8); DIMS X(1); CALL P(X, X); END;
=> prints 2
NAMESET G; SIZE T(.SDS. 4); END;
SUBR P(S); SIZE S(.SDS. 1); T = 'new'; SHOW(S); END;
PROG MAIN; T = 'old'; CALL P(T); T = 'old'; CALL P((T)); T = 'old'; CALL P(.S. 1, 3, T); END;
=> prints new new old
SUBR P(S); POINTER S; S = 'new'; END;
PROG MAIN; SIZE T(.SDS. 4); CALL P(T); SHOW(T); T = 'abcd'; CALL P(.S. 1, 2, T); SHOW(T); END;
=> prints new necd
NAMESET G; SIZE I(8); END; SUBR SPOIL; I = 9; END;
PROG MAIN; DO I = 1 TO 2; SHOW(I); CALL SPOIL; SHOW(I); END; SHOW(I); END;
=> prints 1 9 2 9 9
SUBR P(A); SIZE A(8); DATA A = 1; END; PROG MAIN; END;
=> refused `A` cannot have DATA
SUBR P(A, A); SIZE A(8); END; PROG MAIN; END;
=> refused `A` is declared twice
SUBR INC(N); SIZE N(INTEGER); N = N + 1; END;
PROG MAIN; POINTER P; P = ALLOCATE(1, 1); RESERVE(1); CALL INC(STACKTOP); CALL INC(STACK(1));
CALL INC(NUMPOINTERS P[1]);
SIZE S(.SDS. 3); CALL INC(.LEN. S); CALL INC(.CH. 1, S); CALL INC(.F. 2, 3, P(1));
SHOW(STACKTOP); SHOW(STACK(1)); SHOW(NUMPOINTERS P[1]); SHOW(S); SHOW(P(1)); END;
=> prints 1 1 1 ! 2
SUBR READS(N); SIZE N(8); GET 'F' :N; END; SUBR PARSES(N); SIZE N(8); CALL TOINTEGER('6', N); END;
SUBR COUNTS(N); SIZE N(8); DO N = 1 TO 7; END; END;
PROG MAIN; SIZE X(8); PUT 'F' :5; CALL READS(X); SHOW(X); CALL PARSES(X); SHOW(X); CALL COUNTS(X);
SHOW(X); END;
=> prints 5 6 7
TABLE
