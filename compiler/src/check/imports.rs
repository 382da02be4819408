//! The variables and procedures of earlier units, which enter the checked tree when first used.

use std::sync::Arc;

use little_runtime::source::Span;
use little_runtime::unit::{Group, Groups, Interface, Symbol, UnitId};
use rustc_hash::FxHashMap;

use super::Checker;
use super::scope::{Meaning, Routine};
use super::tree::{Definition, Procedure, Storage, Variable};
use crate::parse::tree::Identifier;
use crate::problem::Problem;

/// After this many searches of one interface, an index of it pays.
const SEARCHES_WITHOUT_INDEX: u32 = 32;

#[derive(Clone, Copy)]
pub struct AccessedGroup<'a> {
    pub name: &'a Arc<str>,
    pub names: &'a Group,
    /// Its name in the `ACCESS`.
    pub span: Span,
}

#[derive(Default)]
pub struct Imports<'a> {
    /// As much of the permanent groups as a replay needs.
    pub used: Groups,
    meanings: FxHashMap<&'a Symbol, Meaning<'a>>,
    directories: FxHashMap<UnitId, Directory<'a>>,
}

impl<'a> Imports<'a> {
    /// Looks a name up in a group, and remembers it if it is there.
    pub fn consult(
        &mut self,
        group: &Arc<str>,
        names: &'a Group,
        name: &str,
    ) -> Option<&'a Symbol> {
        let (name, symbol) = names.get_key_value(name)?;
        if !self.used.get(group).is_some_and(|used| used.contains_key(name)) {
            self.used.entry(group.clone()).or_default().insert(name.clone(), symbol.clone());
        }
        Some(symbol)
    }
}

#[derive(Clone, Copy)]
enum Member {
    Variable(usize),
    Procedure(usize),
}

/// Finds the members of one interface by name.
#[derive(Default)]
struct Directory<'a> {
    searches: u32,
    index: FxHashMap<&'a str, Member>,
}

impl<'a> Directory<'a> {
    fn find(&mut self, interface: &'a Interface, name: &str) -> Option<Member> {
        let variables = interface.variables.iter().enumerate();
        let procedures = interface.procedures.iter().enumerate();
        let mut members = procedures
            .filter(|&(index, _)| interface.main != Some(index as u32))
            .map(|(index, procedure)| (&*procedure.name, Member::Procedure(index)))
            .chain(variables.map(|(index, variable)| (&*variable.name, Member::Variable(index))));
        self.searches += 1;
        if self.searches < SEARCHES_WITHOUT_INDEX {
            return members.find(|&(found, _)| found == name).map(|(_, member)| member);
        }
        if self.index.is_empty() {
            self.index.extend(members);
        }
        self.index.get(name).copied()
    }
}

impl<'a> Checker<'a> {
    /// The permanent group that an `ACCESS` names, if there is one.
    pub(super) fn access_group(&mut self, group: &Identifier) -> Option<AccessedGroup<'a>> {
        let (name, names) = self.surroundings.groups.get_key_value(group.name.as_str())?;
        self.imports.used.entry(name.clone()).or_default();
        Some(AccessedGroup { name, names, span: group.span })
    }

    /// Turns a `Permanent` meaning into a variable or a routine, and leaves any other as it is.
    pub(super) fn import(&mut self, meaning: Meaning<'a>, span: Span) -> Meaning<'a> {
        let Meaning::Permanent(symbol) = meaning else { return meaning };
        if let Some(&known) = self.imports.meanings.get(symbol) {
            return known;
        }
        let meaning = self.import_symbol(symbol).unwrap_or_else(|| {
            let message = format!("the unit that made `{}` permanent lacks it", symbol.name);
            self.report(Problem::error(span, message).hint("the image may be damaged"));
            Meaning::Broken
        });
        self.imports.meanings.insert(symbol, meaning);
        meaning
    }

    fn import_symbol(&mut self, symbol: &Symbol) -> Option<Meaning<'a>> {
        let unit = symbol.unit;
        let interface = (self.surroundings.interface)(unit);
        let directory = self.imports.directories.entry(unit).or_default();
        let member = directory.find(interface, &symbol.name);
        if let Some(Member::Variable(index)) = member {
            let variable = &interface.variables[index];
            return Some(Meaning::Variable(self.unit.variables.push(Variable {
                name: variable.name.clone(),
                declaration: variable.declaration,
                storage: Storage::Imported { unit, index: index as u32 },
                initial: Vec::new(),
            })));
        }
        let setter = directory.find(interface, &format!("{}=", symbol.name));
        let [procedure, setter] = [member, setter].map(|member| {
            let Member::Procedure(index) = member? else { return None };
            Some(self.unit.procedures.push(Procedure {
                interface: interface.procedures[index].clone(),
                definition: Definition::Imported { unit, index: index as u32 },
            }))
        });
        procedure.or(setter).map(|_| Meaning::Routine(Routine { procedure, setter }))
    }
}
