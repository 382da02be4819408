//! `OVERCALL`: finds the procedure, and converts its arguments and result at run time.

use little_gc::layout::{INITIAL_OFFSET, SLOT_BYTES, TERMINAL_BYTES};

use super::System;
use super::control::Next;
use crate::calls;
use crate::error::Error;
use crate::loader::Slot;
use crate::memory::{Item, Reference};
use crate::overlay::{Main, Name, OverlayId, shown};
use crate::unit::{Parameter, ValueType, WIDEST_IN_WORDS};

const SLOTS_IN_WORD: usize = (TERMINAL_BYTES / SLOT_BYTES) as usize;

/// An argument that waits for its `OVERCALL`. Its pointers are in [`System::held`].
pub(crate) enum Argument {
    Signed(i64),
    Unsigned(u64),
    Wide(Vec<u64>),
    Real(f64),
    Text { bytes: Vec<u8>, constant: bool },
    Pointer { held: usize },
    Array { bytes: Vec<u8>, length: usize, element: ValueType },
    Pointers { held: std::ops::Range<usize>, element: ValueType },
}

/// A word that is passed to the procedure.
enum Passed {
    Word(u64),
    Held(usize),
}

impl Argument {
    /// A number in `count` words, as assignment would cut or extend it.
    fn words(&self, count: usize) -> Option<Vec<u64>> {
        let (mut words, fill) = match self {
            Self::Signed(value) => (vec![*value as u64], (*value >> 63) as u64),
            Self::Unsigned(value) => (vec![*value], 0),
            Self::Wide(words) => (words.clone(), 0),
            Self::Text { bytes, constant: true } if bytes.len() == 1 => (vec![bytes[0].into()], 0),
            _ => return None,
        };
        words.resize(count, fill);
        Some(words)
    }
}

fn describe(parameter: Parameter) -> String {
    let element = match parameter.element {
        ValueType::Bits(size) => format!("SIZE {size}"),
        ValueType::Integer => "INTEGER".to_owned(),
        ValueType::Real => "REAL".to_owned(),
        ValueType::Text(capacity) => format!(".SDS. {capacity}"),
        ValueType::Pointer(_) => "POINTER".to_owned(),
    };
    if parameter.is_array { format!("an array of {element}") } else { element }
}

impl System {
    /// Calls a procedure of `target` with the queued arguments. The caller is already suspended.
    pub(crate) fn overcall(&mut self, target: OverlayId, procedure: &[u8]) -> Result<(), Error> {
        let name = || shown(&self.overlays[target].name);
        if target == self.executing {
            return Err(Error::new(format!("cannot OVERCALL {}, which is executing", name())));
        }
        if self.overlays[target].waiting {
            let reason = "which is waiting in an OVERCALL of its own";
            return Err(Error::new(format!("cannot OVERCALL {}, {reason}", name())));
        }
        let (slot, index) = self.find_permanent(target, procedure)?;
        let unit = self.loader[slot].unit.clone();
        let code = self.loader[slot].address(index).expect("a permanent procedure has code");
        let callee = &unit.interface.procedures[index as usize];
        let passed = self.convert_arguments(&callee.name, &callee.signature.parameters)?;

        let caller = self.overlays[self.executing].name.clone();
        self.overlays[self.executing].waiting = true;
        self.abandon(target);
        let overlay = &mut self.overlays[target];
        overlay.hold(unit.recipe.id);
        overlay.running = Some(Main { unit: unit.recipe.id, overcall: Some((index, caller)) });
        let replaced = overlay.queued.take();
        self.release(target, replaced.into_iter().collect());
        self.pass_control(target);
        for (word, passed) in self.memory.context_mut().transfer.iter_mut().zip(passed) {
            *word = match passed {
                Passed::Word(word) => word,
                Passed::Held(index) => self.held[index].0.into(),
            };
        }
        self.held.clear();
        self.next = Some(Next::Call(code));
        Ok(())
    }

