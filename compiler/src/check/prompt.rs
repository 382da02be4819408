//! The statements that stand for what only an entry of the REPL can say: a bare expression, and
//! `DATA` for a variable that exists already.

use cranelift_entity::EntityRef;
use little_runtime::abi::{Control, DataFormat};
use little_runtime::source::Span;
use little_runtime::unit::ValueType;

use super::Checker;
use super::tree::*;
use crate::parse::tree as syntax;

/// Of a longer array or block, only so many elements are shown.
const MOST_SHOWN: u64 = 100;

/// What `KIND` gives.
const NULL_KIND: u64 = 0;
const BLOCK_KIND: u64 = 1;

/// Makes checked nodes that all have one place.
#[derive(Clone, Copy)]
struct At(Span);

impl At {
    fn node(self, kind: ExpressionKind, ty: Type) -> Expression {
        Expression::new(kind, ty, self.0)
    }

    fn statement(self, kind: StatementKind) -> Statement {
        Statement { kind, span: self.0 }
    }

    fn number(self, value: u64) -> Expression {
        self.node(ExpressionKind::Number(value), Type::INTEGER)
    }

    fn text(self, text: &str) -> Expression {
        self.node(ExpressionKind::Text(text.as_bytes().into()), Type::Text)
    }

    fn integer(self, builtin: Builtin, operands: Vec<Expression>) -> Expression {
        self.node(ExpressionKind::Builtin(builtin, operands), Type::INTEGER)
    }

    fn compare(self, left: Expression, operator: BinaryOperator, right: u64) -> Expression {
        let kind = ExpressionKind::Binary(operator, left.into(), self.number(right).into());
        self.node(kind, Type::TRUTH)
    }

    fn put_item(self, item: Item) -> Statement {
        self.statement(StatementKind::Put { file: self.text("OUTPUT"), items: vec![item] })
    }

    fn put(self, data: Vec<Expression>) -> Statement {
        let (format, operands) = (DataFormat::None, Vec::new());
        self.put_item(Item::Data { data, format, operands, span: self.0 })
    }

    fn put_if(self, condition: Expression, text: &str) -> Statement {
        let arms = vec![(condition, vec![self.put(vec![self.text(text)])])];
        self.statement(StatementKind::If { arms, otherwise: Vec::new() })
    }

    /// Prints a pointer; for a block, its two lengths and then its `words`.
    fn put_pointer(self, pointer: impl Fn() -> Expression, words: Vec<Statement>) -> Statement {
        let of = |builtin| self.integer(builtin, vec![pointer()]);
        let is = |kind| self.compare(of(Builtin::Kind), BinaryOperator::Equal, kind);
        let (initial, terminal) = (of(Builtin::InitialLength), of(Builtin::TerminalLength));
        let heading = vec![self.text("block("), initial, self.text(", "), terminal, self.text(")")];
        let block = std::iter::once(self.put(heading)).chain(words).collect();
        let arms =
            vec![(is(NULL_KIND), vec![self.put(vec![self.text("NULL")])]), (is(BLOCK_KIND), block)];
        self.statement(StatementKind::If { arms, otherwise: vec![self.put(vec![pointer()])] })
    }
}

impl<'a> Checker<'a> {
    /// Adds the statements that print a value, and gives the one that ends its line.
    pub(super) fn show(
        &mut self,
        value: &'a syntax::Expression,
        output: &mut Vec<Statement>,
    ) -> Option<StatementKind> {
        let (at, value) = (At(value.span), self.expression(value)?);
        match (value.ty, &value.kind) {
            (Type::Array(element), &ExpressionKind::Variable(array)) => {
                output.extend(self.show_array(at, array, element));
            }
            (ty @ Type::Pointer(word), _) => {
                let shown = self.hidden_local("SHOWN");
                self.unit.variables[shown].declaration.element = ValueType::Pointer(word);
                let pointer = || at.node(ExpressionKind::Variable(shown), ty);
                let length = || at.integer(Builtin::InitialLength, vec![pointer()]);
                let mut words =
                    vec![at.put_if(at.compare(length(), BinaryOperator::Greater, 0), ": ")];
                words.extend(self.show_list(at, length, |index| {
                    let (pointer, index) = (pointer().into(), index().into());
                    let kind = ExpressionKind::Initial { pointer, index };
                    at.put(vec![at.node(kind, ValueType::from(word).into())])
                }));
                output.push(at.statement(StatementKind::Assign(vec![pointer()], vec![value])));
                output.push(at.put_pointer(pointer, words));
            }
            _ => output.push(at.put(vec![value])),
        }
        let items = vec![Item::Control { control: Control::Skip, count: None, span: at.0 }];
        Some(StatementKind::Put { file: at.text("OUTPUT"), items })
    }

