//! Files of the operating system, and its standard streams. Each is only read or only written.

use std::fs::{File, OpenOptions};
use std::io::{self, ErrorKind, IsTerminal, Read, Seek, SeekFrom, Write};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::abi::StandardFile;
use crate::error::Error;
use crate::format::shown;

/// What a shell reports of any program that a closed pipe has ended.
const CLOSED_PIPE_STATUS: u8 = 128 + libc::SIGPIPE as u8;

/// The most that is taken in as a whole, since a device may never end.
const MOST_WHOLE_BYTES: u64 = u32::MAX as u64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Read,
    /// To write anew.
    Write,
    Append,
}

enum Location {
    Stream(StandardFile),
    Path(PathBuf),
}

pub(super) struct Outside {
    location: Location,
    /// None for a `NAME=PATH` before its first use.
    access: Option<Access>,
    /// Whether it comes from an image, and so is neither created nor emptied when it is opened.
    resumed: bool,
    /// None until its first use.
    handle: Option<Handle>,
}

struct Handle {
    file: File,
    /// The offset at which a regular file starts, for this process. Others cannot be read twice.
    start: Option<u64>,
    is_terminal: bool,
}

impl Outside {
    pub fn of(stream: StandardFile) -> Self {
        let access = if stream == StandardFile::Input { Access::Read } else { Access::Append };
        Self {
            location: Location::Stream(stream),
            access: Some(access),
            resumed: false,
            handle: None,
        }
    }

    pub fn at(path: PathBuf, access: Option<Access>) -> Self {
        Self { location: Location::Path(path), access, resumed: false, handle: None }
    }

    pub fn resumed(path: PathBuf, access: Access) -> Self {
        Self { resumed: true, ..Self::at(path, Some(access)) }
    }

    pub fn path(&self) -> Option<&Path> {
        match &self.location {
            Location::Stream(_) => None,
            Location::Path(path) => Some(path),
        }
    }

    pub fn access(&self) -> Option<Access> {
        self.access
    }

    pub fn is_written(&self) -> bool {
        matches!(self.access, Some(Access::Write | Access::Append))
    }

    /// Whether someone may be waiting for each line.
    pub fn is_watched(&self) -> bool {
        matches!(self.location, Location::Stream(StandardFile::Error))
            || self.handle.as_ref().is_some_and(|handle| handle.is_terminal)
    }

    pub fn title(&self, name: &[u8]) -> String {
        match self.path() {
            Some(path) => {
                format!("{} (the file {})", shown(name), shown(path.as_os_str().as_encoded_bytes()))
            }
            None => String::from_utf8_lossy(name).into_owned(),
        }
    }

    /// Checks the direction, and opens the file if need be, to be read from `offset` on.
    pub fn prepare(&mut self, name: &[u8], wanted: Access, offset: u64) -> Result<(), Error> {
        let access = self.access.unwrap_or(wanted);
        if (access == Access::Read) != (wanted == Access::Read) {
            let only = if access == Access::Read { "read" } else { "written" };
            let error = Error::new(format!("{} can only be {only}", self.title(name)));
            let hint = "`REQUEST` it again, with 'w' to write it or with no mode to read it";
            return Err(if self.path().is_some() { error.hint(hint) } else { error });
        }
        if self.handle.is_none() {
            let handle = self.open(access, offset);
            self.handle = Some(handle.map_err(|error| self.failure("open", name, &error))?);
            self.access = Some(access);
        }
        Ok(())
    }

    fn open(&self, access: Access, offset: u64) -> io::Result<Handle> {
        let (reads, is_new) = (access == Access::Read, !self.resumed);
        let mut file: File = match &self.location {
            Location::Stream(StandardFile::Input) => {
                io::stdin().as_fd().try_clone_to_owned()?.into()
            }
            Location::Stream(StandardFile::Output) => {
                io::stdout().as_fd().try_clone_to_owned()?.into()
            }
            Location::Stream(StandardFile::Error) => {
                io::stderr().as_fd().try_clone_to_owned()?.into()
            }
            Location::Path(path) => {
                OpenOptions::new().read(reads).append(!reads).create(!reads && is_new).open(path)?
            }
        };
        let kind = file.metadata()?.file_type();
        if kind.is_dir() {
            return Err(ErrorKind::IsADirectory.into());
        }
        let start = kind.is_file().then(|| file.stream_position()).transpose()?;
        match access {
            Access::Read if offset > 0 => _ = file.seek(SeekFrom::Start(offset))?,
            Access::Write if is_new && kind.is_file() => file.set_len(0)?,
            _ => {}
        }
        Ok(Handle { is_terminal: !kind.is_file() && file.is_terminal(), file, start })
    }

