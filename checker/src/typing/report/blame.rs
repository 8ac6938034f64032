//! Errors about a permission that is needed and not held.

use super::display::mode_name;
use crate::typing::Reporter;
use crate::typing::permissions::{Fact, Spent};
use crate::typing::types::{Head, Name, Ty, Var};
use mezzo_syntax::resolved::{Kind, Mode};
use mezzo_syntax::{Diagnostic, Phase};
use std::rc::Rc;

/// `subject @ ty`, or the permission `ty`.
#[derive(Clone, Debug)]
pub struct Need {
    pub subject: Option<Var>,
    pub ty: Ty,
}

/// Why a permission could not be had.
pub enum Blame {
    Consumed(Rc<Spent>),
    /// It is held outside the current function.
    Captured(Fact),
    Missing(Need),
}

impl Reporter<'_, '_> {
    pub(super) fn error(&self, code: &'static str, message: String) -> Diagnostic {
        Diagnostic::new(Phase::Type, code, self.clues.occasion.span, message)
    }

    /// The caption of the place that needs a permission.
    pub(super) fn needed_by(&self) -> String {
        match self
            .clues
            .occasion
            .callee
            .and_then(|callee| self.name_of(callee))
        {
            Some(callee) => format!("`{callee}` needs it here"),
            None if self.clues.occasion.is_return => "the function must hand it back here".into(),
            None => "it is needed here".into(),
        }
    }

    /// The permission that the user would say is needed, of which this fact is a part.
    fn whole_need(&self, fact: &Fact) -> String {
        let owner = self
            .state
            .representative(match self.state.variables[fact.anchor].name {
                Name::Hidden(owner, _) => owner,
                _ => fact.anchor,
            });
        let need = self.clues.need.as_deref().filter(|need| {
            need.subject
                .is_some_and(|value| self.name_of(value).is_some())
        });
        let given = self
            .state
            .context
            .entry(owner)
            .and_then(|entry| entry.given_as.as_ref());
        match (need, given.filter(|_| self.name_of(owner).is_some())) {
            // The callee's own type may be vague, as `ref (=y)` is for `!`.
            (Some(need), _)
                if need.subject != Some(owner)
                    || !need.ty.contains(&|head| head == Head::Singleton) =>
            {
                self.show_permission(need.subject, &need.ty)
            }
            (_, Some(given)) => self.show_permission(Some(owner), given),
            _ => self.show_fact(fact),
        }
    }

    pub(in crate::typing) fn consumed(&self, spent: &Spent) -> Diagnostic {
        let taker = spent.callee.and_then(|callee| self.name_of(callee));
        let cause = match (&taker, spent.is_partial) {
            (Some(taker), false) => format!("`{taker}` consumed it here"),
            (Some(taker), true) => format!("`{taker}` consumed it here, on one of the paths"),
            (None, false) => "it was consumed here".into(),
            (None, true) => "it was lost here, on one of the paths".into(),
        };
        let error = self.error(
            "use-after-consume",
            format!(
                "`{}` is needed, but it was consumed",
                self.whole_need(&spent.fact)
            ),
        );
        let mut error = error.label(self.clues.occasion.span, self.needed_by());
        if (spent.span, spent.callee) == (self.clues.occasion.span, self.clues.occasion.callee) {
            return error
                .note("the same permission is needed twice here, and it is not duplicable");
        }
        error = self.with_holdings(error.label(spent.span, cause), Some(spent.fact.anchor));
        match self.remedy(spent) {
            Some(remedy) => error.help(remedy),
            None => error,
        }
    }

