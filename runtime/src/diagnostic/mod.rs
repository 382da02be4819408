//! Messages as data. Compile-time and run-time errors share this form and its one renderer.

mod json;
mod text;

use crate::source::Place;

/// How messages are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Style {
    #[default]
    Plain,
    Colour,
    /// One JSON object on a line.
    Json,
}

impl Style {
    /// Colour if standard error is a terminal that shows it, and `NO_COLOR` does not object.
    pub fn for_standard_error() -> Self {
        use std::io::IsTerminal;
        let refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
            || std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        if std::io::stderr().is_terminal() && !refused { Self::Colour } else { Self::Plain }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// The place at fault comes first.
    pub labels: Vec<Label>,
    pub hints: Vec<String>,
    /// For a run-time error, the chain of calls, innermost first.
    pub calls: Vec<Activation>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub place: Place,
    pub text: String,
}

/// A procedure in a chain of calls, and where control is in it.
#[derive(Clone, Debug, PartialEq)]
pub struct Activation {
    pub procedure: String,
    pub place: Place,
    /// How many activations in a row this line stands for.
    pub count: u64,
}

impl Diagnostic {
    /// An error that has no place yet.
    pub fn error(message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            message: message.into(),
            labels: Vec::new(),
            hints: Vec::new(),
            calls: Vec::new(),
        }
    }

    /// A warning that has no place yet.
    pub fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    pub fn hint(mut self, text: impl Into<String>) -> Self {
        self.hints.push(text.into());
        self
    }

    /// The whole message, with a line end.
    pub fn render(&self, style: Style) -> String {
        let mut rendered = match style {
            Style::Plain => text::render(self, false),
            Style::Colour => text::render(self, true),
            Style::Json => json::render(self),
        };
        rendered.push('\n');
        rendered
    }
}

#[cfg(test)]
mod tests;
