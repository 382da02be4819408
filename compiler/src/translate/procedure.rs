//! One procedure, from its parameters to its results.

use little_runtime::abi::Fault;
use little_runtime::unit::{FrameValue, FrameValueKind, Parameter, ValueType, WIDEST_IN_WORDS};

use super::Settings;
use super::builder::Builder;
use super::operand::{Operand, part_types};
use super::statics::Statics;
use crate::check::tree::{self, VariableId};
use crate::mir::*;

const REFERENCE_PARTS: [(&str, Type, FrameValueKind); 3] = [
    ("owner", Type::Pointer, FrameValueKind::Pointer),
    ("offset", Type::Word, FrameValueKind::Offset),
    ("length", Type::Word, FrameValueKind::Word),
];

pub fn kind_of(ty: Type) -> FrameValueKind {
    if ty == Type::Pointer { FrameValueKind::Pointer } else { FrameValueKind::Word }
}

pub fn translate(
    unit: &tree::Unit,
    id: tree::ProcedureId,
    body: &tree::Body,
    procedure: &Procedure,
    statics: &mut Statics,
    settings: &Settings,
) -> Function {
    let mut function = Function::default();
    let [_entry, start, exit] = [(); 3].map(|()| function.add_block());
    let mut builder = Builder {
        unit,
        id,
        body,
        procedure,
        settings,
        statics,
        function,
        block: start,
        span: body.heading,
        exit,
        locals: Default::default(),
        frame_names: Vec::new(),
        labels: Default::default(),
        valued_labels: Builder::valued_labels(body),
        label_jumps: Vec::new(),
        loops: Vec::new(),
        suspensions: Vec::new(),
        file_is_selected: false,
    };
    builder.origin();
    builder.function[ENTRY].terminator = Terminator::Jump(start.into());
    builder.prologue();
    builder.statements(&body.statements);
    builder.at(body.end, Builder::epilogue);
    builder.finish_label_jumps();
    builder.add_resumption(start);
    builder.function
}

impl Builder<'_> {
    pub fn named_local(&mut self, name: &str, ty: Type, kind: FrameValueKind) -> Local {
        let local = self.function.locals.push(ty);
        if self.procedure.resumable {
            self.frame_names.push((local, FrameValue { name: name.into(), kind }));
        }
        local
    }

    /// Gives locals to a variable, if it belongs to the activation.
    fn declare(&mut self, variable: VariableId, by_reference: bool) {
        if self.statics.of(variable).is_some() {
            return;
        }
        let tree::Variable { name, declaration, .. } = &self.unit.variables[variable];
        let name = name.split_once(':').map_or(&**name, |(_, own)| own);
        let locals = match part_types(declaration.element)[..] {
            _ if by_reference => REFERENCE_PARTS
                .iter()
                .map(|&(part, ty, kind)| self.named_local(&format!("{name}.{part}"), ty, kind))
                .collect(),
            [ty] => [self.named_local(name, ty, kind_of(ty))].into_iter().collect(),
            ref words => (1..)
                .zip(words)
                .map(|(word, &ty)| self.named_local(&format!("{name}.{word}"), ty, kind_of(ty)))
                .collect(),
        };
        self.locals.insert(variable, locals);
    }

    fn prologue(&mut self) {
        if self.procedure.recursive {
            self.perform(Operation::CheckDepth, &[]);
            self.poll();
        }
        if let Some(flag) = self.procedure.active_flag {
            let active = self.load_static(flag, Width::Byte);
            let (is_idle, one) = (self.compare(Condition::Equal, active, 0), self.word(1));
            self.check(is_idle, Fault::Reentered, &[]);
            self.store_static(flag, Width::Byte, one);
        }
        for (&variable, &parameter) in
            self.body.parameters.iter().zip(&self.signature(self.id).parameters)
        {
            self.receive(variable, parameter);
        }
        for &variable in self.body.result.iter().chain(&self.body.locals) {
            self.declare(variable, false);
            let ty = self.unit.variables[variable].declaration.element;
            let is_boxed = self.locals.contains_key(&variable)
                && matches!(ty, ValueType::Bits(size) if size > WIDEST_IN_WORDS);
            if is_boxed || self.body.result == Some(variable) {
                let zero = self.zero(ty);
                self.store_variable(variable, &zero);
            }
        }
    }

    fn receive(&mut self, variable: VariableId, parameter: Parameter) {
        self.declare(variable, parameter.by_reference());
        if parameter.by_reference() {
            for local in self.locals[&variable].clone() {
                let part = self.function.add_parameter(ENTRY, self.function.locals[local]);
                self.set(local, part);
            }
        } else {
            let parts: Values = part_types(parameter.element)
                .iter()
                .map(|&ty| self.function.add_parameter(ENTRY, ty))
                .collect();
            self.store_variable(variable, &Operand::from_parts(&parts, parameter.element));
        }
    }

    fn epilogue(&mut self) {
        self.fall_into(self.exit);
        let parameters = self.body.parameters.iter().zip(&self.signature(self.id).parameters);
        let copied_back =
            parameters.filter(|(_, parameter)| parameter.copied_back).map(|(variable, _)| variable);
        let mut results = Values::new();
        for &variable in self.body.result.iter().chain(copied_back) {
            let value = self.load_variable(variable);
            results.extend(self.parts(&value, self.unit.variables[variable].declaration.element));
        }
        if let Some(flag) = self.procedure.active_flag {
            let zero = self.word(0);
            self.store_static(flag, Width::Byte, zero);
        }
        self.finish(Terminator::Return(results));
    }
}
