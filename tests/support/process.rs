//! Running a command under test, with bounds on its time and on its output.

use std::ffi::OsStr;
use std::io::{self, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;
use std::time::Instant;

/// Generous, since it only has to tell a hang from a busy machine.
const SECONDS: u64 = 60;
/// A command that prints more than this loses its pipe.
const MOST_OUTPUT: u64 = 64 << 20;

/// What a command did.
pub struct Finished {
    /// As a shell reports it: 128 more than the number of a fatal signal.
    pub status: i32,
    pub output: Vec<u8>,
    pub errors: String,
}

/// A command that runs in `folder`, and is ended with all its children when its time is up.
pub fn command(program: impl AsRef<OsStr>, folder: &Path) -> Command {
    let mut command = Command::new("timeout");
    command.args(["-k", "1", &SECONDS.to_string()]).arg(program).current_dir(folder);
    command.env_remove("LITTLE_GC").env_remove("LITTLE_HEAP");
    command
}

/// Runs a [`command`] to its end, with `input` as its standard input.
pub fn finish(command: &mut Command, input: &[u8]) -> io::Result<Finished> {
    let start = Instant::now();
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let (Some(mut stdin), Some(stdout), Some(stderr)) =
        (child.stdin.take(), child.stdout.take(), child.stderr.take())
    else {
        unreachable!("all three streams are piped")
    };
    let (output, errors) = thread::scope(|scope| {
        // A program need not read all of its input, so a broken pipe is no fault.
        scope.spawn(move || stdin.write_all(input).ok());
        let errors = scope.spawn(|| drain(stderr));
        (drain(stdout), errors.join().expect("reading a pipe does not panic"))
    });
    let status = child.wait()?;
    if start.elapsed().as_secs() >= SECONDS {
        return Err(io::Error::new(
            io::ErrorKind::TimedOut,
            format!("timed out after {SECONDS} s"),
        ));
    }
    Ok(Finished {
        status: status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(-1),
        output: output?,
        errors: String::from_utf8_lossy(&errors?).into_owned(),
    })
}

fn drain(pipe: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    pipe.take(MOST_OUTPUT).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl Finished {
    /// Says how the status or the output differs from what was wanted, if either does.
    pub fn expect(&self, status: i32, output: &[u8]) -> Result<(), String> {
        if self.status != status {
            return Err(format!("status {}, not {status}\n{}", self.status, self.errors));
        }
        if self.output == output {
            return Ok(());
        }
        let lines = |text: &[u8]| -> Vec<String> {
            let lines = text.split_inclusive(|&byte| byte == b'\n');
            lines
                .map(|line| format!("\"{}\"", line.escape_ascii()))
                .chain(["missing".into()])
                .collect()
        };
        let pairs = lines(&self.output).into_iter().zip(lines(output));
        let (number, (got, wanted)) = (1..)
            .zip(pairs)
            .find(|(_, (got, wanted))| got != wanted)
            .expect("unequal texts differ in some line");
        Err(format!("output line {number} is {got}, not {wanted}\n{}", self.errors))
    }

    /// Says so if standard error does not mention `file:line`.
    pub fn expect_place(&self, file: &str, line: usize) -> Result<(), String> {
        if self.lines_mentioned(file).contains(&line) {
            return Ok(());
        }
        Err(format!("standard error does not mention {file}:{line}\n{}", self.errors))
    }

    /// The line of each `file:line` on standard error, in order.
    pub fn lines_mentioned(&self, file: &str) -> Vec<usize> {
        let number = |rest: &str| rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok();
        self.errors.split(&format!("{file}:")).skip(1).filter_map(number).collect()
    }
}
