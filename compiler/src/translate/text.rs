//! Strings. A substring or a catenation is only a description until something needs it whole,
//! so one that is just compared, measured, printed or appended allocates nothing.

use std::sync::Arc;

use little_gc::layout::Kind;
use little_runtime::abi::{Call, Fault};

use super::builder::Builder;
use super::memory::Memory;
use super::operand::{Operand, mistyped};
use crate::check::tree::VariableId;
use crate::mir::{Binary, Condition, Value, Width};

/// Strings of a known length up to this are copied and compared by loads.
const LONGEST_INLINE: u64 = 32;

/// Where the bytes of a `.SDS.` string start, after its length.
const TEXT_OFFSET: i32 = 8;

#[derive(Clone)]
pub enum Text {
    Constant(Arc<[u8]>),
    /// A long string that nothing else refers to.
    Fresh(Value),
    /// Bytes that a later call or store might change.
    View(View),
    Joined(Vec<View>),
}

#[derive(Clone, Copy)]
pub struct View {
    pub memory: Memory,
    pub length: Value,
    /// The `.SDS.` variable of which it is all.
    pub variable: Option<VariableId>,
}

impl Text {
    pub fn empty() -> Self {
        Self::Constant(Arc::default())
    }
}

/// The fewest loads that cover `length` bytes, each with its offset. The last may overlap.
fn chunks(length: u64) -> impl Iterator<Item = (i32, Width)> {
    let size = if length == 0 { 1 } else { 1 << length.min(8).ilog2() };
    (0..length)
        .step_by(size as usize)
        .map(move |at| (at.min(length - size) as i32, Width::of_bytes(size)))
}

