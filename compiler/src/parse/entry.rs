//! Entries of the REPL, in which statements, declarations and the parts of a unit stand in any
//! order. Images keep entries as they were typed, so what this accepts must keep its meaning.
//!
//! The declarations make a nameset, and the statements a `PROG`. Every text but the last is an
//! earlier entry, which is read only for the syntax that it defines.

use little_runtime::source::Span;

use super::Parser;
use super::builder::Clause;
use super::tree::*;
use crate::problem::Problem;
use crate::tokens::{Keyword, Kind, Token};

impl Parser<'_> {
    pub(super) fn entries(&mut self) -> Unit {
        let mut unit = Unit::default();
        while self.stream.next_entry() {
            unit = self.entry();
        }
        unit
    }

    fn entry(&mut self) -> Unit {
        use Keyword::*;
        let mut unit = Unit::default();
        let (mut members, mut body, mut shows) = (Vec::new(), Vec::new(), false);
        let mut start = None;
        let end = loop {
            self.emitting.flush_direct_names(&mut body);
            let first = self.stream.start_statement();
            start.get_or_insert(first.span);
            if first.kind == Kind::End || self.stream.context.halted {
                break first.span;
            } else if self.at_finish(first) {
                self.stream.skip(2);
                continue;
            } else if self.phrases.is_head(first) {
                // Its meaning is read here, and so may declare names or be a procedure.
                self.mark_entries(first, &mut body);
            }
            if self.passes_between_parts(first) {
                continue;
            }
            match self.keyword(first) {
                Some(keyword @ (Prog | Subr | Fnct)) => {
                    let outside = std::mem::take(&mut self.emitting);
                    self.procedure(keyword, &mut unit);
                    self.emitting = outside;
                }
                Some(Nameset) => unit.namesets.extend(self.nameset()),
                Some(keyword @ (Purge | Permanent)) => {
                    unit.changes.extend(self.group_change(keyword));
                }
                Some(Size | Real | Pointer | Dims | Data | Access) => {
                    members.extend(self.member(first, Nameset));
                }
                Some(End) => {
                    self.report(Problem::error(first.span, "this `END` closes nothing"));
                    self.skip_clause();
                }
                None if self.at_bare_expression(first) => {
                    shows = true;
                    body.extend(self.bare_expression());
                }
                _ => self.nested(|parser| parser.statement(first, &mut body)),
            }
        };
        self.emitting.finish_procedure(&mut body, end);
        let name = Identifier { name: Name(ENTRY_GROUP.into()), span: start.unwrap_or(end) };
        let has_data =
            |member: &Member| matches!(member, Member::Declaration(Declaration::Data(_)));
        if !body.is_empty() || members.iter().any(has_data) {
            self.add_main_program(&mut unit, name.clone(), body, end);
        }
        if !members.is_empty() {
            unit.namesets.push(super::tree::Nameset { name, members });
        }
        let context = &self.stream.context;
        unit.entry = Some(Entry { defines: context.defines, shows, unclosed: context.unclosed });
        unit
    }

    fn add_main_program(
        &mut self,
        unit: &mut Unit,
        name: Identifier,
        body: Vec<Statement>,
        end: Span,
    ) {
        let kind = ProcedureKind::Program;
        match (unit.procedures.iter().find(|procedure| procedure.kind == kind), body.first()) {
            (Some(_), None) => {}
            (Some(main), Some(statement)) => self.report(
                Problem::error(statement.span, "this statement stands outside the `PROG`")
                    .also(main.heading, "the `PROG` is here")
                    .hint("enter the two one after the other"),
            ),
            (None, _) => unit.procedures.push(Procedure {
                kind,
                heading: name.span,
                name,
                parameters: Vec::new(),
                assigned: None,
                recursive: false,
                body,
                end,
            }),
        }
    }

    /// Whether the clause ahead, which starts with no keyword, is no statement either.
    fn at_bare_expression(&mut self, first: Token) -> bool {
        use Kind::*;
        if matches!(first.kind, Emit | Statements | Slash | LeftBracket) {
            return false;
        }
        let length = self.clause_length();
        let (tokens, _) = self.stream.window(length);
        if let (Name, Some(Name | Constant(_) | Keyword(_) | Comma | Colon)) =
            (first.kind, tokens.get(1).map(|second| second.kind))
        {
            return false;
        }
        let Some(equals @ 1..) = super::clause::assigning_equals(tokens) else { return true };
        let mut left = tokens[..equals].to_vec();
        self.expression(&mut left, false).is_ok_and(|left| !could_be_left_side(&left))
    }

    fn bare_expression(&mut self) -> Option<Statement> {
        let length = self.clause_length();
        let (tokens, context) = self.stream.window(length);
        let (last, depth) =
            (tokens[length - 1], tokens.iter().map(|it| it.nesting()).sum::<isize>());
        let ends = matches!(last.kind, Kind::Semicolon | Kind::End | Kind::Fence);
        let before = tokens[length.saturating_sub(2)];
        let goes_on = depth > 0 || !(before.ends_operand() || matches!(before.kind, Kind::Flaw(_)));
        // An expression that cannot end here is read with what ends it, for the message.
        let length = if ends && !goes_on && length > 1 { length - 1 } else { length };
        let span = context.cover_tokens(&tokens[..length]);
        let (Clause::Expression(value), _) = self.read(Some(Kind::StartExpression), length)? else {
            return None;
        };
        Some(Statement { kind: StatementKind::Show(value), span })
    }
}

fn could_be_left_side(expression: &Expression) -> bool {
    use UnaryOperator::*;
    match &expression.kind {
        ExpressionKind::Unary(operator, _) => {
            matches!(operator, Length | APointer | BPointer | CPointer | NumPointers)
        }
        ExpressionKind::Name(_)
        | ExpressionKind::Call(..)
        | ExpressionKind::Terminal(..)
        | ExpressionKind::Field(..) => true,
        _ => false,
    }
}
