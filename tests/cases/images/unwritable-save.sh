# A save that cannot be written whole leaves the old image, and no other file.
cat > save.ltl <<'END'
PROG MAIN;
    POINTER P;  SIZE N(INTEGER);
    ASSERT TOINTEGER(ARG(1), N);
    P = NEWSTRING(N);
    IF (SAVE('no/folder.img', 'MAIN') = 0) PUT :ERRORTEXT() ,SKIP;
    SAVEALL('out/a.img');
    PUT :.LEN. P ,SKIP;
END PROG;
END
mkdir out
"$LITTLE" run save.ltl -- 5
cp out/a.img before
# A limit on the size of files stands for a full disk.
(trap '' XFSZ; ulimit -f 200; "$LITTLE" run save.ltl -- 1000000 > /dev/null 2> error) ||
    echo "status $?"
head -n 1 error
cmp before out/a.img
ls -A out
"$LITTLE" resume out/a.img
