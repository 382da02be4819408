//! The values of LITTLE expressions, and the conversions that assignment makes.

use little_runtime::unit::{ValueType, WIDEST_IN_WORDS};
use smallvec::{SmallVec, smallvec};

use super::builder::Builder;
use super::text::Text;
use super::wide::Wide;
use crate::check::tree::{self, Class, VariableId};
use crate::mir::{Binary, Condition, Type, Unary, Value, Values};

#[derive(Clone)]
pub enum Operand {
    Number(Number),
    Wide(Wide),
    Real(Value),
    Pointer(Value),
    Text(Text),
    Array(VariableId),
    Nothing,
}

#[derive(Clone, Copy)]
pub struct Number {
    pub value: Value,
    pub size: u32,
    pub class: Class,
}

impl Number {
    pub fn may_be_negative(self) -> bool {
        self.size == 64 && self.class != Class::Unsigned
    }
}

impl Operand {
    /// The operand that one value of this type is.
    pub fn scalar(value: Value, ty: tree::Type) -> Self {
        match ty {
            tree::Type::Number { size, class } => Self::Number(Number { value, size, class }),
            tree::Type::Wide(size) => Self::Wide(Wide::boxed(value, size)),
            tree::Type::Real => Self::Real(value),
            tree::Type::Pointer(_) => Self::Pointer(value),
            tree::Type::Text => Self::Text(Text::Fresh(value)),
            tree::Type::Array(_) | tree::Type::Nothing => Self::Nothing,
        }
    }

    pub fn integer(value: Value) -> Self {
        Self::scalar(value, tree::Type::INTEGER)
    }

    /// The inverse of [`Builder::parts`].
    pub fn from_parts(parts: &[Value], ty: ValueType) -> Self {
        match ty {
            ValueType::Bits(size @ 65..=WIDEST_IN_WORDS) => {
                Self::Wide(Wide::in_words(parts.into(), size))
            }
            _ => Self::scalar(parts[0], ty.into()),
        }
    }
}

/// How a value of this type is passed, or held in locals.
pub fn part_types(ty: ValueType) -> SmallVec<[Type; 4]> {
    match ty {
        ValueType::Bits(size @ ..=WIDEST_IN_WORDS) => {
            smallvec![Type::Word; size.div_ceil(64) as usize]
        }
        ValueType::Integer => smallvec![Type::Word],
        ValueType::Real => smallvec![Type::Real],
        ValueType::Bits(_) | ValueType::Text(_) | ValueType::Pointer(_) => smallvec![Type::Pointer],
    }
}

#[track_caller]
pub fn mistyped() -> ! {
    unreachable!("the checker lets no operand of another type come here")
}

impl Builder<'_> {
    /// Converts as assignment does, to values of the [`part_types`].
    pub fn parts(&mut self, operand: &Operand, to: ValueType) -> Values {
        smallvec![match to {
            ValueType::Bits(size @ 65..=WIDEST_IN_WORDS) => {
                let wide = self.widened(operand, size);
                return self.wide_words(&wide, size);
            }
            ValueType::Bits(size @ 65..) => {
                let wide = self.widened(operand, size);
                self.wide_box(&wide)
            }
            ValueType::Bits(size) => self.low_bits(operand, size),
            ValueType::Integer => self.low_bits(operand, 64),
            ValueType::Real => self.real_of(operand),
            ValueType::Text(_) | ValueType::Pointer(_) => self.pointer_of(operand),
        }]
    }

    /// The low `size` bits of a number, for a size of at most 64.
    pub fn low_bits(&mut self, operand: &Operand, size: u32) -> Value {
        match operand {
            Operand::Number(number) if number.size <= size => number.value,
            Operand::Number(number) => self.truncate(number.value, size),
            Operand::Wide(wide) => {
                let lowest = self.wide_words(wide, 64)[0];
                self.truncate(lowest, size)
            }
            _ => mistyped(),
        }
    }

    /// A number as an index or a count. One too wide for that is the greatest INTEGER, so that
    /// it is out of range and does not wrap.
    pub fn count_of(&mut self, operand: &Operand) -> Value {
        let lowest = self.low_bits(operand, 64);
        let Operand::Wide(wide) = operand else { return lowest };
        let leftmost = self.wide_first_bit(wide);
        let fits = self.compare(Condition::Below, leftmost, 64);
        self.select(fits, lowest, i64::MAX)
    }

    pub fn real_of(&mut self, operand: &Operand) -> Value {
        match operand {
            Operand::Real(value) => *value,
            Operand::Number(Number { value, class: Class::Unsigned, .. }) => {
                self.unary(Unary::UnsignedToReal, *value)
            }
            Operand::Number(number) => self.unary(Unary::SignedToReal, number.value),
            Operand::Wide(wide) => {
                let boxed = self.wide_box(wide);
                self.runtime(little_runtime::abi::Call::WideToReal, &[boxed])
            }
            _ => mistyped(),
        }
    }

    /// A pointer as it is, or a string as a fresh long string.
    pub fn pointer_of(&mut self, operand: &Operand) -> Value {
        match operand {
            Operand::Pointer(pointer) => *pointer,
            Operand::Text(text) => self.long_string(text),
            _ => mistyped(),
        }
    }

    /// A word that is zero just when the number is.
    pub fn truth_of(&mut self, operand: &Operand) -> Value {
        match operand {
            Operand::Wide(wide) if wide.size > WIDEST_IN_WORDS => self.wide_first_bit(wide),
            Operand::Wide(wide) => {
                let (words, zero) = (self.wide_words(wide, wide.size), self.word(0));
                words.into_iter().fold(zero, |any, word| self.binary(Binary::Or, any, word))
            }
            _ => self.low_bits(operand, 64),
        }
    }

    /// What a variable of this type starts as.
    pub fn zero(&mut self, ty: ValueType) -> Operand {
        match ty {
            ValueType::Text(_) => Operand::Text(Text::empty()),
            ValueType::Pointer(_) => Operand::Pointer(self.function.null()),
            _ => Operand::scalar(self.word(0), tree::Type::TRUTH),
        }
    }
}
