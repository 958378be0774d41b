//! The primitives for object stores and saved processes.

use super::{Primitive, primitives};

pub const CONSTANTS: &[(&str, i32)] = &[];

pub const PRIMITIVES: &[Primitive] = primitives! {};
