//! Turns an [`Error`] into a message with its place and the chain of calls.

use super::control::Next;
use super::{Outcome, System};
use crate::diagnostic::{Activation, Diagnostic, Label};
use crate::error::{Error, Reason};
use crate::unit::Origin;

/// A chain keeps at least this many entries at each end, and one between them stands for all the
/// rest. Messages show only the ends.
const CHAIN_ENDS: usize = 25;

impl System {
    /// Reports an error, while the frames are still there, and has the loop end.
    #[cold]
    pub(crate) fn end_with(&mut self, error: Error) {
        let outcome =
            match *error.0 {
                Reason::Exit(status) => Outcome::Stopped(status),
                Reason::Fault { message, hints, mut causes, is_of_call } => {
                    crate::machine::error_breakpoint();
                    causes.push(self.locate(
                        Diagnostic { hints, ..Diagnostic::error(message) },
                        is_of_call.into(),
                    ));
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

    /// Adds the place where control is, and the calls that led there, but for the innermost few.
    pub(crate) fn locate(&mut self, mut diagnostic: Diagnostic, skipped: usize) -> Diagnostic {
        for (origin, count) in self.chain().entries.into_iter().skip(skipped) {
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

    fn chain(&mut self) -> Chain {
        let mut chain = Chain::default();
        for frame in self.native.frames() {
            let found = self.loader.find_site(frame.return_address);
            chain.add(&self.loader[found.slot].unit.native.origins, self.loader.site(found).origin);
        }
        for frame in self.overlays[self.executing].frames.list().iter().rev() {
            let loaded = &self.loader[frame.slot];
            chain.add(&loaded.unit.native.origins, loaded.describe_point(frame.point).origin);
        }
        chain
    }
}

/// Where each activation is, innermost first, with the number of times that it repeats.
#[derive(Default)]
struct Chain {
    entries: Vec<(Origin, u64)>,
}

impl Chain {
    /// Adds a frame, with the calls that were inlined into it.
    fn add(&mut self, origins: &[Origin], innermost: u32) {
        let caller = |origin: &Origin| origin.caller.map(|index| origins[index as usize]);
        for origin in std::iter::successors(Some(origins[innermost as usize]), caller) {
            let origin = Origin { caller: None, ..origin };
            match self.entries.last_mut() {
                Some((last, count)) if *last == origin => *count += 1,
                _ => self.entries.push((origin, 1)),
            }
        }
        if self.entries.len() > 4 * CHAIN_ENDS {
            let middle = self.entries.drain(CHAIN_ENDS + 1..self.entries.len() - CHAIN_ENDS);
            self.entries[CHAIN_ENDS].1 += middle.map(|(_, count)| count).sum::<u64>();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Span;
    use crate::unit::UnitId;

    #[test]
    fn a_long_chain_keeps_its_ends_and_its_count() {
        let origin = |procedure, caller| Origin {
            unit: UnitId(0),
            procedure,
            span: Span::default(),
            caller,
        };
        let origins = [origin(0, None), origin(1, Some(2)), origin(2, None), origin(3, None)];
        let mut chain = Chain::default();
        (0..7).for_each(|_| chain.add(&origins, 0));
        (0..10_000).for_each(|_| chain.add(&origins, 1));
        chain.add(&origins, 3);
        let entries: Vec<_> =
            chain.entries.iter().map(|(origin, count)| (origin.procedure, *count)).collect();
        assert!(entries.len() <= 4 * CHAIN_ENDS);
        assert_eq!(entries[..3], [(0, 7), (1, 1), (2, 1)]);
        assert_eq!(entries[entries.len() - 2..], [(2, 1), (3, 1)]);
        assert_eq!(entries.iter().map(|(_, count)| count).sum::<u64>(), 20_008);
    }
}
