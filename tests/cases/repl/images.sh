# A saved session has its names, macros and phrases again, without the files that it included.
echo '+* GREETING = "hello" **' > words.ltl
cat > lib.ltl <<'END'
NAMESET G; SIZE TOTAL(16), BOTH(8); DATA TOTAL = 5: BOTH = 1; END;
NAMESET H; SIZE OTHER(8); DATA OTHER = 2; END;
PROG MAIN; PUT ,'never shown' ,SKIP; END;
PERMANENT LIB; ACCESS G; END;
PERMANENT MORE; BOTH = OTHER; END;
END
"$LITTLE" compile lib.ltl --into a.img
"$LITTLE" repl a.img 2>errors <<'END'
TOTAL
BOTH
ACCESS MORE;
BOTH
.=include 'words.ltl'
OPERATOR .TIMES. INFIX 8;
PHRASE ?A .TIMES. ?B HASMEANING ?A * ?B END PHRASE;
SIZE A(8);
DIMS A(3);
DATA A = 4(3);
FNCT AT(I); SIZE AT(8), I(8); RETURN A(I) .TIMES. TOTAL; END;
SUBR AT(I) = V; SIZE I(8), V(8); A(I) = V; END;
AT(2) = 6;
:save
SAVE('b.img', 'MAIN');
+* LATE = 8 ** SAVEALL('c.img'); GREETING; A; AT(LATE - 6)
'never shown'
END
grep '^error' errors
rm words.ltl lib.ltl
for image in a.img b.img; do
    echo 'GREETING; AT(1) = 1; AT(1) .TIMES. AT(2)' | "$LITTLE" repl -O0 $image
done
echo 'LATE' | "$LITTLE" repl c.img --save d.img
"$LITTLE" resume c.img
echo 'PROG P; ACCESS REPL; PUT :AT(3) ,SKIP; PUT :AT(4); END;' > main.ltl
"$LITTLE" resume d.img main.ltl 2>&1 | grep -v '^ *|* *$' | head -4
echo 'from a file' > data
echo 'GETLINE(INPUT); ARG(1)' | "$LITTLE" repl INPUT=data -- argument
