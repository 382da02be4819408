//! Checked tree → MIR, with every check in place and nothing optimised but constants.
//!
//! What a suspended frame holds follows from this translation, and images keep such frames for
//! good. So while a later operand is evaluated, each earlier one waits in its plainest form: a
//! number as its words, a string as a long string, a left side as its subscripts and pointers.
//! Anything derived from those, such as an address, is computed only where it is used.

mod builder;
mod builtins;
mod calls;
mod expressions;
mod fields;
mod labels;
mod loops;
mod memory;
mod numbers;
mod operand;
mod overflow;
mod places;
mod procedure;
mod resumption;
mod statements;
mod statics;
mod text;
mod transfers;
mod wide;

use cranelift_entity::EntityRef;
use little_runtime::compilation::Environment;
use little_runtime::unit::{Interface, UnitId};

use crate::check::tree::{self, Definition};
use crate::mir::{self, Program};
use statics::Statics;

pub struct Settings {
    pub id: UnitId,
    /// Whether loops and recursions look out for an interrupt.
    pub polls: bool,
}

pub fn unit(
    unit: &tree::Unit,
    settings: &Settings,
    environment: &dyn Environment,
) -> (Program, Interface) {
    let mut statics = Statics::new(unit, environment);
    let mut procedures = cranelift_entity::PrimaryMap::new();
    let mut interfaces = Vec::new();
    let mut bodies = Vec::new();
    for (id, tree::Procedure { interface, definition }) in &unit.procedures {
        let mut procedure = mir::Procedure {
            name: interface.name.clone(),
            main: unit.main == Some(id),
            recursive: interface.recursive,
            resumable: interface.resumable,
            has_further_results: calls::result_types(&interface.signature).len() > 1,
            ..mir::Procedure::default()
        };
        match definition {
            Definition::Own(body) => {
                procedure.shared = body.exported || interface.entry.is_some();
                if interface.applies && !interface.recursive && !procedure.main {
                    procedure.active_flag = Some(statics.active_flag(&interface.name));
                }
                bodies.push(Some(procedure::translate(
                    unit,
                    id,
                    body,
                    &procedure,
                    &mut statics,
                    settings,
                )));
                interfaces.push(interface.clone());
            }
            &Definition::Imported { unit, index } => {
                procedure.imported = Some((unit, index));
                bodies.push(None);
            }
        }
        procedures.push(procedure);
    }
    let interface = Interface {
        variables: statics.variables,
        procedures: interfaces,
        main: unit.main.map(|main| main.index() as u32),
        label_count: unit.label_count,
        entry_count: unit.entry_count,
        pinned: unit.pinned.clone(),
        needs_compiler: unit.needs_compiler,
    };
    let mut program =
        Program { tables: mir::Tables { statics: statics.table, procedures }, bodies };
    program.map_functions(|function, id, tables| {
        if !tables.procedures[id].resumable {
            overflow::move_to_block(function);
        }
        mir::ssa::promote_locals(function);
    });
    (program, interface)
}
