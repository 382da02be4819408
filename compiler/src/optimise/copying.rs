//! Copies of blocks: of another function's for inlining, and of a function's own for the passes
//! that rotate, thread, unroll and version.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use crate::mir::*;

/// In a body that is to be inlined, the origin of the call that it replaces.
pub const THE_CALL: u32 = u32::MAX;

/// What each block and value has become. One that was not copied stays itself.
#[derive(Default)]
pub struct Copies {
    blocks: FxHashMap<Block, Block>,
    values: FxHashMap<Value, Value>,
}

impl Copies {
    pub fn block(&self, original: Block) -> Block {
        self.blocks.get(&original).copied().unwrap_or(original)
    }

    pub fn value(&self, original: Value) -> Value {
        self.values.get(&original).copied().unwrap_or(original)
    }
}

/// Readies groups of blocks to be copied, by sending through locals the values that leave their
/// group. [`ssa::promote_locals`] must follow the copying.
pub fn isolate<'a>(function: &mut Function, groups: impl IntoIterator<Item = &'a [Block]>) {
    let mut group_of = vec![None; function.blocks.len()];
    for (group, blocks) in groups.into_iter().enumerate() {
        blocks.iter().for_each(|block| group_of[block.index()] = Some(group));
    }
    ssa::demote_values(function, |home, user| {
        group_of[home.index()].is_some() && group_of[home.index()] != group_of[user.index()]
    });
}

/// Edges between the blocks lead between their copies.
pub fn copy_blocks(function: &mut Function, blocks: &[Block]) -> Copies {
    let mut copies = Copies::default();
    for &block in blocks {
        let mut data = function[block].clone();
        for value in data.parameters.iter_mut().chain(&mut data.instructions) {
            let copy = function.values.push(function[*value].clone());
            copies.values.insert(std::mem::replace(value, copy), copy);
        }
        copies.blocks.insert(block, function.blocks.push(data));
    }
    connect(function, &copies, blocks.iter().copied());
    copies
}

/// Copies all of `callee`, whose origins become those of a call with the origin `call`.
pub fn copy_function(function: &mut Function, callee: &Function, call: u32) -> Copies {
    let (first_origin, first_template) =
        (function.origins.len() as u32, function.templates.len() as u32);
    function.templates.extend(callee.templates.iter().cloned());
    function.origins.extend(callee.origins.iter().map(|&origin| little_runtime::unit::Origin {
        caller: Some(origin.caller.map_or(call, |caller| first_origin + caller)),
        ..origin
    }));
    let mut copies = Copies::default();
    for (value, instruction) in &callee.values {
        let copy = match instruction.operation {
            operation if callee.floats(value) => function.intern(operation, instruction.ty),
            mut operation => {
                if let Operation::Emit(template) = &mut operation {
                    *template += first_template;
                }
                let origin = if instruction.origin == THE_CALL {
                    call
                } else {
                    first_origin + instruction.origin
                };
                function.make(operation, &instruction.operands, instruction.ty, origin)
            }
        };
        copies.values.insert(value, copy);
    }
    for (block, data) in &callee.blocks {
        let mut data = data.clone();
        data.parameters
            .iter_mut()
            .chain(&mut data.instructions)
            .for_each(|value| *value = copies.value(*value));
        copies.blocks.insert(block, function.blocks.push(data));
    }
    connect(function, &copies, callee.blocks.keys());
    copies
}

/// Makes the copies of these blocks refer to copies.
fn connect(function: &mut Function, copies: &Copies, originals: impl Iterator<Item = Block>) {
    for block in originals {
        let data = &mut function.blocks[copies.block(block)];
        for &value in &data.instructions {
            function.values[value]
                .operands
                .iter_mut()
                .for_each(|operand| *operand = copies.value(*operand));
        }
        data.terminator.uses_mut().for_each(|used| *used = copies.value(*used));
        data.terminator
            .edges_mut()
            .iter_mut()
            .for_each(|edge| edge.target = copies.block(edge.target));
    }
}

pub fn redirect(function: &mut Function, from: Block, old: Block, new: Block) {
    let edges = function[from].terminator.edges_mut().iter_mut();
    edges.filter(|edge| edge.target == old).for_each(|edge| edge.target = new);
}

/// Gives each listed predecessor a copy of its own of the block that it leads to.
pub fn duplicate_for_predecessors(function: &mut Function, pairs: &[(Block, Block)]) {
    isolate(function, pairs.iter().map(|(_, block)| std::slice::from_ref(block)));
    for &(predecessor, block) in pairs {
        let copy = copy_blocks(function, &[block]).block(block);
        redirect(function, copy, copy, block);
        redirect(function, predecessor, block, copy);
    }
    ssa::promote_locals(function);
}

/// A call that can suspend must stay one, since a point has one way back in.
pub fn can_copy(function: &Function, block: Block) -> bool {
    !function[block]
        .instructions
        .iter()
        .any(|&value| matches!(function[value].operation, Operation::Keep(_)))
}

pub fn size_of(function: &Function, blocks: &[Block]) -> usize {
    blocks
        .iter()
        .map(|&block| function[block].instructions.len() + function[block].terminator.edges().len())
        .sum()
}
