//! The primitives for pixels, images and the devices.

use super::{Primitive, primitives};

pub const CONSTANTS: &[(&str, i32)] = &[];

pub const PRIMITIVES: &[Primitive] = primitives! {};
