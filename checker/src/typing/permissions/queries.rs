//! What is held, for which variable, and whether it may be copied.

use super::{Context, Fact};
use crate::typing::State;
use crate::typing::types::{Head, Name, Ty, Var};
use mezzo_syntax::resolved::Mode;

impl State<'_> {
    /// The oldest variable known to be equal to this one.
    #[inline]
    pub(in crate::typing) fn representative(&self, var: Var) -> Var {
        if !self.variables[var].is_flexible && !self.variables.may_be_merged(var) {
            return var;
        }
        self.representative_in(&self.context, var)
    }

    pub(super) fn representative_in(&self, context: &Context, mut var: Var) -> Var {
        loop {
            let solution = self.variables[var].solution.as_ref().and_then(Ty::as_var);
            match solution.or_else(|| context.entry(var)?.equal_to) {
                Some(older) => var = older,
                None => return var,
            }
        }
    }

    /// The variable that a type of kind `value`, or a singleton, stands for.
    pub(in crate::typing) fn value_of(&self, ty: &Ty) -> Option<Var> {
        let ty = self.variables.resolve(ty);
        match ty.view() {
            (Head::Singleton, [value]) => self.value_of(value),
            (Head::Var(var), _) => Some(self.representative(var)),
            (Head::Apply(_), _) => self.value_of(&self.unalias(&self.expand_alias(ty)?)),
            _ => None,
        }
    }

    /// The values in the fields of a structure.
    pub(in crate::typing) fn field_values(&self, structure: &Ty) -> Vec<Var> {
        structure
            .fields()
            .iter()
            .filter_map(|field| self.value_of(field))
            .collect()
    }

    /// Whether a fact can be used without being given up.
    pub(in crate::typing) fn is_duplicable(&self, fact: &Fact) -> bool {
        if fact.was_duplicable {
            return true;
        }
        // A sealed permission stays affine even if a constraint later says otherwise.
        let stays_sealed = self.is_sealed(fact)
            && self
                .context
                .hypotheses
                .iter()
                .any(|known| self.identical(&known.subject, &fact.ty));
        // A function captures when it is built, before its own constraints are known to hold.
        let depths = fact.outermost_constraints()..=fact.depth;
        !stays_sealed && self.has_mode_at(&fact.ty, Mode::Duplicable, depths)
    }

    pub(in crate::typing) fn is_exclusive(&self, fact: &Fact) -> bool {
        let depths = fact.outermost_constraints()..=u32::MAX;
        self.has_mode_at(&fact.ty, Mode::Exclusive, depths)
    }

    /// A function sees only the duplicable part of what is held around it.
    pub(in crate::typing) fn is_visible(&self, fact: &Fact) -> bool {
        fact.depth == self.context.depth || self.is_duplicable(fact)
    }

    pub(in crate::typing) fn is_held(&self, fact: &Fact) -> bool {
        self.context
            .facts(self.representative(fact.anchor))
            .iter()
            .any(|held| held.id == fact.id)
    }

    pub(in crate::typing) fn remove(&mut self, fact: &Fact) {
        let anchor = self.representative(fact.anchor);
        self.context
            .entry_mut(anchor)
            .facts
            .retain(|held| held.id != fact.id);
    }

    /// Whether it is a permission opened from an existential, which the machine keeps one-shot.
    pub(in crate::typing) fn is_sealed(&self, fact: &Fact) -> bool {
        fact.ty.as_var() == Some(fact.anchor)
            && matches!(self.variables[fact.anchor].name, Name::Hidden(..))
    }

    /// Whether a fact is duplicable, and did not turn out so only after some arm had moved it.
    pub(in crate::typing) fn is_copied_freely(&self, fact: &Fact) -> bool {
        !self.moved.contains(fact.id) && self.is_duplicable(fact)
    }

    /// The pending facts `value @ t`.
    pub(in crate::typing) fn pending_about(&self, value: Var) -> Vec<Fact> {
        let is_about = |fact: &&Fact| {
            fact.ty.head() == Head::At && self.value_of(&fact.ty.parts()[0]) == Some(value)
        };
        self.context
            .facts(Var::PENDING)
            .iter()
            .rev()
            .filter(is_about)
            .cloned()
            .collect()
    }

    /// The unsolved `?a` of a pending `value @ ?a`.
    pub(in crate::typing) fn flexible_type_of(&self, value: Var) -> Option<Var> {
        self.pending_about(value)
            .iter()
            .find_map(|fact| self.variables.unsolved(&fact.ty.parts()[1]))
    }
}
