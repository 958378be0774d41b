//! Tokens to a syntax tree: sequences, declarations and types here, and recovery from errors,
//! which gives up on one statement and carries on with the next.

mod clauses;

use crate::report::{Report, Span};
use crate::scanner::{Symbol, Token, scan};
use crate::syntax::{Binding, Labelled, Name, Statement, TypeDeclaration, TypeSyntax};

const DEEPEST_NESTING: usize = 200;
const BASE_TYPES: &[&str] =
    &["int", "real", "bool", "string", "pixel", "image", "null", "file", "pic"];
/// Symbols that carry a statement on, however their line is indented.
const CONTINUATIONS: &[&str] = &["begin", "{", "&", "then", "else", "do", "default", ")", "]"];

/// An error has been reported, and the statement is abandoned.
struct Abandoned;
type Parsed<T> = Result<T, Abandoned>;

struct Parser<'a> {
    tokens: Vec<Token>,
    at: usize,
    nesting: usize,
    report: &'a mut Report,
}

pub fn parse(file: usize, text: &[u8], report: &mut Report) -> Vec<Statement> {
    let mut parser = Parser::new(file, text, report);
    let mut statements = parser.sequence();
    while parser.token().symbol != Symbol::End && !parser.sees("?") {
        parser.unexpected("a declaration or a clause");
        parser.advance();
        statements.extend(parser.sequence());
    }
    statements
}

pub fn parse_type(text: &str, report: &mut Report) -> Option<TypeSyntax> {
    Parser::new(0, text.as_bytes(), report).type_syntax().ok()
}

