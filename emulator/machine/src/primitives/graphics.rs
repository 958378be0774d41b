//! The routines of the graphics primitives.

use super::Family;

pub const ROUTINES: Family = &[];
