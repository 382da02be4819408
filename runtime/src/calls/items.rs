//! Items that may be strings or bitstrings.

use super::bits::compute;
use super::text::{fill_string, join_texts, make_string};
use crate::error::Error;
use crate::format::numeral;
use crate::memory::{Item, Reference};
use crate::system::System;
use crate::wide;

pub fn string_of_item(system: &mut System, mut item: Reference) -> Result<Reference, Error> {
    match system.memory.item(item) {
        Item::String(text) => make_string(system, text),
        Item::Bits { length, .. } => {
            let string = system.allocate_string(length, [&mut item])?;
            let text = system.memory.string(string)?;
            for index in 0..length {
                let digit = numeral::digit(system.memory.words(item), length - 1 - index, 1);
                system.memory.bytes_mut(text)[index as usize] = digit;
            }
            Ok(string)
        }
        other => Err(not_a_sequence(other)),
    }
}

pub fn join_items(
    system: &mut System,
    first: Reference,
    second: Reference,
) -> Result<Reference, Error> {
    match (system.memory.as_string(first), system.memory.as_string(second)) {
        (Some(first), Some(second)) => join_texts(system, first, second),
        _ => join_bitstrings(system, first, second),
    }
}

/// Apart, so that joining strings needs no large frame.
#[inline(never)]
fn join_bitstrings(
    system: &mut System,
    first: Reference,
    second: Reference,
) -> Result<Reference, Error> {
    match (system.memory.item(first), system.memory.item(second)) {
        (Item::Bits { length: low, .. }, Item::Bits { length: high, .. }) => {
            join_bits(system, [first, second], [(0, low), (0, high)])
        }
        (first, second) => Err(unlike(first, second)),
    }
}

pub fn equal_items(
    system: &mut System,
    first: Reference,
    second: Reference,
) -> Result<bool, Error> {
    let memory = &system.memory;
    if let (Some(first), Some(second)) = (memory.as_string(first), memory.as_string(second)) {
        return Ok(memory.bytes(first) == memory.bytes(second));
    }
    match (memory.item(first), memory.item(second)) {
        (Item::Bits { length, .. }, Item::Bits { length: other, .. }) => {
            Ok(length == other && memory.words(first) == memory.words(second))
        }
        (first, second) => Err(unlike(first, second)),
    }
}

pub fn extract_item(
    system: &mut System,
    item: Reference,
    position: i64,
    length: i64,
) -> Result<Reference, Error> {
    match system.memory.item(item) {
        Item::String(text) => {
            let (skipped, length) = part("EXTRACT", position, length, text.len() as u64)?;
            make_string(system, text.part(skipped as usize, length as usize))
        }
        Item::Bits { length: whole, .. } => {
            join_bits(system, [item], [part("EXTRACT", position, length, whole)?])
        }
        other => Err(not_a_sequence(other)),
    }
}

pub fn insert_item(
    system: &mut System,
    item: Reference,
    position: i64,
    length: i64,
    inserted: Reference,
) -> Result<Reference, Error> {
    match (system.memory.item(item), system.memory.item(inserted)) {
        (Item::String(mut text), Item::String(mut middle)) => {
            let (before, replaced) = part("INSERT", position, length, text.len() as u64)?;
            let total = (text.len() + middle.len()) as u64 - replaced;
            let string = system.allocate_string(total, [&mut text.owner, &mut middle.owner])?;
            let after = (before + replaced) as usize;
            let (head, tail) =
                (text.part(0, before as usize), text.part(after, text.len() - after));
            fill_string(system, string, [head, middle, tail])
        }
        (Item::Bits { length: whole, .. }, Item::Bits { length: middle, .. }) => {
            let (before, replaced) = part("INSERT", position, length, whole)?;
            let after = before + replaced;
            let parts = [(0, before), (0, middle), (after, whole - after)];
            join_bits(system, [item, inserted, item], parts)
        }
        (item, inserted) => Err(unlike(item, inserted)),
    }
}

/// A new bitstring that holds a part of each source, the first lowest. A part is a count of bits
/// to skip and a length.
fn join_bits<const N: usize>(
    system: &mut System,
    sources: [Reference; N],
    parts: [(u64, u64); N],
) -> Result<Reference, Error> {
    let total = parts.iter().map(|(_, length)| length).sum();
    compute(system, total, sources, |target, sources| {
        let mut filled = 0;
        for (source, (skipped, length)) in sources.into_iter().zip(parts) {
            wide::move_bits(target, filled, source, skipped, length);
            filled += length;
        }
    })
}

/// How many units precede a part, and its length, if it lies within `whole`.
#[inline]
fn part(function: &str, position: i64, length: i64, whole: u64) -> Result<(u64, u64), Error> {
    if position >= 1 && length >= 0 && (position - 1) as u64 + length as u64 <= whole {
        return Ok(((position - 1) as u64, length as u64));
    }
    Err(Error::new(format!(
        "{function} at position {position} with length {length} is out of range: \
         the item's length is {whole}"
    )))
}

#[cold]
pub(super) fn not_a_sequence(item: Item) -> Error {
    Error::new(format!("expected a string or a bitstring, but found {}", item.noun()))
}

#[cold]
fn unlike(first: Item, second: Item) -> Error {
    let (first, second) = (first.noun(), second.noun());
    Error::new(format!("expected two strings or two bitstrings, but found {first} and {second}"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::calls::bits::new_wide;
    use crate::system::Options;

    fn spelt(system: &mut System, item: Result<Reference, Error>) -> String {
        match item.and_then(|item| string_of_item(system, item)) {
            Ok(string) => {
                let bytes = system.memory.bytes(system.memory.string(string).unwrap());
                String::from_utf8_lossy(bytes).into_owned()
            }
            Err(error) => error.message().unwrap().to_owned(),
        }
    }

    #[test]
    fn strings_count_from_the_left_and_bits_from_the_right() {
        let system = &mut System::new(Options::default()).unwrap();
        let strings = [system.new_string(b"abcd").unwrap(), system.new_string(b"XY").unwrap()];
        let bits = [new_wide(system, &[0b0001], 4).unwrap(), new_wide(system, &[0b10], 2).unwrap()];
        let expected = [["abcdXY", "ab", "aXYcd", "abcdXY"], ["100001", "01", "00101", "100001"]];
        for ([whole, other], expected) in [strings, bits].into_iter().zip(expected) {
            let results = [
                join_items(system, whole, other),
                extract_item(system, whole, 1, 2),
                insert_item(system, whole, 2, 1, other),
                insert_item(system, whole, 5, 0, other),
            ];
            assert_eq!(results.map(|result| spelt(system, result)), expected);
        }
    }

    #[test]
    fn errors_name_what_is_at_fault() {
        let system = &mut System::new(Options::default()).unwrap();
        let string = system.new_string(b"abcd").unwrap();
        for (position, length) in
            [(0, 1), (4, 2), (6, 0), (1, -1), (i64::MAX, i64::MAX), (i64::MIN, 0)]
        {
            let error = extract_item(system, string, position, length);
            assert!(spelt(system, error).contains(&format!("{position} with length {length} ")));
        }
        let error = join_items(system, string, Reference::NULL);
        assert!(spelt(system, error).ends_with("found a string and NULL"));
    }
}
