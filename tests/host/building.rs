//! The builder of the system disk.

use std::path::Path;

use swilcan_builder::{MANIFEST, build};
use swilcan_disk::Disk;

use crate::support::Sandbox;

/// A project whose units are each given as a name, the names it uses, and its source.
fn project(units: &[(&str, &[&str], &str)]) -> Sandbox {
    let sandbox = Sandbox::default();
    sandbox.write("system.toml", "units = ['guest']");
    for (place, (name, uses, source)) in units.iter().enumerate() {
        let manifest = format!("[[unit]]\nname = '{name}'\nuses = {uses:?}\nsources = ['main.N']");
        sandbox.write(format!("guest/{place}/units.toml"), manifest);
        sandbox.write(format!("guest/{place}/main.N"), source);
    }
    sandbox
}

#[test]
fn the_same_sources_give_the_same_bytes() {
    let [first, second] = [(); 2].map(|()| build(Path::new(MANIFEST)).unwrap());
    assert!(first.faults.is_empty() && first.image == second.image);
}

#[test]
fn units_follow_those_that_they_use_and_a_rejected_one_costs_only_its_users() {
    let sandbox = project(&[
        ("early", &["late"], "let two = one + 1"),
        ("late", &[], "let one = 1"),
        ("wrong", &[], "let one = 1 + true"),
        ("victim", &["wrong"], "let two = one + 1"),
    ]);
    let built = build(&sandbox.path("system.toml")).unwrap();
    assert!(matches!(&built.faults[..], [fault] if fault.0.contains("guest/2/main.N:1:")));
    let units = Disk::from_bytes(&built.image).unwrap().list("/units").unwrap();
    let names: Vec<_> = units.iter().map(|entry| entry.name.as_str()).collect();
    assert_eq!(names, ["early.code", "late.code"]);
}

#[test]
fn a_muddle_among_units_is_named() {
    let fault = |units| build(&project(units).path("system.toml")).err().unwrap().0;
    assert!(fault(&[("a", &["b"], ""), ("b", &["a"], "")]).ends_with("a uses b uses a"));
    assert!(fault(&[("a", &["absent"], "")]).contains("the unit a uses absent"));
    assert!(fault(&[("a", &[], ""), ("a", &[], "")]).contains("the unit a is in"));
}
