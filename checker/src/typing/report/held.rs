//! Listing what is held.

use crate::typing::Reporter;
use crate::typing::permissions::Fact;
use crate::typing::types::{Name, Var};
use mezzo_syntax::resolved::Kind;

use super::display::mode_name;

impl Reporter<'_, '_> {
    pub(in crate::typing) fn everything_held(&self) -> Vec<String> {
        let is_own = |var: &Var| match self.state.variables[*var].name {
            Name::Declared(binder) => binder.file == self.unit.file,
            _ => self.state.variables[*var].kind == Kind::Perm,
        };
        let mut lines = Vec::new();
        for var in self
            .state
            .context
            .touched_since(0)
            .into_iter()
            .filter(is_own)
        {
            let older = self
                .state
                .context
                .entry(var)
                .and_then(|entry| entry.equal_to)
                .and_then(|older| self.name_of(older));
            lines.extend(
                older
                    .zip(self.name_of(var))
                    .filter(|(older, name)| older != name)
                    .map(|(older, name)| format!("{name} = {older}")),
            );
            lines.extend(self.held_for(var));
        }
        lines.extend(
            self.state
                .context
                .hypotheses
                .iter()
                .map(|known| format!("{} {}", mode_name(known.mode), self.show(&known.subject))),
        );
        lines.extend(
            self.state
                .context
                .arithmetic
                .since(0)
                .iter()
                .filter(|fact| !self.restates_its_expression(fact))
                .map(|fact| self.show(fact)),
        );
        lines
    }

    /// The permissions that can be used for a variable here.
    pub(super) fn held_for(&self, var: Var) -> Vec<String> {
        let usable = self
            .state
            .context
            .facts(var)
            .iter()
            .filter(|fact| self.state.is_visible(fact) && !fact.is_unfolded);
        let mut shown: Vec<String> = usable.map(|fact| self.show_fact(fact)).collect();
        shown.dedup();
        shown
    }

    pub(super) fn show_fact(&self, fact: &Fact) -> String {
        self.show_permission(
            (self.state.variables[fact.anchor].kind == Kind::Value).then_some(fact.anchor),
            &fact.ty,
        )
    }
}
