//! The host's standard streams. Input is read only when the guest wants it, so a program takes no
//! more of a pipe than it must, and an idle one leaves the terminal alone.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;

use rustix::event::{PollFd, PollFlags, Timespec};
use rustix::io::Errno;
use rustix::stdio::stdin;
use rustix::termios::{self, LocalModes, OptionalActions, SpecialCodeIndex, Termios};
use rustyline::error::ReadlineError;
use rustyline::{Config, DefaultEditor};
use swilcan_isa::primitives::system::{MODE_NO_ECHO, MODE_RAW};
use swilcan_machine::{Machine, Stream};

use super::mailbox::{Message, Postbox};
use crate::Failure;

const LONGEST_PROMPT: usize = 4096;

enum Request {
    Bytes,
    Line { prompt: String },
}

pub struct Terminal {
    /// How the terminal was found, if standard input is one.
    original: Option<Termios>,
    mode: i32,
    /// Where typed lines are remembered, if lines are edited.
    editing: Option<Option<PathBuf>>,
    /// The unfinished last line of the output, which the editor redraws as its prompt.
    prompt: Vec<u8>,
    reader: Option<Sender<Request>>,
    /// Whether the reader has yet to answer, and whether it is in the editor.
    pending: Option<bool>,
    postbox: Postbox,
}

impl Terminal {
    pub fn new(postbox: Postbox) -> Terminal {
        let original = termios::tcgetattr(stdin()).ok();
        let prompt = Vec::new();
        Terminal { original, mode: 0, editing: None, prompt, reader: None, pending: None, postbox }
    }

    /// Turns on line editing and history, if a person is there to use them.
    pub fn edit_lines(&mut self, history: Option<PathBuf>) {
        let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        if self.is_interactive() && io::stdout().is_terminal() && !is_dumb {
            self.editing = Some(history);
        }
    }

    pub fn is_interactive(&self) -> bool {
        self.original.is_some()
    }

    /// Whether standard input is only a device like `/dev/null`.
    pub fn is_absent(&self) -> bool {
        let is_device = |mode| rustix::fs::FileType::from_raw_mode(mode).is_char_device();
        !self.is_interactive() && rustix::fs::fstat(stdin()).is_ok_and(|s| is_device(s.st_mode))
    }

    pub fn is_reading(&self) -> bool {
        self.pending.is_some()
    }

    pub fn note_answer(&mut self) {
        self.pending = None;
    }

    /// Passes on what the guest has written.
    pub fn write_output(&mut self, machine: &mut Machine) -> Result<(), Failure> {
        for (stream, bytes) in machine.take_output() {
            let written = match stream {
                Stream::Output => write_patiently(&mut io::stdout().lock(), &bytes),
                Stream::Error => write_patiently(&mut io::stderr().lock(), &bytes),
            };
            match written {
                Ok(()) if self.editing.is_some() => self.note_prompt(&bytes),
                Ok(()) => {}
                Err(error) if stream == Stream::Output && !self.has_gone(&error) => {
                    return Err(Failure::from_output(error));
                }
                Err(_) => machine.close_output(stream),
            }
        }
        Ok(())
    }

    /// Whether a write failed because the pipe's reader, or the terminal, is no longer there.
    fn has_gone(&self, error: &io::Error) -> bool {
        error.kind() == io::ErrorKind::BrokenPipe
            || self.is_interactive() && Errno::from_io_error(error) == Some(Errno::IO)
    }

    fn note_prompt(&mut self, bytes: &[u8]) {
        self.prompt.extend(bytes);
        let line =
            self.prompt.iter().rposition(|byte| b"\n\r".contains(byte)).map_or(0, |at| at + 1);
        self.prompt.drain(..line.max(self.prompt.len().saturating_sub(LONGEST_PROMPT)));
    }

    /// Gives the terminal the mode that the guest has asked for.
    pub fn follow_mode(&mut self, mode: i32) {
        let mode = mode & (MODE_RAW | MODE_NO_ECHO);
        let Some(original) = &self.original else { return };
        if mode == self.mode || self.pending == Some(true) {
            return;
        }
        let mut wanted = original.clone();
        if mode & MODE_RAW != 0 {
            wanted.local_modes.remove(LocalModes::ICANON);
            wanted.special_codes[SpecialCodeIndex::VMIN] = 1;
            wanted.special_codes[SpecialCodeIndex::VTIME] = 0;
        }
        if mode & MODE_NO_ECHO != 0 {
            wanted.local_modes.remove(LocalModes::ECHO);
        }
        set_terminal(&wanted);
        self.mode = mode;
    }

