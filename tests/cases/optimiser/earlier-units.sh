# A later unit inlines an earlier one's small procedure, and knows what a larger one leaves alone.
cat > units.ltl <<'LITTLE'
NAMESET STATE;  SIZE TOTAL(INTEGER), LIMIT(INTEGER);  END NAMESET;
SUBR ADD(N);  SIZE N(INTEGER);  TOTAL = TOTAL + 100 / N;  END SUBR;
SUBR SHOW(N) RECURSIVE;
    SIZE N(INTEGER);
    IF (N > 0) CALL SHOW(N / 2);
    PUT :TOTAL ,' ';
END SUBR;
PERMANENT LIB;  ACCESS STATE;  ADD;  SHOW;  END PERMANENT;
FINISH;

PROG MAIN;
    ACCESS LIB;
    LIMIT = 7;
    CALL ADD(4);
    CALL SHOW(1);
    PUT :LIMIT ,SKIP;
    CALL ADD(NARGS());
END PROG;
LITTLE
"$LITTLE" dump opt units.ltl | sed -n '/@MAIN/,$p' | grep -Eo 'call @[A-Z]+|PutSigned [^,]*'
"$LITTLE" run units.ltl 2> errors || grep -Eo '[A-Z]+, at units.ltl:[0-9]+' errors
