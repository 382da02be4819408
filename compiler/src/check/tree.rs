//! The checked tree: a unit with every name resolved and every expression typed.
//!
//! It holds no errors of form, name or type, and nothing of macros, phrases or `FLOW`.
//! Conversions stay implicit: wherever a value is assigned, passed or used as a count, the
//! checker has seen that it may be. A one-byte string that is used as a number is a number here.

use std::sync::Arc;

use cranelift_entity::{PrimaryMap, entity_impl};
use little_runtime::abi::{Control, DataFormat, FileProperty};
use little_runtime::source::Span;
use little_runtime::unit::{self, Declaration, Signature, UnitId, ValueType, Word};

pub use crate::tokens::BinaryOperator;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VariableId(u32);
entity_impl!(VariableId, "variable");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ProcedureId(u32);
entity_impl!(ProcedureId, "procedure");

/// A label of one procedure. Each case of a subscripted label is one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LabelId(u32);
entity_impl!(LabelId, "label");

/// Counts the loops of one procedure in source order, from 0.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LoopId(u32);
entity_impl!(LoopId, "loop");

#[derive(Debug, Default)]
pub struct Unit {
    pub variables: PrimaryMap<VariableId, Variable>,
    /// The unit's own come first, in source order; then those of earlier units that it uses.
    pub procedures: PrimaryMap<ProcedureId, Procedure>,
    pub main: Option<ProcedureId>,
    /// These four are as in [`unit::Interface`].
    pub label_count: u32,
    pub entry_count: u32,
    pub pinned: Vec<UnitId>,
    pub needs_compiler: bool,
}

#[derive(Debug)]
pub struct Variable {
    /// As in [`unit::Variable::name`].
    pub name: Arc<str>,
    /// For an array parameter, the length is the ignored one of its `DIMS`.
    pub declaration: Declaration,
    pub storage: Storage,
    /// `DATA`, in the order written.
    pub initial: Vec<InitialRun>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Static {
        exported: bool,
    },
    /// A variable of a `RECURSIVE` procedure, or any parameter that is passed by reference.
    Activation,
    /// An index of that unit's [`unit::Interface::variables`].
    Imported {
        unit: UnitId,
        index: u32,
    },
}

/// `count` elements from the `first` on, counted from 0, that start as `value`.
#[derive(Debug)]
pub struct InitialRun {
    pub first: u32,
    pub count: u32,
    pub value: InitialValue,
}

#[derive(Debug)]
pub enum InitialValue {
    /// A number or a REAL as it is stored, already converted and cut: its words from the lowest.
    Words(smallvec::SmallVec<[u64; 1]>),
    /// For a `.SDS.` variable that it fits, or for a pointer.
    Text(Arc<[u8]>),
}

#[derive(Debug)]
pub struct Procedure {
    pub interface: unit::Procedure,
    pub definition: Definition,
}

#[derive(Debug)]
pub enum Definition {
    Own(Body),
    /// An index of that unit's [`unit::Interface::procedures`].
    Imported {
        unit: UnitId,
        index: u32,
    },
}

#[derive(Debug)]
pub struct Body {
    pub exported: bool,
    /// One for each of the [`Signature`]'s.
    pub parameters: Vec<VariableId>,
    /// The variable that a function's name stands for on a left side.
    pub result: Option<VariableId>,
    /// Its other variables, outside namesets.
    pub locals: Vec<VariableId>,
    pub labels: PrimaryMap<LabelId, Label>,
    pub statements: Vec<Statement>,
    pub heading: Span,
    pub end: Span,
}

