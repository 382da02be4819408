//! Why a runtime call does not return to the program.

use little_gc::Exhausted;

use crate::diagnostic::{Diagnostic, Style};

/// Boxed, so that a call's result stays in registers.
#[derive(Debug)]
pub struct Error(pub(crate) Box<Reason>);

#[derive(Debug)]
pub(crate) enum Reason {
    /// A run-time error. The system adds its place and the chain of calls.
    Fault {
        message: String,
        hints: Vec<String>,
        /// What the compiler said, if a `COMPILE` failed.
        causes: Vec<Diagnostic>,
        /// Whether the innermost procedure should never have been entered.
        is_of_call: bool,
    },
    Exit(u8),
}

impl Error {
    /// A run-time error. The message starts in lower case and has no full stop.
    #[cold]
    pub fn new(message: impl Into<String>) -> Self {
        let (hints, causes) = Default::default();
        Self(Box::new(Reason::Fault { message: message.into(), hints, causes, is_of_call: false }))
    }

    /// Ends execution without a message.
    #[cold]
    pub fn exit(status: u8) -> Self {
        Self(Box::new(Reason::Exit(status)))
    }

    #[cold]
    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        if let Reason::Fault { hints, .. } = &mut *self.0 {
            hints.push(hint.into());
        }
        self
    }

    /// Blames the statement that called the innermost procedure.
    pub(crate) fn of_the_call(mut self) -> Self {
        if let Reason::Fault { is_of_call, .. } = &mut *self.0 {
            *is_of_call = true;
        }
        self
    }

    /// The error of a `COMPILE`, given what the compiler said.
    pub(crate) fn caused_by(message: String, causes: Vec<Diagnostic>) -> Self {
        Self(Box::new(Reason::Fault { message, hints: Vec::new(), causes, is_of_call: false }))
    }

    /// The message and hints, for an error that has no place.
    pub(crate) fn into_diagnostic(self) -> Diagnostic {
        match *self.0 {
            Reason::Fault { message, hints, .. } => {
                Diagnostic { hints, ..Diagnostic::error(message) }
            }
            Reason::Exit(_) => Diagnostic::error("the output was closed"),
        }
    }

    /// What `ERRORTEXT()` gives: the message, or else all that the compiler said.
    pub(crate) fn into_text(self) -> String {
        match &*self.0 {
            Reason::Fault { causes, .. } if !causes.is_empty() => {
                let text: String = causes.iter().map(|cause| cause.render(Style::Plain)).collect();
                text.trim_end().to_owned()
            }
            _ => self.into_diagnostic().message,
        }
    }

    /// The message, unless this is a quiet exit.
    pub fn message(&self) -> Option<&str> {
        match &*self.0 {
            Reason::Fault { message, .. } => Some(message),
            Reason::Exit(_) => None,
        }
    }
}

impl From<Exhausted> for Error {
    #[cold]
    fn from(exhausted: Exhausted) -> Self {
        let error = Self::new(exhausted.to_string());
        match exhausted {
            Exhausted::Full { .. } => {
                error.hint("LITTLE_HEAP sets the limit, as in LITTLE_HEAP=4G")
            }
            Exhausted::TooLarge => error,
        }
    }
}
