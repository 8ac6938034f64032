//! Functions and calls.

use super::expressions::Tail;
use super::subtyping::sides;
use crate::context::{Meaning, Permission};
use crate::derivation::{Action, Form, Many, Outcome, Slot, Var};
use crate::lines::choices;
use crate::types::Ty;
use crate::{Flow, Kernel, Stop, premise, refuse};
use mezzo_syntax::resolved::{Binder, Expr, ExprForm, Function, Kind, Site};

impl Kernel<'_> {
    /// ```text
    /// e is a body for [a] t -> u    f is new
    /// ─────────────────────────────────────────────── function
    /// fun [a] (p: t) : u = e ⟹ f, with f @ [a] t -> u
    /// ```
    pub(super) fn function(&mut self, site: Site, function: &Function) -> Flow<Var> {
        let signature = self.closure(site, function, None)?;
        choices!(self, "function", site, Slot::After, &Action::Value(outcome));
        self.assume_some(outcome, signature)
    }

    /// ```text
    /// each fi is new    Γ' is Γ with each fi @ ti    Γ'; each ei is a body for ti
    /// ─────────────────────────────────────────────────────────────────────────── recursive
    /// Γ; let rec fi : ti = ei ⊣ Γ'
    /// ```
    pub(super) fn recursive_functions(&mut self, group: &[(Binder, Expr)]) -> Flow {
        let mut named = Vec::new();
        for (binder, expr) in group {
            let ExprForm::Function(function) = &expr.form else {
                return refuse("`rec` binds only functions");
            };
            self.span = expr.span;
            let &Action::Recursive { wildcards, outcome } = self.bare_line(expr.site, Slot::Own)?
            else {
                return refuse("each recursive function has a variable");
            };
            let value = self.new_variable(outcome.value, Kind::Value)?;
            self.name_value(*binder, value);
            named.push((expr, function, wildcards, outcome));
        }
        let mut typed = Vec::new();
        for (expr, function, wildcards, Outcome { value, handle }) in named {
            self.list_rule("recursive");
            self.reading.supply(wildcards);
            let signature = self.written(&function.signature, Kind::Type)?;
            self.assume(handle, Permission::at(value, signature.clone()))?;
            typed.push((expr, function, signature));
        }
        typed
            .into_iter()
            .try_for_each(|(expr, function, signature)| {
                self.span = expr.span;
                self.closure(expr.site, function, Some(signature)).map(drop)
            })
    }

    /// Checks a function's body, and gives its type. A refusal inside does not hide the side
    /// conditions of what follows.
    fn closure(&mut self, site: Site, function: &Function, signature: Option<Ty>) -> Flow<Ty> {
        choices!(
            self,
            "body",
            site,
            Slot::Own,
            &Action::Function {
                wildcards,
                quantified,
                argument,
                lines
            }
        );
        self.reading.supply(wildcards);
        let signature =
            signature.map_or_else(|| self.written(&function.signature, Kind::Type), Ok)?;
        let (span, end) = (self.span, self.next_line.saturating_add(lines as usize));
        let outcome =
            self.enclosed(|kernel| kernel.body(site, function, &signature, quantified, argument));
        self.note_refusal(
            outcome.and(premise(self.next_line == end, "the body has so many lines")),
        );
        (self.span, self.next_line) = (span, end);
        self.context.interrupt();
        self.pay(1).map(|()| signature)
    }

    /// ```text
    /// b and x are new    Γ° + x @ t[b/a]; p matches x; e returns u[b/a]
    /// ───────────────────────────────────────────────────────────────── body
    /// Γ; e is a body for [a] t -> u, with the parameter p
    /// ```
    fn body(
        &mut self,
        site: Site,
        function: &Function,
        signature: &Ty,
        quantified: Many<Var>,
        argument: Outcome,
    ) -> Flow {
        let arrow = self.arbitrary_instance(signature, quantified)?;
        let [domain, codomain] = sides(&arrow)?;
        self.label_quantified(signature, quantified);
        self.name_quantified(signature, quantified);
        self.list_rule("suppose");
        let argument = self.assume_some(argument, domain.clone())?;
        self.ghost_steps(site, Slot::Entry)?;
        self.match_pattern(&function.parameter, argument, function.parameter.site)?;
        self.expression(&function.body, Some(codomain)).map(drop)
    }

    /// Lets the annotations of a body mention the quantifiers of its signature.
    fn name_quantified(&mut self, mut signature: &Ty, vars: Many<Var>) {
        for var in vars.iter() {
            if let (Form::Forall(quantifier), [body]) = signature.view() {
                let binder = quantifier.binder.into_iter();
                binder.for_each(|binder| self.context.name(binder, Meaning::Ghost(var)));
                signature = body;
            }
        }
    }

    /// ```text
    /// e1 ⟹ f     e2 ⟹ x     f @ [a] t -> u is copied     ⊢ x @ t[v/a]     y is new
    /// ─────────────────────────────────────────────────────────────────────────────── call
    /// e1 e2 ⟹ y, with y @ u[v/a]
    /// ```
    /// Whatever the proof leaves is the frame, and is still held.
    pub(super) fn call(
        &mut self,
        site: Site,
        callee: &Expr,
        operand: &Expr,
        tail: Tail,
    ) -> Flow<Var> {
        let (callee, operand) = (self.operand(callee)?, self.operand(operand)?);
        choices!(
            self,
            "call",
            site,
            Slot::Own,
            &Action::Call {
                function,
                instance,
                argument,
                result
            }
        );
        let held = self.copy(function)?;
        premise(
            self.same_subject(held.subject(), Some(callee)),
            "the permission is for the callee",
        )?;
        let arrow = self.instance(&held.permission()?.ty, instance)?;
        let [domain, codomain] = sides(&arrow)?;
        self.held_apart(|kernel| kernel.prove(Permission::at(operand, domain.clone()), argument))?;
        self.context.interrupt();
        match result {
            Some(outcome) => self.assume_some(outcome, codomain.clone()),
            None => self.tail_call(codomain, tail),
        }
    }

    /// ```text
    /// e1 and e2 are as for `call`    u[v/a] ≡ w
    /// ───────────────────────────────────────── tail-call
    /// e1 e2 returns w
    /// ```
    fn tail_call(&self, codomain: &Ty, tail: Tail) -> Flow<Var> {
        let is_the_result = tail.is_some_and(|wanted| self.equal(codomain, wanted));
        premise(
            is_the_result,
            "a tail call has the codomain of its function",
        )?;
        Err(Stop::Ended)
    }
}
