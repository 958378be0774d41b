//! What a person or a script does: inputs go to the device that they are meant for, and the host's
//! own keys, drops and the clipboard are served.

use std::path::{Path, PathBuf};

use swilcan_manifest::files_under;

use super::{Ending, Session, Style};
use crate::input::{Input, Key};
use crate::settings::Speed;
use crate::window::{Event, Request, View};
use crate::{Failure, note, picture, text};

/// What the crosshair sends for each mouse button, as xterm's does.
const BUTTON_LETTERS: [u8; 3] = *b"lmr";
/// A drop passes through the guest's memory, so anything larger is better shared or put.
const LARGEST_DROP: u64 = 32 << 20;
/// A paste waits while the keyboard holds so many keys that the guest has not read.
pub const KEYS_AHEAD: usize = 64;

impl Session {
    pub(super) fn handle(&mut self, event: Event) -> Result<(), Failure> {
        match event {
            Event::Input(view, input) => self.take_input(view, input)?,
            Event::Request(view, request) => self.serve(view, request)?,
            Event::Dropped(path) => {
                if let Err(failure) = self.take_drop(&path) {
                    self.announce(&failure.message);
                }
            }
            Event::Clipboard => {
                let text = self.host_clipboard();
                if !text.is_empty() {
                    self.machine.set_clipboard(text);
                }
            }
            Event::PointerLeft => self.machine.devices_mut().show_pointer(false),
            Event::Closed(View::Tube) if self.machine.devices().display_in_use() => {
                if let Some(display) = &mut self.display {
                    display.windows.close(View::Tube);
                    display.raise(View::Screen, self.machine.devices())?;
                }
            }
            Event::Closed(_) | Event::Quit => self.ending = Some(Ending::Closed),
        }
        Ok(())
    }

    /// A script has no windows: while the crosshair is up, it is taken to be pointing at the tube.
    pub(super) fn take_scripted(&mut self, input: Input) -> Result<(), Failure> {
        let crosshair = self.machine.devices().tek.crosshair_shown();
        if let Input::Move { x, y } = input {
            self.machine.devices_mut().tek.move_crosshair(x, y);
        }
        let for_tube = crosshair && !matches!(input, Input::Move { .. } | Input::Release(_));
        self.take_input(if for_tube { View::Tube } else { View::Screen }, input)
    }

    fn take_input(&mut self, view: View, input: Input) -> Result<(), Failure> {
        // Played back, a click that the tube ignored would land on the screen.
        let ignored = view == View::Tube
            && matches!(input, Input::Press(_))
            && !self.machine.devices().tek.crosshair_shown();
        if ignored {
            return Ok(());
        }
        if let Some(recorder) = &mut self.recorder {
            recorder.note(&input, self.machine.now())?;
        }
        let devices = self.machine.devices_mut();
        let mouse = devices.mouse();
        let bit = |button: u8| 1 << (button - 1);
        match (view, input) {
            (_, Input::Type(text)) => self.keys.extend(text.iter().map(|&c| (view, Key(c.into())))),
            (_, Input::Key(key)) => {
                if key == Key::INTERRUPT {
                    self.keys.clear();
                }
                self.keys.push_back((view, key));
            }
            (View::Screen, Input::Move { x, y }) => devices.set_mouse(x, y, mouse.buttons),
            (View::Screen, Input::Press(button)) => {
                devices.set_mouse(mouse.x, mouse.y, mouse.buttons | bit(button));
            }
            (View::Screen, Input::Release(button)) => {
                devices.set_mouse(mouse.x, mouse.y, mouse.buttons & !bit(button));
            }
            (View::Tube, Input::Move { x, y }) => devices.tek.move_crosshair(x, y),
            (View::Tube, Input::Press(button)) => {
                devices.tek.press_key(BUTTON_LETTERS[usize::from(button - 1)]);
            }
            (View::Tube, _) => {}
        }
        self.feed_keys(KEYS_AHEAD);
        Ok(())
    }

