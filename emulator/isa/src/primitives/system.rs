//! The primitives for processes, channels, signals and the clock.

use super::{Primitive, primitives};

pub const CONSTANTS: &[(&str, i32)] = &[];

pub const PRIMITIVES: &[Primitive] = primitives! {};
