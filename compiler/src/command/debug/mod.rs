//! Describes units to debuggers and profilers, in an object file: symbols, DWARF and unwind tables.

mod lines;
mod loaded;
mod sections;
mod variables;

use gimli::write::{
    Address, AttributeValue, Dwarf, FrameDescriptionEntry, FrameTable, Sections, UnitEntryId,
};
use little_runtime::unit::{Procedure, ProcedureCode, Unit};
use object::write::{Object, SectionId, Symbol, SymbolSection};
use object::{SymbolFlags, SymbolKind, SymbolScope};

pub use self::loaded::observer;
use self::sections::Section;
use super::object::Outcome;
use crate::backend::target;

const ENCODING: gimli::Encoding =
    gimli::Encoding { format: gimli::Format::Dwarf32, version: 4, address_size: 8 };

/// A unit, and where its code lies in the object's text.
pub struct Placed<'a> {
    pub unit: &'a Unit,
    pub code: &'a [u8],
    pub offset: u64,
}

/// Where the unwind tables go.
#[derive(Clone, Copy, PartialEq)]
pub enum Unwinding {
    /// In `.eh_frame`, which must be loaded near the code.
    Loaded,
    /// In `.debug_frame`.
    ForDebuggers,
}

impl Placed<'_> {
    /// Those that have code, each after its index.
    fn procedures(&self) -> impl Iterator<Item = (u32, &Procedure, &ProcedureCode)> {
        let all = (0..).zip(&self.unit.interface.procedures).zip(&self.unit.native.procedures);
        all.filter_map(|((index, procedure), code)| Some((index, procedure, code.as_ref()?)))
    }

    /// The text is the only symbol that descriptions refer to.
    fn address(&self, offset: u32) -> Address {
        Address::Symbol { symbol: 0, addend: (self.offset + u64::from(offset)).cast_signed() }
    }
}

pub fn add_symbols(object: &mut Object, text: SectionId, placed: &Placed) {
    for (_, procedure, code) in placed.procedures() {
        object.add_symbol(Symbol {
            name: procedure.name.as_bytes().to_vec(),
            value: placed.offset + u64::from(code.offset),
            size: code.bytes.into(),
            kind: SymbolKind::Text,
            scope: SymbolScope::Compilation,
            weak: false,
            section: SymbolSection::Section(text),
            flags: SymbolFlags::None,
        });
    }
}

pub fn add_dwarf(
    object: &mut Object,
    text: SectionId,
    units: &[Placed],
    unwinding: Unwinding,
) -> Outcome<()> {
    let folder = std::env::current_dir().unwrap_or_else(|_| ".".into());
    let mut dwarf = Dwarf::new();
    for placed in units.iter().filter(|placed| !placed.code.is_empty()) {
        dwarf.units.add(compilation_unit(placed, &folder.to_string_lossy()));
    }
    let mut sections = Sections::new(Section::default());
    dwarf.write(&mut sections)?;
    let frames = frame_table(units, unwinding);
    match unwinding {
        Unwinding::Loaded => frames.write_eh_frame(&mut sections.eh_frame)?,
        Unwinding::ForDebuggers => frames.write_debug_frame(&mut sections.debug_frame)?,
    }
    sections::add_all(object, text, &sections)
}

fn compilation_unit(placed: &Placed, folder: &str) -> gimli::write::Unit {
    let name = placed.unit.recipe.text.first().map_or("", |text| &text.name);
    let mut unit = gimli::write::Unit::new(ENCODING, lines::program(placed, folder, name));
    let root = unit.root();
    let entry = unit.get_mut(root);
    entry.set(gimli::DW_AT_producer, string(concat!("little ", env!("CARGO_PKG_VERSION"))));
    // DWARF has no code for LITTLE, and with this one `print` takes the expressions of C.
    entry.set(gimli::DW_AT_language, AttributeValue::Language(gimli::DW_LANG_C99));
    entry.set(gimli::DW_AT_name, AttributeValue::String(lines::path(name)));
    entry.set(gimli::DW_AT_comp_dir, AttributeValue::String(lines::path(folder)));
    entry.set(gimli::DW_AT_low_pc, AttributeValue::Address(placed.address(0)));
    entry.set(gimli::DW_AT_high_pc, AttributeValue::Udata(placed.code.len() as u64));

    let mut scopes = variables::Scopes::default();
    for (index, procedure, code) in placed.procedures() {
        let scope = named_entry(&mut unit, root, gimli::DW_TAG_subprogram, &procedure.name);
        let entry = unit.get_mut(scope);
        entry.set(gimli::DW_AT_external, AttributeValue::FlagPresent);
        entry.set(gimli::DW_AT_low_pc, AttributeValue::Address(placed.address(code.offset)));
        entry.set(gimli::DW_AT_high_pc, AttributeValue::Udata(code.bytes.into()));
        let is_main = placed.unit.interface.main == Some(index);
        scopes.insert(if is_main { "" } else { &procedure.name }, scope);
    }
    variables::describe(&mut unit, placed.unit, &scopes);
    unit
}

fn frame_table(units: &[Placed], unwinding: Unwinding) -> FrameTable {
    let mut common = target::frame_on_entry();
    if unwinding == Unwinding::Loaded {
        common.fde_address_encoding = gimli::DW_EH_PE_pcrel | gimli::DW_EH_PE_sdata4;
    }
    let mut table = FrameTable::default();
    let common = table.add_cie(common);
    for placed in units {
        for (_, _, code) in placed.procedures() {
            let mut entry = FrameDescriptionEntry::new(placed.address(code.offset), code.bytes);
            let bytes = &placed.code[code.offset as usize..][..code.bytes as usize];
            for (offset, change) in target::frame_changes(bytes) {
                entry.add_instruction(offset, change);
            }
            table.add_fde(common, entry);
        }
    }
    table
}

fn named_entry(
    unit: &mut gimli::write::Unit,
    parent: UnitEntryId,
    tag: gimli::DwTag,
    name: &str,
) -> UnitEntryId {
    let entry = unit.add(parent, tag);
    unit.get_mut(entry).set(gimli::DW_AT_name, string(name));
    entry
}

fn string(text: &str) -> AttributeValue {
    AttributeValue::String(text.into())
}
