//! The tokens that the parser sees: macros expanded, and emit lines set apart.
//!
//! Only the parser knows where a statement could start, so it calls [`Stream::start_statement`]
//! there, and looks no further ahead than it must.

use std::rc::Rc;

use little_runtime::source::{Cause, Span};

use super::context::Context;
use super::macros::Macro;
use super::reader::{Extent, Reader};
use super::template::{Numbering, Template};
use super::token::{Keyword, Kind, Operator, Token};
use super::{Input, Loader};
use crate::problem::Problem;

pub struct Stream<'a> {
    pub context: Context,
    /// The expansions with fresh names that have begun since the parser last emptied this.
    pub entered: Vec<u32>,
    pub(super) reader: Reader<'a>,
    /// Tokens that come before the reader's and are not yet expanded, the next one last.
    pub(super) unread: Vec<Token>,
    /// By symbol.
    pub(super) macros: Vec<Option<Rc<Macro>>>,
    pub(super) numbering: Numbering,
    /// Expanded tokens, of which the first `taken` are done with.
    ahead: Vec<Token>,
    taken: usize,
    /// Whether the latest token read was on an emit line that is compiled in place.
    after_direct: bool,
    /// Whether the latest expanded token could be the left side of a join.
    after_joinable: bool,
}

impl<'a> Stream<'a> {
    pub fn new(input: Input<'a>, loader: &'a mut dyn Loader) -> Self {
        Self {
            context: Context::default(),
            entered: Vec::new(),
            reader: Reader::new(input, loader),
            unread: Vec::new(),
            macros: Vec::new(),
            numbering: Numbering::default(),
            ahead: Vec::with_capacity(32),
            taken: 0,
            after_direct: false,
            after_joinable: false,
        }
    }

    /// The token so far after the next one.
    #[inline]
    pub fn peek(&mut self, distance: usize) -> Token {
        while self.ahead.len() <= self.taken + distance {
            let token = self.expanded();
            self.ahead.push(token);
        }
        self.ahead[self.taken + distance]
    }

    /// The next `length` tokens, which have been peeked at.
    pub fn window(&mut self, length: usize) -> (&mut [Token], &mut Context) {
        (&mut self.ahead[self.taken..][..length], &mut self.context)
    }

    /// Passes tokens that have been peeked at.
    pub fn skip(&mut self, length: usize) {
        self.taken += length;
        if self.taken == self.ahead.len() {
            self.ahead.clear();
            self.taken = 0;
        }
    }

    pub fn take(&mut self) -> Token {
        let token = self.peek(0);
        self.skip(1);
        token
    }

    /// Peeks where a statement could start. An emit line comes as [`Kind::Emit`].
    pub fn start_statement(&mut self) -> Token {
        if self.ahead.is_empty() {
            self.leave_garbled_text();
        }
        loop {
            let first = self.peek(0);
            if !first.is_leading_plus() {
                return first;
            }
            self.skip(1);
            self.put_back();
            if self.reader.direct && !first.has(Token::STAGED) {
                self.open_direct_line();
            } else {
                self.read_emit_line(first);
            }
        }
    }

    /// The same within a phrase's meaning, where the mode at its use is what counts.
    pub fn start_stored_statement(&mut self) -> Token {
        let first = self.peek(0);
        if first.is_leading_plus() {
            self.skip(1);
            self.put_back();
            self.read_emit_line(first);
        }
        self.peek(0)
    }

    /// Takes the emit line that [`Kind::Emit`] announced: its `+`, and the tokens after that.
    pub fn take_emit_line(&mut self) -> (Token, Vec<Token>) {
        let rest = &self.ahead[self.taken + 1..];
        let length = rest.iter().position(|token| token.is_barrier()).unwrap_or(rest.len());
        let line = (self.ahead[self.taken], rest[..length].to_vec());
        self.skip(rest.len().min(length + 1) + 1);
        line
    }

    /// How many sets of fresh names have been made.
    pub fn fresh_sets(&self) -> u32 {
        self.numbering.fresh_sets
    }

    /// Makes the result of a statement phrase the next thing to read, perhaps up to a fence.
    /// Its macros have been expanded already.
    pub fn insert(
        &mut self,
        meaning: &Template,
        operands: &[&[Token]],
        cause: Cause,
        (first, last): (Span, Span),
        fenced: bool,
    ) {
        self.put_back();
        self.unread.extend(fenced.then_some(Token::new(Kind::Fence, last)));
        let start = self.unread.len();
        self.push_template(meaning, operands, cause, first, last);
        self.unread[start..].iter_mut().for_each(|token| token.flags |= Token::INERT);
        self.after_direct = false;
    }

    /// Ends the unit after the latest token taken, which is the end of the text or of `FINISH;`.
    pub fn finish(mut self, finish: Option<Span>) -> (Extent, Context) {
        self.put_back();
        let is_left = |token: &Token| !matches!(token.kind, Kind::LineEnd | Kind::End);
        if let Some(span) = finish {
            if self.reader.is_including() {
                self.context.halt(Problem::error(span, "an included text cannot end the unit"));
            } else if self.unread.iter().any(is_left) {
                let message = "`FINISH;` must be the last thing in its macro or phrase";
                self.context.halt(Problem::error(span, message));
            }
        }
        (self.reader.finish(&mut self.context), self.context)
    }

