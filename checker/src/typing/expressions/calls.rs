//! Calls.

use super::Expect;
use crate::erasure::Role;
use crate::typing::permissions::Fact;
use crate::typing::recovery::Spot;
use crate::typing::report::{Need, Problem};
use crate::typing::subtract::CallTypes;
use crate::typing::types::{Head, Name, Ty, Var};
use crate::typing::{Flow, Halt, List, Rule, Search, Slot};
use mezzo_kernel::derivation::{Action, Handle, Many, ProofId, TypeId};
use mezzo_syntax::resolved::{Expr, ExprForm, Kind};

/// A function whose domain has been subtracted.
struct Application {
    fact: Fact,
    function: Handle,
    instance: Many<TypeId>,
    argument: ProofId,
    codomain: Ty,
}

impl Search<'_> {
    /// ```text
    /// e1  ⟹  f      e2  ⟹  x      f @ [a] t -> u is held      x @ t[?a/a] is subtracted
    /// ──────────────────────────────────────────────────────────────────────────────── call
    /// e1 e2  ⟹  y @ u[?a/a], and all that was not subtracted
    /// ```
    pub(super) fn call(
        &mut self,
        expr: &Expr,
        function: &Expr,
        argument: &Expr,
        expect: &Expect,
    ) -> Flow<Var> {
        let callee = self.expression(function, &Expect::ANY)?;
        if self.usable_facts(callee).is_empty() {
            self.solve_held_type(callee, |search, level| {
                let part = |_| {
                    search
                        .state
                        .variables
                        .flexible_at(level, Kind::Type, Name::Anonymous)
                };
                Ty::new(Head::Arrow, (0..2).map(part).map(Ty::var))
            });
        }
        let hint = self.argument_hint(callee);
        let argument = self.expression(argument, &Expect::Value(hint))?;
        self.settle();
        let errors = self.errors.count;
        self.state.ledger.taken = List::default();
        self.clues.occasion.callee = Some(callee);
        let found = self.insist(
            Spot::before(expr.span, expr.site),
            |search| search.apply_function(callee, argument, expect),
            || (Some(callee), Problem::NotAFunction),
        );
        self.clues.occasion.callee = None;
        self.count_outcome(Rule::Call, self.errors.count == errors);
        let found = found?;
        self.clues.sought = None;
        let Some(application) = found else {
            return Ok(self.poisoned_value());
        };
        self.finish_call(expr, function, application, expect)
    }

    /// Tries each type that the function has, latest first.
    fn apply_function(
        &mut self,
        callee: Var,
        argument: Var,
        expect: &Expect,
    ) -> Option<Application> {
        self.expose(callee, &|_, fact| fact.ty.is_function())?;
        self.usable_facts(callee)
            .into_iter()
            .filter(|fact| fact.ty.is_function())
            .find_map(|fact| {
                let (arrow, instance) = self.open_flexibly(&fact.ty);
                let [domain, codomain] = arrow.parts() else {
                    return None;
                };
                let types = CallTypes {
                    domain: domain.clone(),
                    codomain: codomain.clone(),
                };
                self.inside.call = Some(types.clone());
                self.clues.sought = Some(Need {
                    subject: None,
                    ty: domain.clone(),
                });
                let argument = self.subtract_guided(argument, &types, expect.hint());
                self.inside.call = None;
                self.inside.single_use.clear();
                Some(Application {
                    argument: argument?,
                    function: self.take(&fact)?.handle(),
                    instance,
                    fact,
                    codomain: codomain.clone(),
                })
            })
    }

    /// ```text
    /// the callee's codomain is that of the enclosing function
    /// ─────────────────────────────────────────────────────── tail-call
    /// the call ends that function, with no ghost code after it
    /// ```
    fn finish_call(
        &mut self,
        expr: &Expr,
        callee: &Expr,
        application: Application,
        expect: &Expect,
    ) -> Flow<Var> {
        let Application {
            fact,
            function,
            instance,
            argument,
            codomain,
        } = application;
        let role = self.role(callee, &fact);
        self.draft.remarks.note_role(expr.site, role);
        let call = |result| Action::Call {
            function,
            instance,
            argument,
            result,
        };
        if matches!(expect, Expect::Result(wanted) if self.unify(&codomain, wanted)) {
            self.count_applied(Rule::TailCall);
            self.write_line(expr.site, Slot::Own, call(None));
            return Err(Halt::Ended);
        }
        let (horizon, known) = (
            self.state.variables.horizon(),
            self.state.context.equalities.len(),
        );
        let fresh = self.fresh_value(&codomain, Name::Anonymous);
        self.write_line(expr.site, Slot::Own, call(Some(fresh.outcome)));
        let value = self.assume_fresh(fresh, &codomain);
        let equalities = &self.state.context.equalities;
        let mut learnt = equalities.iter().take(equalities.len() - known);
        let is_named = learnt.any(|(older, younger)| [*older, *younger].contains(&value));
        self.state.ledger.last_new_result = (value >= horizon && !is_named).then_some(value);
        Ok(value)
    }

    /// Chooses the label that a fault in this call would have. Nothing else depends on names.
    fn role(&self, callee: &Expr, function: &Fact) -> Option<Role> {
        let is_ammunition = |taken: &&Fact| {
            self.state.is_sealed(taken) && self.state.occurrences(taken.anchor, &function.ty) > 0
        };
        let ammunition = self.state.ledger.taken.iter().filter(is_ammunition).last();
        match (
            self.written_name(callee),
            ammunition.map(|fact| fact.evidence.handle),
        ) {
            (Some("stop"), _) => Some(Role::Stop),
            (Some("next"), _) | (_, None) => None,
            (_, Some(handle)) => Some(Role::OneShot(handle)),
        }
    }

    fn written_name<'e>(&'e self, mut expr: &'e Expr) -> Option<&'e str> {
        while let ExprForm::Instantiate(subject, _) = &expr.form {
            expr = subject;
        }
        match &expr.form {
            ExprForm::Variable(binder) => Some(&self.units.binder(*binder).name),
            ExprForm::Read(_, field) => Some(field),
            _ => None,
        }
    }
}
