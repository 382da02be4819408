//! What a unit tells later ones of its permanent procedures: their effects, and the bodies of
//! small ones. Between units a static is known by its address.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Surroundings, inline};
use crate::mir::*;

#[derive(Serialize, Deserialize)]
struct Summary {
    /// What the static indices of the rest stand for.
    statics: Vec<Described>,
    effects: Effects,
    never_returns: bool,
    body: Option<Function>,
}

#[derive(Serialize, Deserialize)]
struct Described {
    address: i32,
    array: bool,
    escapes: bool,
}

/// One for each procedure that later units may call. The statics must have their addresses.
pub fn summaries(program: &Program) -> Vec<Option<Vec<u8>>> {
    let summary = |(procedure, body): (&Procedure, &Option<Function>)| {
        let function = body.as_ref().filter(|_| procedure.shared)?;
        let can_inline = function.size() <= inline::WHERE_REPEATED
            && !procedure.resumable
            && function.callees().next().is_none();
        let mut summary = Summary {
            statics: Vec::new(),
            effects: procedure.effects.clone(),
            never_returns: procedure.never_returns,
            body: can_inline.then(|| function.clone()),
        };
        let (mut statics, mut indices) = (Vec::new(), FxHashMap::default());
        summary.rename_statics(|id| {
            let Static { address, array, escapes, .. } = program.tables.statics[id];
            let address = address?;
            Some(*indices.entry(id).or_insert_with(|| {
                statics.push(Described { address, array, escapes });
                StaticId::new(statics.len() - 1)
            }))
        });
        postcard::to_stdvec(&Summary { statics, ..summary }).ok()
    };
    program.tables.procedures.values().zip(&program.bodies).map(summary).collect()
}

pub fn import(program: &mut Program, surroundings: &Surroundings) {
    let Tables { statics, procedures } = &mut program.tables;
    let mut by_address: FxHashMap<i32, StaticId> =
        statics.iter().filter_map(|(id, data)| Some((data.address?, id))).collect();
    for (id, procedure) in procedures.iter_mut() {
        let code = procedure.imported.and_then(|(unit, index)| {
            surroundings.environment.unit(unit).native.procedures[index as usize].as_ref()
        });
        let Some(mut summary) =
            code.and_then(|code| postcard::from_bytes::<Summary>(&code.summary).ok())
        else {
            continue;
        };
        let described = std::mem::take(&mut summary.statics);
        summary.rename_statics(|index| {
            let Described { address, array, escapes } = described[index.index()];
            let name = || format!("{address}").into();
            let new = || {
                statics.push(Static {
                    name: name(),
                    address: Some(address),
                    shared: true,
                    array,
                    escapes,
                    ..Static::default()
                })
            };
            Some(*by_address.entry(address).or_insert_with(new))
        });
        (procedure.effects, procedure.never_returns) = (summary.effects, summary.never_returns);
        program.bodies[id.index()] = summary.body;
    }
}

impl Summary {
    /// A static for which `rename` gives nothing is no longer used.
    fn rename_statics(&mut self, mut rename: impl FnMut(StaticId) -> Option<StaticId>) {
        for regions in [&mut self.effects.reads, &mut self.effects.writes] {
            if let Regions::These(regions) = regions {
                regions.retain_mut(|region| match region {
                    Region::Static(id) => rename(*id).map(|new| *id = new).is_some(),
                    _ => true,
                });
                regions.sort_unstable();
            }
        }
        for instruction in self.body.iter_mut().flat_map(|body| body.values.values_mut()) {
            if let Operation::Address(id)
            | Operation::Load(Access { region: Region::Static(id), .. })
            | Operation::Store { access: Access { region: Region::Static(id), .. }, .. } =
                &mut instruction.operation
            {
                *id = rename(*id).unwrap_or(*id);
            }
        }
    }
}
