//! Each question as a problem for Z3: its hypotheses, and the denial of its goal.
//!
//! Only the question is encoded. Whatever answer the checker's own quick test gave plays no part.

use super::modes::{all, has};
use super::{Question, Skeleton, arithmetic, products};
use mezzo_syntax::resolved::Mode;
use std::collections::{BTreeMap, BTreeSet};
use z3::ast::{Ast, Bool, Dynamic};
use z3::{FuncDecl, Sort};

pub(crate) fn is_nonlinear(question: &Question) -> bool {
    Logic::of(question) == Logic::Nonlinear
}

/// The theories that a question needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Logic {
    /// Propositions and equality.
    Structural,
    Linear,
    /// It multiplies or divides by an unknown, so Z3 may never find the answer.
    Nonlinear,
}

impl Logic {
    pub(super) fn of(question: &Question) -> Self {
        match question {
            Question::Arithmetic { hypotheses, goal } => {
                if hypotheses.iter().chain([goal]).all(arithmetic::is_linear) {
                    Self::Linear
                } else {
                    Self::Nonlinear
                }
            }
            _ => Self::Structural,
        }
    }

    /// The name in SMT-LIB.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Structural => "QF_UF",
            Self::Linear => "QF_LIA",
            Self::Nonlinear => "QF_NIA",
        }
    }

    pub(super) fn solver(self) -> z3::Solver {
        // Naming the logic spares Z3 the set-up of the others, which costs more than most checks.
        z3::Solver::new_for_logic(self.name()).unwrap_or_default()
    }
}

/// A stand-alone SMT-LIB script, to which a solver answers `unsat` if the question is valid.
pub fn to_smt2(question: &Question) -> String {
    // Z3 names shared terms by their numbers, which only a new context makes repeatable.
    z3::with_z3_config(&z3::Config::new(), || {
        let logic = Logic::of(question);
        let solver = logic.solver();
        for (_, law) in products::instances(question, products::Reach::Natural) {
            solver.assert(arithmetic::law(&law));
        }
        deny(question, &solver);
        // Strictly, `QF_LIA` has no division, even by a literal.
        let declared = match logic {
            Logic::Linear => Logic::Nonlinear,
            other => other,
        };
        format!("(set-logic {})\n{solver}(check-sat)\n", declared.name())
    })
}

/// Asserts what has no model if, and only if, the question is valid.
pub(super) fn deny(question: &Question, solver: &z3::Solver) {
    let assume = |hypotheses: &[(Mode, Skeleton)]| {
        for (mode, subject) in hypotheses {
            solver.assert(has(*mode, subject));
        }
    };
    match question {
        Question::Mode {
            hypotheses,
            mode,
            subject,
        } => {
            assume(hypotheses);
            solver.assert(has(*mode, subject).not());
        }
        Question::Contradiction {
            hypotheses,
            equalities,
            owned,
            tags,
        } => {
            assume(hypotheses);
            describe_heap(equalities, owned, tags, solver);
        }
        Question::Separation {
            hypotheses,
            held,
            taken,
        } => {
            assume(hypotheses);
            for permission in held {
                solver.assert(is_held(*permission));
            }
            solver.assert(can_take_in_turn(taken).not());
        }
        Question::Arithmetic { hypotheses, goal } => {
            for hypothesis in hypotheses {
                solver.assert(arithmetic::holds(hypothesis));
            }
            solver.assert(arithmetic::holds(goal).not());
        }
        // With nothing asserted there is a model, so a question of an unknown sort is refuted.
        _ => {}
    }
}

/// A heap gives each value one tag and at most one exclusive owner, so both are functions.
fn describe_heap(
    equalities: &[(u32, u32)],
    owned: &[(u32, Skeleton)],
    tags: &[(u32, u32)],
    solver: &z3::Solver,
) {
    let [values, permissions, branches] =
        ["Value", "Permission", "Branch"].map(|name| Sort::uninterpreted(name.into()));
    let value = |number: &u32| Dynamic::new_const(format!("value_{number}"), &values);
    let permission = |index| Dynamic::new_const(format!("permission_{index}"), &permissions);
    let branch = |number: &u32| Dynamic::new_const(format!("branch_{number}"), &branches);
    let owner = FuncDecl::new("owner", &[&values], &permissions);
    let tag = FuncDecl::new("tag", &[&values], &branches);

    for (left, right) in equalities {
        solver.assert(value(left).eq(value(right)));
    }
    assert_distinct((0..owned.len()).map(permission).collect(), solver);
    for (index, (subject, skeleton)) in owned.iter().enumerate() {
        let owns = owner.apply(&[&value(subject)]).eq(permission(index));
        solver.assert(has(Mode::Exclusive, skeleton).implies(owns));
    }
    let mentioned: BTreeSet<_> = tags.iter().map(|(_, number)| number).collect();
    assert_distinct(mentioned.into_iter().map(branch).collect(), solver);
    for (subject, number) in tags {
        solver.assert(tag.apply(&[&value(subject)]).eq(branch(number)));
    }
}

fn assert_distinct(names: Vec<Dynamic>, solver: &z3::Solver) {
    if names.len() > 1 {
        solver.assert(Dynamic::distinct(&names));
    }
}

fn is_held(permission: u32) -> Bool {
    Bool::new_const(format!("permission_{permission}_is_held"))
}

/// Each permission is there when its turn comes, and stays there only if it is duplicable.
fn can_take_in_turn(taken: &[(u32, Skeleton)]) -> Bool {
    let mut remains = BTreeMap::new();
    let take = |(permission, skeleton): &(u32, Skeleton)| {
        let before = remains.insert(*permission, has(Mode::Duplicable, skeleton));
        before.unwrap_or_else(|| is_held(*permission))
    };
    all(&taken.iter().map(take).collect::<Vec<_>>())
}
