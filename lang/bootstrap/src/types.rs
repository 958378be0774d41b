//! Types, and their structural equivalence. A type is a finite tree, stored once; recursion goes
//! through `Named`, which is expanded on demand. Quantifiers and type parameters are numbered
//! outward from where they are used, so substitution cannot capture them.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type(usize);

/// The index of a declared type name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Declared(usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Field {
    pub name: Rc<str>,
    pub constant: bool,
    pub of: Type,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Base(&'static str),
    Vector(Type),
    /// The fields as written, which is the order of a constructor's arguments.
    Structure(Rc<[Field]>),
    Variant(Rc<[Field]>),
    Procedure {
        quantifiers: usize,
        parameters: Rc<[Type]>,
        result: Type,
    },
    Named(Declared, Rc<[Type]>),
    /// A quantifier or a type parameter, while its name is in scope.
    Variable(usize, Rc<str>),
    /// The same, seen from outside.
    Bound(usize),
    /// What both sides' quantifiers become while two polymorphic types are compared.
    StandIn(usize),
}

const BASES: [&str; 9] =
    ["an unknown type", "void", "int", "real", "bool", "string", "pixel", "Value", "null"];

impl Type {
    /// The type of something already reported as wrong. It matches every type.
    pub const UNKNOWN: Type = Type(0);
    pub const VOID: Type = Type(1);
    pub const INT: Type = Type(2);
    pub const REAL: Type = Type(3);
    pub const BOOL: Type = Type(4);
    pub const STRING: Type = Type(5);
    pub const PIXEL: Type = Type(6);
    pub const VALUE: Type = Type(7);
}

struct Declaration {
    name: Rc<str>,
    parameters: usize,
    body: Type,
}

#[derive(Default)]
pub struct Types {
    nodes: Vec<Node>,
    numbers: HashMap<Node, Type>,
    declarations: Vec<Declaration>,
}

/// The place of `name` among `fields` in the byte order of their names, and its type.
pub fn find_field(fields: &[Field], name: &str) -> Option<(u32, Type)> {
    let field = fields.iter().find(|field| &*field.name == name)?;
    Some((fields.iter().filter(|other| *other.name < *name).count() as u32, field.of))
}

impl Types {
    pub fn new() -> Types {
        let mut types = Types::default();
        for base in BASES {
            types.make(Node::Base(base));
        }
        types
    }

