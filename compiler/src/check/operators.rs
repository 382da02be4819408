//! The types, sizes and classes of operators and fields.

use little_runtime::source::Span;

use super::Checker;
use super::expressions::{Need, POINTER};
use super::tree::{
    BinaryOperator, Class, Expression, ExpressionKind, TerminalField, Type, UnaryOperator,
};
use crate::parse::tree::{self as syntax, Field};
use crate::problem::Problem;

/// The most bits that the result of an operator can have.
const WIDEST_RESULT: u32 = 1 << 24;

/// The class of a result with operands of these types.
pub fn joint_class(left: Type, right: Type) -> Class {
    match (left.class(), right.class()) {
        (Class::Signed, _) | (_, Class::Signed) => Class::Signed,
        (Class::Plain, Class::Plain) => Class::Plain,
        _ => Class::Unsigned,
    }
}

/// The type of arithmetic on two numbers or REALs. If one is wide, `wide_size` gives the size.
pub fn arithmetic(left: Type, right: Type, wide_size: fn(u32, u32) -> u32) -> Type {
    match (left, right) {
        (Type::Real, _) | (_, Type::Real) => Type::Real,
        (Type::Wide(_), _) | (_, Type::Wide(_)) => Type::bits(wide_size(left.size(), right.size())),
        _ => Type::Number { size: 64, class: joint_class(left, right) },
    }
}

/// How a message names the operator, and what it takes on the left and on the right.
fn describe(operator: BinaryOperator) -> (&'static str, Need, Need) {
    use {BinaryOperator::*, Need::*};
    match operator {
        Or => ("`.OR.`", Bits, Bits),
        Xor => ("`.EXOR.`", Bits, Bits),
        And => ("`.AND.`", Bits, Bits),
        Equal => ("`=`", Value, Value),
        NotEqual => ("`^=`", Value, Value),
        Less => ("`<`", Value, Value),
        LessOrEqual => ("`<=`", Value, Value),
        Greater => ("`>`", Value, Value),
        GreaterOrEqual => ("`>=`", Value, Value),
        SameContents => ("`.SEQ.`", Text, Text),
        DifferentContents => ("`.SNE.`", Text, Text),
        Find => ("`.IN.`", Text, Text),
        Catenate => ("`.CC.`", Text, Text),
        Pad => ("`.PAD.`", Text, Number),
        Add => ("`+`", Arithmetic, Arithmetic),
        Subtract => ("`-`", Arithmetic, Arithmetic),
        Multiply => ("`*`", Arithmetic, Arithmetic),
        Divide => ("`/`", Arithmetic, Arithmetic),
        ShiftLeft => ("`.SHL.`", Number, Number),
        ShiftRight => ("`.SHR.`", Number, Number),
    }
}

impl<'a> Checker<'a> {
    pub(super) fn binary(
        &mut self,
        operator: BinaryOperator,
        left: &'a syntax::Expression,
        right: &'a syntax::Expression,
        span: Span,
    ) -> Option<Expression> {
        use BinaryOperator::*;
        let (name, left_need, right_need) = describe(operator);
        let (left, right) = (self.value(left), self.value(right));
        let (left, right) = (left?, right?);
        let mut left = Box::new(self.fit(left, left_need, name)?);
        let mut right = Box::new(self.fit(right, right_need, name)?);
        let pointers = left.ty.is_pointer() && right.ty.is_pointer();
        let ty = match operator {
            Or | Xor | And | Catenate if pointers => POINTER,
            Or | Xor | And => self.logical(name, &left, &right)?,
            Equal | NotEqual if pointers => Type::TRUTH,
            Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual => {
                self.comparison(operator, name, &mut left, &mut right, span)?
            }
            SameContents | DifferentContents => Type::TRUTH,
            Find => Type::INTEGER,
            Catenate | Pad => Type::Text,
            Add => arithmetic(left.ty, right.ty, |left, right| left.max(right) + 1),
            Subtract => arithmetic(left.ty, right.ty, u32::max),
            Multiply => arithmetic(left.ty, right.ty, |left, right| left + right),
            Divide => arithmetic(left.ty, right.ty, |left, _| left),
            ShiftLeft | ShiftRight => arithmetic(left.ty, left.ty, u32::max),
        };
        self.check_width(ty.size().into(), span)?;
        self.warn_of_operands(operator, &left, &right, span);
        Some(Expression::new(ExpressionKind::Binary(operator, left, right), ty, span))
    }

