# Saving and resuming a hundred times loses nothing, and does not grow the image.
cat > cycles.ltl <<'END'
PROG MAIN;
    SIZE I(INTEGER), SUM(INTEGER);  POINTER LAST;
    DO I = 1 TO 100;
        LAST = ALLOCATE(50, 1);
        [LAST(1), LAST[1]] = [I, LAST];
        DROP 'CODE';
        EMITTO 'CODE';
+       NAMESET G;  SIZE LATEST(8);  DATA LATEST = I;  END;  PERMANENT P;  ACCESS G;  END;
        COMPILE 'CODE';
        SAVEALL('a.img');
        SUM = SUM + LAST[1](1);
    END DO;
    PUT :SUM ,SKIP;
END PROG;
END
"$LITTLE" run cycles.ltl
first=$(wc -c < a.img)
for cycle in $(seq 99); do "$LITTLE" resume a.img; done
# Only the numbers in it have become longer.
[ "$(wc -c < a.img)" -le $((first + 32)) ]
"$LITTLE" resume a.img
