//! Runs a unit that is written in assembly, so that the contract is tested apart from the compiler.
//!
//! Its `PROG` recurses, with a string of its own length in each activation. At the bottom it passes
//! control to its own overlay if the home says so, and on the way back each activation allocates
//! and checks its string. It stops with [`WRONG`] if anything is amiss.

use std::arch::global_asm;
use std::sync::Arc;

use crate::abi::Call;
use crate::context_offset;
use crate::source::{SourceMap, Span};
use crate::system::{HeapSettings, Options, Outcome, System};
use crate::unit::*;

const DEPTH: u32 = 1000;
const WRONG: u8 = 99;

/// The home is the first: four bytes of the overlay's name, and one that says whether to suspend.
const HOME: i32 = -(super::RESERVED_BYTES as i32) - 16;

const fn call(call: Call) -> i32 {
    context_offset!(calls) + 8 * call as i32
}

global_asm!(
    ".pushsection .rodata",
    ".globl little_test_unit, little_test_offsets",
    "little_test_unit: .Lstart:",
    "   push rbp; mov rbp, rsp; sub rsp, 16",
    "   cmp qword ptr [r15 + {resume_point}], 0; jne .Lresume",
    "   test edi, edi; jnz .Lcalled",
    "   mov edi, {depth}",
    ".Lcalled:",
    "   mov [rbp - 8], rdi; call [r15 + {new_string}]",
    ".Lallocated:",
    "   mov [rbp - 12], eax",
    "   mov rdi, [rbp - 8]; dec rdi; jz .Lbottom",
    "   call .Lstart",
    ".Lreturned:",
    "   mov edi, 4; mov r11, [rbp - 8]; movq xmm1, r11; call [r15 + {make_room}]",
    ".Lcollected:",
    "   movq rdx, xmm1; cmp rdx, r11; jne .Lwrong",
    "   mov eax, [rbp - 12]; cmp [r15 + 8 * rax + 8], r11; jne .Lwrong",
    "   leave; ret",
    ".Lbottom:",
    "   cmp byte ptr [r15 + {home} + 4], 0; je .Lreturned",
    "   xor edi, edi; mov rsi, {home}; mov edx, 4; xor ecx, ecx; call [r15 + {overlay}]",
    ".Lresume:",
    "   mov qword ptr [r15 + {resume_point}], 0",
    "   mov rax, [r15 + {restored}]; mov [rbp - 8], rax",
    "   mov eax, [r15 + {restored} + 8]; mov [rbp - 12], eax",
    "   jmp .Lreturned",
    ".Lwrong:",
    "   mov edi, {wrong}; call [r15 + {stop}]",
    ".Lend:",
    ".balign 4",
    "little_test_offsets:",
    ".irp label, .Lallocated, .Lreturned, .Lcollected, .Lresume, .Lend",
    ".long \\label - little_test_unit",
    ".endr",
    ".popsection",
    depth = const DEPTH,
    wrong = const WRONG,
    home = const HOME,
    resume_point = const context_offset!(resume_point),
    restored = const context_offset!(restored),
    new_string = const call(Call::NewString),
    make_room = const call(Call::MakeRoom),
    overlay = const call(Call::Overlay),
    stop = const call(Call::Stop),
);

unsafe extern "C" {
    safe static little_test_unit: u8;
    safe static little_test_offsets: [u32; 5];
}

fn native(suspends: bool) -> Native {
    let [allocated, returned, collected, resumed, end] = little_test_offsets;
    let site = |return_offset, roots, purpose| Site { return_offset, origin: 0, roots, purpose };
    let suspension = Purpose::Suspension { procedure: 0, point: 1, first_slot: 0 };
    let values = [("N", FrameValueKind::Word), ("S", FrameValueKind::Pointer)];
    let values = values.map(|(name, kind)| FrameValue { name: name.into(), kind }).into();
    let points = vec![Point { number: 1, origin: 0, values }];
    let data = vec![(0, b"main".to_vec()), (4, vec![suspends.into()])];
    Native {
        // SAFETY: the assembly above has that many bytes.
        code: unsafe { std::slice::from_raw_parts(&raw const little_test_unit, end as usize) }
            .into(),
        home: Home { offset: HOME, bytes: 16, data, ..Home::default() },
        procedures: vec![Some(ProcedureCode { bytes: end, points, ..ProcedureCode::default() })],
        sites: vec![
            site(allocated, 0..0, Purpose::Plain),
            site(returned, 1..2, suspension.clone()),
            site(collected, 1..2, Purpose::Plain),
            site(resumed, 1..2, suspension),
        ],
        origins: vec![Origin {
            unit: UnitId(0),
            procedure: 0,
            span: Span::default(),
            caller: None,
        }],
        slots: vec![-8, -12],
        ..Native::default()
    }
}

fn unit(suspends: bool) -> Unit {
    let main = Procedure {
        name: Arc::from("DESCEND"),
        signature: Signature::default(),
        recursive: true,
        resumable: true,
        applies: false,
        entry: None,
    };
    Unit {
        recipe: Recipe {
            id: UnitId(0),
            text: Vec::new(),
            includes: Includes::new(),
            symbols: Vec::new(),
            imports: Groups::new(),
            exported: Vec::new(),
            first_label: FIRST_LABEL,
            first_entry: FIRST_ENTRY,
        },
        interface: Interface { procedures: vec![main], main: Some(0), ..Interface::default() },
        sources: SourceMap::default(),
        native: native(suspends),
    }
}

/// Runs the unit with a collection at every allocation.
fn run(suspends: bool) -> (Outcome, System) {
    let settings = HeapSettings { stress: true, ..HeapSettings::default() };
    let mut system = System::with_settings(Options::default(), settings).unwrap();
    let unit = unit(suspends);
    assert!(system.loader.homes.claim_again(&unit.native.home));
    let code = system.install(&unit.native.code).unwrap();
    let (slot, main) = (system.load(unit, code), system.executing);
    system.adopt(main, slot, None);
    system.overlays[main].hold(UnitId(0));
    system.overlays[main].queued = Some(UnitId(0));
    system.memory.context_mut().transfer[0] = 0;
    (system.run(), system)
}

#[test]
fn references_in_deep_frames_survive_collections() {
    let (outcome, system) = run(false);
    assert_eq!(outcome, Outcome::Finished);
    assert!(system.heap.statistics().minor.count > u64::from(DEPTH));
    assert_eq!(system.loader.units().count(), 0, "a main program is freed when it ends");
}

#[test]
fn suspended_frames_resume_one_at_a_time() {
    let (outcome, system) = run(true);
    assert_eq!(outcome, Outcome::Finished);
    assert_eq!(system.overlays[system.executing].caller.as_deref(), Some(&b"MAIN"[..]));
}
