//! Takes what `gimli` writes into an object file, with its relocations.

use gimli::LittleEndian;
use gimli::write::{EndianVec, RelocateWriter, Relocation, RelocationTarget, Sections};
use object::write::{Object, SectionId, StandardSection};
use object::{RelocationEncoding, RelocationFlags, RelocationKind, SectionKind};
use rustc_hash::FxHashMap;

use crate::command::object::Outcome;

#[derive(Clone)]
pub struct Section {
    bytes: EndianVec<LittleEndian>,
    relocations: Vec<Relocation>,
}

impl Default for Section {
    fn default() -> Self {
        Self { bytes: EndianVec::new(LittleEndian), relocations: Vec::new() }
    }
}

impl RelocateWriter for Section {
    type Writer = EndianVec<LittleEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: Relocation) {
        self.relocations.push(relocation);
    }
}

pub fn add_all(object: &mut Object, text: SectionId, sections: &Sections<Section>) -> Outcome<()> {
    let mut added = FxHashMap::default();
    // No section refers to one that comes after it.
    sections.for_each(|name, section| {
        if section.bytes.slice().is_empty() {
            return Ok(());
        }
        let id = match name {
            gimli::SectionId::EhFrame => object.section_id(StandardSection::EhFrame),
            _ => object.add_section(Vec::new(), name.name().into(), SectionKind::Debug),
        };
        added.insert(name, id);
        let alignment = if name == gimli::SectionId::EhFrame { 8 } else { 1 };
        object.append_section_data(id, section.bytes.slice(), alignment);
        for relocation in &section.relocations {
            let symbol = object.section_symbol(match relocation.target {
                RelocationTarget::Symbol(_) => text,
                RelocationTarget::Section(name) => added[&name],
            });
            let kind = match relocation.eh_pe.map(gimli::DwEhPe::application) {
                Some(gimli::DW_EH_PE_pcrel) => RelocationKind::Relative,
                _ => RelocationKind::Absolute,
            };
            let (encoding, size) = (RelocationEncoding::Generic, relocation.size * 8);
            let (offset, addend) = (relocation.offset as u64, relocation.addend);
            let flags = RelocationFlags::Generic { kind, encoding, size };
            object
                .add_relocation(id, object::write::Relocation { offset, symbol, addend, flags })?;
        }
        Ok(())
    })
}
