//! `inspect`.

use std::path::Path;

use little_runtime::image::{self, FileSummary, GroupSummary, OverlaySummary, Summary};

use super::{SUCCESS, Status, files, messages};

pub fn image(path: &Path, json: bool) -> Status {
    let summary = image::inspect(&files::open_image(path)?)
        .map_err(|cause| files::refused_image(path, cause))?;
    let text = if json {
        serde_json::to_string_pretty(&summary).expect("a summary is plain data")
    } else {
        let printable = |line: &String| line.replace(char::is_control, "\u{FFFD}");
        lines(&summary).iter().map(printable).collect::<Vec<_>>().join("\n")
    };
    messages::print(&(text + "\n"))?;
    Ok(SUCCESS)
}

fn lines(summary: &Summary) -> Vec<String> {
    let mut lines = vec![
        format!("image of version {}, {}", summary.version, counted(summary.bytes, "byte")),
        format!("  heap: {}", counted(summary.heap_bytes, "byte")),
        format!("  cached code: {}", counted(summary.cache_bytes, "byte")),
        format!("  code source left: {}", counted(summary.source_bytes, "byte")),
    ];
    if !summary.symbols.is_empty() {
        lines.push(format!("  symbols: {}", summary.symbols.join(", ")));
    }
    for overlay in &summary.overlays {
        lines.push(String::new());
        lines.extend(overlay_lines(overlay, overlay.name == summary.control));
    }
    if !summary.files.is_empty() {
        lines.push(String::new());
    }
    lines.extend(summary.files.iter().map(file_line));
    lines
}

fn overlay_lines(overlay: &OverlaySummary, has_control: bool) -> Vec<String> {
    let depth = match overlay.activations {
        0 => String::new(),
        count => format!(", with {}", counted(count, "activation")),
    };
    let mut lines = vec![
        format!("overlay {}{}", overlay.name, if has_control { ", which has control" } else { "" }),
        format!("  main program: {}{depth}", overlay.main_program),
        format!(
            "  {}, {} of static variables, {}",
            counted(overlay.units, "unit"),
            counted(overlay.static_bytes, "byte"),
            counted(overlay.stack_positions, "STACK position")
        ),
    ];
    lines.extend(overlay.groups.iter().flat_map(group_lines));
    lines
}

fn group_lines(group: &GroupSummary) -> impl Iterator<Item = String> {
    let names = group.names.iter().map(|name| format!("    {:9}  {}", name.kind, name.name));
    std::iter::once(format!("  group {}", group.name)).chain(names)
}

fn file_line(file: &FileSummary) -> String {
    let details = [
        Some(file.kind.to_owned()),
        file.path.clone(),
        file.bytes.map(|bytes| counted(bytes, "byte")),
        file.position.map(|position| format!("{} read", counted(position, "byte"))),
    ];
    format!("file {}: {}", file.name, details.into_iter().flatten().collect::<Vec<_>>().join(", "))
}

fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
