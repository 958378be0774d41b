//! Reads what a test expects from its comments, and says how a run falls short of that.

use std::path::Path;

use crate::support::Outcome;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Algol,
    Pop2,
    Aleph,
    Script,
    Shell,
}

impl Kind {
    pub fn of(path: &Path) -> Option<Kind> {
        match path.extension()?.to_str()?.to_lowercase().as_str() {
            "s" | "salg" | "psalg" | "n" => Some(Kind::Algol),
            "pop" | "pop2" | "p" => Some(Kind::Pop2),
            "ale" => Some(Kind::Aleph),
            "script" => Some(Kind::Script),
            "shell" => Some(Kind::Shell),
            _ => None,
        }
    }

    pub fn is_program(self) -> bool {
        !matches!(self, Kind::Script | Kind::Shell)
    }

    /// What opens a comment, and what closes it before the end of the line.
    fn comment_marks(self) -> (&'static str, &'static str) {
        match self {
            Kind::Algol => ("!", ""),
            Kind::Pop2 => ("comment", ";"),
            Kind::Aleph => ("$", "$"),
            Kind::Script | Kind::Shell => ("#", ""),
        }
    }
}

/// A message that must point at a line of the test.
struct Located {
    line: usize,
    text: String,
}

#[derive(Default)]
pub struct Expectations {
    pub output: Vec<String>,
    /// Prompts and echoes may come between the lines of `output`.
    pub among_other_output: bool,
    errors: Vec<Located>,
    others_located: Vec<Located>,
    messages: Vec<String>,
    status: Option<i32>,
    implied_status: i32,
    pub picture: bool,
    pub tek_picture: bool,
    pub input: Vec<u8>,
    pub script: String,
    pub command: Vec<String>,
    pub options: Vec<String>,
    pub arguments: Vec<String>,
}

impl Expectations {
    pub fn read(source: &str, kind: Kind) -> Result<Expectations, String> {
        let mut expectations = Expectations::default();
        let (opener, closer) = kind.comment_marks();
        for (text, line) in source.lines().zip(1..) {
            for (start, _) in text.match_indices(opener) {
                let comment = text[start + opener.len()..].trim();
                let comment = match kind {
                    Kind::Pop2 => comment.split(closer).next().unwrap_or(comment),
                    _ => comment.strip_suffix(closer).unwrap_or(comment),
                };
                if expectations.note(comment.trim_end(), line, kind)? && kind != Kind::Pop2 {
                    break;
                }
            }
        }
        Ok(expectations)
    }

