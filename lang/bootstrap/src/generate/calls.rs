//! Calls, and the specialisation of polymorphic procedures.

use swilcan_isa::Op;

use super::type_names::specialised_name;
use super::{Generator, result_count};
use crate::report::Span;
use crate::scope::{Home, Meaning};
use crate::syntax::{Clause, Form, TypeSyntax};
use crate::types::{Node, Type};

impl Generator<'_> {
    pub(super) fn apply(&mut self, subject: &Clause, arguments: &[Clause], span: Span) -> Type {
        if let Some(of) = self.type_named_by(subject) {
            return self.construct(of, arguments, span);
        }
        let builtin = self.builtin_named_by(subject);
        let of = builtin.map_or_else(|| self.value(subject), |(_, of)| of);
        let name = specialised_name(subject).map_or("the procedure", |(name, _)| &name.text);
        match self.types.node(of) {
            Node::Procedure { quantifiers: 0, parameters, result } => {
                let roles = (1..).map(|number| format!("argument {number} of {name}"));
                let wanted = parameters.iter().copied().zip(roles).collect();
                self.arguments(name, wanted, arguments, span);
                match builtin {
                    Some((builtin, _)) => self.call_builtin(builtin, &parameters, result, span),
                    None => {
                        let count = parameters.len() as u32;
                        self.code.op_with_two(Op::Call, count, result_count(result));
                    }
                }
                result
            }
            Node::Procedure { .. } => {
                let headline = format!("{name} needs its type arguments, in square brackets");
                self.misfit(subject.span, headline, of)
            }
            _ if arguments.is_empty() => self.misfit(subject.span, "a procedure is needed", of),
            _ => self.select(of, subject.span, arguments),
        }
    }

    /// Compiles the arguments, given the type and the role of each.
    pub(super) fn arguments(
        &mut self,
        name: &str,
        wanted: Vec<(Type, String)>,
        arguments: &[Clause],
        span: Span,
    ) {
        if wanted.len() != arguments.len() {
            let types: Vec<_> = wanted.iter().map(|(of, _)| self.types.show(*of)).collect();
            let headline = format!("{name} takes {} value(s): ({})", types.len(), types.join(", "));
            self.error(span, headline, format!("this gives {}", arguments.len()));
            return;
        }
        for (argument, (of, role)) in arguments.iter().zip(wanted) {
            self.expect(argument, of, &role);
        }
    }

    /// The builtin that an expression names, and its type after any specialisation.
    fn builtin_named_by(&mut self, clause: &Clause) -> Option<(&'static str, Type)> {
        let (name, arguments) = specialised_name(clause)?;
        let &Meaning::Value { of, home: Home::Builtin(builtin), .. } =
            self.scopes.find(&name.text)?
        else {
            return None;
        };
        let bare = arguments.is_empty();
        Some((builtin, if bare { of } else { self.specialised_type(of, arguments, clause.span) }))
    }

    pub(super) fn specialisation(&mut self, clause: &Clause) -> Type {
        if let Some((builtin, of)) = self.builtin_named_by(clause) {
            self.builtin_value(builtin, of, clause.span);
            return of;
        }
        let Form::Specialise(subject, arguments) = &*clause.form else { unreachable!() };
        let general = self.value(subject);
        for _ in arguments {
            self.code.op_naming(Op::String, "");
        }
        self.code.op_with_two(Op::Call, arguments.len() as u32, 1);
        self.specialised_type(general, arguments, subject.span)
    }

    fn specialised_type(&mut self, general: Type, arguments: &[TypeSyntax], span: Span) -> Type {
        let arguments = self.resolve_all(arguments);
        match self.types.node(general) {
            Node::Procedure { quantifiers, parameters, result }
                if quantifiers == arguments.len() =>
            {
                self.types.specialise(&parameters, result, &arguments)
            }
            _ => {
                let headline = format!("this does not take {} type argument(s)", arguments.len());
                self.misfit(span, headline, general)
            }
        }
    }
}
