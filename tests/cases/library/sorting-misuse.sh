# Each misuse is a run-time error that says what is wrong, and names the caller's line.
cat > misuse.ltl <<'EOF'
.=include sorting
PROG MAIN;
    POINTER A, B;
    [A, B] = [VECTOR_NEW_WORDS(), VECTOR_NEW_POINTERS()];
    IF (ARG(1) .SEQ. '1') CALL SORT_WORDS(B);
    IF (ARG(1) .SEQ. '2') CALL SORT_STRINGS(A);
END PROG;
EOF
for misuse in 1 2; do
    "$LITTLE" run -O0 misuse.ltl -- $misuse 2> errors || echo "$? $(head -n 1 errors)"
    grep -q 'MAIN, at misuse.ltl:' errors
done
