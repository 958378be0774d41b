//! The tests of S-algol and PS-algol that a guest program cannot make by itself.

mod durability;
mod names;
#[path = "../support/mod.rs"]
mod support;
