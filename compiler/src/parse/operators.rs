//! Groups operators by their levels. They wait on a stack, so no length or depth of expression
//! makes this recurse.
//!
//! A declared operator becomes a call of a name such as `.MAX.`, which no program can write and
//! which a phrase must rewrite.

use little_runtime::source::Span;
use rustc_hash::FxHashMap;

use super::builder::{Builder, Clause};
use super::tree::{BinaryOperator, Expression, ExpressionKind, Field, Identifier, UnaryOperator};
use crate::problem::Problem;
use crate::tokens::{Kind, Operator, Token};

const PREFIX_LEVEL: u8 = 9;
const HIGHEST_LEVEL: u8 = 10;

#[derive(Default)]
pub struct Operators {
    /// By symbol.
    declared: FxHashMap<u32, Declared>,
    waiting: Vec<Waiting>,
}

#[derive(Clone, Copy, Default)]
struct Declared {
    prefix: Option<u8>,
    /// With whether it groups to the right.
    infix: Option<(u8, bool)>,
}

/// An operator that lacks its last operand.
struct Waiting {
    token: Token,
    level: u8,
    form: Form,
}

enum Form {
    Unary(UnaryOperator),
    Binary(BinaryOperator, Expression),
    Field(Field, Vec<Expression>),
    Declared(Vec<Expression>),
}

impl Operators {
    pub fn any_declared(&self) -> bool {
        !self.declared.is_empty()
    }

    /// Drops what a clause with an error has left.
    pub fn reset(&mut self) {
        self.waiting.clear();
    }

    pub fn is_prefix(&self, token: Token) -> bool {
        unary(token).is_some() || token.commas() > 0 || self.declaration(token).prefix.is_some()
    }

    pub fn is_infix(&self, token: Token) -> bool {
        binary(token).is_some() || self.declaration(token).infix.is_some()
    }

    fn declaration(&self, token: Token) -> Declared {
        match token.kind {
            Kind::Operator(Operator::Declared) => self.declared.get(&token.value).copied(),
            _ => None,
        }
        .unwrap_or_default()
    }
}

pub fn unary(token: Token) -> Option<UnaryOperator> {
    match token.kind {
        Kind::Operator(Operator::Plus) => Some(UnaryOperator::Plus),
        Kind::Operator(Operator::Minus) => Some(UnaryOperator::Negate),
        Kind::Operator(Operator::Prefix(operator)) => Some(operator),
        _ => None,
    }
}

pub fn binary(token: Token) -> Option<BinaryOperator> {
    match token.kind {
        Kind::Operator(Operator::Plus) => Some(BinaryOperator::Add),
        Kind::Operator(Operator::Minus) => Some(BinaryOperator::Subtract),
        Kind::Operator(Operator::Infix(operator)) => Some(operator),
        Kind::Equals => Some(BinaryOperator::Equal),
        Kind::Slash => Some(BinaryOperator::Divide),
        _ => None,
    }
}

pub fn field(token: Token) -> Option<Field> {
    match token.kind {
        Kind::Field(field) => Some(field),
        Kind::Character => Some(Field::Character),
        _ => None,
    }
}

fn binary_level(operator: BinaryOperator) -> u8 {
    use BinaryOperator::*;
    match operator {
        Or | Xor => 1,
        And => 2,
        Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual => 4,
        SameContents | DifferentContents => 4,
        Find => 5,
        Catenate | Pad => 6,
        Add | Subtract => 7,
        Multiply | Divide | ShiftLeft | ShiftRight => 8,
    }
}

fn unary_level(operator: UnaryOperator) -> u8 {
    if operator == UnaryOperator::Not { 3 } else { PREFIX_LEVEL }
}

