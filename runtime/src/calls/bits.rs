//! Long bitstrings and wide numbers. Every result has zeros past its length.

use std::ops::{BitAnd, BitOr, BitXor};

use super::text::checked_length;
use crate::abi::BitsOperation;
use crate::error::Error;
use crate::memory::{Item, Reference, Text, View};
use crate::system::System;
use crate::wide;

pub fn new_bits(system: &mut System, length: i64) -> Result<Reference, Error> {
    system.allocate_bits(checked_length("NEWBITS", length)?, [])
}

pub fn combine_bits(
    system: &mut System,
    operation: i64,
    first: Reference,
    second: Reference,
) -> Result<Reference, Error> {
    let size = length_of(system, first)?.max(length_of(system, second)?);
    wide_arithmetic(system, operation, first, second, size as i64)
}

pub fn complement_bits(system: &mut System, bits: Reference) -> Result<Reference, Error> {
    compute(system, length_of(system, bits)?, [bits], |target, [bits]| {
        wide::combine(target, bits, &[], |limb, _| !limb);
    })
}

pub fn count_bits(system: &mut System, bits: Reference) -> Result<u64, Error> {
    length_of(system, bits)?;
    Ok(wide::count_ones(system.memory.words(bits)))
}

pub fn first_bit(system: &mut System, bits: Reference) -> Result<u64, Error> {
    length_of(system, bits)?;
    Ok(wide::bit_length(system.memory.words(bits)))
}

pub fn load_bits(
    system: &mut System,
    mut source: View,
    skipped: i64,
    length: i64,
    size: i64,
) -> Result<Reference, Error> {
    let (skipped, length) = (skipped as u64, length.min(size) as u64);
    let result = system.allocate_bits(size as u64, [&mut source.owner])?;
    let (copied, limbs) = (whole_limbs(skipped, length), limbs_of(system, result));
    system
        .memory
        .copy(limbs.start(), field_bytes(source, skipped, copied).0.part(0, copied as usize / 8));
    for done in (copied..length).step_by(64) {
        let (bytes, shift) = field_bytes(source, skipped + done, (length - done).min(64));
        let limb = (little_endian(system.memory.bytes(bytes)) >> shift) as u64;
        system.memory.words_mut(result)[done as usize / 64] = limb;
    }
    wide::truncate(system.memory.words_mut(result), length);
    Ok(result)
}

pub fn store_bits(system: &mut System, target: View, skipped: i64, length: i64, wide: Reference) {
    let (skipped, length) = (skipped as u64, length as u64);
    let limbs = limbs_of(system, wide);
    let copied = whole_limbs(skipped, length.min(limbs.len() as u64 * 8));
    system
        .memory
        .copy(field_bytes(target, skipped, copied).0.start(), limbs.part(0, copied as usize / 8));
    for done in (copied..length).step_by(64) {
        let limb = wide::word_at(system.memory.words(wide), done);
        let count = (length - done).min(64);
        let (bytes, shift) = field_bytes(target, skipped + done, count);
        let bytes = system.memory.bytes_mut(bytes);
        let mask = ((1 << count) - 1) << shift;
        let merged = little_endian(bytes) & !mask | u128::from(limb) << shift & mask;
        bytes.copy_from_slice(&merged.to_le_bytes()[..bytes.len()]);
    }
}

pub fn widen(system: &mut System, value: i64, signed: i64, size: i64) -> Result<Reference, Error> {
    compute(system, size as u64, [], |target, []| {
        target.fill(if signed != 0 && value < 0 { u64::MAX } else { 0 });
        if let Some(lowest) = target.first_mut() {
            *lowest = value as u64;
        }
    })
}

pub fn wide_arithmetic(
    system: &mut System,
    operation: i64,
    first: Reference,
    second: Reference,
    size: i64,
) -> Result<Reference, Error> {
    use BitsOperation::*;
    let operate: fn(&mut [u64], &[u64], &[u64]) =
        match [And, Or, Xor, Add, Subtract, Multiply, Divide, Remainder][operation as usize] {
            And => |target, first, second| wide::combine(target, first, second, u64::bitand),
            Or => |target, first, second| wide::combine(target, first, second, u64::bitor),
            Xor => |target, first, second| wide::combine(target, first, second, u64::bitxor),
            Add => wide::add,
            Subtract => wide::subtract,
            Multiply => wide::multiply,
            operation @ (Divide | Remainder) => {
                let (quotient, remainder) =
                    wide::divide(system.memory.words(first), system.memory.words(second))
                        .ok_or_else(|| Error::new("division by zero"))?;
                let result = if operation == Divide { quotient } else { remainder };
                return new_wide(system, &result, size as u64);
            }
        };
    compute(system, size as u64, [first, second], |target, [first, second]| {
        operate(target, first, second);
    })
}

pub fn wide_shift(
    system: &mut System,
    wide: Reference,
    count: i64,
    leftwards: i64,
) -> Result<Reference, Error> {
    let shift = if leftwards != 0 { wide::shift_left } else { wide::shift_right };
    compute(system, length_of(system, wide)?, [wide], |target, [value]| {
        shift(target, value, count as u64);
    })
}

