//! Stores among processes and among one another, and their administration.

use swilcan_disk::{Pinned, Reclaimed};

use crate::*;

const IN_USE: &str = "(it is in use by another program)";

/// Two stores, of which `near` has a cell that leads into `far`.
fn linked_stores() -> Rig {
    let mut rig = Rig::new();
    let link = r#"
        let tail = chainOf(2)
        judge(create("far", Cell(0, Link(some : tail))))
        judge(create("near", Cell(9, Link(some : tail))))"#;
    assert_eq!(rig.run(link), "ok ok");
    rig
}

#[test]
fn many_may_read_or_one_may_write() {
    let child = r#"let child = proc(); { judge(openToRead("far")); judge(openToWrite("far")) }"#;
    let main = r#"
        runChild()
        judge(openToRead("near"))
        runChild()
        judge(openToWrite("far"))
        runChild()
        show(storeProperty("test", "far", storeWriters))"#;
    let output = linked_stores().run_on(system_with("", child, main));
    assert_eq!(output, format!("ok ok ok ok {IN_USE} ok {IN_USE} {IN_USE} 1"));
}

#[test]
fn a_commit_is_all_or_nothing_across_stores() {
    let mut rig = linked_stores();
    let change = r#"
        let near = cellIn(openToWrite("near"))
        near(value) := 10
        near(next)'some(value) := 20
        judge(storeCommit())"#;
    let look = r#"
        show(cellIn(openToRead("near"))(value))
        show(cellIn(openToRead("far"))(next)'some(value))"#;
    let refused = "(something has been changed that is not open for writing)";
    assert_eq!(rig.run(change), refused);
    assert_eq!(rig.run(look), "9 2");
    let retry = format!(r#"{change}; judge(openToWrite("far")); judge(storeCommit())"#);
    assert_eq!(rig.run(&retry), format!("{refused} ok ok"));
    assert_eq!(rig.run(look), "10 20");
}

#[test]
fn a_removed_store_lasts_as_long_as_another_refers_to_it() {
    let mut rig = linked_stores();
    let collect = |rig: &mut Rig| rig.disk.collect(&Pinned::default(), &mut |_, _| {}).unwrap();
    assert_eq!(rig.run(r#"judge(storeRemove("test", "far", "secret"))"#), "ok");
    assert_eq!(collect(&mut rig), Reclaimed { objects: 3, stores: 0 });
    let cut = r#"
        judge(openToRead("far"))
        let near = cellIn(openToWrite("near"))
        show(lengthOf(near))
        near(next) := noLink
        judge(storeCommit())"#;
    assert_eq!(rig.run(cut), "(there is none of that name) 3 ok");
    assert_eq!(collect(&mut rig), Reclaimed { objects: 4, stores: 1 });
    assert_eq!(
        rig.run(r#"show(create("far", 0)); show(lengthOf(cellIn(openToRead("near"))))"#),
        "3 1"
    );
}

#[test]
fn the_collector_leaves_whole_the_stores_that_others_have_open() {
    let main = r#"
        let far = cellIn(openToWrite("far"))
        let rest = far(next)
        far(next) := noLink
        judge(storeCommit())
        runChild()
        far(next) := rest
        judge(storeCommit())"#;
    let child = "let child = proc(); show(storeCollect())";
    assert_eq!(linked_stores().run_on(system_with("", child, main)), "ok 0 ok");
}

#[test]
fn administration_needs_the_password_and_a_free_name() {
    let mut rig = linked_stores();
    for (call, expected) in [
        (r#"create("far", 0)"#, "(there is one of that name already)"),
        (r#"create("", 0)"#, "(the name is not allowed)"),
        (r#"create("a'nb", 0)"#, "(the name is not allowed)"),
        (r#"storeOpen("other", "far", "secret", false)"#, "(there is none of that name)"),
        (r#"storeOpen("test", "far", "guess", false)"#, "(the password is wrong)"),
        (r#"storeRemove("test", "far", "guess")"#, "(the password is wrong)"),
        (r#"storeRename("test", "far", "secret", "near")"#, "(there is one of that name already)"),
        (r#"storeRename("test", "far", "secret", "yonder")"#, "ok"),
        (r#"storeSetPassword("test", "yonder", "secret", "opensesame")"#, "ok"),
        (r#"openToRead("yonder")"#, "(the password is wrong)"),
        (r#"storeOpen("test", "yonder", "opensesame", true)"#, "ok"),
        (r#"storeSetOwner("test", "near", 12)"#, "ok"),
    ] {
        assert_eq!(rig.run(&format!("judge({call})")), expected, "{call}");
    }
    let list = r#"
        let names = newBuffer()
        show(storeList("test", names))
        say(bufferToString(names))
        show(storeProperty("test", "near", storeOwner))"#;
    assert_eq!(rig.run(list), "2 near\nyonder\n 12");
    assert!(!rig.disk.to_bytes().unwrap().windows(10).any(|bytes| bytes == b"opensesame"));
}
