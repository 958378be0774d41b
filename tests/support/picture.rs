//! Screenshots as tests see them, and their comparison with reference pictures.

use std::fs::{self, File};
use std::io::BufReader;
use std::path::Path;

/// Rows run from the top down, and each pixel is 0xRRGGBB.
#[derive(PartialEq)]
pub struct Picture {
    pub width: usize,
    pub height: usize,
    pub pixels: Vec<u32>,
}

impl Picture {
    pub fn load(path: &Path) -> Result<Picture, String> {
        decode(path).map_err(|error| format!("{}: {error}", path.display()))
    }

    /// The colour at a point in screen coordinates, whose origin is bottom left.
    pub fn at(&self, x: usize, y: usize) -> u32 {
        self.pixels[(self.height - 1 - y) * self.width + x]
    }
}

fn decode(path: &Path) -> Result<Picture, png::DecodingError> {
    let mut decoder = png::Decoder::new(BufReader::new(File::open(path)?));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info()?;
    let mut bytes = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let frame = reader.next_frame(&mut bytes)?;
    let colour = |samples: &[u8]| match *samples {
        [red, green, blue, ..] => u32::from_be_bytes([0, red, green, blue]),
        _ => u32::from(samples[0]) * 0x01_01_01,
    };
    let pixels = bytes.chunks(frame.color_type.samples()).map(colour).collect();
    Ok(Picture { width: frame.width as usize, height: frame.height as usize, pixels })
}

/// Compares a screenshot with its reference, and keeps one that differs under `target/`.
/// With `SWILCAN_BLESS` set, the screenshot becomes the reference instead.
pub fn compare(screenshot: &Path, reference: &Path) -> Result<(), String> {
    let taken = Picture::load(screenshot)?;
    let fault = match Picture::load(reference) {
        Ok(wanted) if wanted == taken => return Ok(()),
        Ok(wanted) => {
            let differing = wanted.pixels.iter().zip(&taken.pixels).filter(|(a, b)| a != b);
            format!("{} pixels differ from {}", differing.count(), reference.display())
        }
        Err(fault) => fault,
    };
    if std::env::var_os("SWILCAN_BLESS").is_some() {
        return keep(screenshot, reference);
    }
    let name = reference.to_string_lossy().replace('/', "-");
    let kept = Path::new("target/failed-pictures").join(name);
    keep(screenshot, &kept)?;
    Err(format!("{fault}; look at {}, and accept it with SWILCAN_BLESS=1", kept.display()))
}

fn keep(screenshot: &Path, path: &Path) -> Result<(), String> {
    let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
    let copied = folder.and_then(|()| fs::copy(screenshot, path));
    copied.map(drop).map_err(|error| format!("{}: {error}", path.display()))
}
