//! Moves into a procedure each constant that all its calls pass. For an array, that may be its
//! length, or its place too.

use cranelift_entity::EntityRef;

use super::Surroundings;
use super::calls::CallGraph;
use crate::mir::*;

pub fn propagate(program: &mut Program, _: &Surroundings) {
    let mut calls = vec![Vec::new(); program.bodies.len()];
    for (caller, function) in program.functions() {
        for value in function.instructions() {
            if let Operation::Call(callee) = function[value].operation {
                calls[callee.index()].push((caller, value));
            }
        }
    }
    // Callers come first, so that a constant travels down a chain of calls.
    for id in CallGraph::new(program).bottom_up.into_iter().rev() {
        let Some(function) =
            program.bodies[id.index()].as_ref().filter(|_| !program.tables.procedures[id].shared)
        else {
            continue;
        };
        let parameters = function[ENTRY].parameters.iter().enumerate();
        let constants: Vec<_> = parameters
            .map(|(index, &own)| common_constant(program, &calls[id.index()], index, (id, own)))
            .collect();
        if constants.iter().all(Option::is_none) {
            continue;
        }
        for &(caller, call) in &calls[id.index()] {
            let mut constants = constants.iter();
            body(program, caller)[call].operands.retain(|_| constants.next() == Some(&None));
        }
        let function = body(program, id);
        for (parameter, constant) in
            std::mem::take(&mut function[ENTRY].parameters).into_iter().zip(constants)
        {
            match constant.map(|operation| function.intern(operation, function[parameter].ty)) {
                Some(constant) => function.replace(parameter, constant),
                None => function[ENTRY].parameters.push(parameter),
            }
        }
        function.resolve_aliases();
    }
}

fn body(program: &mut Program, id: ProcedureId) -> &mut Function {
    program.bodies[id.index()].as_mut().expect("what makes or takes a call here has a body")
}

/// A recursion that passes the parameter on as it is does not count.
fn common_constant(
    program: &Program,
    calls: &[(ProcedureId, Value)],
    index: usize,
    itself: (ProcedureId, Value),
) -> Option<Operation> {
    let mut common = None;
    for &(caller, call) in calls {
        let function = program.bodies[caller.index()].as_ref()?;
        let argument = function[call].operands[index];
        let operation = function[argument].operation;
        if (caller, argument) != itself
            && !(function.floats(argument) && *common.get_or_insert(operation) == operation)
        {
            return None;
        }
    }
    common
}
