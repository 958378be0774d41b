//! The kinds of fault. A kind's number is its place in the list: add only at the end.

macro_rules! faults {
    ($($kind:ident $meaning:literal;)*) => {
        /// Why an instruction could not be carried out.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum FaultKind { $(#[doc = $meaning] $kind),* }

        impl FaultKind {
            pub const ALL: &[FaultKind] = &[$(FaultKind::$kind),*];

            pub fn meaning(self) -> &'static str {
                match self { $(FaultKind::$kind => $meaning),* }
            }
        }
    };
}

faults! {
    Overflow "the result does not fit in an integer";
    ZeroDivisor "division by zero";
    NotFinite "the result is not a finite real";
    WrongKind "a value is of the wrong kind";
    WrongShape "the value is no record of that shape";
    WrongTag "the variant has another tag";
    Index "an index is out of bounds";
    Bounds "the upper bound is below the lower";
    Constant "a constant cannot be changed";
    Arity "the procedure takes other arguments, or gives other results";
    Undefined "the global has no value";
    OpenEmpty "the open stack is empty";
    Argument "an argument is out of range";
    TooLarge "the object would be too large";
    OutOfMemory "the process has run out of memory";
    Uncaught "nothing catches what was thrown";
    BadCode "the code is not valid";
    Store "a stored object cannot be read";
}
