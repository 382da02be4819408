//! Runs steps: activations, loops and the passing of control between overlays.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use super::memory::Memory;
use super::steps::{Code, Routine, Step, Target, Temporary};
use super::value::Value;
use super::{Fault, Outcome, require, suitable};
use crate::generator::tree::{Heading, OVERLAYS, Operator, Variable};
use crate::generator::types::Type;

const MOST_STEPS: usize = 100_000;

pub fn run(code: &Code) -> Outcome {
    let mut machine =
        Machine { code, overlays: Default::default(), executing: 0, outcome: Outcome::default() };
    let mut repeats = BTreeMap::new();
    machine.overlays[0] = Some(Overlay::default());
    for (overlay, main) in code.mains.iter().filter(|(overlay, _)| *overlay != 0) {
        machine.overlays[*overlay] =
            Some(Overlay { frames: vec![Frame::new(main, 0)], ..Overlay::default() });
    }
    for (_, main) in code.mains.iter().filter(|(overlay, _)| *overlay == 0) {
        machine.overlay().frames.push(Frame::new(main, 0));
        while let Some(frame) = machine.overlay().frames.last_mut() {
            let (statement, step) = &frame.routine.steps[frame.next];
            let goes_back =
                matches!(step, Step::Jump(target) if frame.routine.targets[target] <= frame.next);
            if goes_back || matches!(step, Step::Call { .. } | Step::GoTo(..)) {
                *repeats.entry(*statement).or_insert(0) += 1;
            }
            frame.next += 1;
            machine.outcome.steps += 1;
            machine.outcome.fault = machine.step(step).err().map(|fault| (*statement, fault));
            if machine.outcome.steps > MOST_STEPS {
                let busiest = repeats
                    .iter()
                    .filter(|&(&number, _)| number != 0)
                    .max_by_key(|&(_, count)| count);
                machine.outcome.fault =
                    Some((*busiest.map_or(statement, |(number, _)| number), Fault::Unsuitable));
            }
            if machine.outcome.fault.is_some() {
                return machine.outcome;
            }
        }
    }
    machine.outcome
}

struct Machine<'a> {
    code: &'a Code,
    overlays: [Option<Overlay<'a>>; OVERLAYS.len()],
    executing: usize,
    outcome: Outcome,
}

#[derive(Clone, Default)]
struct Overlay<'a> {
    memory: Memory,
    frames: Vec<Frame<'a>>,
    loops: Loops,
}

/// The `DO` loops that have been started and not finished, each with its next value, bound and step.
type Loops = HashMap<usize, [BigInt; 3]>;

#[derive(Clone)]
struct Frame<'a> {
    routine: &'a Routine,
    next: usize,
    temporaries: Vec<Value>,
    /// The parameters and the result, and in a RECURSIVE procedure all its variables.
    variables: HashMap<usize, Range<usize>>,
    /// Used in a RECURSIVE procedure only.
    loops: Loops,
    /// The caller's temporary for the result.
    result: Temporary,
}

impl<'a> Frame<'a> {
    fn new(routine: &'a Routine, result: Temporary) -> Self {
        let temporaries = vec![Value::Unknown; routine.temporaries];
        Self {
            routine,
            next: 0,
            temporaries,
            variables: HashMap::new(),
            loops: Loops::new(),
            result,
        }
    }

    fn is_recursive(&self) -> bool {
        self.routine.heading.as_ref().is_some_and(|heading| heading.is_recursive)
    }

    fn cells(&mut self, variable: &Variable, memory: &mut Memory) -> Result<Range<usize>, Fault> {
        if self.is_recursive() && variable.unit.is_none() {
            self.variables
                .entry(variable.number)
                .or_insert_with(|| memory.new_cells(variable.holds, 1));
        }
        self.variables
            .get(&variable.number)
            .cloned()
            .map_or_else(|| memory.static_cells(variable), Ok)
    }

