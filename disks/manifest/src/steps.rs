//! Runs a manifest's steps: guest programs that make what cannot simply be copied.

use std::time::Duration;

use swilcan_disk::{Disk, Files};
use swilcan_machine::{Config, Machine, Stopped};

use crate::{Error, Manifest, Step};

const SLICE: u64 = 1_000_000;
/// On the counted clock, so that a step which is too slow is too slow on every host.
const LONGEST_STEP: Duration = Duration::from_secs(120);

impl Manifest {
    /// Makes the disk that the manifest describes. Gives back the system disk, then the new one.
    pub fn fill(&self, system: Disk) -> Result<(Disk, Disk), Error> {
        let mut disk = Disk::scratch()?;
        disk.transaction(|disk| self.copy_files(disk))?;
        let run = |files, step| self.run_step(step, files);
        Ok(self.step.iter().try_fold(Files::new(system, disk), run)?.into_disks())
    }

    /// The clock is counted and there is no input, so a step does the same every time.
    pub fn run_step(&self, step: &Step, files: Files) -> Result<Files, Error> {
        let arguments = step.run.iter().map(|word| word.clone().into_bytes()).collect();
        let config = Config { arguments, counted_clock: true, ..Config::default() };
        let mut machine = Machine::new(files, config);
        machine.end_input();
        let mut printed = Vec::new();
        let fault = loop {
            let stopped = machine.run(SLICE);
            printed.extend(machine.take_output().into_iter().flat_map(|(_, bytes)| bytes));
            printed.drain(..printed.len().saturating_sub(1 << 14));
            match stopped {
                Stopped::Halted(0) => return Ok(machine.into_files()),
                Stopped::Halted(status) => break format!("ended with status {status}"),
                _ if machine.now() > LONGEST_STEP => break "did not end".into(),
                Stopped::Idle { until: None } => break "waits for input".into(),
                Stopped::Idle { until: Some(time) } => {
                    machine.advance(time.saturating_sub(machine.now()));
                }
                Stopped::Budget => {}
            }
        };
        let (words, printed) = (step.run.join(" "), String::from_utf8_lossy(&printed));
        Err(Error::about(&self.path, format!("the step `{words}` {fault}\n{printed}").trim_end()))
    }
}
