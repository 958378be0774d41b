//! The routines of the files primitives. A failure is a negative result, and never a fault.

use swilcan_disk::{Disk, Error, Kind, path};
use swilcan_isa::FaultKind;
use swilcan_isa::primitives::files::*;

use super::{Answer, Call, Family};
use crate::stop::Stop;
use crate::value::Value;

pub const ROUTINES: Family = &[
    ("fileKind", |call| {
        let kind = call.system.files.entry(&text(call, 0)?).map(|entry| entry.kind);
        number(kind.map(|kind| if kind == Kind::File { IS_PLAIN } else { IS_FOLDER }))
    }),
    ("fileSize", |call| {
        number(call.system.files.entry(&text(call, 0)?).and_then(|entry| match entry.kind {
            Kind::File => Ok(entry.size),
            Kind::Folder => Err(Error::NotPlain),
        }))
    }),
    ("fileRead", read),
    ("fileReplace", |call| done(call.system.files.replace(&text(call, 0)?, &call.bytes(1)?))),
    ("fileCreate", |call| number(call.system.files.create(&text(call, 0)?))),
    ("fileTicket", |call| number(call.system.files.ticket(&text(call, 0)?))),
    ("fileWrite", |call| {
        let (path, ticket, bytes) = (text(call, 0)?, call.int(1)? as u32, call.bytes(3)?);
        let offset = u64::try_from(call.int(2)?).ok();
        number(call.system.files.write_at(&path, ticket, offset, &bytes))
    }),
    ("fileList", list),
    ("fileMakeFolder", |call| done(call.system.files.make_folder(&text(call, 0)?))),
    ("fileRemove", |call| done(call.system.files.remove(&text(call, 0)?))),
    ("fileRename", |call| done(call.system.files.rename(&text(call, 0)?, &text(call, 1)?))),
    ("fileFullPath", |call| call.string(path::join(&text(call, 0)?, &text(call, 1)?))),
    ("fileErrorText", |call| {
        let code = call.int(0)?;
        match FAILURES.iter().find(|(each, _)| *each == code) {
            Some((_, error)) => call.string(error.to_string()),
            None if code == DAMAGED => call.string("the disk is damaged, or cannot be read"),
            None => call.string(""),
        }
    }),
    ("fileDiskImage", disk_image),
];

const FAILURES: &[(i32, Error)] = &[
    (MISSING, Error::Missing),
    (DENIED, Error::Denied),
    (EXISTS_ALREADY, Error::Exists),
    (NOT_FOLDER, Error::NotFolder),
    (NOT_PLAIN, Error::NotPlain),
    (BAD_NAME, Error::BadName),
    (TOO_LARGE, Error::TooLarge),
    (DISK_FULL, Error::Full),
    (READ_ONLY, Error::ReadOnly),
    (FOLDER_NOT_EMPTY, Error::NotEmpty),
    (REPLACED, Error::Replaced),
];

/// An argument that is a path or a name.
pub(super) fn text(call: &Call, index: usize) -> Result<String, Stop> {
    Ok(path::text(&call.bytes(index)?))
}

fn failure(error: Error) -> Answer {
    let known = FAILURES.iter().find(|(_, each)| *each == error);
    Ok(Value::int(known.map_or(DAMAGED, |(code, _)| *code)))
}

fn number(result: Result<impl TryInto<i32>, Error>) -> Answer {
    let result = result.and_then(|number| number.try_into().map_err(|_| Error::TooLarge));
    result.map_or_else(failure, |number| Ok(Value::int(number)))
}

fn done(result: Result<(), Error>) -> Answer {
    number(result.map(|()| 0))
}

fn read(call: &mut Call) -> Answer {
    let (path, mut buffer) = (text(call, 0)?, call.buffer(3)?);
    let (offset, count) = (call.count(1)? as u64, call.count(2)? as u64);
    let bytes = call.system.files.read_at(&path, offset, count);
    if let Ok(bytes) = &bytes {
        buffer.add(&mut call.process.heap, bytes)?;
    }
    number(bytes.map(|bytes| bytes.len()))
}

fn list(call: &mut Call) -> Answer {
    let (path, mut buffer) = (text(call, 0)?, call.buffer(1)?);
    let entries = call.system.files.list(&path);
    for entry in entries.iter().flatten() {
        let end = if entry.kind == Kind::Folder { "/\n" } else { "\n" };
        buffer.add(&mut call.process.heap, [&entry.name, end].concat().as_bytes())?;
    }
    number(entries.map(|entries| entries.len()))
}

fn disk_image(call: &mut Call) -> Answer {
    let strings = |index| -> Result<Vec<_>, Stop> {
        call.vector(index)?.elements().iter().map(|element| element.text()).collect()
    };
    let (paths, contents) = (strings(0)?, strings(1)?);
    if paths.len() != contents.len() {
        return Err(Stop::fault(FaultKind::Argument, "there must be as many paths as contents"));
    }
    let image = Disk::scratch().and_then(|mut disk| {
        let mut files = paths.iter().zip(&contents);
        disk.transaction(|disk| {
            files.try_for_each(|(name, bytes)| disk.write(&path::text(name), bytes))
        })?;
        disk.to_bytes()
    });
    call.string(image.map_err(|error| {
        Stop::fault(FaultKind::Argument, format!("the disk image cannot be made: {error}"))
    })?)
}
