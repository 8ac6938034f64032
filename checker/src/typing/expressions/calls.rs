//! Calls.

use super::Expect;
use crate::typing::permissions::{Context, Fact};
use crate::typing::report::{Need, Obligation, Problem};
use crate::typing::subtract::CallTypes;
use crate::typing::types::{Head, Name, Ty, Var};
use crate::typing::{Checker, Flow, Halt, Rule};
use mezzo_semantics::certificate::{Destination, Ghost, Role, Use};
use mezzo_syntax::resolved::{Expr, ExprForm, Kind};

/// A function whose domain has been subtracted.
struct Application {
    fact: Fact,
    function: Ghost,
    argument: Ghost,
    codomain: Ty,
}

impl Checker<'_> {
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
            self.solve_held_type(callee, |checker, level| {
                let part = |_| {
                    checker
                        .variables
                        .flexible_at(level, Kind::Type, Name::Anonymous)
                };
                Ty::new(Head::Arrow, (0..2).map(part).map(Ty::var))
            });
        }
        let hint = self.argument_hint(callee);
        let argument = self.expression(argument, &Expect::Value(hint))?;
        self.settle();
        let (before, newest, errors) = (self.context.clone(), self.counters.facts, self.errors_met);
        self.taken.clear();
        self.occasion.callee = Some(callee);
        let found = self.insist(
            expr.span,
            |checker| checker.apply_function(callee, argument, expect),
            || (Some(callee), Problem::NotAFunction),
        );
        self.occasion.callee = None;
        self.count_outcome(Rule::Call, self.errors_met == errors);
        let found = found?;
        self.sought = None;
        let Some(application) = found else {
            return Ok(self.poisoned_value());
        };
        self.rely_on_separation(before, newest);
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
                let arrow = self.open_flexibly(&fact.ty);
                let [domain, codomain] = arrow.parts() else {
                    return None;
                };
                let types = CallTypes {
                    domain: domain.clone(),
                    codomain: codomain.clone(),
                };
                self.call = Some(types.clone());
                self.sought = Some(Need {
                    subject: None,
                    ty: domain.clone(),
                });
                let argument = self.subtract_guided(argument, &types, expect.hint());
                self.call = None;
                Some(Application {
                    argument: argument?,
                    function: self.take(&fact)?,
                    fact,
                    codomain: codomain.clone(),
                })
            })
    }

    /// What a call takes must be held, and distinct unless it is duplicable.
    ///
    /// `before` ends here, since each change to the context costs a copy while it lives.
    fn rely_on_separation(&mut self, before: Context, newest: u32) {
        if self.taken.len() < 2 {
            return;
        }
        let was_held = |fact: &&Fact| fact.id > newest || self.is_held_in(&before, fact);
        let held = self
            .taken
            .iter()
            .filter(was_held)
            .map(|fact| fact.id)
            .collect();
        self.oblige(Obligation::Separation {
            held,
            taken: self.taken.clone(),
        });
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
            argument,
            codomain,
        } = application;
        let role = self.role(callee, &fact);
        if matches!(expect, Expect::Result(wanted) if self.unify(&codomain, wanted)) {
            self.count_applied(Rule::TailCall);
            self.note_step(
                expr.site,
                Use::Call {
                    function,
                    argument,
                    result: Destination::Return,
                    role,
                },
            );
            return Err(Halt::Ended);
        }
        let evidence = self.evidence_for(&codomain);
        let result = evidence
            .handle()
            .map_or(Destination::Discard, Destination::Handle);
        self.note_step(
            expr.site,
            Use::Call {
                function,
                argument,
                result,
                role,
            },
        );
        let (supply, horizon) = (self.supply(evidence), self.variables.horizon());
        let known = self.context.equalities.len();
        let value = self.assume_some(&codomain, Name::Anonymous, supply);
        let equalities = &self.context.equalities;
        let mut learnt = equalities.iter().take(equalities.len() - known);
        let is_named = learnt.any(|(older, younger)| [*older, *younger].contains(&value));
        self.last_new_result = (value >= horizon && !is_named).then_some(value);
        Ok(value)
    }

    /// Chooses the label that a fault in this call would have. Nothing else depends on names.
    fn role(&self, callee: &Expr, function: &Fact) -> Role {
        let ammunition = self.taken.iter().find(|taken| {
            self.is_sealed(taken) && self.occurrences(taken.anchor, &function.ty) > 0
        });
        match (
            self.written_name(callee),
            ammunition.and_then(|fact| fact.evidence.handle()),
        ) {
            (Some("stop"), _) => Role::Stop,
            (Some("next"), _) | (_, None) => Role::Plain,
            (_, Some(handle)) => Role::OneShot(handle),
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
