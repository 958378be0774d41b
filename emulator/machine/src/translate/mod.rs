//! The translator, from verified stack code to the interpreter's register code.
//!
//! A slot of the stable frame is a register, so the two forms share their frames. The translator
//! puts off copying a local, a constant or a captured value to the top of the stack, and lets the
//! instruction that uses it read it where it is. What is put off at each instruction is recorded,
//! so that a trap can put the frame in its stable form; at calls and jumps nothing is put off.

mod branches;
mod inst;
mod link;
mod operands;
mod operations;
mod simplify;

pub use inst::{Code, Inst, signature};
pub use operands::Source;
use swilcan_isa::{Flow, Instruction, Op, Procedure};

use crate::code::{File, Library, UNREACHED};
use crate::process::Threaded;
use crate::stop::Stop;

const NO_ENTRY: u32 = u32::MAX;

pub struct Translation {
    code: Box<[Threaded]>,
    /// For each stable instruction, where to enter the code with the frame in its stable form.
    entries: Vec<u32>,
    /// For each instruction, its stable place and the end of its part of `deferred`.
    sites: Vec<(u32, u32)>,
    deferred: Vec<(u16, Source)>,
}

impl Translation {
    pub fn start(&self) -> *const Threaded {
        self.code.as_ptr()
    }

    /// None where the register code has no such state: stable code must run until it has.
    #[inline]
    pub fn entry(&self, at: u32) -> Option<*const Threaded> {
        let entry = self.entries[at as usize];
        (entry != NO_ENTRY).then(|| self.start().wrapping_add(entry as usize))
    }

    /// The stable place of an instruction that trapped, and the slots that are still to be filled.
    pub fn site(&self, inst: *const Threaded) -> (u32, &[(u16, Source)]) {
        let index = (inst.addr() - self.start().addr()) / size_of::<Threaded>();
        let from = index.checked_sub(1).map_or(0, |before| self.sites[before].1);
        let (at, to) = self.sites[index];
        (at, &self.deferred[from as usize..to as usize])
    }
}

struct Translator<'a> {
    source: &'a [Instruction],
    file: &'static File,
    library: &'a Library,
    parameters: u32,
    results: u32,
    /// Whether anything jumps to each stable instruction.
    labels: Vec<bool>,
    /// The stable instruction being translated, and the first that it does not take with it.
    at: u32,
    next: u32,
    depth: u16,
    /// The slots not yet filled, lowest first.
    pending: Vec<(u16, Source)>,
    code: Vec<Inst>,
    /// Instructions whose jump is still to be set, with their stable targets.
    jumps: Vec<(usize, u32)>,
    sites: Vec<(u32, u32)>,
    deferred: Vec<(u16, Source)>,
}

pub fn translate(
    procedure: &Procedure,
    depths: &[u32],
    frame: usize,
    file: &'static File,
    library: &Library,
) -> Result<Translation, Stop> {
    let source = simplify::simplify(procedure, depths, file);
    let mut translator = Translator {
        source: &source,
        file,
        library,
        parameters: procedure.parameters,
        results: procedure.results,
        labels: labels(procedure, &source, depths),
        at: 0,
        next: 0,
        depth: 0,
        pending: Vec::new(),
        code: Vec::with_capacity(source.len()),
        jumps: Vec::new(),
        sites: Vec::with_capacity(source.len()),
        deferred: Vec::new(),
    };
    let entries = translator.run(depths)?;
    let Translator { code, jumps, sites, deferred, .. } = translator;
    let jumps = jumps.into_iter().map(|(index, target)| (index, entries[target as usize] as usize));
    Ok(Translation { code: link::link(code, jumps, frame as u16), entries, sites, deferred })
}

fn labels(procedure: &Procedure, source: &[Instruction], depths: &[u32]) -> Vec<bool> {
    let mut labels = vec![false; source.len()];
    labels[0] = true;
    procedure.handlers.iter().for_each(|handler| labels[handler.target as usize] = true);
    for (at, instruction) in source.iter().enumerate().filter(|&(at, _)| depths[at] != UNREACHED) {
        if let Some(target) = instruction.target() {
            labels[target as usize] = true;
        } else if instruction.op == Op::Switch {
            labels[at + 1..=at + 1 + instruction.b as usize].fill(true);
        }
    }
    labels
}

impl Translator<'_> {
    fn run(&mut self, depths: &[u32]) -> Result<Vec<u32>, Stop> {
        let mut entries = vec![NO_ENTRY; self.source.len()];
        let mut reached = false;
        while let Some(&instruction) = self.source.get(self.at as usize) {
            let at = self.at as usize;
            self.next = self.at + 1;
            if self.labels[at] {
                self.flush();
                reached = true;
            }
            if reached {
                self.depth = depths[at] as u16;
                if self.pending.is_empty() {
                    entries[at] = self.code.len() as u32;
                }
                self.instruction(instruction)?;
                reached = matches!(instruction.op.flow(), Flow::Next | Flow::Branch);
            }
            if !reached {
                self.pending.clear();
            }
            self.at = self.next;
        }
        Ok(entries)
    }

    /// The next instruction that has not been taken, unless something jumps to it.
    fn peek(&self) -> Option<Instruction> {
        let next = self.next as usize;
        self.source.get(next).copied().filter(|_| !self.labels[next])
    }

    /// Takes the next instruction along with this one, if it has this opcode.
    fn take(&mut self, op: Op) -> Option<Instruction> {
        let next = self.peek().filter(|next| next.op == op)?;
        self.next += 1;
        Some(next)
    }

    /// Adds an instruction. If it traps, the frame is to be as before the current stable one.
    fn emit(&mut self, inst: Inst) {
        self.code.push(inst);
        self.deferred.extend(&self.pending);
        self.sites.push((self.at, self.deferred.len() as u32));
    }
}
