//! The frames of compiled code on the machine stack.
//!
//! A collection of the young alone need not look at a frame that has not run since the last
//! collection. So every so often it replaces a return address by a *barrier*: as long as that is
//! in place, the frames beyond it hold only old references.

use std::ptr::null_mut;

use super::x86_64::{self, FrameRecord, Link};
use crate::memory::Reference;

const FRAMES_BETWEEN_BARRIERS: usize = 128;

pub struct NativeStack {
    link: *mut Link,
    /// The record of the runtime call in progress, or null if there are no frames.
    innermost: *mut FrameRecord,
    /// The return addresses that barriers replaced. The link says how many are still in place.
    displaced: Vec<usize>,
}

/// One activation, which is waiting for a call. Offsets into it come from that call's site.
pub struct NativeFrame {
    pub return_address: usize,
    pointer: *mut u8,
}

impl NativeFrame {
    pub fn word(&self, offset: i32) -> u64 {
        // SAFETY: the compiler lists only slots of the frame, which outlasts the walk.
        unsafe { self.pointer.offset(offset as isize).cast::<u64>().read_unaligned() }
    }

    pub fn reference(&mut self, offset: i32) -> &mut Reference {
        // SAFETY: as for `word`, and such a slot is aligned.
        unsafe { &mut *self.pointer.offset(offset as isize).cast() }
    }
}

fn barrier() -> usize {
    x86_64::barrier as *const () as usize + 1
}

impl NativeStack {
    pub fn new(base: *mut u8) -> Self {
        Self { link: x86_64::link(base), innermost: null_mut(), displaced: Vec::new() }
    }

    fn link(&mut self) -> &mut Link {
        // SAFETY: the link lies in the heap's prefix, and no compiled code is running.
        unsafe { &mut *self.link }
    }

    pub(super) fn begin_call(&mut self, record: *mut FrameRecord) {
        self.innermost = record;
    }

    /// Where the runtime call in progress was made.
    #[inline]
    pub fn return_address(&self) -> usize {
        self.frames().next().expect("compiled code has made a call").return_address
    }

    /// Forgets the frames, to which control will not return.
    pub fn discard(&mut self) {
        self.innermost = null_mut();
        self.link().displaced_count = 0;
    }

    /// The frames, innermost first.
    #[inline]
    pub fn frames(&self) -> impl Iterator<Item = NativeFrame> {
        // SAFETY: as for `link`.
        let mut displaced = self.displaced[..unsafe { (*self.link).displaced_count }].iter();
        let mut next = self.innermost;
        std::iter::from_fn(move || {
            // SAFETY: the chain of records is intact from the current call up to `enter`.
            let record = unsafe { next.as_ref() }.filter(|record| !record.caller.is_null())?;
            next = record.caller;
            let return_address = match record.return_address {
                address if address == barrier() => *displaced.next_back()?,
                address => address,
            };
            Some(NativeFrame { return_address, pointer: next.cast() })
        })
    }

    /// Visits the frames up to the first barrier, and sets new barriers among them. The caller
    /// leaves no young reference in any.
    pub fn visit_recent(&mut self, mut visit: impl FnMut(NativeFrame)) {
        let in_place = self.link().displaced_count;
        self.displaced.truncate(in_place);
        let mut next = self.innermost;
        for depth in 1.. {
            // SAFETY: as in `frames`.
            let Some(record) = (unsafe { next.as_mut() }) else { break };
            let return_address = record.return_address;
            if record.caller.is_null() || return_address == barrier() {
                break;
            }
            next = record.caller;
            visit(NativeFrame { return_address, pointer: next.cast() });
            if depth % FRAMES_BETWEEN_BARRIERS == 0 {
                self.displaced.push(return_address);
                record.return_address = barrier();
            }
        }
        self.displaced[in_place..].reverse();
        self.link().displaced = self.displaced.as_ptr();
        self.link().displaced_count = self.displaced.len();
    }
}
