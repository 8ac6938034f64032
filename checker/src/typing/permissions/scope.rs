//! Going back: to before a failed attempt, and out of a function.

use super::Context;
use crate::typing::draft::Extent;
use crate::typing::{Checker, deep};

/// The state to return to when an attempt fails.
pub struct Snapshot {
    context: Context,
    pub variables: usize,
    draft: Extent,
    pub taken: usize,
    had_blame: bool,
}

impl Checker<'_> {
    pub(in crate::typing) fn snapshot(&self) -> Snapshot {
        Snapshot {
            context: self.context.clone(),
            variables: self.variables.mark(),
            draft: self.draft.extent(),
            taken: self.taken.len(),
            had_blame: self.blamed.is_some(),
        }
    }

    pub(in crate::typing) fn restore(&mut self, snapshot: Snapshot) {
        self.context = snapshot.context;
        self.variables.undo(snapshot.variables);
        self.draft.truncate(snapshot.draft);
        self.taken.truncate(snapshot.taken);
        self.blamed.take_if(|_| !snapshot.had_blame);
    }

    /// Runs `action`, and leaves no trace of it if it fails.
    pub(in crate::typing) fn attempt<T>(
        &mut self,
        action: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let snapshot = self.snapshot();
        let outcome = action(self);
        if outcome.is_none() {
            self.restore(snapshot);
        }
        outcome
    }

    /// Runs `action` as the body of a function: it sees only what is duplicable here, and has
    /// ghost steps of its own. Only the variables that it solves outlast it.
    pub(in crate::typing) fn in_closure<T>(&mut self, action: impl FnOnce(&mut Self) -> T) -> T {
        self.settle();
        let (context, taken) = (self.context.clone(), self.taken.len());
        let steps = std::mem::take(&mut self.draft.steps);
        self.context.depth += 1;
        self.context.scope_start = self.context.mark();
        let outcome = deep(|| action(self));
        (self.context, self.draft.steps) = (context, steps);
        self.taken.truncate(taken);
        outcome
    }
}
