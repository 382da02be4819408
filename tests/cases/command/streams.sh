# ERROR keeps its order with OUTPUT, a closed pipe ends a program quietly, and a full disk does not.
cat > both.ltl <<'EOF2'
PROG BOTH;  PUT ,'a';  PUT ERROR ,'b';  PUT ,'c';  PUT ERROR ,'d' ,SKIP;  END PROG;
EOF2
"$LITTLE" both.ltl 2>&1
"$LITTLE" both.ltl > /dev/full 2> errors || echo "status $?"
grep -c 'no space left' errors

echo "PROG ENDLESS;  PUT ,'y' ,SKIP(1000000000000000);  END PROG;" > endless.ltl
"$LITTLE" endless.ltl 2> errors | head -n 1
cat errors

cat > lines.ltl <<'EOF2'
PROG LINES;
    POINTER LINE;
    LINE = GETLINE(INPUT);
    WHILE LINE ^= NULL;  PUT ,'[' :LINE ,']';  LINE = GETLINE(INPUT);  END WHILE;
    PUT ,SKIP;
END PROG;
EOF2
printf '\357\273\277one\r\n\r\n\ntwo\r\na line of more than sixteen bytes\r\nlast' | "$LITTLE" lines.ltl

echo "PROG COPIER;  COPY(INPUT, 'KEPT');  APPEND('KEPT', OUTPUT);  APPEND(INPUT, OUTPUT);  END PROG;" > copier.ltl
echo twice | "$LITTLE" copier.ltl
