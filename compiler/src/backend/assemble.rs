//! Joins the machine code of a unit's procedures, and makes the tables that describe it.

use std::collections::BTreeSet;

use cranelift_codegen::ir::{ExternalName, StackSlot};
use cranelift_codegen::{CompiledCode, Context, FinalizedRelocTarget};
use cranelift_entity::EntityRef;

use little_runtime::unit::{self, Native, Origin, ProcedureCode, Purpose, Site};

use super::layout::Layout;
use super::lower::{CallSite, Mark};
use super::roots::Frame;
use super::target;
use crate::mir::{Function, ProcedureId, Program};

/// One procedure's code, with offsets from its own start.
pub struct Machine {
    code: Vec<u8>,
    /// Where the operand of each call within the unit is.
    callees: Vec<(u32, ProcedureId)>,
    /// By return offset.
    calls: Vec<(u32, CallSite)>,
    lines: Vec<(u32, u32)>,
    loops: Vec<std::ops::Range<u32>>,
    frame: Frame,
    /// The offset of the frame's slots from the frame pointer.
    slots_offset: i32,
    frame_bytes: u32,
    pub listing: String,
}

impl Machine {
    /// `context` has just compiled the function that makes these `calls`.
    pub fn new(context: &Context, calls: Vec<CallSite>, frame: Frame, listing: String) -> Self {
        let compiled = context.compiled_code().expect("the function has been compiled");
        let buffer = &compiled.buffer;
        let layout = buffer.frame_layout().expect("every function has a frame");
        let callee = |target: &FinalizedRelocTarget| match target {
            FinalizedRelocTarget::ExternalName(ExternalName::User(name)) => {
                ProcedureId::from_u32(context.func.params.user_named_funcs()[*name].index)
            }
            other => unreachable!("code refers only to procedures, not to {other:?}"),
        };
        let marks = buffer.get_srclocs_sorted();
        let call_before = |return_offset: u32| match Mark::from_location(
            marks[marks.partition_point(|mark| mark.end < return_offset)].loc,
        ) {
            Some(Mark::Call(index)) => (return_offset, calls[index as usize].clone()),
            _ => unreachable!("every call is marked"),
        };
        let origin_of = |mark| match mark {
            Mark::Call(index) => calls[index as usize].origin,
            Mark::Origin(origin) => origin,
        };
        let mut lines = vec![(0, 0)];
        lines.extend(
            marks
                .iter()
                .filter_map(|mark| Some((mark.start, origin_of(Mark::from_location(mark.loc)?)))),
        );
        lines.dedup_by_key(|&mut (_, origin)| origin);
        Self {
            code: buffer.data().to_vec(),
            callees: buffer
                .relocs()
                .iter()
                .map(|relocation| (relocation.offset, callee(&relocation.target)))
                .collect(),
            calls: buffer.call_sites().map(|call| call_before(call.ret_addr)).collect(),
            lines,
            loops: short_loops(compiled),
            frame,
            slots_offset: layout.stackslots[StackSlot::new(0)].offset as i32
                - layout.frame_to_fp_offset as i32,
            // With the return address and the caller's frame pointer.
            frame_bytes: layout.frame_to_fp_offset + 16,
            listing,
        }
    }
}

fn short_loops(compiled: &CompiledCode) -> Vec<std::ops::Range<u32>> {
    const LONGEST: usize = 160;
    let starts = &compiled.bb_starts;
    let end_of = |block: u32| {
        starts
            .get(starts.partition_point(|&start| start <= block))
            .copied()
            .unwrap_or(compiled.buffer.total_size())
    };
    let backward = compiled.bb_edges.iter().filter(|(from, to)| to <= from);
    backward.map(|&(from, to)| to..end_of(from)).filter(|each| each.len() <= LONGEST).collect()
}