impl<'a> Parser<'a> {
    fn new(file: usize, text: &[u8], report: &'a mut Report) -> Parser<'a> {
        Parser { tokens: scan(file, text, report), at: 0, nesting: 0, report }
    }

    fn token(&self) -> &Token {
        &self.tokens[self.at]
    }

    fn advance(&mut self) {
        self.at = (self.at + 1).min(self.tokens.len() - 1);
    }

    /// From `start` to the last token taken.
    fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.at.saturating_sub(1)].span)
    }

    fn sees_one_of(&self, words: &[&'static str]) -> Option<&'static str> {
        words.iter().copied().find(|word| self.sees(word))
    }

    fn sees(&self, word: &'static str) -> bool {
        self.token().symbol == Symbol::Fixed(word)
    }

    fn have(&mut self, word: &'static str) -> bool {
        let seen = self.sees(word);
        if seen {
            self.advance();
        }
        seen
    }

    fn must_be(&mut self, word: &'static str) -> Parsed<()> {
        if self.have(word) { Ok(()) } else { Err(self.unexpected(&format!("`{word}`"))) }
    }

    fn fail(&mut self, headline: &str, detail: &str) -> Abandoned {
        self.report.error(self.tokens[self.at].span, headline, detail);
        Abandoned
    }

    fn unexpected(&mut self, wanted: &str) -> Abandoned {
        if self.token().starts_line && self.sees_operator() {
            return self
                .fail("a line cannot begin with an operator", "end the line before with it");
        }
        let found = self.token().symbol.describe();
        self.fail(&format!("expected {wanted}"), &format!("this is {found}"))
    }

    fn name(&mut self) -> Parsed<Name> {
        let Symbol::Name(text) = &self.token().symbol else {
            return Err(self.unexpected("a name"));
        };
        let name = Name { text: text.clone(), span: self.token().span };
        self.advance();
        Ok(name)
    }

    /// One or more items, with `separator` between them.
    fn list<T>(
        &mut self,
        separator: &'static str,
        item: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.have(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// A list in square brackets, if one starts here.
    fn bracketed<T>(&mut self, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        if !self.have("[") {
            return Ok(Vec::new());
        }
        let items = self.list(",", item)?;
        self.must_be("]")?;
        Ok(items)
    }

    /// Takes a semicolon, or notices the new line that stands for one.
    fn separator(&mut self) -> bool {
        self.have(";") || self.token().starts_line
    }

    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting == DEEPEST_NESTING {
            return Err(self.fail("this is nested too deeply", ""));
        }
        self.nesting += 1;
        let parsed = rule(self);
        self.nesting -= 1;
        parsed
    }

    fn ends_sequence(&self) -> bool {
        self.token().symbol == Symbol::End || self.sees_one_of(&["end", "}", "?"]).is_some()
    }

    fn sequence(&mut self) -> Vec<Statement> {
        let mut statements = Vec::new();
        loop {
            while self.have(";") {}
            if self.ends_sequence() {
                return statements;
            }
            let start = self.at;
            statements.push(self.separated_statement().unwrap_or_else(|_| self.recover(start)));
        }
    }

    fn separated_statement(&mut self) -> Parsed<Statement> {
        let statement = self.statement()?;
        if self.separator() || self.ends_sequence() {
            Ok(statement)
        } else {
            Err(self.unexpected("`;` or a new line"))
        }
    }

    /// Skips the statement that began at `start`, by its brackets and its indentation.
    fn recover(&mut self, start: usize) -> Statement {
        let (failed_at, indent) = (self.at.max(start + 1), self.tokens[start].indent);
        let (mut depth, mut names) = (0, Vec::new());
        self.at = start;
        while self.token().symbol != Symbol::End {
            let starts_another = self.token().starts_line
                && self.token().indent <= indent
                && self.sees_one_of(CONTINUATIONS).is_none();
            if depth == 0 && self.at >= failed_at && (starts_another || self.ends_sequence()) {
                break;
            }
            depth += i32::from(self.sees_one_of(&["begin", "{"]).is_some());
            depth -= i32::from(depth > 0 && self.sees_one_of(&["end", "}"]).is_some());
            let declares = depth == 0 && self.sees_one_of(&["let", "type", "&"]).is_some();
            self.advance();
            if declares && matches!(self.token().symbol, Symbol::Name(_)) {
                names.extend(self.name().ok());
            }
        }
        Statement::Broken(names)
    }

    fn statement(&mut self) -> Parsed<Statement> {
        let recursive = self.have("rec");
        if self.have("type") {
            let declarations = match recursive {
                true => self.list("&", Self::type_declaration)?,
                false => vec![self.type_declaration()?],
            };
            Ok(Statement::Types { recursive, declarations })
        } else if recursive {
            self.must_be("let")?;
            Ok(Statement::RecLet(self.list("&", Self::binding)?))
        } else if self.have("let") {
            Ok(Statement::Let(self.binding()?))
        } else {
            Ok(Statement::Clause(self.clause()?))
        }
    }

    fn binding(&mut self) -> Parsed<Binding> {
        let name = self.name()?;
        let constant = self.have("=");
        if !constant && !self.have(":=") {
            return Err(self.unexpected("`=` or `:=`"));
        }
        Ok(Binding { name, constant, value: self.clause()? })
    }

    fn type_declaration(&mut self) -> Parsed<TypeDeclaration> {
        let name = self.name()?;
        let parameters = self.bracketed(Self::name)?;
        self.must_be("is")?;
        Ok(TypeDeclaration { name, parameters, body: self.type_syntax()? })
    }

    fn type_syntax(&mut self) -> Parsed<TypeSyntax> {
        self.nested(|parser| {
            if let Some(base) = parser.sees_one_of(BASE_TYPES) {
                parser.advance();
                Ok(TypeSyntax::Base(base))
            } else if parser.have("*") {
                Ok(TypeSyntax::Vector(Box::new(parser.type_syntax()?)))
            } else if parser.have("structure") {
                Ok(TypeSyntax::Structure(parser.fields()?))
            } else if parser.have("variant") {
                Ok(TypeSyntax::Variant(parser.fields()?))
            } else if parser.have("proc") {
                parser.procedure_type()
            } else if matches!(parser.token().symbol, Symbol::Name(_)) {
                Ok(TypeSyntax::Named(parser.name()?, parser.bracketed(Self::type_syntax)?))
            } else {
                Err(parser.unexpected("a type"))
            }
        })
    }

    fn fields(&mut self) -> Parsed<Vec<Labelled>> {
        self.must_be("(")?;
        let fields = self.labelled_list()?;
        self.must_be(")")?;
        Ok(fields)
    }

    fn labelled_list(&mut self) -> Parsed<Vec<Labelled>> {
        let mut items = Vec::new();
        while self.sees_one_of(&[")", "->"]).is_none() {
            let constant = self.have("constant");
            let names = self.list(",", Self::name)?;
            self.must_be(":")?;
            let of = self.type_syntax()?;
            items.extend(names.into_iter().map(|name| Labelled { name, constant, of: of.clone() }));
            if !self.separator() {
                break;
            }
        }
        Ok(items)
    }

    fn procedure_type(&mut self) -> Parsed<TypeSyntax> {
        let quantifiers = self.bracketed(Self::name)?;
        self.must_be("(")?;
        let parameters = match self.sees_one_of(&[")", "->"]) {
            Some(_) => Vec::new(),
            None => self.list(",", Self::type_syntax)?,
        };
        let result = self.result_type()?.map(Box::new);
        Ok(TypeSyntax::Procedure { quantifiers, parameters, result })
    }

    /// The end of a procedure's heading or type.
    fn result_type(&mut self) -> Parsed<Option<TypeSyntax>> {
        let result = self.after("->", Self::type_syntax)?;
        self.must_be(")")?;
        Ok(result)
    }

    /// What follows `word`, if that comes next.
    fn after<T>(
        &mut self,
        word: &'static str,
        rule: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        self.have(word).then(|| rule(self)).transpose()
    }
}
