//! A generated program.
//!
//! Every expression is an operator with operands, and every statement an action with operands and
//! blocks, so that walking and shrinking need no case for each form. Variables and procedures have
//! numbers that are unique in the program; declarations are derived from their uses.

use std::rc::Rc;

use num_bigint::BigInt;

use super::types::Type;

/// The overlays that a program may use. The last has no unit: it is only ever a copy.
pub const OVERLAYS: [&str; 4] = ["MAIN", "FIRST", "SECOND", "TWIN"];

#[derive(Clone)]
pub struct Program {
    pub units: Vec<Unit>,
}

#[derive(Clone)]
pub struct Unit {
    /// An index into [`OVERLAYS`]. Outside `MAIN`, an overlay has one unit, whose main program is
    /// repeated for ever, passing control to `MAIN` after each pass.
    pub overlay: usize,
    /// Each calls only itself and earlier ones by name.
    pub procedures: Vec<Procedure>,
    pub main: Block,
}

#[derive(Clone)]
pub struct Procedure {
    pub heading: Rc<Heading>,
    pub body: Block,
}

#[derive(Debug, PartialEq)]
pub struct Heading {
    pub number: usize,
    pub name: String,
    pub unit: usize,
    pub parameters: Vec<Rc<Variable>>,
    pub result: Option<Rc<Variable>>,
    pub is_recursive: bool,
    /// Whether this is `SUBR F(A) = V`, with V as the last parameter.
    pub is_setter: bool,
    /// The left-side form that stands beside this function.
    pub setter: Option<Rc<Heading>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    pub number: usize,
    pub name: String,
    pub holds: Type,
    /// `DIMS`.
    pub length: Option<usize>,
    pub data: Vec<Constant>,
    /// The unit whose nameset declares it, unless it belongs to a procedure.
    pub unit: Option<usize>,
}

impl Variable {
    pub fn is_passed_by_reference(&self) -> bool {
        self.length.is_some() || matches!(self.holds, Type::Text(_))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    /// A bit string of the given size, or, if negative, an INTEGER.
    Number(BigInt, usize),
    Real(f64),
    /// Letters and blanks, which need no escapes.
    Text(String),
    Null,
}

impl Constant {
    pub fn number(value: impl Into<BigInt>) -> Self {
        let value = value.into();
        let size = value.bits().max(1) as usize;
        Self::Number(value, size)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expression {
    pub operator: Operator,
    /// In the order of the text.
    pub operands: Vec<Expression>,
}

#[derive(Clone, Debug, PartialEq)]
#[rustfmt::skip]
pub enum Operator {
    Constant(Constant),
    Variable(Rc<Variable>),
    Element(Rc<Variable>),
    Call(Rc<Heading>),
    /// The procedure value, then the arguments.
    Apply(Rc<Heading>),
    Entry(Rc<Heading>),
    /// With an operand if it is a case label.
    Label(usize),

    Add, Subtract, Multiply, Divide, Modulo, ShiftLeft, ShiftRight, Minimum, Maximum, Negate, Absolute,
    And, Or, ExclusiveOr, Not, OneBits, FirstBit,
    Equal, Unequal, Less, AtMost, Greater, AtLeast,
    Float, Fix, Truncate, Floor, Ceiling, SquareRoot, RealBits, BitsReal,
    /// `NARGS()`: a zero that no optimiser can know.
    Arguments,

    Field, WideField, Character, Substring, Length,
    Catenate, Pad, Find, Same, Different, Compare,
    NewString, NewBits, Char, String, Bits, Extract, Insert,

    Allocate, Word,
    /// `APOINTER`, `BPOINTER` or `CPOINTER`, counted from 0.
    Terminal(usize),
    PointerCount, InitialLength, TerminalLength, Copy, Kind, Move, MoveTerminals,
    StackTop, StackWord, StackPointer, Reserve, OverlayParameter,
}

impl Operator {
    pub fn of(self, operands: impl Into<Vec<Expression>>) -> Expression {
        Expression { operator: self, operands: operands.into() }
    }
}

impl From<Constant> for Expression {
    fn from(constant: Constant) -> Self {
        Operator::Constant(constant).of([])
    }
}

impl From<&Rc<Variable>> for Expression {
    fn from(variable: &Rc<Variable>) -> Self {
        Operator::Variable(variable.clone()).of([])
    }
}

pub fn literal(value: impl Into<BigInt>) -> Expression {
    Constant::number(value).into()
}

impl Expression {
    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Expression)) {
        visitor(self);
        self.operands.iter().for_each(|operand| operand.visit(visitor));
    }

