//! Swilcan's processor, heaps and processes. A host needs only [`Machine`].

pub mod code;
pub mod heap;
mod machine;
pub mod primitives;
pub mod process;
mod snapshot;
pub mod stop;
pub mod store;
pub mod system;
mod translate;
pub mod value;

pub use machine::{Config, Machine, Stopped};
pub use process::Settings;
pub use system::Stream;