    /// Starts on the next entry of the REPL, if there is one. What was wrong with those before it
    /// has been told already.
    pub fn next_entry(&mut self) -> bool {
        if self.context.halted || !self.reader.open_entry(&mut self.context) {
            return false;
        }
        self.put_back();
        self.unread.clear();
        self.entered.clear();
        self.context.problems.clear();
        (self.context.errors, self.context.defines, self.context.garbled) = (0, false, false);
        true
    }

    /// Lets errors be reported again, unless some of a macro's result is still to come.
    pub(super) fn leave_garbled_text(&mut self) {
        self.context.garbled &= !self.unread.is_empty();
    }

    /// Forgets the look-ahead, which will be read again as it is.
    fn put_back(&mut self) {
        let ahead = self.ahead[self.taken..].iter().rev();
        self.unread
            .extend(ahead.map(|&token| Token { flags: token.flags | Token::INERT, ..token }));
        self.ahead.clear();
        self.taken = 0;
    }

    #[inline]
    fn next_written(&mut self) -> Token {
        match self.unread.pop() {
            Some(token) if !self.context.halted => token,
            _ => self.reader.next(&mut self.context),
        }
    }

    /// The next token, with no macro put for it.
    #[inline]
    pub(super) fn unexpanded(&mut self) -> Token {
        loop {
            let token = self.next_written();
            match token.kind {
                Kind::Enter => self.entered.push(token.value),
                Kind::LineEnd => return token,
                // A further line of a statement that is compiled in place.
                _ if self.after_direct
                    && self.reader.direct
                    && token.is_leading_plus()
                    && !token.has(Token::DIRECT) =>
                {
                    self.open_direct_line();
                }
                _ => {
                    self.after_direct = token.has(Token::DIRECT);
                    return token;
                }
            }
        }
    }

    /// The next token outside an emit line, once macros have been defined and expanded.
    fn expanded(&mut self) -> Token {
        loop {
            let mut token = self.unexpanded();
            match token.kind {
                Kind::LineEnd => continue,
                Kind::MacroStart => {
                    self.define(token);
                    continue;
                }
                Kind::Backslash | Kind::Hash if token.has(Token::DIRECT) => {
                    token = self.drop_mark(token);
                }
                _ if token.is_word()
                    && !token.has(Token::INERT)
                    && (self.expand_macro(token)
                        || self.context.lexicon.keyword(token) == Some(Keyword::MacDef)
                            && self.define_within(token)) =>
                {
                    continue;
                }
                _ => {}
            }
            self.after_joinable = self.after_direct && token.ends_operand();
            return token;
        }
    }

    /// What a `\` or a `#` and the token after it come to when they are compiled in place.
    fn drop_mark(&mut self, mark: Token) -> Token {
        let next = self.unexpanded();
        match mark.kind {
            Kind::Backslash if next.is_word() => Token { flags: Token::INERT, ..next },
            Kind::Hash if self.after_joinable && !mark.has(Token::SPACED) => {
                let problem = Problem::error(mark.span, "a join cannot be compiled in place")
                    .hint("after `.=direct` the name is not known; put this line after `.=emit`");
                self.context.report(problem);
                if next.is_word() || matches!(next.kind, Kind::Constant(_)) {
                    return crate::deeper(|| self.expanded());
                }
                next
            }
            Kind::Hash if next.kind == Kind::LeftParenthesis => {
                Token { flags: next.flags | Token::VALUE, ..next }
            }
            _ => {
                self.unread.push(next);
                Token { flags: 0, ..mark }
            }
        }
    }

    /// Puts the rest of the present line back among the unread tokens, before an `end`, and
    /// gives it with its first token last.
    fn enclose_line(&mut self, end: Kind) -> &mut [Token] {
        let mut line = Vec::with_capacity(16);
        let last = loop {
            match self.next_written() {
                token if token.kind == Kind::LineEnd => break token,
                token if token.is_barrier() => {
                    self.unread.push(token);
                    break token;
                }
                token => line.push(token),
            }
        };
        self.unread.push(Token::new(end, last.span));
        let start = self.unread.len();
        self.unread.extend(line.into_iter().rev());
        &mut self.unread[start..]
    }

    /// Makes an ordinary line of the emit line whose `+` has just been read.
    fn open_direct_line(&mut self) {
        let line = self.enclose_line(Kind::LineEnd);
        line.iter_mut().for_each(|token| token.flags |= Token::DIRECT);
        if let Some(first) = line.last_mut() {
            first.flags |= Token::SPACED;
            if first.kind == Kind::Operator(Operator::Plus) {
                first.flags |= Token::FIRST | Token::STAGED;
            }
        }
    }

    /// Expands the emit line whose `+` has just been read. Definitions on it are only text.
    fn read_emit_line(&mut self, plus: Token) {
        self.enclose_line(Kind::Fence).iter_mut().for_each(|token| token.flags &= !Token::DIRECT);
        self.after_direct = false;
        self.ahead.push(Token { kind: Kind::Emit, ..plus });
        let mut escaped = false;
        loop {
            let token = self.unexpanded();
            if token.is_word() && !escaped && !token.has(Token::INERT) && self.expand_macro(token) {
                continue;
            }
            escaped = token.kind == Kind::Backslash;
            self.ahead.push(token);
            if token.is_barrier() {
                return;
            }
        }
    }
}
