//! The checker: syntax tree → checked tree.
//!
//! It makes every name known first, then works out the declared types, and then visits each
//! statement once. A method that gives `None` has reported why, or is passing on what another has
//! reported, so one slip makes one message.
//!
//! All that it numbers (variables, labels, `ENTRY` values) depends only on the unit's text, the
//! permanent names that it used and the names that it exported. A replay thus gives the same unit.

mod builtins;
mod calls;
mod constant;
mod data;
mod declarations;
mod emit;
mod entry;
mod evaluate;
mod expressions;
mod graph;
mod imports;
mod jumps;
mod namesets;
mod operators;
mod permanent;
mod predefined;
mod prompt;
mod scope;
mod statements;
mod stores;
mod survey;
#[cfg(test)]
mod tests;
mod transfers;
pub mod tree;
mod warnings;
mod wording;

use std::sync::Arc;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use little_runtime::source::Span;
use little_runtime::unit::{GroupChange, Groups, Interface, UnitId};
use rustc_hash::FxHashMap;

use self::tree::{Body, Definition, ProcedureId, VariableId};
use crate::parse::tree as syntax;
use crate::problem::Problem;

/// No more errors than this are reported for one unit, and no more warnings.
const MOST_PROBLEMS: usize = 100;

/// The overlay that a unit is compiled into.
pub struct Surroundings<'a> {
    pub id: UnitId,
    pub first_label: u32,
    pub first_entry: u32,
    /// In a replay, the recipe's imports.
    pub groups: &'a Groups,
    /// Gives the interface of a unit that a permanent name refers to.
    pub interface: &'a dyn Fn(UnitId) -> &'a Interface,
    /// For a unit of an image that is compiled again: the names that it exported.
    pub replay: Option<&'a [Arc<str>]>,
}

pub struct Checked {
    /// Meaningful only if no problem is an error.
    pub unit: tree::Unit,
    /// These two are as in [`little_runtime::unit::Recipe`].
    pub imports: Groups,
    pub exported: Vec<Arc<str>>,
    pub changes: Vec<GroupChange>,
    /// The errors, or if there are none the warnings, in the order of the text.
    pub problems: Vec<Problem>,
}

pub fn unit(tree: &syntax::Unit, surroundings: &Surroundings<'_>) -> Checked {
    let interface = |id| (surroundings.interface)(id);
    let surroundings = Surroundings { interface: &interface, ..*surroundings };
    let mut checker = Checker::new(tree, &surroundings);
    let surveys: Vec<_> = tree.procedures.iter().map(survey::Survey::of_procedure).collect();
    checker.declare(&surveys);
    let (changes, exported) = checker.change_groups();
    checker.number_entries(&surveys);
    checker.check_data(&surveys);
    checker.check_bodies();
    checker.check_call_graph();
    checker.warn_of_unused_variables();

    let Checker { mut unit, imports, errors, warnings, .. } = checker;
    unit.pinned.sort_unstable();
    unit.pinned.dedup();
    let mut problems = if errors.is_empty() { warnings } else { errors };
    problems.sort_by_key(|&(position, _)| position);
    let problems = problems.into_iter().map(|(_, problem)| problem).collect();
    Checked { unit, imports: imports.used, exported, changes, problems }
}

struct Checker<'a> {
    syntax: &'a syntax::Unit,
    surroundings: &'a Surroundings<'a>,
    unit: tree::Unit,
    /// Each after the offset by which it is sorted.
    errors: Vec<(u32, Problem)>,
    warnings: Vec<(u32, Problem)>,

    /// The procedures, by name.
    routines: scope::Table<'a>,
    namesets: Vec<namesets::Nameset<'a>>,
    nameset_indices: FxHashMap<&'a str, usize>,
    /// What every procedure sees.
    unit_scope: scope::Scope<'a>,
    scopes: PrimaryMap<ProcedureId, scope::Scope<'a>>,
    imports: imports::Imports<'a>,

    notes: SecondaryMap<VariableId, Notes>,
    /// Whether a procedure's parameters or result are not properly declared.
    broken: SecondaryMap<ProcedureId, bool>,
    calls: SecondaryMap<ProcedureId, Vec<(ProcedureId, Span)>>,
    pending: stores::Pending,
    /// How much the `DATA` so far spells out.
    data_bytes: u64,

    /// The procedure whose text is being checked.
    procedure: Option<ProcedureId>,
    progress: statements::Progress<'a>,
    /// The statement or expression whose operands are being checked.
    construct: Span,
    /// Whether types are still being worked out, so that only built-in names may be used.
    declaring: bool,
}

