//! `STOP`, and the words for the faults that compiled code finds.

use crate::abi::Fault;
use crate::error::Error;
use crate::format::put::shown_real;
use crate::memory::{Item, Reference};
use crate::system::System;
use crate::unit::Purpose;

pub fn stop(_: &mut System, status: i64) -> Error {
    Error::exit(status as u8)
}

#[cold]
pub fn fail(system: &mut System) -> Error {
    let values = std::array::from_fn(|index| system.memory.transfer()[index] as i64);
    let found = system.loader.find_site(system.native.return_address());
    let site = system.loader.site(found);
    let Purpose::Fault(fault) = site.purpose else { panic!("`fail` has a site of its kind") };
    let origin = system.loader[found.slot].unit.native.origins[site.origin as usize];
    let procedures = &system.loader.unit(origin.unit).interface.procedures;
    let error = describe(system, fault, &procedures[origin.procedure as usize].name, values);
    if fault == Fault::Reentered { error.of_the_call() } else { error }
}

fn describe(
    system: &System,
    fault: Fault,
    procedure: &str,
    [first, second, third]: [i64; 3],
) -> Error {
    let item = |word: i64| system.memory.item(Reference(word as u32));
    let expected =
        |wanted: &str, word| format!("expected {wanted}, but found {}", item(word).noun());
    let message = match fault {
        Fault::ArrayIndex => format!(
            "the index {first} is outside the array, which has {}",
            counted(second, "element")
        ),
        Fault::InitialIndex | Fault::TerminalIndex => {
            let words = match item(second) {
                Item::Block { initial, .. } if fault == Fault::InitialIndex => {
                    counted(initial.len() as i64 / third, "initial word")
                }
                Item::Block { terminal_words, .. } => {
                    counted(terminal_words as i64, "terminal word")
                }
                _ => return Error::new(expected("a block", second)),
            };
            format!("the index {first} is outside the block, which has {words}")
        }
        Fault::StackPosition => {
            return Error::new(format!(
                "position {} is outside the STACK, which has {}",
                first.wrapping_add(1),
                counted(system.memory.context().stack_reserved, "position")
            ))
            .hint("RESERVE(n) makes the positions up to STACKTOP + n exist");
        }
        Fault::NotBlock => expected("a block", first),
        Fault::NotString => expected("a string", first),
        Fault::NotBitstring => expected("a bitstring", first),
        Fault::NoLength => expected("a string or a bitstring", first),
        Fault::BitField => format!(
            "the field of length {second} at position {first} is outside a value of {}",
            counted(third, "bit")
        ),
        Fault::FieldTooLong => {
            return Error::new(format!(".F. takes 0 to 64 bits, not {first}"))
                .hint(".E. takes a field of any length");
        }
        Fault::CharacterPosition => {
            format!("position {first} is outside the string, which has {}", counted(second, "byte"))
        }
        Fault::Substring => format!(
            "the substring of length {second} at position {first} is outside the string, \
             which has {}",
            counted(third, "byte")
        ),
        Fault::StringTooLong => {
            format!("a string of {} is too long for .SDS. {second}", counted(first, "byte"))
        }
        Fault::NegativeLength => format!("the length {first} is negative"),
        Fault::PointerCount => format!("NUMPOINTERS takes 0 to 3, not {first}"),
        Fault::DivisionByZero => "division by zero".to_owned(),
        Fault::NegativeShift => format!("the shift count {first} is negative"),
        Fault::ZeroStep => "the step of a DO is zero".to_owned(),
        Fault::RealOutOfRange => {
            format!("IFIX of {} does not fit an INTEGER", shown_real(f64::from_bits(first as u64)))
        }
        Fault::NoMagnitude => format!("SIGNAB of {} does not fit 63 bits", i64::MIN),
        Fault::MissingCase => format!("there is no case {first} to go to"),
        Fault::NotLabel => format!("the value {first} is not a label of {procedure}"),
        Fault::BadEntry => bad_entry(system, first),
        Fault::Reentered => {
            return Error::new(format!(
                "{procedure} is entered while it is active, but is not RECURSIVE"
            ));
        }
        Fault::AssertionFailed => "the assertion is false".to_owned(),
        Fault::StackExhausted => {
            return Error::new("the stack is exhausted: the recursion is too deep")
                .hint("check that the recursion ends");
        }
        Fault::Interrupted => "interrupted".to_owned(),
    };
    Error::new(message)
}

fn counted(count: i64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn bad_entry(system: &System, value: i64) -> String {
    let pinned = system.overlays[system.executing].pinned.iter();
    let mut procedures = pinned.flat_map(|&unit| &system.loader.unit(unit).interface.procedures);
    match procedures.find(|procedure| procedure.entry.map(i64::from) == Some(value)) {
        Some(procedure) => format!(
            "APPLY is given {}, whose parameters or result are not declared like those of the call",
            procedure.name
        ),
        None => {
            format!("APPLY is given {value}, which is the ENTRY of no procedure of this overlay")
        }
    }
}
