//! Inline allocation in the nursery.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, BlockArg, InstBuilder, types};
use little_gc::layout::{self, Kind};
use little_runtime::abi::Call;
use little_runtime::unit::Purpose;

use super::Lowering;
use super::memory::FLAGS;
use crate::mir::*;

const GRANULE: i32 = layout::GRANULE as i32;

impl Lowering<'_> {
    /// Also gives their values to the `Relocate`s and the `Result` among the `following`.
    pub fn allocate(
        &mut self,
        value: Value,
        initial_bytes: u32,
        terminal_words: u32,
        following: &[Value],
    ) -> ir::Value {
        let below = (u64::from(terminal_words) * layout::TERMINAL_BYTES) as i32;
        let above = layout::INITIAL_OFFSET + initial_bytes.next_multiple_of(GRANULE as u32) as i32;
        let end = self.take(
            self.function[value].operands[0],
            ((below + above) / GRANULE).into(),
            following,
        );
        self.store_context(layout::CURSOR_OFFSET, end);
        let is_cursor = |&&later: &&Value| {
            matches!(self.function[later].operation, Operation::Result(_))
                && self.function[later].operands[0] == value
        };
        if let Some(&cursor) = following
            .iter()
            .take_while(|&&later| !self.function[later].operation.has_results())
            .find(is_cursor)
        {
            self.values[cursor] = Some(end);
        }

        let block = self.builder.ins().iadd_imm_s(end, i64::from(-above / GRANULE));
        let (start, header) = (
            self.item_address(block),
            self.word(layout::header(Kind::Block, initial_bytes, terminal_words) as i64),
        );
        self.builder.ins().store(FLAGS, header, start, 0);
        let filled = self.words_filled_at_once(value, following);
        let granules = (-below..0)
            .step_by(GRANULE as usize)
            .chain((layout::INITIAL_OFFSET..above).step_by(GRANULE as usize));
        let mut granules = granules.filter(|offset| !filled.contains(offset)).peekable();
        while let Some(offset) = granules.next() {
            let zero = if granules.next_if_eq(&(offset + GRANULE)).is_some() {
                let zeros = self.builder.func.dfg.constants.insert([0; 16].as_slice().into());
                self.builder.ins().vconst(types::I64X2, zeros)
            } else {
                self.word(0)
            };
            self.builder.ins().store(FLAGS, zero, start, offset);
        }
        block
    }

    /// Takes granules at the cursor, collecting if need be, and gives their end.
    fn take(&mut self, cursor: Value, granules: i64, following: &[Value]) -> ir::Value {
        let function = self.function;
        let relocation = |&value: &Value| match function[value].operation {
            Operation::Relocate(slot) => Some((value, slot, function[value].operands[0])),
            _ => None,
        };
        let relocations: Vec<(Value, u32, Value)> =
            following.iter().map_while(relocation).collect();
        let (cursor, limit) = (self.value(cursor), self.load_context(layout::LIMIT_OFFSET));
        let end = self.builder.ins().iadd_imm_s(cursor, granules);
        let mut arguments: Vec<BlockArg> = vec![end.into()];
        arguments
            .extend(relocations.iter().map(|&(_, _, before)| BlockArg::from(self.value(before))));
        let (overflows, (slow, next)) =
            (self.builder.ins().icmp(IntCC::UnsignedGreaterThan, end, limit), self.fork());
        self.builder.ins().brif(overflows, slow, &[], next, &arguments);

        self.builder.switch_to_block(slow);
        relocations.iter().for_each(|&(_, slot, before)| self.spill(slot, before));
        let size = self.word(granules);
        self.call_runtime(Call::MakeRoom, &[size], Purpose::Plain);
        let cursor = self.load_context(layout::CURSOR_OFFSET);
        let mut arguments: Vec<BlockArg> =
            vec![self.builder.ins().iadd_imm_s(cursor, granules).into()];
        arguments.extend(
            relocations
                .iter()
                .map(|&(_, slot, _)| BlockArg::from(self.reload(slot, Type::Pointer))),
        );
        self.builder.ins().jump(next, &arguments);

        let end = self.builder.append_block_param(next, types::I64);
        for (value, ..) in relocations {
            self.values[value] = Some(self.builder.append_block_param(next, types::I64));
        }
        self.builder.switch_to_block(next);
        end
    }

    /// The offsets of the initial words that are stored before anything could look at them.
    fn words_filled_at_once(&self, block: Value, following: &[Value]) -> Vec<i32> {
        let mut filled = Vec::new();
        for instruction in following.iter().map(|&value| &self.function[value]) {
            match instruction.operation {
                Operation::Store {
                    access:
                        Access {
                            region: Region::Initial,
                            width: Width::Word | Width::Real,
                            displacement,
                        },
                    ..
                } if instruction.operands[0] == block
                    && self.function.bits(instruction.operands[1]) == Some(0) =>
                {
                    filled.push(displacement);
                }
                Operation::Load(access) if access.region == Region::Initial => break,
                operation if operation.may_fail() || operation.is_call() => break,
                _ => {}
            }
        }
        filled
    }
}
