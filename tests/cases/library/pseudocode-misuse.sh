# Each misuse is a run-time error that says what is wrong, and names the caller's line.
cat > misuse.ltl <<'EOF'
.=include pseudocode
PROG MAIN;
    POINTER A, B;  SIZE N(INTEGER);
    A = PSEUDO_NEW();
    CALL PSEUDO_PLACE(A, PSEUDO_NEW_LABEL(A));
    IF (ARG(1) .SEQ. '1') N = PSEUDO_A(A, 2);
    IF (ARG(1) .SEQ. '2') CALL PSEUDO_ADD(A, 0, 0);
    IF (ARG(1) .SEQ. '3') CALL PSEUDO_PLACE(A, 1);
    IF (ARG(1) .SEQ. '4') N = PSEUDO_POSITION(A, PSEUDO_NEW_LABEL(A));
    IF (ARG(1) .SEQ. '5') CALL PSEUDO_ADD_JUMP(A, 1, 2);
    IF (ARG(1) .SEQ. '6') B = PSEUDO_FACTS(A, 1);
END PROG;
EOF
for misuse in 1 2 3 4 5 6; do
    "$LITTLE" run -O0 misuse.ltl -- $misuse 2> errors || echo "$? $(head -n 1 errors)"
    grep -q 'MAIN, at misuse.ltl:' errors
done
