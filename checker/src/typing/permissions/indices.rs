//! Joining types that differ only in the values that they mention, such as a vector's length.

use super::Fact;
use super::join::{Join, Values};
use crate::typing::types::{Head, Name, Ty, Var};
use crate::typing::{Search, deep};
use mezzo_syntax::resolved::Kind;

impl Search<'_> {
    /// Where nothing else describes a place, proposes the type that each arm has for it, over
    /// joined variables. Gives those variables, to be described in turn.
    pub(super) fn propose_indexed(&mut self, join: &mut Join, position: usize) -> Vec<Var> {
        let var = join.places[position].var;
        if !self.unit.uses_arithmetic || self.state.variables[var].kind != Kind::Value {
            return Vec::new();
        }
        let describes = |(subject, ty, _): &(Option<Var>, Ty, _)| {
            *subject == Some(var) && ty.head() != Head::Dynamic
        };
        let is_needed = |types: &Vec<Ty>| {
            types.iter().any(|ty| !self.state.identical(ty, &types[0]))
                && !join.supplied.iter().any(describes)
        };
        let Some(types) = self.indexed_types(join, position).filter(is_needed) else {
            return Vec::new();
        };
        let (mut indices, values) = (Vec::new(), join.places[position].values.clone());
        let ty = self.over_joined_values(join, &types, Name::Anonymous, &mut indices);

        self.supply_from_all(join, (Some(var), ty), &|arm| {
            (Some(values[arm]), types[arm].clone())
        });

        indices
    }

    /// For each arm, a type of the place that is like the first arm's but for its values.
    fn indexed_types(&self, join: &Join, position: usize) -> Option<Vec<Ty>> {
        let is_folded = |fact: &&Fact| !fact.is_structure() && !fact.is_unfolded;
        let facts = self.facts_in_arms(join, position);
        let first = &facts[0].iter().find(is_folded)?.ty;
        let alike = |facts: &Vec<Fact>| {
            let mut types = facts.iter().filter(is_folded).map(|fact| &fact.ty);
            types
                .find(|ty| self.differs_only_in_values(first, ty))
                .cloned()
        };
        facts.iter().map(alike).collect()
    }

    fn differs_only_in_values(&self, one: &Ty, other: &Ty) -> bool {
        let (one, other) = (
            self.state.variables.resolve(one),
            self.state.variables.resolve(other),
        );
        let mut pairs = one.parts().iter().zip(other.parts());
        self.as_index(one).and(self.as_index(other)).is_some()
            || one.head() == other.head()
                && one.parts().len() == other.parts().len()
                && self.budget.spend()
                && deep(|| pairs.all(|(one, other)| self.differs_only_in_values(one, other)))
    }

    fn as_index(&self, ty: &Ty) -> Option<Var> {
        let is_known_value = |var: &Var| {
            self.state.variables[*var].kind == Kind::Value
                && !self.state.variables[*var].is_flexible
        };
        ty.as_var().filter(is_known_value)
    }

    /// The common form of such types, with a joined variable wherever their values differ.
    fn over_joined_values(
        &mut self,
        join: &mut Join,
        types: &[Ty],
        name: Name,
        indices: &mut Vec<Var>,
    ) -> Ty {
        let types: Vec<Ty> = types.iter().map(|ty| self.state.resolve(ty)).collect();
        let in_arms = join.arms.iter().zip(&types);
        let values: Option<Values> = in_arms
            .map(|(arm, ty)| {
                Some(
                    self.state
                        .representative_in(&arm.context, self.as_index(ty)?),
                )
            })
            .collect();
        if let Some(values) = values {
            let index = self.joined_variable(join, values, name);
            indices.extend((index >= join.fork.horizon).then_some(index));
            return Ty::var(index);
        }
        let part = |position: usize| {
            let parts: Vec<Ty> = types
                .iter()
                .map(|ty| ty.parts()[position].clone())
                .collect();
            let name = match types[0].head() {
                Head::Apply(owner) => {
                    Name::Quantified(self.units.definition(owner).parameters[position].1)
                }
                _ => Name::Anonymous,
            };
            deep(|| self.over_joined_values(join, &parts, name, indices))
        };
        let parts: Vec<Ty> = (0..types[0].parts().len()).map(part).collect();
        Ty::new(types[0].head(), parts)
    }
}
