//! Builds Swilcan's system disk from its manifest.
