//! The manual pages and shell completions, both made from the command line's own description.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use clap::CommandFactory;

use crate::Failure;
use crate::cli::CommandLine;

pub fn print_completions(shell: clap_complete::Shell) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut CommandLine::command(), "swilcan", &mut script);
    io::stdout().write_all(&script).map_err(Failure::from_output)
}

pub fn write_pages(folder: &Path) -> Result<(), Failure> {
    fs::create_dir_all(folder)
        .and_then(|()| clap_mangen::generate_to(CommandLine::command(), folder))
        .map_err(|error| Failure::about(folder, error))
}
