//! Unsigned numbers of any size, as slices of 64-bit limbs with the lowest first.
//!
//! Operands may differ in length and may have leading zeros. A function with a `target` fills all
//! of it, wrapping in its length; [`truncate`] then cuts the result to a size in bits.

use std::cmp::Ordering;

/// The greatest power of ten in a limb, and its exponent.
const DECIMAL_BASE: u64 = 10_000_000_000_000_000_000;
const DECIMAL_DIGITS: usize = 19;

/// How many limbs hold `size` bits.
pub fn limbs_for(size: u64) -> usize {
    size.div_ceil(64) as usize
}

/// `value` without its leading zero limbs.
#[inline]
pub fn significant(value: &[u64]) -> &[u64] {
    &value[..value.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1)]
}

/// The position, from 1, of the leftmost one bit, or 0.
pub fn bit_length(value: &[u64]) -> u64 {
    let value = significant(value);
    value.last().map_or(0, |top| value.len() as u64 * 64 - u64::from(top.leading_zeros()))
}

pub fn count_ones(value: &[u64]) -> u64 {
    value.iter().map(|limb| u64::from(limb.count_ones())).sum()
}

pub fn compare(first: &[u64], second: &[u64]) -> Ordering {
    let (first, second) = (significant(first), significant(second));
    first.len().cmp(&second.len()).then_with(|| first.iter().rev().cmp(second.iter().rev()))
}

/// Clears all but the low `size` bits.
#[inline]
pub fn truncate(value: &mut [u64], size: u64) {
    if let Some((partial, above)) =
        value.get_mut((size / 64) as usize..).and_then(<[u64]>::split_first_mut)
    {
        *partial &= low_bits(size % 64);
        above.fill(0);
    }
}

/// Applies `operation` limb by limb from the lowest, taking missing limbs as zero.
#[inline]
pub fn combine(
    target: &mut [u64],
    first: &[u64],
    second: &[u64],
    mut operation: impl FnMut(u64, u64) -> u64,
) {
    for (index, result) in target.iter_mut().enumerate() {
        *result = operation(limb(first, index), limb(second, index));
    }
}

pub fn add(target: &mut [u64], first: &[u64], second: &[u64]) {
    let mut carry = false;
    combine(target, first, second, |first, second| {
        let sum;
        (sum, carry) = first.carrying_add(second, carry);
        sum
    });
}

pub fn subtract(target: &mut [u64], first: &[u64], second: &[u64]) {
    let mut borrow = false;
    combine(target, first, second, |first, second| {
        let difference;
        (difference, borrow) = first.borrowing_sub(second, borrow);
        difference
    });
}

pub fn multiply(target: &mut [u64], first: &[u64], second: &[u64]) {
    let (first, second) = (significant(first), significant(second));
    // The inner loop runs over the longer operand.
    let (short, long) = if first.len() < second.len() { (first, second) } else { (second, first) };
    target.fill(0);
    for (index, &factor) in short.iter().enumerate().take(target.len()) {
        let row = &mut target[index..];
        let mut carry = 0;
        for (sum, &limb) in row.iter_mut().zip(long) {
            (*sum, carry) = limb.carrying_mul_add(factor, carry, *sum);
        }
        if let Some(top) = row.get_mut(long.len()) {
            *top = carry;
        }
    }
}

/// The quotient and the remainder, each as long as `dividend`; none for a divisor of zero.
pub fn divide(dividend: &[u64], divisor: &[u64]) -> Option<(Vec<u64>, Vec<u64>)> {
    let divisor = significant(divisor);
    let mut quotient = vec![0; dividend.len()];
    let mut remainder = vec![0; dividend.len()];
    match *divisor {
        [] => return None,
        _ if compare(dividend, divisor).is_lt() => remainder.copy_from_slice(dividend),
        [divisor] => {
            quotient.copy_from_slice(dividend);
            remainder[0] = divide_by_limb(&mut quotient, divisor);
        }
        _ => long_division(&mut quotient, &mut remainder, significant(dividend), divisor),
    }
    Some((quotient, remainder))
}

