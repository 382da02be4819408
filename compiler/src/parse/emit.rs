//! Cuts emit lines into pieces, and marks where control enters the expansions whose fresh names
//! they hold.

use std::mem;

use little_runtime::source::Span;
use rustc_hash::FxHashSet;

use super::Parser;
use super::clause::too_deep;
use super::tree::*;
use crate::problem::Problem;
use crate::tokens::{Context, Kind, Token, group_length, limits};

/// What is known of the emit lines of the procedure that is being read.
#[derive(Default)]
pub struct Emitting {
    /// The expansions whose fresh names they hold, perhaps more than once.
    fresh: Vec<ExpansionId>,
    has_markers: bool,
    has_hollerith: bool,
    direct_names: Vec<Identifier>,
}

impl Emitting {
    /// The statement just read is a `HOLLERITH`, which may itself be compiled in place.
    pub fn note_hollerith(&mut self) {
        self.has_hollerith = true;
        self.direct_names.clear();
    }

    /// Keeps the names of a clause for which an emit line would put a value.
    pub fn note_direct_names(&mut self, mut tokens: &[Token], context: &Context) {
        while let (true, [first, rest @ ..]) = (self.has_hollerith, tokens) {
            if first.kind == Kind::Name && first.has(Token::DIRECT) {
                let name = context.lexicon.name(first.value).clone();
                self.direct_names.push(Identifier { name, span: first.span });
            }
            let Some(length) = first.has(Token::VALUE).then(|| group_length(tokens)).flatten()
            else {
                tokens = rest;
                continue;
            };
            // In `#(E)`, a string is emitted bare only if it is all of E.
            if length == 3
                || group_length(&tokens[2..length]).map(|group| group + 3) == Some(length)
            {
                self.note_direct_names(&rest[..1], context);
            }
            tokens = &tokens[length..];
        }
    }

    pub fn flush_direct_names(&mut self, block: &mut Vec<Statement>) {
        if let Some(&Identifier { span, .. }) = self.direct_names.first() {
            let kind = StatementKind::DirectNames(mem::take(&mut self.direct_names));
            block.push(Statement { kind, span });
        }
    }

    /// Drops the markers that no emit line needs. An expansion that began before the procedure
    /// did is entered with it.
    pub fn finish_procedure(&mut self, body: &mut Vec<Statement>, span: Span) {
        let Self { fresh, has_markers, .. } = mem::take(self);
        let mut marked = FxHashSet::default();
        if has_markers {
            prune(body, &fresh.iter().copied().collect(), &mut marked);
        }
        let unmarked = fresh.into_iter().filter(|&expansion| marked.insert(expansion));
        body.splice(..0, unmarked.map(|id| Statement { kind: StatementKind::Enter(id), span }));
    }
}

fn prune(
    block: &mut Vec<Statement>,
    needed: &FxHashSet<ExpansionId>,
    marked: &mut FxHashSet<ExpansionId>,
) {
    block.retain_mut(|statement| {
        let mut within = |block| crate::deeper(|| prune(block, needed, marked));
        match &mut statement.kind {
            StatementKind::Enter(expansion) => {
                marked.insert(*expansion);
                return needed.contains(expansion);
            }
            StatementKind::If { arms, otherwise } => {
                arms.iter_mut().map(|(_, body)| body).chain([otherwise]).for_each(within);
            }
            StatementKind::Loop { body, .. } => within(body),
            StatementKind::Flow(flow) => flow.actions.iter_mut().for_each(|(_, body)| within(body)),
            _ => {}
        }
        true
    });
}

/// An emit line's pieces so far.
#[derive(Default)]
struct Line {
    pieces: Vec<EmitPiece>,
    /// No text may be added to the pieces before this index.
    sealed: usize,
    /// For each open parenthesis that follows a name, the indices of that piece and of this token.
    open: Vec<Option<(usize, usize)>>,
    /// The latest token, unless the next needs nothing before it.
    previous: Option<Token>,
    /// Whether a `#` now would join.
    joinable: bool,
    /// Whether this is an emit line from the body of a macro that is used on the line.
    within_inner_line: bool,
    breaks_line: bool,
}

