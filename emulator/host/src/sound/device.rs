//! The host's audio device, fed through a ring of samples.

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{Device, FromSample, SampleFormat, SizedSample, Stream, StreamConfig};
use ringbuf::traits::{Consumer, Producer, Split};
use ringbuf::{HeapCons, HeapProd, HeapRb};

use super::{NAP, Output};

struct Playing {
    rate: u32,
    ring: HeapProd<f32>,
    _stream: Stream,
}

impl Output for Playing {
    fn rate(&self) -> u32 {
        self.rate
    }

    fn offer(&mut self, samples: &[f32]) -> usize {
        self.ring.push_slice(samples)
    }
}

pub(super) fn open() -> Option<Box<dyn Output>> {
    // ALSA complains at length of a machine with no sound; this thread's complaints go to a buffer.
    #[cfg(target_os = "linux")]
    let _complaints = alsa::Output::local_error_handler();

    let device = cpal::default_host().default_output_device()?;
    let config = device.default_output_config().ok()?;
    let rate = config.sample_rate();
    let (ring, samples) = HeapRb::new((rate as usize / 10).max(1)).split();
    let start = match config.sample_format() {
        SampleFormat::I16 => start::<i16>,
        SampleFormat::U16 => start::<u16>,
        SampleFormat::I32 => start::<i32>,
        SampleFormat::U8 => start::<u8>,
        _ => start::<f32>,
    };
    Some(Box::new(Playing { rate, ring, _stream: start(&device, &config.config(), samples)? }))
}

fn start<Sample: SizedSample + FromSample<f32>>(
    device: &Device,
    config: &StreamConfig,
    mut samples: HeapCons<f32>,
) -> Option<Stream> {
    let channels = usize::from(config.channels).max(1);
    let fill = move |frames: &mut [Sample], _: &_| {
        for frame in frames.chunks_mut(channels) {
            frame.fill(Sample::from_sample(samples.try_pop().unwrap_or(0.0)));
        }
    };
    // A device that has been unplugged fails over and over until it is given up.
    let stream =
        device.build_output_stream(config, fill, |_| std::thread::sleep(NAP), None).ok()?;
    stream.play().ok()?;
    Some(stream)
}
