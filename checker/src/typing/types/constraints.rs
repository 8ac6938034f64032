//! The mode constraints in scope, and what one on a compound type says of its parts.

use super::{Body, Definition, Head, Level, Ty};
use crate::typing::{Checker, List, deep};
use mezzo_syntax::resolved::Mode;

/// A mode constraint in scope. Its subject is a variable or a named type.
#[derive(Clone, Debug)]
pub struct Hypothesis {
    pub mode: Mode,
    pub subject: Ty,
    pub level: Level,
    /// The depth of the function that assumed it.
    pub depth: u32,
}

impl Checker<'_> {
    /// What a constraint on a compound type says of its parts, added to the hypotheses.
    pub(in crate::typing) fn with_constraint(
        &self,
        mut hypotheses: List<Hypothesis>,
        constraint: Hypothesis,
    ) -> List<Hypothesis> {
        let subject = self.resolve(&constraint.subject);
        let implied = self.implied_by(constraint.mode, &subject);
        planted!(ConstraintPassesToEveryArgument if matches!(subject.head(), Head::Apply(_)) => let implied = subject.parts().iter().map(|it| (constraint.mode, it.clone())).collect());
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
        if !is_known && matches!(subject.head(), Head::Var(_) | Head::Apply(_)) {
            hypotheses.push(Hypothesis {
                subject,
                ..constraint
            });
        }
        hypotheses
    }

    /// What anyone who proves this constraint must have proved first.
    ///
    /// The premises of a fact suffice for its mode. They are also needed only for a data type, and
    /// only if everyone infers the same ones.
    fn implied_by(&self, mode: Mode, subject: &Ty) -> Vec<(Mode, Ty)> {
        match subject.view() {
            _ if !self.budget.spend() => Vec::new(),
            (Head::Tuple | Head::Bar | Head::Star, parts) if mode == Mode::Duplicable => {
                parts.iter().map(|part| (mode, part.clone())).collect()
            }
            (Head::Apply(name), arguments) => match self.definition(name) {
                Definition {
                    body: Body::Data(_),
                    rests_on_abstract: false,
                    facts,
                    ..
                } => {
                    let premises = facts[mode as usize].iter().flatten();
                    premises
                        .map(|(mode, position)| (*mode, arguments[*position].clone()))
                        .collect()
                }
                _ => Vec::from_iter(self.expand_alias(subject).map(|body| (mode, body))),
            },
            _ => Vec::new(),
        }
    }
}
