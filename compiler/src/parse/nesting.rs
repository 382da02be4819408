//! Matches the openers of blocks with their `END`s.

use little_runtime::source::Span;

use super::Parser;
use super::builder::Clause;
use crate::problem::Problem;
use crate::tokens::{Context, Keyword, Kind, Token, limits};

#[derive(Default)]
pub struct Nesting {
    /// The tokens of the openers of all open blocks, outermost first.
    tokens: Vec<Token>,
    /// Where each opener starts among them.
    starts: Vec<usize>,
    /// The depth of statements, which short `IF`s and phrases add to as well.
    depth: usize,
    /// Whether an error in this procedure may have hidden an opener, so that an `END` or an
    /// `ELSE` without one is no news.
    pub shaken: bool,
}

impl Nesting {
    /// The first word of each open block, innermost first.
    fn words(&self) -> impl Iterator<Item = Token> {
        self.starts.iter().rev().map(|&start| self.tokens[start])
    }

    pub fn is_within_if(&self) -> bool {
        self.words().any(|word| word.is(Keyword::If))
    }

    fn has_opener(&self, word: Token, context: &Context) -> bool {
        self.words().any(|open| context.lexicon.same(open, word))
    }

    pub fn push(&mut self, opener: &[Token]) {
        self.starts.push(self.tokens.len());
        self.tokens.extend_from_slice(opener);
    }

    pub fn pop(&mut self) {
        self.tokens.truncate(self.starts.pop().unwrap_or(0));
    }

    fn innermost(&self) -> &[Token] {
        &self.tokens[self.starts.last().copied().unwrap_or(0)..]
    }
}

impl Parser<'_> {
    /// Parses something that lies one level further in.
    pub(super) fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> T) -> T {
        self.nesting.depth += 1;
        if self.nesting.depth > limits::NESTING + 1 {
            let message = format!("statements are nested more than {} deep", limits::NESTING);
            let span = self.stream.peek(0).span;
            self.stream.context.halt(Problem::error(span, message));
        }
        let result = crate::deeper(|| parse(self));
        self.nesting.depth -= 1;
        result
    }

    /// Reads an opener. Its block is open even if it has an error.
    pub(super) fn open(&mut self, keyword: Keyword) -> Option<(Clause, Span)> {
        let length = self.clause_length();
        self.nesting.push(self.stream.window(length - 1).0);
        self.clause(Some(keyword))
    }

    /// Whether the `END` ahead probably belongs to an opener that an error has hidden.
    pub(super) fn at_orphaned_end(&mut self) -> bool {
        let word = self.stream.peek(1);
        self.nesting.shaken
            && word.is_word()
            && !self.nesting.has_opener(word, &self.stream.context)
    }

    /// Reads the `END` of the innermost block, and gives its span.
    pub(super) fn close(&mut self) -> Span {
        let first = self.stream.peek(0);
        let span = if first.is(Keyword::End) { self.end() } else { self.missing_end(first) };
        self.nesting.pop();
        span
    }

    fn end(&mut self) -> Span {
        let length = self.clause_length();
        let (tokens, context) = self.stream.window(length);
        let opener = self.nesting.innermost();
        let repeated = tokens[1..].iter().zip(opener);
        let matched = repeated.take_while(|&(&ours, &its)| context.lexicon.same(ours, its)).count();
        let (span, found) = (context.cover_tokens(tokens), tokens[(matched + 1).min(length - 1)]);
        if found.kind == Kind::Semicolon {
            self.stream.skip(length);
        } else if found.is_barrier() || found.has(Token::FIRST) || !found.is_word() {
            self.report_unexpected(found, "`;`");
            match found.has(Token::FIRST) {
                true => self.stream.skip(matched + 1),
                false => self.skip_clause(),
            }
        } else if matched == 0 && self.nesting.has_opener(found, context) {
            let end = tokens[0];
            self.missing_end(end);
        } else {
            let expected = match opener.get(matched) {
                Some(&word) => format!("{} or `;`", context.describe(word)),
                None => "`;`".into(),
            };
            let problem = Problem::error(found.span, "this `END` does not match its opener")
                .marked(format!("expected {expected}"))
                .also(context.cover_tokens(opener), "it closes this");
            self.report(problem);
            self.skip_clause();
        }
        span
    }

    fn missing_end(&mut self, found: Token) -> Span {
        let context = &mut self.stream.context;
        let opener = self.nesting.innermost();
        let span = context.cover_tokens(opener);
        let word = context.lexicon.name(opener[0].value);
        let mut problem = Problem::error(span, format!("this `{word}` has no `END`"))
            .also(found.span, format!("expected `END {word};` before this"));
        if opener[0].is(Keyword::If) {
            problem =
                problem.hint("`ELSE IF` opens a second `IF`; `ELSEIF` goes on with the first");
        }
        context.report_at(found, problem);
        found.span
    }
}
