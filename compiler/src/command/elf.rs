//! Small changes to finished ELF files. Each gives `None` if the file is not as it expects.

use std::ops::Range;

use object::LittleEndian as LE;
use object::elf::{FileHeader64, SHT_PROGBITS, SectionHeader64};
use object::pod::{bytes_of_slice, from_bytes_mut, slice_from_bytes_mut};
use object::read::elf::{FileHeader, SectionHeader, SectionTable};

type Header = FileHeader64<LE>;
type Section = SectionHeader64<LE>;

const ALIGNMENT: usize = 16;

fn sections(file: &[u8]) -> Option<SectionTable<'_, Header>> {
    Header::parse(file).ok()?.sections(LE, file).ok()
}

fn section_mut(file: &mut [u8], index: usize) -> Option<&mut Section> {
    let table = Header::parse(&*file).ok()?.e_shoff(LE) as usize;
    slice_from_bytes_mut(file.get_mut(table..)?, index + 1).ok()?.0.last_mut()
}

fn extent(section: &Section) -> Option<Range<usize>> {
    section.file_range(LE).map(|(start, bytes)| start as usize..(start + bytes) as usize)
}

pub fn section_contents<'a>(file: &'a [u8], name: &str) -> Option<&'a [u8]> {
    sections(file)?.section_by_name(LE, name.as_bytes())?.1.data(LE, file).ok()
}

/// Adds a section that is not loaded. New tables of names and of sections follow it.
pub fn append_section(file: &mut Vec<u8>, name: &str, contents: &[u8]) -> Option<()> {
    let mut table: Vec<Section> = sections(file)?.iter().copied().collect();
    let names_index = Header::parse(&**file).ok()?.shstrndx(LE, &**file).ok()? as usize;
    let old_names = *table.get(names_index)?;
    let names = [file.get(extent(&old_names)?)?, name.as_bytes(), b"\0"].concat();

    let mut append = |section: &mut Section, bytes: &[u8]| {
        file.resize(file.len().next_multiple_of(ALIGNMENT), 0);
        section.sh_offset.set(LE, file.len() as u64);
        section.sh_size.set(LE, bytes.len() as u64);
        file.extend_from_slice(bytes);
    };
    // The first section of every file is all zeros.
    let mut added = table[0];
    added.sh_name.set(LE, old_names.sh_size(LE) as u32);
    added.sh_type.set(LE, SHT_PROGBITS);
    added.sh_addralign.set(LE, ALIGNMENT as u64);
    append(&mut added, contents);
    append(&mut table[names_index], &names);
    table.push(added);

    let table_offset = file.len().next_multiple_of(ALIGNMENT);
    file.resize(table_offset, 0);
    file.extend_from_slice(bytes_of_slice(&table));
    let header: &mut Header = from_bytes_mut(file).ok()?.0;
    header.e_shoff.set(LE, table_offset as u64);
    header.e_shnum.set(LE, table.len().try_into().ok()?);
    Some(())
}

/// Says at which address an object file's text is.
pub fn place_text(object: &mut [u8], address: usize) -> Option<()> {
    let (index, _) = sections(object)?.section_by_name(LE, b".text")?;
    section_mut(object, index.0)?.sh_addr.set(LE, address as u64);
    Some(())
}

/// Gives new code, which refers to nothing, to the function of an object file whose name has all
/// these parts. The function must have a section to itself.
pub fn replace_function(object: &mut [u8], parts: &[&str], code: &[u8]) -> Option<()> {
    let table = sections(object)?;
    let (index, function) = table.enumerate().find(|(_, section)| {
        let name = table.section_name(LE, section).unwrap_or_default();
        let holds = |part: &&str| memchr::memmem::find(name, part.as_bytes()).is_some();
        name.starts_with(b".text.") && parts.iter().all(holds)
    })?;
    let (relocations, _) = table.enumerate().find(|(_, section)| {
        section.sh_type(LE) == object::elf::SHT_RELA && section.info_link(LE) == index
    })?;
    let extent = extent(function)?;
    object.get_mut(extent)?.get_mut(..code.len())?.copy_from_slice(code);
    section_mut(object, relocations.0)?.sh_size.set(LE, 0);
    Some(())
}