    /// Asks for input, which comes as a message.
    pub fn ask(&mut self) {
        let edits = self.editing.is_some() && self.mode == 0;
        self.pending = Some(edits);
        if !edits && is_ready(stdin(), PollFlags::IN, Some(&Timespec::default())) {
            return self.postbox.post(read_bytes());
        }
        let reader = self.reader.get_or_insert_with(|| {
            let (sender, requests) = channel();
            let (postbox, history) = (self.postbox.clone(), self.editing.clone().flatten());
            thread::spawn(move || serve(&requests, &postbox, history));
            sender
        });
        let prompt = String::from_utf8_lossy(&std::mem::take(&mut self.prompt)).into_owned();
        if reader.send(if edits { Request::Line { prompt } } else { Request::Bytes }).is_err() {
            self.postbox.post(Message::EndOfInput);
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let in_editor = self.pending == Some(true);
        if let Some(original) = self.original.as_ref().filter(|_| in_editor || self.mode != 0) {
            set_terminal(original);
        }
        if in_editor {
            // Leave the editor's line, and its way of marking pasted text.
            let _ = write_patiently(&mut io::stdout(), b"\x1b[?2004l\n");
        }
    }
}

fn set_terminal(modes: &Termios) {
    // This fails only when the terminal has gone.
    let _ = termios::tcsetattr(stdin(), OptionalActions::Now, modes);
}

fn is_ready(stream: impl std::os::fd::AsFd, what: PollFlags, patience: Option<&Timespec>) -> bool {
    rustix::event::poll(&mut [PollFd::new(&stream, what)], patience).is_ok_and(|ready| ready > 0)
}

/// Writes past the stream's buffer, and waits even if a parent has left it set not to.
fn write_patiently(stream: &mut (impl Write + std::os::fd::AsFd), bytes: &[u8]) -> io::Result<()> {
    let mut rest = bytes;
    while !rest.is_empty() {
        match rustix::io::write(&*stream, rest) {
            Ok(count) => rest = &rest[count..],
            Err(Errno::AGAIN | Errno::INTR) => drop(is_ready(&*stream, PollFlags::OUT, None)),
            Err(error) => return Err(error.into()),
        }
    }
    Ok(())
}

fn read_bytes() -> Message {
    let mut bytes = vec![0; 1 << 16];
    loop {
        match rustix::io::read(stdin(), &mut bytes) {
            Err(Errno::AGAIN | Errno::INTR) => drop(is_ready(stdin(), PollFlags::IN, None)),
            Ok(0) | Err(_) => return Message::EndOfInput,
            Ok(count) => {
                bytes.truncate(count);
                return Message::Input(bytes);
            }
        }
    }
}

/// The reading thread: one answer to each request.
fn serve(requests: &Receiver<Request>, postbox: &Postbox, history: Option<PathBuf>) {
    let mut editor = None;
    for request in requests {
        let answer = match request {
            Request::Line { prompt } => editor
                .get_or_insert_with(|| LineEditor::new(history.clone()))
                .as_mut()
                .map_or_else(read_bytes, |editor| editor.read(&prompt)),
            Request::Bytes => read_bytes(),
        };
        postbox.post(answer);
    }
}

/// History is a convenience, so a file of it that cannot be read or written is passed over.
struct LineEditor {
    editor: DefaultEditor,
    history: Option<PathBuf>,
}

impl LineEditor {
    fn new(history: Option<PathBuf>) -> Option<LineEditor> {
        let config = Config::builder().auto_add_history(true).max_history_size(1000).ok()?;
        let mut editor = DefaultEditor::with_config(config.build()).ok()?;
        if let Some(path) = &history {
            let _ = path.parent().map(std::fs::create_dir_all);
            let _ = editor.load_history(path);
        }
        Some(LineEditor { editor, history })
    }

    fn read(&mut self, prompt: &str) -> Message {
        match self.editor.readline(prompt) {
            Ok(line) => {
                let _ = self.history.as_ref().map(|path| self.editor.append_history(path));
                Message::Input(format!("{line}\n").into_bytes())
            }
            Err(ReadlineError::Interrupted) => Message::LineAbandoned,
            // Bytes that are not UTF-8 cost the line that they were in, and no more.
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                Message::Input(b"\n".into())
            }
            Err(_) => Message::EndOfInput,
        }
    }
}
