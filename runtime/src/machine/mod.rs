//! Everything that depends on x86-64 or Linux: the way into and out of compiled code, its frames,
//! the memory that it runs from and the stack that it runs on.

#[cfg(not(all(target_arch = "x86_64", target_os = "linux", target_pointer_width = "64")))]
compile_error!("`little` runs only on x86-64 Linux; a port starts with this module");

mod arena;
mod debugger;
mod frames;
mod interrupt;
mod pages;
mod shims;
mod start;
#[cfg(test)]
mod tests;
mod thread;
mod x86_64;

pub(crate) use arena::{Code, CodeArena};
pub use debugger::DebuggerRegistry;
pub(crate) use debugger::error_breakpoint;
pub(crate) use frames::{NativeFrame, NativeStack};
pub(crate) use interrupt::Interrupts;
pub use pages::FileContents;
pub(crate) use pages::{
    PAGE, WriteBehind, clear, copy_over_zeros, nonzero_pieces, reinterpret, zeroed,
};
pub(crate) use shims::{Suspended, call_addresses};
pub use start::little_start;
pub(crate) use thread::StackBounds;
pub use thread::with_large_stack;
pub(crate) use x86_64::{RESERVED_BYTES, call_procedure};
