//! A disk as records: keys with checksummed data, changed only in transactions.
//! Every record is counted or named by another, so a lost one is damage and never mere absence.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;

use rusqlite::{Connection, OptionalExtension};
use swilcan_isa::wire::{Reader, Writer};

use crate::image::{Backing, structural_fault};
use crate::object::Hash;
use crate::{Access, Error, Result, Seat};

/// A disk of up to this many bytes has its structure checked before it is first written to, since
/// one wrong page number could make SQLite write over something whole.
const QUICK_PRECHECK: u64 = 4 << 20;
const THOROUGH_PRECHECK: u64 = 256 << 20;

/// The first byte of a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Tag {
    Header = b'H',
    Folder = b'F',
    Entry = b'E',
    Chunk = b'D',
    Store = b'S',
    Cluster = b'C',
    Code = b'B',
    Checkpoint = b'P',
    Machine = b'M',
}

impl Tag {
    /// The key made of this tag, a number and what follows it.
    pub(crate) fn key(self, number: u64, rest: &[u8]) -> Vec<u8> {
        [&[self as u8], &number.to_be_bytes()[..], rest].concat()
    }
}

/// The bytes of records that have been read and written since the disk was opened.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Traffic {
    pub read: u64,
    pub written: u64,
}

/// The record from which all others are reached.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Header {
    /// The last number given to a file, folder or ticket. None is given twice.
    pub last_id: u64,
    /// The last number given to a store.
    pub last_store: u32,
    pub stores: u32,
    /// A bit for each seat that has a suspended machine.
    pub suspended: u8,
}

pub struct Disk {
    pub(crate) connection: Connection,
    pub(crate) header: Header,
    pub(crate) access: Access,
    /// The folders whose entries have been counted, so that a name not found there is absent.
    pub(crate) counted_folders: RefCell<HashSet<u64>>,
    /// The tickets that have been given or used since the disk was opened.
    pub(crate) live_tickets: HashSet<u64>,
    /// The seat whose suspended machine is running again, if that has changed nothing yet.
    pub(crate) resumed: Option<Seat>,
    /// Set once SQLite finds its pages out of order: writing on could only spread the damage.
    broken: Cell<bool>,
    pub(crate) spare_room: Cell<Vec<u8>>,
    precheck_limit: u64,
    changed: bool,
    traffic: Cell<Traffic>,
    /// Last, so that the lock outlives the connection.
    pub(crate) backing: Option<Backing>,
}

impl Disk {
    fn new(connection: Connection, access: Access, backing: Option<Backing>) -> Disk {
        Disk {
            connection,
            header: Header::default(),
            access,
            counted_folders: RefCell::default(),
            live_tickets: HashSet::new(),
            resumed: None,
            broken: Cell::new(false),
            spare_room: Cell::default(),
            precheck_limit: QUICK_PRECHECK,
            changed: false,
            traffic: Cell::default(),
            backing,
        }
    }

    /// Writes the records of an empty disk.
    pub(crate) fn format(connection: Connection) -> Result<Disk> {
        let mut disk = Disk::new(connection, Access::Write, None);
        disk.write_header()?;
        disk.format_root()?;
        Ok(disk)
    }

    pub(crate) fn mount(
        connection: Connection,
        access: Access,
        backing: Option<Backing>,
    ) -> Result<Disk> {
        let mut disk = Disk::new(connection, access, backing);
        match disk.read_header() {
            Ok(header) => disk.header = header,
            Err(_) if access == Access::Salvage => {}
            Err(error) => return Err(error),
        }
        Ok(disk)
    }

    pub(crate) fn read_header(&self) -> Result<Header> {
        let data = self.require(&[Tag::Header as u8], || "the header".into())?;
        let mut reader = Reader::new(&data);
        Ok(Header {
            last_id: reader.u64()?,
            last_store: reader.u32()?,
            stores: reader.u32()?,
            suspended: reader.byte()?,
        })
    }

    fn write_header(&mut self) -> Result<()> {
        let mut writer = Writer::default();
        writer.u64(self.header.last_id);
        writer.u32(self.header.last_store);
        writer.u32(self.header.stores);
        writer.byte(self.header.suspended);
        self.put(&[Tag::Header as u8], &writer.bytes)
    }

    pub fn is_writable(&self) -> bool {
        matches!(self.access, Access::Write | Access::Discard)
    }

    /// Has a much larger disk checked before the first write, for a user that can spare a moment.
    pub fn be_thorough(&mut self) {
        self.precheck_limit = THOROUGH_PRECHECK;
    }

    /// Whether what is written will still be there once the disk is closed.
    pub fn keeps_changes(&self) -> bool {
        self.access == Access::Write && self.backing.is_some()
    }

    /// Whether anything has been written since the disk was made or opened.
    pub fn has_changed(&self) -> bool {
        self.changed
    }

    pub fn traffic(&self) -> Traffic {
        self.traffic.get()
    }

    /// The size of the image in bytes.
    pub fn size(&self) -> Result<u64> {
        Ok(self.pragma("page_count")? * self.pragma("page_size")?)
    }

    /// A hash that tells this disk's contents from any other's, made from the checksums alone.
    pub fn fingerprint(&self) -> Result<Hash> {
        let sums = self.connection.prepare("SELECT checksum FROM records").and_then(|mut query| {
            query.query_map([], |row| row.get(0).map(i64::to_le_bytes))?.collect()
        });
        let sums: Vec<[u8; 8]> = self.watch(sums)?;
        Ok(crate::hash(sums.as_flattened()))
    }

    /// Makes the disk full once its image has this many bytes, until it is next opened.
    pub fn limit_size(&mut self, bytes: u64) -> Result<()> {
        let pages = (bytes / self.pragma("page_size")?).max(1);
        self.pragma(&format!("max_page_count = {pages}")).map(drop)
    }

