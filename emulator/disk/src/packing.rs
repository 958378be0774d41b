//! Records that may be large and repetitive, as pictures are. Those are compressed with LZ4.

use swilcan_isa::wire::{Reader, Writer};

use crate::{Disk, Error, Result};

/// Smaller data is stored as it is.
const LEAST_PACKED: usize = 16 << 10;
const LARGEST: usize = 1_000_000_000;
/// No LZ4 block grows by more than this.
const GREATEST_RATIO: usize = 255;

impl Disk {
    pub(crate) fn put_packed(&mut self, key: &[u8], data: &[u8]) -> Result<()> {
        let mut writer = Writer::default();
        match data.len() {
            ..LEAST_PACKED => writer.bytes.extend([&[0], data].concat()),
            LEAST_PACKED..=LARGEST => {
                writer.u64(data.len() as u64);
                writer.bytes.extend(lz4_flex::block::compress(data));
            }
            _ => return Err(Error::TooLarge),
        }
        self.transaction(|disk| disk.put(key, &writer.bytes))
    }

    pub(crate) fn require_packed(&self, key: &[u8], what: impl Fn() -> String) -> Result<Vec<u8>> {
        let record = self.require(key, &what)?;
        let mut reader = Reader::new(&record);
        let (length, body) = (reader.u32()? as usize, reader.take(reader.remaining())?);
        if length == 0 {
            return Ok(body.to_vec());
        }
        if length <= LARGEST.min(body.len().saturating_mul(GREATEST_RATIO)) {
            let mut data = self.spare_room.take();
            data.resize(length, 0);
            if lz4_flex::block::decompress_into(body, &mut data).is_ok_and(|got| got == length) {
                return Ok(data);
            }
        }
        Err(Error::Damaged(format!("{} cannot be unpacked", what())))
    }

    /// Takes back a large record's bytes, to unpack the next into. Fresh memory costs more than
    /// the unpacking does.
    pub fn recycle(&self, bytes: Vec<u8>) {
        self.spare_room.set(bytes);
    }
}
