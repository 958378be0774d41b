//! A mouse: a short queue of states, so that a program that polls slowly still sees every click.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

/// The oldest states are forgotten past this many.
const CAPACITY: usize = 256;
/// A reader this far behind is given the end of a drag, not every point of it.
const DRAG_BACKLOG: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct MouseState {
    pub x: i32,
    pub y: i32,
    /// 1 left, 2 middle, 4 right.
    pub buttons: u8,
    /// Whether the surface has the user's attention.
    pub selected: bool,
}

impl Default for MouseState {
    fn default() -> Self {
        MouseState { x: 0, y: 0, buttons: 0, selected: true }
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Mouse {
    unread: VecDeque<(u64, MouseState)>,
    last_read: MouseState,
}

impl Mouse {
    pub fn latest(&self) -> MouseState {
        self.unread.back().map_or(self.last_read, |&(_, state)| state)
    }

    pub fn last_read(&self) -> MouseState {
        self.last_read
    }

    pub fn is_pending(&self) -> bool {
        !self.unread.is_empty()
    }

    pub(crate) fn oldest(&self) -> Option<u64> {
        self.unread.front().map(|&(serial, _)| serial)
    }

    pub fn post(&mut self, serial: u64, state: MouseState) {
        if state == self.latest() {
            return;
        }
        if self.ends_in_movement(state.buttons) {
            self.unread.pop_back();
        }
        if self.unread.len() >= CAPACITY {
            self.read();
        }
        self.unread.push_back((serial, state));
    }

    /// Whether the newest unread state is a mere movement, which a further one may replace.
    fn ends_in_movement(&self, buttons: u8) -> bool {
        let mut newest_first = self.unread.iter().rev().map(|(_, state)| state.buttons);
        let Some(newest) = newest_first.next() else { return false };
        let before = newest_first.next().unwrap_or(self.last_read.buttons);
        newest == buttons
            && before == buttons
            && (buttons == 0 || self.unread.len() >= DRAG_BACKLOG)
    }

    /// The oldest unread state, or else the present one.
    pub fn read(&mut self) -> MouseState {
        self.last_read = self.unread.pop_front().map_or(self.last_read, |(_, state)| state);
        self.last_read
    }
}