    pub(in crate::typing) fn captured(&self, fact: &Fact) -> Diagnostic {
        let permission = self.whole_need(fact);
        let is_loop = self.clues.enclosing.is_some_and(|(_, is_loop)| is_loop);
        let (scope, remedy) = match is_loop {
            true => (
                "loop",
                format!("write `preserving {permission}` before the loop"),
            ),
            false => (
                "function",
                format!("ask for it in the function's parameters: `(… | {permission})`"),
            ),
        };
        let error = self.error(
            "captured-permission",
            format!("`{permission}` is held outside this {scope}, and is not duplicable"),
        );
        let error = error
            .label(self.clues.occasion.span, self.needed_by())
            .help(remedy);
        match self.clues.enclosing.filter(|_| !is_loop) {
            Some((signature, _)) => {
                error.label(signature, "a function captures only duplicable permissions")
            }
            None => error,
        }
    }

    pub(in crate::typing) fn missing(&mut self, need: &Need) -> Diagnostic {
        match (need.subject, need.ty.view()) {
            (None, (Head::Constrained(mode), [_, subject])) => self.error(
                "unsatisfied-mode",
                format!(
                    "`{}` is not known to be {}",
                    self.show(subject),
                    mode_name(mode)
                ),
            ),
            (None, (Head::Compare(_) | Head::Either, _)) => self.unproved(&need.ty),
            (Some(value), _) if self.is_mismatch(need) => self.mismatch(value, &need.ty),
            _ => {
                let wanted = self.show_permission(need.subject, &need.ty);
                let error = self.error(
                    "missing-permission",
                    format!("`{wanted}` is needed, but it is not held"),
                );
                let error = self.as_part_of_whole(
                    error.label(self.clues.occasion.span, self.needed_by()),
                    &wanted,
                );
                let error = self.with_escape(error, need);
                match need
                    .subject
                    .and_then(|value| self.state.context.entry(value)?.spent.clone())
                {
                    Some(spent) => error.label(
                        spent.span,
                        format!("`{}` was consumed here", self.show_fact(&spent.fact)),
                    ),
                    None => error,
                }
            }
        }
    }

    /// Whether the value has some other type than the one that is needed, rather than none.
    pub(in crate::typing) fn is_mismatch(&self, need: &Need) -> bool {
        need.subject
            .is_some_and(|value| !self.held_for(value).is_empty())
    }

    fn mismatch(&self, value: Var, ty: &Ty) -> Diagnostic {
        let wanted = self.show_permission(Some(value), ty);
        let error = self.error(
            "type-mismatch",
            format!(
                "expected `{wanted}`, found `{}`",
                self.held_for(value).join("` and `")
            ),
        );
        let error = match self.held_for(value).contains(&wanted) {
            true => error.note(
                "these types have one name, but come from different definitions or quantifiers",
            ),
            false => error,
        };
        self.as_part_of_whole(self.with_demands(error, ty), &wanted)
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

    /// Says why a value whose type is still to be inferred cannot be given the one that is needed.
    fn with_escape(&self, error: Diagnostic, need: &Need) -> Diagnostic {
        let value = need.subject.map(|value| self.state.representative(value));
        match value.and_then(|value| self.state.flexible_type_of(value)) {
            Some(var) if !self.state.is_expressible(var, &need.ty) => error.note(format!(
                "the value's type is still to be inferred, and `{}` would escape its scope or contain that type",
                self.show(&need.ty)
            )),
            _ => error,
        }
    }

    fn as_part_of_whole(&self, error: Diagnostic, part: &str) -> Diagnostic {
        match self
            .clues
            .need
            .as_deref()
            .map(|need| self.show_permission(need.subject, &need.ty))
        {
            Some(whole) if whole != part => {
                error.note(format!("it is needed as part of `{whole}`"))
            }
            _ => error,
        }
    }

    pub(super) fn with_holdings(&self, error: Diagnostic, subject: Option<Var>) -> Diagnostic {
        let Some(value) = subject
            .map(|value| self.state.representative(value))
            .filter(|value| self.state.variables[*value].kind == Kind::Value)
        else {
            return error;
        };
        match (self.held_for(value), self.name_of(value)) {
            (held, Some(name)) if held.is_empty() => {
                error.note(format!("no permission is held for `{name}` here"))
            }
            (held, None) if held.is_empty() => error,
            (held, _) => error.note(format!("what is held: `{}`", held.join("` and `"))),
        }
    }
}
