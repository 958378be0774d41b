//! Sequences, declarations of values, and procedure literals.

use swilcan_isa::Op;

use super::{Generator, last_clause, result_count};
use crate::scope::{Home, Meaning};
use crate::syntax::{Binding, Clause, Form, Name, ProcedureLiteral, Statement};
use crate::types::Type;

impl Generator<'_> {
    pub(super) fn block(&mut self, statements: &[Statement]) -> Type {
        let Some((last, others)) = statements.split_last() else { return Type::VOID };
        let base = self.code.depth();
        self.scopes.enter();
        for statement in others {
            self.void_statement(statement);
        }
        let found = self.statement(last);
        self.scopes.leave();
        self.code.cut_to(base, found != Type::VOID);
        found
    }

    pub(super) fn void_statement(&mut self, statement: &Statement) {
        let found = self.statement(statement);
        if let Statement::Clause(clause) = statement
            && found != Type::VOID
        {
            self.misfit(last_clause(clause).span, "the value of this clause is not used", found);
        }
    }

    fn statement(&mut self, statement: &Statement) -> Type {
        match statement {
            Statement::Clause(clause) => return self.clause(clause),
            Statement::Let(binding) => self.declaration(binding),
            Statement::RecLet(bindings) => self.recursive_declarations(bindings),
            Statement::Types { recursive, declarations } => {
                self.type_declarations(*recursive, declarations);
            }
            Statement::Broken(names) => {
                names.iter().for_each(|name| self.declare(name, Meaning::Unknown));
                return Type::UNKNOWN;
            }
        }
        Type::VOID
    }

    fn global_name(&self, name: &Name) -> String {
        format!("{}:{}", self.unit, name.text)
    }

    /// Compiles the value given to `name`; a procedure is named after it.
    pub(super) fn named_value(&mut self, name: &Name, value: &Clause) -> Type {
        self.code.place = name.span;
        match &*value.form {
            Form::Procedure(literal) => self.procedure(&name.text, literal, None),
            _ => self.value(value),
        }
    }

    fn declaration(&mut self, Binding { name, constant, value }: &Binding) {
        let known = self.known_value(value).filter(|_| *constant);
        let (of, home) = match known {
            Some(literal) if !self.scopes.at_top_level() => {
                (self.literal_type(&literal), Home::Known(literal))
            }
            _ => {
                let of = self.named_value(name, value);
                let home = self.give_home(name);
                (of, known.map_or(home, Home::Known))
            }
        };
        self.declare(name, Meaning::Value { of, constant: *constant, home });
    }

    /// Makes the top value a global or a local variable, according to where it is declared.
    fn give_home(&mut self, name: &Name) -> Home {
        if !self.scopes.at_top_level() {
            return Home::Local(self.code.new_variable());
        }
        let global = self.global_name(name);
        self.code.op_naming(Op::DefineGlobal, &global);
        Home::Global(global.into())
    }

    fn recursive_declarations(&mut self, bindings: &[Binding]) {
        let homes: Vec<_> = bindings.iter().map(|each| self.declare_ahead(each)).collect();
        for (Binding { name, constant, value }, home) in bindings.iter().zip(homes) {
            self.code.place = name.span;
            match &*value.form {
                Form::Procedure(literal) => {
                    let itself = (*constant && literal.quantifiers.is_empty()).then_some(name);
                    self.procedure(&name.text, literal, itself)
                }
                _ => self.value(value),
            };
            match home {
                Home::Global(global) => self.code.op_naming(Op::DefineGlobal, &*global),
                local => self.store(&local),
            }
        }
    }

    fn declare_ahead(&mut self, Binding { name, constant, value }: &Binding) -> Home {
        let of = match (&*value.form, self.known_value(value)) {
            (Form::Procedure(literal), _) => self.heading_type(literal),
            (_, Some(literal)) => self.literal_type(&literal),
            _ => self.error(value.span, "rec let declares only literals", ""),
        };
        let home = if self.scopes.at_top_level() {
            Home::Global(self.global_name(name).into())
        } else {
            self.code.op(Op::Nil);
            self.give_home(name)
        };
        self.declare(name, Meaning::Value { of, constant: *constant, home: home.clone() });
        home
    }

    fn heading_type(&mut self, literal: &ProcedureLiteral) -> Type {
        let parameters = literal.parameters.iter().map(|parameter| &parameter.of);
        self.procedure_type(&literal.quantifiers, parameters, literal.result.as_ref())
    }

    /// A procedure with no name of its own takes that of the one it stands in.
    pub(super) fn anonymous_procedure(&mut self, literal: &ProcedureLiteral) -> Type {
        let name = self.procedures.last().map_or(self.unit, |(name, _)| name).to_string();
        self.procedure(&name, literal, None)
    }

    /// Within the body, the name `itself` is reached through slot 0.
    pub(super) fn procedure(
        &mut self,
        name: &str,
        literal: &ProcedureLiteral,
        itself: Option<&Name>,
    ) -> Type {
        self.scopes.enter();
        let quantifiers = self.type_variables(&literal.quantifiers);
        let parameters: Vec<_> = literal.parameters.iter().map(|it| self.resolve(&it.of)).collect();
        let result = literal.result.as_ref().map_or(Type::VOID, |result| self.resolve(result));
        let of = self.types.procedure(&quantifiers, &parameters, result);

        self.code.begin_procedure(name, parameters.len(), result_count(result));
        if let Some(itself) = itself {
            let home = Home::Local(self.code.variable_at(0));
            self.declare(itself, Meaning::Value { of, constant: true, home });
        }
        self.scopes.enter();
        for ((parameter, of), slot) in literal.parameters.iter().zip(parameters).zip(1..) {
            let home = Home::Local(self.code.parameter(slot));
            self.declare(
                &parameter.name,
                Meaning::Value { of, constant: parameter.constant, home },
            );
        }
        self.procedures.push((name.to_string(), result));
        self.expect(&literal.body, result, &format!("the body of {name}"));
        self.procedures.pop();
        self.scopes.leave();
        self.scopes.leave();
        self.code.end_procedure();
        self.generalise(name, quantifiers.len());
        of
    }

    /// Makes the top procedure polymorphic. System units ignore type arguments, so every
    /// specialisation is the one procedure, and making it allocates nothing.
    pub(super) fn generalise(&mut self, name: &str, quantifiers: usize) {
        if quantifiers > 0 {
            let specialised = self.code.new_variable();
            self.code.begin_procedure(name, quantifiers, 1);
            self.code.load(specialised);
            self.code.end_procedure();
            self.code.op_with(Op::Slide, 1);
        }
    }
}
