//! Subtyping that needs ghost code of its own: between functions, and under a type constructor.

use super::facts::Choice;
use crate::typing::permissions::Fact;
use crate::typing::types::{Head, Name, Ty, Var};
use crate::typing::{Leniency, Rule, Search};
use mezzo_kernel::derivation::{self, Adapter, Coercion, Handle, Proof, ProofId, Source};
use mezzo_syntax::resolved::Kind;

/// A comparison in progress.
pub struct Comparison {
    /// The function, if it is between function types.
    value: Option<Var>,
    pub(super) held: Ty,
    pub(super) wanted: Ty,
    /// The first variable that was made within it.
    pub(super) horizon: Var,
    /// It is a coercion to a type that the comparison around it has guessed.
    pub(super) is_guess: bool,
    /// The handle for the adapter being built, once a goal has used it.
    itself: Option<Handle>,
    /// A permission that is still flexible at the end stands for all that is left over.
    pub gathers: bool,
    /// A frame should take the parts that a goal lacks, rather than the goal as it is written.
    pub frames_parts: bool,
}

impl Comparison {
    pub fn is_of_functions(&self) -> bool {
        self.value.is_some()
    }
}

/// The start of a coercion.
#[derive(Clone, Copy)]
struct Supposed {
    handle: Handle,
    /// The derivation's name for its value, and the search's.
    value: Option<(derivation::Var, Var)>,
    /// How many ghost steps came before its own.
    earlier_steps: usize,
}

impl Supposed {
    fn subject(self) -> Option<Var> {
        self.value.map(|(_, subject)| subject)
    }
}

