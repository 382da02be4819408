//! Lays out a unit's home: the statics that its code still uses, and the links to earlier units.

use cranelift_entity::{EntityRef, SecondaryMap};
use little_runtime::compilation::Environment;
use little_runtime::unit::{Home, Interface, Symbol};

use crate::mir::{ProcedureId, Program};

pub struct Layout {
    pub home: Home,
    /// For each of the interface's variables, its offset in the home.
    pub variables: Vec<Option<u32>>,
    /// For each procedure of an earlier unit that is called, where its address is in the home.
    pub links: SecondaryMap<ProcedureId, Option<u32>>,
}

/// Gives the statics their addresses, in a home that `environment` provides, if it has room.
pub fn place_statics(
    program: &mut Program,
    interface: &Interface,
    environment: &mut dyn Environment,
) -> Result<Layout, String> {
    let (is_used, mut is_called) = (program.used_statics(), vec![false; program.bodies.len()]);
    program
        .functions()
        .flat_map(|(_, function)| function.callees())
        .for_each(|callee| is_called[callee.index()] = true);
    let mut layout = Layout {
        home: Home::default(),
        variables: vec![None; interface.variables.len()],
        links: SecondaryMap::new(),
    };
    let mut size = 0u64;
    let mut claim = |bytes: u64| {
        let offset = size.next_multiple_of(if bytes < 64 { 8 } else { 16 });
        // Later units know a static by its address, so even an empty one has its own.
        size = offset + bytes.max(1);
        offset as u32
    };
    for (id, procedure) in program.tables.procedures.iter().filter(|(id, _)| is_called[id.index()])
    {
        if let Some((unit, _)) = procedure.imported {
            let offset = claim(8);
            layout.links[id] = Some(offset);
            layout.home.links.push((offset, Symbol { unit, name: procedure.name.clone() }));
        }
    }
    let own = program
        .tables
        .statics
        .iter_mut()
        .filter(|(id, data)| data.address.is_none() && (data.shared || is_used[id.index()]));
    let mut own: Vec<_> = own.map(|(_, data)| (0, data)).collect();
    // Single variables come first, so that they share few cache lines and pages.
    own.sort_by_key(|(_, data)| data.bytes > 64);
    own.iter_mut().for_each(|(offset, data)| *offset = claim(data.bytes));

    let no_room = || format!("there is no room for {size} more bytes of static variables");
    let home = &mut layout.home;
    home.bytes = i32::try_from(size.next_multiple_of(8)).map_err(|_| no_room())? as u32;
    home.offset = environment.claim_home(home.bytes).ok_or_else(no_room)?;
    for (offset, data) in own {
        data.address = Some(home.offset + offset as i32);
        home.data
            .extend(data.initial.parts().map(|(start, bytes)| (offset + start, bytes.to_vec())));
        home.strings.extend(
            data.initial.strings.iter().map(|(start, text)| (offset + start, text.to_vec())),
        );
        if let Some(variable) = data.variable {
            layout.variables[variable as usize] = Some(offset);
        }
    }
    Ok(layout)
}
