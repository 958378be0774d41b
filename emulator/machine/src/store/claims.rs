//! Which processes have which stores open: many may read one, or one may write it.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;
use swilcan_disk::object::Hash;
use swilcan_disk::{Claim, Disk, Hold};
use swilcan_isa::primitives::stores::IN_USE;

use super::Failure;
use crate::code::File;

type ByStore = RefCell<BTreeMap<u32, Claim>>;

/// One process's open stores. They close when the last clone is dropped.
#[derive(Clone, Default)]
pub(super) struct Claims(Rc<ByStore>);

/// What the machine's processes share of the stores.
#[derive(Default)]
pub struct Stores {
    holders: Vec<Weak<ByStore>>,
    /// The code that has been stored or fetched.
    pub(super) code: FxHashMap<Hash, &'static File>,
}

impl Claims {
    pub fn on(&self, store: u32) -> Option<Claim> {
        self.0.borrow().get(&store).copied()
    }

    pub fn all(&self) -> Vec<Claim> {
        self.0.borrow().values().copied().collect()
    }

    pub fn may_write(&self, store: u32) -> bool {
        self.on(store).is_some_and(|claim| claim.hold == Hold::Write)
    }

    /// Notes a change that this process has made.
    pub fn advance(&self, store: u32, generation: u64) {
        self.0.borrow_mut().entry(store).and_modify(|claim| claim.generation = generation);
    }
}

/// Fails unless a store is still as the claim knows it.
pub(super) fn check_generation(disk: &Disk, claim: Claim) -> Result<(), Failure> {
    let store = disk.store(claim.store)?;
    if store.generation == claim.generation { Ok(()) } else { Err(Failure::Changed(store.title())) }
}

impl Stores {
    /// The claims of every process, or of all but one.
    pub(super) fn claims(&self, except: Option<&Claims>) -> Vec<Claim> {
        (self.holders.iter().filter_map(Weak::upgrade))
            .filter(|holder| except.is_none_or(|own| !Rc::ptr_eq(holder, &own.0)))
            .flat_map(|holder| Claims(holder).all())
            .collect()
    }

    /// Fails if other processes keep this one from holding a store in this way.
    pub(super) fn check_free(&self, own: &Claims, store: u32, hold: Hold) -> Result<(), Failure> {
        let clashes = |other: &Claim| {
            other.store == store
                && other.hold.min(hold) > Hold::Glance
                && other.hold.max(hold) == Hold::Write
        };
        if self.claims(Some(own)).iter().any(clashes) {
            Err(Failure::Refused(IN_USE))
        } else {
            Ok(())
        }
    }

    /// Records claims that have been found free. None weakens one that the process has already.
    pub(super) fn grant(&mut self, own: &Claims, claims: &[Claim]) {
        self.holders.retain(|holder| holder.strong_count() > 0);
        if own.0.borrow().is_empty() && !claims.is_empty() {
            self.holders.push(Rc::downgrade(&own.0));
        }
        for &claim in claims {
            let hold = own.on(claim.store).map_or(claim.hold, |held| held.hold.max(claim.hold));
            own.0.borrow_mut().insert(claim.store, Claim { hold, ..claim });
        }
    }
}
