//! The textual tests of each pass, which are the files of `tests/mir`.
//!
//! A file's name starts with its pass and a dot. It holds comments, a program, the line `=>` and
//! the program that the pass makes of it. `LITTLE_BLESS=1` writes that part instead of checking it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use little_runtime::compilation::Environment;
use little_runtime::unit::{self, Groups, UnitId};

use super::{PASSES, Surroundings};
use crate::mir::text::{parse_program, program_text};
use crate::mir::*;

const ARROW: &str = "=>\n";

#[derive(Default)]
struct EmptyOverlay(Groups);

impl Environment for EmptyOverlay {
    fn groups(&self) -> &Groups {
        &self.0
    }

    fn unit(&self, _: UnitId) -> &Arc<unit::Unit> {
        unreachable!("an empty overlay has no units")
    }

    fn claim_home(&mut self, _: u32) -> Option<i32> {
        None
    }
}

/// Runs a pass, after the analyses that it may rely on.
fn run(pass: &str, text: &str) -> Program {
    let code: Vec<&str> = text.lines().filter(|line| !line.starts_with(';')).collect();
    let mut program = parse_program(&code.join("\n")).unwrap_or_else(|fault| panic!("{fault}"));
    program.map_functions(|function, _, _| function.compact());
    verify::debug_verify(&program, "parsing");
    let environment = EmptyOverlay::default();
    let surroundings =
        Surroundings { environment: &environment, survives_errors: false, keeps_calls: false };
    for name in ["statics", "effects", pass] {
        let pass = PASSES.iter().find(|pass| pass.name == name).expect("a pass has this name");
        pass.run(&mut program, &surroundings);
        verify::debug_verify(&program, name);
    }
    program.map_functions(|function, _, _| function.compact());
    program
}

fn files() -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/mir");
    std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn pass_of(file: &Path) -> &str {
    file.file_name().unwrap().to_str().unwrap().split('.').next().unwrap()
}

#[test]
fn each_pass_gives_its_text() {
    for file in files() {
        let text = std::fs::read_to_string(&file).unwrap();
        let (input, expected) = text.split_once(ARROW).unwrap_or((&text, ""));
        println!("{}", file.display());
        let made = program_text(&run(pass_of(&file), input));
        if std::env::var_os("LITTLE_BLESS").is_some() {
            std::fs::write(&file, [input, ARROW, &made].concat()).unwrap();
        } else {
            assert!(made == expected, "{} gives:\n{made}", file.display());
        }
        let mut again = parse_program(&made).unwrap();
        again.map_functions(|function, _, _| function.compact());
        assert_eq!(program_text(&again), made, "the text does not read back");
    }
}

#[test]
fn every_pass_has_a_test() {
    let files = files();
    // The first needs an earlier unit, so it is among the cases.
    let is_exempt =
        |name: &str| name == "import" || name.ends_with("-again") || name.ends_with("-last");
    for pass in PASSES.iter().filter(|pass| !is_exempt(pass.name)) {
        assert!(files.iter().any(|file| pass_of(file) == pass.name), "{} has none", pass.name);
    }
}

#[test]
fn the_verifier_finds_broken_rules() {
    for (body, fault) in [
        (
            "b0:\nbranch 1, b1, b2\nb1:\nv1 word = add 1, 2\njump b2\nb2:\nreturn v1",
            "does not reach",
        ),
        ("b0:\nv1 word = add 1, 2.5\nreturn", "wrong types"),
        ("b0:\njump b1(null)\nb1(v1 word):\nreturn", "wrong arguments"),
        ("b0(v0 word):\nswitch v0, 2 b1, 1 b1, else b1\nb1:\nreturn", "do not ascend"),
    ] {
        let program = parse_program(&format!("procedure @P\n{body}")).unwrap();
        let found = verify::verify(program.bodies[0].as_ref().unwrap()).unwrap_err();
        assert!(found.contains(fault), "{found}");
    }
}

/// The result of a function of one block, which only computes.
fn evaluate(function: &Function, argument: u64) -> u64 {
    let mut values = std::collections::HashMap::from([(function[ENTRY].parameters[0], argument)]);
    for &value in &function[ENTRY].instructions {
        let Operation::Binary(operator) = function[value].operation else {
            panic!("{value} does more")
        };
        let [left, right] = [0, 1]
            .map(|index| function[value].operands[index])
            .map(|operand| function.bits(operand).unwrap_or_else(|| values[&operand]));
        values.insert(value, fold::binary(operator, left, right).unwrap());
    }
    values[&function[ENTRY].terminator.operands()[0]]
}

#[test]
fn division_by_a_constant_stays_exact() {
    let mut random = fastrand::Rng::with_seed(29);
    let mut any = move || random.u64(..) >> random.u32(0..64);
    for divisor in (2..130).chain((0..300).map(|_| (any() >> 1).max(2))).collect::<Vec<u64>>() {
        for name in ["divide_signed", "divide_unsigned", "remainder_signed", "remainder_unsigned"] {
            for mask in [-1, i64::MAX, 0x7FFF_FFFF, 0xFFFF_FFFF, 255] {
                let text = format!(
                    "procedure @P shared\nb0(v0 word):\nv1 word = and v0, {mask}\nv2 word = {name} v1, {divisor}\nreturn v2"
                );
                let (plain, reduced) = (parse_program(&text).unwrap(), run("strength", &text));
                let multiple = mask as u64 / divisor * divisor;
                let edges = [
                    0,
                    1,
                    divisor,
                    divisor - 1,
                    multiple,
                    multiple.wrapping_sub(1),
                    1 << 63,
                    (1 << 63) - 1,
                    u64::MAX,
                ];
                for dividend in edges
                    .into_iter()
                    .chain([any(), any()])
                    .flat_map(|number| [number, number.wrapping_neg()])
                {
                    let [expected, found] = [&plain, &reduced]
                        .map(|program| evaluate(program.bodies[0].as_ref().unwrap(), dividend));
                    assert_eq!(found, expected, "{name} of {dividend} & {mask} by {divisor}");
                }
            }
        }
    }
}
