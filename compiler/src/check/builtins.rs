//! Calls of built-in procedures.

use little_runtime::abi::{Call, FileProperty};
use little_runtime::source::Span;

use super::declarations::MOST_PARAMETERS;
use super::expressions::Need;
use super::operators::arithmetic;
use super::predefined::{Form, Procedure};
use super::tree::{
    BinaryOperator, Builtin, Class, Expression, ExpressionKind, Type, UnaryOperator,
};
use super::{Checker, wording};
use crate::parse::tree as syntax;
use crate::problem::Problem;

impl<'a> Checker<'a> {
    /// Makes the node for a built-in, and notes what that means for the procedure and the unit.
    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        operands: Vec<Expression>,
        ty: Type,
        span: Span,
    ) -> Expression {
        use Builtin::*;
        if let Compile | Runtime(Call::Source | Call::ResumeAll) = builtin {
            self.unit.needs_compiler = true;
        }
        if let (Overlay | Overcall | Save | Runtime(Call::SaveAll), Some(here)) =
            (builtin, self.procedure)
        {
            self.unit.procedures[here].interface.resumable = true;
        }
        Expression::new(ExpressionKind::Builtin(builtin, operands), ty, span)
    }

    pub(super) fn builtin_function(
        &mut self,
        name: &str,
        procedure: &Procedure,
        operands: &'a [syntax::Expression],
        span: Span,
    ) -> Option<Expression> {
        match procedure {
            Procedure::Regular { function: Some(form), .. } => {
                self.regular(name, form, operands, span)
            }
            Procedure::Regular { function: None, .. } => {
                let problem = Problem::error(span, format!("`{name}` gives no value"));
                self.fail(problem.hint(format!("it is a statement: `CALL {name}(…);`")))
            }
            Procedure::Entry => {
                let [procedure] = self.exactly(name, operands, span)?;
                self.entry(procedure, span)
            }
            Procedure::Apply => {
                let applied = self.apply(operands, span)?;
                if applied.ty == Type::Nothing {
                    let problem = Problem::error(span, "`APPLY` of a subroutine gives no value");
                    return self.fail(problem.hint("write `CALL APPLY(…);`"));
                }
                Some(applied)
            }
            Procedure::FileStatus => self.file_status(operands, span),
            Procedure::Parse(like) => self.parse(name, *like, operands, span),
        }
    }

    pub(super) fn builtin_statement(
        &mut self,
        name: &str,
        procedure: &Procedure,
        operands: &'a [syntax::Expression],
        span: Span,
    ) -> Option<Expression> {
        match procedure {
            Procedure::Regular { statement: Some(form), .. } => {
                self.regular(name, form, operands, span)
            }
            Procedure::Apply => self.apply(operands, span),
            Procedure::Parse(like) => self.parse(name, *like, operands, span),
            _ => self.fail(
                Problem::error(span, format!("`{name}` is a function, not a subroutine"))
                    .hint(format!("use its value, as in `X = {name}(…);`")),
            ),
        }
    }

    pub(super) fn exactly<const COUNT: usize>(
        &mut self,
        name: &str,
        operands: &'a [syntax::Expression],
        span: Span,
    ) -> Option<&'a [syntax::Expression; COUNT]> {
        operands.try_into().ok().or_else(|| {
            self.fail(wording::wrong_count(span, name, "argument", (COUNT, COUNT), operands.len()))
        })
    }

    fn regular(
        &mut self,
        name: &str,
        form: &Form,
        operands: &'a [syntax::Expression],
        span: Span,
    ) -> Option<Expression> {
        if !(form.count.0..=form.count.1).contains(&operands.len()) {
            self.report(wording::wrong_count(span, name, "argument", form.count, operands.len()));
            return self.discard(operands);
        }
        if operands.len() > MOST_PARAMETERS {
            let message = format!("`{name}` can take at most {MOST_PARAMETERS} arguments");
            return self.fail(Problem::error(span, message));
        }
        let mut checked = Vec::with_capacity(operands.len());
        for (index, operand) in operands.iter().enumerate() {
            let need = form.needs[index.min(form.needs.len() - 1)];
            checked.extend(self.operand(operand, need, format_args!("`{name}`")));
        }
        if checked.len() < operands.len() {
            return None;
        }
        let ty = match (form.builtin, &checked[..]) {
            (Builtin::Minimum | Builtin::Maximum, _) => {
                return extremum(form.builtin, checked, span);
            }
            (Builtin::Float, [operand]) if operand.ty == Type::Real => {
                return Some(converted(checked.pop()?, Type::Real));
            }
            (Builtin::Absolute, [operand]) => arithmetic(operand.ty, operand.ty, u32::max),
            (Builtin::Remainder, [dividend, divisor]) => {
                self.warn_of_operands(BinaryOperator::Divide, dividend, divisor, span);
                arithmetic(dividend.ty, divisor.ty, |dividend, _| dividend)
            }
            (Builtin::SignMagnitude, [operand]) => match operand.ty {
                Type::Number { class: Class::Unsigned, .. } => Type::INTEGER,
                Type::Wide(_) => return self.fit(checked.pop()?, Need::Word, "`SIGNAB`"),
                _ => Type::bits(64),
            },
            _ => form.result.expect("the table gives the type of every other result"),
        };
        Some(self.builtin(form.builtin, checked, ty, span))
    }

    fn file_status(
        &mut self,
        operands: &'a [syntax::Expression],
        span: Span,
    ) -> Option<Expression> {
        let [file, property] = self.exactly("FILESTAT", operands, span)?;
        let file = self.operand(file, Need::Text, "`FILESTAT`");
        let property = match property.name() {
            Some("END") => FileProperty::End,
            Some("KNOWN") => FileProperty::Known,
            Some("OVERLAY") => FileProperty::Overlay,
            _ => {
                let message = "`FILESTAT` asks for `END`, `KNOWN` or `OVERLAY`";
                return self.fail(Problem::error(property.span, message));
            }
        };
        Some(self.builtin(Builtin::FileStatus(property), vec![file?], Type::TRUTH, span))
    }

    fn parse(
        &mut self,
        name: &str,
        like: Type,
        operands: &'a [syntax::Expression],
        span: Span,
    ) -> Option<Expression> {
        let [text, target] = self.exactly(name, operands, span)?;
        let text = self.operand(text, Need::Text, format_args!("`{name}`"));
        let target = self.left_side(target)?;
        if target.ty != like && !(like.is_number() && target.ty.is_number()) {
            let wanted = format!("{} to fill", wording::describe(like));
            return self.fail(self.mismatch(format!("`{name}`"), &wanted, Type::Nothing, &target));
        }
        Some(self.builtin(Builtin::Parse, vec![text?, target], Type::TRUTH, span))
    }
}

