//! The syntax tree. Whether `a(b)` calls, indexes or constructs is left for the types to decide.

use std::rc::Rc;

use crate::report::Span;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: Rc<str>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Int(i32),
    Real(f64),
    Bool(bool),
    String(Rc<[u8]>),
    Pixel(bool),
    /// The nil of the named base type.
    Nil(&'static str),
}

pub enum Statement {
    Let(Binding),
    RecLet(Vec<Binding>),
    Types {
        recursive: bool,
        declarations: Vec<TypeDeclaration>,
    },
    Clause(Clause),
    /// Something that did not parse, and the names it seemed to declare.
    Broken(Vec<Name>),
}

pub struct Binding {
    pub name: Name,
    pub constant: bool,
    pub value: Clause,
}

pub struct TypeDeclaration {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: TypeSyntax,
}

#[derive(Clone)]
pub enum TypeSyntax {
    Base(&'static str),
    Named(Name, Vec<TypeSyntax>),
    Vector(Box<TypeSyntax>),
    Structure(Vec<Labelled>),
    Variant(Vec<Labelled>),
    Procedure {
        quantifiers: Vec<Name>,
        parameters: Vec<TypeSyntax>,
        result: Option<Box<TypeSyntax>>,
    },
}

/// A field, a branch of a variant, or a parameter.
#[derive(Clone)]
pub struct Labelled {
    pub name: Name,
    pub constant: bool,
    pub of: TypeSyntax,
}

pub struct ProcedureLiteral {
    pub quantifiers: Vec<Name>,
    pub parameters: Vec<Labelled>,
    pub result: Option<TypeSyntax>,
    pub body: Clause,
}

pub struct Clause {
    pub form: Box<Form>,
    pub span: Span,
}

pub enum Form {
    Literal(Literal),
    Name(Name),
    Procedure(ProcedureLiteral),
    Block(Vec<Statement>),
    Unary(&'static str, Clause),
    Binary {
        operator: &'static str,
        place: Span,
        left: Clause,
        right: Clause,
    },
    /// `is`, or `isnt` when not `wanted`.
    Is {
        subject: Clause,
        label: Name,
        wanted: bool,
    },
    /// `subject'label`.
    Branch(Clause, Name),
    Apply(Clause, Vec<Clause>),
    Specialise(Clause, Vec<TypeSyntax>),
    Substring {
        subject: Clause,
        start: Clause,
        length: Clause,
    },
    Inject {
        variant: Clause,
        label: Name,
        value: Clause,
    },
    Struct(Vec<Binding>),
    Vector {
        constant: bool,
        lower: Clause,
        elements: Elements,
    },
    Assign(Clause, Clause),
    If {
        condition: Clause,
        then: Clause,
        otherwise: Option<Clause>,
    },
    Loop {
        before: Option<Clause>,
        condition: Clause,
        after: Option<Clause>,
    },
    For {
        control: Name,
        first: Clause,
        limit: Clause,
        step: Option<Clause>,
        body: Clause,
    },
    Case {
        subject: Clause,
        arms: Vec<(Vec<Clause>, Clause)>,
        default: Clause,
    },
    Project {
        subject: Clause,
        name: Name,
        arms: Vec<(Name, Clause)>,
        default: Clause,
    },
}

pub enum Elements {
    Listed(Vec<Clause>),
    Of { upper: Clause, value: Clause },
    Using { upper: Clause, generator: Clause },
}
