//! Scans numbers and strings. Each function takes the text from the constant's first byte on,
//! and gives the constant's length with its value.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::flaw::Flaw;
use super::limits::CONSTANT_BITS;

/// A bit string constant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Number {
    /// From 1 to 65,536.
    pub size: u32,
    /// From the lowest, as many as the size needs.
    pub words: SmallVec<[u64; 1]>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    Number(Number),
    Real(f64),
    Text(Arc<[u8]>),
}

impl Constant {
    pub fn small(value: u32) -> Self {
        let size = value.checked_ilog2().map_or(1, |highest| highest + 1);
        Self::Number(Number { size, words: smallvec![value.into()] })
    }
}

type Scanned = (usize, Result<Constant, Flaw>);

fn count_digits(text: &[u8]) -> usize {
    text.iter().take_while(|byte| byte.is_ascii_digit()).count()
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// The common case: a few decimal digits, followed by nothing that could extend them.
pub fn small(text: &[u8]) -> Option<(usize, u32)> {
    let length = count_digits(text);
    let extended = matches!(text.get(length), Some(b'.' | b'A'..=b'Z' | b'a'..=b'z'));
    let value = || text[..length].iter().fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0'));
    (length <= 9 && !extended).then(|| (length, value()))
}

pub fn number(text: &[u8]) -> Scanned {
    let digits = count_digits(text);
    let count = if digits == 1 { usize::from(text[0] - b'0') } else { 0 };
    match &text[digits..] {
        [b'B' | b'b', b'\'', ..] => {
            let (length, quoted) = quoted(&text[digits + 1..]);
            (digits + 1 + length, quoted.and_then(|quoted| bit_digits(count, &quoted)))
        }
        [b'R' | b'r', rest @ ..] => match rest.get(..count) {
            Some(codes) if (1..=8).contains(&count) && !codes.iter().any(is_line_end) => {
                let value = codes.iter().fold(0, |value, &code| value << 8 | u64::from(code));
                let number = Number { size: 8 * count as u32, words: smallvec![value] };
                (2 + count, Ok(Constant::Number(number)))
            }
            _ => (digits + 1, Err(Flaw::Codes)),
        },
        rest => match real_tail(rest) {
            0 => (digits, decimal(&text[..digits])),
            tail => (digits + tail, real(&text[..digits + tail])),
        },
    }
}

/// The length of the fraction and the exponent with which `text` starts.
fn real_tail(text: &[u8]) -> usize {
    let fraction = match text {
        [b'.', b'0'..=b'9', ..] => 1 + count_digits(&text[1..]),
        _ => 0,
    };
    let digits = match &text[fraction..] {
        [b'E' | b'e', b'0'..=b'9', ..] => fraction + 1,
        [b'E' | b'e', b'+' | b'-', b'0'..=b'9', ..] => fraction + 2,
        _ => return fraction,
    };
    digits + count_digits(&text[digits..])
}

fn real(spelling: &[u8]) -> Result<Constant, Flaw> {
    let value = String::from_utf8_lossy(spelling).parse::<f64>().ok();
    value.filter(|value| value.is_finite()).map(Constant::Real).ok_or(Flaw::RealRange)
}

fn decimal(digits: &[u8]) -> Result<Constant, Flaw> {
    let mut words: SmallVec<[u64; 1]> = smallvec![0];
    for chunk in digits.chunks(19) {
        let scale = 10_u128.pow(chunk.len() as u32);
        let mut carry = chunk.iter().fold(0, |sum, digit| sum * 10 + u128::from(digit - b'0'));
        for word in &mut words {
            carry += u128::from(*word) * scale;
            *word = carry as u64;
            carry >>= 64;
        }
        if carry != 0 {
            words.push(carry as u64);
        }
        if words.len() as u32 > CONSTANT_BITS / 64 {
            return Err(Flaw::TooWide);
        }
    }
    let size = words.len() as u32 * 64 - words[words.len() - 1].leading_zeros();
    Ok(Constant::Number(Number { size: size.max(1), words }))
}

fn bit_digits(bits: usize, digits: &[u8]) -> Result<Constant, Flaw> {
    let size = bits * digits.len();
    if !(1..=4).contains(&bits) {
        return Err(Flaw::DigitSize);
    } else if size == 0 {
        return Err(Flaw::Digit);
    } else if size > CONSTANT_BITS as usize {
        return Err(Flaw::TooWide);
    }
    let mut words = smallvec![0; size.div_ceil(64)];
    for (place, &digit) in digits.iter().rev().enumerate() {
        let value = (digit as char).to_digit(1 << bits).ok_or(Flaw::Digit)?;
        for bit in 0..bits {
            let position = place * bits + bit;
            words[position / 64] |= u64::from(value >> bit & 1) << (position % 64);
        }
    }
    Ok(Constant::Number(Number { size: size as u32, words }))
}

pub fn string(text: &[u8]) -> Scanned {
    let (length, bytes) = quoted(text);
    (length, bytes.map(|bytes| Constant::Text(bytes.into())))
}

/// The bytes between quotes of either kind.
pub fn quoted(text: &[u8]) -> (usize, Result<Vec<u8>, Flaw>) {
    let quote = text[0];
    let mut bytes = Vec::new();
    let mut flaw = None;
    let mut at = 1;
    loop {
        let (length, byte) = match &text[at..] {
            [] | [b'\n' | b'\r', ..] => return (at, Err(Flaw::UnclosedString)),
            [b'\'', b'\'', ..] if quote == b'\'' => (2, quote),
            [byte, ..] if *byte == quote => return (at + 1, flaw.map_or(Ok(bytes), Err)),
            [b'\\', rest @ ..] if quote == b'"' => escape(rest).unwrap_or_else(|| {
                flaw = Some(Flaw::Escape);
                (1, b'\\')
            }),
            [byte, ..] => (1, *byte),
        };
        bytes.push(byte);
        at += length;
    }
}

/// The length, with its backslash, and the byte of the escape that continues with `text`.
fn escape(text: &[u8]) -> Option<(usize, u8)> {
    let digit = |byte: &u8| (*byte as char).to_digit(16);
    match text {
        [b'n', ..] => Some((2, b'\n')),
        [b't', ..] => Some((2, b'\t')),
        [b'r', ..] => Some((2, b'\r')),
        [byte @ (b'\\' | b'"'), ..] => Some((2, *byte)),
        [b'x', high, low, ..] => Some((4, (digit(high)? * 16 + digit(low)?) as u8)),
        _ => None,
    }
}
