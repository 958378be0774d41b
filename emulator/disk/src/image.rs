//! Opening and making image files. A file is locked and its first bytes are judged before SQLite
//! sees it, so one that is refused is never touched.

use std::fs::{self, File, TryLockError};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::backup::{Backup, StepResult};
use rusqlite::config::DbConfig;
use rusqlite::{Connection, MAIN_DB, OpenFlags};

use crate::rescue::rescue;
use crate::{Disk, Error, OpenError, Result};

/// SQLite's application id for a disk: the letters `SWLD`.
pub const APPLICATION_ID: u32 = u32::from_be_bytes(*b"SWLD");
/// The format that this version writes, kept as SQLite's user version.
pub const FORMAT_VERSION: u32 = 1;

pub(crate) const SCHEMA: &str = "CREATE TABLE records \
    (key BLOB NOT NULL UNIQUE, checksum INTEGER NOT NULL, data BLOB NOT NULL)";
const SQLITE_MAGIC: &[u8] = b"SQLite format 3\0";
const SQLITE_HEADER_SIZE: usize = 100;
/// A disk in memory is full at 1 GB.
const MEMORY_PAGES: u32 = 1 << 18;

/// What the opener of an image may do to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Read and write, as the only user.
    Write,
    /// Read, beside other readers.
    Read,
    /// Read, and accept changes, which last only until the disk is closed.
    Discard,
    /// Read whatever is still whole, even of a disk that is cut short.
    Salvage,
}

/// An image's file, locked for as long as this lives.
pub(crate) struct Backing {
    pub path: PathBuf,
    /// What is wrong with it, if it was opened for salvage all the same.
    flaw: Option<Error>,
    _lock: File,
}

impl Disk {
    /// An empty disk in memory.
    pub fn scratch() -> Result<Disk> {
        let connection = Connection::open_in_memory()?;
        connection.execute_batch(&format!(
            "PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {FORMAT_VERSION};
             PRAGMA max_page_count = {MEMORY_PAGES}; {SCHEMA}"
        ))?;
        Disk::format(connection)
    }

    /// Opens, for reading only and in place, an image that is part of the program.
    pub fn from_static(bytes: &'static [u8]) -> Result<Disk> {
        judge_header(bytes)?;
        let mut connection = Connection::open_in_memory()?;
        connection.deserialize_bytes(MAIN_DB, bytes)?;
        Disk::mount(connection, Access::Read, None)
    }

    /// A disk in memory that starts as a copy of an image.
    pub fn from_bytes(bytes: &[u8]) -> Result<Disk> {
        judge_header(bytes)?;
        judge_length(bytes, bytes.len() as u64)?;
        let mut connection = Connection::open_in_memory()?;
        connection.deserialize_read_exact(MAIN_DB, bytes, bytes.len(), false)?;
        distrust(&connection)?;
        Disk::mount(connection, Access::Write, None)
    }

    pub fn open(path: &Path, access: Access) -> std::result::Result<Disk, OpenError> {
        open(path, access).map_err(|cause| OpenError { path: path.to_owned(), cause })
    }

    /// Makes an empty disk where there is no file, and opens it for writing.
    pub fn create(path: &Path) -> std::result::Result<Disk, OpenError> {
        let named = |cause| OpenError { path: path.to_owned(), cause };
        Disk::scratch().map_err(named)?.save_as(path)?;
        Disk::open(path, Access::Write)
    }

    /// The whole image.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        Ok(self.connection.serialize(MAIN_DB)?.to_vec())
    }

    /// Writes the whole image where there is no file. It appears complete, or not at all.
    pub fn save_as(&self, path: &Path) -> std::result::Result<(), OpenError> {
        let fill = |file: &mut File| Ok(file.write_all(&self.connection.serialize(MAIN_DB)?)?);
        publish(path, fill).map_err(|cause| OpenError { path: path.to_owned(), cause })
    }

    /// How the image is cut short or out of order, if it was opened for salvage all the same.
    pub fn flaw(&self) -> Option<Error> {
        self.backing.as_ref()?.flaw.clone()
    }

    /// The image's file, by its real path, unless the disk is only in memory.
    pub fn path(&self) -> Option<&Path> {
        self.backing.as_ref().map(|backing| backing.path.as_path())
    }
}

