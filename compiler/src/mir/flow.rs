//! The shape of a function's control flow: order, predecessors and dominators.

use cranelift_entity::EntityRef;
use smallvec::SmallVec;

use super::{Block, ENTRY, Function};

const UNREACHED: u32 = u32::MAX;

/// Holds until an edge changes.
pub struct Flow {
    /// The blocks that can be reached, in reverse postorder.
    pub order: Vec<Block>,
    nodes: Vec<Node>,
}

#[derive(Clone)]
struct Node {
    position: u32,
    /// One for each edge, so a block may stand here twice.
    predecessors: SmallVec<[Block; 4]>,
    dominator: Block,
    children: SmallVec<[Block; 4]>,
    /// The numbers of its subtree in a preorder of the dominator tree.
    subtree: std::ops::Range<u32>,
}

/// A step of a walk over the dominator tree.
#[derive(Clone, Copy)]
pub enum Visit {
    Enter(Block),
    Leave(Block),
}

/// The first edge of a branch comes first, so this is also a fair order for the code.
pub fn reverse_postorder(function: &Function) -> Vec<Block> {
    let mut seen = vec![false; function.blocks.len()];
    let mut order = Vec::with_capacity(function.blocks.len());
    let mut path = vec![(ENTRY, function[ENTRY].terminator.edges().iter())];
    while let Some((block, edges)) = path.last_mut() {
        match edges.next_back() {
            Some(edge) if !std::mem::replace(&mut seen[edge.target.index()], true) => {
                path.push((edge.target, function[edge.target].terminator.edges().iter()));
            }
            Some(_) => {}
            None => {
                order.push(*block);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}

impl Flow {
    pub fn new(function: &Function) -> Self {
        let node = Node {
            position: UNREACHED,
            predecessors: SmallVec::new(),
            dominator: ENTRY,
            children: SmallVec::new(),
            subtree: 0..0,
        };
        let mut flow =
            Self { order: reverse_postorder(function), nodes: vec![node; function.blocks.len()] };
        for (position, &block) in flow.order.iter().enumerate() {
            flow.nodes[block.index()].position = position as u32;
            for edge in function[block].terminator.edges() {
                flow.nodes[edge.target.index()].predecessors.push(block);
            }
        }
        flow.find_dominators();
        flow.number_tree();
        flow
    }

    /// Cooper, Harvey and Kennedy's iteration, over positions. Taking the latest predecessor
    /// first keeps a join of thousands of arms linear.
    fn find_dominators(&mut self) {
        let mut dominators = vec![UNREACHED; self.order.len()];
        dominators[0] = 0;
        let mut met_by = vec![0; self.order.len()];
        let mut meeting = 0;
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (position, &block) in self.order.iter().enumerate().skip(1) {
                meeting += 1;
                let mut found = UNREACHED;
                for &predecessor in self.predecessors(block).iter().rev() {
                    let mut other = self.position(predecessor);
                    if dominators[other as usize] == UNREACHED {
                        continue;
                    }
                    if found == UNREACHED {
                        found = other;
                    }
                    // What an earlier predecessor's climb passed lies below `found` already.
                    while other != found && met_by[other as usize] != meeting {
                        let later = if other > found { &mut other } else { &mut found };
                        met_by[*later as usize] = meeting;
                        *later = dominators[*later as usize];
                    }
                }
                changed |= std::mem::replace(&mut dominators[position], found) != found;
            }
        }
        for (&block, &dominator) in self.order.iter().zip(&dominators).skip(1) {
            let dominator = self.order[dominator as usize];
            self.nodes[block.index()].dominator = dominator;
            self.nodes[dominator.index()].children.push(block);
        }
    }

    fn number_tree(&mut self) {
        let mut next = 0;
        for visit in self.walk().collect::<Vec<_>>() {
            match visit {
                Visit::Enter(block) => {
                    self.nodes[block.index()].subtree.start = next;
                    next += 1;
                }
                Visit::Leave(block) => self.nodes[block.index()].subtree.end = next,
            }
        }
    }

    /// Its index in [`Self::order`].
    pub fn position(&self, block: Block) -> u32 {
        self.nodes[block.index()].position
    }

    pub fn predecessors(&self, block: Block) -> &[Block] {
        &self.nodes[block.index()].predecessors
    }

    /// The immediate dominator; the entry is its own.
    pub fn dominator(&self, block: Block) -> Block {
        self.nodes[block.index()].dominator
    }

    pub fn dominates(&self, upper: Block, lower: Block) -> bool {
        self.nodes[upper.index()].subtree.contains(&self.nodes[lower.index()].subtree.start)
    }

    /// Walks the dominator tree, taking the children of a block in reverse postorder.
    pub fn walk(&self) -> impl Iterator<Item = Visit> {
        let mut pending = vec![Visit::Enter(ENTRY)];
        std::iter::from_fn(move || {
            let visit = pending.pop()?;
            if let Visit::Enter(block) = visit {
                pending.push(Visit::Leave(block));
                pending.extend(
                    self.nodes[block.index()].children.iter().rev().copied().map(Visit::Enter),
                );
            }
            Some(visit)
        })
    }

    /// For each block, the joins at which its dominance ends.
    pub fn frontiers(&self) -> Vec<SmallVec<[Block; 4]>> {
        let mut frontiers = vec![SmallVec::new(); self.nodes.len()];
        for &join in self.order.iter().filter(|&&block| self.predecessors(block).len() > 1) {
            for &predecessor in self.predecessors(join) {
                let mut block = predecessor;
                while block != self.dominator(join)
                    && frontiers[block.index()].last() != Some(&join)
                {
                    frontiers[block.index()].push(join);
                    block = self.dominator(block);
                }
            }
        }
        frontiers
    }
}

/// A set of blocks that is emptied in constant time.
pub struct BlockSet {
    marks: Vec<u32>,
    current: u32,
}

impl BlockSet {
    pub fn new(function: &Function) -> Self {
        Self { marks: vec![0; function.blocks.len()], current: 1 }
    }

    pub fn clear(&mut self) {
        self.current += 1;
    }

    /// Says whether the block is new to the set.
    pub fn insert(&mut self, block: Block) -> bool {
        std::mem::replace(&mut self.marks[block.index()], self.current) != self.current
    }

    pub fn contains(&self, block: Block) -> bool {
        self.marks.get(block.index()) == Some(&self.current)
    }
}
