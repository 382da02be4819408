# A RECURSIVE procedure with more live variables than registers or its frame could keep cheaply.
{
    echo 'FNCT F(N) RECURSIVE;  SIZE F(INTEGER), N(INTEGER);'
    seq 1500 | sed 's/.*/POINTER P&;  SIZE W&(INTEGER);  P& = STRING(&);  W& = W& + N * &;/'
    echo 'IF (N > 1) F = F(N - 1);  COLLECT;'
    seq 1500 | sed 's/.*/F = F + .LEN. P& + W&;/'
    echo 'END FNCT;  PROG MAIN;  PUT :F(3) ,SKIP;  END PROG;'
} > many.ltl
"$LITTLE" run -O0 many.ltl
"$LITTLE" run -O2 many.ltl
