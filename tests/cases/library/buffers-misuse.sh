# Each misuse is a run-time error that says what is wrong, and names the caller's line.
cat > misuse.ltl <<'EOF'
.=include buffers
PROG MAIN;
    POINTER A;  SIZE N(INTEGER);
    A = BUFFER_NEW();
    CALL BUFFER_ADD(A, 'ab');
    IF (ARG(1) .SEQ. '1') N = BUFFER_CHAR(A, 3);
    IF (ARG(1) .SEQ. '2') CALL BUFFER_TRUNCATE(A, 3);
    IF (ARG(1) .SEQ. '3') CALL BUFFER_ADD_CHAR(A, -1);
END PROG;
EOF
for misuse in 1 2 3; do
    "$LITTLE" run -O0 misuse.ltl -- $misuse 2> errors || echo "$? $(head -n 1 errors)"
    grep -q 'MAIN, at misuse.ltl:' errors
done
