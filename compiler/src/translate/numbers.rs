//! Arithmetic, logic and comparison, on numbers of any size and on REALs.

use little_runtime::abi::{BitsOperation, Call, Fault};

use super::builder::Builder;
use super::operand::{Number, Operand, mistyped};
use super::wide::Wide;
use crate::check::tree::{BinaryOperator, Class, Type, UnaryOperator};
use crate::mir::{Binary, Condition, Unary, Value};

fn are_unsigned(left: Number, right: Number) -> bool {
    let classes = [left.class, right.class];
    classes.contains(&Class::Unsigned) && !classes.contains(&Class::Signed)
}

fn size_of(ty: Type) -> u32 {
    match ty {
        Type::Number { size, .. } | Type::Wide(size) => size,
        _ => mistyped(),
    }
}

impl Builder<'_> {
    pub fn prefix(&mut self, operator: UnaryOperator, operand: Operand, ty: Type) -> Operand {
        use UnaryOperator::*;
        let value = match (operator, &operand) {
            (Plus, Operand::Number(number)) => number.value,
            (Plus, _) => return operand,
            (Negate, &Operand::Real(value)) => self.unary(Unary::RealNegate, value),
            (Negate, _) => {
                let zero = Operand::scalar(self.word(0), Type::TRUTH);
                return self.arithmetic(BitsOperation::Subtract, &zero, &operand, ty);
            }
            (Not, Operand::Number(number)) => {
                let ones = self.word(-1);
                let ones = self.truncate(ones, number.size);
                self.binary(Binary::Xor, number.value, ones)
            }
            (Not, Operand::Wide(wide)) => return Operand::Wide(self.wide_not(wide)),
            (Not, &Operand::Pointer(bits)) => self.runtime(Call::ComplementBits, &[bits]),
            (CountBits, Operand::Number(number)) => self.unary(Unary::CountBits, number.value),
            (CountBits, Operand::Wide(wide)) => self.wide_count_bits(wide),
            (CountBits, &Operand::Pointer(bits)) => self.runtime(Call::CountBits, &[bits]),
            (FirstBit, Operand::Number(number)) => {
                let zeros = self.unary(Unary::LeadingZeros, number.value);
                self.subtract(64, zeros)
            }
            (FirstBit, Operand::Wide(wide)) => self.wide_first_bit(wide),
            (FirstBit, &Operand::Pointer(bits)) => self.runtime(Call::FirstBit, &[bits]),
            _ => mistyped(),
        };
        Operand::scalar(value, ty)
    }

    pub fn arithmetic(
        &mut self,
        operation: BitsOperation,
        left: &Operand,
        right: &Operand,
        ty: Type,
    ) -> Operand {
        use BitsOperation::*;
        let value = match (left, right) {
            (&Operand::Number(left), &Operand::Number(right)) => match operation {
                And => self.binary(Binary::And, left.value, right.value),
                Or => self.binary(Binary::Or, left.value, right.value),
                Xor => self.binary(Binary::Xor, left.value, right.value),
                Add => self.add(left.value, right.value),
                Subtract => self.subtract(left.value, right.value),
                Multiply => self.binary(Binary::Multiply, left.value, right.value),
                Divide | Remainder => self.divide(operation == Divide, left, right),
            },
            (&Operand::Pointer(left), &Operand::Pointer(right)) => {
                let operation = self.word(operation as i64);
                self.runtime(Call::CombineBits, &[operation, left, right])
            }
            _ if ty == Type::Real => {
                let (left, right) = (self.real_of(left), self.real_of(right));
                match operation {
                    Add => self.binary(Binary::RealAdd, left, right),
                    Subtract => self.binary(Binary::RealSubtract, left, right),
                    Multiply => self.binary(Binary::RealMultiply, left, right),
                    Divide => self.binary(Binary::RealDivide, left, right),
                    _ => self.runtime(Call::RealRemainder, &[left, right]),
                }
            }
            _ => {
                let (left, right) = self.wide_pair(left, right);
                let result = self.wide_operation(operation, &left, &right, size_of(ty));
                return self.wide_as(result, ty);
            }
        };
        Operand::scalar(value, ty)
    }

    /// A quotient, for one, may be narrow though an operand is wide.
    fn wide_as(&mut self, wide: Wide, ty: Type) -> Operand {
        match ty {
            Type::Wide(_) => Operand::Wide(wide),
            _ => Operand::scalar(self.low_bits(&Operand::Wide(wide), size_of(ty)), ty),
        }
    }

    fn divide(&mut self, wants_quotient: bool, left: Number, right: Number) -> Value {
        let is_not_zero = self.compare(Condition::NotEqual, right.value, 0);
        self.check(is_not_zero, Fault::DivisionByZero, &[left.value]);
        if self.function.bits(right.value) == Some(0) {
            return right.value;
        }
        if are_unsigned(left, right) || !(left.may_be_negative() || right.may_be_negative()) {
            let operator =
                if wants_quotient { Binary::DivideUnsigned } else { Binary::RemainderUnsigned };
            return self.binary(operator, left.value, right.value);
        }
        // The machine would trap on the least INTEGER over -1, so that divisor becomes 1.
        let negates = self.compare(Condition::Equal, right.value, -1);
        let divisor = self.select(negates, 1, right.value);
        if !wants_quotient {
            return self.binary(Binary::RemainderSigned, left.value, divisor);
        }
        let (quotient, negated) =
            (self.binary(Binary::DivideSigned, left.value, divisor), self.subtract(0, left.value));
        self.select(negates, negated, quotient)
    }

    pub fn shift(&mut self, leftwards: bool, shifted: &Operand, by: &Operand, ty: Type) -> Operand {
        let count = self.count_of(by);
        if matches!(by, Operand::Number(number) if number.may_be_negative()) {
            let is_not_negative = self.compare(Condition::LessOrEqual, 0, count);
            self.check(is_not_negative, Fault::NegativeShift, &[count]);
        }
        let number = match shifted {
            Operand::Number(number) => number,
            Operand::Wide(wide) => return Operand::Wide(self.wide_shift(wide, count, leftwards)),
            _ => mistyped(),
        };
        let is_small = self.compare(Condition::Below, count, 64);
        let value = if !leftwards && number.may_be_negative() {
            let count = self.select(is_small, count, 63);
            self.binary(Binary::ShiftRightSigned, number.value, count)
        } else {
            let moved = self.binary(
                if leftwards { Binary::ShiftLeft } else { Binary::ShiftRight },
                number.value,
                count,
            );
            self.select(is_small, moved, 0)
        };
        match ty {
            Type::Wide(size) => {
                Operand::Wide(self.widened(&Operand::Number(Number { value, ..*number }), size))
            }
            _ => Operand::scalar(value, ty),
        }
    }

    pub fn relation(&mut self, operator: BinaryOperator, left: &Operand, right: &Operand) -> Value {
        use Condition::*;
        let [signed, unsigned, real] = match operator {
            BinaryOperator::Equal => [Equal, Equal, RealEqual],
            BinaryOperator::NotEqual => [NotEqual, NotEqual, RealNotEqual],
            BinaryOperator::Less => [Less, Below, RealLess],
            BinaryOperator::LessOrEqual => [LessOrEqual, BelowOrEqual, RealLessOrEqual],
            BinaryOperator::Greater => return self.relation(BinaryOperator::Less, right, left),
            _ => return self.relation(BinaryOperator::LessOrEqual, right, left),
        };
        match (left, right) {
            (&Operand::Number(left), &Operand::Number(right)) => self.compare(
                if are_unsigned(left, right) { unsigned } else { signed },
                left.value,
                right.value,
            ),
            (&Operand::Pointer(left), &Operand::Pointer(right)) => {
                self.compare(signed, left, right)
            }
            (Operand::Real(_), _) | (_, Operand::Real(_)) => {
                let (left, right) = (self.real_of(left), self.real_of(right));
                self.compare(real, left, right)
            }
            _ => {
                let (left, right) = self.wide_pair(left, right);
                self.wide_compare(unsigned, &left, &right)
            }
        }
    }

    /// `MIN` if `least`, else `MAX`.
    pub fn extreme(&mut self, least: bool, left: &Operand, right: &Operand, ty: Type) -> Operand {
        if ty == Type::Real {
            let (left, right) = (self.real_of(left), self.real_of(right));
            return Operand::Real(self.binary(
                if least { Binary::RealMinimum } else { Binary::RealMaximum },
                left,
                right,
            ));
        }
        let keeps_left = self.relation(
            if least { BinaryOperator::Less } else { BinaryOperator::Greater },
            left,
            right,
        );
        if let (Operand::Number(left), Operand::Number(right)) = (left, right) {
            return Operand::scalar(self.select(keeps_left, left.value, right.value), ty);
        }
        let (left, right) = self.wide_pair(left, right);
        Operand::Wide(self.wide_select(keeps_left, &left, &right, size_of(ty)))
    }

    pub fn absolute(&mut self, operand: &Operand, ty: Type) -> Operand {
        match *operand {
            Operand::Real(value) => Operand::Real(self.unary(Unary::RealAbsolute, value)),
            Operand::Number(number) if number.may_be_negative() => {
                Operand::scalar(self.magnitude(number.value), ty)
            }
            Operand::Number(number) => Operand::scalar(number.value, ty),
            _ => operand.clone(),
        }
    }

    fn magnitude(&mut self, value: Value) -> Value {
        let (is_negative, negated) =
            (self.compare(Condition::Less, value, 0), self.subtract(0, value));
        self.select(is_negative, negated, value)
    }

    pub fn sign_magnitude(&mut self, operand: &Operand) -> Value {
        match *operand {
            Operand::Real(value) => self.runtime(Call::Mantissa, &[value]),
            Operand::Number(Number { value, class: Class::Plain | Class::Signed, .. }) => {
                let has_magnitude = self.compare(Condition::NotEqual, value, i64::MIN);
                self.check(has_magnitude, Fault::NoMagnitude, &[]);
                let (magnitude, sign) =
                    (self.magnitude(value), self.binary(Binary::And, value, i64::MIN));
                self.binary(Binary::Or, magnitude, sign)
            }
            _ => {
                let value = self.low_bits(operand, 64);
                let (magnitude, is_negative) =
                    (self.truncate(value, 63), self.compare(Condition::Less, value, 0));
                let negated = self.subtract(0, magnitude);
                self.select(is_negative, negated, magnitude)
            }
        }
    }

    pub fn fix(&mut self, operand: &Operand) -> Value {
        let real = self.real_of(operand);
        let (least, beyond) = (self.real(i64::MIN as f64), self.real(-(i64::MIN as f64)));
        for (condition, left, right) in
            [(Condition::RealLessOrEqual, least, real), (Condition::RealLess, real, beyond)]
        {
            let holds = self.compare(condition, left, right);
            self.check(holds, Fault::RealOutOfRange, &[real]);
        }
        self.unary(Unary::RealToSigned, real)
    }
}
