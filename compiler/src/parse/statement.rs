//! Statements, and the blocks that hold them.

use super::Parser;
use super::builder::Clause;
use super::tree::{Expression, Statement, StatementKind};
use crate::problem::Problem;
use crate::tokens::{Keyword, Kind, Token, group_length};

impl Parser<'_> {
    /// Reads statements up to what can only close a block, which it leaves.
    pub(super) fn block(&mut self) -> Vec<Statement> {
        self.block_until(&mut |_| false)
    }

    /// The same, but it also stops where `ends` says so.
    pub(super) fn block_until(
        &mut self,
        ends: &mut dyn FnMut(&mut Self) -> bool,
    ) -> Vec<Statement> {
        let mut block = Vec::new();
        self.nested(|parser| {
            loop {
                parser.emitting.flush_direct_names(&mut block);
                let first = parser.stream.start_statement();
                if first.kind != Kind::Emit && (ends(parser) || parser.closes_block(first))
                    || parser.stream.context.halted
                {
                    break;
                }
                parser.statement(first, &mut block);
            }
        });
        block
    }

    fn closes_block(&mut self, first: Token) -> bool {
        use Keyword::*;
        match first.kind {
            Kind::End | Kind::Fence | Kind::Keyword(Prog | Subr | Fnct) => true,
            Kind::Keyword(End) => !self.at_orphaned_end(),
            Kind::Keyword(Else | ElseIf) => self.nesting.is_within_if(),
            _ => self.at_finish(first),
        }
    }

    pub(super) fn at_finish(&mut self, first: Token) -> bool {
        self.stream.context.lexicon.keyword(first) == Some(Keyword::Finish)
            && self.stream.peek(1).kind == Kind::Semicolon
    }

    /// Adds what the next statement comes to, which may be nothing or several.
    pub(super) fn statement(&mut self, first: Token, block: &mut Vec<Statement>) {
        self.own_statement(first, block);
        block.append(&mut self.phrases.following);
    }

    /// The same, without the statements after it that had to be read to tell which phrase it is.
    fn own_statement(&mut self, first: Token, block: &mut Vec<Statement>) {
        use Keyword::*;
        if first.is(If) {
            // A macro that starts within the condition is entered whichever way that goes.
            self.clause_length();
        }
        if !self.enters_after_label(first) {
            self.mark_entries(first, block);
        }
        match first.kind {
            Kind::Semicolon => return self.stream.skip(1),
            Kind::Emit => return block.push(self.emit_line()),
            Kind::Statements => return self.splice(block),
            _ if self.statement_phrase(first, Some(block)) => return,
            _ => {}
        }
        let statement = match self.keyword(first) {
            Some(If) => self.conditional(),
            Some(keyword @ (While | Until | Do)) => self.repetition(keyword),
            Some(Flow) => self.flow(),
            Some(Nameset) => self.nameset().map(|nameset| Statement {
                span: nameset.name.span,
                kind: StatementKind::Nameset(nameset),
            }),
            Some(keyword @ (Operator | Phrase | Unphrase)) => return self.extend_syntax(keyword),
            Some(keyword @ (End | Else | ElseIf | Purge | Permanent)) => {
                return self.misplaced(first, keyword);
            }
            keyword => self.simple_statement(keyword),
        };
        block.extend(statement);
    }

    pub(super) fn simple_statement(&mut self, keyword: Option<Keyword>) -> Option<Statement> {
        let (Clause::Statement(kind), span) = self.clause(keyword)? else { return None };
        if let StatementKind::Hollerith(_) = kind {
            self.emitting.note_hollerith();
        }
        Some(Statement { kind, span })
    }

    fn misplaced(&mut self, first: Token, keyword: Keyword) {
        let word = self.stream.context.describe(first);
        if matches!(keyword, Keyword::Purge | Keyword::Permanent) {
            let problem = Problem::error(first.span, format!("{word} stands within a procedure"));
            self.report(problem.hint("it belongs at the end of the unit, after the last `END`"));
            self.nesting.shaken = true;
        } else if !self.nesting.shaken {
            let problem = Problem::error(first.span, format!("this {word} belongs to no `IF`"));
            self.report(problem.hint("only `IF C THEN` can have one, not the short `IF (C)`"));
            self.nesting.shaken = true;
        }
        match keyword {
            Keyword::Else => self.stream.skip(1),
            _ => self.skip_clause(),
        }
    }

    fn repetition(&mut self, keyword: Keyword) -> Option<Statement> {
        let opener = self.open(keyword);
        let body = self.block();
        self.close();
        let (Clause::Loop(kind), span) = opener? else { return None };
        Some(Statement { kind: StatementKind::Loop { kind, body }, span })
    }

    fn conditional(&mut self) -> Option<Statement> {
        let length = self.clause_length();
        if !self.stream.peek(length - 1).is(Keyword::Then) {
            return self.short_conditional(length);
        }
        let mut opener = self.open(Keyword::If);
        let span = opener.as_ref().map(|&(_, span)| span);
        let (mut arms, mut otherwise) = (Vec::new(), None);
        loop {
            let body = self.block();
            if let Some((Clause::Expression(condition), _)) = opener.take() {
                arms.push((condition, body));
            } else if let Some((_, statements)) = &mut otherwise {
                *statements = body;
            }
            let next = self.stream.peek(0);
            let Kind::Keyword(keyword @ (Keyword::Else | Keyword::ElseIf)) = next.kind else {
                break;
            };
            if let Some((first_else, _)) = otherwise {
                let message = format!("{} follows an `ELSE`", self.stream.context.describe(next));
                self.report(
                    Problem::error(next.span, message).also(first_else, "this must be last"),
                );
            }
            if keyword == Keyword::Else {
                self.stream.skip(1);
                otherwise = Some((next.span, Vec::new()));
            } else {
                opener = self.clause(Some(keyword));
            }
        }
        self.close();
        let otherwise = otherwise.map(|(_, statements)| statements).unwrap_or_default();
        Some(Statement { kind: StatementKind::If { arms, otherwise }, span: span? })
    }

    /// Reads `IF (C)` and its statement, given the `length` of a clause without `THEN`.
    fn short_conditional(&mut self, length: usize) -> Option<Statement> {
        let (tokens, context) = self.stream.window(length);
        let group = group_length(&tokens[1..]).filter(|_| tokens[1].kind == Kind::LeftParenthesis);
        let Some(group) = group.filter(|&group| tokens[group + 1].kind != Kind::End) else {
            self.nesting.shaken = true;
            // Without its `THEN`, the grammar will say what is wrong.
            return self.simple_statement(Some(Keyword::If));
        };
        let span = context.cover_tokens(&tokens[..=group]);
        self.stream.skip(1);
        let condition = self.read(Some(Kind::StartExpression), group);
        let Some((Clause::Expression(condition), _)) = condition else {
            self.skip_clause();
            return None;
        };
        let errors = self.stream.context.errors;
        let body = self.governed_statement(&condition, length - 1 - group);
        self.nesting.shaken |= self.stream.context.errors > errors;
        let kind = StatementKind::If { arms: vec![(condition, body)], otherwise: Vec::new() };
        Some(Statement { kind, span })
    }

    /// The one simple statement after `IF (C)`, which is the `length` tokens left of its clause.
    fn governed_statement(&mut self, condition: &Expression, length: usize) -> Vec<Statement> {
        use Keyword::*;
        let first = self.stream.peek(0);
        let refused = match self.keyword(first) {
            _ if first.is_leading_plus() => Some("an emit line"),
            _ if first.kind == Kind::Slash => Some("a label"),
            _ if self.phrases.is_head(first) => None,
            Some(Size | Real | Pointer | Dims | Data | Access | Hollerith) => Some("a declaration"),
            Some(Operator | Phrase | Unphrase) => Some("a definition of syntax"),
            Some(While | Until | Do | Flow | Nameset | Prog | Subr | Fnct) => {
                Some("a statement with an `END`")
            }
            Some(End | Else | ElseIf | Finish) => {
                self.report_unexpected(first, "a statement");
                return Vec::new();
            }
            _ => None,
        };
        let mut body = Vec::new();
        if let Some(what) = refused {
            let problem = Problem::error(first.span, format!("{what} cannot follow a short `IF`"))
                .also(condition.span, "no `THEN` follows this")
                .hint("write `IF C THEN … END IF;`");
            self.report(problem);
            if first.is_leading_plus() {
                // The text has no `;` of its own, perhaps, and ends where the next line starts.
                self.stream.skip(1);
                let ends = |token: &Token| token.is_barrier() || token.has(Token::FIRST);
                while !ends(&self.stream.peek(0)) {
                    self.stream.skip(1);
                }
            }
        } else {
            self.nested(|parser| match parser.stream.context.halted {
                true => parser.skip_clause(),
                false if first.is(If) => body.extend(parser.short_conditional(length)),
                false => parser.own_statement(first, &mut body),
            });
        }
        body
    }
}
