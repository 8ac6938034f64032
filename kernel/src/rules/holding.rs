//! Coming to hold a permission, and giving it up.

use crate::context::{Held, Permission, Provenance, Structure};
use crate::derivation::{Form, Handle, Outcome, Source, Var};
use crate::types::Ty;
use crate::{Flow, Kernel, premise};
use mezzo_syntax::resolved::{Kind, Mode};
use std::rc::Rc;

impl Kernel<'_> {
    /// Holds a permission that has only now become available.
    pub(super) fn assume(&mut self, into: Handle, permission: Permission) -> Flow {
        self.assume_as(into, permission, Provenance::new(into))
    }

    /// `x @ ty` for a new `x`.
    pub(super) fn assume_some(&mut self, outcome: Outcome, ty: Ty) -> Flow<Var> {
        let value = self.new_variable(outcome.value, Kind::Value)?;
        self.assume(outcome.handle, Permission::at(value, ty))?;
        Ok(value)
    }

    /// ```text
    /// Γ + x @ t    x = y       Γ + x @ t    m u
    /// ──────────────────       ──────────────────── assume
    /// Γ + x @ (y: t)           Γ + x @ (t | m u)
    /// ```
    /// These forms have the evidence of `t`, so they are taken off with no step, as aliases are.
    /// `x @ =y` gives `x = y` too. A handle that is declared weightless must be so.
    pub(super) fn assume_as(
        &mut self,
        into: Handle,
        mut held: Permission,
        provenance: Provenance,
    ) -> Flow {
        loop {
            held.ty = self.unalias(held.ty);
            held = match (held.subject, held.ty.view()) {
                (None, (Form::At, [value, body])) => {
                    Permission::at(self.value_of(value)?, body.clone())
                }
                (Some(value), (Form::Named | Form::Singleton, [name, body @ ..])) => {
                    self.equate(value, self.value_of(name)?);
                    let [body] = body else { break };
                    held.with(body.clone())
                }
                (_, (Form::Constrained(mode), [body, subject])) => {
                    self.assume_constraint(mode, subject);
                    held.with(body.clone())
                }
                _ => break,
            };
        }
        let is_honest = !self.is_declared_weightless(into) || self.is_weightless(&held.ty);
        premise(
            is_honest,
            "a handle with no evidence names a weightless permission",
        )?;
        self.sight_handle(into, &held);
        self.context.hold(into, held, provenance)?;
        self.list_handle("gives", into);
        Ok(())
    }

    /// The evidence of a structure is its token, which only a mutable block has.
    pub(super) fn assume_structure(&mut self, into: Handle, structure: Structure) -> Flow {
        let has_token = self.has_token(&structure);
        let is_honest = has_token != self.is_declared_weightless(into);
        premise(is_honest, "exactly the mutable structures have evidence")?;
        self.context.hold_structure(into, structure)?;
        self.list_handle("gives", into);
        Ok(())
    }

    pub(super) fn has_token(&self, structure: &Structure) -> bool {
        structure.constructor.is_some_and(|it| self.is_mutable(it))
    }

    pub(super) fn is_declared_weightless(&self, handle: Handle) -> bool {
        self.derivation.weightless.get(handle.index()) == Some(&true)
    }

    pub(super) fn take(&mut self, source: Source) -> Flow<Rc<Held>> {
        match source {
            Source::Move(handle) => self.consume(handle),
            Source::Copy(handle) => self.copy(handle),
        }
    }

    /// ```text
    /// h is held by this very function
    /// ─────────────────────────────── move
    /// Γ, h: p ⊢ p ⊣ Γ
    /// ```
    pub(super) fn consume(&mut self, handle: Handle) -> Flow<Rc<Held>> {
        let held = self.context.live(handle)?;
        let is_own = held.depth == self.context.depth;
        premise(is_own, "a function moves only what it holds itself")?;
        self.context.spend(handle);
        self.list_handle("takes", handle);
        Ok(held)
    }

    /// ```text
    /// p is duplicable, by the constraints of the function that holds h     h is not sealed
    /// ──────────────────────────────────────────────────────────────────────────────────── copy
    /// Γ, h: p ⊢ p ⊣ Γ, h: p
    /// ```
    /// An inner function captures when it is built, before its own constraints are known to hold.
    pub(super) fn copy(&mut self, handle: Handle) -> Flow<Rc<Held>> {
        let held = self.context.live(handle)?;
        premise(
            !held.provenance.is_sealed,
            "a sealed permission is not copied",
        )?;
        if !self.is_plainly_duplicable(&held) {
            let known = self
                .context
                .constraints
                .partition_point(|it| it.depth <= held.depth);
            let (assumed, ty) = (&self.context.constraints[..known], held.spelled_out().ty);
            let is_duplicable = self.is_held_with_mode(assumed, &ty, Mode::Duplicable);
            premise(is_duplicable, "a permission that is copied is duplicable")?;
            self.state_mode(known, Mode::Duplicable, &ty);
        }
        self.list_handle("copies", handle);
        Ok(held)
    }

    /// ```text
    /// h: p is held by this very function      h: p is copied
    /// ──────────────────────────────────      ────────────── show
    /// h: p is held                            h: p is held
    /// ```
    /// Looks at a permission and leaves it where it is. One from outside the function is captured.
    pub(super) fn inspect(&mut self, handle: Handle) -> Flow<Rc<Held>> {
        let held = self.context.live(handle)?;
        if held.depth < self.context.depth {
            return self.copy(handle);
        }
        self.list_handle("shows", handle);
        Ok(held)
    }

    /// Duplicable by its very form, so that there is nothing to ask Z3.
    pub(crate) fn is_plainly_duplicable(&self, held: &Held) -> bool {
        match (held.structure(), held.permission()) {
            (Ok(structure), _) => !self.has_token(structure),
            (_, permission) => permission.is_ok_and(|it| self.is_plain_type(&it.ty)),
        }
    }

    pub(super) fn is_plain_type(&self, ty: &Ty) -> bool {
        match ty.under_foralls().form {
            Form::Apply(name) => Some(name) == self.unit.int_type,
            Form::Arrow | Form::Compare(_) | Form::Either => true,
            _ => false,
        }
    }

    pub(super) fn is_exclusive(&self, held: &Held) -> bool {
        let ty = held.spelled_out().ty;
        self.is_held_with_mode(&self.context.constraints, &ty, Mode::Exclusive)
    }
}
