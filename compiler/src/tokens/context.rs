//! What all levels of the front end share while they work on one unit.

use std::borrow::Cow;
use std::sync::Arc;

use little_runtime::source::{Cause, Expansion, SourceText, Span};

use super::lexicon::Lexicon;
use super::limits;
use super::token::{Kind, Literal, Token};
use crate::problem::Problem;

/// A text that has been opened.
pub struct Opened {
    pub text: Arc<SourceText>,
    /// The index of the first byte that belongs to the unit.
    pub from: usize,
    /// The offset of that byte.
    pub base: u32,
}

#[derive(Default)]
pub struct Context {
    pub lexicon: Lexicon,
    /// By ascending offset: those of the code source, then the included ones.
    pub texts: Vec<Opened>,
    pub expansions: Vec<Expansion>,
    /// For each expansion, how many it is within, itself among them.
    depths: Vec<u32>,
    pub problems: Vec<Problem>,
    /// How many of the problems are errors.
    pub errors: usize,
    /// Whether the first error was that the text ended too soon.
    pub incomplete: bool,
    /// Whether the text ended too soon, even after other errors.
    pub unclosed: bool,
    /// Whether something has changed the way in which later text is read.
    pub defines: bool,
    /// Whether an error has ended the reading. Any later one would only be its consequence.
    pub halted: bool,
    /// Whether the statement being read holds what a misused macro made, whose errors are no news.
    pub garbled: bool,
    pub written_tokens: u64,
    pub expanded_tokens: u64,
}

impl Context {
    pub fn report(&mut self, problem: Problem) {
        if !self.halted && !self.garbled {
            self.errors += usize::from(problem.is_error());
            self.problems.push(problem);
            self.halted = self.errors >= limits::ERRORS;
        }
    }

    pub fn halt(&mut self, problem: Problem) {
        self.garbled = false;
        self.report(problem);
        self.halted = true;
    }

    /// Reports a problem that was noticed at the token `found`.
    pub fn report_at(&mut self, found: Token, problem: Problem) {
        match found.kind {
            Kind::End => self.report_incomplete(problem),
            _ => self.report(problem),
        }
    }

    /// Reports a problem that more text might cure.
    pub fn report_incomplete(&mut self, problem: Problem) {
        self.incomplete |= self.errors == 0;
        self.unclosed |= !self.halted;
        self.halt(problem);
    }

    /// The source text of a span that lies within one token.
    pub fn bytes(&self, span: Span) -> &[u8] {
        let index = self.texts.partition_point(|opened| opened.base <= span.start) - 1;
        let Opened { text, from, base } = &self.texts[index];
        &text.bytes[from + (span.start - base) as usize..][..(span.end - span.start) as usize]
    }

