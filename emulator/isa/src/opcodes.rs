//! The instruction table. The decoder, verifier, disassembler, reference page and the guest
//! emitter all derive from it. An opcode's number is its place in the table: add only at the end.

/// What an instruction's operand stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// A number from 0 up.
    Count,
    /// A signed 32-bit integer.
    Int,
    /// A finite real: eight bytes, low byte first.
    Real,
    /// An index into the file's strings.
    String,
    /// An index into the file's shapes.
    Shape,
    /// An index into the file's procedures.
    Procedure,
    /// The index of an instruction in the same procedure.
    Target,
}

/// What an instruction does to the depth of the stack when it does not jump.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Pops the first number of values and pushes the second.
    Fixed(u8, u8),
    /// Depends on the operands, as the instruction's description says.
    Varies,
}

/// Where control can go after an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Next,
    /// To the next instruction or the target.
    Branch,
    /// To the target only.
    Jump,
    /// Out of the procedure.
    Leave,
}

macro_rules! opcodes {
    ($($op:ident $name:literal [$($operand:ident),*] $effect:expr, $flow:ident,
        $stack:literal, $meaning:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u8)]
        pub enum Op { $(#[doc = $meaning] $op),* }

        impl Op {
            pub const ALL: &[Op] = &[$(Op::$op),*];

            pub fn name(self) -> &'static str {
                match self { $(Op::$op => $name),* }
            }

            pub fn operands(self) -> &'static [Operand] {
                match self { $(Op::$op => &[$(Operand::$operand),*]),* }
            }

            pub fn effect(self) -> Effect {
                use Effect::{Fixed, Varies};
                match self { $(Op::$op => $effect),* }
            }

            pub fn flow(self) -> Flow {
                match self { $(Op::$op => Flow::$flow),* }
            }

            /// The top of the stack before and after, and what the instruction does.
            pub fn description(self) -> (&'static str, &'static str) {
                match self { $(Op::$op => ($stack, $meaning)),* }
            }
        }
    };
}

