//! The routines of the system primitives.

use super::Family;

pub const ROUTINES: Family = &[];
