"$LITTLE" run "$ROOT/examples/balm/balm.ltl"
