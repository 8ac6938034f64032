//! The rules that apply pending conversions, as far as a step demands and one level at a time.
//!
//! The evidence at hand lies in the result slot of an activation of [`FORCE`], and what is left
//! to do with it in the thread's tasks. Nothing here recurses over evidence.

use super::{Applied, Interrupt, Machine};
use crate::certificate::Shape;
use crate::code::{FORCE, Register, Slot};
use crate::state::{
    Cell, Delivery, Demand, Evidence, Form, Kind, Look, ObjectId, Parts, Task, Word,
};
use crate::trace::Change;
use crate::{FaultKind, Limit, Rule};
use mezzo_syntax::resolved::TypeName;
use std::sync::LazyLock;

/// The shape of a token whose block adopts the one parameter.
pub(super) static ADOPTER: LazyLock<Shape> =
    LazyLock::new(|| Shape::Adopter(Box::new(Shape::Parameter(0))));

/// What a conversion along a shape does with the parameters that it meets.
#[derive(Clone, Copy)]
struct Direction {
    coercions: Look,
    flipped: bool,
}

impl<'p> Machine<'p> {
    /// Whether evidence is as far along as a demand asks.
    #[inline(always)]
    pub(super) fn meets(&self, evidence: Look, demand: Demand) -> bool {
        let form = || self.store.form(evidence);
        match demand {
            Demand::Any => true,
            Demand::Head(_) => !matches!(form(), Some(Form::Pending | Form::OneShot)),
            Demand::Owner => !(evidence.holds_tokens() && matches!(form(), Some(Form::Pending))),
            Demand::Copy { .. } => !evidence.holds_tokens(),
            Demand::Parts(demands) => self.meets_in_parts(evidence, demands),
        }
    }

    fn meets_in_parts(&self, evidence: Look, demands: &[Demand]) -> bool {
        match self.store.form(evidence) {
            Some(Form::Pack(_)) => self
                .store
                .parts(evidence)
                .zip(demands)
                .all(|(part, demand)| self.meets(part, *demand)),
            form => !matches!(form, Some(Form::Pending | Form::OneShot)),
        }
    }

    /// `demand`: the instruction at hand waits while the evidence of a slot is forced.
    #[cold]
    pub(super) fn start_forcing(&mut self, slot: Slot, demand: Demand) -> Interrupt {
        let evidence = self.thread.cell_mut(slot).exchange(Evidence::NOTHING);
        self.thread.enter(&FORCE, Delivery::Retry(slot));
        self.thread
            .tasks
            .extend([Task::Deliver, Task::Meet(demand)]);
        self.continue_with(evidence);
        Interrupt::Demanded
    }

    /// Does the next task.
    #[inline(never)]
    pub(super) fn force(&mut self) -> Applied {
        self.thread.frame.next = 0;
        self.spend_ghost_step()?;
        let evidence = self.take_result();
        match self.thread.tasks.pop() {
            Some(Task::Meet(demand)) => self.meet(evidence, demand),
            Some(Task::Distribute(conversion, demand)) => {
                let converted = self.force_shape(evidence, conversion, demand)?;
                self.continue_with(converted);
                Ok(Rule::ForceShape)
            }
            Some(Task::Rebuild {
                form,
                mut parts,
                index,
                demand,
            }) => {
                parts[index] = evidence;
                self.search_parts(form, parts, index + 1, demand)
            }
            Some(Task::Deliver) | None => {
                self.deliver(Word::UNIT, evidence);
                Ok(Rule::ForceSearch)
            }
        }
    }

    /// Counts a step of a kind that a certificate could repeat without end.
    pub(super) fn spend_ghost_step(&mut self) -> Applied<()> {
        let (since, count) = self.ghost_steps;
        self.ghost_steps = (self.steps, if since == self.steps { count + 1 } else { 1 });
        if self.ghost_steps.1 > self.options.max_ghost_steps {
            return Err(self.give_up(Limit::GhostSteps));
        }
        self.make_room(0)
    }

    fn continue_with(&mut self, evidence: Evidence) {
        *self.thread.cell_mut(Slot::RESULT) = Cell::live(evidence);
    }

