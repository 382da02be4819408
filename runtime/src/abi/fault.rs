//! The run-time errors that compiled code finds by itself.

use serde::{Deserialize, Serialize};

/// Why code called `fail`. Each kind says which values, of up to three, come with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Fault {
    /// Index, length.
    ArrayIndex,
    /// Index, pointer, bytes in a word. The pointer may be NULL, or hold no block.
    InitialIndex,
    /// Index, pointer. The pointer may be NULL, or hold no block.
    TerminalIndex,
    /// One less than the position.
    StackPosition,
    /// Pointer, which may be NULL.
    NotBlock,
    /// Pointer, which may be NULL.
    NotString,
    /// Pointer, which may be NULL.
    NotBitstring,
    /// Pointer, which may be NULL: `.LEN.` of what is neither a string nor a bitstring.
    NoLength,
    /// Position, length, size of the whole.
    BitField,
    /// Length: `.F.` of more than 64 bits.
    FieldTooLong,
    /// Position, length of the string.
    CharacterPosition,
    /// Position, length, length of the string.
    Substring,
    /// Length, capacity.
    StringTooLong,
    /// Length.
    NegativeLength,
    /// Count: `NUMPOINTERS` outside 0 to 3.
    PointerCount,
    DivisionByZero,
    /// Count.
    NegativeShift,
    ZeroStep,
    /// The bits of a REAL that `IFIX` cannot convert.
    RealOutOfRange,
    /// `SIGNAB` of the least INTEGER.
    NoMagnitude,
    /// Subscript.
    MissingCase,
    /// Value.
    NotLabel,
    /// Value: `APPLY` of what stands for no procedure, or for one that is declared otherwise.
    BadEntry,
    /// A procedure that is not `RECURSIVE` was entered while active.
    Reentered,
    AssertionFailed,
    StackExhausted,
    Interrupted,
}
