//! Names, subscripts and constants, and the rules by which a value is fitted to its use.

use std::fmt::Display;

use little_runtime::source::Span;
use little_runtime::unit::Word;

use super::predefined::{Constant, Predefined};
use super::scope::Meaning;
use super::tree::{Builtin, Class, Expression, ExpressionKind, TerminalField, Type, VariableId};
use super::{Checker, wording};
use crate::parse::tree as syntax;
use crate::problem::Problem;

/// The type of a pointer expression that has no declared word.
pub const POINTER: Type = Type::Pointer(Word::Integer);
/// The type of a label's value, an `ENTRY` value or a hash.
pub const CODE: Type = Type::bits(32);

/// What an operator, a built-in or a statement can take in some place.
#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    /// A number of any size.
    Number,
    /// A number of at most 64 bits.
    Word,
    /// A number or a REAL, as it is.
    Arithmetic,
    /// A REAL, or a number that is converted to one.
    Real,
    /// A number, or a pointer to a long bitstring.
    Bits,
    /// A string, or a pointer to a long one.
    Text,
    Pointer,
    /// Anything but a whole array.
    Value,
}

impl Need {
    fn accepts(self, ty: Type) -> bool {
        match self {
            Need::Number => ty.is_number(),
            Need::Word => matches!(ty, Type::Number { .. }),
            Need::Arithmetic | Need::Real => ty.is_number() || ty == Type::Real,
            Need::Bits => ty.is_number() || ty.is_pointer(),
            Need::Text => ty == Type::Text || ty.is_pointer(),
            Need::Pointer => ty.is_pointer(),
            Need::Value => !matches!(ty, Type::Array(_)),
        }
    }

    /// Its description, and a type that meets it.
    fn example(self) -> (&'static str, Type) {
        match self {
            Need::Number => ("a number", Type::INTEGER),
            Need::Word => ("a number of at most 64 bits", Type::INTEGER),
            Need::Arithmetic => ("a number or a REAL", Type::INTEGER),
            Need::Real => ("a number or a REAL", Type::Real),
            Need::Bits => ("a number or a long bitstring", Type::INTEGER),
            Need::Text => ("a string", Type::Text),
            Need::Pointer => ("a pointer", POINTER),
            Need::Value => ("a value", Type::INTEGER),
        }
    }
}

impl Type {
    pub(super) fn is_number(self) -> bool {
        matches!(self, Type::Number { .. } | Type::Wide(_))
    }

    pub(super) fn is_pointer(self) -> bool {
        matches!(self, Type::Pointer(_))
    }

    /// The size of a number, and 64 for anything else.
    pub(super) fn size(self) -> u32 {
        match self {
            Type::Number { size, .. } | Type::Wide(size) => size,
            _ => 64,
        }
    }

    /// The class of a number. A wide one is unsigned.
    pub(super) fn class(self) -> Class {
        match self {
            Type::Number { class, .. } => class,
            _ => Class::Unsigned,
        }
    }

    /// Whether a left side of this type can be assigned a value of that one.
    pub(super) fn can_receive(self, value: Type) -> bool {
        match self {
            Type::Number { .. } | Type::Wide(_) => Need::Number.accepts(value),
            Type::Real => Need::Real.accepts(value),
            Type::Text | Type::Pointer(_) => Need::Text.accepts(value),
            Type::Array(_) | Type::Nothing => false,
        }
    }
}

impl Expression {
    pub(super) fn new(kind: ExpressionKind, ty: Type, span: Span) -> Self {
        Self { kind, ty, span }
    }

    /// If it is a string constant of one byte, makes it that byte's code.
    pub(super) fn use_as_number(&mut self) {
        if let ExpressionKind::Text(text) = &self.kind
            && let [code] = **text
        {
            (self.kind, self.ty) = (ExpressionKind::Number(code.into()), Type::bits(8));
        }
    }

    pub(super) fn into_real(self) -> Self {
        if !self.ty.is_number() {
            return self;
        }
        let span = self.span;
        Self::new(ExpressionKind::Builtin(Builtin::Float, vec![self]), Type::Real, span)
    }
}

