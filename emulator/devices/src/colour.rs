//! Colour maps: 256 entries of 0xRRGGBB.

use serde::{Deserialize, Serialize};

pub const WHITE: u32 = 0xFFFFFF;
pub const BLACK: u32 = 0x000000;

/// Entries 0 to 15. Red, green, blue, cyan, magenta and yellow come first, within three planes.
const NAMED: [u32; 16] = [
    WHITE, BLACK, 0xD42A20, 0x1E9638, 0x1F4FCC, 0x1CB4C8, 0xB832B0, 0xF5D020, 0xF08A1C, 0x8A5428,
    0x1B2A5C, 0x4F7F8C, 0xFFF8DC, 0xD8D8D4, 0x9C9C98, 0x585858,
];

/// An entry of the first palette: named colours, a 6 × 6 × 6 cube from 16, and greys from 232.
pub fn standard(entry: u8) -> u32 {
    let index = u32::from(entry);
    match entry {
        0..=15 => NAMED[usize::from(entry)],
        16..=231 => {
            let cube = index - 16;
            (cube / 36 * 0x330000) | (cube / 6 % 6 * 0x3300) | (cube % 6 * 0x33)
        }
        232..=253 => (index - 231) * 255 / 23 * 0x010101,
        254 => WHITE,
        255 => BLACK,
    }
}

/// Empty until an entry is set.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct ColourMap(Vec<u32>);

impl ColourMap {
    pub fn get(&self, entry: u8) -> u32 {
        self.0.get(usize::from(entry)).copied().unwrap_or_else(|| standard(entry))
    }

    pub fn set(&mut self, entry: u8, colour: u32) {
        if self.0.len() != 256 {
            self.0 = (0..=255).map(standard).collect();
        }
        self.0[usize::from(entry)] = colour & WHITE;
    }

    pub fn table(&self) -> [u32; 256] {
        std::array::from_fn(|entry| self.get(entry as u8))
    }
}
