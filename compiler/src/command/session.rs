//! What the commands share: the options for compiling, the messages, and the timings.

use std::cell::RefCell;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use little_runtime::system::{self, Outcome, System};

use super::arguments::{Compiling, Optimisation, Processor};
use super::messages::Messages;
use super::{Embedded, Failure, Status, debug};
use crate::driver::{self, Cpu, Driver, Level};

type Timings = Arc<Mutex<Vec<(&'static str, Duration)>>>;

pub struct Session {
    pub embedded: Embedded,
    pub compiling: Compiling,
    pub messages: Messages,
    cpu: Cpu,
    interactive: bool,
    timings: RefCell<Vec<Timings>>,
}

impl Session {
    pub fn new(embedded: Embedded, compiling: Compiling) -> Self {
        let messages = Messages::new(compiling.message_format);
        Self {
            embedded,
            compiling,
            messages,
            cpu: Cpu::Native,
            interactive: false,
            timings: RefCell::default(),
        }
    }

    pub fn for_processor(self, processor: Processor) -> Self {
        let cpu = match processor {
            Processor::Baseline => Cpu::Baseline,
            Processor::Native => Cpu::Native,
        };
        Self { cpu, ..self }
    }

    /// Has code poll for interrupts, and leave its variables right when it fails.
    pub fn interactive(self) -> Self {
        Self { interactive: true, ..self }
    }

    /// Does a command's work, reports how that went, and gives the exit status.
    pub fn conduct(self, work: impl FnOnce(&Self) -> Status) -> u8 {
        let status = work(&self).unwrap_or_else(|failure| {
            let (errors, outcome) = match failure {
                Failure::NotCompiled(errors) => (errors, Outcome::NotCompiled),
                Failure::Unusable(refusal) => (vec![*refusal], Outcome::Unusable),
            };
            errors.iter().for_each(|error| self.messages.report(error));
            outcome.status()
        });
        if self.compiling.timings {
            self.messages.report_timings(&self.time_by_stage());
        }
        status
    }

    pub fn driver(&self) -> Driver {
        let driver = Driver::new(driver::Options {
            level: match self.compiling.level() {
                Optimisation::None => Level::O0,
                Optimisation::Full => Level::O2,
            },
            cpu: self.cpu,
            include_paths: self.compiling.include_paths.clone(),
            library: self.embedded.library,
            interactive: self.interactive,
            debug: self.compiling.debug,
        });
        self.timings.borrow_mut().push(driver.timings());
        driver
    }

    /// An empty system, with `options` for all that has nothing to do with compiling.
    pub fn system(&self, driver: Driver, options: system::Options) -> Result<System, Failure> {
        let messages = self.messages.clone();
        Ok(System::new(system::Options {
            symbols: self.compiling.symbols.clone(),
            compiler: Some(Box::new(driver)),
            reporter: Box::new(move |diagnostic| messages.report(diagnostic)),
            on_load: debug::observer(self.compiling.debug)?,
            ..options
        })?)
    }

    /// Counts `work` as a stage, for `--timings`.
    pub fn timed<T>(&self, stage: &'static str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.timings.borrow_mut().push(Arc::new(Mutex::new(vec![(stage, start.elapsed())])));
        result
    }

    fn time_by_stage(&self) -> Vec<(&'static str, Duration)> {
        let mut stages: Vec<(&str, Duration)> = Vec::new();
        for timings in self.timings.borrow().iter() {
            for &(stage, time) in timings.lock().expect("no stage has panicked").iter() {
                match stages.iter_mut().find(|(name, _)| *name == stage) {
                    Some((_, total)) => *total += time,
                    None => stages.push((stage, time)),
                }
            }
        }
        stages
    }
}
