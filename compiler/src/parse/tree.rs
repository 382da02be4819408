//! The syntax tree: one unit as it was written, with its macros and phrases expanded.
//!
//! Nothing is resolved: `A(I)` may yet be an element, a call, a word or a label's case.
//! Parentheses and empty statements leave no node. A tree may be 100,000 levels deep, so every
//! recursion over one goes through [`crate::deeper`]. A tree is complete only if no error came
//! with it.

use std::sync::Arc;
use std::{fmt, mem, slice};

use little_runtime::source::Span;

use crate::deeper;
pub use crate::tokens::{BinaryOperator, Field, Name, Number, UnaryOperator};

/// A name where it stands.
#[derive(Clone, Debug)]
pub struct Identifier {
    pub name: Name,
    pub span: Span,
}

#[derive(Debug, Default)]
pub struct Unit {
    /// Those outside any procedure.
    pub namesets: Vec<Nameset>,
    /// In source order. At most one is a `PROG`.
    pub procedures: Vec<Procedure>,
    pub changes: Vec<GroupChange>,
    /// Present for an entry of the REPL.
    pub entry: Option<Entry>,
    /// The offsets of the texts that came from the library.
    pub library: Vec<std::ops::Range<u32>>,
}

/// Names an entry's nameset and its `PROG`, and the permanent group that keeps its names.
pub const ENTRY_GROUP: &str = "REPL";

#[derive(Clone, Copy, Debug, Default)]
pub struct Entry {
    /// Whether it changes the way in which later entries are read.
    pub defines: bool,
    /// Whether it has a [`StatementKind::Show`].
    pub shows: bool,
    /// Whether its text ends within something, whatever other errors it has.
    pub unclosed: bool,
}

#[derive(Clone, Debug)]
pub struct Nameset {
    pub name: Identifier,
    pub members: Vec<Member>,
}

#[derive(Clone, Debug)]
pub enum Member {
    Declaration(Declaration),
    Access(Vec<Identifier>),
    Identification(Identification),
}

/// `A = B_G;`, `A = B _ G;`, `A = B;`, or `B;`, which is given as `B = B;`.
#[derive(Clone, Debug)]
pub struct Identification {
    pub name: Identifier,
    /// Without a `group`, it may still have to be split at one of its `_`.
    pub target: Identifier,
    /// Only for `B _ G`.
    pub group: Option<Identifier>,
}

#[derive(Debug)]
pub enum GroupChange {
    Purge { group: Identifier, names: Purged },
    Permanent { group: Identifier, accessed: Vec<Identifier>, names: Vec<Identification> },
}

#[derive(Debug)]
pub enum Purged {
    All,
    Only(Vec<Identifier>),
    AllBut(Vec<Identifier>),
}