    /// Hands over waiting keys until the keyboard holds `most`, and says whether any went.
    pub(super) fn feed_keys(&mut self, most: usize) -> bool {
        let waiting = self.keys.len();
        while self.machine.devices().keyboard.pending() < most
            && let Some((view, key)) = self.keys.pop_front()
        {
            self.press(view, key);
        }
        self.keys.len() < waiting
    }

    /// Without a desktop, the keyboard is a second way into the standard input.
    fn press(&mut self, view: View, key: Key) {
        let devices = self.machine.devices_mut();
        let for_tube = view == View::Tube && devices.tek.crosshair_shown() && key != Key::INTERRUPT;
        match key.character() {
            Some(character) if for_tube => devices.tek.press_key(character),
            _ if self.style == Style::Desktop => devices.press_key(key.0),
            _ if key == Key::INTERRUPT => self.interrupt(),
            _ if key == Key::END_OF_INPUT => self.machine.mark_end_of_input(),
            Some(character) => self.machine.give_input(&[character]),
            None => {}
        }
    }

    fn serve(&mut self, view: View, request: Request) -> Result<(), Failure> {
        match request {
            Request::Paste => self.take_input(view, Input::Type(self.host_clipboard()))?,
            Request::Flip => {
                if let Some(display) = &mut self.display {
                    display.raise(view.other(), self.machine.devices())?;
                }
            }
            Request::ToggleSpeed => {
                let (speed, words) = match self.pace.speed {
                    Speed::Full => (Speed::Period, "Period speed"),
                    Speed::Period => (Speed::Full, "Full speed"),
                };
                self.pace.speed = speed;
                self.announce(words);
            }
            Request::Screenshot => {
                let path = unused_name(self.settings.screenshots.as_deref());
                let saved = picture::save_view(&path, self.machine.devices(), view, false);
                let done = || format!("Saved {}", path.display());
                let words = saved.map_or_else(|failure| failure.message, |()| done());
                note(&words);
                self.announce(&words);
            }
        }
        Ok(())
    }

    /// Hands a file, or all of a folder, to the desktop, which saves it.
    fn take_drop(&mut self, path: &Path) -> Result<(), Failure> {
        if self.style != Style::Desktop {
            return Err(Failure::new("Files can be dropped only on the desktop"));
        }
        let mut files = files_under(path, &[]).map_err(Failure::new)?;
        files.retain(|file| file.is_file());
        let size = |file: &PathBuf| file.metadata().map_or(0, |facts| facts.len());
        if files.iter().map(size).sum::<u64>() > LARGEST_DROP {
            return Err(Failure::about(path, "too large to drop; use --share, or `disk put`"));
        }
        for file in files {
            if self.machine.files().user().path() == file.canonicalize().ok().as_deref() {
                return Err(Failure::about(file, "this is the disk itself"));
            }
            let bytes = std::fs::read(&file).map_err(|error| Failure::about(&file, error))?;
            let name = file.strip_prefix(path.parent().unwrap_or(path)).unwrap_or(&file);
            self.machine.notify(&[b"drop", name.as_os_str().as_encoded_bytes(), &bytes]);
        }
        Ok(())
    }

    fn host_clipboard(&self) -> Vec<u8> {
        let text = self.display.as_ref().map(|display| display.windows.clipboard());
        text::decode(text.unwrap_or_default().as_bytes()).into_bytes()
    }

    fn announce(&mut self, words: &str) {
        if let Some(display) = &mut self.display {
            display.windows.announce(words);
        }
    }
}

/// A name for a screenshot, in the chosen folder or else the current one.
fn unused_name(folder: Option<&Path>) -> PathBuf {
    let name = |number| folder.unwrap_or(Path::new("")).join(format!("swilcan-{number:03}.png"));
    (1..).map(name).find(|path| !path.exists()).expect("the numbers never end")
}
