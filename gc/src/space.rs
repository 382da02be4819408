//! Unchecked access to items, for the collector's loops. Places and sizes are in granules.

use std::ops::Range;
use std::ptr;

use crate::Reference;
use crate::layout::{
    self, CURSOR_OFFSET, FIRST_REFERENCE, KIND_MASK, Kind, LIMIT_OFFSET, TERMINAL_COUNT_SHIFT,
};

pub const GRANULE: usize = layout::GRANULE as usize;
pub const TERMINAL_GRANULES: usize = layout::TERMINAL_BYTES as usize / GRANULE;
pub const WORD_SLOTS: usize = (layout::TERMINAL_BYTES / layout::SLOT_BYTES) as usize;
/// The header and the length of a string or bitstring.
pub const CONTENTS_GRANULES: usize = layout::CONTENTS_OFFSET as usize / GRANULE;

pub const YOUNG_START: usize = FIRST_REFERENCE as usize;
pub const OLD_START: usize = layout::YOUNG_END as usize;

/// How far ahead of a stream of accesses memory is fetched.
pub const PREFETCH_DISTANCE: usize = 128;

pub type TerminalWord = [Reference; WORD_SLOTS];

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Header(pub u64);

impl Header {
    /// The item has been copied, and the header's low half names the copy.
    const FORWARDED: u64 = 4 << 32;
    /// A deep copy has counted the item.
    const COUNTED: u64 = 8 << 32;

    #[inline(always)]
    pub fn kind(self) -> Kind {
        match (self.0 >> 32) as u32 & KIND_MASK {
            0 => Kind::Null,
            1 => Kind::Block,
            2 => Kind::Bytes,
            _ => Kind::Bits,
        }
    }

    /// Whether this is the commonest item: a block of one terminal word and a few initial bytes,
    /// which is neither forwarded nor counted.
    #[inline(always)]
    pub fn is_cell(self) -> bool {
        self.0.wrapping_sub(layout::header(Kind::Block, 0, 1)) <= 40
    }

    #[inline(always)]
    pub fn initial_bytes(self) -> usize {
        self.0 as u32 as usize
    }

    #[inline(always)]
    pub fn terminal_words(self) -> usize {
        (self.0 >> (32 + TERMINAL_COUNT_SHIFT)) as usize
    }

    #[inline(always)]
    pub fn forwarded(self) -> Option<Reference> {
        (self.0 & Self::FORWARDED != 0).then_some(Reference(self.0 as u32))
    }

    #[inline(always)]
    pub fn is_counted(self) -> bool {
        self.0 & Self::COUNTED != 0
    }

    #[inline(always)]
    pub fn with_counted_flipped(self) -> Header {
        Header(self.0 ^ Self::COUNTED)
    }

    /// Whether an item can have this header outside a collection.
    #[inline(always)]
    pub fn is_well_formed(self) -> bool {
        match self.kind() {
            Kind::Null => false,
            Kind::Block => self.0 & (Self::FORWARDED | Self::COUNTED) == 0,
            kind => self.0 == layout::header(kind, 0, 0),
        }
    }
}

/// The granules that an item takes on each side of its reference. The header is `above`.
#[derive(Clone, Copy)]
pub struct Extent {
    pub below: usize,
    pub above: usize,
}

impl Extent {
    #[inline(always)]
    pub fn of_block(initial_bytes: usize, terminal_words: usize) -> Extent {
        let above = 1 + initial_bytes.div_ceil(GRANULE);
        Extent { below: terminal_words * TERMINAL_GRANULES, above }
    }

    /// Of a string or bitstring.
    #[inline(always)]
    pub fn of_sequence(kind: Kind, length: u64) -> Extent {
        let contents = if kind == Kind::Bits { length.div_ceil(64) } else { length.div_ceil(8) };
        Extent { below: 0, above: CONTENTS_GRANULES + contents as usize }
    }

    #[inline(always)]
    pub fn size(self) -> usize {
        self.below + self.above
    }
}

/// The base of a heap's range.
///
/// Its unsafe functions all need the same: that the granules which they are given, and all of an
/// item which they are given, lie in the range, and that no Rust reference covers them.
#[derive(Clone, Copy)]
pub struct Space(pub *mut u64);

impl Space {
    #[inline(always)]
    pub fn granule(self, index: usize) -> *mut u64 {
        self.0.wrapping_add(index)
    }

    #[inline(always)]
    pub fn cursor(self) -> *mut usize {
        self.0.wrapping_byte_offset(CURSOR_OFFSET as isize).cast()
    }

    #[inline(always)]
    pub fn limit(self) -> *mut usize {
        self.0.wrapping_byte_offset(LIMIT_OFFSET as isize).cast()
    }

    /// The slot that lies this many bytes from the base.
    #[inline(always)]
    pub fn slot(self, offset: isize) -> *mut Reference {
        self.0.wrapping_byte_offset(offset).cast()
    }

