//! Checks and other tests that nearly always go one way. The rare way is a cold block, and the
//! *first* target of its branch: that keeps it next to the test while registers are allocated,
//! so it does not break up the ranges of the code that follows.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, types};
use little_runtime::abi::{Call, Fault};
use little_runtime::context_offset;
use little_runtime::unit::Purpose;

use super::Lowering;
use super::control::UNREACHABLE;
use crate::mir::{Value, Values};

/// The way out of a check, which is made after all else.
pub struct Failure {
    block: ir::Block,
    fault: Fault,
    values: Values,
    origin: u32,
}

impl Lowering<'_> {
    /// A cold block, and one to go on in that is as cold as the present one.
    pub fn fork(&mut self) -> (ir::Block, ir::Block) {
        let (rare, next) = (self.builder.create_block(), self.builder.create_block());
        self.builder.set_cold_block(rare);
        if self.is_aside() {
            self.builder.set_cold_block(next);
        }
        (rare, next)
    }

    /// Does what `slow` makes, out of line, if the condition holds.
    pub fn rarely(&mut self, condition: ir::Value, slow: impl FnOnce(&mut Self)) {
        let (rare, next) = self.fork();
        self.builder.ins().brif(condition, rare, &[], next, &[]);
        self.builder.switch_to_block(rare);
        slow(self);
        self.builder.ins().jump(next, &[]);
        self.builder.switch_to_block(next);
    }

    fn fail_if(&mut self, fails: ir::Value, fault: Fault, values: &[Value]) {
        let (block, next) = self.fork();
        self.builder.ins().brif(fails, block, &[], next, &[]);
        self.builder.switch_to_block(next);
        self.failures.push(Failure { block, fault, values: values.into(), origin: self.origin });
    }

    pub fn finish_failures(&mut self) {
        for Failure { block, fault, values, origin } in std::mem::take(&mut self.failures) {
            self.builder.switch_to_block(block);
            self.origin = origin;
            self.mark_origin();
            self.enter(None);
            self.pass(&values, 0);
            self.call_runtime(Call::Fail, &[], Purpose::Fault(fault));
            self.builder.ins().trap(UNREACHABLE);
        }
    }

    pub fn check(&mut self, fault: Fault, operands: &[Value]) {
        let fails = self.condition(operands[0], false);
        self.fail_if(fails, fault, &operands[1..]);
    }

    pub fn check_stack(&mut self, skipped: Value) {
        let (made, reserved) =
            (self.value(skipped), self.load_context(context_offset!(stack_reserved)));
        let is_beyond = self.builder.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, made, reserved);
        self.fail_if(is_beyond, Fault::StackPosition, &[skipped]);
    }

    pub fn check_depth(&mut self) {
        let (frame, limit) = (
            self.builder.ins().get_frame_pointer(types::I64),
            self.load_context(context_offset!(frame_limit)),
        );
        let is_too_deep = self.builder.ins().icmp(IntCC::UnsignedLessThan, frame, limit);
        self.fail_if(is_too_deep, Fault::StackExhausted, &[]);
    }

    pub fn check_interrupt(&mut self) {
        let interrupted = self.load_context(context_offset!(interrupted));
        self.fail_if(interrupted, Fault::Interrupted, &[]);
    }

    pub fn reserve(&mut self, mark: Value) {
        let (mark, reserved) =
            (self.value(mark), self.load_context(context_offset!(stack_reserved)));
        let is_beyond = self.builder.ins().icmp(IntCC::SignedGreaterThan, mark, reserved);
        self.rarely(is_beyond, |lowering| {
            _ = lowering.call_runtime(Call::GrowStack, &[mark], Purpose::Plain)
        });
    }
}
