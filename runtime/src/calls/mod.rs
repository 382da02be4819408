//! The runtime calls of [`crate::abi::Call`], in safe Rust.
//!
//! Each is `fn name(system: &mut System, operands…)`. A `Word` operand is an `i64`, a `Real` an
//! `f64`, a `Pointer` a `Reference`, and a `View` or `Text` the type of that name. The result is
//! `()`, an `i64`, `u64` or `bool` for a `Word`, an `f64`, a `Reference`, a pair of those, or a
//! `Result` of any of these with an [`crate::error::Error`]. A call that does not return gives
//! `Suspended` or an `Error`.
//!
//! The caller's roots need not include the operands, so a call that allocates hands those that it
//! still needs to the allocator, which updates them.

mod bits;
mod compiling;
mod control;
mod files;
mod hashes;
mod heap;
mod items;
mod overlays;
mod process;
mod reals;
mod text;
mod transfers;

pub use bits::*;
pub use compiling::*;
pub use control::*;
pub use files::*;
pub use hashes::*;
pub use heap::*;
pub use items::*;
pub use overlays::*;
pub use process::*;
pub use reals::*;
pub use text::*;
pub use transfers::*;
