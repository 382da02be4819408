//! MIR to text.

use std::fmt::Write;

use cranelift_entity::EntityRef;
use serde::Serialize;

use crate::mir::*;

pub fn program_text(program: &Program) -> String {
    let mut text = String::new();
    let tables = &program.tables;
    let is_used = program.used_statics();
    for (_, data) in tables.statics.iter().filter(|(id, _)| is_used[id.index()] && !id.is_context())
    {
        let flags = flags(&[
            (data.shared, "shared"),
            (data.escapes, "escapes"),
            (data.constant, "constant"),
        ]);
        let _ = write!(text, "static ${} {}{flags}", data.name, data.bytes);
        for (offset, bytes) in data.initial.parts() {
            let _ = write!(text, " {offset}=");
            text.extend(bytes.iter().map(|byte| format!("{byte:02x}")));
        }
        text.push('\n');
    }
    for (id, body) in tables.procedures.keys().zip(&program.bodies) {
        match body {
            Some(function) => text += &function_text(tables, id, function),
            None if tables.procedures[id].imported.is_some() => {
                text += &heading(&tables.procedures[id])
            }
            None => {}
        }
    }
    text
}

pub fn function_text(tables: &Tables, id: ProcedureId, function: &Function) -> String {
    let printer = Printer { tables, function };
    let mut text = heading(&tables.procedures[id]);
    for (local, ty) in &function.locals {
        let _ = writeln!(text, "    local {local} {}", name(ty));
    }
    for block in flow::reverse_postorder(function) {
        let data = &function[block];
        let parameters =
            data.parameters.iter().map(|&value| format!("{value} {}", name(function[value].ty)));
        let _ =
            writeln!(text, "{block}{}:{}", bracketed(parameters), flags(&[(data.cold, "cold")]));
        for &value in &data.instructions {
            let _ = writeln!(text, "    {}", printer.instruction(value).trim_end());
        }
        let _ = writeln!(text, "    {}", printer.terminator(&data.terminator).trim_end());
    }
    text
}

fn heading(procedure: &Procedure) -> String {
    let flags = flags(&[
        (procedure.shared, "shared"),
        (procedure.main, "main"),
        (procedure.recursive, "recursive"),
        (procedure.resumable, "resumable"),
    ]);
    format!("procedure @{}{flags}\n", procedure.name)
}

fn flags(flags: &[(bool, &str)]) -> String {
    flags.iter().filter(|(set, _)| *set).flat_map(|(_, name)| [" ", name]).collect()
}

fn bracketed(items: impl Iterator<Item = String>) -> String {
    let items: Vec<String> = items.collect();
    if items.is_empty() { String::new() } else { format!("({})", items.join(", ")) }
}

/// The name of a variant that has no fields.
fn name(variant: impl Serialize) -> String {
    serde_json::to_value(variant)
        .ok()
        .and_then(|name| name.as_str().map(str::to_owned))
        .unwrap_or_default()
}

struct Printer<'a> {
    tables: &'a Tables,
    function: &'a Function,
}

impl Printer<'_> {
    fn value(&self, value: Value) -> String {
        match (self.function[value].operation, self.function[value].ty) {
            (Operation::Constant(_), Type::Pointer) => "null".into(),
            (Operation::Constant(bits), Type::Real) => format!("{:?}", f64::from_bits(bits)),
            (Operation::Constant(bits), _) => (bits as i64).to_string(),
            (Operation::Address(id), _) => format!("&${}", self.tables.statics[id].name),
            _ => value.to_string(),
        }
    }

    fn values(&self, values: &[Value]) -> String {
        values.iter().map(|&value| self.value(value)).collect::<Vec<_>>().join(", ")
    }

    fn instruction(&self, value: Value) -> String {
        let Instruction { operation, operands, ty, .. } = &self.function[value];
        let result =
            if *ty == Type::Nothing { String::new() } else { format!("{value} {} = ", name(ty)) };
        format!("{result}{} {}", self.operation(*operation), self.values(operands))
    }

    fn operation(&self, operation: Operation) -> String {
        match operation {
            Operation::Constant(_)
            | Operation::Address(_)
            | Operation::Parameter
            | Operation::Alias => {
                format!("{operation:?}")
            }
            Operation::Unary(operator) => name(operator),
            Operation::Binary(operator) => name(operator),
            Operation::Compare(condition) => name(condition),
            Operation::Splat(width) => format!("splat {}", name(width)),
            Operation::Lanes(operator, width) => {
                format!("lanes {} {}", name(operator), name(width))
            }
            Operation::Select => "select".into(),
            Operation::Get(local) => format!("get {local}"),
            Operation::Set(local) => format!("set {local}"),
            Operation::Load(access) => format!("load {}", self.access(access)),
            Operation::Store { access, barrier: false } => format!("store {}", self.access(access)),
            Operation::Store { access, barrier: true } => {
                format!("store_barrier {}", self.access(access))
            }
            Operation::Check(fault) => format!("check {}", name(fault)),
            Operation::CheckStack => "check_stack".into(),
            Operation::CheckDepth => "check_depth".into(),
            Operation::CheckInterrupt => "check_interrupt".into(),
            Operation::Reserve => "reserve".into(),
            Operation::Allocate { initial_bytes, terminal_words } => {
                format!("allocate {initial_bytes} {terminal_words}")
            }
            Operation::Call(callee) => format!("call @{}", self.tables.procedures[callee].name),
            Operation::Apply => "apply".into(),
            Operation::Runtime(call) => format!("runtime {}", name(call)),
            Operation::Emit(template) => format!("emit {template}"),
            Operation::Result(index) => format!("result {index}"),
            Operation::Keep(point) => format!("keep {point}"),
            Operation::Safepoint(index) => format!("safepoint {index}"),
            Operation::Spill(slot) => format!("spill {slot}"),
            Operation::Reload(slot) => format!("reload {slot}"),
            Operation::Relocate(slot) => format!("relocate {slot}"),
        }
    }

    fn access(&self, access: Access) -> String {
        let region = match access.region {
            Region::Static(id) => format!("${}", self.tables.statics[id].name),
            region => name(region),
        };
        format!("{region} {} {}", name(access.width), access.displacement)
    }

    fn edge(&self, edge: &Edge) -> String {
        format!(
            "{}{}",
            edge.target,
            bracketed(edge.arguments.iter().map(|&value| self.value(value)))
        )
    }

    fn terminator(&self, terminator: &Terminator) -> String {
        match terminator {
            Terminator::Unreachable => "unreachable".into(),
            Terminator::Jump(edge) => format!("jump {}", self.edge(edge)),
            Terminator::Branch(value, [then, otherwise]) => {
                format!(
                    "branch {}, {}, {}",
                    self.value(*value),
                    self.edge(then),
                    self.edge(otherwise)
                )
            }
            Terminator::Switch(value, cases, edges) => {
                let cases = cases.iter().map(i64::to_string).chain(["else".into()]);
                let arms: Vec<String> = cases
                    .zip(edges)
                    .map(|(case, edge)| format!("{case} {}", self.edge(edge)))
                    .collect();
                format!("switch {}, {}", self.value(*value), arms.join(", "))
            }
            Terminator::Return(values) => format!("return {}", self.values(values)),
        }
    }
}
