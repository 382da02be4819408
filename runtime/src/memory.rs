//! The program's memory, as runtime calls see it.
//!
//! A [`Reference`], [`View`] or [`Text`] comes from compiled code, which has checked it, or from
//! [`Memory::item`]. It is good until the next allocation, and after that only if the allocator
//! was given it to keep.

pub use little_gc::Reference;
use little_gc::layout::{self, Kind};

use crate::abi::{Context, TRANSFER_WORDS};
use crate::error::Error;
use crate::unit::Home;

/// An address in static storage or in a heap item.
#[derive(Clone, Copy, Debug)]
pub struct View {
    pub owner: Reference,
    offset: i64,
}

/// Bytes in static storage or in a heap item.
#[derive(Clone, Copy, Debug)]
pub struct Text {
    pub owner: Reference,
    offset: i64,
    length: usize,
}

/// What a reference stands for.
#[derive(Clone, Copy, Debug)]
pub enum Item {
    Null,
    Block {
        initial: Text,
        terminal_words: usize,
    },
    String(Text),
    /// `words` is whole little-endian words, whose bits after the first `length` are zero.
    Bits {
        words: Text,
        length: u64,
    },
}

impl View {
    pub(crate) fn from_words([owner, offset]: [u64; 2]) -> Self {
        Self { owner: Reference(owner as u32), offset: offset as i64 }
    }

    /// Where the bytes of a long string start.
    pub(crate) fn of_contents(string: Reference) -> Self {
        Self { owner: string, offset: layout::CONTENTS_OFFSET.into() }
    }

    pub(crate) fn after(self, bytes: usize) -> Self {
        Self { offset: self.offset + bytes as i64, ..self }
    }

    /// The `length` bytes from here on, which compiled code has checked to exist.
    pub(crate) fn text(self, length: usize) -> Text {
        Text { owner: self.owner, offset: self.offset, length }
    }
}

impl Text {
    pub(crate) fn from_words([owner, offset, length]: [u64; 3]) -> Self {
        Self { owner: Reference(owner as u32), offset: offset as i64, length: length as usize }
    }

    pub fn len(self) -> usize {
        self.length
    }

    pub fn is_empty(self) -> bool {
        self.length == 0
    }

    /// `length` bytes after the first `skipped`.
    #[inline]
    pub fn part(self, skipped: usize, length: usize) -> Self {
        assert!(skipped <= self.length && length <= self.length - skipped, "a part lies within");
        Self { owner: self.owner, offset: self.offset + skipped as i64, length }
    }

    pub fn start(self) -> View {
        View { owner: self.owner, offset: self.offset }
    }
}

impl Item {
    /// For messages: "NULL", "a block", "a string" or "a bitstring".
    pub fn noun(self) -> &'static str {
        match self {
            Self::Null => "NULL",
            Self::Block { .. } => "a block",
            Self::String(_) => "a string",
            Self::Bits { .. } => "a bitstring",
        }
    }
}

pub struct Memory {
    base: *mut u8,
}

impl Memory {
    /// The memory of a heap, which must outlast it and have a context at the end of its prefix.
    pub(crate) fn new(heap: &little_gc::Heap) -> Self {
        Self { base: heap.base() }
    }

    pub(crate) fn base(&self) -> *mut u8 {
        self.base
    }

    pub(crate) fn context(&self) -> &Context {
        // SAFETY: the context ends at the base, and zeros are a value of it.
        unsafe { &*self.base.cast::<Context>().sub(1) }
    }

    pub(crate) fn context_mut(&mut self) -> &mut Context {
        // SAFETY: as for `context`, and the borrow is exclusive.
        unsafe { &mut *self.base.cast::<Context>().sub(1) }
    }

    /// The static storage that the loader has set aside for a unit.
    pub(crate) fn home_mut(&mut self, home: &Home) -> &mut [u8] {
        self.bytes_mut(
            View { owner: Reference::NULL, offset: home.offset.into() }.text(home.bytes as usize),
        )
    }

