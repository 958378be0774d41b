//! Swilcan's command line, window, terminal and scripts.
