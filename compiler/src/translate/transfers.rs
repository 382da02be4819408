//! Input, output and emit lines.

use little_runtime::abi::{Call, DataFormat, StandardFile};
use little_runtime::unit::{Piece, Template, ValueType};

use super::builder::Builder;
use super::builtins::{CallsByType, size_to_read};
use super::expressions::disturbs;
use super::memory::Memory;
use super::operand::{Number, Operand};
use super::places::Place;
use super::text::Text;
use crate::check::tree::{Class, EmitPiece, Expression, Item, Type};
use crate::mir::{self, Condition, Operation, Unary, Value, Values};

const PUT: CallsByType = CallsByType {
    signed: Call::PutSigned,
    unsigned: Call::PutUnsigned,
    real: Call::PutReal,
    wide: Call::PutWide,
    text: Call::PutText,
    item: Call::PutItem,
};

fn expressions_of(items: &[Item]) -> impl Iterator<Item = &Expression> {
    items.iter().flat_map(|item| match item {
        Item::Data { data, operands, .. } => data.iter().chain(operands.as_slice()),
        Item::Control { count, .. } => count.as_slice().iter().chain(&[]),
    })
}

/// The bits in which a number or a REAL is written.
fn stored_size(ty: Type) -> u32 {
    match ty {
        Type::Number { size, .. } | Type::Wide(size) => size,
        _ => 64,
    }
}

