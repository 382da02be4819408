//! Reads `PHRASE` and `UNPHRASE`.
//!
//! An expression phrase rewrites trees. A statement phrase is matched against tokens, and its
//! meaning is read in its place, with each operand kept whole.

mod expression;
mod statement;

use std::sync::Arc;

pub use expression::ExpressionPhrases;
pub use statement::StatementPhrases;

use super::{Parser, operators, print};
use crate::problem::Problem;
use crate::tokens::{Context, Keyword, Kind, Operator, Token};

/// What a pattern variable matches.
#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Expression,
    Name,
    Statements,
}

/// A pattern variable.
struct Hole {
    symbol: u32,
    sort: Sort,
}

/// A definition whose pattern variables have become [`Kind::Parameter`]s, which index `holes`.
struct Definition {
    pattern: Vec<Token>,
    meaning: Vec<Token>,
    holes: Vec<Hole>,
    /// How many sets of fresh names had been made before the meaning was read.
    settled: u32,
}

impl Parser<'_> {
    /// Obeys an `OPERATOR`, a `PHRASE` or an `UNPHRASE`.
    pub(super) fn extend_syntax(&mut self, keyword: Keyword) {
        self.stream.context.defines = true;
        match keyword {
            Keyword::Phrase => self.define_phrase(),
            Keyword::Unphrase => self.drop_phrases(),
            _ => drop(self.clause(Some(keyword))),
        }
    }

    fn define_phrase(&mut self) {
        let opener = self.stream.take();
        let Some((pattern, separator)) = self.pattern() else { return };
        let is_statement = pattern.last().is_some_and(|last| last.kind == Kind::Semicolon);
        let settled = self.stream.fresh_sets();
        let meaning = self.meaning(is_statement);
        self.nesting.push(&[&[opener], &pattern[..]].concat());
        self.close();
        let context = &self.stream.context;
        let defined = if pattern.is_empty() {
            Err(context.unexpected(separator, "a pattern"))
        } else if meaning.is_empty() && !is_statement {
            Err(Problem::error(separator.span, "expected an expression after `HASMEANING`"))
        } else {
            mark_pattern(&pattern, context).and_then(|(pattern, holes)| {
                let meaning = mark_meaning(&meaning, &holes, context)?;
                Ok(Definition { pattern, meaning, holes, settled })
            })
        };
        let added = defined.and_then(|definition| match is_statement {
            true => self.phrases.add(definition, &self.stream.context),
            false => self.add_expression_phrase(definition),
        });
        added.unwrap_or_else(|problem| self.report(problem));
    }

    /// Takes the tokens before `HASMEANING`, and that word.
    fn pattern(&mut self) -> Option<(Vec<Token>, Token)> {
        let mut pattern = Vec::new();
        loop {
            let token = self.stream.peek(0);
            if token.is_barrier() || self.at_end_phrase() {
                self.report_unexpected(token, "`HASMEANING`");
                self.skip_clause();
                return None;
            }
            self.stream.skip(1);
            match self.stream.context.lexicon.keyword(token) {
                Some(Keyword::HasMeaning) => return Some((pattern, token)),
                _ => pattern.push(token),
            }
        }
    }

    fn at_end_phrase(&mut self) -> bool {
        self.stream.peek(0).is(Keyword::End) && {
            let word = self.stream.peek(1);
            self.stream.context.lexicon.keyword(word) == Some(Keyword::Phrase)
        }
    }

    /// Takes the tokens before `END PHRASE`.
    fn meaning(&mut self, is_statement: bool) -> Vec<Token> {
        let mut meaning = Vec::new();
        let outer_entries = std::mem::take(&mut self.stream.entered);
        let mut inner_definitions = 0;
        loop {
            let token = match is_statement && statement_could_follow(&meaning) {
                true => self.stream.start_stored_statement(),
                false => self.stream.peek(0),
            };
            let entry = |value| Token { value, ..Token::new(Kind::Enter, token.span) };
            meaning.extend(self.stream.entered.drain(..).filter(|_| is_statement).map(entry));
            if token.is_barrier() {
                break;
            } else if token.kind == Kind::Emit {
                self.store_emit_line(&mut meaning);
                continue;
            } else if self.stream.context.lexicon.keyword(token) == Some(Keyword::HasMeaning) {
                inner_definitions += 1;
            } else if self.at_end_phrase() {
                if inner_definitions == 0 {
                    break;
                }
                inner_definitions -= 1;
            }
            meaning.push(self.stream.take());
        }
        self.stream.entered = outer_entries;
        meaning
    }

    /// Keeps an emit line as it would have been written.
    fn store_emit_line(&mut self, meaning: &mut Vec<Token>) {
        let (plus, line) = self.stream.take_emit_line();
        meaning.push(Token { kind: Kind::Operator(Operator::Plus), ..plus });
        let line = line.into_iter().filter(|token| token.kind != Kind::LineEnd);
        meaning.extend(line.map(|token| Token { flags: token.flags & !Token::FIRST, ..token }));
        meaning.push(Token::new(Kind::LineEnd, plus.span));
    }

    fn drop_phrases(&mut self) {
        self.stream.skip(1);
        loop {
            let token = self.stream.peek(0);
            let Some(head) = head_of(token, &self.stream.context) else {
                self.report_unexpected(token, "a word or an operator");
                return self.skip_clause();
            };
            self.stream.skip(1);
            if !(self.syntax.phrases.remove(&head) | self.phrases.remove(token)) {
                self.report(Problem::warning(
                    token.span,
                    format!("no phrase is headed by `{head}`"),
                ));
            }
            let next = self.stream.peek(0);
            match next.kind {
                Kind::Comma => self.stream.skip(1),
                Kind::Semicolon => return self.stream.skip(1),
                _ => {
                    self.report_unexpected(next, "`;`");
                    return self.skip_clause();
                }
            }
        }
    }
}

