//! Collects a unit's instructions and makes the code file. A variable needs a box only if it is
//! both assigned to and captured, which is known only at the end; so until then uses of variables,
//! like jumps, are kept symbolic.

use std::collections::HashMap;
use std::rc::Rc;

use swilcan_isa::{CodeFile, Handler, Instruction, Line, Op, Procedure, Shape};

use crate::Source;
use crate::report::Span;
use crate::syntax::Literal;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Variable(usize);

#[derive(Clone, Copy)]
pub struct Label(usize);

struct Storage {
    /// How many procedures enclose the one that owns the slot.
    level: usize,
    slot: u32,
    assigned: bool,
    captured: bool,
}

enum Step {
    Plain(Instruction),
    Jump(Op, Label),
    Place(Label),
    /// Only if the variable turns out to live in a box.
    IfBoxed(Variable, Instruction),
    UnlessBoxed(Variable, Instruction),
}

struct Draft {
    heading: Procedure,
    steps: Vec<(Step, Span)>,
    /// The start and end of the range, the target, and the depth.
    handlers: Vec<([Label; 3], u32)>,
    captures: Vec<Variable>,
    depth: i32,
}

#[derive(Default)]
pub struct Assembler {
    file: CodeFile,
    strings: HashMap<Vec<u8>, u32>,
    variables: Vec<Storage>,
    labels: usize,
    open: Vec<Draft>,
    closed: Vec<Draft>,
    /// The source of the instructions being added.
    pub place: Span,
}

impl Assembler {
    fn draft(&mut self) -> &mut Draft {
        self.open.last_mut().expect("a procedure is open")
    }

    fn add(&mut self, step: Step, growth: i32) {
        let place = self.place;
        self.draft().steps.push((step, place));
        self.draft().depth += growth;
    }

    /// The number of slots in use. After an error it may be wrong, but then no code is made.
    pub fn depth(&mut self) -> u32 {
        self.draft().depth.max(1) as u32
    }

    pub fn set_depth(&mut self, depth: u32) {
        self.draft().depth = depth as i32;
    }

    pub fn string(&mut self, bytes: impl AsRef<[u8]>) -> u32 {
        *self.strings.entry(bytes.as_ref().to_vec()).or_insert_with_key(|bytes| {
            self.file.strings.push(bytes.clone());
            self.file.strings.len() as u32 - 1
        })
    }

    pub fn op(&mut self, op: Op) {
        self.op_with(op, 0);
    }

    pub fn op_with(&mut self, op: Op, a: u32) {
        self.op_with_two(op, a, 0);
    }

    pub fn op_with_two(&mut self, op: Op, a: u32, b: u32) {
        let growth = op.growth().unwrap_or(match op {
            Op::Drop | Op::Slide | Op::VectorOf => -(a as i32),
            Op::Call => b as i32 - a as i32 - 1,
            _ => 0,
        });
        self.add(Step::Plain(Instruction::new(op, a, b)), growth);
    }

    pub fn op_naming(&mut self, op: Op, name: impl AsRef<[u8]>) {
        let index = self.string(name);
        self.op_with(op, index);
    }

    pub fn primitive(&mut self, name: &str, parameters: usize, results: u32) {
        self.op_naming(Op::Primitive, name);
        self.draft().depth += results as i32 - parameters as i32;
    }

    pub fn literal(&mut self, literal: &Literal) {
        match literal {
            Literal::Int(int) => self.op_with(Op::Int, *int as u32),
            Literal::Real(real) => self.add(Step::Plain(Instruction::real(*real)), 1),
            Literal::Bool(true) => self.op(Op::True),
            Literal::Bool(false) => self.op(Op::False),
            Literal::String(bytes) => self.op_naming(Op::String, bytes),
            Literal::Pixel(on) => self.op_with_two(Op::Pixel, u32::from(*on), 1),
            Literal::Nil(_) => self.op(Op::Nil),
        }
    }

    /// Makes a record of the top values, given each field's name and constancy.
    pub fn record(&mut self, fields: &[(Rc<str>, bool)]) {
        let names: Vec<_> = fields.iter().map(|(name, _)| &**name).collect();
        let letters: String = fields.iter().map(|field| if field.1 { 'c' } else { 'v' }).collect();
        let shape = Shape { name: self.string(names.join(",")), fields: self.string(letters) };
        let shapes = &mut self.file.shapes;
        let index = shapes.iter().position(|&known| known == shape).unwrap_or_else(|| {
            shapes.push(shape);
            shapes.len() - 1
        });
        let instruction = Instruction::new(Op::Record, index as u32, 0);
        self.add(Step::Plain(instruction), 1 - fields.len() as i32);
    }

    /// Discards the slots from `base` up, but for the top value if it is to be kept.
    pub fn cut_to(&mut self, base: u32, keep_top: bool) {
        let surplus = self.depth().saturating_sub(base + u32::from(keep_top));
        if surplus > 0 {
            self.op_with(if keep_top { Op::Slide } else { Op::Drop }, surplus);
        }
    }

    pub fn new_label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    pub fn place_label(&mut self, label: Label) {
        self.add(Step::Place(label), 0);
    }

    pub fn label_here(&mut self) -> Label {
        let label = self.new_label();
        self.place_label(label);
        label
    }

