//! Making items. Each function may collect; one that fails leaves the heap sound.

use std::fmt;

use crate::layout::{self, Kind, TERMINAL_COUNT_SHIFT};
use crate::space::{CONTENTS_GRANULES, Extent, Header};
use crate::{Heap, Reference, Roots};

const MOST_INITIAL_BYTES: u64 = u32::MAX as u64;
const MOST_TERMINAL_WORDS: u64 = (u32::MAX >> TERMINAL_COUNT_SHIFT) as u64;
/// What references can span.
const MOST_GRANULES: usize = 1 << 32;

/// Why an item could not be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exhausted {
    /// A full collection left `live` bytes, and `wanted` more would come too close to the `cap`.
    Full { cap: u64, live: u64, wanted: u64 },
    /// No heap can hold an item of that size.
    TooLarge,
}

impl fmt::Display for Exhausted {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Exhausted::Full { cap, live, wanted } => write!(
                formatter,
                "the heap is exhausted: {live} bytes are live, {wanted} more are needed, \
                 and its limit is {cap}"
            ),
            Exhausted::TooLarge => write!(
                formatter,
                "the item is too large for the heap: a block has at most {MOST_INITIAL_BYTES} \
                 initial bytes and {MOST_TERMINAL_WORDS} terminal words, and a string under 32 GB"
            ),
        }
    }
}

impl std::error::Error for Exhausted {}

impl Heap {
    /// A block of zeros and NULLs.
    #[inline]
    pub fn allocate_block(
        &mut self,
        initial_bytes: u64,
        terminal_words: u64,
        roots: &mut dyn Roots,
    ) -> Result<Reference, Exhausted> {
        if initial_bytes > MOST_INITIAL_BYTES || terminal_words > MOST_TERMINAL_WORDS {
            return Err(Exhausted::TooLarge);
        }
        let extent = Extent::of_block(initial_bytes as usize, terminal_words as usize);
        let (start, dirty) = self.take(extent.size(), roots)?;
        let block = Reference::at(start + extent.below);
        let header = layout::header(Kind::Block, initial_bytes as u32, terminal_words as u32);
        // SAFETY: the granules have just been taken.
        unsafe {
            self.memory.space.fill(start..start + dirty, 0);
            self.memory.space.set_header(block, Header(header));
        }
        Ok(block)
    }

    /// A string of zero bytes.
    #[inline]
    pub fn allocate_bytes(
        &mut self,
        length: u64,
        roots: &mut dyn Roots,
    ) -> Result<Reference, Exhausted> {
        self.allocate_sequence(Kind::Bytes, length, true, roots)
    }

    /// A string of arbitrary bytes, for a caller that will write them all.
    #[inline]
    pub fn allocate_unfilled_bytes(
        &mut self,
        length: u64,
        roots: &mut dyn Roots,
    ) -> Result<Reference, Exhausted> {
        self.allocate_sequence(Kind::Bytes, length, false, roots)
    }

    /// The same for a short string, if that takes no collection.
    #[inline(always)]
    pub fn try_unfilled_bytes(&mut self, length: u64) -> Option<Reference> {
        if length > layout::ALWAYS_YOUNG_BYTES {
            return None;
        }
        let (start, size) = (self.cursor(), Extent::of_sequence(Kind::Bytes, length).size());
        if start + size > self.limit() {
            return None;
        }
        self.set_cursor(start + size);
        // SAFETY: the granules have just been taken.
        Some(unsafe { self.start_sequence(start..start + size, Kind::Bytes, length) })
    }

    /// A bitstring of zero bits.
    #[inline]
    pub fn allocate_bits(
        &mut self,
        length: u64,
        roots: &mut dyn Roots,
    ) -> Result<Reference, Exhausted> {
        self.allocate_sequence(Kind::Bits, length, true, roots)
    }

    #[inline]
    fn allocate_sequence(
        &mut self,
        kind: Kind,
        length: u64,
        zeroed: bool,
        roots: &mut dyn Roots,
    ) -> Result<Reference, Exhausted> {
        let size = Extent::of_sequence(kind, length).size();
        let (start, dirty) = self.take(size, roots)?;
        // SAFETY: the granules have just been taken.
        unsafe {
            if zeroed {
                self.memory.space.fill(start + CONTENTS_GRANULES..start + dirty, 0);
            }
            Ok(self.start_sequence(start..start + size, kind, length))
        }
    }

    /// Writes the header, the length and the padding.
    ///
    /// # Safety
    ///
    /// The granules must have just been taken, and be as many as the item needs.
    #[inline(always)]
    unsafe fn start_sequence(
        &mut self,
        granules: std::ops::Range<usize>,
        kind: Kind,
        length: u64,
    ) -> Reference {
        let space = self.memory.space;
        // SAFETY: all three lie among the granules.
        unsafe {
            *space.granule(granules.end - 1) = 0;
            *space.granule(granules.start) = layout::header(kind, 0, 0);
            *space.granule(granules.start + 1) = length;
        }
        Reference::at(granules.start)
    }

    /// Takes granules in whichever space suits their number. Returns the first, and how many of
    /// them, from that on, may not be zero.
    #[inline]
    pub(crate) fn take(
        &mut self,
        granules: usize,
        roots: &mut dyn Roots,
    ) -> Result<(usize, usize), Exhausted> {
        const ALWAYS_YOUNG: usize = (layout::ALWAYS_YOUNG_BYTES / layout::GRANULE) as usize;
        if granules > ALWAYS_YOUNG && granules > self.policy.largest_young_item() {
            if granules >= MOST_GRANULES {
                return Err(Exhausted::TooLarge);
            }
            return self.take_old(granules, roots);
        }
        if self.cursor() + granules > self.limit() {
            self.make_room(granules as u64, roots)?;
        }
        let start = self.cursor();
        self.set_cursor(start + granules);
        Ok((start, granules))
    }
}