    pub(crate) fn pragma(&self, text: &str) -> Result<u64> {
        self.watch(self.connection.query_row(&format!("PRAGMA {text}"), [], |row| row.get(0)))
    }

    /// Makes all of `work`'s changes durable, or none. Inside another transaction, it joins that.
    pub fn transaction<T, E: From<Error>>(
        &mut self,
        work: impl FnOnce(&mut Disk) -> std::result::Result<T, E>,
    ) -> std::result::Result<T, E> {
        if !self.connection.is_autocommit() {
            return work(self);
        }
        self.begin()?;
        let before = self.header;
        let outlived = self.resumed.map_or(Ok(()), |seat| self.delete_suspension(seat));
        let result = outlived.map_err(E::from).and_then(|()| work(self)).and_then(|value| {
            self.commit(before)?;
            Ok(value)
        });
        if result.is_err() {
            self.header = before;
            // After some failures SQLite has rolled back already, and refuses to do so again.
            let _ = self.connection.execute_batch("ROLLBACK");
        }
        result
    }

    fn begin(&mut self) -> Result<()> {
        if !self.is_writable() {
            return Err(Error::ReadOnly);
        }
        if !self.changed && self.backing.is_some() && self.size()? <= self.precheck_limit {
            self.broken.set(self.broken.get() || structural_fault(&self.connection).is_some());
        }
        if self.broken.get() {
            return Err(Error::damaged("its pages are not in order, so nothing is written to it"));
        }
        self.watch(self.connection.execute_batch("BEGIN IMMEDIATE"))
    }

    fn commit(&mut self, before: Header) -> Result<()> {
        if self.header != before {
            self.write_header()?;
        }
        self.watch(self.connection.execute_batch("COMMIT"))?;
        self.changed = true;
        self.resumed = None;
        Ok(())
    }

    pub(crate) fn fresh_id(&mut self) -> Result<u64> {
        self.header.last_id = self.header.last_id.checked_add(1).ok_or(Error::Full)?;
        Ok(self.header.last_id)
    }

    fn watch<T>(&self, result: rusqlite::Result<T>) -> Result<T> {
        result.map_err(Error::from).inspect_err(|error| {
            self.broken.set(self.broken.get() || matches!(error, Error::Damaged(_)));
        })
    }

    fn count_traffic(&self, read: usize, written: usize) {
        let so_far = self.traffic.get();
        let (read, written) = (so_far.read + read as u64, so_far.written + written as u64);
        self.traffic.set(Traffic { read, written });
    }

    /// A record's data, if there is one. `what` names it in a report of damage.
    pub(crate) fn get(&self, key: &[u8], what: impl FnOnce() -> String) -> Result<Option<Vec<u8>>> {
        let sql = "SELECT checksum, data FROM records WHERE key = ?";
        let row = self.connection.prepare_cached(sql).and_then(|mut query| {
            query.query_row([key], |row| Ok((row.get(0)?, row.get(1)?))).optional()
        });
        let Some((expected, data)): Option<(i64, Vec<u8>)> = self.watch(row)? else {
            return Ok(None);
        };
        self.count_traffic(key.len() + data.len(), 0);
        if checksum(key, &data) != expected {
            return Err(Error::Damaged(format!("{} fails its checksum", what())));
        }
        Ok(Some(data))
    }

    /// The data of a record that another has named.
    pub(crate) fn require(&self, key: &[u8], what: impl Fn() -> String) -> Result<Vec<u8>> {
        self.get(key, &what)?.ok_or_else(|| Error::Damaged(format!("{} is missing", what())))
    }

    /// The keys that start with a prefix, in order.
    pub(crate) fn keys(&self, prefix: &[u8]) -> Result<Vec<Vec<u8>>> {
        let sql = "SELECT key FROM records WHERE key >= ? AND key < ? ORDER BY key";
        let keys = self.connection.prepare_cached(sql).and_then(|mut query| {
            query.query_map([prefix, &end_of(prefix)], |row| row.get(0))?.collect()
        });
        let keys: Vec<Vec<u8>> = self.watch(keys)?;
        Ok(keys.into_iter().filter(|key| key.starts_with(prefix)).collect())
    }

    pub(crate) fn put(&mut self, key: &[u8], data: &[u8]) -> Result<()> {
        let sql = "INSERT INTO records VALUES (?1, ?2, ?3) \
                   ON CONFLICT (key) DO UPDATE SET checksum = ?2, data = ?3";
        self.count_traffic(0, key.len() + data.len());
        self.execute(sql, (key, checksum(key, data), data))
    }

    pub(crate) fn delete(&mut self, key: &[u8]) -> Result<()> {
        self.execute("DELETE FROM records WHERE key = ?", [key])
    }

    /// Deletes every record whose key starts with a prefix.
    pub(crate) fn delete_all(&mut self, prefix: &[u8]) -> Result<()> {
        self.execute("DELETE FROM records WHERE key >= ? AND key < ?", [prefix, &end_of(prefix)])
    }

    fn execute(&self, sql: &str, parameters: impl rusqlite::Params) -> Result<()> {
        let statement = self.connection.prepare_cached(sql);
        self.watch(statement.and_then(|mut statement| statement.execute(parameters))).map(drop)
    }
}

/// The least key that is above all those with this prefix. No tag is 255.
fn end_of(prefix: &[u8]) -> Vec<u8> {
    match prefix.iter().rposition(|&byte| byte != 255) {
        Some(last) => [&prefix[..last], &[prefix[last] + 1]].concat(),
        None => vec![255],
    }
}

pub(crate) fn checksum(key: &[u8], data: &[u8]) -> i64 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(key);
    hasher.update(data);
    hasher.finalize().into()
}