    fn address(&self, owner: Reference, offset: i64) -> *mut u8 {
        self.base.wrapping_add(owner.0 as usize * 8).wrapping_offset(offset as isize)
    }

    fn word(&self, owner: Reference, offset: i32) -> u64 {
        // SAFETY: the callers read the header of an item, or the length that its kind implies.
        unsafe { self.address(owner, offset.into()).cast::<u64>().read() }
    }

    #[inline(always)]
    pub fn item(&self, owner: Reference) -> Item {
        let header = self.word(owner, 0);
        let shape = (header >> 32) as u32;
        let text = |offset: i32, length: u64| Text {
            owner,
            offset: offset.into(),
            length: length as usize,
        };
        match shape & layout::KIND_MASK {
            kind if kind == Kind::Block as u32 => Item::Block {
                initial: text(layout::INITIAL_OFFSET, header & u64::from(u32::MAX)),
                terminal_words: (shape >> layout::TERMINAL_COUNT_SHIFT) as usize,
            },
            kind if kind == Kind::Bytes as u32 => {
                Item::String(text(layout::CONTENTS_OFFSET, self.word(owner, layout::LENGTH_OFFSET)))
            }
            kind if kind == Kind::Bits as u32 => {
                let length = self.word(owner, layout::LENGTH_OFFSET);
                Item::Bits { words: text(layout::CONTENTS_OFFSET, length.div_ceil(64) * 8), length }
            }
            _ => Item::Null,
        }
    }

    /// The bytes of the item, if it is a long string.
    #[inline(always)]
    pub fn as_string(&self, owner: Reference) -> Option<Text> {
        let is_string = self.word(owner, 0) == layout::header(Kind::Bytes, 0, 0);
        is_string.then(|| {
            View::of_contents(owner).text(self.word(owner, layout::LENGTH_OFFSET) as usize)
        })
    }

    /// The bytes of a long string, or the error of using something else as one.
    #[inline]
    pub fn string(&self, item: Reference) -> Result<Text, Error> {
        match self.item(item) {
            Item::String(text) => Ok(text),
            other => Err(Error::new(format!("expected a string, but found {}", other.noun()))),
        }
    }

    #[inline(always)]
    pub fn bytes(&self, text: Text) -> &[u8] {
        // SAFETY: a text lies in the program's memory, which cannot change while it is borrowed.
        unsafe { std::slice::from_raw_parts(self.address(text.owner, text.offset), text.length) }
    }

    #[inline]
    pub fn bytes_mut(&mut self, text: Text) -> &mut [u8] {
        let start = self.address(text.owner, text.offset);
        // SAFETY: as for `bytes`, and the borrow is exclusive.
        unsafe { std::slice::from_raw_parts_mut(start, text.length) }
    }

    /// Copies `source` to `target`. The two may overlap.
    #[inline(always)]
    pub fn copy(&mut self, target: View, source: Text) {
        let from = self.address(source.owner, source.offset);
        // SAFETY: both lie in the program's memory, and the caller has room at the target.
        unsafe { from.copy_to(self.address(target.owner, target.offset), source.length) }
    }

    /// The words of a long bitstring. Anything else has none.
    #[inline]
    pub fn words(&self, bits: Reference) -> &[u64] {
        let Item::Bits { words, .. } = self.item(bits) else { return &[] };
        // SAFETY: as for `bytes`, and a bitstring's contents are aligned words.
        unsafe { self.bytes(words).align_to().1 }
    }

    /// The caller leaves the bits past the length zero.
    #[inline]
    pub fn words_mut(&mut self, bits: Reference) -> &mut [u64] {
        let Item::Bits { words, .. } = self.item(bits) else { return &mut [] };
        // SAFETY: as for `words`.
        unsafe { self.bytes_mut(words).align_to_mut().1 }
    }

    /// The transfer area, where an emit line's values are.
    pub fn transfer(&self) -> &[u64; TRANSFER_WORDS] {
        &self.context().transfer
    }
}
