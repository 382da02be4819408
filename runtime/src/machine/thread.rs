//! A stack deep enough for millions of activations. It is a thread's, so that libraries which ask
//! the C library for its bounds are told the truth.

use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr::null_mut;

use libc::{
    MAP_ANONYMOUS, MAP_NORESERVE, MAP_PRIVATE, MAP_STACK, PROT_NONE, PROT_READ, PROT_WRITE,
};

use super::pages::Mapping;

const LARGEST_STACK: usize = 64 << 30;
const SMALLEST_STACK: usize = 8 << 20;
const GUARD_BYTES: usize = 1 << 20;

/// What `ulimit -v` or `ulimit -d` allows, in bytes.
fn address_space_limit() -> usize {
    let limit = |resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: this only fills in `limit`.
        unsafe { libc::getrlimit(resource, &mut limit) };
        limit.rlim_cur as usize
    };
    limit(libc::RLIMIT_AS).min(limit(libc::RLIMIT_DATA))
}

/// Does `work` on a very large stack, and waits for it. A [`crate::system::System`] allows as
/// much recursion as the stack on which it was made can hold.
pub fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let mut work = Some(work);
    let mut outcome = None;
    let mut task = || outcome = work.take().map(|work| catch_unwind(AssertUnwindSafe(work)));
    if !reserve_stack().is_some_and(|stack| run_on(&stack, &mut task)) {
        task();
    }
    outcome.expect("the task has run").unwrap_or_else(|panic| resume_unwind(panic))
}

fn reserve_stack() -> Option<Mapping> {
    let flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK;
    let most = LARGEST_STACK.min(address_space_limit() / 5 / GUARD_BYTES * GUARD_BYTES);
    let mut stack = std::iter::successors(Some(most), |bytes| Some(bytes / 2))
        .take_while(|&bytes| bytes >= SMALLEST_STACK)
        .find_map(|bytes| Mapping::new(bytes, PROT_READ | PROT_WRITE, flags, -1).ok())?;
    stack.protect(GUARD_BYTES, PROT_NONE).ok()?;
    // SAFETY: this is only advice, without which the first frame may cost a huge page.
    unsafe { libc::madvise(stack.start.cast(), stack.length, libc::MADV_NOHUGEPAGE) };
    Some(stack)
}

/// Whether a thread could be started.
fn run_on(stack: &Mapping, mut task: &mut (dyn FnMut() + Send)) -> bool {
    extern "C" fn start(task: *mut c_void) -> *mut c_void {
        // SAFETY: `run_on` passes its task, and waits for this thread.
        unsafe { (*task.cast::<&mut (dyn FnMut() + Send)>())() };
        null_mut()
    }

    let mut attributes = MaybeUninit::uninit();
    let mut thread = MaybeUninit::uninit();
    // SAFETY: each object is initialised before it is used, and the stack and the task outlast the
    // thread, which is joined.
    unsafe {
        let attributes = attributes.as_mut_ptr();
        libc::pthread_attr_init(attributes);
        let bottom = stack.start.add(GUARD_BYTES).cast();
        let started = libc::pthread_attr_setstack(attributes, bottom, stack.length - GUARD_BYTES)
            == 0
            && libc::pthread_create(thread.as_mut_ptr(), attributes, start, (&raw mut task).cast())
                == 0;
        libc::pthread_attr_destroy(attributes);
        if started {
            libc::pthread_join(thread.assume_init(), null_mut());
        }
        started
    }
}

/// The part of a stack that compiled code may fill.
#[derive(Clone, Copy)]
pub struct StackBounds {
    pub top: usize,
    /// Leaves room below for runtime calls, the compiler, and procedures that are not `RECURSIVE`.
    pub floor: usize,
}

impl StackBounds {
    pub fn of_this_thread() -> Self {
        let mut attributes = MaybeUninit::uninit();
        let top = &raw const attributes as usize;
        let (mut bottom, mut length) = (null_mut(), 0);
        // SAFETY: the attributes are used only if they were filled in.
        unsafe {
            if libc::pthread_getattr_np(libc::pthread_self(), attributes.as_mut_ptr()) != 0 {
                return Self { top, floor: top - (1 << 20) };
            }
            libc::pthread_attr_getstack(attributes.as_ptr(), &mut bottom, &mut length);
            libc::pthread_attr_destroy(attributes.as_mut_ptr());
        }
        Self { top, floor: bottom as usize + (length / 8).max(256 << 10) }
    }
}
