//! A unit's machine code, and what the runtime must know to run it and to read its frames.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Symbol, UnitId};
use crate::abi::Fault;
use crate::source::Span;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Native {
    /// Runs at any address that is a multiple of [`crate::abi::CODE_ALIGNMENT`].
    pub code: Vec<u8>,
    pub home: Home,
    /// For each of the interface's variables, its offset in the home; none if the optimiser
    /// found that nothing needs its value between statements or calls.
    pub variables: Vec<Option<u32>>,
    /// For each of the interface's procedures, its code; none if nothing calls it.
    pub procedures: Vec<Option<ProcedureCode>>,
    /// Every call in `code`, by ascending return offset.
    pub sites: Vec<Site>,
    pub origins: Vec<Origin>,
    /// Offsets from a frame pointer, which sites share ranges of.
    pub slots: Vec<i32>,
    pub templates: Vec<Template>,
    /// The other units whose code, variables or text this code refers to.
    pub dependencies: Vec<UnitId>,
    /// The bytes of stack that the largest activation of a `RECURSIVE` procedure takes.
    pub largest_frame: u32,
    /// For debuggers: ascending offsets in `code`, each with the origin that holds from there on.
    pub lines: Vec<(u32, u32)>,
}

/// A unit's static storage. It starts as zeros, but for what is listed here.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Home {
    /// The offset of its first byte from the base, which is negative and is built into the code.
    pub offset: i32,
    pub bytes: u32,
    /// `DATA` values and string constants, each after its offset in the home.
    pub data: Vec<(u32, Vec<u8>)>,
    /// Pointers that start as fresh long strings.
    pub strings: Vec<(u32, Vec<u8>)>,
    /// Words that hold the address of another unit's procedure, named with its `=` if it has one.
    pub links: Vec<(u32, Symbol)>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct ProcedureCode {
    pub offset: u32,
    pub bytes: u32,
    /// The offset in the home of a byte that is 1 while the procedure is active, if it could be
    /// entered again by way of `APPLY` and is not `RECURSIVE`. The code sets it on a call (not on
    /// resumption) and clears it on return; the runtime mends it when it drops or loads frames.
    pub active_flag: Option<u32>,
    /// The places where it can be suspended, by ascending number.
    pub points: Vec<Point>,
    /// Its effects, and its body if that is small, for the optimiser of later units.
    pub summary: Vec<u8>,
}

/// A call at which an activation can be suspended.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Point {
    /// Counts the procedure's calls that can suspend, from 1, in the order of evaluation.
    pub number: u32,
    pub origin: u32,
    /// What a logical frame holds here.
    pub values: Vec<FrameValue>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FrameValue {
    /// A variable of the activation, or `#1`, `#2`… for the operands that wait for the call.
    /// A variable that a saved frame lacks is zero; a missing operand makes the frame unusable.
    pub name: Arc<str>,
    pub kind: FrameValueKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum FrameValueKind {
    /// A number or the bits of a REAL.
    Word,
    Pointer,
    /// The offset of a parameter passed by reference, named `X.offset`. If `X.owner` is NULL it
    /// lies in a static variable, and an image must name that variable instead.
    Offset,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Site {
    pub return_offset: u32,
    pub origin: u32,
    /// The frame's references: four bytes at each of these [`Native::slots`].
    pub roots: std::ops::Range<u32>,
    pub purpose: Purpose,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Purpose {
    Plain,
    /// A call of `fail`.
    Fault(Fault),
    /// A call of `emit`, with an index of [`Native::templates`].
    Emit(u32),
    /// A call that can suspend. The [`Native::slots`] from `first_slot` on hold the point's
    /// values: four bytes for a pointer, which is among the roots too, and eight for the others.
    Suspension {
        procedure: u32,
        point: u32,
        first_slot: u32,
    },
}

/// The source of some code, which inlining may have brought from another procedure or unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Origin {
    pub unit: UnitId,
    pub procedure: u32,
    pub span: Span,
    /// The origin of the call that was inlined.
    pub caller: Option<u32>,
}

/// An emit line, without its line end.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Template {
    pub pieces: Vec<Piece>,
}

/// Text, or a hole that takes its value from the next words of the transfer area.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Piece {
    Text(Vec<u8>),
    Signed,
    Unsigned,
    Real,
    /// A long bitstring that stands for a wide number.
    Wide,
    /// A string, in three words, as a constant with quotes and escapes.
    Quoted,
    /// A string, in three words, as it is.
    Bare,
}
