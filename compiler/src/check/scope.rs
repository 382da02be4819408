//! What a name means where it is used.
//!
//! There are four ranks, each hiding the next: the procedure's own names, the unit's, accessed
//! ones, and built-in ones. Permanent groups are searched when a name is used, never copied.

use little_runtime::source::Span;
use little_runtime::unit::Symbol;
use rustc_hash::FxHashMap;

use super::imports::AccessedGroup;
use super::predefined::{self, Predefined};
use super::tree::{Cases, LabelId, ProcedureId, VariableId};
use super::{Checker, MOST_PROBLEMS, wording};
use crate::problem::Problem;

#[derive(Clone, Copy, PartialEq)]
pub enum Meaning<'a> {
    Variable(VariableId),
    Routine(Routine),
    Label(LabelId),
    /// A subscripted label: an index of [`Scope::cases`].
    Cases(usize),
    /// A name of an earlier unit. It becomes a variable or a routine when it is used.
    Permanent(&'a Symbol),
    Predefined(&'static Predefined),
    /// What it should have meant has been reported.
    Broken,
}

/// A procedure and the generalised left side of the same name. At least one exists.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Routine {
    pub procedure: Option<ProcedureId>,
    pub setter: Option<ProcedureId>,
}

#[derive(Clone, Copy)]
pub struct Binding<'a> {
    pub meaning: Meaning<'a>,
    /// The declaration, or the `ACCESS` that brought the name in.
    pub span: Span,
    /// Where a different thing of the same name and rank came from.
    pub rival: Option<Span>,
}

impl<'a> Binding<'a> {
    pub fn new(meaning: Meaning<'a>, span: Span) -> Self {
        Self { meaning, span, rival: None }
    }

    /// What a name means if both bindings hold at one rank.
    pub fn beside(self, other: Self) -> Self {
        let rival = (self.meaning != other.meaning).then_some(other.span);
        Self { rival: self.rival.or(other.rival).or(rival), ..self }
    }
}

pub type Table<'a> = FxHashMap<&'a str, Binding<'a>>;

/// Adds the names of `source` to `table`, at the same rank.
pub fn merge<'a>(table: &mut Table<'a>, source: &Table<'a>) {
    for (&name, &binding) in source {
        table.entry(name).and_modify(|old| *old = old.beside(binding)).or_insert(binding);
    }
}

/// The names that a procedure, or the unit as a whole, adds to the built-in ones.
#[derive(Default)]
pub struct Scope<'a> {
    pub declared: Table<'a>,
    /// The indices of the namesets that it accesses.
    pub namesets: Vec<usize>,
    pub groups: Vec<AccessedGroup<'a>>,
    pub cases: Vec<Cases>,
}

impl<'a> Checker<'a> {
    /// The meaning of a name that is used at `span`. It is never `Permanent` or `Broken`.
    pub(super) fn resolve(&mut self, name: &'a str, span: Span) -> Option<Meaning<'a>> {
        let Some(binding) = self.find_used(name, span) else {
            let Some(predefined) = predefined::find(name) else {
                self.report_undeclared(name, span);
                return None;
            };
            return Some(Meaning::Predefined(predefined));
        };
        if let Some(rival) = binding.rival {
            if self.is_news(name) {
                self.report(wording::ambiguous(name, span, binding.span, rival));
            }
            return None;
        }
        match self.import(binding.meaning, span) {
            Meaning::Broken => None,
            _ if self.declaring => {
                let mut problem = Problem::error(span, format!("`{name}` is not a constant"));
                // An entry of the REPL has no text of an earlier one's declaration.
                if binding.span != span {
                    problem = problem.also(binding.span, "declared here");
                }
                self.fail(problem.hint("a macro can name a constant: `+* LIMIT = 100 **`"))
            }
            Meaning::Variable(variable) => {
                self.notes[variable].used = true;
                (!self.notes[variable].broken).then_some(Meaning::Variable(variable))
            }
            meaning => Some(meaning),
        }
    }

    /// Looks a name that is used at `span` up in all ranks but the built-in one.
    pub(super) fn find(&mut self, name: &str, span: Span) -> Option<Binding<'a>> {
        self.find_bound(name)
            .filter(|binding| !self.stays_built_in(name, span) || self.is_in_library(binding.span))
    }

