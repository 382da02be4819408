//! The names of an entry of the REPL. Below its accessed names it sees those of earlier entries,
//! which are the group [`ENTRY_GROUP`], and below those all other permanent names.
//!
//! A function and its generalised left side may come from different entries. The group then has
//! the left side under the name `F=`.

use std::sync::Arc;

use little_runtime::source::Span;
use little_runtime::unit::{Group, GroupChange, Symbol, ValueType};

use super::namesets::Reading;
use super::scope::{Binding, Meaning, Routine};
use super::tree::VariableId;
use super::{Checker, wording};
use crate::parse::tree::{ENTRY_GROUP, Identifier};
use crate::problem::Problem;

impl<'a> Checker<'a> {
    pub(super) fn is_entry(&self) -> bool {
        self.syntax.entry.is_some()
    }

    /// Like [`Self::find`], but an entry also sees the permanent names.
    pub(super) fn find_used(&mut self, name: &'a str, span: Span) -> Option<Binding<'a>> {
        let found = self.find(name, span);
        if !self.is_entry() || self.stays_built_in(name, span) {
            return found;
        }
        let binding = found.or_else(|| Some(Binding::new(self.earlier(name, span)?, span)))?;
        let Meaning::Routine(mut routine) = binding.meaning else { return Some(binding) };
        if found.is_none() || routine.setter.is_none() {
            routine.setter =
                self.earlier_routine(&format!("{name}="), span).setter.or(routine.setter);
        }
        if routine.procedure.is_none() || routine.setter.is_none() {
            let earlier = self.earlier_routine(name, span);
            routine.procedure = routine.procedure.or(earlier.procedure);
            routine.setter = routine.setter.or(earlier.setter);
        }
        Some(Binding { meaning: Meaning::Routine(routine), ..binding })
    }

    /// The groups in which an entry finds a name, with what it stands for in each.
    fn holders(&self, name: &str) -> Vec<(&'a Arc<str>, &'a Group, &'a Symbol)> {
        let groups = self.surroundings.groups;
        let holder = |(group, names): (_, &'a Group)| Some((group, names, names.get(name)?));
        match groups.get_key_value(ENTRY_GROUP).and_then(holder) {
            Some(entered) => vec![entered],
            None => groups.iter().filter_map(holder).collect(),
        }
    }

    /// The one thing that a name stood for before this entry.
    pub(super) fn earlier_symbol(&self, name: &str) -> Option<&'a Symbol> {
        let holders = self.holders(name);
        let &(.., first) = holders.first()?;
        holders.iter().all(|&(.., symbol)| symbol == first).then_some(first)
    }

    /// Like [`Self::earlier_symbol`], and a replay will find the same.
    fn consult_earlier(&mut self, name: &str) -> Option<&'a Symbol> {
        for (group, names, _) in self.holders(name) {
            self.imports.consult(group, names, name);
        }
        self.earlier_symbol(name)
    }