impl Line {
    fn text(&mut self, text: &[u8]) {
        match self.pieces[self.sealed..].last_mut() {
            Some(EmitPiece::Text(last)) => last.extend_from_slice(text),
            _ => self.pieces.push(EmitPiece::Text(text.to_vec())),
        }
    }

    /// Adds what separates `token` from the one before.
    fn separate(&mut self, token: Token, context: &Context) {
        let starts_statement =
            |previous: Token| previous.precedes_statement() || previous.kind == Kind::Slash;
        if token.is_leading_plus()
            && (self.breaks_line || self.previous.is_none_or(starts_statement))
        {
            (self.within_inner_line, self.breaks_line) = (true, true);
        }
        let breaks_line = mem::take(&mut self.breaks_line);
        match self.previous {
            Some(_) if breaks_line => self.text(b"\n"),
            Some(previous) if token.has(Token::SPACED) || would_fuse(previous, token, context) => {
                self.text(b" ");
            }
            _ => {}
        }
    }
}

/// Whether two tokens that a macro has brought together would read as something else.
fn would_fuse(left: Token, right: Token, context: &Context) -> bool {
    if left.span.end == right.span.start {
        return false;
    }
    let is_wordy = |token: Token| token.is_word() || matches!(token.kind, Kind::Constant(_));
    let ends = (context.spelling(left).last().copied(), context.spelling(right).first().copied());
    is_wordy(left) && is_wordy(right)
        || matches!(
            ends,
            (Some(b'+' | b'*' | b'/'), Some(b'*'))
                | (Some(b'<' | b'>' | b'^'), Some(b'='))
                | (Some(b'!'), Some(b'!'))
        )
}

/// The tokens of a group on an emit line as an ordinary expression would have them.
fn without_marks(group: &[Token]) -> Vec<Token> {
    let is_mark = |at: usize| match (group[at].kind, group.get(at + 1)) {
        (Kind::LineEnd, _) => true,
        (Kind::Backslash, Some(next)) => next.is_word(),
        (Kind::Hash, Some(next)) => next.kind == Kind::LeftParenthesis,
        _ => false,
    };
    (0..group.len()).filter(|&at| !is_mark(at)).map(|at| group[at]).collect()
}