fn publish(path: &Path, fill: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
    if path.symlink_metadata().is_ok() {
        return Err(Error::Exists);
    }
    let folder = path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."));
    let mut draft = tempfile::Builder::new()
        .prefix(".swilcan")
        .make_in(folder, |draft| File::create_new(draft))?;
    fill(draft.as_file_mut())?;
    draft.as_file().sync_all()?;
    // The journal of an earlier disk of this name would be played back into the new one.
    let _ = fs::remove_file(journal_of(path));
    draft.persist_noclobber(path).map_err(|failure| failure.error)?;
    // Not every file system can sync a folder.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

fn journal_of(path: &Path) -> PathBuf {
    let mut journal = path.as_os_str().to_owned();
    journal.push("-journal");
    journal.into()
}

fn open(path: &Path, access: Access) -> Result<Disk> {
    let path = fs::canonicalize(path)?;
    let metadata = fs::metadata(&path)?;
    if !metadata.is_file() {
        return Err(Error::NotADisk);
    }
    let file = File::open(&path)?;
    lock(&file, access)?;
    let mut header = Vec::new();
    (&file).take(SQLITE_HEADER_SIZE as u64).read_to_end(&mut header)?;
    judge_header(&header)?;
    let protected = metadata.permissions().readonly();
    if access == Access::Write && protected {
        return Err(Error::ReadOnly);
    }
    // After a crash, the header may be ahead of the file until SQLite has undone the last write.
    let interrupted = was_interrupted(&path);
    let mut flaw = match judge_length(&header, file.metadata()?.len()) {
        Err(_) if interrupted => None,
        Err(error) if access != Access::Salvage => return Err(error),
        length => length.err(),
    };

    let mut connection = connect(&path, access == Access::Write || interrupted && !protected)?;
    if access == Access::Salvage {
        // This is what makes SQLite accept a file that is shorter than its header says.
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_WRITABLE_SCHEMA, true)?;
    }
    distrust(&connection).map_err(|error| match error {
        Error::ReadOnly => Error::Host(
            "a write to the disk was interrupted, and cannot be undone while it is read-only"
                .into(),
        ),
        other => flaw.clone().unwrap_or(other),
    })?;
    match access {
        Access::Write if connection.is_readonly(MAIN_DB)? => return Err(Error::ReadOnly),
        Access::Write => connection.execute_batch(
            "PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;
             PRAGMA secure_delete = ON; PRAGMA journal_size_limit = 1048576;
             BEGIN EXCLUSIVE; COMMIT",
        )?,
        Access::Discard => connection = private_copy(&connection)?,
        Access::Read => {}
        Access::Salvage => {
            flaw = flaw.or_else(|| structural_fault(&connection));
            if flaw.is_some() {
                connection = rescue(&connection)?;
            }
        }
    }
    Disk::mount(connection, access, Some(Backing { path, flaw, _lock: file }))
}

/// Whether the journal holds a transaction that did not finish.
fn was_interrupted(path: &Path) -> bool {
    let mut first = [0];
    File::open(journal_of(path)).and_then(|mut journal| journal.read_exact(&mut first)).is_ok()
        && first != [0]
}

/// Takes the lock, with a moment's grace for a holder that is just ending.
fn lock(file: &File, access: Access) -> Result<()> {
    for _ in 0..25 {
        match if access == Access::Write { file.try_lock() } else { file.try_lock_shared() } {
            Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(10)),
            // Where the file system has no such locks, SQLite's own still keep writers apart.
            Ok(()) | Err(TryLockError::Error(_)) => return Ok(()),
        }
    }
    Err(Error::InUse)
}

fn connect(path: &Path, writable: bool) -> Result<Connection> {
    let mode = match writable {
        true => OpenFlags::SQLITE_OPEN_READ_WRITE,
        false => OpenFlags::SQLITE_OPEN_READ_ONLY,
    };
    let flags = mode | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    // On the BSDs and macOS, SQLite's locks would collide with the one already held.
    let connection = match cfg!(all(unix, not(target_os = "linux"))) {
        true => Connection::open_with_flags_and_vfs(path, flags, "unix-none")?,
        false => Connection::open_with_flags(path, flags)?,
    };
    connection.busy_timeout(Duration::from_millis(100))?;
    Ok(connection)
}

/// A copy in a temporary database, which SQLite deletes on closing.
fn private_copy(original: &Connection) -> Result<Connection> {
    let mut copy = Connection::open("")?;
    let progress = Backup::new(original, &mut copy)?.step(-1)?;
    if progress == StepResult::Done { Ok(copy) } else { Err(Error::InUse) }
}

/// Disks get passed around, so one may hold nothing for SQLite to run: only the one table.
fn distrust(connection: &Connection) -> Result<()> {
    connection.execute_batch("PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON")?;
    let mut query = connection.prepare("SELECT sql FROM sqlite_schema WHERE sql IS NOT NULL")?;
    let schema =
        query.query_map([], |row| row.get(0))?.collect::<rusqlite::Result<Vec<String>>>()?;
    if schema == [SCHEMA] { Ok(()) } else { Err(Error::damaged("its table has been altered")) }
}

/// The first thing that SQLite finds wrong with its own pages and index.
pub(crate) fn structural_fault(connection: &Connection) -> Option<Error> {
    let verdict = connection.query_row("PRAGMA integrity_check(1)", [], |row| row.get(0));
    let verdict: String = verdict.unwrap_or_else(|error| error.to_string());
    let detail = crate::path::printable(verdict.lines().next_back().unwrap_or("").as_bytes());
    (verdict != "ok").then(|| Error::Damaged(format!("its pages are not in order ({detail})")))
}

fn header_word(header: &[u8], at: usize) -> u32 {
    header[at..at + 4].iter().fold(0, |word, &byte| word << 8 | u32::from(byte))
}

fn judge_header(header: &[u8]) -> Result<()> {
    let is_ours = header.len() >= 72 && header_word(header, 68) == APPLICATION_ID;
    match (header.starts_with(SQLITE_MAGIC), is_ours) {
        (true, _) if header.len() < SQLITE_HEADER_SIZE => {
            Err(Error::damaged("it is cut short within its header"))
        }
        (_, false) => Err(Error::NotADisk),
        (false, true) => Err(Error::damaged("its first bytes are wrong")),
        (true, true) => match header_word(header, 60) {
            0 => Err(Error::damaged("it has no format version")),
            1..=FORMAT_VERSION => Ok(()),
            newer => Err(Error::Newer(newer)),
        },
    }
}

fn judge_length(header: &[u8], actual: u64) -> Result<()> {
    let page_size = match header_word(header, 16) >> 16 {
        1 => 65536,
        size => size,
    };
    let expected = u64::from(page_size) * u64::from(header_word(header, 28));
    if actual < expected { Err(Error::CutShort { actual, expected }) } else { Ok(()) }
}
