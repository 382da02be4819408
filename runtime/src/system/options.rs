//! What a system is made from, and the settings that it takes from the environment.

use std::fmt::Write as _;
use std::io::Write as _;
use std::path::PathBuf;

use little_gc::{Pauses, Statistics};

use crate::compilation::Compiler;
use crate::diagnostic::{Diagnostic, Style};
use crate::unit::Unit;

pub type Reporter = Box<dyn FnMut(&Diagnostic)>;

/// Is shown each unit that is loaded, with its code where that will run.
pub type LoadObserver = Box<dyn FnMut(&Unit, &[u8])>;

pub struct Options {
    /// What `ARG` gives.
    pub arguments: Vec<Vec<u8>>,
    /// The `NAME=PATH`s.
    pub bindings: Vec<(Vec<u8>, PathBuf)>,
    /// The `-D` symbols.
    pub symbols: Vec<String>,
    pub compiler: Option<Box<dyn Compiler>>,
    /// Where to `SAVE` the executing overlay if execution ends with status 0.
    pub save: Option<PathBuf>,
    /// Shows every message that no method returns.
    pub reporter: Reporter,
    pub on_load: Option<LoadObserver>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            arguments: Vec::new(),
            bindings: Vec::new(),
            symbols: Vec::new(),
            compiler: None,
            save: None,
            reporter: Box::new(report_on_standard_error),
            on_load: None,
        }
    }
}

pub fn report_on_standard_error(diagnostic: &Diagnostic) {
    write_standard_error(&diagnostic.render(Style::for_standard_error()));
}

/// If this fails, there is nowhere left to say so.
pub(super) fn write_standard_error(text: &str) {
    let _ = std::io::stderr().write_all(text.as_bytes());
}

/// `LITTLE_HEAP` and `LITTLE_GC`.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct HeapSettings {
    pub cap: Option<u64>,
    pub stress: bool,
    pub statistics: bool,
}

impl HeapSettings {
    pub fn from_environment() -> Result<Self, Diagnostic> {
        let variable =
            |name| std::env::var_os(name).unwrap_or_default().to_string_lossy().into_owned();
        Self::parse(&variable("LITTLE_HEAP"), &variable("LITTLE_GC"))
    }

    fn parse(size: &str, modes: &str) -> Result<Self, Diagnostic> {
        let mut settings = Self::default();
        if !size.trim().is_empty() {
            settings.cap = Some(parse_size(size).ok_or_else(|| {
                Diagnostic::error(format!("LITTLE_HEAP is `{size}`, which is not a size"))
                    .hint("give a positive number of bytes, perhaps with K, M or G, as in 512M")
            })?);
        }
        for mode in modes.split(',').map(str::trim) {
            match &*mode.to_ascii_lowercase() {
                "" => {}
                "stress" => settings.stress = true,
                "stats" => settings.statistics = true,
                _ => {
                    return Err(Diagnostic::error(format!("LITTLE_GC has no mode `{mode}`"))
                        .hint("give `stress`, `stats`, or both with a comma between them"));
                }
            }
        }
        Ok(settings)
    }
}

fn parse_size(size: &str) -> Option<u64> {
    let size = size.trim().to_ascii_uppercase();
    let number = size.trim_end_matches(|character: char| character.is_ascii_alphabetic());
    let shift = match &size[number.len()..] {
        "" | "B" => 0,
        "K" | "KB" | "KIB" => 10,
        "M" | "MB" | "MIB" => 20,
        "G" | "GB" | "GIB" => 30,
        _ => return None,
    };
    number.parse::<u64>().ok()?.checked_mul(1 << shift).filter(|&bytes| bytes > 0)
}

/// The report of `LITTLE_GC=stats`.
pub(super) fn describe_statistics(statistics: Statistics) -> String {
    let mut text = String::new();
    for (kind, Pauses { count, total, longest }) in
        [("minor", statistics.minor), ("full", statistics.full)]
    {
        let [total, longest] = [total, longest].map(|pause| pause.as_secs_f64() * 1e3);
        let _ = writeln!(
            text,
            "gc: {count} {kind} collections, {total:.3} ms in all, longest pause {longest:.3} ms"
        );
    }
    let Statistics { allocated_bytes, promoted_bytes, compacted_bytes, peak_bytes, .. } =
        statistics;
    let _ = writeln!(
        text,
        "gc: {allocated_bytes} bytes allocated, {promoted_bytes} promoted, \
         {compacted_bytes} compacted, {peak_bytes} at the peak"
    );
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_suffixes() {
        let sizes = ["4096", "64k", "512M", "2GB", "0", "-1", "M", "1.5G", "99999999999G", "12X"];
        let expected = [Some(4096), Some(64 << 10), Some(512 << 20), Some(2 << 30)];
        assert_eq!(sizes.map(parse_size)[..4], expected);
        assert_eq!(sizes.map(parse_size)[4..], [None; 6]);
    }

    #[test]
    fn modes_combine_and_unknown_ones_are_named() {
        assert_eq!(HeapSettings::parse("", ""), Ok(HeapSettings::default()));
        let both = HeapSettings { cap: None, stress: true, statistics: true };
        assert_eq!(HeapSettings::parse("", "stress, STATS"), Ok(both));
        assert!(HeapSettings::parse("", "quick").unwrap_err().message.contains("`quick`"));
    }
}
