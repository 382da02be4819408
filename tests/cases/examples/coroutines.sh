# The solver overlay hands over its moves one by one, from any depth of calls.
example="$ROOT/examples/coroutines.ltl"
"$LITTLE" run "$example" -- 2
"$LITTLE" run "$example" -- 0
"$LITTLE" run "$example" -- 12 | sed -n '$=; $p'
"$LITTLE" run "$example" -- many 2>&1 || echo "status $?"
