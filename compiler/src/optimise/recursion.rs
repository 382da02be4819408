//! Inlines a `RECURSIVE` procedure into itself. Most calls of a recursion meet its base case, so
//! the calls that remain get that test before them, and are then mostly not made.

use super::aliasing::Scope;
use super::{inline, simplify};
use crate::mir::*;

/// The size that a procedure may reach by whole copies of itself.
const LARGEST_UNFOLDED: usize = 120;

/// The most instructions that the test for a base case, or that case, may have.
const LARGEST_BASE: usize = 8;

pub fn unfold(function: &mut Function, scope: Scope) {
    let own_calls =
        |function: &Function| function.callees().filter(|&callee| callee == scope.id).count();
    if own_calls(function) == 0 || function.size() > 4 * LARGEST_UNFOLDED {
        return;
    }
    let mut body = function.clone();
    dead::remove_unneeded(&mut body, |operation| {
        operation.has_effect() && operation != Operation::CheckDepth
    });
    for _ in 0..2 {
        if function.size() + body.size() * own_calls(function) <= LARGEST_UNFOLDED {
            replace_own_calls(function, &body, scope);
        }
    }
    if let Some(base) = base_case(body, scope) {
        replace_own_calls(function, &base, scope);
    }
}

fn replace_own_calls(function: &mut Function, body: &Function, scope: Scope) {
    for block in function.blocks.keys() {
        inline::inline_in_block(function, block, |callee| (callee == scope.id).then_some(body));
    }
    function.resolve_aliases();
    simplify::run(function, scope);
}

/// A body that does what this one does if its first branch leads straight to the end, and else
/// calls the procedure, which starts again.
fn base_case(mut body: Function, scope: Scope) -> Option<Function> {
    let is_quick = |block: Block, may_act: bool| {
        let is_cheap = |&value: &Value| match body[value].operation {
            Operation::Check(_) => true,
            operation => {
                !operation.is_call()
                    && (may_act || !(operation.has_effect() || scope.tables.may_collect(operation)))
            }
        };
        body[block].instructions.len() <= LARGEST_BASE
            && body[block].instructions.iter().all(is_cheap)
    };
    let returned = |edge: &Edge| {
        let next = if let Terminator::Jump(onward) = &body[edge.target].terminator {
            onward.target
        } else {
            edge.target
        };
        let Terminator::Return(results) = &body[next].terminator else { return None };
        (is_quick(edge.target, true) && is_quick(next, true))
            .then(|| results.iter().map(|&result| body[result].ty).collect::<Vec<_>>())
    };
    let Terminator::Branch(_, edges) = &body[ENTRY].terminator else { return None };
    let (base, types) = edges
        .iter()
        .enumerate()
        .find_map(|(index, edge)| Some((index, returned(edge)?)))
        .filter(|_| is_quick(ENTRY, false))?;
    let (general, parameters) = (body.add_block(), body[ENTRY].parameters.clone());
    let call = body.append(
        general,
        Operation::Call(scope.id),
        &parameters,
        types.first().copied().unwrap_or(Type::Nothing),
        0,
    );
    let result = |(index, &ty)| {
        if index == 0 {
            call
        } else {
            body.append(general, Operation::Result(index), &[call], ty, 0)
        }
    };
    body[general].terminator = Terminator::Return((0..).zip(&types).map(result).collect());
    body[ENTRY].terminator.edges_mut()[1 - base] = general.into();
    // That call is the very call that this body replaces, not one made by it.
    body[call].origin = super::copying::THE_CALL;
    body.compact();
    Some(body)
}
