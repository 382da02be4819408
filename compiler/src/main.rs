//! The `little` command.

use std::process::ExitCode;

use little::command::{self, Embedded};

fn main() -> ExitCode {
    command::main(Embedded {
        library: include!(concat!(env!("OUT_DIR"), "/library.rs")),
        runtime: include_bytes!(env!("EMBEDDED_RUNTIME")),
    })
}
