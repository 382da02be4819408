//! Strings.

use super::bits::new_wide;
use crate::error::Error;
use crate::format::numeral::Numeral;
use crate::format::{parse, put};
use crate::memory::{Item, Reference, Text, View};
use crate::system::System;
use crate::wide;

/// The bytes of the length that starts a `.SDS.` string.
const LENGTH_BYTES: usize = 8;

pub fn new_string(system: &mut System, length: i64) -> Result<Reference, Error> {
    let string = system.allocate_string(checked_length("NEWSTRING", length)?, [])?;
    let text = system.memory.string(string)?;
    system.memory.bytes_mut(text).fill(b' ');
    Ok(string)
}

pub fn raw_string(system: &mut System, length: i64) -> Result<Reference, Error> {
    system.allocate_string(length as u64, [])
}

pub fn make_string(system: &mut System, mut text: Text) -> Result<Reference, Error> {
    let string = system.allocate_string(text.len() as u64, [&mut text.owner])?;
    fill_string(system, string, [text])
}

#[inline(always)]
pub fn join_texts(
    system: &mut System,
    mut first: Text,
    mut second: Text,
) -> Result<Reference, Error> {
    let length = (first.len() + second.len()) as u64;
    let string = system.allocate_string(length, [&mut first.owner, &mut second.owner])?;
    fill_string(system, string, [first, second])
}

pub fn text_room(system: &mut System, mut text: Text) -> Result<Reference, Error> {
    let bytes = LENGTH_BYTES + text.len().next_multiple_of(LENGTH_BYTES);
    let block = system.allocate_block(bytes as u64, 0, [&mut text.owner])?;
    if let Item::Block { initial, .. } = system.memory.item(block) {
        let length = (text.len() as u64).to_le_bytes();
        system.memory.bytes_mut(initial.part(0, LENGTH_BYTES)).copy_from_slice(&length);
        system.memory.copy(initial.part(LENGTH_BYTES, text.len()).start(), text);
    }
    Ok(block)
}

pub fn copy_text(system: &mut System, target: View, source: Text) {
    system.memory.copy(target, source);
}

pub fn pad_text(system: &mut System, target: Text, source: Text) {
    let kept = source.len().min(target.len());
    system.memory.copy(target.start(), source.part(0, kept));
    system.memory.bytes_mut(target)[kept..].fill(b' ');
}

pub fn compare_texts(system: &mut System, first: Text, second: Text) -> i64 {
    system.memory.bytes(first).cmp(system.memory.bytes(second)) as i64
}

pub fn equal_texts(system: &mut System, first: Text, second: Text) -> bool {
    system.memory.bytes(first) == system.memory.bytes(second)
}

pub fn find_text(system: &mut System, sought: Text, within: Text) -> u64 {
    let within = system.memory.bytes(within);
    let found = match system.memory.bytes(sought) {
        &[byte] => memchr::memchr(byte, within),
        sought => memchr::memmem::find(within, sought),
    };
    found.map_or(0, |at| at as u64 + 1)
}

pub fn character(system: &mut System, code: i64) -> Result<Reference, Error> {
    system.new_string(&[put::byte(code.into())?])
}

pub fn string_of_signed(system: &mut System, value: i64) -> Result<Reference, Error> {
    system.new_string(Numeral::signed(value).bytes())
}

pub fn string_of_unsigned(system: &mut System, value: i64) -> Result<Reference, Error> {
    system.new_string(Numeral::unsigned(value as u64).bytes())
}

pub fn string_of_real(system: &mut System, value: f64) -> Result<Reference, Error> {
    system.new_string(Numeral::real(value).bytes())
}

pub fn string_of_wide(system: &mut System, wide: Reference) -> Result<Reference, Error> {
    let digits = wide::to_decimal(system.memory.words(wide));
    system.new_string(digits.as_bytes())
}

pub fn parse_word(system: &mut System, text: Text, size: i64) -> (bool, u64) {
    flagged(parse::word(system.memory.bytes(text), size as u64))
}

pub fn parse_real(system: &mut System, text: Text) -> (bool, f64) {
    flagged(parse::real(system.memory.bytes(text)))
}

pub fn parse_wide(system: &mut System, text: Text, size: i64) -> Result<Reference, Error> {
    let value = parse::wide(system.memory.bytes(text), size as u64);
    value.map_or(Ok(Reference::NULL), |value| new_wide(system, &value, size as u64))
}

/// Writes `parts`, end to end, into a new string of just their length.
#[inline(always)]
pub(super) fn fill_string<const N: usize>(
    system: &mut System,
    string: Reference,
    parts: [Text; N],
) -> Result<Reference, Error> {
    let mut target = View::of_contents(string);
    for part in &parts {
        system.memory.copy(target, *part);
        target = target.after(part.len());
    }
    Ok(string)
}

pub(super) fn checked_length(function: &str, length: i64) -> Result<u64, Error> {
    u64::try_from(length)
        .map_err(|_| Error::new(format!("{function} was given the negative length {length}")))
}

/// An optional value as the two results of a call.
pub(super) fn flagged<Value: Default>(value: Option<Value>) -> (bool, Value) {
    (value.is_some(), value.unwrap_or_default())
}
