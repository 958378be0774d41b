//! Object stores: stored objects come into a process's heap when first touched, and go back when
//! it commits. Saved processes use the same encoding. docs/disk-format.md has the layout.

mod addresses;
pub mod catalogue;
mod claims;
pub mod commit;
mod decode;
mod encode;
mod failure;
mod residents;
pub mod saved;
mod units;

use std::collections::VecDeque;
use std::rc::Rc;

use claims::Claims;
pub use claims::Stores;
pub use decode::fetch;
pub use failure::Failure;
use residents::Residents;
use swilcan_disk::object::{Cluster, ClusterId};
use units::Units;
pub use units::saved_unit;

use crate::heap::Object;
use crate::value::Value;

/// What one process has of the stores. Dropping it closes them.
#[derive(Default)]
pub struct Attachments {
    claims: Claims,
    residents: Residents,
    units: Units,
    /// The clusters read last, newest first.
    recent: VecDeque<(ClusterId, Rc<Cluster>)>,
}

impl Attachments {
    /// Values that the collector must keep: none, since an unchanged object can be fetched again.
    pub fn roots(&mut self) -> &mut [Value] {
        &mut []
    }

    /// Hears of the stored objects that a collection has just freed.
    pub fn release(&mut self, freed: Vec<Object>) {
        freed.into_iter().for_each(|object| self.residents.remove(object));
    }
}
