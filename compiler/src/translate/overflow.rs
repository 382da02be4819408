//! Keeps the cost of a procedure linear when very many of its locals are live at once. Those
//! that are least worth a register then live in a block, which each activation allocates.

use cranelift_entity::EntityRef;
use little_gc::layout;
use little_runtime::abi::Call;

use crate::mir::*;

/// The ranges of the locals that stay may together be this many times the procedure's length.
const MOST_LIVE: usize = 48;

/// A shorter procedure is quick to compile whatever is live in it.
const SHORTEST: usize = 4000;

#[derive(Clone, Copy, Default)]
struct Range {
    first: usize,
    last: usize,
    uses: usize,
}

/// Not for a resumable procedure, which must not allocate before it has restored its frame.
pub fn move_to_block(function: &mut Function) {
    if function.values.len() < SHORTEST || function.locals.len() <= MOST_LIVE {
        return;
    }
    let (mut words, mut pointers) = (0, 0);
    let mut places = vec![None; function.locals.len()];
    for local in crowded_out(function) {
        let width = Width::of(function.locals[local]);
        places[local.index()] = Some(if width == Width::Pointer {
            pointers += 1;
            Access {
                region: Region::Terminal,
                width,
                displacement: -pointers * layout::TERMINAL_BYTES as i32,
            }
        } else {
            words += 1;
            Access {
                region: Region::Initial,
                width,
                displacement: layout::INITIAL_OFFSET + 8 * (words - 1),
            }
        });
    }
    if words + pointers == 0 {
        return;
    }
    let (sizes, zero) =
        ([words, 8, pointers].map(|size| function.word(size.into())), function.word(0));
    let block =
        function.append(ENTRY, Operation::Runtime(Call::Allocate), &sizes, Type::Pointer, 0);
    for instruction in function.values.values_mut() {
        let (Operation::Get(local) | Operation::Set(local)) = instruction.operation else {
            continue;
        };
        let Some(access) = places[local.index()] else { continue };
        let store = Operation::Store { access, barrier: access.width == Width::Pointer };
        instruction.operation =
            if instruction.operands.is_empty() { Operation::Load(access) } else { store };
        instruction.operands.insert_from_slice(0, &[block, zero]);
    }
}

/// A range is taken to run from a local's first mention in the text to its last.
fn crowded_out(function: &Function) -> Vec<Local> {
    let mut ranges = vec![Range::default(); function.locals.len()];
    for (position, instruction) in function.values.values().enumerate() {
        if let Operation::Get(local) | Operation::Set(local) = instruction.operation {
            let range = &mut ranges[local.index()];
            *range = Range {
                first: if range.uses == 0 { position } else { range.first },
                last: position,
                uses: range.uses + 1,
            };
        }
    }
    let length = |local: &Local| ranges[local.index()].last - ranges[local.index()].first;
    let mut locals: Vec<Local> = function.locals.keys().collect();
    locals.sort_by_key(|local| length(local) / (ranges[local.index()].uses + 1));
    let mut total = 0;
    locals.retain(|local| {
        total += length(local);
        total > MOST_LIVE * function.values.len()
    });
    locals
}
