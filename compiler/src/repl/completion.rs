//! What Tab does at a terminal: it completes a permanent name, or else indents.

use std::collections::BTreeSet;
use std::sync::Arc;

use little_runtime::unit::Groups;
use rustyline::completion::Completer;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

const INDENT: &str = "    ";

/// Whether a user can type this name of a group, as is not so of those that the compiler made.
pub fn is_spelt(name: &str) -> bool {
    !name.contains(['#', '='])
}

pub struct Names(BTreeSet<Arc<str>>);

impl Names {
    pub fn of(groups: &Groups) -> Self {
        let names = groups.values().flat_map(|group| group.keys());
        Self(names.filter(|name| is_spelt(name)).cloned().collect())
    }
}

impl Completer for Names {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let in_name = |character: char| character.is_ascii_alphanumeric() || character == '_';
        let start = line[..cursor].trim_end_matches(in_name).len();
        let typed = &line[start..cursor];
        let prefix = typed.to_ascii_uppercase();
        let in_typed_case = |name: &Arc<str>| match typed == prefix {
            true => name.to_string(),
            false => name.to_ascii_lowercase(),
        };
        let fitting = self.0.iter().filter(|name| !typed.is_empty() && name.starts_with(&prefix));
        let names: Vec<_> = fitting.map(in_typed_case).collect();
        Ok(if names.is_empty() { (cursor, vec![INDENT.into()]) } else { (start, names) })
    }
}

impl Hinter for Names {
    type Hint = String;
}

impl Highlighter for Names {}
impl Validator for Names {}
impl Helper for Names {}
