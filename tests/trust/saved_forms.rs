//! Source, scripts and settings mean the same however they were saved, and however they arrive.

use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;
use std::time::Duration;

use swilcan_disk::{Disk, Files};
use swilcan_machine::{Config, Machine, Stopped};

use crate::SYSTEM;
use crate::support::{Running, Sandbox};

const GREETING: &str = "café au lait";

/// Each has a comment, and prints the greeting on as many lines as TIMES says.
const PROGRAMS: [(&str, &str); 5] = [
    ("S", "! NOTE\nfor i = 1 to TIMES do\n    write \"café au lait'n\"\n"),
    ("psalg", "! NOTE\nfor i = 1 to TIMES do\n    write \"café au lait'n\"\n"),
    (
        "N",
        "! NOTE\nuse PS() with IO : env in use IO with writeString : proc(string) in\n\
         for i = 1 to TIMES do writeString(\"café au lait'n\")\n",
    ),
    (
        "pop",
        "comment NOTE;\nvars i; 0 -> i;\n\
         loopif i < TIMES then prstring('café au lait'); nl(1); i + 1 -> i close;\n",
    ),
    (
        "ale",
        "$ NOTE\n'charfile' o = \"output\">.\n'table' t = (\"café au lait\": s).\n\
         'action' say + >n: n = 0;\n    put string + o + t + s, put char + o + new line,\n    \
         decr + n, :say.\n'root' say + TIMES.\n'end'\n",
    ),
];

