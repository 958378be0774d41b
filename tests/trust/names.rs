//! The table that only grows. Code on users' disks reaches globals and primitives by name, so a line
//! of `frozen/globals` or `frozen/primitives` may be added, but never changed or removed.
//!
//! The globals are those that the compilers emit, and those that the libraries' own closures mention,
//! since such a closure's code is stored with it. Each procedure has its parameters and results.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use swilcan_disk::Disk;
use swilcan_isa::{CodeFile, Op, primitives};

use crate::SYSTEM;
use crate::fuzz::sample_paths;
use crate::support::Sandbox;

const GLOBALS: &str = include_str!("frozen/globals");
const PRIMITIVES: &str = include_str!("frozen/primitives");

fn name_in(line: &str) -> &str {
    line.split(' ').next().expect("a name")
}

/// A line for each global that a unit defines, by its name; none if there is no such unit.
fn definitions(system: &Disk, unit: &str) -> BTreeMap<String, String> {
    let Ok(bytes) = system.read(&format!("/units/{unit}.code")) else { return BTreeMap::new() };
    let file = CodeFile::decode(&bytes).expect("a code file");
    let pairs = file.procedures.iter().flat_map(|procedure| procedure.code.windows(2));
    let defined = pairs.filter(|pair| pair[1].op == Op::DefineGlobal).map(|pair| {
        let name = String::from_utf8_lossy(&file.strings[pair[1].a as usize]).into_owned();
        let procedure = (pair[0].op == Op::Closure).then(|| &file.procedures[pair[0].a as usize]);
        let arity = procedure.map(|it| format!(" {} -> {}", it.parameters, it.results));
        (name.clone(), name + &arity.unwrap_or_default())
    });
    defined.collect()
}

#[test]
fn no_frozen_global_has_gone_or_changed() {
    let system = Disk::from_static(SYSTEM).unwrap();
    let units: BTreeSet<_> = GLOBALS.lines().filter_map(|line| line.split(':').next()).collect();
    let now: BTreeMap<_, _> = units.iter().flat_map(|unit| definitions(&system, unit)).collect();
    let is_kept = |line: &&str| now.get(name_in(line)).is_some_and(|found| found == line);
    let lost: Vec<_> = GLOBALS.lines().filter(|line| !is_kept(line)).collect();
    assert!(lost.is_empty(), "stored code needs {lost:#?}");
}

#[test]
fn every_global_that_a_test_program_reaches_is_frozen() {
    let (sandbox, system) = (Sandbox::default(), Disk::from_static(SYSTEM).unwrap());
    let frozen: BTreeSet<_> = GLOBALS.lines().map(name_in).collect();
    let mut missing = BTreeSet::new();
    for path in ["S", "psalg", "N", "pop", "ale"].into_iter().flat_map(sample_paths) {
        sandbox.write(path.file_name().unwrap(), fs::read(&path).unwrap());
        let listing = sandbox.run(&["dis", path.file_name().unwrap().to_str().unwrap()]).output;
        let mentions = listing.lines().filter_map(|line| line.split_once("lobal \""));
        for name in mentions.map(|(_, name)| name.trim_end_matches('"')) {
            if let Some((unit, _)) = name.split_once(':').filter(|_| !frozen.contains(name)) {
                missing.extend(definitions(&system, unit).remove(name));
            }
        }
    }
    assert!(missing.is_empty(), "add to tests/trust/frozen/globals: {missing:#?}");
}

#[test]
fn the_primitives_are_the_frozen_ones() {
    let line = |primitive: &primitives::Primitive| [primitive.name, primitive.signature].join(" ");
    let now: BTreeSet<_> = primitives::all().map(line).collect();
    let frozen: BTreeSet<_> = PRIMITIVES.lines().map(String::from).collect();
    assert!(frozen.is_subset(&now), "stored code needs {:#?}", frozen.difference(&now));
    assert!(now == frozen, "add to tests/trust/frozen/primitives: {:#?}", &now - &frozen);
}
