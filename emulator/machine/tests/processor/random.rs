//! Seeded random programs. `SWILCAN_FUZZ_SECONDS` makes each test go on with further seeds.

use std::time::{Duration, Instant};

use proptest::prelude::Rng;
use swilcan_isa::{CodeFile, Op, disassemble};
use swilcan_machine::process::{Outcome, Settings};

use crate::assemble::{results, run_with, start, system};
use crate::generate::{program, seeded};

fn seeds(count: u64) -> impl Iterator<Item = u64> {
    let seconds = std::env::var("SWILCAN_FUZZ_SECONDS").map_or(0, |text| text.parse().unwrap());
    let first = std::env::var("SWILCAN_FUZZ_SEED").map_or(0, |text| text.parse().unwrap());
    let end = Instant::now() + Duration::from_secs(seconds);
    let goes_on = move |&seed: &u64| seed < first + count || Instant::now() < end;
    // A run that hangs shows, with --nocapture, about where it had got to.
    (first..).take_while(goes_on).inspect(|seed| {
        if seed % 10_000 == 9999 {
            eprintln!("seed {seed}")
        }
    })
}

#[test]
fn the_translation_does_what_the_stable_code_does_in_as_many_ticks() {
    let plain = Settings { stable_only: true, ..Settings::default() };
    let collecting = Settings { collect_always: true, ..Settings::default() };
    for seed in seeds(1500) {
        let file = program(seed);
        let expected = run_with(&file, plain, u64::MAX);
        assert_eq!(expected.0, Outcome::Exit(0), "seed {seed}\n{}", disassemble(&file));
        for settings in [Settings::default(), collecting] {
            assert_eq!(
                run_with(&file, settings, u64::MAX),
                expected,
                "seed {seed}\n{}",
                disassemble(&file)
            );
        }
    }
}

#[test]
fn a_process_reinstated_at_every_stop_ends_as_one_left_alone() {
    for seed in seeds(300) {
        let file = program(seed);
        let (mut process, mut system) = (start(&file, Settings::default()).unwrap(), system());
        while process.run(&mut system, &mut 1) == Outcome::Budget {
            let state = process.reify().unwrap();
            process.reinstate(&mut system, state).unwrap();
        }
        assert_eq!(
            results(&process),
            run_with(&file, Settings::default(), u64::MAX).1,
            "seed {seed}"
        );
    }
}

#[test]
fn damaged_code_is_refused_or_runs_without_harm() {
    let mut started = 0;
    for seed in seeds(6000) {
        let (mut file, mut random) = (program(seed / 20), seeded(seed));
        let mut below = |bound: usize| random.next_u32() as usize % bound;
        for _ in 0..=below(3) {
            let which = below(file.procedures.len());
            let code = &mut file.procedures[which].code;
            let at = below(code.len());
            match below(4) {
                0 => code[at].a = below(12) as u32,
                1 => {
                    code[at].a = code[at].a.wrapping_add([1, u32::MAX, 1 << 16, 1 << 31][below(4)])
                }
                2 => code[at].b = below(4) as u32,
                _ => code[at].op = Op::ALL[below(Op::ALL.len())],
            }
        }
        let mut bytes = file.encode();
        if below(4) == 0 {
            let at = below(bytes.len());
            bytes[at] ^= 1 << below(8);
        }
        let settings =
            Settings { memory: 4 << 20, collect_always: seed % 4 == 0, ..Settings::default() };
        let Ok(file) = CodeFile::decode(&bytes) else { continue };
        assert!(disassemble(&file).starts_with("procedure") || file.procedures.is_empty());
        if let Some(mut process) = start(&file, settings) {
            started += 1;
            if let Outcome::Crash(message) = process.run(&mut system(), &mut 300) {
                assert!(message.starts_with("run-time error: "), "seed {seed}");
            }
        }
    }
    assert!(started > 1000, "only {started} of the damaged programs ran");
}
