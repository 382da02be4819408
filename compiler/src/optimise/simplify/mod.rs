//! One walk down the dominator tree that numbers values, applies peepholes, drops checks and
//! branches that earlier ones have decided, and forwards stores to loads.

mod algebra;

mod comparisons;
mod memory;

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;

use super::aliasing::Scope;
use super::tidy;
use crate::mir::bits::possible_bits;
use crate::mir::flow::{Flow, Visit};
use crate::mir::*;
use memory::{Contents, Joins};

pub fn run(function: &mut Function, scope: Scope) {
    let flow = Flow::new(function);
    let mut simplifier = Simplifier {
        joins: Joins::new(function),
        numbered: FxHashMap::with_capacity_and_hasher(
            function.values.len() / 2,
            Default::default(),
        ),
        function,
        scope,
        flow: &flow,
        block: ENTRY,
        origin: 0,
        facts: FxHashMap::default(),
        constants: SecondaryMap::new(),
        contents: Contents::default(),
        has_ended: false,
    };
    for visit in flow.walk() {
        if let Visit::Enter(block) = visit {
            simplifier.visit(block);
        }
    }
    tidy::run(function);
}

/// A pure operation. Its missing operands repeat the last.
type Key = (Operation, [Value; 3]);

type Comparison = (Condition, Value, Value);

/// An entry of its tables holds in the blocks that the entry's block dominates. The walk never
/// comes back to a subtree, so one that does not hold here may be overwritten.
struct Simplifier<'a> {
    function: &'a mut Function,
    scope: Scope<'a>,
    flow: &'a Flow,
    block: Block,
    origin: u32,
    numbered: FxHashMap<Key, (Value, Block)>,
    facts: FxHashMap<Comparison, (bool, Block)>,
    /// The values that a test has shown to equal a constant.
    constants: SecondaryMap<Value, Option<(Value, Block)>>,
    contents: Contents,
    joins: Joins,
    has_ended: bool,
}

