//! Keeps the windows showing the screen and the tube, no more often than the eye can use.

use std::time::{Duration, Instant};

use swilcan_devices::{Devices, HEIGHT, Rect, WIDTH, tek};

use crate::Failure;
use crate::window::{View, Windows};

const FRAME_TIME: Duration = Duration::from_micros(16_667);
/// A tube whose window was closed comes back when it is used after so long a rest.
const TUBE_REST: Duration = Duration::from_secs(1);
const SCREEN: Rect = Rect { x: 0, y: 0, width: WIDTH, height: HEIGHT };

pub struct Display {
    pub windows: Windows,
    /// Each is empty until its device is first used.
    screen: Vec<u32>,
    tube: Vec<u32>,
    damage: Option<Rect>,
    tube_changed: bool,
    tube_last_changed: Instant,
    next_frame: Instant,
}

impl Display {
    pub fn new(windows: Windows) -> Display {
        let (screen, tube, next_frame) = (Vec::new(), Vec::new(), Instant::now());
        Display {
            windows,
            screen,
            tube,
            damage: None,
            tube_changed: false,
            tube_last_changed: next_frame,
            next_frame,
        }
    }

    pub fn any_open(&self) -> bool {
        self.windows.is_open(View::Screen) || self.windows.is_open(View::Tube)
    }

    /// Shows what has changed, or says how soon it may.
    pub fn refresh(&mut self, devices: &mut Devices) -> Result<Option<Duration>, Failure> {
        match devices.tube_wanted.take() {
            Some(true) => self.raise(View::Tube, devices)?,
            Some(false) => {
                self.raise(View::Screen, devices)?;
                self.windows.close(View::Tube);
            }
            None => {}
        }
        if devices.display_in_use() {
            let first = self.screen.is_empty().then_some(SCREEN);
            let areas = [self.damage, devices.take_damage(), first];
            self.damage = areas.into_iter().flatten().reduce(Rect::union);
        }
        self.tube_changed |= devices.tek.take_changed();
        self.tube_changed = devices.tek.in_use() && (self.tube_changed || self.tube.is_empty());
        if self.damage.is_none() && !self.tube_changed {
            return Ok(None);
        }
        let start = Instant::now();
        if start < self.next_frame {
            return Ok(Some(self.next_frame - start));
        }
        let resumed_with_tube =
            self.screen.is_empty() && self.damage.is_some() && self.tube_changed;
        let tube_wakes = self.tube_changed && start > self.tube_last_changed + TUBE_REST;
        if self.tube_changed {
            self.tube_last_changed = start;
        }
        self.show(devices)?;
        if resumed_with_tube {
            self.windows.raise(View::Screen);
        } else if tube_wakes && !self.windows.is_open(View::Tube) {
            self.windows.raise(View::Tube);
        }
        // However slow the host's drawing is, the guest gets at least as much time again.
        self.next_frame = start + FRAME_TIME.max(start.elapsed() * 2);
        Ok(None)
    }

    /// Brings up a view's window, even if its device has not been used.
    pub fn raise(&mut self, view: View, devices: &Devices) -> Result<(), Failure> {
        match view {
            View::Screen => self.damage = Some(SCREEN),
            View::Tube => self.tube_changed = true,
        }
        self.show(devices)?;
        self.windows.raise(view);
        Ok(())
    }

    fn show(&mut self, devices: &Devices) -> Result<(), Failure> {
        if let Some(area) = self.damage.take() {
            let (width, height) = (WIDTH as usize, HEIGHT as usize);
            self.screen.resize(width * height, 0);
            devices.render(area, &mut self.screen, true);
            self.windows.present(View::Screen, width, height, &self.screen)?;
            self.windows.show_pointer(View::Screen, !devices.cursor_is_shown());
        }
        if std::mem::take(&mut self.tube_changed) {
            self.tube.resize(tek::WIDTH * tek::HEIGHT, 0);
            devices.tek.render(&mut self.tube);
            self.windows.present(View::Tube, tek::WIDTH, tek::HEIGHT, &self.tube)?;
        }
        Ok(())
    }
}
