//! Jumps, branches, switches and returns.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, BlockArg, InstBuilder, JumpTableData, TrapCode, types};
use cranelift_entity::EntityRef;
use cranelift_frontend::Switch;
use smallvec::SmallVec;

use super::Lowering;
use crate::mir::*;

pub const UNREACHABLE: TrapCode = TrapCode::unwrap_user(1);

/// With fewer cases than this, comparisons are quicker than a table.
const FEWEST_IN_TABLE: usize = 4;

impl Lowering<'_> {
    fn edge(&mut self, edge: &Edge) -> (ir::Block, SmallVec<[BlockArg; 8]>) {
        (
            self.blocks[edge.target.index()],
            edge.arguments.iter().map(|&argument| self.value(argument).into()).collect(),
        )
    }

    fn jump(&mut self, edge: &Edge) {
        let (target, arguments) = self.edge(edge);
        self.builder.ins().jump(target, &arguments);
    }

    pub fn terminator(&mut self, terminator: &Terminator) {
        match terminator {
            Terminator::Unreachable => _ = self.builder.ins().trap(UNREACHABLE),
            Terminator::Jump(edge) => self.jump(edge),
            Terminator::Branch(condition, [then, otherwise]) => {
                // A cold way goes first, as that of a check does.
                let is_usual = !self.function[otherwise.target].cold;
                let (first, second) = if is_usual { (then, otherwise) } else { (otherwise, then) };
                let (first, second) = (self.edge(first), self.edge(second));
                let condition = self.condition(*condition, is_usual);
                self.builder.ins().brif(condition, first.0, &first.1, second.0, &second.1);
            }
            Terminator::Switch(value, cases, edges) => match (cases.first(), cases.last()) {
                (Some(&first), Some(&last))
                    if cases.len() >= FEWEST_IN_TABLE
                        && last.abs_diff(first) < 8 * cases.len() as u64 =>
                {
                    self.jump_by_table(*value, first..=last, terminator, &edges[cases.len()]);
                }
                _ => self.jump_by_search(*value, cases, edges),
            },
            Terminator::Return(results) => {
                let words = self.pass(results, 1);
                self.builder.ins().return_(&words);
            }
        }
    }

    fn jump_by_table(
        &mut self,
        value: Value,
        mut cases: std::ops::RangeInclusive<i64>,
        switch: &Terminator,
        otherwise: &Edge,
    ) {
        if (1..8).contains(cases.start()) {
            cases = 0..=*cases.end();
        }
        let is_narrow = bits::possible_bits(self.function, value) <= u32::MAX.into();
        let (value, otherwise_arm) = (self.value(value), self.edge(otherwise));
        let index = if *cases.start() == 0 {
            value
        } else {
            self.builder.ins().iadd_imm_s(value, cases.start().wrapping_neg())
        };
        // The table checks only the low 32 bits.
        if !(is_narrow && *cases.start() == 0) {
            let (within, next) = (
                self.builder.ins().icmp_imm_s(
                    IntCC::UnsignedLessThanOrEqual,
                    index,
                    cases.end() - cases.start(),
                ),
                self.builder.create_block(),
            );
            self.builder.ins().brif(within, next, &[], otherwise_arm.0, &otherwise_arm.1);
            self.builder.switch_to_block(next);
        }
        let mut arm = |edge: &Edge| {
            let (target, arguments) = self.edge(edge);
            self.builder.func.dfg.block_call(target, &arguments)
        };
        let arms: Vec<_> =
            cases.map(|case| arm(switch.edge_for(case as u64).unwrap_or(otherwise))).collect();
        let table = JumpTableData::new(arm(otherwise), &arms);
        let (table, index) =
            (self.builder.create_jump_table(table), self.builder.ins().ireduce(types::I32, index));
        self.builder.ins().br_table(index, table);
    }

    fn jump_by_search(&mut self, value: Value, cases: &[i64], edges: &[Edge]) {
        let landings: Vec<ir::Block> = edges.iter().map(|_| self.builder.create_block()).collect();
        let mut switch = Switch::new();
        cases
            .iter()
            .zip(&landings)
            .for_each(|(&case, &landing)| switch.set_entry((case as u64).into(), landing));
        let value = self.value(value);
        switch.emit(&mut self.builder, value, landings[cases.len()]);
        for (edge, landing) in edges.iter().zip(landings) {
            self.builder.switch_to_block(landing);
            if self.function[edge.target].cold {
                self.builder.set_cold_block(landing);
            }
            self.jump(edge);
        }
    }
}
