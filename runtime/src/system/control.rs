//! The loop that runs main programs, resumes frames and compiles the code source.
//!
//! What a switch of overlays calls is always inlined, since executables are optimised for size.

use std::ptr;
use std::rc::Rc;

use super::{Outcome, System};
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::machine::{self, FileContents, Suspended};
use crate::memory::Reference;
use crate::overlay::{Changed, Main, OverlayId};

/// The stack that recursion may take: this many bytes, or room for this many of the largest frame.
const LEAST_STACK_BYTES: usize = 256 << 20;
const LEAST_ACTIVATIONS: usize = 1_100_000;

/// What a runtime call asks of the loop, once it has left compiled code.
pub(crate) enum Next {
    /// Calls the procedure of an `OVERCALL`, whose arguments are in the transfer area.
    Call(usize),
    /// Replaces the whole state. The diagnostic has the place of the `RESUMEALL`.
    Resume(FileContents, Box<Diagnostic>),
    End(Outcome),
}

impl System {
    /// Runs until the code source is exhausted or execution ends otherwise.
    pub(super) fn execute(&mut self) -> Outcome {
        loop {
            let code = match self.next.take() {
                None => self.overlays[self.executing].frames.resume(&self.loader, &mut self.memory),
                Some(Next::Call(code)) => Some(code),
                Some(Next::Resume(image, at)) => {
                    self.resume_all(&image, *at);
                    continue;
                }
                Some(Next::End(outcome)) => return outcome,
            };
            let Some(code) = code.or_else(|| self.advance()) else { continue };
            let suspended = self.overlays[self.executing].frames.stack_bytes();
            self.memory.context_mut().frame_limit = self.frame_floor + suspended;
            if let Some(result) = machine::call_procedure(self, code) {
                self.memory.context_mut().transfer[0] = result;
            }
        }
    }

    /// Takes one step in an overlay that has no frames. Gives the code of any `PROG` to start.
    #[cold]
    fn advance(&mut self) -> Option<usize> {
        let overlay = &mut self.overlays[self.executing];
        if let Some(Main { unit, overcall }) = overlay.running.take() {
            let procedures = &self.loader.unit(unit).interface.procedures;
            let reply =
                overcall.map(|(index, to)| (procedures[index as usize].signature.result, to));
            self.release(self.executing, vec![unit]);
            if let Some((result, caller)) = reply
                && let Err(error) = self.return_from_overcall(result, &caller)
            {
                self.end_with(error);
            }
        } else if let Some(unit) = overlay.queued.take() {
            overlay.running = Some(Main { unit, overcall: None });
            let loaded = &self.loader[self.loader.slot(unit)];
            return loaded.address(loaded.unit.interface.main?);
        } else {
            match self.compile_next() {
                Ok(Some(_)) => {}
                Ok(None) => self.next = Some(Next::End(Outcome::Finished)),
                Err(errors) => {
                    self.report(&errors);
                    self.next = Some(Next::End(Outcome::NotCompiled));
                }
            }
        }
        None
    }

    fn resume_all(&mut self, image: &[u8], at: Diagnostic) {
        // The image goes on with its own symbols alone.
        let symbols = std::mem::take(&mut self.symbols);
        if let Err(refusal) = self.load_image(image) {
            self.symbols = symbols;
            let message = format!("{}: {}", at.message, refusal.message);
            self.report(&[Diagnostic { message, hints: refusal.hints, ..at }]);
            self.next = Some(Next::End(Outcome::Failed));
        }
    }

    /// Makes the frames of the machine stack into logical ones.
    #[inline(always)]
    pub(crate) fn suspend(&mut self) -> Result<Suspended, Error> {
        self.overlays[self.executing].frames.suspend(&mut self.native, &mut self.loader)?;
        Ok(Suspended)
    }

    /// Makes another overlay, or the same, the executing one. The machine stack has no frames.
    #[inline(always)]
    pub(crate) fn pass_control(&mut self, target: OverlayId) {
        let leaving = self.overlays.note(self.executing, Changed::ByRunning);
        leaving.catch_up(self.memory.context());
        let name = Rc::as_ptr(&leaving.name);
        // Coroutines keep their callers, and this test is cheaper than counting references.
        if !self.overlays[target]
            .caller
            .as_ref()
            .is_some_and(|caller| ptr::addr_eq(&**caller, name))
        {
            self.overlays[target].caller = Some(self.overlays[self.executing].name.clone());
        }
        self.give_control(target);
    }

    /// Like [`Self::pass_control`], but from no overlay.
    #[inline(always)]
    pub(crate) fn give_control(&mut self, target: OverlayId) {
        self.executing = target;
        if self.overlays[target].statics.any_parked() {
            self.overlays.move_in(target, &mut self.loader, &mut self.memory);
        }
        let (overlay, context) = (&mut self.overlays[target], self.memory.context_mut());
        overlay.waiting = false;
        overlay.publish(context);
        // In an image, an overlay may be waiting for the result of the `SAVE` that wrote it.
        context.transfer[0] = 1;
    }

    /// Passes control, and sets the target's `OPARAMETER` to a deep copy.
    #[inline(always)]
    pub(crate) fn pass_control_with(
        &mut self,
        target: OverlayId,
        parameter: Reference,
    ) -> Result<(), Error> {
        let mut copy = [parameter];
        if !parameter.is_null() {
            self.deep_copy(&mut copy)?;
        }
        self.pass_control(target);
        self.memory.context_mut().parameter = copy[0].0.into();
        Ok(())
    }

    /// Lets recursion go deep enough for activations of this size.
    pub(super) fn allow_frames_of(&mut self, bytes: u32) {
        let allowance = LEAST_STACK_BYTES.max(LEAST_ACTIVATIONS * bytes as usize);
        let floor = self.stack.top.saturating_sub(allowance).max(self.stack.floor);
        self.frame_floor = self.frame_floor.min(floor);
    }
}
