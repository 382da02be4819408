//! The formats of `PUT`.

use super::numeral::{self, Numeral, Rounded};
use super::{Format, Sink};
use crate::abi::{Control, DataFormat};
use crate::error::Error;
use crate::wide;

#[inline]
pub(crate) fn signed(sink: &mut impl Sink, value: i64, format: Format) -> Result<(), Error> {
    match format.kind {
        DataFormat::None | DataFormat::Integer => {
            justified(sink, Numeral::signed(value).bytes(), format)
        }
        DataFormat::Byte => sink.write(&[byte(value.into())?]),
        DataFormat::Fixed | DataFormat::Exponent => real(sink, value as f64, format),
        DataFormat::Digits | DataFormat::Text => wide(sink, &[value as u64], format),
    }
}

#[inline]
pub(crate) fn unsigned(sink: &mut impl Sink, value: u64, format: Format) -> Result<(), Error> {
    match format.kind {
        DataFormat::None | DataFormat::Integer => {
            justified(sink, Numeral::unsigned(value).bytes(), format)
        }
        DataFormat::Byte => sink.write(&[byte(value.into())?]),
        _ => wide(sink, &[value], format),
    }
}

pub(crate) fn wide(sink: &mut impl Sink, value: &[u64], format: Format) -> Result<(), Error> {
    match format.kind {
        DataFormat::None | DataFormat::Integer => {
            justified(sink, wide::to_decimal(value).as_bytes(), format)
        }
        DataFormat::Fixed | DataFormat::Exponent => real(sink, wide::to_real(value), format),
        DataFormat::Digits => {
            let count = wide::bit_length(value).div_ceil(format.digits).max(1);
            pad(sink, count, format)?;
            digits(sink, value, count, format.digits)
        }
        DataFormat::Byte if wide::bit_length(value) <= 8 => {
            sink.write(&[wide::word_at(value, 0) as u8])
        }
        DataFormat::Byte => Err(not_a_byte(wide::to_decimal(value))),
        DataFormat::Text => Err(format.mismatch("a number")),
    }
}

/// A long bitstring shows every bit, unless a format takes it as a number.
pub(crate) fn bitstring(
    sink: &mut impl Sink,
    value: &[u64],
    length: u64,
    format: Format,
) -> Result<(), Error> {
    match format.kind {
        DataFormat::None => digits(sink, value, length, 1),
        DataFormat::Text => Err(format.mismatch("a bitstring")),
        _ => wide(sink, value, format),
    }
}

pub(crate) fn real(sink: &mut impl Sink, value: f64, format: Format) -> Result<(), Error> {
    match format.kind {
        DataFormat::None => sink.write(Numeral::real(value).bytes()),
        DataFormat::Fixed | DataFormat::Exponent => {
            let rounded = Rounded::new(value, format.digits, format.kind == DataFormat::Exponent);
            let (digits, zeros, exponent) = rounded.parts();
            pad(sink, (digits.len() + exponent.len()) as u64 + zeros, format)?;
            sink.write(digits)?;
            sink.repeat(b'0', zeros)?;
            sink.write(exponent)
        }
        _ => Err(format.mismatch(&format!("the REAL {}", shown_real(value)))),
    }
}

#[inline]
pub(crate) fn text(sink: &mut impl Sink, text: &[u8], format: Format) -> Result<(), Error> {
    match format.kind {
        DataFormat::None | DataFormat::Text if format.width == 0 => sink.write(text),
        DataFormat::Text => {
            let kept = format.width.min(text.len() as u64);
            sink.write(&text[..kept as usize])?;
            sink.repeat(b' ', format.width - kept)
        }
        _ => Err(format.mismatch(&format!("the string {}", super::shown(text)))),
    }
}

#[inline]
pub(crate) fn control(sink: &mut impl Sink, control: Control, count: u64) -> Result<(), Error> {
    match control {
        Control::Skip => sink.repeat(b'\n', count),
        Control::Blanks => sink.repeat(b' ', count),
        Control::Column => sink.repeat(b' ', count.saturating_sub(sink.column() + 1)),
        Control::Page => sink.write(b"\x0C"),
    }
}

/// The byte with a code, for `CHAR` and the format `R`.
#[inline]
pub(crate) fn byte(code: i128) -> Result<u8, Error> {
    u8::try_from(code).map_err(|_| not_a_byte(code))
}

/// A REAL for a message.
pub(crate) fn shown_real(value: f64) -> String {
    String::from_utf8_lossy(Numeral::real(value).bytes()).into_owned()
}

#[cold]
fn not_a_byte(code: impl std::fmt::Display) -> Error {
    Error::new(format!("the character code {code} is outside 0 to 255"))
}

#[inline]
fn justified(sink: &mut impl Sink, numeral: &[u8], format: Format) -> Result<(), Error> {
    pad(sink, numeral.len() as u64, format)?;
    sink.write(numeral)
}

#[inline]
fn pad(sink: &mut impl Sink, length: u64, format: Format) -> Result<(), Error> {
    if format.width > length { sink.repeat(b' ', format.width - length) } else { Ok(()) }
}

fn digits(sink: &mut impl Sink, value: &[u64], count: u64, bits: u64) -> Result<(), Error> {
    (0..count).rev().try_for_each(|index| sink.write(&[numeral::digit(value, index, bits)]))
}
