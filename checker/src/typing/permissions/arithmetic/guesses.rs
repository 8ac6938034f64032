//! Guessing types where arithmetic is tracked. Each comparison and each operator has a type of its
//! own, so values that are to share a type must forget their facts.

use super::known::all_of;
use crate::typing::State;
use crate::typing::types::{Head, Ty, Var};

/// How many nodes of nearby facts are searched for a flexible value, and how many are tried.
const GUESSING_ROOM: u32 = 64;
const MAX_GUESSES: usize = 8;

impl State<'_> {
    /// The same type with no arithmetic in it, if it has some.
    pub(in crate::typing) fn plainer_type(&self, ty: &Ty) -> Option<Ty> {
        if !self.definitions.unit.uses_arithmetic {
            return None;
        }
        let ty = self.restated_in(&self.context, ty);
        ty.contains(&is_fact).then(|| self.plain(&ty))
    }

    fn plain(&self, ty: &Ty) -> Ty {
        if self.is_arithmetic(ty) {
            return Ty::leaf(Head::Empty);
        }
        ty.map(|part| self.plain(part))
    }

    /// Adds to the guesses for the type of a value. One that only passes through a call keeps its
    /// facts if it can. Otherwise a Boolean or a function is first tried without them.
    pub(in crate::typing) fn add_arithmetic_guesses(
        &self,
        value: Var,
        passes_through: bool,
        guesses: &mut Vec<Ty>,
    ) {
        if !self.definitions.unit.uses_arithmetic {
            return;
        }
        let is_one_of_many = |ty: &Ty| !passes_through && (ty.is_function() || self.is_flag(ty));
        let with_plainer = |ty: Ty| match self.plainer_type(&ty) {
            Some(plainer) if is_one_of_many(&ty) => vec![plainer, ty],
            plainer => [ty].into_iter().chain(plainer).collect(),
        };
        *guesses = guesses.drain(..).flat_map(with_plainer).collect();
        if passes_through && self.is_integer(value) {
            guesses.insert(0, Ty::singleton(value));
        }
    }

    /// A flexible permission in a wanted Boolean type, in whose place a fact is held.
    pub(in crate::typing) fn forgettable(&self, held: &Ty, wanted: &Ty) -> Option<Var> {
        if !self.definitions.unit.uses_arithmetic || !self.is_flag(held) {
            return None;
        }
        let pairs = held.parts().iter().zip(wanted.parts());
        pairs
            .filter(|(held, _)| self.plainer_type(held).is_some() && self.is_arithmetic(held))
            .find_map(|(_, wanted)| self.variables.unsolved(wanted))
    }

    /// A flexible value that only facts mention, with what it could be: a value of the nearby
    /// facts, oldest first, or else one of the goal's own.
    pub(in crate::typing) fn guess_operand(&self, goal: &Ty) -> Option<(Var, Vec<Var>)> {
        let (unknown, own): (Vec<Var>, Vec<Var>) = self
            .operands(goal)
            .into_iter()
            .partition(|value| self.variables.is_unsolved(*value));
        let var = *unknown.first()?;
        let mut values = self.operands(&all_of(self.facts_near(goal, GUESSING_ROOM).0));
        values.retain(|value| !own.contains(value) && !self.variables.is_unsolved(*value));
        values.truncate(MAX_GUESSES);
        values.extend(own);
        (!values.is_empty()).then_some((var, values))
    }

    /// Whether it is a data type whose constructors have no field.
    fn is_flag(&self, ty: &Ty) -> bool {
        self.definitions.as_data(ty).is_some_and(|(name, _)| {
            let branches = self.definitions.units.definition(name).branches();
            branches.iter().all(|branch| branch.fields.is_empty())
        })
    }
}

fn is_fact(head: Head) -> bool {
    matches!(head, Head::Compare(_) | Head::Either)
}
