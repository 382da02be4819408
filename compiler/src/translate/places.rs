//! Left sides. Preparing one evaluates its subscripts and pointers; each load or store then
//! makes its own checks.

use little_gc::layout;
use little_runtime::abi::Fault;
use little_runtime::unit::ValueType;

use super::builder::Builder;
use super::calls::Argument;
use super::fields::Field;
use super::memory::Memory;
use super::operand::{Operand, mistyped};
use super::text::{Text, View};
use crate::check::tree::{
    Expression, ExpressionKind, ProcedureId, TerminalField, Type, VariableId,
};
use crate::mir::{Condition, Operation, Region, StaticId, Value, Values, Width};

pub struct Place<'a> {
    pub expression: &'a Expression,
    pub kind: PlaceKind<'a>,
}

pub enum PlaceKind<'a> {
    Variable(VariableId),
    Element {
        array: VariableId,
        index: Value,
    },
    Initial {
        pointer: Value,
        index: Value,
    },
    Terminal {
        pointer: Value,
        index: Value,
        field: TerminalField,
    },
    Stack {
        position: Value,
        region: Region,
    },
    Context(StaticId),
    Field(Box<Field<'a>>),
    Character {
        position: Value,
        of: Box<Place<'a>>,
    },
    Substring {
        position: Value,
        length: Value,
        of: Box<Place<'a>>,
    },
    Length(Box<Place<'a>>),
    Call {
        getter: Option<ProcedureId>,
        setter: ProcedureId,
        arguments: Vec<Argument<'a>>,
    },
    /// No left side, but what a field is read from, or the pointer through which it is changed.
    Value(Operand),
}

impl Builder<'_> {
    /// Evaluates the subscripts and pointers of a left side, or all of any other expression.
    pub fn prepare<'e>(&mut self, expression: &'e Expression) -> Place<'e> {
        use ExpressionKind::*;
        let kind = self.at(expression.span, |builder| match &expression.kind {
            &Variable(variable) if !matches!(expression.ty, Type::Array(_)) => {
                PlaceKind::Variable(variable)
            }
            Element { array, index } => {
                PlaceKind::Element { array: *array, index: builder.count(index) }
            }
            Initial { pointer, index } => PlaceKind::Initial {
                pointer: builder.pointer(pointer),
                index: builder.count(index),
            },
            Terminal { pointer, index, field } => PlaceKind::Terminal {
                pointer: builder.pointer(pointer),
                index: builder.count(index),
                field: *field,
            },
            StackWord(position) => {
                PlaceKind::Stack { position: builder.count(position), region: Region::StackWords }
            }
            StackPointer(position) => PlaceKind::Stack {
                position: builder.count(position),
                region: Region::StackPointers,
            },
            StackTop => PlaceKind::Context(StaticId::STACK_TOP),
            OverlayParameter => PlaceKind::Context(StaticId::PARAMETER),
            BitField { position, length, of, narrow } => {
                let (position, length) = (builder.count(position), builder.count(length));
                PlaceKind::Field(Box::new(Field {
                    position,
                    length,
                    narrow: *narrow,
                    of: builder.prepare_whole(of),
                }))
            }
            Character { position, of } => PlaceKind::Character {
                position: builder.count(position),
                of: Box::new(builder.prepare_whole(of)),
            },
            Substring { position, length, of } => {
                let (position, length) = (builder.count(position), builder.count(length));
                PlaceKind::Substring { position, length, of: Box::new(builder.prepare_whole(of)) }
            }
            Length(of) => PlaceKind::Length(Box::new(builder.prepare_whole(of))),
            &Call { procedure: getter, setter: Some(setter), ref arguments } => {
                let signatures: Vec<_> =
                    getter.into_iter().chain([setter]).map(|id| builder.signature(id)).collect();
                PlaceKind::Call {
                    getter,
                    setter,
                    arguments: builder.arguments(arguments, &signatures, true),
                }
            }
            _ => PlaceKind::Value(builder.compute(expression)),
        });
        Place { expression, kind }
    }

    /// A field of a long string is changed in the item, so the pointer is only read.
    fn prepare_whole<'e>(&mut self, expression: &'e Expression) -> Place<'e> {
        match expression.ty {
            Type::Pointer(_) => {
                Place { expression, kind: PlaceKind::Value(self.evaluate(expression)) }
            }
            _ => self.prepare(expression),
        }
    }

    /// What a place in memory is declared to hold.
    fn stored_type(&self, place: &Place) -> ValueType {
        match (&place.kind, place.expression.ty) {
            (&(PlaceKind::Variable(variable) | PlaceKind::Element { array: variable, .. }), _) => {
                self.unit.variables[variable].declaration.element
            }
            (_, Type::INTEGER) => ValueType::Integer,
            (_, Type::Number { size, .. } | Type::Wide(size)) => ValueType::Bits(size),
            (_, Type::Real) => ValueType::Real,
            (_, Type::Pointer(word)) => ValueType::Pointer(word),
            _ => mistyped(),
        }
    }

    /// Where an array or a `.SDS.` variable starts, and its length or capacity.
    pub fn extent(&mut self, variable: VariableId) -> (Memory, Value) {
        let declaration = self.unit.variables[variable].declaration;
        let Some(id) = self.statics.of(variable) else {
            let parts = self.get_parts(variable);
            let region = if matches!(declaration.element, ValueType::Text(_)) {
                Region::Text
            } else {
                Region::Elements
            };
            return (
                Memory { region, owner: parts[0], offset: parts[1], displacement: 0 },
                parts[2],
            );
        };
        let length = match (declaration.length, declaration.element) {
            (Some(length), _) | (None, ValueType::Text(length)) => length,
            (None, _) => 1,
        };
        (self.in_static(id), self.word(length))
    }

    fn get_parts(&mut self, variable: VariableId) -> Values {
        self.locals[&variable].clone().into_iter().map(|local| self.get(local)).collect()
    }

    /// Checks a place that is a stretch of memory, and finds it.
    pub fn locate(&mut self, place: &Place) -> Option<Memory> {
        self.at(place.expression.span, |builder| {
            Some(match place.kind {
                PlaceKind::Variable(variable) => builder.locate_variable(variable)?,
                PlaceKind::Element { array, index } => {
                    let (start, length) = builder.extent(array);
                    let skipped =
                        builder.check_index(index, length, Fault::ArrayIndex, &[index, length]);
                    let offset = builder.scale(skipped, builder.stored_type(place).bytes());
                    builder.advance(start, offset)
                }
                PlaceKind::Initial { pointer, index } => {
                    builder.locate_initial(pointer, index, builder.stored_type(place).bytes())
                }
                PlaceKind::Terminal { pointer, index, field } => {
                    builder.locate_terminal(pointer, index).plus(slot(field))
                }
                PlaceKind::Stack { position, region } => builder.locate_on_stack(position, region),
                PlaceKind::Context(id) => builder.in_static(id),
                _ => return None,
            })
        })
    }

    fn locate_variable(&mut self, variable: VariableId) -> Option<Memory> {
        let is_text =
            matches!(self.unit.variables[variable].declaration.element, ValueType::Text(_));
        (is_text || self.statics.of(variable).is_some()).then(|| self.extent(variable).0)
    }

    fn locate_initial(&mut self, pointer: Value, index: Value, word_bytes: u64) -> Memory {
        let (length, bytes) =
            (self.initial_length(pointer, word_bytes), self.word(word_bytes as i64));
        let skipped =
            self.check_index(index, length, Fault::InitialIndex, &[index, pointer, bytes]);
        Memory {
            offset: self.scale(skipped, word_bytes),
            ..self.in_item(Region::Initial, pointer, layout::INITIAL_OFFSET)
        }
    }

    fn locate_terminal(&mut self, pointer: Value, index: Value) -> Memory {
        let length = self.terminal_length(pointer);
        self.check_index(index, length, Fault::TerminalIndex, &[index, pointer]);
        let negated = self.subtract(0, index);
        Memory {
            offset: self.scale(negated, layout::TERMINAL_BYTES),
            ..self.in_item(Region::Terminal, pointer, 0)
        }
    }

    fn locate_on_stack(&mut self, position: Value, region: Region) -> Memory {
        let skipped = self.add(position, -1);
        self.perform(Operation::CheckStack, &[skipped]);
        let (start, bytes) = if region == Region::StackWords {
            (StaticId::STACK_WORDS, 8)
        } else {
            (StaticId::STACK_POINTERS, 4)
        };
        Memory {
            region,
            owner: self.load_static(start, Width::Word),
            offset: self.scale(skipped, bytes),
            displacement: 0,
        }
    }

    /// Where a `.SDS.` variable or element is, and its capacity.
    pub fn locate_text(&mut self, place: &Place) -> Option<(Memory, Value)> {
        match (&place.kind, place.expression.ty) {
            (&PlaceKind::Variable(variable), Type::Text) => Some(self.extent(variable)),
            (PlaceKind::Element { .. }, Type::Text) => {
                let ValueType::Text(capacity) = self.stored_type(place) else { mistyped() };
                Some((self.locate(place)?, self.word(capacity)))
            }
            _ => None,
        }
    }

    pub fn load_variable(&mut self, variable: VariableId) -> Operand {
        let ty = self.unit.variables[variable].declaration.element;
        match self.locate_variable(variable).map(|memory| self.load_value(memory, ty)) {
            Some(Operand::Text(Text::View(view))) => {
                Operand::Text(Text::View(View { variable: Some(variable), ..view }))
            }
            Some(operand) => operand,
            None => Operand::from_parts(&self.get_parts(variable), ty),
        }
    }

    pub fn store_variable(&mut self, variable: VariableId, operand: &Operand) {
        let ty = self.unit.variables[variable].declaration.element;
        if let ValueType::Text(_) = ty {
            let (memory, capacity) = self.extent(variable);
            self.store_text(memory, capacity, Some(variable), operand);
        } else if let Some(memory) = self.locate_variable(variable) {
            self.store_value(memory, ty, operand);
        } else {
            for (local, part) in
                self.locals[&variable].clone().into_iter().zip(self.parts(operand, ty))
            {
                self.set(local, part);
            }
        }
    }

    pub fn load_place(&mut self, place: &Place) -> Operand {
        let ty = place.expression.ty;
        self.at(place.expression.span, |builder| match &place.kind {
            &PlaceKind::Variable(variable) => builder.load_variable(variable),
            &PlaceKind::Terminal { pointer, index, field: TerminalField::Count } => {
                let word = builder.locate_terminal(pointer, index);
                Operand::scalar(builder.load_pointer_count(word), ty)
            }
            PlaceKind::Field(field) => builder.load_field(field, ty),
            PlaceKind::Character { position, of } => {
                let whole = builder.load_view(of);
                let memory = builder.character(whole, *position);
                Operand::scalar(builder.load(memory, Width::Byte), ty)
            }
            PlaceKind::Substring { position, length, of } => {
                let whole = builder.load_view(of);
                Operand::Text(Text::View(builder.substring(whole, *position, *length)))
            }
            PlaceKind::Length(of) => {
                let whole = builder.load_place(of);
                Operand::scalar(builder.length_of(whole), ty)
            }
            PlaceKind::Call { getter, arguments, .. } => {
                builder.call(getter.unwrap_or_else(|| mistyped()), arguments, None)
            }
            PlaceKind::Value(operand) => operand.clone(),
            _ => {
                let memory = builder.locate(place).unwrap_or_else(|| mistyped());
                builder.load_value(memory, builder.stored_type(place))
            }
        })
    }

    fn load_view(&mut self, place: &Place) -> View {
        let whole = self.load_place(place);
        self.view(&whole)
    }

    pub fn store_place(&mut self, place: &Place, operand: &Operand) {
        self.at(place.expression.span, |builder| match &place.kind {
            &PlaceKind::Variable(variable) => builder.store_variable(variable, operand),
            &PlaceKind::Terminal { pointer, index, field: TerminalField::Count } => {
                let (word, count) =
                    (builder.locate_terminal(pointer, index), builder.count_of(operand));
                builder.store_pointer_count(word, count);
            }
            PlaceKind::Field(field) => builder.store_field(field, place.expression.ty, operand),
            PlaceKind::Character { position, of } => {
                builder.change_text(of, &mut |builder, whole| {
                    let (memory, code) =
                        (builder.character(whole, *position), builder.low_bits(operand, 8));
                    builder.store(memory, Width::Byte, code);
                })
            }
            PlaceKind::Substring { .. } => builder.change_text(place, &mut |builder, target| {
                let source = builder.view(operand);
                builder.fill(target, source);
            }),
            PlaceKind::Length(of) => {
                let length = builder.count_of(operand);
                if let Some((memory, capacity)) = builder.locate_text(of) {
                    return builder.store_length(memory, capacity, length);
                }
                let old = builder.load_place(of);
                let changed = builder.padded(&old, length);
                builder.store_place(of, &changed);
            }
            PlaceKind::Call { setter, arguments, .. } => {
                drop(builder.call(*setter, arguments, Some(operand)))
            }
            _ => match builder.locate_text(place) {
                Some((memory, capacity)) => builder.store_text(memory, capacity, None, operand),
                None => {
                    let memory = builder.locate(place).unwrap_or_else(|| mistyped());
                    builder.store_value(memory, builder.stored_type(place), operand);
                }
            },
        });
    }

    /// Lets `change` write to the bytes of a string, and stores them back if they are a copy.
    pub fn change_text(&mut self, place: &Place, change: &mut dyn FnMut(&mut Self, View)) {
        if let PlaceKind::Substring { position, length, of } = &place.kind {
            return self.change_text(of, &mut |builder, whole| {
                let part = builder.at(place.expression.span, |builder| {
                    builder.substring(whole, *position, *length)
                });
                change(builder, part);
            });
        }
        let whole = self.load_place(place);
        let view = self.view(&whole);
        change(self, view);
        if matches!((&place.kind, &whole), (PlaceKind::Call { .. }, Operand::Text(_))) {
            self.store_place(place, &whole);
        }
    }

    fn load_pointer_count(&mut self, word: Memory) -> Value {
        let (mut last_used, null) = (self.word(0), self.function.null());
        for (position, field) in (1..).zip(POINTER_FIELDS) {
            let pointer = self.load(word.plus(slot(field)), Width::Pointer);
            let is_used = self.compare(Condition::NotEqual, pointer, null);
            last_used = self.select(is_used, position, last_used);
        }
        let assigned = self.load(word.plus(slot(TerminalField::Count)), Width::Half);
        let is_larger = self.compare(Condition::Below, last_used, assigned);
        self.select(is_larger, assigned, last_used)
    }

    fn store_pointer_count(&mut self, word: Memory, count: Value) {
        let fits = self.compare(Condition::BelowOrEqual, count, POINTER_FIELDS.len() as i64);
        self.check(fits, Fault::PointerCount, &[count]);
        self.store(word.plus(slot(TerminalField::Count)), Width::Half, count);
        for (position, field) in (1..).zip(POINTER_FIELDS) {
            let (is_cleared, null) =
                (self.compare(Condition::Below, count, position), self.function.null());
            self.when(is_cleared, |builder| {
                builder.store(word.plus(slot(field)), Width::Pointer, null)
            });
        }
    }
}

const POINTER_FIELDS: [TerminalField; 3] = [TerminalField::A, TerminalField::B, TerminalField::C];

/// The offset of a field in its terminal word. The count is too small to pass for a reference.
fn slot(field: TerminalField) -> i32 {
    field as i32 * layout::SLOT_BYTES as i32
}
