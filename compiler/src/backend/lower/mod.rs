//! MIR → Cranelift IR. Words and pointers are both 64-bit integers there.

mod arithmetic;
mod calls;
mod control;
mod memory;

use cranelift_codegen::ir::{self, InstBuilder, SourceLoc, StackSlotData, StackSlotKind, types};
use cranelift_entity::{EntityRef, SecondaryMap};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use little_runtime::abi::Fault;
use little_runtime::unit::Purpose;
use rustc_hash::FxHashMap;

use super::Settings;
use super::layout::Layout;
use super::roots::Frame;
use crate::mir::flow::Flow;
use crate::mir::loops::Loops;
use crate::mir::*;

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
    /// A comparison is a flag here, and is widened where it is used as a word.
    values: SecondaryMap<Value, Option<ir::Value>>,
    /// The index of the copy of the base that is in use, among `bases`.
    base: usize,
    /// Each reading of the pinned register, and whether anything has used it.
    bases: Vec<(ir::Value, bool)>,
    origin: u32,
    /// For the next call that is made.
    safepoint: Option<u32>,
    calls: Vec<CallSite>,
    failures: Vec<Failure>,
    signatures: FxHashMap<calls::Shape, ir::SigRef>,
    callees: FxHashMap<ProcedureId, ir::FuncRef>,
}

/// The way out of a check, which is made after all else.
struct Failure {
    block: ir::Block,
    fault: Fault,
    values: smallvec::SmallVec<[ir::Value; 3]>,
    origin: u32,
}

fn machine_type(ty: Type) -> ir::Type {
    if ty == Type::Real { types::F64 } else { types::I64 }
}

pub fn function(
    function: &Function,
    tables: &Tables,
    layout: &Layout,
    frame: &Frame,
    settings: &Settings,
) -> Lowered {
    let mut clif =
        ir::Function::with_name_signature(Default::default(), calls::signature_of(function));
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
        base: 0,
        bases: Vec::new(),
        origin: 0,
        safepoint: None,
        calls: Vec::new(),
        failures: Vec::new(),
        signatures: FxHashMap::default(),
        callees: FxHashMap::default(),
    };
    lowering.all_blocks();
    lowering.finish_failures();
    let Lowering { calls, bases, .. } = lowering;
    for (base, _) in bases.into_iter().filter(|(_, is_used)| !is_used) {
        let reading = clif.dfg.value_def(base).unwrap_inst();
        clif.layout.remove_inst(reading);
    }
    Lowered { clif, calls }
}

impl Lowering<'_> {
    fn all_blocks(&mut self) {
        let function = self.function;
        let flow = Flow::new(function);
        let in_tight_loop = blocks_in_loops_without_calls(function, &flow);
        for &block in &flow.order[1..] {
            for &parameter in &function[block].parameters {
                let made = self.builder.append_block_param(
                    self.blocks[block.index()],
                    machine_type(function[parameter].ty),
                );
                self.values[parameter] = Some(made);
            }
        }
        let mut base_at_end = vec![0; function.blocks.len()];
        for &block in &flow.order {
            self.builder.switch_to_block(self.blocks[block.index()]);
            if block == ENTRY {
                self.receive_parameters();
            } else if flow.predecessors(block).len() == 1 || in_tight_loop[block.index()] {
                self.base = base_at_end[flow.dominator(block).index()];
            } else {
                self.read_base();
            }
            if function[block].cold && block != ENTRY {
                self.builder.set_cold_block(self.blocks[block.index()]);
            }
            let instructions = &function[block].instructions;
            for (position, &value) in instructions.iter().enumerate() {
                self.instruction(value, &instructions[position + 1..]);
            }
            base_at_end[block.index()] = self.base;
            self.terminator(&function[block].terminator);
        }
    }

    /// Cranelift can only copy the pinned register, not address by it. A copy that lived across
    /// a call would be spilled, so there is a new one after each call and at each join.
    fn read_base(&mut self) {
        self.base = self.bases.len();
        self.bases.push((self.builder.ins().get_pinned_reg(types::I64), false));
    }

    fn base(&mut self) -> ir::Value {
        self.bases[self.base].1 = true;
        self.bases[self.base].0
    }

    fn word(&mut self, number: i64) -> ir::Value {
        self.builder.ins().iconst(types::I64, number)
    }

    fn value(&mut self, value: Value) -> ir::Value {
        match (self.function[value].operation, self.function[value].ty) {
            (Operation::Constant(bits), Type::Real) => {
                self.builder.ins().f64const(f64::from_bits(bits))
            }
            (Operation::Constant(bits), _) => self.word(bits as i64),
            (Operation::Address(id), _) => self.word(self.address_of(id).into()),
            (Operation::Compare(_), _) => {
                let flag = self.condition(value);
                self.builder.ins().uextend(types::I64, flag)
            }
            _ => self.condition(value),
        }
    }

    /// The value as something to test against zero.
    fn condition(&mut self, value: Value) -> ir::Value {
        match self.values[value] {
            Some(made) => made,
            None if self.function.floats(value) => self.value(value),
            None => unreachable!("{value} is used before it is defined"),
        }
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
            Operation::Unary(operator) => self.unary(operator, operands[0]),
            Operation::Binary(operator) => self.binary(operator, operands[0], operands[1]),
            Operation::Compare(condition) => self.compare(condition, operands[0], operands[1]),
            Operation::Select => {
                let (condition, then, otherwise) =
                    (self.condition(operands[0]), self.value(operands[1]), self.value(operands[2]));
                self.builder.ins().select(condition, then, otherwise)
            }
            Operation::Load(access) => self.load(access, operands[0], operands[1]),
            Operation::Store { access, barrier } => return self.store(access, operands, barrier),
            Operation::Check(fault) => return self.check(fault, operands),
            Operation::CheckStack => return self.check_stack(operands[0]),
            Operation::CheckDepth => return self.check_depth(),
            Operation::CheckInterrupt => return self.check_interrupt(),
            Operation::Reserve => return self.reserve(operands[0]),
            Operation::Allocate { initial_bytes, terminal_words } => {
                self.allocate(initial_bytes, terminal_words, following)
            }
            Operation::Call(_) | Operation::Apply | Operation::Runtime(_) | Operation::Emit(_) => {
                let Some(result) = self.call(*operation, operands, *ty) else { return };
                result
            }
            Operation::Result(index) => self.load_transferred(index as usize, *ty),
            Operation::Safepoint(index) => return self.safepoint = Some(index),
            Operation::Spill(slot) => return self.spill(slot, operands[0]),
            Operation::Reload(slot) => self.reload(slot),
            Operation::Relocate(_) => return,
            other => unreachable!("{other:?} is gone before lowering"),
        });
    }
}

fn blocks_in_loops_without_calls(function: &Function, flow: &Flow) -> Vec<bool> {
    let loops = Loops::new(function, flow);
    let mut has_call = vec![false; loops.all.len()];
    for &block in flow.order.iter().filter(|&&block| !function[block].cold) {
        if let Some(index) = loops.of(block) {
            has_call[index] |= function[block]
                .instructions
                .iter()
                .any(|&value| function[value].operation.is_call());
        }
    }
    for (index, inner) in loops.all.iter().enumerate() {
        if let Some(parent) = inner.parent {
            has_call[parent] |= has_call[index];
        }
    }
    function
        .blocks
        .keys()
        .map(|block| loops.of(block).is_some_and(|index| !has_call[index]))
        .collect()
}
