//! Namesets, `ACCESS`, and identifying declarations.

use super::declarations::Untyped;
use super::imports::AccessedGroup;
use super::scope::{self, Binding, Meaning, Table};
use super::tree::Storage;
use super::{Checker, wording};
use crate::parse::tree::{self as syntax, Identification, Identifier, Member};
use crate::problem::Problem;

pub struct Nameset<'a> {
    pub syntax: &'a syntax::Nameset,
    /// Those that it declares or identifies.
    pub names: Table<'a>,
    pub groups: Vec<AccessedGroup<'a>>,
}

/// One way to read the right side of an identifying declaration.
#[derive(Clone, Copy)]
pub struct Reading<'a> {
    pub name: &'a str,
    /// A permanent group or a nameset.
    pub group: Option<&'a str>,
}

impl Identification {
    pub(super) fn readings(&self) -> Vec<Reading<'_>> {
        let whole = self.target.name.as_str();
        if let Some(group) = &self.group {
            return vec![Reading { name: whole, group: Some(group.name.as_str()) }];
        }
        let split = |(at, _)| Reading { name: &whole[..at], group: Some(&whole[at + 1..]) };
        let splits = whole.match_indices('_').map(split);
        [Reading { name: whole, group: None }].into_iter().chain(splits).collect()
    }
}

impl<'a> Checker<'a> {
    /// Makes a nameset's names known to the current procedure, or else to the whole unit.
    pub(super) fn declare_nameset(
        &mut self,
        syntax: &'a syntax::Nameset,
        untyped: &mut Vec<Untyped<'a>>,
    ) {
        let title = &syntax.name;
        let mut nameset = Nameset { syntax, names: Table::default(), groups: Vec::new() };
        for declared in self.gather(syntax.declarations()) {
            let name = format!("{}.{}", title.name, declared.name.name);
            let variable = self.new_variable(name, Storage::Static { exported: false });
            self.notes[variable].declared = Some(declared.name.span);
            let binding = Binding::new(Meaning::Variable(variable), declared.name.span);
            nameset.names.insert(declared.name.name.as_str(), binding);
            untyped.push(Untyped { procedure: self.procedure, variable, declared });
        }
        for member in &syntax.members {
            match member {
                Member::Declaration(_) => {}
                Member::Access(groups) => {
                    for group in groups {
                        match self.access_group(group) {
                            Some(accessed) => nameset.groups.push(accessed),
                            None => self.report_unknown_group(group),
                        }
                    }
                }
                Member::Identification(identification) => {
                    self.identify(identification, &mut nameset.names);
                }
            }
        }

        let scope = match self.procedure {
            Some(procedure) => &mut self.scopes[procedure],
            None => &mut self.unit_scope,
        };
        scope::merge(&mut scope.declared, &nameset.names);
        scope.groups.extend(&nameset.groups);
        let index = *self.nameset_indices.entry(title.name.as_str()).or_insert(self.namesets.len());
        if let Some(first) = self.namesets.get(index) {
            self.report(
                Problem::error(title.span, format!("the nameset `{}` is opened twice", title.name))
                    .also(first.syntax.name.span, "first opened here")
                    .hint("join the two, or use the first one with ACCESS"),
            );
        }
        self.namesets.push(nameset);
    }

    fn identify(&mut self, identification: &'a Identification, names: &mut Table<'a>) {
        let name = &identification.name;
        let meaning = self.permanent_candidate(identification).unwrap_or(Meaning::Broken);
        match names.get(name.name.as_str()) {
            Some(first) => self.report(
                wording::declared_twice(name, first.span)
                    .hint("an identified name inherits its declaration"),
            ),
            None => drop(names.insert(name.name.as_str(), Binding::new(meaning, name.span))),
        }
    }

    /// The one permanent name that a nameset's identifying declaration can mean.
    fn permanent_candidate(&mut self, identification: &'a Identification) -> Option<Meaning<'a>> {
        let groups = self.surroundings.groups;
        let mut candidates = Vec::new();
        for Reading { name, group } in identification.readings() {
            let named = group.and_then(|group| groups.get_key_value(group));
            let all = group.is_none().then_some(groups).into_iter().flatten();
            let mut previous = None;
            for (group, names) in named.into_iter().chain(all) {
                let Some(symbol) = self.imports.consult(group, names, name) else { continue };
                if previous.replace(symbol) != Some(symbol) {
                    candidates.push((format!("{name} _ {group}"), Meaning::Permanent(symbol)));
                }
            }
        }
        if let (Some(group), true) = (&identification.group, candidates.is_empty())
            && !groups.contains_key(group.name.as_str())
        {
            self.report_unknown_group(group);
            return None;
        }
        let known = groups.values().flat_map(|names| names.keys().map(|name| &**name));
        let chosen = only_candidate(identification, &candidates, "permanent name", known);
        chosen.map_err(|problem| self.report(problem)).ok()
    }

    /// Carries out an `ACCESS` that stands in the current procedure, outside its namesets.
    pub(super) fn access(&mut self, name: &Identifier) {
        let nameset = self.nameset_indices.get(name.name.as_str()).copied();
        let group = self.access_group(name);
        if nameset.is_none() && group.is_none() {
            let groups = self.surroundings.groups.keys().map(|group| &**group);
            let known = self.nameset_indices.keys().copied().chain(groups);
            return self.report(wording::unknown("nameset or permanent group", name, known));
        }
        let here = self.here();
        let scope = &mut self.scopes[here];
        scope.groups.extend(group);
        if let Some(index) = nameset.filter(|index| !scope.namesets.contains(index)) {
            scope.namesets.push(index);
            scope.groups.extend(&self.namesets[index].groups);
        }
    }

    pub(super) fn report_unknown_group(&mut self, group: &Identifier) {
        let known = self.surroundings.groups.keys().map(|group| &**group);
        let mut problem = wording::unknown("permanent group", group, known);
        let namesets = self.syntax.namesets.iter().chain(self.namesets.iter().map(|it| it.syntax));
        if let Some(nameset) = namesets.into_iter().find(|it| it.name.name == group.name) {
            problem = problem.also(nameset.name.span, "this is a nameset, not a permanent group");
        }
        self.report(problem);
    }
}

/// The meaning of an identifying declaration, given those that fit, each as it could be spelt.
pub fn only_candidate<'a, 'known>(
    identification: &Identification,
    candidates: &[(String, Meaning<'a>)],
    kind: &str,
    known: impl Iterator<Item = &'known str>,
) -> Result<Meaning<'a>, Problem> {
    let target = &identification.target;
    match (candidates, &identification.group) {
        ([(_, meaning)], _) => Ok(*meaning),
        ([], None) => Err(wording::unknown(kind, target, known)),
        ([], Some(group)) => Err(Problem::error(
            target.span,
            format!("`{}` has no name `{}`", group.name, target.name),
        )),
        _ => {
            let spellings = wording::list(candidates.iter().map(|(spelling, _)| spelling), "or");
            Err(Problem::error(target.span, format!("`{}` is ambiguous here", target.name))
                .hint(format!("it could mean {spellings}")))
        }
    }
}
