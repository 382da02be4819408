//! Emit lines, whose words become text or holes for values, and `HOLLERITH`.

use little_runtime::abi::Call;
use little_runtime::source::Span;

use super::Checker;
use super::scope::Meaning;
use super::tree::{
    Builtin, EmitPiece, Expression, ExpressionKind, StatementKind, Type, VariableId,
};
use crate::parse::tree::{self as syntax, EmitName, ExpansionId, Identifier};
use crate::problem::Problem;

const MOST_VALUES: usize = 10_000;

fn append_text(pieces: &mut Vec<EmitPiece>, text: &[u8]) {
    match pieces.last_mut() {
        Some(EmitPiece::Text(last)) => last.extend_from_slice(text),
        _ => pieces.push(EmitPiece::Text(text.to_vec())),
    }
}

impl<'a> Checker<'a> {
    pub(super) fn emit_line(
        &mut self,
        written: &'a [syntax::EmitPiece],
        span: Span,
    ) -> Option<StatementKind> {
        use syntax::EmitPiece::*;
        let is_join = |index: usize| matches!(written.get(index), Some(Join));
        let mut pieces = Vec::new();
        let mut next = 0;
        while let Some(piece) = written.get(next) {
            let follows_join = next > 0 && is_join(next - 1);
            next += 1;
            let value = match piece {
                Join => continue,
                Text(text) => {
                    append_text(&mut pieces, text);
                    continue;
                }
                Value(value) => self.value(value),
                Name(name) => match self.emitted_variable(&name.identifier) {
                    Some(variable) => self.emitted_value(variable, name, &mut next),
                    None => {
                        append_text(&mut pieces, &name.spelling);
                        name.fresh.map(|expansion| self.fresh_number(expansion, span))
                    }
                },
            };
            let Some(value) = value else { continue };
            let is_string = Type::Text.can_receive(value.ty);
            pieces.push(
                match is_string && (follows_join || is_join(next) || self.is_hollerith(&value)) {
                    true => EmitPiece::Bare(value),
                    false => EmitPiece::Value(value),
                },
            );
        }
        if pieces.iter().filter(|piece| !matches!(piece, EmitPiece::Text(_))).count() > MOST_VALUES
        {
            let message = format!("an emit line can hold at most {MOST_VALUES} values");
            return self.fail(Problem::error(span, message).hint("split it into several lines"));
        }
        Some(StatementKind::Emit(pieces))
    }

    /// The variable whose value is put for a word: one of this procedure, outside any nameset.
    fn emitted_variable(&mut self, word: &Identifier) -> Option<VariableId> {
        match self.own_meaning(word.name.as_str()) {
            Some(Meaning::Variable(variable)) => self.notes[variable].owner.map(|_| variable),
            Some(_) => None,
            None => self.prompt_variable(word),
        }
    }

    /// The value of a variable, or of an element, whose subscript's pieces `next` then skips.
    fn emitted_value(
        &mut self,
        variable: VariableId,
        name: &'a EmitName,
        next: &mut usize,
    ) -> Option<Expression> {
        let Identifier { name: text, span } = &name.identifier;
        let value = self.name(text.as_str(), *span)?;
        match (value.ty, &name.subscript) {
            (Type::Array(_), Some(subscript)) => {
                *next += subscript.pieces;
                self.subscripted(value, std::slice::from_ref(&subscript.index), *span)
            }
            (Type::Array(_), None) => {
                let problem = self.missing_subscript(variable, *span);
                self.fail(problem.hint(format!("`\\{text}` emits the name itself")))
            }
            _ => Some(value),
        }
    }

    fn is_hollerith(&self, value: &Expression) -> bool {
        match &value.kind {
            ExpressionKind::Variable(variable)
            | ExpressionKind::Element { array: variable, .. } => {
                self.progress.hollerith.contains_key(variable)
            }
            _ => false,
        }
    }

    pub(super) fn hollerith(&mut self, name: &'a Identifier) {
        let Some(named) = self.name(name.name.as_str(), name.span) else { return };
        if let ExpressionKind::Variable(variable) = named.kind
            && Type::Text.can_receive(self.unit.variables[variable].declaration.element.into())
        {
            self.progress.hollerith.insert(variable, name.span);
        } else {
            let message = "HOLLERITH needs a `.SDS.` or POINTER variable, or an array of them";
            self.report(self.with_origin(Problem::error(name.span, message), &named));
        }
    }

    /// Checks a word of an emit line that `.=direct` compiles in place.
    pub(super) fn direct_name(&mut self, name: &Identifier) {
        if !self.progress.hollerith.is_empty()
            && let Some(Meaning::Variable(variable)) = self
                .find(name.name.as_str(), name.span)
                .map(|binding| self.import(binding.meaning, name.span))
            && let Some(&declared) = self.progress.hollerith.get(&variable)
        {
            let message =
                format!("the HOLLERITH name `{}` cannot be used under `.=direct`", name.name);
            self.report(
                Problem::error(name.span, message)
                    .also(declared, "it is made HOLLERITH here")
                    .hint("the code that it holds is known only when the program runs"),
            );
        }
    }

    /// The hidden variable that holds the number of an expansion's `ZZZ` names.
    fn fresh_number(&mut self, expansion: ExpansionId, span: Span) -> Expression {
        let variable = self.progress.fresh.get(&expansion).copied().unwrap_or_else(|| {
            let (variable, here) = (self.new_local(&format!("ZZZ@{}", expansion.0)), self.here());
            self.body_mut(here).locals.push(variable);
            self.progress.fresh.insert(expansion, variable);
            variable
        });
        self.variable(variable, span)
    }

    pub(super) fn enter_expansion(&mut self, expansion: ExpansionId, span: Span) -> StatementKind {
        let number =
            self.builtin(Builtin::Runtime(Call::FreshNumber), Vec::new(), Type::INTEGER, span);
        StatementKind::Assign(vec![self.fresh_number(expansion, span)], vec![number])
    }
}
