//! Inlines small procedures, from the leaves of the call graph up, so that each is measured and
//! copied only after it has been simplified itself.

use cranelift_entity::EntityRef;

use super::aliasing::Scope;
use super::calls::CallGraph;
use super::{Surroundings, calls, copying, recursion, simplify, tidy};
use crate::mir::flow::Flow;
use crate::mir::loops::Loops;
use crate::mir::*;

/// The sizes up to which a procedure is inlined: anywhere; in a loop or a recursion; and there
/// if it has no other call.
pub const ALWAYS: usize = 24;
pub const WHERE_REPEATED: usize = 90;
const IF_ONLY_CALL: usize = 300;

/// What a procedure may gain by inlining: this much, and as much again as it had.
const GROWTH: usize = 500;

pub fn run(program: &mut Program, surroundings: &Surroundings) {
    let graph = CallGraph::new(program);
    let mut call_counts = vec![0; program.bodies.len()];
    program
        .functions()
        .flat_map(|(_, function)| function.callees())
        .for_each(|callee| call_counts[callee.index()] += 1);
    let (survives_errors, keeps_calls) = (surroundings.survives_errors, surroundings.keeps_calls);
    let mut sizes = vec![usize::MAX; program.bodies.len()];
    for level in levels(&graph) {
        let take = |id: ProcedureId| Some((id, program.bodies[id.index()].take()?));
        let mut functions: Vec<_> = level.into_iter().filter_map(take).collect();
        let work = functions.iter().map(|(_, function)| function.values.len()).sum();
        let inliner = Inliner { program, sizes: &sizes, call_counts: &call_counts };
        crate::parallel::map(&mut functions, work, |_, (id, function)| {
            let scope = Scope { tables: &program.tables, id: *id, survives_errors };
            if scope.procedure().imported.is_none() && !keeps_calls {
                inliner.improve(function, scope);
            }
        });
        for (id, function) in functions {
            sizes[id.index()] =
                if has_nested_loops(&function) { usize::MAX } else { weight(&function) };
            program.bodies[id.index()] = Some(function);
        }
    }
    calls::prune(program, surroundings);
}

/// Its size, in which what seldom runs counts for less. The origins count too, or a long chain
/// of calls that folds to nothing would have them copied again at every link.
fn weight(function: &Function) -> usize {
    let cold =
        function.blocks.values().filter(|data| data.cold).map(|data| data.instructions.len());
    function.size() - cold.sum::<usize>() / 2 + function.origins.len() / 32
}

/// Such a procedure gains nothing from losing its call, and needs all the registers.
fn has_nested_loops(function: &Function) -> bool {
    function.may_loop()
        && Loops::new(function, &Flow::new(function)).all.iter().any(|each| !each.innermost)
}

/// Groups procedures so that those of one group can be worked on at once.
fn levels(graph: &CallGraph) -> Vec<Vec<ProcedureId>> {
    let mut heights = vec![0; graph.callees.len()];
    let mut levels = Vec::new();
    for &id in &graph.bottom_up {
        let level = graph.callees[id.index()]
            .iter()
            .map(|callee| heights[callee.index()])
            .max()
            .unwrap_or(0);
        heights[id.index()] = level + 1;
        levels.resize_with(levels.len().max(level + 1), Vec::new);
        levels[level].push(id);
    }
    levels
}

struct Inliner<'a> {
    program: &'a Program,
    /// Of the procedures that are ready.
    sizes: &'a [usize],
    call_counts: &'a [usize],
}

impl Inliner<'_> {
    fn improve(&self, function: &mut Function, scope: Scope) {
        if function.callees().any(|callee| self.sizes[callee.index()] <= IF_ONLY_CALL) {
            self.inline_callees(function, scope);
        }
        // A large procedure will not be inlined, and can wait for the passes that follow.
        if !scope.procedure().main && function.size() <= 3 * IF_ONLY_CALL {
            simplify::run(function, scope);
        }
        if scope.procedure().recursive && !scope.procedure().resumable {
            recursion::unfold(function, scope);
        }
    }

    fn inline_callees(&self, function: &mut Function, scope: Scope) {
        let loops = Loops::new(function, &Flow::new(function));
        let mut budget = GROWTH + function.size();
        // Inner loops have the first claim on the budget.
        let mut blocks: Vec<Block> =
            function.blocks.keys().filter(|&block| !function[block].cold).collect();
        blocks.sort_by_key(|&block| std::cmp::Reverse(loops.depth(block)));
        for block in blocks {
            let is_repeated = loops.depth(block) > 0 || scope.procedure().recursive;
            inline_in_block(function, block, |callee| {
                let (procedure, size) =
                    (&scope.tables.procedures[callee], self.sizes[callee.index()]);
                let most =
                    match (is_repeated, self.call_counts[callee.index()] == 1 && !procedure.shared)
                    {
                        (false, _) => ALWAYS,
                        (true, false) => WHERE_REPEATED,
                        (true, true) => IF_ONLY_CALL,
                    };
                let body = self.program.bodies[callee.index()].as_ref();
                let body = body.filter(|_| {
                    size <= most
                        && !procedure.resumable
                        && !procedure.recursive
                        && !procedure.never_returns
                })?;
                budget = budget.checked_sub(size)?;
                Some(body)
            });
        }
        function.resolve_aliases();
        tidy::run(function);
    }
}

/// Replaces each call for which `choose` gives a body. It leaves aliases to be resolved.
pub fn inline_in_block<'a>(
    function: &mut Function,
    mut block: Block,
    mut choose: impl FnMut(ProcedureId) -> Option<&'a Function>,
) {
    let terminator = std::mem::take(&mut function[block].terminator);
    let mut instructions = std::mem::take(&mut function[block].instructions).into_iter().peekable();
    while let Some(value) = instructions.next() {
        let Some(callee) = (if let Operation::Call(callee) = function[value].operation {
            choose(callee)
        } else {
            None
        }) else {
            function[block].instructions.push(value);
            continue;
        };
        let mut results: Vec<(usize, Value)> =
            (function[value].ty != Type::Nothing).then_some((0, value)).into_iter().collect();
        while let Some(Operation::Result(index)) =
            instructions.peek().map(|&next| function[next].operation)
        {
            results.extend(instructions.next().map(|result| (index as usize, result)));
        }
        let (copies, after) = (
            copying::copy_function(function, callee, function[value].origin),
            function.add_block(),
        );
        function[block].terminator = Terminator::Jump(Edge {
            target: copies.block(ENTRY),
            arguments: function[value].operands.clone(),
        });
        for copy in callee.blocks.keys().map(|original| copies.block(original)) {
            if let Terminator::Return(given) = &function[copy].terminator {
                let arguments = results.iter().map(|&(index, _)| given[index]).collect();
                function[copy].terminator = Terminator::Jump(Edge { target: after, arguments });
            }
        }
        for (_, result) in results {
            let parameter = function.add_parameter(after, function[result].ty);
            function.replace(result, parameter);
        }
        block = after;
    }
    function[block].terminator = terminator;
}
