//! Where a variable is live, found for one variable at a time by walking back from its uses, so
//! that the cost is that of its own range.

use cranelift_entity::EntityRef;
use smallvec::SmallVec;

use super::flow::{BlockSet, Flow};
use super::{Block, Function, Operation};

/// The blocks that matter to one variable. They must be noted block by block, in the order of
/// the instructions.
#[derive(Clone, Default)]
pub struct Occurrences {
    pub writes: SmallVec<[Block; 4]>,
    /// The blocks that read it before they write it.
    pub reads: SmallVec<[Block; 4]>,
}

impl Occurrences {
    pub fn read(&mut self, block: Block) {
        if self.writes.last() != Some(&block) && self.reads.last() != Some(&block) {
            self.reads.push(block);
        }
    }

    pub fn write(&mut self, block: Block) {
        if self.writes.last() != Some(&block) {
            self.writes.push(block);
        }
    }

    /// Those of each local.
    pub fn of_locals(function: &Function, flow: &Flow) -> Vec<Self> {
        let mut occurrences = vec![Self::default(); function.locals.len()];
        for &block in &flow.order {
            for &value in &function[block].instructions {
                match function[value].operation {
                    Operation::Get(local) => occurrences[local.index()].read(block),
                    Operation::Set(local) => occurrences[local.index()].write(block),
                    _ => {}
                }
            }
        }
        occurrences
    }
}

/// The range of the variable that was traced last.
pub struct Liveness {
    /// The blocks at whose start it is live.
    pub blocks: Vec<Block>,
    live: BlockSet,
    written: BlockSet,
}

impl Liveness {
    pub fn new(function: &Function) -> Self {
        Self { blocks: Vec::new(), live: BlockSet::new(function), written: BlockSet::new(function) }
    }

    pub fn trace(&mut self, flow: &Flow, occurrences: &Occurrences) {
        self.trace_within(flow, occurrences, usize::MAX);
    }

    /// Gives up, and says so, if the range has more than `most` blocks.
    pub fn trace_within(&mut self, flow: &Flow, occurrences: &Occurrences, most: usize) -> bool {
        self.live.clear();
        self.written.clear();
        self.blocks.clear();
        for &block in &occurrences.writes {
            self.written.insert(block);
        }
        self.blocks.extend(occurrences.reads.iter().filter(|&&block| self.live.insert(block)));
        let mut next = 0;
        while let Some(&block) = self.blocks.get(next) {
            if self.blocks.len() > most {
                return false;
            }
            let predecessors = flow.predecessors(block).iter().copied();
            self.blocks.extend(
                predecessors
                    .filter(|&other| !self.written.contains(other) && self.live.insert(other)),
            );
            next += 1;
        }
        true
    }

    pub fn is_live_at_start(&self, block: Block) -> bool {
        self.live.contains(block)
    }
}