impl<'a> Checker<'a> {
    /// Checks an expression that is read. It may be a whole array.
    pub(super) fn expression(&mut self, syntax: &'a syntax::Expression) -> Option<Expression> {
        use syntax::ExpressionKind::*;
        let span = syntax.span;
        let leaf = |kind, ty| Some(Expression::new(kind, ty, span));
        match &syntax.kind {
            Number(number) => match number.words[..] {
                [word] => leaf(ExpressionKind::Number(word), Type::bits(number.size)),
                _ => leaf(ExpressionKind::Wide(number.words.to_vec()), Type::bits(number.size)),
            },
            Real(value) => leaf(ExpressionKind::Real(*value), Type::Real),
            Text(text) => leaf(ExpressionKind::Text(text.clone()), Type::Text),
            Name(name) => self.name(name.as_str(), span),
            Call(head, arguments) => {
                self.within(span, |it| it.parenthesised(head, arguments, span))
            }
            Terminal(head, index) => self.within(span, |it| it.terminal(head, index, span)),
            Unary(operator, operand) => self.within(span, |it| it.unary(*operator, operand, span)),
            Binary(operator, left, right) => {
                self.within(span, |it| it.binary(*operator, left, right, span))
            }
            Field(field, operands) => self.within(span, |it| it.field(*field, operands, span)),
        }
    }

    /// Checks an expression that must not be a whole array.
    pub(super) fn value(&mut self, syntax: &'a syntax::Expression) -> Option<Expression> {
        let value = self.expression(syntax)?;
        if let (Type::Array(_), ExpressionKind::Variable(array)) = (value.ty, &value.kind) {
            return self.fail(self.missing_subscript(*array, value.span));
        }
        Some(value)
    }

    pub(super) fn missing_subscript(&self, array: VariableId, span: Span) -> Problem {
        let name = self.variable_name(array);
        let problem = Problem::error(span, format!("the array `{name}` needs a subscript here"))
            .hint(format!("its first element is `{name}(1)`"));
        self.with_declaration(problem, Meaning::Variable(array))
    }

    /// Checks an operand of `user`, which is how a message names what takes it.
    pub(super) fn operand(
        &mut self,
        syntax: &'a syntax::Expression,
        need: Need,
        user: impl Display,
    ) -> Option<Expression> {
        let value = self.value(syntax)?;
        self.fit(value, need, user)
    }

    pub(super) fn number(
        &mut self,
        syntax: &'a syntax::Expression,
        user: impl Display,
    ) -> Option<Expression> {
        self.operand(syntax, Need::Number, user)
    }

    pub(super) fn fit(
        &mut self,
        mut value: Expression,
        need: Need,
        user: impl Display,
    ) -> Option<Expression> {
        if value.ty == Type::Text && !need.accepts(Type::Text) && need.accepts(Type::INTEGER) {
            value.use_as_number();
        }
        if !need.accepts(value.ty) {
            let (wanted, like) = need.example();
            return self.fail(self.mismatch(user, wanted, like, &value));
        }
        Some(if need == Need::Real { value.into_real() } else { value })
    }

    /// Readies a value to be assigned to a left side of type `target`, if it can be.
    pub(super) fn receive(&mut self, value: &mut Expression, target: Type) -> bool {
        match (target, &value.kind) {
            (Type::Pointer(_), ExpressionKind::Builtin(Builtin::Allocate, _)) => value.ty = target,
            (Type::Number { .. } | Type::Wide(_) | Type::Real, _) => value.use_as_number(),
            _ => {}
        }
        self.warn_of_lost_bits(value, target);
        target.can_receive(value.ty)
    }

    pub(super) fn condition(&mut self, syntax: &'a syntax::Expression) -> Option<Expression> {
        let mut condition = self.value(syntax)?;
        condition.use_as_number();
        let hint = match condition.ty {
            Type::Real => "compare it, as in `R ^= 0.0`",
            Type::Text => "`S .SNE. ''` tells whether a string is not empty",
            Type::Pointer(_) => "compare it, as in `P ^= NULL`",
            _ => {
                self.warn_of_wide_complement(&condition);
                return Some(condition);
            }
        };
        self.fail(self.mismatch("a condition", "a number", Type::Nothing, &condition).hint(hint))
    }

