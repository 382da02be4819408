# The order of evaluation.
. "$ROOT/tests/cases/rules/table"
check_table <<'TABLE'
FNCT SAY(N); SIZE SAY(8), N(8); SHOW(N); SAY = N; END;
PROG MAIN; SIZE A(8); DIMS A(9);
[A(SAY(1)), .F. SAY(2), SAY(3), A(SAY(4))] = [SAY(5) + SAY(6), MAX(SAY(7), SAY(8))];
END;
=> prints 1 2 3 4 5 6 7 8
NAMESET G; SIZE X(8), S(.SDS. 2); POINTER P; END NAMESET;
FNCT SPOIL(); SIZE SPOIL(8); X = 9; .CH. 1, S = 'Z'; .CH. 1, P = 'Z'; SPOIL = 2; END;
PROG MAIN;
X = 1; S = 'ab'; P = 'ab'; SHOW(X + SPOIL()); S = 'ab'; SHOW(S .PAD. SPOIL());
P = 'ab'; SHOW(P .PAD. SPOIL());
END;
=> prints 3 ab Zb
SIZE I(8), A(8); DIMS A(2); I = 1; [I, A(I), I] = [2, 7, I + 4]; SHOW(A(1)); SHOW(I);
=> prints 7 5
SIZE S(.SDS. 2), T(.SDS. 2); S = 'a'; T = 'bc'; [S, T] = [T, S]; SHOW(S); SHOW(T);
=> prints bc a
SIZE X(8); [.F. 1, 4, X, .F. 5, 4, X] = [1, 2]; SHOW(X);
=> prints 33
SIZE X(8), Y(8); [X, Y] = [1];
=> refused each left side needs one right side
FNCT LEAVE(); SIZE LEAVE(8); SHOW('right side first'); STOP; END;
PROG MAIN; POINTER P; P(1) = LEAVE(); END;
=> prints right side first
NAMESET G; POINTER P, OLD; END NAMESET;
FNCT MOVED(); SIZE MOVED(8); P = ALLOCATE(1, 0); MOVED = 5; END;
PROG MAIN; P = ALLOCATE(1, 0); OLD = P; P(1) = MOVED(); SHOW(OLD(1)); SHOW(P(1)); END;
=> prints 5 0
FNCT SAY(N); SIZE SAY(8), N(8); PUT ,'<' :N ,'>'; SAY = N; END;
PROG MAIN; PUT :SAY(1) :SAY(2) ,I(SAY(3)); END;
=> prints <1><3>  1<2>  2
NAMESET G; SIZE CELL(8); END NAMESET;
FNCT SAY(N); SIZE SAY(8), N(8); SHOW(N); SAY = N; END;
FNCT F(A); SIZE F(8), A(8); F = CELL; END;
SUBR F(A) = V; SIZE A(8), V(8); CELL = V; V = 0; END;
FNCT SPOIL(); SIZE SPOIL(8); CELL = 16; SPOIL = 3; END;
PROG MAIN; SIZE X(8); .F. 1, 4, F(SAY(1)) = SPOIL(); SHOW(CELL); X = 7; F(1) = X; SHOW(X); END;
=> prints 1 19 7
TABLE
