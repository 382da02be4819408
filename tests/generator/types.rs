//! The sizes and classes of expressions.

use num_bigint::{BigInt, Sign};

use super::tree::{Constant, Expression, Operator};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Type {
    /// Plain below 64 bits, and unsigned from there on.
    Bits(usize),
    /// A plain result of arithmetic: 64 bits, which may be negative.
    Plain,
    Integer,
    Real,
    /// A string that is no heap item. Only a variable's room matters.
    Text(usize),
    Pointer(Word),
}

/// What a pointer takes an initial word to be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Word {
    Bits(usize),
    Integer,
    Real,
}

pub const POINTER: Type = Type::Pointer(Word::Integer);
pub const TEXT: Type = Type::Text(0);

impl Word {
    pub fn holds(self) -> Type {
        match self {
            Self::Bits(size) => Type::Bits(size),
            Self::Integer => Type::Integer,
            Self::Real => Type::Real,
        }
    }

    pub fn bytes(self) -> usize {
        let bytes = self.holds().size().div_ceil(8);
        if bytes <= 8 { bytes.next_power_of_two() } else { bytes.next_multiple_of(8) }
    }
}

impl Type {
    pub fn size(self) -> usize {
        if let Self::Bits(size) = self { size } else { 64 }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Bits(_) | Self::Plain | Self::Integer)
    }

    pub fn is_narrow(self) -> bool {
        self.is_number() && self.size() <= 64
    }

    pub fn is_pointer(self) -> bool {
        matches!(self, Self::Pointer(_))
    }

    pub fn word(self) -> Word {
        if let Self::Pointer(word) = self { word } else { Word::Integer }
    }

    /// The number of this type that has the same low bits.
    pub fn wrap(self, value: &BigInt) -> BigInt {
        let low: BigInt = value & ((BigInt::from(1) << self.size()) - 1);
        if matches!(self, Self::Bits(_)) || !low.bit(63) {
            low
        } else {
            low - (BigInt::from(1) << 64)
        }
    }

    /// The type in which an operator works on operands of these two.
    pub fn common(self, other: Self) -> Self {
        let has = |wanted| self == wanted || other == wanted;
        match self.size().max(other.size()) {
            _ if has(Self::Real) => Self::Real,
            size @ 65.. => Self::Bits(size),
            _ if has(Self::Integer) => Self::Integer,
            _ if has(Self::Bits(64)) => Self::Bits(64),
            _ => Self::Plain,
        }
    }
}

impl Expression {
    /// The type of the value. A subroutine's call counts as an INTEGER.
    pub fn result(&self) -> Type {
        use Operator::*;
        let operands: Vec<Type> = self.operands.iter().map(Self::result).collect();
        let common = operands.iter().fold(Type::Plain, |common, &operand| common.common(operand));
        let is_wide = common.size() > 64;
        match &self.operator {
            Constant(constant) => constant.result(),
            Variable(variable) | Element(variable) => variable.holds,
            Call(heading) | Apply(heading) => {
                heading.result.as_ref().map_or(Type::Integer, |result| result.holds)
            }
            Entry(_) | Label(_) => Type::Bits(32),

            Add if is_wide => Type::Bits(common.size() + 1),
            Multiply if is_wide => Type::Bits(operands[0].size() + operands[1].size()),
            Divide | Modulo if is_wide => Type::Bits(operands[0].size()),
            ShiftLeft | ShiftRight => operands[0].common(Type::Plain),
            Negate if common.is_narrow() => Type::Integer,
            Add | Subtract | Multiply | Divide | Modulo | Minimum | Maximum | Negate | Absolute => {
                common
            }
            And | Or | ExclusiveOr | Not if operands[0].is_pointer() => POINTER,
            And | Or | ExclusiveOr | Not => {
                match operands.iter().map(|operand| operand.size()).max() {
                    Some(size @ ..64) => Type::Bits(size),
                    _ => common,
                }
            }
            Equal | Unequal | Less | AtMost | Greater | AtLeast | Same | Different => Type::Bits(1),
            Float | Truncate | Floor | Ceiling | SquareRoot | BitsReal => Type::Real,
            RealBits => Type::Bits(64),

            Field => Type::Bits(self.operands[1].small_literal().unwrap_or(64)),
            WideField => Type::Bits(self.operands[1].small_literal().unwrap_or(operands[2].size())),
            Character => Type::Bits(8),
            Catenate if operands.iter().all(|operand| operand.is_pointer()) => POINTER,
            Substring | Catenate | Pad => TEXT,
            Word => operands[0].word().holds(),
            NewString | NewBits | Char | String | Bits | Extract | Insert | Allocate
            | Terminal(_) | Copy => POINTER,
            StackPointer | OverlayParameter => POINTER,
            OneBits | FirstBit | Fix | Arguments | Length | Find | Compare | PointerCount
            | Kind => Type::Integer,
            InitialLength | TerminalLength | StackTop | StackWord | Move | MoveTerminals
            | Reserve => Type::Integer,
        }
    }
}

impl Constant {
    fn result(&self) -> Type {
        match self {
            Self::Number(value, _) if value.sign() == Sign::Minus => Type::Integer,
            Self::Number(_, size) => Type::Bits(*size),
            Self::Real(_) => Type::Real,
            Self::Text(_) => TEXT,
            Self::Null => POINTER,
        }
    }
}
