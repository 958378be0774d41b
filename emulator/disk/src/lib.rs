//! Swilcan's disk images.