/// Divides in place, and gives the remainder.
fn divide_by_limb(value: &mut [u64], divisor: u64) -> u64 {
    value.iter_mut().rev().fold(0, |remainder, limb| {
        let part = u128::from(remainder) << 64 | u128::from(*limb);
        let quotient = (part / u128::from(divisor)) as u64;
        let remainder = limb.wrapping_sub(quotient.wrapping_mul(divisor));
        *limb = quotient;
        remainder
    })
}

/// Schoolbook division by two or more limbs. With the divisor's top bit set, a guess from the
/// leading limbs is at most two too high.
fn long_division(quotient: &mut [u64], remainder: &mut [u64], dividend: &[u64], divisor: &[u64]) {
    let length = divisor.len();
    let shift = u64::from(divisor[length - 1].leading_zeros());
    let mut scaled = vec![0; length + 1];
    let mut rest = vec![0; dividend.len() + 1];
    shift_left(&mut scaled, divisor, shift);
    shift_left(&mut rest, dividend, shift);
    for index in (0..=dividend.len() - length).rev() {
        let window = &mut rest[index..=index + length];
        let leading = u128::from(window[length]) << 64 | u128::from(window[length - 1]);
        let mut guess = u64::try_from(leading / u128::from(scaled[length - 1])).unwrap_or(u64::MAX);
        let (mut carry, mut negative) = (0, false);
        for (limb, &factor) in window.iter_mut().zip(&scaled) {
            let product;
            (product, carry) = factor.carrying_mul(guess, carry);
            (*limb, negative) = limb.borrowing_sub(product, negative);
        }
        while negative {
            guess -= 1;
            let mut carry = false;
            for (limb, &term) in window.iter_mut().zip(&scaled) {
                (*limb, carry) = limb.carrying_add(term, carry);
            }
            negative = !carry;
        }
        quotient[index] = guess;
    }
    shift_right(remainder, &rest, shift);
}

pub fn shift_left(target: &mut [u64], value: &[u64], count: u64) {
    target.fill(0);
    if let Some(room) = (target.len() as u64 * 64).checked_sub(count) {
        move_bits(target, count, value, 0, room);
    }
}

pub fn shift_right(target: &mut [u64], value: &[u64], count: u64) {
    for (index, result) in target.iter_mut().enumerate() {
        *result = word_at(value, count.saturating_add(index as u64 * 64));
    }
}

/// The 64 bits after the first `skipped`, with zeros past the end.
#[inline]
pub fn word_at(value: &[u64], skipped: u64) -> u64 {
    let index = (skipped / 64) as usize;
    let pair = u128::from(limb(value, index + 1)) << 64 | u128::from(limb(value, index));
    (pair >> (skipped % 64)) as u64
}

/// Copies `length` bits, which follow the first `from` of `source`, to follow the first `to` of
/// `target`. The source is extended with zeros; the target must have the room.
pub fn move_bits(target: &mut [u64], to: u64, source: &[u64], from: u64, length: u64) {
    let mut done = 0;
    while done < length {
        let offset = (to + done) % 64;
        let count = (64 - offset).min(length - done);
        let mask = low_bits(count) << offset;
        let limb = &mut target[((to + done) / 64) as usize];
        *limb = *limb & !mask | word_at(source, from + done) << offset & mask;
        done += count;
    }
}

pub fn to_decimal(value: &[u64]) -> String {
    let mut rest = value.to_vec();
    let mut digits = Vec::new();
    loop {
        let mut group = divide_by_limb(&mut rest, DECIMAL_BASE);
        rest.truncate(significant(&rest).len());
        for _ in 0..DECIMAL_DIGITS {
            digits.push(b'0' + (group % 10) as u8);
            group /= 10;
            if group == 0 && rest.is_empty() {
                return digits.into_iter().rev().map(char::from).collect();
            }
        }
    }
}

/// The number that one or more decimal digits spell, without leading zero limbs. It is none for
/// any other text, or for a number of more than `size` bits, which is found out early.
pub fn from_decimal(digits: &[u8], size: u64) -> Option<Vec<u64>> {
    if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
        return None;
    }
    let mut value: Vec<u64> = Vec::new();
    for group in digits.chunks(DECIMAL_DIGITS) {
        let scale = 10u64.pow(group.len() as u32);
        let mut carry = group.iter().fold(0, |sum, digit| sum * 10 + u64::from(digit - b'0'));
        for limb in &mut value {
            (*limb, carry) = limb.carrying_mul(scale, carry);
        }
        if carry != 0 {
            value.push(carry);
        }
        if bit_length(&value) > size {
            return None;
        }
    }
    Some(value)
}

