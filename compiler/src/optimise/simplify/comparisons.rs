//! Peepholes of comparisons, and what checks and branches have established. In the usual form an
//! order with a constant is strict.

use little_runtime::abi::Call;

use super::{Comparison, Simplifier, possible_bits};
use crate::mir::Condition::*;
use crate::mir::{Binary, Operation, Type, Value};

impl Simplifier<'_> {
    fn compare(&mut self, (condition, left, right): Comparison) -> Value {
        self.make(Operation::Compare(condition), &[left, right], Type::Word)
    }

    fn usual(&mut self, comparison: Comparison) -> Comparison {
        let (condition, left, right) = comparison;
        let (strict, least, greatest) = match condition {
            Equal | NotEqual if self.rank(left) > self.rank(right) => {
                return (condition, right, left);
            }
            LessOrEqual => (Less, i64::MIN, i64::MAX),
            BelowOrEqual => (Below, 0, -1),
            _ => return comparison,
        };
        match (self.function.number(left), self.function.number(right)) {
            (_, Some(bound)) if bound != greatest => {
                (strict, left, self.function.word(bound.wrapping_add(1)))
            }
            (Some(bound), _) if bound != least => {
                (strict, self.function.word(bound.wrapping_sub(1)), right)
            }
            _ => comparison,
        }
    }

    /// The comparison that holds just when the value is not zero.
    fn test_of(&mut self, value: Value) -> Comparison {
        let comparison =
            self.function.as_comparison(value).unwrap_or((NotEqual, value, self.function.word(0)));
        self.usual(comparison)
    }

    /// Whether the value is known to be other than zero, or to be zero.
    pub fn truth(&mut self, value: Value) -> Option<bool> {
        self.function.bits(value).map(|bits| bits != 0).or_else(|| {
            let test = self.test_of(value);
            self.holding(self.facts.get(&test).copied())
        })
    }

    pub fn assume(&mut self, value: Value, truth: bool) {
        let test @ (condition, left, right) = self.test_of(value);
        self.facts.insert(test, (truth, self.block));
        if let Some(opposite) = condition.opposite() {
            let opposite = self.usual((opposite, right, left));
            self.facts.insert(opposite, (!truth, self.block));
        }
        let are_equal = matches!((condition, truth), (Equal, true) | (NotEqual, false));
        if are_equal
            && self.function.bits(right).is_some()
            && self.holding(self.constants[left]).is_none()
        {
            self.constants[left] = Some((right, self.block));
        }
    }

    fn is_truth(&self, value: Value) -> bool {
        self.function[value].ty == Type::Word && possible_bits(self.function, value) <= 1
    }

    /// The comparison that holds when this one fails.
    pub fn opposite_of(&mut self, value: Value) -> Option<Value> {
        let (condition, left, right) = self.function.as_comparison(value)?;
        Some(self.compare((condition.opposite()?, right, left)))
    }

    /// The truth value of which this is the complement.
    pub fn negated(&self, value: Value) -> Option<Value> {
        let (inner, constant) = self.function.as_binary_constant(value, Binary::Xor)?;
        (constant == 1 && self.is_truth(inner)).then_some(inner)
    }

    pub fn rewrite_comparison(&mut self, comparison: Comparison) -> Option<Value> {
        let usual @ (condition, left, right) = self.usual(comparison);
        if usual != comparison {
            return Some(self.compare(usual));
        }
        let is_fresh = matches!(
            self.function[left].operation,
            Operation::Allocate { .. } | Operation::Runtime(Call::Allocate)
        );
        let known = match (condition, self.function.number(left), self.function.number(right)) {
            _ if left == right && !condition.is_real() => {
                Some(matches!(condition, Equal | LessOrEqual | BelowOrEqual))
            }
            (Below, _, Some(0)) => Some(false),
            (BelowOrEqual, Some(0), _) => Some(true),
            (Equal | NotEqual, _, Some(0)) if is_fresh => Some(condition == NotEqual),
            _ => self.holding(self.facts.get(&comparison).copied()),
        };
        if let Some(truth) = known {
            return Some(self.function.word(truth.into()));
        }
        match (condition, self.function.bits(left), self.function.number(right)) {
            (Equal | NotEqual, _, Some(constant)) => {
                self.rewrite_equality(condition == Equal, left, constant)
            }
            // A constant index is checked against a header's field as it is.
            (Below, Some(bound), _) => {
                let (whole, count) = self
                    .function
                    .as_binary_constant(right, Binary::ShiftRight)
                    .filter(|&(_, count)| (0..32).contains(&count))?;
                let bound = self
                    .function
                    .word((((u64::from(u32::try_from(bound).ok()?) + 1) << count) - 1) as i64);
                Some(self.compare((Below, bound, whole)))
            }
            _ => None,
        }
    }

    fn rewrite_equality(&mut self, is_equal: bool, value: Value, constant: i64) -> Option<Value> {
        let condition = if is_equal { Equal } else { NotEqual };
        let operands = self.function[value].operands.clone();
        let number = |index: usize| self.function.number(operands[index]);
        let (left, right) = match self.function[value].operation {
            _ if self.function[value].ty != Type::Word => return None,
            _ if constant as u64 & !possible_bits(self.function, value) != 0 => {
                return Some(self.function.word((!is_equal).into()));
            }
            Operation::Compare(_) => {
                return Some(self.with_constant(
                    Binary::Xor,
                    value,
                    i64::from(is_equal) ^ constant,
                ));
            }
            Operation::Binary(Binary::Add) => {
                (operands[0], self.function.word(constant.wrapping_sub(number(1)?)))
            }
            Operation::Binary(Binary::Xor | Binary::Subtract) if constant == 0 => {
                (operands[0], operands[1])
            }
            Operation::Select => {
                let [then, otherwise] = [number(1)?, number(2)?]
                    .map(|arm| self.function.word(((arm == constant) == is_equal).into()));
                return Some(self.make(
                    Operation::Select,
                    &[operands[0], then, otherwise],
                    Type::Word,
                ));
            }
            // Whether a number is even does not depend on its sign.
            Operation::Binary(Binary::RemainderSigned) if constant == 0 => {
                let divisor = number(1)
                    .filter(|&divisor| divisor > 0 && (divisor as u64).is_power_of_two())?;
                (self.with_constant(Binary::And, operands[0], divisor - 1), self.function.word(0))
            }
            _ => return None,
        };
        Some(self.compare((condition, left, right)))
    }

    pub fn rewrite_select(
        &mut self,
        condition: Value,
        then: Value,
        otherwise: Value,
    ) -> Option<Value> {
        if let Some(truth) = self.truth(condition).or((then == otherwise).then_some(true)) {
            return Some(if truth { then } else { otherwise });
        }
        if let Some(opposite) = self.negated(condition) {
            return Some(self.make(
                Operation::Select,
                &[opposite, otherwise, then],
                self.function[then].ty,
            ));
        }
        match (
            self.function[then].ty,
            self.function.number(then)?,
            self.function.number(otherwise)?,
        ) {
            (Type::Word, first @ (0 | 1), 0 | 1) if self.is_truth(condition) => {
                Some(self.with_constant(Binary::Xor, condition, 1 - first))
            }
            _ => None,
        }
    }
}
