# Each program shows one part of the language.
"$LITTLE" build "$ROOT/examples/l10/l10.ltl" -o l10
for program in "$ROOT"/tests/cases/l10/programs/*.l10; do
    echo "== ${program##*/}"
    printf 'abc def\nrest\n' | ./l10 "$program"
done
