//! The body of one procedure.

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use little_runtime::unit::{FrameValue, Origin, Template};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::{Binary, Condition, Operation, ProcedureId, StaticId, Type};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Value(u32);
entity_impl!(Value, "v");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Block(u32);
entity_impl!(Block, "b");

/// A variable of one activation, on its way to becoming values. It starts as zero.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Local(u32);
entity_impl!(Local, "l");

pub type Values = SmallVec<[Value; 4]>;

/// The block at which a function starts. No edge leads to it.
pub const ENTRY: Block = Block(0);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Instruction {
    pub operation: Operation,
    pub operands: Values,
    pub ty: Type,
    /// An index of [`Function::origins`].
    pub origin: u32,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct BlockData {
    pub parameters: Vec<Value>,
    pub instructions: Vec<Value>,
    pub terminator: Terminator,
    /// Whether control seldom comes here.
    pub cold: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub enum Terminator {
    #[default]
    Unreachable,
    Jump(Edge),
    /// Takes the first edge if the value is not zero.
    Branch(Value, [Edge; 2]),
    /// Takes the edge of the equal case, or else the last. The cases ascend, as signed numbers.
    Switch(Value, Vec<i64>, Vec<Edge>),
    Return(Values),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Edge {
    pub target: Block,
    pub arguments: Values,
}

/// A call at which the function can be suspended.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Point {
    pub origin: u32,
    pub values: Vec<FrameValue>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Function {
    pub values: PrimaryMap<Value, Instruction>,
    /// Those that cannot be reached are ignored.
    pub blocks: PrimaryMap<Block, BlockData>,
    pub locals: PrimaryMap<Local, Type>,
    pub origins: Vec<Origin>,
    pub templates: Vec<Template>,
    pub points: Vec<Point>,
    /// Keeps each constant one value, so that equal constants compare equal.
    #[serde(skip)]
    constants: FxHashMap<(Operation, Type), Value>,
}

impl From<Block> for Edge {
    fn from(target: Block) -> Self {
        Self { target, arguments: Values::new() }
    }
}

impl Terminator {
    pub fn edges(&self) -> &[Edge] {
        match self {
            Self::Unreachable | Self::Return(_) => &[],
            Self::Jump(edge) => std::slice::from_ref(edge),
            Self::Branch(_, edges) => edges,
            Self::Switch(_, _, edges) => edges,
        }
    }

    pub fn edges_mut(&mut self) -> &mut [Edge] {
        self.parts_mut().1
    }

    /// The values that it uses itself, and does not just pass along an edge.
    pub fn operands(&self) -> &[Value] {
        match self {
            Self::Unreachable | Self::Jump(_) => &[],
            Self::Branch(value, _) | Self::Switch(value, ..) => std::slice::from_ref(value),
            Self::Return(values) => values,
        }
    }

    pub fn uses(&self) -> impl Iterator<Item = Value> {
        let arguments = self.edges().iter().flat_map(|edge| &edge.arguments);
        self.operands().iter().chain(arguments).copied()
    }

    pub fn uses_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        let (operands, edges) = self.parts_mut();
        operands.iter_mut().chain(edges.iter_mut().flat_map(|edge| &mut edge.arguments))
    }

    fn parts_mut(&mut self) -> (&mut [Value], &mut [Edge]) {
        match self {
            Self::Unreachable => (&mut [], &mut []),
            Self::Jump(edge) => (&mut [], std::slice::from_mut(edge)),
            Self::Branch(value, edges) => (std::slice::from_mut(value), edges),
            Self::Switch(value, _, edges) => (std::slice::from_mut(value), edges),
            Self::Return(values) => (values, &mut []),
        }
    }

    /// The edge that a branch or a switch takes for this value.
    pub fn edge_for(&self, value: u64) -> Option<&Edge> {
        match self {
            Self::Branch(_, edges) => Some(&edges[usize::from(value == 0)]),
            Self::Switch(_, cases, edges) => {
                Some(&edges[cases.binary_search(&(value as i64)).unwrap_or(cases.len())])
            }
            _ => None,
        }
    }
}

impl std::ops::Index<Value> for Function {
    type Output = Instruction;
    fn index(&self, value: Value) -> &Instruction {
        &self.values[value]
    }
}

impl std::ops::IndexMut<Value> for Function {
    fn index_mut(&mut self, value: Value) -> &mut Instruction {
        &mut self.values[value]
    }
}

impl std::ops::Index<Block> for Function {
    type Output = BlockData;
    fn index(&self, block: Block) -> &BlockData {
        &self.blocks[block]
    }
}

impl std::ops::IndexMut<Block> for Function {
    fn index_mut(&mut self, block: Block) -> &mut BlockData {
        &mut self.blocks[block]
    }
}

impl Function {
    pub fn add_block(&mut self) -> Block {
        self.blocks.push(BlockData::default())
    }

    pub fn add_parameter(&mut self, block: Block, ty: Type) -> Value {
        let parameter = self.make(Operation::Parameter, &[], ty, 0);
        self[block].parameters.push(parameter);
        parameter
    }

    /// An instruction that is in no block yet.
    pub fn make(
        &mut self,
        operation: Operation,
        operands: &[Value],
        ty: Type,
        origin: u32,
    ) -> Value {
        self.values.push(Instruction {
            operation,
            operands: Values::from_slice(operands),
            ty,
            origin,
        })
    }

    /// Adds an instruction at the end of a block.
    pub fn append(
        &mut self,
        block: Block,
        operation: Operation,
        operands: &[Value],
        ty: Type,
        origin: u32,
    ) -> Value {
        let value = self.make(operation, operands, ty, origin);
        self[block].instructions.push(value);
        value
    }

    pub fn constant(&mut self, ty: Type, bits: u64) -> Value {
        self.intern(Operation::Constant(bits), ty)
    }

    pub fn word(&mut self, number: i64) -> Value {
        self.constant(Type::Word, number as u64)
    }

    pub fn null(&mut self) -> Value {
        self.constant(Type::Pointer, 0)
    }

    pub fn address(&mut self, of: StaticId) -> Value {
        self.intern(Operation::Address(of), Type::Word)
    }

    /// The one value of a `Constant` or an `Address`.
    pub fn intern(&mut self, operation: Operation, ty: Type) -> Value {
        let instruction = || Instruction { operation, operands: Values::new(), ty, origin: 0 };
        *self.constants.entry((operation, ty)).or_insert_with(|| self.values.push(instruction()))
    }

    /// Whether the value is a constant or an address, and so belongs to no block.
    pub fn floats(&self, value: Value) -> bool {
        matches!(self[value].operation, Operation::Constant(_) | Operation::Address(_))
    }

    pub fn bits(&self, value: Value) -> Option<u64> {
        match self[value].operation {
            Operation::Constant(bits) => Some(bits),
            _ => None,
        }
    }

    pub fn number(&self, value: Value) -> Option<i64> {
        self.bits(value).map(|bits| bits as i64)
    }

    pub fn as_binary(&self, value: Value, operator: Binary) -> Option<(Value, Value)> {
        let Instruction { operation, operands, .. } = &self[value];
        (*operation == Operation::Binary(operator)).then(|| (operands[0], operands[1]))
    }

    /// The left operand and the constant right one.
    pub fn as_binary_constant(&self, value: Value, operator: Binary) -> Option<(Value, i64)> {
        let (left, right) = self.as_binary(value, operator)?;
        Some((left, self.number(right)?))
    }

    /// The value as another plus a constant, which may be 0.
    pub fn as_sum(&self, value: Value) -> (Value, i64) {
        self.as_binary_constant(value, Binary::Add).unwrap_or((value, 0))
    }

    pub fn as_comparison(&self, value: Value) -> Option<(Condition, Value, Value)> {
        let Instruction { operation: Operation::Compare(condition), operands, .. } = &self[value]
        else {
            return None;
        };
        Some((*condition, operands[0], operands[1]))
    }

    /// Makes `value` stand for `by`. Its uses change at the next [`Self::resolve_aliases`].
    pub fn replace(&mut self, value: Value, by: Value) {
        debug_assert_ne!(self.resolve(by), value, "a value cannot stand for itself");
        self[value].operation = Operation::Alias;
        self[value].operands = smallvec::smallvec![by];
    }

    /// What a value stands for. It shortens the way for the next time.
    pub fn resolve(&mut self, value: Value) -> Value {
        let mut found = value;
        while self[found].operation == Operation::Alias {
            found = self[found].operands[0];
        }
        let mut passed = value;
        while passed != found {
            passed = std::mem::replace(&mut self[passed].operands[0], found);
        }
        found
    }

    pub fn resolve_operands(&mut self, value: Value) {
        for index in 0..self[value].operands.len() {
            self[value].operands[index] = self.resolve(self[value].operands[index]);
        }
    }

    pub fn resolve_terminator(&mut self, block: Block) {
        let mut terminator = std::mem::take(&mut self[block].terminator);
        terminator.uses_mut().for_each(|value| *value = self.resolve(*value));
        self[block].terminator = terminator;
    }

    /// Takes every replaced instruction out of its block, and out of use.
    pub fn resolve_aliases(&mut self) {
        for block in self.blocks.keys() {
            let mut instructions = std::mem::take(&mut self[block].instructions);
            instructions.retain(|&value| self[value].operation != Operation::Alias);
            instructions.iter().for_each(|&value| self.resolve_operands(value));
            self[block].instructions = instructions;
            self.resolve_terminator(block);
        }
    }

    /// Every instruction in a block.
    pub fn instructions(&self) -> impl Iterator<Item = Value> {
        self.blocks.values().flat_map(|block| block.instructions.iter().copied())
    }

    /// The procedure of each of its calls.
    pub fn callees(&self) -> impl Iterator<Item = ProcedureId> {
        self.instructions().filter_map(|value| match self[value].operation {
            Operation::Call(callee) => Some(callee),
            _ => None,
        })
    }

    /// A rough measure of its code.
    pub fn size(&self) -> usize {
        let size = |block: &BlockData| block.instructions.len() + block.terminator.edges().len();
        self.blocks.values().map(size).sum()
    }

    /// False if there is surely no loop: a cycle has an edge to a block of no higher number.
    pub fn may_loop(&self) -> bool {
        self.blocks
            .iter()
            .any(|(block, data)| data.terminator.edges().iter().any(|edge| edge.target <= block))
    }

    /// Puts a new, empty block on one edge.
    pub fn split_edge(&mut self, from: Block, index: usize) -> Block {
        let middle = self.add_block();
        let edge = std::mem::replace(&mut self[from].terminator.edges_mut()[index], middle.into());
        self[middle].cold = self[from].cold || self[edge.target].cold;
        self[middle].terminator = Terminator::Jump(edge);
        middle
    }

    /// Drops the blocks that cannot be reached and the values that are in no block, and numbers
    /// the rest in reverse postorder.
    pub fn compact(&mut self) {
        let order = super::flow::reverse_postorder(self);
        let mut old_values = std::mem::take(&mut self.values);
        let mut old_blocks = std::mem::take(&mut self.blocks);
        self.constants.clear();
        let mut new_block = vec![ENTRY; old_blocks.len()];
        let mut new_value = vec![None; old_values.len()];
        for block in order {
            let mut data = std::mem::take(&mut old_blocks[block]);
            for value in data.parameters.iter_mut().chain(&mut data.instructions) {
                let operands = std::mem::take(&mut old_values[*value].operands);
                let moved = self.values.push(Instruction { operands, ..old_values[*value] });
                new_value[std::mem::replace(value, moved).index()] = Some(moved);
            }
            new_block[block.index()] = self.blocks.push(data);
        }
        let mut renumber = |function: &mut Self, value: Value| {
            *new_value[value.index()].get_or_insert_with(|| {
                let Instruction { operation, ty, .. } = old_values[value];
                debug_assert!(
                    matches!(operation, Operation::Constant(_) | Operation::Address(_)),
                    "{value} is in no block"
                );
                function.intern(operation, ty)
            })
        };
        for value in self.values.keys() {
            for index in 0..self[value].operands.len() {
                let operand = self[value].operands[index];
                self[value].operands[index] = renumber(self, operand);
            }
        }
        for block in self.blocks.keys() {
            let mut terminator = std::mem::take(&mut self[block].terminator);
            terminator.uses_mut().for_each(|value| *value = renumber(self, *value));
            terminator
                .edges_mut()
                .iter_mut()
                .for_each(|edge| edge.target = new_block[edge.target.index()]);
            self[block].terminator = terminator;
        }
    }
}
