//! Why a runtime call does not return to the program.

use crate::diagnostic::Diagnostic;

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
    },
    Exit(u8),
}

impl Error {
    /// A run-time error. The message starts in lower case and has no full stop.
    #[cold]
    pub fn new(message: impl Into<String>) -> Self {
        let (hints, causes) = Default::default();
        Self(Box::new(Reason::Fault { message: message.into(), hints, causes }))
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

    /// The message, unless this is a quiet exit.
    pub fn message(&self) -> Option<&str> {
        match &*self.0 {
            Reason::Fault { message, .. } => Some(message),
            Reason::Exit(_) => None,
        }
    }
}
