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
    let noise: Vec<u8> = (0..20_000).map(|_| random()).collect();
    let addresses = (0..5000).flat_map(|_| [0x20, 0x60, 0x20, 0x40].map(|tag| tag + random() % 24));
    let lines: Vec<u8> = [0x1D].into_iter().chain(addresses).collect();
    for (name, short) in [("lines", lines), ("random bytes", noise)] {
        let long = short.repeat(10);
        let [once, ten] = timing::best_times(5, [&mut || draw(&short), &mut || draw(&long)]);
        let speed = long.len() as f64 / ten / 1e3;
        println!(
            "{name:<14}ten times as long takes {:.1} times the time (bar 12); {speed:.0} KB/s",
            ten / once
        );
    }
}