    fn earlier(&mut self, name: &'a str, span: Span) -> Option<Meaning<'a>> {
        if let Some(symbol) = self.consult_earlier(name) {
            return Some(self.import(Meaning::Permanent(symbol), span));
        }
        let holders = self.holders(name);
        let (first, ..) = holders.first()?;
        if self.is_news(name) {
            let groups = wording::list(holders.iter().map(|(group, ..)| group), "and");
            let problem =
                Problem::error(span, format!("`{name}` names different things in {groups}"));
            self.report(problem.hint(format!("`ACCESS {first};` chooses the first")));
        }
        Some(Meaning::Broken)
    }

    fn earlier_routine(&mut self, name: &str, span: Span) -> Routine {
        let symbol = self.consult_earlier(name);
        match symbol.map(|symbol| self.import(Meaning::Permanent(symbol), span)) {
            Some(Meaning::Routine(routine)) => routine,
            _ => Routine::default(),
        }
    }

    /// The variable of an earlier entry or unit that a `DIMS` or a `DATA` at the prompt names.
    pub(super) fn earlier_variable(&mut self, name: &Identifier) -> Option<VariableId> {
        if !self.is_entry() || self.procedure.is_some() {
            return None;
        }
        let symbol = self.consult_earlier(name.name.as_str())?;
        match self.import(Meaning::Permanent(symbol), name.span) {
            Meaning::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    /// To the statements at the prompt, a variable that was declared there is as one of their own.
    pub(super) fn prompt_variable(&mut self, name: &Identifier) -> Option<VariableId> {
        let (here, text) = (self.here(), name.name.as_str());
        if !self.is_entry()
            || self.unit.main != Some(here)
            || self.procedure_name(here) != ENTRY_GROUP
        {
            return None;
        }
        let meaning = match self.find(text, name.span) {
            Some(binding) => binding.meaning,
            None => Meaning::Permanent(self.consult_earlier(text)?),
        };
        let Meaning::Variable(variable) = self.import(meaning, name.span) else { return None };
        let (nameset, _) = self.unit.variables[variable].name.split_once('.')?;
        (nameset == ENTRY_GROUP).then_some(variable)
    }

    pub(super) fn earlier_element(&mut self, name: &Identifier) -> Option<ValueType> {
        let variable = self.earlier_variable(name)?;
        Some(self.unit.variables[variable].declaration.element)
    }

    /// The group that may stand for a nameset in an entry's `PERMANENT`.
    pub(super) fn earlier_nameset(&self, name: &str) -> Option<&'a Group> {
        self.surroundings.groups.get(name).filter(|_| self.is_entry())
    }

    /// What an identifying declaration in an entry's `PERMANENT` means, read so, and its spelling.
    pub(super) fn earlier_candidate(
        &self,
        Reading { name, group }: Reading,
    ) -> Option<(String, Meaning<'a>)> {
        let (spelling, symbol) = match group {
            Some(group) => (format!("{name} _ {group}"), self.earlier_nameset(group)?.get(name)?),
            None => (name.to_owned(), self.earlier_symbol(name)?),
        };
        Some((spelling, Meaning::Permanent(symbol)))
    }

    /// Keeps an entry's names: each nameset's in a group of its name, and all that its statements
    /// can see in [`ENTRY_GROUP`].
    pub(super) fn keep_names(&self) -> Vec<GroupChange> {
        let Some(entry) = &self.syntax.entry else { return Vec::new() };
        // Only a macro or a phrase of this entry could spell one of its `ZZZ` names again.
        let kept = |(&name, binding): (&&str, &Binding)| {
            let symbol = self.symbol(binding.meaning).filter(|_| binding.rival.is_none())?;
            (entry.defines || !name.contains('#')).then(|| (Arc::from(name), symbol))
        };
        let (mut changes, mut entered) = (Vec::new(), Group::new());
        for nameset in &self.namesets {
            let group = nameset.syntax.name.name.0.clone();
            if &*group == ENTRY_GROUP {
                entered.extend(nameset.groups.iter().flat_map(|group| group.names.clone()));
            } else {
                changes.push(GroupChange::Bind(
                    group,
                    nameset.names.iter().filter_map(kept).collect(),
                ));
            }
        }
        entered.extend(self.unit_scope.declared.iter().filter_map(kept));
        if !entered.is_empty() {
            let stale = entered.keys().map(|name| format!("{name}=").into()).collect();
            self.pair_left_sides(&mut entered);
            changes.push(GroupChange::RemoveNames(ENTRY_GROUP.into(), stale));
            changes.push(GroupChange::Bind(ENTRY_GROUP.into(), entered));
        }
        changes
    }

    /// Where the entry defines only a function or only its left side, keeps the earlier other half.
    fn pair_left_sides(&self, entered: &mut Group) {
        let has = |symbol: &Symbol, suffix: &str| {
            let (interface, name) = ((self.surroundings.interface)(symbol.unit), &symbol.name);
            let mut procedures = interface.procedures.iter();
            procedures.any(|procedure| procedure.name.strip_suffix(suffix) == Some(name))
        };
        for (&name, binding) in &self.routines {
            let (Meaning::Routine(routine), Some(own), Some(earlier)) =
                (binding.meaning, entered.get(name).cloned(), self.earlier_symbol(name))
            else {
                continue;
            };
            let left_side = format!("{name}=");
            if routine.procedure.is_none() && has(earlier, "") {
                entered.insert(name.into(), earlier.clone());
                entered.insert(left_side.into(), own);
            } else if routine.setter.is_none()
                && let Some(setter) =
                    self.earlier_symbol(&left_side).or(has(earlier, "=").then_some(earlier))
            {
                entered.insert(left_side.into(), setter.clone());
            }
        }
    }
}
