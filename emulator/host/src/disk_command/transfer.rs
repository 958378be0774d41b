//! `disk get` and `disk put`. Bytes go across as they are. A name from a disk is always a single
//! step of plain text, so extracting one cannot leave the folder that it was meant for.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use swilcan_disk::{Access, Disk, Error, FILE_LIMIT, Kind, path};

use super::{counted, failure_at, open};
use crate::{Failure, note};

const STREAM: &str = "-";

pub fn get(image: &Path, path: &str, target: Option<PathBuf>) -> Result<(), Failure> {
    let disk = open(image, Access::Salvage)?;
    let at = |path: &str, error| failure_at(image, path, disk.flaw().unwrap_or(error));
    let entry = disk.entry(path).map_err(|error| at(path, error))?;
    let target = match target {
        Some(stream) if stream == Path::new(STREAM) => {
            let bytes = disk.read(path).map_err(|error| at(path, error))?;
            return io::stdout().write_all(&bytes).map_err(Failure::from_output);
        }
        Some(folder) if entry.kind == Kind::File && folder.is_dir() => folder.join(&entry.name),
        Some(target) => target,
        None => Path::new(".").join(&entry.name),
    };
    let start = path::names(path).len();
    let mut failures = Vec::new();
    for (path, entry) in disk.walk(path).map_err(|error| at(path, error))? {
        let steps = &path::names(&path)[start..];
        let place = steps.iter().fold(target.clone(), |place, name| place.join(name));
        let saved = match entry.map(|entry| entry.kind) {
            Err(error) => Err(at(&path, error)),
            Ok(_) if passes_link(&target, steps) => {
                Err(Failure::about(place, "a link is in the way"))
            }
            Ok(Kind::Folder) => {
                fs::create_dir_all(&place).map_err(|error| Failure::about(&place, error))
            }
            Ok(Kind::File) => (disk.read(&path).map_err(|error| at(&path, error)))
                .and_then(|bytes| save(image, &place, &bytes)),
        };
        failures.extend(saved.err());
    }
    if entry.kind == Kind::File || failures.is_empty() {
        disk.flaw().into_iter().for_each(|error| note(Failure::about(image, error).message));
        return failures.pop().map_or(Ok(()), Err);
    }
    failures.iter().for_each(|failure| note(&failure.message));
    let lost = counted(failures.len() as u64, "item");
    Err(Failure::about(image, format!("{lost} could not be saved; the rest has been")))
}

/// Whether a disk's names would lead through a link that is already in the target folder.
fn passes_link(target: &Path, steps: &[&str]) -> bool {
    let mut place = target.to_owned();
    steps.iter().any(|name| {
        place.push(name);
        place.is_symlink()
    })
}

fn save(image: &Path, place: &Path, bytes: &[u8]) -> Result<(), Failure> {
    if is_part_of(image, place) {
        return Err(Failure::about(place, "that is the disk image itself"));
    }
    fs::write(place, bytes).map_err(|error| Failure::about(place, error))
}

/// Whether a host path is the open image, under any name, or would be taken for its journal.
fn is_part_of(image: &Path, place: &Path) -> bool {
    let journalled = place.to_str().and_then(|place| place.strip_suffix("-journal")).map(Path::new);
    [Some(place), journalled]
        .into_iter()
        .flatten()
        .any(|place| swilcan_disk::same_file(image, place))
}

pub fn put(image: &Path, source: &Path, path: Option<String>) -> Result<(), Failure> {
    let is_stream = source == Path::new(STREAM);
    let is_folder = !is_stream && source.is_dir();
    // The input may come from another command on the same disk, so it is read before the lock.
    let piped = is_stream.then(|| read_whole(io::stdin(), source)).transpose()?;
    let mut disk = open(image, Access::Write)?;
    let names_folder = |path: &str| {
        path.ends_with('/') || disk.entry(path).is_ok_and(|entry| entry.kind == Kind::Folder)
    };
    let path = match path {
        Some(path) if is_folder || is_stream || !names_folder(&path) => path,
        None if is_stream => return Err(Failure::new("standard input needs a PATH on the disk")),
        folder => format!("{}/{}", folder.unwrap_or_default(), own_name(source)?),
    };
    let path = path::join("/", &path);
    let put = disk.transaction(|disk| match piped {
        Some(bytes) => Putter { disk, image }.write(&path, &bytes),
        None => Putter { disk, image }.put(source, &path),
    });
    put.map_err(|refusal| match refusal {
        Refusal::Disk(error) => Failure::about(image, error),
        Refusal::Named(failure) => failure,
    })
}

fn own_name(source: &Path) -> Result<String, Failure> {
    let real = fs::canonicalize(source).map_err(|error| Failure::about(source, error))?;
    let name = source.file_name().or(real.file_name()).unwrap_or_default();
    Ok(path::text(name.as_encoded_bytes()))
}

fn read_whole(reader: impl Read, source: &Path) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let read = reader.take(FILE_LIMIT + 1).read_to_end(&mut bytes);
    read.map(|_| bytes).map_err(|error| Failure::about(source, error))
}

enum Refusal {
    /// The transaction itself failed.
    Disk(Error),
    Named(Failure),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Refusal {
        Refusal::Disk(error)
    }
}

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Refusal {
        Refusal::Named(failure)
    }
}

struct Putter<'a> {
    disk: &'a mut Disk,
    image: &'a Path,
}

impl Putter<'_> {
    fn put(&mut self, source: &Path, path: &str) -> Result<(), Refusal> {
        let named = |error: io::Error| Failure::about(source, error);
        if is_part_of(self.image, source) {
            return Err(Failure::about(source, "that is the disk image itself").into());
        }
        if !source.is_dir() {
            return self.write(path, &read_whole(File::open(source).map_err(named)?, source)?);
        }
        self.change(path, |disk| disk.make_folders(path))?;
        let mut items: Vec<_> = fs::read_dir(source).and_then(Iterator::collect).map_err(named)?;
        items.sort_by_key(fs::DirEntry::file_name);
        for item in items {
            let (inner, name) = (item.path(), path::text(item.file_name().as_encoded_bytes()));
            // A link to a folder is not followed, since it may lead round in a circle.
            let is_plain = inner.is_file() || inner.is_dir() && !inner.is_symlink();
            let why = match () {
                () if is_part_of(self.image, &inner) => "it is the disk image itself",
                () if !path::is_name(&name) => "its name is not plain text",
                () if !is_plain => "it is not a plain file or folder",
                () => {
                    self.put(&inner, &path::join(path, &name))?;
                    continue;
                }
            };
            note(format!(
                "{} is left out: {why}",
                path::printable(inner.as_os_str().as_encoded_bytes())
            ));
        }
        Ok(())
    }

    fn write(&mut self, path: &str, bytes: &[u8]) -> Result<(), Refusal> {
        self.change(path, |disk| disk.write(path, bytes))
    }

    fn change(
        &mut self,
        path: &str,
        change: impl FnOnce(&mut Disk) -> Result<(), Error>,
    ) -> Result<(), Refusal> {
        if let Some(&taken @ ("sys" | "host")) = path::names(path).first() {
            let why =
                format!("a guest would never see it, since /{taken} is not on the user's disk");
            return Err(failure_at(self.image, path, why).into());
        }
        change(self.disk).map_err(|error| failure_at(self.image, path, error).into())
    }
}
