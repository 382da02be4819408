//! Where things are computed. The optimiser has put each instruction where it belongs, and
//! Cranelift keeps that order. What MIR leaves implicit is placed here: the base, the starts of
//! items and large constants go before the loop that needs them, and a value that only a failed
//! check would show is computed on that way alone.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::{self, InstBuilder, types};
use cranelift_entity::EntityRef;
use cranelift_entity::packed_option::ReservedValue;
use little_gc::layout::GRANULE;
use rustc_hash::FxHashMap;

use super::Lowering;
use crate::mir::flow::Flow;
use crate::mir::loops::Loops;
use crate::mir::*;

pub struct Placement<'a> {
    flow: &'a Flow,
    loops: &'a Loops,
    /// For each loop, whether it makes no call on its usual ways.
    is_tight: Vec<bool>,
    homes: Vec<Option<Block>>,
    /// How often each value is used, other than as a value at fault.
    uses: Vec<u32>,
    /// The block being lowered; none on the way out of a check.
    block: Option<Block>,
    /// The copy of the base that is in use, and the one at the end of each block.
    base: ir::Value,
    base_at_end: Vec<ir::Value>,
    /// What has been computed, by the base that it was computed from, and in which block.
    made: FxHashMap<(Implicit, ir::Value), (ir::Value, Block)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Implicit {
    Constant(Value),
    Start(Start),
}

/// The part of an address that is added up before an index: the base, an item, and a term that
/// is shifted left by some bits.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Start {
    pub owner: Option<Value>,
    pub term: Option<(Value, i64)>,
}

impl<'a> Placement<'a> {
    pub fn new(function: &Function, flow: &'a Flow, loops: &'a Loops) -> Self {
        let (mut is_tight, mut uses) =
            (vec![true; loops.all.len()], vec![0; function.values.len()]);
        for (block, data) in &function.blocks {
            for instruction in data.instructions.iter().map(|&value| &function[value]) {
                let counted = if matches!(instruction.operation, Operation::Check(_)) {
                    1
                } else {
                    usize::MAX
                };
                instruction.operands.iter().take(counted).for_each(|used| uses[used.index()] += 1);
                if let Some(index) =
                    loops.of(block).filter(|_| instruction.operation.is_call() && !data.cold)
                {
                    is_tight[index] = false;
                }
            }
            data.terminator.uses().for_each(|used| uses[used.index()] += 1);
        }
        for (index, inner) in loops.all.iter().enumerate() {
            inner.parent.into_iter().for_each(|parent| is_tight[parent] &= is_tight[index]);
        }
        let base = ir::Value::reserved_value();
        let (homes, base_at_end) =
            (ssa::defining_blocks(function), vec![base; function.blocks.len()]);
        Self {
            flow,
            loops,
            is_tight,
            homes,
            uses,
            block: None,
            base,
            base_at_end,
            made: FxHashMap::default(),
        }
    }

    /// Whether the block is a detour that a loop makes when two numbers are equal, which they
    /// mostly are not. Out of line, it costs the other passes no jump.
    pub fn is_unlikely(&self, function: &Function, block: Block) -> bool {
        let (&[from], Terminator::Jump(onward)) =
            (self.flow.predecessors(block), &function[block].terminator)
        else {
            return false;
        };
        let Terminator::Branch(condition, edges) = &function[from].terminator else { return false };
        let (when_equal, left) = match function.as_comparison(*condition) {
            Some((Condition::Equal, left, _)) => (0, left),
            Some((Condition::NotEqual, left, _)) => (1, left),
            _ => return false,
        };
        let is_detour =
            edges[when_equal].target == block && edges[1 - when_equal].target == onward.target;
        is_detour
            && self.loops.of(block).is_some()
            && bits::possible_bits(function, left).count_ones() > 2
    }

    pub fn uses(&self, value: Value) -> u32 {
        self.uses[value.index()]
    }

    fn tight_loop(&self) -> Option<usize> {
        self.loops.of(self.block?).filter(|&index| self.is_tight[index])
    }