/// The ways of saving a text in which the word NOTE stands in a comment.
fn forms(clean: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |bytes: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{clean}");
    let (before, after) = clean.split_once("NOTE").expect("a comment");
    vec![
        clean.into(),
        utf16(u16::to_le_bytes, &marked.replace('\n', "\r\n")),
        utf16(u16::to_be_bytes, &marked),
        utf16(u16::to_le_bytes, clean),
        marked.into(),
        clean.chars().map(|letter| letter as u8).collect(),
        [before.as_bytes(), b"one stray \xa3", after.as_bytes()].concat(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.replace(' ', "\u{a0}").into(),
        clean.replace('\n', "\n\u{c}\t").trim_end().into(),
        format!("#!/usr/bin/env -S swilcan run\n{clean}").into(),
    ]
}

/// Saves every program in every form, in the folder `saved`, and gives their names.
fn save_programs(sandbox: &Sandbox) -> Vec<String> {
    let mut names = Vec::new();
    for (extension, source) in PROGRAMS {
        for (number, bytes) in forms(&source.replace("TIMES", "1")).iter().enumerate() {
            names.push(format!("saved/{number}.{extension}"));
            sandbox.write(&names[names.len() - 1], bytes);
        }
    }
    names
}

fn assert_the_shell_runs_them(sandbox: &Sandbox, folder: &str, names: &[String], boot: &[&str]) {
    let typed: String = names.iter().map(|name| format!("run {folder}/{name}\n")).collect();
    let outcome = sandbox.run_with_input(boot, typed.as_bytes());
    assert_eq!(outcome.output, format!("{GREETING}\n").repeat(names.len()), "{outcome:?}");
}

#[test]
fn source_named_on_the_command_line() {
    let sandbox = Sandbox::default();
    for name in save_programs(&sandbox) {
        let outcome = sandbox.run(&["run", &name]);
        assert_eq!(outcome.output, format!("{GREETING}\n"), "{name}: {outcome:?}");
    }
}

#[test]
fn source_in_a_shared_folder() {
    let sandbox = Sandbox::default();
    let names = save_programs(&sandbox);
    let boot = ["boot", "../d", "--console", "--share", "."];
    assert_the_shell_runs_them(&sandbox, "/host", &names, &boot);
}

#[test]
fn source_put_on_a_disk() {
    let sandbox = Sandbox::default();
    let names = save_programs(&sandbox);
    sandbox.run(&["disk", "new", "d"]).success();
    sandbox.run(&["disk", "put", "d", "saved"]).success();
    assert_the_shell_runs_them(&sandbox, "", &names, &["boot", "d", "--console"]);
}

/// Hands each file to a desktop in some way, and then runs what it has saved.
fn assert_they_arrive(sandbox: &Sandbox, names: &[String], hand: fn(&mut Machine, &str, Vec<u8>)) {
    let files = Files::new(Disk::from_static(SYSTEM).unwrap(), Disk::scratch().unwrap());
    let arguments = vec!["desktop".into()];
    let config = Config { arguments, counted_clock: true, ..Config::default() };
    let mut desktop = Machine::new(files, config);
    for name in names {
        hand(&mut desktop, name, std::fs::read(sandbox.path(name)).unwrap());
        loop {
            assert!(desktop.now().as_secs() < 60, "{name} was not saved");
            if matches!(desktop.run(200_000), Stopped::Idle { .. }) {
                desktop.advance(Duration::from_millis(10));
                if desktop.files().read(&format!("/{name}")).is_ok_and(|bytes| !bytes.is_empty()) {
                    break;
                }
            }
        }
    }
    sandbox.write("d", desktop.files().user().to_bytes().unwrap());
    assert_the_shell_runs_them(sandbox, "", names, &["boot", "d", "--console"]);
}

#[test]
fn source_dropped_on_the_desktop() {
    let sandbox = Sandbox::default();
    assert_they_arrive(&sandbox, &save_programs(&sandbox), |desktop, name, bytes| {
        desktop.notify(&[b"drop", name.as_bytes(), &bytes]);
    });
}

#[test]
fn source_pasted_into_a_console() {
    let sandbox = Sandbox::default();
    // A clipboard holds characters, so its text is always UTF-8.
    let names = PROGRAMS.map(|(extension, source)| {
        let copied = source.replace("TIMES", "1").replace(' ', "\u{a0}").replace('\n', "\r\n");
        sandbox.write(format!("pasted.{extension}"), format!("\u{feff}{copied}"));
        format!("pasted.{extension}")
    });
    assert_they_arrive(&sandbox, &names, |desktop, name, bytes| {
        desktop.set_clipboard([format!("save {name}\n").into_bytes(), bytes].concat());
        for control in [b'V', b'D'] {
            desktop.devices_mut().press_key((control & 31).into());
        }
    });
}

#[test]
fn scripts_for_the_shell() {
    let sandbox = Sandbox::default();
    for bytes in forms("# NOTE\necho café\necho au lait\n") {
        sandbox.write("commands", &bytes);
        let boot = ["boot", "../d", "--console", "--share", "."];
        let outcome = sandbox.run_with_input(&boot, b"sh /host/commands\n");
        assert_eq!(outcome.output, "café\nau lait\n", "{bytes:?}: {outcome:?}");
    }
}

#[test]
fn scripts_for_the_keyboard() {
    let sandbox = Sandbox::default();
    sandbox.write("echo.S", "write read.a.line");
    for bytes in forms("# NOTE\nwait 10\ntype \"café au lait\\n\"\n") {
        sandbox.write("script", &bytes);
        let outcome = sandbox.run(&["run", "--headless", "--script", "script", "echo.S"]);
        assert_eq!(outcome.output, GREETING, "{bytes:?}: {outcome:?}");
    }
}

#[test]
fn settings() {
    let clean = "# NOTE\nmute = true\ndisk = \"café au lait\"\n";
    for (right, wrong) in forms(clean).iter().zip(forms(&clean.replace("mute", "moot"))) {
        let sandbox = Sandbox::default();
        sandbox.write("../home/settings.toml", wrong);
        sandbox.run(&["boot", "--console"]).assert(2, "there is no setting `moot`");
        sandbox.write("../home/settings.toml", right);
        sandbox.run(&["boot", "--console"]).success();
        assert!(sandbox.outside("home").join(GREETING).exists(), "{right:?}");
    }
}

#[test]
fn a_closed_pipe_ends_a_run_quietly_in_every_language() {
    let sandbox = Sandbox::default();
    for (extension, source) in PROGRAMS {
        let name = format!("chatter.{extension}");
        sandbox.write(&name, source.replace("TIMES", "2000000000"));
        let mut command = sandbox.command(&["run", &name]);
        let mut running = Running::start(command.stdout(Stdio::piped()).stderr(Stdio::piped()));
        let first = BufReader::new(running.0.stdout.take().unwrap()).lines().next();
        assert_eq!(first.unwrap().unwrap(), GREETING);
        assert_eq!(running.finish(), Some(0), "{name}");
        let mut messages = String::new();
        running.0.stderr.take().unwrap().read_to_string(&mut messages).unwrap();
        assert_eq!(messages, "", "{name}");
    }
}
