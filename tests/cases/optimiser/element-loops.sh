# Loops over consecutive elements give the same results when done many at a time: at every width,
# for any count, and when the arrays are one and overlap by any distance. -O0 is the reference.
for word in 5 8 16 32 64 REAL; do
    mix='.EXOR. 77' bits=
    [ $word != REAL ] || mix='/ 7.0' bits=REALBITS
    cat > loops.ltl <<LITTLE
SUBR COMBINE(TARGET, SOURCE, SHIFT, COUNT);
    SIZE TARGET($word), SOURCE($word), SHIFT(INTEGER), COUNT(INTEGER), I(INTEGER);
    DIMS TARGET(1), SOURCE(1);
    DO I = 21 TO 20 + COUNT;  TARGET(I) = (TARGET(I) - SOURCE(I + SHIFT)) $mix;  END DO;
END SUBR;

PROG MAIN;
    POINTER P($word), Q($word);
    SIZE DIGEST(64), A($word), B($word), I(INTEGER), SHIFT(INTEGER), COUNT(INTEGER);
    DIMS A(160), B(160);
    P = ALLOCATE(160, 0);
    DO SHIFT = -18 TO 18;
        DO COUNT = 0 TO 110;
            DO I = 1 TO 160;  A(I) = I * I * 37;  B(I) = I;  P(I) = I * 91;  END DO;
            CALL COMBINE(A, A, SHIFT, COUNT);
            CALL COMBINE(B, A, SHIFT, COUNT);
            DO I = 30 TO 30 + COUNT;  B(I) = SHIFT;  END DO;
            Q = P;
            IF (COUNT & 1) Q = COPY(P);
            DO I = 21 TO 20 + COUNT;  P(I) = Q(I + SHIFT) * 3 + B(I);  END DO;
            DO I = 1 TO 160;
                DIGEST = DIGEST * 31 + $bits(A(I)) + $bits(B(I)) + $bits(P(I));
            END DO;
        END DO;
    END DO;
    PUT :DIGEST ,SKIP;
END PROG;
LITTLE
    "$LITTLE" run -O0 loops.ltl > plain
    "$LITTLE" run -O2 loops.ltl | cmp - plain
    "$LITTLE" build loops.ltl -o loops
    ./loops | cmp - plain
    "$LITTLE" dump opt loops.ltl > optimised
    grep -q 'runtime Fill' optimised
    grep -q ' lanes ' optimised
    echo "$word: the same"
done