impl Simplifier<'_> {
    fn holding<T>(&self, entry: Option<(T, Block)>) -> Option<T> {
        entry.filter(|&(_, block)| self.flow.dominates(block, self.block)).map(|(known, _)| known)
    }

    fn visit(&mut self, block: Block) {
        self.block = block;
        self.contents = self.contents_on_entry();
        if let [predecessor] = *self.flow.predecessors(block) {
            self.enter_from(predecessor);
        }
        for value in std::mem::take(&mut self.function[block].instructions) {
            self.instruction(value);
            if std::mem::take(&mut self.has_ended) {
                break;
            }
        }
        self.function.resolve_terminator(block);
        self.terminator();
        self.joins.leave(self.function, block, std::mem::take(&mut self.contents));
    }

    /// Learns what the only edge into the block implies.
    fn enter_from(&mut self, predecessor: Block) {
        let terminator = &self.function[predecessor].terminator;
        let Some(index) = terminator.edges().iter().position(|edge| edge.target == self.block)
        else {
            return;
        };
        let arguments = terminator.edges()[index].arguments.clone();
        match *terminator {
            Terminator::Branch(condition, _) => self.assume(condition, index == 0),
            Terminator::Switch(value, ref cases, _) if index < cases.len() => {
                let case = cases[index];
                self.constants[value] = Some((self.function.word(case), self.block));
            }
            _ => {}
        }
        for (index, argument) in arguments.into_iter().enumerate() {
            self.function.replace(self.function[self.block].parameters[index], argument);
        }
    }

    /// What a value is known to be here.
    fn current(&mut self, value: Value) -> Value {
        let value = self.function.resolve(value);
        self.holding(self.constants[value]).unwrap_or(value)
    }

    fn instruction(&mut self, value: Value) {
        for index in 0..self.function[value].operands.len() {
            let operand = self.current(self.function[value].operands[index]);
            self.function[value].operands[index] = operand;
        }
        self.origin = self.function[value].origin;
        let replacement = match self.function[value].operation {
            Operation::Load(_) => self.load(value),
            Operation::Store { .. } => return self.store(value),
            Operation::Check(_) => return self.check(value),
            operation if operation.is_pure() => {
                let operands = self.function[value].operands.clone();
                self.rewrite(operation, &operands).or_else(|| self.number(value))
            }
            // A call that has come back once would come back with the same result again.
            Operation::Call(callee)
                if self.scope.tables.procedures[callee].is_function_of_arguments()
                    && (1..=3).contains(&self.function[value].operands.len()) =>
            {
                self.number(value)
            }
            _ => return self.effect(value),
        };
        match replacement {
            Some(replacement) => self.function.replace(value, replacement),
            None => self.keep(value),
        }
    }

    fn keep(&mut self, value: Value) {
        self.function[self.block].instructions.push(value);
    }

    /// An earlier value that is the same as this pure one, which else is noted for later ones.
    fn number(&mut self, value: Value) -> Option<Value> {
        let Instruction { operation, operands, .. } = &self.function[value];
        let key =
            (*operation, std::array::from_fn(|index| operands[index.min(operands.len() - 1)]));
        let earlier = self.holding(self.numbered.get(&key).copied());
        if earlier.is_none() {
            self.numbered.insert(key, (value, self.block));
        }
        earlier
    }

    /// A simpler or more usual form of a pure operation, if there is one.
    fn rewrite(&mut self, operation: Operation, operands: &[Value]) -> Option<Value> {
        fold::fold(self.function, operation, operands).or_else(|| match operation {
            Operation::Unary(operator) => self.rewrite_unary(operator, operands[0]),
            Operation::Binary(operator) => self.rewrite_binary(operator, operands[0], operands[1]),
            Operation::Compare(condition) => {
                self.rewrite_comparison((condition, operands[0], operands[1]))
            }
            Operation::Select => self.rewrite_select(operands[0], operands[1], operands[2]),
            _ => None,
        })
    }

    /// The value of a pure operation, which is added to the block only if need be.
    fn make(&mut self, operation: Operation, operands: &[Value], ty: Type) -> Value {
        crate::deeper(|| self.rewrite(operation, operands)).unwrap_or_else(|| {
            let value = self.function.make(operation, operands, ty, self.origin);
            self.number(value).unwrap_or_else(|| {
                self.keep(value);
                value
            })
        })
    }

    fn binary(&mut self, operator: Binary, left: Value, right: Value) -> Value {
        self.make(Operation::Binary(operator), &[left, right], operator.ty())
    }

    fn with_constant(&mut self, operator: Binary, left: Value, right: i64) -> Value {
        let right = self.function.word(right);
        self.binary(operator, left, right)
    }

    fn check(&mut self, value: Value) {
        let condition = self.function[value].operands[0];
        match self.truth(condition) {
            Some(true) => return,
            Some(false) => self.end_block(),
            None => self.assume(condition, true),
        }
        self.keep(value);
    }

    /// Control never gets past the present instruction.
    fn end_block(&mut self) {
        self.function[self.block].terminator = Terminator::Unreachable;
        self.has_ended = true;
    }

    fn terminator(&mut self) {
        let mut terminator = std::mem::take(&mut self.function[self.block].terminator);
        match &mut terminator {
            Terminator::Branch(condition, edges) => {
                *condition = self.current(*condition);
                if let Some(truth) = self.truth(*condition) {
                    *condition = self.function.word(truth.into());
                } else if let Some(opposite) = self.negated(*condition) {
                    *condition = opposite;
                    edges.reverse();
                }
            }
            Terminator::Switch(value, ..) => *value = self.current(*value),
            _ => {}
        }
        self.function[self.block].terminator = terminator;
        tidy::decide_branch(self.function, self.block);
    }

    /// The key by which operands are put in order: constants last, addresses before them.
    fn rank(&self, value: Value) -> (bool, bool, usize) {
        (self.function.bits(value).is_some(), self.function.floats(value), value.index())
    }
}
