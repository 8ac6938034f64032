//! Subtyping, `Γ ⊢ t ≤ u`, and the proofs that need it.

use crate::context::Permission;
use crate::derivation::{Adapter, Coercion, Conversion, Form, Source, Var};
use crate::types::{Ty, Variance};
use crate::{Flow, Kernel, premise, refuse};
use mezzo_syntax::resolved::{Kind, TypeName};

impl Kernel<'_> {
    /// ```text
    /// t ≡ u          x is new     Γ° + x @ t ⟶* Γ'     Γ' ⊢ x @ u
    /// ─────────      ───────────────────────────────────────────── subtype
    /// Γ ⊢ t ≤ u      Γ ⊢ t ≤ u
    /// ```
    /// Permissions are compared in the same way, with no `x`.
    pub(super) fn subtype(
        &mut self,
        kind: Kind,
        from: &Ty,
        to: &Ty,
        by: Option<&Coercion>,
    ) -> Flow {
        let Some(coercion) = by else {
            return premise(
                self.equal(from, to),
                "types with no coercion between them are equal",
            );
        };
        self.enclosed(|kernel| {
            let subject = kernel.suppose(kind, from, coercion)?;
            let ty = to.clone();
            kernel.prove(Permission { subject, ty }, coercion.proof)
        })
    }

    /// Starts a coercion, and takes its steps.
    fn suppose(&mut self, kind: Kind, ty: &Ty, coercion: &Coercion) -> Flow<Option<Var>> {
        self.list_rule("suppose");
        let subject = match (kind, coercion.value) {
            (Kind::Type, Some(value)) => Some(self.new_variable(value, Kind::Value)?),
            (Kind::Perm, None) => None,
            _ => return refuse("a coercion is between types, or between permissions"),
        };
        let ty = ty.clone();
        self.assume(coercion.supposed, Permission { subject, ty })?;
        self.steps(&coercion.steps).map(|()| subject)
    }

    /// ```text
    /// N has the variances vi    ui ≤ wi, if vi is +, ± or !    wi ≤ ui, if vi is −, ± or !
    /// if vi is !, then ui ≡ wi, or each is duplicable given that the other is
    /// x @ N u is moved or copied
    /// ──────────────────────────────────────────────────────────────────────────────────── convert
    /// Γ ⊢ x @ N w
    /// ```
    pub(super) fn convert(
        &mut self,
        goal: &Permission,
        source: Source,
        name: TypeName,
        conversions: &[Conversion],
    ) -> Flow {
        let held = self.context.live(source.handle())?;
        let (from, to) = (&held.permission()?.ty, &goal.ty);
        premise(
            [from.form, to.form] == [Form::Apply(name); 2],
            "both types have this name",
        )?;
        premise(
            conversions.len() == to.parts().len(),
            "each argument has a conversion",
        )?;
        let definition = self.need_definition(name)?;
        for (at, conversion) in conversions.iter().enumerate() {
            let (kind, variance) = (definition.parameters[at], definition.variance[at]);
            self.convert_argument(
                kind,
                variance,
                [&from.parts()[at], &to.parts()[at]],
                conversion,
            )?;
        }
        self.take_for(goal, source).map(drop)
    }

    fn convert_argument(
        &mut self,
        kind: Kind,
        variance: Variance,
        [from, to]: [&Ty; 2],
        Conversion { forward, backward }: &Conversion,
    ) -> Flow {
        if forward.is_some() || !variance.is_within(Variance::Contravariant) {
            self.subtype(kind, from, to, forward.as_ref())?;
        }
        if backward.is_some() || !variance.is_within(Variance::Covariant) {
            self.subtype(kind, to, from, backward.as_ref())?;
        }
        if variance == Variance::Constrained && !self.equal(from, to) {
            self.prove_duplicable_if(from, to)?;
            self.prove_duplicable_if(to, from)?;
        }
        Ok(())
    }

    /// ```text
    /// f @ [a] t -> u is copied     b, x and y are new
    /// Γ° + f @ [b] v -> w + x @ v ⟶* ⊢ x @ t[s/a] ⊣ Γ'      Γ' + y @ u[s/a] ⟶* ⊢ y @ w
    /// ──────────────────────────────────────────────────────────────────────────────── adapt
    /// Γ ⊢ f @ [b] v -> w
    /// ```
    /// What the first half leaves is a frame for the second. The goal may be assumed, since its
    /// evidence is of use only to a later call.
    pub(super) fn adapt(&mut self, goal: &Permission, adapter: &Adapter) -> Flow {
        let function = self.take_for(goal, Source::Copy(adapter.function))?;
        let function = &function.permission()?.ty;
        self.enclosed(|kernel| {
            let wanted = kernel.arbitrary_instance(&goal.ty, adapter.quantified)?;
            kernel.label_quantified(&goal.ty, adapter.quantified);
            let [domain, codomain] = sides(&wanted)?;
            if let Some(itself) = adapter.itself {
                kernel.assume(itself, goal.clone())?;
            }
            let subject = kernel.suppose(Kind::Type, domain, &adapter.before)?;
            let held = kernel.instance(function, adapter.instance)?;
            let [takes, gives] = sides(&held)?;
            let ty = takes.clone();
            kernel.prove(Permission { subject, ty }, adapter.before.proof)?;
            kernel.context.interrupt();
            kernel.adapt_result(gives, codomain, adapter.after.as_ref())
        })
    }

    fn adapt_result(&mut self, gives: &Ty, wanted: &Ty, after: Option<&Coercion>) -> Flow {
        let Some(after) = after else {
            return self.subtype(Kind::Type, gives, wanted, None);
        };
        let (subject, ty) = (self.suppose(Kind::Type, gives, after)?, wanted.clone());
        self.prove(Permission { subject, ty }, after.proof)
    }
}

/// The domain and the codomain.
pub(super) fn sides(arrow: &Ty) -> Flow<[&Ty; 2]> {
    match arrow.view() {
        (Form::Arrow, [domain, codomain]) => Ok([domain, codomain]),
        _ => refuse("the type is an arrow, once its quantifiers are taken off"),
    }
}
