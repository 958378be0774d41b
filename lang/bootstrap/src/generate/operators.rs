//! Operators, and the values that are known while compiling.

use swilcan_isa::Op;

use super::Generator;
use crate::report::Span;
use crate::scope::{Home, Meaning};
use crate::syntax::{Clause, Form, Literal};
use crate::types::{Node, Type};

/// Each operator's instruction for integers, reals and strings.
const INSTRUCTIONS: &[(&str, [Option<Op>; 3])] = &[
    ("+", [Some(Op::Add), Some(Op::AddReal), None]),
    ("-", [Some(Op::Subtract), Some(Op::SubtractReal), None]),
    ("*", [Some(Op::Multiply), Some(Op::MultiplyReal), None]),
    ("/", [None, Some(Op::DivideReal), None]),
    ("div", [Some(Op::Divide), None, None]),
    ("rem", [Some(Op::Rem), None, None]),
    ("++", [None, None, Some(Op::Concatenate)]),
    ("<", [Some(Op::Less), Some(Op::LessReal), Some(Op::LessString)]),
    ("<=", [Some(Op::LessEqual), Some(Op::LessEqualReal), Some(Op::LessEqualString)]),
    (">", [Some(Op::Greater), Some(Op::GreaterReal), Some(Op::GreaterString)]),
    (">=", [Some(Op::GreaterEqual), Some(Op::GreaterEqualReal), Some(Op::GreaterEqualString)]),
];

fn instruction(operator: &str, operands: Type) -> Option<Op> {
    let column = [Type::INT, Type::REAL, Type::STRING].iter().position(|&of| of == operands)?;
    INSTRUCTIONS.iter().find(|row| row.0 == operator)?.1[column]
}

impl Generator<'_> {
    /// The value of a literal, of a constant declared as one, or of simple arithmetic on those.
    pub(super) fn known_value(&self, clause: &Clause) -> Option<Literal> {
        match &*clause.form {
            Form::Literal(literal) => Some(literal.clone()),
            Form::Name(name) => match self.scopes.find(&name.text)? {
                Meaning::Value { home: Home::Known(literal), .. } => Some(literal.clone()),
                _ => None,
            },
            Form::Unary("-", operand) => match self.known_value(operand)? {
                Literal::Int(int) => int.checked_neg().map(Literal::Int),
                Literal::Real(real) => Some(Literal::Real(-real)),
                _ => None,
            },
            Form::Binary { operator, left, right, .. } => {
                let Literal::Int(right) = self.known_value(right)? else { return None };
                let Literal::Int(left) = self.known_value(left)? else { return None };
                match *operator {
                    "+" => left.checked_add(right),
                    "-" => left.checked_sub(right),
                    "*" => left.checked_mul(right),
                    "div" => left.checked_div(right),
                    _ => None,
                }
                .map(Literal::Int)
            }
            _ => None,
        }
    }

    pub(super) fn unary(&mut self, operator: &str, operand: &Clause) -> Type {
        if operator == "~" {
            self.expect(operand, Type::BOOL, "the operand of ~");
            self.code.op(Op::Not);
            return Type::BOOL;
        }
        let found = self.value(operand);
        let negate = match self.types.expand(found) {
            Type::INT => Op::Negate,
            Type::REAL => Op::NegateReal,
            _ => return self.misfit(operand.span, "only a number can have a sign", found),
        };
        if operator == "-" {
            self.code.op(negate);
        }
        found
    }

    pub(super) fn binary(
        &mut self,
        operator: &str,
        place: Span,
        left: &Clause,
        right: &Clause,
    ) -> Type {
        if operator == "and" || operator == "or" {
            let end = self.code.new_label();
            self.expect(left, Type::BOOL, "an operand of and or or");
            self.code.jump(if operator == "and" { Op::AndThen } else { Op::OrElse }, end);
            self.expect(right, Type::BOOL, "an operand of and or or");
            self.code.place_label(end);
            return Type::BOOL;
        }
        let of = self.value(left);
        self.expect(right, of, &format!("like the first, the second operand of {operator}"));
        self.code.place = place;
        if operator == "=" || operator == "~=" {
            self.equality(of);
            if operator == "~=" {
                self.code.op(Op::Not);
            }
            return Type::BOOL;
        }
        let Some(op) = instruction(operator, self.types.expand(of)) else {
            return self.misfit(left.span, format!("{operator} does not apply to this type"), of);
        };
        self.code.op(op);
        if operator.starts_with(['<', '>']) { Type::BOOL } else { of }
    }

    /// Compares the top two values, which have the type `of`.
    pub(super) fn equality(&mut self, of: Type) {
        let by_content = matches!(
            self.types.node(of),
            Node::Base("real" | "string" | "Value") | Node::Variant(_) | Node::Variable(..)
        );
        self.code.op(if by_content { Op::Equal } else { Op::Same });
    }

    pub(super) fn substring(&mut self, subject: &Clause, start: &Clause, length: &Clause) -> Type {
        self.expect(subject, Type::STRING, "the subject of |");
        self.expect(start, Type::INT, "the start of a substring");
        self.expect(length, Type::INT, "the length of a substring");
        self.code.op(Op::Substring);
        Type::STRING
    }
}
