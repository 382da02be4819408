# Each of these programs has one slip, and gets one message with a useful hint.
messages() {
    printf '%s\n' "$@" >slip.ltl
    "$LITTLE" check slip.ltl 2>&1 | grep -E '^error|= help' | sed 's/^ *//'
    echo
}
messages '+* M(B) = T((B) + 1) **' 'PROG P; X = M(.CH. 1, S); END;'
messages '+* M(B) = IF B THEN X = B; END **' 'PROG P; M(.CH. 1, S); END;'
messages 'PROG P; IF (YES)' '+ text' 'END PROG;'
messages 'SUBR G(A) = V; SIZE A(8), V(8); G(A) = V; END;'
messages "PROG P; PUT :'12' + 1; END;"
messages 'PROG P; SIZE NUMPOINTERS(8); END;'
messages 'PROG MAIN; CALL MAIN; END;'

# The slip of a later statement is news again.
messages '+* M(B) = B **' 'PROG P; X = M(.CH. 1, S); X = ; END;'
