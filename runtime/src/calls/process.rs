//! The process.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::ExitStatusExt;
use std::process::Command;
use std::time::UNIX_EPOCH;

use crate::error::Error;
use crate::files::describe;
use crate::format::shown;
use crate::memory::{Reference, Text};
use crate::system::System;

/// Counts from 1970, so that times on both sides of a saved image can be compared.
pub fn clock(_: &mut System) -> f64 {
    UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64()
}

pub fn argument_count(system: &mut System) -> u64 {
    system.arguments.len() as u64
}

pub fn argument(system: &mut System, index: i64) -> Result<Reference, Error> {
    let Some(argument) = system.arguments.get((index as usize).wrapping_sub(1)).cloned() else {
        let count = system.arguments.len();
        return Err(Error::new(format!("there is no argument {index}: NARGS() is {count}")));
    };
    system.new_string(&argument)
}

pub fn getenv(system: &mut System, name: Text) -> Result<Reference, Error> {
    let value = std::env::var_os(OsStr::from_bytes(system.memory.bytes(name)));
    value.map_or(Ok(Reference::NULL), |value| system.new_string(value.as_bytes()))
}

/// A command that a signal ends has the status that a shell would give it.
pub fn shell(system: &mut System, command: Text) -> Result<i64, Error> {
    system.catalog.flush()?;
    let command = system.memory.bytes(command);
    let status = Command::new("/bin/sh").arg("-c").arg(OsStr::from_bytes(command)).status();
    let status = status.map_err(|error| {
        Error::new(format!("cannot run the command {}: {}", shown(command), describe(&error)))
    })?;
    Ok(status.code().unwrap_or_else(|| 128 + status.signal().unwrap_or(0)).into())
}

pub fn error_text(system: &mut System) -> Result<Reference, Error> {
    let text = system.error_text.clone();
    system.new_string(text.as_bytes())
}
