//! The machine's time: following the wall clock or not, and held back to the speed of the period.

use std::time::{Duration, Instant};

use jiff::Timestamp;
use jiff::tz::TimeZone;
use swilcan_machine::{Machine, Stopped};

use crate::settings::Speed;

/// About a millisecond's work at full speed, in calls and backward jumps.
const SLICE: u64 = 100_000;
/// What a workstation of the period, interpreting such code, got through in a second.
const PERIOD_TICKS: u64 = 300_000;
const PERIOD_SLICE: u64 = PERIOD_TICKS / 120;
/// How often the date is taken afresh, which makes good a host that has slept.
const DATE_INTERVAL: Duration = Duration::from_secs(10);

pub struct Pace {
    pub speed: Speed,
    /// When the machine was last told the time; None if its clock is counted.
    told: Option<Instant>,
    /// Times on the machine's own clock.
    date_due: Duration,
    rests_until: Duration,
}

impl Pace {
    pub fn new(speed: Speed, counted: bool) -> Pace {
        let told = (!counted).then(Instant::now);
        Pace { speed, told, date_due: Duration::ZERO, rests_until: Duration::ZERO }
    }

    pub fn is_counted(&self) -> bool {
        self.told.is_none()
    }

    pub fn tell_time(&mut self, machine: &mut Machine) {
        let Some(told) = &mut self.told else { return };
        let passed = Duration::from_micros(told.elapsed().as_micros() as u64);
        *told += passed;
        machine.advance(passed);
        if machine.now() >= self.date_due {
            let date = Timestamp::now();
            machine
                .set_date(date.as_duration().as_secs_f64(), time_zone().to_offset(date).seconds());
            self.date_due = machine.now() + DATE_INTERVAL;
        }
    }

    /// When a machine that is being held back may next run.
    pub fn rest(&self, machine: &Machine) -> Option<Duration> {
        (self.speed == Speed::Period && machine.now() < self.rests_until)
            .then_some(self.rests_until)
    }

    pub fn run(&mut self, machine: &mut Machine) -> Stopped {
        if self.speed == Speed::Full {
            return machine.run(SLICE);
        }
        if self.rest(machine).is_some() {
            return Stopped::Budget;
        }
        let (start, before) = (machine.now(), machine.ticks());
        let stopped = machine.run(PERIOD_SLICE);
        let work = machine.ticks() - before;
        self.rests_until = start + Duration::from_micros(work * 1_000_000 / PERIOD_TICKS);
        stopped
    }
}

/// Asking for the system's zone lists all the zones there are, which a short run would feel.
fn time_zone() -> TimeZone {
    let by_file = || TimeZone::tzif("local", &std::fs::read("/etc/localtime").ok()?).ok();
    std::env::var_os("TZ").is_none().then(by_file).flatten().unwrap_or_else(TimeZone::system)
}
