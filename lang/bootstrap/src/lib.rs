//! The cross compiler that builds Swilcan's guest software the first time.
