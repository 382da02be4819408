//! What the stages report. A problem has spans; its diagnostic has the lines that they name.

use little_runtime::diagnostic::{Diagnostic, Label, Severity};
use little_runtime::source::{SourceMap, Span};

#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub severity: Severity,
    pub message: String,
    /// The place at fault comes first.
    pub labels: Vec<(Span, String)>,
    pub hints: Vec<String>,
}

impl Problem {
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        let labels = vec![(span, String::new())];
        Self { severity: Severity::Error, message: message.into(), labels, hints: Vec::new() }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message) }
    }

    /// Puts words beside the caret.
    pub fn marked(mut self, text: impl Into<String>) -> Self {
        self.labels[0].1 = text.into();
        self
    }

    /// Shows a second place.
    pub fn also(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    pub fn hint(mut self, text: impl Into<String>) -> Self {
        self.hints.push(text.into());
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub fn diagnostic(self, sources: &SourceMap) -> Diagnostic {
        let label = |(span, text)| Label { place: sources.place(span), text };
        Diagnostic {
            severity: self.severity,
            message: self.message,
            labels: self.labels.into_iter().map(label).collect(),
            hints: self.hints,
            calls: Vec::new(),
        }
    }
}
