//! Natural loops and their nesting. A cycle with two ways in is not among them.

use cranelift_entity::EntityRef;

use super::flow::Flow;
use super::{Block, Edge, Function, Terminator};

pub struct Loop {
    pub header: Block,
    /// An index of [`Loops::all`].
    pub parent: Option<usize>,
    /// In reverse postorder, with those of inner loops. Empty for a loop with very many levels
    /// of loops within it, which passes leave alone so that their cost stays linear.
    pub blocks: Vec<Block>,
    pub innermost: bool,
    /// 1 for an outermost loop.
    pub depth: u32,
}

pub struct Loops {
    /// Inner loops come before those that hold them.
    pub all: Vec<Loop>,
    innermost_of: Vec<Option<usize>>,
}

const MOST_LEVELS: usize = 8;

impl Loops {
    pub fn new(function: &Function, flow: &Flow) -> Self {
        let mut loops = Self { all: Vec::new(), innermost_of: vec![None; function.blocks.len()] };
        let mut outermost = Vec::new();
        for &header in flow.order.iter().rev() {
            let latches = flow.predecessors(header).iter().copied();
            let latches: Vec<Block> =
                latches.filter(|&latch| flow.dominates(header, latch)).collect();
            if !latches.is_empty() {
                loops.gather(flow, header, latches, &mut outermost);
            }
        }
        let mut levels = vec![1; loops.all.len()];
        for index in 0..loops.all.len() {
            if let Some(parent) = loops.all[index].parent {
                levels[parent] = levels[parent].max(levels[index] + 1);
                loops.all[parent].innermost = false;
            }
        }
        for index in (0..loops.all.len()).rev() {
            loops.all[index].depth =
                loops.all[index].parent.map_or(1, |parent| loops.all[parent].depth + 1);
        }
        for &block in &flow.order {
            let mut within = loops.innermost_of[block.index()];
            while let Some(index) = within.filter(|&index| levels[index] <= MOST_LEVELS) {
                loops.all[index].blocks.push(block);
                within = loops.all[index].parent;
            }
        }
        loops
    }

    /// Claims the blocks from which a latch is reached. `outermost` leads from each loop towards
    /// the outermost one found so far that holds it.
    fn gather(
        &mut self,
        flow: &Flow,
        header: Block,
        mut pending: Vec<Block>,
        outermost: &mut Vec<usize>,
    ) {
        let index = self.all.len();
        self.all.push(Loop { header, parent: None, blocks: Vec::new(), innermost: true, depth: 0 });
        outermost.push(index);
        self.innermost_of[header.index()] = Some(index);
        while let Some(block) = pending.pop() {
            let Some(mut inner) = self.innermost_of[block.index()] else {
                self.innermost_of[block.index()] = Some(index);
                pending.extend(flow.predecessors(block));
                continue;
            };
            while outermost[inner] != inner {
                inner = std::mem::replace(&mut outermost[inner], index);
            }
            if inner != index {
                outermost[inner] = index;
                self.all[inner].parent = Some(index);
                pending.extend(flow.predecessors(self.all[inner].header));
            }
        }
    }

    /// The innermost loop that holds the block. A block that is newer than the analysis has none.
    pub fn of(&self, block: Block) -> Option<usize> {
        self.innermost_of.get(block.index()).copied().flatten()
    }

    pub fn depth(&self, block: Block) -> u32 {
        self.of(block).map_or(0, |index| self.all[index].depth)
    }

    pub fn contains(&self, index: usize, block: Block) -> bool {
        let mut within = self.of(block);
        while let Some(inner) = within.filter(|&inner| inner < index) {
            within = self.all[inner].parent;
        }
        within == Some(index)
    }
}

impl Loop {
    /// The one block outside the loop that leads into it, after [`add_preheaders`].
    pub fn preheader(&self, flow: &Flow) -> Block {
        flow.dominator(self.header)
    }
}

/// Sees that each loop is entered by one jump, from a block that can take code moved out of it.
pub fn add_preheaders(function: &mut Function) -> (Flow, Loops) {
    let mut flow = Flow::new(function);
    let block_count = function.blocks.len();
    for &header in &flow.order {
        let predecessors = flow.predecessors(header);
        let outside: Vec<Block> =
            predecessors.iter().copied().filter(|&block| !flow.dominates(header, block)).collect();
        let has_one = matches!(outside[..], [only] if matches!(function[only].terminator, Terminator::Jump(_)));
        if outside.len() == predecessors.len() || has_one {
            continue;
        }
        let preheader = function.add_block();
        let mut edge = Edge::from(header);
        for parameter in function[header].parameters.clone() {
            edge.arguments.push(function.add_parameter(preheader, function[parameter].ty));
        }
        for &block in &outside {
            for entry in function[block]
                .terminator
                .edges_mut()
                .iter_mut()
                .filter(|entry| entry.target == header)
            {
                entry.target = preheader;
            }
        }
        if let [only] = outside[..] {
            // With one way in, the arguments are known, and passes should see them.
            let mut edges = function[only].terminator.edges_mut().iter_mut();
            if let Some(entry) = edges.find(|entry| entry.target == preheader) {
                edge.arguments = std::mem::take(&mut entry.arguments);
                function[preheader].parameters.clear();
            }
        }
        function[preheader].terminator = Terminator::Jump(edge);
    }
    if function.blocks.len() != block_count {
        flow = Flow::new(function);
    }
    let loops = Loops::new(function, &flow);
    (flow, loops)
}
