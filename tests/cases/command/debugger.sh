# gdb stops, steps, shows variables and gives backtraces, in linked code and in code that is
# compiled as the program runs.
mkdir 'é parts'
cat > 'é parts/twice.ltl' <<'END'
FNCT TWICE(N);
    SIZE TWICE(INTEGER), N(INTEGER);
    PUT ,'twice' ,SKIP;
    TWICE = 2 * N;
END FNCT;
END
cat > prog.ltl <<'END'
+* BUMP(X) = X = X + 1;
             X = X + 1 **
PROG MAIN;
    SIZE TOTAL(INTEGER), ROW(8), NAME(.SDS. 5);  REAL HALF;
    DIMS ROW(3);
    TOTAL = -20;  ROW(2) = 7;  HALF = 0.5;  NAME = 'seven';
    BUMP(TOTAL);
    TOTAL = TWICE(TOTAL);
    TOTAL = TWICE(TOTAL);
    PUT :TOTAL :ROW(2) :HALF :NAME ,SKIP;
END PROG;
.=include 'é parts/twice.ltl'
END
# The last unit takes the room of the first, which is gone by then.
{ cat prog.ltl; echo 'FINISH; PROG NEXT; END PROG; FINISH; PROG LATER; END PROG;'; } > staged.ltl

# Keeps the source lines, frames and values that gdb shows, without their addresses.
debug() {
    commands=$1
    shift
    echo "set breakpoint pending on; $commands" | tr ';' '\n' > commands
    LC_ALL=C.UTF-8 gdb -nx -batch -iex 'set debuginfod enabled off' -x commands --args "$@" 2>&1 |
        sed -n -E 's/0x[0-9a-f]+ in //; /^([0-9]+\t|#[0-9].*\.ltl:|\$[0-9])/p'
}

"$LITTLE" build -g prog.ltl -o prog
debug 'break prog.ltl:7; run; next; print TOTAL; print ROW; print ROW[2]; print HALF; print NAME;
    step; step; bt; step; next; next; bt' ./prog

echo 'through the runtime:'
cat > fails.ltl <<'END'
PROG MAIN;
    CALL DOWN(2);
END PROG;
SUBR DOWN(N) RECURSIVE;
    SIZE N(INTEGER);
    PUT :6 / N ,SKIP;
    CALL DOWN(N - 1);
END SUBR;
END
"$LITTLE" build -g fails.ltl -o fails
debug 'break little_error; run; bt' ./fails | sed -E 's/^#[0-9]+ +//'

echo 'optimised:'
"$LITTLE" build -g -O2 prog.ltl -o prog
debug 'break TWICE; run; bt' ./prog | grep '^#'

echo 'run:'
debug 'break twice.ltl:4; run; bt; finish; print TOTAL' "$LITTLE" run -g prog.ltl

echo 'with the compiler:'
"$LITTLE" build -g staged.ltl -o staged
debug 'tbreak staged.ltl:9; break LATER; run; step; bt; continue; bt' ./staged
