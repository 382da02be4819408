//! What the command writes: messages on standard error, and listings on standard output.

use std::cell::Cell;
use std::io::{self, ErrorKind, Write};
use std::rc::Rc;
use std::time::Duration;

use little_runtime::diagnostic::{Diagnostic, Style};
use little_runtime::files::describe;

use super::Failure;
use super::arguments::MessageFormat;

#[derive(Clone)]
pub struct Messages {
    style: Style,
    /// Whether a message has been written, from which the next must be set off.
    started: Rc<Cell<bool>>,
}

impl Messages {
    pub fn new(format: MessageFormat) -> Self {
        let style = match format {
            MessageFormat::Text => Style::for_standard_error(),
            MessageFormat::Json => Style::Json,
        };
        Self { style, started: Rc::default() }
    }

    pub fn report(&self, diagnostic: &Diagnostic) {
        self.write(&diagnostic.render(self.style));
    }

    pub fn report_timings(&self, stages: &[(&str, Duration)]) {
        let total = ("total", stages.iter().map(|(_, time)| *time).sum::<Duration>());
        let rows = stages.iter().chain([&total]);
        self.write(&if self.style == Style::Json {
            let row = |(stage, time): &(&str, Duration)| {
                serde_json::json!({ "stage": stage, "seconds": time.as_secs_f64() })
            };
            format!("{}\n", serde_json::json!({ "timings": rows.map(row).collect::<Vec<_>>() }))
        } else {
            rows.map(|(stage, time)| format!("{:10.3} ms  {stage}\n", time.as_secs_f64() * 1e3))
                .collect()
        });
    }

    fn write(&self, text: &str) {
        let gap = if self.started.replace(true) && self.style != Style::Json { "\n" } else { "" };
        // If this fails, there is nowhere left to say so.
        let _ = io::stderr().write_all(format!("{gap}{text}").as_bytes());
    }
}

/// A reader that has seen enough, and closed the pipe, is no failure.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut output = io::stdout().lock();
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Diagnostic::error(format!("cannot write the output: {}", describe(&error))).into())
        }
        _ => Ok(()),
    }
}
