//! Errors about a permission that is needed and not held.

use super::display::mode_name;
use crate::typing::Reporter;
use crate::typing::permissions::{Fact, Spent};
use crate::typing::types::{Head, Name, Ty, Var};
use mezzo_syntax::resolved::Kind;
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
    pub(in crate::typing) fn error(&self, code: &'static str, message: String) -> Diagnostic {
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
            None if self.clues.occasion.is_return => match self.claim(&self.clues.route).borrowed {
                Some(_) => "the function must hand it back here".into(),
                None => "the function's result needs it here".into(),
            },
            None => "it is needed here".into(),
        }
    }

    /// The value that a fact is about, or whose type hid it.
    pub(super) fn owner_of(&self, fact: &Fact) -> Var {
        self.state
            .representative(match self.state.variables[fact.anchor].name {
                Name::Hidden(owner, _) => owner,
                _ => fact.anchor,
            })
    }

    /// The permission that the user would say is needed, of which this fact is a part.
    pub(super) fn whole_need(&self, fact: &Fact) -> String {
        let owner = self.owner_of(fact);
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
        let occasion = &self.clues.occasion;
        if (spent.span, spent.callee) == (occasion.span, occasion.callee) && spent.route.len() > 0 {
            return self.needed_twice(spent);
        }
        let taker = spent.callee.and_then(|callee| self.name_of(callee));
        let cause = match (&taker, spent.is_partial) {
            (Some(taker), false) => format!("`{taker}` consumed it here"),
            (Some(taker), true) => format!("`{taker}` consumed it here, on one of the paths"),
            (None, false) => "it was consumed here".into(),
            (None, true) => "it was lost here, on one of the paths".into(),
        };
        let message = format!(
            "`{}` is needed, but it was consumed",
            self.whole_need(&spent.fact)
        );
        let error = self.error("use-after-consume", message);
        let error = error.label(self.clues.occasion.span, self.needed_by());
        let mut error = self.with_holdings(error.label(spent.span, cause), Some(spent.fact.anchor));
        error.help = self.remedy(spent);
        self.with_borrowing(
            error,
            &self.claim(&self.clues.route),
            "to let the function give it away,",
        )
    }

    /// Its remedy comes once the rest of the function has been seen. See `captures.rs`.
    pub(in crate::typing) fn captured(&self, fact: &Fact) -> Diagnostic {
        let permission = self.whole_need(fact);
        let is_loop = self.clues.enclosing.is_some_and(|(_, is_loop)| is_loop);
        let scope = if is_loop { "loop" } else { "function" };
        let error = self.error(
            "captured-permission",
            format!("`{permission}` is held outside this {scope}, and is not duplicable"),
        );
        let error = error.label(self.clues.occasion.span, self.needed_by());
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
            _ => self.not_held(need),
        }
    }

    fn not_held(&self, need: &Need) -> Diagnostic {
        let claim = self.claim(&self.clues.route);
        let plain = self.show_permission(need.subject, &need.ty);
        let wanted = need.subject.map_or(plain.clone(), |value| {
            self.show_claimed(value, &need.ty, &claim)
        });
        let error = self.error(
            "missing-permission",
            format!("`{wanted}` is needed, but it is not held"),
        );
        let error = error.label(self.clues.occasion.span, self.needed_by());
        let mut error = self.with_escape(self.as_part_of_whole(error, &plain), need);
        if let Some(spent) = need
            .subject
            .and_then(|value| self.state.context.entry(value)?.spent.as_ref())
        {
            let caption = format!("`{}` was consumed here", self.show_fact(&spent.fact));
            error = error.label(spent.span, caption);
        }
        let topic = need.subject.or(need.ty.as_var());
        error.help = topic.and_then(|it| self.lender(it).or_else(|| self.annotation_for(it)));
        self.with_borrowing(error, &claim, "to let the function give it away,")
    }

    /// The remedy for a value that inference has left open, where the signature has a `_`.
    fn annotation_for(&self, value: Var) -> Option<String> {
        let signature = self.text(self.clues.enclosing?.0);
        let mut words = signature.split(|it: char| !it.is_alphanumeric() && it != '_');
        let is_open =
            self.state.variables.is_unsolved(value) || self.state.flexible_type_of(value).is_some();
        (is_open && words.any(|it| it == "_")).then(|| "the checker cannot infer all of the type that is left as a wildcard in the signature: write it out".into())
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

    pub(super) fn as_part_of_whole(&self, error: Diagnostic, part: &str) -> Diagnostic {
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
