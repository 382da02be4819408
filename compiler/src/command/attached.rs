//! Executables that are a copy of this command, with an image after its end.
//!
//! A label in the command's constants is filled in in the copy. So the command reads no file to
//! learn what it is, and a copy that has lost its image says so instead of acting as `little`.

use std::fs;
use std::hint::black_box;
use std::path::Path;

use little_runtime::diagnostic::Diagnostic;
use little_runtime::system::System;

use super::Failure;
use super::arguments::Optimisation;
use super::files::{self, cannot};

/// This names the running program even if it has been moved or replaced.
const THIS_EXECUTABLE: &str = "/proc/self/exe";

/// After the part that makes the label unique come the level, and the image's offset.
const LEVEL_AT: usize = 31;
const OFFSET_AT: usize = 32;
static LABEL: [u8; 40] = *b"\xA7\x1F where the image is attached\xF1\0\0\0\0\0\0\0\0\0";

pub struct Attachment {
    pub level: Optimisation,
    offset: usize,
}

/// The label as it is in this executable, which may not be as it was compiled.
fn label() -> &'static [u8; 40] {
    black_box(&LABEL)
}

impl Attachment {
    pub fn of_this_process() -> Option<Self> {
        let label = label();
        let offset = u64::from_le_bytes(*label.last_chunk()?) as usize;
        let level = if label[LEVEL_AT] == 0 { Optimisation::None } else { Optimisation::Full };
        (offset != 0).then_some(Self { level, offset })
    }

    pub fn load(self, system: &mut System) -> Result<(), Failure> {
        let executable = files::open_image(Path::new(THIS_EXECUTABLE))?;
        match executable.get(self.offset..) {
            Some(image) if files::is_image(image) => Ok(system.load_image(image)?),
            _ => Err(Diagnostic::error("this executable has lost the program that it carried")
                .hint("build it again, and do not strip it")
                .into()),
        }
    }
}

pub fn copy_of_command(level: Optimisation, image: &[u8]) -> Result<Vec<u8>, Failure> {
    let path = Path::new(THIS_EXECUTABLE);
    let mut copy = fs::read(path).map_err(|error| cannot("read", path, &error))?;
    let offset = copy.len() as u64;
    let at = memchr::memmem::find(&copy, label()).ok_or_else(|| {
        Diagnostic::error("this `little` command cannot copy itself, as it has been packed")
    })?;
    copy[at + LEVEL_AT] = u8::from(matches!(level, Optimisation::Full));
    copy[at + OFFSET_AT..at + LABEL.len()].copy_from_slice(&offset.to_le_bytes());
    copy.extend_from_slice(image);
    Ok(copy)
}