impl Search<'_> {
    pub(super) fn function_choices(
        &mut self,
        value: Var,
        facts: &[Fact],
        wanted: &Ty,
    ) -> Vec<Choice> {
        let functions = facts
            .iter()
            .filter(|fact| self.state.spelled_out(&fact.ty).is_function());
        let mut choices: Vec<Choice> = functions
            .flat_map(|fact| {
                let guess = self.all_but_ammunition(&fact.ty, wanted).into_iter();
                guess.chain([Choice::Exact(fact.clone()), Choice::Adapt(fact.clone())])
            })
            .collect();
        self.budget.spend_on_scanning(self.inside.comparisons.len());
        choices.extend(self.comparisons_of(value).map(Choice::Recur));
        if !self.state.has_unsolved(wanted) {
            choices.sort_by_key(|choice| matches!(choice, Choice::Adapt(_)));
        }
        choices
    }

    /// The positions of the comparisons in progress that are about this function.
    pub(super) fn comparisons_of(&self, function: Var) -> impl Iterator<Item = usize> {
        let comparisons = self.inside.comparisons.iter().enumerate();
        comparisons.filter_map(move |(position, it)| {
            (self.state.representative(it.value?) == function).then_some(position)
        })
    }

    /// ```text
    /// f @ [a] t -> u is held
    /// for new b, x and y, with only what is duplicable:   x @ v ⊢ x @ t[?a/a], leaving p
    ///                                                     y @ u[?a/a] * p ⊢ y @ w
    /// ──────────────────────────────────────────────────────────────────────────────── subtype-function
    /// f @ [b] v -> w
    /// ```
    pub(super) fn adapt(&mut self, fact: &Fact, wanted: &Ty) -> Option<Proof> {
        let (source, general) = (self.take(fact)?, self.state.spelled_out(&fact.ty));
        let function = match fact.ty.is_function() {
            true => source.handle(),
            false => self.have(Ty::at(fact.anchor, general.clone()), Proof::Use(source)),
        };
        let adapter = self.compare(Some(fact.anchor), &fact.ty, wanted, |search| {
            let (wanted, quantified) = search.state.open_rigidly(wanted);
            let [domain, codomain] = wanted.parts() else {
                return None;
            };
            let argument = search.suppose(Kind::Type, domain);
            search.choose_framing(&wanted);
            let (held, instance) = search.open_flexibly(&general);
            let [takes, gives] = held.parts() else {
                return None;
            };
            let wishes = search.wishes(gives, codomain);
            search.guided(&wishes, |search| {
                search.conclude_then(argument, takes, |search, before| {
                    Some(Adapter {
                        before,
                        after: search.adapt_result(gives, codomain)?,
                        itself: search.inside.comparisons.last()?.itself,
                        function,
                        quantified,
                        instance,
                    })
                })
            })
        });
        let adapter = self.count_found(Rule::SubtypeFunction, adapter)?;
        Some(Proof::Adapt(Box::new(adapter)))
    }

    /// The code after the call in an adapter, where some is needed.
    fn adapt_result(&mut self, gives: &Ty, wanted: &Ty) -> Option<Option<Coercion>> {
        let Some(var) = self.state.variables.unsolved(wanted.result()) else {
            return self.coerce_result(gives, wanted);
        };
        let fuller = self.result_with_surplus(var, gives, wanted);
        let with_surplus = fuller.and_then(|ty| {
            self.attempt(|search| {
                search
                    .solve(var, &ty)
                    .then(|| search.coerce_result(gives, wanted))?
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
        self.inside.comparisons.last_mut()?.gathers = true;
        let result = self.suppose(Kind::Type, gives);
        let after = self.conclude(result, wanted);
        self.inside.comparisons.last_mut()?.gathers = false;
        after.map(Some)
    }

    /// ```text
    /// f @ t -> u is being proved, and this goal lies under its arrow
    /// ────────────────────────────────────────────────────────────── assume-function
    /// f @ t -> u
    /// ```
    /// The evidence is only ever used by a call, which takes a step, so the circle is harmless.
    pub(super) fn recur(&mut self, position: usize, wanted: &Ty) -> Option<Proof> {
        let in_progress = self.inside.comparisons[position].wanted.clone();
        let is_same = self.already_equal(&in_progress, wanted);
        self.count_outcome(Rule::AssumeFunction, is_same)
            .then_some(())?;
        let handle = self.inside.comparisons[position]
            .itself
            .unwrap_or_else(|| self.draft.new_handle(false));
        self.inside.comparisons[position].itself = Some(handle);
        Some(Proof::Use(Source::Copy(handle)))
    }

    /// ```text
    /// for a new x, with only what is duplicable:   x @ t ⊢ x @ u
    /// ────────────────────────────────────────────────────────── coerce
    /// t ≤ u
    /// ```
    pub(super) fn coerce(&mut self, kind: Kind, held: &Ty, wanted: &Ty) -> Option<Coercion> {
        let coercion = self.compare(None, held, wanted, |search| {
            search.inside.comparisons.last_mut()?.gathers = true;
            let (held, expanded) = (search.state.unalias(held), search.state.unalias(wanted));
            let supposed = match search.state.definitions.as_data(&held) {
                Some(_) if held.head() == expanded.head() => search.suppose_folded(&held),
                _ => search.suppose(kind, &held),
            };
            search.conclude(supposed, wanted)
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
        self.budget.spend_on_scanning(self.inside.comparisons.len());
        let mut alike = self
            .inside
            .comparisons
            .iter()
            .filter(|outer| outer.value.is_some() == value.is_some());
        if alike.any(|outer| {
            self.state.identical(&outer.held, held) && self.state.identical(&outer.wanted, wanted)
        }) {
            return None;
        }
        if self.keeps_comparing(held, wanted) {
            return None;
        }
        let (held, wanted) = (held.clone(), wanted.clone());
        self.inside.comparisons.push(Comparison {
            horizon: self.state.variables.horizon(),
            is_guess: value.is_none() && self.was_just_guessed(&wanted),
            value,
            held,
            wanted,
            itself: None,
            gathers: false,
            frames_parts: false,
        });
        let leniency = std::mem::replace(&mut self.inside.leniency, Leniency::Strict);
        let outcome = self.in_closure(action);
        self.inside.leniency = leniency;
        self.inside.comparisons.pop();
        outcome
    }

    /// Starts a coercion: supposes a permission, or a new value of a type.
    fn suppose(&mut self, kind: Kind, ty: &Ty) -> Supposed {
        let (earlier_steps, handle) = (self.draft.steps.len(), self.handle_for(ty));
        let value = if kind == Kind::Perm {
            let supply = self.supply(handle);
            self.assume(None, ty, supply);
            None
        } else {
            let fresh = self.fresh_value_in(handle, ty, Name::Anonymous);
            Some((fresh.outcome.value, self.assume_fresh(fresh, ty)))
        };
        Supposed {
            handle,
            value,
            earlier_steps,
        }
    }

    /// As [`Self::suppose`], for a data type that is to be compared by its arguments.
    fn suppose_folded(&mut self, ty: &Ty) -> Supposed {
        let handle = self.draft.new_handle(false);
        let fresh = self.fresh_value_in(handle, ty, Name::Anonymous);
        let fact = self.new_fact(fresh.value, ty.clone(), fresh.supply);
        self.state.context.entry_mut(fresh.value).facts.push(fact);
        Supposed {
            handle,
            value: Some((fresh.outcome.value, fresh.value)),
            earlier_steps: self.draft.steps.len(),
        }
    }

    /// Ends a coercion with a goal. Its steps stay in the draft, since a second try may need them.
    fn conclude(&mut self, supposed: Supposed, wanted: &Ty) -> Option<Coercion> {
        if wanted.head() == Head::Nobody {
            return None;
        }
        let proof = self.subtract(supposed.subject(), wanted)?;
        Some(self.coercion(supposed, proof))
    }

    /// The same, and then `sequel`. If that fails, a thorough search tries another coercion.
    fn conclude_then<T>(
        &mut self,
        supposed: Supposed,
        wanted: &Ty,
        sequel: impl Fn(&mut Self, Coercion) -> Option<T>,
    ) -> Option<T> {
        if !self.is_thorough() {
            let coercion = self.conclude(supposed, wanted)?;
            return sequel(self, coercion);
        }
        self.subtract_then(supposed.subject(), wanted, |search, proof| {
            let coercion = search.coercion(supposed, proof);
            sequel(search, coercion)
        })
    }

    fn coercion(&self, supposed: Supposed, proof: ProofId) -> Coercion {
        Coercion {
            proof,
            steps: self.draft.steps[supposed.earlier_steps..].to_vec(),
            value: supposed.value.map(|(name, _)| name),
            supposed: supposed.handle,
        }
    }
}
