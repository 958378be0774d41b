//! Times rival pieces of work in turn, so that a busy host slows them alike.

use std::time::Instant;

/// The best time, in seconds, that each piece of work took in so many rounds.
pub fn best_times<const N: usize>(rounds: usize, mut work: [&mut dyn FnMut(); N]) -> [f64; N] {
    let mut best = [f64::INFINITY; N];
    for _ in 0..rounds {
        for (work, best) in work.iter_mut().zip(&mut best) {
            let start = Instant::now();
            work();
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    best
}