#[derive(Debug)]
pub struct Label {
    /// Its value, if the procedure's text takes it. The unit numbers such labels from its first
    /// label value on, procedure by procedure, in the order in which they are defined.
    pub value: Option<u32>,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    /// Left sides and as many right sides.
    Assign(Vec<Expression>, Vec<Expression>),
    If {
        arms: Vec<(Expression, Vec<Statement>)>,
        otherwise: Vec<Statement>,
    },
    Loop {
        id: LoopId,
        kind: LoopKind,
        body: Vec<Statement>,
    },
    Quit(LoopId),
    Continue(LoopId),
    Label(LabelId),
    GoTo(LabelId),
    /// The cases that lie within any `IN a TO b`.
    GoToCase {
        subscript: Expression,
        cases: Cases,
    },
    GoToValue(Expression),
    /// A call, an `APPLY` or a built-in, whose value, if any, is dropped.
    Perform(Expression),
    Return(Option<Expression>),
    Stop(Option<Expression>),
    Assert(Expression),
    /// A statement that names no file has the constant `OUTPUT` or `INPUT` here.
    Put {
        file: Expression,
        items: Vec<Item>,
    },
    /// Its data are left sides: numbers, REALs, strings, or pointers that receive a string.
    Get {
        file: Expression,
        items: Vec<Item>,
    },
    Write {
        file: Expression,
        data: Vec<Expression>,
    },
    /// Its data are whole arrays, left sides that hold numbers, REALs or strings, or pointers
    /// to the long strings to fill.
    Read {
        file: Expression,
        data: Vec<Expression>,
    },
    Emit(Vec<EmitPiece>),
}

/// The subscripts of a label, ascending, each with its case.
pub type Cases = Arc<[(i64, LabelId)]>;

#[derive(Debug)]
pub enum LoopKind {
    While(Expression),
    Until(Expression),
    Do(Box<Counting>),
}

#[derive(Debug)]
pub struct Counting {
    /// A plain variable that holds a number.
    pub variable: Expression,
    pub first: Expression,
    pub last: Expression,
    /// A constant expression is a [`ExpressionKind::Number`] here.
    pub step: Option<Expression>,
}

#[derive(Debug)]
pub enum Item {
    /// Data and the format that serves them. `,'text'` in a `PUT` is a datum without a format.
    Data {
        data: Vec<Expression>,
        format: DataFormat,
        operands: Vec<Expression>,
        span: Span,
    },
    Control {
        control: Control,
        count: Option<Expression>,
        span: Span,
    },
}

#[derive(Debug)]
pub enum EmitPiece {
    Text(Vec<u8>),
    Value(Expression),
    /// A `HOLLERITH` string, or a string within a join.
    Bare(Expression),
}

/// The class of a number of at most 64 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Plain,
    Unsigned,
    Signed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    /// One of a size below 64 lies between 0 and 2 to that power.
    Number {
        size: u32,
        class: Class,
    },
    /// A bit string of more than 64 bits.
    Wide(u32),
    Real,
    /// A string constant, a `.SDS.` string, or a string that an operator made.
    Text,
    Pointer(Word),
    /// A whole array, as an argument or in `READ` and `WRITE`.
    Array(ValueType),
    /// What a subroutine gives.
    Nothing,
}

impl Type {
    pub const INTEGER: Self = Self::Number { size: 64, class: Class::Signed };
    pub const TRUTH: Self = Self::bits(1);

    /// The type of a bit string that is declared with this size.
    pub const fn bits(size: u32) -> Self {
        match size {
            ..64 => Self::Number { size, class: Class::Plain },
            64 => Self::Number { size, class: Class::Unsigned },
            _ => Self::Wide(size),
        }
    }
}

impl From<ValueType> for Type {
    fn from(declared: ValueType) -> Self {
        match declared {
            ValueType::Bits(size) => Self::bits(size),
            ValueType::Integer => Self::INTEGER,
            ValueType::Real => Self::Real,
            ValueType::Text(_) => Self::Text,
            ValueType::Pointer(word) => Self::Pointer(word),
        }
    }
}

