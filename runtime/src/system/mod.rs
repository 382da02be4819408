//! The running system: its memory, files, overlays and code source.
//!
//! A command makes a [`System`] inside [`crate::with_large_stack`], gives it a code source or an
//! image or both, and calls [`System::run`] and then [`System::finish`].

mod control;
mod heap;
mod options;
mod overcall;
mod overlays;
mod prompt;
mod report;
mod units;

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use little_gc::Heap;

pub(crate) use self::control::Next;
pub(crate) use self::options::HeapSettings;
pub use self::options::{LoadObserver, Options, Reporter, report_on_standard_error};
pub(crate) use self::overcall::Argument;
pub use self::prompt::{ENTRY_SYMBOL, Entries};
pub(crate) use self::units::{CodeSource, Occasion};
use crate::compilation::{Compiler, Position};
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::files::{Catalog, describe};
use crate::loader::{EmitLine, Loader};
use crate::machine::{self, Interrupts, NativeStack, StackBounds};
use crate::memory::{Memory, Reference};
use crate::overlay::{Name, OverlayId, Overlays, name_of, shown};
use crate::source::SourceText;
use crate::unit::{Groups, Includes, Unit, UnitId};

/// As much as a 32-bit offset from the base can reach.
const PREFIX_BYTES: usize = 2 << 30;

pub struct System {
    pub(crate) memory: Memory,
    pub(crate) native: NativeStack,
    pub(crate) loader: Loader,
    pub(crate) overlays: Overlays,
    pub(crate) executing: OverlayId,
    pub(crate) next: Option<Next>,
    /// References that the runtime keeps between its own allocations.
    pub(crate) held: Vec<Reference>,
    pub(crate) overcall_arguments: Vec<Argument>,
    stack: StackBounds,
    /// How far down recursion may go when no frame is suspended.
    frame_floor: usize,

    pub(crate) catalog: Catalog,
    pub(crate) arguments: Vec<Vec<u8>>,
    /// What `ERRORTEXT()` gives.
    pub(crate) error_text: String,
    pub(crate) fresh_numbers: u64,

    pub(crate) compiler: Option<Box<dyn Compiler>>,
    /// The cache key of the code that a system without a compiler was started with.
    pub(crate) linked_key: String,
    pub(crate) source: CodeSource,
    pub(crate) symbols: Vec<String>,
    pub(crate) definitions: Entries,
    pub(crate) next_unit: UnitId,

    save_at_end: Option<PathBuf>,
    shows_statistics: bool,
    reporter: Reporter,
    lost_output: bool,
    on_load: Option<LoadObserver>,
    interrupts: Option<Interrupts>,
    /// Last, so that it outlasts all that points into it.
    pub(crate) heap: Heap,
}

/// How execution ended. Any message has been reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Outcome {
    /// The code source is exhausted.
    Finished,
    /// By `STOP`, `SAVEALL` or a closed pipe.
    Stopped(u8),
    NotCompiled,
    /// A setting or a file of the command line cannot be used.
    Unusable,
    /// By a run-time error.
    Failed,
}

impl Outcome {
    pub fn status(self) -> u8 {
        match self {
            Self::Finished => 0,
            Self::Stopped(status) => status,
            Self::NotCompiled => 1,
            Self::Unusable => 2,
            Self::Failed => 3,
        }
    }
}

impl System {
    /// A system with one empty overlay, `MAIN`, and no code source. It heeds `LITTLE_HEAP` and
    /// `LITTLE_GC`. A failure is [`Outcome::Unusable`].
    pub fn new(options: Options) -> Result<Self, Diagnostic> {
        Self::with_settings(options, HeapSettings::from_environment()?)
    }

