# An image needs none of its source files, and its messages still show their lines.
mkdir source
cat > source/part.ltl <<'END'
+* SHARE(N) = 100 / N **
FNCT PART(N);  SIZE PART(INTEGER), N(INTEGER);
    RETURN SHARE(N);  $ the included line
END FNCT;
END
echo 'SUBR LATE; CALL MISSING; END;  $ the line that is compiled late' > source/late.ltl
cat > source/main.ltl <<'END'
.=include 'part.ltl'
PROG MAIN;
    SAVEALL('a.img');
    PUT :PART(NARGS()) ,SKIP;
END PROG;
FINISH;
.=include 'late.ltl'
END
"$LITTLE" run source/main.ltl
rm -r source
for level in -O2 -O0; do
    "$LITTLE" resume $level a.img 2> error || echo "status $?"
    grep -o 'source/[a-z]*.ltl:[0-9]*\|the included line' error | sort -u
done
"$LITTLE" resume a.img -- one 2> error || echo "status $?"
grep -o 'source/late.ltl:1\|the line that is compiled late' error
