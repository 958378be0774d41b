//! Code files as text. Any decoded file can be shown, even one that the verifier would refuse.

use std::fmt::Write;

use crate::{CodeFile, Instruction, Operand, Procedure};

/// Lists every procedure, the entry first.
pub fn disassemble(file: &CodeFile) -> String {
    let mut text = String::new();
    for (index, procedure) in file.procedures.iter().enumerate().rev() {
        list_procedure(&mut text, file, index, procedure).expect("a string takes any text");
    }
    text
}

fn list_procedure(
    text: &mut String,
    file: &CodeFile,
    index: usize,
    procedure: &Procedure,
) -> std::fmt::Result {
    let Procedure { parameters, results, captures, .. } = procedure;
    let name = string(file, procedure.name);
    writeln!(
        text,
        "procedure {index} {name}: parameters {parameters}, results {results}, captures {captures}"
    )?;
    let mut lines = procedure.lines.iter().peekable();
    for (at, &instruction) in (0..).zip(&procedure.code) {
        while let Some(line) = lines.next_if(|line| line.at <= at) {
            writeln!(text, "        ! {}:{}", string(file, line.file), line.line)?;
        }
        writeln!(text, "{at:6}  {}{}", instruction.op.name(), operands(file, instruction))?;
    }
    for handler in &procedure.handlers {
        let crate::Handler { from, to, target, depth } = handler;
        writeln!(text, "        handler {from}..{to} -> {target}, depth {depth}")?;
    }
    for note in &procedure.notes {
        writeln!(text, "        note {} \"{}\"", note.at, string(file, note.text))?;
    }
    writeln!(text)
}

fn operands(file: &CodeFile, instruction: Instruction) -> String {
    let show = |(operand, value): (&Operand, u32)| match operand {
        Operand::Count | Operand::Procedure => format!(" {value}"),
        Operand::Int => format!(" {}", value as i32),
        Operand::Real => format!(" {:?}", instruction.real_operand()),
        Operand::Target => format!(" -> {value}"),
        Operand::String => format!(" \"{}\"", string(file, value)),
        Operand::Shape => match file.shapes.get(value as usize) {
            Some(shape) => format!(" <{}>", string(file, shape.name)),
            None => format!(" <no shape {value}>"),
        },
    };
    instruction.op.operands().iter().zip([instruction.a, instruction.b]).map(show).collect()
}

fn string(file: &CodeFile, index: u32) -> String {
    match file.strings.get(index as usize) {
        Some(bytes) => bytes.escape_ascii().to_string(),
        None => format!("<no string {index}>"),
    }
}
