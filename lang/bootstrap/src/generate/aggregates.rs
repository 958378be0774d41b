//! Vectors, structures and variants: making them, and reaching their parts.

use swilcan_isa::Op;

use super::Generator;
use crate::report::Span;
use crate::syntax::{Binding, Clause, Elements, Form, Name};
use crate::types::{Field, Node, Type, find_field};

/// The instructions that read and write a part, and their operand.
struct Part {
    of: Type,
    read: Op,
    write: Op,
    slot: u32,
}

impl Generator<'_> {
    pub(super) fn vector(&mut self, constant: bool, lower: &Clause, elements: &Elements) -> Type {
        self.expect(lower, Type::INT, "the bound of a vector");
        if let Elements::Of { upper, .. } | Elements::Using { upper, .. } = elements {
            self.expect(upper, Type::INT, "the bound of a vector");
        }
        let element = match elements {
            Elements::Listed(values) => {
                let element = self.value(&values[0]);
                for value in &values[1..] {
                    self.expect(value, element, "like the first, this element");
                }
                self.code.op_with(Op::VectorOf, values.len() as u32);
                element
            }
            Elements::Of { value, .. } => {
                let element = self.value(value);
                self.code.op(Op::MakeVector);
                element
            }
            Elements::Using { generator, .. } => self.generated_vector(generator),
        };
        if constant {
            self.code.primitive("freeze", 1, 1);
        }
        self.types.make(Node::Vector(element))
    }

    /// The bounds are on the stack. Gives the type of the elements.
    fn generated_vector(&mut self, generator: &Clause) -> Type {
        let lower = self.code.depth().saturating_sub(2);
        let (upper, procedure, vector) = (lower + 1, lower + 2, lower + 3);
        let found = self.value(generator);
        let locals = |this: &mut Self, slots: &[u32]| {
            slots.iter().for_each(|&slot| this.code.op_with(Op::Local, slot));
        };
        locals(self, &[lower, upper]);
        self.code.op(Op::Nil);
        self.code.op(Op::MakeVector);
        locals(self, &[lower, upper]);
        self.code.op_with(Op::Int, 1);
        self.counted_loop(|this, index| {
            locals(this, &[vector, index, procedure, index]);
            this.code.op_with_two(Op::Call, 1, 1);
            this.code.op(Op::SetIndex);
        });
        self.code.cut_to(lower, true);
        match self.types.node(found) {
            Node::Procedure { quantifiers: 0, parameters, result }
                if result != Type::VOID
                    && matches!(*parameters, [only] if self.types.equivalent(only, Type::INT)) =>
            {
                result
            }
            _ => self.misfit(generator.span, "using needs a proc(int -> t)", found),
        }
    }

    pub(super) fn struct_literal(&mut self, bindings: &[Binding]) -> Type {
        let mut fields = Vec::new();
        for Binding { name, constant, value } in bindings {
            let of = self.named_value(name, value);
            self.add_field(&mut fields, name, *constant, of);
        }
        self.record(&fields);
        self.types.make(Node::Structure(fields.into()))
    }

    pub(super) fn construct(&mut self, of: Type, arguments: &[Clause], span: Span) -> Type {
        let Node::Structure(fields) = self.types.node(of) else {
            return self.misfit(span, "only a structure is made from a list of values", of);
        };
        let name = self.types.show(of);
        let wanted = fields.iter().map(|it| (it.of, format!("the field {} of {name}", it.name)));
        self.arguments(&name, wanted.collect(), arguments, span);
        self.record(&fields);
        of
    }

    /// Makes a record of the top values, which are in the order of `fields`.
    fn record(&mut self, fields: &[Field]) {
        let base = self.code.depth().saturating_sub(fields.len() as u32);
        let mut sorted: Vec<_> = fields.iter().zip(base..).collect();
        sorted.sort_by_key(|(field, _)| &field.name);
        if !sorted.is_sorted_by_key(|(_, slot)| slot) {
            sorted.iter().for_each(|&(_, slot)| self.code.op_with(Op::Local, slot));
        }
        let shape: Vec<_> = sorted.iter().map(|(it, _)| (it.name.clone(), it.constant)).collect();
        self.code.record(&shape);
        self.code.cut_to(base, true);
    }

    /// Follows `indices` from the top value, whose type is `of`.
    pub(super) fn select(&mut self, mut of: Type, subject: Span, indices: &[Clause]) -> Type {
        for index in indices {
            let part = self.part(of, subject, index);
            self.code.op_with(part.read, part.slot);
            of = part.of;
        }
        of
    }

    pub(super) fn assign_to_part(&mut self, subject: &Clause, indices: &[Clause], value: &Clause) {
        let (last, others) = indices.split_last().expect("there is an index");
        let outermost = self.value(subject);
        let holder = self.select(outermost, subject.span, others);
        let part = self.part(holder, subject.span, last);
        self.expect(value, part.of, "the value assigned");
        self.code.op_with(part.write, part.slot);
    }

    fn part(&mut self, of: Type, subject: Span, index: &Clause) -> Part {
        let field = |of, slot| Part { of, read: Op::Slot, write: Op::SetSlot, slot };
        match (self.types.node(of), &*index.form) {
            (Node::Vector(element), _) => {
                self.expect(index, Type::INT, "the index of a vector");
                Part { of: element, read: Op::Index, write: Op::SetIndex, slot: 0 }
            }
            (Node::Structure(fields), Form::Name(name)) => {
                let (slot, of) = self.labelled(of, &fields, name, "field");
                field(of, slot)
            }
            (Node::Structure(_), _) => {
                field(self.error(index.span, "expected a field's name", ""), 0)
            }
            _ => field(self.misfit(subject, "this cannot be called or indexed so", of), 0),
        }
    }

    fn labelled(&mut self, of: Type, fields: &[Field], name: &Name, noun: &str) -> (u32, Type) {
        find_field(fields, &name.text).unwrap_or_else(|| {
            let names: Vec<_> = fields.iter().map(|field| &*field.name).collect();
            let headline = format!("{} has no {noun} {}", self.types.show(of), name.text);
            (0, self.error(name.span, headline, format!("it has {}", names.join(", "))))
        })
    }

    /// The tag and the type of a variant's branch.
    pub(super) fn tag(&mut self, of: Type, subject: Span, label: &Name) -> (u32, Type) {
        match self.types.node(of) {
            Node::Variant(branches) => self.labelled(of, &branches, label, "branch"),
            _ => (0, self.misfit(subject, "a variant is needed", of)),
        }
    }

    pub(super) fn inject(&mut self, variant: &Clause, label: &Name, value: &Clause) -> Type {
        let of = self.type_named_by(variant).unwrap_or_else(|| {
            let found = self.value(variant);
            self.misfit(variant.span, "the name of a variant type is needed", found)
        });
        let (tag, wanted) = self.tag(of, variant.span, label);
        self.expect(value, wanted, &format!("the branch {}", label.text));
        self.code.op_with(Op::Variant, tag);
        of
    }

    pub(super) fn is(&mut self, subject: &Clause, label: &Name, wanted: bool) -> Type {
        self.on_branch(Op::HasTag, subject, label);
        if !wanted {
            self.code.op(Op::Not);
        }
        Type::BOOL
    }

    pub(super) fn branch(&mut self, subject: &Clause, label: &Name) -> Type {
        self.on_branch(Op::Project, subject, label)
    }

    fn on_branch(&mut self, op: Op, subject: &Clause, label: &Name) -> Type {
        let of = self.value(subject);
        let (tag, projected) = self.tag(of, subject.span, label);
        self.code.op_with(op, tag);
        projected
    }
}
