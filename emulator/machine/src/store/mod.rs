//! Object stores.

use swilcan_isa::FaultKind;

use crate::heap::Object;
use crate::process::Process;
use crate::stop::Stop;
use crate::system::System;
use crate::value::Value;

/// What one process has of the stores.
#[derive(Default)]
pub struct Attachments {}

impl Attachments {
    /// Values that the collector must keep, and may move.
    pub fn roots(&mut self) -> &mut [Value] {
        &mut []
    }

    /// Hears of the stored objects that a collection has just freed.
    pub fn release(&mut self, _freed: Vec<Object>) {}
}

/// Fills a stub. It must not collect.
pub fn fetch(_process: &mut Process, _system: &mut System, _stub: Object) -> Result<(), Stop> {
    Err(FaultKind::Store.into())
}
