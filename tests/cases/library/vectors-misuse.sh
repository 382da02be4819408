# Each misuse is a run-time error that says what is wrong, and names the caller's line.
cat > misuse.ltl <<'EOF'
.=include vectors
PROG MAIN;
    POINTER A, B;  SIZE N(INTEGER);
    [A, B] = [VECTOR_NEW_WORDS(), VECTOR_NEW_POINTERS()];
    CALL VECTOR_PUSH_WORD(A, 5);
    IF (ARG(1) .SEQ. '1') N = VECTOR_WORD(A, 2);
    IF (ARG(1) .SEQ. '2') VECTOR_WORD(A, 0) = 1;
    IF (ARG(1) .SEQ. '3') VECTOR_POINTER(B, 1) = NULL;
    IF (ARG(1) .SEQ. '4') B = VECTOR_POP_POINTER(B);
    IF (ARG(1) .SEQ. '5') B = VECTOR_POINTER(A, 1);
    IF (ARG(1) .SEQ. '6') CALL VECTOR_PUSH_WORD(B, 1);
    IF (ARG(1) .SEQ. '7') CALL VECTOR_INSERT_WORD(A, 3, 1);
    IF (ARG(1) .SEQ. '8') CALL VECTOR_REMOVE(B, 1);
    IF (ARG(1) .SEQ. '9') CALL VECTOR_RESIZE(A, -1);
END PROG;
EOF
for misuse in 1 2 3 4 5 6 7 8 9; do
    "$LITTLE" run -O0 misuse.ltl -- $misuse 2> errors || echo "$? $(head -n 1 errors)"
    grep -q 'MAIN, at misuse.ltl:' errors
done
