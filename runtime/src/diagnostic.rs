//! Messages as data. Compile-time and run-time errors share this form and its one renderer.

use crate::source::Place;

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