    fn values(&self, temporaries: &[Temporary]) -> Vec<&Value> {
        temporaries.iter().map(|&temporary| &self.temporaries[temporary]).collect()
    }

    fn cell(&self, temporary: Temporary) -> usize {
        let Value::Cells(cells) = &self.temporaries[temporary] else {
            unreachable!("a load or store follows a Refer")
        };
        cells.start
    }

    fn jump(&mut self, target: Target) -> Result<(), Fault> {
        self.next = *self.routine.targets.get(&target).ok_or(Fault::Error)?;
        Ok(())
    }

    fn label(&self, name: usize, case: Option<&Value>) -> Result<Value, Fault> {
        let case = case.map(|case| case.number()?.to_i64().ok_or(Fault::Unsuitable)).transpose()?;
        require(self.routine.targets.contains_key(&Target::Label(name, case)))?;
        Ok(Value::Label(name, case))
    }
}

impl<'a> Machine<'a> {
    fn overlay(&mut self) -> &mut Overlay<'a> {
        self.overlays[self.executing].as_mut().expect("control passes only to overlays that exist")
    }

    fn step(&mut self, step: &Step) -> Result<(), Fault> {
        let executing = self.executing;
        let Some(Overlay { memory, frames, loops }) = &mut self.overlays[executing] else {
            unreachable!()
        };
        let frame = frames.last_mut().expect("a step belongs to an activation");
        let loops = if frame.is_recursive() { &mut frame.loops } else { loops };
        match step {
            Step::Read(result, operation) => {
                let operands = frame.values(&operation.operands);
                frame.temporaries[*result] = match operation.operator {
                    Operator::Label(name) => frame.label(name, operands.first().copied())?,
                    _ => memory.read(operation, &operands)?,
                };
            }
            Step::Write(whole, operation, value) => {
                let operands = frame.values(&operation.operands);
                frame.temporaries[*whole] =
                    memory.write(operation, &operands, &frame.temporaries[*value])?;
            }
            Step::Refer(result, variable, index) => {
                let mut cells = frame.cells(variable, memory)?;
                if let Some(index) = index {
                    let cell = cells.start + frame.temporaries[*index].index(cells.len())?;
                    cells = cell..cell + 1;
                }
                frame.temporaries[*result] = Value::Cells(cells);
            }
            Step::Load(result, cells) => {
                frame.temporaries[*result] = memory.load(frame.cell(*cells))
            }
            Step::Store { cells, value } => {
                memory.store(frame.cell(*cells), &frame.temporaries[*value])?
            }
            Step::Copy(result, value) => {
                frame.temporaries[*result] = frame.temporaries[*value].clone()
            }
            Step::Call { result, heading, entry, arguments } => {
                let callee = match entry.map(|entry| &frame.temporaries[entry]) {
                    None => heading.number,
                    Some(Value::Entry(number)) => *number,
                    Some(other) => return Err(not_a_name(other)),
                };
                let arguments = frame.values(arguments).into_iter().cloned().collect();
                let routine = &self.code.procedures[&callee];
                self.overlay().enter(routine, heading, arguments, *result)?;
            }
            Step::Return => self.overlay().leave(),
            Step::Jump(target) => frame.jump(*target)?,
            Step::JumpIf(condition, truth, target) => {
                if frame.temporaries[*condition].is_true()? == *truth {
                    frame.jump(*target)?;
                }
            }
            Step::GoTo(label, bounds) => {
                let Value::Label(name, case) = frame.temporaries[*label] else {
                    return Err(not_a_name(&frame.temporaries[*label]));
                };
                require(
                    bounds.zip(case).is_none_or(|((low, high), case)| (low..=high).contains(&case)),
                )?;
                frame.jump(Target::Label(name, case))?;
            }
            Step::StartLoop(number, control) => {
                let [first, last, step] = control
                    .map(|it| frame.temporaries[it].number().map(|it| Type::Integer.wrap(it)));
                let control = [first?, last?, step?];
                require(!control[2].is_zero())?;
                loops.insert(*number, control);
            }
            Step::NextPass(value, number, end) => match loops.remove(number) {
                Some([next, last, step]) if !((&last - &next) * &step).is_negative() => {
                    loops.insert(*number, [&next + &step, last, step]);
                    frame.temporaries[*value] = Value::Number(next);
                }
                _ => frame.jump(*end)?,
            },
            Step::FinishLoop(number) => _ = loops.remove(number),
            Step::Assert(condition) => require(frame.temporaries[*condition].is_true()?)?,
            Step::Put(datum, after) => {
                self.outcome.output.extend(memory.printed(&frame.temporaries[*datum])?);
                self.outcome.output.push(*after);
            }
            Step::Switch(target, parameter) => {
                let root = parameter
                    .map_or(Ok(None), |parameter| frame.temporaries[parameter].pointer())?;
                let Ok([Some(from), Some(to)]) =
                    self.overlays.get_disjoint_mut([executing, *target])
                else {
                    return Err(Fault::Unsuitable);
                };
                to.memory.parameter =
                    root.map(|root| to.memory.adopt(&from.memory, root, &mut HashMap::new()));
                self.executing = *target;
            }
            Step::CopyOverlay(from, to) => {
                suitable(executing != *from && executing != *to && self.overlays[*from].is_some())?;
                self.overlays[*to] = self.overlays[*from].clone();
            }
            Step::Save => {
                // Each save costs a process.
                suitable(self.outcome.saves.len() < 8)?;
                self.outcome.saves.push(self.outcome.output.len());
            }
        }
        Ok(())
    }
}

