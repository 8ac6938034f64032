//! The expressions that only speak to the checker.

use super::Expect;
use crate::typing::permissions::{Evidence, Fact};
use crate::typing::report::Problem;
use crate::typing::types::{Head, Name, Ty, Var};
use crate::typing::{Checker, Flow, Rule, deep};
use mezzo_semantics::certificate::Use;
use mezzo_syntax::Span;
use mezzo_syntax::resolved::{Expr, Kind, Type, TypeArgument};

impl Checker<'_> {
    /// ```text
    /// x @ t is subtracted, then added again
    /// ───────────────────────────────────── ascribe
    /// x : t
    /// ```
    pub(super) fn ascribe(&mut self, span: Span, subject: Option<Var>, ty: &Ty) -> Flow<()> {
        self.exchange(Rule::Ascribe, span, subject, ty, ty)
    }

    pub(super) fn ascribed(&mut self, subject: &Expr, written: &Type) -> Flow<Var> {
        let ty = self.translate(written);
        let value = self.expression(subject, &Expect::Value(Some(ty.clone())))?;
        self.ascribe(subject.span, Some(value), &ty)?;
        Ok(value)
    }

    /// ```text
    /// p is subtracted, then added again
    /// ───────────────────────────────── assert
    /// assert p
    /// ```
    pub(super) fn assert(&mut self, expr: &Expr, written: &Type) -> Flow<Var> {
        let permission = self.translate(written);
        self.exchange(Rule::Assert, expr.span, None, &permission, &permission)?;
        Ok(self.unit())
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
        let (permission, argument) = (self.translate(written), self.translate(&witness.argument));
        match self.with_witness(&permission, witness.kind, &argument) {
            Some(instance) => self.exchange(Rule::Pack, expr.span, None, &instance, &permission)?,
            None => self.complain(expr.span, None, Problem::NoExistential(permission)),
        }
        Ok(self.unit())
    }

    fn with_witness(&self, ty: &Ty, kind: Kind, witness: &Ty) -> Option<Ty> {
        let ty = self.unalias(ty);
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
        span: Span,
        subject: Option<Var>,
        taken: &Ty,
        added: &Ty,
    ) -> Flow<()> {
        let errors = self.errors_met;
        let ghost = self.require(span, subject, taken)?;
        self.count_outcome(rule, self.errors_met == errors);
        let evidence = self.keep_evidence(added, ghost);
        let supply = self.supply(evidence);
        self.assume(subject, added, supply);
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
        let arguments: Vec<Ty> = written
            .iter()
            .map(|argument| self.translate(&argument.argument))
            .collect();
        let instance = |checker: &Self, fact: &Fact| {
            written
                .iter()
                .zip(&arguments)
                .try_fold(fact.ty.clone(), |ty, (written, argument)| {
                    checker.specialise(&ty, written, argument)
                })
        };
        let find = |checker: &mut Self| {
            checker.settle();
            let (ty, fact) = checker
                .usable_facts(subject)
                .into_iter()
                .find_map(|fact| Some((instance(checker, &fact)?, fact)))?;
            Some((checker.within_size(ty), checker.take(&fact)?))
        };
        let found = self.insist(expr.span, find, || {
            (Some(subject), Problem::BadInstantiation)
        })?;
        let Some((ty, ghost)) = self.count_found(Rule::Instantiate, found) else {
            return Ok(self.poisoned_value());
        };
        let evidence = self.keep_evidence(&ty, ghost);
        let supply = self.supply(evidence);
        let name = self.variables[self.representative(subject)].name;
        Ok(self.assume_some(&ty, name, supply))
    }

    /// Instantiates the quantifier that an argument names, or else the first written one.
    fn specialise(&self, ty: &Ty, written: &TypeArgument, argument: &Ty) -> Option<Ty> {
        let ty = self.unalias(ty);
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
        Some(Ty::new(
            ty.head(),
            [deep(|| self.specialise(body, written, argument))?],
        ))
    }

    /// ```text
    /// ───────────────────────────── builtin
    /// (builtin n : t)  ⟹  x @ t
    /// ```
    pub(super) fn builtin(&mut self, expr: &Expr, written: &Type) -> Var {
        self.count_applied(Rule::Builtin);
        let (ty, handle) = (self.translate(written), self.new_handle());
        self.note_step(expr.site, Use::Builtin(handle));
        let supply = self.supply(if self.unit.is_bundled {
            Evidence::Nothing
        } else {
            Evidence::Owned(handle)
        });
        self.assume_some(&ty, Name::Anonymous, supply)
    }
}
