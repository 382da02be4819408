# Nesting far beyond the limit on activations, in the parser and in the expansion of macros.
cat > deep.ltl <<'END'
.=include phrases
+* DEPTH = 1200000 **

FNCT PARSE(G, TEXT);
    POINTER PARSE, G, TEXT, S, P;
    S = SCANNER_NEW();
    CALL SCANNER_START(S, TEXT, 1);
    P = PARSER_NEW(G, 'e');
    ASSERT PARSER_RUN(P, S) = PARSER_DONE;
    RETURN PARSER_POP(P);
END FNCT;

PROG MAIN;
    POINTER G, M, T;
    G = PARSER_GRAMMAR("e = NAME | '?' NAME => '?' | '(' e ')' | '[' e ']' => b | '<' e => c ;");
    PUT :PARSER_SHOW(PARSE(G, TEXT_REPEAT('(', DEPTH) .CC. 'x' .CC. TEXT_REPEAT(')', DEPTH))) ,SKIP;
    M = PHRASE_NEW(G);
    ASSERT PHRASE_DEFINE(M, 'b', PARSE(G, '[?x]'), PARSE(G, '<?x'));
    T = PARSE(G, TEXT_REPEAT('<', DEPTH) .CC. TEXT_REPEAT('[', 5000) .CC. 'x'
        .CC. TEXT_REPEAT(']', 5000));
    PUT :PARSER_SHOW(PHRASE_EXPAND(M, T))
        .SEQ. TEXT_REPEAT('(c ', DEPTH + 5000) .CC. 'x' .CC. TEXT_REPEAT(')', DEPTH + 5000) ,SKIP;
END PROG;
END
"$LITTLE" run deep.ltl
