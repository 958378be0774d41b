//! Swilcan's processor, heaps and processes.
