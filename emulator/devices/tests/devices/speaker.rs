//! The speaker's queue and samples.

use swilcan_devices::{Devices, Tone};

#[test]
fn a_tone_has_its_pitch_and_length() {
    for (hertz, milliseconds, rate) in [(440, 500, 44_100), (55, 2000, 48_000), (3000, 100, 8000)] {
        let samples: Vec<f32> = Tone { hertz, milliseconds }.samples(rate).collect();
        assert_eq!(samples.len() as u32, rate * milliseconds / 1000);
        let cycles = samples.windows(2).filter(|pair| pair[0] <= 0.0 && pair[1] > 0.0).count();
        assert_eq!(cycles as u32, hertz * milliseconds / 1000);
        assert!(
            samples.iter().any(|&sample| sample > 0.1)
                && samples.iter().all(|sample| sample.abs() <= 1.0)
        );
        assert_eq!([samples[0], samples[samples.len() - 1]], [0.0; 2]);
    }
}

#[test]
fn a_rest_and_a_pitch_too_high_for_the_device_are_silent() {
    for hertz in [0, 5000] {
        assert_eq!(Tone { hertz, milliseconds: 10 }.samples(8000).collect::<Vec<_>>(), [0.0; 80]);
    }
}

#[test]
fn the_terminals_bell_reaches_the_speaker() {
    let mut devices = Devices::default();
    devices.tek.write(b"\x07\x07");
    devices.tek.advance(0);
    assert_eq!([devices.take_tone(), devices.take_tone()], [Some(Tone::BELL), None]);
}
