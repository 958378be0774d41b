//! Source text to tokens. Each token knows whether it starts a line, since that can end a clause.

use std::rc::Rc;

use crate::report::{Report, Span};

const RESERVED: &str = "abstype and any as at begin bool by case colour constant contains copy \
    default div do drop else end env false file for from if in int image is isnt let limit nand \
    nil nilfile nilimage nilpic nor not null of off on onto or output pic pixel proc project real \
    rec rem repeat ror rand rotate scale shift string struct structure text then to true type use \
    using variant vector while with xnor xor";

/// Longer signs come before their prefixes.
const SIGNS: &str = ":= <= >= ~= ++ -> ( ) [ ] { } , ; : = < > ~ + - * / | ' @ & ^ ?";

#[derive(Clone, Debug, PartialEq)]
pub enum Symbol {
    Name(Rc<str>),
    /// A reserved word or a sign.
    Fixed(&'static str),
    /// Not yet checked for range, which depends on a sign before it.
    Int(i64),
    Real(f64),
    String(Rc<[u8]>),
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub symbol: Symbol,
    pub span: Span,
    pub starts_line: bool,
    /// How far the token's line is indented, which guides recovery from an error.
    pub indent: usize,
}

struct Scanner<'a> {
    text: &'a [u8],
    at: usize,
    line: u32,
    reserved: Vec<&'static str>,
}

/// The last token is always `Symbol::End`.
pub fn scan(file: usize, text: &[u8], report: &mut Report) -> Vec<Token> {
    let at = if text.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 };
    let mut scanner = Scanner { text, at, line: 1, reserved: RESERVED.split(' ').collect() };
    let mut tokens = Vec::new();
    let (mut last_line, mut indent) = (0, 0);
    loop {
        scanner.skip_layout();
        let (start, line) = (scanner.at, scanner.line);
        let starts_line = line != last_line;
        if starts_line {
            indent = text[..start].iter().rev().take_while(|&&byte| byte != b'\n').count();
        }
        let symbol = scanner.symbol();
        let span = Span { file, start, end: scanner.at, line };
        match symbol {
            Ok(Symbol::End) => {
                tokens.push(Token { symbol: Symbol::End, span, starts_line: true, indent: 0 });
                return tokens;
            }
            Ok(symbol) => {
                tokens.push(Token { symbol, span, starts_line, indent });
                last_line = scanner.line;
            }
            Err(problem) => report.error(span, problem, ""),
        }
    }
}

impl Scanner<'_> {
    fn peek(&self, ahead: usize) -> Option<u8> {
        self.text.get(self.at + ahead).copied()
    }

    fn take(&mut self) -> Option<u8> {
        let byte = self.peek(0)?;
        self.at += 1;
        self.line += u32::from(byte == b'\n');
        Some(byte)
    }

    fn skip_while(&mut self, wanted: impl Fn(u8) -> bool) {
        while self.peek(0).is_some_and(&wanted) {
            self.take();
        }
    }

    fn skip_layout(&mut self) {
        self.skip_while(|byte| byte.is_ascii_whitespace());
        while self.peek(0) == Some(b'!') {
            self.skip_while(|byte| byte != b'\n');
            self.skip_while(|byte| byte.is_ascii_whitespace());
        }
    }

    fn since(&self, start: usize) -> &str {
        std::str::from_utf8(&self.text[start..self.at]).expect("words and numerals are ASCII")
    }

    fn symbol(&mut self) -> Result<Symbol, &'static str> {
        match self.peek(0) {
            None => Ok(Symbol::End),
            Some(b'"') => self.string(),
            Some(byte) if byte.is_ascii_alphabetic() => Ok(self.word()),
            Some(byte) if byte.is_ascii_digit() => self.number(),
            Some(_) => self.sign(),
        }
    }

    fn word(&mut self) -> Symbol {
        let start = self.at;
        self.skip_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let word = self.since(start);
        match self.reserved.iter().find(|&&reserved| reserved == word) {
            Some(reserved) => Symbol::Fixed(reserved),
            None => Symbol::Name(word.into()),
        }
    }

    fn number(&mut self) -> Result<Symbol, &'static str> {
        let start = self.at;
        self.skip_while(|byte| byte.is_ascii_digit());
        if self.peek(0) != Some(b'.') {
            return Ok(Symbol::Int(self.since(start).parse().unwrap_or(i64::MAX)));
        }
        self.at += 1;
        self.skip_while(|byte| byte.is_ascii_digit());
        let sign = usize::from(matches!(self.peek(1), Some(b'+' | b'-')));
        if self.peek(0) == Some(b'e') && self.peek(1 + sign).is_some_and(|b| b.is_ascii_digit()) {
            self.at += 1 + sign;
            self.skip_while(|byte| byte.is_ascii_digit());
        }
        let real = self.since(start).parse().ok().filter(|real: &f64| real.is_finite());
        real.map(Symbol::Real).ok_or("this real is too large")
    }

    fn string(&mut self) -> Result<Symbol, &'static str> {
        const UNCLOSED: &str = "this string has no closing quote";
        self.at += 1;
        let mut bytes = Vec::new();
        loop {
            match self.take().ok_or(UNCLOSED)? {
                b'"' => return Ok(Symbol::String(bytes.into())),
                b'\r' if self.peek(0) == Some(b'\n') => {}
                b'\'' => match self.take().ok_or(UNCLOSED)? {
                    b'b' => bytes.push(8),
                    b't' => bytes.push(b'\t'),
                    b'n' => bytes.push(b'\n'),
                    b'p' => bytes.push(12),
                    b'o' => bytes.push(b'\r'),
                    quoted @ (b'\'' | b'"') => bytes.push(quoted),
                    other => bytes.extend([b'\'', other]),
                },
                byte => bytes.push(byte),
            }
        }
    }

    fn sign(&mut self) -> Result<Symbol, &'static str> {
        let rest = &self.text[self.at..];
        if let Some(sign) = SIGNS.split(' ').find(|sign| rest.starts_with(sign.as_bytes())) {
            self.at += sign.len();
            return Ok(Symbol::Fixed(sign));
        }
        self.at += 1;
        self.skip_while(|byte| byte & 0xc0 == 0x80);
        Err("this character has no meaning outside a string or a comment")
    }
}

impl Symbol {
    pub fn is_reserved_word(&self) -> bool {
        matches!(self, Symbol::Fixed(word) if word.starts_with(char::is_alphabetic))
    }

    pub fn describe(&self) -> String {
        match self {
            Symbol::Name(name) => format!("the name {name}"),
            Symbol::Fixed(word) if self.is_reserved_word() => format!("the reserved word {word}"),
            Symbol::Fixed(sign) => format!("`{sign}`"),
            Symbol::Int(_) | Symbol::Real(_) => "a number".into(),
            Symbol::String(_) => "a string".into(),
            Symbol::End => "the end of the file".into(),
        }
    }
}