/// The one spelling by which phrases know the word or operator that heads them.
fn head_of(token: Token, context: &Context) -> Option<Arc<str>> {
    if matches!(token.kind, Kind::Name | Kind::Operator(Operator::Declared)) {
        return Some(context.lexicon.name(token.value).0.clone());
    }
    let binary = operators::binary(token).map(print::binary);
    let unary = operators::unary(token).map(print::unary);
    binary.or(unary).or(operators::field(token).map(print::field)).map(Arc::from)
}

/// Whether a `+` that starts the next line of a meaning starts an emit line.
fn statement_could_follow(meaning: &[Token]) -> bool {
    let mut tokens = meaning.iter().rev().filter(|token| token.kind != Kind::Enter);
    loop {
        match (tokens.next().map(|token| (token.kind, token.precedes_statement())), tokens.next()) {
            (None | Some((Kind::LineEnd | Kind::Slash | Kind::Colon, _) | (_, true)), _) => {
                return true;
            }
            // A pattern variable that starts a statement is all of it.
            (Some((Kind::Name, _)), Some(Token { kind: Kind::Question, .. })) => {}
            _ => return false,
        }
    }
}

fn parameter(question: Token, last: Token, hole: usize, context: &Context) -> Token {
    let span = context.cover(question.span, last.span);
    Token { kind: Kind::Parameter, value: hole as u32, span, flags: question.flags }
}

fn mark_pattern(mut rest: &[Token], context: &Context) -> Result<(Vec<Token>, Vec<Hole>), Problem> {
    let (mut pattern, mut holes) = (Vec::new(), Vec::<Hole>::new());
    while let [token, after @ ..] = rest {
        rest = after;
        let name = match (token.kind, after.first()) {
            (Kind::Question, Some(&name)) if name.is_word() => name,
            (Kind::Flaw(_), _) => return Err(context.unexpected(*token, "a pattern")),
            _ => {
                pattern.push(*token);
                continue;
            }
        };
        let sort = match after[1..] {
            [colon, word, ..] if colon.kind == Kind::Colon && word.kind == Kind::Name => {
                match context.lexicon.name(word.value).as_str() {
                    "NAME" => Some(Sort::Name),
                    "STATEMENTS" => Some(Sort::Statements),
                    _ if colon.has(Token::SPACED) || word.has(Token::SPACED) => None,
                    _ => return Err(context.unexpected(word, "`NAME` or `STATEMENTS`")),
                }
            }
            _ => None,
        };
        rest = &after[if sort.is_some() { 3 } else { 1 }..];
        let index = holes.iter().position(|hole| hole.symbol == name.value).unwrap_or(holes.len());
        match (holes.get_mut(index), sort) {
            (None, _) => {
                holes.push(Hole { symbol: name.value, sort: sort.unwrap_or(Sort::Expression) })
            }
            (Some(hole), Some(Sort::Name)) if hole.sort == Sort::Expression => {
                hole.sort = Sort::Name
            }
            (Some(hole), Some(sort)) if hole.sort != sort => {
                let message = "this variable matches something else earlier in the pattern";
                return Err(Problem::error(name.span, message));
            }
            _ => {}
        }
        pattern.push(parameter(*token, name, index, context));
    }
    Ok((pattern, holes))
}

fn mark_meaning(
    tokens: &[Token],
    holes: &[Hole],
    context: &Context,
) -> Result<Vec<Token>, Problem> {
    let mut meaning: Vec<Token> = Vec::with_capacity(tokens.len());
    // A `?` also ends a test of `FLOW`, and belongs to any phrase that is defined or emitted here.
    let has_other_uses = tokens.iter().any(|&token| {
        let keyword = context.lexicon.keyword(token);
        token.kind == Kind::LineEnd || matches!(keyword, Some(Keyword::Flow | Keyword::HasMeaning))
    });
    for &token in tokens {
        if let Some(last) = meaning.last_mut()
            && last.kind == Kind::Question
            && token.is_word()
            && !(has_other_uses && token.has(Token::SPACED))
        {
            if let Some(index) = holes.iter().position(|hole| hole.symbol == token.value) {
                *last = parameter(*last, token, index, context);
                continue;
            } else if !has_other_uses {
                let name = context.lexicon.name(token.value);
                return Err(Problem::error(token.span, format!("the pattern has no `?{name}`")));
            }
        }
        meaning.push(token);
    }
    Ok(meaning)
}
