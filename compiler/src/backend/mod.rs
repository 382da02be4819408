//! Optimised MIR → machine code. One lowering serves code that runs in this process, code in an
//! image and code in an executable, since none of it depends on where it is loaded.

mod assemble;
mod crossings;
mod cursor;
mod layout;
mod lower;
mod roots;
pub mod target;

use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use little_runtime::unit::Native;

use crate::mir::{Function, ProcedureId, Program, Tables};
use assemble::Machine;
pub use layout::{Layout, place_statics};
pub use target::Target;

/// The text that [`compile`] is to give beside the code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Listing {
    Nothing,
    Clif,
    Assembly,
}

pub struct Settings<'a> {
    pub target: &'a Target,
    /// Whether to note the source of every instruction, for debuggers.
    pub lines: bool,
    pub listing: Listing,
}

/// Fails only if a procedure is beyond the limits of the code generator.
pub fn compile(
    mut program: Program,
    layout: Layout,
    settings: &Settings,
) -> Result<(Native, String), (ProcedureId, String)> {
    let compiled = program.map_functions(|function, id, tables| {
        compile_function(function, id, tables, &layout, settings)
    });
    let machines: Vec<Option<Machine>> =
        compiled.into_iter().map(Option::transpose).collect::<Result<_, _>>()?;
    let listing = machines.iter().flatten().map(|machine| machine.listing.as_str()).collect();
    Ok((assemble::unit(&program, layout, machines, settings.lines), listing))
}

fn compile_function(
    function: &mut Function,
    id: ProcedureId,
    tables: &Tables,
    layout: &Layout,
    settings: &Settings,
) -> Result<Machine, (ProcedureId, String)> {
    if function.points.iter().any(|point| point.values.len() > little_runtime::abi::TRANSFER_WORDS)
    {
        return Err((id, "it has too many variables to be suspended".into()));
    }
    cursor::thread(function);
    let frame = roots::make_explicit(function, tables);
    let lowered = lower::function(function, tables, layout, &frame, settings);
    let mut context = Context::for_function(lowered.clif);
    context.set_disasm(settings.listing == Listing::Assembly);
    let compiled = context.compile(settings.target.isa(), &mut ControlPlane::default());
    let code =
        compiled.map(|code| code.vcode.clone()).map_err(|error| (id, error.inner.to_string()));
    let text = match settings.listing {
        Listing::Nothing => code.map(|_| None)?,
        Listing::Clif => code.map(|_| Some(context.func.to_string()))?,
        Listing::Assembly => code?,
    };
    let listing =
        text.map(|text| format!("; {}\n{text}\n", tables.procedures[id].name)).unwrap_or_default();
    Ok(Machine::new(&context, lowered.calls, frame, listing))
}
