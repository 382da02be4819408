//! Values as an emit line writes them: constants that read back as the same value.

use super::Sink;
use super::numeral::{self, Numeral};
use crate::error::Error;

pub(crate) fn real(sink: &mut impl Sink, value: f64) -> Result<(), Error> {
    if value.is_finite() {
        return sink.write(Numeral::scientific(value).bytes());
    }
    sink.write(b"BITSREAL(")?;
    sink.write(Numeral::unsigned(value.to_bits()).bytes())?;
    sink.write(b")")
}

pub(crate) fn string(sink: &mut impl Sink, text: &[u8]) -> Result<(), Error> {
    sink.write(b"\"")?;
    for &byte in text {
        match byte {
            b'\n' => sink.write(b"\\n"),
            b'\t' => sink.write(b"\\t"),
            b'\r' => sink.write(b"\\r"),
            b'\\' | b'"' => sink.write(&[b'\\', byte]),
            32..=126 => sink.write(&[byte]),
            _ => {
                let digit = |index| numeral::digit(&[byte.into()], index, 4);
                sink.write(&[b'\\', b'x', digit(1), digit(0)])
            }
        }?;
    }
    sink.write(b"\"")
}
