use std::fs;
use std::sync::Arc;

use super::*;
use crate::format::Sink;
use crate::source::{Cause, Place};

fn put(catalog: &mut Catalog, name: &str, text: &str) {
    catalog.select(name.as_bytes());
    catalog.output().unwrap().write(text.as_bytes()).unwrap();
}

fn line(catalog: &mut Catalog, name: &str) -> Option<String> {
    catalog.select(name.as_bytes());
    let range = catalog.input().unwrap().line().unwrap()?;
    Some(String::from_utf8(catalog.just_read(range).to_vec()).unwrap())
}

fn whole(catalog: &mut Catalog, name: &str) -> SourceText {
    catalog.source_text(name.as_bytes(), |bytes| bytes).unwrap()
}

fn emit_line(line: u32) -> Place {
    Place { file: "a.ltl".into(), line, text: "+ X;".into(), marked: 0..4, origin: None }
}

#[test]
fn a_file_can_be_copied_and_appended_to_itself() {
    let mut catalog = Catalog::default();
    put(&mut catalog, "f", "one\ntwo\n");
    assert_eq!(line(&mut catalog, "F").unwrap(), "one");
    catalog.append(b"f", b"F").unwrap();
    assert_eq!(line(&mut catalog, "F").unwrap(), "two");
    catalog.copy(b"f", b"F").unwrap();
    assert_eq!(line(&mut catalog, "F").unwrap(), "one");
    assert_eq!(whole(&mut catalog, "f").bytes, b"one\ntwo\none\ntwo\n");
}

#[test]
fn dropping_a_file_leaves_the_others_and_the_selection() {
    let mut catalog = Catalog::default();
    for name in ["A", "B", "C"] {
        put(&mut catalog, name, name);
    }
    catalog.remove(b"a").unwrap();
    catalog.remove(b"OUTPUT").unwrap();
    catalog.output().unwrap().write(b"!").unwrap();
    assert_eq!(line(&mut catalog, "C").unwrap(), "C!");
    assert!(!catalog.contains(b"A") && catalog.contains(b"output"));
    let warnings = catalog.unread_warnings();
    assert!(warnings.len() == 1 && warnings[0].message.contains("'B'"));
}

#[test]
fn lines_survive_the_ends_of_buffers() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("lines");
    let mut generator = fastrand::Rng::with_seed(1);
    let lines: Vec<_> =
        (0..300).map(|_| "x".repeat(generator.usize(..200_000) >> generator.u32(..18))).collect();
    let mut catalog = Catalog::default();
    catalog.request(b"F", &path, Access::Write).unwrap();
    put(&mut catalog, "F", &format!("\u{FEFF}{}\r\nlast", lines.join("\r\n")));
    catalog.request(b"F", &path, Access::Read).unwrap();
    for _ in 0..2 {
        for expected in lines.iter().map(String::as_str).chain(["last"]) {
            assert_eq!(line(&mut catalog, "F").unwrap(), expected);
        }
        assert_eq!(line(&mut catalog, "F"), None);
        catalog.rewind(b"F").unwrap();
    }
    assert_eq!(catalog.input().unwrap().byte().unwrap(), Some(0xEF));
    assert!(catalog.output().is_err());
}

#[test]
fn a_failed_request_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let mut catalog = Catalog::default();
    put(&mut catalog, "F", "kept");
    assert!(catalog.request(b"F", &folder.path().join("missing"), Access::Read).is_err());
    assert!(catalog.request(b"F", folder.path(), Access::Read).is_err());
    assert_eq!(line(&mut catalog, "F").unwrap(), "kept");
}

#[test]
fn a_binding_overrides_a_request() {
    let folder = tempfile::tempdir().unwrap();
    let (bound, requested) = (folder.path().join("bound"), folder.path().join("requested"));
    fs::write(&bound, "stale").unwrap();
    let mut catalog = Catalog::default();
    catalog.bind(b"log", bound.clone());
    put(&mut catalog, "LOG", "one ");
    catalog.request(b"Log", &requested, Access::Append).unwrap();
    put(&mut catalog, "LOG", "two");
    catalog.flush().unwrap();
    assert_eq!(fs::read(bound).unwrap(), b"one two");
    assert!(!requested.exists());
}

#[test]
fn a_full_disk_is_reported_once() {
    let mut catalog = Catalog::default();
    catalog.request(b"F", Path::new("/dev/full"), Access::Write).unwrap();
    put(&mut catalog, "F", "text");
    let expected = "cannot write 'F' (the file '/dev/full'): no space left on device";
    assert_eq!(catalog.flush().unwrap_err().message(), Some(expected));
    assert!(catalog.flush().is_ok());
}

#[test]
fn emit_lines_follow_their_text() {
    let mut catalog = Catalog::default();
    let place = Arc::new(emit_line(7));
    for _ in 0..2 {
        catalog.output_named(b"A").unwrap().emit(&place, |file| file.write(b"X;\n")).unwrap();
    }
    put(&mut catalog, "B", "PROG;\n");
    catalog.append(b"A", b"B").unwrap();
    let mut resumed = Catalog::default();
    resumed.restore(catalog.snapshot());
    let [range] = &whole(&mut resumed, "B").emitted[..] else { panic!("the lines are one range") };
    assert_eq!((range.start, range.end, &range.by), (6, 12, &place));
}

#[test]
fn generations_of_emitted_code_keep_a_bounded_history() {
    let newest = (2..500).fold(Arc::new(emit_line(1)), |by, line| {
        Place::abridged(&Arc::new(Place { origin: Some((Cause::EmitLine, by)), ..emit_line(line) }))
    });
    let lines: Vec<_> = newest.origins().map(|(_, place)| place.line).collect();
    assert!(lines.len() <= 64 && lines[0] == 498 && lines.last() == Some(&1));
}

#[test]
fn restored_files_go_on_from_their_positions() {
    let folder = tempfile::tempdir().unwrap();
    let (items, log) = (folder.path().join("items"), folder.path().join("log"));
    fs::write(&items, "one\ntwo\n").unwrap();
    let mut catalog = Catalog::default();
    catalog.request(b"ITEMS", &items, Access::Read).unwrap();
    catalog.request(b"LOG", &log, Access::Write).unwrap();
    let first = line(&mut catalog, "ITEMS").unwrap();
    put(&mut catalog, "LOG", &first);
    catalog.flush().unwrap();
    let saved = postcard::to_stdvec(&catalog.snapshot()).unwrap();

    let mut resumed = Catalog::default();
    resumed.restore(postcard::from_bytes(&saved).unwrap());
    assert_eq!(line(&mut resumed, "ITEMS").unwrap(), "two");
    put(&mut resumed, "LOG", "!");
    assert_eq!(resumed.output().unwrap().column(), 4);
    resumed.flush().unwrap();
    assert_eq!(fs::read(&log).unwrap(), b"one!");

    let mut substituted = Catalog::default();
    substituted.bind(b"ITEMS", log);
    substituted.restore(postcard::from_bytes(&saved).unwrap());
    assert_eq!(line(&mut substituted, "ITEMS").unwrap(), "one!");
}