pub fn wide_compare(system: &mut System, first: Reference, second: Reference) -> i64 {
    wide::compare(system.memory.words(first), system.memory.words(second)) as i64
}

pub fn wide_to_real(system: &mut System, wide: Reference) -> f64 {
    wide::to_real(system.memory.words(wide))
}

/// `value`, cut or zero-extended to `size`.
pub(super) fn new_wide(system: &mut System, value: &[u64], size: u64) -> Result<Reference, Error> {
    let result = system.allocate_bits(size, [])?;
    let target = system.memory.words_mut(result);
    wide::combine(target, value, &[], |limb, _| limb);
    wide::truncate(target, size);
    Ok(result)
}

/// A new bitstring, which `fill` makes from the words of `operands`.
#[inline]
pub(super) fn compute<const N: usize>(
    system: &mut System,
    size: u64,
    mut operands: [Reference; N],
    fill: impl FnOnce(&mut [u64], [&[u64]; N]),
) -> Result<Reference, Error> {
    let result = system.allocate_bits(size, operands.each_mut())?;
    // The result cannot be borrowed beside its operands, so it is made outside the heap.
    let (mut small, mut large) = ([0; 16], Vec::new());
    let limbs = wide::limbs_for(size);
    let target = small.get_mut(..limbs).unwrap_or_else(|| {
        large = vec![0; limbs];
        &mut large
    });
    fill(target, operands.map(|operand| system.memory.words(operand)));
    wide::truncate(target, size);
    system.memory.words_mut(result).copy_from_slice(target);
    Ok(result)
}

fn length_of(system: &System, bits: Reference) -> Result<u64, Error> {
    match system.memory.item(bits) {
        Item::Bits { length, .. } => Ok(length),
        other => Err(Error::new(format!("expected a bitstring, but found {}", other.noun()))),
    }
}

#[inline]
fn limbs_of(system: &System, wide: Reference) -> Text {
    match system.memory.item(wide) {
        Item::Bits { words, .. } => words,
        _ => unreachable!("compiled code passes a wide number as a bitstring"),
    }
}

/// How many of a field's first bits are whole limbs that can be copied as bytes.
fn whole_limbs(skipped: u64, length: u64) -> u64 {
    if skipped.is_multiple_of(8) { length / 64 * 64 } else { 0 }
}

/// Just the bytes that hold `count` bits after the first `skipped`, and the bits before them there.
#[inline]
fn field_bytes(whole: View, skipped: u64, count: u64) -> (Text, u64) {
    let (start, end) = ((skipped / 8) as usize, (skipped + count).div_ceil(8) as usize);
    (whole.text(end).part(start, end - start), skipped % 8)
}

/// Up to nine bytes as a number.
#[inline]
fn little_endian(bytes: &[u8]) -> u128 {
    match bytes.split_first_chunk() {
        Some((low, high)) => {
            u128::from(u64::from_le_bytes(*low)) | u128::from(*high.first().unwrap_or(&0)) << 64
        }
        None => bytes.iter().rev().fold(0, |value, &byte| value << 8 | u128::from(byte)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::system::Options;

    #[test]
    fn fields_of_memory_agree_with_moves_of_limbs() {
        let system = &mut System::new(Options::default()).unwrap();
        let mut generator = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let [mut whole, value] = [(); 2].map(|()| [(); 4].map(|()| generator.u64(..)));
            let skipped = generator.i64(0..=256);
            let length = generator.i64(0..=256 - skipped);
            let (target, source) =
                (new_wide(system, &whole, 256).unwrap(), new_wide(system, &value, 128).unwrap());

            let loaded =
                load_bits(system, limbs_of(system, target).start(), skipped, length, 300).unwrap();
            let mut expected = [0; 5];
            wide::move_bits(&mut expected, 0, &whole, skipped as u64, length as u64);
            assert_eq!(system.memory.words(loaded), expected);

            store_bits(system, limbs_of(system, target).start(), skipped, length, source);
            wide::move_bits(&mut whole, skipped as u64, &value[..2], 0, length as u64);
            assert_eq!(system.memory.words(target), whole);
        }
    }

    #[test]
    fn results_have_zeros_past_their_length() {
        let system = &mut System::new(Options::default()).unwrap();
        for size in [70, 2000] {
            let (zeros, ones) =
                (new_bits(system, size).unwrap(), widen(system, -1, 1, size).unwrap());
            let one = widen(system, 1, 0, 65).unwrap();
            let results = [
                complement_bits(system, zeros),
                wide_arithmetic(system, BitsOperation::Subtract as i64, zeros, one, size),
                wide_shift(system, ones, 3, 1),
                wide_shift(system, ones, -1, 1),
            ];
            let counts = results.map(|result| count_bits(system, result.unwrap()).unwrap() as i64);
            assert_eq!(counts, [size, size, size - 3, 0]);
            assert!(
                wide_arithmetic(system, BitsOperation::Divide as i64, ones, zeros, size).is_err()
            );
        }
    }
}
