//! Disks as their users meet them: the `disk` commands, damage, suspension, and the frozen disk.

#[path = "../support/mod.rs"]
mod support;

mod commands;
mod damage;
mod frozen;
mod suspension;

use support::Sandbox;

/// A sandbox with a disk `d` that holds `/notes/a.txt`, `/notes/inner/b.txt` and `/large`.
fn furnished() -> Sandbox {
    let sandbox = Sandbox::default();
    sandbox.write("notes/a.txt", "the first note\n");
    sandbox.write("notes/inner/b.txt", "the second note\n");
    sandbox.write("large", large());
    sandbox.run(&["disk", "new", "d"]).success();
    for name in ["notes", "large"] {
        sandbox.run(&["disk", "put", "d", name]).success();
    }
    sandbox
}

/// Every byte there is, over several records.
fn large() -> Vec<u8> {
    (0..100_000_u32).map(|at| (at + at / 256) as u8).collect()
}

fn read(sandbox: &Sandbox, name: &str) -> Vec<u8> {
    std::fs::read(sandbox.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
}
