//! Cuts the next clause from the stream, marks the tokens whose meaning depends on their place,
//! and hands it to the grammar.

use lalrpop_util::ParseError;
use little_runtime::source::Span;

use super::builder::{Builder, Clause, Syntax};
use super::grammar::ClauseParser;
use super::tree::Expression;
use super::{Parser, expected};
use crate::problem::Problem;
use crate::tokens::{Context, Keyword, Kind, Token, limits};

/// An error in a clause, and how many tokens before it made sense, if that is known.
struct Refusal {
    problem: Problem,
    at: Option<usize>,
}

impl Parser<'_> {
    pub(super) fn report(&mut self, problem: Problem) {
        self.stream.context.report(problem);
    }

    pub(super) fn report_unexpected(&mut self, found: Token, expected: &str) {
        let context = &mut self.stream.context;
        context.report_at(found, context.unexpected(found, expected));
    }

    /// Whether the statement starts with a name, any bracketed groups and `=`.
    pub(super) fn at_assignment(&mut self) -> bool {
        if self.stream.peek(0).kind != Kind::Name {
            return false;
        }
        let (mut at, mut depth) = (1, 0);
        loop {
            let token = self.stream.peek(at);
            if depth == 0 && !token.starts_postfix() {
                return token.kind == Kind::Equals;
            } else if token.is_barrier() || token.kind == Kind::Semicolon {
                return false;
            }
            depth += token.nesting();
            at += 1;
        }
    }

    /// The keyword with which the statement starts.
    pub(super) fn keyword(&mut self, first: Token) -> Option<Keyword> {
        self.stream.context.lexicon.keyword(first).filter(|_| !self.at_assignment())
    }

    /// How many tokens there are up to and with the next `;` or `THEN`, or a label's second `/`.
    pub(super) fn clause_length(&mut self) -> usize {
        let is_label = self.stream.peek(0).kind == Kind::Slash;
        let (mut length, mut depth) = (0, 0);
        loop {
            let token = self.stream.peek(length);
            length += 1;
            match token.kind {
                Kind::Semicolon | Kind::Keyword(Keyword::Then) | Kind::End | Kind::Fence => break,
                Kind::Slash if is_label && length > 1 && depth == 0 => break,
                _ => depth += token.nesting(),
            }
        }
        length
    }

    /// Passes a clause that has been refused, but not a barrier.
    pub(super) fn skip_clause(&mut self) {
        let length = self.clause_length();
        let barrier = self.stream.peek(length - 1).is_barrier();
        self.stream.skip(length - usize::from(barrier));
    }

    /// Reads the clause that starts with `keyword`, or else a label or an assignment.
    pub(super) fn clause(&mut self, keyword: Option<Keyword>) -> Option<(Clause, Span)> {
        let length = self.clause_length();
        let (tokens, context) = self.stream.window(length);
        let start = match keyword {
            Some(Keyword::Subroutine) => Some(Kind::Keyword(Keyword::Call)),
            _ => None,
        };
        if let Err(problem) = mark(keyword, tokens, context) {
            context.report(problem);
            self.nesting.shaken = true;
            self.skip_clause();
            return None;
        }
        self.read(start, length)
    }

    /// Reads the next `length` tokens, after one of the kind `start`, or reports why not.
    pub(super) fn read(&mut self, start: Option<Kind>, length: usize) -> Option<(Clause, Span)> {
        let (tokens, context) = self.stream.window(length);
        self.emitting.note_direct_names(tokens, context);
        let Refusal { problem, at } = match run(start, tokens, true, context, &mut self.syntax) {
            Ok(clause) => {
                let span = context.cover_tokens(tokens);
                self.stream.skip(length);
                return Some((clause, span));
            }
            Err(refusal) => refusal,
        };
        let found = tokens[at.unwrap_or(0)];
        // An operand or an argument keeps its own place, which would not show what it was put into.
        let result = tokens
            .iter()
            .map(|token| token.span)
            .find(|&span| context.is_argument(found.span, span));
        let problem = match result.filter(|_| at.is_some()) {
            Some(span) => problem.also(span, "it is put into this"),
            None => problem,
        };
        context.report_at(found, problem);
        let passed = match at {
            Some(at) if at > 0 && expected::starts_next_statement(found) => at,
            _ => length - usize::from(tokens[length - 1].is_barrier()),
        };
        // The opener of a block may have been swallowed.
        self.nesting.shaken |= tokens[..passed].iter().skip(1).any(|token| token.has(Token::FIRST));
        self.stream.skip(passed);
        None
    }

    /// Parses tokens that are not in the stream, of which there is at least one.
    pub(super) fn expression(
        &mut self,
        tokens: &mut [Token],
        expands: bool,
    ) -> Result<Expression, Problem> {
        let (context, syntax) = (&mut self.stream.context, &mut self.syntax);
        match run(Some(Kind::StartExpression), tokens, expands, context, syntax) {
            Ok(Clause::Expression(expression)) => Ok(expression),
            Ok(_) => unreachable!("the grammar reads only an expression after this start"),
            Err(refusal) => Err(refusal.problem),
        }
    }
}

