//! The cursor: an image with a tip and a rule, laid over the picture and never into it.

use serde::{Deserialize, Serialize};

use crate::raster::{self, Bitmap, Layout, Pixel, Rect, Rule, View};

/// The greatest width and height.
pub const MAX_SIZE: i32 = 256;

/// Rows from the top, the leftmost pixel highest.
const ARROW: [u16; 16] = [
    0x8000, 0xC000, 0xE000, 0xF000, 0xF800, 0xFC00, 0xFE00, 0xFF00, 0xFF80, 0xF800, 0xD800, 0x8C00,
    0x0C00, 0x0600, 0x0600, 0x0000,
];
const ARROW_LAYOUT: Layout = Layout { width: 16, height: 16, depth: 8 };

#[derive(Clone, Serialize, Deserialize)]
pub struct Cursor {
    /// `None` is the arrow.
    image: Option<Bitmap>,
    pub tip: (i16, i16),
    pub rule: Rule,
    pub visible: bool,
}

impl Default for Cursor {
    fn default() -> Self {
        Cursor { image: None, tip: (0, 15), rule: Rule::OR, visible: true }
    }
}

fn arrow() -> Bitmap {
    let mut bitmap = Bitmap::new(ARROW_LAYOUT);
    let rows: Vec<u8> = ARROW.iter().flat_map(|row| row.to_be_bytes()).collect();
    raster::set_plane_bytes(bitmap.words_mut(), ARROW_LAYOUT.whole(), &rows);
    bitmap
}

impl Cursor {
    pub fn layout(&self) -> Layout {
        self.image.as_ref().map_or(ARROW_LAYOUT, Bitmap::layout)
    }

    pub fn image_mut(&mut self) -> &mut Bitmap {
        self.image.get_or_insert_with(arrow)
    }

    /// Takes a copy of as much of the view as a cursor can hold.
    pub fn set_image(&mut self, words: &[u64], view: View) {
        let (width, height) = (view.width().min(MAX_SIZE), view.height().min(MAX_SIZE));
        let mut image = Bitmap::new(Layout { width, height, depth: view.depth().min(8) });
        let whole = image.layout().whole();
        raster::combine(Some(words), view, image.words_mut(), whole, Rule::COPY);
        self.image = Some(image);
    }

    pub(crate) fn is_valid(&self) -> bool {
        let Layout { width, height, depth } = self.layout();
        self.image.as_ref().is_none_or(Bitmap::is_valid)
            && width.max(height) <= MAX_SIZE
            && depth <= 8
    }

    /// The cursor as it shows with its tip at a point of the display.
    pub(crate) fn placed(&self, x: i32, y: i32) -> PlacedCursor {
        let image = self.image.clone().unwrap_or_else(arrow);
        let (x, y) = (x.saturating_sub(self.tip.0.into()), y.saturating_sub(self.tip.1.into()));
        let near = |place: i32| place.clamp(-0x10000, 0x10000);
        PlacedCursor { image, x: near(x), y: near(y), rule: self.rule }
    }
}

#[derive(Clone, PartialEq)]
pub(crate) struct PlacedCursor {
    image: Bitmap,
    x: i32,
    y: i32,
    rule: Rule,
}

/// What the cursor makes of one pixel of the display.
pub(crate) enum Overlay {
    Entry(u8),
    /// An entry of the standard palette, whatever the colour map.
    Standard(u8),
}

impl PlacedCursor {
    /// All that it can change, rim included.
    pub fn area(&self) -> Rect {
        let Layout { width, height, .. } = self.image.layout();
        Rect { x: self.x - 1, y: self.y - 1, width: width + 2, height: height + 2 }
    }

    fn pixel(&self, x: i32, y: i32) -> Option<Pixel> {
        raster::pixel(self.image.words(), self.image.layout().whole(), x - self.x, y - self.y)
    }

    /// Under the rule `or`, which would be lost on black, the cursor is solid with a white rim.
    pub fn over(&self, x: i32, y: i32, under: u8) -> Overlay {
        let bits = |x, y| self.pixel(x, y).map_or(0, |pixel| pixel.bits as u8);
        if self.rule == Rule::OR {
            let near = (-1..=1).any(|across| (-1..=1).any(|up| bits(x + across, y + up) != 0));
            return if near { Overlay::Standard(bits(x, y)) } else { Overlay::Entry(under) };
        }
        let Some(pixel) = self.pixel(x, y) else { return Overlay::Entry(under) };
        let planes = ((1u32 << pixel.depth) - 1) as u8;
        let combined = self.rule.apply(pixel.bits.into(), under.into()) as u8;
        Overlay::Entry(combined & planes | under & !planes)
    }
}
