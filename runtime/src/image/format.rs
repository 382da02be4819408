//! The state section of version 1, in postcard's encoding.
//!
//! Every later release reads these types, so they use no type from elsewhere in the crate, their
//! fields never change, and new variants go last. Units are named by their numbers. Texts and
//! places are named by their indices in [`Tables`].

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

#[derive(Serialize, Deserialize)]
pub struct State {
    pub tables: Tables,
    /// By ascending number.
    pub units: Vec<Unit>,
    /// By name.
    pub overlays: Vec<Overlay>,
    /// The index of the overlay that has control.
    pub control: u32,
    pub source: Source,
    pub symbols: Vec<String>,
    pub next_unit: u64,
    pub fresh_numbers: u64,
    pub error_text: String,
    pub definitions: Entries,
}

/// The entries of the REPL that have defined syntax.
#[derive(Serialize, Deserialize)]
pub struct Entries {
    pub text: Vec<u32>,
    pub includes: Vec<Include>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Tables {
    pub places: Vec<Place>,
    pub texts: Vec<Text>,
}

#[derive(Serialize, Deserialize)]
pub struct Place {
    pub file: String,
    pub line: u32,
    pub text: String,
    pub marked: (u32, u32),
    /// An earlier place.
    pub origin: Option<(Cause, u32)>,
}

#[derive(Serialize, Deserialize)]
pub enum Cause {
    Macro(String),
    Phrase(String),
    EmitLine,
}

#[derive(Serialize, Deserialize)]
pub struct Text {
    pub name: String,
    pub bytes: ByteBuf,
    pub first_line: u32,
    /// The start and end of what an emit line wrote, and that line's place.
    pub emitted: Vec<(u32, u32, u32)>,
}

#[derive(Serialize, Deserialize)]
pub enum Include {
    Member { name: String, text: u32 },
    File { from: String, path: String, text: u32 },
}

#[derive(Serialize, Deserialize)]
pub struct Unit {
    pub number: u64,
    pub text: Vec<u32>,
    pub includes: Vec<Include>,
    pub symbols: Vec<String>,
    pub imports: Vec<Group>,
    pub exported: Vec<String>,
    pub first_label: u32,
    pub first_entry: u32,
}

#[derive(Serialize, Deserialize)]
pub struct Group {
    pub name: String,
    /// Each name, with the unit and the variable or procedure that it stands for.
    pub names: Vec<(String, u64, String)>,
}

/// The rest of the code source.
#[derive(Serialize, Deserialize)]
pub struct Source {
    pub text: Vec<u32>,
    /// Where the next unit starts, on the first line of the first text.
    pub offset: u64,
    pub includes: Vec<Include>,
}

#[derive(Serialize, Deserialize)]
pub struct Overlay {
    pub name: ByteBuf,
    /// By ascending number.
    pub units: Vec<Statics>,
    pub groups: Vec<Group>,
    pub pinned: Vec<u64>,
    pub next_label: u32,
    pub next_entry: u32,
    pub running: Option<Main>,
    pub queued: Option<u64>,
    pub frames: Frames,
    pub waiting: bool,
    pub caller: Option<ByteBuf>,
    pub parameter: u32,
    pub stack: Stack,
    pub emit_target: ByteBuf,
    pub compile_target: ByteBuf,
}

#[derive(Serialize, Deserialize)]
pub enum Main {
    Program { unit: u64 },
    Overcall { unit: u64, procedure: String, caller: ByteBuf },
}

#[derive(Serialize, Deserialize)]
pub struct Statics {
    pub unit: u64,
    /// A variable that is not listed has its initial value.
    pub variables: Vec<(String, Sparse)>,
}

/// Memory that is zero but for some runs of bytes, each after its offset.
#[derive(Serialize, Deserialize)]
pub struct Sparse {
    pub length: u64,
    pub runs: Vec<(u64, ByteBuf)>,
}

#[derive(Serialize, Deserialize)]
pub struct Stack {
    pub top: i64,
    pub mark: i64,
    pub words: Sparse,
    pub pointers: Sparse,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Frames {
    pub points: Vec<Point>,
    /// An index of `points` for each activation, outermost first.
    pub list: Vec<u32>,
    /// The values of all of them, end to end.
    pub values: Vec<u64>,
    pub addresses: Vec<Address>,
}

#[derive(Serialize, Deserialize)]
pub struct Point {
    pub unit: u64,
    /// None for the `PROG`.
    pub procedure: Option<String>,
    pub number: u32,
    pub values: Vec<(String, ValueKind)>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum ValueKind {
    Word,
    Pointer,
    /// `X.offset`. If `X.owner` is NULL, it is 0 or one more than an index of the addresses.
    Offset,
}

/// A byte of a static variable.
#[derive(Serialize, Deserialize)]
pub struct Address {
    pub unit: u64,
    pub variable: String,
    pub offset: u32,
}

impl Sparse {
    pub fn of(bytes: &[u8]) -> Self {
        let mut runs: Vec<(u64, ByteBuf)> = Vec::new();
        for (offset, piece) in crate::machine::nonzero_pieces(bytes, 256) {
            match runs.last_mut() {
                Some((start, run)) if *start as usize + run.len() == offset => run.extend(piece),
                _ => runs.push((offset as u64, ByteBuf::from(piece))),
            }
        }
        Self { length: bytes.len() as u64, runs }
    }

    /// Writes the runs over zeros, if they fit.
    pub fn spread(&self, zeros: &mut [u8]) -> Option<()> {
        for (offset, run) in &self.runs {
            zeros.get_mut(*offset as usize..)?.get_mut(..run.len())?.copy_from_slice(run);
        }
        (zeros.len() as u64 == self.length).then_some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_not_zero_is_kept() {
        let mut bytes = vec![0; 100_001];
        (bytes[255], bytes[256], bytes[100_000]) = (1, 2, 3);
        let sparse = Sparse::of(&bytes);
        let runs: Vec<_> = sparse.runs.iter().map(|(start, run)| (*start, run.len())).collect();
        assert_eq!(runs, [(0, 512), (99_840, 161)]);
        let mut again = vec![0; bytes.len()];
        assert!(sparse.spread(&mut again).is_some() && again == bytes);
        assert!(sparse.spread(&mut again[..1000]).is_none());
    }
}
