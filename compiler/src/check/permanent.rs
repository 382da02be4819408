//! `PURGE` and `PERMANENT`, and the `ENTRY` values, which depend on what is permanent.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use little_runtime::unit::{Group, GroupChange, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::namesets::{Reading, only_candidate};
use super::scope::{self, Meaning, Table};
use super::survey::Survey;
use super::tree::Storage;
use super::{Checker, wording};
use crate::parse::tree::{self as syntax, Identification, Identifier, Purged};
use crate::problem::Problem;

/// A permanent group as the unit's changes so far leave it.
#[derive(Default)]
struct Draft<'a> {
    exists: bool,
    before: Option<&'a Group>,
    /// The names that were bound (true) or purged since.
    changed: BTreeMap<Arc<str>, bool>,
}

impl Draft<'_> {
    fn has(&self, name: &str) -> bool {
        let before = || self.before.is_some_and(|names| names.contains_key(name));
        self.changed.get(name).copied().unwrap_or_else(before)
    }

    fn names(&self) -> impl Iterator<Item = &Arc<str>> {
        let before = self.before.into_iter().flat_map(Group::keys);
        let unchanged = before.filter(|name| !self.changed.contains_key(*name));
        unchanged.chain(self.changed.iter().filter(|(_, bound)| **bound).map(|(name, _)| name))
    }
}

/// For each name, the indices of the namesets that have it.
type Holders<'a> = FxHashMap<&'a str, Vec<usize>>;

impl<'a> Checker<'a> {
    /// Gives the unit's changes to the permanent groups, and the names that it exports.
    pub(super) fn change_groups(&mut self) -> (Vec<GroupChange>, Vec<Arc<str>>) {
        let (changes, exported) = match self.surroundings.replay {
            Some(exported) => (Vec::new(), exported.to_vec()),
            None => {
                let changes = self.spell_out_changes();
                let bound = changes.iter().filter_map(|change| match change {
                    GroupChange::Bind(_, names) => Some(names.values()),
                    _ => None,
                });
                let own = bound.flatten().filter(|symbol| symbol.unit == self.surroundings.id);
                let exported: BTreeSet<_> = own.map(|symbol| symbol.name.clone()).collect();
                (changes, exported.into_iter().collect())
            }
        };
        self.mark_exported(&exported);
        (changes, exported)
    }

    fn spell_out_changes(&mut self) -> Vec<GroupChange> {
        let mut holders = Holders::default();
        if !self.syntax.changes.is_empty() {
            for (index, nameset) in self.namesets.iter().enumerate() {
                nameset.names.keys().for_each(|name| holders.entry(name).or_default().push(index));
            }
        }
        let mut drafts = FxHashMap::default();
        let mut changes = self.keep_names();
        for change in &self.syntax.changes {
            use syntax::GroupChange::{Permanent, Purge};
            let (Purge { group, .. } | Permanent { group, .. }) = change;
            let draft = drafts.entry(&group.name).or_insert_with(|| {
                let before = self.surroundings.groups.get(group.name.as_str());
                Draft { exists: before.is_some(), before, changed: BTreeMap::new() }
            });
            match change {
                Purge { .. } if !draft.exists => self.report_unknown_group(group),
                Purge { names, .. } => changes.push(self.purge(group, names, draft)),
                Permanent { accessed, names, .. } => {
                    let bound = self.permanent(accessed, names, &holders);
                    draft.exists = true;
                    draft.changed.extend(bound.keys().map(|name| (name.clone(), true)));
                    changes.push(GroupChange::Bind(group.name.0.clone(), bound));
                }
            }
        }
        changes
    }

    fn purge(&mut self, group: &Identifier, purged: &Purged, draft: &mut Draft<'_>) -> GroupChange {
        let removed: BTreeSet<Arc<str>> = match purged {
            Purged::All => {
                *draft = Draft::default();
                return GroupChange::RemoveGroup(group.name.0.clone());
            }
            Purged::Only(names) => {
                for name in names.iter().filter(|name| !draft.has(name.name.as_str())) {
                    let message = format!("`{}` has no name `{}`", group.name, name.name);
                    let mut problem = Problem::error(name.span, message);
                    let known = draft.names().map(|name| &**name);
                    problem.hints.extend(wording::did_you_mean(name.name.as_str(), known));
                    self.report(problem);
                }
                names.iter().map(|name| name.name.0.clone()).collect()
            }
            Purged::AllBut(kept) => {
                let kept: FxHashSet<_> = kept.iter().map(|name| &name.name.0).collect();
                draft.names().filter(|name| !kept.contains(name)).cloned().collect()
            }
        };
        draft.changed.extend(removed.iter().map(|name| (name.clone(), false)));
        GroupChange::RemoveNames(group.name.0.clone(), removed.into_iter().collect())
    }

