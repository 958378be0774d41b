//! The units that a suspended process has not started yet, but may. They are saved with it, so that
//! after an upgrade its old code never meets a new unit whose private names or types have changed.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use swilcan_disk::object::Hash;
use swilcan_disk::unit_of;
use swilcan_isa::FaultKind;

use super::decode::code_file;
use super::encode::CodeFiles;
use crate::code::File;
use crate::process::Process;
use crate::stop::Stop;
use crate::system::System;

/// The code of each unit, by its name.
pub(super) type Units = BTreeMap<Vec<u8>, Hash>;

/// The code that was saved with a process for a unit, if there is any and it can still be had.
pub fn saved_unit(process: &Process, system: &mut System, unit: &[u8]) -> Option<&'static File> {
    code_file(&process.library, system, process.stores.units.get(unit)?).ok()
}

/// Finds the units that some code can lead a process to start, and adds their code to it.
pub(super) fn gather(process: &Process, system: &mut System, code: &mut CodeFiles) -> Units {
    let mut units = Units::new();
    let mut seen = FxHashSet::default();
    let mut waiting: Vec<&'static File> = code.values().copied().collect();
    while let Some(file) = waiting.pop() {
        for unit in units_named_in(file).filter(|&unit| seen.insert(unit)) {
            if process.global(&[unit, b":"].concat()).is_some() {
                continue;
            }
            let saved = saved_unit(process, system, unit);
            let read =
                || system.unit_code(unit).map_err(|why| Stop::fault(FaultKind::Undefined, why));
            if let Some(file) = saved.or_else(|| process.library.unit(unit, read).ok()) {
                units.insert(unit.to_vec(), *file.digest());
                code.insert(*file.digest(), file);
                waiting.push(file);
            }
        }
    }
    units
}

/// The units of those strings in a code file that look like the names of globals.
fn units_named_in(file: &'static File) -> impl Iterator<Item = &'static [u8]> {
    let strings = (0..).map_while(|index| file.has_string(index).then(|| file.string(index)));
    let is_global = |text: &&[u8]| text.contains(&b':') && !text.contains(&b' ');
    strings.filter(is_global).map(unit_of)
}
