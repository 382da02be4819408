# Each misuse is a run-time error that says what is wrong, and names the caller's line.
cat > misuse.ltl <<'EOF'
.=include text
PROG MAIN;
    POINTER A, B;  SIZE N(INTEGER);
    A = 'abc';
    IF (ARG(1) .SEQ. '1') N = TEXT_FIND(A, 'a', 5);
    IF (ARG(1) .SEQ. '2') B = TEXT_FROM(A, 0);
    IF (ARG(1) .SEQ. '3') B = TEXT_REPLACE(A, '', 'x');
END PROG;
EOF
for misuse in 1 2 3; do
    "$LITTLE" run -O0 misuse.ltl -- $misuse 2> errors || echo "$? $(head -n 1 errors)"
    grep -q 'MAIN, at misuse.ltl:' errors
done
