# Source gives the same result however an editor saved it; text from a private file is not decoded.
text="PROG MAIN; \$ a comment
PUT :'é' :.LEN. 'é' ,SKIP;
END;"
printf '%s' "$text" >plain.ltl
{ printf '\357\273\277'; cat plain.ltl; } >marked.ltl
{ printf '\377\376'; iconv -f UTF-8 -t UTF-16LE plain.ltl; } >little-endian.ltl
{ printf '\376\377'; iconv -f UTF-8 -t UTF-16BE plain.ltl; } >big-endian.ltl
iconv -f UTF-8 -t WINDOWS-1252 plain.ltl >windows.ltl
sed 's/$/\r/' plain.ltl >crlf.ltl
tr '\n' '\r' <plain.ltl >cr.ltl
for file in plain marked little-endian big-endian windows crlf cr; do "$LITTLE" run $file.ltl; done

cat >private.ltl <<'END'
PROG MAIN;
    PUT 'F' ,"PROG NEXT; PUT :.LEN. '\xE9' ,SKIP; END;";
    COMPILE 'F';
END PROG;
END
"$LITTLE" run private.ltl
