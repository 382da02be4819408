//! Replaces division and multiplication by constants with cheaper operations. It comes late,
//! since the passes that reason about numbers understand the plain forms better.

use super::aliasing::Scope;
use crate::mir::Binary::*;
use crate::mir::bits::possible_bits;
use crate::mir::*;

pub fn run(function: &mut Function, _: Scope) {
    let mut changed = false;
    for block in function.blocks.keys() {
        for value in std::mem::take(&mut function[block].instructions) {
            let mut writer = Writer { origin: function[value].origin, function, block };
            match writer.reduce(value) {
                Some(cheaper) => {
                    function.replace(value, cheaper);
                    changed = true;
                }
                None => function[block].instructions.push(value),
            }
        }
    }
    if changed {
        function.resolve_aliases();
    }
}

struct Writer<'a> {
    function: &'a mut Function,
    block: Block,
    origin: u32,
}

impl Writer<'_> {
    fn binary(&mut self, operator: Binary, left: Value, right: Value) -> Value {
        let (operation, operands) = (Operation::Binary(operator), [left, right]);
        fold::fold(self.function, operation, &operands).unwrap_or_else(|| {
            self.function.append(self.block, operation, &operands, Type::Word, self.origin)
        })
    }

    fn with_constant(&mut self, operator: Binary, left: Value, right: impl Into<u128>) -> Value {
        let right = self.function.word(right.into() as i64);
        self.binary(operator, left, right)
    }

    fn reduce(&mut self, value: Value) -> Option<Value> {
        let Operation::Binary(operator) = self.function[value].operation else { return None };
        let (left, constant) = self
            .function
            .as_binary_constant(value, operator)
            .filter(|&(_, constant)| constant > 1)?;
        let constant = constant as u64;
        let quotient = match operator {
            Multiply => {
                return matches!(constant, 3 | 5 | 9).then(|| self.multiply(left, constant));
            }
            DivideUnsigned | RemainderUnsigned if !constant.is_power_of_two() => {
                self.divide_unsigned(left, constant)
            }
            DivideSigned | RemainderSigned => self.divide_signed(left, constant),
            _ => return None,
        };
        if matches!(operator, DivideUnsigned | DivideSigned) {
            return Some(quotient);
        }
        let whole = self.multiply(quotient, constant);
        Some(self.binary(Subtract, left, whole))
    }

    /// One instruction adds a number to a small shift of itself.
    fn multiply(&mut self, value: Value, factor: u64) -> Value {
        match factor {
            3 | 5 | 9 => {
                let shifted = self.with_constant(ShiftLeft, value, factor.ilog2());
                self.binary(Add, value, shifted)
            }
            _ if factor.is_power_of_two() => self.with_constant(ShiftLeft, value, factor.ilog2()),
            _ => self.with_constant(Multiply, value, factor),
        }
    }

    /// Granlund and Montgomery's method: a product with the divisor's inverse, rounded up.
    fn divide_unsigned(&mut self, dividend: Value, divisor: u64) -> Value {
        let (bits, scale) =
            (64 - possible_bits(self.function, dividend).leading_zeros(), divisor.ilog2());
        let inverse = |power: u32| (1u128 << power).div_ceil(divisor.into());
        if bits < 32 && scale < 32 {
            let product = self.with_constant(Multiply, dividend, inverse(bits + scale + 1));
            return self.with_constant(ShiftRight, product, bits + scale + 1);
        }
        let excess = inverse(64 + scale) * u128::from(divisor) - (1 << (64 + scale));
        if excess <= 1 << (64 + scale - bits) {
            let high = self.with_constant(MultiplyHigh, dividend, inverse(64 + scale));
            return self.with_constant(ShiftRight, high, scale);
        }
        // The inverse takes 65 bits. Its top one adds the dividend, in a way that cannot overflow.
        let high = self.with_constant(MultiplyHigh, dividend, inverse(65 + scale));
        let rest = self.binary(Subtract, dividend, high);
        let half = self.with_constant(ShiftRight, rest, 1u32);
        let sum = self.binary(Add, half, high);
        self.with_constant(ShiftRight, sum, scale)
    }

    fn divide_signed(&mut self, dividend: Value, divisor: u64) -> Value {
        let scale = divisor.ilog2();
        if divisor.is_power_of_two() {
            let sign = if scale == 1 {
                dividend
            } else {
                self.with_constant(ShiftRightSigned, dividend, 63u32)
            };
            let bias = self.with_constant(ShiftRight, sign, 64 - scale);
            let biased = self.binary(Add, dividend, bias);
            return self.with_constant(ShiftRightSigned, biased, scale);
        }
        // As a signed number the inverse is short by 2 to the 64th, which the sum makes up for.
        let high = self.with_constant(
            MultiplyHighSigned,
            dividend,
            (1u128 << (64 + scale)).div_ceil(divisor.into()),
        );
        let sum = self.binary(Add, high, dividend);
        let (floor, sign) = (
            self.with_constant(ShiftRightSigned, sum, scale),
            self.with_constant(ShiftRight, dividend, 63u32),
        );
        self.binary(Add, floor, sign)
    }
}
