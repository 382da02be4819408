//! Generates the parser, names the build, and gathers what the command embeds: the library's
//! members, and the runtime as a static library.

use std::env;
use std::error::Error;
use std::fmt::Write;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Names a static library of the runtime to embed, which saves building one.
const PREBUILT_RUNTIME: &str = "LITTLE_RUNTIME_LIBRARY";

const RUNTIME_INPUTS: [&str; 6] =
    ["Cargo.toml", "Cargo.lock", "gc/Cargo.toml", "gc/src", "runtime/Cargo.toml", "runtime/src"];

fn main() -> Result<()> {
    let workspace = &PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let output = PathBuf::from(env::var("OUT_DIR")?);
    lalrpop::Configuration::new().set_in_dir("compiler/src").set_out_dir(&output).process()?;
    fs::write(output.join("library.rs"), library_members(&workspace.join("stdlib"))?)?;

    let mut hasher = DefaultHasher::new();
    for input in RUNTIME_INPUTS.iter().chain(&["compiler/src"]) {
        watch(&workspace.join(input));
        hash_tree(&workspace.join(input), &mut hasher)?;
    }
    let version = env::var("CARGO_PKG_VERSION")?;
    println!("cargo::rustc-env=LITTLE_BUILD={version}+{:016x}", hasher.finish());

    println!("cargo::rerun-if-env-changed={PREBUILT_RUNTIME}");
    let runtime = match env::var_os(PREBUILT_RUNTIME).filter(|path| !path.is_empty()) {
        Some(path) => workspace.join(path),
        None => build_runtime(workspace, &output.join("runtime"))?,
    };
    println!("cargo::rustc-env=EMBEDDED_RUNTIME={}", runtime.display());
    Ok(())
}

/// An expression for the name and text of each member, and of each part in a member's folder.
fn library_members(folder: &Path) -> Result<String> {
    watch(folder);
    let mut paths = entries(folder)?;
    for parts in paths.clone() {
        paths.extend(entries(&parts)?);
    }
    let mut members = String::new();
    for path in paths.iter().filter(|path| path.extension().is_some_and(|end| end == "ltl")) {
        let name = path.strip_prefix(folder)?.with_extension("").display().to_string();
        writeln!(members, "({name:?}, include_str!({:?})),", path.to_string_lossy())?;
    }
    Ok(format!("&[{members}]"))
}

/// The nested build needs a `target` of its own, since the outer one holds the lock on the usual.
fn build_runtime(workspace: &Path, target: &Path) -> Result<PathBuf> {
    let platform = env::var("TARGET")?;
    let status = Command::new(env::var("CARGO")?)
        .current_dir(workspace)
        .args(["rustc", "--locked", "--package", "little-runtime", "--lib"])
        .args(["--crate-type", "staticlib", "--profile", "embedded", "--target", &platform])
        .arg("--target-dir")
        .arg(target)
        // Serialisation asks for all of itself to be inlined, which would cost executables 70 KB.
        .args(["--", "-Cllvm-args=-inlinehint-threshold=120"])
        // Lints, coverage and processor features are meant for the command, not for executables.
        .env("CARGO_ENCODED_RUSTFLAGS", "")
        .env("CARGO_BUILD_BUILD_DIR", target)
        .env_remove("RUSTC_WORKSPACE_WRAPPER")
        .status()?;
    if !status.success() {
        return Err("the runtime's static library did not build".into());
    }
    Ok(target.join(platform).join("embedded/liblittle_runtime.a"))
}

/// Images cache machine code under this hash, so it must differ whenever the sources do.
fn hash_tree(path: &Path, hasher: &mut DefaultHasher) -> Result<()> {
    if path.is_file() {
        fs::read(path)?.hash(hasher);
    }
    entries(path)?.iter().try_for_each(|entry| hash_tree(entry, hasher))
}

/// In the order of their names. What is no folder has none.
fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder).into_iter().flatten() {
        paths.push(entry?.path());
    }
    paths.sort();
    Ok(paths)
}

fn watch(path: &Path) {
    println!("cargo::rerun-if-changed={}", path.display());
}
