//! The `little` command. All of the compiler's dealings with its user and with files are here.

mod arguments;
mod attached;
mod build;
mod check;
mod debug;
mod elf;
mod files;
mod inspect;
mod link;
mod messages;
mod object;
mod repl;
mod run;
mod session;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use little_runtime::diagnostic::Diagnostic;

use self::arguments::{Command, CommandLine, Compiling, Operands};
use self::session::Session;

/// What the command carries, so that it needs no other file.
#[derive(Clone, Copy)]
pub struct Embedded {
    /// The name and text of each member of the library.
    pub library: &'static [(&'static str, &'static str)],
    /// The runtime, as a static library.
    pub runtime: &'static [u8],
}

/// Why a command gives up.
enum Failure {
    NotCompiled(Vec<Diagnostic>),
    /// The command line, or a file on it, cannot be used.
    Unusable(Box<Diagnostic>),
}

impl From<Diagnostic> for Failure {
    fn from(refusal: Diagnostic) -> Self {
        Self::Unusable(Box::new(refusal))
    }
}

impl From<Vec<Diagnostic>> for Failure {
    fn from(errors: Vec<Diagnostic>) -> Self {
        Self::NotCompiled(errors)
    }
}

/// The exit status of a command that has done its work.
type Status = Result<u8, Failure>;

const SUCCESS: u8 = 0;

/// The command line, from which the man pages and the shells' completions are made.
pub fn definition() -> clap::Command {
    CommandLine::command()
}

pub fn main(embedded: Embedded) -> ExitCode {
    let status = little_runtime::with_large_stack(|| match attached::options() {
        Some(compiling) => Session::new(embedded, compiling).conduct(run::attached),
        None => perform(CommandLine::parse(), embedded),
    });
    status.into()
}

fn perform(line: CommandLine, embedded: Embedded) -> u8 {
    let session = |compiling| Session::new(embedded, compiling);
    match line.command {
        None => session(line.compiling).conduct(|session| run::script(session, line.script)),
        Some(Command::Run { operands, running, compiling }) => session(compiling)
            .conduct(|session| run::program(session, None, Operands::sort(operands), running)),
        Some(Command::Resume { image, operands, running, compiling }) => session(compiling)
            .conduct(|session| {
                run::program(session, Some(&image), Operands::sort(operands), running)
            }),
        Some(Command::Repl { operands, running, compiling }) => session(compiling)
            .interactive()
            .conduct(|session| repl::converse(session, Operands::sort(operands), running)),
        Some(Command::Compile { files, into, overlay, compiling }) => session(compiling)
            .conduct(|session| run::compile_into(session, &files, &into, overlay.as_deref())),
        Some(Command::Build { files, output, cpu, compiling }) => session(compiling)
            .for_processor(cpu)
            .conduct(|session| build::executable(session, &files, &output)),
        Some(Command::Check { files, compiling }) => {
            session(compiling).conduct(|session| check::files(session, &files))
        }
        Some(Command::Dump { stage, files, compiling }) => {
            session(compiling).conduct(|session| check::dump(session, &stage, &files))
        }
        Some(Command::Inspect { image, json }) => {
            session(Compiling::default()).conduct(|_| inspect::image(&image, json))
        }
    }
}
