//! What the decoder makes of bytes: marks, in 12-bit units from the bottom left, unclipped.

use serde::{Deserialize, Serialize};

/// The visible part of the address space.
pub const UNITS_WIDE: i32 = 4096;
pub const UNITS_HIGH: i32 = 3120;

/// The colour of the tube's own light, and of its glass.
pub const PHOSPHOR: u32 = 0x4CF078;
pub const GLASS: u32 = 0x04140A;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Point {
    pub x: i16,
    pub y: i16,
}

impl Point {
    pub fn moved(self, right: i16, up: i16) -> Point {
        Point { x: self.x.saturating_add(right), y: self.y.saturating_add(up) }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Beam {
    #[default]
    Focused,
    Defocused,
    /// Shown, but not stored.
    WriteThrough,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pen {
    pub colour: u32,
    pub beam: Beam,
    /// 0 solid, 1 dotted, 2 dot-dash, 3 short dash, 4 long dash; the 4107 has three more.
    pub style: u8,
    /// Out of 100.
    pub brightness: u8,
}

impl Default for Pen {
    fn default() -> Self {
        Pen { colour: PHOSPHOR, beam: Beam::Focused, style: 0, brightness: 100 }
    }
}

impl Pen {
    /// The lengths of the style's dashes and gaps in turn; none for a solid line.
    pub fn dashes(self) -> &'static [u16] {
        match self.style {
            1 => &[6, 18],
            2 => &[64, 22, 6, 22],
            3 => &[32, 24],
            4 => &[96, 28],
            5 => &[64, 20, 6, 20, 6, 20],
            6 => &[128, 24, 6, 24],
            7 => &[64, 64],
            _ => &[],
        }
    }
}

/// The size and slope of characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lettering {
    /// From one character to the next.
    pub advance: i16,
    /// Of a capital.
    pub height: i16,
    /// Anticlockwise.
    pub degrees: i16,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Mark {
    Line {
        from: Point,
        to: Point,
        pen: Pen,
    },
    /// A dot, or for a `marker` from 1 to 10 one of the 4107's shapes.
    Point {
        at: Point,
        marker: u8,
        pen: Pen,
    },
    /// `continues` says that it follows straight on from the character before.
    Character {
        at: Point,
        code: u8,
        lettering: Lettering,
        pen: Pen,
        continues: bool,
    },
    /// Closed outlines, filled where an odd number of them overlap.
    Panel {
        outlines: Vec<Vec<Point>>,
        colour: u32,
    },
    Page,
}

/// The strokes of a marker, about its centre.
pub fn marker_strokes(marker: u8) -> &'static [&'static [(i16, i16)]] {
    const PLUS: [&[(i16, i16)]; 2] = [&[(-20, 0), (20, 0)], &[(0, -20), (0, 20)]];
    const CROSS: [&[(i16, i16)]; 2] = [&[(-15, -15), (15, 15)], &[(-15, 15), (15, -15)]];
    const SQUARE: &[(i16, i16)] = &[(-15, -15), (15, -15), (15, 15), (-15, 15), (-15, -15)];
    const DIAMOND: &[(i16, i16)] = &[(0, -20), (20, 0), (0, 20), (-20, 0), (0, -20)];
    const DOT: &[(i16, i16)] = &[(0, 0), (0, 0)];
    const RING: &[(i16, i16)] =
        &[(7, 17), (17, 7), (17, -7), (7, -17), (-7, -17), (-17, -7), (-17, 7), (-7, 17), (7, 17)];
    match marker {
        1 => &[&[(-10, 0), (10, 0)], &[(0, -10), (0, 10)]],
        2 => &PLUS,
        3 => &[PLUS[0], PLUS[1], CROSS[0], CROSS[1]],
        4 => &[RING],
        5 => &CROSS,
        6 => &[SQUARE],
        7 => &[DIAMOND],
        8 => &[SQUARE, DOT],
        9 => &[DIAMOND, DOT],
        10 => &[SQUARE, CROSS[0], CROSS[1]],
        _ => &[DOT],
    }
}

impl Mark {
    /// The pen, for the marks that the beam writes.
    pub fn pen(&self) -> Option<Pen> {
        match *self {
            Mark::Line { pen, .. } | Mark::Point { pen, .. } | Mark::Character { pen, .. } => {
                Some(pen)
            }
            Mark::Panel { .. } | Mark::Page => None,
        }
    }

    pub fn is_stored(&self) -> bool {
        self.pen().is_none_or(|pen| pen.beam != Beam::WriteThrough)
    }

    pub(super) fn pen_mut(&mut self) -> Option<&mut Pen> {
        match self {
            Mark::Line { pen, .. } | Mark::Point { pen, .. } | Mark::Character { pen, .. } => {
                Some(pen)
            }
            Mark::Panel { .. } | Mark::Page => None,
        }
    }
}
