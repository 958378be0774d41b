//! Keys and buttons that are not text. Characters come from text input, never from here, so every
//! keyboard layout types what is on its keys.

use sdl2::keyboard::{Keycode, Mod, Scancode};
use sdl2::mouse::MouseButton;

use crate::input::Key;
use crate::window::Request;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meaning {
    ListKeys,
    ToggleFullscreen,
    Request(Request),
    Guest(Key),
}

/// The only keys that the host keeps for itself.
const HOST_KEYS: &[(Keycode, Meaning, &str, &str)] = &[
    (Keycode::F1, Meaning::ListKeys, "F1", "show or hide this list"),
    (Keycode::F7, Meaning::Request(Request::Flip), "F7", "flip between the screen and the tube"),
    (Keycode::F8, Meaning::Request(Request::ToggleSpeed), "F8", "period speed, or full speed"),
    (
        Keycode::F9,
        Meaning::Request(Request::Paste),
        "F9, Shift-Insert",
        "type the clipboard's text",
    ),
    (Keycode::F11, Meaning::ToggleFullscreen, "F11", "full screen, or a window"),
    (Keycode::F12, Meaning::Request(Request::Screenshot), "F12", "save a screenshot"),
];

const GUEST_KEYS: &[(Keycode, &str)] = &[
    (Keycode::RETURN, "return"),
    (Keycode::KP_ENTER, "return"),
    (Keycode::TAB, "tab"),
    (Keycode::BACKSPACE, "backspace"),
    (Keycode::ESCAPE, "escape"),
    (Keycode::LEFT, "left"),
    (Keycode::RIGHT, "right"),
    (Keycode::UP, "up"),
    (Keycode::DOWN, "down"),
    (Keycode::HOME, "home"),
    (Keycode::END, "end"),
    (Keycode::PAGEUP, "page-up"),
    (Keycode::PAGEDOWN, "page-down"),
    (Keycode::DELETE, "delete"),
];

const SHIFT: Mod = Mod::LSHIFTMOD.union(Mod::RSHIFTMOD);
const CONTROL: Mod = Mod::LCTRLMOD.union(Mod::RCTRLMOD);
const ALT: Mod = Mod::LALTMOD.union(Mod::RALTMOD);
const COMMAND: Mod = Mod::LGUIMOD.union(Mod::RGUIMOD);

/// The text that F1 shows.
pub fn list() -> String {
    let mouse = [("Alt-click", "the middle button"), ("Ctrl-click", "the right button")];
    let rows = HOST_KEYS.iter().map(|&(_, _, keys, meaning)| (keys, meaning)).chain(mouse);
    let rows: String = rows.map(|(keys, meaning)| format!("{keys:18}{meaning}\n")).collect();
    format!("The host's keys\n\n{rows}\nDrop a file here to copy it to the disk.")
}

pub fn meaning(key: Option<Keycode>, place: Option<Scancode>, held: Mod) -> Option<Meaning> {
    let shift = held.intersects(SHIFT);
    let control = is_control(held);
    if let Some(&(_, meaning, ..)) = HOST_KEYS.iter().find(|(code, ..)| key == Some(*code)) {
        return Some(meaning);
    }
    let pastes = match key {
        Some(Keycode::INSERT) => shift,
        Some(Keycode::V) => control && shift || held.intersects(COMMAND),
        _ => false,
    };
    if pastes {
        return Some(Meaning::Request(Request::Paste));
    }
    // Alt-Tab and its kin belong to the window manager.
    if held.intersects(Mod::LALTMOD | COMMAND) {
        return None;
    }
    let key = match GUEST_KEYS.iter().find(|(code, _)| key == Some(*code)) {
        Some((_, name)) => Key::named(name).map(|key| if shift { key.shifted() } else { key }),
        None if control => Key::control(latin_character(key, place)?),
        None => None,
    };
    key.map(Meaning::Guest)
}

/// Some systems report AltGr as Ctrl with Alt, and that types a character.
pub fn is_control(held: Mod) -> bool {
    held.intersects(CONTROL) && !held.intersects(ALT | Mod::MODEMOD)
}

/// On a layout with no Latin letters, Ctrl-C is where an American keyboard has it.
fn latin_character(key: Option<Keycode>, place: Option<Scancode>) -> Option<u8> {
    let ascii = key.and_then(|key| u8::try_from(key.into_i32()).ok()).filter(u8::is_ascii);
    let letter =
        u8::try_from(place? as i32 - Scancode::A as i32).ok().filter(|&letter| letter < 26);
    ascii.or(letter.map(|letter| b'a' + letter))
}

/// The guest's number for a button that is pressed while these keys are held.
pub fn button_number(button: MouseButton, held: Mod) -> Option<u8> {
    match button {
        MouseButton::Left if held.intersects(ALT) => Some(2),
        MouseButton::Left if held.intersects(CONTROL) => Some(3),
        MouseButton::Left => Some(1),
        MouseButton::Middle => Some(2),
        MouseButton::Right => Some(3),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn guest(name: &str) -> Option<Meaning> {
        Key::named(name).map(Meaning::Guest)
    }

    #[test]
    fn control_keys_follow_the_layout() {
        let control = |key, place| meaning(key, Some(place), Mod::LCTRLMOD);
        // Dvorak has C where an American keyboard has I.
        assert_eq!(control(Some(Keycode::C), Scancode::I), guest("ctrl-c"));
        assert_eq!(control(Keycode::from_i32('с' as i32), Scancode::C), guest("ctrl-c"));
    }

    #[test]
    fn characters_and_alt_gr_are_left_to_text_input() {
        for held in [Mod::NOMOD, Mod::LSHIFTMOD, Mod::MODEMOD, Mod::LCTRLMOD | Mod::RALTMOD] {
            assert_eq!(meaning(Some(Keycode::Q), Some(Scancode::Q), held), None);
        }
    }

    #[test]
    fn tab_and_escape_reach_the_guest_but_alt_tab_does_not() {
        let press = |key, held| meaning(Some(key), None, held);
        assert_eq!(press(Keycode::TAB, Mod::NUMMOD), guest("tab"));
        assert_eq!(press(Keycode::ESCAPE, Mod::NOMOD), guest("escape"));
        assert_eq!(press(Keycode::LEFT, Mod::RSHIFTMOD), guest("shift-left"));
        assert_eq!(press(Keycode::TAB, Mod::LALTMOD), None);
    }
}