    /// `force-search`: finds the first thing that stands between evidence and a demand.
    fn meet(&mut self, evidence: Evidence, demand: Demand) -> Applied {
        if self.meets(*evidence, demand) {
            self.continue_with(evidence);
            return Ok(Rule::ForceSearch);
        }
        if let Some(object) = evidence.token_of() {
            return self.force_freeze(object, demand);
        }
        match self.store.form(*evidence).unwrap_or_default() {
            Form::Pending => self.force_pending(evidence, demand),
            Form::OneShot if matches!(demand, Demand::Copy { .. }) => Err(self.one_shot_copied()),
            Form::OneShot => {
                let inside = self.disclosed(evidence);
                self.thread.tasks.push(Task::Meet(demand));
                self.continue_with(inside);
                Ok(Rule::Disclose)
            }
            form => {
                let parts = self.store.open(evidence);
                self.search_parts(form, parts, 0, demand)
            }
        }
    }

    /// `force-search`: goes into the next part that falls short, or closes the box again.
    fn search_parts(
        &mut self,
        form: Form<'p>,
        mut parts: Parts,
        from: usize,
        demand: Demand,
    ) -> Applied {
        let of_part = |index: usize| match demand {
            Demand::Parts(demands) => demands.get(index).copied().unwrap_or(Demand::Any),
            whole => whole,
        };
        let next = match (from..parts.len()).find(|it| !self.meets(*parts[*it], of_part(*it))) {
            Some(index) => {
                let part = std::mem::take(&mut parts[index]);
                let rebuild = Task::Rebuild {
                    form,
                    parts,
                    index,
                    demand,
                };
                self.thread
                    .tasks
                    .extend([rebuild, Task::Meet(of_part(index))]);
                part
            }
            None => self.store.build(form, parts),
        };
        self.continue_with(next);
        Ok(Rule::ForceSearch)
    }

    /// `force-freeze`: a copy may meet no token but an array's, and only if the certificate asks to
    /// freeze it. Code that builds an `array m a` does not know `m`, so an immutable one keeps its
    /// token until then.
    fn force_freeze(&mut self, object: ObjectId, demand: Demand) -> Applied {
        let (
            Demand::Copy { may_freeze: true },
            Kind::Array {
                is_frozen,
                is_pinned: false,
                ..
            },
        ) = (demand, &mut self.heap[object].kind)
        else {
            let message = "a permission that has one owner is copied";
            return Err(self.fault_about(FaultKind::DuplicatedPermission, message, Some(object)));
        };
        *is_frozen = true;
        self.observe(|_| Change::Retired(object.0));
        Ok(Rule::ForceFreeze)
    }

    /// `force-coercion`: a coercion runs on its evidence as it is. A conversion along a shape
    /// first needs the outermost level of it.
    fn force_pending(&mut self, pending: Evidence, demand: Demand) -> Applied {
        let [subject, conversion] = self.store.open_array(pending);
        self.thread.tasks.push(Task::Meet(demand));
        if let Some(Form::Coercion(code)) = self.store.form(*conversion) {
            self.thread
                .enter(code, Delivery::Call(Register(0), Some(Slot::RESULT)));
            self.pass_evidence(subject, *conversion);
            return Ok(Rule::ForceCoercion);
        }
        let inner = match demand {
            Demand::Copy { .. } | Demand::Owner => Demand::Owner,
            Demand::Head(branch) => Demand::Head(branch),
            Demand::Any | Demand::Parts(_) => Demand::Head(None),
        };
        self.thread
            .tasks
            .extend([Task::Distribute(conversion, inner), Task::Meet(inner)]);
        self.continue_with(subject);
        Ok(Rule::ForceSearch)
    }

