//! The unit's static storage: its variables, those it imports, and its constants.

use std::sync::Arc;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use little_runtime::compilation::Environment;
use little_runtime::unit::{Declaration, ValueType, Variable};
use rustc_hash::FxHashMap;

use crate::check::tree::{self, InitialRun, InitialValue, Storage, VariableId};
use crate::mir::{Initial, Static, StaticId, Tables};

pub struct Statics {
    pub table: PrimaryMap<StaticId, Static>,
    /// For the unit's interface.
    pub variables: Vec<Variable>,
    of_variable: SecondaryMap<VariableId, Option<StaticId>>,
    constants: FxHashMap<Arc<[u8]>, StaticId>,
}

impl Statics {
    pub fn new(unit: &tree::Unit, environment: &dyn Environment) -> Self {
        let mut statics = Self {
            table: Tables::default().statics,
            variables: Vec::new(),
            of_variable: SecondaryMap::new(),
            constants: FxHashMap::default(),
        };
        let mut imported = FxHashMap::default();
        for (id, variable) in &unit.variables {
            let declaration = variable.declaration;
            let (made, shared) = match variable.storage {
                Storage::Activation => continue,
                Storage::Static { exported } => {
                    (statics.variable(variable.name.clone(), declaration), exported)
                }
                Storage::Imported { unit, index } => {
                    let native = &environment.unit(unit).native;
                    let address = native.variables[index as usize]
                        .map(|offset| native.home.offset + offset as i32);
                    let name = format!("{}/{}", unit.0, variable.name).into();
                    let data =
                        Static { name, bytes: declaration.bytes(), address, ..Static::default() };
                    (*imported.entry(address).or_insert_with(|| statics.table.push(data)), true)
                }
            };
            let data = &mut statics.table[made];
            data.shared = shared;
            data.array = declaration.length.is_some();
            data.escapes = shared && (data.array || !fits_a_register(declaration.element));
            variable
                .initial
                .iter()
                .for_each(|run| initialise(&mut data.initial, run, declaration.element));
            statics.of_variable[id] = Some(made);
        }
        statics
    }

    /// None for a variable of an activation.
    pub fn of(&self, variable: VariableId) -> Option<StaticId> {
        self.of_variable[variable]
    }

    /// A variable that images keep by its name.
    pub fn variable(&mut self, name: Arc<str>, declaration: Declaration) -> StaticId {
        let variable = Some(self.variables.len() as u32);
        self.variables.push(Variable { name: name.clone(), declaration });
        self.table.push(Static { name, bytes: declaration.bytes(), variable, ..Static::default() })
    }

    pub fn active_flag(&mut self, procedure: &str) -> StaticId {
        let name = format!("{procedure}:#active").into();
        self.table.push(Static { name, bytes: 1, shared: true, ..Static::default() })
    }

    pub fn constant(&mut self, bytes: &Arc<[u8]>) -> StaticId {
        let number = self.constants.len();
        *self.constants.entry(bytes.clone()).or_insert_with(|| {
            let name = format!("#{number}").into();
            let mut data =
                Static { name, bytes: bytes.len() as u64, constant: true, ..Static::default() };
            data.initial.write(0, bytes);
            self.table.push(data)
        })
    }
}

fn fits_a_register(ty: ValueType) -> bool {
    !matches!(ty, ValueType::Text(_) | ValueType::Bits(65..))
}

fn initialise(initial: &mut Initial, run: &InitialRun, element: ValueType) {
    let size = element.bytes() as u32;
    let whole = run.first * size..(run.first + run.count) * size;
    let offsets = whole.clone().step_by(size as usize);
    let mut stored: Vec<u8> = match (&run.value, element) {
        (InitialValue::Text(text), ValueType::Pointer(_)) => {
            return initial.strings.extend(offsets.map(|offset| (offset, text.clone())));
        }
        (InitialValue::Text(text), _) => {
            (text.len() as u64).to_le_bytes().into_iter().chain(text.iter().copied()).collect()
        }
        (InitialValue::Words(words), _) => {
            words.iter().flat_map(|word| word.to_le_bytes()).take(size as usize).collect()
        }
    };
    if stored.iter().all(|&byte| byte == 0) {
        initial.strings.extract_if(whole.clone(), |_, _| true).for_each(drop);
        initial.clear(whole);
    } else if matches!(element, ValueType::Text(_)) {
        offsets.for_each(|offset| initial.write(offset, &stored));
    } else {
        // A long run goes in many elements at a time.
        stored.resize(size as usize, 0);
        let many = stored.repeat(run.count.clamp(1, 1024) as usize);
        for offset in whole.clone().step_by(many.len()) {
            initial.write(offset, &many[..many.len().min((whole.end - offset) as usize)]);
        }
    }
}