impl Builder<'_> {
    /// The bytes of a string of any kind, in one piece.
    pub fn view(&mut self, operand: &Operand) -> View {
        match operand {
            &Operand::Pointer(pointer) => {
                self.check_kind(pointer, Kind::Bytes);
                self.view_of_item(pointer)
            }
            Operand::Text(text) => self.view_of_text(text),
            _ => mistyped(),
        }
    }

    fn view_of_text(&mut self, text: &Text) -> View {
        match text {
            Text::Constant(bytes) => {
                let id = self.statics.constant(bytes);
                View {
                    memory: self.in_static(id),
                    length: self.word(bytes.len() as i64),
                    variable: None,
                }
            }
            Text::View(view) => *view,
            Text::Fresh(_) | Text::Joined(_) => {
                let pointer = self.long_string(text);
                self.view_of_item(pointer)
            }
        }
    }

    fn view_of_item(&mut self, pointer: Value) -> View {
        View { memory: self.contents(pointer), length: self.item_length(pointer), variable: None }
    }

    /// The `.SDS.` string that is stored here.
    pub fn view_in_place(&mut self, memory: Memory) -> View {
        View {
            memory: memory.plus(TEXT_OFFSET),
            length: self.load(memory, Width::Word),
            variable: None,
        }
    }

    pub fn pieces(&mut self, operand: Operand) -> Vec<View> {
        match operand {
            Operand::Text(Text::Joined(pieces)) => pieces,
            _ => vec![self.view(&operand)],
        }
    }

    /// The three words by which the runtime takes a string.
    pub fn view_operands(&mut self, view: View) -> [Value; 3] {
        let [owner, offset] = self.reference(view.memory);
        [owner, offset, view.length]
    }

    pub fn text_operands(&mut self, operand: &Operand) -> [Value; 3] {
        let view = self.view(operand);
        self.view_operands(view)
    }

    fn call_on_views(&mut self, call: Call, first: View, second: View) -> crate::mir::Values {
        let operands = [self.view_operands(first), self.view_operands(second)];
        self.runtime_results(call, operands.as_flattened())
    }

    fn total_length(&mut self, pieces: &[View]) -> Value {
        let zero = self.word(0);
        pieces.iter().fold(zero, |total, piece| self.add(total, piece.length))
    }

    pub fn long_string(&mut self, text: &Text) -> Value {
        match text {
            &Text::Fresh(pointer) => pointer,
            Text::Joined(pieces) if pieces.len() == 2 => {
                self.call_on_views(Call::JoinTexts, pieces[0], pieces[1])[0]
            }
            Text::Joined(pieces) => {
                let length = self.total_length(pieces);
                let pointer = self.runtime(Call::RawString, &[length]);
                let contents = self.contents(pointer);
                self.copy_pieces(contents, pieces);
                pointer
            }
            Text::Constant(_) | Text::View(_) => {
                let view = self.view_of_text(text);
                let operands = self.view_operands(view);
                self.runtime(Call::MakeString, &operands)
            }
        }
    }

    /// A piece may overlap its own target, but not that of an earlier one.
    fn copy_pieces(&mut self, mut target: Memory, pieces: &[View]) {
        for &piece in pieces {
            if let Some(length @ ..=LONGEST_INLINE) = self.function.bits(piece.length) {
                let loaded: Vec<Value> = chunks(length)
                    .map(|(at, width)| self.load(piece.memory.plus(at), width))
                    .collect();
                chunks(length)
                    .zip(loaded)
                    .for_each(|((at, width), bytes)| self.store(target.plus(at), width, bytes));
            } else {
                let ([owner, offset], source) = (self.reference(target), self.view_operands(piece));
                self.runtime_statement(
                    Call::CopyText,
                    &[owner, offset, source[0], source[1], source[2]],
                );
            }
            target = self.advance(target, piece.length);
        }
    }

    /// Assigns to the `.SDS.` string at `memory`, which may be the whole of `variable`.
    pub fn store_text(
        &mut self,
        memory: Memory,
        capacity: Value,
        variable: Option<VariableId>,
        operand: &Operand,
    ) {
        let (pieces, kept) = match operand {
            Operand::Text(Text::Joined(pieces))
                if variable.is_some() && pieces[0].variable == variable =>
            {
                (pieces.clone(), 1)
            }
            _ => (vec![self.view(operand)], 0),
        };
        let length = self.total_length(&pieces);
        self.check_capacity(length, capacity);
        let start = self.total_length(&pieces[..kept]);
        let target = self.advance(memory.plus(TEXT_OFFSET), start);
        self.copy_pieces(target, &pieces[kept..]);
        self.store(memory, Width::Word, length);
    }

    fn check_capacity(&mut self, length: Value, capacity: Value) {
        let fits = self.compare(Condition::BelowOrEqual, length, capacity);
        self.check(fits, Fault::StringTooLong, &[length, capacity]);
    }

    fn check_length(&mut self, length: Value) {
        let is_not_negative = self.compare(Condition::LessOrEqual, 0, length);
        self.check(is_not_negative, Fault::NegativeLength, &[length]);
    }

    /// Assigns to `.LEN.` of the `.SDS.` string at `memory`.
    pub fn store_length(&mut self, memory: Memory, capacity: Value, length: Value) {
        self.check_length(length);
        self.check_capacity(length, capacity);
        let old = self.view_in_place(memory);
        let grows = self.compare(Condition::Below, old.length, length);
        self.when(grows, |builder| {
            let added = View {
                memory: builder.advance(old.memory, old.length),
                length: builder.subtract(length, old.length),
                ..old
            };
            let nothing = builder.view_of_text(&Text::empty());
            builder.fill(added, nothing);
        });
        self.store(memory, Width::Word, length);
    }

    /// Fills `target` with `source`, cut or padded with blanks.
    pub fn fill(&mut self, target: View, source: View) {
        if target.length == source.length {
            self.copy_pieces(target.memory, &[source]);
        } else {
            self.call_on_views(Call::PadText, target, source);
        }
    }

    pub fn padded(&mut self, operand: &Operand, length: Value) -> Operand {
        let source = self.view(operand);
        self.check_length(length);
        let pointer = self.runtime(Call::RawString, &[length]);
        let target = View { memory: self.contents(pointer), length, variable: None };
        self.fill(target, source);
        Operand::Text(Text::Fresh(pointer))
    }

    pub fn substring(&mut self, whole: View, position: Value, length: Value) -> View {
        let skipped = self.check_range(position, length, whole.length, Fault::Substring);
        View { memory: self.advance(whole.memory, skipped), length, variable: None }
    }

    pub fn character(&mut self, whole: View, position: Value) -> Memory {
        let skipped = self.check_index(
            position,
            whole.length,
            Fault::CharacterPosition,
            &[position, whole.length],
        );
        self.advance(whole.memory, skipped)
    }

    pub fn length_of(&mut self, operand: Operand) -> Value {
        if let Operand::Pointer(pointer) = operand {
            let kind = self.kind(pointer);
            let has_length = self.compare(Condition::BelowOrEqual, Kind::Bytes as i64, kind);
            self.check(has_length, Fault::NoLength, &[pointer]);
            return self.item_length(pointer);
        }
        let pieces = self.pieces(operand);
        self.total_length(&pieces)
    }

    /// `.SEQ.`
    pub fn same_contents(&mut self, left: Operand, right: Operand) -> Value {
        let (whole, pieces) = match (&left, &right) {
            (&Operand::Pointer(left), &Operand::Pointer(right)) => {
                return self.runtime(Call::EqualItems, &[left, right]);
            }
            (Operand::Text(Text::Joined(_) | Text::Constant(_)), _) => {
                (self.view(&right), self.pieces(left))
            }
            _ => (self.view(&left), self.pieces(right)),
        };
        let length = self.total_length(&pieces);
        let same_length = self.compare(Condition::Equal, whole.length, length);
        self.when_else(same_length, 0, |builder| {
            let (mut memory, mut same) = (whole.memory, builder.word(1));
            for piece in pieces {
                let matches = builder.same_bytes(View { memory, ..piece }, piece);
                same = builder.binary(Binary::And, same, matches);
                memory = builder.advance(memory, piece.length);
            }
            same
        })
    }

    /// For two views of one length.
    fn same_bytes(&mut self, left: View, right: View) -> Value {
        let Some(length @ ..=LONGEST_INLINE) = self.function.bits(right.length) else {
            return self.call_on_views(Call::EqualTexts, left, right)[0];
        };
        let zero = self.word(0);
        let differences = chunks(length).fold(zero, |differences, (at, width)| {
            let (left, right) =
                (self.load(left.memory.plus(at), width), self.load(right.memory.plus(at), width));
            let difference = self.binary(Binary::Xor, left, right);
            self.binary(Binary::Or, differences, difference)
        });
        self.compare(Condition::Equal, differences, 0)
    }

    /// `.IN.`
    pub fn find(&mut self, sought: &Operand, within: &Operand) -> Value {
        let (sought, within) = (self.view(sought), self.view(within));
        self.call_on_views(Call::FindText, sought, within)[0]
    }
}
