//! The processor that code is made for. All that the back end knows of x86-64 is here.

use cranelift_codegen::isa::{self, OwnedTargetIsa, TargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use target_lexicon::Triple;

/// Fills the gaps between procedures; it traps.
pub const PADDING: u8 = 0xCC;

#[derive(Clone)]
pub struct Target {
    isa: OwnedTargetIsa,
    /// Whether the processor can round a REAL to a whole one.
    pub can_round: bool,
}

impl Target {
    /// With the features of this machine's processor if `native`, else with those that all have.
    pub fn new(native: bool) -> Self {
        let mut flags = settings::builder();
        let switch = |on: bool| if on { "true" } else { "false" };
        for (name, value) in [
            // Its own optimiser repeats ours, and then undoes some: it recomputes `i + 1` in each
            // block, which keeps both values alive.
            ("opt_level", "none"),
            ("enable_pinned_reg", "true"),
            ("preserve_frame_pointers", "true"),
            ("unwind_info", "false"),
            ("enable_verifier", switch(cfg!(debug_assertions))),
        ] {
            flags.set(name, value).expect("Cranelift has this setting");
        }
        let mut builder = isa::lookup(Triple::host()).expect("Cranelift supports the host");
        if native {
            // A processor that cannot be examined gets the baseline.
            let _ = cranelift_native::infer_native_flags(&mut builder);
        }
        let isa = builder.finish(settings::Flags::new(flags)).expect("the settings agree");
        Self { can_round: features_of(&*isa).contains(&"has_sse41"), isa }
    }

    pub fn isa(&self) -> &dyn TargetIsa {
        &*self.isa
    }

    /// The optional features that the code may use.
    pub fn features(&self) -> Vec<&'static str> {
        features_of(self.isa())
    }
}

fn features_of(isa: &dyn TargetIsa) -> Vec<&'static str> {
    isa.isa_flags()
        .iter()
        .filter(|flag| flag.as_bool() == Some(true))
        .map(|flag| flag.name)
        .collect()
}

/// Makes the call whose operand is at `at` go to `target`.
pub fn patch_call(code: &mut [u8], at: u32, target: u32) {
    let distance = target.wrapping_sub(at + 4);
    code[at as usize..][..4].copy_from_slice(&distance.to_le_bytes());
}
