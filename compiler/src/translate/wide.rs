//! Bit strings of more than 64 bits. Those of a few words are computed inline; the rest, and the
//! hard operations, go to the runtime in *boxes*: long bitstrings that nothing changes.

use std::sync::Arc;

use little_runtime::abi::{BitsOperation, Call};
use little_runtime::unit::WIDEST_IN_WORDS;

use super::builder::Builder;
use super::operand::{Operand, mistyped};
use crate::mir::{Binary, Condition, Unary, Value, Values, Width};

#[derive(Clone)]
pub struct Wide {
    pub size: u32,
    form: Form,
}

#[derive(Clone)]
enum Form {
    /// From the lowest. The bits above the size are zero, and so are any words left out.
    Words(Values),
    Boxed(Value),
}

impl Wide {
    pub fn in_words(words: Values, size: u32) -> Self {
        Self { size, form: Form::Words(words) }
    }

    pub fn boxed(pointer: Value, size: u32) -> Self {
        Self { size, form: Form::Boxed(pointer) }
    }
}

impl Builder<'_> {
    pub fn wide_constant(&mut self, words: &[u64], size: u32) -> Wide {
        if size <= WIDEST_IN_WORDS {
            return Wide::in_words(
                words.iter().map(|&word| self.word(word as i64)).collect(),
                size,
            );
        }
        let bytes: Arc<[u8]> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        let id = self.statics.constant(&bytes);
        let (memory, zero, length) = (self.in_static(id), self.word(0), self.word(size));
        self.load_bits(memory, zero, length, size)
    }

    /// The words of its low `size` bits, which must be few.
    pub fn wide_words(&mut self, wide: &Wide, size: u32) -> Values {
        let word = |index: u32| {
            let word = match &wide.form {
                Form::Words(words) if (index as usize) < words.len() => words[index as usize],
                &Form::Boxed(pointer) if 64 * index < wide.size => {
                    let memory = self.contents(pointer).plus(8 * index as i32);
                    self.load(memory, Width::Word)
                }
                _ => self.word(0),
            };
            if wide.size > size { self.truncate(word, size - 64 * index) } else { word }
        };
        (0..size.div_ceil(64)).map(word).collect()
    }

    pub fn wide_box(&mut self, wide: &Wide) -> Value {
        match &wide.form {
            &Form::Boxed(pointer) => pointer,
            Form::Words(_) => self.wide_copy(wide),
        }
    }

    /// A box that nothing else refers to.
    pub fn wide_copy(&mut self, wide: &Wide) -> Value {
        let words = match &wide.form {
            &Form::Boxed(pointer) => return self.runtime(Call::CopyItem, &[pointer]),
            Form::Words(words) => words,
        };
        let size = self.word(wide.size);
        let pointer = self.runtime(Call::NewBits, &[size]);
        let contents = self.contents(pointer);
        for (index, &word) in (0..).zip(words) {
            self.store(contents.plus(8 * index), Width::Word, word);
        }
        pointer
    }

    /// Any number, cut or extended to `size` as assignment does.
    pub fn widened(&mut self, operand: &Operand, size: u32) -> Wide {
        match operand {
            Operand::Number(number) if !number.may_be_negative() => {
                Wide::in_words(Values::from_slice(&[self.low_bits(operand, size.min(64))]), size)
            }
            Operand::Number(number) if size <= WIDEST_IN_WORDS => {
                let sign = self.binary(Binary::ShiftRightSigned, number.value, 63);
                self.cut(Values::from_slice(&[number.value, sign, sign, sign]), size)
            }
            Operand::Number(number) => {
                let operands = [number.value, self.word(1), self.word(size)];
                Wide::boxed(self.runtime(Call::Widen, &operands), size)
            }
            Operand::Wide(wide) => self.resized(wide, size),
            _ => mistyped(),
        }
    }

    fn resized(&mut self, wide: &Wide, size: u32) -> Wide {
        match &wide.form {
            _ if size == wide.size => wide.clone(),
            Form::Words(words) if size > wide.size => Wide::in_words(words.clone(), size),
            Form::Words(words) => self.cut(words.clone(), size),
            Form::Boxed(_) if size <= WIDEST_IN_WORDS => {
                Wide::in_words(self.wide_words(wide, size), size)
            }
            &Form::Boxed(pointer) => {
                let (memory, zero, length) =
                    (self.contents(pointer), self.word(0), self.word(size.min(wide.size)));
                self.load_bits(memory, zero, length, size)
            }
        }
    }

    /// The low `size` bits of these words.
    fn cut(&mut self, words: Values, size: u32) -> Wide {
        let kept = (0..size.div_ceil(64)).zip(words);
        Wide::in_words(
            kept.map(|(index, word)| self.truncate(word, size - 64 * index)).collect(),
            size,
        )
    }

    /// The form in which a wide number waits for a call: the one in which it would be passed.
    pub fn wide_settled(&mut self, wide: &Wide) -> Wide {
        match wide.size {
            ..=WIDEST_IN_WORDS => Wide::in_words(self.wide_words(wide, wide.size), wide.size),
            _ => Wide::boxed(self.wide_box(wide), wide.size),
        }
    }

    /// Two operands of which one at least is wide, with a negative one sign-extended to that size.
    pub fn wide_pair(&mut self, left: &Operand, right: &Operand) -> (Wide, Wide) {
        match (left, right) {
            (Operand::Wide(left), Operand::Wide(right)) => (left.clone(), right.clone()),
            (Operand::Wide(left), _) => (left.clone(), self.widened(right, left.size)),
            (_, Operand::Wide(right)) => (self.widened(left, right.size), right.clone()),
            _ => mistyped(),
        }
    }

    /// The result wraps in `size`.
    pub fn wide_operation(
        &mut self,
        operation: BitsOperation,
        left: &Wide,
        right: &Wide,
        size: u32,
    ) -> Wide {
        use BitsOperation::*;
        if size <= WIDEST_IN_WORDS && !matches!(operation, Divide | Remainder) {
            let (left, right) = (self.wide_words(left, size), self.wide_words(right, size));
            let mut each = |operator| {
                left.iter()
                    .zip(&right)
                    .map(|(&left, &right)| self.binary(operator, left, right))
                    .collect()
            };
            let words = match operation {
                And => each(Binary::And),
                Or => each(Binary::Or),
                Xor => each(Binary::Xor),
                Add => self.sum_of_words(&left, &right),
                Subtract => self.difference_of_words(&left, &right),
                _ => self.product_of_words(&left, &right),
            };
            return self.cut(words, size);
        }
        let operands = [
            self.word(operation as i64),
            self.wide_box(left),
            self.wide_box(right),
            self.word(size),
        ];
        match operation {
            And | Or | Xor => {
                let combined = Wide::boxed(
                    self.runtime(Call::CombineBits, &operands[..3]),
                    left.size.max(right.size),
                );
                self.resized(&combined, size)
            }
            _ => Wide::boxed(self.runtime(Call::WideArithmetic, &operands), size),
        }
    }

    /// The sum and its carry.
    fn add_carrying(&mut self, left: Value, right: Value) -> (Value, Value) {
        let sum = self.add(left, right);
        (
            sum,
            if sum == left || sum == right {
                self.word(0)
            } else {
                self.compare(Condition::Below, sum, left)
            },
        )
    }

    fn sum_of_words(&mut self, left: &[Value], right: &[Value]) -> Values {
        let mut carry = self.word(0);
        let add = |(&left, &right)| {
            let (partial, first_carry) = self.add_carrying(left, right);
            let (sum, second_carry) = self.add_carrying(partial, carry);
            carry = self.binary(Binary::Or, first_carry, second_carry);
            sum
        };
        left.iter().zip(right).map(add).collect()
    }

    fn difference_of_words(&mut self, left: &[Value], right: &[Value]) -> Values {
        let mut borrow = self.word(0);
        let subtract = |(&left, &right): (&Value, &Value)| {
            let partial = self.subtract(left, right);
            let difference = self.subtract(partial, borrow);
            let borrows = [
                self.compare(Condition::Below, left, right),
                self.compare(Condition::Below, partial, borrow),
            ];
            borrow = self.binary(Binary::Or, borrows[0], borrows[1]);
            difference
        };
        left.iter().zip(right).map(subtract).collect()
    }

    fn product_of_words(&mut self, left: &[Value], right: &[Value]) -> Values {
        let zero = self.word(0);
        let mut product = Values::from_elem(zero, left.len());
        for (row, &multiplier) in right.iter().enumerate().filter(|&(_, &word)| word != zero) {
            let mut carry = zero;
            for (total, &word) in product[row..].iter_mut().zip(left) {
                let (low, high) = match word == zero {
                    true => (zero, zero),
                    false => (
                        self.binary(Binary::Multiply, word, multiplier),
                        self.binary(Binary::MultiplyHigh, word, multiplier),
                    ),
                };
                let (partial, first_carry) = self.add_carrying(low, carry);
                let (sum, second_carry) = self.add_carrying(*total, partial);
                let carries = self.add(first_carry, second_carry);
                (*total, carry) = (sum, self.add(high, carries));
            }
        }
        product
    }

    /// `condition` is an equality or an unsigned order.
    pub fn wide_compare(&mut self, condition: Condition, left: &Wide, right: &Wide) -> Value {
        let size = left.size.max(right.size);
        if size > WIDEST_IN_WORDS {
            let operands = [self.wide_box(left), self.wide_box(right)];
            let order = self.runtime(Call::WideCompare, &operands);
            let order = self.add(order, 1);
            return self.compare(condition, order, 1);
        }
        let (left, right) = (self.wide_words(left, size), self.wide_words(right, size));
        let mut holds = self.compare(condition, left[0], right[0]);
        for (&left, &right) in left.iter().zip(&right).skip(1) {
            let (same, decided) =
                (self.compare(Condition::Equal, left, right), self.compare(condition, left, right));
            holds = self.select(same, holds, decided);
        }
        holds
    }

    pub fn wide_select(
        &mut self,
        condition: Value,
        then: &Wide,
        otherwise: &Wide,
        size: u32,
    ) -> Wide {
        let (then, otherwise) = (self.resized(then, size), self.resized(otherwise, size));
        if size > WIDEST_IN_WORDS {
            let (then, otherwise) = (self.wide_box(&then), self.wide_box(&otherwise));
            return Wide::boxed(self.select(condition, then, otherwise), size);
        }
        let pairs = self.wide_words(&then, size).into_iter().zip(self.wide_words(&otherwise, size));
        Wide::in_words(
            pairs.map(|(then, otherwise)| self.select(condition, then, otherwise)).collect(),
            size,
        )
    }

    /// `count` is unsigned.
    pub fn wide_shift(&mut self, wide: &Wide, count: Value, leftwards: bool) -> Wide {
        if wide.size > WIDEST_IN_WORDS {
            let operands = [self.wide_box(wide), count, self.word(leftwards)];
            return Wide::boxed(self.runtime(Call::WideShift, &operands), wide.size);
        }
        // A shift to the left is one to the right in a mirror.
        let (along, back) = if leftwards {
            (Binary::ShiftLeft, Binary::ShiftRight)
        } else {
            (Binary::ShiftRight, Binary::ShiftLeft)
        };
        let mirrored =
            |words: Values| if leftwards { words.into_iter().rev().collect() } else { words };
        let words = mirrored(self.wide_words(wide, wide.size));
        let (whole_words, rest) =
            (self.binary(Binary::ShiftRight, count, 6), self.binary(Binary::Xor, count, 63));
        let mut moved: Values =
            (0..words.len()).map(|index| self.word_at(&words[index..], whole_words)).collect();
        moved.push(self.word(0));
        let shift = |pair: &[Value]| {
            let own = self.binary(along, pair[0], count);
            let neighbour = self.binary(back, pair[1], 1);
            let entering = self.binary(back, neighbour, rest);
            self.binary(Binary::Or, own, entering)
        };
        let shifted = mirrored(moved.windows(2).map(shift).collect());
        self.cut(shifted, wide.size)
    }

    /// One of a few words, or zero past their end.
    pub fn word_at(&mut self, words: &[Value], index: Value) -> Value {
        let zero = self.word(0);
        (0..).zip(words).fold(zero, |found, (position, &word): (i64, _)| {
            let is_it = self.compare(Condition::Equal, index, position);
            self.select(is_it, word, found)
        })
    }

    pub fn wide_not(&mut self, wide: &Wide) -> Wide {
        if wide.size > WIDEST_IN_WORDS {
            let boxed = self.wide_box(wide);
            return Wide::boxed(self.runtime(Call::ComplementBits, &[boxed]), wide.size);
        }
        let words = self
            .wide_words(wide, wide.size)
            .into_iter()
            .map(|word| self.binary(Binary::Xor, word, -1))
            .collect();
        self.cut(words, wide.size)
    }

    pub fn wide_count_bits(&mut self, wide: &Wide) -> Value {
        let zero = self.word(0);
        match &wide.form {
            &Form::Boxed(pointer) => self.runtime(Call::CountBits, &[pointer]),
            Form::Words(words) => words.iter().fold(zero, |total, &word| {
                let count = self.unary(Unary::CountBits, word);
                self.add(total, count)
            }),
        }
    }

    pub fn wide_first_bit(&mut self, wide: &Wide) -> Value {
        let zero = self.word(0);
        match &wide.form {
            &Form::Boxed(pointer) => self.runtime(Call::FirstBit, &[pointer]),
            Form::Words(words) => (1..).zip(words).fold(zero, |lower, (count, &word): (i64, _)| {
                let zeros = self.unary(Unary::LeadingZeros, word);
                let position = self.subtract(64 * count, zeros);
                self.select(word, position, lower)
            }),
        }
    }
}
