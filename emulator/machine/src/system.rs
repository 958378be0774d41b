//! All that lies outside the processes' heaps.

#[derive(Default)]
pub struct System {}

impl System {
    /// The code file of a unit, or why it cannot be had.
    pub fn unit_code(&mut self, _unit: &[u8]) -> Result<Vec<u8>, String> {
        Err("there is no system disk".into())
    }
}
