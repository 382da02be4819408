//! `PUT`, `GET`, `WRITE` and `READ`. What a pointer holds is left to be checked at run time.

use little_runtime::abi::{Control, DataFormat};
use little_runtime::source::Span;

use super::expressions::Need;
use super::tree::{Expression, ExpressionKind, Item, StatementKind, Type};
use super::{Checker, wording};
use crate::parse::tree::{self as syntax, Direction, Identifier};
use crate::problem::Problem;

#[derive(Clone, Copy)]
enum Format {
    Data(DataFormat, Need),
    Control(Control),
}

/// Each format, with the least and the most operands that it takes.
const FORMATS: [(&str, Format, (usize, usize)); 10] = [
    ("I", Format::Data(DataFormat::Integer, Need::Number), (0, 1)),
    ("F", Format::Data(DataFormat::Fixed, Need::Real), (2, 2)),
    ("E", Format::Data(DataFormat::Exponent, Need::Real), (2, 2)),
    ("B", Format::Data(DataFormat::Digits, Need::Number), (0, 2)),
    ("A", Format::Data(DataFormat::Text, Need::Text), (0, 1)),
    ("R", Format::Data(DataFormat::Byte, Need::Number), (0, 0)),
    ("X", Format::Control(Control::Blanks), (1, 1)),
    ("COLUMN", Format::Control(Control::Column), (1, 1)),
    ("SKIP", Format::Control(Control::Skip), (0, 1)),
    ("PAGE", Format::Control(Control::Page), (0, 0)),
];

/// The items of a `PUT` or `GET` so far.
#[derive(Default)]
struct Items {
    done: Vec<Item>,
    /// The data since the last format; none where one has an error.
    waiting: Vec<Option<Expression>>,
}

impl Items {
    /// Lets the waiting data go without a format.
    fn flush(&mut self) {
        let data: Vec<_> = self.waiting.drain(..).flatten().collect();
        if let Some(span) = data.first().map(|datum| datum.span) {
            self.done.push(Item::Data {
                data,
                format: DataFormat::None,
                operands: Vec::new(),
                span,
            });
        }
    }
}

impl<'a> Checker<'a> {
    pub(super) fn file(&mut self, file: &'a syntax::Expression) -> Option<Expression> {
        self.operand(file, Need::Text, "the name of a file")
    }

    pub(super) fn formatted(
        &mut self,
        direction: Direction,
        file: Option<&'a syntax::Expression>,
        written: &'a [syntax::Item],
        span: Span,
    ) -> Option<StatementKind> {
        let is_output = direction == Direction::Output;
        let file = match file {
            Some(file) => self.formatted_file(file, written.is_empty()),
            None => {
                let name: &[u8] = if is_output { b"OUTPUT" } else { b"INPUT" };
                Some(Expression::new(ExpressionKind::Text(name.into()), Type::Text, span))
            }
        };
        let mut items = Items::default();
        for item in written {
            match item {
                syntax::Item::Datum(datum) if is_output => items.waiting.push(self.value(datum)),
                syntax::Item::Datum(datum) => items.waiting.push(self.left_side(datum)),
                syntax::Item::Text(text) if is_output => {
                    items.waiting.push(self.value(text));
                    items.flush();
                }
                syntax::Item::Text(text) => self.report(
                    Problem::error(text.span, "GET cannot take a text as a format")
                        .hint("`X(n)` skips n bytes; a PUT writes a prompt"),
                ),
                syntax::Item::Format { name, operands, span } => {
                    if self.format(direction, name, operands, *span, &mut items).is_none() {
                        items.waiting.clear();
                    }
                }
            }
        }
        items.flush();
        let (file, items) = (file?, items.done);
        Some(match direction {
            Direction::Output => StatementKind::Put { file, items },
            Direction::Input => StatementKind::Get { file, items },
        })
    }

