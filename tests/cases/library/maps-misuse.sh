# Each misuse is a run-time error that says what is wrong, and names the caller's line.
cat > misuse.ltl <<'EOF'
.=include maps
PROG MAIN;
    POINTER A;  SIZE N(INTEGER);
    A = MAP_NEW();
    N = MAP_ADD_STRING(A, 'key');
    IF (ARG(1) .SEQ. '1') N = MAP_WORD(A, MAP_FIND_NUMBER(A, 1));
    IF (ARG(1) .SEQ. '2') CALL MAP_REMOVE(A, 2);
    IF (ARG(1) .SEQ. '3') N = MAP_NUMBER_KEY(A, 1);
END PROG;
EOF
for misuse in 1 2 3; do
    "$LITTLE" run -O0 misuse.ltl -- $misuse 2> errors || echo "$? $(head -n 1 errors)"
    grep -q 'MAIN, at misuse.ltl:' errors
done
