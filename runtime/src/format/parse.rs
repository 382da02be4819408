//! Numbers from text. Each function takes all of its text, or gives nothing.

use crate::wide;

/// Decimal digits with an optional sign, that fit `size` bits, or an INTEGER if that is 0.
#[inline]
pub(crate) fn word(text: &[u8], size: u64) -> Option<u64> {
    let (negative, digits) = sign(text);
    if digits.is_empty() {
        return None;
    }
    let magnitude = digits.iter().try_fold(0u64, |value, byte| {
        let digit = byte.wrapping_sub(b'0');
        if digit < 10 { value.checked_mul(10)?.checked_add(digit.into()) } else { None }
    })?;
    let greatest = match (size, negative) {
        (0, _) => i64::MAX as u64 + u64::from(negative),
        (_, true) => 0,
        (_, false) => u64::MAX >> 64u64.saturating_sub(size),
    };
    (magnitude <= greatest).then_some(if negative { magnitude.wrapping_neg() } else { magnitude })
}

/// The same for a size above 64. The result has no leading zero limbs.
pub(crate) fn wide(text: &[u8], size: u64) -> Option<Vec<u64>> {
    let (negative, digits) = sign(text);
    wide::from_decimal(digits, if negative { 0 } else { size })
}

/// Digits of `bits` bits each, in either case, that fit `size` bits.
pub(crate) fn digits(text: &[u8], bits: u64, size: u64) -> Option<Vec<u64>> {
    let mut value = vec![0; wide::limbs_for(size + bits)];
    for (index, &byte) in text.iter().rev().enumerate() {
        let digit = char::from(byte).to_digit(1 << bits)?;
        match index as u64 * bits {
            _ if digit == 0 => {}
            at if at < size => wide::move_bits(&mut value, at, &[digit.into()], 0, bits),
            _ => return None,
        }
    }
    value.truncate(wide::significant(&value).len());
    (!text.is_empty() && wide::bit_length(&value) <= size).then_some(value)
}

/// A number with an optional point and exponent, `INF` or `NAN`. Digits that are too large for a
/// REAL do not fit.
pub(crate) fn real(text: &[u8]) -> Option<f64> {
    let value: f64 = std::str::from_utf8(text).ok()?.parse().ok()?;
    (value.is_finite() || !text.iter().any(u8::is_ascii_digit)).then_some(value)
}

#[inline]
fn sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', digits @ ..] => (true, digits),
        [b'+', digits @ ..] => (false, digits),
        digits => (false, digits),
    }
}