    fn show_array(&mut self, at: At, array: VariableId, ty: ValueType) -> [Statement; 2] {
        let length = self.unit.variables[array].declaration.length.unwrap_or(1);
        let put_element = |index: &dyn Fn() -> Expression| {
            let element =
                || at.node(ExpressionKind::Element { array, index: index().into() }, ty.into());
            match ty {
                ValueType::Pointer(_) => at.put_pointer(element, Vec::new()),
                _ => at.put(vec![element()]),
            }
        };
        self.show_list(at, || at.number(length.into()), put_element)
    }

    fn show_list(
        &mut self,
        at: At,
        length: impl Fn() -> Expression,
        put_element: impl FnOnce(&dyn Fn() -> Expression) -> Statement,
    ) -> [Statement; 2] {
        let last = at.integer(Builtin::Minimum, vec![length(), at.number(MOST_SHOWN)]);
        let elements = self.count(at, 1, last, |index| {
            vec![
                at.put_if(at.compare(index(), BinaryOperator::Greater, 1), ", "),
                put_element(index),
            ]
        });
        [elements, at.put_if(at.compare(length(), BinaryOperator::Greater, MOST_SHOWN), ", ...")]
    }

    /// The assignments that give earlier variables this entry's `DATA`.
    pub(super) fn assign_late_data(&mut self, span: Span) -> Vec<Statement> {
        let (at, mut statements) = (At(span), Vec::new());
        for array in self.unit.variables.keys() {
            let Variable {
                storage: Storage::Imported { .. }, declaration, ref mut initial, ..
            } = self.unit.variables[array]
            else {
                continue;
            };
            let ty = Type::from(declaration.element);
            for InitialRun { first, count, value } in std::mem::take(initial) {
                let value = constant(at, value, ty);
                let assign =
                    |to| at.statement(StatementKind::Assign(vec![at.node(to, ty)], vec![value]));
                let element = |index| ExpressionKind::Element { array, index: Box::new(index) };
                let (first, last) = (u64::from(first) + 1, at.number((first + count).into()));
                statements.push(match (declaration.length, count) {
                    (None, _) => assign(ExpressionKind::Variable(array)),
                    (_, 1) => assign(element(last)),
                    _ => self.count(at, first, last, |index| vec![assign(element(index()))]),
                });
            }
        }
        statements
    }

    /// A `DO` over a hidden variable.
    fn count(
        &mut self,
        at: At,
        first: u64,
        last: Expression,
        body: impl FnOnce(&dyn Fn() -> Expression) -> Vec<Statement>,
    ) -> Statement {
        let counter = self.hidden_local("INDEX");
        let id = LoopId::new(self.progress.loops as usize);
        self.progress.loops += 1;
        let index = || at.node(ExpressionKind::Variable(counter), Type::INTEGER);
        let counting = Counting { variable: index(), first: at.number(first), last, step: None };
        let kind = LoopKind::Do(counting.into());
        at.statement(StatementKind::Loop { id, kind, body: body(&index) })
    }

    /// An INTEGER variable that is named after the next loop.
    fn hidden_local(&mut self, role: &str) -> VariableId {
        let variable = self.new_local(&format!("{role}@{}", self.progress.loops));
        self.body_mut(self.here()).locals.push(variable);
        variable
    }
}

fn constant(at: At, value: InitialValue, ty: Type) -> Expression {
    let words = match value {
        InitialValue::Text(text) => return at.node(ExpressionKind::Text(text), Type::Text),
        InitialValue::Words(words) => words,
    };
    let kind = match ty {
        Type::Pointer(_) => ExpressionKind::Null,
        Type::Real => ExpressionKind::Real(f64::from_bits(words[0])),
        Type::Wide(_) => ExpressionKind::Wide(words.into_vec()),
        _ => ExpressionKind::Number(words[0]),
    };
    at.node(kind, ty)
}
