//! `.F.` and `.E.`. A field of something in memory touches only the words that hold it.

use little_gc::layout::Kind;
use little_runtime::abi::Fault;
use little_runtime::unit::WIDEST_IN_WORDS;

use super::builder::Builder;
use super::memory::Memory;
use super::operand::{Operand, mistyped};
use super::places::Place;
use super::wide::Wide;
use crate::check::tree::Type;
use crate::mir::{Binary, Condition, Value, Values, Width};

pub struct Field<'a> {
    pub position: Value,
    pub length: Value,
    /// Whether the length must be at most 64.
    pub narrow: bool,
    pub of: Place<'a>,
}

/// What a field is taken from.
enum Whole {
    Memory(Memory),
    Words(Values),
}

/// A field that has passed its checks.
#[derive(Clone, Copy)]
struct Bits {
    skipped: Value,
    length: Value,
}

impl Builder<'_> {
    pub fn load_field(&mut self, field: &Field, ty: Type) -> Operand {
        let (whole, size, _) = self.whole(&field.of, false);
        let bits = self.check_field(field, size);
        match (ty, self.function.bits(field.length)) {
            (Type::Wide(size @ ..=WIDEST_IN_WORDS), Some(_)) => {
                let words =
                    self.by_words(bits, size).into_iter().map(|part| self.read_bits(&whole, part));
                Operand::Wide(Wide::in_words(words.collect(), size))
            }
            (Type::Wide(size), _) => {
                let memory = self.in_memory(whole).0;
                Operand::Wide(self.load_bits(memory, bits.skipped, bits.length, size))
            }
            _ => Operand::scalar(self.read_bits(&whole, bits), ty),
        }
    }

    pub fn store_field(&mut self, field: &Field, ty: Type, operand: &Operand) {
        let (mut whole, size, mut copy) = self.whole(&field.of, true);
        let bits = self.check_field(field, size);
        match (ty, self.function.bits(field.length)) {
            (Type::Wide(size @ ..=WIDEST_IN_WORDS), Some(_)) => {
                let wide = self.widened(operand, size);
                for (part, word) in
                    self.by_words(bits, size).into_iter().zip(self.wide_words(&wide, size))
                {
                    self.write_bits(&mut whole, part, word);
                }
            }
            (Type::Wide(size), _) => {
                let wide = self.widened(operand, size);
                let (boxed, (memory, made)) = (self.wide_box(&wide), self.in_memory(whole));
                self.store_bits(memory, bits.skipped, bits.length, boxed);
                whole = match made {
                    Some(made) => Whole::Words(self.wide_words(&made, made.size)),
                    None => Whole::Memory(memory),
                };
            }
            _ => {
                let word = self.low_bits(operand, 64);
                self.write_bits(&mut whole, bits, word);
            }
        }
        match (whole, field.of.expression.ty) {
            (Whole::Words(words), Type::Wide(size)) => {
                copy = Some(Operand::Wide(Wide::in_words(words, size)))
            }
            (Whole::Words(words), ty) => copy = Some(Operand::scalar(words[0], ty)),
            (Whole::Memory(_), _) => {}
        }
        if let Some(changed) = copy {
            self.store_place(&field.of, &changed);
        }
    }

    /// The bits and their count. If they are `to_change` and had to be copied to a new box, the
    /// box comes too, and must be stored back.
    fn whole(&mut self, place: &Place, to_change: bool) -> (Whole, Value, Option<Operand>) {
        if let Type::Wide(size) = place.expression.ty
            && let Some(memory) = self.locate(place)
        {
            return (Whole::Memory(memory), self.word(size), None);
        }
        match self.load_place(place) {
            Operand::Number(number) => {
                (Whole::Words(Values::from_slice(&[number.value])), self.word(number.size), None)
            }
            Operand::Wide(wide) if wide.size <= WIDEST_IN_WORDS => {
                (Whole::Words(self.wide_words(&wide, wide.size)), self.word(wide.size), None)
            }
            Operand::Wide(wide) => {
                let pointer = if to_change { self.wide_copy(&wide) } else { self.wide_box(&wide) };
                let boxed = Operand::Wide(Wide::boxed(pointer, wide.size));
                (Whole::Memory(self.contents(pointer)), self.word(wide.size), Some(boxed))
            }
            Operand::Pointer(pointer) => {
                self.check_kind(pointer, Kind::Bits);
                (Whole::Memory(self.contents(pointer)), self.item_length(pointer), None)
            }
            _ => mistyped(),
        }
    }

    /// For the runtime, which takes only memory. Gives the box too, if it made one.
    fn in_memory(&mut self, whole: Whole) -> (Memory, Option<Wide>) {
        match whole {
            Whole::Memory(memory) => (memory, None),
            Whole::Words(words) => {
                let size = 64 * words.len() as u32;
                let pointer = self.wide_copy(&Wide::in_words(words, size));
                (self.contents(pointer), Some(Wide::boxed(pointer, size)))
            }
        }
    }

    fn check_field(&mut self, field: &Field, size: Value) -> Bits {
        let skipped = self.check_range(field.position, field.length, size, Fault::BitField);
        if field.narrow && self.function.bits(size).is_none_or(|size| size > 64) {
            let is_short = self.compare(Condition::BelowOrEqual, field.length, 64);
            self.check(is_short, Fault::FieldTooLong, &[field.length]);
        }
        Bits { skipped, length: field.length }
    }

    /// Splits a field of `size` bits into those of a word each.
    fn by_words(&mut self, bits: Bits, size: u32) -> Vec<Bits> {
        let part = |start: u32| Bits {
            skipped: self.add(bits.skipped, i64::from(start)),
            length: self.word((size - start).min(64)),
        };
        (0..size).step_by(64).map(part).collect()
    }

    /// `length` ones, for a length from 0 to 64.
    fn ones(&mut self, length: Value) -> Value {
        let unused = self.subtract(64, length);
        let ones = self.binary(Binary::ShiftRight, -1, unused);
        self.select(length, ones, 0)
    }

    /// The index of the word in which a field of at most 64 bits starts, and of the word in which
    /// it ends unless that is sure to be the same.
    fn words_of(&mut self, whole: &Whole, bits: Bits) -> (Value, Option<Value>) {
        if matches!(whole, Whole::Words(words) if words.len() == 1) {
            return (self.word(0), None);
        }
        let first = self.binary(Binary::ShiftRight, bits.skipped, 6);
        let further = self.add(bits.length, -1);
        let end = self.add(bits.skipped, further);
        let last =
            if end == bits.skipped { first } else { self.binary(Binary::ShiftRight, end, 6) };
        (first, (last != first).then_some(last))
    }

    fn word_of(&mut self, whole: &Whole, index: Value) -> Value {
        match whole {
            Whole::Words(words) => self.word_at(words, index),
            &Whole::Memory(memory) => {
                let offset = self.scale(index, 8);
                let memory = self.advance(memory, offset);
                self.load(memory, Width::Word)
            }
        }
    }

    /// Shifts by 64 less the count's low six bits: by 64, so to nothing, if those are zero.
    fn shift_by_rest(&mut self, operator: Binary, value: Value, count: Value) -> Value {
        let (once, rest) = (self.binary(operator, value, 1), self.binary(Binary::Xor, count, 63));
        self.binary(operator, once, rest)
    }

    fn read_bits(&mut self, whole: &Whole, bits: Bits) -> Value {
        let read = |builder: &mut Self| {
            let (first, last) = builder.words_of(whole, bits);
            let word = builder.word_of(whole, first);
            let mut value = builder.binary(Binary::ShiftRight, word, bits.skipped);
            if let Some(last) = last {
                // If it is the same word after all, these bits land above the field.
                let word = builder.word_of(whole, last);
                let upper = builder.shift_by_rest(Binary::ShiftLeft, word, bits.skipped);
                value = builder.binary(Binary::Or, value, upper);
            }
            let ones = builder.ones(bits.length);
            builder.binary(Binary::And, value, ones)
        };
        // An empty field may lie past the end of its memory.
        match (whole, self.function.bits(bits.length)) {
            (Whole::Memory(_), None | Some(0)) => self.when_else(bits.length, 0, read),
            _ => read(self),
        }
    }

    fn write_bits(&mut self, whole: &mut Whole, bits: Bits, value: Value) {
        let is_needed = if matches!(whole, Whole::Memory(_)) { bits.length } else { self.word(1) };
        self.when(is_needed, |builder| {
            let (first, last) = builder.words_of(whole, bits);
            let ones = builder.ones(bits.length);
            let value = builder.binary(Binary::And, value, ones);
            let [mask, placed] =
                [ones, value].map(|word| builder.binary(Binary::ShiftLeft, word, bits.skipped));
            builder.change_word(whole, first, mask, placed);
            if let Some(last) = last {
                // If it is the same word after all, the mask is empty.
                let [mask, placed] = [ones, value]
                    .map(|word| builder.shift_by_rest(Binary::ShiftRight, word, bits.skipped));
                builder.change_word(whole, last, mask, placed);
            }
        });
    }

    fn change_word(&mut self, whole: &mut Whole, index: Value, mask: Value, placed: Value) {
        let (old, kept) = (self.word_of(whole, index), self.binary(Binary::Xor, mask, -1));
        let cleared = self.binary(Binary::And, old, kept);
        let changed = self.binary(Binary::Or, cleared, placed);
        match whole {
            Whole::Words(words) => {
                for (position, word) in (0i64..).zip(words) {
                    let is_it = self.compare(Condition::Equal, index, position);
                    *word = self.select(is_it, changed, *word);
                }
            }
            Whole::Memory(memory) => {
                let offset = self.scale(index, 8);
                let memory = self.advance(*memory, offset);
                self.store(memory, Width::Word, changed);
            }
        }
    }
}