    /// `force-shape`: a conversion of the whole becomes a conversion of each part.
    fn force_shape(
        &mut self,
        subject: Evidence,
        conversion: Evidence,
        demand: Demand,
    ) -> Applied<Evidence> {
        let is_idle = matches!(demand, Demand::Owner) && !subject.holds_tokens();
        let (shape, flipped) = match self.store.form(*conversion) {
            Some(Form::Along { shape, flipped }) if !is_idle => (shape, flipped),
            _ => return Ok(self.store.suspend(subject, conversion)),
        };
        if subject.is_unchecked() {
            return Ok(subject);
        }
        let looks_inside = !matches!(shape, Shape::Apply(..));
        if looks_inside && let Some(Form::OneShot) = self.store.form(*subject) {
            let inside = self.disclosed(subject);
            let converted = self.store.suspend(inside, conversion);
            return Ok(self.enclosed(converted));
        }
        let coercions = self.store.part(*conversion, 0);
        let direction = Direction { coercions, flipped };
        let branch = match (self.store.form(*subject), demand) {
            (Some(Form::Pack(Some(branch))), _) | (_, Demand::Head(Some(branch))) => Some(branch),
            _ => None,
        };
        Ok(match shape {
            Shape::Fixed | Shape::Parameter(_) => self.suspend_along(subject, shape, direction),
            Shape::Parts(shapes) => {
                self.expect_pack(*subject, shapes.len())?;
                let parts = self.store.open_sized(subject, shapes.len());
                let parts = parts.into_iter().zip(shapes);
                let parts = parts.map(|(it, shape)| self.suspend_along(it, shape, direction));
                let parts: Parts = parts.collect();
                self.store.build(Form::Pack(branch), parts)
            }
            Shape::Branches(shapes) => match shapes.get(branch.unwrap_or(0) as usize) {
                Some(shape) if branch.is_some() || shapes.len() == 1 => {
                    self.suspend_along(subject, shape, direction)
                }
                _ => return Err(self.misshapen("a block of a known constructor")),
            },
            Shape::Function(domain, codomain) => {
                let incoming = self.along(domain, coercions, !flipped);
                let outgoing = self.along(codomain, coercions, flipped);
                self.store.build(Form::Port, [subject, incoming, outgoing])
            }
            Shape::Adopter(adopted) => self.convert_adopter(subject, shape, adopted, direction),
            Shape::Elements(shape) => self.convert_elements(subject, shape, direction),
            Shape::Apply(name, arguments) => {
                self.convert_named(subject, *name, arguments, direction)
            }
        })
    }

    /// Each adoptee goes through the conversion when it is taken.
    fn convert_adopter(
        &mut self,
        subject: Evidence,
        shape: &'p Shape,
        adopted: &'p Shape,
        direction: Direction,
    ) -> Evidence {
        if let Some(adopter) = subject.token_of() {
            let conversion = self.along(adopted, direction.coercions, direction.flipped);
            self.convert_adoptees(adopter, conversion);
        } else if let Some(form @ Form::Pack(_)) = self.store.form(*subject) {
            let mut parts = self.store.open(subject);
            if let Some(token) = parts.first_mut() {
                *token = self.suspend_along(std::mem::take(token), shape, direction);
            }
            return self.store.build(form, parts);
        }
        subject
    }

    fn convert_elements(
        &mut self,
        subject: Evidence,
        shape: &'p Shape,
        direction: Direction,
    ) -> Evidence {
        let conversion = self.along(shape, direction.coercions, direction.flipped);
        if conversion.is_nothing() {
            return subject;
        }
        // Every copy of a shared array would redo the work, so there it is left to each read.
        if !subject.holds_tokens() {
            return self.store.build(Form::Mapped, [subject, conversion]);
        }
        let parts = self.store.open(subject).into_iter();
        let parts: Parts = parts
            .map(|it| self.store.suspend(it, conversion.share()))
            .collect();
        self.store.build(Form::Elements, parts)
    }

    /// The arguments of a type are converted as its own parameters are.
    fn convert_named(
        &mut self,
        subject: Evidence,
        name: TypeName,
        arguments: &'p [Shape],
        Direction { coercions, flipped }: Direction,
    ) -> Evidence {
        let Some(shape) = self.program.shape(name) else {
            return subject;
        };
        let both_ways = arguments
            .iter()
            .flat_map(|shape| [(shape, flipped), (shape, !flipped)]);
        let parts: Parts = both_ways
            .map(|(shape, flipped)| self.along(shape, coercions, flipped))
            .collect();
        let coercions = *self.store.build(Form::Pack(None), parts);
        self.suspend_along(
            subject,
            shape,
            Direction {
                coercions,
                flipped: false,
            },
        )
    }

    fn suspend_along(
        &mut self,
        subject: Evidence,
        shape: &'p Shape,
        direction: Direction,
    ) -> Evidence {
        let conversion = self.along(shape, direction.coercions, direction.flipped);
        self.store.suspend(subject, conversion)
    }

    /// The conversion of evidence of some shape, given those of the parameters.
    pub(super) fn along(&mut self, shape: &'p Shape, coercions: Look, flipped: bool) -> Evidence {
        match shape {
            _ if coercions.is_nothing() => Evidence::NOTHING,
            Shape::Fixed => Evidence::NOTHING,
            Shape::Parameter(index) => self
                .store
                .part(coercions, 2 * *index as usize + usize::from(flipped))
                .share(),
            _ => self
                .store
                .build(Form::Along { shape, flipped }, [coercions.share()]),
        }
    }
}
