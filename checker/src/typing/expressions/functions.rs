//! Function definitions.

use super::Expect;
use crate::typing::permissions::Evidence;
use crate::typing::types::{Name, Ty, Var};
use crate::typing::{Checker, Flow, Halt, Rule, Slot};
use mezzo_semantics::certificate::Use;
use mezzo_syntax::resolved::{Binder, Expr, ExprForm, Function, Kind};

impl Checker<'_> {
    /// ```text
    /// for new a and x, with only what is duplicable and x @ t:   e ends with u
    /// ──────────────────────────────────────────────────────────────────────── function
    /// fun [a] (t) : u = e  ⟹  f @ [a] t -> u
    /// ```
    pub(super) fn function(&mut self, expr: &Expr, function: &Function) -> Flow<Var> {
        self.count_applied(Rule::Function);
        let signature = self.translate(&function.signature);
        self.function_body(expr, function, &signature)?;
        Ok(self.value_of_type(&signature))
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
            let signature = self.translate(&function.signature);
            let supply = self.supply(Evidence::Nothing);
            self.assume(Some(value), &signature, supply);
            signatures.push((expr, function, signature));
        }
        signatures
            .into_iter()
            .try_for_each(|(expr, function, signature)| {
                self.start_definition();
                self.function_body(expr, function, &signature)
            })
    }

    fn name_function(&mut self, binder: Binder) -> Var {
        let value = self.variables.rigid(Kind::Value, Name::Anonymous);
        self.name_value(binder, value);
        value
    }

    fn function_body(&mut self, expr: &Expr, function: &Function, signature: &Ty) -> Flow<()> {
        self.settle();
        self.next_step()?;
        // What the closure captures must be in its handles by the time that it is built.
        self.flush(expr.site, Slot::Before);
        let outer = self
            .enclosing
            .replace((function.signature.span, function.is_loop));
        let outcome = self.in_closure(|checker| {
            let arrow = checker.open(signature, |checker, bound| {
                let var = checker.variables.rigid(
                    bound.kind,
                    bound.origin.map_or(Name::Anonymous, Name::Declared),
                );
                checker
                    .bindings
                    .extend(bound.origin.map(|binder| (binder, var)));
                var
            });
            let [domain, codomain] = arrow.parts() else {
                return Ok(Var::FLOATING);
            };
            let argument = checker.enter_function(expr, domain)?;
            let matched = checker.bind_pattern(&function.parameter, argument);
            checker.flush(function.body.site, Slot::Enter);
            matched.and_then(|()| {
                checker.expression(&function.body, &Expect::Result(codomain.clone()))
            })
        });
        self.enclosing = outer;
        match outcome {
            Ok(_) | Err(Halt::Ended) => Ok(()),
            Err(halt) => Err(halt),
        }
    }

    fn enter_function(&mut self, expr: &Expr, domain: &Ty) -> Flow<Var> {
        self.occasion.span = expr.span;
        let (parameter, known) = (self.new_handle(), self.context.arithmetic.len());
        let supply = self.supply(if self.is_weightless(domain) {
            Evidence::Nothing
        } else {
            Evidence::Owned(parameter)
        });
        let argument = self.assume_some(domain, Name::Anonymous, supply);
        self.dismiss_if_infeasible(known);
        let entry = std::mem::take(&mut self.code);
        self.note_step(expr.site, Use::Function { parameter, entry });
        self.next_step().map(|()| argument)
    }
}
