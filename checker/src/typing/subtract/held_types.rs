//! Values whose own type is still flexible, such as the argument of a function that is being
//! compared with `?a -> ?b`.

use super::agenda::{Agenda, Goal};
use super::facts::Choice;
use crate::typing::permissions::{Fact, is_polymorphic};
use crate::typing::types::{Head, Name, Quantifier, Ty, Var};
use crate::typing::{Rule, Search};
use mezzo_kernel::derivation::Proof;
use mezzo_syntax::resolved::{Kind, Mode};

impl Search<'_> {
    /// ```text
    /// x @ ?a is held, and nothing else of x    ?a := t
    /// ──────────────────────────────────────────────── solve-held-type
    /// x @ t
    /// ```
    pub(super) fn choices_for_flexible_fact(&mut self, goal: &Goal) -> Option<Vec<Choice>> {
        let value = goal
            .subject
            .filter(|value| self.has_no_definite_type(*value))?;
        let var = self.state.flexible_type_of(value)?;
        let mut types = Vec::new();
        if self.state.is_expressible(var, &goal.ty) {
            types.extend(self.without_local_names(var, &goal.ty));
            types.push(goal.ty.clone());
        }
        types.extend(self.bottom_for(var));
        (!types.is_empty()).then(|| {
            self.count_applied(Rule::SolveHeldType);
            types.into_iter().map(|ty| Choice::Guess(var, ty)).collect()
        })
    }

    fn has_no_definite_type(&self, value: Var) -> bool {
        self.state
            .context
            .facts(value)
            .iter()
            .all(|fact| is_polymorphic(&fact.ty))
    }

    /// The last resort for a value of which something else is known too.
    pub(super) fn guess_held_type(&self, goal: &Goal) -> Option<Choice> {
        Some(Choice::Guess(
            self.state.flexible_type_of(goal.subject?)?,
            goal.ty.clone(),
        ))
    }

    /// The same, for a goal that is taken apart before any fact is looked at, as `=y` and `(t | p)` are.
    pub(super) fn guess_whole_type(&self, goal: &Goal) -> Option<Choice> {
        let is_taken_apart = matches!(
            goal.ty.head(),
            Head::Singleton | Head::Named | Head::Bar | Head::Constrained(_)
        );
        self.guess_held_type(goal)
            .filter(|_| is_taken_apart && self.is_thorough())
    }

    /// A type with the names that only this goal knows taken out, if it has any. They stand for
    /// other values at each call, whereas `var` is solved once for all calls.
    ///
    /// ```text
    /// (?cell: ref int, int)     becomes  (ref int, int)
    /// ref (=?y)                 becomes  ref ?b
    /// (?x: t, wand (?x @ t) p)  becomes  {x} (x: t, wand (x @ t) p)
    /// ```
    fn without_local_names(&mut self, var: Var, ty: &Ty) -> Option<Ty> {
        let variables = &self.state.variables;
        let mut names = Vec::new();
        self.state.each_var(ty, &mut |name| {
            let info = &variables[name];
            if info.is_flexible && info.kind == Kind::Value && info.level > variables[var].level {
                names.push(name);
            }
        });
        // A written `_` takes the type that its first use asks for, and no wider one.
        if names.is_empty() || self.inside.single_use.contains(&var) || variables[var].is_wildcard {
            return None;
        }
        names.sort_unstable();
        let lone = names.chunk_by(Var::eq).filter(|uses| uses.len() == 1);
        let lone: Vec<Var> = lone.map(|uses| uses[0]).collect();
        let ty = self.without_lone_names(var, &self.substituted(ty), &lone);
        names.dedup();
        names.retain(|name| self.state.occurrences(*name, &ty) > 0);
        let some = Head::Exists(Quantifier {
            kind: Kind::Value,
            origin: None,
            is_implicit: false,
        });
        let binders: Vec<(Var, Head)> = names.into_iter().map(|name| (name, some)).collect();
        Some(ty.quantified(&binders))
    }

    fn without_lone_names(&mut self, var: Var, ty: &Ty, lone: &[Var]) -> Ty {
        let is_lone = |name: &Ty| {
            name.as_var()
                .is_some_and(|it| lone.binary_search(&it).is_ok())
        };
        match ty.view() {
            (Head::Named, [name, body]) if is_lone(name) => {
                self.without_lone_names(var, body, lone)
            }
            (Head::Singleton, [name]) if is_lone(name) => {
                let variables = &mut self.state.variables;
                Ty::var(variables.flexible_at(variables[var].level, Kind::Type, Name::Anonymous))
            }
            (Head::Tuple | Head::Block(_) | Head::Named | Head::Bar, _) => {
                ty.map(|part| self.without_lone_names(var, part, lone))
            }
            // Only a record is taken apart, so only there does a field's value come to light.
            _ if self.is_record(ty) => ty.map(|part| self.without_lone_names(var, part, lone)),
            _ => ty.clone(),
        }
    }

    /// Whether making two types equal might tie a type to one value, as `ref ?a = ref (=?y)` does.
    pub(super) fn would_tie_to_a_name(&self, held: &Ty, wanted: &Ty) -> bool {
        let has_flexible = |ty: &Ty, kind: Kind| {
            self.state.mentions(ty, |var| {
                self.state.variables[var].is_flexible && self.state.variables[var].kind == kind
            })
        };
        has_flexible(held, Kind::Type) && has_flexible(wanted, Kind::Value)
    }

    /// The ways to meet `x @ ?a` with `x @ ?b`, if nothing else is known of `x`.
    pub(super) fn choices_for_pending_facts(
        &mut self,
        value: Var,
        agenda: &Agenda,
    ) -> Option<Vec<Choice>> {
        let pending = self.state.pending_about(value);
        if pending.is_empty() || !self.has_no_definite_type(value) {
            return None;
        }
        self.count_applied(Rule::GuessType);
        self.budget.spend_on_scanning(agenda.delayed.len());
        let mut subjects = agenda.delayed.iter().filter_map(|goal| goal.subject);
        let mut choices = Vec::new();
        // Otherwise the second goal would find nothing left, and settle for `unknown`.
        if let [only] = &pending[..]
            && subjects.any(|other| self.state.representative(other) == value)
        {
            choices.push(Choice::Share(only.clone()));
        }
        choices.extend(pending.into_iter().map(Choice::Exact));
        Some(choices)
    }

    /// Uses a fact and keeps it, by demanding that its flexible type be duplicable.
    pub(super) fn share(&mut self, fact: &Fact, goal: &Goal) -> Option<Proof> {
        self.state
            .demand_mode(&fact.ty, Mode::Duplicable, fact.born)
            .then(|| self.use_exact(fact, goal.subject, &goal.ty))?
    }
}
