//! Types as they are written, and their declarations.

use super::Generator;
use crate::scope::Meaning;
use crate::syntax::{Clause, Form, Labelled, Name, TypeDeclaration, TypeSyntax};
use crate::types::{Declared, Field, Node, Type};

impl Generator<'_> {
    pub(super) fn resolve(&mut self, syntax: &TypeSyntax) -> Type {
        let node = match syntax {
            TypeSyntax::Base(name) => Node::Base(name),
            TypeSyntax::Vector(element) => Node::Vector(self.resolve(element)),
            TypeSyntax::Structure(fields) => Node::Structure(self.fields(fields).into()),
            TypeSyntax::Variant(fields) => Node::Variant(self.fields(fields).into()),
            TypeSyntax::Named(name, arguments) => return self.named_type(name, arguments),
            TypeSyntax::Procedure { quantifiers, parameters, result } => {
                return self.procedure_type(quantifiers, parameters.iter(), result.as_deref());
            }
        };
        self.types.make(node)
    }

    pub(super) fn resolve_all(&mut self, syntax: &[TypeSyntax]) -> Vec<Type> {
        syntax.iter().map(|each| self.resolve(each)).collect()
    }

    pub(super) fn procedure_type<'t>(
        &mut self,
        quantifiers: &[Name],
        parameters: impl Iterator<Item = &'t TypeSyntax>,
        result: Option<&TypeSyntax>,
    ) -> Type {
        self.scopes.enter();
        let quantifiers = self.type_variables(quantifiers);
        let parameters: Vec<_> = parameters.map(|each| self.resolve(each)).collect();
        let result = result.map_or(Type::VOID, |result| self.resolve(result));
        self.scopes.leave();
        self.types.procedure(&quantifiers, &parameters, result)
    }

    pub(super) fn type_variables(&mut self, names: &[Name]) -> Vec<Type> {
        let declare = |name: &Name| {
            let variable = self.types.new_variable(name.text.clone());
            self.declare(name, Meaning::Type(variable));
            variable
        };
        names.iter().map(declare).collect()
    }

    fn fields(&mut self, written: &[Labelled]) -> Vec<Field> {
        let mut fields = Vec::new();
        for Labelled { name, constant, of } in written {
            let of = self.resolve(of);
            self.add_field(&mut fields, name, *constant, of);
        }
        fields
    }

    pub(super) fn add_field(&mut self, to: &mut Vec<Field>, name: &Name, constant: bool, of: Type) {
        if to.iter().any(|field| field.name == name.text) {
            self.error(name.span, format!("there are two fields named {}", name.text), "");
        }
        to.push(Field { name: name.text.clone(), constant, of });
    }

    fn named_type(&mut self, name: &Name, arguments: &[TypeSyntax]) -> Type {
        let arguments = self.resolve_all(arguments);
        let (wanted, of) = match self.meaning(name) {
            Meaning::Unknown => return Type::UNKNOWN,
            Meaning::Value { .. } => {
                return self.error(name.span, "a type is needed", "this is a value");
            }
            Meaning::Type(of) => (0, of),
            Meaning::Declared(declared) => (
                self.types.parameter_count(declared),
                self.types.make(Node::Named(declared, arguments.as_slice().into())),
            ),
        };
        if wanted == arguments.len() {
            return of;
        }
        let headline = format!("{} takes {wanted} type argument(s)", name.text);
        self.error(name.span, headline, format!("this gives {}", arguments.len()))
    }

    /// The type that an expression names, if it names one, as in a constructor.
    pub(super) fn type_named_by(&mut self, clause: &Clause) -> Option<Type> {
        let (name, arguments) = specialised_name(clause)?;
        let meaning = self.scopes.find(&name.text)?;
        matches!(meaning, Meaning::Type(_) | Meaning::Declared(_))
            .then(|| self.named_type(name, arguments))
    }

    pub(super) fn type_declarations(&mut self, recursive: bool, written: &[TypeDeclaration]) {
        let group: Vec<_> = written
            .iter()
            .map(|each| self.types.declare(each.name.text.clone(), each.parameters.len()))
            .collect();
        let declare_all = |this: &mut Self| {
            for (each, &declared) in written.iter().zip(&group) {
                this.declare(&each.name, Meaning::Declared(declared));
            }
        };
        if recursive {
            declare_all(self);
        }
        for (each, &declared) in written.iter().zip(&group) {
            self.define_type(each, declared, &group);
        }
        for (each, &declared) in written.iter().zip(&group) {
            if !self.types.is_grounded(declared) {
                self.error(each.name.span, "this type is defined only as itself", "");
                self.types.define(declared, &[], Type::UNKNOWN);
            }
        }
        if !recursive {
            declare_all(self);
        }
    }

    fn define_type(&mut self, written: &TypeDeclaration, declared: Declared, group: &[Declared]) {
        self.scopes.enter();
        let parameters = self.type_variables(&written.parameters);
        let mut body = self.resolve(&written.body);
        self.scopes.leave();
        if self.types.grows(body, group, &parameters) {
            let detail = "it is used, in its own definition, on a larger type";
            body = self.error(written.name.span, "the expansion of this type has no end", detail);
        }
        self.types.define(declared, &parameters, body);
    }
}

/// The parts of `name` or `name[arguments]`.
pub(super) fn specialised_name(clause: &Clause) -> Option<(&Name, &[TypeSyntax])> {
    let (subject, arguments) = match &*clause.form {
        Form::Specialise(subject, arguments) => (subject, arguments.as_slice()),
        _ => (clause, &[][..]),
    };
    match &*subject.form {
        Form::Name(name) => Some((name, arguments)),
        _ => None,
    }
}
