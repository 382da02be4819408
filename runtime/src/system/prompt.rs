//! What the REPL asks of the system: to run one entry, and to keep the definitions of syntax.

use std::sync::Arc;

use super::{CodeSource, Outcome, System};
use crate::abi::StandardFile;
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::format::Sink;
use crate::source::SourceText;
use crate::unit::Includes;

/// Among a unit's symbols, this says that its texts are entries of the REPL: the last is compiled,
/// and the others only define syntax for it. No directive or `-D` can spell it.
pub const ENTRY_SYMBOL: &str = "<entry>";

/// Entries of the REPL, oldest first, with the texts that they include.
#[derive(Clone, Default)]
pub struct Entries {
    pub text: Vec<Arc<SourceText>>,
    pub includes: Includes,
}

impl System {
    /// The entries so far that have defined macros, symbols, operators or phrases.
    pub fn definitions(&self) -> &Entries {
        &self.definitions
    }

    /// Drops the code source and the executing overlay's main program, and tells if there were any.
    pub fn become_idle(&mut self) -> bool {
        let overlay = &self.overlays[self.executing];
        let was_busy =
            overlay.running.is_some() || overlay.queued.is_some() || self.source.next.is_some();
        self.source = CodeSource::default();
        self.drop_main_programs(self.executing);
        was_busy
    }

    /// Compiles and runs the last of the entries. If it `defines` syntax, they all become the
    /// definitions. Unless execution stops, control comes back to the overlay that has it now.
    pub fn enter(&mut self, Entries { text, includes }: Entries, defines: bool) -> Outcome {
        let home = self.overlays[self.executing].name.clone();
        // A Ctrl-C counts from here, so that one which comes during the compilation is not lost.
        self.memory.context_mut().interrupted = 0;
        self.source = CodeSource { includes, ..CodeSource::new(text, true) };
        self.symbols.push(ENTRY_SYMBOL.into());
        let compiled = self.compile_next();
        self.symbols.pop();
        self.source = CodeSource::default();
        match compiled {
            Ok(Some(unit)) if defines => {
                let (text, includes) = (unit.recipe.text.clone(), unit.recipe.includes.clone());
                self.definitions = Entries { text, includes };
            }
            Ok(_) => {}
            Err(errors) => {
                self.report(&errors);
                return Outcome::NotCompiled;
            }
        }
        let outcome = self.run();
        if outcome == Outcome::Finished {
            self.return_to(&home);
        }
        outcome
    }

    /// The next line of `INPUT`, whose buffer the entries share with the code that they run.
    pub fn read_line(&mut self) -> Result<Option<Vec<u8>>, Diagnostic> {
        self.catalog.select_standard(StandardFile::Input as usize);
        let range = self.catalog.input().and_then(|mut input| input.line());
        let range = range.map_err(Error::into_diagnostic)?;
        Ok(range.map(|range| self.catalog.just_read(range).to_vec()))
    }

    /// Ends any line that `OUTPUT` has begun.
    pub fn end_output_line(&mut self) {
        if let Ok(output) = self.catalog.output_named(b"OUTPUT")
            && output.column() > 0
        {
            // What keeps this from being written is reported at the program's next write.
            let _ = output.write(b"\n");
            self.flush();
        }
    }
}