    pub fn make(&mut self, node: Node) -> Type {
        *self.numbers.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            Type(self.nodes.len() - 1)
        })
    }

    pub fn new_variable(&mut self, name: Rc<str>) -> Type {
        self.make(Node::Variable(self.nodes.len(), name))
    }

    pub fn declare(&mut self, name: Rc<str>, parameters: usize) -> Declared {
        self.declarations.push(Declaration { name, parameters, body: Type::UNKNOWN });
        Declared(self.declarations.len() - 1)
    }

    pub fn define(&mut self, declared: Declared, parameters: &[Type], body: Type) {
        self.declarations[declared.0].body = self.bind(body, parameters);
    }

    pub fn parameter_count(&self, declared: Declared) -> usize {
        self.declarations[declared.0].parameters
    }

    /// Whether following the names at the head of a declaration ever reaches a constructor.
    pub fn is_grounded(&mut self, declared: Declared) -> bool {
        let mut of = self.declarations[declared.0].body;
        let mut seen = HashSet::new();
        while let Node::Named(next, arguments) = self.nodes[of.0].clone() {
            if !seen.insert(of) {
                return false;
            }
            of = self.instantiate(self.declarations[next.0].body, &arguments);
        }
        true
    }

    /// Whether `of` passes a type built from a parameter to one of `group`: unfolding that would
    /// make ever larger types.
    pub fn grows(&self, of: Type, group: &[Declared], parameters: &[Type]) -> bool {
        let is_parameter =
            |part: Type| parameters.contains(&part) || matches!(self.nodes[part.0], Node::Bound(_));
        self.any_part(of, &|part| match &self.nodes[part.0] {
            Node::Named(declared, arguments) if group.contains(declared) => {
                arguments.iter().any(|&it| !is_parameter(it) && self.any_part(it, &is_parameter))
            }
            _ => false,
        })
    }

    /// The same type, with no name at its head.
    pub fn expand(&mut self, mut of: Type) -> Type {
        while let Node::Named(declared, arguments) = self.nodes[of.0].clone() {
            of = self.instantiate(self.declarations[declared.0].body, &arguments);
        }
        of
    }

    pub fn node(&mut self, of: Type) -> Node {
        let expanded = self.expand(of);
        self.nodes[expanded.0].clone()
    }

    pub fn procedure(&mut self, quantifiers: &[Type], parameters: &[Type], result: Type) -> Type {
        let parameters = parameters.iter().map(|&of| self.bind(of, quantifiers)).collect();
        let result = self.bind(result, quantifiers);
        self.make(Node::Procedure { quantifiers: quantifiers.len(), parameters, result })
    }

    /// The procedure type that a polymorphic one becomes.
    pub fn specialise(&mut self, parameters: &[Type], result: Type, arguments: &[Type]) -> Type {
        let parameters: Vec<_> =
            parameters.iter().map(|&of| self.instantiate(of, arguments)).collect();
        let result = self.instantiate(result, arguments);
        self.procedure(&[], &parameters, result)
    }

    fn bind(&mut self, of: Type, variables: &[Type]) -> Type {
        self.rewrite(of, 0, &|types, leaf, depth| {
            let index = variables.iter().position(|&variable| variable == leaf);
            index.map_or(leaf, |index| types.make(Node::Bound(depth + index)))
        })
    }

    fn instantiate(&mut self, of: Type, arguments: &[Type]) -> Type {
        if arguments.is_empty() {
            return of;
        }
        self.rewrite(of, 0, &|types, leaf, depth| match types.nodes[leaf.0] {
            Node::Bound(index) if index >= depth => arguments[index - depth],
            _ => leaf,
        })
    }

    /// Replaces each leaf, given the number of quantifiers between it and the top.
    fn rewrite(
        &mut self,
        of: Type,
        depth: usize,
        leaf: &dyn Fn(&mut Types, Type, usize) -> Type,
    ) -> Type {
        let all = |types: &mut Types, parts: &[Type], depth| {
            parts.iter().map(|&part| types.rewrite(part, depth, leaf)).collect()
        };
        let each = |types: &mut Types, fields: &[Field]| {
            let field = |it: &Field| Field { of: types.rewrite(it.of, depth, leaf), ..it.clone() };
            fields.iter().map(field).collect()
        };
        let node = match self.nodes[of.0].clone() {
            Node::Vector(element) => Node::Vector(self.rewrite(element, depth, leaf)),
            Node::Structure(fields) => Node::Structure(each(self, &fields)),
            Node::Variant(fields) => Node::Variant(each(self, &fields)),
            Node::Named(declared, arguments) => Node::Named(declared, all(self, &arguments, depth)),
            Node::Procedure { quantifiers, parameters, result } => Node::Procedure {
                quantifiers,
                parameters: all(self, &parameters, depth + quantifiers),
                result: self.rewrite(result, depth + quantifiers, leaf),
            },
            _ => return leaf(self, of, depth),
        };
        self.make(node)
    }

    fn any_part(&self, of: Type, test: &dyn Fn(Type) -> bool) -> bool {
        let inside = |part: &Type| self.any_part(*part, test);
        test(of)
            || match &self.nodes[of.0] {
                Node::Vector(element) => inside(element),
                Node::Structure(fields) | Node::Variant(fields) => {
                    fields.iter().any(|field| inside(&field.of))
                }
                Node::Named(_, arguments) => arguments.iter().any(inside),
                Node::Procedure { parameters, result, .. } => {
                    parameters.iter().any(inside) || inside(result)
                }
                _ => false,
            }
    }

    pub fn equivalent(&mut self, first: Type, second: Type) -> bool {
        first == second || self.agree(first, second, &mut HashSet::new())
    }

    /// Pairs already under comparison are assumed to agree, which ends the walk round a cycle.
    fn agree(&mut self, first: Type, second: Type, assumed: &mut HashSet<(Type, Type)>) -> bool {
        let (first, second) = (self.expand(first), self.expand(second));
        let unknown = first == Type::UNKNOWN || second == Type::UNKNOWN;
        if first == second || unknown || !assumed.insert((first, second)) {
            return true;
        }
        match (self.node(first), self.node(second)) {
            (Node::Vector(one), Node::Vector(other)) => self.agree(one, other, assumed),
            (Node::Structure(ones), Node::Structure(others))
            | (Node::Variant(ones), Node::Variant(others)) => {
                ones.len() == others.len()
                    && ones.iter().all(|one| {
                        find_field(&others, &one.name)
                            .is_some_and(|(_, other)| self.agree(one.of, other, assumed))
                    })
            }
            (
                Node::Procedure { quantifiers, parameters: ones, result: one },
                Node::Procedure { quantifiers: count, parameters: others, result: other },
            ) if quantifiers == count && ones.len() == others.len() => {
                let stand_ins = self.stand_ins(count, [first, second]);
                ones.iter().zip(others.iter()).chain([(&one, &other)]).all(|(&one, &other)| {
                    let one = self.instantiate(one, &stand_ins);
                    let other = self.instantiate(other, &stand_ins);
                    self.agree(one, other, assumed)
                })
            }
            _ => false,
        }
    }

    /// The first stand-ins that neither type mentions. Reusing them keeps the pairs finite.
    fn stand_ins(&mut self, count: usize, within: [Type; 2]) -> Vec<Type> {
        let unused = |number| {
            let stand_in = self.make(Node::StandIn(number));
            let used = within.iter().any(|&of| self.any_part(of, &|part| part == stand_in));
            (!used).then_some(stand_in)
        };
        (0..).filter_map(unused).take(count).collect()
    }

    pub fn show(&self, of: Type) -> String {
        let list = |parts: &[Type]| {
            parts.iter().map(|&part| self.show(part)).collect::<Vec<_>>().join(", ")
        };
        let fields = |fields: &[Field]| {
            let field = |field: &Field| format!("{} : {}", field.name, self.show(field.of));
            fields.iter().map(field).collect::<Vec<_>>().join("; ")
        };
        let bracketed =
            |inside: String| if inside.is_empty() { inside } else { format!("[{inside}]") };
        match &self.nodes[of.0] {
            Node::Base(name) => name.to_string(),
            Node::Variable(_, name) => name.to_string(),
            Node::Bound(number) | Node::StandIn(number) => format!("t{number}"),
            Node::Vector(element) => format!("*{}", self.show(*element)),
            Node::Structure(parts) => format!("structure({})", fields(parts)),
            Node::Variant(parts) => format!("variant({})", fields(parts)),
            Node::Named(declared, arguments) => {
                format!("{}{}", self.declarations[declared.0].name, bracketed(list(arguments)))
            }
            Node::Procedure { quantifiers, parameters, result } => {
                let names: Vec<_> = (0..*quantifiers).map(|number| format!("t{number}")).collect();
                let mut inside = list(parameters);
                if *result != Type::VOID {
                    inside = format!("{inside} -> {}", self.show(*result));
                }
                format!("proc{}({})", bracketed(names.join(", ")), inside.trim_start())
            }
        }
    }
}
