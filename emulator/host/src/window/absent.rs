//! The windows of a build that has none: they can never be opened.

use std::time::Duration;

use super::{Event, View, Waker};
use crate::Failure;

pub enum Windows {}

impl Windows {
    pub fn open(_title: &str, _scale: Option<f64>, _fullscreen: bool) -> Option<Windows> {
        None
    }

    pub fn present(&mut self, _: View, _: usize, _: usize, _: &[u32]) -> Result<(), Failure> {
        match *self {}
    }

    pub fn events(&mut self, _patience: Option<Duration>) -> Vec<Event> {
        match *self {}
    }

    pub fn waker(&self) -> Waker {
        match *self {}
    }

    pub fn is_open(&self, _: View) -> bool {
        match *self {}
    }

    pub fn close(&mut self, _: View) {
        match *self {}
    }

    pub fn raise(&mut self, _: View) {
        match *self {}
    }

    pub fn show_pointer(&mut self, _: View, _: bool) {
        match *self {}
    }

    pub fn announce(&mut self, _: &str) {
        match *self {}
    }

    pub fn clipboard(&self) -> String {
        match *self {}
    }

    pub fn set_clipboard(&self, _: &str) {
        match *self {}
    }
}