#[derive(Debug)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExpressionKind {
    /// Also a label's value, `ENTRY(P)` and the built-in constants.
    Number(u64),
    /// Its words from the lowest, as many as its size needs.
    Wide(Vec<u64>),
    Real(f64),
    /// Also `INPUT`, `OUTPUT` and `ERROR`, as their names.
    Text(Arc<[u8]>),
    Null,
    Variable(VariableId),
    Element {
        array: VariableId,
        index: Box<Expression>,
    },
    /// `P(I)`, of the word of the pointer's type.
    Initial {
        pointer: Box<Expression>,
        index: Box<Expression>,
    },
    Terminal {
        pointer: Box<Expression>,
        index: Box<Expression>,
        field: TerminalField,
    },
    StackWord(Box<Expression>),
    StackPointer(Box<Expression>),
    StackTop,
    OverlayParameter,
    /// `.F.` if `narrow`, else `.E.`, of a number, a wide number or a pointer. A length that is
    /// a constant expression is a `Number` here.
    BitField {
        position: Box<Expression>,
        length: Box<Expression>,
        of: Box<Expression>,
        narrow: bool,
    },
    Character {
        position: Box<Expression>,
        of: Box<Expression>,
    },
    /// Always of type `Text`.
    Substring {
        position: Box<Expression>,
        length: Box<Expression>,
        of: Box<Expression>,
    },
    Length(Box<Expression>),
    Unary(UnaryOperator, Box<Expression>),
    /// A catenation is of type `Pointer` if both operands are, else `Text`.
    Binary(BinaryOperator, Box<Expression>, Box<Expression>),
    /// `CASE(I)` as a value.
    CaseValue {
        subscript: Box<Expression>,
        cases: Cases,
    },
    /// With a `setter` it is a left side. It has a `procedure` wherever it is read.
    Call {
        procedure: Option<ProcedureId>,
        setter: Option<ProcedureId>,
        arguments: Vec<Expression>,
    },
    Apply {
        entry: Box<Expression>,
        signature: Signature,
        arguments: Vec<Expression>,
    },
    Builtin(Builtin, Vec<Expression>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TerminalField {
    A,
    B,
    C,
    Count,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOperator {
    Plus,
    Negate,
    Not,
    CountBits,
    FirstBit,
}

/// A built-in function or statement. Its operands are in the order written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Absolute,
    /// These two have exactly two operands, of any two numeric types; longer lists are nested.
    Minimum,
    Maximum,
    Remainder,
    Float,
    Fix,
    SquareRoot,
    RealBits,
    BitsReal,
    /// Of a number or a REAL.
    SignMagnitude,
    /// The block's word is that of the expression's type.
    Allocate,
    InitialLength,
    TerminalLength,
    Kind,
    /// `COPY` with one operand, a pointer or a string.
    Copy,
    Move,
    /// `RESERVE` as a statement; as a function it is `Runtime(TryReserve)`.
    Reserve,
    String,
    Bits,
    Extract,
    Insert,
    Catenate,
    Hash,
    /// `TOINTEGER` or `TOREAL`, as the type of the second operand, a left side, says.
    Parse,
    GetLine,
    GetCharacter,
    FileStatus(FileProperty),
    /// These three are lenient unless their type is `Nothing`. `REQUEST` has two or three operands.
    Request,
    Compile,
    Save,
    /// The overlay's name, and the parameter or `Null`.
    Overlay,
    /// The overlay's name, the procedure's, and the arguments, which may be whole arrays.
    Overcall,
    /// One that is exactly this runtime call, with an operand for each of the call's: a number
    /// for a `Word`, a number or a REAL for a `Real`, and a string or a pointer for a `Text`.
    Runtime(little_runtime::abi::Call),
}

impl Expression {
    /// Whether it can be assigned to, and so whether a copy back reaches it.
    pub fn is_left_side(&self) -> bool {
        use ExpressionKind::*;
        match &self.kind {
            Variable(_) => !matches!(self.ty, Type::Array(_)),
            Element { .. } | Initial { .. } | Terminal { .. } => true,
            StackWord(_) | StackPointer(_) | StackTop | OverlayParameter => true,
            BitField { of, .. } | Character { of, .. } | Substring { of, .. } => {
                matches!(of.ty, Type::Pointer(_)) || of.is_left_side()
            }
            Length(of) => {
                of.ty == Type::Text
                    && matches!(
                        of.kind,
                        Variable(_) | Element { .. } | Call { setter: Some(_), .. }
                    )
            }
            Call { setter, .. } => setter.is_some(),
            _ => false,
        }
    }
}

impl Drop for Expression {
    /// A sum of 100,000 terms is a tree that deep.
    fn drop(&mut self) {
        use ExpressionKind::*;
        if !matches!(self.kind, Number(_) | Real(_) | Text(_) | Null | Variable(_)) {
            crate::deeper(|| drop(std::mem::replace(&mut self.kind, Null)));
        }
    }
}

impl Drop for Statement {
    fn drop(&mut self) {
        if matches!(self.kind, StatementKind::If { .. } | StatementKind::Loop { .. }) {
            crate::deeper(|| drop(std::mem::replace(&mut self.kind, StatementKind::Stop(None))));
        }
    }
}
