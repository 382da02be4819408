//! Messages for tools: one JSON object each. Lines and columns count from 1, columns in
//! characters, and `end_column` is just past the mark.

use std::fmt::Write;

use super::{Activation, Diagnostic, Label, Severity};
use crate::source::{Cause, Place};

pub(super) fn render(diagnostic: &Diagnostic) -> String {
    let severity = match diagnostic.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
    };
    format!(
        r#"{{"severity":"{severity}","message":{},"labels":{},"hints":{},"calls":{},"rendered":{}}}"#,
        string(&diagnostic.message),
        array(diagnostic.labels.iter().map(label)),
        array(diagnostic.hints.iter().map(|hint| string(hint))),
        array(diagnostic.calls.iter().map(activation)),
        string(&super::text::render(diagnostic, false)),
    )
}

fn label(label: &Label) -> String {
    let origins = array(label.place.origins().map(origin));
    format!(r#"{{{},"text":{},"origins":{origins}}}"#, place(&label.place), string(&label.text))
}

fn origin((cause, used_at): (&Cause, &Place)) -> String {
    let cause = match cause {
        Cause::Macro(name) => format!(r#""macro","name":{}"#, string(name)),
        Cause::Phrase(name) => format!(r#""phrase","name":{}"#, string(name)),
        Cause::EmitLine => r#""emit""#.to_owned(),
    };
    format!(r#"{{"cause":{cause},{}}}"#, place(used_at))
}

fn activation(call: &Activation) -> String {
    let procedure = string(&call.procedure);
    format!(r#"{{"procedure":{procedure},{},"count":{}}}"#, place(&call.place), call.count)
}

fn place(place: &Place) -> String {
    let column = place.column();
    let end = column + place.text[place.marked_characters()].chars().count();
    let file = string(&place.file);
    format!(r#""file":{file},"line":{},"column":{column},"end_column":{end}"#, place.line)
}

fn array(elements: impl Iterator<Item = String>) -> String {
    format!("[{}]", elements.collect::<Vec<_>>().join(","))
}

fn string(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            '\n' => quoted.push_str("\\n"),
            _ if character.is_control() => _ = write!(quoted, "\\u{:04x}", character as u32),
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}
