//! Arithmetic facts. They are about values, which never change, so they hold for ever.
//!
//! A value that is not an integer counts as some integer of which nothing is known. Equal values
//! give equal integers, and the converse is used only of values that are integers.

use crate::context::Permission;
use crate::derivation::{Form, Handle, ProofId, TypeId, Var};
use crate::types::Ty;
use crate::{Flow, Kernel, premise, refuse};
use mezzo_syntax::resolved::{Comparison, Kind};

const EQUATION: Form = Form::Compare(Comparison::Equal);

impl Kernel<'_> {
    /// ```text
    /// the facts F are held, or once were     Z3 finds that F entails the fact p
    /// ───────────────────────────────────────────────────────────────────────── entailed
    /// Γ ⊢ p
    /// ```
    pub(super) fn entailed(&mut self, goal: &Ty, handles: &[(Handle, bool)]) -> Flow {
        premise(self.is_arithmetic(goal), "the goal is an arithmetic fact")?;
        let fact = |(handle, is_stated): &(Handle, bool)| Ok((self.fact(*handle)?, *is_stated));
        let facts: Vec<(Ty, bool)> = handles.iter().map(fact).collect::<Flow<_>>()?;
        self.state_entailment(&facts, goal)
    }

    fn fact(&self, handle: Handle) -> Flow<Ty> {
        let fact = self.context.once_held(handle)?.permission()?.ty.clone();
        premise(
            self.is_arithmetic(&fact),
            "the permission is an arithmetic fact",
        )?;
        Ok(fact)
    }

    /// ```text
    /// x = y
    /// ──────────── reflexivity
    /// Γ ⊢ {x = y}
    /// ```
    pub(super) fn reflexivity(&self, goal: &Ty) -> Flow {
        let [one, other] = self.equated(goal)?;
        premise(
            self.context.are_equal(one, other),
            "the sides of the equation are equal values",
        )
    }

    fn equated(&self, fact: &Ty) -> Flow<[Var; 2]> {
        match fact.view() {
            (EQUATION, [one, other]) => Ok([self.value_of(one)?, self.value_of(other)?]),
            _ => refuse("the fact is an equation"),
        }
    }

    /// ```text
    /// Γ ⊢ p
    /// ───────────────── alternative
    /// Γ ⊢ … or p or …
    /// ```
    pub(super) fn alternative(&mut self, goal: &Ty, position: u32, proof: ProofId) -> Flow {
        match (goal.form, goal.parts().get(position as usize)) {
            (Form::Either, Some(fact)) => self.prove(Permission::bare(fact.clone()), proof),
            _ => refuse("the goal is a disjunction with this alternative"),
        }
    }

    /// ```text
    /// z is new
    /// ────────── define
    /// ⟶ {z = e}
    /// ```
    /// So what one arm has computed can be spoken of in the others.
    pub(super) fn define_integer(&mut self, var: Var, term: TypeId, into: Handle) -> Flow {
        let term = self.given_term(term)?;
        let defined = Ty::var(self.new_variable(var, Kind::Value)?);
        self.assume(into, Permission::bare(Ty::new(EQUATION, [defined, term])))
    }

    /// ```text
    /// x @ int, y @ int and {x = y} are held, or once were
    /// ─────────────────────────────────────────────────── equal-integers
    /// ⟶ x = y
    /// ```
    pub(super) fn equal_integers(&mut self, integers: [Handle; 2], equation: Handle) -> Flow {
        let values = self.equated(&self.fact(equation)?)?;
        for (handle, value) in integers.into_iter().zip(values) {
            let held = self.context.once_held(handle)?;
            let Permission { subject, ty } = held.permission()?;
            premise(
                Some(ty.form) == self.unit.int_type.map(Form::Apply),
                "the type is `int`",
            )?;
            premise(
                self.same_subject(*subject, Some(value)),
                "the equation is about the integer",
            )?;
        }
        self.equate(values[0], values[1]);
        Ok(())
    }
}
