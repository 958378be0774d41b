//! The host's windows: one for the screen and one for the tube, and the events that come from them.
//! Only the `sdl` module knows SDL; a build without it has no display.

#[cfg(not(feature = "window"))]
mod absent;
#[cfg(feature = "window")]
mod sdl;

use std::path::PathBuf;

#[cfg(not(feature = "window"))]
pub use absent::Windows;
#[cfg(feature = "window")]
pub use sdl::Windows;

use crate::input::Input;

/// What a window shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Screen,
    Tube,
}

impl View {
    pub fn other(self) -> View {
        if self == View::Screen { View::Tube } else { View::Screen }
    }
}

/// What one of the few keys that the host keeps asks for. `Windows` itself serves the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "window"), allow(dead_code))]
pub enum Request {
    Flip,
    ToggleSpeed,
    Paste,
    Screenshot,
}

#[derive(Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "window"), allow(dead_code))]
pub enum Event {
    /// A point is a pixel of the view's picture, from its bottom left.
    Input(View, Input),
    Request(View, Request),
    Dropped(PathBuf),
    /// Another program may have changed the clipboard.
    Clipboard,
    PointerLeft,
    Closed(View),
    Quit,
}

/// Ends `Windows::events`' wait, from any thread.
pub type Waker = Box<dyn Fn() + Send + Sync>;
