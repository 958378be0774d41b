//! Swilcan's host side: the command line, settings, windows, sound, the terminal and scripts.
//! It alone knows SDL, cpal and the wall clock.

mod cli;
mod failure;
mod input;
mod manual;
mod picture;
mod settings;
mod text;
mod window;

use std::process::ExitCode;

use clap::Parser;

use cli::{Command, CommandLine};
use failure::{Failure, note};

/// The whole program. `built_in` is the image of the system disk.
pub fn main(built_in: &'static [u8]) -> ExitCode {
    let line = CommandLine::parse();
    let command =
        line.command.unwrap_or(Command::Boot(cli::Boot { disk: None, options: line.boot }));
    let status = obey(command, built_in).unwrap_or_else(|failure| {
        if !failure.message.is_empty() {
            note(failure.message);
        }
        failure.status
    });
    ExitCode::from(status as u8)
}

fn obey(command: Command, _built_in: &'static [u8]) -> Result<i32, Failure> {
    match command {
        Command::Completions { shell } => manual::print_completions(shell).map(|()| 0),
        Command::Manual { folder } => manual::write_pages(&folder).map(|()| 0),
        _ => Err(Failure::new("this build cannot start the machine")),
    }
}
