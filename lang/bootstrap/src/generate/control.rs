//! The clauses that choose and repeat.

use std::collections::BTreeMap;

use swilcan_isa::Op;

use super::{Generator, last_clause, result_count};
use crate::assembler::Label;
use crate::scope::{Home, Meaning};
use crate::syntax::{Clause, Form, Literal, Name};
use crate::types::Type;

/// A jump table pays from this many values on, and may have this many entries for each.
const FEWEST_FOR_SWITCH: usize = 4;
const ENTRIES_A_VALUE: i64 = 8;

/// The arms of one choice, as far as they have been compiled.
struct Arms {
    clause: &'static str,
    depth: u32,
    end: Label,
    found: Option<Type>,
}

impl Generator<'_> {
    /// Jumps to `target` if the condition has the value `when`.
    fn jump_if(&mut self, condition: &Clause, when: bool, target: Label) {
        match &*condition.form {
            Form::Unary("~", operand) => self.jump_if(operand, !when, target),
            Form::Binary { operator: operator @ ("and" | "or"), left, right, .. } => {
                let decisive = *operator == "or";
                let past = self.code.new_label();
                self.jump_if(left, decisive, if decisive == when { target } else { past });
                self.jump_if(right, when, target);
                self.code.place_label(past);
            }
            _ => {
                self.expect(condition, Type::BOOL, "a condition");
                self.code.jump(if when { Op::JumpIf } else { Op::JumpUnless }, target);
            }
        }
    }

    fn begin_arms(&mut self, clause: &'static str) -> Arms {
        Arms { clause, depth: self.code.depth(), end: self.code.new_label(), found: None }
    }

    /// Compiles an arm that another follows, at `next`.
    fn arm(&mut self, arms: &mut Arms, body: &Clause, next: Label) {
        self.arm_body(arms, body);
        self.code.jump(Op::Jump, arms.end);
        self.code.set_depth(arms.depth);
        self.code.place_label(next);
    }

    fn last_arm(&mut self, mut arms: Arms, body: &Clause) -> Type {
        let found = self.arm_body(&mut arms, body);
        self.code.place_label(arms.end);
        found
    }

    fn arm_body(&mut self, arms: &mut Arms, body: &Clause) -> Type {
        let found = self.clause(body);
        self.code.cut_to(arms.depth, found != Type::VOID);
        let common = match arms.found {
            None | Some(Type::UNKNOWN) => found,
            Some(earlier) if self.fits(found, earlier) => earlier,
            Some(earlier) if self.fits(earlier, found) => found,
            Some(earlier) => {
                let headline = format!("the arms of this {} have different types", arms.clause);
                let (found, first) = (self.types.show(found), self.types.show(earlier));
                let detail = format!("this is {found}; the first arm is {first}");
                self.error(last_clause(body).span, headline, detail)
            }
        };
        self.code.set_depth(arms.depth + result_count(common));
        *arms.found.insert(common)
    }

    pub(super) fn if_clause(
        &mut self,
        condition: &Clause,
        then: &Clause,
        otherwise: Option<&Clause>,
    ) -> Type {
        let skip = self.code.new_label();
        self.jump_if(condition, false, skip);
        let Some(otherwise) = otherwise else {
            self.expect(then, Type::VOID, "the clause after do");
            self.code.place_label(skip);
            return Type::VOID;
        };
        let mut arms = self.begin_arms("if");
        self.arm(&mut arms, then, skip);
        self.last_arm(arms, otherwise)
    }

    pub(super) fn loop_clause(
        &mut self,
        before: Option<&Clause>,
        condition: &Clause,
        after: Option<&Clause>,
    ) -> Type {
        // The test goes at the bottom, so that each turn takes one jump.
        let (entry, top) = (self.code.new_label(), self.code.new_label());
        if after.is_some() {
            self.code.jump(Op::Jump, entry);
        }
        self.code.place_label(top);
        if let Some(after) = after {
            self.expect(after, Type::VOID, "the body of a loop");
        }
        self.code.place_label(entry);
        if let Some(before) = before {
            self.expect(before, Type::VOID, "the body of a loop");
        }
        self.jump_if(condition, true, top);
        Type::VOID
    }

    pub(super) fn for_clause(
        &mut self,
        control: &Name,
        bounds: [&Clause; 2],
        step: Option<&Clause>,
        body: &Clause,
    ) -> Type {
        for bound in bounds {
            self.expect(bound, Type::INT, "a bound of a for loop");
        }
        match step {
            Some(step) => self.expect(step, Type::INT, "the step of a for loop"),
            None => self.code.op_with(Op::Int, 1),
        }
        self.counted_loop(|this, slot| {
            this.with_constant(control, Type::INT, slot, |this| {
                this.expect(body, Type::VOID, "the body of a loop");
            });
        });
        Type::VOID
    }

    /// Loops over the first value, limit and step on the stack; `body` is told the counter's slot.
    pub(super) fn counted_loop(&mut self, body: impl FnOnce(&mut Self, u32)) {
        let slot = self.code.depth().saturating_sub(3);
        let exit = self.code.new_label();
        self.code.jump(Op::ForEnter, exit);
        let top = self.code.label_here();
        body(self, slot);
        self.code.jump(Op::ForNext, top);
        self.code.place_label(exit);
        self.code.op_with(Op::Drop, 3);
    }

    fn with_constant<T>(
        &mut self,
        name: &Name,
        of: Type,
        slot: u32,
        within: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.scopes.enter();
        let home = Home::Local(self.code.variable_at(slot));
        self.declare(name, Meaning::Value { of, constant: true, home });
        let result = within(self);
        self.scopes.leave();
        result
    }

    pub(super) fn case_clause(
        &mut self,
        subject: &Clause,
        cases: &[(Vec<Clause>, Clause)],
        default: &Clause,
    ) -> Type {
        if self.known_value(subject) == Some(Literal::Bool(true)) {
            return self.tested_cases(cases, default, Self::jump_if);
        }
        if let Some(table) = self.case_table(cases) {
            self.expect(subject, Type::INT, "the subject of a case with integer choices");
            let starts = self.switch(&table, cases.len());
            let mut arms = self.begin_arms("case");
            for ((_, body), &next) in cases.iter().zip(&starts[1..]) {
                self.arm(&mut arms, body, next);
            }
            return self.last_arm(arms, default);
        }
        let slot = self.code.depth();
        let of = self.value(subject);
        let found = self.tested_cases(cases, default, |this, choice, when, target| {
            this.code.op_with(Op::Local, slot);
            this.expect(choice, of, "a choice of this case");
            this.equality(of);
            this.code.jump(if when { Op::JumpIf } else { Op::JumpUnless }, target);
        });
        self.code.cut_to(slot, found != Type::VOID);
        found
    }

    /// Tries the choices in turn; `test` jumps if a choice's matching is as it is told.
    fn tested_cases(
        &mut self,
        cases: &[(Vec<Clause>, Clause)],
        default: &Clause,
        test: impl Fn(&mut Self, &Clause, bool, Label),
    ) -> Type {
        let mut arms = self.begin_arms("case");
        for (choices, body) in cases {
            let (start, next) = (self.code.new_label(), self.code.new_label());
            for (index, choice) in choices.iter().enumerate() {
                let more = index + 1 < choices.len();
                test(self, choice, more, if more { start } else { next });
            }
            self.code.place_label(start);
            self.arm(&mut arms, body, next);
        }
        self.last_arm(arms, default)
    }

    /// The arm for each value, if the choices are known integers that lie close together.
    fn case_table(&self, cases: &[(Vec<Clause>, Clause)]) -> Option<BTreeMap<i32, usize>> {
        let mut table = BTreeMap::new();
        for (arm, (choices, _)) in cases.iter().enumerate() {
            for choice in choices {
                let Literal::Int(value) = self.known_value(choice)? else { return None };
                table.entry(value).or_insert(arm);
            }
        }
        let spread = i64::from(*table.keys().next_back()?) - i64::from(*table.keys().next()?);
        let dense = spread < ENTRIES_A_VALUE * table.len() as i64;
        (table.len() >= FEWEST_FOR_SWITCH && dense).then_some(table)
    }

    /// Jumps on the top value to one of the labels returned, the last being the default's.
    /// The first is placed.
    fn switch(&mut self, table: &BTreeMap<i32, usize>, arms: usize) -> Vec<Label> {
        let starts: Vec<_> = (0..=arms).map(|_| self.code.new_label()).collect();
        let lowest = table.keys().next().copied().unwrap_or(0);
        let highest = table.keys().next_back().copied().unwrap_or(0);
        self.code.op_with_two(Op::Switch, lowest as u32, highest.abs_diff(lowest) + 1);
        for value in lowest..=highest {
            self.code.jump(Op::Jump, starts[table.get(&value).copied().unwrap_or(arms)]);
        }
        self.code.jump(Op::Jump, starts[arms]);
        self.code.place_label(starts[0]);
        starts
    }

    pub(super) fn project_clause(
        &mut self,
        subject: &Clause,
        name: &Name,
        branches: &[(Name, Clause)],
        default: &Clause,
    ) -> Type {
        let slot = self.code.depth();
        let of = self.value(subject);
        let tags: Vec<_> = branches.iter().map(|it| self.tag(of, subject.span, &it.0)).collect();
        let starts = (branches.len() >= FEWEST_FOR_SWITCH).then(|| {
            let table = tags.iter().enumerate().rev().map(|(arm, tag)| (tag.0 as i32, arm));
            self.code.op_with(Op::Local, slot);
            self.code.op(Op::Tag);
            self.switch(&table.collect(), branches.len())
        });
        let mut arms = self.begin_arms("project");
        for (arm, ((_, body), (tag, projected))) in branches.iter().zip(tags).enumerate() {
            let next = starts.as_ref().map(|starts| starts[arm + 1]).unwrap_or_else(|| {
                let next = self.code.new_label();
                self.code.op_with(Op::Local, slot);
                self.code.op_with(Op::HasTag, tag);
                self.code.jump(Op::JumpUnless, next);
                next
            });
            self.code.op_with(Op::Local, slot);
            self.code.op_with(Op::Project, tag);
            self.with_constant(name, projected, slot + 1, |this| this.arm(&mut arms, body, next));
        }
        let found = self.with_constant(name, of, slot, |this| this.last_arm(arms, default));
        self.code.cut_to(slot, found != Type::VOID);
        found
    }
}
