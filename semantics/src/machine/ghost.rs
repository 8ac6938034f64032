//! The rules for adapters, conversions and claims.

use super::force::ADOPTER;
use super::{Applied, Machine};

use crate::code::{Claim, Closure, Postfix, Slot, Source};
use crate::state::{Evidence, Form, Value};

use crate::{FaultKind, Rule, integers};
use mezzo_syntax::resolved::{Comparison, TypeName};
use smallvec::SmallVec;

impl<'p> Machine<'p> {
    /// `adapt`: an adapter may run many times, so it captures evidence only by copy.
    #[inline(never)]
    pub(super) fn adapt(&mut self, into: Slot, adapter: &'p Closure) -> Applied {
        let adapter = self.capture(Form::Adapter(&adapter.code), adapter)?;
        self.fill(into, adapter);
        Ok(Rule::Adapt)
    }

    /// `coercion`: so does a coercion.
    #[inline(never)]
    pub(super) fn coercion(&mut self, into: Slot, coercion: &'p Closure) -> Applied {
        let coercion = self.capture(Form::Coercion(&coercion.code), coercion)?;
        self.fill(into, coercion);
        Ok(Rule::Coercion)
    }

    /// `convert`: a conversion waits on its evidence until some step looks inside.
    #[inline(never)]
    pub(super) fn convert(
        &mut self,
        into: Slot,
        subject: Source,
        name: Option<TypeName>,
        coercions: Source,
    ) -> Applied {
        let (subject, coercions) = (self.evaluate(subject)?, self.take(coercions)?);
        let shape = name.map_or(Some(&*ADOPTER), |name| self.program.shape(name));
        let conversion = shape.map_or(Evidence::NOTHING, |it| self.along(it, *coercions, false));
        let converted = self.store.suspend(subject, conversion);
        self.fill(into, converted);
        Ok(Rule::Convert)
    }

    /// `claim`: a fact whose sides have values must hold.
    #[inline(never)]
    pub(super) fn claim(&mut self, claim: &Claim) -> Applied {
        if let Some((left, right)) = self.quantity(&claim.left).zip(self.quantity(&claim.right))
            && !integers::compare(claim.comparison, left, right)
        {
            let relation = symbol(claim.comparison);
            let message =
                format!("a claimed fact comes to {left} {relation} {right}, which is false");
            return Err(self.fault(FaultKind::FalseFact, message));
        }
        Ok(Rule::Claim)
    }

    fn quantity(&self, term: &[Postfix]) -> Option<i128> {
        let mut stack = SmallVec::<[i128; 4]>::new();
        for symbol in term {
            let value = match *symbol {
                Postfix::Operand(operand) => match self.value(operand) {
                    Value::Integer(integer) => i128::from(integer),
                    _ => return None,
                },
                Postfix::Operator(operator) => {
                    let (right, left) = (stack.pop()?, stack.pop()?);
                    integers::compute_wide(operator, left, right)?
                }
            };
            stack.push(value);
        }
        stack.pop()
    }

    /// `unreachable`: the checker was wrong to call this point dead.
    pub(super) fn unreachable(&mut self) -> Applied {
        Err(self.stuck("the run reached a point that the checker took for dead"))
    }
}

fn symbol(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => "=",
        Comparison::NotEqual => "<>",
        Comparison::Less => "<",
        Comparison::LessOrEqual => "<=",
        Comparison::Greater => ">",
        Comparison::GreaterOrEqual => ">=",
    }
}
