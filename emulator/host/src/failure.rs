//! Why a command failed: a message for standard error, and the exit status.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

pub const STATUS_USAGE: i32 = 2;
pub const STATUS_RUN_TIME_ERROR: i32 = 3;

#[derive(Debug)]
pub struct Failure {
    pub status: i32,
    /// Empty if there is nothing to say.
    pub message: String,
}

impl Failure {
    /// Wrong usage, or a file or disk that cannot be used.
    pub fn new(message: impl Display) -> Failure {
        Failure { status: STATUS_USAGE, message: message.to_string() }
    }

    /// The same, for an error that does not name its file.
    pub fn about(path: impl AsRef<Path>, error: impl Display) -> Failure {
        let error = error.to_string();
        let cause = error.split(" (os error").next().unwrap_or(&error);
        Failure::new(format!("{}: {cause}", path.as_ref().display()))
    }

    /// A failed write to standard output. A reader that has had enough is no fault.
    pub fn from_output(error: io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure { status: 0, message: String::new() },
            _ => Failure::about("standard output", error),
        }
    }
}

/// Says something in the emulator's own voice, on standard error.
pub fn note(message: impl Display) {
    // If standard error has gone, there is nowhere left to complain.
    let _ = writeln!(io::stderr(), "swilcan: {message}");
}
