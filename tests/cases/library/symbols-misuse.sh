# Each misuse is a run-time error that says what is wrong, and names the caller's line.
cat > misuse.ltl <<'EOF'
.=include symbols
PROG MAIN;
    POINTER A, B;
    A = SYMBOL_NEW_TABLE();
    IF (ARG(1) .SEQ. '1') B = SYMBOL_NAME(A, 0);
    IF (ARG(1) .SEQ. '2') SYMBOL_WORD(A, 1) = 1;
END PROG;
EOF
for misuse in 1 2; do
    "$LITTLE" run -O0 misuse.ltl -- $misuse 2> errors || echo "$? $(head -n 1 errors)"
    grep -q 'MAIN, at misuse.ltl:' errors
done
