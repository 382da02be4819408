# Each misuse is a run-time error that says what is wrong, and names the caller's line.
cat > misuse.ltl <<'EOF'
.=include records
PROG MAIN;
    POINTER A;  SIZE N(INTEGER);
    PUT 'TAPE' ,"data\x1E";
    IF (ARG(1) .SEQ. '1') CALL RECORD_MARK('TAPE', 10);
    IF (ARG(1) .SEQ. '2') N = RECORD_SKIP('TAPE', 0);
    IF (ARG(1) .SEQ. '3') A = RECORD_GET('TAPE', N);
END PROG;
EOF
for misuse in 1 2 3; do
    "$LITTLE" run -O0 misuse.ltl -- $misuse 2> errors || echo "$? $(head -n 1 errors)"
    grep -q 'MAIN, at misuse.ltl:' errors
done
