# The catalog, formats and binary transfers.
. "$ROOT/tests/cases/rules/table"
check_table <<'TABLE'
PUT 'Notes' ,'a' ,SKIP; SHOW(GETLINE('NOTES')); SHOW(KIND(GETLINE('notes')));
SHOW(FILESTAT('notes', END)); PUT 'notes' ,'b'; SHOW(GETLINE('notes'));
SHOW(FILESTAT('notes', END)); REWIND 'notes'; PUT 'notes' ,'c'; SHOW(GETCHAR('notes'));
=> prints a 0 1 b 0 97
PUT 'hello' ,SKIP;
=> warns HELLO
SHOW(GETCHAR('UNKNOWN'));
=> fails there is no file named 'UNKNOWN'
SHOW(FILESTAT('UNKNOWN', END));
=> fails there is no file named 'UNKNOWN'
DROP 'UNKNOWN'; SHOW(FILESTAT('UNKNOWN', KNOWN)); SHOW(FILESTAT('UNKNOWN', OVERLAY));
SHOW(FILESTAT(INPUT, KNOWN)); SHOW(FILESTAT('main', OVERLAY));
=> prints 0 0 1 1
PUT 'F' ,'ab'; PUT 'G' ,'old'; CALL GETCHAR('F'); COPY('F', 'G'); SHOW(GETCHAR('F'));
APPEND('F', 'G'); APPEND('G', 'G'); SHOW(GETLINE('G')); COPY('F', OUTPUT);
=> prints 97 abababab ab
PUT 'F' ,'b'; REQUEST('G', 'data', 'w'); PUT 'G' ,'a'; DROP 'G'; REQUEST('G', 'data', 'a');
COPY('F', 'G'); DROP 'G'; REQUEST('G', 'data', 'r'); SHOW(GETLINE('G'));
=> prints ab
REQUEST(OUTPUT, 'data', 'w'); PUT ,'moved'; DROP OUTPUT; REQUEST(INPUT, 'data');
SHOW(GETLINE(INPUT)); DROP INPUT; SHOW(GETCHAR(INPUT));
=> prints moved -1
REQUEST('F', 'data', 'w'); SHOW(GETCHAR('F'));
=> fails 'F' (the file 'data') can only be written
REQUEST('F', 'rule.ltl'); PUT 'F' ,'a';
=> fails 'F' (the file 'rule.ltl') can only be read
REQUEST('F', 'missing');
=> fails cannot open 'F' (the file 'missing'): no such file or directory
REQUEST('F', 'data', 'x');
=> fails REQUEST has no mode 'x'
PUT 'F' ,'kept'; SHOW(REQUEST('F', 'missing')); SHOW('missing' .IN. ERRORTEXT() > 0);
SHOW(GETLINE('F')); SHOW(SAVE('no/such/folder', 'MAIN'));
=> prints 0 1 kept 0
PUT 'MAIN' ,'a';
=> fails 'MAIN' is an overlay, not a file of data
SHOW(1E-5); SHOW(9.9E-6); SHOW(9999999999999998.0); SHOW(1E16); SHOW(-0.0); SHOW(0.1 + 0.2);
=> prints 0.00001 9.9E-6 9999999999999998.0 1.0E16 -0.0 0.30000000000000004
PUT :0.5 :1.5 :2.5 ,F(2, 0) :0.125 :2.675 ,F(5, 2) :25.0 ,E(4, 0) :999.9 :0.0 ,E(7, 2) :3 ,F(4, 1);
=> prints  0 2 2 0.12 2.67 2E1 1.00E3 0.00E0 3.0
PUT :12345 ,I(2) :-1 ,I(3) :7 ,I :0 :5 ,B(4) :255 ,B(3, 4) :8 ,B(0, 3) :'abc' ,A(2) :'d' ,A(2)
    :'e' ,A :65 ,R;
