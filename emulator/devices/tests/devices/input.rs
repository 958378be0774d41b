//! The queues of the mouse and the keyboard.

use swilcan_devices::{DISPLAY, Devices, Input};

fn read_all(devices: &mut Devices) -> Vec<(i32, u8)> {
    let mut states = Vec::new();
    while devices.mouse_pending(DISPLAY) {
        let state = devices.surfaces.display_mut().mouse.read();
        states.push((state.x, state.buttons));
    }
    states
}

#[test]
fn a_slow_reader_sees_every_click_but_not_every_idle_move() {
    let mut devices = Devices::default();
    for (x, buttons) in [(1, 0), (2, 0), (3, 0), (3, 1), (4, 1), (5, 1), (5, 0), (6, 0), (7, 0)] {
        devices.set_mouse(x, 0, buttons);
    }
    assert_eq!(read_all(&mut devices), [(3, 0), (3, 1), (4, 1), (5, 1), (5, 0), (7, 0)]);
    assert_eq!(devices.surfaces.display_mut().mouse.read().x, 7);
}

#[test]
fn an_unread_mouse_keeps_only_its_latest_states() {
    let mut devices = Devices::default();
    (0..10_000).for_each(|step| devices.set_mouse(step / 10, 0, step as u8 & 1));
    let states = read_all(&mut devices);
    assert_eq!((states.len(), states.last()), (256, Some(&(999, 1))));
}

#[test]
fn keys_and_clicks_keep_their_order() {
    let mut devices = Devices::default();
    devices.press_key(97);
    devices.set_mouse(1, 1, 1);
    devices.press_key(98);
    assert_eq!((devices.next_input(), devices.keyboard.read()), (Some(Input::Key), Some(97)));
    assert_eq!(devices.next_input(), Some(Input::Mouse));
    read_all(&mut devices);
    assert_eq!((devices.next_input(), devices.keyboard.read()), (Some(Input::Key), Some(98)));
    assert_eq!(devices.next_input(), None);
}