/// Nests `MIN` or `MAX` in pairs, each of which compares as the whole list does.
fn extremum(builtin: Builtin, operands: Vec<Expression>, span: Span) -> Option<Expression> {
    let joint = |joint, operand: &Expression| arithmetic(joint, operand.ty, u32::max);
    let ty = operands.iter().fold(Type::TRUTH, joint);
    let first_pair = operands[..2].iter().fold(Type::TRUTH, joint);
    let mut operands = operands.into_iter();
    let first = operands.next()?;
    let first = if first_pair == ty { first } else { converted(first, ty) };
    Some(operands.fold(first, |left, right| {
        Expression::new(ExpressionKind::Builtin(builtin, vec![left, right]), ty, span)
    }))
}

/// A value as arithmetic of the type `ty` would take it, which is never a left side.
fn converted(value: Expression, ty: Type) -> Expression {
    let span = value.span;
    let kind = match ty {
        Type::Real if value.ty != ty => return value.into_real(),
        Type::Wide(size) => {
            let zero = ExpressionKind::Wide(vec![0; size.div_ceil(64) as usize]);
            let zero = Box::new(Expression::new(zero, ty, span));
            ExpressionKind::Binary(BinaryOperator::Or, Box::new(value), zero)
        }
        _ => ExpressionKind::Unary(UnaryOperator::Plus, Box::new(value)),
    };
    Expression::new(kind, ty, span)
}
