//! Function definitions.

use super::Expect;
use crate::typing::types::{Name, Ty, Var};
use crate::typing::{Flow, Halt, Rule, Search, Slot};
use mezzo_kernel::derivation::{Action, Many, Outcome, TypeId};
use mezzo_syntax::resolved::{Binder, Expr, ExprForm, Function, Kind};

impl Search<'_> {
    /// ```text
    /// for new a and x, with only what is duplicable and x @ t:   e ends with u
    /// ──────────────────────────────────────────────────────────────────────── function
    /// fun [a] (t) : u = e  ⟹  f @ [a] t -> u
    /// ```
    pub(super) fn function(&mut self, expr: &Expr, function: &Function) -> Flow<Var> {
        self.count_applied(Rule::Function);
        let (signature, wildcards) = self.with_wildcards(|it| it.translate(&function.signature));
        self.function_body(expr, function, &signature, wildcards)?;
        Ok(self.value_of_type(expr.site, &signature))
    }

    /// ```text
    /// each body is checked with every fi @ ti
    /// ─────────────────────────────────────── recursive-functions
    /// let rec fi : ti = …  ⟹  fi @ ti
    /// ```
    pub(super) fn recursive_functions(&mut self, group: &[(Binder, Expr)]) -> Flow<()> {
        self.count_applied(Rule::RecursiveFunctions);
        let values: Vec<Var> = group
            .iter()
            .map(|(binder, _)| self.name_function(*binder))
            .collect();
        let mut signatures = Vec::new();
        for ((_, expr), value) in group.iter().zip(values) {
            let ExprForm::Function(function) = &expr.form else {
                continue;
            };
            let (signature, wildcards) =
                self.with_wildcards(|it| it.translate(&function.signature));
            let handle = self.handle_for(&signature);
            let outcome = Outcome {
                value: value.into(),
                handle,
            };
            self.write_line(
                expr.site,
                Slot::Own,
                Action::Recursive { wildcards, outcome },
            );
            let supply = self.supply(handle);
            self.assume(Some(value), &signature, supply);
            signatures.push((expr, function, signature, wildcards));
        }
        for (binder, _) in group {
            self.observe_within(self.units.binder(*binder).span);
        }
        signatures
            .into_iter()
            .try_for_each(|(expr, function, signature, wildcards)| {
                self.start_definition();
                self.function_body(expr, function, &signature, wildcards)
            })
    }

    fn name_function(&mut self, binder: Binder) -> Var {
        let value = self.state.variables.rigid(Kind::Value, Name::Anonymous);
        self.name_value(binder, value);
        value
    }

    fn function_body(
        &mut self,
        expr: &Expr,
        function: &Function,
        signature: &Ty,
        wildcards: Many<TypeId>,
    ) -> Flow<()> {
        self.settle();
        // What the closure captures must be in its handles by the time that it is built.
        self.draft.flush(expr.site, Slot::Before);
        self.next_step()?;
        let outer = self
            .clues
            .enclosing
            .replace((function.signature.span, function.is_loop));
        let start = self.draft.lines.len();
        let outcome = self.in_closure(|search| {
            let (argument, codomain) = search.enter_function(expr, signature, wildcards)?;
            search.bind_pattern(&function.parameter, argument, function.parameter.site)?;
            search.observe_within(function.signature.span);
            search.expression(&function.body, &Expect::Result(codomain))
        });
        self.clues.enclosing = outer;
        if let [first, body @ ..] = &mut self.draft.lines[start..]
            && let Action::Function { lines, .. } = &mut first.action
        {
            *lines = body.len() as u32;
        }
        outcome.map(drop).or_else(Halt::unless_ended)
    }

    /// Supposes an argument, and gives it with the codomain.
    fn enter_function(
        &mut self,
        expr: &Expr,
        signature: &Ty,
        wildcards: Many<TypeId>,
    ) -> Flow<(Var, Ty)> {
        let horizon = self.state.variables.horizon();
        let arrow = self.state.open(signature, |state, bound| {
            let name = bound.origin.map_or(Name::Anonymous, Name::Declared);
            let var = state.variables.rigid(bound.kind, name);
            state
                .definitions
                .bindings
                .extend(bound.origin.map(|binder| (binder, var)));
            var
        });
        let [domain, codomain] = arrow.parts() else {
            return Err(Halt::Ended);
        };
        self.clues.occasion.span = expr.span;
        let (quantified, known) = (
            self.state.variables.many_since(horizon),
            self.state.context.arithmetic.len(),
        );
        let fresh = self.fresh_value(domain, Name::Anonymous);
        let line = Action::Function {
            wildcards,
            quantified,
            argument: fresh.outcome,
            lines: 0,
        };
        self.write_line(expr.site, Slot::Own, line);
        let argument = self.assume_fresh(fresh, domain);
        self.dismiss_if_infeasible(known);
        self.draft.flush(expr.site, Slot::Entry);
        self.next_step().map(|()| (argument, codomain.clone()))
    }
}
