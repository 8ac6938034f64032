//! The expressions that only speak to the checker.

use super::Expect;
use crate::typing::permissions::Fact;
use crate::typing::recovery::Spot;
use crate::typing::report::Problem;
use crate::typing::types::{Head, Name, Ty, Var};
use crate::typing::{Flow, Rule, Search, Slot, deep};
use mezzo_kernel::derivation::{Action, Many, TypeId};
use mezzo_syntax::resolved::{Expr, Kind, Site, Type, TypeArgument};

impl Search<'_> {
    /// ```text
    /// x @ t is subtracted, then added again
    /// ───────────────────────────────────── ascribe
    /// x : t
    /// ```
    pub(super) fn ascribe(
        &mut self,
        spot: Spot,
        subject: Option<Var>,
        ty: &Ty,
        wildcards: Many<TypeId>,
    ) -> Flow<()> {
        self.exchange(Rule::Ascribe, spot, subject, [ty, ty], wildcards)
    }

    pub(super) fn ascribed(&mut self, site: Site, subject: &Expr, written: &Type) -> Flow<Var> {
        let (ty, wildcards) = self.with_wildcards(|state| state.translate(written));
        let value = self.expression(subject, &Expect::Value(Some(ty.clone())))?;
        self.ascribe(Spot::after(subject.span, site), Some(value), &ty, wildcards)?;
        Ok(value)
    }

    /// ```text
    /// p is subtracted, then added again
    /// ───────────────────────────────── assert
    /// assert p
    /// ```
    pub(super) fn assert(&mut self, expr: &Expr, written: &Type) -> Flow<Var> {
        let (permission, wildcards) = self.with_wildcards(|state| state.translate(written));
        let spot = Spot::after(expr.span, expr.site);
        self.exchange(
            Rule::Assert,
            spot,
            None,
            [&permission, &permission],
            wildcards,
        )?;
        Ok(self.unit(expr.site))
    }

    /// ```text
    /// p[w/a] is subtracted
    /// ────────────────────────────────── pack
    /// pack {a} p witness w  ⟹  {a} p
    /// ```
    pub(super) fn pack(
        &mut self,
        expr: &Expr,
        written: &Type,
        witness: &TypeArgument,
    ) -> Flow<Var> {
        let ([permission, argument], wildcards) =
            self.with_wildcards(|state| [written, &witness.argument].map(|it| state.translate(it)));
        let spot = Spot::after(expr.span, expr.site);
        match self.with_witness(&permission, witness.kind, &argument) {
            Some(instance) => {
                self.exchange(Rule::Pack, spot, None, [&instance, &permission], wildcards)?
            }
            None => self.complain(expr.span, None, Problem::NoExistential(permission)),
        }
        Ok(self.unit(expr.site))
    }

    fn with_witness(&self, ty: &Ty, kind: Kind, witness: &Ty) -> Option<Ty> {
        let ty = self.state.unalias(ty);
        match ty.view() {
            (Head::Exists(bound), [body]) if bound.kind == kind => {
                Some(body.instantiate(std::slice::from_ref(witness)))
            }
            (Head::Exists(_) | Head::At, [before @ .., body]) => {
                let instance = deep(|| self.with_witness(body, kind, witness))?;
                Some(Ty::new(ty.head(), before.iter().cloned().chain([instance])))
            }
            _ => None,
        }
    }

    /// Subtracts one permission and adds another that has the same evidence.
    fn exchange(
        &mut self,
        rule: Rule,
        spot: Spot,
        subject: Option<Var>,
        [taken, added]: [&Ty; 2],
        wildcards: Many<TypeId>,
    ) -> Flow<()> {
        let errors = self.errors.count;
        let proof = self.require(spot, subject, taken)?;
        self.count_outcome(rule, self.errors.count == errors);
        let into = self.handle_for(added);
        self.write_line(
            spot.site,
            spot.slot,
            Action::Annotation {
                wildcards,
                proof,
                into,
            },
        );
        let supply = self.supply(into);
        self.assume(subject, added, supply);
        self.draft.flush(spot.site, spot.slot);
        self.next_step()
    }

    /// ```text
    /// e  ⟹  x      x @ [a] t is taken      u has the kind of a
    /// ───────────────────────────────────────────────────────── instantiate
    /// e [u]  ⟹  y @ t[u/a]
    /// ```
    pub(super) fn instantiate(
        &mut self,
        expr: &Expr,
        subject: &Expr,
        written: &[TypeArgument],
    ) -> Flow<Var> {
        let subject = self.expression(subject, &Expect::ANY)?;
        let (arguments, wildcards) = self.with_wildcards(|state| {
            let translate = |written: &TypeArgument| state.translate(&written.argument);
            written.iter().map(translate).collect::<Vec<Ty>>()
        });
        let instance = |search: &Self, fact: &Fact| {
            let (mut ty, mut skipped) = (fact.ty.clone(), vec![0; written.len()]);
            for ((written, argument), skipped) in written.iter().zip(&arguments).zip(&mut skipped) {
                ty = search.specialise(&ty, written, argument, skipped)?;
            }
            Some((ty, skipped.into_boxed_slice()))
        };
        let find = |search: &mut Self| {
            search.settle();
            let mut facts = search.usable_facts(subject).into_iter();
            let ((ty, skipped), fact) =
                facts.find_map(|fact| Some((instance(search, &fact)?, fact)))?;
            Some((search.state.within_size(ty), skipped, search.take(&fact)?))
        };
        let found = self.insist(Spot::after(expr.span, expr.site), find, || {
            (Some(subject), Problem::BadInstantiation)
        })?;
        let Some((ty, skipped, source)) = self.count_found(Rule::Instantiate, found) else {
            return Ok(self.poisoned_value());
        };
        let fresh = self.fresh_value(
            &ty,
            self.state.variables[self.state.representative(subject)].name,
        );
        let line = Action::Specialise {
            source,
            wildcards,
            skipped,
            outcome: fresh.outcome,
        };
        self.write_line(expr.site, Slot::After, line);
        Ok(self.assume_fresh(fresh, &ty))
    }

    /// Instantiates the quantifier that an argument names, or else the first written one, and
    /// counts those that it passes over.
    fn specialise(
        &self,
        ty: &Ty,
        written: &TypeArgument,
        argument: &Ty,
        skipped: &mut u32,
    ) -> Option<Ty> {
        let ty = self.state.unalias(ty);
        let (Head::Forall(bound), [body]) = ty.view() else {
            return None;
        };
        let is_meant = match &written.name {
            Some(name) => bound
                .origin
                .is_some_and(|binder| self.units.binder(binder).name == *name),
            None => !bound.is_implicit,
        };
        if is_meant {
            return (bound.kind == written.kind)
                .then(|| body.instantiate(std::slice::from_ref(argument)));
        }
        *skipped += 1;
        Some(Ty::new(
            ty.head(),
            [deep(|| self.specialise(body, written, argument, skipped))?],
        ))
    }

    /// ```text
    /// ───────────────────────────── builtin
    /// (builtin n : t)  ⟹  x @ t
    /// ```
    pub(super) fn builtin(&mut self, expr: &Expr, written: &Type) -> Var {
        self.count_applied(Rule::Builtin);
        let (ty, wildcards) = self.with_wildcards(|state| state.translate(written));
        let handle = self.draft.new_handle(false);
        let fresh = self.fresh_value_in(handle, &ty, Name::Anonymous);
        let outcome = fresh.outcome;
        self.write_line(expr.site, Slot::Own, Action::Builtin { wildcards, outcome });
        self.assume_fresh(fresh, &ty)
    }
}