    /// Checks expressions whose use has an error, for errors of their own.
    pub(super) fn discard<T>(&mut self, expressions: &'a [syntax::Expression]) -> Option<T> {
        expressions.iter().for_each(|expression| drop(self.expression(expression)));
        None
    }

    pub(super) fn variable(&self, variable: VariableId, span: Span) -> Expression {
        let declaration = self.unit.variables[variable].declaration;
        let ty = match declaration.length {
            Some(_) => Type::Array(declaration.element),
            None => declaration.element.into(),
        };
        Expression::new(ExpressionKind::Variable(variable), ty, span)
    }

    pub(super) fn name(&mut self, name: &'a str, span: Span) -> Option<Expression> {
        let meaning = self.resolve(name, span)?;
        self.meaning_as_value(name, meaning, span)
    }

    fn meaning_as_value(
        &mut self,
        name: &str,
        meaning: Meaning<'a>,
        span: Span,
    ) -> Option<Expression> {
        let leaf = |kind, ty| Some(Expression::new(kind, ty, span));
        let problem = match meaning {
            Meaning::Variable(variable) => return Some(self.variable(variable, span)),
            Meaning::Label(label) => {
                // Only where a label is out of place has the survey given it no value.
                let value = self.label_value(label).unwrap_or_default();
                return leaf(ExpressionKind::Number(value.into()), CODE);
            }
            Meaning::Predefined(Predefined::Constant(constant)) => {
                return match *constant {
                    Constant::Number(value) => {
                        leaf(ExpressionKind::Number(value), Type::bits((value | 1).ilog2() + 1))
                    }
                    Constant::Null => leaf(ExpressionKind::Null, POINTER),
                    Constant::File => {
                        leaf(ExpressionKind::Text(name.as_bytes().into()), Type::Text)
                    }
                };
            }
            Meaning::Predefined(Predefined::StackTop) => {
                return leaf(ExpressionKind::StackTop, Type::INTEGER);
            }
            Meaning::Predefined(Predefined::OverlayParameter) => {
                return leaf(ExpressionKind::OverlayParameter, POINTER);
            }
            Meaning::Predefined(Predefined::Stack) => {
                Problem::error(span, "`STACK` needs a position")
                    .hint("`STACK(I)` is a word, and `STACK[I]` is the pointer beside it")
            }
            Meaning::Cases(_) => {
                Problem::error(span, format!("the label `{name}` needs a subscript"))
            }
            Meaning::Predefined(_) => {
                Problem::error(span, format!("`{name}` is a built-in procedure, not a variable"))
                    .hint(format!("call it with parentheses, or declare a variable `{name}`"))
            }
            _ => {
                let message =
                    format!("`{name}` is {}, not a variable", self.describe_meaning(meaning));
                self.with_declaration(Problem::error(span, message), meaning)
                    .hint(format!("a call has parentheses even if it has no arguments: `{name}()`"))
            }
        };
        self.fail(problem)
    }

    /// `head(arguments)`: a call, an element, an initial word, a STACK word or a label's case.
    fn parenthesised(
        &mut self,
        head: &'a syntax::Expression,
        arguments: &'a [syntax::Expression],
        span: Span,
    ) -> Option<Expression> {
        let Some(name) = head.name() else {
            let Some(pointer) = self.value(head) else { return self.discard(arguments) };
            return self.subscripted(pointer, arguments, span);
        };
        let Some(meaning) = self.resolve_applied(name, head.span) else {
            return self.discard(arguments);
        };
        match meaning {
            Meaning::Routine(routine) => self.function_call(routine, arguments, span),
            Meaning::Predefined(Predefined::Procedure(procedure)) => {
                self.builtin_function(name, procedure, arguments, span)
            }
            Meaning::Predefined(Predefined::Stack) => {
                let position = Box::new(self.subscript(arguments, span)?);
                Some(Expression::new(ExpressionKind::StackWord(position), Type::INTEGER, span))
            }
            Meaning::Cases(index) => {
                let (subscript, cases) = (self.subscript(arguments, span)?, self.cases(index));
                self.warn_of_missing_case(&subscript, &cases);
                let kind = ExpressionKind::CaseValue { subscript: Box::new(subscript), cases };
                Some(Expression::new(kind, CODE, span))
            }
            Meaning::Label(_) => {
                self.fail(Problem::error(span, format!("the label `{name}` has no subscript")))
            }
            _ => {
                let head = self.meaning_as_value(name, meaning, head.span)?;
                self.subscripted(head, arguments, span)
            }
        }
    }

