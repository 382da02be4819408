//! `little repl`: gathers lines into entries, and has the system compile and run each as a unit.
//!
//! An entry is compiled as it was typed, so messages and images hold no text but the user's. Its
//! names last as permanent ones. Its macros and phrases last because an entry that defines any is
//! read again before each later one; no other entry costs a later one anything.

mod commands;
mod completion;
mod lines;

use std::path::PathBuf;
use std::sync::Arc;

use little_runtime::compilation::Compiler;
use little_runtime::diagnostic::Diagnostic;
use little_runtime::source::{SourceText, count_line_ends};
use little_runtime::system::{Entries, Outcome, System};
use little_runtime::unit::{IncludeKey, Includes};

use self::commands::Command;
use self::lines::Line;
pub use self::lines::Lines;
use crate::driver::Driver;
use crate::parse::tree::Entry;
use crate::problem::Problem;

/// What messages call the typed text.
const TEXT_NAME: &str = "<repl>";

pub struct Repl<'a> {
    pub system: &'a mut System,
    /// Parses entries, to tell where they end.
    pub driver: Driver,
    pub lines: Lines,
    /// Where `:save` writes if it is given no path.
    pub image: Option<PathBuf>,
    pub report: &'a dyn Fn(&Diagnostic),
}

/// Typed lines, each with its end.
#[derive(Clone)]
struct Typed {
    bytes: Vec<u8>,
    first_line: u32,
}

/// Typed lines as the parser finds them.
struct Draft {
    entries: Entries,
    entry: Entry,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Whole,
    /// Nothing is wrong but that it ends too soon.
    Incomplete,
    Faulty,
}

/// How the session ends, if it does.
type Step = Result<(), Outcome>;

impl Repl<'_> {
    /// Reads and runs entries until the input or execution ends.
    pub fn run(&mut self) -> Outcome {
        self.system.catch_interrupts();
        loop {
            if let Err(outcome) = self.step() {
                return outcome;
            }
        }
    }

    fn step(&mut self) -> Step {
        let typed = match self.read(false)? {
            Line::Typed(typed) => typed,
            Line::Cancelled => return Ok(()),
            Line::End => return Err(Outcome::Finished),
        };
        match Command::parse(&typed.bytes) {
            Some(command) => {
                self.lines.remember(&typed.bytes);
                self.obey(command)
            }
            None if typed.is_blank() => Ok(()),
            None => self.gather(typed),
        }
    }

    fn read(&mut self, continues: bool) -> Result<Line, Outcome> {
        self.lines.read(self.system, continues).map_err(|failure| {
            (self.report)(&failure);
            Outcome::Unusable
        })
    }

    /// Reads the rest of the entry that starts so, and runs it.
    fn gather(&mut self, mut typed: Typed) -> Step {
        let mut draft = self.draft(&typed);
        let mut waits = draft.state == State::Incomplete;
        while waits {
            let line = match self.read(true)? {
                Line::Typed(line) => line,
                Line::Cancelled => {
                    self.lines.remember(&typed.bytes);
                    return Ok(());
                }
                Line::End => {
                    draft = self.with_semicolon(&typed).unwrap_or(draft);
                    break;
                }
            };
            let longer = typed.followed_by(&line.bytes);
            let next = self.draft(&longer);
            let at_terminal = self.lines.is_terminal();
            if (next.state == State::Faulty || at_terminal && line.is_blank())
                && let Some(ended) = self.with_semicolon(&typed)
            {
                self.lines.put_back(line);
                draft = ended;
                break;
            }
            // The rest of a script's faulty procedure must not be taken for entries of their own.
            waits = next.state == State::Incomplete || next.entry.unclosed && !at_terminal;
            (typed, draft) = (longer, next);
        }
        self.lines.remember(&typed.bytes);
        self.enter(draft)
    }

    /// The entry, if a last `;` is all that it lacks.
    fn with_semicolon(&self, typed: &Typed) -> Option<Draft> {
        Some(self.draft(&typed.followed_by(b";"))).filter(|draft| draft.state == State::Whole)
    }

    fn draft(&self, typed: &Typed) -> Draft {
        let Typed { bytes, first_line } = typed.clone();
        let text = SourceText { name: TEXT_NAME.into(), bytes, first_line, emitted: Vec::new() };
        let (text, mut entries) = (Arc::new(text), self.system.definitions().clone());
        // A file may have been edited since it was last included.
        let mut present = Includes::new();
        self.driver.gather_includes(std::slice::from_ref(&text), &mut present);
        present.retain(|key, _| match key {
            IncludeKey::File { from, .. } => !from.starts_with("<library>/"),
            IncludeKey::Member(_) => false,
        });
        entries.includes.append(&mut present);
        entries.text.push(text);

        let parsed = self.driver.parse_entry(&entries, self.system.symbols());
        let state = match parsed.problems.iter().any(Problem::is_error) {
            false => State::Whole,
            true if parsed.incomplete => State::Incomplete,
            true => State::Faulty,
        };
        Draft { entries, entry: parsed.tree.entry.unwrap_or_default(), state }
    }

    fn enter(&mut self, Draft { entries, entry, .. }: Draft) -> Step {
        if entry.shows {
            self.system.end_output_line();
        }
        let outcome = self.system.enter(entries, entry.defines);
        if self.lines.is_terminal() {
            self.system.end_output_line();
        }
        match outcome {
            Outcome::Stopped(_) => Err(outcome),
            _ => Ok(()),
        }
    }
}

impl Typed {
    fn is_blank(&self) -> bool {
        self.bytes.trim_ascii().is_empty()
    }

    fn followed_by(&self, more: &[u8]) -> Self {
        Self { bytes: [&self.bytes, more].concat(), ..*self }
    }

    fn next_line(&self) -> u32 {
        self.first_line + count_line_ends(&self.bytes)
    }
}
