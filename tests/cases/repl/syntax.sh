# Macros, symbols, includes, operators and phrases last; every statement form works.
echo '+* VERSION = 1 ** FNCT WHICH(); SIZE WHICH(8); RETURN VERSION; END;' > mine.ltl
"$LITTLE" repl -D GIVEN 2>&1 <<'END'
+* SQ(X) = ((X) *
            (X)) **
SQ(1 + 2)
+* ENUM(N) = MACDEF(N = ZZYA) **
ENUM(RED)
ENUM(GREEN)
RED; GREEN
+* COUNTER(N) = SIZE ZZZA(8); MACDEF(N = ZZZA) **
COUNTER(ONE)
COUNTER(TWO)
[ONE, TWO] = [1, 2];
[ONE, TWO] = [TWO, ONE];
ONE; TWO
.+set MINE
.+MINE
'mine'
.-MINE
'not mine'
..MINE
.+GIVEN
'given'
..GIVEN
OPERATOR .MAX. INFIX 7;
PHRASE ?A .MAX. ?B HASMEANING MAX(?A, ?B) END PHRASE;
3 .MAX. 4 * 2
PHRASE REPEAT ?N TIMES; ?BODY:STATEMENTS END REPEAT;
HASMEANING SIZE ZZZA(INTEGER); DO ZZZA = 1 TO ?N; ?BODY END DO; END PHRASE;
REPEAT 2 TIMES;
    REPEAT 2 TIMES; PUT ,'*'; END REPEAT;
    PUT ,SKIP;
END REPEAT;
PHRASE ?A + 0 HASMEANING 77 END PHRASE;
1 + 0
UNPHRASE +;
1 + 0
FLOW (ONE < 0)?
  NEG, POS;
NEG: PUT ,'negative' ,SKIP;
POS: PUT ,'positive' ,SKIP;
END FLOW;
/AGAIN/ ONE = ONE + 1; IF (ONE < 5) GO TO AGAIN; ONE

.=include maps
.=include stack
POINTER M; M = MAP_NEW();
.=include maps
STACK_PUSH_WORD(MAP_COUNT(M) + 3);
STACK_WORD(0)
.=include 'mine.ltl'
WHICH()
SYSTEM('sed -i s/1/2/ mine.ltl')
VERSION
.=include 'mine.ltl'
WHICH(); VERSION
END
