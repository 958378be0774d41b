//! What the commands say of a damaged disk, and what they save from it.

use crate::support::Sandbox;
use crate::{furnished, large, read};

fn spoil(sandbox: &Sandbox, change: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut image = read(sandbox, "d");
    change(&mut image);
    sandbox.write("d", &image);
    image
}

#[test]
fn a_flipped_bit_costs_one_file() {
    let sandbox = furnished();
    let image = spoil(&sandbox, |image| {
        let at = image.windows(10).position(|window| window == b"first note").unwrap();
        image[at] ^= 1;
    });
    let cause = "fails its checksum";
    sandbox.run(&["disk", "check", "d"]).assert(2, "/notes/a.txt: ");
    sandbox.run(&["disk", "get", "d", "notes/a.txt", "-"]).assert(2, cause);
    sandbox.run(&["disk", "get", "d", "/", "out"]).assert(2, cause);
    assert!(read(&sandbox, "out/large") == large() && !sandbox.path("out/notes/a.txt").exists());
    sandbox.run(&["disk", "copy", "d", "e"]).assert(2, "all that is whole is in e");
    assert!(sandbox.run(&["disk", "check", "e"]).success().contains("2 files"));
    let outcome =
        sandbox.run_with_input(&["boot", "d", "--console", "--read-only"], b"cat /notes/a.txt\n");
    assert!(
        outcome.messages.contains("damaged") && !outcome.output.contains("note\n"),
        "{outcome:?}"
    );
    assert!(read(&sandbox, "d") == image);
}

#[test]
fn a_disk_cut_short_is_not_booted_and_gives_up_what_it_has() {
    let sandbox = furnished();
    let image = spoil(&sandbox, |image| image.truncate(image.len() - 5000));
    for words in [&["boot", "d", "--console"][..], &["disk", "check", "d"], &["disk", "gc", "d"]] {
        sandbox.run(words).assert(2, "cut short");
    }
    let saved = sandbox.run(&["disk", "get", "d", "notes/a.txt", "-"]).success();
    assert_eq!(saved, "the first note\n");
    assert!(read(&sandbox, "d") == image);
}

#[test]
fn a_newer_disk_is_left_for_a_newer_version() {
    let sandbox = furnished();
    let image = spoil(&sandbox, |image| image[63] += 1);
    for words in [&["boot", "d", "--console"][..], &["disk", "ls", "d"]] {
        sandbox.run(words).assert(2, "d: the disk comes from a newer version");
    }
    assert!(read(&sandbox, "d") == image);
}

#[test]
fn a_read_only_disk_boots_only_as_such() {
    let sandbox = furnished();
    let image = read(&sandbox, "d");
    let mut permissions = sandbox.path("d").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(sandbox.path("d"), permissions).unwrap();
    sandbox.run(&["boot", "d", "--console"]).assert(2, "d: the disk is read-only");
    let visit = b"cp /notes/a.txt /mine\nrm /large\ncat /mine\n";
    let output =
        sandbox.run_with_input(&["boot", "d", "--console", "--read-only"], visit).success();
    assert!(output.contains("the first note"), "{output}");
    assert!(read(&sandbox, "d") == image);
}
