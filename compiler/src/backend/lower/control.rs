//! Branches, switches, and checks with their cold ways out.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, BlockArg, InstBuilder, JumpTableData, TrapCode, types};
use cranelift_entity::EntityRef;
use cranelift_frontend::Switch;
use little_runtime::abi::{Call, Fault};
use little_runtime::context_offset;
use little_runtime::unit::Purpose;
use smallvec::SmallVec;

use super::{Failure, Lowering};
use crate::mir::*;

const UNREACHABLE: TrapCode = TrapCode::unwrap_user(1);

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
                let (condition, then, otherwise) =
                    (self.condition(*condition), self.edge(then), self.edge(otherwise));
                self.builder.ins().brif(condition, then.0, &then.1, otherwise.0, &otherwise.1);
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
        let is_narrow = matches!(self.function[value].operation, Operation::Load(access) if access.width < Width::Word);
        let (value, otherwise_arm) = (self.value(value), self.edge(otherwise));
        let index = self.builder.ins().iadd_imm_s(value, cases.start().wrapping_neg());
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

    pub fn cold_block(&mut self) -> ir::Block {
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        block
    }

    /// Goes on in a new block, which is as cold as this one.
    pub fn continuation(&mut self) -> ir::Block {
        let is_cold = self
            .builder
            .current_block()
            .is_some_and(|block| self.builder.func.layout.is_cold(block));
        if is_cold { self.cold_block() } else { self.builder.create_block() }
    }

    fn fail_unless(&mut self, holds: ir::Value, fault: Fault, values: &[ir::Value]) {
        let (next, block) = (self.continuation(), self.cold_block());
        self.builder.ins().brif(holds, next, &[], block, &[]);
        self.builder.switch_to_block(next);
        self.failures.push(Failure { block, fault, values: values.into(), origin: self.origin });
    }

    pub fn finish_failures(&mut self) {
        for Failure { block, fault, values, origin } in std::mem::take(&mut self.failures) {
            self.builder.switch_to_block(block);
            self.origin = origin;
            self.mark_origin();
            self.read_base();
            let words: SmallVec<[_; 3]> =
                values.into_iter().map(|value| self.as_word(value)).collect();
            self.call_runtime(Call::Fail, &words, Purpose::Fault(fault));
            self.builder.ins().trap(UNREACHABLE);
        }
    }

    pub fn check(&mut self, fault: Fault, operands: &[Value]) {
        let holds = self.condition(operands[0]);
        let values: SmallVec<[_; 3]> =
            operands[1..].iter().map(|&value| self.value(value)).collect();
        self.fail_unless(holds, fault, &values);
    }

    pub fn check_stack(&mut self, skipped: Value) {
        let (skipped, reserved) =
            (self.value(skipped), self.load_context(context_offset!(stack_reserved)));
        let exists = self.builder.ins().icmp(IntCC::UnsignedLessThan, skipped, reserved);
        let position = self.builder.ins().iadd_imm_s(skipped, 1);
        self.fail_unless(exists, Fault::StackPosition, &[position, reserved]);
    }

    pub fn check_depth(&mut self) {
        let (frame, limit) = (
            self.builder.ins().get_frame_pointer(types::I64),
            self.load_context(context_offset!(frame_limit)),
        );
        let has_room = self.builder.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, frame, limit);
        self.fail_unless(has_room, Fault::StackExhausted, &[]);
    }

    pub fn check_interrupt(&mut self) {
        // Another thread or a signal sets it, so the load must not be merged with an earlier one.
        let base = self.base();
        let address = self.builder.ins().iadd_imm_s(base, i64::from(context_offset!(interrupted)));
        let interrupted =
            self.builder.ins().atomic_load(types::I64, ir::MemFlagsData::trusted(), address);
        let goes_on = self.builder.ins().icmp_imm_s(IntCC::Equal, interrupted, 0);
        self.fail_unless(goes_on, Fault::Interrupted, &[]);
    }

    /// Does what `slow` makes, out of line, unless `holds`.
    pub fn unless(&mut self, holds: ir::Value, slow: impl FnOnce(&mut Self)) {
        let (next, block) = (self.continuation(), self.cold_block());
        self.builder.ins().brif(holds, next, &[], block, &[]);
        self.builder.switch_to_block(block);
        slow(self);
        self.builder.ins().jump(next, &[]);
        self.builder.switch_to_block(next);
    }

    pub fn reserve(&mut self, mark: Value) {
        let (mark, reserved) =
            (self.value(mark), self.load_context(context_offset!(stack_reserved)));
        let exists = self.builder.ins().icmp(IntCC::SignedLessThanOrEqual, mark, reserved);
        self.unless(exists, |lowering| {
            _ = lowering.call_runtime(Call::GrowStack, &[mark], Purpose::Plain)
        });
    }
}
