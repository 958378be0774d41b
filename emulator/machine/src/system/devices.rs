//! A machine with no devices attached.

pub const DISPLAY: i32 = 1;

#[derive(Default)]
pub struct Devices {
    pub tek: Tek,
}
#[derive(Default)]
pub struct Tek {}

impl Devices {
    pub fn mouse_pending(&self, _: i32) -> bool {
        false
    }
    pub fn input_pending(&self) -> bool {
        false
    }
    pub fn has_damage(&self, _: i32) -> bool {
        false
    }
    pub fn release(&mut self, _: i32) {}
}

impl Tek {
    pub fn has_reply(&self) -> bool {
        false
    }
    pub fn has_room(&self) -> bool {
        true
    }
    pub fn is_busy(&self) -> bool {
        false
    }
    pub fn advance(&mut self, _: u64) {}
}
