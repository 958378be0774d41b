//! Scripts, and the counted clock that makes them repeatable.

use std::fs;

use crate::support::picture::Picture;
use crate::support::{Outcome, Sandbox};
use crate::{ECHO, MOUSE_WATCHER, SPIN};

fn play(sandbox: &Sandbox, source: &str, script: &str, options: &[&str]) -> Outcome {
    sandbox.write("program.S", source);
    sandbox.write("script", script);
    sandbox.run(&[&["run", "--headless", "--script", "script"], options, &["program.S"]].concat())
}

#[test]
fn a_program_sees_every_move_and_click_and_is_told_when_there_are_no_more() {
    let script = "move 0 767\nclick 3\nmove 1023 0\npress 1\npress 2\nrelease 1";
    let outcome = play(&Sandbox::default(), MOUSE_WATCHER, script, &[]);
    let wanted = "0 767 ;\n0 767 3;\n0 767 ;\n1023 0 ;\n1023 0 1;\n1023 0 12;\n1023 0 2;\n";
    assert!(outcome.output.ends_with(wanted), "{outcome:#?}");
    outcome.assert(3, "mouse");
}

#[test]
fn keys_reach_a_programs_input_and_ctrl_c_interrupts_it() {
    let script = "type \"one\\n\"\nexpect \"[one]\"\ntype \"two\"\nkey return";
    assert_eq!(play(&Sandbox::default(), ECHO, script, &[]).success(), "[one]\n[two]\n");
    let script = "expect \"spinning\"\nkey ctrl-c";
    play(&Sandbox::default(), SPIN, script, &[]).assert(130, "interrupted");
}

#[test]
fn an_unmet_expect_fails_with_its_line_and_still_leaves_the_screenshot() {
    let sandbox = Sandbox::default();
    let script = "expect \"first\"\nexpect \"third\"";
    let outcome = play(&sandbox, "write \"first second\"", script, &["--screenshot", "a.png"]);
    outcome.assert(3, "script:2: expected \"third\"");
    outcome.assert(3, " second");
    let picture = Picture::load(&sandbox.path("a.png")).unwrap();
    assert_eq!((picture.width, picture.height), (1024, 768));
}

#[test]
fn a_script_with_a_slip_runs_nothing() {
    let outcome = play(&Sandbox::default(), "write 1", "wait 1\r\nclik 1\r\n", &[]);
    outcome.assert(2, "script:2: there is no command `clik`");
    assert_eq!(outcome.output, "");
}

#[test]
fn a_screenshot_has_its_origin_bottom_left_and_the_cursor_only_on_request() {
    let sandbox = Sandbox::default();
    let source = "copy image 10 by 10 of on onto screen\nwhile true do { let m = locator }";
    let script = "move 500 500\nscreenshot plain.png\nscreenshot pointer.png cursor\nquit";
    play(&sandbox, source, script, &[]).success();
    let [plain, pointer] =
        ["plain.png", "pointer.png"].map(|name| Picture::load(&sandbox.path(name)).unwrap());
    assert_eq!([plain.at(9, 9), plain.at(10, 10), plain.at(0, 767)], [0, 0xffffff, 0xffffff]);
    assert_eq!([plain.at(501, 497), pointer.at(501, 497)], [0xffffff, 0]);
}

#[test]
fn period_speed_gets_less_done_in_the_same_guest_time() {
    let source = "let n := 0\nwhile true do { n := n + 1 ; if n rem 10000 = 0 do write \"*\" }";
    let work = |speed| {
        play(&Sandbox::default(), source, "expect \"*\"\nwait 1000\nquit", &["--speed", speed])
            .success()
            .len()
    };
    assert!((25..40).contains(&work("period")), "{}", work("period"));
    assert!(work("full") > 3000);
}

#[test]
fn the_same_script_gives_the_same_pixels() {
    let sandbox = Sandbox::default();
    sandbox.write("script", "type \"date; ls /sys\\n\"\nexpect \"1988\"\nmove 900 400\npress 3");
    let pictures = ["first", "second"].map(|name| {
        let line = ["boot", name, "--headless", "--script", "script", "--screenshot", "a.png"];
        sandbox.run(&line).success();
        fs::read(sandbox.path("a.png")).unwrap()
    });
    assert!(pictures[0] == pictures[1]);
}

#[test]
fn the_end_of_a_script_suspends_the_machine_and_cold_starts_afresh() {
    let sandbox = Sandbox::default();
    let boot = |script: &str, options: &[&str]| {
        sandbox.write("script", script);
        sandbox.run(&[&["boot", "d", "--headless", "--script", "script"], options].concat())
    };
    boot("type \"set A=kept\\necho [$A\"", &[]).success();
    boot("type \"]\\n\"\nexpect \"[kept]\"", &[]).success();
    boot("type \"echo [$A]\\n\"\nexpect \"[]\"", &["--cold"]).success();
}