/// In each of these, `start` is the height of the stack below the expression's operators.
impl Builder<'_> {
    /// `operands` are those of a field but its last.
    pub fn prefix(
        &mut self,
        start: Option<usize>,
        token: Token,
        operands: Vec<Expression>,
    ) -> usize {
        let (level, form) = match (unary(token), field(token)) {
            (Some(operator), _) => (unary_level(operator), Form::Unary(operator)),
            (_, Some(field)) => (PREFIX_LEVEL, Form::Field(field, operands)),
            _ => {
                let level = self.syntax.operators.declaration(token).prefix;
                let level = level.unwrap_or_else(|| self.misplaced(token, "an expression"));
                (level, Form::Declared(operands))
            }
        };
        let waiting = &self.syntax.operators.waiting;
        let start = start.unwrap_or(waiting.len());
        if let Some(outer) = waiting[start..].last().filter(|outer| outer.level > level) {
            let (inner, outer) = (self.context.describe(token), self.context.describe(outer.token));
            let message = format!("{inner} binds less tightly than the {outer} before it");
            let hint = format!("put {inner} and its operand in parentheses");
            self.refuse(Problem::error(token.span, message).hint(hint));
        }
        self.syntax.operators.waiting.push(Waiting { token, level, form });
        start
    }

    pub fn infix(&mut self, start: Option<usize>, left: Expression, token: Token) -> usize {
        let start = start.unwrap_or(self.syntax.operators.waiting.len());
        let operator = binary(token);
        let (level, groups_right) = match operator {
            Some(operator) => (binary_level(operator), false),
            None => (self.syntax.operators.declaration(token).infix)
                .unwrap_or_else(|| (self.misplaced(token, "an infix operator"), false)),
        };
        let left = self.apply_from(start, level + u8::from(groups_right), left);
        let form = match operator {
            Some(operator) => Form::Binary(operator, left),
            None => Form::Declared(vec![left]),
        };
        self.syntax.operators.waiting.push(Waiting { token, level, form });
        start
    }

    pub fn last_operand(&mut self, start: usize, operand: Expression) -> Expression {
        self.apply_from(start, 0, operand)
    }

    /// Applies the waiting operators that are of at least this `level`.
    fn apply_from(&mut self, start: usize, level: u8, mut operand: Expression) -> Expression {
        while self.syntax.operators.waiting.len() > start
            && let Some(top) = self.syntax.operators.waiting.pop_if(|top| top.level >= level)
        {
            operand = self.apply(top, operand);
        }
        operand
    }

    fn apply(&self, Waiting { token, form, .. }: Waiting, last: Expression) -> Expression {
        let span = self.cover(token.span, last.span);
        let after = |left: Span| self.cover(left, span);
        let (span, kind) = match form {
            Form::Unary(operator) => (span, ExpressionKind::Unary(operator, Box::new(last))),
            Form::Binary(operator, left) => {
                (after(left.span), ExpressionKind::Binary(operator, Box::new(left), Box::new(last)))
            }
            Form::Field(field, mut operands) => {
                operands.push(last);
                (span, ExpressionKind::Field(field, operands))
            }
            Form::Declared(mut operands) => {
                let span = operands.first().map_or(span, |left| after(left.span));
                operands.push(last);
                // After an error, the token may be a built-in operator, which has no symbol.
                match self.fault {
                    None => (span, ExpressionKind::Call(Box::new(self.name(token)), operands)),
                    Some(_) => (span, ExpressionKind::Real(0.0)),
                }
            }
        };
        Expression { kind, span }
    }

    /// Refuses an operator that cannot stand where it does, and gives a level to go on with.
    fn misplaced(&mut self, token: Token, expected: &str) -> u8 {
        let operators = &self.syntax.operators;
        let name = self.context.describe(token);
        let previous = operators.waiting.last().and_then(|waiting| binary(waiting.token));
        let problem = if !operators.is_prefix(token) && !operators.is_infix(token) {
            Problem::error(token.span, format!("there is no operator {name}"))
                .hint("`OPERATOR` declares a new one, and `PHRASE` gives it a meaning")
        } else if (previous, binary(token))
            == (Some(BinaryOperator::Less), Some(BinaryOperator::Greater))
        {
            self.context.unexpected(token, expected).hint("“not equal” is `^=` or `.NE.`")
        } else {
            self.context.unexpected(token, expected)
        };
        self.refuse(problem);
        PREFIX_LEVEL
    }

    /// Obeys `OPERATOR`.
    pub fn declare(
        &mut self,
        operator: Token,
        form: Identifier,
        level: Token,
        side: Option<Identifier>,
    ) -> Clause {
        let level_number = match &self.constant(level).kind {
            ExpressionKind::Number(number) if number.size <= 8 => number.words[0] as u8,
            _ => 0,
        };
        let mut declared = self.syntax.operators.declaration(operator);
        let usage = "write `INFIX 7`, `INFIX 7 RIGHT` or `PREFIX 9` after the operator";
        match (form.name.as_str(), &side) {
            _ if operator.kind != Kind::Operator(Operator::Declared) => {
                let message = format!("{} is built in", self.context.describe(operator));
                let hint = "a new operator is a new word between points, such as `.MAX.`";
                self.refuse(Problem::error(operator.span, message).hint(hint));
            }
            _ if !(1..=HIGHEST_LEVEL).contains(&level_number) => {
                let message = format!("a level is a number from 1 to {HIGHEST_LEVEL}");
                self.refuse(Problem::error(level.span, message));
            }
            ("PREFIX", None) => declared.prefix = Some(level_number),
            ("INFIX", None) => declared.infix = Some((level_number, false)),
            ("INFIX", Some(side)) if side.name.as_str() == "RIGHT" => {
                declared.infix = Some((level_number, true));
            }
            ("PREFIX" | "INFIX", Some(word)) => {
                self.refuse(
                    Problem::error(word.span, format!("unexpected `{}`", word.name)).hint(usage),
                );
            }
            _ => self.refuse(Problem::error(form.span, "expected `INFIX` or `PREFIX`").hint(usage)),
        }
        if self.fault.is_none() {
            self.syntax.operators.declared.insert(operator.value, declared);
        }
        Clause::Declared
    }
}
