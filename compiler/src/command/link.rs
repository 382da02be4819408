//! Links an object file with the runtime, through the system's `cc`.

use std::fs;
use std::io::{self, ErrorKind};
use std::process::{Command, Output, Stdio};

use little_runtime::diagnostic::Diagnostic;
use little_runtime::files::describe;

use super::Failure;
use super::files::cannot;

const LINKER: &str = "cc";
const FLAGS: [&str; 2] = ["-Wl,--gc-sections", "-Wl,--strip-debug"];

/// Nothing unwinds through the runtime, whose tables for that are a tenth of an executable.
const SCRIPT: &str =
    "SECTIONS { /DISCARD/ : { *runtime.a:*(.eh_frame .gcc_except_table*) } } INSERT AFTER .text;";

/// What Rust's standard library needs besides the C library.
const LIBRARIES: [&str; 3] = ["-lm", "-lpthread", "-ldl"];

const WHAT_TO_INSTALL: &str = "install a C compiler and the C library's files for it: \
    `apt install gcc libc6-dev` on Debian or Ubuntu, `dnf install gcc` on Fedora";

/// The executable's bytes.
pub fn executable(object: &[u8], runtime: &[u8]) -> Result<Vec<u8>, Failure> {
    let no_room = |error: io::Error| {
        cannot("write in", &std::env::temp_dir(), &error).hint("TMPDIR can name another folder")
    };
    let folder = tempfile::Builder::new().prefix("little-").tempdir().map_err(no_room)?;
    let [object_path, runtime_path, script, linked] =
        ["program.o", "runtime.a", "script.ld", "program"].map(|name| folder.path().join(name));
    fs::write(&object_path, object).map_err(no_room)?;
    fs::write(&runtime_path, runtime).map_err(no_room)?;
    fs::write(&script, SCRIPT).map_err(no_room)?;

    let mut command = Command::new(LINKER);
    command.args([&object_path, &runtime_path]).args(FLAGS).args(LIBRARIES).arg("-o").arg(&linked);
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
