//! Turns the words that compiled code passes into the operands of [`crate::calls`], and back.

use super::x86_64::{self, FrameRecord, stub};
use crate::abi::{Call, effect, runtime_calls};
use crate::calls;
use crate::error::Error;
use crate::memory::{Reference, Text, View};
use crate::system::System;

/// Says that a call has made the native frames into logical ones, and must not return to them.
#[must_use]
pub struct Suspended;

enum Stop {
    Suspended,
    Failed(Error),
}

trait IntoWord {
    fn into_word(self) -> u64;
}

macro_rules! words {
    ($($type:ty: $convert:expr),*) => {$(
        impl IntoWord for $type {
            #[inline(always)]
            fn into_word(self) -> u64 {
                $convert(self)
            }
        }
    )*};
}

words!(
    (): |()| 0,
    bool: u64::from,
    u64: u64::from,
    i64: i64::cast_unsigned,
    f64: f64::to_bits,
    Reference: |reference: Reference| reference.0.into()
);

/// What a runtime call may give.
trait Outcome {
    fn deliver(self, system: &mut System) -> Result<u64, Stop>;
}

impl<T: IntoWord> Outcome for T {
    #[inline(always)]
    fn deliver(self, _: &mut System) -> Result<u64, Stop> {
        Ok(self.into_word())
    }
}

impl<A: IntoWord, B: IntoWord> Outcome for (A, B) {
    #[inline(always)]
    fn deliver(self, system: &mut System) -> Result<u64, Stop> {
        system.memory.context_mut().transfer[1] = self.1.into_word();
        Ok(self.0.into_word())
    }
}

impl Outcome for Suspended {
    #[inline(always)]
    fn deliver(self, _: &mut System) -> Result<u64, Stop> {
        Err(Stop::Suspended)
    }
}

impl Outcome for Error {
    #[inline(always)]
    fn deliver(self, _: &mut System) -> Result<u64, Stop> {
        Err(Stop::Failed(self))
    }
}

impl<T: Outcome> Outcome for Result<T, Error> {
    #[inline(always)]
    fn deliver(self, system: &mut System) -> Result<u64, Stop> {
        self.map_err(Stop::Failed)?.deliver(system)
    }
}

/// Takes an operand from the words that `$next` yields.
macro_rules! operand {
    (Word, $next:ident) => {
        $next().cast_signed()
    };
    (Real, $next:ident) => {
        f64::from_bits($next())
    };
    (Pointer, $next:ident) => {
        Reference($next() as u32)
    };
    (View, $next:ident) => {
        View::from_words([$next(), $next()])
    };
    (Text, $next:ident) => {
        Text::from_words([$next(), $next(), $next()])
    };
}

macro_rules! define_shims {
    ($($(#[$doc:meta])* $variant:ident $name:ident($($operand:ident: $kind:ident),*)
        -> ($($result:ident),*) [$($effect:ident),*];)*) => {
        /// The address of each runtime call.
        pub fn call_addresses() -> [usize; Call::ALL.len()] {
            [$({
                const EFFECTS: u16 = 0 $(| effect::$effect)*;

                #[allow(unused_mut, unused_variables, reason = "some calls have no operands")]
                unsafe extern "C" fn shim(
                    a: u64, b: u64, c: u64, d: u64, e: u64, f: u64,
                    system: *mut System,
                    record: *mut FrameRecord,
                ) -> u64 {
                    // SAFETY: `call_procedure` has lent the system to the code that it runs.
                    let system = unsafe { &mut *system };
                    if EFFECTS != 0 {
                        system.native.begin_call(record);
                    }
                    let mut words = [a, b, c, d, e, f].into_iter();
                    let mut next = || words.next().expect("operands fit in the registers");
                    $(let $operand = operand!($kind, next);)*
                    match calls::$name(system, $($operand),*).deliver(system) {
                        Ok(word) => word,
                        Err(stop) => {
                            if let Stop::Failed(error) = stop {
                                system.end_with(error);
                            }
                            // SAFETY: only compiled code lies between `enter` and this frame,
                            // which owns nothing any more.
                            unsafe { x86_64::leave(system.memory.base()) }
                        }
                    }
                }

                stub!($name, shim, EFFECTS & effect::PRESERVES != 0);
                $name as *const () as usize
            }),*]
        }
    };
}

runtime_calls!(define_shims);
