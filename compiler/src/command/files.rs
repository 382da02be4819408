//! The files that a command line names.

use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use little_runtime::diagnostic::Diagnostic;
use little_runtime::files::describe;
use little_runtime::image::FileContents;
use little_runtime::source::SourceText;
use little_runtime::system::System;

use super::Failure;
use crate::tokens;

/// A device may never end, and offsets in a unit's text have 32 bits.
const MOST_SOURCE_BYTES: u64 = 1 << 30;

/// How every image starts, and no source text does.
const IMAGE_START: &[u8] = b"\x89LITTLE\n";

const STANDARD_INPUT: &str = "-";

pub type Sources = Vec<Arc<SourceText>>;

pub fn cannot(verb: &str, path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot {verb} {}: {}", path.display(), describe(error)))
}

pub fn read_sources(paths: &[PathBuf]) -> Result<Sources, Failure> {
    paths.iter().map(|path| source_text(path, read(path)?)).collect()
}

pub fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    let read = |file: &mut dyn Read| {
        let mut bytes = Vec::new();
        file.take(MOST_SOURCE_BYTES).read_to_end(&mut bytes)?;
        if is_image(&bytes) {
            file.read_to_end(&mut bytes)?;
        } else if bytes.len() as u64 == MOST_SOURCE_BYTES {
            return Err(io::Error::other("source text must be shorter than 1 GiB"));
        }
        Ok(bytes)
    };
    let bytes = if path == STANDARD_INPUT {
        read(&mut io::stdin())
    } else {
        File::open(path).and_then(|mut file| read(&mut file))
    };
    Ok(bytes.map_err(|error| cannot("read", path, &error))?)
}

pub fn is_image(bytes: &[u8]) -> bool {
    bytes.starts_with(IMAGE_START)
}

pub fn source_text(path: &Path, bytes: Vec<u8>) -> Result<Arc<SourceText>, Failure> {
    let name = if path == STANDARD_INPUT { "<stdin>".into() } else { path.display().to_string() };
    if is_image(&bytes) {
        let refusal = Diagnostic::error(format!("{name} is an image, not source text"));
        return Err(refusal.hint(format!("to go on from it, use `little resume {name}`")).into());
    }
    let bytes = tokens::decode(bytes);
    Ok(Arc::new(SourceText { name, bytes, first_line: 1, emitted: Vec::new() }))
}

pub fn open_image(path: &Path) -> Result<FileContents, Failure> {
    let opened = if path == STANDARD_INPUT { Path::new("/dev/stdin") } else { path };
    Ok(FileContents::open(opened).map_err(|error| cannot("read", path, &error))?)
}

pub fn load_image(system: &mut System, path: &Path, image: &[u8]) -> Result<(), Failure> {
    system.load_image(image).map_err(|cause| refused_image(path, cause))
}

pub fn refused_image(path: &Path, cause: Diagnostic) -> Failure {
    let message = format!("cannot use {}: {}", path.display(), cause.message);
    Diagnostic { message, ..cause }.into()
}

/// Refuses an output that could not be written, or that is one of the inputs under any name.
pub fn check_output(
    output: &Path,
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<(), Failure> {
    let unwritable = |error| Err(cannot("write", output, &error).into());
    let existing = match fs::metadata(output) {
        Ok(existing) if existing.is_dir() => return unwritable(io::ErrorKind::IsADirectory.into()),
        Ok(existing) => existing,
        Err(error) => {
            let in_folder = output.parent().is_some_and(|folder| folder == "" || folder.is_dir());
            return if in_folder { Ok(()) } else { unwritable(error) };
        }
    };
    for input in inputs {
        let input = input.as_ref();
        let found =
            fs::metadata(if input == STANDARD_INPUT { Path::new("/dev/stdin") } else { input });
        if found.is_ok_and(|found| {
            found.is_file() && (found.dev(), found.ino()) == (existing.dev(), existing.ino())
        }) {
            let (output, input) = (output.display(), input.display());
            let message = format!("writing {output} would overwrite the input {input}");
            return Err(Diagnostic::error(message).hint("give the output another name").into());
        }
    }
    Ok(())
}
