//! The mode constraints in scope, and what one on a compound type says of its parts.

use super::{Body, Definition, Head, Level, Ty};
use crate::typing::{List, State, deep};
use mezzo_syntax::resolved::Mode;

/// A mode constraint in scope.
#[derive(Clone, Debug)]
pub struct Hypothesis {
    pub mode: Mode,
    pub subject: Ty,
    pub level: Level,
    /// The depth of the function that assumed it.
    pub depth: u32,
}

impl Definition {
    /// The premises of its fact, if nobody can give it the mode without them. An implementation that
    /// knows more of an abstract type could.
    fn needed_for(&self, mode: Mode) -> &[(Mode, usize)] {
        let is_needed = matches!(self.body, Body::Data(_)) && !self.rests_on_abstract;
        self.facts[mode as usize]
            .as_deref()
            .filter(|_| is_needed)
            .unwrap_or_default()
    }

    /// Whether whoever proves a mode by the facts of `other` proves all that this one reads into it.
    pub fn needs_no_more_than(&self, other: &Definition) -> bool {
        [Mode::Duplicable, Mode::Exclusive].into_iter().all(|mode| {
            let proved = other.facts[mode as usize].as_ref();
            proved.is_none_or(|proved| self.needed_for(mode).iter().all(|it| proved.contains(it)))
        })
    }
}

impl State<'_> {
    /// What a constraint on a compound type says of its parts, added to the hypotheses.
    pub(in crate::typing) fn with_constraint(
        &self,
        mut hypotheses: List<Hypothesis>,
        constraint: Hypothesis,
    ) -> List<Hypothesis> {
        let subject = self.resolve(&constraint.subject);
        let implied = self.implied_by(constraint.mode, &subject);
        for (mode, part) in implied {
            hypotheses = deep(|| {
                self.with_constraint(
                    hypotheses,
                    Hypothesis {
                        mode,
                        subject: part,
                        ..constraint
                    },
                )
            });
        }
        let is_known = hypotheses
            .iter()
            .any(|known| known.mode == constraint.mode && self.identical(&known.subject, &subject));
        if !is_known {
            hypotheses.push(Hypothesis {
                subject,
                ..constraint
            });
        }
        hypotheses
    }

    /// What anyone who proves this constraint must have proved first. Unless it is nothing, it suffices.
    pub(in crate::typing) fn implied_by(&self, mode: Mode, subject: &Ty) -> Vec<(Mode, Ty)> {
        match subject.view() {
            _ if !self.budget.spend() => Vec::new(),
            (Head::Tuple | Head::Bar | Head::Star, parts) | (Head::At, [_, parts @ ..])
                if mode == Mode::Duplicable =>
            {
                parts.iter().map(|part| (mode, part.clone())).collect()
            }
            (Head::Apply(name), arguments) => match self.expand_alias(subject) {
                Some(body) => vec![(mode, body)],
                None => {
                    let premises = self.definitions[name].needed_for(mode).iter();
                    premises
                        .map(|(mode, position)| (*mode, arguments[*position].clone()))
                        .collect()
                }
            },
            _ => Vec::new(),
        }
    }
}
