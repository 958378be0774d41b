//! Pages that must keep up with the program.

use std::fs;

use crate::support::Sandbox;

#[test]
fn the_instruction_set_page_is_current() {
    let page = fs::read_to_string("docs/instruction-set.md").unwrap_or_default();
    assert!(page == swilcan_isa::reference_page(), "`make docs` brings the page up to date");
}

#[test]
fn the_command_line_page_names_every_option() {
    let page = fs::read_to_string("docs/command-line.md").unwrap();
    for command in ["boot", "run", "check", "repl", "demo", "dis"] {
        let help = Sandbox::default().run(&[command, "-h"]).success();
        for option in help.split_whitespace().filter(|word| word.starts_with("--")) {
            assert!(page.contains(option), "the page lacks {command} {option}");
        }
    }
}

#[test]
fn manual_pages_and_completions_cover_the_commands() {
    let sandbox = Sandbox::default();
    assert!(sandbox.run(&["completions", "bash"]).success().contains("--tek-screenshot"));
    sandbox.run(&["manual", "man"]).success();
    assert!(sandbox.read("man/swilcan.1").contains("swilcan\\-disk(1)"));
    assert!(sandbox.read("man/swilcan-run.1").contains("\\-\\-no\\-share"));
}
