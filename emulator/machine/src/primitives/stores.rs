//! The routines of the stores primitives.

use super::Family;

pub const ROUTINES: Family = &[];
