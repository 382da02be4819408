# What the command line does to files, symbols and exit statuses.
status() { "$@" 2>errors && echo "status 0" || echo "status $?"; }
program() { printf '%s\n' "$2" >"$1.ltl"; }

echo "- files are joined"
program first "PROG MAIN; PUT :1"
program second ",SKIP; STOP 260; END;"
status "$LITTLE" run first.ltl second.ltl

echo "- output comes before a later unit's error"
program later "PROG A; PUT :1 ,SKIP; END; FINISH; PROG B; X = 1; END;"
status "$LITTLE" run later.ltl
status "$LITTLE" check later.ltl
program malformed "PROG A; END; FINISH; PROG B; X = ; END;"
status "$LITTLE" check malformed.ltl

echo "- a binding overrides REQUEST, and is opened at its first use"
program bound "PROG MAIN; REQUEST('F', 'ignored', 'w'); PUT 'F' ,'text' ,SKIP; END;"
echo old >data
status "$LITTLE" run bound.ltl f=data UNUSED=no/such/file
cat data
[ ! -e ignored ]
status "$LITTLE" run bound.ltl F=no/such/file

echo "- a binding can redirect a standard name"
program standard "PROG MAIN; PUT ,'moved' ,SKIP; DROP OUTPUT; PUT ,'back' ,SKIP; END;"
"$LITTLE" run standard.ltl OUTPUT=data
cat data

echo "- an image keeps a binding, but not its override"
program binds "PROG MAIN; SAVEALL('bound.img'); PUT :GETLINE('F') ,SKIP;
    REQUEST('F', 'other'); PUT :GETLINE('F') ,SKIP; END;"
echo other >other
"$LITTLE" run binds.ltl F=data
"$LITTLE" resume bound.img

echo "- --save needs status 0, and a place"
status "$LITTLE" run first.ltl second.ltl --save stopped.img
[ ! -e stopped.img ]
program empty "PROG MAIN; END;"
status "$LITTLE" run empty.ltl --save no/such/folder.img

echo "- resume adds symbols, and RESUMEALL does not"
program symbols "PROG A; SAVEALL('symbols.img'); END; FINISH; PROG B;
.+OLD
PUT ,'old ';
..OLD
.+NEW
PUT ,'new ';
..NEW
PUT ,'end' ,SKIP; END;"
"$LITTLE" run -D OLD symbols.ltl
"$LITTLE" resume -D NEW symbols.img
program again "PROG MAIN; RESUMEALL('symbols.img'); END;"
"$LITTLE" run -D NEW again.ltl

echo "- a pipe can be rewound only while its start is in the buffer"
program rewinds "PROG MAIN; SIZE I(INTEGER), N(INTEGER); CALL TOINTEGER(ARG(1), N);
    DO I = 1 TO N; CALL GETLINE(INPUT); END; REWIND INPUT; PUT :GETLINE(INPUT) ,SKIP; END;"
seq 3 | status "$LITTLE" rewinds.ltl 2
seq 500000 | status "$LITTLE" rewinds.ltl 500000

echo "- a closed pipe ends the program quietly"
program endless "PROG MAIN; WHILE YES; PUT ,'y' ,SKIP; END; END;"
{ "$LITTLE" run endless.ltl 2>errors || echo "status $?" >ended; } | head -n 1
cat ended errors

echo "- overlays share the cap on the heap"
program shares "NAMESET G; POINTER P; END; SUBR FILL; P = NEWSTRING(40000000); END;
PERMANENT L; FILL; P; END; FINISH;
PROG MAIN; ACCESS L; COPY('MAIN', 'O'); OVERCALL 'O'('L FILL'); PUT :HEAPUSED() > 40000000 ,SKIP;
    CALL FILL; END;"
status env LITTLE_HEAP=64M "$LITTLE" run shares.ltl
status env LITTLE_HEAP=lots "$LITTLE" run shares.ltl
