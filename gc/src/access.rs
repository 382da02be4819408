//! Reading and writing items.
//!
//! Indices count from 0. Like a slice, each function panics at an index out of range, and also at
//! a reference that would lead it outside the heap. NULL has no parts, and an item none of those
//! of the other kinds.

use std::ops::Range;
use std::{ptr, slice};

use crate::layout::{CONTENTS_OFFSET, INITIAL_OFFSET, Kind, LENGTH_OFFSET};
use crate::space::{GRANULE, Header, TERMINAL_GRANULES, TerminalWord, WORD_SLOTS, YOUNG_START};
use crate::{Heap, Reference};

impl Heap {
    #[inline]
    pub fn kind(&self, item: Reference) -> Kind {
        self.header(item).kind()
    }

    #[inline]
    pub fn initial_bytes(&self, item: Reference) -> u64 {
        self.header(item).initial_bytes() as u64
    }

    #[inline]
    pub fn terminal_words(&self, item: Reference) -> u64 {
        self.header(item).terminal_words() as u64
    }

    /// The bytes of a string, or the bits of a bitstring.
    #[inline]
    pub fn length(&self, item: Reference) -> u64 {
        match self.kind(item) {
            Kind::Null | Kind::Block => 0,
            // SAFETY: `part` checks the place, and the header aligns it.
            _ => unsafe { *self.part(item, LENGTH_OFFSET, GRANULE).cast::<u64>() },
        }
    }

    #[inline]
    pub fn initial(&self, block: Reference) -> &[u8] {
        // SAFETY: `part` checks the place, and nothing moves while the heap is borrowed.
        unsafe { &*self.part(block, INITIAL_OFFSET, self.header(block).initial_bytes()) }
    }

    #[inline]
    pub fn initial_mut(&mut self, block: Reference) -> &mut [u8] {
        // SAFETY: as in `initial`, and the borrow is exclusive.
        unsafe { &mut *self.part(block, INITIAL_OFFSET, self.header(block).initial_bytes()) }
    }

    /// The bytes of a string, or those that hold a bitstring's bits, from the lowest.
    #[inline]
    pub fn contents(&self, item: Reference) -> &[u8] {
        // SAFETY: as in `initial`.
        unsafe { &*self.contents_part(item) }
    }

    /// The bits beyond a bitstring's length must stay zero.
    #[inline]
    pub fn contents_mut(&mut self, item: Reference) -> &mut [u8] {
        // SAFETY: as in `initial_mut`.
        unsafe { &mut *self.contents_part(item) }
    }

    /// The contents with their padding, as whole words.
    #[inline]
    pub fn words(&self, item: Reference) -> &[u64] {
        let bytes = self.contents_part(item);
        // SAFETY: as in `initial`; contents start and end at whole granules.
        unsafe { slice::from_raw_parts(bytes.cast(), bytes.len().div_ceil(GRANULE)) }
    }

    /// The padding must stay zero.
    #[inline]
    pub fn words_mut(&mut self, item: Reference) -> &mut [u64] {
        let bytes = self.contents_part(item);
        // SAFETY: as in `words`, and the borrow is exclusive.
        unsafe { slice::from_raw_parts_mut(bytes.cast(), bytes.len().div_ceil(GRANULE)) }
    }

    /// One of the four slots of a terminal word.
    #[inline]
    pub fn slot(&self, block: Reference, word: u64, field: usize) -> Reference {
        // SAFETY: `terminal_part` checks the place.
        unsafe { (*self.terminal_part(block, word, 1))[field] }
    }

    /// Writes a slot, with the barrier.
    #[inline]
    pub fn set_slot(&mut self, block: Reference, word: u64, field: usize, value: Reference) {
        // SAFETY: `terminal_part` checks the place, and the borrow is exclusive.
        let slot = unsafe { &mut (*self.terminal_part(block, word, 1))[field] };
        let previous = std::mem::replace(slot, value);
        if value.is_young() && !previous.is_young() {
            self.remember(self.offset_of(slot));
        }
    }

    /// Copies `count` terminal words, with the barrier. The two ranges may overlap.
    pub fn move_terminal_words(
        &mut self,
        source: Reference,
        from: u64,
        target: Reference,
        to: u64,
        count: u64,
    ) {
        let words = self.terminal_part(source, from, count);
        let place = self.terminal_part(target, to, count);
        // SAFETY: `terminal_part` checks both places, and the borrow is exclusive.
        unsafe { ptr::copy(words, place, count as usize) };
        self.remember_young_slots(target, to as usize..(to + count) as usize);
    }

    /// The barrier for terminal words that were written all at once.
    pub(crate) fn remember_young_slots(&mut self, block: Reference, words: Range<usize>) {
        if block.is_young() || self.young_size() == 0 {
            return;
        }
        self.terminal_part(block, words.start as u64, words.len() as u64);
        let space = self.memory.space;
        // SAFETY: `terminal_part` has checked the words.
        unsafe {
            space.each_slot(block, words, Reference::is_young, |slot, _| {
                self.remember(self.offset_of(slot));
            });
        }
    }

    /// All the slots of a block, in the order of their addresses.
    #[inline]
    pub(crate) fn slots(&self, block: Reference) -> &[Reference] {
        let words = self.terminal_words(block);
        let lowest = self.terminal_part(block, 0, words);
        // SAFETY: as in `initial`.
        unsafe { slice::from_raw_parts(lowest.cast(), words as usize * WORD_SLOTS) }
    }

    #[inline]
    pub(crate) fn offset_of(&self, slot: *const Reference) -> i64 {
        slot.addr().wrapping_sub(self.base().addr()) as i64
    }

    #[inline]
    pub(crate) fn header(&self, item: Reference) -> Header {
        if !item.is_item() {
            return Header(0);
        }
        assert!(item.granule() < self.top, "{item:?} is outside the heap");
        // SAFETY: all granules below the top are mapped.
        unsafe { self.memory.space.header(item) }
    }

    #[inline]
    fn contents_part(&self, item: Reference) -> *mut [u8] {
        let length = self.length(item);
        let bytes = if self.kind(item) == Kind::Bits { length.div_ceil(8) } else { length };
        self.part(item, CONTENTS_OFFSET, bytes as usize)
    }

    /// So many bytes at an offset from an item's header.
    #[inline]
    fn part(&self, item: Reference, offset: i32, bytes: usize) -> *mut [u8] {
        let start = item.granule() * GRANULE + offset as usize;
        let room = (self.top * GRANULE).saturating_sub(start);
        assert!(bytes <= room, "{item:?} ends outside the heap");
        ptr::slice_from_raw_parts_mut(self.base().wrapping_add(start), bytes)
    }

    /// The lowest address of `count` terminal words from `first` on.
    #[inline]
    fn terminal_part(&self, block: Reference, first: u64, count: u64) -> *mut TerminalWord {
        let (end, words) = (first.saturating_add(count), self.terminal_words(block));
        assert!(end <= words, "{block:?} has {words} terminal words, not {end}");
        let below = end as usize * TERMINAL_GRANULES;
        let room = block.granule().saturating_sub(YOUNG_START);
        assert!(below <= room, "{block:?} starts outside the heap");
        self.memory.space.granule(block.granule() - below).cast()
    }
}
