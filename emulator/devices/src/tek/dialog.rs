//! The 4107's dialog area: scrolling text that is shown over the picture and is no part of it.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

const COLUMNS: usize = 80;
pub(super) const LINES: usize = 32;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Dialog {
    lines: VecDeque<Vec<u8>>,
    pub hidden: bool,
}

impl Dialog {
    pub fn write(&mut self, byte: u8) {
        let printing = byte == b' ' || byte.is_ascii_graphic();
        let full = self.lines.back().is_none_or(|line| line.len() >= COLUMNS);
        if byte == b'\n' || (printing && full) {
            if self.lines.len() >= LINES {
                self.lines.pop_front();
            }
            self.lines.push_back(Vec::new());
        }
        if let Some(line) = self.lines.back_mut().filter(|_| printing) {
            line.push(byte);
        }
    }

    pub fn clear(&mut self) {
        self.lines.clear();
    }

    /// The characters to be seen, with their rows from the top and their columns.
    pub fn characters(&self) -> impl Iterator<Item = (i16, i16, u8)> {
        let rows = self.lines.iter().take(if self.hidden { 0 } else { LINES }).zip(0..);
        rows.flat_map(|(line, row)| {
            line.iter().take(COLUMNS).zip(0..).map(move |(&code, column)| (row, column, code))
        })
    }
}
