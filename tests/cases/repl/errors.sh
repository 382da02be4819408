# Every error names the user's line, and the session goes on with its variables right.
LITTLE_HEAP=32M "$LITTLE" repl 2>errors <<'END'
SIZE I(INTEGER), A(8); DIMS A(3);
UNKNOWN + 1
this is not little
I = = 1;
SUBR BROKEN;
    I = (1;
    PUT ,'never shown' ,SKIP;
END SUBR;
SIZE KEPT(8); KEPT = 'too long';
KEPT
DO I = 1 TO 9; A(I) = I; END DO;
I; A
FNCT DEEP(K) RECURSIVE; SIZE DEEP(INTEGER), K(INTEGER); RETURN DEEP(K + 1) + 1; END;
DEEP(1)
POINTER P, Q;
WHILE YES; Q = ALLOCATE(1000, 1); Q[1] = P; P = Q; END WHILE;
[P, Q] = [NULL, NULL]; INITLEN(ALLOCATE(100000, 0))
+* LOST = 1 ** LOST(
    );
LOST
END;
:nonsense
:save
1, 2
'still here'
IF I > 0 THEN
END
grep -o '^error.*\|--> .*' errors | sed 's/\(heap is exhausted\).*/\1/'
