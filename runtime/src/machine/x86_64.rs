//! The few routines that are written in assembly. `r15` holds the base, and `rbp` the frame.

use std::arch::naked_asm;
use std::mem::offset_of;

use crate::abi::Context;
use crate::context_offset;
use crate::system::System;

/// What the routines of this module share. It lies just below the [`Context`].
#[repr(C, align(16))]
pub(super) struct Link {
    pub system: *mut System,
    /// The stack pointer to which `leave` goes back.
    exit: usize,
    /// The return addresses that `barrier` stands in for, outermost first.
    pub displaced: *const usize,
    pub displaced_count: usize,
}

/// The bytes below the base that are no unit's home.
pub const RESERVED_BYTES: usize = size_of::<Context>() + size_of::<Link>();

const LINK: isize = -(RESERVED_BYTES as isize);
pub(super) const SYSTEM: isize = LINK + offset_of!(Link, system) as isize;
const EXIT: isize = LINK + offset_of!(Link, exit) as isize;

pub(super) fn link(base: *mut u8) -> *mut Link {
    base.wrapping_offset(LINK).cast()
}

/// What every procedure, and every stub, pushes first and points `rbp` at.
#[repr(C)]
pub(super) struct FrameRecord {
    /// Null in the outermost frame of compiled code.
    pub caller: *mut FrameRecord,
    pub return_address: usize,
}

/// Two words, as the C convention returns them in registers.
#[repr(C)]
struct Pair(u64, u64);

/// Runs the loaded procedure at `code`, with all its arguments in the transfer area. Gives its
/// first result word, unless a runtime call left it.
///
/// This is inlined so that its caller's loop has no return that `leave` could make mispredict.
#[inline(always)]
pub fn call_procedure(system: &mut System, code: usize) -> Option<u64> {
    let base = system.memory.base();
    // SAFETY: the link lies in the heap's prefix. Loaded code keeps the contract of `abi`, and only
    // the shims use `system` until it returns.
    let Pair(result, returned) = unsafe {
        (*link(base)).system = system;
        enter(base, code)
    };
    system.native.discard();
    (returned != 0).then_some(result)
}

#[unsafe(naked)]
unsafe extern "C" fn enter(base: *mut u8, code: usize) -> Pair {
    naked_asm!(
        // A debugger's backtrace ends here, as the frames beyond mean nothing to the program.
        ".cfi_startproc; .cfi_undefined rip",
        "push rbp; push rbx; push r12; push r13; push r14; push r15; push rax",
        "mov r15, rdi",
        "mov [r15 + {exit}], rsp",
        "mov rax, rsi",
        "lea rdx, [r15 + {transfer}]",
        "mov rdi, [rdx]; mov rsi, [rdx + 8]; mov rcx, [rdx + 24]",
        "mov r8, [rdx + 32]; mov r9, [rdx + 40]; mov rdx, [rdx + 16]",
        "xor ebp, ebp",
        "call rax",
        "mov edx, 1",
        "pop rcx; pop r15; pop r14; pop r13; pop r12; pop rbx; pop rbp",
        "ret",
        ".cfi_endproc",
        exit = const EXIT,
        transfer = const context_offset!(transfer),
    )
}

/// Discards every frame since `enter`, and returns from that. None may own anything.
#[unsafe(naked)]
pub(super) unsafe extern "C" fn leave(base: *mut u8) -> ! {
    naked_asm!(
        "mov rsp, [rdi + {exit}]",
        "xor edx, edx",
        "pop rcx; pop r15; pop r14; pop r13; pop r12; pop rbx; pop rbp",
        // A `ret` would be predicted to go back to the shim.
        "pop rcx; jmp rcx",
        exit = const EXIT,
    )
}

/// Stands in for a return address, and goes on to the last one that was displaced. It is entered
/// after its `nop`, at which a debugger looks to learn that it cannot unwind any further.
#[unsafe(naked)]
pub(super) unsafe extern "C" fn barrier() {
    naked_asm!(
        ".cfi_startproc; .cfi_undefined rip; nop",
        "mov r10, [r15 + {displaced}]",
        "mov r11, [r15 + {count}]",
        "dec r11",
        "mov [r15 + {count}], r11",
        "jmp [r10 + 8 * r11]",
        ".cfi_endproc",
        displaced = const LINK + offset_of!(Link, displaced) as isize,
        count = const LINK + offset_of!(Link, displaced_count) as isize,
    )
}

/// Defines what compiled code calls. It passes the six argument registers on to `$shim`, and after
/// them the system and its own frame record.
macro_rules! stub {
    ($name:ident, $shim:ident, $preserves:expr) => {
        #[unsafe(naked)]
        unsafe extern "C" fn $name() {
            std::arch::naked_asm!(
                ".cfi_startproc",
                "push rbp; .cfi_def_cfa_offset 16; .cfi_offset rbp, -16",
                "mov rbp, rsp; .cfi_def_cfa_register rbp",
                ".if {preserves}",
                "push rax; push rcx; push rdx; push rsi; push rdi",
                "push r8; push r9; push r10; push r11",
                "sub rsp, 264",
                ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15",
                "movaps [rsp + 16 * \\n], xmm\\n",
                ".endr",
                ".endif",
                "push rbp; push qword ptr [r15 + {system}]",
                "call {shim}",
                ".if {preserves}",
                ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15",
                "movaps xmm\\n, [rsp + 16 + 16 * \\n]",
                ".endr",
                "add rsp, 280",
                "pop r11; pop r10; pop r9; pop r8",
                "pop rdi; pop rsi; pop rdx; pop rcx; pop rax",
                ".else",
                "add rsp, 16",
                ".endif",
                "pop rbp; .cfi_def_cfa rsp, 8; ret",
                ".cfi_endproc",
                preserves = const $preserves as u8,
                system = const $crate::machine::x86_64::SYSTEM,
                shim = sym $shim,
            )
        }
    };
}
pub(super) use stub;