    /// Takes in one comment, and says whether it was meant for us.
    fn note(&mut self, comment: &str, line: usize, kind: Kind) -> Result<bool, String> {
        let (heading, rest) = match comment.split_once(':') {
            Some((heading, rest)) => (heading, rest.strip_prefix(' ').unwrap_or(rest)),
            None if comment.starts_with("expect ") && comment.ends_with("picture") => (comment, ""),
            None => return Ok(false),
        };
        let located = Located { line, text: rest.to_string() };
        let words = rest.split_whitespace().map(String::from);
        match heading {
            "expect" => self.output.push(located.text),
            "expect error" => {
                self.errors.push(located);
                self.implied_status = 1;
            }
            "expect run-time error" => {
                self.others_located.push(located);
                self.implied_status = if kind == Kind::Aleph { 255 } else { 3 };
            }
            "expect warning" => self.others_located.push(located),
            "expect message" => self.messages.push(located.text),
            "expect status" => {
                self.status = Some(rest.parse().map_err(|_| format!("line {line}: no status"))?);
            }
            "expect picture" => self.picture = true,
            "expect tek picture" => self.tek_picture = true,
            "input" => self.input.extend(format!("{rest}\n").bytes()),
            "script" => self.script += &format!("{rest}\n"),
            "command" => self.command.extend(words),
            "options" => self.options.extend(words),
            "arguments" => self.arguments.extend(words),
            _ if heading.starts_with("expect ") => {
                return Err(format!("line {line}: there is no such thing as `{heading}`"));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn expects_messages(&self) -> bool {
        !(self.errors.is_empty() && self.others_located.is_empty() && self.messages.is_empty())
    }

    pub fn asserts_something(&self) -> bool {
        let scripted = |line: &str| line.starts_with("expect") || line.starts_with("screenshot");
        !self.output.is_empty()
            || self.expects_messages()
            || self.status.is_some()
            || self.picture
            || self.tek_picture
            || self.script.lines().any(scripted)
    }

    /// `name` is the test's file name, as messages give it.
    pub fn judge(&self, outcome: &Outcome, name: &str) -> Result<(), String> {
        let faults = [
            self.status_fault(outcome.status),
            self.output_fault(&outcome.output),
            self.message_fault(&outcome.messages, name),
        ];
        let faults: Vec<_> = faults.into_iter().flatten().collect();
        if faults.is_empty() {
            return Ok(());
        }
        let messages: Vec<_> = outcome.messages.lines().take(30).collect();
        Err(format!("{}\n{}", faults.join("\n"), messages.join("\n")))
    }

    fn status_fault(&self, status: Option<i32>) -> Option<String> {
        let wanted = self.status.unwrap_or(self.implied_status);
        match status {
            None => Some("it crashed, or did not end".into()),
            Some(status) => (status != wanted).then(|| format!("status {status}, not {wanted}")),
        }
    }

    fn output_fault(&self, output: &str) -> Option<String> {
        if self.among_other_output {
            let mut rest = output;
            for text in &self.output {
                match rest.split_once(text) {
                    Some((_, after)) => rest = after,
                    None => return Some(format!("no {text:?} in the rest of the output:\n{rest}")),
                }
            }
            return None;
        }
        let written: Vec<_> = output.lines().map(str::trim_end).collect();
        let wanted: Vec<_> = self.output.iter().map(|line| line.trim_end()).collect();
        let at =
            (0..written.len().max(wanted.len())).find(|&at| written.get(at) != wanted.get(at))?;
        let show = |line: Option<&&str>| line.map_or("nothing".into(), |line| format!("{line:?}"));
        let (written, wanted) = (show(written.get(at)), show(wanted.get(at)));
        Some(format!("line {} of the output:\n     wrote {written}\n  expected {wanted}", at + 1))
    }

    fn message_fault(&self, stream: &str, name: &str) -> Option<String> {
        let messages = split_messages(stream);
        for Located { line, text } in self.errors.iter().chain(&self.others_located) {
            let place = format!("{name}:{line}");
            if !messages.iter().any(|m| says(m, text) && points_at(m, &place)) {
                return Some(format!("no message at {place} says {text:?}"));
            }
        }
        if let Some(text) = self.messages.iter().find(|text| !says(stream, text)) {
            return Some(format!("no message says {text:?}"));
        }
        let errors = messages.iter().filter(|message| message.starts_with("error")).count();
        if !self.errors.is_empty() && errors > self.errors.len() {
            return Some(format!("{errors} errors, not {}", self.errors.len()));
        }
        // The emulator's own notes, such as that it made a disk, are not the program's.
        let unexpected = stream.lines().any(|line| !line.starts_with("swilcan: "));
        (unexpected && !self.expects_messages() && !self.among_other_output)
            .then(|| "no message was expected".into())
    }
}

fn split_messages(stream: &str) -> Vec<String> {
    let mut messages = vec![String::new()];
    for line in stream.split_inclusive('\n') {
        if ["error", "warning", "run-time error"].iter().any(|word| line.starts_with(word)) {
            messages.push(String::new());
        }
        messages.last_mut().expect("there is always one").push_str(line);
    }
    messages
}

/// A message quotes the line at fault, expectation and all, and that must not count.
fn says(message: &str, text: &str) -> bool {
    let before_quotation = |line: &str| {
        let headings = ["error", "run-time error", "warning", "message"];
        let starts = headings.iter().filter_map(|heading| line.find(&format!("expect {heading}:")));
        line[..starts.min().unwrap_or(line.len())].contains(text)
    };
    message.lines().any(before_quotation)
}

fn points_at(message: &str, place: &str) -> bool {
    message.split(place).skip(1).any(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()))
}
