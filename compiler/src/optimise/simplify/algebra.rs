//! Peepholes of arithmetic and of fields. In the usual form a constant is the right operand, and
//! a constant term is the last thing added.

use super::{Simplifier, possible_bits};
use crate::mir::Binary::{self, *};
use crate::mir::{Operation, Type, Unary, Value};

impl Simplifier<'_> {
    pub fn rewrite_unary(&mut self, operator: Unary, operand: Value) -> Option<Value> {
        match (operator, self.function[operand].operation) {
            (Unary::RealBits, Operation::Unary(Unary::BitsReal))
            | (Unary::BitsReal, Operation::Unary(Unary::RealBits)) => {
                Some(self.function[operand].operands[0])
            }
            _ => None,
        }
    }

    pub fn rewrite_binary(&mut self, operator: Binary, left: Value, right: Value) -> Option<Value> {
        if operator.commutes() && self.rank(left) > self.rank(right) {
            return Some(self.binary(operator, right, left));
        }
        if operator.ty() == Type::Real {
            return self.rewrite_real(operator, left, right);
        }
        if let Some(constant) = self.function.number(right) {
            return self.rewrite_with_constant(operator, left, constant);
        }
        let ((first, first_term), (second, second_term)) =
            (self.function.as_sum(left), self.function.as_sum(right));
        match operator {
            Subtract | Xor if left == right => Some(self.function.word(0)),
            And | Or if left == right => Some(left),
            Subtract if self.function.floats(left) => {
                let rest = self.with_constant(Add, left, second_term.wrapping_neg());
                (second_term != 0 && self.function.floats(rest))
                    .then(|| self.binary(Subtract, rest, second))
            }
            Add | Subtract if first_term != 0 || second_term != 0 => {
                let term =
                    crate::mir::fold::binary(operator, first_term as u64, second_term as u64)?;
                let rest = self.binary(operator, first, second);
                Some(self.with_constant(Add, rest, term as i64))
            }
            Subtract => match self.function.as_binary(left, Add)? {
                (kept, taken) | (taken, kept) if taken == right => Some(kept),
                _ => None,
            },
            Add => [(left, right), (right, left)].into_iter().find_map(|(difference, added)| {
                self.function
                    .as_binary(difference, Subtract)
                    .filter(|&(_, taken)| taken == added)
                    .map(|(kept, _)| kept)
            }),
            ShiftLeft | ShiftRight | ShiftRightSigned if self.function.bits(left) == Some(0) => {
                Some(left)
            }
            ShiftLeft | ShiftRight | ShiftRightSigned => {
                let (count, _) = self
                    .function
                    .as_binary_constant(right, And)
                    .filter(|&(_, mask)| mask & 63 == 63)?;
                Some(self.binary(operator, left, count))
            }
            _ => None,
        }
    }

    /// Dividing by a power of two is exactly multiplying by its inverse.
    fn rewrite_real(&mut self, operator: Binary, left: Value, right: Value) -> Option<Value> {
        let divisor = f64::from_bits(
            self.function.bits(right).filter(|bits| operator == RealDivide && bits << 12 == 0)?,
        );
        let inverse = self.function.constant(Type::Real, divisor.recip().to_bits());
        (divisor.is_normal() && divisor.recip().is_normal())
            .then(|| self.binary(RealMultiply, left, inverse))
    }

    fn rewrite_with_constant(
        &mut self,
        operator: Binary,
        left: Value,
        constant: i64,
    ) -> Option<Value> {
        let power =
            (constant as u64).is_power_of_two().then(|| i64::from(constant.trailing_zeros()));
        if let (Add | Multiply | And | Or | Xor, Some((inner, first))) =
            (operator, self.function.as_binary_constant(left, operator))
        {
            let both = crate::mir::fold::binary(operator, first as u64, constant as u64)?;
            return Some(self.with_constant(operator, inner, both as i64));
        }
        match operator {
            Subtract => Some(self.with_constant(Add, left, constant.wrapping_neg())),
            Multiply | MultiplyHigh if constant == 0 => Some(self.function.word(0)),
            RemainderSigned if constant == 1 => Some(self.function.word(0)),
            Multiply => Some(self.with_constant(ShiftLeft, left, power?)),
            DivideUnsigned => Some(self.with_constant(ShiftRight, left, power?)),
            RemainderUnsigned => {
                power.map(|_| self.with_constant(And, left, constant.wrapping_sub(1)))
            }
            Xor if constant == 1 => self.opposite_of(left),
            And => self.rewrite_mask(left, constant as u64),
            ShiftLeft | ShiftRight | ShiftRightSigned => {
                self.rewrite_shift(operator, left, constant)
            }
            _ => None,
        }
    }

    fn rewrite_mask(&mut self, value: Value, mask: u64) -> Option<Value> {
        let possible = possible_bits(self.function, value);
        if possible & !mask == 0 {
            return Some(value);
        }
        if possible & mask == 0 {
            return Some(self.function.word(0));
        }
        let Operation::Binary(operator) = self.function[value].operation else { return None };
        let (left, right) = (self.function[value].operands[0], self.function[value].operands[1]);
        let inner = match operator {
            // A field that is read back, or is read beside one that was changed.
            Or | Xor if possible_bits(self.function, left) & mask == 0 => right,
            Or | Xor if possible_bits(self.function, right) & mask == 0 => left,
            // The low bits of these depend on the operands' low bits alone.
            Add | Subtract | Multiply if mask & mask.wrapping_add(1) == 0 => {
                let (whole, _) = self
                    .function
                    .as_binary_constant(left, And)
                    .filter(|&(_, kept)| mask & !kept as u64 == 0)?;
                self.binary(operator, whole, right)
            }
            _ => return None,
        };
        Some(self.with_constant(And, inner, mask as i64))
    }

    fn rewrite_shift(&mut self, operator: Binary, value: Value, count: i64) -> Option<Value> {
        if count & 63 != count {
            return Some(self.with_constant(operator, value, count & 63));
        }
        let possible = possible_bits(self.function, value);
        let earlier = |operator| {
            self.function
                .as_binary_constant(value, operator)
                .filter(|(_, first)| (0..64).contains(first))
        };
        match (operator, earlier(operator), earlier(ShiftLeft)) {
            (ShiftRightSigned, ..) if possible >> 63 == 0 => {
                Some(self.with_constant(ShiftRight, value, count))
            }
            (ShiftRight, ..) if possible >> count == 0 => Some(self.function.word(0)),
            (ShiftLeft, ..) if possible << count == 0 => Some(self.function.word(0)),
            (_, Some((inner, first)), _) if first + count < 64 => {
                Some(self.with_constant(operator, inner, first + count))
            }
            (ShiftRight, _, Some((inner, first))) if first == count => {
                Some(self.with_constant(And, inner, (u64::MAX >> count) as i64))
            }
            (ShiftRight, ..) => match self.function.as_binary(value, Or)? {
                (kept, lost) | (lost, kept) if possible_bits(self.function, lost) >> count == 0 => {
                    Some(self.with_constant(ShiftRight, kept, count))
                }
                _ => None,
            },
            _ => None,
        }
    }
}