    /// The names that one `PERMANENT` binds. Those that it lists hide those that it accesses.
    fn permanent(
        &mut self,
        accessed: &[Identifier],
        listed: &'a [Identification],
        holders: &Holders<'a>,
    ) -> Group {
        let mut names = Table::default();
        for nameset in accessed {
            match self.nameset_indices.get(nameset.name.as_str()) {
                Some(&index) => scope::merge(&mut names, &self.namesets[index].names),
                None if let Some(group) = self.earlier_nameset(nameset.name.as_str()) => {
                    let binding =
                        |symbol| scope::Binding::new(Meaning::Permanent(symbol), nameset.span);
                    names.extend(group.iter().map(|(name, symbol)| (&**name, binding(symbol))));
                }
                None => self.report_unknown_nameset(nameset),
            }
        }
        let mut identified = Table::default();
        for identification in listed {
            let name = &identification.name;
            let meaning = self.own_candidate(identification, holders).unwrap_or(Meaning::Broken);
            let binding = scope::Binding::new(meaning, name.span);
            let first = *identified.entry(name.name.as_str()).or_insert(binding);
            if first.meaning != meaning {
                self.report(wording::declared_twice(name, first.span));
            }
        }
        names.extend(identified);

        let mut group = Group::new();
        for (name, binding) in names.into_iter().collect::<BTreeMap<_, _>>() {
            if let (Some(rival), Some(last)) = (binding.rival, accessed.last()) {
                self.report(wording::ambiguous(name, last.span, binding.span, rival));
            }
            group.extend(self.symbol(binding.meaning).map(|symbol| (name.into(), symbol)));
        }
        group
    }

    /// The one nameset name or procedure that an identifying declaration in `PERMANENT` can mean.
    fn own_candidate(
        &mut self,
        identification: &'a Identification,
        holders: &Holders<'a>,
    ) -> Option<Meaning<'a>> {
        if let Some(nameset) = &identification.group
            && !self.nameset_indices.contains_key(nameset.name.as_str())
            && self.earlier_nameset(nameset.name.as_str()).is_none()
        {
            self.report_unknown_nameset(nameset);
            return None;
        }
        let mut candidates = Vec::new();
        for Reading { name, group } in identification.readings() {
            if let (Some(routine), None) = (self.routines.get(name), group) {
                candidates.push((name.to_owned(), routine.meaning));
            }
            let mut previous = None;
            for &index in holders.get(name).into_iter().flatten() {
                let nameset = &self.namesets[index];
                let (title, meaning) = (&nameset.syntax.name.name, nameset.names[name].meaning);
                if group.is_none_or(|group| group == title.as_str())
                    && previous.replace(meaning) != Some(meaning)
                {
                    candidates.push((format!("{name} _ {title}"), meaning));
                }
            }
        }
        if candidates.is_empty() && self.is_entry() {
            candidates.extend(
                identification
                    .readings()
                    .into_iter()
                    .filter_map(|reading| self.earlier_candidate(reading)),
            );
        }
        let known = self.routines.keys().chain(holders.keys()).copied();
        let chosen =
            only_candidate(identification, &candidates, "procedure or nameset name", known);
        chosen.map_err(|problem| self.report(problem)).ok()
    }

    fn report_unknown_nameset(&mut self, name: &Identifier) {
        self.report(wording::unknown("nameset", name, self.nameset_indices.keys().copied()));
    }

    pub(super) fn symbol(&self, meaning: Meaning<'_>) -> Option<Symbol> {
        let name = match meaning {
            Meaning::Permanent(symbol) => return Some(symbol.clone()),
            Meaning::Variable(variable) => self.unit.variables[variable].name.clone(),
            Meaning::Routine(routine) => {
                self.procedure_name(routine.procedure.or(routine.setter)?).into()
            }
            _ => return None,
        };
        Some(Symbol { unit: self.surroundings.id, name })
    }

    fn mark_exported(&mut self, names: &[Arc<str>]) {
        let names: FxHashSet<&str> = names.iter().map(|name| &**name).collect();
        for variable in self.unit.variables.values_mut() {
            if let Storage::Static { exported } = &mut variable.storage {
                *exported = names.contains(&*variable.name);
            }
        }
        for (id, procedure) in self.own_procedures() {
            self.body_mut(id).exported =
                self.unit.main != Some(id) && names.contains(procedure.name.name.as_str());
        }
    }

    /// Gives an `ENTRY` value to each procedure that is permanent or whose value the unit takes.
    pub(super) fn number_entries(&mut self, surveys: &[Survey<'a>]) {
        let outside = Survey::of_namesets(&self.syntax.namesets);
        let taken: FxHashSet<_> =
            surveys.iter().chain([&outside]).flat_map(|it| &it.entries).collect();
        for (id, procedure) in self.own_procedures() {
            let has_name = self.unit.main != Some(id) && procedure.assigned.is_none();
            if self.body_mut(id).exported
                || has_name && taken.contains(&procedure.name.name.as_str())
            {
                let entry = self.surroundings.first_entry.wrapping_add(self.unit.entry_count);
                self.unit.procedures[id].interface.entry = Some(entry);
                self.unit.entry_count += 1;
            }
        }
    }
}
