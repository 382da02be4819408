# Procedures are compiled in parallel, and yet the code is the same on every run.
"$LITTLE" dump asm "$ROOT/examples/ml1/ml1.ltl" > first
RAYON_NUM_THREADS=1 "$LITTLE" dump asm "$ROOT/examples/ml1/ml1.ltl" | cmp - first
RAYON_NUM_THREADS=5 "$LITTLE" dump asm "$ROOT/examples/ml1/ml1.ltl" | cmp - first
test "$(wc -l < first)" -gt 10000
