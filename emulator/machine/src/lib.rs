//! Swilcan's processor, heaps and processes.

pub mod code;
pub mod heap;
pub mod primitives;
pub mod process;
pub mod stop;
pub mod store;
pub mod system;
mod translate;
pub mod value;
