//! Finds what each procedure may read and write, and whether it may allocate.

use std::cell::LazyCell;
use std::collections::VecDeque;

use cranelift_entity::EntityRef;
use little_runtime::abi::effect;

use super::aliasing::{Scope, Touched};
use super::calls::CallGraph;
use super::{Surroundings, tidy};
use crate::mir::*;

pub fn summarise(program: &mut Program, surroundings: &Surroundings) {
    let graph = CallGraph::new(program);
    // For each procedure, its callers, and whether each can return after such a call.
    let mut callers = vec![Vec::new(); program.bodies.len()];
    for &id in &graph.bottom_up {
        let Some(function) = program.bodies[id.index()]
            .as_mut()
            .filter(|_| program.tables.procedures[id].imported.is_none())
        else {
            continue;
        };
        let scope =
            Scope { tables: &program.tables, id, survives_errors: surroundings.survives_errors };
        let returns_from = blocks_that_return(function, scope);
        let mut effects = Effects::NONE;
        for (block, data) in &function.blocks {
            // Nobody sees what is written on a way that ends the program.
            let is_seen = returns_from[block.index()] || scope.survives_errors;
            for &value in &data.instructions {
                match function[value].operation {
                    Operation::Call(callee)
                        if callers[callee.index()].last() == Some(&(id, is_seen)) => {}
                    Operation::Call(callee) => callers[callee.index()].push((id, is_seen)),
                    operation => add(&mut effects, operation, is_seen, scope),
                }
            }
        }
        let procedure = &mut program.tables.procedures[id];
        // Callers keep their logical frames for a resumable procedure, whatever it has become.
        procedure.effects = if procedure.resumable { Effects::default() } else { effects };
        procedure.never_returns = !procedure.resumable && !returns_from[ENTRY.index()];
    }
    let procedures = &mut program.tables.procedures;
    let mut is_pending = vec![true; callers.len()];
    let mut pending = VecDeque::from(graph.bottom_up);
    while let Some(callee) = pending.pop_front() {
        is_pending[callee.index()] = false;
        let effects = procedures[callee].effects.clone();
        let unseen = LazyCell::new(|| unseen(effects.clone()));
        for &(caller, is_seen) in &callers[callee.index()] {
            if procedures[caller].effects.include(if is_seen { &effects } else { &unseen })
                && !std::mem::replace(&mut is_pending[caller.index()], true)
            {
                pending.push_back(caller);
            }
        }
    }
}

/// Also cuts each block short at a call that never returns.
fn blocks_that_return(function: &mut Function, scope: Scope) -> Vec<bool> {
    let ends = |operation| matches!(operation, Operation::Call(callee) if scope.tables.procedures[callee].never_returns);
    let mut has_cut = false;
    for data in function.blocks.values_mut() {
        if let Some(last) =
            data.instructions.iter().position(|&value| ends(function.values[value].operation))
        {
            data.instructions.truncate(last + 1);
            (data.terminator, has_cut) = (Terminator::Unreachable, true);
        }
    }
    if has_cut {
        function.compact();
    }
    tidy::mark_cold_blocks(function);
    let mut returns = vec![false; function.blocks.len()];
    for (block, data) in function.blocks.iter().rev() {
        // A way back is taken to lead to a return, which errs on the safe side.
        let leads_on = |edge: &Edge| edge.target <= block || returns[edge.target.index()];
        returns[block.index()] = matches!(data.terminator, Terminator::Return(_))
            || data.terminator.edges().iter().any(leads_on);
    }
    returns
}

/// What matters of effects after which control never comes back.
fn unseen(effects: Effects) -> Effects {
    let mut reads = effects.reads;
    for id in [StaticId::STACK_TOP, StaticId::STACK_MARK].into_iter().filter(|_| effects.allocates)
    {
        reads.insert(Region::Static(id));
    }
    Effects { reads, ..Effects::NONE }
}

fn add(effects: &mut Effects, operation: Operation, is_seen: bool, scope: Scope) {
    let regions = |touched| match touched {
        Touched::These(these) => Regions::These(these.to_vec()),
        Touched::All => Regions::All,
    };
    match operation {
        _ if operation.is_pure() => {}
        Operation::Load(Access { region: Region::Static(id), .. })
            if scope.tables.statics[id].constant => {}
        Operation::Load(access) => _ = effects.reads.insert(access.region),
        Operation::Store { access, .. } => _ = is_seen && effects.writes.insert(access.region),
        _ => {
            let own = Effects {
                reads: regions(scope.read_by(operation)),
                writes: regions(scope.written_by(operation)),
                allocates: scope.tables.may_collect(operation),
                outside: match operation {
                    Operation::Runtime(call) => call.may(effect::OUTSIDE),
                    _ => matches!(operation, Operation::Emit(_) | Operation::Reserve),
                },
            };
            effects.include(&if is_seen { own } else { unseen(own) });
        }
    }
}