    /// Whether the value is computed before the innermost loop, and that loop is tight.
    pub fn is_invariant(&self, value: Value) -> bool {
        self.tight_loop().is_some_and(|index| {
            self.homes[value.index()].is_none_or(|home| !self.loops.contains(index, home))
        })
    }
}

impl Lowering<'_> {
    pub fn enter(&mut self, block: Option<Block>) {
        let placement = &mut self.placement;
        if let Some(finished) = std::mem::replace(&mut placement.block, block) {
            placement.base_at_end[finished.index()] = placement.base;
        }
        match block.filter(|&block| {
            placement.flow.predecessors(block).len() == 1 || placement.tight_loop().is_some()
        }) {
            Some(block) => {
                placement.base = placement.base_at_end[placement.flow.dominator(block).index()]
            }
            None => self.read_base(),
        }
    }

    /// Cranelift can only copy the pinned register, not address by it. A copy that lived across
    /// a call would be spilled, so there is a new one after each call and at most joins.
    pub fn read_base(&mut self) {
        self.placement.base = self.builder.ins().get_pinned_reg(types::I64);
    }

    pub fn base(&self) -> ir::Value {
        self.placement.base
    }

    /// Makes something once for the blocks that follow: before the loop if it `is_invariant`.
    fn place(
        &mut self,
        what: Implicit,
        is_invariant: bool,
        make: impl FnOnce(&mut FuncCursor, ir::Value) -> ir::Value,
    ) -> ir::Value {
        let placement = &self.placement;
        let is_hot = placement.block.is_some_and(|block| !self.function[block].cold);
        let preheader = placement
            .tight_loop()
            .filter(|_| is_invariant && is_hot)
            .map(|index| placement.loops.all[index].preheader(placement.flow));
        let base =
            preheader.map_or(placement.base, |preheader| placement.base_at_end[preheader.index()]);
        let home = preheader.or(placement.block);
        if let Some((&(made, block), home)) = placement.made.get(&(what, base)).zip(home)
            && placement.flow.dominates(block, home)
        {
            return made;
        }
        let made = match preheader.and_then(|preheader| self.last_blocks[preheader.index()]) {
            Some(last) => make(&mut FuncCursor::new(self.builder.func).at_last_inst(last), base),
            None => make(&mut self.builder.cursor(), base),
        };
        self.placement.made.extend(home.map(|home| ((what, base), (made, home))));
        made
    }

    pub fn constant(&mut self, value: Value, bits: u64) -> ir::Value {
        let is_real = self.function[value].ty == Type::Real;
        let make = |cursor: &mut FuncCursor| {
            if is_real {
                cursor.ins().f64const(f64::from_bits(bits))
            } else {
                cursor.ins().iconst(types::I64, bits as i64)
            }
        };
        let is_cheap = if is_real { bits == 0 } else { i32::try_from(bits as i64).is_ok() };
        if is_cheap || !self.placement.is_invariant(value) || self.is_aside() {
            return make(&mut self.builder.cursor());
        }
        self.place(Implicit::Constant(value), true, |cursor, _| make(cursor))
    }

    /// Whether instructions now go to a block that is seldom run.
    pub fn is_aside(&self) -> bool {
        self.builder.current_block().is_some_and(|block| self.builder.func.layout.is_cold(block))
    }

    pub fn start(&mut self, start: Start) -> ir::Value {
        let terms = start
            .owner
            .map(|owner| (owner, i64::from(GRANULE.ilog2())))
            .into_iter()
            .chain(start.term);
        let is_invariant = terms
            .clone()
            .all(|(value, _)| self.placement.is_invariant(value) && self.values[value].is_some());
        let terms: smallvec::SmallVec<[_; 2]> =
            terms.map(|(value, shift)| (self.value(value), shift)).collect();
        self.place(Implicit::Start(start), is_invariant, |cursor, base| {
            terms.into_iter().fold(base, |sum, (value, shift)| {
                let scaled = if shift == 0 { value } else { cursor.ins().ishl_imm_s(value, shift) };
                cursor.ins().iadd(sum, scaled)
            })
        })
    }
}
