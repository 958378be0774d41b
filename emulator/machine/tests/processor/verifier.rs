//! Each thing that the verifier refuses.

use swilcan_isa::{Handler, Instruction, Procedure};
use swilcan_machine::code::Library;
use swilcan_machine::stop::Stop;

use crate::assemble::{code, file, procedure};

fn complaint(procedure: Procedure) -> String {
    let library = Library::new();
    let file = library.load(&file(&["noSuchThing"], vec![procedure]).encode()).unwrap();
    match file.entry().prepare(&library) {
        Err(Stop::Fault(_, Some(why))) => why.into(),
        _ => "accepted".into(),
    }
}

#[test]
fn invalid_code_is_refused_with_the_reason() {
    let cases: [(Vec<Instruction>, &str); 15] = [
        (code![], "runs off its end"),
        (code![Nil], "runs off its end"),
        (code![Jump 5], "runs off its end"),
        (code![Drop 1, Return], "pops more"),
        (code![Nil, Slide 1, Return], "pops more"),
        (code![Nil, Jump 0], "depths 1 and 2"),
        (code![Local 1, Return], "no such slot"),
        (code![Nil, SetLocal 0, Return], "no such slot"),
        (code![Capture 0, Return], "no such captured value"),
        (code![String 9, Return], "no such string"),
        (code![Closure 1, Return], "no such procedure"),
        (code![Nil, Field 0 2, Return], "no such field"),
        (code![Primitive 0, Return], "no primitive noSuchThing"),
        (code![Int 0, Switch 0 2, Jump 3, Return], "lacks its jumps"),
        (code![Nil, Call 0 70000, Return], "65000 slots"),
    ];
    for (code, reason) in cases {
        let complaint = complaint(procedure(0, 0, code));
        assert!(complaint.contains(reason), "{complaint:?} does not say {reason:?}");
    }
}

#[test]
fn a_handler_must_keep_the_running_procedure() {
    let with_depth = |depth| {
        let handlers = vec![Handler { from: 0, to: 1, target: 1, depth }];
        complaint(Procedure { handlers, ..procedure(0, 0, code![Return, Return]) })
    };
    assert!(with_depth(0).contains("drops the running procedure"));
    assert_eq!(with_depth(1), "accepted");
}

#[test]
fn a_newer_format_is_named() {
    let mut bytes = file(&[], vec![procedure(0, 0, code![Return])]).encode();
    bytes[4] = 9;
    let Err(Stop::Fault(_, Some(why))) = Library::new().load(&bytes) else { panic!("it loaded") };
    assert!(why.contains("code format 9"), "{why}");
}
