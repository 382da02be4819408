//! The call graph, and the removal of procedures that nothing calls.

use cranelift_entity::EntityRef;

use super::Surroundings;
use crate::mir::{Function, ProcedureId, Program};

pub struct CallGraph {
    /// For each procedure, those that it calls, once each.
    pub callees: Vec<Vec<ProcedureId>>,
    /// Those that can be called, each after its callees unless they are in a cycle.
    pub bottom_up: Vec<ProcedureId>,
}

impl CallGraph {
    pub fn new(program: &Program) -> Self {
        let distinct_callees = |body: &Option<Function>| {
            let mut callees: Vec<_> = body.iter().flat_map(Function::callees).collect();
            callees.sort_unstable();
            callees.dedup();
            callees
        };
        let callees: Vec<_> = program.bodies.iter().map(distinct_callees).collect();
        let roots = program
            .tables
            .procedures
            .iter()
            .filter(|(_, procedure)| procedure.shared || procedure.main);
        let roots: Vec<ProcedureId> = roots.map(|(id, _)| id).collect();
        let (mut seen, mut bottom_up) = (vec![false; callees.len()], Vec::new());
        let mut path = vec![(None, roots.iter())];
        while let Some((caller, rest)) = path.last_mut() {
            match rest.find(|callee| !std::mem::replace(&mut seen[callee.index()], true)) {
                Some(&callee) => path.push((Some(callee), callees[callee.index()].iter())),
                None => {
                    bottom_up.extend(*caller);
                    path.pop();
                }
            }
        }
        Self { callees, bottom_up }
    }
}

pub fn prune(program: &mut Program, _: &Surroundings) {
    let mut bodies = vec![None; program.bodies.len()];
    for id in CallGraph::new(program).bottom_up {
        // An earlier unit's body was here only to be inlined.
        if program.tables.procedures[id].imported.is_none() {
            bodies[id.index()] = program.bodies[id.index()].take();
        }
    }
    program.bodies = bodies;
}
