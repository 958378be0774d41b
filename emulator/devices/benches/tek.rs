//! The terminal's time for a stream, and for one ten times as long.

mod timing;

use std::hint::black_box;

use swilcan_devices::Terminal;

fn draw(bytes: &[u8]) {
    let mut terminal = Terminal::default();
    terminal.write(bytes);
    terminal.settle();
    black_box(&terminal);
}

fn main() {
    let mut seed = 1u32;
    let mut random = move || {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (seed >> 24) as u8
    };
    let noise: Vec<u8> = (0..40_000).map(|_| random()).collect();
    let mut address = || [0x20, 0x60, 0x20, 0x40].map(|tag| tag + random() % 24);
    let lines: Vec<u8> =
        (0..2000).flat_map(|_| [&[0x1D], &address()[..], &address()].concat()).collect();
    for (name, long) in [("lines", lines), ("random bytes", noise)] {
        // Each tenth is timed as a stream of its own, and the mean is taken.
        let mut tenths = || long.chunks(long.len() / 10).for_each(draw);
        let [shorts, whole] = timing::best_times(30, [&mut tenths, &mut || draw(&long)]);
        let (ratio, speed) = (whole / (shorts / 10.0), long.len() as f64 / whole / 1e3);
        println!(
            "{name:<14}ten times as long: {ratio:.1} times the time (bar 12); {speed:.0} KB/s"
        );
    }
}
