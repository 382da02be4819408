//! What variables and procedures are declared as, and how such values are stored and passed.

use serde::{Deserialize, Serialize};

/// Bit strings up to this size are passed as machine words; wider ones as a long bitstring.
pub const WIDEST_IN_WORDS: u32 = 256;

/// What a pointer takes the initial words of a block to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Word {
    Bits(u32),
    Integer,
    Real,
}

/// The declared type of a variable, an array's element, a parameter or a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum ValueType {
    Bits(u32),
    Integer,
    Real,
    /// `.SDS. n`, stored as an eight-byte length and then room for n bytes.
    Text(u32),
    Pointer(Word),
}

impl From<Word> for ValueType {
    fn from(word: Word) -> Self {
        match word {
            Word::Bits(size) => Self::Bits(size),
            Word::Integer => Self::Integer,
            Word::Real => Self::Real,
        }
    }
}

impl ValueType {
    /// The room that one value takes, in static storage or in a block. In static storage the
    /// bits above a bit string's size are zero.
    pub fn bytes(self) -> u64 {
        match self {
            Self::Bits(size @ ..=32) => u64::from(size.div_ceil(8).next_power_of_two()),
            Self::Bits(size) => u64::from(size.div_ceil(64)) * 8,
            Self::Integer | Self::Real => 8,
            Self::Text(capacity) => 8 + u64::from(capacity).next_multiple_of(8),
            Self::Pointer(_) => 4,
        }
    }

    /// One word that differs for different types, for code to pass to the runtime.
    pub fn code(self) -> u64 {
        match self {
            Self::Bits(size) => u64::from(size) << 8,
            Self::Integer => 1,
            Self::Real => 2,
            Self::Text(capacity) => u64::from(capacity) << 8 | 3,
            Self::Pointer(word) => Self::from(word).code() | 4,
        }
    }

    /// The inverse of [`Self::code`].
    pub fn from_code(code: u64) -> Self {
        let size = (code >> 8) as u32;
        let word = match code & 3 {
            0 => Word::Bits(size),
            1 => Word::Integer,
            2 => Word::Real,
            _ => return Self::Text(size),
        };
        if code & 4 == 0 { word.into() } else { Self::Pointer(word) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Declaration {
    pub element: ValueType,
    /// The number of elements, if `DIMS` made it an array.
    pub length: Option<u32>,
}

impl Declaration {
    pub fn bytes(self) -> u64 {
        self.element.bytes() * u64::from(self.length.unwrap_or(1))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Parameter {
    pub element: ValueType,
    pub is_array: bool,
    /// Whether the procedure gives a value back for it: its text assigns to the parameter, which
    /// is neither passed by reference nor the `V` of a generalised left side.
    pub copied_back: bool,
}

impl Parameter {
    /// Arrays and `.SDS.` strings are passed as an owner, an offset and a length (of a string,
    /// its capacity). See [`crate::abi`].
    pub fn by_reference(self) -> bool {
        self.is_array || matches!(self.element, ValueType::Text(_))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Signature {
    /// For a generalised left side, `V` comes last.
    pub parameters: Vec<Parameter>,
    pub result: Option<ValueType>,
}

impl Signature {
    /// A number that two signatures share if they are declared alike, as `APPLY` requires.
    pub fn fingerprint(&self) -> u64 {
        use std::hash::{DefaultHasher, Hash, Hasher};
        let mut hasher = DefaultHasher::new();
        for parameter in &self.parameters {
            let element = match parameter.element {
                // A string brings its own length, so the declared one does not count.
                ValueType::Text(_) if !parameter.is_array => ValueType::Text(0),
                element => element,
            };
            (element, parameter.is_array).hash(&mut hasher);
        }
        self.result.hash(&mut hasher);
        hasher.finish()
    }
}
