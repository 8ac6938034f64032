//! Answering the user's questions about what is held, as the search comes by their places.

use super::Search;
use super::report::children;
use crate::Holding;
use mezzo_syntax::Span;
use mezzo_syntax::resolved::{Expr, ExprForm};

#[derive(Default)]
pub struct Observed {
    /// What is held at the line that the user asked about.
    pub permissions: Option<Vec<String>>,
    pub permission_notes: Vec<String>,
    /// What is held for the variable that the user asked about.
    pub holding: Option<Holding>,
}

impl Search<'_> {
    /// Records what is held where an expression starts, if that is asked.
    pub(super) fn observe(&mut self, expr: &Expr) {
        let is_asked = self
            .options
            .permissions_at
            .is_some_and(|line| line.file == expr.span.file && line.start <= expr.span.start);
        if is_asked && self.observed.permissions.is_none() {
            let (budget, reporter) = (self.budget, self.reporter());
            let held = reporter.everything_held();
            self.observed.permission_notes = budget.unmetered(|| reporter.names_in(&held));
            self.observed.permissions = Some(held);
        }
        let Some((binder, place)) = self.options.variable_at else {
            return;
        };
        // What is in a pattern or a signature is observed once that has bound its names.
        let binds = matches!(
            expr.form,
            ExprForm::Sequence(..) | ExprForm::Match(..) | ExprForm::Function(_)
        );
        let is_innermost = || children(expr).iter().all(|it| !it.span.contains(place));
        if !binds && !expr.span.contains(self.units.binder(binder).span) && is_innermost() {
            self.observe_within(expr.span);
        }
    }

    /// Records what is held for the variable that is asked about, if its place is in this code.
    /// A later run over a definition replaces what an earlier one saw.
    pub(super) fn observe_within(&mut self, code: Span) {
        let Some((binder, _)) = self.options.variable_at.filter(|it| code.contains(it.1)) else {
            return;
        };
        let bound = self.state.definitions.bindings.get(&binder).copied();
        if let Some(var) = bound.filter(|var| *var < self.state.variables.horizon()) {
            let budget = self.budget;
            self.observed.holding = Some(budget.unmetered(|| self.reporter().holding(binder, var)));
        }
    }
}