    /// The file of a `PUT` or `GET`, which is often a datum that lacks its colon.
    fn formatted_file(&mut self, file: &'a syntax::Expression, alone: bool) -> Option<Expression> {
        let file = self.value(file)?;
        if !Type::Text.can_receive(file.ty) {
            let problem = self.mismatch("the name of a file", "a string", Type::Nothing, &file);
            return self.fail(problem.hint("a datum has a colon before it, as in `:X`"));
        }
        if alone {
            self.report(
                Problem::warning(file.span, "this names a file, and no items follow it")
                    .hint("a datum has a colon before it, as in `:X`"),
            );
        }
        Some(file)
    }

    fn format(
        &mut self,
        direction: Direction,
        name: &Identifier,
        operands: &'a [syntax::Expression],
        span: Span,
        items: &mut Items,
    ) -> Option<()> {
        let text = name.name.as_str();
        let Some(&(_, format, count)) = FORMATS.iter().find(|(known, ..)| *known == text) else {
            let mut problem = wording::unknown("format", name, FORMATS.iter().map(|it| it.0));
            if self.find(text, name.span).is_some() {
                problem.hints = vec![format!("a datum has a colon before it: `:{text}`")];
            } else if problem.hints.is_empty() {
                problem =
                    problem.hint("the formats are I, F, E, B, A, R, X, COLUMN, SKIP and PAGE");
            }
            return self.fail(problem);
        };
        if !(count.0..=count.1).contains(&operands.len()) {
            return self.fail(wording::wrong_count(span, text, "operand", count, operands.len()));
        }
        let operands: Vec<_> = operands.iter().map(|it| self.number(it, "a format")).collect();
        let mut operands = operands.into_iter().collect::<Option<Vec<_>>>()?;
        let item = match format {
            Format::Control(control) => {
                items.flush();
                Item::Control { control, count: operands.pop(), span }
            }
            Format::Data(..) if items.waiting.is_empty() => {
                return self.fail(
                    Problem::error(span, format!("the format `{text}` has no data"))
                        .hint("a format follows the data that it serves, as in `:N ,I(5)`"),
                );
            }
            Format::Data(format, need) => {
                let data = items.waiting.drain(..).flatten();
                let data =
                    data.filter_map(|datum| self.datum(direction, datum, text, need)).collect();
                Item::Data { data, format, operands, span }
            }
        };
        items.done.push(item);
        Some(())
    }

    fn datum(
        &mut self,
        direction: Direction,
        datum: Expression,
        format: &str,
        need: Need,
    ) -> Option<Expression> {
        let user = format_args!("the format `{format}`");
        match direction {
            Direction::Output if datum.ty.is_pointer() => Some(datum),
            Direction::Input if need == Need::Real && datum.ty != Type::Real => {
                self.fail(self.mismatch(user, "a REAL to fill", Type::Nothing, &datum))
            }
            _ => self.fit(datum, need, user),
        }
    }

    pub(super) fn unformatted(
        &mut self,
        direction: Direction,
        file: &'a syntax::Expression,
        data: &'a [syntax::Expression],
    ) -> Option<StatementKind> {
        let file = self.file(file);
        let data = data.iter().filter_map(|datum| self.bytes_of(direction, datum)).collect();
        Some(match direction {
            Direction::Output => StatementKind::Write { file: file?, data },
            Direction::Input => StatementKind::Read { file: file?, data },
        })
    }

    fn bytes_of(
        &mut self,
        direction: Direction,
        syntax: &'a syntax::Expression,
    ) -> Option<Expression> {
        let mut datum = match direction {
            Direction::Output => self.expression(syntax)?,
            Direction::Input => self.unread(syntax)?,
        };
        // A string is filled to its current length, so it has to be read too.
        if let ExpressionKind::Call { procedure: None, .. } = datum.kind
            && Type::Text.can_receive(datum.ty)
        {
            datum = self.expression(syntax)?;
        }
        match datum.ty {
            Type::Array(element) if Type::Text.can_receive(element.into()) => {
                let message = "only an array of numbers or REALs is transferred whole";
                let problem =
                    Problem::error(datum.span, message).hint("take its elements one by one");
                self.fail(self.with_origin(problem, &datum))
            }
            Type::Array(_) | Type::Pointer(_) => Some(datum),
            _ if direction == Direction::Input => self.store_into(datum),
            _ => Some(datum),
        }
    }
}
