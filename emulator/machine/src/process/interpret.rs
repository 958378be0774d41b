//! The interpreter's loop, over the register code of `translate`.
//!
//! Every `unsafe` here rests on what the verifier proved and the translator kept: each slot,
//! capture, global, field and jump that an instruction names exists; slot 0 holds the running
//! procedure; and a frame is entered only when the stack has room for all its slots. The list of
//! frames has room for as many as the stack has slots. Whatever a value points to is checked.

use super::{Frame, Process, Site};
use crate::heap::{Object, Shape, flag, header};
use crate::primitives::{Linked, kind_of, shift_left, shift_right};
use crate::translate::{Code, Inst};
use crate::value::Value;

/// Why the loop stopped. The process's `base` is that of the frame it was in.
pub(super) enum Exit {
    /// The budget ran out on reaching this stable instruction.
    Budget(u32),
    /// This instruction met a case that it does not handle.
    Trap(*const Inst),
    /// This instruction can be tried again after a collection.
    Collect(*const Inst),
    /// This instruction applies a primitive.
    Primitive(&'static Inst, &'static Linked),
    /// A procedure returned to a frame that stands at this site.
    Resume(Site),
}

/// The object, if the value is one of this shape.
#[inline(always)]
fn shaped(value: Value, shape: Shape) -> Option<Object> {
    value.as_object().filter(|object| object.shape() == shape)
}

/// The place of a vector's element.
#[inline(always)]
fn element(vector: Object, index: Value) -> Option<*mut Value> {
    // SAFETY: a vector's first field is its lower bound.
    let lower = unsafe { *vector.body() };
    let count = vector.length() as u64 - 1;
    // One subtraction checks the tag too, unless the bound is negative and the index is not.
    let mut offset = index.bits().wrapping_sub(lower.bits());
    if offset >= count {
        std::hint::cold_path();
        offset = u64::from(index.as_int()?.wrapping_sub(lower.low_int()) as u32);
        if offset >= count {
            return None;
        }
    }
    Some(vector.body().wrapping_add(offset as usize + 1))
}

#[inline(always)]
fn both_ints(x: Value, y: Value) -> Option<(i32, i32)> {
    x.as_int().zip(y.as_int())
}

#[inline(always)]
fn byte_at(string: Value, position: Value) -> Option<u8> {
    let offset = (position.as_int()? as usize).wrapping_sub(1);
    match string.as_object() {
        Some(long) if long.shape() == Shape::STRING => long.bytes().get(offset).copied(),
        _ => (offset < string.short_length()?).then(|| string.short_bytes()[offset & 7]),
    }
}

#[inline(never)]
fn equal(x: Value, y: Value) -> Option<bool> {
    x.equals(y).ok()
}

