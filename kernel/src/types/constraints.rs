//! Assuming and proving constraints on modes.

use super::{Body, Definition, MODES, Ty};
use crate::context::{Change, Constraint};
use crate::derivation::Form;
use crate::{Flow, Kernel, deep, premise};
use mezzo_syntax::resolved::Mode;

impl Definition {
    /// The premises of its fact, if nobody can give it the mode without them. An implementation
    /// that knows more of an abstract type could.
    fn necessary_premises(&self, mode: Mode) -> &[(Mode, usize)] {
        match (&self.body, &self.facts[mode as usize]) {
            (Body::Data(_), Some(premises)) if !self.rests_on_abstract => premises,
            _ => &[],
        }
    }

    /// Whether whoever proves a mode by the facts of `other` proves all that this one reads into it.
    pub fn reads_no_more_than(&self, other: &Definition) -> bool {
        MODES.into_iter().all(|mode| {
            let mut needed = self.necessary_premises(mode).iter();
            let proved = other.facts[mode as usize].as_ref();
            proved.is_none_or(|proved| needed.all(|premise| proved.contains(premise)))
        })
    }
}

impl Kernel<'_> {
    /// ```text
    /// m (N u) is assumed    alias N a = t      duplicable (t, u), (t | p), p * q or x @ t is assumed
    /// ───────────────────────────────────      ─────────────────────────────────────────────────────
    /// m t[u/a] is assumed                      each part is assumed duplicable
    ///
    /// m (N u) is assumed    N is a data type with the fact … mi ai … => m (N a)
    /// N mentions no abstract type of its own file, even through other definitions
    /// ─────────────────────────────────────────────────────────────────────────── invert-constraint
    /// mi ui is assumed
    /// ```
    /// So `duplicable (list a, b)` gives `duplicable a` and `duplicable b`.
    pub(crate) fn assume_constraint(&mut self, mode: Mode, subject: &Ty) {
        let constraints = &self.context.constraints;
        let is_same = |it: &Constraint| it.mode == mode && self.identical(&it.subject, subject);
        if !self.spend(constraints.len() as u32 + 1) || constraints.iter().any(is_same) {
            return;
        }
        self.sight_constraint(mode, subject);
        for (mode, part) in self.implied_constraints(mode, subject) {
            deep(|| self.assume_constraint(mode, &part));
        }
        let (subject, depth) = (subject.clone(), self.context.depth);
        let constraint = Constraint {
            mode,
            subject,
            depth,
        };
        self.context.change(Change::Constraint(Some(constraint)));
    }

    /// What anyone who proves this constraint must have proved first. Unless it is nothing, it
    /// also suffices.
    pub(super) fn implied_constraints(&self, mode: Mode, subject: &Ty) -> Vec<(Mode, Ty)> {
        match (subject.view(), self.expand(subject)) {
            (_, Some(body)) => vec![(mode, body)],
            ((Form::Tuple | Form::Bar | Form::Star, parts) | (Form::At, [_, parts @ ..]), _)
                if mode == Mode::Duplicable =>
            {
                parts.iter().map(|part| (mode, part.clone())).collect()
            }
            ((Form::Apply(name), arguments), _) => {
                let premises = self.definition(name).necessary_premises(mode).iter();
                premises
                    .map(|(mode, at)| (*mode, arguments[*at].clone()))
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    pub(crate) fn prove_constraint(&mut self, mode: Mode, subject: &Ty) -> Flow {
        let holds = self.has_mode_under(&self.context.constraints, subject, mode);
        premise(holds, "the type has the mode that a constraint asks for")?;
        self.state_mode(self.context.constraints.len(), mode, subject);
        Ok(())
    }

    /// `Γ, duplicable given ⊢ duplicable goal`
    pub(crate) fn prove_duplicable_if(&mut self, given: &Ty, goal: &Ty) -> Flow {
        self.enclosed(|kernel| {
            kernel.assume_constraint(Mode::Duplicable, given);
            kernel.prove_by_parts(Mode::Duplicable, goal)
        })
    }

    /// An assumption that can never hold is met only in the parts, where no fact stands in the way.
    fn prove_by_parts(&mut self, mode: Mode, goal: &Ty) -> Flow {
        let parts = self.implied_constraints(mode, goal);
        if parts.is_empty() || self.has_mode_under(&self.context.constraints, goal, mode) {
            return self.prove_constraint(mode, goal);
        }
        self.pay(1)?;
        deep(|| {
            parts
                .iter()
                .try_for_each(|(mode, part)| self.prove_by_parts(*mode, part))
        })
    }
}
