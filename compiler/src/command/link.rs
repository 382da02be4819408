//! Links an object file with the runtime, through the system's `cc`.

use std::fs;
use std::io::{self, ErrorKind};
use std::process::{Command, Output, Stdio};

use little_runtime::diagnostic::Diagnostic;
use little_runtime::files::describe;
use object::read::archive::ArchiveFile;

use super::files::cannot;
use super::{Failure, elf};
use crate::backend::target;

const LINKER: &str = "cc";

/// Only a debugger unwinds through the runtime, whose tables for that are a tenth of an executable.
const UNWIND_TABLES: &str = ".eh_frame .gcc_except_table*";

/// Whoever debugs a LITTLE program does not want to step through Rust's library.
const DEBUG_SECTIONS: &str = ".debug_*";

/// Parts of the name of the `fmt` by which Rust's library prints a backtrace after a panic.
const BACKTRACE_PRINTER: [&str; 3] = ["3std", "16DisplayBacktrace", "7Display3fmt"];

/// What Rust's standard library needs besides the C library.
const LIBRARIES: [&str; 3] = ["-lm", "-lpthread", "-ldl"];

const WHAT_TO_INSTALL: &str = "install a C compiler and the C library's files for it: \
    `apt install gcc libc6-dev` on Debian or Ubuntu, `dnf install gcc` on Fedora";

/// The executable's bytes.
pub fn executable(object: &[u8], runtime: &[u8], debug: bool) -> Result<Vec<u8>, Failure> {
    let no_room = |error: io::Error| {
        cannot("write in", &std::env::temp_dir(), &error).hint("TMPDIR can name another folder")
    };
    let folder = tempfile::Builder::new().prefix("little-").tempdir().map_err(no_room)?;
    let [object_path, runtime_path, script, linked] =
        ["program.o", "runtime.a", "script.ld", "program"].map(|name| folder.path().join(name));
    fs::write(&object_path, object).map_err(no_room)?;
    fs::write(&runtime_path, without_backtraces(runtime)).map_err(no_room)?;
    let unwanted = if debug { DEBUG_SECTIONS } else { UNWIND_TABLES };
    let discard =
        format!("SECTIONS {{ /DISCARD/ : {{ *runtime.a:*({unwanted}) }} }} INSERT AFTER .text;");
    fs::write(&script, discard).map_err(no_room)?;

    let mut command = Command::new(LINKER);
    command.args([&object_path, &runtime_path]).args(LIBRARIES).arg("-o").arg(&linked);
    command.arg("-Wl,--gc-sections").args((!debug).then_some("-Wl,--strip-debug"));
    let mut outcome = run(Command::new(LINKER).args(command.get_args()).arg("-T").arg(&script))?;
    if !outcome.status.success() {
        // Not every linker takes a script that adds to its own.
        outcome = run(&mut command)?;
    }
    if !outcome.status.success() {
        let said = String::from_utf8_lossy(&outcome.stderr);
        let failure = Diagnostic::error(format!("`{LINKER}` could not link the program"))
            .hint(format!("it ended with {}\n{}", outcome.status, said.trim_end()))
            .hint(format!("if it misses a file, {WHAT_TO_INSTALL}"));
        return Err(failure.into());
    }
    Ok(fs::read(&linked).map_err(|error| cannot("read", &linked, &error))?)
}

/// A backtrace cannot be made without the unwind tables, and stable Rust has no switch to leave
/// out the code for one: readers of ELF, DWARF and zlib, which are a fifth of an executable. So its
/// printer is made to print nothing, and the linker drops the rest. A panic keeps its message.
fn without_backtraces(runtime: &[u8]) -> Vec<u8> {
    let mut changed = runtime.to_vec();
    let members = ArchiveFile::parse(runtime).into_iter().flat_map(|archive| archive.members());
    members.flatten().find_map(|member| {
        let (start, bytes) = member.file_range();
        let object = changed.get_mut(start as usize..(start + bytes) as usize)?;
        elf::replace_function(object, &BACKTRACE_PRINTER, target::RETURN_ZERO)
    });
    changed
}

fn run(linker: &mut Command) -> Result<Output, Diagnostic> {
    linker.stdin(Stdio::null()).output().map_err(|error| match error.kind() {
        ErrorKind::NotFound => Diagnostic::error(format!(
            "`little build` links with `{LINKER}`, which is not installed"
        ))
        .hint(WHAT_TO_INSTALL)
        .hint("`little run` needs no linker"),
        _ => Diagnostic::error(format!("cannot run `{LINKER}`: {}", describe(&error))),
    })
}
