//! Ghost steps that show that no run gets here: `Γ ⟶ ⊥`.

use crate::context::Permission;
use crate::derivation::{Form, Handle};
use crate::types::Ty;
use crate::{Flow, Kernel, Stop, premise};

impl Kernel<'_> {
    /// ```text
    /// x @ t and x @ u are held, by two handles      x @ C { … } and x @ D { … } are held
    /// exclusive t    exclusive u                    C and D are two constructors of one type
    /// ────────────────────────────────────────      ──────────────────────────────────────── contradiction
    /// ⟶ ⊥                                           ⟶ ⊥
    /// ```
    /// The same goes for two permissions that are about no value. Only a block makes anything
    /// exclusive, so an exclusive permission, such as `[p: perm] p`, is never held.
    pub(super) fn contradiction(&mut self, one: Handle, other: Handle) -> Flow {
        premise(one != other, "there are two permissions")?;
        let (one, other) = (self.inspect(one)?, self.inspect(other)?);
        let is_of_one_value = self.same_subject(one.subject(), other.subject());
        premise(is_of_one_value, "the permissions are for one value")?;
        let owned = [one.spelled_out(), other.spelled_out()];
        let clash = self.is_exclusive(&one) && self.is_exclusive(&other)
            || are_siblings(owned[0].ty.form, owned[1].ty.form);
        premise(clash, "the permissions contradict each other")?;
        self.state_contradiction(owned);
        Err(Stop::Ended)
    }

    /// ```text
    /// x ↦ C(y) is held     a test has just found that x has another constructor of that type
    /// ────────────────────────────────────────────────────────────────────────────────────── mismatch
    /// ⟶ ⊥
    /// ```
    pub(super) fn mismatch(&mut self, structure: Handle) -> Flow {
        let known = [
            self.known_constructor(Some(structure))?,
            self.known_constructor(None)?,
        ];
        let [held, tested] =
            known.map(|(value, it)| Permission::at(value, Ty::leaf(Form::Block(it))));
        let clash = self.same_subject(held.subject, tested.subject)
            && are_siblings(held.ty.form, tested.ty.form);
        premise(clash, "the test contradicts the structure")?;
        self.state_contradiction([self.context.live(structure)?.spelled_out(), tested]);
        Err(Stop::Ended)
    }

    /// ```text
    /// x @ nobody is held, or a disjunction of no facts
    /// ──────────────────────────────────────────────── absurd
    /// ⟶ ⊥
    /// ```
    pub(super) fn absurd(&mut self, handle: Handle) -> Flow {
        let held = self.context.once_held(handle)?;
        let is_absurd = matches!(
            held.permission()?.ty.view(),
            (Form::Nobody | Form::Either, [])
        );
        premise(is_absurd, "the permission is absurd")?;
        Err(Stop::Ended)
    }
}

fn are_siblings(one: Form, other: Form) -> bool {
    matches!((one, other), (Form::Block(one), Form::Block(other)) if one.owner == other.owner && one != other)
}
