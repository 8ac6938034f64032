//! What happens when a rule's premises do not hold: a second look at defaults, an error, and a
//! way to go on, so that the machine can be shown the mistake.

use super::report::{Need, Problem};
use super::types::{Head, Ty, Var};
use super::{Checker, Flow, Halt, Rule};
use mezzo_semantics::certificate::Ghost;
use mezzo_syntax::Span;

/// What a search may pretend to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Leniency {
    Strict,
    /// Permissions that were consumed, or are held outside the current function.
    Stale,
    /// Any permission, with no evidence for it.
    Anything,
}

impl Checker<'_> {
    /// Subtracts a permission, or reports why it is missing.
    pub(super) fn require(&mut self, span: Span, subject: Option<Var>, ty: &Ty) -> Flow<Ghost> {
        self.sought = Some(Need {
            subject,
            ty: ty.clone(),
        });
        let found = self.insist(
            span,
            |checker| checker.subtract(subject, ty),
            || (subject, Problem::Lacks(ty.clone())),
        )?;
        self.sought = None;
        Ok(found.unwrap_or_default())
    }

    /// Runs a search that the program needs to succeed. If it does not, there is an error, and the
    /// outcome is whatever a lenient search finds.
    pub(super) fn insist<T>(
        &mut self,
        span: Span,
        search: impl Fn(&mut Self) -> Option<T>,
        problem: impl FnOnce() -> (Option<Var>, Problem),
    ) -> Flow<Option<T>> {
        self.place.span = span;
        let found = self.attempt(&search);
        if let Some(limit) = self.budget.refill() {
            return Err(Halt::GaveUp(limit));
        }
        if found.is_some() {
            return Ok(found);
        }
        if self.is_dismissed_as_infeasible() {
            return Err(Halt::Ended);
        }
        self.revise_defaults(&search)?;
        let found = [Leniency::Stale, Leniency::Anything]
            .into_iter()
            .find_map(|leniency| self.leniently(leniency, &search));
        match self.blamed.take() {
            Some(error) => self.report(error),
            None => {
                let (subject, problem) = problem();
                self.complain(span, subject, problem);
            }
        }
        Ok(found)
    }

    fn leniently<T>(
        &mut self,
        leniency: Leniency,
        search: impl Fn(&mut Self) -> Option<T>,
    ) -> Option<T> {
        (self.leniency, self.blamed, self.need) = (leniency, None, None);
        let found = self.attempt(search);
        self.leniency = Leniency::Strict;
        self.budget.refill();
        found
    }

    /// ```text
    /// ?p was taken to be empty at a call     this goal holds if ?p is q instead
    /// ───────────────────────────────────────────────────────────────────────── revise-default
    /// the definition is checked again from its start, with q at that call
    /// ```
    fn revise_defaults<T>(&mut self, search: impl Fn(&mut Self) -> Option<T>) -> Flow<()> {
        let mut defaults = self.provisional.clone();
        defaults.retain(|var| {
            self.variables[*var].is_provisional
                && self.revisions.iter().all(|(revised, _)| revised != var)
        });
        if defaults.is_empty() {
            return Ok(());
        }
        let snapshot = self.snapshot();
        for var in &defaults {
            let info = self.variables.change(*var);
            (info.solution, info.is_provisional) = (None, false);
        }
        let revision = search(self).and_then(|_| {
            defaults
                .iter()
                .find_map(|var| Some((*var, self.revised_solution(*var)?)))
        });
        self.restore(snapshot);
        self.budget.refill();
        let Some((var, permission)) = self.judged(Rule::ReviseDefault, revision) else {
            return Ok(());
        };
        // The variables of the next run are numbered alike only up to the revised one.
        self.revisions.retain(|(revised, _)| *revised < var);
        self.revisions.push((var, permission));
        Err(Halt::Revised)
    }

    /// The solution of a variable, if it is worth a second run and would mean the same in it.
    fn revised_solution(&self, var: Var) -> Option<Ty> {
        let solution = self.substituted(self.variables[var].solution.as_ref()?);
        let is_later = |head| matches!(head, Head::Var(other) if other >= var);
        (solution.head() != Head::Empty && !solution.contains(&is_later)).then_some(solution)
    }

    /// A type with its solved variables replaced by their solutions.
    fn substituted(&self, ty: &Ty) -> Ty {
        let ty = self.variables.resolve(ty);
        if ty.has_vars() && self.budget.spend() {
            ty.map(|part| self.substituted(part))
        } else {
            ty.clone()
        }
    }
}