/// What the checker knows of a variable, beyond what the checked tree holds.
#[derive(Clone, Copy, Default)]
struct Notes {
    /// None for a hidden or an imported variable.
    declared: Option<Span>,
    /// Its declaration has an error.
    broken: bool,
    used: bool,
    /// Set for a parameter that is copied back if it is assigned.
    parameter: Option<stores::ParameterId>,
    /// The procedure that declares it, outside any nameset.
    owner: Option<ProcedureId>,
    /// The `DO` whose variable it is, while the loop's body is being checked.
    counted_by: Option<Span>,
}

impl<'a> Checker<'a> {
    fn new(syntax: &'a syntax::Unit, surroundings: &'a Surroundings<'a>) -> Self {
        Self {
            syntax,
            surroundings,
            unit: Default::default(),
            errors: Vec::new(),
            warnings: Vec::new(),
            routines: Default::default(),
            namesets: Vec::new(),
            nameset_indices: Default::default(),
            unit_scope: Default::default(),
            scopes: PrimaryMap::new(),
            imports: Default::default(),
            notes: SecondaryMap::new(),
            broken: SecondaryMap::new(),
            calls: SecondaryMap::new(),
            pending: Default::default(),
            data_bytes: 0,
            procedure: None,
            progress: Default::default(),
            construct: Span::default(),
            declaring: false,
        }
    }

    /// Checks the operands of a statement or an expression.
    fn within<T>(&mut self, construct: Span, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.construct, construct);
        let checked = crate::deeper(|| check(self));
        self.construct = outer;
        checked
    }

    /// Reports a problem of the current construct. If a macro or a phrase put that around the
    /// operand at fault, the message shows where.
    fn report(&mut self, mut problem: Problem) {
        let expansion = self.construct.expansion;
        if expansion != 0 && problem.labels[0].0.expansion != expansion {
            problem.labels.insert(1, (self.construct, "it is used here".into()));
        }
        self.record(problem);
    }

    fn record(&mut self, problem: Problem) {
        let list = if problem.is_error() { &mut self.errors } else { &mut self.warnings };
        if list.len() < MOST_PROBLEMS {
            let span = problem.labels[0].0;
            // What a macro made stays behind the problem that was found before it.
            let previous = list.last().map_or(0, |&(position, _)| position);
            list.push((if span.expansion == 0 { span.start } else { previous }, problem));
        }
    }

    fn fail<T>(&mut self, problem: Problem) -> Option<T> {
        self.report(problem);
        None
    }

    /// The procedure that holds the statement being checked.
    fn here(&self) -> ProcedureId {
        self.procedure.expect("statements stand in procedures")
    }

    fn body(&self, procedure: ProcedureId) -> Option<&Body> {
        match &self.unit.procedures[procedure].definition {
            Definition::Own(body) => Some(body),
            Definition::Imported { .. } => None,
        }
    }

    fn body_mut(&mut self, procedure: ProcedureId) -> &mut Body {
        match &mut self.unit.procedures[procedure].definition {
            Definition::Own(body) => body,
            Definition::Imported { .. } => unreachable!("only own procedures are built"),
        }
    }

    /// The unit's own procedures, with their text.
    fn own_procedures(
        &self,
    ) -> impl Iterator<Item = (ProcedureId, &'a syntax::Procedure)> + use<'a> {
        (0..).map(ProcedureId::from_u32).zip(&self.syntax.procedures)
    }
}
