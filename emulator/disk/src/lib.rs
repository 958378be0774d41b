//! Swilcan's disk images, and the tree of files that a guest sees.
//!
//! A [`Disk`] is one SQLite file of checksummed records, which hold files, object stores and the
//! suspended machine; docs/disk-format.md describes them. [`Files`] joins the system disk, the
//! user's disk and a shared host folder.

mod check;
mod collect;
mod error;
mod folders;
mod image;
pub mod object;
mod packing;
pub mod path;
mod records;
mod rescue;
mod saved;
mod shared;
mod stores;
mod trace;
mod tree;

pub use check::{Damage, Report};
pub use collect::{Pinned, Reclaimed};
pub use error::{Error, OpenError, Result};
pub use folders::{Entry, FILE_LIMIT, Kind};
pub use image::{APPLICATION_ID, Access, FORMAT_VERSION};
pub use records::{Disk, Traffic};
pub use saved::{Claim, Hold, SavedProcess, Seat, Suspension};
pub use shared::same_file;
pub use stores::{Store, hash};
pub use trace::{Progress, unit_of};
pub use tree::Files;
