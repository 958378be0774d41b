//! Swilcan's stable instruction set: the opcode table, the primitives' signatures, the faults,
//! code files and the disassembler. Everything here is stored on disks, so it only ever grows.

mod code_file;
mod disassemble;
mod fault;
mod interface;
mod opcodes;
pub mod primitives;
pub mod wire;

pub use code_file::{CodeFile, Handler, Instruction, Line, Note, Outline, Procedure, Shape};
pub use code_file::{MAGIC, VERSION};
pub use disassemble::disassemble;
pub use fault::FaultKind;
pub use interface::{CONSTANT_LISTS, constants, machine_interface, reference_page};
pub use opcodes::{Effect, Flow, Op, Operand};
pub use wire::FormatError;
