//! The error for a value that has some other type than the one that is needed.

use super::Need;
use super::display::mode_name;
use crate::typing::Reporter;
use crate::typing::subtract::Comparison;
use crate::typing::types::{Ty, Var};
use mezzo_syntax::resolved::Mode;
use mezzo_syntax::{Diagnostic, Span};

/// The innermost goal that failed in a comparison of two types, worded while its state was there.
pub struct DeadEnd {
    notes: Vec<String>,
    cause: Cause,
}

#[derive(Clone, Copy)]
enum Cause {
    /// A permission is held beside a value, and wanted inside it.
    OutsideValue,
    /// A function consumes what it is expected to hand back.
    Consumed,
    Other,
}

impl Reporter<'_, '_> {
    /// Whether the value has some other type than the one that is needed, rather than none.
    pub(in crate::typing) fn is_mismatch(&self, need: &Need) -> bool {
        need.subject
            .is_some_and(|value| !self.held_for(value).is_empty())
    }

    pub(super) fn mismatch(&self, value: Var, ty: &Ty) -> Diagnostic {
        let (wanted, held) = (self.show_permission(Some(value), ty), self.held_for(value));
        let mut error = self.error(
            "type-mismatch",
            format!("expected `{wanted}`, found `{}`", held.join("` and `")),
        );
        if held.contains(&wanted) {
            error = error.note(
                "these types have one name, but come from different definitions or quantifiers",
            );
        }
        let claim = self.claim(&self.clues.route);
        let is_part = |span: &Span| {
            self.subject_expression()
                .is_some_and(|whole| whole.span != *span)
        };
        if let Some(span) = claim.span.filter(is_part) {
            let caption = match claim.path.as_ref().filter(|_| !claim.is_direct) {
                Some(path) => format!("the wrong type is in `{path}`"),
                None => "this has the wrong type".into(),
            };
            error = error.label(span, caption);
        }
        error = self.as_part_of_whole(self.with_demands(error, ty), &wanted);
        error.help = self.call_for(value);
        if let (Some(dead_end), None) = (&self.clues.dead_end, &self.clues.refuted) {
            error.notes.extend(dead_end.notes.iter().cloned());
            error.help = error.help.or_else(|| self.way_round(dead_end.cause, ty));
        }
        let purpose = "to let the function change its type, put the new one in the result and";
        self.with_borrowing(error, &claim, purpose)
    }

    fn way_round(&self, cause: Cause, wanted: &Ty) -> Option<String> {
        let is_data = self
            .state
            .definitions
            .as_data(&self.state.unalias(wanted))
            .is_some();
        Some(match cause {
            Cause::OutsideValue if is_data => {
                "a permission cannot move into a value whose constructor is not known: \
                `match` the value, and rebuild it in each arm"
                    .into()
            }
            Cause::Consumed => {
                "the function must hand that back, so it cannot be marked `consumes`".into()
            }
            Cause::OutsideValue | Cause::Other => return None,
        })
    }

    /// Says what an earlier use has asked of a type that is still to be inferred.
    fn with_demands(&self, error: Diagnostic, ty: &Ty) -> Diagnostic {
        let demanded = self.state.variables.unsolved(ty).and_then(|var| {
            let mut modes = [Mode::Duplicable, Mode::Exclusive].into_iter();
            modes.find(|mode| self.state.variables[var].demands[*mode as usize])
        });
        match demanded {
            Some(mode) => error.note(format!(
                "an earlier use needs `{}` to be {}",
                self.show(ty),
                mode_name(mode)
            )),
            None => error,
        }
    }

    /// Words a goal that has just failed inside these comparisons.
    pub(in crate::typing) fn dead_end(&self, need: &Need, comparisons: &[Comparison]) -> DeadEnd {
        let function = comparisons.iter().find(|it| it.is_of_functions());
        let place = match function {
            Some(function) if function.gathers => "after a call of the function",
            Some(_) => "for a call of the function",
            None => "inside these types",
        };
        let subject = need.subject.map(|it| self.state.representative(it));
        let named = subject.filter(|it| !self.is_nameless(*it));
        let wanted = self.show_permission(named, &need.ty);
        let anchor = subject.or(self.state.resolve(&need.ty).as_var());
        let entry = anchor.and_then(|it| self.state.context.entry(it));
        let facts = entry.map_or(&[][..], |it| &it.facts);
        let found = facts
            .iter()
            .filter(|it| self.state.is_visible(it) && !it.is_unfolded);
        let found: Vec<String> = found
            .map(|it| self.show_permission(named, &it.ty))
            .collect();
        let is_outside = facts.iter().any(|it| !self.state.is_visible(it));
        let is_of_one_call =
            matches!(comparisons, [only] if only.is_of_functions() && only.gathers);
        let is_open = subject.is_some_and(|it| self.state.flexible_type_of(it).is_some());
        let only = format!("there is only `{}`", found.join("` and `"));
        let (reason, cause) = match entry.is_some_and(|it| it.spent.is_some()) {
            _ if is_outside && comparisons.first().is_some_and(|it| !it.is_of_functions()) => {
                ("it is held only outside the value", Cause::OutsideValue)
            }
            _ if is_outside => ("the function cannot capture it from outside", Cause::Other),
            _ if !found.is_empty() => (only.as_str(), Cause::Other),
            true if is_of_one_call => ("the function has consumed it", Cause::Consumed),
            true => ("it has been consumed", Cause::Other),
            false if is_open => (
                "the type that is being inferred cannot be that",
                Cause::Other,
            ),
            false if subject.is_some() => ("nothing is known of the value", Cause::Other),
            false => ("it is not held", Cause::Other),
        };
        let mut notes = vec![format!("{place}, `{wanted}` is needed, but {reason}")];
        notes.extend(self.introductions(notes.clone().iter()));
        DeadEnd { notes, cause }
    }
}
