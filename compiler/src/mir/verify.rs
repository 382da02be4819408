//! Checks the rules that every pass may assume and must keep.

use cranelift_entity::EntityRef;
use little_runtime::abi::Operand;

use super::flow::Flow;
use super::{Block, ENTRY, Function, Instruction, Operation, Program, Terminator, Type, Value};

/// In a debug build, panics if the stage named `after` has broken a rule.
pub fn debug_verify(program: &Program, after: &str) {
    if cfg!(debug_assertions) {
        for (id, function) in program.functions() {
            if let Err(fault) = verify(function) {
                let text = super::text::function_text(&program.tables, id, function);
                panic!("after {after}: {fault}\n{text}");
            }
        }
    }
}

pub fn verify(function: &Function) -> Result<(), String> {
    let flow = Flow::new(function);
    let mut positions = vec![None; function.values.len()];
    for &block in &flow.order {
        let data = &function[block];
        for (position, value) in data.parameters.iter().chain(&data.instructions).enumerate() {
            if positions[value.index()].replace((block, position)).is_some() {
                return Err(format!("{value} is defined twice"));
            }
        }
    }
    let reaches = |used: Value, block: Block, position: usize| match positions[used.index()] {
        Some((home, defined)) if home == block => defined < position,
        Some((home, _)) => flow.dominates(home, block),
        None => function.floats(used),
    };
    for &block in &flow.order {
        let data = &function[block];
        for (position, &value) in (data.parameters.len()..).zip(&data.instructions) {
            if let Some(used) =
                function[value].operands.iter().find(|&&used| !reaches(used, block, position))
            {
                return Err(format!("{used} does not reach its use by {value}"));
            }
            if !is_well_typed(function, &function[value]) {
                return Err(format!("{value} has the wrong types"));
            }
        }
        if let Some(used) = data.terminator.uses().find(|&used| !reaches(used, block, usize::MAX)) {
            return Err(format!("{used} does not reach the end of {block}"));
        }
        verify_terminator(function, &data.terminator)
            .map_err(|fault| format!("{block} {fault}"))?;
    }
    Ok(())
}

fn verify_terminator(function: &Function, terminator: &Terminator) -> Result<(), String> {
    let ty = |value: &Value| function[*value].ty;
    for edge in terminator.edges() {
        if edge.target == ENTRY {
            return Err("leads to the entry".into());
        }
        if !edge.arguments.iter().map(ty).eq(function[edge.target].parameters.iter().map(ty)) {
            return Err(format!("passes the wrong arguments to {}", edge.target));
        }
    }
    match terminator {
        Terminator::Branch(value, _) | Terminator::Switch(value, ..) if ty(value) != Type::Word => {
            Err("decides by what is not a word".into())
        }
        Terminator::Switch(_, cases, edges)
            if edges.len() != cases.len() + 1 || !cases.is_sorted_by(|a, b| a < b) =>
        {
            Err("has cases that do not ascend, or do not match its edges".into())
        }
        _ => Ok(()),
    }
}

fn is_well_typed(function: &Function, instruction: &Instruction) -> bool {
    use Type::*;
    let operands: Vec<Type> =
        instruction.operands.iter().map(|&value| function[value].ty).collect();
    let is = |expected: &[Type], result: Type| operands == expected && instruction.ty == result;
    let owner = |region: super::Region| if region.is_addressed() { Word } else { Pointer };
    match instruction.operation {
        Operation::Constant(_)
        | Operation::Address(_)
        | Operation::Parameter
        | Operation::Alias => false,
        Operation::Unary(operator) => is(&[operator.operand()], operator.result()),
        Operation::Binary(operator) => is(&[operator.ty(); 2], operator.ty()),
        Operation::Splat(width) => is(&[width.ty()], Vector),
        Operation::Lanes(..) => is(&[Vector; 2], Vector),
        Operation::Compare(condition) if condition.is_real() => is(&[Real; 2], Word),
        Operation::Compare(_) => is(&[Word; 2], Word) || is(&[Pointer; 2], Word),
        Operation::Select => is(&[Word, instruction.ty, instruction.ty], instruction.ty),
        Operation::Get(local) => is(&[], function.locals[local]),
        Operation::Set(local) => is(&[function.locals[local]], Nothing),
        Operation::Load(access) => is(&[owner(access.region), Word], access.width.ty()),
        Operation::Store { access, .. } => {
            is(&[owner(access.region), Word, access.width.ty()], Nothing)
        }
        Operation::Check(_) => operands.first() == Some(&Word) && operands.len() <= 4,
        Operation::CheckStack | Operation::Reserve => is(&[Word], Nothing),
        Operation::CheckDepth | Operation::CheckInterrupt | Operation::Safepoint(_) => {
            is(&[], Nothing)
        }
        Operation::Allocate { .. } => is(&[], Pointer) || is(&[Word], Pointer),
        Operation::Reload(_) => operands.is_empty(),
        Operation::Spill(_) => operands.len() == 1,
        Operation::Relocate(_) => is(&[Pointer], Pointer),
        Operation::Runtime(call) => {
            let description = call.description();
            let expected: Vec<Type> = description
                .operands
                .iter()
                .flat_map(|&operand| types_of(operand))
                .copied()
                .collect();
            is(
                &expected,
                description.results.first().map_or(Nothing, |&result| types_of(result)[0]),
            )
        }
        Operation::Result(_) => {
            matches!(instruction.operands[..], [call] if function[call].operation.has_results())
        }
        Operation::Call(_) | Operation::Apply | Operation::Emit(_) | Operation::Keep(_) => {
            !operands.contains(&Nothing)
        }
    }
}

/// The values that stand for an operand of a runtime call.
pub fn types_of(operand: Operand) -> &'static [Type] {
    match operand {
        Operand::Word => &[Type::Word],
        Operand::Real => &[Type::Real],
        Operand::Pointer => &[Type::Pointer],
        Operand::View => &[Type::Pointer, Type::Word],
        Operand::Text => &[Type::Pointer, Type::Word, Type::Word],
    }
}
