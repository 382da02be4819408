//! Sparse conditional constants. It assumes the best until that is disproved, and so finds the
//! constants that go round loops, which `simplify` cannot.

use cranelift_entity::EntityRef;

use super::aliasing::Scope;
use crate::mir::*;

#[derive(Clone, Copy, PartialEq)]
enum Known {
    NothingYet,
    Constant(Value),
    Varies,
}

struct Analysis<'a> {
    function: &'a mut Function,
    known: Vec<Known>,
    is_reached: Vec<bool>,
    /// The blocks to look at again. Their numbers are roughly in the order of the flow.
    pending: std::collections::BTreeSet<Block>,
    /// For each value that may yet be constant, the blocks that have relied on that.
    readers: Vec<smallvec::SmallVec<[Block; 2]>>,
}

pub fn run(function: &mut Function, _: Scope) {
    let has_constant_argument = |data: &BlockData| {
        data.terminator
            .edges()
            .iter()
            .flat_map(|edge| &edge.arguments)
            .any(|&value| function.floats(value))
    };
    if !function.blocks.values().any(has_constant_argument) {
        return;
    }
    let (values, blocks) = (function.values.len(), function.blocks.len());
    let mut analysis = Analysis {
        function,
        known: vec![Known::NothingYet; values],
        is_reached: vec![false; blocks],
        pending: [ENTRY].into(),
        readers: vec![Default::default(); values],
    };
    analysis.function[ENTRY]
        .parameters
        .iter()
        .for_each(|parameter| analysis.known[parameter.index()] = Known::Varies);
    while let Some(block) = analysis.pending.pop_first() {
        analysis.visit(block);
    }
    for (index, known) in analysis.known.into_iter().enumerate() {
        if let Known::Constant(constant) = known {
            function.replace(Value::new(index), constant);
        }
    }
    function.resolve_aliases();
    super::tidy::run(function);
}

impl Analysis<'_> {
    fn read(&mut self, value: Value, block: Block) -> Known {
        if self.function.floats(value) {
            return Known::Constant(value);
        }
        let readers = &mut self.readers[value.index()];
        if self.known[value.index()] != Known::Varies && readers.last() != Some(&block) {
            readers.push(block);
        }
        self.known[value.index()]
    }

    fn lower(&mut self, value: Value, to: Known) {
        let lowered = match (self.known[value.index()], to) {
            (old, Known::NothingYet) => old,
            (Known::NothingYet, new) => new,
            (old, new) => {
                if old == new {
                    old
                } else {
                    Known::Varies
                }
            }
        };
        if std::mem::replace(&mut self.known[value.index()], lowered) != lowered {
            self.pending.extend(std::mem::take(&mut self.readers[value.index()]));
        }
    }

    fn visit(&mut self, block: Block) {
        for position in 0..self.function[block].instructions.len() {
            let value = self.function[block].instructions[position];
            if self.known[value.index()] != Known::Varies {
                let known = self.evaluate(value, block);
                self.lower(value, known);
            }
        }
        let terminator = std::mem::take(&mut self.function[block].terminator);
        let taken = match terminator.operands().first().map(|&value| self.read(value, block)) {
            Some(Known::Constant(value)) => {
                self.function.bits(value).and_then(|bits| terminator.edge_for(bits))
            }
            _ => None,
        };
        for edge in taken.map_or(terminator.edges(), std::slice::from_ref) {
            if !std::mem::replace(&mut self.is_reached[edge.target.index()], true) {
                self.pending.insert(edge.target);
            }
            for (index, &argument) in edge.arguments.iter().enumerate() {
                let known = self.read(argument, block);
                self.lower(self.function[edge.target].parameters[index], known);
            }
        }
        self.function[block].terminator = terminator;
    }

    fn evaluate(&mut self, value: Value, block: Block) -> Known {
        let operation = self.function[value].operation;
        if !matches!(
            operation,
            Operation::Unary(_) | Operation::Binary(_) | Operation::Compare(_) | Operation::Select
        ) {
            return Known::Varies;
        }
        let mut operands = self.function[value].operands.clone();
        for operand in &mut operands {
            if let Known::Constant(constant) = self.read(*operand, block) {
                *operand = constant;
            }
        }
        let folded = fold::fold(self.function, operation, &operands);
        folded.filter(|&result| self.function.floats(result)).map_or(Known::Varies, Known::Constant)
    }
}
