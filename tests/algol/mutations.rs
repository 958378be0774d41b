//! Whatever is done to a program's words, its compiler gives a verdict and never faults.

use std::fs;
use std::path::Path;

use crate::support::Sandbox;

const MUTANTS_OF_EACH: usize = 25;

/// A fixed sequence of numbers, each below the bound that it is given.
fn dice() -> impl FnMut(usize) -> usize {
    let mut state = 1988_u64;
    move |bound| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % bound
    }
}

fn check_mutants(folder: &str, programs: &[&str]) {
    let sandbox = Sandbox::default();
    let mut roll = dice();
    let mut arguments = vec!["check".to_string()];
    for program in programs {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(folder).join(program);
        let source = fs::read_to_string(path).expect("a program");
        let words: Vec<&str> = source.split_inclusive([' ', ',', '\n']).collect();
        for number in 0..MUTANTS_OF_EACH {
            let mut mutant = words.clone();
            for _ in 0..=number {
                let other = words[roll(words.len())];
                mutant[roll(words.len())] = if roll(3) == 0 { " " } else { other };
            }
            let name = format!("{number}-{program}");
            sandbox.write(&name, mutant.concat());
            arguments.push(name);
        }
    }
    let outcome = sandbox.run(&arguments.iter().map(String::as_str).collect::<Vec<_>>());
    // The status is the worst of all the files', and a fault's is 3.
    outcome.assert(1, "error: ");
}

#[test]
fn s_algol_survives_mutated_programs() {
    check_mutants("s-algol", &["clauses.S", "procedures.S", "aggregates.S", "pictures.S"]);
}

#[test]
fn ps_algol_survives_mutated_programs() {
    check_mutants("ps-algol", &["procedures.psalg", "exceptions.psalg", "print.psalg"]);
}
