# A failed `compile --into` leaves the image byte for byte, and several at once all land.
unit() { echo "FNCT F$1(); SIZE F$1(8); RETURN $1; END; PERMANENT LIB; F$1; END; FINISH;"; }
unit 1 | "$LITTLE" compile - --into a.img
cp a.img before
{ unit 9; echo 'SUBR BAD; X = 1; END;'; } > bad.ltl
"$LITTLE" compile bad.ltl --into a.img 2> /dev/null || echo "status $?"
cmp before a.img
"$LITTLE" compile bad.ltl --into new.img 2> /dev/null || [ ! -e new.img ]

for number in 2 3 4 5; do
    unit $number | "$LITTLE" compile - --into a.img &
done
wait
echo 'PROG P; ACCESS LIB; PUT :F1() :F2() :F3() :F4() :F5() ,SKIP; END;' | "$LITTLE" resume a.img -
