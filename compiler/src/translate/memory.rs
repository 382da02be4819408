//! Loads and stores: of items' headers, and of values as statics and blocks hold them.

use little_gc::layout::{self, Kind};
use little_runtime::abi::{Call, Fault};
use little_runtime::unit::{ValueType, WIDEST_IN_WORDS};

use super::builder::Builder;
use super::operand::Operand;
use super::text::Text;
use super::wide::Wide;
use crate::mir::*;

/// Where something starts.
#[derive(Clone, Copy)]
pub struct Memory {
    pub region: Region,
    pub owner: Value,
    pub offset: Value,
    pub displacement: i32,
}

impl Memory {
    pub fn plus(self, bytes: i32) -> Self {
        Self { displacement: self.displacement + bytes, ..self }
    }

    fn access(self, width: Width) -> Access {
        Access { region: self.region, width, displacement: self.displacement }
    }
}

pub fn width_of(ty: ValueType) -> Width {
    match ty {
        ValueType::Real => Width::Real,
        ValueType::Pointer(_) => Width::Pointer,
        _ => Width::of_bytes(ty.bytes()),
    }
}

impl Builder<'_> {
    pub fn in_item(&mut self, region: Region, owner: Value, displacement: i32) -> Memory {
        Memory { region, owner, offset: self.word(0), displacement }
    }

    pub fn in_static(&mut self, id: StaticId) -> Memory {
        let owner = self.function.null();
        self.in_item(Region::Static(id), owner, 0)
    }

    pub fn advance(&mut self, memory: Memory, bytes: Value) -> Memory {
        Memory { offset: self.add(memory.offset, bytes), ..memory }
    }

    /// The owner and the offset by which the runtime, or another procedure, finds the memory.
    pub fn reference(&mut self, memory: Memory) -> [Value; 2] {
        let mut offset = self.add(memory.offset, i64::from(memory.displacement));
        if let Region::Static(id) = memory.region {
            self.statics.table[id].escapes = true;
            let address = self.function.address(id);
            offset = self.add(address, offset);
        }
        [memory.owner, offset]
    }

    pub fn load(&mut self, memory: Memory, width: Width) -> Value {
        self.add_instruction(
            Operation::Load(memory.access(width)),
            &[memory.owner, memory.offset],
            width.ty(),
        )
    }

    pub fn store(&mut self, memory: Memory, width: Width, value: Value) {
        // The collector looks at every single pointer variable, but not through arrays.
        let is_root = matches!(memory.region, Region::Static(id) if !self.statics.table[id].array);
        let operation = Operation::Store {
            access: memory.access(width),
            barrier: width == Width::Pointer && !is_root,
        };
        self.perform(operation, &[memory.owner, memory.offset, value]);
    }

    pub fn load_static(&mut self, id: StaticId, width: Width) -> Value {
        let memory = self.in_static(id);
        self.load(memory, width)
    }

    pub fn store_static(&mut self, id: StaticId, width: Width, value: Value) {
        let memory = self.in_static(id);
        self.store(memory, width, value);
    }

    fn header(&mut self, pointer: Value, displacement: i32, width: Width) -> Value {
        let memory = self.in_item(Region::Header, pointer, displacement);
        self.load(memory, width)
    }

    /// How many whole words of this size a block's initial part has; 0 for anything else.
    pub fn initial_length(&mut self, pointer: Value, word_bytes: u64) -> Value {
        let bytes = self.header(pointer, layout::INITIAL_BYTES_OFFSET, Width::Half);
        match word_bytes.is_power_of_two() {
            true => self.binary(Binary::ShiftRight, bytes, i64::from(word_bytes.trailing_zeros())),
            false => self.binary(Binary::DivideUnsigned, bytes, word_bytes as i64),
        }
    }

    pub fn terminal_length(&mut self, pointer: Value) -> Value {
        let shape = self.header(pointer, layout::SHAPE_OFFSET, Width::Half);
        self.binary(Binary::ShiftRight, shape, i64::from(layout::TERMINAL_COUNT_SHIFT))
    }

    pub fn kind(&mut self, pointer: Value) -> Value {
        let shape = self.header(pointer, layout::SHAPE_OFFSET, Width::Half);
        self.binary(Binary::And, shape, i64::from(layout::KIND_MASK))
    }

    /// The header of a string or a bitstring holds nothing but its kind.
    pub fn check_kind(&mut self, pointer: Value, kind: Kind) {
        let (found, fault) = match kind {
            Kind::Bytes => {
                (self.header(pointer, layout::SHAPE_OFFSET, Width::Half), Fault::NotString)
            }
            Kind::Bits => {
                (self.header(pointer, layout::SHAPE_OFFSET, Width::Half), Fault::NotBitstring)
            }
            Kind::Null | Kind::Block => (self.kind(pointer), Fault::NotBlock),
        };
        let matches = self.compare(Condition::Equal, found, kind as i64);
        self.check(matches, fault, &[pointer]);
    }

    /// The length of what is known to be a string or a bitstring.
    pub fn item_length(&mut self, pointer: Value) -> Value {
        self.header(pointer, layout::LENGTH_OFFSET, Width::Word)
    }

    pub fn contents(&mut self, pointer: Value) -> Memory {
        self.in_item(Region::Contents, pointer, layout::CONTENTS_OFFSET)
    }

    pub fn load_value(&mut self, memory: Memory, ty: ValueType) -> Operand {
        match ty {
            ValueType::Text(_) => Operand::Text(Text::View(self.view_in_place(memory))),
            ValueType::Bits(size) if size > WIDEST_IN_WORDS => {
                let (zero, length) = (self.word(0), self.word(size));
                Operand::Wide(self.load_bits(memory, zero, length, size))
            }
            ValueType::Bits(size) => {
                let words = 0..size.div_ceil(64) as i32;
                let mut parts: Values =
                    words.map(|word| self.load(memory.plus(8 * word), width_of(ty))).collect();
                // Another pointer may have written the bits of a heap word that lie above its size.
                if let (Region::Initial, Some(highest)) = (memory.region, parts.last_mut())
                    && u64::from(size) < 8 * ty.bytes()
                {
                    *highest = self.truncate(*highest, size % 64);
                }
                Operand::from_parts(&parts, ty)
            }
            _ => Operand::scalar(self.load(memory, width_of(ty)), ty.into()),
        }
    }

    /// For any type but a string, which needs its capacity.
    pub fn store_value(&mut self, memory: Memory, ty: ValueType, operand: &Operand) {
        let parts = self.parts(operand, ty);
        if matches!(ty, ValueType::Bits(size) if size > WIDEST_IN_WORDS) {
            let (zero, length) = (self.word(0), self.word(8 * ty.bytes() as i64));
            return self.store_bits(memory, zero, length, parts[0]);
        }
        for (word, part) in (0..).zip(parts) {
            self.store(memory.plus(8 * word), width_of(ty), part);
        }
    }

    pub fn load_bits(&mut self, memory: Memory, skipped: Value, length: Value, size: u32) -> Wide {
        let ([owner, offset], result_size) = (self.reference(memory), self.word(size));
        Wide::boxed(
            self.runtime(Call::LoadBits, &[owner, offset, skipped, length, result_size]),
            size,
        )
    }

    pub fn store_bits(&mut self, memory: Memory, skipped: Value, length: Value, boxed: Value) {
        let [owner, offset] = self.reference(memory);
        self.runtime_statement(Call::StoreBits, &[owner, offset, skipped, length, boxed]);
    }
}
