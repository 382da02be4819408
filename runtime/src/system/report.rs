//! Turns an [`Error`] into a message with its place and the chain of calls.

use super::control::Next;
use super::{Outcome, System};
use crate::diagnostic::{Activation, Diagnostic, Label};
use crate::error::{Error, Reason};
use crate::loader::{Loader, Slot};
use crate::unit::Origin;

/// Between this many entries at each end of a chain, one stands for all. Finding a place takes too
/// long to do it a million times, and messages show only the ends.
const CHAIN_ENDS: usize = 50;

impl System {
    /// Reports an error, while the frames are still there, and has the loop end.
    #[cold]
    pub(crate) fn end_with(&mut self, error: Error) {
        let outcome = match *error.0 {
            Reason::Exit(status) => Outcome::Stopped(status),
            Reason::Fault { message, hints, mut causes } => {
                causes.push(self.locate(Diagnostic { hints, ..Diagnostic::error(message) }));
                self.report(&causes);
                Outcome::Failed
            }
        };
        self.next = Some(Next::End(outcome));
    }

    /// Shows messages, after the output that was written before them.
    pub(crate) fn report(&mut self, diagnostics: &[Diagnostic]) {
        self.flush();
        diagnostics.iter().for_each(&mut self.reporter);
    }

    /// Flushes the files outside any statement. If that fails, the run will end as a failure.
    pub(super) fn flush(&mut self) {
        if let Err(error) = self.catalog.flush()
            && error.message().is_some()
        {
            (self.reporter)(&error.into_diagnostic());
            self.lost_output = true;
        }
    }

    /// Adds the place where control is, and the calls that led there.
    pub(crate) fn locate(&mut self, mut diagnostic: Diagnostic) -> Diagnostic {
        let mut chain = self.chain();
        if chain.len() > 2 * CHAIN_ENDS {
            let middle = chain.drain(CHAIN_ENDS + 1..chain.len() - CHAIN_ENDS);
            chain[CHAIN_ENDS].1 += middle.map(|(_, count)| count).sum::<u64>();
        }
        for (origin, count) in chain {
            let Some(loaded) = self.loader.find(origin.unit) else { continue };
            diagnostic.calls.push(Activation {
                procedure: loaded.unit.interface.procedures[origin.procedure as usize]
                    .name
                    .to_string(),
                place: loaded.unit.sources.place(origin.span),
                count,
            });
        }
        let innermost = diagnostic.calls.first().map(|call| call.place.clone());
        diagnostic.labels.extend(innermost.map(|place| Label { place, text: String::new() }));
        diagnostic
    }

    /// Where each activation is, innermost first, with the number of times that it repeats.
    fn chain(&mut self) -> Vec<(Origin, u64)> {
        let mut chain: Vec<(Origin, u64)> = Vec::new();
        let mut add = |loader: &Loader, slot: Slot, origin: u32| {
            let origins = &loader[slot].unit.native.origins;
            let caller = |origin: &Origin| origin.caller.map(|index| origins[index as usize]);
            for origin in std::iter::successors(Some(origins[origin as usize]), caller) {
                let origin = Origin { caller: None, ..origin };
                match chain.last_mut() {
                    Some((last, count)) if *last == origin => *count += 1,
                    _ => chain.push((origin, 1)),
                }
            }
        };
        for frame in self.native.frames() {
            let found = self.loader.find_site(frame.return_address);
            add(&self.loader, found.slot, self.loader.site(found).origin);
        }
        for frame in self.overlays[self.executing].frames.list().iter().rev() {
            add(
                &self.loader,
                frame.slot,
                self.loader[frame.slot].describe_point(frame.point).origin,
            );
        }
        chain
    }
}
