//! Transfers, to or from the file that was selected last. Those of one byte or one line first try
//! a shortcut, which serves while the file's buffer does.

use std::ops::Range;

use super::bits::new_wide;
use super::files::refuse_overlay;
use super::items::not_a_sequence;
use super::text::flagged;
use crate::abi::{Control, DataFormat};
use crate::error::Error;
use crate::files::{DataFile, Input};
use crate::format::{Format, Sink, control_count, get, put};
use crate::memory::{Item, Memory, Reference, Text};
use crate::system::System;
use crate::unit::ValueType;

#[inline(always)]
pub fn select_file(system: &mut System, name: Text) {
    system.catalog.select(system.memory.bytes(name));
}

pub fn select_standard(system: &mut System, file: i64) {
    system.catalog.select_standard(file as usize);
}

#[inline(always)]
pub fn put_signed(
    system: &mut System,
    value: i64,
    format: i64,
    width: i64,
    digits: i64,
) -> Result<(), Error> {
    if format == DataFormat::Byte as i64
        && (value as u64) < 256
        && width == 0
        && put_at_once(system, value as u8)
    {
        return Ok(());
    }
    in_full(system, move |system| {
        put::signed(output(system)?.0, value, Format::new(format, width, digits)?)
    })
}

pub fn put_unsigned(
    system: &mut System,
    value: i64,
    format: i64,
    width: i64,
    digits: i64,
) -> Result<(), Error> {
    put::unsigned(output(system)?.0, value as u64, Format::new(format, width, digits)?)
}

pub fn put_real(
    system: &mut System,
    value: f64,
    format: i64,
    width: i64,
    digits: i64,
) -> Result<(), Error> {
    put::real(output(system)?.0, value, Format::new(format, width, digits)?)
}

pub fn put_wide(
    system: &mut System,
    wide: Reference,
    format: i64,
    width: i64,
    digits: i64,
) -> Result<(), Error> {
    let (file, memory) = output(system)?;
    put::wide(file, memory.words(wide), Format::new(format, width, digits)?)
}

#[inline(always)]
pub fn put_text(
    system: &mut System,
    text: Text,
    format: i64,
    width: i64,
    digits: i64,
) -> Result<(), Error> {
    if format == DataFormat::None as i64
        && let &[byte] = system.memory.bytes(text)
        && put_at_once(system, byte)
    {
        return Ok(());
    }
    in_full(system, move |system| {
        let (file, memory) = output(system)?;
        put::text(file, memory.bytes(text), Format::new(format, width, digits)?)
    })
}

pub fn put_item(
    system: &mut System,
    item: Reference,
    format: i64,
    width: i64,
    digits: i64,
) -> Result<(), Error> {
    let format = Format::new(format, width, digits)?;
    let (file, memory) = output(system)?;
    match memory.item(item) {
        Item::String(text) => put::text(file, memory.bytes(text), format),
        Item::Bits { length, .. } => put::bitstring(file, memory.words(item), length, format),
        other => Err(not_a_sequence(other)),
    }
}

#[inline(always)]
pub fn put_control(system: &mut System, control: i64, count: i64) -> Result<(), Error> {
    if control == Control::Skip as i64 && count == 1 && put_at_once(system, b'\n') {
        return Ok(());
    }
    in_full(system, move |system| {
        let control = control_of(control);
        put::control(output(system)?.0, control, control_count(control, count)?)
    })
}

pub fn get_word(
    system: &mut System,
    size: i64,
    format: i64,
    width: i64,
    digits: i64,
) -> Result<(bool, u64), Error> {
    get::word(&mut input(system)?.0, size as u64, Format::new(format, width, digits)?).map(flagged)
}

pub fn get_real(
    system: &mut System,
    format: i64,
    width: i64,
    digits: i64,
) -> Result<(bool, f64), Error> {
    get::real(&mut input(system)?.0, Format::new(format, width, digits)?).map(flagged)
}

pub fn get_wide(
    system: &mut System,
    size: i64,
    format: i64,
    width: i64,
    digits: i64,
) -> Result<Reference, Error> {
    let value = get::wide(&mut input(system)?.0, size as u64, Format::new(format, width, digits)?)?;
    value.map_or(Ok(Reference::NULL), |value| new_wide(system, &value, size as u64))
}

