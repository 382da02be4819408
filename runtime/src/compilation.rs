//! The one way from the runtime to the compiler. A small executable has no [`Compiler`].

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::diagnostic::Diagnostic;
use crate::source::SourceText;
use crate::unit::{GroupChange, Groups, Includes, Recipe, Unit, UnitId};

pub trait Compiler {
    /// Compiles one unit. It changes nothing but by [`Environment::claim_home`].
    fn compile(
        &mut self,
        request: Request<'_>,
        environment: &mut dyn Environment,
    ) -> Result<Compiled, Vec<Diagnostic>>;

    /// Compiles a unit of an image again; the environment's groups are not consulted.
    fn recompile(
        &mut self,
        recipe: &Recipe,
        environment: &mut dyn Environment,
    ) -> Result<Unit, Vec<Diagnostic>>;

    /// Names this compiler's build, level and processor features, for a cache of native code.
    fn cache_key(&self) -> String;

    /// Whether code that was cached under `key` serves as if this compiler had made it.
    fn accepts_cache(&self, key: &str) -> bool;

    /// Decodes a file of the operating system that is to be compiled.
    fn decode(&self, bytes: Vec<u8>) -> Vec<u8>;

    /// Adds to `includes` every file that `text` may include, so that an image can keep them.
    fn gather_includes(&self, text: &[Arc<SourceText>], includes: &mut Includes);
}

pub struct Request<'a> {
    pub text: &'a [Arc<SourceText>],
    pub start: Position,
    /// For `COMPILE`: the text must be one unit, and only comments may follow its `FINISH`.
    pub whole: bool,
    /// Included texts that the system already holds, which go before any on disk.
    pub includes: &'a Includes,
    pub symbols: &'a [String],
    pub id: UnitId,
    pub first_label: u32,
    pub first_entry: u32,
}

/// A place between the units of a code source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Position {
    pub text: usize,
    pub offset: usize,
    /// The lines of that text before `offset`, so that no unit has to count them again.
    pub lines: u32,
}

pub struct Compiled {
    pub unit: Unit,
    pub changes: Vec<GroupChange>,
    pub warnings: Vec<Diagnostic>,
    /// Where the next unit starts, unless only blanks and comments are left.
    pub next: Option<Position>,
}

/// The overlay that a unit is compiled into.
pub trait Environment {
    fn groups(&self) -> &Groups;

    /// A unit that a permanent name, or a dependency of such a unit, refers to.
    fn unit(&self, id: UnitId) -> &Arc<Unit>;

    /// Sets aside the unit's static storage, at a multiple of 16, and gives its offset from the
    /// base, if there is room. The runtime takes it back if the compilation fails.
    fn claim_home(&mut self, bytes: u32) -> Option<i32>;
}
