# Fields of numbers and of strings.
. "$ROOT/tests/cases/rules/table"
check_table <<'TABLE'
SIZE X(16), N(INTEGER); X = 4B'ABCD'; N = 4;
SHOW((^ .F. 1, 4, X)); SHOW((^ .F. 1, N, X)); SHOW((^ .E. 1, N, X)); SHOW((.F. 1, 4, X + 1));
=> prints 2 18446744073709551602 65522 14
SIZE X(16); .F. 2, 2, .F. 5, 8, X = 255; SHOW(X); (.F. 16, 1, (X)) = 1; SHOW(X);
=> prints 96 32864
SIZE X(8); X = 255; SHOW((.F. 9, 0, X)); .F. 9, 0, X = 1; SHOW(X); SHOW(.LEN. (.S. 3, 0, 'ab'));
=> prints 0 255 0
SIZE X(8); SHOW((.F. 10, 0, X));
=> fails the field of length 0 at position 10 is outside a value of 8 bits
SIZE X(8); SHOW((.F. 0, 1, X));
=> fails the field of length 1 at position 0 is outside a value of 8 bits
SIZE X(8); .F. 6, 4, X = 1;
=> fails the field of length 4 at position 6 is outside a value of 8 bits
SIZE X(200), N(8); N = 65; SHOW((.F. 1, N, X));
=> fails .F. takes 0 to 64 bits, not 65
SIZE X(200); .E. 60, 100, X = -1; SHOW(.NB. X); SHOW(.FB. X); SHOW(.NB. (.E. 1, 70, X));
=> prints 100 159 11
SIZE I(INTEGER); .F. 64, 1, I = 1; SHOW(I < 0); SHOW(.FB. I); SHOW(.FB. 0); SHOW(.NB. -1);
=> prints 1 64 0 64
POINTER P(4), BYTES(8); BYTES = ALLOCATE(1, 0); P = BYTES; BYTES(1) = 255;
SHOW(P(1)); .F. 1, 1, P(1) = 0; SHOW(BYTES(1));
=> prints 15 14
REAL R; SHOW((.F. 1, 1, R));
=> refused `.F.` needs a number or a long bitstring, but this is a REAL
SIZE S(.SDS. 8); S = 'abcdef'; .S. 2, 3, S = 'X'; SHOW(S); .S. 1, 2, S = 'long'; SHOW(S);
.LEN. S = 1; .LEN. S = 3; SHOW(S !! '.'); .F. 6, 1, .CH. 1, S = 0; SHOW(S .PAD. 1);
=> prints aX  ef lo  ef l  . L
SIZE S(.SDS. 8); S = 'abcdef'; .S. 2, 5, S = .S. 1, 5, S; SHOW(S); S = .S. 3, 2, S !! S; SHOW(S);
=> prints aabcde bcaabcde
SIZE S(.SDS. 8); S = 'ab'; .CH. 3, S = 'c';
=> fails position 3 is outside the string, which has 2 bytes
SIZE S(.SDS. 8); S = 'ab'; SHOW((.S. 2, 2, S));
=> fails the substring of length 2 at position 2 is outside the string, which has 2 bytes
SIZE S(.SDS. 2); .LEN. S = 3;
=> fails a string of 3 bytes is too long for .SDS. 2
SIZE S(.SDS. 2); S = 'ab'; S = S !! 'c';
=> fails a string of 3 bytes is too long for .SDS. 2
POINTER P; P = 'ab'; .LEN. P = 1;
=> refused this cannot be assigned to
.CH. 1, 'ab' = 1;
=> refused this cannot be assigned to
SHOW('a' .PAD. -1);
=> fails the length -1 is negative
SHOW('' .IN. ''); SHOW('ab' .IN. 'a'); SHOW('a' .SEQ. 'a '); SHOW('a' .SNE. 'A');
=> prints 1 0 0 1
SIZE S(.SDS. 1); SHOW(S = 'a');
=> refused `=` does not compare strings
POINTER P; SHOW(P = 'ab');
=> refused `=` does not compare strings
TABLE
