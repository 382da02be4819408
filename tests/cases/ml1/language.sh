# Each input, with what it writes and then its messages.
"$LITTLE" build "$ROOT/examples/ml1/ml1.ltl" -o ml1
for name in structures scopes variables errors; do
    status=0
    ./ml1 "$ROOT/tests/cases/ml1/inputs/$name.ml1" >out 2>err || status=$?
    echo "== $name: status $status"
    cat out
    grep . err

    # The result must not depend on when the collector runs.
    LITTLE_GC=stress ./ml1 <"$ROOT/tests/cases/ml1/inputs/$name.ml1" 2>/dev/null | cmp - out
done
