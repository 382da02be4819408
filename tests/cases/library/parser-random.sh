# Seeded random grammars are refused or accepted cleanly, and the accepted ones finish on any input.
cat > random.ltl <<'END'
.=include parser

FNCT PICK(WORDS);
    POINTER PICK, WORDS, LIST;  SIZE SEED(64);
    SEED = SEED * 6364136223846793005 + 1442695040888963407;
    LIST = TEXT_SPLIT(WORDS, '/');
    RETURN VECTOR_POINTER(LIST, 1 + MOD(SEED .SHR. 33, VECTOR_LENGTH(LIST)));
END FNCT;

FNCT SOME(WORDS, COUNT);
    POINTER SOME, WORDS;  SIZE COUNT(INTEGER), I(INTEGER);
    SOME = '';
    DO I = 1 TO COUNT;  SOME = SOME .CC. PICK(WORDS) .CC. ' ';  END DO;
END FNCT;

+* ITEMS = "'x'/'y'/';'/~'z'/NAME/ANY/END/a/b/b.2/{a}/{b}/{';' b}/[b]/n:b/=> n/@go/|/|///"
    .CC. "&'x'/!'y'/&(b ';')/!('x' 'x'|END)/('x'|)" **
+* ROLES = 'RECOVER/RECOVER/LEFT 1/NONE 2/RIGHT 2/PREFIX 1/POSTFIX 3' **

PROG MAIN;
    POINTER G, S, P;  SIZE I(INTEGER), J(INTEGER), SOUND(INTEGER), EVENTS(INTEGER), CLEAN(INTEGER);
    S = SCANNER_NEW();
    DO I = 1 TO 6000;
        G = PARSER_GRAMMAR('a = ' .CC. SOME(ITEMS, 4) .CC. '; b = ' .CC. SOME(ITEMS, 3)
            .CC. '; b ' .CC. PICK(ROLES) .CC. ' = ' .CC. SOME(ITEMS, 2) .CC. ';');
        IF (PARSER_MESSAGE(G) ^= NULL) CONT;
        SOUND = SOUND + 1;
        DO J = 0 TO 9;
            CALL SCANNER_START(S, SOME('x/y/z/;/w/+', J), 1);
            P = PARSER_NEW(G, 'a');
            EVENTS = 0;
            WHILE PARSER_RUN(P, S) ^= PARSER_DONE;
                EVENTS = EVENTS + 1;
                ASSERT EVENTS < 500;
            END WHILE;
            ASSERT PARSER_ERRORS(P) <= J + 1;
            CLEAN = CLEAN + (PARSER_ERRORS(P) = 0);
        END DO;
    END DO;
    PUT :SOUND > 500 :CLEAN > 500 ,SKIP;
END PROG;
END
"$LITTLE" run random.ltl
