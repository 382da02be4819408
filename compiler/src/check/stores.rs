//! Left sides, and all that follows from storing into one.
//!
//! A store into a parameter makes every call copy it back, which is a store in turn, and a store
//! into a generalised left side is a call. So a copy back waits on its parameter, and is carried
//! out here when, and if, that is found to be assigned. Each is carried out at most once.

use little_runtime::source::Span;
use rustc_hash::FxHashMap;

use super::scope::{Meaning, Routine};
use super::tree::{Expression, ExpressionKind, ProcedureId, Type, VariableId};
use super::{Checker, wording};
use crate::parse::tree as syntax;
use crate::problem::Problem;

/// A store into a field reads all that it is a field of, so the code grows as the square of this.
const MOST_NESTED_FIELDS: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ParameterId {
    pub procedure: ProcedureId,
    pub index: usize,
}

/// A store that matters to the checker.
pub struct Store {
    effect: Effect,
    span: Span,
    /// The parameter that it copies back.
    cause: Option<ParameterId>,
}

enum Effect {
    AssignsParameter(ParameterId),
    /// With an index of [`Pending::setter_copies`].
    CallsSetter {
        caller: ProcedureId,
        setter: ProcedureId,
        copies: usize,
    },
    AssignsCounter {
        /// None for `STACKTOP`.
        variable: Option<VariableId>,
        counted_by: Span,
    },
    TooDeep,
    Mismatch {
        value: Type,
        target: Type,
    },
}

/// The stores that may yet be carried out.
#[derive(Default)]
pub struct Pending {
    /// The copies back that take place if a parameter turns out to be assigned.
    waiting: FxHashMap<ParameterId, Vec<Store>>,
    /// For each generalised left side, the copies back into its arguments if it is stored into.
    /// All that it is nested in share these, so that a deep nest costs no more than its length.
    setter_copies: Vec<Vec<Store>>,
    /// Finds those by the address of the arguments, which stays the same when their call moves.
    indices: FxHashMap<*const Expression, usize>,
}

impl<'a> Checker<'a> {
    /// Checks an expression that is assigned to.
    pub(super) fn left_side(&mut self, syntax: &'a syntax::Expression) -> Option<Expression> {
        let target = self.unread(syntax)?;
        self.store_into(target)
    }

    /// Checks an expression that is not read if it is a generalised left side.
    pub(super) fn unread(&mut self, syntax: &'a syntax::Expression) -> Option<Expression> {
        if let syntax::ExpressionKind::Call(head, arguments) = &syntax.kind
            && let Some(name) = head.name()
        {
            let Some(meaning) = self.resolve_applied(name, head.span) else {
                return self.discard(arguments);
            };
            if let Meaning::Routine(Routine { setter: Some(setter), .. }) = meaning {
                return self.setter_call(setter, arguments, syntax.span);
            }
        }
        self.expression(syntax)
    }

    /// Sees that `target` can be assigned to, and notes that it is.
    pub(super) fn store_into(&mut self, target: Expression) -> Option<Expression> {
        if !target.is_left_side() {
            return self.fail(self.not_a_left_side(&target));
        }
        let store = self.store(&target, target.ty, None);
        self.carry_out(store.into_iter().collect());
        Some(target)
    }

    fn not_a_left_side(&self, mut target: &Expression) -> Problem {
        use ExpressionKind::*;
        while let BitField { of, .. } | Character { of, .. } | Substring { of, .. } = &target.kind {
            target = of;
        }
        let problem = Problem::error(target.span, "this cannot be assigned to");
        match &target.kind {
            Variable(array) => self.missing_subscript(*array, target.span),
            Length(_) => problem.hint("`.LEN.` can be assigned only for a `.SDS.` variable"),
            Call { procedure: Some(function), .. } => {
                let name = self.procedure_name(*function);
                let problem = problem.marked("it is a call of a function");
                match self.procedure == Some(*function) {
                    true => problem.hint(format!("inside `{name}`, `{name}(…)` is always a call")),
                    false => {
                        problem.hint(format!("`SUBR {name}(…) = V;` would make it a left side"))
                    }
                }
            }
            Number(_) | Wide(_) | Real(_) | Text(_) | Null => problem.marked("it is a constant"),
            _ => problem.hint("a left side is a variable, an element, a word or a field of one"),
        }
    }

    /// Notes the copies back that a call makes if the procedure assigns to its parameters.
    pub(super) fn copy_back(&mut self, procedure: ProcedureId, arguments: &[Expression]) {
        let copies = self.copies(procedure, arguments);
        self.carry_out(copies);
    }

