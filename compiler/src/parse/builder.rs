//! What the grammar's actions do.

use std::mem;

use little_runtime::source::Span;

use super::operators::Operators;
use super::phrase::ExpressionPhrases;
use super::tree::*;
use crate::problem::Problem;
use crate::tokens::{Constant, Context, Keyword, Kind, Operator, Token};

/// What the grammar reads at once. The clause's first token decides which of these it is.
pub enum Clause {
    Statement(StatementKind),
    /// Also the condition of an `IF` or an `ELSEIF`.
    Expression(Expression),
    Loop(Box<LoopKind>),
    Flow(Vec<FlowEntry>),
    /// A procedure that has no body yet.
    Heading(Box<Procedure>),
    /// The opener of a `NAMESET` or a `PERMANENT`.
    Group(Identifier),
    Purge(Box<GroupChange>),
    Identification(Box<Identification>),
    /// An `OPERATOR`, which has taken effect.
    Declared,
}

pub enum FlowEntry {
    Test(Expression),
    Leaf(Identifier),
}

/// What a unit has added to the syntax of expressions.
#[derive(Default)]
pub struct Syntax {
    pub operators: Operators,
    pub phrases: ExpressionPhrases,
}

pub struct Builder<'a> {
    pub context: &'a mut Context,
    pub syntax: &'a mut Syntax,
    /// Whether phrases are expanded, as they are everywhere but in the definition of one.
    pub expands: bool,
    /// The first error that an action found.
    pub fault: Option<Problem>,
}

impl Builder<'_> {
    pub fn refuse(&mut self, problem: Problem) {
        self.fault.get_or_insert(problem);
    }

    pub fn cover(&self, first: Span, last: Span) -> Span {
        self.context.cover(first, last)
    }

    pub fn identifier(&self, token: Token) -> Identifier {
        Identifier { name: self.context.lexicon.name(token.value).clone(), span: token.span }
    }

    pub fn name(&self, token: Token) -> Expression {
        let name = self.context.lexicon.name(token.value).clone();
        Expression { kind: ExpressionKind::Name(name), span: token.span }
    }

    pub fn constant(&self, token: Token) -> Expression {
        let kind = match self.context.lexicon.constant(token) {
            Constant::Number(number) => ExpressionKind::Number(number),
            Constant::Real(real) => ExpressionKind::Real(real),
            Constant::Text(text) => ExpressionKind::Text(text),
        };
        Expression { kind, span: token.span }
    }

    /// A constant that must be a string.
    pub fn string(&mut self, token: Token) -> Expression {
        let constant = self.constant(token);
        if !matches!(constant.kind, ExpressionKind::Text(_)) {
            self.refuse(self.context.unexpected(token, "a name or a string"));
        }
        constant
    }

    pub fn parenthesised(&self, open: Token, mut inner: Expression, close: Token) -> Expression {
        // A macro's parentheses around its argument must not hide where the argument was written.
        if inner.span.expansion == open.span.expansion {
            inner.span = self.cover(open.span, close.span);
        }
        inner
    }

    pub fn postfix(
        &self,
        of: Expression,
        open: Token,
        close: Token,
        kind: impl FnOnce(Box<Expression>) -> ExpressionKind,
    ) -> Expression {
        let span = self.cover(of.span, self.cover(open.span, close.span));
        Expression { kind: kind(Box::new(of)), span }
    }

    /// Completes an expression that is part of no other.
    #[inline]
    pub fn value(&mut self, mut expression: Expression) -> Expression {
        let Syntax { operators, phrases } = &*self.syntax;
        if (operators.any_declared() || !phrases.is_empty()) && self.expands && self.fault.is_none()
        {
            self.fault = phrases.rewrite(&mut expression, self.context).err();
        }
        expression
    }

    pub fn size(&self, size: Expression) -> Size {
        match &size.kind {
            ExpressionKind::Name(name) if name.as_str() == "INTEGER" => Size::Integer,
            ExpressionKind::Name(name) if name.as_str() == "REAL" => Size::Real,
            _ => Size::Bits(size),
        }
    }

    pub fn assign_all(
        &mut self,
        left: Vec<Expression>,
        equals: Token,
        right: Vec<Expression>,
    ) -> StatementKind {
        if left.len() != right.len() {
            let (left, right) = (left.len(), right.len());
            let problem = Problem::error(equals.span, "each left side needs one right side");
            self.refuse(problem.marked(format!("{left} on the left, {right} on the right")));
        }
        StatementKind::Assign(left, right)
    }

    pub fn call(&mut self, mut call: Expression) -> StatementKind {
        let (procedure, arguments) = match &mut call.kind {
            ExpressionKind::Call(procedure, arguments) => (&**procedure, mem::take(arguments)),
            _ => (&call, Vec::new()),
        };
        let ExpressionKind::Name(name) = &procedure.kind else {
            let problem = Problem::error(procedure.span, "expected the name of a subroutine");
            self.refuse(problem.hint("a procedure value is called by `CALL APPLY(E, F(A, B));`"));
            return StatementKind::Collect;
        };
        let procedure = Identifier { name: name.clone(), span: procedure.span };
        StatementKind::Call { procedure, arguments }
    }

    pub fn all_but(&mut self, minus: Token, names: Vec<Identifier>) -> Purged {
        if minus.kind != Kind::Operator(Operator::Minus) {
            self.refuse(self.context.unexpected(minus, "a name or `-`"));
        }
        Purged::AllBut(names)
    }

    pub fn heading(
        &self,
        word: Token,
        name: Identifier,
        parameters: Vec<Identifier>,
        assigned: Option<Identifier>,
        recursive: bool,
    ) -> Procedure {
        let kind = match word.kind {
            Kind::Keyword(Keyword::Prog) => ProcedureKind::Program,
            Kind::Keyword(Keyword::Subr) => ProcedureKind::Subroutine,
            _ => ProcedureKind::Function,
        };
        let (body, heading, end) = (Vec::new(), word.span, word.span);
        Procedure { kind, name, parameters, assigned, recursive, body, heading, end }
    }
}
