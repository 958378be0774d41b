//! The stored objects that are in a heap, stubs included, both by address and by identity. They
//! are old, so they never move; the collector says when it frees one.

use rustc_hash::FxHashMap;
use swilcan_disk::object::{ClusterId, ObjectId};

use crate::heap::{Heap, Object};
use crate::stop::Stop;
use crate::value::Value;

#[derive(Default)]
pub(super) struct Residents {
    ids: FxHashMap<Object, ObjectId>,
    clusters: FxHashMap<ClusterId, Places>,
}

#[derive(Default)]
struct Places {
    /// Nil where the object is not resident.
    objects: Vec<Value>,
    occupied: usize,
}

impl Residents {
    pub fn id(&self, object: Object) -> Option<ObjectId> {
        self.ids.get(&object).copied()
    }

    pub fn ids(&self) -> impl Iterator<Item = ObjectId> {
        self.ids.values().copied()
    }

    pub fn object(&self, id: ObjectId) -> Option<Object> {
        self.clusters.get(&id.cluster)?.objects.get(id.index as usize)?.as_object()
    }

    /// The object that has an identity, or else a new stub for it of so many words.
    pub fn reach(&mut self, heap: &mut Heap, id: ObjectId, size: u32) -> Result<Object, Stop> {
        if let Some(object) = self.object(id) {
            return Ok(object);
        }
        let stub = heap.new_stub(size as usize)?;
        heap.mark_stored(stub);
        self.insert(stub, id);
        Ok(stub)
    }

    /// Enters an object and an identity, neither of which is here yet.
    pub fn insert(&mut self, object: Object, id: ObjectId) {
        self.ids.insert(object, id);
        let places = self.clusters.entry(id.cluster).or_default();
        let index = id.index as usize;
        places.objects.resize(places.objects.len().max(index + 1), Value::NIL);
        places.objects[index] = object.into();
        places.occupied += 1;
    }

    pub fn remove(&mut self, object: Object) {
        let Some(id) = self.ids.remove(&object) else { return };
        let Some(places) = self.clusters.get_mut(&id.cluster) else { return };
        places.objects[id.index as usize] = Value::NIL;
        places.occupied -= 1;
        if places.occupied == 0 {
            self.clusters.remove(&id.cluster);
        }
    }
}
