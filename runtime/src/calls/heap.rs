//! The heap and the STACK.

use crate::error::Error;
use crate::memory::{Item, Reference, Text, View};
use crate::system::System;

pub fn make_room(system: &mut System, granules: i64) -> Result<(), Error> {
    Ok(system.with_roots([], |heap, roots| heap.make_room(granules as u64, roots))?)
}

#[inline]
pub fn remember(system: &mut System, slot: i64) {
    system.heap.remember(slot);
}

#[inline]
pub fn grow_stack(system: &mut System, mark: i64) -> Result<(), Error> {
    let stack = &mut system.overlays[system.executing].stack;
    stack.reserve(mark)?;
    stack.publish(system.memory.context_mut());
    Ok(())
}

pub fn try_reserve(system: &mut System, count: i64) -> Result<bool, Error> {
    let mark = system.memory.context().stack_top.saturating_add(count);
    let outcome = grow_stack(system, mark).map(|()| system.memory.context_mut().stack_mark = mark);
    system.leniently(1, outcome)
}

#[inline]
pub fn allocate(
    system: &mut System,
    initial: i64,
    word_bytes: i64,
    terminal: i64,
) -> Result<Reference, Error> {
    if initial < 0 || terminal < 0 {
        return Err(Error::new(format!(
            "ALLOCATE({initial}, {terminal}) asks for a negative number of words"
        )));
    }
    system.allocate_block((initial as u64).saturating_mul(word_bytes as u64), terminal as u64, [])
}

pub fn copy_item(system: &mut System, item: Reference) -> Result<Reference, Error> {
    if item.is_null() {
        return Err(Error::new("cannot COPY NULL"));
    }
    Ok(system.with_roots([], |heap, roots| heap.copy(item, roots))?)
}

/// The initial bytes of a block, and how many terminal words it has.
#[inline]
fn block(system: &System, item: Reference) -> Result<(Text, usize), Error> {
    match system.memory.item(item) {
        Item::Block { initial, terminal_words } => Ok((initial, terminal_words)),
        other => Err(Error::new(format!("expected a block, but found {}", other.noun()))),
    }
}

/// Where `length` units start in a part of `available`, if they start at the word `first` of
/// `word` units, and fit. A length of 0 may start one past the end.
#[inline]
fn span(first: i64, word: usize, length: Option<usize>, available: usize) -> Option<usize> {
    let start = usize::try_from(first.checked_sub(1)?).ok()?.checked_mul(word)?;
    (start.checked_add(length?)? <= available).then_some(start)
}

#[cold]
fn outside(statement: &str, side: &str, count: i64, first: i64, words: usize) -> Error {
    if count < 0 {
        return Error::new(format!("{statement} cannot copy {count} words"));
    }
    Error::new(format!(
        "{statement} of {count} words from word {first} on lies outside its {side}, \
         which has {words}"
    ))
}

pub fn move_initial(
    system: &mut System,
    source: Reference,
    from: i64,
    target: Reference,
    to: i64,
    count: i64,
    word_bytes: i64,
) -> Result<(), Error> {
    let ((source, _), (target, _)) = (block(system, source)?, block(system, target)?);
    let (source_word, target_word) = (word_bytes as u32 as usize, (word_bytes >> 32) as usize);
    let length = usize::try_from(count).ok().and_then(|count| count.checked_mul(source_word));
    let from = span(from, source_word, length, source.len())
        .ok_or_else(|| outside("MOVE", "source", count, from, source.len() / source_word))?;
    let to = span(to, target_word, length, target.len())
        .ok_or_else(|| outside("MOVE", "target", count, to, target.len() / target_word))?;
    let length = count as usize * source_word;
    system.memory.copy(target.part(to, length).start(), source.part(from, length));
    Ok(())
}

pub fn move_terminal(
    system: &mut System,
    source: Reference,
    from: i64,
    target: Reference,
    to: i64,
    count: i64,
) -> Result<(), Error> {
    let ((_, source_words), (_, target_words)) = (block(system, source)?, block(system, target)?);
    let length = usize::try_from(count).ok();
    let from = span(from, 1, length, source_words)
        .ok_or_else(|| outside("MOVETERM", "source", count, from, source_words))?;
    let to = span(to, 1, length, target_words)
        .ok_or_else(|| outside("MOVETERM", "target", count, to, target_words))?;
    system.heap.move_terminal_words(source, from as u64, target, to as u64, count as u64);
    Ok(())
}

pub fn fill(system: &mut System, target: View, count: i64, word_bytes: i64, value: i64) {
    fn with<const BYTES: usize>(target: &mut [u8], value: i64) {
        let word = std::array::from_fn(|index| value.to_le_bytes()[index]);
        target.as_chunks_mut::<BYTES>().0.fill(word);
    }
    let target = system.memory.bytes_mut(target.text((count * word_bytes) as usize));
    match word_bytes {
        _ if value == 0 => target.fill(0),
        1 => target.fill(value as u8),
        2 => with::<2>(target, value),
        4 => with::<4>(target, value),
        _ => with::<8>(target, value),
    }
}

pub fn collect(system: &mut System) {
    system.collect();
}

pub fn heap_used(system: &mut System) -> u64 {
    system.heap.bytes_in_use()
}
