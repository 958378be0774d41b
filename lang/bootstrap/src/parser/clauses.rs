//! The grammar of clauses and expressions.

use super::{Parsed, Parser};
use crate::report::Span;
use crate::scanner::Symbol;
use crate::syntax::{Clause, Elements, Form, Literal, ProcedureLiteral};

const COMPARISONS: &[&str] = &["=", "~=", "<", "<=", ">", ">=", "is", "isnt"];
const ADDITIONS: &[&str] = &["+", "-"];
const MULTIPLICATIONS: &[&str] = &["*", "/", "div", "rem", "++"];
const CLAUSE_WORDS: &[&str] = &["if", "case", "project", "while", "repeat", "for"];

impl Parser<'_> {
    fn made(&self, start: Span, form: Form) -> Clause {
        Clause { form: Box::new(form), span: self.since(start) }
    }

    fn clause_after(&mut self, word: &'static str) -> Parsed<Clause> {
        self.must_be(word)?;
        self.clause()
    }

    pub(super) fn clause(&mut self) -> Parsed<Clause> {
        self.nested(|parser| {
            let start = parser.token().span;
            let form = match parser.sees_one_of(CLAUSE_WORDS) {
                Some("if") => parser.if_clause()?,
                Some("case") => parser.case_clause()?,
                Some("project") => parser.project_clause()?,
                Some("for") => parser.for_clause()?,
                Some(_) => parser.loop_clause()?,
                None => {
                    let expression = parser.disjunction()?;
                    if !parser.have(":=") {
                        return Ok(expression);
                    }
                    Form::Assign(expression, parser.clause()?)
                }
            };
            Ok(parser.made(start, form))
        })
    }

    fn if_clause(&mut self) -> Parsed<Form> {
        let condition = self.clause_after("if")?;
        if self.have("do") {
            return Ok(Form::If { condition, then: self.clause()?, otherwise: None });
        }
        if !self.have("then") {
            return Err(self.unexpected("`then` or `do`"));
        }
        let then = self.clause()?;
        if !self.have("else") {
            return Err(self.unexpected("`else` (an if with one arm is `if ... do ...`)"));
        }
        Ok(Form::If { condition, then, otherwise: Some(self.clause()?) })
    }

    fn loop_clause(&mut self) -> Parsed<Form> {
        let before = self.after("repeat", Self::clause)?;
        let condition = self.clause_after("while")?;
        let after = match before {
            Some(_) => self.after("do", Self::clause)?,
            None => Some(self.clause_after("do")?),
        };
        Ok(Form::Loop { before, condition, after })
    }

    fn for_clause(&mut self) -> Parsed<Form> {
        self.must_be("for")?;
        Ok(Form::For {
            control: self.name()?,
            first: self.clause_after("=")?,
            limit: self.clause_after("to")?,
            step: self.after("by", Self::clause)?,
            body: self.clause_after("do")?,
        })
    }

    fn case_clause(&mut self) -> Parsed<Form> {
        let subject = self.clause_after("case")?;
        self.must_be("of")?;
        let (arms, default) = self.arms(|parser| parser.list(",", Self::clause))?;
        Ok(Form::Case { subject, arms, default })
    }

    fn project_clause(&mut self) -> Parsed<Form> {
        let subject = self.clause_after("project")?;
        self.must_be("as")?;
        let name = self.name()?;
        self.must_be("onto")?;
        let (arms, default) = self.arms(Self::name)?;
        Ok(Form::Project { subject, name, arms, default })
    }

    fn arms<T>(
        &mut self,
        guard: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<(Vec<(T, Clause)>, Clause)> {
        let mut arms = Vec::new();
        while !self.have("default") {
            if self.ends_sequence() || self.sees_one_of(&["let", "rec", "type"]).is_some() {
                return Err(self.unexpected("`default`"));
            }
            arms.push((guard(self)?, self.clause_after(":")?));
            if !self.separator() {
                return Err(self.unexpected("`;` or a new line"));
            }
        }
        Ok((arms, self.clause_after(":")?))
    }

    pub(super) fn sees_operator(&self) -> bool {
        let classes = [&["and", "or"], COMPARISONS, ADDITIONS, MULTIPLICATIONS];
        classes.iter().any(|operators| self.sees_one_of(operators).is_some())
    }

    /// Takes one of `operators`, unless a new line has already ended the expression.
    fn operator(&mut self, operators: &[&'static str]) -> Option<(&'static str, Span)> {
        let operator = self.sees_one_of(operators).filter(|_| !self.token().starts_line)?;
        let place = self.token().span;
        self.advance();
        Some((operator, place))
    }

    fn chain(
        &mut self,
        operators: &[&'static str],
        operand: fn(&mut Self) -> Parsed<Clause>,
    ) -> Parsed<Clause> {
        let mut left = operand(self)?;
        while let Some((operator, place)) = self.operator(operators) {
            let right = operand(self)?;
            left = self.made(left.span, Form::Binary { operator, place, left, right });
        }
        Ok(left)
    }

    fn disjunction(&mut self) -> Parsed<Clause> {
        self.chain(&["or"], |parser| parser.chain(&["and"], Self::negation))
    }

    fn negation(&mut self) -> Parsed<Clause> {
        let start = self.token().span;
        if !self.have("~") {
            return self.comparison();
        }
        let operand = self.comparison()?;
        Ok(self.made(start, Form::Unary("~", operand)))
    }

    fn comparison(&mut self) -> Parsed<Clause> {
        let left = self.sum()?;
        let start = left.span;
        let form = match self.operator(COMPARISONS) {
            None => return Ok(left),
            Some((word @ ("is" | "isnt"), _)) => {
                Form::Is { subject: left, label: self.name()?, wanted: word == "is" }
            }
            Some((operator, place)) => Form::Binary { operator, place, left, right: self.sum()? },
        };
        Ok(self.made(start, form))
    }

    fn sum(&mut self) -> Parsed<Clause> {
        self.chain(ADDITIONS, |parser| parser.chain(MULTIPLICATIONS, Self::signed))
    }

    fn signed(&mut self) -> Parsed<Clause> {
        let start = self.token().span;
        let Some(sign) = self.sees_one_of(ADDITIONS) else { return self.selections() };
        self.advance();
        if sign == "-" && self.token().symbol == Symbol::Int(-i64::from(i32::MIN)) {
            self.advance();
            return Ok(self.made(start, Form::Literal(Literal::Int(i32::MIN))));
        }
        let operand = self.selections()?;
        Ok(self.made(start, Form::Unary(sign, operand)))
    }

    fn selections(&mut self) -> Parsed<Clause> {
        let mut subject = self.primary()?;
        while !self.token().starts_line {
            let start = subject.span;
            let form = if self.have("(") {
                let form = self.application(subject)?;
                self.must_be(")")?;
                form
            } else if self.have("'") {
                Form::Branch(subject, self.name()?)
            } else if self.sees("[") {
                Form::Specialise(subject, self.bracketed(Self::type_syntax)?)
            } else {
                break;
            };
            subject = self.made(start, form);
        }
        Ok(subject)
    }

    /// What stands between the brackets after `subject`.
    fn application(&mut self, subject: Clause) -> Parsed<Form> {
        if self.sees(")") {
            return Ok(Form::Apply(subject, Vec::new()));
        }
        if self.tokens.get(self.at + 1).is_some_and(|next| next.symbol == Symbol::Fixed(":")) {
            let label = self.name()?;
            return Ok(Form::Inject { variant: subject, label, value: self.clause_after(":")? });
        }
        let mut arguments = self.list(",", Self::clause)?;
        if arguments.len() == 1 && self.have("|") {
            let start = arguments.remove(0);
            return Ok(Form::Substring { subject, start, length: self.clause()? });
        }
        Ok(Form::Apply(subject, arguments))
    }

    fn primary(&mut self) -> Parsed<Clause> {
        let start = self.token().span;
        let form = match self.token().symbol {
            Symbol::Name(_) => Form::Name(self.name()?),
            Symbol::Fixed("(") => {
                let inside = self.clause_after("(")?;
                self.must_be(")")?;
                *inside.form
            }
            Symbol::Fixed("begin") => self.block("end")?,
            Symbol::Fixed("{") => self.block("}")?,
            Symbol::Fixed("proc") => self.procedure_literal()?,
            Symbol::Fixed("struct") => self.struct_literal()?,
            Symbol::Fixed("constant" | "vector") => self.vector()?,
            Symbol::Fixed(word) if CLAUSE_WORDS.contains(&word) => {
                return Err(self.fail("an operand cannot be a clause", "put it in brackets"));
            }
            _ => Form::Literal(self.literal()?),
        };
        Ok(self.made(start, form))
    }

    fn literal(&mut self) -> Parsed<Literal> {
        let literal = match self.token().symbol.clone() {
            Symbol::Int(int) => Literal::Int(
                i32::try_from(int).map_err(|_| self.fail("this integer is too large", ""))?,
            ),
            Symbol::Real(real) => Literal::Real(real),
            Symbol::String(bytes) => Literal::String(bytes),
            Symbol::Fixed(word @ ("true" | "false")) => Literal::Bool(word == "true"),
            Symbol::Fixed(word @ ("on" | "off")) => Literal::Pixel(word == "on"),
            Symbol::Fixed("nil") => Literal::Nil("null"),
            Symbol::Fixed(word @ ("nilimage" | "nilfile" | "nilpic")) => Literal::Nil(&word[3..]),
            _ => return Err(self.unexpected("an expression")),
        };
        self.advance();
        Ok(literal)
    }

    fn block(&mut self, closer: &'static str) -> Parsed<Form> {
        let line = self.token().span.line;
        self.advance();
        let statements = self.sequence();
        if !self.have(closer) {
            return Err(self.unexpected(&format!("`{closer}`, for the block on line {line}")));
        }
        Ok(Form::Block(statements))
    }

    fn procedure_literal(&mut self) -> Parsed<Form> {
        self.must_be("proc")?;
        let quantifiers = self.bracketed(Self::name)?;
        self.must_be("(")?;
        let parameters = self.labelled_list()?;
        let result = self.result_type()?;
        self.have(";");
        let body = self.clause()?;
        Ok(Form::Procedure(ProcedureLiteral { quantifiers, parameters, result, body }))
    }

    fn struct_literal(&mut self) -> Parsed<Form> {
        self.must_be("struct")?;
        self.must_be("(")?;
        let mut fields = Vec::new();
        while !self.sees(")") {
            fields.push(self.binding()?);
            if !self.have(",") && !self.separator() {
                break;
            }
        }
        self.must_be(")")?;
        Ok(Form::Struct(fields))
    }

    fn vector(&mut self) -> Parsed<Form> {
        let constant = self.have("constant");
        self.must_be("vector")?;
        if self.have("@") {
            let lower = self.clause()?;
            self.must_be("of")?;
            if !self.sees("[") {
                return Err(self.unexpected("`[`"));
            }
            let elements = Elements::Listed(self.bracketed(Self::clause)?);
            return Ok(Form::Vector { constant, lower, elements });
        }
        let lower = self.clause()?;
        let upper = self.clause_after("to")?;
        let elements = match self.after("using", Self::clause)? {
            Some(generator) => Elements::Using { upper, generator },
            None => Elements::Of { upper, value: self.clause_after("of")? },
        };
        Ok(Form::Vector { constant, lower, elements })
    }
}
