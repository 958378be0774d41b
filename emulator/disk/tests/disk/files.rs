//! Files and folders on one disk, and the tree that joins the disks.

use proptest::prelude::*;
use swilcan_disk::{Access, Disk, Error, FILE_LIMIT, Files, Kind};

use crate::{pattern, runner, sample_disk};

fn is_sound(disk: &Disk) -> bool {
    disk.check(&mut |_, _| {}).damage.is_empty()
}

#[test]
fn writes_at_any_offset_agree_with_a_plain_vector() {
    let near_edges =
        || (0..4_usize, 0..7_usize).prop_map(|(n, d)| (n * 32768 + d).saturating_sub(3));
    let write = (prop::option::of(near_edges()), near_edges());
    let test = |(writes, from, count): (Vec<(Option<usize>, usize)>, usize, usize)| {
        let mut disk = Disk::scratch().unwrap();
        let (ticket, mut model) = (disk.replace("f", b"").unwrap(), Vec::new());
        for (seed, (offset, length)) in writes.into_iter().enumerate() {
            let (bytes, start) = (pattern(seed, length), offset.unwrap_or(model.len()));
            let end = disk.write_at("f", ticket, offset.map(|at| at as u64), &bytes).unwrap();
            prop_assert_eq!(end as usize, start + length);
            if length > 0 {
                model.resize(model.len().max(start + length), 0);
                model[start..start + length].copy_from_slice(&bytes);
            }
        }
        prop_assert!(disk.read("f").unwrap() == model);
        let part = &model[from.min(model.len())..(from + count).min(model.len())];
        prop_assert!(disk.read_at("f", from as u64, count as u64).unwrap() == part);
        prop_assert!(is_sound(&disk));
        Ok(())
    };
    runner(60)
        .run(&(prop::collection::vec(write, 0..5), near_edges(), near_edges()), test)
        .unwrap();
}

#[test]
fn folders_refuse_what_would_lose_something() {
    let mut disk = Disk::scratch().unwrap();
    disk.write("/a/b/c", b"kept").unwrap();
    disk.write("/d", b"other").unwrap();
    assert_eq!(disk.remove("/a"), Err(Error::NotEmpty));
    assert_eq!(disk.replace("/a", b""), Err(Error::NotPlain));
    assert_eq!(disk.replace("/none/x", b""), Err(Error::Missing));
    assert_eq!(disk.write("/d/x", b""), Err(Error::NotFolder));
    assert_eq!(disk.make_folder("/d"), Err(Error::Exists));
    assert_eq!(disk.rename("/a", "/a/b/a"), Err(Error::BadName));
    assert_eq!(disk.rename("/d", "/a"), Err(Error::Exists));
    assert_eq!(disk.rename("/a", "/d"), Err(Error::Exists));
    disk.rename("/d", "/./d").unwrap();
    disk.rename("/a/b", "/e").unwrap();
    disk.rename("/e/c", "/d").unwrap();
    assert_eq!(disk.read("/e/../d").unwrap(), b"kept");
    disk.remove_all("/a").unwrap();
    let names: Vec<_> = disk.list("/").unwrap().into_iter().map(|entry| entry.name).collect();
    assert_eq!(names, ["d", "e"]);
    assert!(is_sound(&disk));
}

#[test]
fn a_name_is_plain_text() {
    let mut disk = Disk::scratch().unwrap();
    for name in ["a\nb", "\u{1b}[2J", "nul\0", "\u{9b}1m", "\u{202e}txt.exe", &"x".repeat(256)] {
        assert_eq!(disk.write(name, b""), Err(Error::BadName), "{name:?}");
    }
    assert_eq!(disk.write(&"/deep".repeat(101), b""), Err(Error::BadName));
    disk.write("café au lait -rf *", b"").unwrap();
    assert_eq!(disk.list("").unwrap()[0].name, "café au lait -rf *");
}

#[test]
fn a_write_that_fails_changes_nothing() {
    let mut disk = Disk::scratch().unwrap();
    let ticket = disk.replace("f", b"before").unwrap();
    assert_eq!(disk.write_at("f", ticket, Some(FILE_LIMIT), b"x"), Err(Error::TooLarge));
    disk.limit_size(100_000).unwrap();
    assert_eq!(disk.write("f", &pattern(0, 200_000)), Err(Error::Full));
    assert_eq!(disk.read("f").unwrap(), b"before");
    assert_eq!(disk.write_at("f", ticket, None, b"!"), Ok(7));
    assert!(is_sound(&disk));
}

#[test]
fn a_ticket_lasts_until_another_opening_takes_the_file() {
    let (_folder, path) = sample_disk();
    let open = || Disk::open(&path, Access::Write).unwrap();
    let ticket = open().replace("log", b"one ").unwrap();
    let mut second = open();
    second.write_at("log", ticket, None, b"two ").unwrap();
    assert_eq!(second.ticket("log"), Ok(ticket));
    drop(second);
    assert_ne!(open().ticket("log"), Ok(ticket));
    assert_eq!(open().write_at("log", ticket, Some(0), b"lost"), Err(Error::Replaced));
    assert_eq!(open().read("log").unwrap(), b"one two ");
}

#[test]
fn the_system_disk_is_at_sys_and_cannot_be_changed() {
    let mut system = Disk::scratch().unwrap();
    system.write("units/a.code", b"code").unwrap();
    let embedded = Disk::from_static(system.to_bytes().unwrap().leak()).unwrap();
    let mut files = Files::new(embedded, Disk::scratch().unwrap());
    assert_eq!(files.read("/sys/units/a.code").unwrap(), b"code");
    assert_eq!(files.replace("/x/../sys/units/a.code", b""), Err(Error::ReadOnly));
    assert_eq!(files.remove("/sys/units/a.code"), Err(Error::ReadOnly));
    assert_eq!(files.rename("/sys/units", "/units"), Err(Error::ReadOnly));
    assert_eq!(files.create("/host/x"), Err(Error::Missing));
    assert_eq!(files.entry("/sys/units").unwrap().kind, Kind::Folder);
    assert_eq!(files.list("/").unwrap().len(), 1);
    assert!(!files.user().has_changed());
    files.replace("/sys/../note", b"mine").unwrap();
    assert!(files.user().has_changed());
}
