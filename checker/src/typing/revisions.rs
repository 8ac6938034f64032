//! Second thoughts about a permission that nothing determined.
//!
//! # Note: Provisional solutions
//!
//! Some calls take a permission that only later uses reveal. The search takes it to be `empty`, and
//! marks that solution *provisional*. If a later goal fails, and would hold with another solution,
//! the whole definition is checked again with that one.
//!
//! ```text
//! let l = lock::new () in    l @ lock ?p, and provisionally ?p := empty
//! lock::acquire l; incr r    this needs r @ ref int, so the next run has ?p := r @ ref int
//! ```

use super::types::{Head, Name, Ty, Var};
use super::{Flow, Halt, Rule, Search};
use mezzo_syntax::resolved::Kind;

/// What a permission that was defaulted should be in the next run.
#[derive(Clone)]
pub enum Revision {
    Exactly(Ty),
    /// Whatever is held for this value at the call, and perhaps more.
    Guarding(Var),
}

impl Search<'_> {
    /// ```text
    /// ?p was taken to be empty at a call     this goal holds if ?p is q instead
    /// ───────────────────────────────────────────────────────────────────────── revise-default
    /// the definition is checked again from its start, with q at that call
    /// ```
    pub(super) fn revise_defaults<T>(
        &mut self,
        search: impl Fn(&mut Self) -> Option<T>,
    ) -> Flow<()> {
        let mut defaults: Vec<Var> = self.state.ledger.provisional.iter().copied().collect();
        defaults.reverse();
        defaults.retain(|var| self.is_revisable(*var));
        if defaults.is_empty() {
            return Ok(());
        }
        let snapshot = self.snapshot();
        for var in &defaults {
            let info = self.state.variables.change(*var);
            (info.solution, info.is_provisional) = (None, false);
        }
        let revised = |search: &Self| {
            defaults
                .iter()
                .find_map(|var| Some((*var, search.revised_solution(*var)?)))
        };
        let revision = search(self).and_then(|_| revised(self));
        self.restore(snapshot);
        self.budget.refill();
        match self.count_found(Rule::ReviseDefault, revision) {
            Some((var, permission)) => self.start_over(var, Revision::Exactly(permission)),
            None => Ok(()),
        }
    }

    /// The same, where a function holds `?p` and reaches for something outside itself.
    pub(super) fn guard_by_default(&mut self) -> Flow<()> {
        match self.state.context.held_default.zip(self.clues.out_of_reach) {
            Some((var, value))
                if value < var
                    && self.is_revisable(var)
                    && self.state.variables[value].kind == Kind::Value =>
            {
                self.count_applied(Rule::ReviseDefault);
                self.start_over(var, Revision::Guarding(value))
            }
            _ => Ok(()),
        }
    }

    /// What an earlier run found for a flexible permission.
    pub(super) fn revised(&mut self, var: Var) -> Option<Ty> {
        let (_, revision) = self
            .revisions
            .iter()
            .find(|(revised, _)| *revised == var)?
            .clone();
        let level = self.state.variables[var].level;
        let mut flexible = |kind| {
            Ty::var(
                self.state
                    .variables
                    .flexible_at(level, kind, Name::Anonymous),
            )
        };
        Some(match revision {
            Revision::Exactly(permission) => permission,
            Revision::Guarding(value) => Ty::star(vec![
                Ty::at(value, flexible(Kind::Type)),
                flexible(Kind::Perm),
            ]),
        })
    }

    fn is_revisable(&self, var: Var) -> bool {
        self.state.variables[var].is_provisional
            && self.revisions.iter().all(|(revised, _)| *revised != var)
    }

    fn start_over(&mut self, var: Var, revision: Revision) -> Flow<()> {
        // The variables of the next run are numbered alike only up to the revised one.
        self.revisions.retain(|(revised, _)| *revised < var);
        self.revisions.push((var, revision));
        Err(Halt::Revised)
    }

    /// The solution of a variable, if it is worth a second run and would mean the same in it.
    fn revised_solution(&self, var: Var) -> Option<Ty> {
        let solution = self.substituted(self.state.variables[var].solution.as_ref()?);
        let is_later = |head| matches!(head, Head::Var(other) if other >= var);
        (solution.head() != Head::Empty && !solution.contains(&is_later)).then_some(solution)
    }

    /// A type with its solved variables replaced by their solutions.
    pub(super) fn substituted(&self, ty: &Ty) -> Ty {
        let ty = self.state.variables.resolve(ty);
        if ty.has_vars() && self.budget.spend() {
            ty.map(|part| self.substituted(part))
        } else {
            ty.clone()
        }
    }
}