    pub fn jump(&mut self, op: Op, target: Label) {
        self.add(Step::Jump(op, target), op.growth().unwrap_or(0));
    }

    pub fn handler(&mut self, from: Label, to: Label, target: Label, depth: u32) {
        self.draft().handlers.push(([from, to, target], depth));
    }

    /// Names a slot of the open procedure.
    pub fn variable_at(&mut self, slot: u32) -> Variable {
        let level = self.open.len();
        self.variables.push(Storage { level, slot, assigned: false, captured: false });
        Variable(self.variables.len() - 1)
    }

    /// Makes a variable of the top value.
    pub fn new_variable(&mut self) -> Variable {
        let slot = self.depth() - 1;
        let variable = self.variable_at(slot);
        self.if_boxed(variable, Op::Box, 0);
        variable
    }

    pub fn parameter(&mut self, slot: u32) -> Variable {
        let variable = self.variable_at(slot);
        self.if_boxed(variable, Op::Local, slot);
        self.if_boxed(variable, Op::Box, 0);
        self.if_boxed(variable, Op::SetLocal, slot);
        variable
    }

    fn if_boxed(&mut self, variable: Variable, op: Op, a: u32) {
        self.add(Step::IfBoxed(variable, Instruction::new(op, a, 0)), 0);
    }

    /// The instruction that pushes what the variable's slot holds, box or value.
    fn access(&mut self, variable: Variable) -> Instruction {
        let storage = &mut self.variables[variable.0];
        if storage.level == self.open.len() {
            return Instruction::new(Op::Local, storage.slot, 0);
        }
        storage.captured = true;
        let captures = &mut self.draft().captures;
        let index = captures.iter().position(|&known| known == variable).unwrap_or_else(|| {
            captures.push(variable);
            captures.len() - 1
        });
        Instruction::new(Op::Capture, index as u32, 0)
    }

    pub fn load(&mut self, variable: Variable) {
        let access = self.access(variable);
        self.add(Step::Plain(access), 1);
        self.if_boxed(variable, Op::Unbox, 0);
    }

    pub fn store(&mut self, variable: Variable) {
        let access = self.access(variable);
        self.variables[variable.0].assigned = true;
        self.add(Step::IfBoxed(variable, access), 0);
        self.if_boxed(variable, Op::SetBox, 0);
        self.add(Step::UnlessBoxed(variable, Instruction::new(Op::SetLocal, access.a, 0)), -1);
    }

    pub fn begin_procedure(&mut self, name: &str, parameters: usize, results: u32) {
        let (name, parameters) = (self.string(name), parameters as u32);
        self.open.push(Draft {
            heading: Procedure { name, parameters, results, ..Procedure::default() },
            steps: Vec::new(),
            handlers: Vec::new(),
            captures: Vec::new(),
            depth: parameters as i32 + 1,
        });
    }

    /// Returns from the open procedure, and pushes its value in the one that encloses it, if any.
    pub fn end_procedure(&mut self) {
        self.op(Op::Return);
        let draft = self.open.pop().expect("a procedure is open");
        if !self.open.is_empty() {
            for &variable in &draft.captures {
                let access = self.access(variable);
                self.add(Step::Plain(access), 0);
            }
            self.add(Step::Plain(Instruction::new(Op::Closure, self.closed.len() as u32, 0)), 1);
        }
        self.closed.push(draft);
    }

    pub fn finish(mut self, sources: &[Source]) -> CodeFile {
        let paths: Vec<_> = sources.iter().map(|source| self.string(&source.path)).collect();
        let mut places = vec![0; self.labels];
        let drafts = std::mem::take(&mut self.closed).into_iter();
        self.file.procedures = drafts.map(|it| self.assemble(it, &paths, &mut places)).collect();
        self.file
    }

    fn assemble(&self, draft: Draft, paths: &[u32], places: &mut [u32]) -> Procedure {
        let boxed =
            |Variable(index)| self.variables[index].assigned && self.variables[index].captured;
        let mut procedure = Procedure { captures: draft.captures.len() as u32, ..draft.heading };
        for (step, span) in draft.steps {
            let at = procedure.code.len() as u32;
            procedure.code.push(match step {
                Step::Plain(instruction) => instruction,
                Step::Jump(op, label) => Instruction::new(op, label.0 as u32, 0),
                Step::IfBoxed(variable, instruction) if boxed(variable) => instruction,
                Step::UnlessBoxed(variable, instruction) if !boxed(variable) => instruction,
                Step::IfBoxed(..) | Step::UnlessBoxed(..) => continue,
                Step::Place(label) => {
                    places[label.0] = at;
                    continue;
                }
            });
            let Some(&file) = paths.get(span.file) else { continue };
            if procedure.lines.last().is_none_or(|it| (it.file, it.line) != (file, span.line)) {
                procedure.lines.push(Line { at, file, line: span.line });
            }
        }
        for instruction in &mut procedure.code {
            if let Some(label) = instruction.target() {
                instruction.a = places[label as usize];
            }
        }
        for (labels, depth) in draft.handlers {
            let [from, to, target] = labels.map(|label| places[label.0]);
            procedure.handlers.push(Handler { from, to, target, depth });
        }
        procedure
    }
}
