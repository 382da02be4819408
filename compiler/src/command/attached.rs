//! Executables that are a copy of this command, with an image in a section of its own, which
//! `strip` leaves alone.
//!
//! A label in the command's constants is filled in in the copy. So the command reads no file to
//! learn what it is, and a copy that has lost its image says so instead of acting as `little`.

use std::fs;
use std::hint::black_box;
use std::path::Path;

use little_runtime::diagnostic::Diagnostic;
use little_runtime::system::System;

use super::arguments::{Compiling, Optimisation};
use super::files::{self, cannot};
use super::{Failure, elf};

/// This names the running program even if it has been moved or replaced.
const THIS_EXECUTABLE: &str = "/proc/self/exe";

const IMAGE_SECTION: &str = ".little.image";

/// After the part that makes the label unique come three flags: whether this is a copy, whether
/// it optimises, and whether it describes its code to debuggers.
const FLAGS_AT: usize = 31;
static LABEL: [u8; 34] = *b"\xA7\x1F whether an image is in here\xF1\0\0\0";

/// The label as it is in this executable, which may not be as it was compiled.
fn label() -> &'static [u8; 34] {
    black_box(&LABEL)
}

/// How this process is to compile, if it is a copy.
pub fn options() -> Option<Compiling> {
    let [is_copy, optimises, debug] = label().last_chunk()?.map(|flag| flag != 0);
    let level = Some(if optimises { Optimisation::Full } else { Optimisation::None });
    is_copy.then(|| Compiling { level, debug, ..Compiling::default() })
}

pub fn load(system: &mut System) -> Result<(), Failure> {
    let executable = files::open_image(Path::new(THIS_EXECUTABLE))?;
    let image = elf::section_contents(&executable, IMAGE_SECTION).ok_or_else(|| {
        Diagnostic::error("this executable has lost the program that it carried").hint(format!(
            "build it again, and have tools that change it keep the section {IMAGE_SECTION}"
        ))
    })?;
    Ok(system.load_image(image)?)
}

pub fn copy_of_command(compiling: &Compiling, image: &[u8]) -> Result<Vec<u8>, Failure> {
    let path = Path::new(THIS_EXECUTABLE);
    let mut copy = fs::read(path).map_err(|error| cannot("read", path, &error))?;
    let packed =
        || Diagnostic::error("this `little` command cannot copy itself, as it has been packed");
    let at = memchr::memmem::find(&copy, label()).ok_or_else(packed)?;
    let flags = [true, compiling.level() == Optimisation::Full, compiling.debug];
    copy[at + FLAGS_AT..at + LABEL.len()].copy_from_slice(&flags.map(u8::from));
    elf::append_section(&mut copy, IMAGE_SECTION, image).ok_or_else(packed)?;
    Ok(copy)
}
