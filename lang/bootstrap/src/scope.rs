//! What names mean: in the blocks being compiled, and in the units that are used.

use std::collections::HashMap;
use std::rc::Rc;

use crate::assembler::Variable;
use crate::syntax::Literal;
use crate::types::{Declared, Type};

#[derive(Clone)]
pub enum Meaning {
    Value {
        of: Type,
        constant: bool,
        home: Home,
    },
    Type(Type),
    /// A declared type, which may need arguments.
    Declared(Declared),
    /// A name whose declaration was wrong.
    Unknown,
}

/// Where a value is to be found.
#[derive(Clone)]
pub enum Home {
    Known(Literal),
    Global(Rc<str>),
    Local(Variable),
    /// A primitive, or a procedure built into the compiler.
    Builtin(&'static str),
}

/// The names of one block; and so, for the outermost, what a unit offers to those that use it.
#[derive(Clone, Default)]
pub struct Interface {
    pub(crate) names: HashMap<Rc<str>, Meaning>,
}

pub struct Scopes<'a> {
    imports: Vec<&'a Interface>,
    blocks: Vec<Interface>,
}

impl<'a> Scopes<'a> {
    pub fn new(imports: Vec<&'a Interface>) -> Scopes<'a> {
        Scopes { imports, blocks: vec![Interface::default()] }
    }

    pub fn enter(&mut self) {
        self.blocks.push(Interface::default());
    }

    pub fn leave(&mut self) -> Interface {
        self.blocks.pop().expect("a block is open")
    }

    pub fn at_top_level(&self) -> bool {
        self.blocks.len() == 1
    }

    /// False if the innermost block already had the name.
    pub fn declare(&mut self, name: Rc<str>, meaning: Meaning) -> bool {
        self.blocks.last_mut().expect("a block is open").names.insert(name, meaning).is_none()
    }

    pub fn find(&self, name: &str) -> Option<&Meaning> {
        let outward = self.blocks.iter().rev().chain(self.imports.iter().rev().copied());
        outward.into_iter().find_map(|block| block.names.get(name))
    }
}
