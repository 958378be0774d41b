//! The primitives for files and folders, in the one tree of `/`, `/sys` and `/host`.
//!
//! The machine keeps nothing for an open file: its path, position and buffer are the guest's own
//! data, so they are suspended, stabilised and forked with the rest of the heap. A path starts at
//! the root, and may hold `.` and `..`. A negative result is a failure: minus a Unix error number.

use super::{Primitive, primitives};

pub const IS_PLAIN: i32 = 1;
pub const IS_FOLDER: i32 = 2;
pub const MISSING: i32 = -2;
pub const DAMAGED: i32 = -5;
pub const DENIED: i32 = -13;
pub const EXISTS_ALREADY: i32 = -17;
pub const NOT_FOLDER: i32 = -20;
pub const NOT_PLAIN: i32 = -21;
pub const BAD_NAME: i32 = -22;
pub const TOO_LARGE: i32 = -27;
pub const DISK_FULL: i32 = -28;
pub const READ_ONLY: i32 = -30;
pub const FOLDER_NOT_EMPTY: i32 = -39;
pub const REPLACED: i32 = -116;

pub const CONSTANTS: &[(&str, i32)] = &[
    ("fileIsPlain", IS_PLAIN),
    ("fileIsFolder", IS_FOLDER),
    ("fileMissing", MISSING),
    ("fileDamaged", DAMAGED),
    ("fileDenied", DENIED),
    ("fileExistsAlready", EXISTS_ALREADY),
    ("fileNotFolder", NOT_FOLDER),
    ("fileNotPlain", NOT_PLAIN),
    ("fileBadName", BAD_NAME),
    ("fileTooLarge", TOO_LARGE),
    ("fileDiskFull", DISK_FULL),
    ("fileReadOnly", READ_ONLY),
    ("fileFolderNotEmpty", FOLDER_NOT_EMPTY),
    ("fileReplaced", REPLACED),
];

pub const PRIMITIVES: &[Primitive] = primitives! {
    fileKind "proc(string -> int)" "`fileIsPlain` or `fileIsFolder`. Here and below, a negative result is a failure, such as `fileMissing`.";
    fileSize "proc(string -> int)" "The number of bytes in a file.";
    fileRead "proc(string, int, int, Buffer -> int)" "Append to the buffer at most so many bytes from an offset, counted from 0: path, offset, count. The number read, which is less only at the end.";
    fileReplace "proc(string, string -> int)" "Make a file with these contents, in place of any other, all at once and durably; 0.";
    fileCreate "proc(string -> int)" "Make an empty file, in place of any other; a ticket for `fileWrite`.";
    fileTicket "proc(string -> int)" "A ticket for writing to a file that exists.";
    fileWrite "proc(string, int, int, string -> int)" "Write durably: path, ticket, offset (-1 for the end), bytes. The offset after them. `fileReplaced` if the file was replaced, or taken for writing by another boot or run, since the ticket was given.";
    fileList "proc(string, Buffer -> int)" "Append a folder's names in order, each ended by a newline, with `/` after a folder's. Their number.";
    fileMakeFolder "proc(string -> int)" "Make a folder in one that exists; 0.";
    fileRemove "proc(string -> int)" "Remove a file or an empty folder; 0.";
    fileRename "proc(string, string -> int)" "Move a file or a folder, in place of any plain file; 0.";
    fileFullPath "proc(string, string -> string)" "The path from the root, with no `.` or `..`, of the second as seen from the folder that is the first.";
    fileErrorText "proc(int -> string)" "What a failure means, as a phrase: `there is no such file or folder`.";
    fileDiskImage "proc(*string, *string -> string)" "The bytes of a new disk image that holds files with these paths and these contents.";
};
