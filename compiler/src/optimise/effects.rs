//! Finds what each procedure may read and write, and whether it may allocate.

use std::collections::VecDeque;

use cranelift_entity::EntityRef;

use super::Surroundings;
use super::aliasing::{Scope, Touched};
use super::calls::CallGraph;
use crate::mir::{Effects, Function, Operation, Program, Region, Regions};

pub fn summarise(program: &mut Program, surroundings: &Surroundings) {
    let graph = CallGraph::new(program);
    let mut callers = vec![Vec::new(); program.bodies.len()];
    for &id in &graph.bottom_up {
        graph.callees[id.index()].iter().for_each(|callee| callers[callee.index()].push(id));
        if let (Some(function), None) =
            (&program.bodies[id.index()], program.tables.procedures[id].imported)
        {
            let scope = Scope {
                tables: &program.tables,
                id,
                survives_errors: surroundings.survives_errors,
            };
            program.tables.procedures[id].effects = own_effects(function, scope);
        }
    }
    let procedures = &mut program.tables.procedures;
    let mut is_pending = vec![true; callers.len()];
    let mut pending = VecDeque::from(graph.bottom_up);
    while let Some(callee) = pending.pop_front() {
        is_pending[callee.index()] = false;
        let effects = procedures[callee].effects.clone();
        for &caller in &callers[callee.index()] {
            if procedures[caller].effects.include(&effects)
                && !std::mem::replace(&mut is_pending[caller.index()], true)
            {
                pending.push_back(caller);
            }
        }
    }
}

/// Without those of the procedures that it calls.
fn own_effects(function: &Function, scope: Scope) -> Effects {
    // Its callers keep their logical frames for it, even if it has lost its way to a suspension.
    if scope.procedure().resumable {
        return Effects::default();
    }
    let mut effects = Effects::NONE;
    let add = |regions: &mut Regions, touched| match touched {
        Touched::These(these) => these.iter().for_each(|&region| _ = regions.insert(region)),
        Touched::All => *regions = Regions::All,
    };
    for value in function.instructions() {
        match function[value].operation {
            Operation::Call(_) => {}
            Operation::Load(access) if matches!(access.region, Region::Static(id) if scope.tables.statics[id].constant) =>
                {}
            Operation::Load(access) => _ = effects.reads.insert(access.region),
            Operation::Store { access, .. } => _ = effects.writes.insert(access.region),
            operation => {
                add(&mut effects.reads, scope.read_by(operation));
                add(&mut effects.writes, scope.written_by(operation));
                effects.allocates |= scope.tables.may_collect(operation);
            }
        }
    }
    effects
}
