//! Carries the nursery's cursor from one inline allocation to the next in a register. Each still
//! stores it, but none has to wait for that store to load it back.

use cranelift_entity::EntityRef;

use crate::mir::flow::Flow;
use crate::mir::loops::Loops;
use crate::mir::*;

/// Gives each `Allocate` the cursor as its operand, and takes the new one as a further result.
pub fn thread(function: &mut Function) {
    let allocates = |function: &Function, value: Value| {
        matches!(function[value].operation, Operation::Allocate { .. })
    };
    let blocks_allocate: Vec<bool> = function
        .blocks
        .values()
        .map(|data| data.instructions.iter().any(|&value| allocates(function, value)))
        .collect();
    if !blocks_allocate.contains(&true) {
        return;
    }
    let flow = Flow::new(function);
    let loops = Loops::new(function, &flow);
    // Elsewhere the cursor would take a register for too long.
    let mut carries = blocks_allocate.clone();
    for each in loops.all.iter().filter(|each| each.innermost && each.blocks.len() <= 8) {
        if each.blocks.iter().any(|&block| blocks_allocate[block.index()]) {
            each.blocks.iter().for_each(|&block| carries[block.index()] = true);
        }
    }
    let cursor = function.locals.push(Type::Word);
    let carries = |block: Block| carries[block.index()];
    for block in function.blocks.keys() {
        let mut is_known = carries(block) && block != ENTRY && flow.predecessors(block).len() <= 4;
        for value in std::mem::take(&mut function[block].instructions) {
            if !allocates(function, value) {
                is_known &= !function[value].operation.is_call();
                function[block].instructions.push(value);
                continue;
            }
            if !std::mem::replace(&mut is_known, true) {
                load(function, block, cursor);
            }
            let before = function.append(block, Operation::Get(cursor), &[], Type::Word, 0);
            function[value].operands.push(before);
            function[block].instructions.push(value);
            let after = function.append(
                block,
                Operation::Result(1),
                &[value],
                Type::Word,
                function[value].origin,
            );
            function.append(block, Operation::Set(cursor), &[after], Type::Nothing, 0);
        }
        let is_wanted =
            |edge: &Edge| carries(edge.target) && flow.predecessors(edge.target).len() <= 4;
        if !is_known && function[block].terminator.edges().iter().any(is_wanted) {
            load(function, block, cursor);
        }
    }
    ssa::promote_locals(function);
    dead::remove_unneeded(function, |operation| {
        operation.has_effect() || matches!(operation, Operation::Allocate { .. })
    });
}

fn load(function: &mut Function, block: Block, cursor: Local) {
    let access =
        Access { region: Region::Static(StaticId::CURSOR), width: Width::Word, displacement: 0 };
    let (operands, origin) = (
        [function.null(), function.word(0)],
        function[block].instructions.last().map_or(0, |&last| function[last].origin),
    );
    let loaded = function.append(block, Operation::Load(access), &operands, Type::Word, origin);
    function.append(block, Operation::Set(cursor), &[loaded], Type::Nothing, 0);
}
