//! The formats of `GET`. Each function gives nothing at the end of the file.

use std::ops::Range;

use super::{Format, parse, shown};
use crate::abi::{Control, DataFormat};
use crate::error::Error;
use crate::files::Input;
use crate::wide;

/// A number of `size` bits, or an INTEGER if that is 0.
#[inline]
pub(crate) fn word(input: &mut Input, size: u64, format: Format) -> Result<Option<u64>, Error> {
    match format.kind {
        DataFormat::None | DataFormat::Integer => {
            number(input, format, |text| parse::word(text, size), || wanted(size))
        }
        _ => {
            let value = wide(input, if size == 0 { 64 } else { size }, format)?;
            Ok(value.map(|value| wide::word_at(&value, 0)))
        }
    }
}

/// A number of `size` bits, in no more limbs than that takes.
pub(crate) fn wide(
    input: &mut Input,
    size: u64,
    format: Format,
) -> Result<Option<Vec<u64>>, Error> {
    match format.kind {
        DataFormat::None | DataFormat::Integer => {
            number(input, format, |text| parse::wide(text, size), || wanted(size))
        }
        DataFormat::Digits => {
            let wanted = || format!("{} in base {}", wanted(size), 1 << format.digits);
            number(input, format, |text| parse::digits(text, format.digits, size), wanted)
        }
        DataFormat::Byte => {
            input.skip_byte_order_mark()?;
            match input.byte()? {
                Some(byte) if size < 8 && byte >> size != 0 => {
                    Err(malformed(input, &wanted(size), &format!("the code {byte}")))
                }
                byte => Ok(byte.map(|byte| vec![byte.into()])),
            }
        }
        _ => Err(format.mismatch("a variable that is neither a REAL nor a string")),
    }
}

pub(crate) fn real(input: &mut Input, format: Format) -> Result<Option<f64>, Error> {
    match format.kind {
        DataFormat::None | DataFormat::Fixed | DataFormat::Exponent => {
            number(input, format, parse::real, || "a REAL".to_owned())
        }
        _ => Err(format.mismatch("a REAL")),
    }
}

/// Where [`crate::files::Catalog::just_read`] finds the string.
pub(crate) fn string(input: &mut Input, format: Format) -> Result<Option<Range<usize>>, Error> {
    if !matches!(format.kind, DataFormat::None | DataFormat::Text) {
        return Err(format.mismatch("a string"));
    }
    input.skip_byte_order_mark()?;
    if input.note_end()? {
        return Ok(None);
    }
    let length = input.line_length(if format.width == 0 { u64::MAX } else { format.width })?;
    Ok(Some(input.take_range(length)))
}

/// Only a `GET` without data, which is `alone`, tells `FILESTAT` of the end.
pub(crate) fn control(
    input: &mut Input,
    control: Control,
    count: u64,
    alone: bool,
) -> Result<(), Error> {
    input.skip_byte_order_mark()?;
    let (passes, end) = if control == Control::Page { (1, b'\x0C') } else { (count, b'\n') };
    let at_end = |input: &mut Input| {
        if alone { input.note_end() } else { input.peek(0).map(|next| next.is_none()) }
    };
    match control {
        Control::Skip | Control::Page => {
            for _ in 0..passes {
                if at_end(input)? {
                    break;
                }
                input.skip_while(|byte| byte != end)?;
                input.take(input.unread().len().min(1));
            }
        }
        Control::Blanks | Control::Column if !at_end(input)? => {
            let passed = if control == Control::Column { input.column() + 1 } else { 0 };
            let length = input.line_length(count.saturating_sub(passed))?;
            input.take(length);
        }
        Control::Blanks | Control::Column => {}
    }
    Ok(())
}

#[inline]
fn number<Value>(
    input: &mut Input,
    format: Format,
    parse: impl FnOnce(&[u8]) -> Option<Value>,
    wanted: impl FnOnce() -> String,
) -> Result<Option<Value>, Error> {
    input.skip_byte_order_mark()?;
    if format.width == 0 {
        input.skip_while(|byte| byte.is_ascii_whitespace())?;
    }
    if input.note_end()? {
        return Ok(None);
    }
    let length = match format.width {
        0 => input.length_before(|rest| rest.iter().position(u8::is_ascii_whitespace))?,
        width => input.line_length(width)?,
    };
    let field = input.take(length);
    if let Some(value) = parse(field.trim_ascii()) {
        return Ok(Some(value));
    }
    let found = if field.is_empty() { "the end of the line".to_owned() } else { shown(field) };
    let slip = likely_slip(field);
    Err(slip.into_iter().fold(malformed(input, &wanted(), &found), Error::hint))
}

/// What an editor or a spreadsheet may have done to a number, which is hard to see in it.
#[cold]
fn likely_slip(field: &[u8]) -> Option<&'static str> {
    let holds = |mark: &str| memchr::memmem::find(field, mark.as_bytes()).is_some();
    if field.starts_with(b"\xFF\xFE") || field.starts_with(b"\xFE\xFF") {
        Some("the file is in UTF-16; save it as UTF-8")
    } else if holds("\u{A0}") || holds("\u{202F}") {
        Some("it holds a no-break space; numbers are separated by ordinary blanks")
    } else if holds("−") || holds("–") {
        Some("it holds a typographic dash; write a plain `-`")
    } else {
        None
    }
}

fn wanted(size: u64) -> String {
    match size {
        0 => "an INTEGER".to_owned(),
        1..=64 => format!("a number from 0 to {}", u64::MAX >> (64 - size)),
        _ => format!("an unsigned number of {size} bits"),
    }
}

#[cold]
fn malformed(input: &Input, wanted: &str, found: &str) -> Error {
    Error::new(format!("malformed data in {}: expected {wanted}, but found {found}", input.title()))
}