    /// Reads `GROUP NAME` or `GROUP_NAME`.
    fn find_permanent(&self, target: OverlayId, path: &[u8]) -> Result<(Slot, u32), Error> {
        let overlay = &self.overlays[target];
        let path = String::from_utf8_lossy(path).to_ascii_uppercase();
        let readings: Vec<_> = match *path.split_ascii_whitespace().collect::<Vec<_>>() {
            [group, name] => vec![(group, name)],
            [joined] => joined
                .match_indices('_')
                .map(|(at, _)| (&joined[..at], &joined[at + 1..]))
                .collect(),
            _ => Vec::new(),
        };
        let mut symbols =
            readings.into_iter().filter_map(|(group, name)| overlay.groups.get(group)?.get(name));
        let refuse = |reason: &str| {
            let (path, name) = (shown(path.as_bytes()), shown(&overlay.name));
            Error::new(format!("{path} {reason} in the overlay {name}"))
        };
        let Some(symbol) = symbols.next() else {
            return Err(refuse("is no permanent name").hint("write 'GROUP NAME' or 'GROUP_NAME'"));
        };
        if symbols.next().is_some() {
            return Err(
                refuse("has two readings").hint("put a blank between the group and the name")
            );
        }
        let slot = self.loader.slot(symbol.unit);
        let index = self.loader[slot].procedure(&symbol.name);
        Ok((slot, index.ok_or_else(|| refuse("is no procedure"))?))
    }

    fn convert_arguments(
        &mut self,
        callee: &str,
        parameters: &[Parameter],
    ) -> Result<Vec<Passed>, Error> {
        let arguments = std::mem::take(&mut self.overcall_arguments);
        if arguments.len() != parameters.len() {
            let (wanted, given) = (parameters.len(), arguments.len());
            let noun = if wanted == 1 { "argument" } else { "arguments" };
            return Err(Error::new(format!(
                "{callee} takes {wanted} {noun}, but OVERCALL gives {given}"
            )));
        }
        // One copy of them all keeps what they share.
        let mut copies = std::mem::take(&mut self.held);
        self.deep_copy(&mut copies)?;
        self.held = copies;
        let mut passed = Vec::new();
        for (number, (argument, &parameter)) in (1..).zip(arguments.iter().zip(parameters)) {
            let Some(words) = self.convert(argument, parameter)? else {
                let (given, wanted) =
                    (self.describe_argument(argument, parameter), describe(parameter));
                return Err(Error::new(format!(
                    "argument {number} of {callee} is {given}, but the parameter is {wanted}"
                )));
            };
            passed.extend(words);
        }
        Ok(passed)
    }