impl Process {
    /// # Safety
    /// `start` is an entry of the running procedure's translation, or an instruction of it at which
    /// this loop stopped, and the frame is as that instruction expects. The budget is above zero.
    #[inline(never)]
    pub(super) unsafe fn interpret(&mut self, start: *const Inst, budget: &mut u64) -> Exit {
        unsafe {
            let stack = self.stack.as_mut_ptr();
            let stack_end = stack.add(self.stack.len());
            let globals = self.globals.as_mut_ptr();
            let mut frames = self.frames.as_mut_ptr().add(self.frames.len());
            let mut slots = stack.add(self.base);
            let mut ticks = *budget;
            let mut next = start;

            let exit = 'run: loop {
                let inst = &*next;
                next = next.add(1);

                macro_rules! slot {
                    ($index:expr) => {
                        *slots.add($index as usize)
                    };
                }
                macro_rules! closure {
                    () => {
                        slot!(0).as_object().unwrap_unchecked()
                    };
                }
                macro_rules! capture {
                    ($index:expr) => {
                        *closure!().body().add(1 + $index as usize)
                    };
                }
                macro_rules! k {
                    () => {
                        Value::from_bits(inst.k)
                    };
                }
                macro_rules! trap {
                    () => {{
                        std::hint::cold_path();
                        break 'run Exit::Trap(next.sub(1));
                    }};
                }
                macro_rules! need {
                    ($option:expr) => {
                        match $option {
                            Some(value) => value,
                            None => trap!(),
                        }
                    };
                }
                macro_rules! set {
                    ($value:expr) => {{
                        let value = $value;
                        slot!(inst.a) = value;
                    }};
                }
                macro_rules! int {
                    ($right:expr, |$x:ident, $y:ident| $result:expr) => {{
                        let ($x, $y) = (slot!(inst.b).low_int(), $right.low_int());
                        set!(Value::int(need!($result)))
                    }};
                }
                macro_rules! checked_int {
                    (|$x:ident, $y:ident| $result:expr) => {{
                        let ($x, $y) = need!(both_ints(slot!(inst.b), slot!(inst.c)));
                        set!(Value::int(need!($result)))
                    }};
                }
                macro_rules! real {
                    ($operator:tt $right:expr) => {
                        set!(need!(Value::real(slot!(inst.b).raw_real() $operator $right.raw_real())))
                    };
                }
                macro_rules! number {
                    ($checked:ident, $operator:tt $right:expr) => {{
                        let (x, y) = (slot!(inst.b), $right);
                        set!(match both_ints(x, y) {
                            Some((x, y)) => Value::int(need!(x.$checked(y))),
                            None => need!(Value::real(x.raw_number() $operator y.raw_number())),
                        })
                    }};
                }
                macro_rules! jump {
                    () => {
                        next = next.byte_offset(inst.wide() as i32 as isize)
                    };
                }
                // The fence keeps this a branch, which the host predicts, rather than a select.
                macro_rules! jump_if {
                    ($condition:expr) => {
                        if $condition {
                            std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::Release);
                            jump!();
                        }
                    };
                }
                macro_rules! if_number {
                    ($operator:tt $right:expr) => {{
                        let (x, y) = (slot!(inst.a), $right);
                        jump_if!(match both_ints(x, y) {
                            Some((x, y)) => x $operator y,
                            None => need!(x.raw_number().partial_cmp(&y.raw_number())) $operator std::cmp::Ordering::Equal,
                        })
                    }};
                }
                macro_rules! are_equal {
                    () => {{
                        let (x, y) = (slot!(inst.a), slot!(inst.k));
                        x == y || !x.differs_plainly(y) && need!(equal(x, y))
                    }};
                }
                macro_rules! has_shape {
                    () => {
                        match slot!(inst.a).as_object().map(Object::shape) {
                            Some(shape) if shape.0 == inst.k as u32 => true,
                            Some(Shape::ABSENT) => trap!(),
                            _ => false,
                        }
                    };
                }
                macro_rules! first_field {
                    ($value:expr, $shape:ident) => {
                        *need!(shaped($value, Shape::$shape)).body()
                    };
                }
                macro_rules! collect {
                    () => {{
                        std::hint::cold_path();
                        break 'run Exit::Collect(next.sub(1));
                    }};
                }
                macro_rules! new {
                    ($header:expr, $words:expr) => {
                        match self.heap.allocate_young($header, $words) {
                            Some(object) => object,
                            None => collect!(),
                        }
                    };
                }
                macro_rules! allocating {
                    ($result:expr) => {{
                        if self.heap.wants_collection {
                            collect!();
                        }
                        set!(need!($result.ok()))
                    }};
                }
                macro_rules! store {
                    ($object:expr, $place:expr, $value:expr) => {{
                        self.heap.touch($object);
                        *$place = $value;
                    }};
                }
                macro_rules! set_box {
                    ($box:expr) => {{
                        let object = need!(shaped($box, Shape::BOX));
                        store!(object, object.body(), slot!(inst.a))
                    }};
                }
                macro_rules! set_index {
                    ($vector:expr, $value:expr) => {{
                        let vector = need!(shaped($vector, Shape::VECTOR));
                        let place = need!(element(vector, slot!(inst.c)));
                        if vector.has(flag::WATCHED | flag::CONSTANT) {
                            std::hint::cold_path();
                            if vector.is_constant() {
                                trap!();
                            }
                            self.heap.touch(vector);
                        }
                        *place = $value;
                    }};
                }
                macro_rules! any_record {
                    () => {{
                        let record = need!(slot!(inst.b).as_object());
                        if !record.shape().is_record() || usize::from(inst.c) >= record.length() {
                            trap!();
                        }
                        record
                    }};
                }
                macro_rules! tick {
                    ($at:expr) => {{
                        ticks -= 1;
                        if ticks == 0 {
                            std::hint::cold_path();
                            break 'run Exit::Budget($at);
                        }
                    }};
                }
                macro_rules! routine {
                    ($procedure:expr) => {{
                        let routine =
                            need!(shaped($procedure, Shape::PROCEDURE)).routine_unchecked();
                        if routine.signature.get() != inst.wide() {
                            trap!();
                        }
                        routine
                    }};
                }
                macro_rules! enter {
                    ($procedure:expr, $frame_bytes:expr) => {{
                        let callee = slots.byte_add(inst.k as u32 as usize);
                        if callee.wrapping_byte_add($frame_bytes as usize) > stack_end {
                            trap!();
                        }
                        *callee = $procedure;
                        let offset = slots.byte_offset_from_unsigned(stack) as u32;
                        frames.write(Frame {
                            next,
                            offset,
                            site: Site::from_bits((inst.k >> 32) as u32),
                        });
                        frames = frames.add(1);
                        slots = callee;
                    }};
                }
                macro_rules! call {
                    ($procedure:expr) => {{
                        let procedure = $procedure;
                        let routine = routine!(procedure);
                        enter!(procedure, routine.frame_bytes.get());
                        next = routine.entry.get();
                        tick!(0)
                    }};
                }
                macro_rules! leave {
                    () => {{
                        frames = frames.sub(1);
                        next = (*frames).next;
                        slots = stack.byte_add((*frames).offset as usize);
                    }};
                }
                // A plain loop would be turned into a call of memmove, which costs more than it saves.
                macro_rules! copy {
                    ($from:expr, $to:expr, $count:expr) => {{
                        let (from, to): (*mut Value, *mut Value) = ($from, $to);
                        for index in 0..$count as usize {
                            to.add(index).write(from.add(index).read_volatile());
                        }
                    }};
                }

                match inst.code {
                    Code::Move => set!(slot!(inst.b)),
                    Code::Constant => set!(k!()),
                    Code::ConstantSkip => {
                        set!(k!());
                        next = next.add(1);
                    }
                    Code::Capture => set!(capture!(inst.b)),
                    Code::CaptureUnbox => set!(first_field!(capture!(inst.b), BOX)),
                    Code::Global => set!(need!(
                        Some(*globals.add(inst.k as usize)).filter(|&v| v != Value::UNSET)
                    )),
                    Code::Unbox => set!(first_field!(slot!(inst.b), BOX)),

                    Code::Add => int!(slot!(inst.c), |x, y| x.checked_add(y)),
                    Code::AddK => int!(k!(), |x, y| x.checked_add(y)),
                    Code::Subtract => int!(slot!(inst.c), |x, y| x.checked_sub(y)),
                    Code::Multiply => int!(slot!(inst.c), |x, y| x.checked_mul(y)),
                    Code::MultiplyK => int!(k!(), |x, y| x.checked_mul(y)),
                    Code::Divide => int!(slot!(inst.c), |x, y| x.checked_div(y)),
                    Code::DivideK => int!(k!(), |x, y| x.checked_div(y)),
                    Code::Rem => int!(slot!(inst.c), |x, y| super::rem(x, y)),
                    Code::RemK => int!(k!(), |x, y| x.checked_rem(y)),
                    Code::Negate => set!(Value::int(need!(slot!(inst.b).low_int().checked_neg()))),

                    Code::AddReal => real!(+ slot!(inst.c)),
                    Code::AddRealK => real!(+ k!()),
                    Code::SubtractReal => real!(-slot!(inst.c)),
                    Code::SubtractRealK => real!(-k!()),
                    Code::MultiplyReal => real!(*slot!(inst.c)),
                    Code::MultiplyRealK => real!(*k!()),
                    Code::DivideReal => real!(/ slot!(inst.c)),
                    Code::DivideRealK => real!(/ k!()),
                    Code::NegateReal => set!(need!(Value::real(-slot!(inst.b).raw_real()))),
                    Code::Float => {
                        set!(Value::from_bits(f64::from(need!(slot!(inst.b).as_int())).to_bits()))
                    }

                    Code::AddNumber => number!(checked_add, + slot!(inst.c)),
                    Code::AddNumberK => number!(checked_add, + k!()),
                    Code::SubtractNumber => number!(checked_sub, -slot!(inst.c)),
                    Code::MultiplyNumber => number!(checked_mul, *slot!(inst.c)),

                    Code::Concatenate => match slot!(inst.b).join_short(slot!(inst.c)) {
                        Some(short) => set!(short),
                        None => allocating!(self.heap.concatenate(slot!(inst.b), slot!(inst.c))),
                    },
                    Code::Substring => {
                        let (start, length) = need!(both_ints(slot!(inst.c), slot!(inst.k)));
                        allocating!(self.heap.substring(slot!(inst.b), start, length))
                    }
                    Code::Character => {
                        set!(Value::of_byte(need!(byte_at(slot!(inst.b), slot!(inst.c)))))
                    }

                    Code::Field => {
                        let record = need!(shaped(slot!(inst.b), Shape(inst.k as u32)));
                        set!(*record.body().add(inst.c.into()))
                    }
                    Code::Slot => set!(*any_record!().body().add(inst.c.into())),
                    Code::Index => set!(*need!(element(
                        need!(shaped(slot!(inst.b), Shape::VECTOR)),
                        slot!(inst.c)
                    ))),
                    Code::IndexCapture => {
                        set!(*need!(element(
                            need!(shaped(capture!(inst.b), Shape::VECTOR)),
                            slot!(inst.c)
                        )))
                    }
                    Code::Lwb => set!(first_field!(slot!(inst.b), VECTOR)),
                    Code::Upb => {
                        let vector = need!(shaped(slot!(inst.b), Shape::VECTOR));
                        set!(Value::int(
                            (*vector.body()).low_int().wrapping_add(vector.length() as i32 - 2)
                        ))
                    }
                    Code::Tag => set!(first_field!(slot!(inst.b), VARIANT)),
                    Code::Project => {
                        let variant = need!(shaped(slot!(inst.b), Shape::VARIANT)).body();
                        set!(*need!((*variant == k!()).then_some(variant.add(1))))
                    }
                    Code::OpenPop => set!(need!(self.open.pop())),
                    Code::OpenDepth => set!(Value::int(self.open.len() as i32)),

                    Code::Length => set!(Value::int(need!(slot!(inst.b).as_text()).len() as i32)),
                    Code::ByteAt => {
                        set!(Value::int(need!(byte_at(slot!(inst.b), slot!(inst.c))).into()))
                    }
                    Code::ByteToString => set!(Value::of_byte(need!(slot!(inst.b).as_int()) as u8)),
                    Code::BitAnd => checked_int!(|x, y| Some(x & y)),
                    Code::BitOr => checked_int!(|x, y| Some(x | y)),
                    Code::BitXor => checked_int!(|x, y| Some(x ^ y)),
                    Code::ShiftLeft => checked_int!(|x, y| Some(shift_left(x, y))),
                    Code::ShiftRight => checked_int!(|x, y| Some(shift_right(x, y))),
                    Code::WrapAdd => checked_int!(|x, y| Some(x.wrapping_add(y))),
                    Code::WrapSubtract => checked_int!(|x, y| Some(x.wrapping_sub(y))),
                    Code::WrapMultiply => checked_int!(|x, y| Some(x.wrapping_mul(y))),
                    Code::Remainder => checked_int!(|x, y| x.checked_rem(y)),
                    Code::Modulo => checked_int!(|x, y| x.checked_rem_euclid(y)),
                    Code::Quotient => checked_int!(|x, y| x.checked_div_euclid(y)),
                    Code::Truncate => {
                        let real = slot!(inst.b).raw_real();
                        set!(Value::int(need!((real.abs() < 2e9).then_some(real as i32))))
                    }
                    Code::Sqrt => set!(need!(Value::real(slot!(inst.b).raw_real().sqrt()))),
                    Code::KindOf => set!(Value::int(need!(kind_of(slot!(inst.b))))),

                    Code::New => {
                        let object = new!(inst.k, inst.c.into());
                        copy!(slots.add(inst.b.into()), object.body(), inst.c);
                        set!(object.into())
                    }
                    Code::NewTwo => {
                        let object = new!(inst.k, 2);
                        object.body().write(slot!(inst.b));
                        object.body().add(1).write(slot!(inst.c));
                        set!(object.into())
                    }
                    Code::NewBox => {
                        let object = new!(header(Shape::BOX, 1), 1);
                        object.body().write(slot!(inst.b));
                        set!(object.into())
                    }
                    Code::NewVariant => {
                        let object = new!(header(Shape::VARIANT, 2), 2);
                        object.body().write(k!());
                        object.body().add(1).write(slot!(inst.b));
                        set!(object.into())
                    }
                    Code::NewClosure => {
                        let words = usize::from(inst.c) + 1;
                        let object = new!(header(Shape::PROCEDURE, words), words);
                        object.body().write(k!());
                        copy!(slots.add(inst.b.into()), object.body().add(1), inst.c);
                        set!(object.into())
                    }

                    Code::SetGlobal if *globals.add(inst.k as usize) == Value::UNSET => trap!(),
                    Code::DefineGlobal if *globals.add(inst.k as usize) == Value::UNSET => {
                        *globals.add(inst.k as usize) = slot!(inst.a);
                        *self.first_values.get_unchecked_mut(inst.k as usize) = slot!(inst.a);
                    }
                    Code::SetGlobal | Code::DefineGlobal => {
                        *globals.add(inst.k as usize) = slot!(inst.a)
                    }
                    Code::SetBox => set_box!(slot!(inst.b)),
                    Code::SetCaptureBox => set_box!(capture!(inst.b)),
                    Code::SetField => {
                        let record = need!(shaped(slot!(inst.b), Shape(inst.k as u32)));
                        store!(record, record.body().add(inst.c.into()), slot!(inst.a))
                    }
                    Code::SetSlot => {
                        let record = any_record!();
                        if record.is_constant()
                            && self.library.is_constant_field(record.shape(), inst.c.into())
                        {
                            trap!();
                        }
                        store!(record, record.body().add(inst.c.into()), slot!(inst.a))
                    }
                    Code::SetIndex => set_index!(slot!(inst.b), slot!(inst.a)),
                    Code::SetIndexK => set_index!(slot!(inst.b), k!()),
                    Code::SetIndexCapture => set_index!(capture!(inst.b), slot!(inst.a)),
                    Code::SetIndexCaptureK => set_index!(capture!(inst.b), k!()),
                    Code::OpenPush if self.open.len() == self.open.capacity() => trap!(),
                    Code::OpenPush => self.open.push(slot!(inst.a)),
                    Code::BufferAddByte => {
                        let buffer = need!(shaped(slot!(inst.b), Shape::BUFFER));
                        let room = need!(shaped(*buffer.body(), Shape::RAW));
                        let (used, byte) = need!(both_ints(*buffer.body().add(1), slot!(inst.a)));
                        *need!(self.heap.bytes_mut(room).get_mut(used as usize)) = byte as u8;
                        store!(buffer, buffer.body().add(1), Value::int(used + 1))
                    }
                    Code::Swap => {
                        std::ptr::swap(slots.add(inst.a.into()), slots.add(inst.b.into()))
                    }

                    Code::IfLess => jump_if!(slot!(inst.a).low_int() < slot!(inst.k).low_int()),
                    Code::IfLessEqual => {
                        jump_if!(slot!(inst.a).low_int() <= slot!(inst.k).low_int())
                    }
                    Code::IfLessK => jump_if!(i64::from(slot!(inst.a).low_int()) < inst.k as i64),
                    Code::IfGreaterK => {
                        jump_if!(i64::from(slot!(inst.a).low_int()) > inst.k as i64)
                    }
                    Code::IfLessReal => {
                        jump_if!(slot!(inst.a).raw_real() < slot!(inst.k).raw_real())
                    }
                    Code::IfLessEqualReal => {
                        jump_if!(slot!(inst.a).raw_real() <= slot!(inst.k).raw_real())
                    }
                    Code::IfLessRealK => jump_if!(slot!(inst.a).raw_real() < k!().raw_real()),
                    Code::IfLessEqualRealK => jump_if!(slot!(inst.a).raw_real() <= k!().raw_real()),
                    Code::IfGreaterRealK => jump_if!(slot!(inst.a).raw_real() > k!().raw_real()),
                    Code::IfGreaterEqualRealK => {
                        jump_if!(slot!(inst.a).raw_real() >= k!().raw_real())
                    }
                    Code::IfLessNumber => if_number!(< slot!(inst.k)),
                    Code::IfLessEqualNumber => if_number!(<= slot!(inst.k)),
                    Code::IfLessNumberK => if_number!(< k!()),
                    Code::IfLessEqualNumberK => if_number!(<= k!()),
                    Code::IfGreaterNumberK => if_number!(> k!()),
                    Code::IfGreaterEqualNumberK => if_number!(>= k!()),
                    Code::IfLessString => {
                        jump_if!(need!(slot!(inst.a).compare_text(slot!(inst.k))).is_lt())
                    }
                    Code::IfLessEqualString => {
                        jump_if!(need!(slot!(inst.a).compare_text(slot!(inst.k))).is_le())
                    }
                    Code::IfSame => jump_if!(slot!(inst.a) == slot!(inst.k)),
                    Code::IfNotSame => jump_if!(slot!(inst.a) != slot!(inst.k)),
                    Code::IfSameK => jump_if!(slot!(inst.a) == k!()),
                    Code::IfNotSameK => jump_if!(slot!(inst.a) != k!()),
                    Code::IfEqual => jump_if!(are_equal!()),
                    Code::IfNotEqual => jump_if!(!are_equal!()),
                    Code::IfShape => jump_if!(has_shape!()),
                    Code::IfNotShape => jump_if!(!has_shape!()),
                    Code::IfTag => jump_if!(first_field!(slot!(inst.a), VARIANT) == k!()),
                    Code::IfNotTag => jump_if!(first_field!(slot!(inst.a), VARIANT) != k!()),
                    Code::Jump => jump!(),
                    Code::ForEnter => {
                        let (first, limit) = (slot!(inst.a).low_int(), slot!(inst.a + 1).low_int());
                        jump_if!(super::is_past(first.into(), limit, slot!(inst.a + 2).low_int()))
                    }
                    Code::Switch => {
                        let case = need!(slot!(inst.a).as_int()).wrapping_sub(inst.k as i32) as u32;
                        next = next.add(case.min(inst.wide()) as usize);
                    }

                    Code::Loop => {
                        jump!();
                        tick!(inst.k as u32)
                    }
                    Code::ForNext => {
                        let control = slots.add(inst.a.into());
                        let step = (*control.add(2)).low_int();
                        let value = i64::from((*control).low_int()) + i64::from(step);
                        if !super::is_past(value, (*control.add(1)).low_int(), step) {
                            *control = Value::int(value as i32);
                            jump!();
                            tick!(inst.k as u32)
                        }
                    }
                    Code::Call => call!(slot!(inst.a)),
                    Code::CallCapture => call!(capture!(inst.a)),
                    Code::CallSelf => {
                        enter!(slot!(0), usize::from(inst.a) * 8);
                        jump!();
                        tick!(0)
                    }
                    Code::TailCall => {
                        let routine = routine!(slot!(inst.a));
                        if slots.wrapping_byte_add(routine.frame_bytes.get() as usize) > stack_end {
                            trap!();
                        }
                        copy!(slots.add(inst.a.into()), slots, inst.k + 1);
                        next = routine.entry.get();
                        tick!(0)
                    }
                    Code::Return => leave!(),
                    Code::ReturnOne => {
                        slot!(0) = slot!(inst.a);
                        leave!()
                    }
                    Code::ReturnMany => {
                        copy!(slots.add(inst.a.into()), slots, inst.b);
                        leave!()
                    }
                    Code::Primitive => {
                        break Exit::Primitive(
                            inst,
                            &*std::ptr::with_exposed_provenance(inst.k as usize),
                        );
                    }
                    Code::Trap => trap!(),
                    Code::Resume => break Exit::Resume((*frames).site),
                }
            };
            self.base = slots.offset_from_unsigned(stack);
            self.frames.set_len(frames.offset_from_unsigned(self.frames.as_ptr()));
            *budget = ticks;
            exit
        }
    }
}
