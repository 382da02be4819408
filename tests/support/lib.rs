//! What the tests of the `little` command share. Nothing here depends on the compiler or the
//! runtime: they are only ever reached through the command.

#[path = "../generator/mod.rs"]
pub mod generator;
pub mod process;
pub mod project;
pub mod samples;
