//! What must hold for every language and every kind of input: no fault on mutated text, a clear
//! refusal past each limit, one meaning however a file was saved, and names that stay for good.

#[path = "../support/mod.rs"]
mod support;

mod fuzz;
mod limits;
mod mutation;
mod names;
mod saved_forms;

/// The system disk that is built into the binary.
static SYSTEM: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/system.disk"));