    pub(crate) fn with_settings(
        options: Options,
        settings: HeapSettings,
    ) -> Result<Self, Diagnostic> {
        let HeapSettings { cap, stress, statistics } = settings;
        let heap = Heap::new(little_gc::Options { cap, stress, prefix_bytes: PREFIX_BYTES })
            .map_err(|error| {
                Diagnostic::error(format!("no room for a heap: {}", describe(&error)))
            })?;
        let mut catalog = Catalog::default();
        for (name, path) in options.bindings {
            if name.eq_ignore_ascii_case(b"MAIN") {
                return Err(Diagnostic::error(
                    "'MAIN' is an overlay, and cannot be bound to a file",
                ));
            }
            catalog.bind(&name, path);
        }
        let mut system = Self {
            memory: Memory::new(&heap),
            native: NativeStack::new(heap.base()),
            loader: Loader::new(heap.prefix_bytes()),
            overlays: Overlays::default(),
            executing: OverlayId::default(),
            next: None,
            held: Vec::new(),
            overcall_arguments: Vec::new(),
            stack: StackBounds::of_this_thread(),
            frame_floor: usize::MAX,
            catalog,
            arguments: options.arguments,
            error_text: String::new(),
            fresh_numbers: 0,
            compiler: options.compiler,
            linked_key: String::new(),
            source: CodeSource::default(),
            symbols: options.symbols,
            definitions: Entries::default(),
            next_unit: UnitId(0),
            save_at_end: options.save,
            shows_statistics: statistics,
            reporter: options.reporter,
            lost_output: false,
            on_load: options.on_load,
            interrupts: None,
            heap,
        };
        system.memory.context_mut().calls = machine::call_addresses();
        system.start_empty();
        Ok(system)
    }

    pub(crate) fn start_empty(&mut self) {
        let main = self.overlays.create(name_of(b"MAIN"));
        self.give_control(main);
    }

    /// Frees every overlay, unit and item, and leaves none executing.
    pub(crate) fn clear(&mut self) {
        self.overlays = Overlays::default();
        self.loader.clear(&mut self.memory);
        self.heap.clear();
        self.held.clear();
        self.source = CodeSource::default();
        self.definitions = Entries::default();
    }

    /// Makes the user's text the code source. Its warnings are reported.
    pub fn set_source(&mut self, text: Vec<Arc<SourceText>>) {
        self.source = CodeSource::new(text, true);
    }

    /// The code source, where its next unit starts, and the includes that came with it, unless it
    /// is exhausted.
    pub fn remaining_source(&self) -> Option<(&[Arc<SourceText>], Position, &Includes)> {
        Some((&self.source.text, self.source.next?, &self.source.includes))
    }

    /// Compiles the next unit of the code source, if there is one, and does not run it.
    pub fn compile_next(&mut self) -> Result<Option<Arc<Unit>>, Vec<Diagnostic>> {
        let mut source = std::mem::take(&mut self.source);
        let target = self.overlays[self.executing].name.clone();
        let compiled = self.compile_unit(&mut source, &target, Occasion::NextUnit);
        self.source = source;
        compiled
    }

    /// Checks that an overlay of this name exists or can be made.
    pub fn check_overlay_name(&self, name: &[u8]) -> Result<(), Diagnostic> {
        self.check_target(name).map_err(Error::into_diagnostic)
    }

    /// Adds all the units of `text` to an overlay, by default the one with control, which is
    /// created if need be. No overlay counts as executing, and the code source stays as it is.
    pub fn compile_into(
        &mut self,
        text: Vec<Arc<SourceText>>,
        overlay: Option<&[u8]>,
    ) -> Result<(), Vec<Diagnostic>> {
        let target = overlay.map_or_else(|| self.overlays[self.executing].name.clone(), name_of);
        self.check_overlay_name(&target).map_err(|refusal| vec![refusal])?;
        let mut source = CodeSource::new(text, true);
        while self.compile_unit(&mut source, &target, Occasion::Offline)?.is_some() {}
        Ok(())
    }

    /// Whether running on might compile anything.
    pub fn needs_compiler(&self) -> bool {
        self.source.next.is_some() || self.loader.units().any(|unit| unit.interface.needs_compiler)
    }

