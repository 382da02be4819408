//! Finds how each of the unit's own statics is used: never written, never read, by one procedure
//! alone, or through its address. Stores to one that is never read are removed.

use cranelift_entity::EntityRef;

use super::Surroundings;
use crate::mir::{Operation, ProcedureId, Program, Region};

#[derive(Clone, Copy, Default)]
struct Usage {
    read: bool,
    written: bool,
    escapes: bool,
    user: Option<ProcedureId>,
    has_other_users: bool,
}

pub fn classify(program: &mut Program, _: &Surroundings) {
    let mut usages = vec![Usage::default(); program.tables.statics.len()];
    for (id, function) in program.functions() {
        for instruction in function.values.values() {
            match (
                instruction.operation,
                instruction.operation.access().map(|access| access.region),
            ) {
                (Operation::Address(of), _) => usages[of.index()].escapes = true,
                (operation, Some(Region::Static(of))) => {
                    let usage = &mut usages[of.index()];
                    *(if matches!(operation, Operation::Load(_)) {
                        &mut usage.read
                    } else {
                        &mut usage.written
                    }) = true;
                    usage.has_other_users |= usage.user.replace(id).is_some_and(|user| user != id);
                }
                _ => {}
            }
        }
    }
    let tables = &mut program.tables;
    for (data, usage) in tables.statics.values_mut().zip(&mut usages) {
        data.escapes = usage.escapes || (data.shared && data.escapes);
        let is_in_view = !data.shared && !data.escapes;
        data.constant |= is_in_view && !usage.written;
        data.owner = usage.user.filter(|&user| {
            is_in_view && !usage.has_other_users && !tables.procedures[user].recursive
        });
        usage.read |= !is_in_view;
    }
    if usages.iter().any(|usage| usage.written && !usage.read) {
        program.map_functions(|function, _, _| {
            let is_pointless =
                |region| matches!(region, Region::Static(id) if !usages[id.index()].read);
            crate::mir::dead::remove_unneeded(function, |operation| {
                operation.has_effect()
                    && !operation.access().is_some_and(|access| is_pointless(access.region))
            });
            function.compact();
        });
    }
}
