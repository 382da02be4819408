//! What can be checked without a compiler: the encoding of version 1, and state that needs no unit.

use std::sync::Arc;

use serde_bytes::ByteBuf;

use super::container::Sections;
use super::encode;
use super::format::*;
use crate::compilation::Position;
use crate::overlay::{Changed, name_of};
use crate::source::SourceText;
use crate::system::{Options, System};

/// Every field and variant, each with a value of its own.
fn sample_state() -> State {
    let bytes = |text: &str| ByteBuf::from(text.as_bytes());
    let place =
        |origin| Place { file: "f".into(), line: 1, text: "t".into(), marked: (2, 3), origin };
    let causes = [Cause::Macro("m".into()), Cause::Phrase("p".into()), Cause::EmitLine];
    let group = || vec![Group { name: "G".into(), names: vec![("A".into(), 4, "B".into())] }];
    let sparse = |length| Sparse { length, runs: vec![(5, bytes("r"))] };
    let kinds = [ValueKind::Word, ValueKind::Pointer, ValueKind::Offset];
    let values = kinds.map(|kind| ("V".into(), kind)).into();
    let overlay = |running, frames| Overlay {
        name: bytes("O"),
        units: vec![Statics { unit: 6, variables: vec![("X".into(), sparse(7))] }],
        groups: group(),
        pinned: vec![8],
        next_label: 9,
        next_entry: 10,
        running: Some(running),
        queued: Some(11),
        frames,
        waiting: true,
        caller: Some(bytes("C")),
        parameter: 12,
        stack: Stack { top: -13, mark: 14, words: sparse(15), pointers: sparse(16) },
        emit_target: bytes("E"),
        compile_target: bytes("K"),
    };
    let frames = Frames {
        points: vec![Point { unit: 17, procedure: Some("P".into()), number: 18, values }],
        list: vec![19],
        values: vec![u64::MAX],
        addresses: vec![Address { unit: 20, variable: "Y".into(), offset: 21 }],
    };
    let overcall = Main::Overcall { unit: 22, procedure: "Q".into(), caller: bytes("D") };
    State {
        tables: Tables {
            places: causes.map(|cause| place(Some((cause, 23)))).into(),
            texts: vec![Text {
                name: "n".into(),
                bytes: bytes("b"),
                first_line: 24,
                emitted: vec![(25, 26, 27)],
            }],
        },
        units: vec![Unit {
            number: 28,
            text: vec![29],
            includes: vec![Include::Member { name: "l".into(), text: 30 }],
            symbols: vec!["S".into()],
            imports: group(),
            exported: vec!["Z".into()],
            first_label: 31,
            first_entry: 32,
        }],
        overlays: vec![
            overlay(Main::Program { unit: 33 }, frames),
            overlay(overcall, Frames::default()),
        ],
        control: 34,
        source: Source {
            text: vec![35],
            offset: 36,
            includes: vec![Include::File { from: "a".into(), path: "c".into(), text: 37 }],
        },
        symbols: vec!["T".into()],
        next_unit: 38,
        fresh_numbers: 39,
        error_text: "e".into(),
        definitions: Entries { text: vec![40], includes: Vec::new() },
    }
}

#[test]
fn version_1_keeps_its_encoding() {
    let state = encode(&sample_state());
    let image = Sections { state: &state, files: b"f", heap: b"h", cache: b"c" }.to_bytes();
    assert_eq!((image.len(), crc32fast::hash(&image)), (304, 1_043_281_688));
}

/// Two overlays, a cycle on a STACK, and half a code source.
fn sample_system() -> System {
    let mut system =
        System::new(Options { symbols: vec!["FAST".into()], ..Options::default() }).unwrap();
    let other = system.overlays.create(name_of(b"other"));
    let mut ring = system.allocate_block(0, 1, []).unwrap();
    let string = system.allocate_string(0, [&mut ring]).unwrap();
    system.heap.set_slot(ring, 0, 0, ring);
    system.heap.set_slot(ring, 0, 1, string);
    let stack = &mut system.overlays.note(other, Changed::Everything).stack;
    stack.reserve(1000).unwrap();
    (stack.top, stack.words()[999], stack.pointers()[2]) = (3, -7, ring);
    let bytes = b"first\r\nFINISH; second\n".to_vec();
    let text = SourceText { name: "a.ltl".into(), bytes, first_line: 1, emitted: Vec::new() };
    system.set_source(vec![Arc::new(text)]);
    system.source.next = Some(Position { text: 0, offset: 14, lines: 1 });
    system
}

#[test]
fn state_comes_back_and_saves_alike() {
    let image = sample_system().image();
    let mut system = System::new(Options::default()).unwrap();
    system.load_image(&image).unwrap();

    let other = system.overlays.find(b"OTHER").unwrap();
    let stack = &mut system.overlays[other].stack;
    let ring = stack.pointers()[2];
    assert_eq!((stack.top, stack.words()[999], system.heap.slot(ring, 0, 0)), (3, -7, ring));
    let (text, next, _) = system.remaining_source().unwrap();
    assert_eq!((text[0].first_line, &text[0].bytes[next.offset..]), (2, &b" second\n"[..]));
    assert_eq!(system.symbols(), ["FAST"]);
    assert_eq!(system.image(), image);
}

#[test]
fn a_wrong_state_with_right_checksums_is_refused_or_harmless() {
    let image = sample_system().image();
    let sections = Sections::parse(&image).ok().unwrap();
    let mut system = System::new(Options::default()).unwrap();
    let mut random = fastrand::Rng::with_seed(29);
    let mut refused = 0;
    for _ in 0..500 {
        let mut state = sections.state.to_vec();
        state[random.usize(..sections.state.len())] = random.u8(..);
        let image = Sections { state: &state, ..sections }.to_bytes();
        refused += usize::from(system.load_image(&image).is_err());
        system.collect();
    }
    assert!(refused > 0);
}
