//! Subtyping that needs ghost code of its own: between functions, and under a type constructor.

use super::facts::Choice;
use crate::typing::permissions::{Evidence, Fact};
use crate::typing::types::{Head, Name, Ty, Var};
use crate::typing::{Checker, Leniency, Rule};
use mezzo_semantics::certificate::{Adapter, Coercion, Ghost, Handle};
use mezzo_syntax::resolved::Kind;

/// A comparison in progress.
pub struct Comparison {
    /// The function, if it is between function types.
    value: Option<Var>,
    held: Ty,
    wanted: Ty,
    /// The handle for the adapter being built, once a goal has used it.
    itself: Option<Handle>,
    /// A permission that is still flexible at the end stands for all that is left over.
    pub gathers: bool,
    /// A frame should take the parts that a goal lacks, rather than the goal as it is written.
    pub frames_parts: bool,
}

impl Checker<'_> {
    pub(super) fn function_choices(
        &mut self,
        value: Var,
        facts: &[Fact],
        wanted: &Ty,
    ) -> Vec<Choice> {
        let functions = facts.iter().filter(|fact| fact.ty.is_function());
        let mut choices: Vec<Choice> = functions
            .flat_map(|fact| [Choice::Exact(fact.clone()), Choice::Adapt(fact.clone())])
            .collect();
        self.budget.spend_on_scanning(self.comparisons.len());
        let is_about_value = |comparison: &Comparison| {
            comparison
                .value
                .is_some_and(|other| self.representative(other) == value)
        };
        choices.extend(
            (0..self.comparisons.len())
                .filter(|position| is_about_value(&self.comparisons[*position]))
                .map(Choice::Recur),
        );
        if !self.has_unsolved(wanted) {
            choices.sort_by_key(|choice| matches!(choice, Choice::Adapt(_)));
        }
        choices
    }

    /// ```text
    /// f @ [a] t -> u is held
    /// for new b, x and y, with only what is duplicable:   x @ v ⊢ x @ t[?a/a], leaving p
    ///                                                     y @ u[?a/a] * p ⊢ y @ w
    /// ──────────────────────────────────────────────────────────────────────────────── subtype-function
    /// f @ [b] v -> w
    /// ```
    pub(super) fn adapt(&mut self, fact: &Fact, wanted: &Ty) -> Option<Ghost> {
        let function = self.take(fact)?;
        let adapter = self.compare(Some(fact.anchor), &fact.ty, wanted, |checker| {
            let wanted = checker.open_rigidly(wanted);
            let [domain, codomain] = wanted.parts() else {
                return None;
            };
            let (parameter, argument) = checker.suppose(Kind::Type, domain);
            checker.choose_framing(&wanted);
            let held = checker.open_flexibly(&fact.ty);
            let [takes, gives] = held.parts() else {
                return None;
            };
            let wishes = checker.wishes(gives, codomain);
            checker.guided(&wishes, |checker| {
                let before = checker.conclude(parameter, argument, takes)?;
                let after = checker.adapt_result(gives, codomain)?;
                Some((before, after, checker.comparisons.last()?.itself))
            })
        });
        let (before, after, itself) = self.count_found(Rule::SubtypeFunction, adapter)?;
        Some(Ghost::Adapt(Box::new(Adapter {
            itself,
            before,
            function,
            after,
        })))
    }

    /// The code after the call in an adapter, where some is needed.
    fn adapt_result(&mut self, gives: &Ty, wanted: &Ty) -> Option<Option<Coercion>> {
        let Some(var) = self.variables.unsolved(wanted.result()) else {
            return self.coerce_result(gives, wanted);
        };
        let fuller = self.result_with_surplus(var, gives, wanted);
        let with_surplus = fuller.and_then(|ty| {
            self.attempt(|checker| {
                checker
                    .solve(var, &ty)
                    .then(|| checker.coerce_result(gives, wanted))?
            })
        });
        with_surplus.or_else(|| {
            self.unify(&Ty::var(var), gives.result());
            self.coerce_result(gives, wanted)
        })
    }

    fn coerce_result(&mut self, gives: &Ty, wanted: &Ty) -> Option<Option<Coercion>> {
        if self.unify(gives, wanted) {
            return Some(None);
        }
        self.comparisons.last_mut()?.gathers = true;
        let (parameter, result) = self.suppose(Kind::Type, gives);
        let after = self.conclude(parameter, result, wanted);
        self.comparisons.last_mut()?.gathers = false;
        after.map(Some)
    }

    /// ```text
    /// f @ t -> u is being proved, and this goal lies under its arrow
    /// ────────────────────────────────────────────────────────────── assume-function
    /// f @ t -> u
    /// ```
    /// The evidence is only ever used by a call, which takes a step, so the circle is harmless.
    pub(super) fn recur(&mut self, position: usize, wanted: &Ty) -> Option<Ghost> {
        let in_progress = self.comparisons[position].wanted.clone();
        let is_same = self.already_equal(&in_progress, wanted);
        self.count_outcome(Rule::AssumeFunction, is_same)
            .then_some(())?;
        let handle = self.comparisons[position]
            .itself
            .unwrap_or_else(|| self.new_handle());
        self.comparisons[position].itself = Some(handle);
        Some(Ghost::Copy(handle))
    }

    /// ```text
    /// for a new x, with only what is duplicable:   x @ t ⊢ x @ u
    /// ────────────────────────────────────────────────────────── coerce
    /// t ≤ u
    /// ```
    pub(super) fn coerce(&mut self, kind: Kind, held: &Ty, wanted: &Ty) -> Option<Coercion> {
        let coercion = self.compare(None, held, wanted, |checker| {
            checker.comparisons.last_mut()?.gathers = true;
            let (held, expanded) = (checker.unalias(held), checker.unalias(wanted));
            let (parameter, subject) = match checker.as_data(&held) {
                Some(_) if held.head() == expanded.head() => checker.suppose_folded(&held),
                _ => checker.suppose(kind, &held),
            };
            checker.conclude(parameter, subject, wanted)
        });
        self.count_found(Rule::Coerce, coercion)
    }

    /// Runs a comparison in a scope of its own, unless it repeats one in progress.
    fn compare<T>(
        &mut self,
        value: Option<Var>,
        held: &Ty,
        wanted: &Ty,
        action: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        self.budget.spend_on_scanning(self.comparisons.len());
        let mut alike = self
            .comparisons
            .iter()
            .filter(|outer| outer.value.is_some() == value.is_some());
        if alike
            .any(|outer| self.identical(&outer.held, held) && self.identical(&outer.wanted, wanted))
        {
            return None;
        }
        let (held, wanted) = (held.clone(), wanted.clone());
        self.comparisons.push(Comparison {
            value,
            held,
            wanted,
            itself: None,
            gathers: false,
            frames_parts: false,
        });
        let leniency = std::mem::replace(&mut self.leniency, Leniency::Strict);
        let outcome = self.in_closure(action);
        self.leniency = leniency;
        self.comparisons.pop();
        outcome
    }

    /// Starts a coercion: supposes a permission, or a new value of a type.
    fn suppose(&mut self, kind: Kind, ty: &Ty) -> (Handle, Option<Var>) {
        let parameter = self.new_handle();
        let supply = self.supply(if self.is_weightless(ty) {
            Evidence::Nothing
        } else {
            Evidence::Owned(parameter)
        });
        if kind == Kind::Perm {
            self.assume(None, ty, supply);
            return (parameter, None);
        }
        (
            parameter,
            Some(self.assume_some(ty, Name::Anonymous, supply)),
        )
    }

    /// As [`Self::suppose`], for a data type that is to be compared by its arguments.
    fn suppose_folded(&mut self, ty: &Ty) -> (Handle, Option<Var>) {
        let parameter = self.new_handle();
        let supply = self.supply(Evidence::Owned(parameter));
        let value = self
            .variables
            .rigid_at(supply.born, Kind::Value, Name::Anonymous);
        let fact = self.new_fact(value, ty.clone(), supply);
        self.context.entry_mut(value).facts.push(fact);
        (parameter, Some(value))
    }

    /// Ends a coercion with a goal.
    fn conclude(
        &mut self,
        parameter: Handle,
        subject: Option<Var>,
        wanted: &Ty,
    ) -> Option<Coercion> {
        let result = if wanted.head() == Head::Nobody {
            None
        } else {
            self.subtract(subject, wanted)
        }?;
        Some(Coercion {
            parameter,
            body: std::mem::take(&mut self.code),
            result,
        })
    }
}