pub fn get_string(
    system: &mut System,
    format: i64,
    width: i64,
    digits: i64,
) -> Result<Reference, Error> {
    let part = get::string(&mut input(system)?.0, Format::new(format, width, digits)?)?;
    string_of_input(system, part)
}

pub fn get_control(system: &mut System, control: i64, count: i64, alone: i64) -> Result<(), Error> {
    let control = control_of(control);
    get::control(&mut input(system)?.0, control, control_count(control, count)?, alone != 0)
}

#[inline(always)]
pub fn get_line(system: &mut System) -> Result<Reference, Error> {
    let part = match system.catalog.ready_input().and_then(DataFile::line_at_hand) {
        None => in_full(system, |system| input(system)?.0.line())?,
        line => line,
    };
    string_of_input(system, part)
}

#[inline(always)]
pub fn get_character(system: &mut System) -> Result<i64, Error> {
    match system.catalog.ready_input().and_then(DataFile::byte_at_hand) {
        Some(byte) => Ok(byte.into()),
        None => in_full(system, |system| Ok(input(system)?.0.byte()?.map_or(-1, i64::from))),
    }
}

pub fn write_word(system: &mut System, value: i64, bytes: i64) -> Result<(), Error> {
    output(system)?.0.write(&value.to_le_bytes()[..bytes as usize])
}

pub fn write_bytes(system: &mut System, bytes: Text) -> Result<(), Error> {
    let (file, memory) = output(system)?;
    file.write(memory.bytes(bytes))
}

pub fn read_word(system: &mut System, bytes: i64) -> Result<(bool, u64), Error> {
    let mut word = [0; 8];
    let found = input(system)?.0.bytes(&mut word[..bytes as usize])?;
    Ok((found, u64::from_le_bytes(word)))
}

pub fn read_bytes(system: &mut System, target: Text, size: i64) -> Result<bool, Error> {
    let (mut input, memory) = input(system)?;
    let target = memory.bytes_mut(target);
    let found = input.bytes(target)?;
    let (word_bytes, whole_bytes) =
        (ValueType::Bits(size as u32).bytes() as usize, size as usize / 8);
    if found && size != 0 && whole_bytes < word_bytes {
        for word in target.chunks_exact_mut(word_bytes) {
            word[whole_bytes] &= (1 << (size % 8)) - 1;
            word[whole_bytes + 1..].fill(0);
        }
    }
    Ok(found)
}

#[inline(always)]
fn put_at_once(system: &mut System, byte: u8) -> bool {
    system.catalog.ready_output().is_some_and(|file| file.put_at_once(byte))
}

/// Keeps the general case of a transfer out of line, so that the shortcut saves no registers.
#[inline(never)]
fn in_full<T>(system: &mut System, transfer: impl FnOnce(&mut System) -> T) -> T {
    transfer(system)
}

#[inline]
fn control_of(code: i64) -> Control {
    [Control::Blanks, Control::Column, Control::Skip, Control::Page][code as usize]
}

#[inline(always)]
fn output(system: &mut System) -> Result<(&mut DataFile, &Memory), Error> {
    check_selection(system)?;
    Ok((system.catalog.output()?, &system.memory))
}

#[inline(always)]
fn input(system: &mut System) -> Result<(Input<'_>, &mut Memory), Error> {
    check_selection(system)?;
    Ok((system.catalog.input()?, &mut system.memory))
}

#[inline]
fn check_selection(system: &System) -> Result<(), Error> {
    system.catalog.unresolved().map_or(Ok(()), |name| refuse_overlay(system, name))
}

/// A long string of bytes that were just read, or NULL.
#[inline(always)]
fn string_of_input(system: &mut System, part: Option<Range<usize>>) -> Result<Reference, Error> {
    let Some(part) = part else { return Ok(Reference::NULL) };
    let string = system.allocate_string(part.len() as u64, [])?;
    let text = system.memory.string(string)?;
    system.memory.bytes_mut(text).copy_from_slice(system.catalog.just_read(part));
    Ok(string)
}
