//! The primitives for files and folders.

use super::{Primitive, primitives};

pub const CONSTANTS: &[(&str, i32)] = &[];

pub const PRIMITIVES: &[Primitive] = primitives! {};