    fn check_width(&mut self, size: i64, span: Span) -> Option<()> {
        if size <= WIDEST_RESULT.into() {
            return Some(());
        }
        let message =
            format!("this has {size} bits, but a number can have at most {WIDEST_RESULT}");
        self.fail(Problem::error(span, message).hint("assign a part of it to a variable first"))
    }

    fn logical(&mut self, name: &str, left: &Expression, right: &Expression) -> Option<Type> {
        let size = left.ty.size().max(right.ty.size());
        match (left.ty, right.ty) {
            (Type::Number { .. }, Type::Number { .. }) => {
                Some(Type::Number { size, class: joint_class(left.ty, right.ty) })
            }
            (Type::Pointer(_), _) | (_, Type::Pointer(_)) => {
                let (pointer, number) =
                    if left.ty.is_pointer() { (left, right) } else { (right, left) };
                self.fail(
                    Problem::error(
                        pointer.span,
                        format!("{name} cannot join a pointer and a number"),
                    )
                    .marked("this is a pointer")
                    .also(number.span, "this is a number")
                    .hint("`P ^= NULL` tests a pointer, and `BITS(X)` makes a long bitstring"),
                )
            }
            _ => Some(Type::Wide(size)),
        }
    }

    /// Any comparison but that of two pointers for identity.
    fn comparison(
        &mut self,
        operator: BinaryOperator,
        name: &str,
        left: &mut Expression,
        right: &mut Expression,
        span: Span,
    ) -> Option<Type> {
        let is_string = |operand: &Expression| operand.ty == Type::Text || operand.ty.is_pointer();
        let strings = is_string(left) && is_string(right);
        let remedy = match operator {
            BinaryOperator::Equal => Some("use `.SEQ.`, which compares their contents"),
            BinaryOperator::NotEqual => Some("use `.SNE.`, the opposite of `.SEQ.`"),
            _ => None,
        };
        if !strings || remedy.is_none() {
            left.use_as_number();
            right.use_as_number();
        }
        let Some(culprit) = [&*left, &*right].into_iter().find(|operand| is_string(operand)) else {
            return Some(Type::TRUTH);
        };
        self.fail(if strings {
            let remedy = remedy.unwrap_or("`COMPARE(S, T)` gives -1, 0 or 1 for two strings");
            let kind =
                if left.ty.is_pointer() && right.ty.is_pointer() { "pointers" } else { "strings" };
            Problem::error(span, format!("{name} does not compare {kind}")).hint(remedy)
        } else if culprit.ty == Type::Text {
            self.mismatch(name, "a number on both sides", Type::INTEGER, culprit)
                .hint("`.SEQ.` compares two strings")
        } else {
            self.mismatch(name, "a number on both sides", Type::Nothing, culprit)
                .hint("pointers and numbers never convert; the pointer to nothing is `NULL`")
        })
    }

