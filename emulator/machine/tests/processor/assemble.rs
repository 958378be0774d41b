//! Makes code files and runs them. A program shows what it did by what it leaves on the open stack.

use swilcan_isa::{CodeFile, Instruction, Op, Procedure, Shape};
use swilcan_machine::code::Library;
use swilcan_machine::process::{Outcome, Process, Settings};
use swilcan_machine::system::System;
use swilcan_machine::value::Value;

/// Instructions, written as `[Int 1, Local 2, Add]`.
macro_rules! code {
    ($($op:ident $($a:literal $($b:literal)?)?),* $(,)?) => {
        vec![$({
            let operands: &[i64] = &[$($a, $($b,)?)? 0, 0];
            swilcan_isa::Instruction::new(swilcan_isa::Op::$op, operands[0] as u32, operands[1] as u32)
        }),*]
    };
}
pub(crate) use code;

pub fn procedure(parameters: u32, results: u32, code: Vec<Instruction>) -> Procedure {
    Procedure { parameters, results, code, ..Procedure::default() }
}

/// The strings are `strings`, from 0. Shape 0 has two variable fields, and shape 1 a constant one.
pub fn file(strings: &[&str], procedures: Vec<Procedure>) -> CodeFile {
    let count = strings.len() as u32;
    let strings = strings.iter().chain(&["vv", "c"]).map(|text| text.as_bytes().to_vec()).collect();
    let shapes = [count, count + 1].map(|fields| Shape { name: fields, fields }).to_vec();
    CodeFile { strings, shapes, procedures }
}

/// A fault handler that records the fault's kind and gives 7 in the result's place.
pub fn mending_handler() -> Procedure {
    procedure(4, 1, code![Local 1, OpenPush, Int 7, Return])
}

pub fn start(file: &CodeFile, settings: Settings) -> Option<Process> {
    let mut process = Process::new(Library::new(), settings);
    process.start_code(&file.encode()).ok().map(|()| process)
}

pub fn system() -> System {
    System::default()
}

/// How a run ended, what it left on the open stack, and how much of the budget it spent.
pub type Run = (Outcome, Vec<String>, u64);

pub fn run_with(file: &CodeFile, settings: Settings, budget: u64) -> Run {
    let mut process = start(file, settings).expect("the entry is valid");
    let mut left = budget;
    let mut system = system();
    // Work on a large object ends a run early.
    let mut outcome = Outcome::Budget;
    while outcome == Outcome::Budget && left > 0 {
        outcome = process.run(&mut system, &mut left);
    }
    (outcome, results(&process), budget - left)
}

/// Runs a program in the translation and in the stable form, which must agree.
pub fn run(file: &CodeFile) -> Run {
    let settings = Settings { memory: 8 << 20, ..Settings::default() };
    let translated = run_with(file, settings, u64::MAX);
    assert_eq!(
        translated.1,
        run_with(file, Settings { stable_only: true, ..settings }, u64::MAX).1
    );
    translated
}

pub fn results(process: &Process) -> Vec<String> {
    process.open.iter().map(|&value| show(value)).collect()
}

fn show(value: Value) -> String {
    match (value.as_int(), value.as_real(), value.as_bool(), value.as_text(), value.as_object()) {
        (Some(int), ..) => int.to_string(),
        (_, Some(real), ..) => format!("{real:?}"),
        (_, _, Some(truth), ..) => truth.to_string(),
        (.., Some(text), _) => format!("\"{}\"", text.escape_ascii()),
        (.., Some(object)) => {
            let fields: Vec<_> = object.fields().iter().map(|&field| show(field)).collect();
            format!("({})", fields.join(" "))
        }
        _ => "nil".into(),
    }
}

pub fn instruction(op: Op, a: u32) -> Instruction {
    Instruction::new(op, a, 0)
}