/// Zero is known to be no label or procedure value; another number might be one.
fn not_a_name(value: &Value) -> Fault {
    if value.is_true() == Ok(false) { Fault::Error } else { Fault::Unsuitable }
}

impl<'a> Overlay<'a> {
    fn enter(
        &mut self,
        routine: &'a Routine,
        like: &Heading,
        arguments: Vec<Value>,
        result: Temporary,
    ) -> Result<(), Fault> {
        let heading = routine.heading.as_ref().expect("a main program is never called");
        let shape = |it: &Rc<Variable>| (it.holds, it.length.is_some());
        require(heading.parameters.iter().map(shape).eq(like.parameters.iter().map(shape)))?;
        require(heading.result.as_ref().map(shape) == like.result.as_ref().map(shape))?;
        require(
            heading.is_recursive
                || !self.frames.iter().any(|frame| std::ptr::eq(frame.routine, routine)),
        )?;

        let mut frame = Frame::new(routine, result);
        for (parameter, argument) in heading.parameters.iter().zip(arguments) {
            let cells = if let Value::Cells(cells) = argument {
                cells
            } else {
                let is_text = matches!(parameter.holds, Type::Text(_));
                let holds = if is_text {
                    Type::Text(self.memory.text(&argument)?.len())
                } else {
                    parameter.holds
                };
                let cells = self.memory.new_cells(holds, 1);
                self.memory.store(cells.start, &argument)?;
                cells
            };
            frame.variables.insert(parameter.number, cells);
        }
        frame.variables.extend(
            heading.result.iter().map(|it| (it.number, self.memory.new_cells(it.holds, 1))),
        );
        self.frames.push(frame);
        Ok(())
    }

    fn leave(&mut self) {
        let frame = self.frames.pop().expect("a return belongs to an activation");
        let (Some(heading), Some(caller)) = (&frame.routine.heading, self.frames.last_mut()) else {
            return;
        };
        let variables =
            [heading.result.as_ref()].into_iter().chain(heading.parameters.iter().map(Some));
        for (temporary, variable) in caller.temporaries[frame.result..].iter_mut().zip(variables) {
            *temporary = variable
                .map_or(Value::Unknown, |it| self.memory.load(frame.variables[&it.number].start));
        }
    }
}