    /// The `-D` symbols, with those of an image.
    pub fn symbols(&self) -> &[String] {
        &self.symbols
    }

    /// The permanent names of the executing overlay.
    pub fn groups(&self) -> &Groups {
        &self.overlays[self.executing].groups
    }

    /// The unit that a permanent name refers to.
    pub fn unit(&self, id: UnitId) -> Option<&Arc<Unit>> {
        self.loader.find(id).map(|loaded| &loaded.unit)
    }

    /// From now on, Ctrl-C is a run-time error of code that was compiled to poll for it.
    pub fn catch_interrupts(&mut self) {
        self.interrupts.get_or_insert_with(|| Interrupts::catch(self.memory.base()));
    }

    /// Runs until execution ends, and flushes the files. The system can then be given another code
    /// source and run again; after an error, control is back in the overlay that had it at first,
    /// with no main program.
    pub fn run(&mut self) -> Outcome {
        let first = self.overlays[self.executing].name.clone();
        let mut outcome = self.execute();
        self.flush();
        if std::mem::take(&mut self.lost_output) {
            outcome = Outcome::Failed;
        }
        if outcome != Outcome::Finished {
            self.held.clear();
            self.overcall_arguments.clear();
            self.drop_main_programs(self.executing);
        }
        if matches!(outcome, Outcome::Failed | Outcome::NotCompiled) {
            self.source = CodeSource::default();
            self.return_to(&first);
        }
        outcome
    }

    /// Gives control, and no main program, to the overlay of this name if it is another.
    fn return_to(&mut self, name: &[u8]) {
        if let Some(overlay) = self.overlays.find(name).filter(|&id| id != self.executing) {
            self.drop_main_programs(overlay);
            self.pass_control(overlay);
        }
    }

    /// Does what is due when execution has ended, and gives the exit status.
    pub fn finish(&mut self, mut outcome: Outcome) -> u8 {
        if let Some(path) = self.save_at_end.take().filter(|_| outcome.status() == 0) {
            self.drop_main_programs(self.executing);
            if let Err(refusal) = self.save(&path) {
                self.report(&[refusal]);
                outcome = Outcome::Unusable;
            }
        }
        if matches!(outcome, Outcome::Finished | Outcome::Stopped(_)) {
            self.report(&self.catalog.unread_warnings());
        }
        if self.shows_statistics {
            options::write_standard_error(&options::describe_statistics(self.heap.statistics()));
        }
        outcome.status()
    }

    /// Writes the whole state to an image, which replaces any file at `path` atomically.
    pub fn save(&mut self, path: &Path) -> Result<(), Diagnostic> {
        self.write_image(path, None).map_err(Error::into_diagnostic)
    }

    /// Checks that units can be compiled into the file of this name.
    pub(crate) fn check_target(&self, name: &[u8]) -> Result<(), Error> {
        if name.is_empty() {
            return Err(Error::new("an overlay cannot have an empty name"));
        }
        if self.catalog.contains(name)
            && !self.catalog.is_empty_private(name)
            && !self.is_overlay(name)
        {
            return Err(Error::new(format!("{} is a file of data, not an overlay", shown(name))));
        }
        Ok(())
    }

    /// The file that the executing overlay last named by `EMITTO`, in upper case.
    pub(crate) fn emit_target(&self) -> Name {
        self.overlays[self.executing].emit_target.clone()
    }

    /// The line that the current call of `emit` is to write.
    pub(crate) fn emit_line(&mut self) -> Rc<EmitLine> {
        self.loader.emit_line(self.native.return_address())
    }

    /// The result of a call that is `lenient` if that operand is not 0.
    pub(crate) fn leniently(
        &mut self,
        lenient: i64,
        outcome: Result<(), Error>,
    ) -> Result<bool, Error> {
        let Err(error) = outcome else { return Ok(true) };
        if lenient == 0 || error.message().is_none() {
            return Err(error);
        }
        self.error_text = error.into_text();
        Ok(false)
    }
}