#[derive(Debug)]
pub struct Procedure {
    pub kind: ProcedureKind,
    pub name: Identifier,
    pub parameters: Vec<Identifier>,
    /// The V of `SUBR F(A, B) = V;`.
    pub assigned: Option<Identifier>,
    pub recursive: bool,
    pub body: Vec<Statement>,
    pub heading: Span,
    pub end: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProcedureKind {
    Program,
    Subroutine,
    Function,
}

#[derive(Clone, Debug)]
pub enum Declaration {
    /// `SIZE`, and `REAL`.
    Size(Vec<(Identifier, Size)>),
    Pointer(Vec<(Identifier, Option<Size>)>),
    Dims(Vec<(Identifier, Expression)>),
    Data(Vec<Initialisation>),
}

#[derive(Clone, Debug)]
pub enum Size {
    Bits(Expression),
    Integer,
    Real,
    /// `.SDS. n`.
    Text(Expression),
}

/// `A = 1, 2, 0(10)` or `A(20) = 7`.
#[derive(Clone, Debug)]
pub struct Initialisation {
    pub name: Identifier,
    pub first: Option<Expression>,
    pub values: Vec<InitialValue>,
}

/// A value that is just `NAME(k)` comes as a call with no `repeat`, since only NAME's meaning
/// tells a repetition from a label's case or a built-in function.
#[derive(Clone, Debug)]
pub struct InitialValue {
    pub value: Expression,
    pub repeat: Option<Box<Expression>>,
}

pub struct Statement {
    pub kind: StatementKind,
    /// Of a statement with an `END`, only its opener.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    Declaration(Declaration),
    Nameset(Nameset),
    Access(Vec<Identifier>),
    Hollerith(Vec<Identifier>),
    /// Left sides and as many right sides. Any expression may stand on the left.
    Assign(Vec<Expression>, Vec<Expression>),
    /// The short form too.
    If {
        arms: Vec<(Expression, Vec<Statement>)>,
        otherwise: Vec<Statement>,
    },
    Loop {
        kind: Box<LoopKind>,
        body: Vec<Statement>,
    },
    Quit(LoopChoice),
    Continue(LoopChoice),
    Label {
        name: Identifier,
        subscript: Option<Box<Expression>>,
    },
    GoTo {
        target: Expression,
        /// `IN a TO b`.
        range: Option<Box<(Expression, Expression)>>,
    },
    Flow(Flow),
    /// `CALL P;` or `CALL P(…);`, also where the word `CALL` is optional and left out.
    Call {
        procedure: Identifier,
        arguments: Vec<Expression>,
    },
    Return(Option<Expression>),
    Stop(Option<Expression>),
    Assert(Expression),
    Collect,
    /// A bare expression in an entry of the REPL, whose value is printed.
    Show(Expression),
    /// A keyword and the name of a file or an overlay.
    Command(Command, Expression),
    /// In these two, `overlay` is a name or a string constant.
    Overlay {
        overlay: Expression,
        parameter: Option<Box<Expression>>,
    },
    Overcall {
        overlay: Expression,
        /// At least one: the procedure's name.
        arguments: Vec<Expression>,
    },
    /// `PUT` or `GET`.
    Formatted {
        direction: Direction,
        file: Option<Box<Expression>>,
        items: Vec<Item>,
    },
    /// `WRITE` or `READ`.
    Binary {
        direction: Direction,
        file: Box<Expression>,
        data: Vec<Expression>,
    },
    /// An emit line, without its `+` and its line end.
    Emit(Vec<EmitPiece>),
    /// Control enters an expansion whose emit lines hold `ZZZ` names: it takes a fresh number.
    /// A procedure has a marker for each [`Fresh`] in it, though not always before it.
    Enter(ExpansionId),
    /// Does nothing. These names stand, without `\`, on emit lines that `.=direct` compiled into
    /// the statement before, so none of them may be a `HOLLERITH` name.
    DirectNames(Vec<Identifier>),
}

#[derive(Clone, Debug)]
pub enum LoopKind {
    While(Expression),
    Until(Expression),
    Do { variable: Identifier, first: Expression, last: Expression, step: Option<Expression> },
}

/// What follows `QUIT` or `CONT`.
#[derive(Clone, Debug)]
pub enum LoopChoice {
    Innermost,
    While,
    Until,
    Do(Option<Identifier>),
}

/// A well-formed decision tree. Its root is the first node, and successors follow their test.
#[derive(Clone, Debug)]
pub struct Flow {
    pub nodes: Vec<FlowNode>,
    pub actions: Vec<(Identifier, Vec<Statement>)>,
}

#[derive(Clone, Debug)]
pub enum FlowNode {
    /// With indices of [`Flow::nodes`].
    Test { condition: Expression, if_true: usize, if_false: usize },
    /// An index of [`Flow::actions`].
    Leaf(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Rewind,
    Drop,
    EmitTo,
    Source,
    CompileTo,
    Compile,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Output,
    Input,
}

#[derive(Clone, Debug)]
pub enum Item {
    /// `:X`
    Datum(Expression),
    /// `,'text'`: always an [`ExpressionKind::Text`].
    Text(Expression),
    /// `,I(5)` or `,SKIP`. Neither the name nor the number of operands has been checked.
    Format { name: Identifier, operands: Vec<Expression>, span: Span },
}

#[derive(Clone, Debug)]
pub enum EmitPiece {
    /// Emitted as it is: blanks, constants, operators, and the NAME of `\NAME`.
    Text(Vec<u8>),
    /// Any word, even a keyword, since it may name a local variable.
    Name(Box<EmitName>),
    /// `#(E)`
    Value(Expression),
    /// The `#` between two pieces that become one token. It emits nothing.
    Join,
}

#[derive(Clone, Debug)]
pub struct EmitName {
    pub identifier: Identifier,
    /// What is emitted unless the name is that of a local variable or parameter.
    pub spelling: Vec<u8>,
    /// For a `ZZZ` name: this expansion's fresh number, in decimal, follows the spelling.
    pub fresh: Option<Fresh>,
    /// The parenthesised group that follows, if it reads as one expression.
    pub subscript: Option<EmitSubscript>,
}

/// The number that the latest [`StatementKind::Enter`] of this expansion took.
pub type Fresh = ExpansionId;

/// Tells a unit's expansions apart. It depends on the unit's text alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExpansionId(pub u32);

#[derive(Clone, Debug)]
pub struct EmitSubscript {
    pub index: Expression,
    /// How many of the pieces after the name spell the group, to be skipped for a local array.
    pub pieces: usize,
}

pub struct Expression {
    pub kind: ExpressionKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExpressionKind {
    /// Also `.WS.`, `.PS.` and `.CS.`. In `-5` the sign is an operator.
    Number(Number),
    Real(f64),
    Text(Arc<[u8]>),
    /// Also the `END` of `FILESTAT(F, END)`.
    Name(Name),
    /// `E(A, B)` or `E()`.
    Call(Box<Expression>, Vec<Expression>),
    /// `E[I]`
    Terminal(Box<Expression>, Box<Expression>),
    Unary(UnaryOperator, Box<Expression>),
    Binary(BinaryOperator, Box<Expression>, Box<Expression>),
    /// The operands in the order written: two for `.CH.`, else three.
    Field(Field, Vec<Expression>),
}

impl Expression {
    /// Its operands, in the order written.
    pub fn operands(&self) -> impl Iterator<Item = &Self> {
        use ExpressionKind::*;
        let (first, rest) = match &self.kind {
            Number(_) | Real(_) | Text(_) | Name(_) => (None, &[][..]),
            Call(of, arguments) => (Some(&**of), &arguments[..]),
            Unary(_, operand) => (Some(&**operand), &[][..]),
            Terminal(left, right) | Binary(_, left, right) => {
                (Some(&**left), slice::from_ref(&**right))
            }
            Field(_, operands) => (None, &operands[..]),
        };
        first.into_iter().chain(rest)
    }

