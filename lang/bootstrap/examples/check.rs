//! Type-checks files as one system unit: `check [--list] FILE...`. With `--` between groups of
//! files, each group is a unit that uses those before it. `--list` shows the last unit's code.

use std::process::ExitCode;

use swilcan_bootstrap::{Compiler, Source};

fn main() -> ExitCode {
    let (flags, paths): (Vec<_>, Vec<_>) = std::env::args().skip(1).partition(|it| it == "--list");
    match check(&paths) {
        Ok(listing) if !flags.is_empty() => print!("{listing}"),
        Ok(_) => {}
        Err(problem) => {
            eprintln!("{problem}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

fn check(paths: &[String]) -> Result<String, Box<dyn std::error::Error>> {
    let mut compiler = Compiler::new();
    let (mut interfaces, mut listing) = (Vec::new(), String::new());
    for group in paths.split(|path| path == "--") {
        let sources = group.iter().map(read).collect::<Result<Vec<_>, _>>()?;
        let unit = compiler.compile("unit", &sources, &interfaces.iter().collect::<Vec<_>>())?;
        listing = swilcan_isa::disassemble(&unit.code);
        interfaces.push(unit.interface);
    }
    Ok(listing)
}

fn read(path: &String) -> Result<Source, String> {
    let text = std::fs::read(path).map_err(|error| format!("{path}: {error}"))?;
    Ok(Source { path: path.clone(), shown: path.clone(), text })
}
