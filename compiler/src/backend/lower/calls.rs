//! Calls, parameters and results, as `little_runtime::abi` lays them down.

use cranelift_codegen::ir::{self, AbiParam, InstBuilder, MemFlagsData, types};
use cranelift_codegen::isa::CallConv;
use cranelift_entity::EntityRef;
use little_runtime::abi::{Call, REGISTER_ARGUMENTS, effect};
use little_runtime::context_offset;
use little_runtime::unit::Purpose;
use smallvec::SmallVec;

use super::{CallSite, Lowering, Mark, machine_type};
use crate::mir::*;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Shape {
    words: usize,
    has_result: bool,
    preserves: bool,
}

impl Shape {
    fn signature(self) -> ir::Signature {
        let word = AbiParam::new(types::I64);
        ir::Signature {
            params: vec![word; self.words.min(REGISTER_ARGUMENTS)],
            returns: vec![word; self.has_result.into()],
            call_conv: if self.preserves { CallConv::PreserveAll } else { CallConv::SystemV },
        }
    }
}

pub fn signature_of(function: &Function) -> ir::Signature {
    let gives = |block: &BlockData| matches!(&block.terminator, Terminator::Return(results) if !results.is_empty());
    Shape {
        words: function[ENTRY].parameters.len(),
        has_result: function.blocks.values().any(gives),
        preserves: false,
    }
    .signature()
}

fn transfer_offset(index: usize) -> i32 {
    context_offset!(transfer) + 8 * index as i32
}

impl Lowering<'_> {
    pub fn as_word(&mut self, made: ir::Value) -> ir::Value {
        match self.builder.func.dfg.value_type(made) {
            types::F64 => self.builder.ins().bitcast(types::I64, MemFlagsData::new(), made),
            _ => made,
        }
    }

    fn as_type(&mut self, word: ir::Value, ty: Type) -> ir::Value {
        if ty == Type::Real {
            self.builder.ins().bitcast(types::F64, MemFlagsData::new(), word)
        } else {
            word
        }
    }

    pub fn load_transferred(&mut self, index: usize, ty: Type) -> ir::Value {
        let base = self.base();
        self.builder.ins().load(
            machine_type(ty),
            MemFlagsData::trusted(),
            base,
            transfer_offset(index),
        )
    }

    /// Gives the first `in_registers` values as words, and puts the rest in the transfer area.
    pub fn pass(&mut self, values: &[Value], in_registers: usize) -> SmallVec<[ir::Value; 6]> {
        let mut words = SmallVec::new();
        for (index, &value) in values.iter().enumerate() {
            let made = self.value(value);
            if index < in_registers {
                words.push(self.as_word(made));
            } else {
                self.store_context(transfer_offset(index), made);
            }
        }
        words
    }

    pub fn receive_parameters(&mut self) {
        let entry = self.blocks[ENTRY.index()];

        for (index, &parameter) in self.function[ENTRY].parameters.iter().enumerate() {
            let ty = self.function[parameter].ty;
            self.values[parameter] = Some(match self.builder.block_params(entry).get(index) {
                Some(&word) => self.as_type(word, ty),
                None => self.load_transferred(index, ty),
            });
        }
    }

    pub fn call(
        &mut self,
        operation: Operation,
        operands: &[Value],
        ty: Type,
    ) -> Option<ir::Value> {
        let has_result = ty != Type::Nothing;
        let result = match operation {
            Operation::Call(callee) => self.call_procedure(callee, operands, has_result),
            Operation::Runtime(call) => {
                let words = self.pass(operands, REGISTER_ARGUMENTS);
                self.call_runtime(call, &words, Purpose::Plain)
            }
            Operation::Emit(template) => {
                self.pass(operands, 0);
                self.call_runtime(Call::Emit, &[], Purpose::Emit(template))
            }
            _ => {
                let (address, words) =
                    (self.value(operands[0]), self.pass(&operands[1..], REGISTER_ARGUMENTS));
                self.call_address(
                    address,
                    &words,
                    Shape { words: words.len(), has_result, preserves: false },
                    Purpose::Plain,
                )
            }
        };
        self.read_base();
        result.map(|word| self.as_type(word, ty))
    }

    fn call_procedure(
        &mut self,
        callee: ProcedureId,
        operands: &[Value],
        has_result: bool,
    ) -> Option<ir::Value> {
        let words = self.pass(operands, REGISTER_ARGUMENTS);
        let shape = Shape { words: words.len(), has_result, preserves: false };
        if let Some(link) = self.layout.links[callee] {
            let address = self.load_context(self.layout.home.offset + link as i32);
            return self.call_address(address, &words, shape, Purpose::Plain);
        }
        let (signature, clif) = (self.signature(shape), &mut *self.builder.func);
        let reference = *self.callees.entry(callee).or_insert_with(|| {
            let name = ir::ExternalName::User(
                clif.declare_imported_user_function(ir::UserExternalName::new(0, callee.as_u32())),
            );
            clif.import_function(ir::ExtFuncData {
                name,
                signature,
                colocated: true,
                patchable: false,
            })
        });
        self.make_call(Purpose::Plain, |builder| builder.ins().call(reference, &words))
    }

    pub fn call_runtime(
        &mut self,
        call: Call,
        words: &[ir::Value],
        purpose: Purpose,
    ) -> Option<ir::Value> {
        let address = self.load_context(context_offset!(calls) + 8 * call as i32);
        let has_result = !call.description().results.is_empty();
        self.call_address(
            address,
            words,
            Shape { words: words.len(), has_result, preserves: call.may(effect::PRESERVES) },
            purpose,
        )
    }

    fn call_address(
        &mut self,
        address: ir::Value,
        words: &[ir::Value],
        shape: Shape,
        purpose: Purpose,
    ) -> Option<ir::Value> {
        let signature = self.signature(shape);
        self.make_call(purpose, |builder| builder.ins().call_indirect(signature, address, words))
    }

    fn make_call(
        &mut self,
        purpose: Purpose,
        make: impl FnOnce(&mut cranelift_frontend::FunctionBuilder) -> ir::Inst,
    ) -> Option<ir::Value> {
        self.builder.set_srcloc(Mark::Call(self.calls.len() as u32).location());
        self.calls.push(CallSite {
            origin: self.origin,
            purpose,
            safepoint: self.safepoint.take(),
        });
        let call = make(&mut self.builder);
        self.mark_origin();
        self.builder.inst_results(call).first().copied()
    }

    fn signature(&mut self, shape: Shape) -> ir::SigRef {
        *self
            .signatures
            .entry(shape)
            .or_insert_with(|| self.builder.import_signature(shape.signature()))
    }
}
