//! `swilcan demo`: its list and refusals, and what no single picture can show.

use std::collections::BTreeSet;
use std::fs;

use crate::support::Sandbox;
use crate::support::picture::Picture;

fn play(sandbox: &Sandbox, words: &[&str], script: &str) {
    sandbox.write("script", script);
    sandbox.run(&[&["demo"], words, &["--headless", "--script", "script"]].concat()).success();
}

#[test]
fn every_demonstration_is_listed_and_all_five_languages_have_one() {
    let listing = Sandbox::default().run(&["demo"]).success();
    let column = |n| listing.lines().filter_map(|line| line.split_whitespace().nth(n)).collect();
    let (names, languages): (BTreeSet<_>, BTreeSet<_>) = (column(0), column(1));
    for language in ["S-algol", "PS-algol", "Napier88", "POP-2", "ALEPH"] {
        assert!(languages.contains(language), "{listing}");
    }
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/disks/demos")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        assert!(names.contains(name) || name == "first-paintings", "{name} is not listed");
    }
}

#[test]
fn an_unknown_name_is_refused_before_any_display_is_sought() {
    Sandbox::default().run(&["demo", "pong"]).assert(2, "there is no demonstration called pong");
}

#[test]
fn with_no_script_a_headless_demonstration_plays_its_scene_and_ends() {
    let sandbox = Sandbox::default();
    sandbox.run(&["demo", "sketch-pad", "--headless", "--screenshot", "end.png"]).success();
    let picture = Picture::load(&sandbox.path("end.png")).unwrap();
    assert_eq!(picture.at(309, 227), 0, "the boat's hull is filled");
}

#[test]
fn the_same_script_twice_gives_the_same_moving_pixels() {
    let sandbox = Sandbox::default();
    let script =
        "wait 18000\nscreenshot first.png cursor\nwait 100\nscreenshot second.png cursor\n";
    let frames = || {
        play(&sandbox, &["tour"], script);
        ["first.png", "second.png"].map(|name| fs::read(sandbox.path(name)).unwrap())
    };
    let (once, again) = (frames(), frames());
    assert!(once[0] != once[1], "the colours are cycling");
    assert!(once == again);
}

/// A cell's colour tells whether it lives, and whether it did a generation ago.
#[test]
fn life_obeys_conways_rule_in_every_cell() {
    const WIDTH: usize = 172;
    const HEIGHT: usize = 150;
    const BORN: u32 = 0xFFFAD6;
    const SURVIVED: u32 = 0xFFB030;
    const DIED: u32 = 0xD64060;
    let sandbox = Sandbox::default();
    let soup = "wait 1500\nmove 500 400\npress 3\nmove 540 316\nrelease 3\nwait 2000\n";
    play(&sandbox, &["life"], &format!("{soup}screenshot soup.png\n"));
    let picture = Picture::load(&sandbox.path("soup.png")).unwrap();
    let colour = |x: usize, y: usize| picture.at(10 + 4 * (x % WIDTH), 78 + 4 * (y % HEIGHT));
    let lived = |x, y| [SURVIVED, DIED].contains(&colour(x, y));
    let mut living = 0;
    for (x, y) in (1..=WIDTH).flat_map(|x| (1..=HEIGHT).map(move |y| (x, y))) {
        let block = (0..9).filter(|k| lived(x + k % 3 - 1, y + k / 3 - 1)).count();
        let lives = [BORN, SURVIVED].contains(&colour(x, y));
        assert_eq!(lives, block == 3 || (block == 4 && lived(x, y)), "at {x}, {y}");
        living += usize::from(lives);
    }
    assert!(living > 2000, "only {living} cells live");
}

#[test]
fn a_looping_tour_comes_round_with_nothing_left_behind() {
    let sandbox = Sandbox::default();
    let round = "expect \"Square Limit\"\nwait 270000\nexpect \"Crosshair\"\n";
    let shell = "key x\nmove 987 665\nclick 1\nexpect \"/% \"\ntype \"ps > /ps\\n\"\nwait 500\n";
    let script = format!("{round}wait 30000\nexpect \"Square Limit\"\n{shell}");
    play(&sandbox, &["tour", "--loop", "--disk", "disk"], &script);
    let processes = sandbox.run(&["disk", "get", "disk", "/ps", "-"]).success();
    assert!(!processes.contains("tour"), "{processes}");
    // A heading; the desktop, a caption and its program, the shell and three for its line.
    assert!(processes.lines().count() <= 8, "{processes}");
}
