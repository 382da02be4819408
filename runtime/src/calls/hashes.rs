//! Hashes.

use super::items::not_a_sequence;
use crate::error::Error;
use crate::hash;
use crate::memory::{Item, Reference, Text};
use crate::system::System;

pub fn hash_signed(_: &mut System, value: i64) -> u64 {
    hash::word(value as u64).into()
}

pub fn hash_unsigned(_: &mut System, value: i64) -> u64 {
    hash::word(value as u64).into()
}

pub fn hash_real(_: &mut System, value: f64) -> u64 {
    hash::real(value).into()
}

pub fn hash_wide(system: &mut System, wide: Reference) -> u64 {
    hash::limbs(system.memory.words(wide)).into()
}

pub fn hash_text(system: &mut System, text: Text) -> u64 {
    hash::bytes(system.memory.bytes(text)).into()
}

pub fn hash_item(system: &mut System, item: Reference) -> Result<u64, Error> {
    match system.memory.item(item) {
        Item::String(text) => Ok(hash_text(system, text)),
        Item::Bits { .. } => Ok(hash_wide(system, item)),
        other => Err(not_a_sequence(other)),
    }
}
