//! The programs in the docs, run in the order of their page on one disk.

use std::fs;
use std::path::PathBuf;

use libtest_mimic::Trial;

use crate::expectations::Expectations;
use crate::step::DISK;
use crate::support::Sandbox;
use crate::{LANGUAGES, all_faults};

struct Example {
    line: usize,
    extension: &'static str,
    source: String,
    input: String,
    output: Option<String>,
}

/// The test of a page, if it has any examples.
pub fn trial(page: PathBuf) -> Option<Trial> {
    let examples = examples(&fs::read_to_string(&page).ok()?);
    let name = page.display().to_string();
    (!examples.is_empty()).then(|| {
        Trial::test(name, move || {
            let sandbox = Sandbox::default();
            let faults = examples.iter().filter_map(|example| {
                let fault = run(&sandbox, example).err()?;
                Some(format!("{}:{}: {fault}", page.display(), example.line))
            });
            Ok(all_faults(faults)?)
        })
    })
}

fn examples(page: &str) -> Vec<Example> {
    let mut examples: Vec<Example> = Vec::new();
    let mut after_example = false;
    let mut lines = page.lines().zip(1..);
    while let Some((text, line)) = lines.next() {
        let Some(tag) = text.strip_prefix("```") else { continue };
        let body = lines.by_ref().take_while(|(text, _)| !text.starts_with("```"));
        let body: String = body.map(|(text, _)| format!("{text}\n")).collect();
        let language = LANGUAGES.iter().find(|(language, _)| *language == tag);
        match (language, examples.last_mut().filter(|_| after_example)) {
            (Some(&(_, extension)), _) => {
                let input = String::new();
                examples.push(Example { line, extension, source: body, input, output: None });
            }
            (None, Some(example)) if tag == "input" => example.input = body,
            (None, Some(example)) if tag == "output" => example.output = Some(body),
            _ => {}
        }
        after_example = language.is_some() || (after_example && tag == "input");
    }
    examples
}

fn run(sandbox: &Sandbox, example: &Example) -> Result<(), String> {
    let name = format!("example.{}", example.extension);
    sandbox.write(&name, &example.source);
    let arguments = ["run", "--headless", "--disk", DISK, &name];
    let outcome = sandbox.run_with_input(&arguments, example.input.as_bytes());
    let mut expected = Expectations::default();
    match &example.output {
        Some(output) => expected.output.extend(output.lines().map(String::from)),
        // An example that gets as far as waiting for its reader has done all that it can.
        None if outcome.status == Some(3) && outcome.messages.contains("the mouse") => {
            return Ok(());
        }
        None => expected.among_other_output = true,
    }
    expected.judge(&outcome, &name)
}
