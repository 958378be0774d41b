//! The speaker: a bounded queue of tones, and their samples. Nothing here ever waits.

use std::collections::VecDeque;
use std::f32::consts::TAU;

/// Tones past this many waiting are dropped.
const CAPACITY: usize = 4096;
const LOUDNESS: f32 = 0.2;
/// A tone swells and fades over this many seconds, or it would click.
const RAMP: f32 = 0.004;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tone {
    /// 0 is a rest.
    pub hertz: u32,
    pub milliseconds: u32,
}

impl Tone {
    pub const BELL: Tone = Tone { hertz: 880, milliseconds: 120 };
    pub const HIGHEST: u32 = 20_000;
    pub const LONGEST: u32 = 60_000;

    /// The tone as one channel at so many samples a second: a sine wave, between -1 and 1.
    pub fn samples(self, rate: u32) -> impl Iterator<Item = f32> + Send + 'static {
        let (hertz, rate) = (u64::from(self.hertz), u64::from(rate));
        let count = u64::from(self.milliseconds) * rate / 1000;
        let audible = if hertz * 2 < rate { LOUDNESS } else { 0.0 };
        (0..count).map(move |index| {
            let phase = (index * hertz % rate) as f32 / rate as f32;
            let from_end = index.min(count - 1 - index) as f32 / rate as f32;
            audible * (from_end / RAMP).min(1.0) * (phase * TAU).sin()
        })
    }
}

#[derive(Clone, Default)]
pub struct Speaker {
    waiting: VecDeque<Tone>,
}

impl Speaker {
    pub fn play(&mut self, tone: Tone) {
        if self.waiting.len() < CAPACITY {
            self.waiting.push_back(tone);
        }
    }

    /// Rings once, however many bells come together.
    pub fn bell(&mut self) {
        if self.waiting.back() != Some(&Tone::BELL) {
            self.play(Tone::BELL);
        }
    }

    pub fn take(&mut self) -> Option<Tone> {
        self.waiting.pop_front()
    }
}
