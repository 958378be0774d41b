//! Writes what a person does as a script, which plays it again at the same pace.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::{CHARACTER_TIME, Command, INPUT_TIME};
use crate::Failure;
use crate::input::{Input, Key};

/// Characters typed with less than this between them share a line.
const TYPING_PAUSE: Duration = Duration::from_millis(700);

pub struct Recorder {
    path: PathBuf,
    file: File,
    /// The guest time that the commands written so far will take to play.
    written_until: Duration,
    /// An input that later ones may yet extend or replace, with its first and last times.
    held: Option<(Input, Duration, Duration)>,
}

impl Recorder {
    pub fn create(path: &Path, now: Duration) -> Result<Recorder, Failure> {
        let file = File::create(path).map_err(|error| Failure::about(path, error))?;
        Ok(Recorder { path: path.into(), file, written_until: now, held: None })
    }

    pub fn note(&mut self, input: &Input, now: Duration) -> Result<(), Failure> {
        let input = match input {
            Input::Key(Key(10)) => Input::Type(b"\n".into()),
            other => other.clone(),
        };
        match (&mut self.held, input) {
            (Some((Input::Type(text), _, last)), Input::Type(more))
                if now < *last + TYPING_PAUSE && !text.ends_with(b"\n") =>
            {
                text.extend(more);
                *last = now;
            }
            // A script cannot move the mouse more often than this.
            (Some((held @ Input::Move { .. }, first, _)), input @ Input::Move { .. })
                if now < *first + INPUT_TIME =>
            {
                *held = input;
            }
            (_, input) => {
                self.write_held()?;
                self.held = Some((input, now, now));
            }
        }
        Ok(())
    }

    pub fn finish(&mut self, now: Duration) -> Result<(), Failure> {
        self.write_held()?;
        self.wait_until(now)
    }

    fn write_held(&mut self) -> Result<(), Failure> {
        let Some((input, _, last)) = self.held.take() else { return Ok(()) };
        self.wait_until(last)?;
        self.written_until += INPUT_TIME;
        if let Input::Type(text) = &input {
            self.written_until += CHARACTER_TIME * text.len().saturating_sub(1) as u32;
        }
        self.write(Command::Input(input))
    }

    fn wait_until(&mut self, time: Duration) -> Result<(), Failure> {
        let pause =
            Duration::from_millis(time.saturating_sub(self.written_until).as_millis() as u64);
        self.written_until += pause;
        if pause.is_zero() { Ok(()) } else { self.write(Command::Wait(pause)) }
    }

    fn write(&mut self, command: Command) -> Result<(), Failure> {
        let line = format!("{command}\n");
        self.file.write_all(line.as_bytes()).map_err(|error| Failure::about(&self.path, error))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typing_is_joined_and_the_pace_is_kept() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let at = Duration::from_millis;
        let mut recorder = Recorder::create(file.path(), at(1000)).unwrap();
        let inputs = [
            (1100, Input::Move { x: 1, y: 1 }),
            (1105, Input::Move { x: 2, y: 3 }),
            (1200, Input::Press(3)),
            (1300, Input::Type(b"l".into())),
            (1400, Input::Type(b"s".into())),
            (1500, Input::Key(Key(10))),
            (1510, Input::Key(Key::INTERRUPT)),
        ];
        for (time, input) in inputs {
            recorder.note(&input, at(time)).unwrap();
        }
        recorder.finish(at(2000)).unwrap();
        let wanted = "wait 100\nmove 2 3\nwait 83\npress 3\nwait 283\ntype \"ls\\n\"\n\
                      key ctrl-c\nwait 464\n";
        assert_eq!(std::fs::read_to_string(file.path()).unwrap(), wanted);
    }
}