    pub fn variable(&self) -> Option<&Rc<Variable>> {
        match &self.operator {
            Operator::Variable(variable) | Operator::Element(variable) => Some(variable),
            _ => None,
        }
    }

    pub fn small_literal(&self) -> Option<usize> {
        match &self.operator {
            Operator::Constant(Constant::Number(value, _)) => value.try_into().ok(),
            _ => None,
        }
    }

    /// What a field is a field of, if assigning the field means assigning that.
    pub fn container(&self) -> Option<&Expression> {
        use Operator::*;
        let is_field = matches!(self.operator, Field | WideField | Character | Substring | Length);
        self.operands.last().filter(|last| is_field && !last.result().is_pointer())
    }

    pub fn is_left_side(&self) -> bool {
        use Operator::*;
        match &self.operator {
            Variable(_) | Element(_) | Word | Terminal(_) | PointerCount | StackTop | StackWord
            | StackPointer => true,
            Field | WideField | Character | Substring => {
                self.container().is_none_or(Self::is_left_side)
            }
            Length => self.container().is_some_and(|string| string.variable().is_some()),
            Call(heading) => heading.setter.is_some(),
            _ => false,
        }
    }
}

pub type Block = Vec<Statement>;

#[derive(Clone)]
pub struct Statement {
    /// Unique in the program.
    pub number: usize,
    pub action: Action,
    pub operands: Vec<Expression>,
    pub blocks: Vec<Block>,
}

#[derive(Clone, PartialEq)]
pub enum Action {
    /// The left sides, then as many right sides.
    Assign,
    If,
    While,
    Until,
    /// The variable, the two bounds and perhaps the step.
    Do,
    Quit(Loop),
    Continue(Loop),
    Label(usize, Option<i64>),
    /// With the bounds of `IN a TO b`.
    GoTo(Option<(i64, i64)>),
    /// `CALL`.
    Perform,
    Return,
    Assert,
    Put,
    Collect,
    /// `OVERLAY`.
    Switch(usize),
    CopyOverlay(usize, usize),
    /// `SAVEALL`.
    Save,
}

/// How `QUIT` or `CONT` names its loop.
#[derive(Clone, PartialEq)]
pub enum Loop {
    Innermost,
    While,
    Until,
    Do(Rc<Variable>),
}

/// Visits each statement of a block, outer ones first.
pub fn visit_statements<'a>(block: &'a Block, visitor: &mut impl FnMut(&'a Statement)) {
    for statement in block {
        visitor(statement);
        statement.blocks.iter().for_each(|inner| visit_statements(inner, visitor));
    }
}

pub fn visit_expressions<'a>(block: &'a Block, visitor: &mut impl FnMut(&'a Expression)) {
    visit_statements(block, &mut |statement| {
        statement.operands.iter().for_each(|operand| operand.visit(visitor))
    });
}

impl Unit {
    pub fn bodies(&self) -> impl Iterator<Item = &Block> {
        self.procedures.iter().map(|procedure| &procedure.body).chain([&self.main])
    }
}

impl Program {
    pub fn statements(&self) -> Vec<&Statement> {
        let mut found = Vec::new();
        for body in self.units.iter().flat_map(Unit::bodies) {
            visit_statements(body, &mut |statement| found.push(statement));
        }
        found
    }

    /// Puts what `replacement` makes of the statement with this number in its place.
    pub fn replace(&mut self, number: usize, replacement: &dyn Fn(Statement) -> Block) {
        fn within(block: &mut Block, number: usize, replacement: &dyn Fn(Statement) -> Block) {
            if let Some(index) = block.iter().position(|statement| statement.number == number) {
                let new = replacement(block.remove(index));
                block.splice(index..index, new);
            } else {
                let inner = block.iter_mut().flat_map(|statement| &mut statement.blocks);
                inner.for_each(|inner| within(inner, number, replacement));
            }
        }
        for unit in &mut self.units {
            let bodies = unit.procedures.iter_mut().map(|procedure| &mut procedure.body);
            bodies.chain([&mut unit.main]).for_each(|body| within(body, number, replacement));
        }
    }

    /// Removes a statement, but keeps the labels inside it, which others may name.
    pub fn remove(&mut self, number: usize) {
        self.replace(number, &|statement| {
            let mut labels = Vec::new();
            for block in &statement.blocks {
                visit_statements(block, &mut |inner| {
                    labels.extend(matches!(inner.action, Action::Label(..)).then(|| inner.clone()));
                });
            }
            labels
        });
    }
}