impl Parser<'_> {
    /// Whether the statement is a label that control would come to from outside the expansions
    /// that begin with it, as in `/CASE(N)/`, so that they are entered after it.
    pub(super) fn enters_after_label(&mut self, first: Token) -> bool {
        first.kind == Kind::Slash && !self.stream.entered.is_empty() && {
            let length = self.clause_length();
            length > 3 || self.stream.peek(1).span.expansion != first.span.expansion
        }
    }

    /// Marks the expansions that have begun since the last statement did.
    pub(super) fn mark_entries(&mut self, first: Token, block: &mut Vec<Statement>) {
        for expansion in self.stream.entered.drain(..) {
            self.emitting.has_markers = true;
            let kind = StatementKind::Enter(ExpansionId(expansion));
            block.push(Statement { kind, span: first.span });
        }
    }

    pub(super) fn emit_line(&mut self) -> Statement {
        let (plus, tokens) = self.stream.take_emit_line();
        let mut line = Line::default();
        let mut at = 0;
        while at < tokens.len() {
            at += self.emit_piece(&tokens, at, &mut line);
        }
        let last = tokens.iter().rfind(|token| token.span.expansion == plus.span.expansion);
        let span = last.map_or(plus.span, |last| self.stream.context.cover(plus.span, last.span));
        Statement { kind: StatementKind::Emit(line.pieces), span }
    }

    /// Adds what starts at the token `at`, and tells how many tokens that takes.
    fn emit_piece(&mut self, tokens: &[Token], at: usize, line: &mut Line) -> usize {
        let context = &self.stream.context;
        let token = tokens[at];
        let next = tokens.get(at + 1).copied();
        let is_joinable = |token: Token| token.is_word() || matches!(token.kind, Kind::Constant(_));
        if token.kind == Kind::LineEnd {
            line.breaks_line |= mem::take(&mut line.within_inner_line);
            return 1;
        }
        line.separate(token, context);
        let joins = token.kind == Kind::Hash && line.joinable && !token.has(Token::SPACED);
        let follows_name = line.previous.is_some_and(|previous| previous.kind == Kind::Name);
        (line.previous, line.joinable) = (Some(token), is_joinable(token));
        match (token.kind, next) {
            (Kind::Hash, Some(next)) if next.kind == Kind::LeftParenthesis => {
                line.pieces.extend(joins.then_some(EmitPiece::Join));
                return 1 + self.emit_value(&tokens[at + 1..], line);
            }
            (Kind::Hash, Some(next))
                if joins
                    && !next.has(Token::SPACED)
                    && (is_joinable(next) || next.kind == Kind::Backslash) =>
            {
                line.pieces.push(EmitPiece::Join);
                line.previous = None;
            }
            (Kind::Backslash, Some(next)) if next.is_word() && !next.has(Token::SPACED) => {
                line.text(&context.spelling(next));
                (line.previous, line.joinable) = (Some(next), true);
                return 2;
            }
            (Kind::Name, _) => line.pieces.push(self.emit_name(token)),
            (Kind::LeftParenthesis, _) if line.open.len() >= limits::NESTING => {
                self.report(too_deep(token));
                return tokens.len();
            }
            (Kind::LeftParenthesis, _) => {
                let is_name = |piece: &EmitPiece| matches!(piece, EmitPiece::Name(_));
                let escaped = at >= 2 && tokens[at - 2].kind == Kind::Backslash;
                let name =
                    (follows_name && !escaped).then(|| line.pieces.iter().rposition(is_name));
                line.open.push(name.flatten().map(|name| (name, at)));
                line.text(b"(");
            }
            (Kind::RightParenthesis, _) => {
                line.text(b")");
                if let Some((name, open)) = line.open.pop().flatten() {
                    self.emit_subscript(name, &tokens[open..=at], line);
                }
            }
            (Kind::Statements, _) => {
                let message = "the statements that a phrase matched cannot go on an emit line";
                self.report(Problem::error(token.span, message));
            }
            _ => line.text(&context.spelling(token)),
        }
        1
    }

    fn emit_name(&mut self, token: Token) -> EmitPiece {
        let context = &self.stream.context;
        let name = context.lexicon.name(token.value).clone();
        let fresh = context.lexicon.fresh_parts(token.value).map(|(_, set)| ExpansionId(set));
        let spelling = match fresh {
            Some(_) => [&name.as_str().as_bytes()[..4], b"_"].concat(),
            None => context.spelling(token).into_owned(),
        };
        self.emitting.fresh.extend(fresh);
        let identifier = Identifier { name, span: token.span };
        EmitPiece::Name(Box::new(EmitName { identifier, spelling, fresh, subscript: None }))
    }

    /// Adds the `(E)` with which `tokens` start, and tells its length.
    fn emit_value(&mut self, tokens: &[Token], line: &mut Line) -> usize {
        let Some(length) = group_length(tokens) else {
            self.report(Problem::error(tokens[0].span, "this `#(` is not closed on its line"));
            return tokens.len();
        };
        match self.expression(&mut without_marks(&tokens[..length]), true) {
            Ok(value) => line.pieces.push(EmitPiece::Value(value)),
            Err(problem) => self.report(problem),
        }
        (line.previous, line.joinable) = (Some(tokens[length - 1]), true);
        length
    }

    /// Offers `group`, whose pieces end the line so far, as the subscript of the piece `name`.
    fn emit_subscript(&mut self, name: usize, group: &[Token], line: &mut Line) {
        // Nested groups are read once for each level, which must not get out of hand.
        if !self.stream.context.afford(group.len() as u64, group[0].span) {
            return;
        }
        let pieces = line.pieces.len() - name - 1;
        if let Ok(index) = self.expression(&mut without_marks(group), true)
            && let EmitPiece::Name(name) = &mut line.pieces[name]
        {
            name.subscript = Some(EmitSubscript { index, pieces });
            line.sealed = line.pieces.len();
        }
    }
}