    pub(super) fn operands_mut(&mut self) -> impl Iterator<Item = &mut Self> {
        use ExpressionKind::*;
        let (first, rest) = match &mut self.kind {
            Number(_) | Real(_) | Text(_) | Name(_) => (None, &mut [][..]),
            Call(of, arguments) => (Some(&mut **of), &mut arguments[..]),
            Unary(_, operand) => (Some(&mut **operand), &mut [][..]),
            Terminal(left, right) | Binary(_, left, right) => {
                (Some(&mut **left), slice::from_mut(&mut **right))
            }
            Field(_, operands) => (None, &mut operands[..]),
        };
        first.into_iter().chain(rest)
    }

    /// Moves it out, and leaves a constant in its place.
    pub(super) fn take(&mut self) -> Self {
        Self { kind: mem::replace(&mut self.kind, ExpressionKind::Real(0.0)), span: self.span }
    }
}

impl Clone for Expression {
    fn clone(&self) -> Self {
        deeper(|| Self { kind: self.kind.clone(), span: self.span })
    }
}

impl fmt::Debug for Expression {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        deeper(|| self.kind.fmt(formatter))
    }
}

impl Drop for Expression {
    fn drop(&mut self) {
        use ExpressionKind::*;
        if !matches!(self.kind, Number(_) | Real(_) | Text(_) | Name(_)) {
            deeper(|| drop(mem::replace(&mut self.kind, Real(0.0))));
        }
    }
}

impl Clone for Statement {
    fn clone(&self) -> Self {
        deeper(|| Self { kind: self.kind.clone(), span: self.span })
    }
}

impl fmt::Debug for Statement {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        deeper(|| self.kind.fmt(formatter))
    }
}

impl Drop for Statement {
    fn drop(&mut self) {
        use StatementKind::*;
        if matches!(self.kind, If { .. } | Loop { .. } | Flow(_)) {
            deeper(|| drop(mem::replace(&mut self.kind, Collect)));
        }
    }
}