pub fn unit(
    program: &Program,
    layout: Layout,
    machines: Vec<Option<Machine>>,
    with_lines: bool,
) -> Native {
    let own =
        program.tables.procedures.values().filter(|procedure| procedure.imported.is_none()).count();
    let mut native = Native {
        home: layout.home,
        variables: layout.variables,
        procedures: vec![None; own],
        ..Native::default()
    };
    let mut callees = Vec::new();
    for ((id, function), machine) in program.functions().zip(machines.into_iter().flatten()) {
        native.code.resize(target::best_start(native.code.len(), &machine.loops), target::PADDING);
        let mut appender =
            Appender { function, origins: vec![None; function.origins.len()], native: &mut native };
        let mut code = appender.append(id, &machine, with_lines);
        callees.extend(machine.callees.iter().map(|&(at, callee)| (code.offset + at, callee)));
        let procedure = &program.tables.procedures[id];
        let flag = procedure.active_flag.and_then(|flag| program.tables.statics[flag].address);
        code.active_flag = flag.map(|address| (address - native.home.offset) as u32);
        if procedure.recursive {
            native.largest_frame = native.largest_frame.max(machine.frame_bytes);
        }
        native.procedures[id.index()] = Some(code);
    }
    for (at, callee) in callees {
        let callee = native.procedures[callee.index()].as_ref().expect("what is called has code");
        target::patch_call(&mut native.code, at, callee.offset);
    }
    let itself = program.functions().next().map(|(_, function)| function.origins[0].unit);
    let used = native
        .origins
        .iter()
        .map(|origin| origin.unit)
        .chain(native.home.links.iter().map(|(_, symbol)| symbol.unit));
    native.dependencies =
        used.filter(|&unit| Some(unit) != itself).collect::<BTreeSet<_>>().into_iter().collect();
    native
}

struct Appender<'a> {
    function: &'a Function,
    /// The unit's index for each of the function's origins that is needed.
    origins: Vec<Option<u32>>,
    native: &'a mut Native,
}

impl Appender<'_> {
    fn append(&mut self, id: ProcedureId, machine: &Machine, with_lines: bool) -> ProcedureCode {
        let offset = self.native.code.len() as u32;
        self.native.code.extend(&machine.code);
        let first_template = self.native.templates.len() as u32;
        self.native.templates.extend(self.function.templates.iter().cloned());
        for (return_offset, call) in &machine.calls {
            let mut site = Site {
                return_offset: offset + return_offset,
                origin: self.origin(call.origin),
                roots: 0..0,
                purpose: call.purpose.clone(),
            };
            if let Purpose::Emit(template) = &mut site.purpose {
                *template += first_template;
            }
            if let Some(safepoint) =
                call.safepoint.map(|index| &machine.frame.safepoints[index as usize])
            {
                site.roots = self.slots(&safepoint.roots, machine);
                if let Some((point, slots)) = &safepoint.suspension {
                    site.purpose = Purpose::Suspension {
                        procedure: id.as_u32(),
                        point: point + 1,
                        first_slot: self.slots(slots, machine).start,
                    };
                }
            }
            self.native.sites.push(site);
        }
        for &(start, origin) in machine.lines.iter().filter(|_| with_lines) {
            let origin = self.origin(origin);
            self.native.lines.push((offset + start, origin));
        }
        let function = self.function;
        let point = |(number, point): (u32, &crate::mir::Point)| unit::Point {
            number,
            origin: self.origin(point.origin),
            values: point.values.clone(),
        };
        let points = (1..).zip(&function.points).map(point).collect();
        ProcedureCode {
            offset,
            bytes: machine.code.len() as u32,
            points,
            ..ProcedureCode::default()
        }
    }

    fn slots(&mut self, slots: &[u32], machine: &Machine) -> std::ops::Range<u32> {
        let start = self.native.slots.len() as u32;
        self.native.slots.extend(slots.iter().map(|&slot| machine.slots_offset + slot as i32));
        start..self.native.slots.len() as u32
    }

    fn origin(&mut self, index: u32) -> u32 {
        if let Some(known) = self.origins[index as usize] {
            return known;
        }
        let origin = self.function.origins[index as usize];
        let caller = origin.caller.map(|caller| crate::deeper(|| self.origin(caller)));
        self.native.origins.push(Origin { caller, ..origin });
        *self.origins[index as usize].insert(self.native.origins.len() as u32 - 1)
    }
}
