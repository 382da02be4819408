# A truncated, altered, foreign or newer image is refused with status 2 and the cause.
echo "PROG P; POINTER S; S = 'kept'; SAVEALL('good.img'); PUT :S ,SKIP; END;" > save.ltl
"$LITTLE" run save.ltl
size=$(wc -c < good.img)
patched() {
    cp good.img bad.img
    printf "$2" | dd of=bad.img bs=1 seek="$1" conv=notrunc 2> /dev/null
}
refused() {
    cp bad.img before
    for command in resume inspect repl 'compile save.ltl --into'; do
        status=0; "$LITTLE" $command bad.img < /dev/null 2> error || status=$?
        [ $status = 2 ]
        head -n 1 error
    done > errors
    cmp before bad.img
    sort -u errors
}
head -c 30 good.img > bad.img; refused
head -c $((size - 1)) good.img > bad.img; refused
{ cat good.img; echo; } > bad.img; refused
patched 100 '\377\376'; refused
patched $((size - 8)) altered; refused
patched 12 '\377\377\377\377\377\377\377\177'; refused
patched 8 '\002'; refused
cp save.ltl bad.img; refused
: > bad.img; refused
echo "PROG P; RESUMEALL('bad.img'); END;" | "$LITTLE" run - 2> /dev/null || echo "RESUMEALL: $?"
"$LITTLE" resume good.img
