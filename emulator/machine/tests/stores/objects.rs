//! What a store keeps, and what that costs.

use swilcan_disk::{Pinned, Reclaimed};

use crate::*;

#[test]
fn every_kind_of_value_lasts_with_its_sharing() {
    for (collect_always, stable_only) in [(false, false), (true, false), (true, true)] {
        let settings = Settings { collect_always, stable_only, ..Settings::default() };
        let mut rig = Rig { settings, ..Rig::new() };
        assert_eq!(rig.run_on(store_everything()), "ok");
        for expected in EVERYTHING_USED {
            assert_eq!(rig.run_on(use_stored_everything()), format!("{expected} ok"));
            rig.disk.collect(&Pinned::default(), &mut |_, _| {}).unwrap();
        }
    }
}

#[test]
fn only_what_is_committed_lasts() {
    let mut rig = Rig::new();
    let first = r#"
        let cell = Cell(1, noLink)
        judge(create("d", cell))
        cell(value) := 2
        judge(storeCommit())
        cell(value) := 3"#;
    assert_eq!(rig.run(first), "ok ok");
    let second = r#"
        let store = openToWrite("d")
        show(cellIn(store)(value))
        storeSetRoot(store, chainOf(3))
        judge(storeCommit())"#;
    assert_eq!(rig.run(second), "2 ok");
    assert_eq!(rig.run(r#"show(lengthOf(cellIn(openToRead("d"))))"#), "3");
}

#[test]
fn a_stored_procedure_keeps_its_own_code_and_uses_the_present_library() {
    let library = |word: &str| format!(r#"let greet = proc(); say("{word}"); let hook := greet"#);
    let store = r#"
        let own = proc(); { say("own"); greet() }
        hook := own
        judge(create("d", vector @1 of [greet, hook]))"#;
    let call = r#"
        let stored = cast[Value, *proc()](storeRoot(openToRead("d")))
        stored(1)()
        stored(2)()
        tell(stored(1) = greet)"#;
    let mut rig = Rig::new();
    assert_eq!(rig.run_on(system_with(&library("old"), "", store)), "ok");
    assert_eq!(rig.run_on(system_with(&library("new"), "", call)), "new own new true");
    let lacking = rig.run(r#"cast[Value, *proc()](storeRoot(openToRead("d")))(1)()"#);
    assert!(
        lacking.contains("it needs library:greet, which this system does not have"),
        "{lacking}"
    );
}

#[test]
fn opening_a_store_starts_the_units_that_it_names() {
    let mut rig = Rig::new();
    assert_eq!(rig.run(r#"judge(create("d", vector @1 of [say]))"#), "ok");
    let call = r#"
        let store = storeOpen("test", "d", "secret", false)
        cast[Value, *proc(string)](storeRoot(store))(1)("started")"#;
    assert_eq!(rig.run(call), "started");
}

#[test]
fn a_root_is_kept_by_its_contents_even_if_it_is_a_global() {
    let mut rig = Rig::new();
    let program = |main| system_with("let shared = Cell(1, noLink)", "", main);
    rig.run_on(program(r#"shared(value) := 2; judge(create("d", shared))"#));
    assert_eq!(rig.run_on(program(r#"show(cellIn(openToRead("d"))(value))"#)), "2");
}

#[test]
fn one_change_in_a_large_store_reads_and_writes_little() {
    let mut rig = Rig::new();
    rig.run(
        r#"
        let grow = proc(count : int; make : proc(-> Value) -> Value)
        begin
            let node = vector 1 to count of cast[null, Value](nil)
            for index = 1 to count do node(index) := make()
            node
        end
        let leaf = proc(-> Value); Cell(0, noLink)
        let twig = proc(-> Value); grow(50, leaf)
        let branch = proc(-> Value); grow(50, twig)
        judge(create("d", grow(50, branch)))"#,
    );
    let change = r#"
        let cell = cast[Value, ***Cell](storeRoot(openToWrite("d")))(31)(4)(15)
        cell(value) := cell(value) + 1
        show(cell(value))
        judge(storeCommit())"#;
    let before = rig.disk.traffic();
    let output = rig.with_machine(system(change), |machine| _ = machine.run(BUDGET));
    let after = rig.disk.traffic();
    assert_eq!(output, "1 ok");
    assert!(after.read - before.read < 40_000, "{before:?} {after:?}");
    assert!(after.written - before.written < 10_000, "{before:?} {after:?}");
    assert_eq!(rig.run(change), "2 ok");
}

#[test]
fn a_commit_with_no_changes_writes_nothing() {
    let mut rig = Rig::new();
    rig.run(r#"judge(create("d", chainOf(10)))"#);
    let before = rig.disk.traffic().written;
    assert_eq!(
        rig.run(r#"show(lengthOf(cellIn(openToWrite("d")))); judge(storeCommit())"#),
        "10 ok"
    );
    assert_eq!(rig.disk.traffic().written, before);
}

#[test]
fn a_process_can_walk_a_store_larger_than_its_memory() {
    let mut rig = Rig::new();
    rig.run(r#"judge(create("d", chainOf(150000)))"#);
    rig.settings.memory = 2 << 20;
    let walk = r#"
        let link := cellIn(openToRead("d"))(next)
        let count := 1
        while link is some do { count := count + 1; link := link'some(next) }
        show(count)"#;
    assert_eq!(rig.run(walk), "150000");
}

#[test]
fn a_full_disk_fails_the_commit_and_loses_nothing() {
    let mut rig = Rig::new();
    rig.run(r#"judge(create("d", chainOf(5)))"#);
    rig.disk.limit_size(100_000).unwrap();
    let overfill = r#"
        let head = cellIn(openToWrite("d"))
        let large = chainOf(50000)
        head(next) := Link(some : large)
        judge(storeCommit())
        judge(create("e", large))
        show(lengthOf(head))"#;
    let refused = "(the disk is full) (the disk is full) 50001";
    assert_eq!(rig.run(overfill), refused);
    let look = r#"show(lengthOf(cellIn(openToRead("d")))); judge(openToRead("e"))"#;
    assert_eq!(rig.run(look), "5 (there is none of that name)");
    let retry = format!("{overfill}\n large(next) := noLink; judge(storeCommit())");
    assert_eq!(rig.run(&retry), format!("{refused} ok"));
    assert_eq!(rig.run(look), "2 (there is none of that name)");
}

#[test]
fn the_collector_frees_what_nothing_reaches_and_spares_what_a_process_holds() {
    let mut rig = Rig::new();
    rig.run(r#"judge(create("d", chainOf(2000)))"#);
    let relink = r#"
        let head = cellIn(openToWrite("d"))
        let rest = head(next)
        head(next) := noLink
        judge(storeCommit())
        show(storeCollect())
        head(next) := rest'some(next)
        judge(storeCommit())"#;
    assert_eq!(rig.run(relink), "ok 0 ok");
    let reclaimed = rig.disk.collect(&Pinned::default(), &mut |_, _| {}).unwrap();
    assert_eq!(reclaimed, Reclaimed { objects: 2, stores: 0 });
    assert_eq!(rig.run(r#"show(lengthOf(cellIn(openToRead("d"))))"#), "1999");
}
