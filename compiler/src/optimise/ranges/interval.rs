//! Intervals of signed numbers, and what each operation makes of them.

use crate::mir::{Binary, Condition};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub least: i64,
    pub greatest: i64,
}

impl Default for Interval {
    fn default() -> Self {
        Self::ALL
    }
}

impl Interval {
    pub const ALL: Self = Self::new(i64::MIN, i64::MAX);

    pub const fn new(least: i64, greatest: i64) -> Self {
        Self { least, greatest }
    }

    pub fn exactly(number: i64) -> Self {
        Self::new(number, number)
    }

    /// The interval of a result that wraps if it does not fit.
    fn wrapping(ends: impl IntoIterator<Item = i128> + Clone) -> Self {
        let fit = |end: Option<i128>| i64::try_from(end?).ok();
        let (least, greatest) = (fit(ends.clone().into_iter().min()), fit(ends.into_iter().max()));
        least.zip(greatest).map_or(Self::ALL, |(least, greatest)| Self::new(least, greatest))
    }

    pub fn only(self) -> Option<i64> {
        (self.least == self.greatest).then_some(self.least)
    }

    pub fn is_natural(self) -> bool {
        self.least >= 0
    }

    pub fn union(self, other: Self) -> Self {
        Self::new(self.least.min(other.least), self.greatest.max(other.greatest))
    }

    /// Code in which both cannot hold is never reached, so any answer does there.
    pub fn intersection(self, other: Self) -> Self {
        let both = Self::new(self.least.max(other.least), self.greatest.min(other.greatest));
        if both.least <= both.greatest { both } else { self }
    }

    pub fn can_add(self, constant: i64) -> bool {
        self.least.checked_add(constant).and(self.greatest.checked_add(constant)).is_some()
    }

    /// All ones up to the highest bit that a natural number of the interval may have.
    pub fn mask(self) -> i64 {
        (u64::MAX.checked_shr(self.greatest.leading_zeros()).unwrap_or(0)) as i64
    }

    fn at_corners(self, other: Self, operation: impl Fn(i128, i128) -> i128) -> Self {
        let corner = |left: i64, right: i64| operation(left.into(), right.into());
        Self::wrapping([
            corner(self.least, other.least),
            corner(self.least, other.greatest),
            corner(self.greatest, other.least),
            corner(self.greatest, other.greatest),
        ])
    }

    pub fn binary(operator: Binary, left: Self, right: Self) -> Self {
        let are_natural = left.is_natural() && right.is_natural();
        let count =
            if right.is_natural() && right.greatest < 64 { right } else { Self::new(0, 63) };
        match operator {
            Binary::Add => left.at_corners(right, |left, right| left + right),
            Binary::Subtract => left.at_corners(right, |left, right| left - right),
            Binary::Multiply => left.at_corners(right, |left, right| left * right),
            Binary::ShiftLeft => left.at_corners(count, |left, count| left << count),
            Binary::ShiftRightSigned => left.at_corners(count, |left, count| left >> count),
            Binary::ShiftRight if left.is_natural() => {
                left.at_corners(count, |left, count| left >> count)
            }
            Binary::ShiftRight if count.least > 0 => Self::new(0, (u64::MAX >> count.least) as i64),
            Binary::And if are_natural => Self::new(0, left.greatest.min(right.greatest)),
            Binary::And if left.is_natural() => Self::new(0, left.greatest),
            Binary::And if right.is_natural() => Self::new(0, right.greatest),
            Binary::Or | Binary::Xor if are_natural => Self::new(0, left.mask() | right.mask()),
            Binary::DivideSigned if right.least > 0 => {
                left.at_corners(right, |left, right| left / right)
            }
            Binary::DivideUnsigned if are_natural => {
                left.at_corners(right, |left, right| left / right.max(1))
            }
            Binary::DivideUnsigned if right.least > 1 => {
                Self::new(0, (u64::MAX / right.least as u64) as i64)
            }
            Binary::RemainderUnsigned if right.is_natural() => {
                Self::new(0, (right.greatest - 1).max(0))
            }
            Binary::RemainderSigned => {
                let most = if right.is_natural() { (right.greatest - 1).max(0) } else { i64::MAX };
                Self::new(left.least.clamp(-most, 0), left.greatest.clamp(0, most))
            }
            _ => Self::ALL,
        }
    }

    /// Whether the comparison of words always holds, or never does.
    pub fn decide(condition: Condition, left: Self, right: Self) -> Option<bool> {
        let are_natural = left.is_natural() && right.is_natural();
        match condition {
            Condition::Equal if left.greatest < right.least || right.greatest < left.least => {
                Some(false)
            }
            Condition::Equal => left.only().and(right.only()).map(|_| true),
            Condition::NotEqual => Self::decide(Condition::Equal, left, right).map(|equal| !equal),
            Condition::Less if left.greatest < right.least => Some(true),
            Condition::Less => (left.least >= right.greatest).then_some(false),
            Condition::LessOrEqual => Self::decide(Condition::Less, right, left).map(|less| !less),
            Condition::Below if are_natural => Self::decide(Condition::Less, left, right),
            Condition::BelowOrEqual if are_natural => {
                Self::decide(Condition::LessOrEqual, left, right)
            }
            _ => None,
        }
    }
}
