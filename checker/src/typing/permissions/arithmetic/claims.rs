//! Claims: the facts that the machine tests, where their values exist at run time.

use crate::typing::types::{Head, Name, Origin, Ty, Var};
use crate::typing::{Search, deep};
use mezzo_kernel::derivation::Step;
use mezzo_semantics::certificate::{Operation, Quantity};
use mezzo_syntax::resolved::{Expr, ExprForm};
use std::rc::Rc;

impl Search<'_> {
    /// Has the machine test a fact here.
    pub(in crate::typing) fn claim(&mut self, fact: &Ty) {
        if let (Head::Compare(comparison), [left, right]) = fact.view()
            && self.inside.comparisons.is_empty()
            && let (Some(left), Some(right)) = (self.quantity(left), self.quantity(right))
        {
            let claims = &mut self.draft.remarks.claims;
            claims.push(Operation::Claim(comparison, left, right));
            let number = claims.len() as u32 - 1;
            self.write_step(Step::Probe(number));
        }
    }

    /// Claims the facts assumed since the last expression began. That catches a false one that no
    /// proof stands behind, such as the precondition of a function called at a wrong type.
    pub(in crate::typing) fn claim_assumed(&mut self) {
        let known = &mut self.state.context.arithmetic;
        if known.claimed == known.len() {
            return;
        }
        let facts = known.since(known.claimed);
        known.claimed = known.len();
        facts.iter().for_each(|fact| self.claim(fact));
    }

    fn quantity(&self, term: &Ty) -> Option<Quantity> {
        match (self.state.constant(term), term.view()) {
            (Some(literal), _) => Some(Quantity::Literal(literal)),
            (_, (Head::Compute(operator), [left, right])) => deep(|| {
                let (left, right) = (self.quantity(left)?, self.quantity(right)?);
                Some(Quantity::Binary(operator, Box::new(left), Box::new(right)))
            }),
            _ => {
                let entry = self.state.context.entry(self.state.value_of(term)?)?;
                let (depth, quantity) = entry.quantity.as_deref()?;
                // A closure can capture a variable, but not the value of an expression.
                let is_at_hand =
                    *depth == self.state.context.depth || matches!(quantity, Quantity::Variable(_));
                is_at_hand.then(|| quantity.clone())
            }
        }
    }

    /// Records that an expression has this value, for claims and for messages.
    pub(in crate::typing) fn note_value(&mut self, value: Var, expr: &Expr) {
        if !self.unit.uses_arithmetic {
            let is_built = matches!(expr.form, ExprForm::Call(..) | ExprForm::Construct(..));
            if is_built && self.state.variables[value].name == Name::Anonymous {
                self.state
                    .variables
                    .note_origin(value, Origin::Expression(expr.span));
            }
            return;
        }
        let value = self.state.representative(value);
        let was_hidden = self.quantity(&Ty::var(value)).is_none();
        // The step of a `for` loop has no text of its own.
        if !matches!(&expr.form, ExprForm::Call(operator, _) if operator.span == expr.span) {
            self.state
                .variables
                .note_origin(value, Origin::Expression(expr.span));
        }
        self.note_quantity(value, Quantity::Value(expr.site));
        if was_hidden {
            // It may have lain in a field until now, out of reach of the claims about it.
            let facts = self.state.context.arithmetic.claimed_on(value);
            facts.iter().for_each(|fact| self.claim(fact));
        }
    }

    /// Records where the machine finds a value, unless a name already tells.
    pub(in crate::typing) fn note_quantity(&mut self, value: Var, quantity: Quantity) {
        if !self.unit.uses_arithmetic {
            return;
        }
        let (value, depth) = (self.state.representative(value), self.state.context.depth);
        let entry = self.state.context.entry(value);
        let known = entry.and_then(|entry| entry.quantity.as_deref());
        if known.is_none_or(|(_, known)| matches!(known, Quantity::Value(_))) {
            self.state.context.entry_mut(value).quantity = Some(Rc::new((depth, quantity)));
        }
    }
}
