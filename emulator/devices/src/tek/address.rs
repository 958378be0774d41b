//! Addresses: `[HiY] [Extra] [LoY] [HiX] LoX`, where omitted bytes but Extra keep their values.

use serde::{Deserialize, Serialize};

use super::Point;

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Bytes {
    high_y: u8,
    extra: u8,
    low_y: u8,
    high_x: u8,
    has_low_y: bool,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct AddressReader {
    /// As the last whole address left them.
    kept: Bytes,
    reading: Bytes,
}

impl AddressReader {
    /// Takes a byte from 0x20 up, and gives the point if that ends an address.
    pub fn take(&mut self, byte: u8) -> Option<Point> {
        let (bytes, bits) = (&mut self.reading, byte & 31);
        match byte {
            0x60.. => {
                if bytes.has_low_y {
                    bytes.extra = bytes.low_y;
                }
                (bytes.low_y, bytes.has_low_y) = (bits, true);
            }
            0x40.. => {
                let join = |high: u8, low: u8, finest: u8| {
                    i16::from(high & 31) << 7 | i16::from(low & 31) << 2 | i16::from(finest & 3)
                };
                let x = join(bytes.high_x, bits, bytes.extra);
                let y = join(bytes.high_y, bytes.low_y, bytes.extra >> 2);
                self.kept = Bytes { extra: 0, has_low_y: false, ..*bytes };
                self.abandon();
                return Some(Point { x, y });
            }
            _ if bytes.has_low_y => bytes.high_x = bits,
            _ => bytes.high_y = bits,
        }
        None
    }

    pub fn abandon(&mut self) {
        self.reading = self.kept;
    }
}

/// A position as the terminal reports it: HiX LoX HiY LoY, of ten bits each way.
pub(super) fn report(point: Point) -> [u8; 4] {
    let [x, y] = [point.x, point.y].map(|place| place.clamp(0, 4095) >> 2);
    [x >> 5, x & 31, y >> 5, y & 31].map(|bits| 0x20 + bits as u8)
}
