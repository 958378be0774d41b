//! Builds the system disk, which `src/main.rs` embeds.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

fn main() -> ExitCode {
    let faults = match swilcan_builder::build(Path::new(swilcan_builder::MANIFEST)) {
        Ok(build) => {
            for input in &build.inputs {
                println!("cargo::rerun-if-changed={}", input.display());
            }
            let folder = PathBuf::from(env::var_os("OUT_DIR").expect("cargo names a folder"));
            fs::write(folder.join("system.disk"), build.image).expect("cargo's folder is writable");
            build.faults
        }
        Err(fault) => vec![fault],
    };
    for fault in &faults {
        eprintln!("{fault}");
    }
    ExitCode::from(u8::from(!faults.is_empty()))
}
