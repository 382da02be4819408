//! The state that compiled code reads and writes directly.

use super::Call;

/// The most words that one call, emit line or logical frame can hold.
pub const TRANSFER_WORDS: usize = 1 << 16;

/// The most positions that a STACK can have.
pub const MOST_STACK_POSITIONS: u64 = 1 << 30;

/// One card stands for 2 to this power positions of the STACK.
pub const STACK_CARD_SHIFT: u32 = 8;

/// Ends at the base. The large fields come first, so that the busy ones get short offsets; pages
/// that nothing touches cost no memory.
#[repr(C, align(16))]
pub struct Context {
    /// Storing a pointer at position `i` of the STACK sets card `(i - 1) >> STACK_CARD_SHIFT`.
    pub stack_cards: [u8; (MOST_STACK_POSITIONS >> STACK_CARD_SHIFT) as usize],
    pub restored: [u64; TRANSFER_WORDS],
    pub transfer: [u64; TRANSFER_WORDS],
    /// The address of each runtime call.
    pub calls: [usize; Call::ALL.len()],
    /// Not zero when the user has asked to stop. Only code for the REPL polls it.
    pub interrupted: u64,
    /// The executing overlay's `OPARAMETER`, a reference.
    pub parameter: u64,
    /// The executing overlay's procedure values, from [`crate::unit::FIRST_ENTRY`] on.
    pub entries: *const Entry,
    pub entry_count: u64,
    pub resume_point: u64,
    /// A `RECURSIVE` procedure fails on entry if its frame pointer is below this.
    pub frame_limit: usize,
    /// `STACK(1)` and `STACK[1]` of the executing overlay. Only `RESERVE` moves them.
    pub stack_words: *mut i64,
    pub stack_pointers: *mut u32,
    /// How many positions exist.
    pub stack_reserved: i64,
    /// The mark of the latest `RESERVE`.
    pub stack_mark: i64,
    pub stack_top: i64,
}

/// What `APPLY` needs to know of a procedure value.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Entry {
    pub code: usize,
    /// Its [`crate::unit::Signature::fingerprint`], or 0 if the value stands for nothing.
    pub fingerprint: u64,
}

/// The offset of a field of the [`Context`] from the base.
#[macro_export]
macro_rules! context_offset {
    ($field:ident) => {
        ::std::mem::offset_of!($crate::abi::Context, $field) as i32
            - ::std::mem::size_of::<$crate::abi::Context>() as i32
    };
}
