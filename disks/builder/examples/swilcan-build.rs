//! `swilcan-build OUT`, from the project's root: builds the system disk for `swilcan --system OUT`.
//! It is an example because `cargo install --git` refuses a repository with a second binary.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use swilcan_manifest::Error;

fn main() -> ExitCode {
    let arguments: Vec<PathBuf> = env::args_os().skip(1).map(PathBuf::from).collect();
    let faults = match arguments.as_slice() {
        [out] if !out.to_string_lossy().starts_with('-') => {
            build(out).unwrap_or_else(|fault| vec![fault])
        }
        _ => {
            eprintln!("usage: swilcan-build OUT    (from the project's root)");
            return ExitCode::from(2);
        }
    };
    for fault in &faults {
        eprintln!("{}", fault.0.trim_end());
    }
    ExitCode::from(u8::from(!faults.is_empty()))
}

/// Even a disk with faults is written, since the parts that did build can still be tried.
fn build(out: &Path) -> Result<Vec<Error>, Error> {
    let build = swilcan_builder::build(Path::new(swilcan_builder::MANIFEST))?;
    // A machine that is still running from the old file keeps it.
    let draft = out.with_extension("new");
    let written = fs::write(&draft, build.image).and_then(|()| fs::rename(&draft, out));
    written.map_err(|error| Error::about(out, error))?;
    Ok(build.faults)
}