    pub fn spelling(&self, token: Token) -> Cow<'_, [u8]> {
        match token.kind {
            Kind::Constant(Literal::Counted) => token.value.to_string().into_bytes().into(),
            // A phrase puts parentheses of its own around an operand.
            Kind::LeftParenthesis => b"(".into(),
            Kind::RightParenthesis => b")".into(),
            _ => self.bytes(token.span).into(),
        }
    }

    /// A token as a message names it.
    pub fn describe(&self, token: Token) -> String {
        match token.kind {
            Kind::End => "the end of the text".into(),
            Kind::Fence => "the end of the phrase".into(),
            Kind::Statements => "statements".into(),
            _ if token.is_word() => format!("`{}`", self.lexicon.name(token.value)),
            _ => match String::from_utf8_lossy(&self.spelling(token)) {
                spelling if spelling.len() > 40 => "a constant".into(),
                spelling => format!("`{spelling}`"),
            },
        }
    }

    /// The error for a token that stands where `expected` should.
    pub fn unexpected(&self, found: Token, expected: &str) -> Problem {
        if let Kind::Flaw(flaw) = found.kind {
            return flaw.problem(found.span, self.bytes(found.span));
        }
        let message = format!("expected {expected}, found {}", self.describe(found));
        Problem::error(found.span, message)
    }

    fn depth(&self, span: Span) -> u32 {
        span.expansion.checked_sub(1).map_or(0, |index| self.depths[index as usize])
    }

    /// The use of the macro or phrase that `span` came from.
    fn use_of(&self, span: Span) -> Option<Span> {
        span.expansion.checked_sub(1).map(|index| self.expansions[index as usize].used_at)
    }

    /// Whether `span` was written within the use that `result` came from.
    pub fn is_argument(&self, span: Span, result: Span) -> bool {
        self.use_of(result).is_some_and(|used| {
            used.expansion == span.expansion && used.start < span.start && span.end <= used.end
        })
    }

    /// The place in the written text that `span` stems from.
    fn outermost(&self, span: Span) -> Span {
        std::iter::successors(Some(span), |&span| self.use_of(span)).last().unwrap_or(span)
    }

    /// Records the use of a macro or a phrase, from `first` to `last`, and gives the number for
    /// the spans of its result; or halts, if it is nested too deeply.
    pub fn expand(&mut self, cause: Cause, first: Span, last: Span) -> Option<u32> {
        let depth = self.depth(first).max(self.depth(last)) + 1;
        if depth > limits::EXPANSION_DEPTH {
            let most = limits::EXPANSION_DEPTH;
            let message = format!("macros or phrases are nested more than {most} deep");
            let mut problem = Problem::error(self.outermost(first), message);
            if let Cause::Macro(name) | Cause::Phrase(name) = cause {
                problem = problem
                    .also(Span { expansion: 0, ..first }, format!("`{name}` is used here"))
                    .hint("a result is expanded again, so one that holds its own use never ends");
            }
            self.halt(problem);
            return None;
        }
        self.expansions.push(Expansion { cause, used_at: self.cover(first, last) });
        self.depths.push(depth);
        Some(self.expansions.len() as u32)
    }

    /// Accounts for tokens that are about to be produced at `span`; or halts, if they are too many.
    pub fn afford(&mut self, tokens: u64, span: Span) -> bool {
        self.expanded_tokens = self.expanded_tokens.saturating_add(tokens);
        let most =
            limits::EXPANDED_TOKENS + limits::EXPANDED_PER_WRITTEN_TOKEN * self.written_tokens;
        if self.expanded_tokens > most && !self.halted {
            let message = format!("this unit expands to more than {most} tokens");
            let hint = "a macro or phrase that repeats its operand doubles it at each level";
            self.halt(Problem::error(self.outermost(span), message).hint(hint));
        }
        !self.halted
    }

    /// The span of what runs from `first` to `last`.
    #[inline]
    pub fn cover(&self, first: Span, last: Span) -> Span {
        match first.expansion == last.expansion {
            true if first.start <= last.start => Span { end: last.end.max(first.end), ..first },
            true => first,
            false => self.cover_expansions(first, last),
        }
    }

    /// Widens each end to the use that it came from, until they stand in the same text. If one
    /// end is then an argument of the other's use, the place in the body says more.
    fn cover_expansions(&self, first: Span, last: Span) -> Span {
        let (mut left, mut right) = (first, last);
        while left.expansion != right.expansion {
            let inner = if left.expansion > right.expansion { &mut left } else { &mut right };
            *inner = self.expansions[inner.expansion as usize - 1].used_at;
        }
        let holds = |outer: Span, inner: Span| outer.start < inner.start && inner.end <= outer.end;
        if left != first && holds(left, right) {
            first
        } else if right != last && holds(right, left) {
            last
        } else {
            self.cover(left, right)
        }
    }

    /// The span of some tokens, of which there is at least one.
    pub fn cover_tokens(&self, tokens: &[Token]) -> Span {
        let ends = self.cover(tokens[0].span, tokens[tokens.len() - 1].span);
        if ends.expansion == 0 {
            return ends;
        }
        let mut beside = tokens.iter().filter(|token| token.span.expansion == ends.expansion);
        let first = beside.next().map_or(ends, |first| self.cover(first.span, ends));
        beside.next_back().map_or(first, |last| self.cover(first, last.span))
    }
}
