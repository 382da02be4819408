//! What an instruction can do.

use little_runtime::abi::{Call, Fault, effect};
use serde::{Deserialize, Serialize};

use super::{Local, ProcedureId, StaticId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Type {
    Nothing,
    Word,
    Real,
    Pointer,
    /// Sixteen bytes of consecutive elements.
    Vector,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Operation {
    /// A word, the bits of a REAL, or NULL.
    Constant(u64),
    /// The constant offset of a static from the base.
    Address(StaticId),
    /// A parameter of a block.
    Parameter,
    /// Has been replaced by its operand. No pass leaves one in use.
    Alias,
    Unary(Unary),
    Binary(Binary),
    /// A vector with its operand in each lane of this width.
    Splat(Width),
    /// The operation, on each lane of this width.
    Lanes(Binary, Width),
    /// Gives 1 or 0.
    Compare(Condition),
    /// Its second operand if the first is not zero, else its third.
    Select,
    /// These two exist only until [`super::ssa::promote_locals`] has run.
    Get(Local),
    Set(Local),
    /// Takes an owner and an offset.
    Load(Access),
    /// Takes an owner, an offset and a value that fits the width. A pointer may need the
    /// collector's `barrier`.
    Store {
        access: Access,
        barrier: bool,
    },
    /// Fails if its first operand is zero. The others are the values at fault.
    Check(Fault),
    /// Fails unless the STACK has the position one above its operand. A STACK never shrinks, so
    /// what has passed once passes again.
    CheckStack,
    /// Fails if the machine stack is nearly full.
    CheckDepth,
    /// Fails if the user has asked to stop.
    CheckInterrupt,
    /// Makes the STACK's positions up to its operand exist.
    Reserve,
    /// A block that is small enough to be made inline. In the back end it takes the nursery's
    /// cursor, and gives the new one as a further result.
    Allocate {
        initial_bytes: u32,
        terminal_words: u32,
    },
    Call(ProcedureId),
    /// Calls the address that is its first operand.
    Apply,
    Runtime(Call),
    /// Writes one of the function's templates, with its operands in the holes.
    Emit(u32),
    /// A further result of its operand, a call, which it follows at once. The first is the call.
    Result(u32),
    /// Stands just before a call that can suspend, and holds the logical frame for the point of
    /// this index.
    Keep(u32),
    /// Stands just before what may collect, with an index of the frame's safepoints. Only the
    /// back end has this operation and the three below, whose slots are offsets in the frame.
    Safepoint(u32),
    Spill(u32),
    Reload(u32),
    /// The new value of a pointer after the `Allocate` before it, which uses the slot only if it
    /// has to collect.
    Relocate(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Unary {
    CountBits,
    LeadingZeros,
    RealNegate,
    RealAbsolute,
    SquareRoot,
    RoundDown,
    RoundUp,
    RoundToZero,
    SignedToReal,
    UnsignedToReal,
    /// Saturates.
    RealToSigned,
    RealBits,
    BitsReal,
}

/// Shifts take their count modulo 64. A division must not see a zero divisor, nor a signed one
/// -1, so it stays behind the checks that come before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Binary {
    Add,
    /// The sum by which a counter advances. Nothing looks into it, so the old value dies there.
    Step,
    Subtract,
    Multiply,
    /// The high word of the unsigned product.
    MultiplyHigh,
    MultiplyHighSigned,
    DivideSigned,
    DivideUnsigned,
    RemainderSigned,
    RemainderUnsigned,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
    RealAdd,
    RealSubtract,
    RealMultiply,
    RealDivide,
    RealMinimum,
    RealMaximum,
}

/// `Less` is signed and `Below` unsigned. Only the first two take pointers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Condition {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Below,
    BelowOrEqual,
    RealEqual,
    RealNotEqual,
    RealLess,
    RealLessOrEqual,
}

/// Memory at `start of region + 8 * owner + offset + displacement`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Access {
    pub region: Region,
    pub width: Width,
    pub displacement: i32,
}

/// Memory that other regions do not overlap, unless they say so.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Region {
    /// The lengths and kind of an item, which never change.
    Header,
    Initial,
    Terminal,
    /// The bytes or bits of a long string.
    Contents,
    /// The owner of these two is not a pointer but the address of the first position.
    StackWords,
    StackPointers,
    /// An array parameter. It may be any static array that escapes, with elements of its width.
    Elements,
    /// A `.SDS.` parameter, or an array of them. It may be any static that escapes.
    Text,
    /// The table of procedure values, whose address is the owner.
    Entries,
    /// Its owner is NULL.
    Static(StaticId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Width {
    Byte,
    Short,
    Half,
    Word,
    Real,
    Pointer,
    Vector,
}

impl Width {
    pub fn bytes(self) -> i32 {
        match self {
            Self::Byte => 1,
            Self::Short => 2,
            Self::Half | Self::Pointer => 4,
            Self::Word | Self::Real => 8,
            Self::Vector => 16,
        }
    }

    /// The width that holds any value of the type.
    pub fn of(ty: Type) -> Self {
        match ty {
            Type::Pointer => Self::Pointer,
            Type::Real => Self::Real,
            Type::Vector => Self::Vector,
            Type::Word | Type::Nothing => Self::Word,
        }
    }

    /// The width of an unsigned number of 1, 2, 4 or more bytes.
    pub fn of_bytes(bytes: u64) -> Self {
        match bytes {
            1 => Self::Byte,
            2 => Self::Short,
            4 => Self::Half,
            _ => Self::Word,
        }
    }

    pub fn ty(self) -> Type {
        match self {
            Self::Real => Type::Real,
            Self::Vector => Type::Vector,
            Self::Pointer => Type::Pointer,
            _ => Type::Word,
        }
    }

    /// The bits that a store keeps.
    pub fn mask(self) -> u64 {
        u64::MAX >> (64 - 8 * self.bytes().min(8))
    }
}

impl Region {
    /// Whether the owner is an address rather than a pointer.
    pub fn is_addressed(self) -> bool {
        matches!(self, Self::StackWords | Self::StackPointers | Self::Entries)
    }
}

impl Unary {
    pub fn operand(self) -> Type {
        use Unary::*;
        match self {
            CountBits | LeadingZeros | SignedToReal | UnsignedToReal | BitsReal => Type::Word,
            _ => Type::Real,
        }
    }

    pub fn result(self) -> Type {
        use Unary::*;
        match self {
            CountBits | LeadingZeros | RealToSigned | RealBits => Type::Word,
            _ => Type::Real,
        }
    }
}

impl Binary {
    pub fn ty(self) -> Type {
        use Binary::*;
        match self {
            RealAdd | RealSubtract | RealMultiply | RealDivide | RealMinimum | RealMaximum => {
                Type::Real
            }
            _ => Type::Word,
        }
    }

    pub fn commutes(self) -> bool {
        use Binary::*;
        matches!(self, Add | Multiply | MultiplyHigh | And | Or | Xor)
    }

    pub fn divides(self) -> bool {
        use Binary::*;
        matches!(self, DivideSigned | DivideUnsigned | RemainderSigned | RemainderUnsigned)
    }
}

impl Condition {
    pub fn is_real(self) -> bool {
        use Condition::*;
        matches!(self, RealEqual | RealNotEqual | RealLess | RealLessOrEqual)
    }

    /// The condition that holds, of the operands exchanged, just when this one fails. An order
    /// of REALs has none, because of NaN.
    pub fn opposite(self) -> Option<Self> {
        use Condition::*;
        Some(match self {
            Equal => NotEqual,
            NotEqual => Equal,
            Less => LessOrEqual,
            LessOrEqual => Less,
            Below => BelowOrEqual,
            BelowOrEqual => Below,
            RealEqual => RealNotEqual,
            RealNotEqual => RealEqual,
            RealLess | RealLessOrEqual => return None,
        })
    }
}

impl Operation {
    /// The memory of a load or a store.
    pub fn access(self) -> Option<Access> {
        match self {
            Self::Load(access) | Self::Store { access, .. } => Some(access),
            _ => None,
        }
    }

    /// The static that it loads, stores or is the address of.
    pub fn named_static(self) -> Option<StaticId> {
        match (self, self.access().map(|access| access.region)) {
            (Self::Address(id), _) | (_, Some(Region::Static(id))) => Some(id),
            _ => None,
        }
    }

    /// Whether its value depends on its operands alone.
    pub fn is_pure(self) -> bool {
        match self {
            Self::Unary(_) | Self::Binary(_) | Self::Compare(_) | Self::Select => true,
            Self::Splat(_) | Self::Lanes(..) => true,
            Self::Load(access) => access.region == Region::Header,
            Self::Runtime(call) => !call.may(u16::MAX),
            _ => false,
        }
    }

    /// Whether it must happen even if nothing uses its value.
    pub fn has_effect(self) -> bool {
        match self {
            Self::Runtime(call) => call.may(!(effect::READS | effect::ALLOCATES)),
            Self::Set(_)
            | Self::Store { .. }
            | Self::Spill(_)
            | Self::Keep(_)
            | Self::Safepoint(_) => true,
            Self::Check(_) | Self::CheckStack | Self::CheckDepth | Self::CheckInterrupt => true,
            Self::Reserve | Self::Call(_) | Self::Apply | Self::Emit(_) => true,
            _ => false,
        }
    }

    /// Whether it may end in a run-time error.
    pub fn may_fail(self) -> bool {
        match self {
            Self::Runtime(call) => call.may(effect::FAILS | effect::ALLOCATES | effect::SUSPENDS),
            Self::Allocate { .. } => true,
            Self::Set(_) | Self::Store { .. } | Self::Keep(_) => false,
            _ => self.has_effect(),
        }
    }

    pub fn has_results(self) -> bool {
        self.is_call() || matches!(self, Self::Allocate { .. })
    }

    /// Whether its usual path calls other code, and so loses most registers.
    pub fn is_call(self) -> bool {
        matches!(self, Self::Call(_) | Self::Apply | Self::Runtime(_) | Self::Emit(_))
    }
}
