//! The places where a constant expression is required, or matters.

use little_runtime::wide;

use super::Checker;
use super::evaluate::{Evaluator, Failure, Value};
use super::tree::{Expression, ExpressionKind, Type};
use crate::parse::tree as syntax;
use crate::problem::Problem;

impl<'a> Checker<'a> {
    fn evaluate(&self, expression: &Expression) -> Result<Value, Failure> {
        Evaluator { label_value: &|label| self.label_value(label) }.evaluate(expression)
    }

    /// The value of an expression that `user` needs to be constant.
    pub(super) fn constant(&mut self, expression: &Expression, user: &str) -> Option<Value> {
        let problem = match self.evaluate(expression) {
            Ok(value) => return Some(value),
            Err(Failure::NotConstant(span)) => {
                Problem::error(span, format!("{user} needs a constant, but this is not one"))
                    .hint("a macro can name a constant: `+* LIMIT = 100 **`")
            }
            Err(Failure::Fault(span, reason)) => {
                Problem::error(span, format!("this constant has no value: {reason}"))
            }
        };
        self.fail(problem)
    }

    /// The value of a constant number, or the greatest `i128` if it is greater still.
    fn constant_number(&mut self, syntax: &'a syntax::Expression, user: &str) -> Option<i128> {
        let expression = self.number(syntax, user)?;
        Some(self.constant(&expression, user)?.exact(expression.ty))
    }

    pub(super) fn constant_integer(
        &mut self,
        syntax: &'a syntax::Expression,
        user: &str,
    ) -> Option<i64> {
        let value = self.constant_number(syntax, user)?;
        let message = || format!("{user} needs a number that fits in an INTEGER");
        value.try_into().ok().or_else(|| self.fail(Problem::error(syntax.span, message())))
    }

    pub(super) fn constant_within(
        &mut self,
        syntax: &'a syntax::Expression,
        user: &str,
        least: u32,
        most: u32,
    ) -> Option<u32> {
        let value = self.constant_number(syntax, user)?;
        u32::try_from(value).ok().filter(|value| (least..=most).contains(value)).or_else(|| {
            let mut message = format!("{user} must be from {least} to {most}");
            if value < i128::MAX {
                message += &format!(", not {value}");
            }
            self.fail(Problem::error(syntax.span, message))
        })
    }

    /// If the length of a field is constant, makes it a plain INTEGER and gives that.
    pub(super) fn fold_length(&self, length: &mut Expression) -> Option<i64> {
        let value = self.evaluate(length).ok()?.exact(length.ty);
        Some(replace(length, value.try_into().unwrap_or(i64::MAX)))
    }

    /// The same for the step of a loop, which keeps its low bits as any INTEGER does.
    pub(super) fn fold_step(&self, step: &mut Expression) -> Option<i64> {
        let words = self.evaluate(step).ok()?.words(step.ty, 64);
        Some(replace(step, wide::word_at(&words, 0) as i64))
    }
}

fn replace(expression: &mut Expression, value: i64) -> i64 {
    (expression.kind, expression.ty) = (ExpressionKind::Number(value as u64), Type::INTEGER);
    value
}
