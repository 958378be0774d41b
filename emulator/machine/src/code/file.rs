//! A loaded code file. Each procedure is decoded, verified and translated when first called.

use std::cell::{Cell, OnceCell};
use std::ops::Range;

use sha2::{Digest, Sha256};
use swilcan_isa::wire::Reader;
use swilcan_isa::{FaultKind, FormatError, Instruction, Op, Outline, Procedure};

use super::verify::verify;
use super::{Layout, Library};
use crate::heap::permanent_string;
use crate::primitives::{self, Linked};
use crate::process::Threaded;
use crate::stop::Stop;
use crate::translate::{Translation, signature, translate};
use crate::value::Value;

pub struct File {
    pub bytes: &'static [u8],
    outline: Outline,
    /// The strings that code has used as values so far; unset for the others.
    values: Vec<Cell<Value>>,
    routines: OnceCell<Vec<Routine>>,
    digest: OnceCell<[u8; 32]>,
}

/// The code of one procedure.
pub struct Routine {
    /// The counts of parameters and results, once translated; until then, what no call matches.
    pub signature: Cell<u32>,
    /// The size of a frame in bytes, and the first instruction, once translated.
    pub frame_bytes: Cell<u32>,
    pub entry: Cell<*const Threaded>,
    pub file: &'static File,
    /// Its place among the file's procedures.
    pub index: u32,
    pub parameters: u32,
    pub results: u32,
    pub captures: u32,
    name: u32,
    body: OnceCell<Box<Body>>,
}

/// A procedure that has passed the verifier.
pub struct Body {
    pub procedure: Procedure,
    /// The number of slots in use before each instruction, or [`super::UNREACHED`].
    pub depths: Vec<u32>,
    /// The most slots ever in use.
    pub frame: usize,
    pub translation: Translation,
}

impl File {
    pub(super) fn load(bytes: &[u8]) -> Result<&'static File, FormatError> {
        let outline = Outline::decode(bytes)?;
        let heading =
            |span: &Range<usize>| Procedure::decode_heading(&mut Reader::new(&bytes[span.clone()]));
        let headings = outline.procedures.iter().map(heading).collect::<Result<Vec<_>, _>>()?;
        if headings.last().is_none_or(|entry| entry.captures != 0) {
            return Err(FormatError::new("it has no entry procedure"));
        }
        let file = &*Box::leak(Box::new(File {
            bytes: bytes.to_vec().leak(),
            values: vec![Cell::new(Value::UNSET); outline.strings.len()],
            outline,
            routines: OnceCell::new(),
            digest: OnceCell::new(),
        }));
        let routine = |(heading, index): (Procedure, u32)| Routine {
            signature: Cell::new(u32::MAX),
            frame_bytes: Cell::new(0),
            entry: Cell::new(std::ptr::null()),
            file,
            index,
            parameters: heading.parameters,
            results: heading.results,
            captures: heading.captures,
            name: heading.name,
            body: OnceCell::new(),
        };
        file.routines.get_or_init(|| headings.into_iter().zip(0..).map(routine).collect());
        Ok(file)
    }

    pub fn routines(&self) -> &[Routine] {
        self.routines.get().map_or(&[], Vec::as_slice)
    }

    pub fn entry(&self) -> &Routine {
        &self.routines()[self.routines().len() - 1]
    }

    /// The SHA-256 of the file, by which disks know it.
    pub fn digest(&self) -> &[u8; 32] {
        self.digest.get_or_init(|| Sha256::digest(self.bytes).into())
    }

    pub fn has_string(&self, index: u32) -> bool {
        (index as usize) < self.values.len()
    }

    /// Empty if there is no such string.
    pub fn string(&self, index: u32) -> &'static [u8] {
        self.outline.strings.get(index as usize).map_or(&[], |span| &self.bytes[span.clone()])
    }

    /// A string that the verifier has found to exist, as a value.
    fn string_value(&self, index: u32) -> Value {
        let value = &self.values[index as usize];
        if value.get() == Value::UNSET {
            value.set(permanent_string(self.string(index)));
        }
        value.get()
    }

    /// The value that a verified instruction pushes, if it is a constant.
    pub fn literal(&self, instruction: Instruction) -> Option<Value> {
        let Instruction { op, a, b } = instruction;
        match op {
            Op::Nil => Some(Value::NIL),
            Op::True => Some(Value::TRUE),
            Op::False => Some(Value::FALSE),
            Op::Int => Some(Value::int(a as i32)),
            Op::Real => Value::real(instruction.real_operand()),
            Op::String => Some(self.string_value(a)),
            Op::Pixel => Some(Value::pixel(a, b)),
            _ => None,
        }
    }

    pub fn layout(&self, library: &Library, index: u32) -> Result<&'static Layout, Stop> {
        let shape = self.outline.shapes.get(index as usize);
        let shape =
            shape.filter(|shape| self.has_string(shape.name) && self.has_string(shape.fields));
        let shape =
            shape.ok_or_else(|| Stop::fault(FaultKind::BadCode, "there is no such shape"))?;
        library.layout(self.string(shape.name), self.string(shape.fields))
    }

    pub fn primitive(&self, index: u32) -> Result<&'static Linked, Stop> {
        let name = self.string(index);
        primitives::find(name).ok_or_else(|| {
            let why = format!("this machine has no primitive {}", name.escape_ascii());
            Stop::fault(FaultKind::BadCode, why)
        })
    }
}

impl Routine {
    pub fn name(&self) -> &'static [u8] {
        self.file.string(self.name)
    }

    /// What stands first in a procedure value.
    pub fn word(&'static self) -> Value {
        Value::from_bits(std::ptr::from_ref(self).expose_provenance() as u64)
    }

    /// The body of a routine that has been called, as that of any frame has.
    #[inline]
    pub fn running(&self) -> &Body {
        self.body.get().expect("a routine is prepared before it is entered")
    }

    /// Verifies and translates the routine, unless that has been done.
    pub fn prepare(&self, library: &Library) -> Result<&Body, Stop> {
        if let Some(body) = self.body.get() {
            return Ok(body);
        }
        let body = self.build(library).map_err(|stop| match stop {
            Stop::Fault(_, Some(why)) => {
                let name = self.name().escape_ascii();
                Stop::fault(FaultKind::BadCode, format!("the code of {name} is not valid: {why}"))
            }
            other => other,
        })?;
        let body = self.body.get_or_init(|| Box::new(body));
        self.entry.set(body.translation.start());
        self.frame_bytes.set(body.frame as u32 * 8);
        self.signature.set(signature(self.parameters, self.results));
        Ok(body)
    }

    fn build(&self, library: &Library) -> Result<Body, Stop> {
        let span = self.file.outline.procedures[self.index as usize].clone();
        let procedure = Procedure::decode(&self.file.bytes[span])
            .map_err(|why| Stop::fault(FaultKind::BadCode, why.0))?;
        let (depths, frame) = verify(&procedure, self.file, library)?;
        let translation = translate(&procedure, &depths, frame, self.file, library)?;
        Ok(Body { procedure, depths, frame, translation })
    }
}
