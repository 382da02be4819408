# The examples of Pouzin's paper, by section.
"$LITTLE" build -O0 "$ROOT/examples/runcom/runcom.ltl" -o runcom
macro() { echo "-- $1"; cat > "$2.bcd"; }
list() { ./runcom --list "$@" 2>&1 || echo "status $?"; }

macro '4.1 headings' recipe <<'.'
MACRO RECIPE ONION POTATO GARLIC
COOK ONION POTATO GARLIC
.
list RECIPE ONION IDAHO CLOVE
printf 'CHAIN ONION POTATO\nPEEL POTATO ONION\n' > STEW.BCD
list stew RED IDAHO

macro '4.2 any word is substituted' post <<'.'
CHAIN MAIL BOB
MAIL	GEORGE   MOLLY BOB ARTHUR (MORE)
(MORE) BOB
.
list post SEND ROBERT

macro '4.3 now and later' modes <<'.'
CHAIN ALFA A B PROC
FIRST IN THE TEXT
(NOW)
EDIT ALFA GAP
(NOW)
GAP ALFA (NOLIST)
IFEQUAL A B PROC
(LATER)
PROC ALFA
.
list modes BETA 1 1 LOAD
list modes BETA 1 2 LOAD

macro '4.4 editing' date <<'.'
CHAIN M D Q
SHOW M ' BER 196 ' D
- SHOW M D
-SHOW M
SHOW M Q D Q M
.
list date OCTO 5 "'"

macro '4.5.1 skipping' tests <<'.'
CHAIN TEST1 TEST2
TEST1
SEQUENCE1
TEST2
SEQUENCE2
(STØP)
DONE
.
list tests '(NIL)' '(LATER)'
list tests '(STOP)' '(SKIP)'
list tests '(SKIP)' '(STOP)'
list tests '(SKIP)'

macro '4.5.3 jumps' dosegment <<'.'
MACRO DOSEGMENT ALFA WHERE
(NOW)
- (LABEL) AGAIN
EDIT ALFA GAP
GAP ALFA
IFIL ALFA PROCEDURE WHERE OK AGAIN
(GOTO) WHERE
- (LABEL) OK
(LATER)
PRINT ALFA GAP
.
: > beta.procedure
list DOSEGMENT BETA
./runcom --list DOSEGMENT GAMMA 2> /dev/null | head -n 4

macro '4.5.4 loops' assemble <<'.'
MACRO ASSEMBLE FIL CLASS
(LOOP) FIL CLASS
LISTF FIL CLASS
CLASS FIL
(LOOP)
.
list ASSEMBLE '(' ONION TOMATO GARLIC ')' '(' GAP ALGOL ')'

macro '4.5.5 files' move <<'.'
CHAIN NAME A B
(FILE) NAME A B
UPDATE 3 A B
(FILE)
MOVED A
.
printf 'ONION GAP\nPEAS\nSALT (NIL)\n\nLEMON ALGOL\n' > items.bcd
list move ITEMS
list move ITEMS LEEK MAD
list move ABSENT LEEK MAD
list move ABSENT

macro '4.5.6 comments' notes <<'.'
* before the heading

CHAIN A
$ VALUE A
$- NAME A
*A
.
list notes 7
./runcom notes 7

macro '4.5.7 ends' ends <<'.'
CHAIN A
ONE
A
TWO
(SKIP)
(END)
ENDMACRO
(STOP)
THREE
.
list ends '(END)'
list ends
printf '(END)\nCHAIN A\nNEVER\n' > early.bcd
list early

macro '6.2 and 6.3 searching' macros <<'.'
MACRO MAC1 A B
FIRST A B
ENDMACRO
MACRØ MAC2 A
SECOND A
(END)
MACRO MACROS
OWN
.
printf 'MACRO MAC1\nRIVAL\n' > rival.bcd
list macros
list MAC1 X '(MACLIB)' MACROS Y '(MACLIB)' RIVAL
list --library macros '(MACLIB)' RIVAL MAC1
(export RUNCOM_OPTIONS='--library rival --library macros'; list MAC2 Z)
list MAC2

macro '6.4 lists' split <<'.'
MACRO SPLIT A B C
SPLIT A B C
.
list SPLIT ALFA GAP '(' ONE TWO THREE ')'
list SPLIT '( A ( B ) (MACLIB) C )'
list '(' MAC1 '(MACLIB)' MACROS ARG1 ')' ARG2

macro '6.5 defaults' compres <<'.'
MACRO COMPRES A B C D
(NOW)
IFEQUAL B (NIL) B BCD B
IFEQUAL C (NIL) C A C
IFEQUAL D (NIL) D B D
(LATER)
SQUEEZE A B C D
.
list COMPRES ALFA
list COMPRES ALFA GAP
list COMPRES ALFA GAP BETA
list COMPRES ALFA GAP BETA GAPSQZ

macro '7.4 modes are dynamic' dynamic <<'.'
CHAIN TO NEXT
(NOW)
- (LABEL) HERE
PROC1
(LATER)
PROC2
(NOW)
IFEQUAL TO (NIL) TO HERE OUT
(LATER)
(GOTO) TO
- (LABEL) OUT
(NOW)
LAST NOW
.
list dynamic

macro '7.8 modes' small <<'.'
CHAIN A
- (LABEL) TOP
echo A
.
./runcom --trace --times --debug small 1 2>&1 > /dev/null | sed 's/ AT [0-9.]*$//'

macro '8 other words' french <<'.'
CHAINE A
% une remarque
(CHAQUE) A
(LOOP) A + S
(CHAQUE)
.
printf "CHAIN CHAINE\n(LOOP) (CHAQUE)\n' +\n* %%\n( [\n) ]\n" > words
list --words words french [ X Y ]
