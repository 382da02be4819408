//! Runs a specimen under a `little` command, and holds the result against the evaluator's.

use std::path::Path;
use std::{fs, io};

use super::Specimen;
use super::print::{FILE, IMAGE};
use crate::process::{self, Finished};

/// How a program is started. Each time that it saves itself, it is resumed at the other level.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
#[value(rename_all = "verbatim")]
pub enum Mode {
    O0,
    O2,
    /// At -O2, collecting at every allocation.
    #[value(name = "stress")]
    Stress,
}

pub struct Difference {
    /// What the command ended with, if that is not what was wanted. Shrinking keeps this.
    pub wrong_status: Option<i32>,
    pub description: String,
}

/// Fails only if the command cannot be run at all.
pub fn compare(specimen: &Specimen, little: &Path, mode: Mode) -> io::Result<Option<Difference>> {
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join(FILE), &specimen.text)?;
    let mut start = 0;
    for (stage, end) in specimen.saves.iter().copied().chain([specimen.output.len()]).enumerate() {
        let level = ["-O0", "-O2"][(stage + usize::from(mode != Mode::O0)) % 2];
        let arguments = if stage == 0 { ["run", level, FILE] } else { ["resume", level, IMAGE] };
        let mut command = process::command(little, folder.path());
        command.args(arguments).envs((mode == Mode::Stress).then_some(("LITTLE_GC", "stress")));
        let error = specimen.error.as_ref().filter(|_| stage == specimen.saves.len());
        let status = if error.is_some() { 3 } else { 0 };
        let (ended_with, verdict) = match process::finish(&mut command, b"") {
            Ok(finished) => {
                (finished.status, judge(finished, status, &specimen.output[start..end], error))
            }
            Err(failure) if failure.kind() == io::ErrorKind::TimedOut => {
                (-1, Err(failure.to_string()))
            }
            Err(failure) => return Err(failure),
        };
        if let Err(fault) = verdict {
            let description =
                format!("process {}, `little {}`: {fault}", stage + 1, arguments.join(" "));
            return Ok(Some(Difference {
                wrong_status: (ended_with != status).then_some(ended_with),
                description,
            }));
        }
        start = end;
    }
    Ok(None)
}

fn judge(
    mut finished: Finished,
    status: i32,
    output: &[u8],
    error: Option<&(String, usize)>,
) -> Result<(), String> {
    // Warnings come first, and have places too.
    if let Some(warnings_end) = finished.errors.find("\nerror") {
        finished.errors.drain(..=warnings_end);
    }
    finished.expect(status, output)?;
    match error {
        Some((file, line)) if finished.lines_mentioned(file).first() != Some(line) => {
            Err(format!("the error is not placed at {file}:{line}\n{}", finished.errors))
        }
        _ => Ok(()),
    }
}