    /// Notes the copies back that a generalised left side makes, should it be stored into.
    pub(super) fn prepare_setter(&mut self, setter: ProcedureId, arguments: &[Expression]) {
        let copies = self.copies(setter, arguments);
        self.pending.indices.insert(arguments.as_ptr(), self.pending.setter_copies.len());
        self.pending.setter_copies.push(copies);
    }

    fn copies(&self, procedure: ProcedureId, arguments: &[Expression]) -> Vec<Store> {
        let pairs = self.signature(procedure).parameters.iter().zip(arguments).enumerate();
        pairs
            .filter(|(_, (parameter, argument))| {
                !parameter.by_reference() && argument.is_left_side()
            })
            .filter_map(|(index, (parameter, argument))| {
                self.store(
                    argument,
                    parameter.element.into(),
                    Some(ParameterId { procedure, index }),
                )
            })
            .collect()
    }

    /// What matters about storing a value of this type into a left side, if anything does.
    fn store(
        &self,
        mut target: &Expression,
        mut value: Type,
        cause: Option<ParameterId>,
    ) -> Option<Store> {
        use ExpressionKind::*;
        let span = target.span;
        let mut fields = 0;
        let effect = loop {
            if fields > MOST_NESTED_FIELDS {
                break Effect::TooDeep;
            }
            let receiving = match target.kind {
                Call { setter: Some(setter), .. } => self.assigned_type(setter),
                _ => target.ty,
            };
            if !receiving.can_receive(value) {
                break Effect::Mismatch { value, target: receiving };
            }
            match &target.kind {
                BitField { of, .. } | Character { of, .. } | Substring { of, .. } | Length(of)
                    if !of.ty.is_pointer() =>
                {
                    (target, value, fields) = (of, of.ty, fields + 1);
                }
                &Variable(variable) => match self.notes[variable].counted_by {
                    Some(counted_by) => {
                        break Effect::AssignsCounter { variable: Some(variable), counted_by };
                    }
                    None => break Effect::AssignsParameter(self.notes[variable].parameter?),
                },
                StackTop => {
                    let counted_by = self.progress.stack_top_counted_by?;
                    break Effect::AssignsCounter { variable: None, counted_by };
                }
                &Call { setter: Some(setter), ref arguments, .. } => {
                    let copies = self.pending.indices[&arguments.as_ptr()];
                    break Effect::CallsSetter { caller: self.procedure?, setter, copies };
                }
                _ => return None,
            }
        };
        Some(Store { effect, span, cause })
    }

    fn is_copied_back(&mut self, parameter: ParameterId) -> &mut bool {
        let signature = &mut self.unit.procedures[parameter.procedure].interface.signature;
        &mut signature.parameters[parameter.index].copied_back
    }

    fn carry_out(&mut self, mut stores: Vec<Store>) {
        while let Some(store) = stores.pop() {
            if let Some(cause) = store.cause.filter(|&cause| !*self.is_copied_back(cause)) {
                self.pending.waiting.entry(cause).or_default().push(store);
                continue;
            }
            match store.effect {
                Effect::AssignsParameter(parameter) => {
                    *self.is_copied_back(parameter) = true;
                    stores.extend(self.pending.waiting.remove(&parameter).unwrap_or_default());
                }
                Effect::CallsSetter { caller, setter, copies } => {
                    self.calls[caller].push((setter, store.span));
                    stores.append(&mut self.pending.setter_copies[copies]);
                }
                Effect::AssignsCounter { variable, counted_by } => {
                    let name = variable.map_or("STACKTOP", |variable| self.variable_name(variable));
                    let message = format!("`{name}` cannot be assigned to inside its own DO loop");
                    let problem = Problem::error(store.span, message)
                        .also(counted_by, "the loop starts here");
                    self.report_store(problem, store.cause);
                }
                Effect::TooDeep => {
                    let message =
                        format!("fields on a left side nest at most {MOST_NESTED_FIELDS} deep");
                    self.report_store(Problem::error(store.span, message), store.cause);
                }
                Effect::Mismatch { value, target } => {
                    let (value, target) = (wording::describe(value), wording::describe(target));
                    let message = format!("{value} cannot be stored back where {target} is needed");
                    self.report_store(Problem::error(store.span, message), store.cause);
                }
            }
        }
    }

    fn report_store(&mut self, problem: Problem, cause: Option<ParameterId>) {
        let Some(ParameterId { procedure, index }) = cause else { return self.report(problem) };
        let parameter = self.describe_parameter(procedure, index);
        // The statement being checked may be far from the call.
        self.record(
            self.with_parameter(problem, procedure, index)
                .hint(format!("{parameter} is assigned to, so the call copies it back here"))
                .hint("nothing is copied back into an expression, such as `X + 0`"),
        );
    }
}
