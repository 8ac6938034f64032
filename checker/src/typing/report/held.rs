//! Listing what is held.

use crate::typing::Checker;
use crate::typing::permissions::Fact;
use crate::typing::types::{Name, Var};
use mezzo_syntax::Span;
use mezzo_syntax::resolved::Kind;

use super::display::mode_name;

impl Checker<'_> {
    /// Records what is held, at the first expression from the line that was asked about.
    pub(in crate::typing) fn observe(&mut self, span: Span) {
        let is_asked = self
            .options
            .permissions_at
            .is_some_and(|line| line.file == span.file && line.start <= span.start);
        if is_asked && self.observed.is_none() {
            self.observed = Some(self.everything_held());
        }
    }

    fn everything_held(&self) -> Vec<String> {
        let is_own = |var: &Var| match self.variables[*var].name {
            Name::Declared(binder) => binder.file == self.unit.file,
            _ => self.variables[*var].kind == Kind::Perm,
        };
        let mut lines = Vec::new();
        for var in self.context.touched_since(0).into_iter().filter(is_own) {
            let older = self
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
            self.context
                .hypotheses
                .iter()
                .map(|known| format!("{} {}", mode_name(known.mode), self.show(&known.subject))),
        );
        lines.extend(
            self.context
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
            .context
            .facts(var)
            .iter()
            .filter(|fact| self.is_visible(fact) && !fact.is_unfolded);
        let mut shown: Vec<String> = usable.map(|fact| self.show_fact(fact)).collect();
        shown.dedup();
        shown
    }

    pub(super) fn show_fact(&self, fact: &Fact) -> String {
        self.show_permission(
            (self.variables[fact.anchor].kind == Kind::Value).then_some(fact.anchor),
            &fact.ty,
        )
    }
}
