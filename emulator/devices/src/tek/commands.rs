//! The 4107's commands: ESC, two letters, and arguments. A control character cuts the arguments
//! short, and those left out are zero.

use serde::{Deserialize, Serialize};

use super::address::AddressReader;
use super::{Decoder, GLASS, Lettering, Mark, PHOSPHOR, Point};

/// Each command's arguments: `i` an integer, `p` a point, `s` a string, `a` an array of integers.
const COMMANDS: &[(&[u8; 2], &[u8])] = &[
    (b"LE", b""),
    (b"LF", b"p"),
    (b"LG", b"p"),
    (b"LH", b"p"),
    (b"LP", b"pi"),
    (b"LT", b"s"),
    (b"LV", b"i"),
    (b"LZ", b""),
    (b"MC", b"iii"),
    (b"MG", b"i"),
    (b"ML", b"i"),
    (b"MM", b"i"),
    (b"MN", b"i"),
    (b"MP", b"i"),
    (b"MQ", b"i"),
    (b"MR", b"ii"),
    (b"MT", b"i"),
    (b"MV", b"i"),
    (b"RK", b"i"),
    (b"SK", b"i"),
    (b"TG", b"ia"),
    (b"TM", b"iii"),
];

/// What is kept of one string or array, and of one panel's outlines.
const MAX_ITEMS: usize = 4096;
const MAX_CORNERS: usize = 65_536;

const PALETTE: [u32; 16] = [
    GLASS, PHOSPHOR, 0xFF4A3C, 0x30E030, 0x4A78FF, 0x40E6E6, 0xF050F0, 0xF5E63C, 0xFF9020,
    0x90F020, 0x20F090, 0x2090FF, 0x9050FF, 0xFF3090, 0x606060, 0xB0B0B0,
];

/// A command, and as much of its arguments as has come.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Command {
    name: [u8; 2],
    /// The kinds of argument still to come, last first.
    wanted: Vec<u8>,
    /// How many items of a string or array are still to come, once its length is known.
    items_left: Option<u16>,
    high_bits: u16,
    /// Integers, and the items of a string or array.
    numbers: Vec<i32>,
    point: Option<Point>,
}

impl Command {
    pub fn named(name: [u8; 2]) -> Option<Command> {
        let (_, arguments) = COMMANDS.iter().find(|(known, _)| **known == name)?;
        Some(Command {
            name,
            wanted: arguments.iter().rev().copied().collect(),
            ..Command::default()
        })
    }

    pub fn is_complete(&self) -> bool {
        self.wanted.is_empty()
    }

    pub fn take(&mut self, byte: u8, addresses: &mut AddressReader) {
        let Some(&kind) = self.wanted.last() else { return };
        if kind == b'p' {
            self.point = addresses.take(byte);
            if self.point.is_some() {
                self.wanted.pop();
            }
            return;
        }
        let in_string = kind == b's' && self.items_left.is_some();
        let Some(number) = (if in_string { Some(byte.into()) } else { self.integer(byte) }) else {
            return;
        };
        let is_length = kind != b'i' && self.items_left.is_none();
        if !is_length && self.numbers.len() < MAX_ITEMS {
            self.numbers.push(number);
        }
        let left = if is_length {
            number.max(0) as u16
        } else {
            self.items_left.unwrap_or(0).saturating_sub(1)
        };
        self.items_left = Some(left).filter(|&left| left > 0);
        if left == 0 {
            self.wanted.pop();
        }
    }

    /// Takes a byte of an integer, and gives the integer after its last.
    fn integer(&mut self, byte: u8) -> Option<i32> {
        if byte >= 0x40 {
            self.high_bits = (self.high_bits << 6 | u16::from(byte & 63)) & 0xFFF;
            return None;
        }
        let magnitude = i32::from(std::mem::take(&mut self.high_bits)) << 4 | i32::from(byte & 15);
        Some(if byte & 0x10 == 0 { -magnitude } else { magnitude })
    }

    fn number(&self, index: usize) -> i32 {
        self.numbers.get(index).map_or(0, |&number| number.clamp(-0xFFFF, 0xFFFF))
    }
}

#[derive(Clone, Serialize, Deserialize)]
struct Panel {
    outlines: Vec<Vec<Point>>,
    corners: usize,
    edged: bool,
}

/// What the commands have set.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Settings {
    pub text_colour: u32,
    palette: [u32; 16],
    colours_are_rgb: bool,
    fill_pattern: i32,
    marker: u8,
    lettering: Lettering,
    /// Which way text runs from its slope: 0 right, 1 left, 2 up, 3 down.
    path: u8,
    panel: Option<Panel>,
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            text_colour: PHOSPHOR,
            palette: PALETTE,
            colours_are_rgb: false,
            fill_pattern: -1,
            marker: 0,
            lettering: Lettering { advance: 51, height: 51, degrees: 0 },
            path: 0,
            panel: None,
        }
    }
}

impl Settings {
    /// Says whether a panel is being defined, and so has taken the point.
    pub fn add_corner(&mut self, corner: Point, joined: bool) -> bool {
        let Some(panel) = &mut self.panel else { return false };
        if panel.corners < MAX_CORNERS {
            panel.corners += 1;
            match panel.outlines.last_mut() {
                Some(outline) if joined || outline.len() == 1 => outline.push(corner),
                _ => panel.outlines.push(vec![corner]),
            }
        }
        true
    }

