//! Finding a missing case that the permissions allow.
//!
//! The search learns each constructor of the case in turn, as an arm for it would, and then forgets
//! them all. If that leads to a contradiction, no run can meet the case.

use super::cases::Form;
use crate::typing::permissions::Fact;
use crate::typing::types::{Head, Var};
use crate::typing::{List, Search, deep};
use mezzo_syntax::resolved::{Constructor, TypeName};

/// The steps that the search may spend on the missing cases of one match.
const STEPS: u64 = 5_000;

impl Search<'_> {
    /// The first of these cases that may happen, with a constructor chosen for each `Other`.
    pub(super) fn possible_case(&mut self, value: Var, cases: &[Vec<Form>]) -> Option<Vec<Form>> {
        if cases.is_empty() {
            return None;
        }
        let (budget, coverage) = (self.budget, std::mem::take(&mut self.coverage));
        let mut values = List::default();
        values.push(value);
        let (found, is_sure) = budget.aside(STEPS, || {
            let mut cases = cases.iter();
            cases.find_map(|case| self.supposing(|search| search.follow_case(case, values.clone())))
        });
        self.coverage = coverage;
        let mut example = found.filter(|_| is_sure)?;
        example.reverse();
        Some(example)
    }

    fn supposing<T>(&mut self, action: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let snapshot = self.budget.spend().then(|| self.snapshot())?;
        let outcome = deep(|| action(self));
        self.restore(snapshot);
        outcome
    }

    /// Supposes that these values have these forms. The example comes back last form first.
    fn follow_case(&mut self, case: &[Form], mut values: List<Var>) -> Option<Vec<Form>> {
        let [form, rest @ ..] = case else {
            return Some(Vec::new());
        };
        let value = values.pop()?;
        let parts = match form {
            Form::Any => Vec::new(),
            Form::Tuple(_) => {
                let tuple = self.expose(value, &|_, fact| fact.ty.head() == Head::Tuple)?;
                self.state.field_values(&tuple.ty)
            }
            Form::Constructor(constructor) => self.suppose_constructor(value, *constructor)?,
            Form::Other(owner, named) => {
                return self.follow_other(value, *owner, named, rest, values);
            }
        };
        parts.into_iter().rev().for_each(|part| values.push(part));
        let mut example = deep(|| self.follow_case(rest, values))?;
        example.push(form.clone());
        Some(example)
    }

    /// Tries each constructor that is not `named`, with the rest of the case.
    fn follow_other(
        &mut self,
        value: Var,
        owner: TypeName,
        named: &[u32],
        rest: &[Form],
        values: List<Var>,
    ) -> Option<Vec<Form>> {
        let candidates = match self.data_fact(value, owner)?.ty.head() {
            Head::Block(known) => known.branch..known.branch + 1,
            _ => 0..self.units.definition(owner).branches().len() as u32,
        };
        let budget = self.budget;
        let others = candidates.filter(|branch| named.binary_search(branch).is_err());
        others
            .take_while(|_| !budget.is_spent())
            .find_map(|branch| {
                let constructor = Constructor { owner, branch };
                self.supposing(|search| {
                    let fields = search.suppose_constructor(value, constructor)?;
                    let mut example = search.follow_case(rest, values.clone())?;
                    example.extend(fields.iter().map(|_| Form::Any));
                    example.push(Form::Constructor(constructor));
                    Some(example)
                })
            })
    }

    fn data_fact(&mut self, value: Var, owner: TypeName) -> Option<Fact> {
        // A type that is still to be inferred is about to be fixed by the first arm.
        self.solve_held_type(value, |search, level| {
            search.state.apply_flexibly(owner, level)
        });
        self.expose(value, &|search, fact| {
            search.open_data_type(fact) == Some(owner)
        })
    }

    /// The fields of a value that has this constructor, unless it cannot.
    fn suppose_constructor(&mut self, value: Var, constructor: Constructor) -> Option<Vec<Var>> {
        let fact = self.data_fact(value, constructor.owner)?;
        let structure = self.refine(&fact, constructor)?;
        let fields = self.state.field_values(&structure.ty);
        let is_absurd = self.state.context.is_contradictory
            || fields.iter().any(|field| self.has_empty_type(*field));
        (!is_absurd).then_some(fields)
    }

    /// Whether a value has a type with no constructor, which no value has.
    fn has_empty_type(&self, value: Var) -> bool {
        let mut facts = self.state.context.facts(value).iter();
        facts.any(|fact| matches!(self.state.definitions.as_data(&fact.ty), Some((_, 0))))
    }

    /// The case that a `match` with no arm misses.
    pub(super) fn any_constructor(&self, value: Var) -> Option<Vec<Form>> {
        let owner = self.data_type_of(value)?;
        Some(vec![Form::Other(owner, [].into())])
    }

    pub(super) fn data_type_of(&self, value: Var) -> Option<TypeName> {
        let mut facts = self
            .state
            .context
            .facts(self.state.representative(value))
            .iter();
        facts.find_map(|fact| self.open_data_type(fact))
    }
}
