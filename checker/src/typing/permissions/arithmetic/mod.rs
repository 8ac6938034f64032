//! Arithmetic permissions: duplicable facts about integers, decided by Z3.
//!
//! A fact is about values, which never change, so it holds for ever. A value that is not an
//! integer counts as some integer of which nothing is known. Equal values give equal integers, and
//! the converse is used only of values that are known to be integers.

mod claims;
mod encoding;
mod guesses;
mod joins;
mod known;
mod relevance;

pub use encoding::Entailment;
pub use known::{Known, Stated};

use crate::conditions::{Question, Solver, Status, has_sample, is_nonlinear};
use crate::typing::report::{Blame, Need};
use crate::typing::types::{Head, Origin, Ty, Var};
use crate::typing::{Budget, Leniency, Limit, Rule, Search};
use known::all_of;
use mezzo_kernel::derivation::{Handle, Proof, Step};
use mezzo_syntax::resolved::Comparison;

/// How many nodes the hypotheses may have, at each try. Most goals follow from the nearest facts,
/// so a question seldom grows with the program.
const ROOMS: [u32; 4] = [128, 512, 4096, u32::MAX];

/// The same, for the question that every branch asks.
const BRANCH_ROOM: u32 = 256;

/// About what Z3 takes, in steps of the search: to answer, to answer in a new context, and to give up.
const STEPS_PER_QUESTION: usize = 200;
const STEPS_PER_NONLINEAR_QUESTION: usize = 5_000;
const STEPS_PER_UNKNOWN: usize = 100_000;

pub fn equation(left: Ty, right: Ty) -> Ty {
    Ty::new(Head::Compare(Comparison::Equal), [left, right])
}

fn falsehood() -> Ty {
    Ty::leaf(Head::Either)
}

/// Asks Z3, and pays in steps. An answer from the cache costs the same, so that a verdict does
/// not depend on what was checked before.
pub fn ask(solver: &mut Solver, budget: &Budget, question: &Question) -> Status {
    let price = if is_nonlinear(question) {
        STEPS_PER_NONLINEAR_QUESTION
    } else {
        STEPS_PER_QUESTION
    };
    if !budget.spend_on(price) {
        return Status::Unknown;
    }
    let status = solver.status(question);
    if status == Status::Unknown {
        budget.spend_on(STEPS_PER_UNKNOWN);
    }
    status
}

