//! Makes several passes of a loop at once, in the lanes of 16-byte registers. Each element still
//! gets the same operations in the same order, so a sum of REALs is never regrouped.

use rustc_hash::FxHashMap;

use super::{Prelude, Walk};
use crate::mir::*;
use crate::optimise::aliasing::Scope;

/// How many registers' worth each pass of the new loop does.
const GROUPS: i64 = 2;

/// The most pairs of accesses that may have to be told apart as the program runs.
const MOST_GUARDS: usize = 4;

struct Plan {
    /// That of every element.
    width: Width,
    /// The loads, the stores and what is computed between them, in order.
    steps: Vec<Value>,
    /// Each store with another access that might lie too near it.
    suspects: Vec<[(Value, Access); 2]>,
}

pub fn run(function: &mut Function, scope: Scope) {
    for walk in super::walks(function) {
        if let Some(plan) = plan(function, &walk, scope) {
            carry_out(function, &walk, &plan);
        }
    }
}

/// The low bits of these results depend on the operands' low bits alone, so a narrow lane does.
fn works_in_lanes(operator: Binary, width: Width) -> bool {
    use Binary::*;
    match operator {
        RealAdd | RealSubtract | RealMultiply | RealDivide | Add | Subtract | And | Or | Xor => {
            true
        }
        Multiply => matches!(width, Width::Short | Width::Half),
        _ => false,
    }
}

fn plan(function: &Function, walk: &Walk, scope: Scope) -> Option<Plan> {
    let instructions = &function[walk.body].instructions;
    let accesses: Vec<(Value, Access)> = instructions
        .iter()
        .filter_map(|&value| Some((value, function[value].operation.access()?)))
        .collect();
    let (width, mut steps) = (accesses.first()?.1.width, Vec::new());
    for &value in instructions {
        let Instruction { operation, operands, .. } = &function[value];
        let is_data =
            |operand: &Value| steps.contains(operand) || walk.is_invariant(function, *operand);
        let is_step = match *operation {
            Operation::Load(access) | Operation::Store { access, .. } => (access.width == width
                && walk.is_consecutive(function, value, access)
                && operands[2..].iter().all(is_data))
            .then_some(true)?,
            Operation::Binary(operator) => {
                operator.ty() == width.ty()
                    && works_in_lanes(operator, width)
                    && operands.iter().all(is_data)
            }
            // What no store depends on matters only on the last pass.
            _ => operation.is_pure().then_some(false)?,
        };
        steps.extend(is_step.then_some(value));
    }
    let mut suspects = Vec::new();
    for (index, &(first, one)) in accesses.iter().enumerate() {
        for &(second, other) in &accesses[..index] {
            let is_same_walk = one.region == other.region
                && function[first].operands[..2] == function[second].operands[..2];
            let distance = i64::from(one.displacement) - i64::from(other.displacement);
            match [first, second].iter().any(|&value| function[value].ty == Type::Nothing)
                && scope.regions_overlap(one.region, other.region)
            {
                false => {}
                true if is_same_walk => (distance == 0
                    || distance.abs() >= Width::Vector.bytes().into())
                .then_some(())?,
                true => suspects.push([(first, one), (second, other)]),
            }
        }
    }
    // A loop that only fills has gone to the runtime.
    let copies = [true, false].iter().all(|&stores| {
        accesses.iter().any(|&(value, _)| (function[value].ty == Type::Nothing) == stores)
    });
    (copies && suspects.len() <= MOST_GUARDS).then_some(Plan { width, steps, suspects })
}

fn carry_out(function: &mut Function, walk: &Walk, plan: &Plan) {
    let lanes = i64::from(Width::Vector.bytes() / plan.width.bytes());
    // For a few passes, the tests and the second loop would cost more than they save.
    let (mut prelude, last) = Prelude::new(function, walk, (GROUPS * lanes).max(12));
    plan.suspects.iter().for_each(|&pair| prelude.only_if_apart(pair));
    let mut vectors = FxHashMap::default();
    for &step in &plan.steps {
        let Instruction { operation, operands, .. } = prelude.function[step].clone();
        for &operand in &operands[if operation.access().is_some() { 2 } else { 0 }..] {
            if walk.is_invariant(prelude.function, operand) {
                vectors.entry(operand).or_insert_with(|| {
                    prelude.add(Operation::Splat(plan.width), &[operand], Type::Vector)
                });
            }
        }
    }
    let bound = prelude.with_constant(Binary::Subtract, last, GROUPS * lanes);
    let body = prelude.function.add_block();
    let going_on = |counter| Edge { target: body, arguments: Values::from_slice(&[counter]) };
    prelude.function[prelude.block].terminator = Terminator::Jump(going_on(walk.counter.first));
    prelude.block = body;
    let counter = prelude.function.add_parameter(body, Type::Word);
    for group in 0..GROUPS {
        let at = prelude.with_constant(Binary::Add, counter, group * lanes);
        for &step in &plan.steps {
            let made = prelude.in_lanes(step, at, plan.width, &vectors);
            vectors.insert(step, made);
        }
    }
    let next = prelude.with_constant(Binary::Add, counter, GROUPS * lanes);
    let has_more =
        prelude.add(Operation::Compare(Condition::LessOrEqual), &[next, bound], Type::Word);
    function[body].terminator = Terminator::Branch(has_more, [going_on(next), walk.resume(next)]);
}

impl Prelude<'_> {
    /// Two accesses may touch the very same elements, or ones a whole register apart.
    fn only_if_apart(&mut self, [(first, one), (second, other)]: [(Value, Access); 2]) {
        let places = [self.first_place(first, one), self.first_place(second, other)];
        let distance = self.binary(Binary::Subtract, places[0], places[1]);
        let nearest = i64::from(Width::Vector.bytes());
        let (moved, span) = (
            self.with_constant(Binary::Add, distance, nearest - 1),
            self.function.word(2 * (nearest - 1)),
        );
        let owners = [first, second].map(|value| self.function[value].operands[0]);
        let tests = [
            (Condition::NotEqual, owners),
            (Condition::Equal, places),
            (Condition::Below, [span, moved]),
        ];
        let [differ, same, far] = tests.map(|(condition, operands)| {
            self.add(Operation::Compare(condition), &operands, Type::Word)
        });
        let near_but_safe = self.binary(Binary::Or, differ, same);
        let is_safe = self.binary(Binary::Or, near_but_safe, far);
        self.only_if(is_safe);
    }

    fn in_lanes(
        &mut self,
        step: Value,
        at: Value,
        width: Width,
        vectors: &FxHashMap<Value, Value>,
    ) -> Value {
        let Instruction { operation, operands, .. } = self.function[step].clone();
        let Some(access) =
            operation.access().map(|access| Access { width: Width::Vector, ..access })
        else {
            let Operation::Binary(operator) = operation else {
                unreachable!("only these are planned")
            };
            return self.add(
                Operation::Lanes(operator, width),
                &[vectors[&operands[0]], vectors[&operands[1]]],
                Type::Vector,
            );
        };
        let place = [operands[0], self.offset(operands[1], at)];
        match operands.get(2) {
            Some(stored) => self.add(
                Operation::Store { access, barrier: false },
                &[place[0], place[1], vectors[stored]],
                Type::Nothing,
            ),
            None => self.add(Operation::Load(access), &place, Type::Vector),
        }
    }
}
