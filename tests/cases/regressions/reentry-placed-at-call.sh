# Entering an active procedure is an error of the statement that makes the call.
cat > again.ltl <<'LITTLE'
SUBR AGAIN(HOOK);
    SIZE HOOK(32);
    CALL APPLY(HOOK, AGAIN(HOOK));
END SUBR;

PROG MAIN;  CALL AGAIN(ENTRY(AGAIN));  END PROG;
LITTLE

for level in -O0 -O2; do
    "$LITTLE" run $level again.ltl 2> errors || echo "status $?"
    grep -o 'again\.ltl:[0-9]*' errors | head -n 1
done
