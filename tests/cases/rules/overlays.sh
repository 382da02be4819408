# Compiling at run time, and passing control between overlays.
. "$ROOT/tests/cases/rules/table"
check_table <<'TABLE'
SHOW(THISOVERLAY()); SHOW(KIND(CALLER())); SHOW(KIND(OPARAMETER));
=> prints MAIN 0 0
PROG MAIN; PUT 'F' ,'PROG A; PUT :1; END;'; COMPILE 'F'; PUT 'G' ,'PROG B; PUT :2; END;';
COMPILE 'G'; PUT :0 :GETCHAR('F'); END; FINISH; PROG LAST; PUT :3; END;
=> prints 08023
PROG MAIN; PUT 'F' ,'PROG A; PUT :1; END;'; CALL GETLINE('F'); SOURCE 'F'; PUT 'F' ,'junk'; END;
FINISH; PROG SKIPPED; PUT :2; END;
=> prints 1
PROG MAIN; PUT 'F' ,'PROG A; END; FINISH; PROG B; END;'; COMPILE 'F'; END;
=> fails more text follows this `FINISH`
PROG MAIN; PUT 'F' ,'PROG A; END;'; PUT 'DATA' ,'x'; COMPILETO 'DATA'; COMPILE 'F'; END;
=> fails 'DATA' is a file of data, not an overlay
PROG MAIN; PUT 'F' ,'PROG A; END;'; COMPILETO 'O'; COMPILE 'F'; OVERLAY 'O'; PUT ,'lost'; END;
FINISH; PROG NEXT; PUT :THISOVERLAY() :CALLER(); END;
=> prints OMAIN
PROG MAIN; COMPILETO 'O';
PUT 'A' ,"PROG A; PUT :1; OVERLAY 'MAIN'; PUT :2; OVERLAY 'MAIN'; PUT :3; END;";
PUT 'NONE' ,'SUBR P; END;'; PUT 'B' ,"PROG B; PUT :4; OVERLAY 'MAIN'; END;";
COMPILE 'A'; OVERLAY 'O'; COMPILE 'NONE'; OVERLAY 'O'; COMPILE 'B'; OVERLAY 'O'; END;
=> prints 124
OPARAMETER = 'old'; OVERLAY 'MAIN'('new'); SHOW(OPARAMETER); OVERLAY 'MAIN'; SHOW(KIND(OPARAMETER));
=> prints new 0
OVERLAY 'NOWHERE';
=> fails there is no overlay 'NOWHERE'
OVERLAY INPUT;
=> fails the file 'INPUT' is not an overlay
DROP 'MAIN';
=> fails cannot DROP 'MAIN', which is executing
FNCT WIDE(); SIZE WIDE(130); WIDE = -1; END;
FNCT HALF(N); REAL HALF; SIZE N(8); HALF = N / 2.0; N = 0; END;
SUBR PEEK; PUT :OPARAMETER ,' '; END;
PERMANENT L; WIDE; HALF; PEEK; END; FINISH;
PROG MAIN; POINTER R(REAL); SIZE N(8); OPARAMETER = 'kept'; COPY('MAIN', 'O'); N = 3;
OVERCALL 'O'('L WIDE'); PUT :INITLEN(OPARAMETER) ,' ' :OPARAMETER(3) ,' ';
OVERCALL 'O'('l_half', N); R = OPARAMETER; PUT :R(1) ,' ' :N ,' ';
OVERCALL 'O'('L PEEK'); PUT :KIND(OPARAMETER) :CALLER(); END;
=> prints 3 3 1.5 3 kept 0O
SUBR P(A, S); SIZE A(8), S(.SDS. 1); DIMS A(1); PUT :A(2) :S; A(2) = 0; END; PERMANENT L; P; END;
FINISH; PROG MAIN; SIZE A(8); DIMS A(2); A(2) = 7; COPY('MAIN', 'O');
OVERCALL 'O'('L P', A, 'text'); PUT :A(2); END;
=> prints 7text7
SUBR P(N); SIZE N(8); END; PERMANENT L; P; END; FINISH;
PROG MAIN; COPY('MAIN', 'O'); OVERCALL 'O'('L P', 1.5); END;
=> fails argument 1 of P is a REAL, but the parameter is SIZE 8
SUBR P(N); SIZE N(8); END; PERMANENT L; P; END; FINISH;
PROG MAIN; COPY('MAIN', 'O'); OVERCALL 'O'('L P'); END;
=> fails P takes 1 argument, but OVERCALL gives 0
COPY('MAIN', 'O'); OVERCALL 'O'('L P');
=> fails 'L P' is no permanent name in the overlay 'O'
SUBR P; END; PERMANENT L; P; END; FINISH; PROG MAIN; OVERCALL 'MAIN'('L P'); END;
=> fails cannot OVERCALL 'MAIN', which is executing
SUBR Q; END; SUBR P; OVERCALL 'MAIN'('L Q'); END; PERMANENT L; P; Q; END; FINISH;
PROG MAIN; COPY('MAIN', 'O'); OVERCALL 'O'('L P'); END;
=> fails cannot OVERCALL 'MAIN', which is waiting in an OVERCALL of its own
SUBR P; DROP 'MAIN'; END; PERMANENT L; P; END; FINISH;
PROG MAIN; COPY('MAIN', 'O'); OVERCALL 'O'('L P'); END;
=> fails the overlay 'MAIN' was dropped before its OVERCALL of 'O' returned
SUBR Q; PUT ,'called'; END;
SUBR P; PUT 'F' ,'PROG NEW; END;'; COMPILETO 'MAIN'; COMPILE 'F'; OVERCALL 'MAIN'('L Q'); STOP; END;
PERMANENT L; P; Q; END; FINISH;
PROG MAIN; COPY('MAIN', 'O'); OVERCALL 'O'('L P'); END;
=> prints called
NAMESET G; SIZE X(8); END;
SUBR WAIT(A); SIZE A(8); A = 5; OVERLAY 'MAIN'; END;
SUBR START; CALL WAIT(X); END; SUBR PEEK; PUT :X; END;
PERMANENT L; START; PEEK; END; FINISH;
PROG MAIN; COPY('MAIN', 'O'); OVERCALL 'O'('L START'); OVERCALL 'O'('L PEEK');
OVERCALL 'O'('L START'); END;
=> prints 0
SUBR P; RESERVE(1); PUT :STACK(1); STACK(1) = 2;
+ emitted
END; PERMANENT L; P; END; FINISH;
PROG MAIN; RESERVE(1); STACK(1) = 1; COPY('MAIN', 'O'); EMITTO 'F'; OVERCALL 'O'('L P');
PUT :STACK(1); END;
=> prints 1emitted|1
PROG MAIN; SAVE('image', 'MAIN'); PUT :1; RESUMEALL('image'); PUT :2; END; FINISH;
PROG NEXT; PUT :3; END;
=> prints 13
RESUMEALL('rule.ltl');
=> fails cannot resume rule.ltl: it is not a LITTLE image
SAVEALL('no/such/folder');
=> fails cannot save the image no/such/folder: no such file or directory
POINTER P; P = ALLOCATE(0, 2); P[1] = P; NUMPOINTERS P[2] = 2; OVERLAY 'MAIN'(P);
SHOW(OPARAMETER = P); SHOW(OPARAMETER[1] = OPARAMETER); SHOW(NUMPOINTERS OPARAMETER[2]);
=> prints 0 1 2
SUBR Q(A, B); POINTER A, B; PUT :A = B; END; PERMANENT L; Q; END; FINISH;
PROG MAIN; POINTER P; P = 'a'; COPY('MAIN', 'O'); OVERCALL 'O'('L Q', P, P); END;
=> prints 1
PROG MAIN; PUT 'O' ,''; PUT 'F' ,'SUBR P; END;'; COMPILETO 'O'; COMPILE 'F';
SHOW(FILESTAT('O', OVERLAY)); COMPILETO 'N'; PUT 'G' ,'junk'; SHOW(COMPILE('G'));
SHOW(FILESTAT('N', KNOWN)); END;
=> prints 1 0 0
PUT 'F' ,'a'; COPY('F', 'MAIN');
=> fails cannot COPY onto 'MAIN', which is executing
COPY('MAIN', 'O'); APPEND('O', 'F');
=> fails 'O' is an overlay, not a file of data
TABLE
