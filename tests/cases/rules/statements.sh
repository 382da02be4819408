# Conditionals, loops, labels and FLOW.
. "$ROOT/tests/cases/rules/table"
check_table <<'TABLE'
IF (1) + 1 = 2 THEN SHOW(1); END; IF (YES) IF (YES) SHOW(2); IF (NO) ; SHOW(3);
=> prints 1 2 3
IF (YES) WHILE NO; END WHILE;
=> refused a statement with an `END` cannot follow a short `IF`
IF (YES) SIZE X(8);
=> refused a declaration cannot follow a short `IF`
IF (YES) /L/ STOP;
=> refused a label cannot follow a short `IF`
SIZE I(8); DO I = 1 TO 1; END DO I = 1; WHILE I = 0; END WHILE I; UNTIL YES; SHOW(I); END UNTIL;
=> prints 1
SIZE I(8), J(8); DO I = 1 TO 1; END DO J;
=> refused this `END` does not match its opener
IF YES THEN END WHILE;
=> refused this `END` does not match its opener
SIZE I(INTEGER), N(INTEGER); N = 5; DO I = 1 TO N BY N - 2; N = 0; SHOW(I); END; SHOW(I);
DO I = 9 TO 8; END; SHOW(I); DO I = 2 TO 1 BY -1; SHOW(I); END;
=> prints 1 4 4 4 2 1
SIZE I(2); DO I = 2 TO 5; SHOW(I); END;
=> prints 2 3 0 1
SIZE I(INTEGER); DO I = 9223372036854775806 TO 9223372036854775807; SHOW(MOD(I, 10)); END;
DO I = -9223372036854775807 TO 9223372036854775807 BY 9223372036854775807; SHOW(I / 10 = 0); END;
=> prints 6 7 0 1 0
SIZE I(8), S(8); DO I = 1 TO 2 BY S; END;
=> fails the step of a DO is zero
SIZE I(8); DO I = 1 TO 2; .F. 1, 1, I = 0; END;
=> refused `I` cannot be assigned to inside its own DO loop
SIZE I(8); DO I = 1 TO 2; GET :I; END;
=> refused `I` cannot be assigned to inside its own DO loop
SIZE I(8); DO I = 1 TO 2; DO I = 1 TO 2; END; END;
=> refused `I` cannot be assigned to inside its own DO loop
SUBR SET(X); SIZE X(8); X = 0; END;
PROG MAIN; SIZE I(8); DO I = 1 TO 2; CALL SET(I); END; END;
=> refused `I` cannot be assigned to inside its own DO loop
SIZE A(8); DIMS A(1); DO A(1) = 1 TO 2; END;
=> refused expected `=`, found `(`
REAL R; DO R = 1 TO 2; END;
=> refused DO needs a variable that holds a number, but this is a REAL
SIZE I(8); DO I = 1 TO 3; GO TO OUT; /BACK/ END; STOP;
/OUT/ SHOW(I); I = 99; GO TO BACK;
=> prints 1 2 3
SIZE I(8); GO TO INSIDE; DO I = 1 TO 3; /INSIDE/ SHOW(I); END;
=> prints 0
SIZE I(8), J(8), N(8);
DO I = 1 TO 1; DO J = 1 TO 5; IF (N = 0) QUIT DO I; /INSIDE/ SHOW(J); END; END;
N = N + 1; IF (N = 1) GO TO INSIDE;
=> prints 1
FNCT NEXT(); SIZE NEXT(8), I(8), STARTED(1);
IF (STARTED) GO TO AGAIN; STARTED = YES; DO I = 1 TO 2; RETURN I; /AGAIN/ END; END;
PROG MAIN; SHOW(NEXT()); SHOW(NEXT()); SHOW(NEXT()); END;
=> prints 1 2 0
SIZE I(8), N(8); UNTIL N = 2; N = N + 1; DO I = 1 TO 3; SHOW(I); CONT UNTIL; END; END;
=> prints 1 1
QUIT;
=> refused this QUIT is not inside a loop
WHILE YES; QUIT DO; END;
=> refused this QUIT is not inside a DO loop
GOTO C(-1); /C(1)/ SHOW(1); /C(-1)/ SHOW(2);
=> prints 2
GO TO C(2); /C(1)/ /C(3)/
=> fails there is no case 2 to go to
GO TO C(3) IN 1 TO 2; /C(1)/ /C(2)/ /C(3)/
=> fails there is no case 3 to go to
SIZE N(8); GO TO C(1) IN 1 TO N; /C(1)/
=> refused `IN … TO …` needs a constant, but this is not one
/C(1)/ /C(1)/
=> refused `C(1)` is declared twice
GO TO NOWHERE;
=> refused there is no label `NOWHERE`
SIZE V(32); GO TO V; /L/ V = L;
=> fails the value 0 is not a label of MAIN
FNCT THEIRS(); SIZE THEIRS(32); /L/ THEIRS = L; END;
PROG MAIN; SIZE V(32); /L/ V = L; GO TO THEIRS(); END;
=> fails is not a label of MAIN
SIZE V(INTEGER); V = L + (1 .SHL. 32); GO TO V; /L/
=> fails is not a label of MAIN
SHOW(.LEN. BITS(L)); SHOW(L ^= 0); GO TO L + 0; SHOW(0); /L/
=> prints 32 1
ASSERT 2; STOP 256;
=> prints
SIZE X(8); DO X = 0 TO 3;
FLOW (X < 2)? (X = 0)? (X = 2)? EDGE, MIDDLE, MIDDLE, EDGE;
EDGE: SHOW('edge'); MIDDLE: IF (X = 2) CONT; SHOW('middle');
END FLOW; END DO;
=> prints edge middle edge
FLOW (YES)? A, B; A: STOP; END FLOW;
=> refused the leaf `B` has no action
FLOW (YES)? A; A: STOP; END FLOW;
=> refused this test lacks a successor
FLOW (YES)? A, A, A; A: STOP; END FLOW;
=> refused this is the successor of no test
SIZE I(8); DO I = 1 TO 2.0; END;
=> refused DO needs a number, but this is a REAL
SIZE I(8); DO I = 1 TO 3; IF (I = 2) GO TO AGAIN; SHOW(I); END; STOP;
/AGAIN/ DO I = 7 TO 8; SHOW(I); END;
=> prints 1 7 8
SIZE I(8), V(32); DO I = 1 TO 2; V = CASE(I); GO TO V; /CASE(1)/ SHOW(1); /CASE(2)/ SHOW(2); END;
=> prints 1 2 2
SIZE V(32); V = CASE(NARGS()); /CASE(1)/
=> fails there is no case 0 to go to
SIZE V(16); V = L; GO TO V; /L/
=> fails is not a label of MAIN
IF NO THEN ELSE ELSEIF YES THEN END IF;
=> refused `ELSEIF` follows an `ELSE`
SHOW(1); RETURN; SHOW(2);
=> prints 1
SIZE I(INTEGER); DO I = 4B'FFFFFFFFFFFFFFFF' TO 0; SHOW(I); END;
=> prints -1 0
SIZE X(8); X = 2; IF X = 1 THEN /A/ SHOW(1); ELSE SHOW(2); GO TO A; END;
=> prints 2 1
FLOW (YES)? A, B; A: FLOW (NO)? A, B; A: SHOW(1); B: SHOW(2); END FLOW; B: SHOW(3); END FLOW;
=> prints 2
TABLE
