//! Where lines come from: a terminal, with editing and history, or else a pipe or a file.

use std::io::{self, BufRead, IsTerminal};
use std::path::PathBuf;

use little_runtime::diagnostic::Diagnostic;
use little_runtime::system::System;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Behavior, CompletionType, Config, Editor};

use super::Typed;
use super::completion::Names;
use crate::tokens;

const PROMPT: &str = "little> ";
const CONTINUATION: &str = "   ...> ";
const HISTORY_FILE: &str = ".little_history";
const HISTORY_LENGTH: usize = 1000;

pub struct Lines {
    source: Source,
    /// The number of the next line to be read.
    number: u32,
    unread: Option<Typed>,
}

enum Source {
    Terminal {
        editor: Box<Editor<Names, FileHistory>>,
        history: Option<PathBuf>,
    },
    /// The file `INPUT`, so that a `GET` reads the lines that follow it.
    Input,
    /// Standard input, when `INPUT` stands for another file.
    Stream,
}

pub(super) enum Line {
    /// Text that was pasted at a terminal may be several lines.
    Typed(Typed),
    /// By Ctrl-C.
    Cancelled,
    End,
}

fn unreadable(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("cannot read the input: {cause}"))
}

impl Lines {
    /// Reads standard input, which the system may also have as `INPUT`.
    pub fn open(is_input: bool) -> Result<Self, Diagnostic> {
        let source = match (io::stdin().is_terminal(), is_input) {
            (true, _) => terminal().map_err(unreadable)?,
            (false, true) => Source::Input,
            (false, false) => Source::Stream,
        };
        Ok(Self { source, number: 1, unread: None })
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self.source, Source::Terminal { .. })
    }

    pub(super) fn next_number(&self) -> u32 {
        self.number
    }

    pub(super) fn put_back(&mut self, line: Typed) {
        self.unread = Some(line);
    }

    pub(super) fn read(
        &mut self,
        system: &mut System,
        continues: bool,
    ) -> Result<Line, Diagnostic> {
        if let Some(line) = self.unread.take() {
            return Ok(Line::Typed(line));
        }
        let bytes = match &mut self.source {
            Source::Terminal { editor, .. } => {
                editor.set_helper(Some(Names::of(system.groups())));
                match editor.readline(if continues { CONTINUATION } else { PROMPT }) {
                    Ok(line) => Some(line.into_bytes()),
                    Err(ReadlineError::Eof) => None,
                    Err(ReadlineError::Interrupted) => return Ok(Line::Cancelled),
                    // Bytes that are not UTF-8 cost their line, not the session.
                    Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                        return Ok(Line::Cancelled);
                    }
                    Err(error) => return Err(unreadable(error)),
                }
            }
            Source::Input => system.read_line()?,
            Source::Stream => {
                io::stdin().lock().split(b'\n').next().transpose().map_err(unreadable)?
            }
        };
        let Some(bytes) = bytes else { return Ok(Line::End) };
        let mut line = Typed { bytes: tokens::decode(bytes), first_line: self.number };
        line.bytes.push(b'\n');
        self.number = line.next_line();
        Ok(Line::Typed(line))
    }

    /// Adds a whole entry to the history, before it runs and perhaps ends the process.
    pub(super) fn remember(&mut self, entry: &[u8]) {
        if let Source::Terminal { editor, history } = &mut self.source {
            // A history that cannot be kept is no reason to hold up the work.
            let _ = editor.add_history_entry(String::from_utf8_lossy(entry.trim_ascii_end()));
            let _ = history.as_ref().map(|path| editor.append_history(path));
        }
    }
}

fn terminal() -> rustyline::Result<Source> {
    // With the output redirected, editing still happens on the terminal.
    let behavior = if io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm };
    let config = Config::builder().max_history_size(HISTORY_LENGTH)?.behavior(behavior);
    let mut editor =
        Box::new(Editor::with_config(config.completion_type(CompletionType::List).build())?);
    let history = match std::env::var_os("LITTLE_HISTORY") {
        Some(path) => (!path.is_empty()).then(|| path.into()),
        None => std::env::home_dir().map(|home| home.join(HISTORY_FILE)),
    };
    // There is none before the first session.
    let _ = history.as_ref().map(|path| editor.load_history(path));
    Ok(Source::Terminal { editor, history })
}
