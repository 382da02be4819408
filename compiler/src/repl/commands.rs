//! The lines that start with a colon, as no entry does.

use std::ffi::OsStr;
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use little_runtime::diagnostic::Diagnostic;
use little_runtime::system::Outcome;

use super::completion::is_spelt;
use super::lines::Line;
use super::{Repl, Step, Typed};

const HELP: &str = "\
Enter statements, declarations, procedures, macros or phrases. An expression prints its value;
`X = 1` assigns, and `(X = 1)` compares. Ctrl-C abandons a line, or stops what is running.

:names        list the permanent names, by group
:save [PATH]  save an image, for `little repl PATH` or `little resume PATH`
:{ ... :}     make one entry of the lines between, so that procedures can call each other
:help         show this
:quit         leave, as does Ctrl-D
";

pub enum Command {
    Help,
    Quit,
    Names,
    Save(Option<PathBuf>),
    Block,
    Unknown(String),
}

impl Command {
    pub fn parse(line: &[u8]) -> Option<Self> {
        let line = line.trim_ascii().strip_prefix(b":")?;
        let length = line.iter().position(u8::is_ascii_whitespace).unwrap_or(line.len());
        let (word, operand) = (line[..length].to_ascii_lowercase(), line[length..].trim_ascii());
        Some(match (&word[..], operand) {
            (b"help" | b"h" | b"?", []) => Self::Help,
            (b"quit" | b"q", []) => Self::Quit,
            (b"names", []) => Self::Names,
            (b"{", []) => Self::Block,
            (b"save", []) => Self::Save(None),
            (b"save", [b'\'', path @ .., b'\''] | [b'"', path @ .., b'"'] | path) => {
                Self::Save(Some(OsStr::from_bytes(path).into()))
            }
            _ => Self::Unknown(String::from_utf8_lossy(line).into_owned()),
        })
    }
}

impl Repl<'_> {
    pub(super) fn obey(&mut self, command: Command) -> Step {
        match command {
            Command::Help => self.print(HELP),
            Command::Quit => return Err(Outcome::Finished),
            Command::Names => self.print(&self.names()),
            Command::Save(path) => self.save(path).unwrap_or_else(|error| (self.report)(&error)),
            Command::Block => return self.block(),
            Command::Unknown(line) => (self.report)(
                &Diagnostic::error(format!("`:{line}` is no command")).hint("`:help` lists them"),
            ),
        }
        Ok(())
    }

    fn print(&mut self, text: &str) {
        self.system.end_output_line();
        // An output that cannot be written is reported when an entry next writes to it.
        let _ = io::stdout().write_all(text.as_bytes());
    }

    fn names(&self) -> String {
        let mut listing = String::new();
        for (group, names) in self.system.groups() {
            let spelt = names.keys().filter(|name| is_spelt(name));
            listing.extend([group, ":"].into_iter().chain(spelt.flat_map(|name| [" ", name])));
            listing.push('\n');
        }
        listing
    }

    fn save(&mut self, path: Option<PathBuf>) -> Result<(), Diagnostic> {
        let path = path.or_else(|| self.image.clone()).ok_or_else(|| {
            Diagnostic::error("`:save` needs a path, since the session has no image yet")
        })?;
        self.system.save(&path)?;
        self.image = Some(path);
        Ok(())
    }

    /// Runs the lines before `:}` as one entry.
    fn block(&mut self) -> Step {
        let mut typed = Typed { bytes: Vec::new(), first_line: self.lines.next_number() };
        loop {
            match self.read(true)? {
                Line::Typed(line) if line.bytes.trim_ascii() == b":}" => break,
                Line::Typed(line) => typed.bytes.extend(line.bytes),
                Line::Cancelled => return Ok(()),
                Line::End => {
                    (self.report)(&Diagnostic::error("the input ends before the `:}` of a `:{`"));
                    return Ok(());
                }
            }
        }
        self.lines.remember(&typed.bytes);
        self.enter(self.draft(&typed))
    }
}
