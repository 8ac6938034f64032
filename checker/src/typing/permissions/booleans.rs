//! Joining Booleans, so that a later test can tell which arm was taken. That is how `a && b` passes
//! on what `a` has shown.

use super::Fact;
use super::join::Join;
use crate::typing::Search;
use crate::typing::types::{Head, Ty};
use mezzo_syntax::resolved::TypeName;

impl Search<'_> {
    /// A telling type, where no arm knows its constructor and one has a comparison's result.
    pub(super) fn telling_type_of_folded(&self, join: &Join, facts: &[Vec<Fact>]) -> Option<Ty> {
        let is_shared = |fact: &Fact| {
            facts
                .iter()
                .all(|arm| arm.iter().any(|it| it.id == fact.id))
        };
        let mut own = facts.iter().flatten().filter(|fact| !is_shared(fact));
        let telling = own.find(|fact| self.state.plainer_type(&fact.ty).is_some())?;
        self.telling_type(join, self.state.definitions.as_data(&telling.ty)?.0, facts)
    }

    /// For a type like `rich_bool`, whose constructors each carry one parameter: the instance
    /// where each carries what is known in the arms that can yield it.
    pub(super) fn telling_type(
        &self,
        join: &Join,
        owner: TypeName,
        facts: &[Vec<Fact>],
    ) -> Option<Ty> {
        let definition = &self.state.definitions[owner];
        let arity = definition.parameters.len();
        let knowledge: Vec<Vec<Ty>> = (0..facts.len())
            .map(|arm| self.knowledge_of_arm(join, arm))
            .collect();
        let is_silent = !self.unit.uses_arithmetic && knowledge.iter().all(Vec::is_empty);
        if definition.branches().len() != arity || is_silent {
            return None;
        }
        let argument = |(branch, body): (usize, &Ty)| {
            let block = body.as_block().filter(|block| block.fields.is_empty())?;
            (block.permission.head() == Head::Bound((arity - 1 - branch) as u32)).then_some(())?;
            let carried = |facts: &Vec<Fact>| match facts.iter().find(|fact| fact.is_structure()) {
                Some(known) => (known.ty.head() == body.head()).then(|| Ty::leaf(Head::Empty)),
                None => facts
                    .iter()
                    .find(|fact| fact.ty.head() == Head::Apply(owner))
                    .map(|fact| fact.ty.parts()[branch].clone()),
            };
            let source = |arm: usize| {
                let carried = self
                    .state
                    .restated_in(&join.arms[arm].context, &carried(&facts[arm])?);
                Some([&knowledge[arm][..], &[carried]].concat())
            };
            Some(self.one_of((0..facts.len()).filter_map(source).collect()))
        };
        let arguments: Option<Vec<Ty>> = definition
            .branches()
            .iter()
            .enumerate()
            .map(argument)
            .collect();
        let telling = Ty::new(Head::Apply(owner), arguments?);
        let has_learnt = knowledge.iter().any(|known| !known.is_empty());
        (has_learnt || self.state.plainer_type(&telling).is_some()).then_some(telling)
    }

    /// The duplicable facts that only this arm knows: arithmetic, and equalities of outer values.
    fn knowledge_of_arm(&self, join: &Join, arm: usize) -> Vec<Ty> {
        let equalities = self.equalities_of_arm(join, arm).into_iter();
        let outer = equalities.filter(|(one, other)| *one.max(other) < join.fork.horizon);
        let mut known: Vec<Ty> = outer
            .map(|(one, other)| Ty::at(one, Ty::singleton(other)))
            .collect();
        let conditions = self.learnt_in_arm(join, arm).conditions;
        known.extend(conditions.into_iter().map(|fact| fact.ty));
        known
    }
}
