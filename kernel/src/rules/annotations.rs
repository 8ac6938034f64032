//! The constructs that only speak of types.

use crate::context::{Meaning, Permission};
use crate::derivation::{Action, Form, Slot, Var};
use crate::lines::{WHOLE_FILE, choices};
use crate::types::Ty;
use crate::{Flow, Kernel, deep, premise, refuse};
use mezzo_syntax::resolved::{Binder, Expr, Kind, Site, Type, TypeArgument};

impl Kernel<'_> {
    /// Proves one permission, and holds another that has the same evidence.
    pub(super) fn annotation(
        &mut self,
        rule: &'static str,
        site: Site,
        slot: Slot,
        read: impl FnOnce(&mut Self) -> Flow<[Permission; 2]>,
    ) -> Flow {
        choices!(
            self,
            rule,
            site,
            slot,
            &Action::Annotation {
                wildcards,
                proof,
                into
            }
        );
        self.reading.supply(wildcards);
        let [proved, held] = read(self)?;
        self.prove(proved, proof)?;
        self.assume(into, held)?;
        self.ghost_steps(site, slot)
    }

    /// ```text
    /// e ⟹ x     ⊢ x @ t
    /// ───────────────────────── ascribe
    /// (e : t) ⟹ x, with x @ t
    /// ```
    pub(super) fn ascribe(&mut self, site: Site, subject: &Expr, written: &Type) -> Flow<Var> {
        let value = self.expression(subject, None)?;
        self.annotation("ascribe", site, Slot::After, |kernel| {
            let permission = Permission::at(value, kernel.written(written, Kind::Type)?);
            Ok([permission.clone(), permission])
        })?;
        Ok(value)
    }

    /// ```text
    /// ⊢ p
    /// ─────────────────────── assert
    /// assert p ⟹ (), with p
    /// ```
    pub(super) fn assert(&mut self, site: Site, written: &Type) -> Flow<Var> {
        self.annotation("assert", site, Slot::After, |kernel| {
            let permission = Permission::bare(kernel.written(written, Kind::Perm)?);
            Ok([permission.clone(), permission])
        })?;
        self.unit(site)
    }

    /// ```text
    /// ⊢ p[w/a]
    /// ───────────────────────────────────────── pack
    /// pack {a} p witness w ⟹ (), with {a} p
    /// ```
    /// The quantifier is the first of the kind of `w`, and may lie under an `x @`.
    pub(super) fn pack(&mut self, site: Site, written: &Type, witness: &TypeArgument) -> Flow<Var> {
        self.annotation("pack", site, Slot::After, |kernel| {
            let packed = kernel.written(written, Kind::Perm)?;
            let argument = kernel.written(&witness.argument, witness.kind)?;
            let instance = kernel.with_witness(&packed, witness.kind, argument)?;
            Ok([instance, packed].map(Permission::bare))
        })?;
        self.unit(site)
    }

    fn with_witness(&self, ty: &Ty, kind: Kind, witness: Ty) -> Flow<Ty> {
        let ty = self.unalias(ty.clone());
        match ty.view() {
            (Form::Exists(bound), [body]) if bound.kind == kind => {
                Ok(self.substitute(body, &[witness]))
            }
            (Form::Exists(_) | Form::At, [before @ .., body]) => {
                let instance = deep(|| self.with_witness(body, kind, witness))?;
                Ok(Ty::new(ty.form, before.iter().cloned().chain([instance])))
            }
            _ => refuse("the permission has an existential of the witness's kind"),
        }
    }

    /// ```text
    /// e ⟹ x     x @ [b] [a] t is moved or copied     u has the kind of a     y is new
    /// ───────────────────────────────────────────────────────────────────────────────── specialise
    /// e [u] ⟹ y, with y @ [b] t[u/a]
    /// ```
    /// The derivation says how many quantifiers `b` to pass over.
    pub(super) fn specialise(
        &mut self,
        site: Site,
        subject: &Expr,
        arguments: &[TypeArgument],
    ) -> Flow<Var> {
        let value = self.operand(subject)?;
        choices!(
            self,
            "specialise",
            site,
            Slot::After,
            Action::Specialise {
                source,
                wildcards,
                skipped,
                outcome
            }
        );
        premise(
            skipped.len() == arguments.len(),
            "each argument has a quantifier",
        )?;
        let held = self.take(*source)?;
        premise(
            self.same_subject(held.subject(), Some(value)),
            "the permission is for the value that is specialised",
        )?;
        self.reading.supply(*wildcards);
        let mut ty = held.permission()?.ty.clone();
        for (written, skipped) in arguments.iter().zip(skipped) {
            let argument = self.written(&written.argument, written.kind)?;
            ty = self.specialised(&ty, *skipped, written.kind, argument)?;
        }
        self.assume_some(*outcome, ty)
    }

    fn specialised(&self, ty: &Ty, skipped: u32, kind: Kind, argument: Ty) -> Flow<Ty> {
        let ty = self.unalias(ty.clone());
        match (ty.view(), skipped.checked_sub(1)) {
            ((Form::Forall(bound), [body]), None) if bound.kind == kind => {
                Ok(self.substitute(body, &[argument]))
            }
            ((Form::Forall(_), [body]), Some(skipped)) => Ok(Ty::new(
                ty.form,
                [deep(|| self.specialised(body, skipped, kind, argument))?],
            )),
            _ => refuse("the type has a quantifier of the argument's kind"),
        }
    }

    /// ```text
    /// t has the kind of a
    /// ──────────────────────────────────── let-flex
    /// let flex a, where a then stands for t
    /// ```
    /// The derivation says what each `_` stands for in the same way.
    pub(super) fn let_flex(&mut self, binder: Binder) -> Flow {
        let &Action::Flexible(solution) = self.bare_line(WHOLE_FILE, Slot::Flexible)? else {
            return refuse("the derivation says what the variable stands for");
        };
        self.list_rule("let-flex");
        let var = self.inferred(solution, self.units.binder(binder).kind)?;
        self.context.name(binder, Meaning::Ghost(var));
        Ok(())
    }

    /// ```text
    /// x is new
    /// ──────────────────────────────────── builtin
    /// (builtin n : t) ⟹ x, with x @ t
    /// ```
    /// This is the one rule that takes something on trust. `magic` is a builtin.
    pub(super) fn builtin(&mut self, site: Site, written: &Type) -> Flow<Var> {
        choices!(
            self,
            "builtin",
            site,
            Slot::Own,
            &Action::Builtin { wildcards, outcome }
        );
        self.reading.supply(wildcards);
        let ty = self.written(written, Kind::Type)?;
        self.assume_some(outcome, ty)
    }
}