opcodes! {
    Nil "nil" [] Fixed(0, 1), Next, "-> nil", "The value nil.";
    True "true" [] Fixed(0, 1), Next, "-> true", "The value true.";
    False "false" [] Fixed(0, 1), Next, "-> false", "The value false.";
    Int "int" [Int] Fixed(0, 1), Next, "-> int", "An integer.";
    Real "real" [Real] Fixed(0, 1), Next, "-> real", "A real.";
    String "string" [String] Fixed(0, 1), Next, "-> string", "A string.";
    Pixel "pixel" [Count, Count] Fixed(0, 1), Next, "-> pixel", "The pixel with the bits a (plane 0 lowest) and b planes.";

    Local "local" [Count] Fixed(0, 1), Next, "-> value", "Copy slot a. Slot 0 is the running procedure, and its arguments follow.";
    SetLocal "setLocal" [Count] Fixed(1, 0), Next, "value ->", "Store into slot a, which is not 0.";
    Capture "capture" [Count] Fixed(0, 1), Next, "-> value", "The running procedure's captured value a, from 0.";
    Global "global" [String] Fixed(0, 1), Next, "-> value", "Read the process's global named a, first starting its unit if need be.";
    SetGlobal "setGlobal" [String] Fixed(1, 0), Next, "value ->", "Store into a global that exists, first starting its unit if need be.";
    DefineGlobal "defineGlobal" [String] Fixed(1, 0), Next, "value ->", "Store into a global, which need not exist.";
    Drop "drop" [Count] Varies, Next, "a values ->", "Discard values.";
    Slide "slide" [Count] Varies, Next, "a values, top -> top", "Discard values from under the top one.";
    Swap "swap" [] Fixed(2, 2), Next, "x y -> y x", "Exchange two values.";
    Box "box" [] Fixed(1, 1), Next, "value -> box", "Make a location.";
    Unbox "unbox" [] Fixed(1, 1), Next, "box -> value", "Read a location.";
    SetBox "setBox" [] Fixed(2, 0), Next, "value box ->", "Store into a location.";

    Add "add" [] Fixed(2, 1), Next, "int int -> int", "Add; overflow is a fault, here and below.";
    Subtract "subtract" [] Fixed(2, 1), Next, "int int -> int", "Subtract.";
    Multiply "multiply" [] Fixed(2, 1), Next, "int int -> int", "Multiply.";
    Divide "divide" [] Fixed(2, 1), Next, "int int -> int", "Divide, toward zero.";
    Rem "rem" [] Fixed(2, 1), Next, "int int -> int", "The remainder, negative only for a negative dividend and a positive divisor.";
    Negate "negate" [] Fixed(1, 1), Next, "int -> int", "Negate.";
    Less "less" [] Fixed(2, 1), Next, "int int -> bool", "Compare integers.";
    LessEqual "lessEqual" [] Fixed(2, 1), Next, "int int -> bool", "Compare integers.";
    Greater "greater" [] Fixed(2, 1), Next, "int int -> bool", "Compare integers.";
    GreaterEqual "greaterEqual" [] Fixed(2, 1), Next, "int int -> bool", "Compare integers.";

    AddReal "addReal" [] Fixed(2, 1), Next, "real real -> real", "Add; a result that is not finite is a fault, here and below.";
    SubtractReal "subtractReal" [] Fixed(2, 1), Next, "real real -> real", "Subtract.";
    MultiplyReal "multiplyReal" [] Fixed(2, 1), Next, "real real -> real", "Multiply.";
    DivideReal "divideReal" [] Fixed(2, 1), Next, "real real -> real", "Divide.";
    NegateReal "negateReal" [] Fixed(1, 1), Next, "real -> real", "Negate.";
    LessReal "lessReal" [] Fixed(2, 1), Next, "real real -> bool", "Compare reals.";
    LessEqualReal "lessEqualReal" [] Fixed(2, 1), Next, "real real -> bool", "Compare reals.";
    GreaterReal "greaterReal" [] Fixed(2, 1), Next, "real real -> bool", "Compare reals.";
    GreaterEqualReal "greaterEqualReal" [] Fixed(2, 1), Next, "real real -> bool", "Compare reals.";
    Float "float" [] Fixed(1, 1), Next, "int -> real", "Convert the top value.";
    FloatUnder "floatUnder" [] Fixed(2, 2), Next, "int y -> real y", "Convert the value under the top one.";

    AddNumber "addNumber" [] Fixed(2, 1), Next, "number number -> number", "Add two integers as integers, and other numbers as reals. What is no number is a fault.";
    SubtractNumber "subtractNumber" [] Fixed(2, 1), Next, "number number -> number", "Subtract, likewise.";
    MultiplyNumber "multiplyNumber" [] Fixed(2, 1), Next, "number number -> number", "Multiply, likewise.";
    LessNumber "lessNumber" [] Fixed(2, 1), Next, "number number -> bool", "Compare numbers of either kind.";
    LessEqualNumber "lessEqualNumber" [] Fixed(2, 1), Next, "number number -> bool", "Compare numbers of either kind.";
    GreaterNumber "greaterNumber" [] Fixed(2, 1), Next, "number number -> bool", "Compare numbers of either kind.";
    GreaterEqualNumber "greaterEqualNumber" [] Fixed(2, 1), Next, "number number -> bool", "Compare numbers of either kind.";

    Concatenate "concatenate" [] Fixed(2, 1), Next, "string string -> string", "Join strings.";
    Substring "substring" [] Fixed(3, 1), Next, "string start length -> string", "Part of a string, counted from 1. An empty part may start just past the end.";
    LessString "lessString" [] Fixed(2, 1), Next, "string string -> bool", "Compare strings byte by byte.";
    LessEqualString "lessEqualString" [] Fixed(2, 1), Next, "string string -> bool", "Compare strings byte by byte.";
    GreaterString "greaterString" [] Fixed(2, 1), Next, "string string -> bool", "Compare strings byte by byte.";
    GreaterEqualString "greaterEqualString" [] Fixed(2, 1), Next, "string string -> bool", "Compare strings byte by byte.";

    Same "same" [] Fixed(2, 1), Next, "x y -> bool", "Identity: for integers, booleans, pixels, nil and objects with an identity.";
    Equal "equal" [] Fixed(2, 1), Next, "x y -> bool", "Reals by value; strings, variants and pairs by content; all else by identity.";
    Not "not" [] Fixed(1, 1), Next, "bool -> bool", "True if the value is false.";

    Jump "jump" [Target] Fixed(0, 0), Jump, "->", "Jump.";
    JumpIf "jumpIf" [Target] Fixed(1, 0), Branch, "bool ->", "Jump unless the value is false.";
    JumpUnless "jumpUnless" [Target] Fixed(1, 0), Branch, "bool ->", "Jump if the value is false.";
    AndThen "andThen" [Target] Fixed(1, 0), Branch, "bool ->", "If the value is false, keep it and jump.";
    OrElse "orElse" [Target] Fixed(1, 0), Branch, "bool ->", "Unless the value is false, keep it and jump.";
    ForEnter "forEnter" [Target] Fixed(3, 3), Branch, "i limit step -> i limit step", "Jump if i is past the limit: above it, or below it when the step is negative.";
    ForNext "forNext" [Target] Fixed(3, 3), Branch, "i limit step -> i limit step", "If i + step is not past the limit, make it the new i and jump. Never overflows.";
    Switch "switch" [Int, Count] Fixed(1, 0), Next, "int ->", "The next b instructions are jumps, for the values a, a + 1 and so on. Take that jump, or pass them all.";

    Closure "closure" [Procedure] Varies, Next, "captured values -> procedure", "Make a procedure value from procedure a and as many values as it captures.";
    Call "call" [Count, Count] Varies, Next, "procedure, a arguments -> b results", "Call. Other counts than the procedure's own are a fault.";
    TailCall "tailCall" [Count] Varies, Leave, "procedure, a arguments ->", "Call in place of the running procedure, which gives as many results.";
    Return "return" [] Varies, Leave, "results ->", "Return the top values, as many as the procedure has results.";
    Throw "throw" [] Fixed(1, 0), Leave, "value ->", "Unwind to the nearest handler, and give it the value.";
    Primitive "primitive" [String] Varies, Next, "arguments -> result, if any", "Apply the primitive named a.";

    Record "record" [Shape] Varies, Next, "fields -> record", "Make a record of shape a.";
    Field "field" [Shape, Count] Fixed(1, 1), Next, "record -> value", "Field b, from 0, of a record that must have shape a.";
    SetField "setField" [Shape, Count] Fixed(2, 0), Next, "record value ->", "Store into field b of a record that must have shape a. A constant field is a fault.";
    HasShape "hasShape" [Shape] Fixed(1, 1), Next, "value -> bool", "Whether the value is a record of shape a.";
    Slot "slot" [Count] Fixed(1, 1), Next, "record -> value", "Field a of a record of any shape.";
    SetSlot "setSlot" [Count] Fixed(2, 0), Next, "record value ->", "Store into field a of a record of any shape. A constant field is a fault.";

    MakeVector "makeVector" [] Fixed(3, 1), Next, "lwb upb value -> vector", "A vector of one value throughout. An upper bound below the lower is a fault.";
    VectorOf "vectorOf" [Count] Varies, Next, "lwb, a values -> vector", "A vector of the values given; there may be none.";
    Index "index" [] Fixed(2, 1), Next, "vector int -> value", "Read an element.";
    SetIndex "setIndex" [] Fixed(3, 0), Next, "vector int value ->", "Store into an element. A frozen vector is a fault.";
    Lwb "lwb" [] Fixed(1, 1), Next, "vector -> int", "The lower bound.";
    Upb "upb" [] Fixed(1, 1), Next, "vector -> int", "The upper bound.";

    Variant "variant" [Count] Fixed(1, 1), Next, "value -> variant", "Label a value with the tag a.";
    Tag "tag" [] Fixed(1, 1), Next, "variant -> int", "A variant's tag.";
    HasTag "hasTag" [Count] Fixed(1, 1), Next, "variant -> bool", "Whether the tag is a.";
    Project "project" [Count] Fixed(1, 1), Next, "variant -> value", "The value of a variant whose tag must be a.";

    OpenPush "openPush" [] Fixed(1, 0), Next, "value ->", "Move a value to the process's open stack.";
    OpenPop "openPop" [] Fixed(0, 1), Next, "-> value", "Move a value from the open stack. An empty one is a fault.";
}

impl Op {
    pub fn from_byte(byte: u8) -> Option<Op> {
        Op::ALL.get(usize::from(byte)).copied()
    }
}