impl Search<'_> {
    /// ```text
    /// the arithmetic facts in scope entail e1 < e2
    /// ──────────────────────────────────────────── prove-arithmetic
    /// {e1 < e2}
    /// ```
    pub(in crate::typing) fn prove_arithmetic(&mut self, goal: &Ty) -> Option<Handle> {
        let (status, mut entailment, is_distant) = self.find_entailment(goal);
        let mut proved = None;
        match status {
            Status::Valid => {
                let handle = *proved.insert(self.have(goal.clone(), entailment.proof()));
                if is_distant {
                    // What took distant facts to prove is kept, so the next goal need not.
                    self.state.assume_arithmetic(goal, handle);
                }
                self.claim(goal);
            }
            Status::Unknown => {
                let goal = self.state.restated_in(&self.state.context, goal);
                self.clues.sought = Some(Need {
                    subject: None,
                    ty: goal.clone(),
                });
                entailment.goal = goal;
                self.clues.undecided.get_or_insert(entailment);
                self.budget.exhaust(Limit::Solver);
            }
            Status::Refuted => self.note_refuted(goal),
        }
        self.count_found(Rule::ProveArithmetic, proved)
    }

    /// Asks with more and more hypotheses, the linear ones first. Gives the last answer, its
    /// question, and whether the nearest facts were too few.
    fn find_entailment(&mut self, goal: &Ty) -> (Status, Entailment, bool) {
        if let Some(facts) = self
            .state
            .facts_stating(&self.state.restated_in(&self.state.context, goal))
        {
            let entailment = self.state.entailment(facts, goal);
            if ask(self.solver, self.budget, &entailment.question) == Status::Valid {
                return (Status::Valid, entailment, false);
            }
        }
        let (mut is_linear, mut rung) = (true, 0);
        loop {
            let (facts, is_whole) = self.state.facts_near(goal, ROOMS[rung]);
            let is_whole = is_whole || rung + 1 == ROOMS.len();
            let mut entailment = self
                .state
                .entailment(self.state.without_idle(facts, goal), goal);
            let has_dropped = is_linear && entailment.keep_linear();
            match ask(self.solver, self.budget, &entailment.question) {
                Status::Valid => return (Status::Valid, entailment, rung > 0),
                _ if is_whole && has_dropped => (is_linear, rung) = (false, 0),
                status if is_whole => return (status, entailment, false),
                _ => rung += 1,
            }
        }
    }

    /// ```text
    /// x @ int    y @ int    {x = y}
    /// ───────────────────────────── equal-integers
    /// x = y
    /// ```
    pub(in crate::typing) fn prove_equal_integers(&mut self, one: &Ty, other: &Ty) -> bool {
        let integer = |ty| {
            self.state
                .integer_in(&self.state.context, self.state.value_of(ty)?)
        };
        let (true, Some(left), Some(right)) =
            (self.unit.uses_arithmetic, integer(one), integer(other))
        else {
            return false;
        };
        let fact = equation(one.clone(), other.clone());
        let proved = self.prove_arithmetic(&fact);
        if let Some(equation) = proved {
            let integers = [left, right];
            self.write_step(Step::EqualIntegers { integers, equation });
        } else if self.inside.leniency == Leniency::Anything {
            self.claim(&fact);
            self.blame(Blame::Missing(Need {
                subject: None,
                ty: fact,
            }));
            return true;
        }
        self.count_outcome(Rule::EqualIntegers, proved.is_some())
    }

    /// Looks for a contradiction near the facts added since there were `known` of them.
    pub(in crate::typing) fn dismiss_if_infeasible(&mut self, known: usize) {
        let added = self.state.context.arithmetic.since(known);
        if added.is_empty() {
            return;
        }
        self.state.context.arithmetic.guard = known..known + added.len();
        let topic = all_of(added);
        let (facts, _) = self.state.facts_near(&topic, BRANCH_ROOM);
        let mut entailment = self
            .state
            .entailment(self.state.without_idle(facts, &topic), &falsehood());
        entailment.keep_linear();
        self.arithmetic_contradiction(entailment);
    }

    /// Looks for a contradiction among all the facts. It is the last step before an error.
    pub(in crate::typing) fn is_dismissed_as_infeasible(&mut self) -> bool {
        let facts = self
            .state
            .without_idle(self.state.context.arithmetic.since(0), &falsehood());
        if facts.is_empty() {
            return false;
        }
        let whole = self.state.entailment(facts, &falsehood());
        let mut linear = whole.clone();
        linear.keep_linear() && self.arithmetic_contradiction(linear)
            || self.arithmetic_contradiction(whole)
    }

    /// ```text
    /// the arithmetic facts in scope have no solution
    /// ────────────────────────────────────────────── arithmetic-contradiction
    /// anything
    /// ```
    fn arithmetic_contradiction(&mut self, entailment: Entailment) -> bool {
        if self.may_be_pretending() {
            return false;
        }
        let is_plainly_possible = matches!(&entailment.question, Question::Arithmetic { hypotheses, .. } if has_sample(hypotheses));
        let is_infeasible = !is_plainly_possible
            && ask(self.solver, self.budget, &entailment.question) == Status::Valid;
        if is_infeasible {
            let absurdity = self.have(falsehood(), entailment.proof());
            self.dismiss(Step::Absurd(absurdity));
        }
        self.count_outcome(Rule::ArithmeticContradiction, is_infeasible)
    }

    /// Passes what is known of a variable on to the one that now represents it.
    pub(in crate::typing) fn merge_arithmetic(&mut self, older: Var, younger: Var) {
        let heir = match self.state.variables[older].origin {
            Origin::Literal(_) => Var::FLOATING,
            _ => older,
        };
        self.state.context.arithmetic.pass_on(younger, heir);
        if let Origin::Literal(literal) = self.state.variables[younger].origin {
            let handle = self.have(
                equation(Ty::var(older), Ty::var(younger)),
                Proof::Reflexivity,
            );
            self.state.assume_arithmetic(
                &equation(Ty::var(older), Ty::leaf(Head::Literal(literal))),
                handle,
            );
        }
    }
}
