//! Ctrl-C as a run-time error. A signal handler has no argument but the signal, so this is the
//! one place with state of the whole process.

use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering};

use crate::context_offset;

static FLAG: AtomicPtr<u64> = AtomicPtr::new(null_mut());

/// While this lasts, `SIGINT` sets [`crate::abi::Context::interrupted`]. It must be dropped before
/// the heap is.
pub struct Interrupts {
    previous: libc::sighandler_t,
}

extern "C" fn interrupt(_signal: libc::c_int) {
    let flag = FLAG.load(Ordering::SeqCst);
    if !flag.is_null() {
        // SAFETY: the context exists as long as the flag is not null.
        unsafe { flag.write_volatile(1) };
    }
}

impl Interrupts {
    pub fn catch(base: *mut u8) -> Self {
        let flag = base.wrapping_offset(context_offset!(interrupted) as isize);
        FLAG.store(flag.cast(), Ordering::SeqCst);
        let handler = interrupt as *const () as libc::sighandler_t;
        // SAFETY: the handler only loads and stores a word.
        Self { previous: unsafe { libc::signal(libc::SIGINT, handler) } }
    }
}

impl Drop for Interrupts {
    fn drop(&mut self) {
        // SAFETY: this puts back what was there.
        unsafe { libc::signal(libc::SIGINT, self.previous) };
        FLAG.store(null_mut(), Ordering::SeqCst);
    }
}
