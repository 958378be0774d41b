//! Pictures as the host handles them, and their PNG files.

use std::fs;
use std::path::Path;

use crate::Failure;

/// Writes pixels of the form 0xRRGGBB, top row first.
pub fn save_png(path: &Path, width: usize, height: usize, pixels: &[u32]) -> Result<(), Failure> {
    let bytes = encode(width, height, pixels).map_err(|error| Failure::about(path, error))?;
    fs::write(path, bytes).map_err(|error| Failure::about(path, error))
}

fn encode(width: usize, height: usize, pixels: &[u32]) -> Result<Vec<u8>, png::EncodingError> {
    let samples: Vec<u8> = pixels
        .iter()
        .flat_map(|pixel| {
            let [_, red, green, blue] = pixel.to_be_bytes();
            [red, green, blue]
        })
        .collect();
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgb);
    // Flat colours and repeated patterns, which is all a screen holds, pack best unfiltered.
    encoder.set_filter(png::Filter::NoFilter);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&samples)?;
    writer.finish()?;
    Ok(bytes)
}
