//! The last step of translation: jumps get their distances, and instructions their handlers.

use super::{Code, Inst};
use crate::process::{Threaded, handler_for};

/// `jumps` gives the index of each instruction that jumps, and that of its target.
pub fn link(
    mut code: Vec<Inst>,
    jumps: impl Iterator<Item = (usize, usize)>,
    frame: u16,
) -> Box<[Threaded]> {
    let mut targets = vec![None; code.len()];
    jumps.for_each(|(index, target)| targets[index] = Some(target));
    // From the end, so that what a forward jump leads to has been shortened already.
    for index in (0..code.len()).rev() {
        let Some(target) = targets[index].filter(|&target| target > index) else { continue };
        match (code[index].code, code[target].code) {
            (_, Code::Jump) => targets[index] = targets[target],
            // These never trap, so a copy of one needs no stable place of its own.
            (Code::Jump, Code::Loop | Code::Return | Code::ReturnOne | Code::ReturnMany) => {
                (code[index], targets[index]) = (code[target], targets[target]);
            }
            _ => {}
        }
    }
    let thread = |(index, (&inst, &target)): (usize, (&Inst, &Option<usize>))| {
        let code_at = |index: usize| code.get(index).map(|inst| inst.code);
        let handler = handler_for(inst.code, code_at(index + 1), target.and_then(code_at));
        let inst = target.map_or(inst, |target| {
            let distance = (target as isize - index as isize) * size_of::<Threaded>() as isize;
            Inst::with_wide(inst.code, inst.a, distance as u32, inst.k)
        });
        Threaded::new(inst, handler, frame)
    };
    code.iter().zip(&targets).enumerate().map(thread).collect()
}
