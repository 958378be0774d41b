//! A panel of the host's own text, laid over a window and never into the guest's picture.

use std::convert::Infallible;

use embedded_graphics_core::pixelcolor::BinaryColor;
use embedded_graphics_core::prelude::*;
use u8g2_fonts::types::{FontColor, VerticalPosition};
use u8g2_fonts::{FontRenderer, fonts};

const FONT: FontRenderer =
    FontRenderer::new::<fonts::u8g2_font_9x15_tf>().with_ignore_unknown_chars(true);
const CELL: (usize, usize) = (9, 20);
const MARGIN: usize = 14;
const MOST_COLUMNS: usize = 100;
const PAPER: u32 = 0x20_24_2c;
const INK: u32 = 0xf4_f4_f4;

pub struct Placard {
    pub width: usize,
    pub height: usize,
    pub pixels: Vec<u32>,
}

impl Placard {
    pub fn new(text: &str) -> Placard {
        let lines: Vec<String> = text.lines().flat_map(folded).collect();
        let columns = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
        let (width, height) = (columns * CELL.0 + 2 * MARGIN, lines.len() * CELL.1 + 2 * MARGIN);
        let mut placard = Placard { width, height, pixels: vec![PAPER; width * height] };
        for (row, line) in lines.iter().enumerate() {
            let corner = Point::new(MARGIN as i32, (MARGIN + 3 + row * CELL.1) as i32);
            let colour = FontColor::Transparent(BinaryColor::On);
            // Unknown characters are skipped and drawing cannot fail, so there is no error.
            let _ = FONT.render(line.as_str(), corner, VerticalPosition::Top, colour, &mut placard);
        }
        placard
    }
}

fn folded(line: &str) -> Vec<String> {
    let characters: Vec<char> = line.chars().collect();
    if characters.is_empty() {
        return vec![String::new()];
    }
    characters.chunks(MOST_COLUMNS).map(String::from_iter).collect()
}

impl OriginDimensions for Placard {
    fn size(&self) -> Size {
        Size::new(self.width as u32, self.height as u32)
    }
}

impl DrawTarget for Placard {
    type Color = BinaryColor;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<BinaryColor>>>(
        &mut self,
        pixels: I,
    ) -> Result<(), Infallible> {
        for Pixel(point, _) in pixels {
            if self.bounding_box().contains(point) {
                self.pixels[point.y as usize * self.width + point.x as usize] = INK;
            }
        }
        Ok(())
    }
}