    pub fn abandon_panel(&mut self) {
        self.panel = None;
    }

    fn colour(&self, index: i32) -> u32 {
        self.palette[index.unsigned_abs().min(15) as usize]
    }

    fn set_colours(&mut self, entries: &[i32]) {
        for entry in entries.chunks_exact(4) {
            let [first, second, third] =
                [entry[1], entry[2], entry[3]].map(|part| part as f32 / 100.0);
            let parts = if self.colours_are_rgb {
                [first, second, third]
            } else {
                from_hue(entry[1], second.clamp(0.0, 1.0), third.clamp(0.0, 1.0))
            };
            let [red, green, blue] = parts.map(|part| (part * 255.0).round() as u8);
            if let Some(colour) = self.palette.get_mut(entry[0] as usize) {
                *colour = u32::from_be_bytes([0, red, green, blue]);
            }
        }
    }
}

/// Red, green and blue from Tektronix's hue, which has blue at 0 degrees and red at 120.
fn from_hue(degrees: i32, lightness: f32, saturation: f32) -> [f32; 3] {
    let reach = saturation * lightness.min(1.0 - lightness);
    [120, 240, 0].map(|peak| {
        let away = ((degrees.rem_euclid(360) - peak + 180).rem_euclid(360) - 180).abs() as f32;
        lightness + reach * (3.0 - away / 30.0).clamp(-1.0, 1.0)
    })
}

impl Decoder {
    pub(super) fn obey(&mut self, command: Command, emit: &mut dyn FnMut(Mark)) {
        let (first, settings) = (command.number(0), &mut self.settings);
        match (&command.name, command.point) {
            (b"LF", Some(point)) => self.travel(point, false, emit),
            (b"LG", Some(point)) => self.travel(point, true, emit),
            (b"LH", Some(at)) => {
                emit(Mark::Point { at, marker: settings.marker, pen: self.pen });
                self.move_to(at);
            }
            (b"LP", Some(point)) => {
                let fresh = Panel { outlines: Vec::new(), corners: 0, edged: first != 0 };
                settings.panel.get_or_insert(fresh);
                self.travel(point, false, emit);
            }
            (b"LE", _) => self.end_panel(emit),
            (b"LT", _) => self.graphic_text(&command.numbers, emit),
            (b"LV", _) => self.dialog.hidden = first == 0,
            (b"LZ", _) => self.dialog.clear(),
            (b"MC", _) => {
                // gnuplot leaves the gap out, and spaces its labels as for the usual one.
                let gap =
                    if command.numbers.len() > 2 { command.number(2) } else { first * 12 / 39 };
                let advance = (first + gap).clamp(1, 4096) as i16;
                let height = (command.number(1) * 7 / 8).clamp(1, 4096) as i16;
                settings.lettering = Lettering { advance, height, ..settings.lettering };
            }
            (b"ML", _) => self.pen.colour = settings.colour(first),
            (b"MM", _) => settings.marker = first.clamp(0, 10) as u8,
            (b"MN", _) => settings.path = first as u8,
            (b"MP", _) => settings.fill_pattern = first,
            (b"MR", _) => {
                let degrees = f64::from(first) * 2f64.powi(command.number(1).clamp(-32, 32));
                settings.lettering.degrees = degrees.round().rem_euclid(360.0) as i16;
            }
            (b"MT", _) => settings.text_colour = settings.colour(first),
            (b"MV", _) => self.pen.style = first.clamp(0, 7) as u8,
            (b"RK", _) => self.page(emit),
            (b"TG", _) => settings.set_colours(command.numbers.get(1..).unwrap_or_default()),
            (b"TM", _) if first != 0 => settings.colours_are_rgb = first == 1,
            // Text is always stroked and overstruck, and nothing is kept in segments.
            _ => {}
        }
    }

    fn end_panel(&mut self, emit: &mut dyn FnMut(Mark)) {
        let Some(Panel { outlines, edged, .. }) = self.settings.panel.take() else { return };
        let pattern = self.settings.fill_pattern;
        let colour = if pattern <= 0 { self.settings.colour(pattern) } else { self.pen.colour };
        emit(Mark::Panel { outlines: outlines.clone(), colour });
        for outline in outlines.iter().filter(|_| edged) {
            for (&from, &to) in outline.iter().zip(outline.iter().cycle().skip(1)) {
                emit(Mark::Line { from, to, pen: self.pen });
            }
        }
    }

    fn graphic_text(&mut self, codes: &[i32], emit: &mut dyn FnMut(Mark)) {
        let Settings { lettering, path, .. } = self.settings;
        let (across, down) = (f32::from(lettering.advance), f32::from(lettering.height) * 1.5);
        let (turn, step) =
            [(0.0, across), (180.0, across), (90.0, down), (270.0, down)][usize::from(path & 3)];
        let (sine, cosine) = (f32::from(lettering.degrees) + turn).to_radians().sin_cos();
        let (start, pen) = (self.beam, self.text_pen());
        let place = |index: usize| {
            let distance = step * index as f32;
            start.moved((distance * cosine).round() as i16, (distance * sine).round() as i16)
        };
        for (index, &code) in codes.iter().enumerate() {
            let continues = index > 0 && path == 0;
            emit(Mark::Character { at: place(index), code: code as u8, lettering, pen, continues });
        }
        self.move_to(place(codes.len()));
    }
}
