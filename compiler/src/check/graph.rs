//! What follows from who calls whom: unmarked recursion, and which procedures can suspend.

use std::collections::VecDeque;

use cranelift_entity::SecondaryMap;
use little_runtime::source::Span;
use rustc_hash::FxHashMap;

use super::tree::ProcedureId;
use super::{Checker, wording};
use crate::problem::Problem;

/// The most calls of a cycle that its message shows.
const CALLS_SHOWN: usize = 8;

type Calls = SecondaryMap<ProcedureId, Vec<(ProcedureId, Span)>>;

/// Finds the sets of procedures that can reach one another, by Tarjan's method.
struct Components<'a> {
    calls: &'a Calls,
    /// A procedure's height on the stack, from 1; 0 before it is visited, and the maximum after.
    heights: SecondaryMap<ProcedureId, usize>,
    stack: Vec<ProcedureId>,
    /// Each comes after those that it calls.
    found: Vec<Vec<ProcedureId>>,
}

impl Components<'_> {
    /// Gives the lowest height on the stack that `procedure` reaches.
    fn visit(&mut self, procedure: ProcedureId) -> usize {
        if self.heights[procedure] != 0 {
            return self.heights[procedure];
        }
        self.stack.push(procedure);
        let height = self.stack.len();
        self.heights[procedure] = height;
        let callees = self.calls[procedure].iter();
        let lowest =
            crate::deeper(|| callees.fold(height, |lowest, call| lowest.min(self.visit(call.0))));
        if lowest == height {
            let members = self.stack.split_off(height - 1);
            members.iter().for_each(|&member| self.heights[member] = usize::MAX);
            self.found.push(members);
        }
        lowest
    }
}

impl Checker<'_> {
    pub(super) fn check_call_graph(&mut self) {
        let calls = std::mem::take(&mut self.calls);
        let mut components = Components {
            calls: &calls,
            heights: SecondaryMap::new(),
            stack: Vec::new(),
            found: Vec::new(),
        };
        for procedure in self.unit.procedures.keys() {
            components.visit(procedure);
        }
        for mut members in components.found {
            members.sort_unstable();
            let callees = members.iter().flat_map(|&member| &calls[member]).map(|call| call.0);
            let (mut resumable, mut applies) = (false, false);
            for procedure in callees.chain(members.iter().copied()) {
                resumable |= self.unit.procedures[procedure].interface.resumable;
                applies |= self.unit.procedures[procedure].interface.applies;
            }
            for &member in &members {
                let interface = &mut self.unit.procedures[member].interface;
                (interface.resumable, interface.applies) = (resumable, applies);
            }
            if members.len() > 1 || calls[members[0]].iter().any(|call| call.0 == members[0]) {
                self.check_marks(&calls, &members);
            }
        }
    }

    /// Sees that the procedures of a cycle, in ascending order, are all marked `RECURSIVE`.
    fn check_marks(&mut self, calls: &Calls, members: &[ProcedureId]) {
        let interface = |procedure: ProcedureId| &self.unit.procedures[procedure].interface;
        let unmarked: Vec<_> = members.iter().filter(|&&it| !interface(it).recursive).collect();
        let Some(&&first) = unmarked.first() else { return };
        let title = |procedure| match interface(procedure).name.strip_suffix('=') {
            Some(name) => format!("{name}(…) = …"),
            None => interface(procedure).name.to_string(),
        };
        let name = title(first);
        let cycle = shortest_cycle(calls, members, first);
        let mut path: Vec<_> = cycle.iter().map(|&(callee, _)| title(callee)).collect();
        if path.len() > 4 * CALLS_SHOWN {
            path.splice(CALLS_SHOWN..path.len() - CALLS_SHOWN, ["…".into()]);
        }
        let heading = self.body(first).map(|body| body.heading).unwrap_or_default();
        let message = format!("`{name}` can call itself, but is not marked RECURSIVE");
        let mut problem = Problem::error(heading, message);
        let mut caller = name.clone();
        for &(callee, span) in cycle.iter().take(CALLS_SHOWN) {
            let callee = title(callee);
            problem = problem.also(span, format!("`{caller}` calls `{callee}` here"));
            caller = callee;
        }
        let unmarked = wording::list(unmarked.iter().map(|&&it| title(it)), "and");
        let problem = problem
            .hint(format!("the cycle is {name} → {}", path.join(" → ")))
            .hint(format!("write RECURSIVE at the end of the heading of {unmarked}"));
        self.report(problem);
    }
}

/// The fewest calls that lead from `start` back to it.
fn shortest_cycle(
    calls: &Calls,
    members: &[ProcedureId],
    start: ProcedureId,
) -> Vec<(ProcedureId, Span)> {
    let mut reached_from = FxHashMap::default();
    let mut queue = VecDeque::from([start]);
    while let Some(caller) = queue.pop_front() {
        for &(callee, span) in &calls[caller] {
            if members.binary_search(&callee).is_ok() {
                reached_from.entry(callee).or_insert_with(|| {
                    queue.push_back(callee);
                    (caller, span)
                });
            }
        }
    }
    let (mut cycle, mut callee) = (Vec::new(), start);
    while cycle.is_empty() || callee != start {
        let (caller, span) = reached_from[&callee];
        cycle.push((callee, span));
        callee = caller;
    }
    cycle.reverse();
    cycle
}
