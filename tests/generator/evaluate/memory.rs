//! What an overlay holds: the cells of its variables, its heap and its STACK.

use std::collections::HashMap;
use std::ops::Range;

use super::strings::Unit;
use super::value::Value;
use super::{Fault, require, suitable};
use crate::generator::tree::Variable;
use crate::generator::types::Type;

#[derive(Clone, Default)]
pub struct Memory {
    cells: Vec<(Type, Value)>,
    statics: HashMap<usize, Range<usize>>,
    heap: Vec<Item>,
    /// The word and the pointer of each position that exists.
    pub stack: Vec<[Value; 2]>,
    pub stack_top: i64,
    /// Where the latest `RESERVE` reached.
    pub stack_mark: i64,
    pub parameter: Option<usize>,
}

#[derive(Clone)]
pub enum Item {
    Block(Block),
    /// A long string or bitstring, one unit to a byte.
    Sequence(Unit, Vec<u8>),
}

#[derive(Clone)]
pub struct Block {
    pub bytes: Vec<u8>,
    pub terminals: Vec<TerminalWord>,
}

#[derive(Clone, Copy, Default)]
pub struct TerminalWord {
    pub fields: [Option<usize>; 3],
    /// What was last assigned to `NUMPOINTERS`.
    pub count: usize,
}

impl Memory {
    pub fn new_cells(&mut self, holds: Type, count: usize) -> Range<usize> {
        let start = self.cells.len();
        self.cells.resize(start + count, (holds, Value::initial(holds)));
        start..start + count
    }

    /// The cells of a static variable, which are made at its first use.
    pub fn static_cells(&mut self, variable: &Variable) -> Result<Range<usize>, Fault> {
        if !self.statics.contains_key(&variable.number) {
            let cells = self.new_cells(variable.holds, variable.length.unwrap_or(1));
            cells
                .clone()
                .zip(&variable.data)
                .try_for_each(|(cell, constant)| self.store(cell, &constant.into()))?;
            self.statics.insert(variable.number, cells);
        }
        Ok(self.statics[&variable.number].clone())
    }

    pub fn load(&self, cell: usize) -> Value {
        self.cells[cell].1.clone()
    }

    pub fn store(&mut self, cell: usize, value: &Value) -> Result<(), Fault> {
        self.cells[cell].1 = self.convert(value, self.cells[cell].0)?;
        Ok(())
    }

    /// What a variable of this type holds once it is assigned the value.
    pub fn convert(&mut self, value: &Value, holds: Type) -> Result<Value, Fault> {
        Ok(match (holds, value) {
            (Type::Real, _) => Value::Real(value.real()?),
            (Type::Text(room), _) => {
                let text = self.text(value)?;
                require(text.len() <= room)?;
                Value::Text(text)
            }
            (Type::Pointer(_), Value::Text(text)) => self.new_sequence(Unit::Byte, text.clone())?,
            (Type::Pointer(_), _) => Value::Pointer(value.pointer()?),
            (_, Value::Label(..) | Value::Entry(_)) if holds.size() >= 32 => value.clone(),
            _ => Value::Number(holds.wrap(value.number()?)),
        })
    }

    pub fn allocate(&mut self, item: Item) -> Value {
        self.heap.push(item);
        Value::Pointer(Some(self.heap.len() - 1))
    }

    pub fn new_sequence(&mut self, unit: Unit, units: Vec<u8>) -> Result<Value, Fault> {
        suitable(units.len() <= 2000)?;
        Ok(self.allocate(Item::Sequence(unit, units)))
    }

    pub fn item(&mut self, pointer: &Value) -> Result<&mut Item, Fault> {
        Ok(&mut self.heap[pointer.pointer()?.ok_or(Fault::Error)?])
    }

    pub fn block(&mut self, pointer: &Value) -> Result<&mut Block, Fault> {
        if let Item::Block(block) = self.item(pointer)? { Ok(block) } else { Err(Fault::Error) }
    }

    pub fn terminal(
        &mut self,
        pointer: &Value,
        position: &Value,
    ) -> Result<&mut TerminalWord, Fault> {
        let terminals = &mut self.block(pointer)?.terminals;
        let index = position.index(terminals.len())?;
        Ok(&mut terminals[index])
    }

    /// Copies all that `root` reaches in another overlay. `copies` keeps sharing and cycles.
    pub fn adopt(
        &mut self,
        other: &Self,
        root: usize,
        copies: &mut HashMap<usize, usize>,
    ) -> usize {
        if let Some(&copy) = copies.get(&root) {
            return copy;
        }
        let (copy, mut item) = (self.heap.len(), other.heap[root].clone());
        copies.insert(root, copy);
        self.heap.push(item.clone());
        if let Item::Block(block) = &mut item {
            for field in block.terminals.iter_mut().flat_map(|terminal| &mut terminal.fields) {
                *field = field.map(|target| self.adopt(other, target, copies));
            }
        }
        self.heap[copy] = item;
        copy
    }

    /// Forgets the STACK pointers that a collection at this moment could make NULL.
    pub fn expose_stack(&mut self) {
        let protected = usize::try_from(self.stack_top.max(self.stack_mark)).unwrap_or(0);
        for [_, pointer] in self.stack.iter_mut().skip(protected) {
            if *pointer != Value::Pointer(None) {
                *pointer = Value::Unknown;
            }
        }
    }
}
