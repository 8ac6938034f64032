//! Guesses for the flexible variables that nothing else has solved. Any guess is sound, because
//! the goal is then proved with it.

use super::agenda::{Agenda, Goal};
use super::cycles::Through;
use super::facts::Choice;
use crate::typing::permissions::Fact;
use crate::typing::types::{Head, Level, Name, Ty, Var};
use crate::typing::{Rule, Search, deep};
use mezzo_syntax::resolved::Kind;

/// How deep a guessed type may spell out the constructors of a value.
const MAX_SPELLED_DEPTH: usize = 16;

/// The instantiated type of the call whose domain is being subtracted.
#[derive(Clone)]
pub struct CallTypes {
    pub domain: Ty,
    pub codomain: Ty,
}

impl Search<'_> {
    /// ```text
    /// y @ t    ?x := y
    /// ──────────────── guess-subject
    /// ?x @ t
    /// ```
    /// A function is never guessed while it is being compared, as that would only compare it again.
    pub(super) fn guess_subject(&mut self, var: Var, ty: &Ty) -> Vec<Choice> {
        let mut choices: Vec<Choice> = self
            .state
            .pending_about(var)
            .into_iter()
            .map(Choice::Exact)
            .collect();
        let wanted = self.state.unalias(ty);
        let owner = |ty: &Ty| {
            ty.as_block()
                .map_or(ty.head(), |block| Head::Apply(block.constructor.owner))
        };
        let is_open = self.state.variables.unsolved(&wanted).is_some()
            || matches!(wanted.head(), Head::Exists(_) | Head::Dynamic);
        let fits = |fact: &Fact| {
            is_open
                || owner(&fact.ty) == owner(&wanted)
                || fact.ty.is_function() && wanted.is_function()
        };
        let mut values = self.state.context.touched_since(0);
        self.budget.spend_on_copying(values.len());
        values.retain(|value| {
            self.state.variables[*value].kind == Kind::Value
                && self.comparisons_of(*value).next().is_none()
                && self.usable_facts(*value).iter().any(fits)
        });
        choices.extend(
            values
                .into_iter()
                .rev()
                .map(|value| Choice::Guess(var, Ty::var(value))),
        );
        self.count_outcome(Rule::GuessSubject, !choices.is_empty());
        choices
    }

    pub(super) fn guess_type(&mut self, var: Var, goal: &Goal, agenda: &Agenda) -> Vec<Choice> {
        match goal.subject {
            Some(value) => match self.choices_for_pending_facts(value, agenda) {
                Some(choices) => choices,
                None => self.describe_value(var, value, goal),
            },
            None => self.guess_permission(var),
        }
    }

    /// ```text
    /// ?a := a type that x is known to have
    /// ──────────────────────────────────── guess-type
    /// x @ ?a
    /// ```
    fn describe_value(&mut self, var: Var, value: Var, goal: &Goal) -> Vec<Choice> {
        self.count_applied(Rule::GuessType);
        let mut types = Vec::new();
        if self.is_only_lent(var, goal) {
            types.push(Ty::singleton(value));
        }
        if let Some(given) = self.given_type(value).filter(|_| goal.packs != Some(value)) {
            let earlier = self.duplicable_type_given_earlier(var, value, &given);
            types.push(given);
            types.extend(earlier);
        }
        types.extend(self.descriptions(
            value,
            self.state.variables[var].level,
            self.wants_structure(var, goal) && goal.folds.len() < MAX_SPELLED_DEPTH,
        ));
        self.state
            .add_arithmetic_guesses(value, self.wants_structure(var, goal), &mut types);
        let entry = self
            .state
            .context
            .entry(value)
            .filter(|_| !types.is_empty() && goal.packs != Some(value));
        types.extend(entry.and_then(|entry| entry.packed_as.clone()));
        let is_within_itself = goal.keeps_guessing()
            || goal.folds.iter().any(|(outer, _)| *outer == value)
            || self.has_part_of_type(value, var, Through::Records, 0);
        types.retain(|ty| !is_within_itself && self.state.is_expressible(var, ty));
        if self.has_part_of_type(value, var, Through::AnyBlock, 0) {
            types.retain(|ty| ty.as_block().is_none());
        }
        // A type that says less than is known would hide a mistake until the value is next used.
        if types.is_empty() || self.is_private(var) || self.is_left_by_callback(goal) {
            types.extend(self.weak_types(var, value));
        } else if self.may_be_singleton(var) {
            types.push(Ty::singleton(value));
        }
        types.into_iter().map(|ty| Choice::Guess(var, ty)).collect()
    }

    /// The types that a value has without any permission.
    fn weak_types(&self, var: Var, value: Var) -> impl Iterator<Item = Ty> {
        let entry = self.state.context.entry(value);
        let is_block = entry.is_some_and(|entry| entry.block_witness.is_some());
        let weak = [
            is_block.then(|| Ty::leaf(Head::Dynamic)),
            Some(Ty::singleton(value)),
            Some(Ty::leaf(Head::Unknown)),
        ];
        weak.into_iter()
            .flatten()
            .filter(move |ty| self.state.is_expressible(var, ty))
    }

    /// The type with an existential that a value was given, if anything is still held for it.
    fn given_type(&self, value: Var) -> Option<Ty> {
        let entry = self.state.context.entry(value)?;
        entry
            .given_as
            .clone()
            .filter(|_| entry.facts.iter().any(|fact| self.state.is_visible(fact)))
    }

    /// Where `var` must be duplicable and the type that a value was last given is not, one that was.
    /// Its parts would not do: each is known at the witnesses of both types.
    fn duplicable_type_given_earlier(&self, var: Var, value: Var, latest: &Ty) -> Option<Ty> {
        let call = self.inside.call.as_ref()?;
        if !self.must_be_duplicable(var, &call.domain) || self.state.is_always_duplicable(latest) {
            return None;
        }
        let openings = &self.state.context.openings;
        self.budget.spend_on_scanning(openings.len());
        let found = openings.iter().find(|opening| {
            opening.subject.map(|it| self.state.representative(it)) == Some(value)
                && self.state.is_always_duplicable(&opening.ty)
        });
        found.map(|opening| opening.ty.clone())
    }

    /// The types that a value is known to have, best first, with flexible types for its parts.
    fn descriptions(&mut self, value: Var, level: Level, spelled_out: bool) -> Vec<Ty> {
        let mut facts: Vec<Fact> = self
            .state
            .context
            .facts(value)
            .iter()
            .rev()
            .filter(|fact| self.state.is_visible(fact))
            .cloned()
            .collect();
        facts.sort_by_key(|fact| (self.state.is_duplicable(fact), fact.is_structure()));
        let mut types = Vec::new();
        for fact in facts {
            if !fact.is_structure() {
                types.push(fact.ty);
                continue;
            }
            let fields: Vec<Ty> = fact
                .ty
                .fields()
                .iter()
                .map(|_| {
                    Ty::var(
                        self.state
                            .variables
                            .flexible_at(level, Kind::Type, Name::Anonymous),
                    )
                })
                .collect();
            let Some(block) = fact.ty.as_block() else {
                types.push(Ty::new(Head::Tuple, fields));
                continue;
            };
            let mut both = [
                self.state.apply_flexibly(block.constructor.owner, level),
                Ty::block(block.constructor, fields, block.adopts.clone()),
            ];
            if spelled_out {
                both.reverse();
            }
            types.extend(both);
        }
        types
    }

    /// Whether a type variable only describes one argument that the call hands back, so that the
    /// argument's permission need not move at all. It is the `a` of `[a] a -> ()`, or of
    /// `({a} a) -> ()`.
    fn is_only_lent(&self, var: Var, goal: &Goal) -> bool {
        let Some(call) = self
            .inside
            .call
            .as_ref()
            .filter(|_| self.inside.comparisons.is_empty())
        else {
            return false;
        };
        let is_packed = |kept: &Ty| {
            kept.head() == Head::At && self.state.value_of(&kept.parts()[0]) == goal.packs
        };
        if goal.packs.is_some() && call.codomain.kept().iter().any(is_packed) {
            let is_witness = matches!(self.state.variables[var].name, Name::Quantified(_))
                && self.state.occurrences(var, &call.domain) == 0;
            // What was opened from such a type has nothing to lose by being packed again.
            let is_hidden = |fact: &Fact| self.state.variables.is_opened(&fact.ty);
            return is_witness
                && goal
                    .subject
                    .is_some_and(|it| !self.state.context.facts(it).iter().all(is_hidden));
        }
        let is_lent = |kept: &Ty| {
            kept.head() == Head::At && self.state.variables.unsolved(&kept.parts()[1]) == Some(var)
        };
        call.codomain.kept().iter().any(is_lent)
            && (
                self.state.occurrences(var, &call.domain),
                self.state.occurrences(var, &call.codomain),
            ) == (1, 1)
    }

    /// Whether a type variable describes one argument, and comes back only where the result is
    /// expanded. Then the most exact type is the best.
    pub(super) fn wants_structure(&self, var: Var, goal: &Goal) -> bool {
        let passes_through = |call: &CallTypes| {
            self.state.occurrences(var, &call.domain) == 1
                && !self.is_hidden_in(var, &call.codomain)
        };
        goal.wants_structure || self.inside.call.as_ref().is_some_and(passes_through)
    }

    /// A callback's result, with what the callback hands back and is not asked to, where the call
    /// passes that result on. The caller of `lock::borrow` gets its own state back this way.
    pub(super) fn result_with_surplus(&mut self, var: Var, gives: &Ty, wanted: &Ty) -> Option<Ty> {
        self.inside
            .call
            .as_ref()
            .filter(|call| self.state.variables.unsolved(call.codomain.result()) == Some(var))?;
        let mut surplus = gives.kept().to_vec();
        surplus.retain(|kept| {
            self.state.is_expressible(var, kept)
                && !wanted
                    .kept()
                    .iter()
                    .any(|asked| self.already_equal(kept, asked))
        });
        (!surplus.is_empty())
            .then(|| Ty::new(Head::Bar, [gives.result().clone(), Ty::star(surplus)]))
    }

    pub(super) fn is_record(&self, ty: &Ty) -> bool {
        let data = self.state.definitions.as_data(ty);
        data.is_some_and(|(name, branches)| {
            branches == 1 && !self.state.definitions[name].is_recursive
        })
    }

    /// Whether a variable occurs in a part of a type that adding the type does not expand.
    pub(super) fn is_hidden_in(&self, var: Var, ty: &Ty) -> bool {
        let ty = self.state.unalias(ty);
        match ty.head() {
            Head::Var(_) => false,
            Head::Apply(_) | Head::Arrow | Head::Forall(_) if !self.is_record(&ty) => {
                self.state.occurrences(var, &ty) > 0
            }
            _ => {
                self.budget.spend()
                    && deep(|| ty.parts().iter().any(|part| self.is_hidden_in(var, part)))
            }
        }
    }

    /// ```text
    /// ?p := what is left, at the end of a comparison; otherwise ?p := empty
    /// ───────────────────────────────────────────────────────────────────── guess-permission
    /// ?p
    /// ```
    fn guess_permission(&mut self, var: Var) -> Vec<Choice> {
        self.count_applied(Rule::GuessPermission);
        let is_itself = |fact: &&Fact| {
            self.state.variables.unsolved(&fact.ty) == Some(var) && self.state.is_visible(fact)
        };
        if let Some(fact) = self
            .state
            .context
            .facts(Var::PENDING)
            .iter()
            .find(is_itself)
        {
            return vec![Choice::Exact(fact.clone())];
        }
        let guess = match self.revised(var) {
            Some(permission) => Some(permission),
            None if self
                .inside
                .comparisons
                .last()
                .is_some_and(|comparison| comparison.gathers) =>
            {
                self.leftovers(var)
            }
            None => None,
        };
        guess
            .map(|permission| Choice::Guess(var, permission))
            .into_iter()
            .chain([Choice::Default(var)])
            .collect()
    }

    /// The affine permissions of the current scope, as far as `var` can speak of them.
    fn leftovers(&mut self, var: Var) -> Option<Ty> {
        let mut conjuncts = Vec::new();
        for anchor in self
            .state
            .context
            .touched_since(self.state.context.scope_start)
            .into_iter()
            .filter(|anchor| *anchor != Var::PENDING)
        {
            let is_left = |fact: &&Fact| {
                fact.depth == self.state.context.depth && !self.state.is_duplicable(fact)
            };
            let mut types: Vec<Ty> = self
                .state
                .context
                .facts(anchor)
                .iter()
                .filter(is_left)
                .map(|fact| fact.ty.clone())
                .collect();
            if self.state.variables[anchor].kind != Kind::Value {
                conjuncts.append(&mut types);
                continue;
            }
            let owns_locals = self
                .state
                .context
                .facts(anchor)
                .to_vec()
                .iter()
                .any(|fact| {
                    fact.depth == self.state.context.depth
                        && !self.state.is_expressible(var, &fact.ty)
                });
            if owns_locals {
                types = self
                    .given_type(anchor)
                    .into_iter()
                    .chain(self.descriptions(anchor, self.state.variables[var].level, false))
                    .take(1)
                    .collect();
            }
            conjuncts.extend(types.into_iter().map(|ty| Ty::at(anchor, ty)));
        }
        conjuncts.retain(|conjunct| self.state.is_expressible(var, conjunct));
        (!conjuncts.is_empty()).then(|| Ty::star(conjuncts))
    }

    /// A default that ends up in the type of a call's result may be revised by a later use.
    pub(super) fn default_to_empty(&mut self, var: Var) -> bool {
        let is_provisional = self.inside.comparisons.is_empty()
            && self
                .inside
                .call
                .as_ref()
                .is_some_and(|call| self.is_hidden_in(var, &call.codomain));
        let solved = self.solve(var, &Ty::leaf(Head::Empty));
        if solved && is_provisional {
            self.state.variables.change(var).is_provisional = true;
            self.state.ledger.provisional.push(var);
        }
        solved
    }
}
