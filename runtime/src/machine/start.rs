//! The entry of a small executable, which has its code in its text and no compiler.

use std::ffi::{CStr, c_char, c_int};
use std::slice;

use super::{Code, with_large_stack};
use crate::diagnostic::Diagnostic;
use crate::system::{Options, Outcome, System, report_on_standard_error};

/// Runs a program, and gives its exit status.
///
/// # Safety
/// `argc` and `argv` are those of `main`. The image is the first part of what
/// [`crate::image::split`] gave, and `code_addresses` has, for each unit of the second part, where
/// its code lies in executable memory. All of these last for ever.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn little_start(
    argc: c_int,
    argv: *const *const c_char,
    image: *const u8,
    image_length: usize,
    code_addresses: *const *const u8,
) -> c_int {
    // SAFETY: the caller vouches for the pointers. Ignoring SIGPIPE makes a closed pipe an error of
    // the write, as it is in the `little` command.
    let (arguments, image) = unsafe {
        libc::signal(libc::SIGPIPE, libc::SIG_IGN);
        let arguments = (1..argc as usize).map(|index| CStr::from_ptr(*argv.add(index)));
        let arguments = arguments.map(|argument| argument.to_bytes().to_vec()).collect();
        (arguments, slice::from_raw_parts(image, image_length))
    };
    let table = code_addresses.expose_provenance();
    let linked = move |index: usize, length: usize| {
        let table = std::ptr::with_exposed_provenance::<*const u8>(table);
        // SAFETY: the image lists as many units as the table, with the length of each.
        Code::linked(unsafe { slice::from_raw_parts(*table.add(index), length) })
    };
    let run = || -> Result<u8, Diagnostic> {
        let mut system = System::new(Options { arguments, ..Options::default() })?;
        system.restore(image, Some(&linked))?;
        let outcome = system.run();
        Ok(system.finish(outcome))
    };
    let status = with_large_stack(run).unwrap_or_else(|refusal| {
        report_on_standard_error(&refusal);
        Outcome::Unusable.status()
    });
    status.into()
}