    /// A block's terminal word, counting from 0.
    #[inline(always)]
    pub fn terminal_word(self, block: Reference, index: usize) -> *mut TerminalWord {
        self.granule(block.granule()).cast::<TerminalWord>().wrapping_sub(index + 1)
    }

    #[inline(always)]
    pub unsafe fn header(self, item: Reference) -> Header {
        // SAFETY: the item is in the range.
        Header(unsafe { *self.granule(item.granule()) })
    }

    #[inline(always)]
    pub unsafe fn set_header(self, item: Reference, header: Header) {
        // SAFETY: the item is in the range.
        unsafe { *self.granule(item.granule()) = header.0 }
    }

    #[inline(always)]
    pub unsafe fn extent(self, item: Reference, header: Header) -> Extent {
        match header.kind() {
            Kind::Null | Kind::Block => {
                Extent::of_block(header.initial_bytes(), header.terminal_words())
            }
            // SAFETY: the length is a part of the item.
            kind => Extent::of_sequence(kind, unsafe { *self.granule(item.granule() + 1) }),
        }
    }

    /// Gives `action` each slot of these terminal words that `wanted` accepts, the last slot of a
    /// word first. A work list thus yields a cell's head before its tail, and stays short.
    #[inline(always)]
    pub unsafe fn each_slot(
        self,
        block: Reference,
        words: Range<usize>,
        wanted: impl Fn(Reference) -> bool,
        mut action: impl FnMut(*mut Reference, Reference),
    ) {
        for index in words {
            let word = self.terminal_word(block, index);
            // SAFETY: the word is a part of the block.
            unsafe {
                if !holds_items(word) {
                    continue;
                }
                for field in (0..WORD_SLOTS).rev() {
                    let slot = word.cast::<Reference>().add(field);
                    if wanted(*slot) {
                        action(slot, *slot);
                    }
                }
            }
        }
    }

    /// Copies an item so that it starts at `start`, and returns the copy. The two may overlap.
    #[inline(always)]
    pub unsafe fn copy_item(self, item: Reference, extent: Extent, start: usize) -> Reference {
        let (from, to) = (self.granule(item.granule() - extent.below), self.granule(start));
        // SAFETY: both places are in the range, and each arm touches `size` granules of them.
        unsafe {
            match extent.size() {
                size @ 2..=4 => copy_ends::<u128>(from, to, size),
                size @ 5..=8 => copy_ends::<(u128, u128)>(from, to, size),
                size => ptr::copy(from, to, size),
            }
        }
        Reference::at(start + extent.below)
    }

    /// Copies an item to the granules at `free`, and leaves the copy's name in its header.
    #[inline(always)]
    pub unsafe fn forward(self, item: Reference, extent: Extent, free: &mut usize) -> Reference {
        // SAFETY: both places are in the range.
        unsafe {
            let copy = self.copy_item(item, extent, *free);
            *free += extent.size();
            self.set_header(item, Header(Header::FORWARDED | u64::from(copy.0)));
            copy
        }
    }

    /// Fetches what lies a little way off on both sides of an item. A traversal tends to meet
    /// items in the order of their making, or in its reverse, but too unevenly for the hardware.
    #[inline(always)]
    pub fn prefetch_around(self, item: Reference) {
        prefetch(self.granule(item.granule()).wrapping_add(PREFETCH_DISTANCE));
        prefetch(self.granule(item.granule()).wrapping_sub(PREFETCH_DISTANCE));
    }

    pub unsafe fn fill(self, granules: Range<usize>, byte: u8) {
        // SAFETY: the granules are in the range.
        unsafe { self.granule(granules.start).write_bytes(byte, granules.len()) }
    }
}

/// Whether any slot of a readable terminal word names an item.
#[inline(always)]
pub unsafe fn holds_items(word: *const TerminalWord) -> bool {
    const SMALL: u64 = FIRST_REFERENCE as u64 - 1;
    // SAFETY: the word is readable, and aligned to a granule.
    let [low, high] = unsafe { *word.cast::<[u64; 2]>() };
    (low | high) & !(SMALL << 32 | SMALL) != 0
}

/// Copies from one to two `Half`s without a loop or a call, reading all before writing any.
#[inline(always)]
unsafe fn copy_ends<Half>(from: *const u64, to: *mut u64, size: usize) {
    let rest = size - size_of::<Half>() / GRANULE;
    // SAFETY: both ends lie within the `size` granules that the caller vouches for.
    unsafe {
        let first = from.cast::<Half>().read_unaligned();
        let last = from.add(rest).cast::<Half>().read_unaligned();
        to.cast::<Half>().write_unaligned(first);
        to.add(rest).cast::<Half>().write_unaligned(last);
    }
}

/// Asks for the cache line at any address.
#[inline(always)]
pub fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch cannot fault, and every x86-64 processor has the instruction.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// The positions of a word's one bits, from the lowest.
#[inline(always)]
pub fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        position
    })
}