impl Builder<'_> {
    pub fn select_file(&mut self, name: &Operand) {
        let standard = [
            ("INPUT", StandardFile::Input),
            ("OUTPUT", StandardFile::Output),
            ("ERROR", StandardFile::Error),
        ];
        let is_named = |known: &str| matches!(name, Operand::Text(Text::Constant(name)) if name.eq_ignore_ascii_case(known.as_bytes()));
        if let Some((_, file)) = standard.into_iter().find(|(known, _)| is_named(known)) {
            let file = self.word(file as i64);
            self.runtime_statement(Call::SelectStandard, &[file]);
        } else {
            let name = self.text_operands(name);
            self.runtime_statement(Call::SelectFile, &name);
        }
        self.file_is_selected = false;
    }

    /// Evaluates the file of a statement that goes on to evaluate `later`.
    fn open_transfer<'e>(
        &mut self,
        file: &Expression,
        mut later: impl Iterator<Item = &'e Expression>,
    ) -> Operand {
        let name = self.evaluate(file);
        self.file_is_selected = false;
        self.settle(name, || later.any(disturbs))
    }

    fn keep_selected(&mut self, name: &Operand) {
        if !self.file_is_selected {
            self.select_file(name);
            self.file_is_selected = true;
        }
    }

    fn format_operands(&mut self, format: DataFormat, operands: &[Expression]) -> [Value; 3] {
        let mut values =
            [self.word(format as i64), self.word(0), self.word(format == DataFormat::Digits)];
        values[1..]
            .iter_mut()
            .zip(operands)
            .for_each(|(value, operand)| *value = self.count(operand));
        values
    }

    fn control_operands(
        &mut self,
        control: little_runtime::abi::Control,
        count: Option<&Expression>,
    ) -> [Value; 2] {
        [
            self.word(control as i64),
            if let Some(count) = count { self.count(count) } else { self.word(1) },
        ]
    }

    pub fn put(&mut self, file: &Expression, items: &[Item]) {
        let file = self.open_transfer(file, expressions_of(items));
        for item in items {
            match item {
                Item::Data { data, format, operands, span } => {
                    self.at(*span, |builder| builder.put_data(&file, data, *format, operands))
                }
                Item::Control { control, count, span } => self.at(*span, |builder| {
                    let operands = builder.control_operands(*control, count.as_ref());
                    builder.keep_selected(&file);
                    builder.runtime_statement(Call::PutControl, &operands);
                }),
            }
        }
    }

    fn put_data(
        &mut self,
        file: &Operand,
        data: &[Expression],
        format: DataFormat,
        operands: &[Expression],
    ) {
        let mut evaluated = None;
        for datum in data {
            let value = self.evaluate(datum);
            let value = self.settle(value, || evaluated.is_none() && operands.iter().any(disturbs));
            let layout = *evaluated.get_or_insert_with(|| self.format_operands(format, operands));
            let parts = match value {
                Operand::Text(Text::Joined(pieces)) if format == DataFormat::None => {
                    pieces.into_iter().map(|piece| Operand::Text(Text::View(piece))).collect()
                }
                value => vec![value],
            };
            self.keep_selected(file);
            self.at(datum.span, |builder| {
                parts.iter().for_each(|part| drop(builder.call_by_type(&PUT, part, &layout)))
            });
        }
    }

    pub fn get_items(&mut self, file: &Expression, items: &[Item]) {
        let file = self.open_transfer(file, expressions_of(items));
        let is_alone = self.word(items.iter().all(|item| matches!(item, Item::Control { .. })));
        for item in items {
            match item {
                Item::Data { data, format, operands, .. } => {
                    let mut evaluated = None;
                    for datum in data {
                        let place = self.prepare(datum);
                        let layout = *evaluated
                            .get_or_insert_with(|| self.format_operands(*format, operands));
                        self.keep_selected(&file);
                        self.at(datum.span, |builder| builder.get_datum(&place, layout));
                    }
                }
                Item::Control { control, count, span } => self.at(*span, |builder| {
                    let [control, count] = builder.control_operands(*control, count.as_ref());
                    builder.keep_selected(&file);
                    builder.runtime_statement(Call::GetControl, &[control, count, is_alone]);
                }),
            }
        }
    }

    fn get_datum(&mut self, place: &Place, layout: [Value; 3]) {
        let ty = place.expression.ty;
        let (call, size) = match ty {
            Type::Number { .. } => (Call::GetWord, Some(size_to_read(ty))),
            Type::Wide(size) => (Call::GetWide, Some(size)),
            Type::Real => (Call::GetReal, None),
            _ => (Call::GetString, None),
        };
        let operands: Values = size.map(|size| self.word(size)).into_iter().chain(layout).collect();
        let results = self.runtime_results(call, &operands);
        self.store_if_found(place, &results, ty);
    }

    /// Stores what a runtime call found: a flag and a value, or a pointer that may be NULL.
    /// Gives the flag.
    pub fn store_if_found(&mut self, place: &Place, results: &[Value], ty: Type) -> Value {
        let (found, value) = match *results {
            [found, value] => (found, value),
            _ => {
                let null = self.function.null();
                (self.compare(Condition::NotEqual, results[0], null), results[0])
            }
        };
        self.when(found, |builder| builder.store_place(place, &Operand::scalar(value, ty)));
        found
    }

    /// The bytes of `count` values in memory, as the runtime takes them.
    fn stretch(&mut self, memory: Memory, count: Value, element: ValueType) -> [Value; 3] {
        let [owner, offset] = self.reference(memory);
        [owner, offset, self.scale(count, element.bytes())]
    }

    pub fn write(&mut self, file: &Expression, data: &[Expression]) {
        let file = self.open_transfer(file, data.iter());
        for datum in data {
            let value = self.evaluate(datum);
            self.keep_selected(&file);
            self.at(datum.span, |builder| builder.write_datum(&value));
        }
    }

    fn write_datum(&mut self, value: &Operand) {
        let (word, size) = match *value {
            Operand::Number(number) => (number.value, number.size),
            Operand::Real(real) => (self.unary(Unary::RealBits, real), 64),
            _ => {
                let bytes = self.bytes_of(value);
                return self.runtime_statement(Call::WriteBytes, &bytes);
            }
        };
        let bytes = self.word(ValueType::Bits(size).bytes() as i64);
        self.runtime_statement(Call::WriteWord, &[word, bytes]);
    }

    fn bytes_of(&mut self, value: &Operand) -> [Value; 3] {
        match value {
            &Operand::Array(array) => {
                let (memory, length) = self.extent(array);
                self.stretch(memory, length, self.unit.variables[array].declaration.element)
            }
            Operand::Wide(wide) => {
                let boxed = self.wide_box(wide);
                let (memory, one) = (self.contents(boxed), self.word(1));
                self.stretch(memory, one, ValueType::Bits(wide.size))
            }
            _ => self.text_operands(value),
        }
    }

    pub fn read(&mut self, file: &Expression, data: &[Expression]) {
        let file = self.open_transfer(file, data.iter());
        for datum in data {
            let place = self.prepare(datum);
            self.at(datum.span, |builder| builder.read_datum(&file, &place));
        }
    }

    fn read_datum(&mut self, file: &Operand, place: &Place) {
        let read_bytes = |builder: &mut Self, [owner, offset, length]: [Value; 3], size: u32| {
            builder.keep_selected(file);
            let size = builder.word(size);
            builder.runtime(Call::ReadBytes, &[owner, offset, length, size])
        };
        match place.expression.ty {
            Type::Array(element) => {
                let array = self.load_place(place);
                let bytes = self.bytes_of(&array);
                read_bytes(self, bytes, stored_size(element.into()));
            }
            ty @ Type::Wide(size) => {
                let length = self.word(size);
                let boxed = self.runtime(Call::NewBits, &[length]);
                let bytes = self.bytes_of(&Operand::scalar(boxed, ty));
                let found = read_bytes(self, bytes, size);
                self.store_if_found(place, &[found, boxed], ty);
            }
            ty @ (Type::Number { .. } | Type::Real) => {
                self.keep_selected(file);
                let bytes = self.word(ValueType::Bits(stored_size(ty)).bytes() as i64);
                let mut results = self.runtime_results(Call::ReadWord, &[bytes]);
                results[1] = if ty == Type::Real {
                    self.unary(Unary::BitsReal, results[1])
                } else {
                    self.truncate(results[1], stored_size(ty))
                };
                self.store_if_found(place, &results, ty);
            }
            _ => self.change_text(place, &mut |builder, view| {
                let bytes = builder.view_operands(view);
                read_bytes(builder, bytes, 8);
            }),
        }
    }

    pub fn emit(&mut self, pieces: &[EmitPiece]) {
        let holes = pieces.iter().filter_map(|piece| match piece {
            EmitPiece::Value(expression) | EmitPiece::Bare(expression) => Some(expression),
            EmitPiece::Text(_) => None,
        });
        let mut values = self.evaluate_all(holes.clone()).into_iter().zip(holes);
        let mut operands = Values::new();
        let piece = |piece: &EmitPiece| {
            let (value, expression) = match piece {
                EmitPiece::Text(text) => return Piece::Text(text.clone()),
                _ => values.next().expect("each hole has a value"),
            };
            let (hole, word) = match value {
                Operand::Number(Number { value, class: Class::Unsigned, .. }) => {
                    (Piece::Unsigned, value)
                }
                Operand::Number(number) => (Piece::Signed, number.value),
                Operand::Real(real) => (Piece::Real, real),
                Operand::Wide(wide) => (Piece::Wide, self.wide_box(&wide)),
                _ => {
                    operands
                        .extend(self.at(expression.span, |builder| builder.text_operands(&value)));
                    return if matches!(piece, EmitPiece::Bare(_)) {
                        Piece::Bare
                    } else {
                        Piece::Quoted
                    };
                }
            };
            operands.push(word);
            hole
        };
        let template = Template { pieces: pieces.iter().map(piece).collect() };
        self.add_instruction(
            Operation::Emit(self.function.templates.len() as u32),
            &operands,
            mir::Type::Nothing,
        );
        self.function.templates.push(template);
    }
}
