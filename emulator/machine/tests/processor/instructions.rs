//! What instructions give, and how faults, throws and signals go.

use swilcan_isa::{FaultKind, Handler, Instruction, Procedure};
use swilcan_machine::process::{Outcome, Settings};

use crate::assemble::{code, file, mending_handler, procedure, results, run, start, system};

/// What the code leaves on top of the stack, after the kinds of the faults that it met.
fn value_of(strings: &[&str], code: Vec<Instruction>) -> String {
    let code = [code![Closure 0, Primitive 0], code, code![OpenPush, Return]].concat();
    let strings = [&["setFaultHandler"], strings].concat();
    let (outcome, values, _) = run(&file(&strings, vec![mending_handler(), procedure(0, 0, code)]));
    assert_eq!(outcome, Outcome::Exit(0));
    values.join(" ")
}

fn mended(kind: FaultKind) -> String {
    format!("{} 7", kind as u8)
}

#[test]
fn division_goes_toward_zero_and_rem_has_the_algols_sign() {
    assert_eq!(value_of(&[], code![Int -7, Int 2, Divide]), "-3");
    assert_eq!(value_of(&[], code![Int -7, Int 2, Rem]), "-1");
    assert_eq!(value_of(&[], code![Int 7, Int -2, Rem]), "1");
    assert_eq!(value_of(&[], code![Int - 7, Int - 2, Rem]), "1");
    assert_eq!(value_of(&[], code![Int - 2147483648, Int - 1, Rem]), "0");
}

#[test]
fn a_fault_is_a_call_whose_result_stands_in() {
    use FaultKind::*;
    let cases = [
        (code![Int 2147483647, Int 1, Add], Overflow),
        (code![Int - 2147483648, Int - 1, Divide], Overflow),
        (code![Int 1, Int 0, Rem], ZeroDivisor),
        (code![Int 1, Float, Int 0, Float, DivideReal], ZeroDivisor),
        (code![Int 1, Nil, AddNumber], WrongKind),
        (code![Int 1, Int 0, Nil, MakeVector], Bounds),
        (code![Int 1, Int 2147483647, Nil, MakeVector], TooLarge),
        (code![Int -1, Int 1, Nil, MakeVector, Int 2, Index], Index),
        (code![Int 0, Int 1, Nil, MakeVector, False, Index], WrongKind),
        (code![Nil, Record 1, Field 0 0], WrongShape),
        (code![Nil, Variant 1, Project 2], WrongTag),
        (code![Closure 0, Call 0 1], Arity),
        (code![Global 0], Undefined),
        (code![OpenPop], OpenEmpty),
    ];
    for (code, kind) in cases {
        assert_eq!(value_of(&[], code), mended(kind));
    }
}

#[test]
fn constants_cannot_be_changed() {
    let refused = format!("{} (1)", FaultKind::Constant as u8);
    assert_eq!(value_of(&[], code![Int 1, Record 1, Local 1, Int 2, SetSlot 0]), refused);
    let frozen = code![Int 1, Int 5, VectorOf 1, Primitive 1, Local 1, Int 1, Int 2, SetIndex];
    assert_eq!(value_of(&["freeze"], frozen), format!("{} (1 5)", FaultKind::Constant as u8));
}

#[test]
fn strings_compare_by_content_whatever_their_length() {
    let strings = &["abc", "def", "abcdef", "abc\0"];
    assert_eq!(value_of(strings, code![String 1, String 2, Concatenate, String 3, Equal]), "true");
    assert_eq!(
        value_of(strings, code![String 3, Int 1, Int 3, Substring, String 1, Equal]),
        "true"
    );
    assert_eq!(value_of(strings, code![String 1, String 4, LessString]), "true");
    assert_eq!(value_of(strings, code![String 3, String 2, LessString]), "true");
    assert_eq!(value_of(strings, code![String 3, Int 7, Int 0, Substring]), "\"\"");
}

#[test]
fn a_roomy_vector_moves_its_bound_within_its_room() {
    let grow = |upper| {
        let make = code![Int 1, Int 2, Primitive 1, Local 1];
        let set = vec![Instruction::new(swilcan_isa::Op::Int, upper, 0)];
        let code = [make, set, code![Int 9, Primitive 2, OpenPush]].concat();
        value_of(&["roomyVector", "setVectorBound"], code)
    };
    assert_eq!(grow(2), "true (1 9 9)");
    assert_eq!(grow(3), "false (1)");
}

#[test]
fn a_throw_unwinds_through_frames_to_the_nearest_handler() {
    let thrower = procedure(0, 0, code![Int 5, Throw]);
    let code = code![Int 1, Int 2, Closure 0, Call 0 0, Return, Add, OpenPush, Return];
    let handlers = vec![Handler { from: 2, to: 4, target: 5, depth: 2 }];
    let entry = Procedure { handlers, ..procedure(0, 0, code) };
    assert_eq!(run(&file(&[], vec![thrower, entry])).1, ["6"]);
}

#[test]
fn a_handler_that_catches_its_own_throw_can_be_stopped() {
    let handlers = vec![Handler { from: 0, to: 2, target: 1, depth: 1 }];
    let entry = Procedure { handlers, ..procedure(0, 0, code![Nil, Throw]) };
    let mut process = start(&file(&[], vec![entry]), Settings::default()).unwrap();
    assert_eq!(process.run(&mut system(), &mut 100), Outcome::Budget);
}

#[test]
fn a_fault_with_no_handler_ends_the_process() {
    let (outcome, ..) = run(&file(&[], vec![procedure(0, 0, code![Nil, Throw])]));
    assert_eq!(outcome, Outcome::Crash("run-time error: nothing catches what was thrown\n".into()));
}

#[test]
fn endless_recursion_and_allocation_run_out_of_memory() {
    let recursion = code![Local 0, Call 0 0, Return];
    let allocation = code![Nil, Local 1, Box, SetLocal 1, Jump 1];
    let pushing = code![Nil, OpenPush, Jump 0];
    for (code, cause) in [
        (recursion, "nested too deeply"),
        (allocation, "out of memory"),
        (pushing, "out of memory"),
    ] {
        let settings = Settings { memory: 8 << 20, ..Settings::default() };
        let mut process = start(&file(&[], vec![procedure(0, 0, code)]), settings).unwrap();
        let outcome = process.run(&mut system(), &mut { u64::MAX });
        assert!(matches!(&outcome, Outcome::Crash(why) if why.contains(cause)), "{outcome:?}");
    }
}

#[test]
fn garbage_does_not_count_against_the_limit() {
    let keep_one = code![
        Nil, Int 1, Int 300, Int 1, ForEnter 11, Int 1, Int 100000, Local 2, MakeVector, SetLocal 1,
        ForNext 5, Local 1, Int 77, Index, OpenPush, Return,
    ];
    let (outcome, values, _) = run(&file(&[], vec![procedure(0, 0, keep_one)]));
    assert_eq!((outcome, values), (Outcome::Exit(0), vec!["300".to_string()]));
}

#[test]
fn a_signal_is_a_call_between_instructions_and_holds_back_the_next() {
    let handler = procedure(1, 0, code![Local 1, OpenPush, Return]);
    let entry = procedure(0, 0, code![Closure 0, Primitive 0, Jump 2]);
    let mut process =
        start(&file(&["setSignalHandler"], vec![handler, entry]), Settings::default()).unwrap();
    for bits in [0, 5, 2] {
        process.signals |= bits;
        assert_eq!(process.run(&mut system(), &mut 100), Outcome::Budget);
    }
    assert_eq!((results(&process), process.signals), (vec!["5".to_string()], 2));
}
