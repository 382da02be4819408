# Source and data give the same result however they were saved, or a message that names the cause.
printf '%s\n' '.+set WIDE' 'PROG MAIN; $ a comment' 'SIZE N(8); POINTER S;' '.+WIDE' \
    'GET :N ,SKIP :S ,SKIP;' '..WIDE' '+ read N S' 'S = GETLINE(INPUT);' '+ last S' 'END;' >lf.ltl
printf '12\ntwo words\nend\n' >lf.txt

sed 's/$/\r/' lf.ltl >crlf.ltl
tr '\n' '\r' <lf.ltl >cr.ltl
sed 's/^/\t/; s/ /\t/g; s/$/ /' lf.ltl >tabs.ltl
sed 's/^/\f/' lf.ltl >form-feeds.ltl
printf '%s' "$(cat lf.ltl)" >unended.ltl
{ printf '\357\273\277'; cat crlf.ltl; } >marked.ltl
{ printf '\377\376'; iconv -t UTF-16LE crlf.ltl; } >wide.ltl
echo ".=include 'wide.ltl'" >including.ltl
"$LITTLE" run lf.ltl <lf.txt | tee wanted
for name in crlf cr tabs form-feeds unended marked wide including; do
    "$LITTLE" run $name.ltl <lf.txt | cmp - wanted
done

sed 's/$/\r/' lf.txt >crlf.txt
printf '%s' "$(cat lf.txt)" >unended.txt
{ printf '\357\273\277'; cat crlf.txt; } >marked.txt
for name in crlf unended marked; do
    "$LITTLE" run lf.ltl <$name.txt | cmp - wanted
    "$LITTLE" run lf.ltl INPUT=$name.txt | cmp - wanted
done

cause() { "$LITTLE" run "$1" 2>&1 | grep -m1 -E "$2" | sed 's/^ *//'; }
{ printf '\377\376'; iconv -t UTF-16LE lf.txt; } | cause lf.ltl help
printf '1\302\2402\n' | cause lf.ltl help
printf '\342\210\2221\n' | cause lf.ltl help
# In UTF-8, and then in Windows-1252.
for text in '\342\200\230a\342\200\231' '\302\2401' '\223a\224' '\2401'; do
    printf "PROG MAIN; PUT :$text; END;" >pasted.ltl
    cause pasted.ltl ^error </dev/null
done