    pub fn read(&mut self, name: &[u8], room: &mut [u8]) -> Result<usize, Error> {
        self.attempt("read", name, |handle| patiently(|| handle.file.read(room)))
    }

    pub fn write(&mut self, name: &[u8], mut bytes: &[u8]) -> Result<(), Error> {
        self.attempt("write", name, |handle| {
            while !bytes.is_empty() {
                match patiently(|| handle.file.write(bytes))? {
                    0 => return Err(ErrorKind::WriteZero.into()),
                    count => bytes = &bytes[count..],
                }
            }
            Ok(())
        })
    }

    /// Goes back to the start, and tells whether the buffer, which starts at `offset`, is stale.
    pub fn rewind(&mut self, name: &[u8], offset: u64) -> Result<bool, Error> {
        if self.handle.is_none() {
            return Ok(true);
        }
        self.attempt("rewind", name, |handle| match handle.start {
            Some(start) => handle.file.seek(SeekFrom::Start(start)).map(|_| true),
            None if offset == 0 => Ok(false),
            None => Err(start_is_gone()),
        })
    }

    /// All of the file. What cannot be read twice stays in `buffer`, which starts at `offset`.
    pub fn read_all(
        &mut self,
        name: &[u8],
        buffer: &mut Vec<u8>,
        offset: u64,
    ) -> Result<Vec<u8>, Error> {
        self.attempt("read", name, |Handle { file, start, .. }| match *start {
            Some(start) => {
                let (position, mut bytes) = (file.stream_position()?, Vec::new());
                file.seek(SeekFrom::Start(start))?;
                let outcome = read_rest(file, &mut bytes);
                file.seek(SeekFrom::Start(position))?;
                outcome.map(|()| bytes)
            }
            None if offset == 0 => read_rest(file, buffer).map(|()| buffer.clone()),
            None => Err(start_is_gone()),
        })
    }

    /// Empties a regular file that is written anew, and tells whether it was one.
    pub fn clear(&mut self, name: &[u8]) -> Result<bool, Error> {
        let anew = self.access == Some(Access::Write);
        self.attempt("write", name, |handle| match handle.start {
            Some(_) if anew => handle.file.set_len(0).map(|()| true),
            _ => Ok(false),
        })
    }

    fn attempt<Value>(
        &mut self,
        verb: &str,
        name: &[u8],
        operation: impl FnOnce(&mut Handle) -> io::Result<Value>,
    ) -> Result<Value, Error> {
        let handle = self.handle.as_mut().expect("a file is prepared before it is used");
        operation(handle).map_err(|error| self.failure(verb, name, &error))
    }

    fn failure(&self, verb: &str, name: &[u8], error: &io::Error) -> Error {
        if error.kind() == ErrorKind::BrokenPipe {
            return Error::exit(CLOSED_PIPE_STATUS);
        }
        Error::new(format!("cannot {verb} {}: {}", self.title(name), super::describe(error)))
    }
}

fn read_rest(file: &mut File, bytes: &mut Vec<u8>) -> io::Result<()> {
    let mut rest = file.take(MOST_WHOLE_BYTES);
    patiently(|| rest.read_to_end(bytes))?;
    if rest.limit() == 0 { Err(ErrorKind::FileTooLarge.into()) } else { Ok(()) }
}

fn start_is_gone() -> io::Error {
    io::Error::other("it is a stream, whose start has gone by")
}

/// Outlasts signals, and streams that another process has told not to wait.
fn patiently<Value>(mut operation: impl FnMut() -> io::Result<Value>) -> io::Result<Value> {
    loop {
        match operation() {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                std::thread::sleep(Duration::from_millis(1));
            }
            outcome => return outcome,
        }
    }
}
