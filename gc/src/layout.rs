//! Object layout, defined once for the collector and for compiled code.
//!
//! The heap is one reserved range. A 32-bit reference `r` names the header at `base + 8 * r`:
//!
//! ```text
//! block       … terminal 2 | terminal 1 | header | initial bytes …
//! bytes, bits                           | header | length | contents …
//! ```
//!
//! A block grows both ways from its header, so each part starts at a constant offset. The header
//! of anything but a block says that it has no initial bytes and no terminal words, and so does
//! the all-zero header that NULL names. One comparison thus checks index, kind and NULL at once.
//! Items are padded with zeros to whole granules.

/// The bytes that one step of a reference spans, and the alignment of every item.
pub const GRANULE: u64 = 8;

/// Slot values below this are not references: NULL, and small numbers that the embedder may keep
/// in slots. The page that they would name holds NULL's header and the allocation cursor.
pub const FIRST_REFERENCE: u32 = 512;

/// References from [`FIRST_REFERENCE`] up to this one are young. The nursery uses part of that.
pub const YOUNG_END: u32 = 1 << 23;

/// Offsets from the base of two 64-bit counts of granules. Code may take the granules from the
/// cursor up to the limit; they are not zeroed.
pub const CURSOR_OFFSET: i32 = 64;
pub const LIMIT_OFFSET: i32 = 72;

/// Items of up to this many bytes are always born young, so filling them needs no barrier.
pub const ALWAYS_YOUNG_BYTES: u64 = 4096;

/// The header's first 32 bits count a block's initial bytes.
pub const INITIAL_BYTES_OFFSET: i32 = 0;

/// Its other 32 bits are the *shape*: the count of terminal words above [`TERMINAL_COUNT_SHIFT`],
/// two bits that are zero outside a collection, and the [`Kind`].
pub const SHAPE_OFFSET: i32 = 4;
pub const TERMINAL_COUNT_SHIFT: u32 = 4;
pub const KIND_MASK: u32 = 3;

pub const INITIAL_OFFSET: i32 = 8;

/// A terminal word is four 32-bit slots. The i-th, from 1, starts `16 * i` below the header.
pub const TERMINAL_BYTES: u64 = 16;
pub const SLOT_BYTES: u64 = 4;

/// The 64-bit count of bytes or of bits, and what follows it. Bits are in little-endian words.
pub const LENGTH_OFFSET: i32 = 8;
pub const CONTENTS_OFFSET: i32 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Null,
    Block,
    Bytes,
    Bits,
}

/// The header of an item, as one little-endian word.
#[inline(always)]
pub const fn header(kind: Kind, initial_bytes: u32, terminal_words: u32) -> u64 {
    ((terminal_words << TERMINAL_COUNT_SHIFT | kind as u32) as u64) << 32 | initial_bytes as u64
}