    /// The meaning of a name before parentheses, where a function's own name is the function.
    pub(super) fn resolve_applied(&mut self, name: &'a str, span: Span) -> Option<Meaning<'a>> {
        let meaning = self.resolve(name, span)?;
        let result = self.procedure.and_then(|here| self.body(here)?.result);
        match result.map(Meaning::Variable) == Some(meaning) {
            true => Some(self.routines[name].meaning),
            false => Some(meaning),
        }
    }

    /// An element of an array, or an initial word of a pointer's block.
    pub(super) fn subscripted(
        &mut self,
        head: Expression,
        subscripts: &'a [syntax::Expression],
        span: Span,
    ) -> Option<Expression> {
        match (head.ty, &head.kind) {
            (Type::Array(element), &ExpressionKind::Variable(array)) => {
                let index = Box::new(self.subscript(subscripts, span)?);
                self.warn_of_index(array, &index);
                Some(Expression::new(
                    ExpressionKind::Element { array, index },
                    element.into(),
                    span,
                ))
            }
            (Type::Pointer(word), _) => {
                let index = Box::new(self.subscript(subscripts, span)?);
                let ty = little_runtime::unit::ValueType::from(word).into();
                Some(Expression::new(
                    ExpressionKind::Initial { pointer: Box::new(head), index },
                    ty,
                    span,
                ))
            }
            (ty, kind) => {
                let mut problem = self.mismatch("a subscript", "an array or a pointer", ty, &head);
                if ty == Type::Text {
                    problem = problem.hint("`.CH. I, S` is the I-th byte of a string");
                } else if let ExpressionKind::Variable(variable) = kind {
                    let name = self.variable_name(*variable);
                    problem = problem.hint(format!("`DIMS {name}(10);` would make it an array"));
                }
                self.report(problem);
                self.discard(subscripts)
            }
        }
    }

    pub(super) fn subscript(
        &mut self,
        subscripts: &'a [syntax::Expression],
        span: Span,
    ) -> Option<Expression> {
        let [subscript] = subscripts else {
            let given = wording::count(subscripts.len(), "subscript");
            self.report(Problem::error(span, format!("this has {given}, but needs exactly one")));
            return self.discard(subscripts);
        };
        self.number(subscript, "a subscript")
    }

    /// `head[index]`: the first field of a terminal word, or a STACK pointer.
    fn terminal(
        &mut self,
        head: &'a syntax::Expression,
        index: &'a syntax::Expression,
        span: Span,
    ) -> Option<Expression> {
        if head.name() == Some("STACK") && self.find("STACK", head.span).is_none() {
            let position = Box::new(self.number(index, "a subscript")?);
            return Some(Expression::new(ExpressionKind::StackPointer(position), POINTER, span));
        }
        let (pointer, index) = (self.expression(head), self.number(index, "a subscript"));
        let pointer = pointer?;
        if !pointer.ty.is_pointer() {
            let mut problem = self.mismatch("`[…]`", "a pointer", POINTER, &pointer);
            if matches!(pointer.ty, Type::Array(_)) {
                problem.hints = vec!["an array's subscript stands in parentheses: `A(I)`".into()];
            }
            return self.fail(problem);
        }
        let (pointer, index) = (Box::new(pointer), Box::new(index?));
        let kind = ExpressionKind::Terminal { pointer, index, field: TerminalField::A };
        Some(Expression::new(kind, POINTER, span))
    }
}