    /// Whether this is the library's use of a built-in name, which the user's names do not hide.
    pub(super) fn stays_built_in(&self, name: &str, span: Span) -> bool {
        self.is_in_library(span) && predefined::find(name).is_some()
    }

    fn is_in_library(&self, span: Span) -> bool {
        self.syntax.library.iter().any(|text| text.contains(&span.start))
    }

    fn find_bound(&mut self, name: &str) -> Option<Binding<'a>> {
        let own = self.procedure.map(|procedure| &self.scopes[procedure]);
        let scopes = || own.into_iter().chain([&self.unit_scope]);
        if let Some(&binding) = scopes().find_map(|scope| scope.declared.get(name)) {
            return Some(binding);
        }
        let in_namesets = scopes()
            .flat_map(|scope| &scope.namesets)
            .filter_map(|&index| self.namesets[index].names.get(name).copied());
        let in_groups = scopes().flat_map(|scope| &scope.groups).filter_map(|group| {
            let symbol = self.imports.consult(group.name, group.names, name)?;
            Some(Binding::new(Meaning::Permanent(symbol), group.span))
        });
        in_namesets.chain(in_groups).reduce(Binding::beside)
    }

    /// The meaning of one of the current procedure's own names, if it has just one.
    pub(super) fn own_meaning(&self, name: &str) -> Option<Meaning<'a>> {
        let binding = self.scopes[self.procedure?].declared.get(name)?;
        binding.rival.is_none().then_some(binding.meaning)
    }

    fn report_undeclared(&mut self, name: &'a str, span: Span) {
        if self.is_news(name) {
            let problem = Problem::error(span, format!("`{name}` is not declared"));
            self.report(self.explain_undeclared(name, problem));
        }
    }

    /// Whether a message about a name would be shown, and so is worth the search for a hint.
    pub(super) fn is_news(&mut self, name: &'a str) -> bool {
        self.errors.len() < MOST_PROBLEMS && self.progress.reported.insert(name)
    }

    fn explain_undeclared(&self, name: &str, problem: Problem) -> Problem {
        for nameset in &self.namesets {
            if let Some(binding) = nameset.names.get(name) {
                let nameset = &nameset.syntax.name.name;
                return problem
                    .also(binding.span, format!("the nameset `{nameset}` has this name"))
                    .hint(format!("`ACCESS {nameset};` makes it visible here"));
            }
        }
        let mut groups = self.surroundings.groups.iter();
        if let Some((group, _)) = groups.find(|(_, names)| names.contains_key(name)) {
            return problem.hint(format!(
                "the permanent group `{group}` has this name: `ACCESS {group};` makes it visible"
            ));
        }
        if self.unit.main.is_some_and(|main| self.procedure_name(main) == name) {
            return problem.hint("the name of a PROG names nothing; only a SUBR or FNCT is called");
        }
        if let Some(hint) = wording::did_you_mean(name, self.visible_names()) {
            return problem.hint(hint);
        }
        for (id, procedure) in self.own_procedures() {
            let Some(binding) = self.scopes.get(id).and_then(|scope| scope.declared.get(name))
            else {
                continue;
            };
            let owner = &procedure.name.name;
            let problem = problem.also(binding.span, format!("this one belongs to `{owner}`"));
            return match binding.meaning {
                Meaning::Variable(_) => {
                    problem.hint("variables that procedures share are declared in a NAMESET")
                }
                _ => problem.hint("a label is known only in its own procedure"),
            };
        }
        problem
    }

    fn visible_names(&self) -> impl Iterator<Item = &str> {
        let own = self.procedure.map(|procedure| &self.scopes[procedure]);
        let in_scopes = own.into_iter().chain([&self.unit_scope]).flat_map(|scope| {
            let namesets = scope.namesets.iter().map(|&index| &self.namesets[index].names);
            let tables = [&scope.declared].into_iter().chain(namesets);
            let groups = scope.groups.iter().flat_map(|group| group.names.keys());
            tables.flat_map(|table| table.keys().copied()).chain(groups.map(|name| &**name))
        });
        let groups = self.surroundings.groups.values().filter(|_| self.is_entry());
        let permanent = groups.flat_map(|names| names.keys().map(|name| &**name));
        predefined::ALL.iter().map(|(name, _)| *name).chain(in_scopes).chain(permanent)
    }
}
