//! Any bytes, as a source file, give messages that can be shown or MIR that passes the verifier.

#![no_main]

use std::sync::Arc;

use little::fuzzing::problem::Problem;
use little::fuzzing::{check, mir, parse, tokens, translate};
use little_runtime::compilation::{Environment, Position};
use little_runtime::diagnostic::Style;
use little_runtime::source::{SourceMap, SourceText};
use little_runtime::unit::{
    FIRST_ENTRY, FIRST_LABEL, GroupChange, Groups, IncludeKey, Native, Recipe, Unit, UnitId,
};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = [source("fuzzed.ltl", tokens::decode(bytes.to_vec()))];
    let mut overlay = Overlay::default();
    let mut next = Some(Position::default());
    while let Some(start) = next {
        let input = parse::Input { text: &text, start, whole: false, symbols: &[] };
        let parsed = parse::unit(&input, &mut SmallLibrary);
        next = parsed.next;
        if !show(&parsed.problems, &parsed.sources) || !overlay.add(parsed) {
            break;
        }
    }
});

fn source(name: &str, bytes: Vec<u8>) -> Arc<SourceText> {
    Arc::new(SourceText { name: name.into(), bytes, first_line: 1, emitted: Vec::new() })
}

/// Renders the first problems, which takes longer than finding them, and tells whether compiling may go on.
fn show(problems: &[Problem], sources: &SourceMap) -> bool {
    for problem in problems.iter().take(2) {
        let diagnostic = problem.clone().diagnostic(sources);
        assert!(diagnostic.render(Style::Plain).contains("-->"), "a message has no place");
        assert_eq!(diagnostic.render(Style::Json).lines().count(), 1);
    }
    !problems.iter().any(Problem::is_error)
}

/// Two short members, so that includes are tried without slowing the fuzzer or reading files.
struct SmallLibrary;

impl parse::Loader for SmallLibrary {
    fn load(&mut self, key: &IncludeKey) -> Result<Arc<SourceText>, String> {
        let IncludeKey::Member(name) = key else { return Err("there are no files".into()) };
        let text = match name.as_str() {
            "stack" => include_str!("../../stdlib/stack.ltl"),
            "buffers" => include_str!("../../stdlib/buffers.ltl"),
            _ => return Err("there is no such member".into()),
        };
        Ok(source(&format!("<library>/{name}.ltl"), text.into()))
    }
}

/// Holds units that have no machine code.
#[derive(Default)]
struct Overlay {
    groups: Groups,
    units: Vec<Arc<Unit>>,
    labels: u32,
    entries: u32,
    variables: u32,
}

impl Overlay {
    /// Checks and translates a unit, and tells whether it was sound.
    fn add(&mut self, parsed: parse::Parsed) -> bool {
        let id = UnitId(self.units.len() as u64);
        let (first_label, first_entry) = (FIRST_LABEL + self.labels, FIRST_ENTRY + self.entries);
        let surroundings = check::Surroundings {
            id,
            first_label,
            first_entry,
            groups: &self.groups,
            interface: &|unit| &self.unit(unit).interface,
            replay: None,
        };
        let checked = check::unit(&parsed.tree, &surroundings);
        if !show(&checked.problems, &parsed.sources) {
            return false;
        }
        let settings = translate::Settings { id, polls: false };
        let (program, interface) = translate::unit(&checked.unit, &settings, self);
        mir::verify::debug_verify(&program, "translation");

        // Later units tell variables apart by their addresses, and need no more than that.
        let count = interface.variables.len() as u32;
        let variables = (0..count).map(|index| Some(self.variables + index)).collect();
        self.variables += count;
        self.labels += interface.label_count;
        self.entries += interface.entry_count;
        checked.changes.into_iter().for_each(|change| self.apply(change));
        let recipe = Recipe {
            id,
            text: parsed.text,
            includes: parsed.includes,
            symbols: Vec::new(),
            imports: checked.imports,
            exported: checked.exported,
            first_label,
            first_entry,
        };
        let native = Native { variables, ..Native::default() };
        self.units.push(Arc::new(Unit { recipe, interface, sources: parsed.sources, native }));
        true
    }

    fn apply(&mut self, change: GroupChange) {
        match change {
            GroupChange::RemoveGroup(group) => drop(self.groups.remove(&group)),
            GroupChange::RemoveNames(group, names) => {
                self.groups.entry(group).or_default().retain(|name, _| !names.contains(name));
            }
            GroupChange::Bind(group, names) => self.groups.entry(group).or_default().extend(names),
        }
    }
}

impl Environment for Overlay {
    fn groups(&self) -> &Groups {
        &self.groups
    }

    fn unit(&self, id: UnitId) -> &Arc<Unit> {
        &self.units[id.0 as usize]
    }

    fn claim_home(&mut self, _: u32) -> Option<i32> {
        None
    }
}
