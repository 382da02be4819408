# A program runs by its name alone, by a #! line, and from standard input.
cat > show.ltl <<'EOF2'
PROG SHOW;
    SIZE K(INTEGER);
    DO K = 1 TO NARGS();  PUT ,'[' :ARG(K) ,']';  END DO;
    PUT ,'.' ,SKIP;
END PROG;
EOF2
"$LITTLE" show.ltl A=b --help
"$LITTLE" -O0 show.ltl -- one
"$LITTLE" run - -- two < show.ltl

ln -s "$LITTLE" little
{ echo '#!/usr/bin/env little'; cat show.ltl; } > script
chmod +x script
PATH="$PWD:$PATH" ./script run 'two words'
