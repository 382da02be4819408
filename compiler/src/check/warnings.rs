//! Warnings of likely slips. They look only at constants as written, and so cost next to nothing.

use little_runtime::source::Span;
use little_runtime::unit::ValueType;
use little_runtime::wide;

use super::operators::joint_class;
use super::scope::Meaning;
use super::tree::{
    BinaryOperator, Cases, Class, Expression, ExpressionKind, Storage, Type, UnaryOperator,
    VariableId,
};
use super::{Checker, MOST_PROBLEMS, wording};
use crate::problem::Problem;

/// The value of a written number of at most 64 bits, with any minus sign.
fn literal(expression: &Expression) -> Option<i128> {
    match &expression.kind {
        &ExpressionKind::Number(value) if expression.ty.class() == Class::Unsigned => {
            Some(value.into())
        }
        &ExpressionKind::Number(value) => Some((value as i64).into()),
        ExpressionKind::Unary(UnaryOperator::Negate, operand) => match operand.kind {
            ExpressionKind::Number(value) => Some((value.wrapping_neg() as i64).into()),
            _ => None,
        },
        _ => None,
    }
}

impl Checker<'_> {
    fn fault(span: Span, message: impl Into<String>) -> Problem {
        Problem::warning(span, message).hint("this is an error if control reaches it")
    }

    pub(super) fn warn_of_fault(&mut self, span: Span, message: impl Into<String>) {
        self.report(Self::fault(span, message));
    }

    pub(super) fn warn_of_unused_variables(&mut self) {
        let locals = self.own_procedures().filter_map(|(id, _)| self.body(id));
        let unused = locals.flat_map(|body| &body.locals).filter_map(|&variable| {
            let (notes, name) = (self.notes[variable], self.variable_name(variable));
            // A macro may declare what only some of its uses need.
            let span = notes.declared.filter(|span| !notes.used && span.expansion == 0)?;
            let is_function = self.routines.contains_key(name);
            (!is_function).then(|| Problem::warning(span, format!("`{name}` is never used")))
        });
        let unused: Vec<_> = unused.take(MOST_PROBLEMS).collect();
        unused.into_iter().for_each(|problem| self.report(problem));
    }

    pub(super) fn warn_of_lost_bits(&mut self, value: &Expression, target: Type) {
        let size = target.size();
        let fits = match &value.kind {
            _ if !target.is_number() => true,
            ExpressionKind::Wide(words) => wide::bit_length(words) <= size.into(),
            // A negative number that fits in two's complement is a way to write a mask.
            _ => {
                size >= 64 || literal(value).is_none_or(|it| (-1 << size..1 << size).contains(&it))
            }
        };
        if !fits {
            let bits = wording::count(size as usize, "bit");
            let problem =
                Problem::warning(value.span, format!("this constant does not fit in {bits}"));
            self.report(problem.hint("only its low bits are kept"));
        }
    }

    pub(super) fn warn_of_long_string(&mut self, value: &Expression, target: &Expression) {
        if let (ExpressionKind::Text(text), &ExpressionKind::Variable(id)) =
            (&value.kind, &target.kind)
            && let variable = &self.unit.variables[id]
            && let ValueType::Text(capacity) = variable.declaration.element
            && variable.storage != Storage::Activation
            && text.len() > capacity as usize
        {
            let (length, name) = (text.len(), self.variable_name(id));
            let message = format!("this string has {length} bytes, but `{name}` holds {capacity}");
            self.report(self.with_origin(Self::fault(value.span, message), target));
        }
    }

    pub(super) fn warn_of_operands(
        &mut self,
        operator: BinaryOperator,
        left: &Expression,
        right: &Expression,
        span: Span,
    ) {
        use BinaryOperator::*;
        let numbers = left.ty.is_number() && right.ty.is_number();
        let outcome = match (operator, literal(left), literal(right)) {
            _ if !numbers => return,
            (Divide, _, Some(0)) => return self.warn_of_fault(span, "this divides by zero"),
            (ShiftLeft | ShiftRight, _, Some(..0)) => {
                return self.warn_of_fault(right.span, "the count of this shift is negative");
            }
            (Less, None, Some(0)) | (Greater, Some(0), None) => "false",
            (GreaterOrEqual, None, Some(0)) | (LessOrEqual, Some(0), None) => "true",
            _ => return,
        };
        // A macro's test of a range is there for other operands too.
        if joint_class(left.ty, right.ty) == Class::Unsigned && span.expansion == 0 {
            let unsigned = if literal(left).is_none() { left } else { right };
            let message =
                format!("this is always {outcome}, since an unsigned number is never below zero");
            let problem = self.with_origin(Problem::warning(span, message), unsigned);
            self.report(problem.hint("a number that can be negative has `SIZE X(INTEGER)`"));
        }
    }

    pub(super) fn warn_of_wide_complement(&mut self, condition: &Expression) {
        if let ExpressionKind::Unary(UnaryOperator::Not, operand) = &condition.kind
            && operand.ty.size() > 1
        {
            let size = operand.ty.size();
            let message = format!("this is true unless all {size} bits of the operand are ones");
            let problem = self.with_origin(Problem::warning(condition.span, message), operand);
            self.report(problem.hint("`.NOT.` complements every bit; `X = 0` tests for zero"));
        }
    }

    pub(super) fn warn_of_index(&mut self, array: VariableId, index: &Expression) {
        let variable = &self.unit.variables[array];
        // An array parameter brings its own length.
        if let (Some(value), Some(length)) = (literal(index), variable.declaration.length)
            && (value < 1 || value > length.into() && variable.storage != Storage::Activation)
        {
            let message = format!("`{}` has no element {value}", self.variable_name(array));
            self.report(
                self.with_declaration(Self::fault(index.span, message), Meaning::Variable(array)),
            );
        }
    }

    pub(super) fn warn_of_field(
        &mut self,
        position: &Expression,
        length: &Expression,
        of: &Expression,
        narrow: bool,
        span: Span,
    ) {
        let (first, count) = (literal(position).unwrap_or(1), literal(length).unwrap_or(0));
        let size = of.ty.size();
        let message = if narrow && count > 64 {
            "`.F.` takes at most 64 bits, but `.E.` takes any number".to_owned()
        } else if first < 1 || count < 0 {
            "a field starts at bit 1 or later, and its length is not negative".to_owned()
        } else if of.ty.is_number() && first + count - 1 > size.into() {
            format!("this field does not lie within the {size} bits of its operand")
        } else {
            return;
        };
        self.report(self.with_origin(Self::fault(span, message), of));
    }

    pub(super) fn warn_of_missing_case(&mut self, subscript: &Expression, cases: &Cases) {
        if let Some(value) = literal(subscript)
            && cases.binary_search_by_key(&value, |&(case, _)| case.into()).is_err()
        {
            self.warn_of_fault(subscript.span, format!("the label has no case {value}"));
        }
    }
}
