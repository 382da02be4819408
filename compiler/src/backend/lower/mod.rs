//! MIR → Cranelift IR. Words and pointers are both 64-bit integers there.

mod allocation;
mod arithmetic;
mod calls;
mod checks;
mod control;
mod memory;
mod placement;

use cranelift_codegen::ir::{self, InstBuilder, SourceLoc, StackSlotData, StackSlotKind, types};
use cranelift_entity::{EntityRef, SecondaryMap};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use little_runtime::unit::Purpose;
use rustc_hash::FxHashMap;

use super::Settings;
use super::layout::Layout;
use super::roots::Frame;
use crate::mir::*;
use placement::Placement;

pub struct Lowered {
    pub clif: ir::Function,
    pub calls: Vec<CallSite>,
}

#[derive(Clone)]
pub struct CallSite {
    pub origin: u32,
    pub purpose: Purpose,
    pub safepoint: Option<u32>,
}

/// What Cranelift carries along for us, as an instruction's source location.
#[derive(Clone, Copy)]
pub enum Mark {
    /// An index of [`Lowered::calls`].
    Call(u32),
    Origin(u32),
}

impl Mark {
    fn location(self) -> SourceLoc {
        SourceLoc::new(match self {
            Self::Call(index) => index << 1 | 1,
            Self::Origin(index) => index << 1,
        })
    }

    pub fn from_location(location: SourceLoc) -> Option<Self> {
        let index = location.bits() >> 1;
        (!location.is_default()).then_some(if location.bits() & 1 == 1 {
            Self::Call(index)
        } else {
            Self::Origin(index)
        })
    }
}

struct Lowering<'a> {
    function: &'a Function,
    tables: &'a Tables,
    layout: &'a Layout,
    settings: &'a Settings<'a>,
    builder: FunctionBuilder<'a>,
    slots: ir::StackSlot,
    blocks: Vec<ir::Block>,
    /// The last of the blocks that each has been split into, once it is finished.
    last_blocks: Vec<Option<ir::Block>>,
    /// None for one that is computed at each use.
    values: SecondaryMap<Value, Option<ir::Value>>,
    placement: Placement<'a>,
    origin: u32,
    /// For the next call that is made.
    safepoint: Option<u32>,
    calls: Vec<CallSite>,
    failures: Vec<checks::Failure>,
    signatures: FxHashMap<calls::Shape, ir::SigRef>,
    callees: FxHashMap<ProcedureId, ir::FuncRef>,
}

fn machine_type(ty: Type) -> ir::Type {
    match ty {
        Type::Real => types::F64,
        Type::Vector => types::I8X16,
        _ => types::I64,
    }
}

pub fn function(
    function: &mut Function,
    tables: &Tables,
    layout: &Layout,
    frame: &Frame,
    settings: &Settings,
) -> Lowered {
    let (flow, loops) = loops::add_preheaders(function);
    let mut clif =
        ir::Function::with_name_signature(Default::default(), calls::signature_of(function));
    // Cranelift keeps marks relative to this one.
    clif.params.ensure_base_srcloc(SourceLoc::new(0));
    let mut scratch = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(&mut clif, &mut scratch);
    let mut lowering = Lowering {
        function,
        tables,
        layout,
        settings,
        slots: builder.create_sized_stack_slot(StackSlotData::new(
            StackSlotKind::ExplicitSlot,
            frame.bytes,
            3,
        )),
        blocks: function.blocks.keys().map(|_| builder.create_block()).collect(),
        builder,
        values: SecondaryMap::with_capacity(function.values.len()),
        last_blocks: vec![None; function.blocks.len()],
        placement: Placement::new(function, &flow, &loops),
        origin: 0,
        safepoint: None,
        calls: Vec::new(),
        failures: Vec::new(),
        signatures: FxHashMap::default(),
        callees: FxHashMap::default(),
    };
    lowering.all_blocks(&flow.order);
    lowering.finish_failures();
    let calls = lowering.calls;
    Lowered { clif, calls }
}

impl Lowering<'_> {
    fn all_blocks(&mut self, order: &[Block]) {
        let function = self.function;
        self.builder.append_block_params_for_function_params(self.blocks[ENTRY.index()]);
        for &block in &order[1..] {
            for &parameter in &function[block].parameters {
                let ty = machine_type(function[parameter].ty);
                self.values[parameter] =
                    Some(self.builder.append_block_param(self.blocks[block.index()], ty));
            }
            if function[block].cold || self.placement.is_unlikely(function, block) {
                self.builder.set_cold_block(self.blocks[block.index()]);
            }
        }
        for &block in order {
            self.builder.switch_to_block(self.blocks[block.index()]);
            self.enter(Some(block));
            if block == ENTRY {
                self.receive_parameters();
            }
            let instructions = &function[block].instructions;
            for (position, &value) in instructions.iter().enumerate() {
                self.instruction(value, &instructions[position + 1..]);
            }
            self.terminator(&function[block].terminator);
            self.last_blocks[block.index()] = self.builder.current_block();
        }
    }

    fn word(&mut self, number: i64) -> ir::Value {
        self.builder.ins().iconst(types::I64, number)
    }

    fn value(&mut self, value: Value) -> ir::Value {
        self.values[value].unwrap_or_else(|| self.compute(value))
    }

    fn address_of(&self, id: StaticId) -> i32 {
        self.tables.statics[id].address.expect("a static that is used has an address")
    }

    fn mark_origin(&mut self) {
        self.builder.set_srcloc(if self.settings.lines {
            Mark::Origin(self.origin).location()
        } else {
            SourceLoc::default()
        });
    }

    fn instruction(&mut self, value: Value, following: &[Value]) {
        let Instruction { operation, operands, ty, origin } = &self.function[value];
        if !matches!(
            operation,
            Operation::Safepoint(_)
                | Operation::Spill(_)
                | Operation::Reload(_)
                | Operation::Relocate(_)
        ) {
            self.origin = *origin;
            self.mark_origin();
        }
        self.values[value] = Some(match *operation {
            Operation::Compare(_) => return,
            Operation::Binary(_) if self.placement.uses(value) == 0 => return,
            Operation::Unary(_) | Operation::Binary(_) | Operation::Select => self.compute(value),
            Operation::Splat(width) => self.splat(width, operands[0]),
            Operation::Lanes(operator, width) => self.lanes(operator, width, operands),
            Operation::Load(access) => self.load(access, operands[0], operands[1]),
            Operation::Store { access, barrier } => return self.store(access, operands, barrier),
            Operation::Check(fault) => return self.check(fault, operands),
            Operation::CheckStack => return self.check_stack(operands[0]),
            Operation::CheckDepth => return self.check_depth(),
            Operation::CheckInterrupt => return self.check_interrupt(),
            Operation::Reserve => return self.reserve(operands[0]),
            Operation::Allocate { initial_bytes, terminal_words } => {
                self.allocate(value, initial_bytes, terminal_words, following)
            }
            Operation::Call(_) | Operation::Apply | Operation::Runtime(_) | Operation::Emit(_) => {
                let Some(result) = self.call(*operation, operands, *ty) else { return };
                result
            }
            Operation::Result(_) if self.values[value].is_some() => return,
            Operation::Result(index) => self.load_transferred(index as usize, *ty),
            Operation::Safepoint(index) => return self.safepoint = Some(index),
            Operation::Spill(slot) => return self.spill(slot, operands[0]),
            Operation::Reload(slot) => self.reload(slot, *ty),
            Operation::Relocate(_) => return,
            other => unreachable!("{other:?} is gone before lowering"),
        });
    }
}
