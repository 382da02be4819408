//! The processor that code is made for. All that the compiler knows of x86-64 is here.

use std::ops::Range;

use cranelift_codegen::isa::{self, OwnedTargetIsa, TargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use gimli::X86_64;
use gimli::write::{CallFrameInstruction, CommonInformationEntry};
use little_runtime::abi::CODE_ALIGNMENT;
use target_lexicon::Triple;

/// Fills the gaps between procedures; it traps.
pub const PADDING: u8 = 0xCC;

pub const ARCHITECTURE: object::Architecture = object::Architecture::X86_64;

/// The register that holds the base of the heap and of static storage.
pub const BASE: gimli::Register = X86_64::R15;

/// `xor eax, eax; ret`
pub const RETURN_ZERO: &[u8] = &[0x31, 0xC0, 0xC3];

/// `mov rsp, rbp; pop rbp; ret`
const EPILOGUE: &[u8] = &[0x48, 0x89, 0xEC, 0x5D, 0xC3];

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
            ("machine_code_cfg_info", "true"),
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

/// How to find the caller's frame at a procedure's first instruction.
pub fn frame_on_entry() -> CommonInformationEntry {
    let encoding = gimli::Encoding { format: gimli::Format::Dwarf32, version: 1, address_size: 8 };
    let mut entry = CommonInformationEntry::new(encoding, 1, -8, X86_64::RA);
    entry.add_instruction(CallFrameInstruction::Cfa(X86_64::RSP, 8));
    entry.add_instruction(CallFrameInstruction::Offset(X86_64::RA, -8));
    entry
}

/// How that changes, by offset in a procedure's code, which starts `push rbp; mov rbp, rsp`.
pub fn frame_changes(code: &[u8]) -> Vec<(u32, CallFrameInstruction)> {
    use CallFrameInstruction::{Cfa, Offset};
    let in_body = Cfa(X86_64::RBP, 16);
    let mut changes =
        vec![(1, Cfa(X86_64::RSP, 16)), (1, Offset(X86_64::RBP, -16)), (4, in_body.clone())];
    for start in memchr::memmem::find_iter(code, EPILOGUE) {
        let end = (start + EPILOGUE.len()) as u32;
        changes.push((end - 1, Cfa(X86_64::RSP, 8)));
        changes.extend((end < code.len() as u32).then(|| (end, in_body.clone())));
    }
    changes
}

/// Where to start a procedure, from `earliest` on, so that its short `loops` lie across as few of
/// the processor's lines as may be. Cranelift cannot align a loop itself.
pub fn best_start(earliest: usize, loops: &[Range<u32>]) -> usize {
    /// What the constants among the code need.
    const ALIGNMENT: usize = 16;
    let lines = |start: usize, each: &Range<u32>| {
        (start + each.end as usize).div_ceil(CODE_ALIGNMENT)
            - (start + each.start as usize) / CODE_ALIGNMENT
    };
    // One line more means most to the shortest loop.
    let cost = |&start: &usize| {
        loops.iter().map(|each| lines(start, each) * 1024 / each.len().max(1)).sum::<usize>()
    };
    let first = earliest.next_multiple_of(ALIGNMENT);
    (first..first + CODE_ALIGNMENT).step_by(ALIGNMENT).min_by_key(cost).unwrap_or(first)
}
