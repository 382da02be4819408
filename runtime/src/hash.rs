//! `HASH`. Hash tables live in saved images, so no value here may ever change.
//!
//! A number hashes by its value alone, whatever its size, class or type. Every result has 32 bits.

use crate::wide;

pub const MULTIPLIER: u64 = 0xD6E8_FEB8_6659_FD93;

/// The hash of a signed, unsigned or plain number. Compiled code may do the same in line.
#[inline]
pub fn word(value: u64) -> u32 {
    (absorb(!value, value >> 32).wrapping_mul(MULTIPLIER) >> 32) as u32
}

/// The hash of a wide number or of a long bitstring.
pub fn limbs(value: &[u64]) -> u32 {
    word(wide::significant(value).iter().rev().copied().reduce(shifted_in).unwrap_or(0))
}

/// A whole REAL hashes as that number does, and all NANs hash alike.
pub fn real(value: f64) -> u32 {
    match crate::real::split(value) {
        _ if value.is_nan() => word(0x7FF8 << 48),
        Some((magnitude, exponent @ 0..)) if value > 0.0 => {
            let mut number = [0; 16];
            wide::shift_left(&mut number, &[magnitude], exponent as u64);
            limbs(&number)
        }
        _ if value as i64 as f64 == value => word(value as i64 as u64),
        _ => word(value.to_bits()),
    }
}

/// Takes in the length, and then the bytes as little-endian words, the last padded with zeros.
#[inline]
pub fn bytes(text: &[u8]) -> u32 {
    let (words, rest) = text.as_chunks();
    let start = (text.len() as u64 + 1).wrapping_mul(MULTIPLIER);
    let state = words.iter().fold(start, |state, word| absorb(state, u64::from_le_bytes(*word)));
    word(state ^ short_word(rest))
}

#[inline]
fn absorb(state: u64, word: u64) -> u64 {
    let product = (state ^ word).wrapping_mul(MULTIPLIER);
    product ^ product >> 32
}

fn shifted_in(higher: u64, limb: u64) -> u64 {
    absorb(higher, 0) ^ limb
}

/// Up to seven bytes as a little-endian word, by loads that overlap instead of a loop.
#[inline]
fn short_word(bytes: &[u8]) -> u64 {
    let length = bytes.len();
    if let (Some(low), Some(high)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let (low, high) = (u32::from_le_bytes(*low), u32::from_le_bytes(*high));
        u64::from(low) | u64::from(high) << (8 * (length - 4))
    } else if length > 0 {
        let byte = |index: usize| u64::from(bytes[index]) << (8 * index);
        byte(0) | byte(length / 2) | byte(length - 1)
    } else {
        0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_never_change() {
        let numbers = [word(0), word(1), word(u64::MAX), limbs(&[1, 2, 3])];
        let reals = [0.5, -1e300, f64::INFINITY, f64::NAN].map(real);
        let texts = ["", "a", "little", "eight by", "more than sixteen bytes"];
        assert_eq!(numbers, [4047142086, 3109943364, 1103539908, 1456770276]);
        assert_eq!(reals, [4289520339, 3695470162, 3916609610, 978082646]);
        let texts = texts.map(|text| bytes(text.as_bytes()));
        assert_eq!(texts, [1250964001, 561298475, 3350997130, 2593979453, 1675704870]);
    }

    #[test]
    fn equal_numbers_hash_alike() {
        assert_eq!(limbs(&[42, 0, 0]), word(42));
        assert_eq!(limbs(&[]), word(0));
        assert_eq!([real(0.0), real(-0.0)], [word(0); 2]);
        assert_eq!(real(42.0), word(42));
        assert_eq!(real(-42.0), word(-42i64 as u64));
        assert_eq!(real(2f64.powi(63)), word(1 << 63));
        assert_eq!(real(2f64.powi(130)), limbs(&[0, 0, 4]));
        assert_eq!(real(f64::NAN), real(-f64::NAN));
    }

    #[test]
    fn low_bits_spread_regular_keys() {
        let fullest = |hash: &dyn Fn(u64) -> u32| {
            let mut buckets = [0; 1024];
            (0..8192).for_each(|key| buckets[hash(key) as usize % 1024] += 1);
            buckets.into_iter().max().unwrap()
        };
        for shift in 0..=51 {
            assert!(fullest(&|key| word(key << shift)) < 28, "keys shifted by {shift}");
        }
        assert!(fullest(&|key| bytes(format!("name{key}").as_bytes())) < 28);
    }
}