/// The nearest REAL, ties to even; infinity if the number is too large for one.
pub fn to_real(value: &[u64]) -> f64 {
    let dropped = bit_length(value).saturating_sub(64);
    let lowest = value.iter().position(|&limb| limb != 0);
    let inexact =
        lowest.is_some_and(|at| at as u64 * 64 + u64::from(value[at].trailing_zeros()) < dropped);
    // Bit 1 lies below the rounding position, so it can stand for all that was dropped.
    crate::real::scale(word_at(value, dropped) | u64::from(inexact), dropped as i64)
}

#[inline]
fn limb(value: &[u64], index: usize) -> u64 {
    value.get(index).copied().unwrap_or(0)
}

/// A word whose low `count` bits, up to 64, are ones.
#[inline]
fn low_bits(count: u64) -> u64 {
    ((1u128 << count) - 1) as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Favours the limbs at which carries and quotient guesses go wrong.
    fn random(generator: &mut fastrand::Rng, most: usize) -> Vec<u64> {
        let edges = [0, 1, u64::MAX, u64::MAX - 1, 1 << 63, (1 << 63) - 1];
        (0..generator.usize(..=most))
            .map(|_| edges.get(generator.usize(..9)).copied().unwrap_or_else(|| generator.u64(..)))
            .collect()
    }

    fn number(value: &[u64]) -> u128 {
        u128::from(limb(value, 1)) << 64 | u128::from(limb(value, 0))
    }

    #[test]
    fn two_limbs_agree_with_the_machine() {
        let mut generator = fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let (first, second) = (random(&mut generator, 2), random(&mut generator, 2));
            let (left, right) = (number(&first), number(&second));
            let mut result = [7; 2];
            add(&mut result, &first, &second);
            assert_eq!(number(&result), left.wrapping_add(right));
            subtract(&mut result, &first, &second);
            assert_eq!(number(&result), left.wrapping_sub(right));
            multiply(&mut result, &first, &second);
            assert_eq!(number(&result), left.wrapping_mul(right));
            let count = generator.u32(..140);
            shift_left(&mut result, &first, count.into());
            assert_eq!(number(&result), left.unbounded_shl(count));
            shift_right(&mut result, &first, count.into());
            assert_eq!(number(&result), left.unbounded_shr(count));
            assert_eq!(compare(&first, &second), left.cmp(&right));
            assert_eq!(to_decimal(&first), left.to_string());
            assert_eq!(to_real(&first), left as f64);
        }
    }

    #[test]
    fn division_and_decimal_can_be_undone() {
        let mut generator = fastrand::Rng::with_seed(2);
        for _ in 0..5000 {
            let (dividend, divisor) = (random(&mut generator, 7), random(&mut generator, 4));
            let text = to_decimal(&dividend);
            assert_eq!(from_decimal(text.as_bytes(), 448).unwrap(), significant(&dividend));
            let Some((quotient, remainder)) = divide(&dividend, &divisor) else {
                assert_eq!(bit_length(&divisor), 0);
                continue;
            };
            let (mut product, mut sum) = ([0; 12], [0; 12]);
            multiply(&mut product, &quotient, &divisor);
            add(&mut sum, &product, &remainder);
            assert!(compare(&sum, &dividend).is_eq() && compare(&remainder, &divisor).is_lt());
        }
    }

    #[test]
    fn bits_move_across_limbs_and_leave_the_rest() {
        let mut target = [u64::MAX; 3];
        move_bits(&mut target, 60, &[0xA50], 4, 72);
        assert_eq!(target, [0x5FFF_FFFF_FFFF_FFFF, 0xA, !0xF]);
        truncate(&mut target, 66);
        assert_eq!(target, [0x5FFF_FFFF_FFFF_FFFF, 2, 0]);
    }

    #[test]
    fn limits_are_kept() {
        assert_eq!(from_decimal(b"0255", 8), Some(vec![255]));
        assert_eq!(from_decimal(b"256", 8), None);
        assert_eq!(from_decimal(b"", 8), None);
        assert_eq!(to_real(&[u64::MAX; 16]), f64::INFINITY);
    }
}
