//! Hershey's simplex Roman, for the terminal's character generator and the guest's `text` pictures.

use vector_text_core::Renderer;
use vector_text_hershey::{HersheyFont, HersheyRenderer};

/// The height of a capital, in the font's units.
pub const CAPITAL_HEIGHT: i16 = 21;

/// Hershey's y runs down the page, and the base line is here.
const BASE_LINE: i16 = 9;

pub struct Glyph {
    pub width: i16,
    /// Runs of joined points, measured from the left end of the base line with y upward.
    pub strokes: Vec<Vec<(i16, i16)>>,
}

/// The glyph of a printing ASCII character; a blank for any other byte.
pub fn glyph(code: u8) -> Glyph {
    let letter = if code.is_ascii_graphic() { char::from(code) } else { ' ' };
    let render = |text: &str| HersheyRenderer::render_text(text, HersheyFont::Romans);
    let mut strokes: Vec<Vec<(i16, i16)>> = Vec::new();
    for point in render(&letter.to_string()) {
        let place = (point.x, BASE_LINE - point.y);
        match strokes.last_mut() {
            Some(stroke) if point.pen => stroke.push(place),
            _ => strokes.push(vec![place]),
        }
    }
    // The crate tells no widths: see how far the letter pushes the one after it.
    let last_x = |text: &str| render(text).last().map_or(0, |point| point.x);
    Glyph { width: last_x(&format!("{letter}I")) - last_x("I"), strokes }
}
