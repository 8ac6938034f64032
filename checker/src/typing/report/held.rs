//! Listing what is held.

use crate::typing::Reporter;
use crate::typing::permissions::Fact;
use crate::typing::types::{Head, Name, Ty, Var};
use mezzo_syntax::resolved::{Branch, Kind, Type, TypeForm};

use super::display::mode_name;

/// After so many errors, a remedy is looked for among so many variables.
const MANY_ERRORS: usize = 50;
const LATEST: usize = 64;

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

    /// The variables touched since a mark, among which to look for a remedy. Once a file has had many
    /// errors, they are only the latest, or the work would grow with the square of its size.
    pub(super) fn nearby(&self, start: usize) -> Vec<Var> {
        let context = &self.state.context;
        match self.earlier_errors < MANY_ERRORS {
            true => context.touched_since(start),
            false => context.touched_since(start.max(context.touches().saturating_sub(LATEST))),
        }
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

    /// The named type of a block, if that says no less: `Ref { contents: int }` is `ref int`.
    pub(super) fn folded(&self, ty: &Ty) -> Ty {
        let fold = || {
            let block = ty.as_block()?;
            let definition = self.units.definition(block.constructor.owner);
            let [Branch { body, .. }] = definition.branches() else {
                return None;
            };
            let TypeForm::Block {
                fields,
                permission: None,
                ..
            } = &body.form
            else {
                return None;
            };
            let is_parameter = |field: &Type, parameter| matches!(field.form, TypeForm::Variable(it) if it == parameter);
            let argument = |(_, parameter): &(_, _)| {
                let position = fields.iter().position(|it| is_parameter(it, *parameter))?;
                Some(block.fields[position].clone())
            };
            let arguments = definition
                .parameters
                .iter()
                .map(argument)
                .collect::<Option<Vec<Ty>>>()?;
            let branch = self.state.branch_at(block.constructor, &arguments);
            let mut pairs = branch.fields().iter().zip(block.fields);
            let is_same = pairs.all(|(declared, held)| self.state.identical(declared, held));
            is_same.then(|| Ty::new(Head::Apply(block.constructor.owner), arguments))
        };
        fold().unwrap_or_else(|| ty.clone())
    }

    pub(super) fn show_fact(&self, fact: &Fact) -> String {
        self.show_permission(
            (self.state.variables[fact.anchor].kind == Kind::Value).then_some(fact.anchor),
            &fact.ty,
        )
    }
}