fn run(
    start: Option<Kind>,
    tokens: &mut [Token],
    expands: bool,
    context: &mut Context,
    syntax: &mut Syntax,
) -> Result<Clause, Refusal> {
    inspect_brackets(tokens).map_err(|problem| Refusal { problem, at: None })?;
    let start = start.map(|kind| Token::new(kind, tokens[0].span));
    let mut rest = tokens.iter();
    let mut builder = Builder { context, syntax, expands, fault: None };
    let result =
        ClauseParser::new().parse(&mut builder, start.into_iter().chain(rest.by_ref().copied()));
    let fault = builder.fault;
    if result.is_err() {
        syntax.operators.reset();
    }
    let at = (tokens.len() - rest.len()).saturating_sub(1);
    match (result, fault) {
        (_, Some(problem)) => Err(Refusal { problem, at: None }),
        (Ok(clause), _) => Ok(clause),
        (Err(ParseError::UnrecognizedToken { expected, .. }), _) => {
            let starts_statement = at == 0 && start.is_none();
            let problem = match starts_statement {
                true => context.unexpected(tokens[0], "a statement"),
                false => expected::syntax_error(&tokens[..=at], &expected, context),
            };
            Err(Refusal { problem, at: Some(at) })
        }
        (Err(_), _) => {
            let message =
                format!("the expression cannot end with {}", context.describe(tokens[at]));
            Err(Refusal { problem: Problem::error(tokens[at].span, message), at: None })
        }
    }
}

pub fn too_deep(bracket: Token) -> Problem {
    Problem::error(bracket.span, format!("brackets are nested more than {} deep", limits::NESTING))
}

/// Refuses brackets that are nested too deeply, and makes a name of the `END` in `FILESTAT`.
fn inspect_brackets(tokens: &mut [Token]) -> Result<(), Problem> {
    let mut depth = 0;
    for at in 0..tokens.len() {
        depth += tokens[at].nesting();
        if depth > limits::NESTING as isize {
            return Err(too_deep(tokens[at]));
        }
        if depth > 0
            && tokens[at].is(Keyword::End)
            && tokens.get(at + 1).is_some_and(|next| next.kind == Kind::RightParenthesis)
            && matches!(tokens[at - 1].kind, Kind::Comma | Kind::LeftParenthesis)
        {
            tokens[at].kind = Kind::Name;
        }
    }
    Ok(())
}

/// Gives each token of a clause the kind that it has in this place.
fn mark(keyword: Option<Keyword>, tokens: &mut [Token], context: &Context) -> Result<(), Problem> {
    let Some(keyword) = keyword else {
        return match tokens[0].kind {
            Kind::Slash => Ok(()),
            _ => mark_assignment(tokens, context),
        };
    };
    if keyword != Keyword::Subroutine {
        tokens[0].kind = Kind::Keyword(keyword);
    }
    match keyword {
        Keyword::Go | Keyword::GoTo => mark_after_operand(Keyword::In, tokens, context),
        Keyword::Subr | Keyword::Fnct => mark_after_operand(Keyword::Recursive, tokens, context),
        Keyword::Data => mark_repetitions(tokens, context),
        _ => {}
    }
    Ok(())
}

fn mark_assignment(tokens: &mut [Token], context: &Context) -> Result<(), Problem> {
    if let Some(at) = assigning_equals(tokens) {
        tokens[at].kind = Kind::Becomes;
    }
    expected::unknown_statement(tokens, context).map_or(Ok(()), Err)
}

/// The first `=` that is in no bracket and in no operand of a field but its last.
pub(super) fn assigning_equals(tokens: &[Token]) -> Option<usize> {
    let (mut depth, mut commas) = (0, 0_usize);
    for (at, token) in tokens.iter().enumerate() {
        depth += token.nesting();
        match token.kind {
            _ if depth > 0 => {}
            Kind::Equals if commas == 0 => return Some(at),
            Kind::Comma => commas = commas.saturating_sub(1),
            _ => commas += token.commas(),
        }
    }
    None
}

/// No name can follow an operand, so there a word is the keyword.
fn mark_after_operand(keyword: Keyword, tokens: &mut [Token], context: &Context) {
    for at in 1..tokens.len() {
        if tokens[at - 1].ends_operand() && context.lexicon.keyword(tokens[at]) == Some(keyword) {
            tokens[at].kind = Kind::Keyword(keyword);
        }
    }
}

/// Marks each group that ends a value of `DATA` and cannot be a subscript or a list of arguments.
fn mark_repetitions(tokens: &mut [Token], context: &Context) {
    let (mut depth, mut open) = (0, 0);
    for at in 1..tokens.len() - 1 {
        if depth == 0 {
            open = at;
        }
        depth += tokens[at].nesting();
        let ends_value = matches!(tokens[at + 1].kind, Kind::Comma | Kind::Colon | Kind::Semicolon);
        if depth == 0 && ends_value && open > 1 && tokens[open].kind == Kind::LeftParenthesis {
            let before = tokens[open - 1];
            let repeats = match before.kind {
                // Where `NAME(k)` is the whole value, the checker decides.
                Kind::Name => {
                    let name = context.lexicon.name(before.value).as_str();
                    !matches!(tokens[open - 2].kind, Kind::Comma | Kind::Equals)
                        && matches!(name, "WS" | "PS" | "CS" | "REALSIZE" | "YES" | "NO")
                }
                _ => before.ends_operand(),
            };
            if repeats {
                tokens[open].kind = Kind::Repeat;
            }
        }
    }
}
