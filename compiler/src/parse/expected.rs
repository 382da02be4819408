//! Words for syntax errors.

use little_runtime::source::Span;

use crate::problem::Problem;
use crate::tokens::{BinaryOperator, Context, Keyword, Kind, Operator, Token};

/// The error for the last of `tokens`, where the grammar wanted one of `terminals`.
pub fn syntax_error(tokens: &[Token], terminals: &[String], context: &Context) -> Problem {
    let terminals: Vec<&str> = terminals.iter().map(|name| name.trim_matches('"')).collect();
    let found = tokens[tokens.len() - 1];
    let problem = context.unexpected(found, &in_words(&terminals));
    let [.., previous, _] = *tokens else { return problem };
    let wants = |terminal| terminals.contains(&terminal);
    let infix = |operator| Kind::Operator(Operator::Infix(operator));
    let hint = match (previous.kind, found.kind) {
        (_, Kind::Flaw(_)) => return problem,
        _ if wants(";") && (found.has(Token::FIRST) || found.kind == Kind::End) => {
            let end = Span { start: previous.span.end, ..previous.span };
            let message = format!("expected `;` after {}", context.describe(previous));
            return Problem::error(end, message).marked("the statement seems to end here");
        }
        _ if wants(")") && found.kind == Kind::Semicolon || wants("]") && found.nesting() <= 0 => {
            return match unclosed_bracket(&tokens[..tokens.len() - 1]) {
                Some(bracket) => problem.also(bracket.span, "this is not closed"),
                None => problem,
            };
        }
        (Kind::Equals | Kind::Becomes, Kind::Equals) => "one `=` both assigns and compares",
        (or, Kind::Equals) if or == infix(BinaryOperator::Or) => "“not equal” is `^=` or `.NE.`",
        (Kind::Operator(_), Kind::Becomes) => "write the operation out, as in `X = X + 1;`",
        (_, Kind::MacroEnd) => "`**` ends a macro; a power is `POW(X, Y)`",
        (_, Kind::Hash | Kind::Backslash) => "this has a meaning only on an emit line",
        (_, Kind::Keyword(_) | Kind::Operator(_))
            if found.is_word() && wants("name") && !found.has(Token::FIRST) =>
        {
            "this word is reserved, so it cannot be a name"
        }
        _ if wants("THEN") && found.kind != Kind::End => {
            "write `IF C THEN … END IF;`, or `IF (C) X = 1;` for one simple statement"
        }
        _ if tokens[0].is(Keyword::Fnct) && wants("(") => {
            "a function without parameters is declared as `FNCT NAME();`"
        }
        _ if (tokens[0].is(Keyword::Put) || tokens[0].is(Keyword::Get)) && wants(":") => {
            "a `:` comes before each datum and a `,` before each format: `PUT ,'sum' :A ,SKIP;`"
        }
        _ => return problem,
    };
    problem.hint(hint)
}

fn unclosed_bracket(tokens: &[Token]) -> Option<&Token> {
    let mut depth = 0;
    tokens.iter().rfind(|token| {
        depth += token.nesting();
        depth > 0
    })
}

/// Lists terminals, with one word for all that could start or continue an expression.
fn in_words(terminals: &[&str]) -> String {
    let wants = |terminal| terminals.contains(&terminal);
    let (summary, summed): (_, &[&str]) = if wants(".F.") {
        (Some("an expression"), &["name", "constant", "operator", ".F.", ".CH.", "("])
    } else if wants("/") && wants("operator") {
        (Some("an operator"), &["operator", "=", "/", "(", "[", "( of repetition"])
    } else {
        (None, &[])
    };
    let words = terminals.iter().filter(|name| !summed.contains(name)).map(|&name| match name {
        "name" | "constant" => format!("a {name}"),
        "operator" => "an operator".into(),
        "= of assignment" => "`=`".into(),
        _ => format!("`{name}`"),
    });
    let words: Vec<String> = words.chain(summary.map(String::from)).collect();
    match words.split_last() {
        Some((last, others @ [_, ..])) => format!("{} or {last}", others.join(", ")),
        Some((only, [])) => only.clone(),
        None => "the end of the expression".into(),
    }
}

/// Whether the token at which a clause went wrong is better read as the start of the next.
pub fn starts_next_statement(token: Token) -> bool {
    use Keyword::*;
    match token.kind {
        Kind::Keyword(To | By | Then | In | Recursive) => false,
        Kind::Keyword(End | Else | ElseIf) => token.has(Token::SPACED),
        Kind::Keyword(_) => token.has(Token::FIRST),
        _ => false,
    }
}

const STATEMENT_WORDS: &str = "IF ELSEIF ELSE END DO WHILE UNTIL GOTO CALL RETURN ASSERT PROG SUBR \
    FNCT SIZE REAL POINTER DIMS DATA NAMESET ACCESS HOLLERITH QUIT CONT FLOW STOP COLLECT REWIND \
    DROP EMITTO SOURCE COMPILETO COMPILE OVERLAY OVERCALL PUT GET WRITE READ PURGE PERMANENT \
    FINISH OPERATOR PHRASE UNPHRASE";

/// The error for a clause that starts with a name, but is plainly no assignment.
pub fn unknown_statement(tokens: &[Token], context: &Context) -> Option<Problem> {
    let [first @ Token { kind: Kind::Name, .. }, second, ..] = *tokens else { return None };
    let name = context.lexicon.name(first.value).as_str();
    let is_call = || {
        let after = 1 + crate::tokens::group_length(&tokens[1..]).unwrap_or(0);
        tokens.get(after).is_some_and(|token| token.kind == Kind::Semicolon)
    };
    let hint = match second.kind {
        Kind::Becomes => return None,
        Kind::Colon => format!("an assignment is `{name} = …;`, and a label is `/{name}/`"),
        Kind::Name | Kind::Constant(_) | Kind::Keyword(_) | Kind::Comma => respelling(name)
            .unwrap_or_else(|| "a statement is an assignment, or starts with a keyword".into()),
        _ if is_call() => respelling(name).unwrap_or_else(|| {
            format!("a subroutine is called by `CALL {name};` or `CALL {name}(…);`")
        }),
        _ => return None,
    };
    Some(Problem::error(first.span, format!("no statement starts with `{name}`")).hint(hint))
}

/// A hint for a word that is close to a keyword, or that other languages have for one.
pub fn respelling(word: &str) -> Option<String> {
    let meant = match word {
        "ENDIF" => "END IF",
        "ENDDO" => "END DO",
        "ENDWHILE" => "END WHILE",
        "ELIF" => "ELSEIF",
        "FOR" => "DO",
        "BREAK" => "QUIT",
        "CONTINUE" => "CONT",
        "PRINT" => "PUT",
        "PROGRAM" => "PROG",
        "SUBROUTINE" | "PROCEDURE" => "SUBR",
        "FUNCTION" => "FNCT",
        "INTEGER" => "SIZE NAME(INTEGER)",
        _ if !(3..=12).contains(&word.len()) => return None,
        _ => STATEMENT_WORDS.split(' ').find(|known| strsim::osa_distance(known, word) == 1)?,
    };
    Some(format!("did you mean `{meant}`?"))
}
