# The larger example gives the same when it is run, and when its LITTLE is built without optimising.
cat > input
"$LITTLE" build "$ROOT/examples/l10/l10.ltl" -o l10
./l10 "$ROOT/examples/l10/calculator.l10" < input | tee direct
./l10 --emit "$ROOT/examples/l10/calculator.l10" > calculator.ltl
"$LITTLE" build -O0 calculator.ltl -o calculator 2> warnings
test ! -s warnings
./calculator < input | cmp - direct