=> prints 12345 -17   0 101 FF10abd eA
PUT ,'a' ,X(2) ,'b' ,COLUMN(7) ,'c' ,COLUMN(2) ,'d' ,SKIP(0) ,SKIP(2) ,COLUMN(2) ,'e';
=> prints a  b  cd|| e
PUT 'F' ,PAGE; SHOW(GETCHAR('F'));
=> prints 12
PUT ,I(5);
=> refused the format `I` has no data
PUT :1.5 ,I(5);
=> refused the format `I` needs a number, but this is a REAL
PUT :256 ,R;
=> fails the character code 256 is outside 0 to 255
PUT :1 ,I(-1);
=> fails the format I has the negative width -1
PUT :1 ,B(0, 5);
=> fails the format B takes digits of 1 to 4 bits, not 5
PUT :ALLOCATE(1, 1);
=> fails expected a string or a bitstring, but found a block
SIZE A(INTEGER), B(8); REAL R; POINTER S; PUT 'F' ,"\n -12\n\n 7 2.5 rest \nnext";
GET 'F' :A :B :R :S; SHOW(A); SHOW(B); SHOW(R); SHOW(S !! '.'); GET 'F' :S; SHOW(.LEN. S);
GET 'F' ,SKIP :S; SHOW(S); GET 'F' :A; SHOW(A); SHOW(FILESTAT('F', END));
=> prints -12 7 2.5  rest . 0 next -12 1
SIZE A(8), B(8), C(8); PUT 'F' ,"123\nFF9"; GET 'F' :A :B ,I(2) ,SKIP :C ,B(2, 4);
SHOW(A); SHOW(B); SHOW(C);
=> prints 12 3 255
SIZE A(8); PUT 'F' ,'5'; GET 'F' :A ,SKIP ,SKIP; SHOW(FILESTAT('F', END)); GET 'F' ,SKIP;
SHOW(FILESTAT('F', END));
=> prints 0 1
SIZE A(8); PUT 'F' ,'12,13'; GET 'F' :A;
=> fails malformed data in 'F': expected a number from 0 to 255, but found '12,13'
SIZE A(8); PUT 'F' ,'256'; GET 'F' :A;
=> fails malformed data in 'F': expected a number from 0 to 255, but found '256'
SIZE S(.SDS. 2); PUT 'F' ,'abc'; GET 'F' :S;
=> fails a string of 3 bytes is too long for .SDS. 2
PUT 'F' ,"a\r\nb\rc\n"; SHOW(.LEN. GETLINE('F')); SHOW(.LEN. GETLINE('F')); SHOW(GETCHAR('F'));
=> prints 1 3 -1
SIZE X(17), A(8), S(.SDS. 9); DIMS A(4); REAL R; X = 4B'10203'; WRITE 'F', X, 'abc', 1.5;
S = '...'; READ 'F', A, S, R; SHOW(A(1)); SHOW(A(3)); SHOW(S); SHOW(R); READ 'F', X; SHOW(X);
SHOW(FILESTAT('F', END));
=> prints 3 1 abc 1.5 66051 1
SIZE X(32); WRITE 'F', 'abc'; READ 'F', X;
=> fails malformed data in 'F': it ends after 3 of an item's 4 bytes
SIZE W(100); PUT 'F' ,'1267650600228229401496703205375'; GET 'F' :W; SHOW(.NB. W); PUT :W ,B(0, 4);
=> prints 100 FFFFFFFFFFFFFFFFFFFFFFFFF
PUT :-1 ,B(0, 4) ,' ' :1.0 / 0 ,F(5, 1) :0.0 / 0 ,E(5, 1) :-0.04 ,F(5, 1) :1E22 ,F(24, 0);
=> prints FFFFFFFFFFFFFFFF   INF  NAN -0.0 10000000000000000000000
SIZE C(8), N(8); POINTER S; PUT 'F' ,'abcdef 12'; GET 'F' :C ,R ,X(1) :S ,A(2) ,COLUMN(8) :N;
SHOW(C); SHOW(S); SHOW(N);
=> prints 97 cd 12
SIZE N(8), A(8); DIMS A(2); PUT 'F' ,'2 7'; GET 'F' :N :A(N); SHOW(A(2));
=> prints 7
SIZE A(8); DIMS A(2); PUT :A;
=> refused the array `A` needs a subscript here
POINTER NAME; NAME = 'f'; PUT NAME !! 'x' ,'a'; SHOW(GETLINE('FX'));
=> prints a
POINTER NAME; PUT NAME ,'a';
=> fails expected a string, but found NULL
REQUEST('F', 'data', 'w'); PUT 'F' ,'a'; CALL SYSTEM('cat data'); DROP 'F'; CALL SYSTEM('cat data');
=> prints aa
TABLE
