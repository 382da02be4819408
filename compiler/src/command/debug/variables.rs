//! The static variables, which lie at fixed offsets from the base register.

use gimli::write::{AttributeValue, Expression, Unit as Entries, UnitEntryId};
use little_runtime::unit::{Declaration, Unit, ValueType};
use rustc_hash::FxHashMap;

use super::{named_entry, string};
use crate::backend::target;

/// The entry of each procedure, by the prefix of its variables' names.
pub type Scopes<'a> = FxHashMap<&'a str, UnitEntryId>;

pub fn describe(entries: &mut Entries, unit: &Unit, scopes: &Scopes) {
    let mut types = FxHashMap::default();
    for (variable, offset) in unit.interface.variables.iter().zip(&unit.native.variables) {
        let (scope, name) = match variable.name.split_once(':') {
            Some((procedure, name)) => (scopes.get(procedure).copied(), name),
            None => (Some(entries.root()), variable.name.rsplit('.').next().unwrap_or_default()),
        };
        let is_hidden = !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let (Some(scope), &Some(offset), false) = (scope, offset, is_hidden) else { continue };
        let declaration = variable.declaration;
        let ty = *types.entry(declaration).or_insert_with(|| declared_type(entries, declaration));
        let mut location = Expression::new();
        location.op_breg(target::BASE, i64::from(unit.native.home.offset) + i64::from(offset));
        let entry = named_entry(entries, scope, gimli::DW_TAG_variable, name);
        let entry = entries.get_mut(entry);
        entry.set(gimli::DW_AT_type, AttributeValue::UnitRef(ty));
        entry.set(gimli::DW_AT_location, AttributeValue::Exprloc(location));
    }
}

fn declared_type(entries: &mut Entries, declaration: Declaration) -> UnitEntryId {
    let element = value_type(entries, declaration.element);
    declaration.length.map_or(element, |length| array(entries, element, length.into()))
}

fn value_type(entries: &mut Entries, ty: ValueType) -> UnitEntryId {
    match ty {
        ValueType::Integer => base(entries, "INTEGER", gimli::DW_ATE_signed, ty.bytes()),
        ValueType::Real => base(entries, "REAL", gimli::DW_ATE_float, ty.bytes()),
        ValueType::Pointer(_) => base(entries, "POINTER", gimli::DW_ATE_unsigned, ty.bytes()),
        ValueType::Bits(size @ ..=64) => {
            base(entries, &format!("SIZE({size})"), gimli::DW_ATE_unsigned, ty.bytes())
        }
        ValueType::Bits(_) => {
            let word = value_type(entries, ValueType::Bits(64));
            array(entries, word, ty.bytes() / 8)
        }
        ValueType::Text(capacity) => {
            let length = value_type(entries, ValueType::Integer);
            let character = base(entries, "char", gimli::DW_ATE_unsigned_char, 1);
            let characters = array(entries, character, capacity.into());
            let text = entries.add(entries.root(), gimli::DW_TAG_structure_type);
            entries.get_mut(text).set(gimli::DW_AT_byte_size, AttributeValue::Udata(ty.bytes()));
            for (name, ty, offset) in [("length", length, 0), ("text", characters, 8)] {
                let member = named_entry(entries, text, gimli::DW_TAG_member, name);
                let member = entries.get_mut(member);
                member.set(gimli::DW_AT_type, AttributeValue::UnitRef(ty));
                member.set(gimli::DW_AT_data_member_location, AttributeValue::Udata(offset));
            }
            text
        }
    }
}

fn base(entries: &mut Entries, name: &str, encoding: gimli::DwAte, bytes: u64) -> UnitEntryId {
    let ty = entries.add(entries.root(), gimli::DW_TAG_base_type);
    let entry = entries.get_mut(ty);
    entry.set(gimli::DW_AT_name, string(name));
    entry.set(gimli::DW_AT_encoding, AttributeValue::Encoding(encoding));
    entry.set(gimli::DW_AT_byte_size, AttributeValue::Udata(bytes));
    ty
}

fn array(entries: &mut Entries, element: UnitEntryId, length: u64) -> UnitEntryId {
    let array = entries.add(entries.root(), gimli::DW_TAG_array_type);
    entries.get_mut(array).set(gimli::DW_AT_type, AttributeValue::UnitRef(element));
    let range = entries.add(array, gimli::DW_TAG_subrange_type);
    let range = entries.get_mut(range);
    range.set(gimli::DW_AT_lower_bound, AttributeValue::Udata(1));
    range.set(gimli::DW_AT_upper_bound, AttributeValue::Udata(length));
    array
}
