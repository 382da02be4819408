# Blocks, long strings, long bitstrings and the STACK.
. "$ROOT/tests/cases/rules/table"
check_table <<'TABLE'
POINTER B(8), H(9), W(17), D(33), X(65); B = ALLOCATE(35, 0); H = B; W = B; D = B; X = B;
SHOW(INITLEN(H)); SHOW(INITLEN(W)); SHOW(INITLEN(D)); SHOW(INITLEN(X));
B(1) = 1; B(2) = 255; SHOW(H(1)); SHOW(W(1));
=> prints 17 8 4 2 257 65281
FNCT MAKE(); POINTER MAKE(16); RETURN ALLOCATE(3, 0); END;
SUBR TAKE(P); POINTER P(8); SHOW(INITLEN(P)); END;
PROG MAIN; POINTER B(8), T(32); DIMS T(1); SHOW(INITLEN(MAKE())); CALL TAKE(MAKE());
CALL TAKE(ALLOCATE(3, 0)); CALL TAKE(COPY(ALLOCATE(3, 0))); T(1) = ALLOCATE(2, 1); B = T(1);
SHOW(INITLEN(B)); T(1)[1] = ALLOCATE(1, 0); B = T(1)[1]; SHOW(INITLEN(B)); T(1)(2) = -1;
SHOW(T(1)(2)); END;
=> prints 3 6 3 24 8 8 4294967295
POINTER B(8), W; B = ALLOCATE(15, 0); W = B; SHOW(W(2));
=> fails the index 2 is outside the block, which has 1 initial word
POINTER P; P = ALLOCATE(-1, 0);
=> fails ALLOCATE(-1, 0) asks for a negative number of words
POINTER P; P = ALLOCATE(1 .SHL. 61, 0);
=> fails the item is too large for the heap: a block has at most 4294967295 initial bytes and
POINTER P; P = ALLOCATE(0, 0); SHOW(KIND(P)); SHOW(P = ALLOCATE(0, 0)); SHOW(TERMLEN(P));
=> prints 1 0 0
POINTER P; P = ALLOCATE(0, 1); NUMPOINTERS P[1] = 1; CPOINTER P[1] = P; SHOW(NUMPOINTERS P[1]);
CPOINTER P[1] = NULL; SHOW(NUMPOINTERS P[1]); BPOINTER P[1] = P; NUMPOINTERS P[1] = 1;
SHOW(KIND(BPOINTER P[1])); NUMPOINTERS P[1] = 3; SHOW(NUMPOINTERS COPY(P)[1]);
=> prints 3 1 0 3
POINTER P; P = ALLOCATE(0, 1); NUMPOINTERS P[1] = 4;
=> fails NUMPOINTERS takes 0 to 3, not 4
POINTER P; P = ALLOCATE(0, 1); P[2] = P;
=> fails the index 2 is outside the block, which has 1 terminal word
POINTER B(8), W(16); B = ALLOCATE(4, 0); W = ALLOCATE(2, 0); B(1) = 1; B(2) = 2;
MOVE(B, 1, B, 2, 3); MOVE(B, 2, W, 2, 2); SHOW(W(2)); MOVE(B, 5, W, 3, 0);
=> prints 513
POINTER P; P = ALLOCATE(2, 0); MOVE(P, 1, P, 2, 2);
=> fails MOVE of 2 words from word 2 on lies outside its target, which has 2
POINTER P; P = ALLOCATE(2, 2); MOVETERM(P, 1, P, 1, -1);
=> fails MOVETERM cannot copy -1 words
SHOW(KIND(COPY(NULL)));
=> fails cannot COPY NULL
POINTER P; P = 'text'; SHOW(P(1));
=> fails expected a block, but found a string
POINTER P; P = 'text'; SHOW(INITLEN(P));
=> fails expected a block, but found a string
POINTER P; P = ALLOCATE(1, 0); SHOW(.LEN. P);
=> fails expected a string or a bitstring, but found a block
POINTER P; P = 0;
=> refused the left side needs a pointer, but this is a number
POINTER P; SHOW(P < P);
=> refused `<` does not compare pointers
POINTER P, Q; SIZE I(8); DO I = 1 TO 2; Q = P; P = 'ab'; SHOW(P); .CH. 1, P = 'X'; END; SHOW(P = Q);
=> prints ab ab 0
POINTER P, Q; P = 'ab'; Q = P !! ''; SHOW(P = Q); Q = .S. 1, 2, P; SHOW(P = Q);
=> prints 0 0
SHOW(NEWSTRING(2) !! '.'); SHOW(NEWBITS(3)); SHOW(BITS(3B'05')); SHOW(STRING(1.5) !! STRING(-2));
SHOW(EXTRACT('abc', 2, 2)); SHOW(INSERT('abc', 4, 0, 'd')); SHOW(INSERT('abc', 1, 2, ''));
=> prints   . 000 000101 1.5-2 bc abcd c
SHOW(CATENATE(BITS(1B'01'), BITS(1B'110'))); SHOW(BITS(1B'01') !! BITS(1B'1'));
SHOW(EXTRACT(BITS(1B'1100'), 2, 2)); SHOW(INSERT(BITS(1B'11'), 2, 0, NEWBITS(2)));
SHOW(BITS(1B'1') ! BITS(1B'100')); SHOW(BITS(1B'1') & BITS(1B'111')); SHOW(^BITS(1B'100'));
SHOW(BITS(1B'01') .SEQ. BITS(1B'1'));
=> prints 11001 101 10 1001 101 001 011 0
SHOW(INSERT('abc', 5, 0, 'd'));
=> fails INSERT at position 5 with length 0 is out of range: the item's length is 3
SHOW(CATENATE('a', NEWBITS(1)));
=> fails expected a string, but found a bitstring
SHOW(.NB. NEWSTRING(1));
=> fails expected a bitstring, but found a string
POINTER P; P = NEWBITS(8); .F. 8, 2, P = 0;
=> fails the field of length 2 at position 8 is outside a value of 8 bits
POINTER P; SIZE N(8); P = NEWBITS(8); SHOW((.E. 1, N, P));
=> refused `.E.` on a long bitstring needs a constant length
SHOW(CHAR(256));
=> fails the character code 256 is outside 0 to 255
SHOW(NEWSTRING(-1));
=> fails NEWSTRING was given the negative length -1
SHOW(COMPARE('a', 'ab')); SHOW(COMPARE("\xFF", 'a')); SHOW(COMPARE('', ''));
=> prints -1 1 0
SIZE W(200), S(.SDS. 9); W = 5; S = 'ab'; SHOW(HASH(W) = HASH(5)); SHOW(HASH(S) = HASH(COPY('ab')));
SHOW(HASH(0.0) = HASH(-0.0)); SHOW(HASH(5.0) = HASH(5)); SHOW(.LEN. BITS(HASH(1)));
=> prints 1 1 1 1 32
SHOW(HASH(ALLOCATE(1, 0)));
=> fails expected a string or a bitstring, but found a block
SIZE B(8), I(INTEGER), W(100); REAL R; B = 1;
SHOW(TOINTEGER('256', B)); SHOW(TOINTEGER('-1', B)); SHOW(TOINTEGER('', B));
SHOW(TOINTEGER('1x', B)); SHOW(B); SHOW(TOINTEGER('-9223372036854775808', I));
SHOW(TOINTEGER('9223372036854775808', I)); SHOW(TOINTEGER('18446744073709551616', W));
SHOW(TOREAL('-2.5E-7', R)); SHOW(R); SHOW(TOREAL('1.5.', R));
=> prints 0 0 0 0 1 1 0 1 1 -2.5E-7 0
POINTER P; P = NEWSTRING(100000); COLLECT; SHOW(HEAPUSED() >= 100000);
SHOW('x' .IN. P); P = NULL; COLLECT; SHOW(HEAPUSED() < 100000);
=> prints 1 0 1
SHOW(STACKTOP); RESERVE(2); STACK(2) = -1; STACK[2] = 'kept'; COLLECT; SHOW(STACK(2));
SHOW(STACK[2]); SHOW(STACK(1)); STACKTOP = 2; RESERVE(0); COLLECT; SHOW(STACK[2]);
=> prints 0 -1 kept 0 kept
RESERVE(2); STACK(3) = 1;
=> fails position 3 is outside the STACK, which has 2 positions
RESERVE(2); SHOW(KIND(STACK[0]));
=> fails position 0 is outside the STACK, which has 2 positions
SHOW(RESERVE(1 .SHL. 40)); SHOW(.LEN. ERRORTEXT() > 0); SHOW(RESERVE(1)); SHOW(STACK(1));
=> prints 0 1 1 0
RESERVE(1 .SHL. 40);
=> fails the STACK cannot have 1099511627776 positions
NAMESET G; POINTER Q; END; FNCT CELL(); POINTER CELL; CELL = Q; END;
PROG MAIN; Q = ALLOCATE(1, 1); CELL()(1) = 3; CELL()[1] = 'ab'; .CH. 1, CELL()[1] = 'X';
(APOINTER Q[1]) = Q[1] !! 'c';
SHOW(Q(1)); SHOW(Q[1]); END;
=> prints 3 Xbc
STACKTOP = -5; COLLECT; RESERVE(6); STACK(1) = 1; STACKTOP = 1000; COLLECT; SHOW(STACK(1));
=> prints 1
SIZE S(.SDS. 4); POINTER P, Q; S = 'ab'; P = S; .CH. 1, S = 'X'; Q = STRING(P); SHOW(P);
SHOW(P = Q);
=> prints ab 0
POINTER P; P = NEWBITS(200); .E. 50, 130, P = -1; SHOW(.NB. P); SHOW(.FB. P);
SHOW(.NB. (.E. 1, 100, P)); SHOW(HASH(BITS(5)) = HASH(BITS(4B'05')));
=> prints 130 179 51 1
POINTER P; P = NEWBITS(4); SHOW(P ! 1);
=> refused `.OR.` cannot join a pointer and a number
POINTER P(REAL), W(100); P = ALLOCATE(1, 0); P(1) = 2; W = ALLOCATE(2, 0); W(2) = -1; SHOW(P(1));
SHOW(.NB. W(2));
=> prints 2.0 100
SIZE I(8); SHOW(TOINTEGER(' 1', I)); SHOW(TOINTEGER('1 ', I)); SHOW(TOINTEGER('-0', I));
=> prints 0 0 1
TABLE
