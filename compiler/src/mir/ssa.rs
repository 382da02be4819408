//! Turns locals into values, and values into locals. A pass that would break dominance does the
//! second, makes its change, and then does the first.

use cranelift_entity::EntityRef;
use smallvec::SmallVec;

use super::flow::{BlockSet, Flow, Visit};
use super::liveness::{Liveness, Occurrences};
use super::{Block, Function, Local, Operation, Type, Value};

/// Replaces every `Get` and `Set` by values and block parameters, in pruned form.
pub fn promote_locals(function: &mut Function) {
    if !function.locals.is_empty() {
        let flow = Flow::new(function);
        let joined = place_parameters(function, &flow);
        rename(function, &flow, &joined);
        function.locals.clear();
    }
    function.compact();
}

/// Gives, for each block, the locals that its last parameters stand for.
fn place_parameters(function: &mut Function, flow: &Flow) -> Vec<SmallVec<[Local; 4]>> {
    let mut joined = vec![SmallVec::new(); function.blocks.len()];
    let frontiers = flow.frontiers();
    let mut liveness = Liveness::new(function);
    let mut placed = BlockSet::new(function);
    for (local, occurrences) in function.locals.keys().zip(Occurrences::of_locals(function, flow)) {
        if occurrences.reads.is_empty() {
            continue;
        }
        liveness.trace(flow, &occurrences);
        placed.clear();
        let mut pending = occurrences.writes;
        while let Some(block) = pending.pop() {
            for &join in &frontiers[block.index()] {
                if liveness.is_live_at_start(join) && placed.insert(join) {
                    function.add_parameter(join, function.locals[local]);
                    joined[join.index()].push(local);
                    pending.push(join);
                }
            }
        }
    }
    joined
}

fn rename(function: &mut Function, flow: &Flow, joined: &[SmallVec<[Local; 4]>]) {
    let mut current: Vec<Value> =
        function.locals.keys().map(|local| function.constant(function.locals[local], 0)).collect();
    let mut hidden: Vec<(Local, Value)> = Vec::new();
    let mut scopes = Vec::new();
    for visit in flow.walk() {
        let Visit::Enter(block) = visit else {
            for (local, value) in hidden.drain(scopes.pop().unwrap_or(0)..).rev() {
                current[local.index()] = value;
            }
            continue;
        };
        scopes.push(hidden.len());
        for (&local, &parameter) in
            joined[block.index()].iter().rev().zip(function[block].parameters.iter().rev())
        {
            hidden.push((local, std::mem::replace(&mut current[local.index()], parameter)));
        }
        let mut instructions = std::mem::take(&mut function[block].instructions);
        instructions.retain(|&value| {
            function.resolve_operands(value);
            match function[value].operation {
                Operation::Get(local) => function.replace(value, current[local.index()]),
                Operation::Set(local) => {
                    hidden.push((
                        local,
                        std::mem::replace(&mut current[local.index()], function[value].operands[0]),
                    ));
                }
                _ => return true,
            }
            false
        });
        function[block].instructions = instructions;
        function.resolve_terminator(block);
        for edge in function[block].terminator.edges_mut() {
            edge.arguments
                .extend(joined[edge.target.index()].iter().map(|local| current[local.index()]));
        }
    }
}

/// For each value, the block that defines it, if any does.
pub fn defining_blocks(function: &Function) -> Vec<Option<Block>> {
    let mut blocks = vec![None; function.values.len()];
    for (block, data) in &function.blocks {
        for value in data.parameters.iter().chain(&data.instructions) {
            blocks[value.index()] = Some(block);
        }
    }
    blocks
}

/// Sends a value through a new local to each use of it that `is_demoted(its block, the user's)`
/// picks. Gives the values that it did so for, in ascending order, with their locals.
pub fn demote_values(
    function: &mut Function,
    is_demoted: impl Fn(Block, Block) -> bool,
) -> Vec<(Value, Local)> {
    let homes = defining_blocks(function);
    let mut locals: Vec<Option<Local>> = vec![None; homes.len()];
    for block in function.blocks.keys() {
        let old = std::mem::take(&mut function[block].instructions);
        let mut fetch = |function: &mut Function, used: Value| match homes[used.index()] {
            Some(home) if home != block && is_demoted(home, block) => {
                let ty = function[used].ty;
                let local = *locals[used.index()].get_or_insert_with(|| function.locals.push(ty));
                function.append(block, Operation::Get(local), &[], ty, 0)
            }
            _ => used,
        };
        for value in old {
            for index in 0..function[value].operands.len() {
                let used = function[value].operands[index];
                function[value].operands[index] = fetch(function, used);
            }
            function[block].instructions.push(value);
        }
        let mut terminator = std::mem::take(&mut function[block].terminator);
        terminator.uses_mut().for_each(|used| *used = fetch(function, *used));
        function[block].terminator = terminator;
    }
    let demoted: Vec<_> = (0..)
        .map(Value::new)
        .zip(locals)
        .filter_map(|(value, local)| Some((value, local?)))
        .collect();
    // Every such use is in another block, so the end of the defining one is early enough.
    for &(value, local) in &demoted {
        if let Some(home) = homes[value.index()] {
            function.append(home, Operation::Set(local), &[value], Type::Nothing, 0);
        }
    }
    demoted
}
