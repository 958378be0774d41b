//! The processor on its own, given stable code.

mod assemble;
mod generate;
mod instructions;
mod random;
mod verifier;