    fn describe_argument(&self, argument: &Argument, parameter: Parameter) -> &'static str {
        match argument {
            Argument::Signed(_) | Argument::Unsigned(_) | Argument::Wide(_) => "a number",
            Argument::Real(_) => "a REAL",
            Argument::Text { .. } => "a string",
            Argument::Pointer { held } => self.memory.item(self.held[*held]).noun(),
            _ if parameter.is_array => "an array of other elements",
            _ => "an array",
        }
    }

    /// The words for one parameter, if the argument suits it.
    fn convert(
        &mut self,
        argument: &Argument,
        parameter: Parameter,
    ) -> Result<Option<Vec<Passed>>, Error> {
        if parameter.is_array {
            return self.convert_array(argument, parameter.element);
        }
        let word = |word| vec![Passed::Word(word)];
        Ok(Some(match (parameter.element, argument) {
            (ValueType::Pointer(_), Argument::Pointer { held }) => vec![Passed::Held(*held)],
            (ValueType::Pointer(_), Argument::Text { bytes, .. }) => {
                let string = self.new_string(bytes)?;
                vec![self.pass(string)]
            }
            (ValueType::Text(_), Argument::Text { bytes, .. }) => self.pass_room(bytes)?,
            (ValueType::Text(_), Argument::Pointer { held }) => {
                let Item::String(text) = self.memory.item(self.held[*held]) else {
                    return Ok(None);
                };
                let bytes = self.memory.bytes(text).to_vec();
                self.pass_room(&bytes)?
            }
            (ValueType::Real, Argument::Real(value)) => word(value.to_bits()),
            (ValueType::Real, Argument::Signed(value)) => word((*value as f64).to_bits()),
            (ValueType::Real, Argument::Wide(words)) => {
                let wide = self.new_wide(words, 64 * words.len() as u64)?;
                word(calls::wide_to_real(self, wide).to_bits())
            }
            (ValueType::Real, _) => {
                return Ok(argument.words(1).map(|words| word((words[0] as f64).to_bits())));
            }
            (ValueType::Integer, _) => return Ok(argument.words(1).map(|words| word(words[0]))),
            (ValueType::Bits(size), _) => {
                let count = size.div_ceil(64) as usize;
                let Some(mut words) = argument.words(count) else { return Ok(None) };
                words[count - 1] &= u64::MAX >> (size.wrapping_neg() % 64);
                if size <= WIDEST_IN_WORDS {
                    words.into_iter().map(Passed::Word).collect()
                } else {
                    let wide = self.new_wide(&words, size.into())?;
                    vec![self.pass(wide)]
                }
            }
            _ => return Ok(None),
        }))
    }

    fn convert_array(
        &mut self,
        argument: &Argument,
        wanted: ValueType,
    ) -> Result<Option<Vec<Passed>>, Error> {
        Ok(Some(match argument {
            Argument::Array { bytes, length, element } if *element == wanted => {
                let block = self.new_block(bytes)?;
                self.pass_view(block, INITIAL_OFFSET.into(), *length)
            }
            Argument::Pointers { held, element } if *element == wanted => {
                // Terminal words lie downwards from the header, so the last one comes first.
                let words = held.len().div_ceil(SLOTS_IN_WORD);
                let block = self.allocate_block(0, words as u64, [])?;
                for (index, &pointer) in self.held[held.clone()].iter().enumerate() {
                    let word = words - 1 - index / SLOTS_IN_WORD;
                    self.heap.set_slot(block, word as u64, index % SLOTS_IN_WORD, pointer);
                }
                self.pass_view(block, -(words as i64 * TERMINAL_BYTES as i64), held.len())
            }
            _ => return Ok(None),
        }))
    }

    fn pass(&mut self, item: Reference) -> Passed {
        self.held.push(item);
        Passed::Held(self.held.len() - 1)
    }

    fn pass_view(&mut self, owner: Reference, offset: i64, length: usize) -> Vec<Passed> {
        vec![self.pass(owner), Passed::Word(offset as u64), Passed::Word(length as u64)]
    }

    /// A string, in room of its own length.
    fn pass_room(&mut self, bytes: &[u8]) -> Result<Vec<Passed>, Error> {
        let room = self.new_block(&[&bytes.len().to_le_bytes(), bytes].concat())?;
        Ok(self.pass_view(room, INITIAL_OFFSET.into(), bytes.len()))
    }

    fn new_wide(&mut self, words: &[u64], size: u64) -> Result<Reference, Error> {
        let wide = self.allocate_bits(size, [])?;
        self.memory.words_mut(wide).copy_from_slice(words);
        Ok(wide)
    }

    /// Passes control back with the result, which is in the transfer area.
    pub(super) fn return_from_overcall(
        &mut self,
        result: Option<ValueType>,
        caller: &Name,
    ) -> Result<(), Error> {
        let Some(target) = self.overlays.find_target(self.executing, caller) else {
            let (caller, callee) = (shown(caller), shown(&self.overlays[self.executing].name));
            return Err(Error::new(format!(
                "the overlay {caller} was dropped before its OVERCALL of {callee} returned"
            )));
        };
        let transfer = self.memory.transfer();
        let item = Reference(transfer[0] as u32);
        let words = match result {
            None => return self.pass_control_with(target, Reference::NULL),
            Some(ValueType::Pointer(_) | ValueType::Text(_)) => {
                return self.pass_control_with(target, item);
            }
            Some(ValueType::Bits(size)) if size > WIDEST_IN_WORDS => self.memory.words(item),
            Some(ValueType::Bits(size)) => &transfer[..size.div_ceil(64) as usize],
            Some(ValueType::Integer | ValueType::Real) => &transfer[..1],
        };
        let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        let block = self.new_block(&bytes)?;
        self.pass_control_with(target, block)
    }
}
