//! Values as text and text as values: the formats of `PUT` and `GET`, and emitted constants.
//!
//! Widths and counts come from the program and may be huge, so none of them sizes a buffer.

pub(crate) mod constant;
pub(crate) mod get;
pub(crate) mod numeral;
pub(crate) mod parse;
pub(crate) mod put;
#[cfg(test)]
mod tests;

use crate::abi::DataFormat;
use crate::error::Error;

/// A data format whose operands are in range.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Format {
    kind: DataFormat,
    width: u64,
    /// Digits after the point, or bits in a digit.
    digits: u64,
}

impl Format {
    #[inline(always)]
    pub fn new(kind: i64, width: i64, digits: i64) -> Result<Self, Error> {
        use DataFormat::*;
        let kind = [None, Integer, Fixed, Exponent, Digits, Text, Byte][kind as usize];
        if width < 0 || digits < 0 || kind == Digits && !(1..=4).contains(&digits) {
            return Err(bad_operands(kind, width, digits));
        }
        Ok(Self { kind, width: width as u64, digits: digits as u64 })
    }

    /// The error of a format that does not suit its datum.
    #[cold]
    fn mismatch(self, datum: &str) -> Error {
        Error::new(format!("the format {} does not apply to {datum}", letter(self.kind)))
    }
}

#[cold]
fn bad_operands(kind: DataFormat, width: i64, digits: i64) -> Error {
    let letter = letter(kind);
    Error::new(if width < 0 {
        format!("the format {letter} has the negative width {width}")
    } else if kind == DataFormat::Digits {
        format!("the format B takes digits of 1 to 4 bits, not {digits}")
    } else {
        format!("the format {letter} cannot have {digits} digits after the point")
    })
}

fn letter(kind: DataFormat) -> char {
    match kind {
        DataFormat::None | DataFormat::Integer => 'I',
        DataFormat::Fixed => 'F',
        DataFormat::Exponent => 'E',
        DataFormat::Digits => 'B',
        DataFormat::Text => 'A',
        DataFormat::Byte => 'R',
    }
}

/// The operand of `X`, `COLUMN` or `SKIP`.
#[inline]
pub(crate) fn control_count(control: crate::abi::Control, count: i64) -> Result<u64, Error> {
    use crate::abi::Control::*;
    u64::try_from(count).map_err(|_| {
        let name = match control {
            Blanks => "X",
            Column => "COLUMN",
            Skip => "SKIP",
            Page => "PAGE",
        };
        Error::new(format!("the format {name} has the negative operand {count}"))
    })
}

/// Where formatted text goes.
pub(crate) trait Sink {
    fn write(&mut self, bytes: &[u8]) -> Result<(), Error>;

    fn repeat(&mut self, byte: u8, count: u64) -> Result<(), Error>;

    /// How many bytes the last line holds.
    fn column(&self) -> u64;
}

/// A program's string for a message: quoted, on one line, and cut if it is long.
pub(crate) fn shown(bytes: &[u8]) -> String {
    const MOST_BYTES: usize = 200;
    let mut text = String::from('\'');
    for chunk in bytes[..bytes.len().min(MOST_BYTES)].utf8_chunks() {
        for character in chunk.valid().chars() {
            if character.is_control() {
                text.extend(character.escape_default());
            } else {
                text.push(character);
            }
        }
        text.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    text + if bytes.len() > MOST_BYTES { "...'" } else { "'" }
}
