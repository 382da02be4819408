//! A program as the evaluator runs it.

use std::collections::HashMap;
use std::rc::Rc;

use crate::generator::tree::{Heading, Operator, Variable};
use crate::generator::types::Type;

/// An index into an activation's temporaries.
pub type Temporary = usize;

#[derive(Default)]
pub struct Code {
    pub procedures: HashMap<usize, Routine>,
    /// Each unit's overlay and main program.
    pub mains: Vec<(usize, Routine)>,
}

#[derive(Default)]
pub struct Routine {
    pub heading: Option<Rc<Heading>>,
    /// Each with the number of its statement.
    pub steps: Vec<(usize, Step)>,
    /// The index of the step at each target.
    pub targets: HashMap<Target, usize>,
    pub temporaries: usize,
    /// For each parameter, whether the text assigns to it.
    pub assigns: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Target {
    Label(usize, Option<i64>),
    /// One that flattening made.
    Inner(usize),
}

pub struct Operation {
    pub operator: Operator,
    pub operands: Vec<Temporary>,
    pub types: Vec<Type>,
    pub result: Type,
}

/// Where a step gives a value, its first field receives it.
pub enum Step {
    Read(Temporary, Operation),
    Write(Temporary, Operation, Temporary),
    /// The cells of a variable, or of the element at an index.
    Refer(Temporary, Rc<Variable>, Option<Temporary>),
    Load(Temporary, Temporary),
    Store {
        cells: Temporary,
        value: Temporary,
    },
    Copy(Temporary, Temporary),
    /// The temporaries after `result` receive the parameters' last values.
    Call {
        result: Temporary,
        heading: Rc<Heading>,
        entry: Option<Temporary>,
        arguments: Vec<Temporary>,
    },
    Return,
    Jump(Target),
    JumpIf(Temporary, bool, Target),
    /// Goes to a label value, whose case must lie within the bounds.
    GoTo(Temporary, Option<(i64, i64)>),
    /// Starts the `DO` that has this number, from its bounds and step.
    StartLoop(usize, [Temporary; 3]),
    /// Gives a loop's next value, or jumps if it has no passes left.
    NextPass(Temporary, usize, Target),
    FinishLoop(usize),
    Assert(Temporary),
    /// A datum and the byte after it.
    Put(Temporary, u8),
    Switch(usize, Option<Temporary>),
    CopyOverlay(usize, usize),
    Save,
}
