//! Loads, stores with their barriers, and the slots of the frame.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, types};
use little_gc::layout;
use little_runtime::abi::{Call, STACK_CARD_SHIFT};
use little_runtime::context_offset;
use little_runtime::unit::Purpose;

use super::Lowering;
use super::placement::Start;
use crate::mir::*;

/// Checks have seen to it that no access traps. Parts of strings need not be aligned.
pub const FLAGS: MemFlagsData = MemFlagsData::new().with_notrap();

#[derive(Clone, Copy)]
struct Address {
    start: ir::Value,
    displacement: i32,
}

impl Lowering<'_> {
    pub fn load_context(&mut self, offset: i32) -> ir::Value {
        let base = self.base();
        self.builder.ins().load(types::I64, MemFlagsData::trusted(), base, offset)
    }

    pub fn store_context(&mut self, offset: i32, value: ir::Value) {
        let base = self.base();
        self.builder.ins().store(MemFlagsData::trusted(), value, base, offset);
    }

    pub fn item_address(&mut self, pointer: ir::Value) -> ir::Value {
        let (base, bytes) = (
            self.base(),
            self.builder.ins().ishl_imm_s(pointer, i64::from(layout::GRANULE.ilog2())),
        );
        self.builder.ins().iadd(base, bytes)
    }

    /// An offset as a term that can be added early, and the index that is left, with its shift.
    fn split_offset(&self, offset: Value) -> (Option<(Value, i64)>, Value, i64) {
        let (function, placement) = (self.function, &self.placement);
        let scaled = |value| {
            function
                .as_binary_constant(value, Binary::ShiftLeft)
                .filter(|(_, shift)| (0..=3).contains(shift))
        };
        let (index, shift) = scaled(offset).unwrap_or((offset, 0));
        match function.as_binary(index, Binary::Add).filter(|&(_, right)| !function.floats(right)) {
            Some((term, rest) | (rest, term)) if shift == 0 && scaled(rest).is_some() => {
                (Some((term, 0)), rest, 0)
            }
            Some((term, rest) | (rest, term))
                if placement.uses(index) == 1 && placement.is_invariant(term) =>
            {
                (Some((term, shift)), rest, shift)
            }
            _ => (None, index, shift),
        }
    }

    fn address(&mut self, access: Access, owner: Value, offset: Value) -> Address {
        let item = self.function.bits(owner).is_none().then_some(owner);
        let (term, index, shift) = if access.region.is_addressed() {
            (None, offset, 0)
        } else {
            self.split_offset(offset)
        };
        let mut start = match (item, term) {
            _ if access.region.is_addressed() => self.value(owner),
            (None, None) => self.base(),
            // The machine adds this up by itself.
            (Some(item), _) if self.function.bits(offset).is_some() => {
                let pointer = self.value(item);
                self.item_address(pointer)
            }
            _ => self.start(Start { owner: item, term }),
        };
        let mut constant = i64::from(access.displacement);
        if let Region::Static(id) = access.region {
            constant += i64::from(self.address_of(id));
        }
        if let Some(offset) = self.function.number(offset) {
            constant = constant.wrapping_add(offset);
        } else {
            let index = self.value(index);
            let scaled =
                if shift == 0 { index } else { self.builder.ins().ishl_imm_s(index, shift) };
            start = self.builder.ins().iadd(start, scaled);
        }
        match i32::try_from(constant) {
            Ok(displacement) => Address { start, displacement },
            Err(_) => {
                Address { start: self.builder.ins().iadd_imm_s(start, constant), displacement: 0 }
            }
        }
    }

    fn load_at(&mut self, Address { start, displacement }: Address, width: Width) -> ir::Value {
        let make = self.builder.ins();
        match width {
            Width::Byte => make.uload8(types::I64, FLAGS, start, displacement),
            Width::Short => make.uload16(types::I64, FLAGS, start, displacement),
            Width::Half | Width::Pointer => make.uload32(FLAGS, start, displacement),
            Width::Word => make.load(types::I64, FLAGS, start, displacement),
            Width::Real => make.load(types::F64, FLAGS, start, displacement),
            Width::Vector => make.load(types::I8X16, FLAGS, start, displacement),
        }
    }

    fn store_at(&mut self, Address { start, displacement }: Address, value: ir::Value) {
        self.builder.ins().store(FLAGS, value, start, displacement);
    }

    pub fn load(&mut self, access: Access, owner: Value, offset: Value) -> ir::Value {
        let address = self.address(access, owner, offset);
        self.load_at(address, access.width)
    }

    pub fn store(&mut self, access: Access, operands: &[Value], barrier: bool) {
        let (address, stored) = (self.address(access, operands[0], operands[1]), operands[2]);
        match access.region {
            _ if !barrier || self.function.floats(stored) => {}
            Region::StackPointers => self.mark_card(operands[1], access.displacement),
            Region::Terminal => {
                let owner = self.value(operands[0]);
                let is_old = self.builder.ins().icmp_imm_s(
                    IntCC::UnsignedGreaterThanOrEqual,
                    owner,
                    i64::from(layout::YOUNG_END),
                );
                self.rarely(is_old, |lowering| lowering.remember_if_young(address, stored));
            }
            _ => self.remember_if_young(address, stored),
        }
        let value = self.narrowed(stored, access.width);
        self.store_at(address, value);
    }

    fn compare_with_young(&mut self, condition: IntCC, pointer: ir::Value) -> ir::Value {
        let index = self.builder.ins().iadd_imm_s(pointer, -i64::from(layout::FIRST_REFERENCE));
        self.builder.ins().icmp_imm_s(
            condition,
            index,
            i64::from(layout::YOUNG_END - layout::FIRST_REFERENCE),
        )
    }

    /// A slot that holds a young pointer already is in the remembered set already.
    fn remember_if_young(&mut self, address: Address, stored: Value) {
        let pointer = self.value(stored);
        let is_young = self.compare_with_young(IntCC::UnsignedLessThan, pointer);
        self.rarely(is_young, |lowering| {
            let old = lowering.load_at(address, Width::Pointer);
            let was_not_young = lowering.compare_with_young(IntCC::UnsignedGreaterThanOrEqual, old);
            lowering.rarely(was_not_young, |lowering| {
                let value = lowering.narrowed(stored, Width::Pointer);
                lowering.store_at(address, value);
                let (base, slot) = (
                    lowering.base(),
                    lowering
                        .builder
                        .ins()
                        .iadd_imm_s(address.start, i64::from(address.displacement)),
                );
                let offset = lowering.builder.ins().isub(slot, base);
                lowering.call_runtime(Call::Remember, &[offset], Purpose::Plain);
            });
        });
    }

    fn mark_card(&mut self, offset: Value, displacement: i32) {
        let (base, offset, one) =
            (self.base(), self.value(offset), self.builder.ins().iconst(types::I8, 1));
        let offset = self.builder.ins().iadd_imm_s(offset, i64::from(displacement));
        let card = self
            .builder
            .ins()
            .ushr_imm_s(offset, i64::from(STACK_CARD_SHIFT + layout::SLOT_BYTES.ilog2()));
        let start = self.builder.ins().iadd(base, card);
        self.store_at(Address { start, displacement: context_offset!(stack_cards) }, one);
    }

    fn slot(&mut self, slot: u32) -> Address {
        Address {
            start: self.builder.ins().stack_addr(types::I64, self.slots, slot as i32),
            displacement: 0,
        }
    }

    pub fn spill(&mut self, slot: u32, value: Value) {
        let width = Width::of(self.function[value].ty);
        let (address, value) = (self.slot(slot), self.narrowed(value, width));
        self.store_at(address, value);
    }

    pub fn reload(&mut self, slot: u32, ty: Type) -> ir::Value {
        let address = self.slot(slot);
        self.load_at(address, Width::of(ty))
    }
}
