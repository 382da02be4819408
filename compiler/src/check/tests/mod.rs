//! Tests of the checker, from source text.

mod messages;
mod types;
mod units;

use std::sync::Arc;

use little_runtime::diagnostic::Style;
use little_runtime::source::{SourceMap, SourceText};
use little_runtime::unit::{
    self, FIRST_ENTRY, FIRST_LABEL, GroupChange, Groups, IncludeKey, Interface, UnitId,
};

use super::tree::{Body, Definition, Unit};
use super::{Checked, Surroundings};
use crate::parse::{self, Input, Loader};
use crate::problem::Problem;

struct NoIncludes;

impl Loader for NoIncludes {
    fn load(&mut self, _: &IncludeKey) -> Result<Arc<SourceText>, String> {
        Err("these tests include nothing".into())
    }
}

fn rendered(problems: &[Problem], sources: &SourceMap) -> String {
    problems
        .iter()
        .map(|problem| problem.clone().diagnostic(sources).render(Style::Plain))
        .collect()
}

struct Outcome {
    checked: Checked,
    messages: String,
}

/// As much of an overlay as the checker sees.
#[derive(Default)]
struct Overlay {
    groups: Groups,
    interfaces: Vec<Interface>,
}

impl Overlay {
    fn check(&self, source: &str, id: usize, replayed: Option<&Checked>) -> Outcome {
        let (name, bytes) = ("test.ltl".into(), source.trim_start_matches('\n').into());
        let text = [Arc::new(SourceText { name, bytes, first_line: 1, emitted: Vec::new() })];
        let input = Input { text: &text, start: Default::default(), whole: true, symbols: &[] };
        let parsed = parse::unit(&input, &mut NoIncludes);
        assert!(parsed.problems.is_empty(), "{}", rendered(&parsed.problems, &parsed.sources));
        let surroundings = Surroundings {
            id: UnitId(id as u64),
            first_label: FIRST_LABEL,
            first_entry: FIRST_ENTRY,
            groups: replayed.map_or(&self.groups, |first| &first.imports),
            interface: &|id| &self.interfaces[id.0 as usize],
            replay: replayed.map(|first| &first.exported[..]),
        };
        let checked = super::unit(&parsed.tree, &surroundings);
        Outcome { messages: rendered(&checked.problems, &parsed.sources), checked }
    }

    /// Checks a unit, and adds it.
    fn compile(&mut self, source: &str) -> Outcome {
        let outcome = self.check(source, self.interfaces.len(), None);
        self.interfaces.push(interface(&outcome.checked.unit));
        for change in outcome.checked.changes.iter().cloned() {
            match change {
                GroupChange::RemoveGroup(group) => drop(self.groups.remove(&group)),
                GroupChange::RemoveNames(group, names) => {
                    self.groups.entry(group).or_default().retain(|name, _| !names.contains(name));
                }
                GroupChange::Bind(group, names) => {
                    self.groups.entry(group).or_default().extend(names)
                }
            }
        }
        outcome
    }

    /// Adds a unit that must have no errors.
    fn accept(&mut self, source: &str) -> Checked {
        let Outcome { checked, messages } = self.compile(source);
        assert!(!checked.problems.iter().any(Problem::is_error), "{messages}");
        checked
    }

    /// Checks the latest unit again, as an image's is.
    fn replay(&self, source: &str, first: &Checked) -> Checked {
        self.check(source, self.interfaces.len() - 1, Some(first)).checked
    }
}

fn interface(unit: &Unit) -> Interface {
    let variables = unit.variables.values();
    let own = unit.procedures.values().filter(|it| matches!(it.definition, Definition::Own(_)));
    Interface {
        variables: variables
            .map(|it| unit::Variable { name: it.name.clone(), declaration: it.declaration })
            .collect(),
        procedures: own.map(|procedure| procedure.interface.clone()).collect(),
        main: unit.main.map(|main| main.as_u32()),
        ..Default::default()
    }
}

fn checked(source: &str) -> Checked {
    Overlay::default().accept(source)
}

fn main_body(unit: &Unit) -> &Body {
    match &unit.procedures[unit.main.expect("the unit has a PROG")].definition {
        Definition::Own(body) => body,
        Definition::Imported { .. } => panic!("a PROG is never imported"),
    }
}
