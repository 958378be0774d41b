//! The routines of the files primitives.

use super::Family;

pub const ROUTINES: Family = &[];