    pub(super) fn unary(
        &mut self,
        operator: syntax::UnaryOperator,
        operand: &'a syntax::Expression,
        span: Span,
    ) -> Option<Expression> {
        use UnaryOperator::*;
        use syntax::UnaryOperator as Written;
        let mut field = |field, name| self.terminal_field(field, name, operand, span);
        let (operator, name, need) = match operator {
            Written::APointer => return field(TerminalField::A, "APOINTER"),
            Written::BPointer => return field(TerminalField::B, "BPOINTER"),
            Written::CPointer => return field(TerminalField::C, "CPOINTER"),
            Written::NumPointers => return field(TerminalField::Count, "NUMPOINTERS"),
            Written::Length => {
                let of = Box::new(self.operand(operand, Need::Text, "`.LEN.`")?);
                return Some(Expression::new(ExpressionKind::Length(of), Type::INTEGER, span));
            }
            Written::Plus => (Plus, "`+`", Need::Arithmetic),
            Written::Negate => (Negate, "`-`", Need::Arithmetic),
            Written::Not => (Not, "`.NOT.`", Need::Bits),
            Written::CountBits => (CountBits, "`.NB.`", Need::Bits),
            Written::FirstBit => (FirstBit, "`.FB.`", Need::Bits),
        };
        let operand = self.operand(operand, need, name)?;
        let ty = match operator {
            Plus => arithmetic(operand.ty, operand.ty, u32::max),
            Negate => arithmetic(Type::INTEGER, operand.ty, u32::max),
            Not if operand.ty.is_pointer() => POINTER,
            Not => operand.ty,
            CountBits | FirstBit => Type::INTEGER,
        };
        Some(Expression::new(ExpressionKind::Unary(operator, Box::new(operand)), ty, span))
    }

    fn terminal_field(
        &mut self,
        chosen: TerminalField,
        name: &str,
        operand: &'a syntax::Expression,
        span: Span,
    ) -> Option<Expression> {
        let mut word = self.value(operand)?;
        let hint = match (&operand.kind, &mut word.kind) {
            (syntax::ExpressionKind::Terminal(..), ExpressionKind::Terminal { field, .. }) => {
                *field = chosen;
                word.span = span;
                if chosen == TerminalField::Count {
                    word.ty = Type::INTEGER;
                }
                return Some(word);
            }
            (_, ExpressionKind::StackPointer(_)) => "a STACK position has one pointer, `STACK[I]`",
            _ => "the first terminal word of P's block is `P[1]`",
        };
        let message = format!("{name} needs a terminal word, as in `{name} P[I]`");
        self.fail(Problem::error(operand.span, message).hint(hint))
    }

    pub(super) fn field(
        &mut self,
        field: Field,
        operands: &'a [syntax::Expression],
        span: Span,
    ) -> Option<Expression> {
        let (name, need) = match field {
            Field::Narrow => ("`.F.`", Need::Bits),
            Field::Wide => ("`.E.`", Need::Bits),
            Field::Character => ("`.CH.`", Need::Text),
            Field::Substring => ("`.S.`", Need::Text),
        };
        let (of, counts) = operands.split_last()?;
        let position = self.number(&counts[0], format_args!("the position in {name}"));
        let length = counts.get(1).map(|it| self.number(it, format_args!("the length in {name}")));
        let of = Box::new(self.operand(of, need, name)?);
        let position = Box::new(position?);
        let Some(length) = length else {
            let kind = ExpressionKind::Character { position, of };
            return Some(Expression::new(kind, Type::bits(8), span));
        };
        let mut length = Box::new(length?);
        if field == Field::Substring {
            let kind = ExpressionKind::Substring { position, length, of };
            return Some(Expression::new(kind, Type::Text, span));
        }

        let narrow = field == Field::Narrow;
        let size = match self.fold_length(&mut length) {
            Some(size @ 0..=64) => size as u32,
            _ if narrow => 64,
            Some(size @ 65..) if of.ty.is_pointer() || size <= WIDEST_RESULT.into() => {
                self.check_width(size, span)?;
                size as u32
            }
            None if of.ty.is_pointer() => {
                return self.fail(
                    Problem::error(
                        length.span,
                        "`.E.` on a long bitstring needs a constant length",
                    )
                    .hint("`.F.` takes any length up to 64, and `EXTRACT` any at all"),
                );
            }
            _ => of.ty.size(),
        };
        self.warn_of_field(&position, &length, &of, narrow, span);
        let kind = ExpressionKind::BitField { position, length, of, narrow };
        Some(Expression::new(kind, Type::bits(size), span))
    }
}
