//! The primitives for object stores and saved processes. docs/disk-format.md says what is stored.
//!
//! A store has a kind (its language, such as `ps-algol`) and a name, and keeps whatever its root
//! reaches. An object that a unit's global was defined with is kept as that global's name, and
//! never by its contents. A process's stores close when it ends. A negative result is a failure.

use super::{Primitive, primitives};

pub const CONSTANTS: &[(&str, i32)] = &[
    ("storeResumed", 1),
    ("storeMissing", -1),
    ("storeExistsAlready", -2),
    ("storeWrongPassword", -3),
    ("storeInUse", -4),
    ("storeNotWritable", -5),
    ("storeDiskFull", -6),
    ("storeDiskReadOnly", -7),
    ("storeDamaged", -8),
    ("storeBadName", -9),
    ("storeNoProcess", -10),
    ("storeChanged", -11),
    ("storeTooLarge", -12),
    ("storeOwner", 0),
    ("storeGeneration", 1),
    ("storeKilobytes", 2),
    ("storeReaders", 3),
    ("storeWriters", 4),
    ("storeHasProcess", 5),
];

pub const PRIMITIVES: &[Primitive] = primitives! {
    storeCreate "proc(string, string, string, Value -> int)" "Make a store, durably, and open it for writing: kind, name, password, root. Its handle. Here and below, a negative result is a failure.";
    storeOpen "proc(string, string, string, bool -> int)" "Open a store: kind, name, password, whether for writing. Its handle, the same each time. The stores that it refers to are opened for reading. Many processes may read a store, or one may write it.";
    storeRoot "proc(int -> Value)" "The root of an open store. What it reaches is fetched when first touched.";
    storeSetRoot "proc(int, Value)" "Give an open store another root, which the next commit records.";
    storeCommit "proc(-> int)" "Record every change to the process's open stores, all or none, and drop the saved processes of those it may write; 0. `storeNotWritable` if a store open for reading was changed. After a failure the changes are still there to commit.";
    storeCheckpoint "proc(int -> int)" "Commit, and save the calling process in this store as well; 0, or `storeResumed` in a process that carries on from here.";
    storeResume "proc(int -> int)" "Become the process saved in this store, keeping only the caller's place among the processes and its channels. Returns only a failure, such as `storeNoProcess`.";
    storeRename "proc(string, string, string, string -> int)" "Kind, name, password, new name; 0.";
    storeRemove "proc(string, string, string -> int)" "Kind, name, password; 0. Objects that other stores refer to are kept.";
    storeSetPassword "proc(string, string, string, string -> int)" "Kind, name, password, new password; 0.";
    storeSetOwner "proc(string, string, int -> int)" "Kind, name, and an owner's number, which is 0 at first; 0.";
    storeList "proc(string, Buffer -> int)" "Append the names of the stores of a kind in order, each ended by a newline. Their number.";
    storeProperty "proc(string, string, int -> int)" "Kind, name, and one of `storeOwner`, `storeGeneration`, `storeKilobytes`, `storeReaders`, `storeWriters` and `storeHasProcess` (0 or 1).";
    storeCollect "proc(-> int)" "Reclaim the disk's objects that nothing reaches; their number.";
    storeErrorText "proc(int -> string)" "What a failure means, as a phrase: `the password is wrong`.";
    forkProcess "proc(-> int)" "Start a copy of the calling process, with the same channels. The copy's number, or 0 in the copy, or -1. The copy may read its stores until they are next committed, and write none.";
};
