//! Operations on one view: fills, lines, single pixels, searches, and planes as bytes.

use super::{Bitmap, Layout, Pixel, Rect, Rule, View, combine, merge};

pub fn pixel(words: &[u64], view: View, x: i32, y: i32) -> Option<Pixel> {
    let bit = |plane| {
        let (word, bit) = view.locate(plane, x, y);
        (words[word] >> bit & 1) as u32
    };
    let bits = || (0..view.depth).fold(0, |bits, plane| bits | bit(plane) << plane);
    view.bounds().contains(x, y).then(|| Pixel { bits: bits(), depth: view.depth })
}

/// Does nothing outside the view.
#[inline]
pub fn set_pixel(words: &mut [u64], view: View, x: i32, y: i32, pixel: Pixel, rule: Rule) {
    if view.bounds().contains(x, y) {
        for plane in 0..pixel.depth.min(view.depth) {
            let (word, bit) = view.locate(plane, x, y);
            words[word] = merge(words[word], rule.apply(pixel.plane(plane), words[word]), 1 << bit);
        }
    }
}

/// Combines one pixel into all of a view.
pub fn fill(words: &mut [u64], view: View, pixel: Pixel, rule: Rule) {
    if view.area.is_empty() {
        return;
    }
    let span = view.span();
    for plane in 0..pixel.depth.min(view.depth) {
        let flip = rule.apply(pixel.plane(plane), 0);
        let keep = rule.apply(pixel.plane(plane), !0) ^ flip;
        for y in 0..view.height() {
            let row = &mut words[view.row_start(plane, y) + span.first_word..][..span.words];
            let (first, last) = (row[0], row[span.words - 1]);
            row.iter_mut().for_each(|word| *word = *word & keep ^ flip);
            row[0] = merge(first, row[0], span.first_mask);
            row[span.words - 1] = merge(last, row[span.words - 1], span.last_mask);
        }
    }
}

/// Draws a line with both its ends, each pixel once, the same in either direction and however it is
/// clipped. Only the steps that cross the view cost time. Gives the area of the bitmap that holds it.
pub fn line(
    words: &mut [u64],
    view: View,
    ends: [(i32, i32); 2],
    pixel: Pixel,
    rule: Rule,
) -> Rect {
    let [(x1, y1), (x2, y2)] = ends.map(|(x, y)| (i64::from(x), i64::from(y)));
    let steep = (y2 - y1).abs() > (x2 - x1).abs();
    // From here on a point is its place along the longer axis, and across it.
    let (a, b) = if steep { ((y1, x1), (y2, x2)) } else { ((x1, y1), (x2, y2)) };
    let (start, end) = (a.min(b), a.max(b));
    let (run, rise) = ((end.0 - start.0).max(1), end.1 - start.1);
    let extent = if steep { view.height() } else { view.width() };
    let (first, last) = (start.0.max(0), end.0.min(i64::from(extent) - 1));
    let travelled = i128::from(first - start.0) * i128::from(2 * rise) + i128::from(run);
    let mut across = start.1 + travelled.div_euclid((2 * run).into()) as i64;
    let mut error = travelled.rem_euclid((2 * run).into()) as i64;
    for along in first..=last {
        let (x, y) = if steep { (across, along) } else { (along, across) };
        set_pixel(words, view, x as i32, y as i32, pixel, rule);
        error += 2 * rise;
        let step = i64::from(error >= 2 * run) - i64::from(error < 0);
        across += step;
        error -= step * 2 * run;
    }
    let cover = |a: i64, b: i64, size: i32| {
        let (low, high) = (a.min(b).clamp(0, size.into()), (a.max(b) + 1).clamp(0, size.into()));
        (low as i32, (high - low) as i32)
    };
    let ((x, width), (y, height)) = (cover(x1, x2, view.width()), cover(y1, y2, view.height()));
    view.clip(Rect { x, y, width, height }).area
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Left,
    Right,
    Down,
    Up,
}

/// From a point on, the x or y of the first pixel that matches the one given (or does not), in the
/// planes that both have; or else of the first place outside the view.
pub fn find(
    words: &[u64],
    view: View,
    (mut x, mut y): (i32, i32),
    direction: Direction,
    pixel: Pixel,
    matching: bool,
) -> i32 {
    // The pixels that would end the search, among the 64 in a point's word, and the point's own bit.
    let hits = |x, y| {
        let differences = (0..pixel.depth.min(view.depth))
            .fold(0, |all, plane| all | words[view.locate(plane, x, y).0] ^ pixel.plane(plane));
        (if matching { !differences } else { differences }, (view.area.x + x) % 64)
    };
    while view.bounds().contains(x, y) {
        let (hits, bit) = hits(x, y);
        if hits >> bit & 1 == 1 {
            break;
        }
        match direction {
            Direction::Left => {
                x = (x - ((hits << (63 - bit)).leading_zeros() as i32).min(bit + 1)).max(-1)
            }
            Direction::Right => {
                x = (x + ((hits >> bit).trailing_zeros() as i32).min(64 - bit)).min(view.width());
            }
            Direction::Down => y -= 1,
            Direction::Up => y += 1,
        }
    }
    if matches!(direction, Direction::Left | Direction::Right) { x } else { y }
}

impl View {
    /// The length of what [`plane_bytes`] gives.
    pub fn plane_byte_count(self) -> usize {
        self.row_bytes() * self.height() as usize
    }

    fn row_bytes(self) -> usize {
        (self.width() as usize).div_ceil(8)
    }
}

/// A view's first plane: rows from the top, each of whole bytes, the leftmost pixel highest.
pub fn plane_bytes(words: &[u64], view: View) -> Vec<u8> {
    let mut plane = blank_plane(view);
    let layout = plane.layout();
    combine(Some(words), view, plane.words_mut(), layout.whole(), Rule::COPY);
    let rows = plane.words().chunks(layout.stride().max(1)).rev();
    rows.flat_map(|row| {
        row.iter().flat_map(|word| word.reverse_bits().to_be_bytes()).take(view.row_bytes())
    })
    .collect()
}

/// The reverse of [`plane_bytes`], for bytes of the right length.
pub fn set_plane_bytes(words: &mut [u64], view: View, bytes: &[u8]) {
    let mut plane = blank_plane(view);
    let layout = plane.layout();
    let rows = plane.words_mut().chunks_mut(layout.stride().max(1)).rev();
    for (row, bytes) in rows.zip(bytes.chunks(view.row_bytes().max(1))) {
        for (word, eight) in row.iter_mut().zip(bytes.chunks(8)) {
            *word =
                eight.iter().rev().fold(0, |word, byte| word << 8 | u64::from(byte.reverse_bits()));
        }
    }
    combine(Some(plane.words()), layout.whole(), words, view, Rule::COPY);
}

fn blank_plane(view: View) -> Bitmap {
    Bitmap::new(Layout { width: view.width(), height: view.height(), depth: 1 })
}
