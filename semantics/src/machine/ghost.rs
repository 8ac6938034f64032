//! The rules for the ghost operations of a certificate.

use super::force::ADOPTER;
use super::{Applied, Machine};
use crate::code::{Claim, Closure, Postfix, Slot, Source};
use crate::state::{Cell, Demand, Evidence, Form, Parts, Value};
use crate::trace::Change;
use crate::{FaultKind, Rule, integers};
use mezzo_syntax::resolved::{Comparison, TypeName};
use smallvec::SmallVec;

impl<'p> Machine<'p> {
    /// `move` and `copy`: evidence goes to another handle.
    #[inline(always)]
    pub(super) fn bind(&mut self, into: Slot, source: Source) -> Applied {
        let evidence = self.evaluate(source)?;
        self.fill(into, evidence);
        Ok(if matches!(source, Source::Copy(_)) {
            Rule::Copy
        } else {
            Rule::Move
        })
    }

    /// `pack`: parts go in one box, which later moves as a whole.
    #[inline(always)]
    pub(super) fn pack(&mut self, into: Slot, branch: Option<u32>, parts: &[Source]) -> Applied {
        let pack = self.gather(Form::Pack(branch), parts)?;
        self.fill(into, pack);
        Ok(Rule::Pack)
    }

    /// Evaluates sources from left to right, and boxes them.
    #[inline(always)]
    pub(super) fn gather(&mut self, form: Form<'p>, sources: &[Source]) -> Applied<Evidence> {
        for source in sources {
            self.prepare(*source)?;
        }
        let mut parts = Parts::new();
        for source in sources {
            parts.push(self.take(*source)?);
        }
        Ok(self.store.build(form, parts))
    }

    /// `unpack`: a box is opened, and each part gets a handle.
    #[inline(always)]
    pub(super) fn unpack(
        &mut self,
        source: Source,
        branch: Option<u32>,
        slots: &[Option<Slot>],
    ) -> Applied {
        self.prepare_for(source, Demand::Head(branch))?;
        let pack = self.take(source)?;
        let parts = self.parts_of(pack, branch, slots.len())?;
        for (slot, part) in slots.iter().zip(parts) {
            self.fill_if_named(*slot, part);
        }
        Ok(Rule::Unpack)
    }

    /// The parts of a pack. Those of nothing are nothing, and those of unchecked evidence unchecked.
    #[inline(always)]
    pub(super) fn parts_of(
        &mut self,
        pack: Evidence,
        branch: Option<u32>,
        count: usize,
    ) -> Applied<Parts> {
        match (&pack, self.store.get(&pack)) {
            (Evidence::Nothing | Evidence::Unchecked, _) => {
                Ok((0..count).map(|_| pack.share()).collect())
            }
            (_, Some(node))
                if node.parts.len() == count
                    && matches!(node.form, Form::Pack(own) if own.zip(branch).is_none_or(|(a, b)| a == b)) =>
            {
                Ok(self.store.open(pack))
            }
            _ => Err(self.misshapen_pack(&pack, branch, count)),
        }
    }

    /// `seal`: from here on the handle can only be moved, so it serves once even if it is empty.
    pub(super) fn seal(&mut self, slot: Slot) -> Applied {
        self.restate(slot, Cell::Sealed)?;
        self.observe(|this| Change::Sealed(this.handle(slot)));
        Ok(Rule::Seal)
    }

    /// `unseal`: the arm that sealed the handle did not match.
    pub(super) fn unseal(&mut self, slot: Slot) -> Applied {
        self.restate(slot, Cell::Live)?;
        Ok(Rule::Unseal)
    }

    fn restate(&mut self, slot: Slot, state: fn(Evidence) -> Cell) -> Applied<()> {
        let cell = self.thread.cell_mut(slot);
        let Some(evidence) = cell.evidence_mut().map(std::mem::take) else {
            return Err(self.dead_handle(slot, None));
        };
        *cell = state(evidence);
        Ok(())
    }

    /// `adapt`: an adapter may run many times, so it captures evidence only by copy.
    pub(super) fn adapt(&mut self, into: Slot, adapter: &'p Closure) -> Applied {
        let adapter = self.gather(Form::Adapter(&adapter.code), &adapter.evidence)?;
        self.fill(into, adapter);
        Ok(Rule::Adapt)
    }

    /// `coercion`: so does a coercion.
    pub(super) fn coercion(&mut self, into: Slot, coercion: &'p Closure) -> Applied {
        let coercion = self.gather(Form::Coercion(&coercion.code), &coercion.evidence)?;
        self.fill(into, coercion);
        Ok(Rule::Coercion)
    }

    /// `convert`: a conversion waits on its evidence until some step looks inside.
    pub(super) fn convert(
        &mut self,
        into: Slot,
        subject: Source,
        name: Option<TypeName>,
        coercions: Source,
    ) -> Applied {
        let (subject, coercions) = (self.evaluate(subject)?, self.take(coercions)?);
        let shape = name.map_or(Some(&*ADOPTER), |name| self.program.shape(name));
        let conversion = shape.map_or(Evidence::Nothing, |it| self.along(it, &coercions, false));
        let converted = self.store.suspend(subject, conversion);
        self.fill(into, converted);
        Ok(Rule::Convert)
    }

    /// `claim`: a fact whose sides have values must hold.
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
                Postfix::Operand(operand) => match self.thread.value(operand) {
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
