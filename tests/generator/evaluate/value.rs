//! The evaluator's values.

use std::ops::Range;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::{Fault, require};
use crate::generator::tree::Constant;
use crate::generator::types::Type;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Number(BigInt),
    Real(f64),
    Text(Vec<u8>),
    /// An index into the overlay's heap.
    Pointer(Option<usize>),
    /// The cells of a variable or of one element.
    Cells(Range<usize>),
    /// Labels and procedure values can be moved and used, but their bits are not known.
    Label(usize, Option<i64>),
    Entry(usize),
    /// An unprotected STACK pointer, or a temporary that is not yet set.
    Unknown,
}

impl From<&Constant> for Value {
    fn from(constant: &Constant) -> Self {
        match constant {
            Constant::Number(value, _) => Self::Number(value.clone()),
            Constant::Real(value) => Self::Real(*value),
            Constant::Text(text) => Self::Text(text.clone().into_bytes()),
            Constant::Null => Self::Pointer(None),
        }
    }
}

pub fn number(value: impl Into<BigInt>) -> Value {
    Value::Number(value.into())
}

impl Value {
    pub fn initial(holds: Type) -> Self {
        match holds {
            Type::Real => Self::Real(0.0),
            Type::Text(_) => Self::Text(Vec::new()),
            Type::Pointer(_) => Self::Pointer(None),
            _ => number(0),
        }
    }

    pub fn number(&self) -> Result<&BigInt, Fault> {
        if let Self::Number(value) = self { Ok(value) } else { Err(Fault::Unsuitable) }
    }

    pub fn real(&self) -> Result<f64, Fault> {
        if let Self::Real(value) = self {
            Ok(*value)
        } else {
            self.number()?.to_f64().ok_or(Fault::Unsuitable)
        }
    }

    pub fn pointer(&self) -> Result<Option<usize>, Fault> {
        if let Self::Pointer(item) = self { Ok(*item) } else { Err(Fault::Unsuitable) }
    }

    pub fn is_true(&self) -> Result<bool, Fault> {
        Ok(*self.number()? != BigInt::ZERO)
    }

    /// A number that must lie between 0 and `most`.
    pub fn count(&self, most: usize) -> Result<usize, Fault> {
        self.number()?.to_usize().filter(|&count| count <= most).ok_or(Fault::Error)
    }

    /// The length of a new item.
    pub fn amount(&self) -> Result<usize, Fault> {
        require(*self.number()? >= BigInt::ZERO)?;
        self.count(2000).or(Err(Fault::Unsuitable))
    }

    /// A position among `length`, counted from 0.
    pub fn index(&self, length: usize) -> Result<usize, Fault> {
        self.count(length)?.checked_sub(1).ok_or(Fault::Error)
    }

    /// The `count` positions from this one on, among `length`.
    pub fn span(&self, count: &Self, length: usize) -> Result<Range<usize>, Fault> {
        let start = self.index(length + 1)?;
        Ok(start..start + count.count(length - start)?)
    }
}
