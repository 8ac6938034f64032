//! Statements. Each step takes variables from the scope, writes code, and updates the model.
//!
//! Given a mistake, a step writes the same kind of code with that one thing wrong. It then drops
//! the variables involved, so that a checker that misses the mistake has nothing else to reject.

mod arithmetic;
mod bindings;
mod functions;
mod iterators;
mod joins;
mod loops;
mod one_shots;
mod opening;
mod subtyping;
mod updates;
mod wands;

use super::builder::{Builder, emit};
use super::catalogue::{Feature, Mistake};
use super::protocols::{self, Variant};
use super::{Aim, Edit};

struct Step {
    write: fn(&mut Builder, Option<Mistake>),
    feature: Feature,
    weight: usize,
    /// The mistakes that it can make, each with its weight.
    mistakes: &'static [(Mistake, usize)],
}

#[rustfmt::skip]
static STEPS: [Step; 15] = {
    use {Feature::*, Mistake::*};
    const fn step(
        write: fn(&mut Builder, Option<Mistake>),
        feature: Feature,
        weight: usize,
        mistakes: &'static [(Mistake, usize)],
    ) -> Step {
        Step { write, feature, weight, mistakes }
    }
    [
        step(bindings::bind, References, 3, &[]),
        step(bindings::spend, Consumption, 3, &[(UseAfterConsume, 3)]),
        step(bindings::alias, Aliasing, 4, &[(UseAfterConsume, 1)]),
        step(bindings::pack, Packing, 5, &[(UseAfterMove, 2), (SamePermissionTwice, 1)]),
        step(bindings::copy, Modes, 2, &[(AffineCopy, 14), (AffineCapture, 2)]),
        step(opening::open, PartialMoves, 12, &[
            (PartialMove, 2), (StaleField, 2), (WrongType, 2), (StaleType, 5), (WriteToImmutable, 5),
            (WrongPattern, 4),
        ]),
        step(joins::conditional, Joins, 6, &[(ConsumedInBranch, 3)]),
        step(functions::function, Functions, 10, &[
            (LoanNotReturned, 2), (AffineCapture, 1), (SamePermissionTwice, 2),
        ]),
        step(loops::repeat, Loops, 5, &[(LoopConsumes, 1), (LoopLacksPermission, 1)]),
        step(subtyping::convert, Subtyping, 5, &[
            (WrongType, 16), (WrongVariance, 10), (ConfusedVariables, 3), (FalseSignature, 5),
            (UseAfterMove, 3),
        ]),
        step(wands::lend, Wands, 4, &[(DoubleWand, 1), (UseWhileLent, 1), (UseAfterRelease, 1)]),
        step(iterators::iterate, Iterators, 3, &[
            (DoubleStop, 1), (NextAfterStop, 1), (NextBeforeRelease, 1), (DoubleWand, 1),
            (UseWhileLent, 1), (UseAfterRelease, 1),
        ]),
        step(one_shots::fire, Wands, 1, &[(DoubleWand, 1), (DoubleStop, 1)]),
        step(arithmetic::bound, Arithmetic, 2, &[(OffByOne, 24)]),
        step(|b, _| protocols::any(b), References, 12, &[]),
    ]
};

/// Where a near miss makes its mistake.
#[derive(Clone, Copy)]
enum Site {
    Step(&'static Step, Mistake),
    Protocol(Variant),
}

/// A mistake that is still to be made.
#[derive(Clone, Copy)]
pub struct Plan {
    site: Site,
    /// How many statements that run come before it.
    countdown: usize,
}

/// How often a step may find that it cannot make its mistake, before the simplest one is made.
const ATTEMPTS: usize = 4;

/// Writes the main block.
pub fn program(b: &mut Builder, aim: Option<Aim>) {
    if let Some(aim) = aim {
        b.plan = Some(Plan {
            site: choose_site(b, aim),
            countdown: b.choices.below(5),
        });
    }
    match b.choices.below(32) {
        31 => b.room *= 3,
        // Most bugs need no context, and a mistake by itself takes a fraction of the time.
        23.. if aim.is_some() => b.room = 0,
        _ => {}
    }
    let has_frame = b.edit == Some(Edit::AddFrame);
    if has_frame {
        b.uncounted_line("let frame = newref 0 in");
    }
    while b.has_room() && b.choices.byte() != 0 {
        statement(b);
        if has_frame {
            b.uncounted_line("incr frame;");
        }
    }
    for _ in 0..ATTEMPTS {
        if let Some(plan) = b.plan {
            carry_out(b, plan);
        }
    }
    if b.plan.take().is_some() {
        bindings::spend(b, Some(Mistake::UseAfterConsume));
    }
    b.show_unseen();
    emit!(b, "()");
}

fn choose_site(b: &mut Builder, aim: Aim) -> Site {
    let variant = match aim {
        Aim::Any => (b.choices.below(3) >= 1).then(|| protocols::choose_variant(b)),
        Aim::Variant(number) => Some(protocols::numbered_variant(number)),
        Aim::Kind(kind) if b.choices.one_in(4) => protocols::variant_of_kind(b, kind),
        Aim::Kind(_) => None,
    };
    if let Some(variant) = variant {
        return Site::Protocol(variant);
    }
    let steps = STEPS.iter().filter(|step| b.supports(step.feature));
    let sites = steps.flat_map(|step| step.mistakes.iter().map(move |mistake| (step, mistake)));
    let is_aimed_at = |kind| aim == Aim::Any || aim == Aim::Kind(kind);
    let sites: Vec<_> = sites.filter(|(_, it)| is_aimed_at(it.0)).collect();
    let &(step, &(kind, _)) = b.choices.weighted(&sites, |(_, mistake)| mistake.1);
    Site::Step(step, kind)
}

fn carry_out(b: &mut Builder, plan: Plan) {
    b.plan = None;
    match plan.site {
        Site::Step(step, kind) => {
            b.note(step.feature);
            (step.write)(b, Some(kind));
        }
        Site::Protocol(variant) => protocols::write_variant(b, variant),
    }
    if !b.has_mistake() {
        b.plan = Some(plan);
    }
}

/// Counts a statement that runs, and gives the plan once its time has come.
fn due(b: &mut Builder) -> Option<Plan> {
    let plan = b.plan.as_mut().filter(|_| b.block.runs)?;
    if plan.countdown > 0 {
        plan.countdown -= 1;
        return None;
    }
    Some(*plan).filter(|plan| !(b.in_protocol && matches!(plan.site, Site::Protocol(_))))
}

fn statement(b: &mut Builder) {
    b.nesting += 1;
    if let Some(plan) = due(b) {
        carry_out(b, plan);
    } else {
        let steps = STEPS.iter().filter(|step| b.allows(step.feature));
        let step = *b
            .choices
            .weighted(&steps.collect::<Vec<_>>(), |step| step.weight);
        b.note(step.feature);
        (step.write)(b, None);
    }
    b.nesting -= 1;
}

/// Writes a few statements in the middle of a step, over the variables that it does not hold.
pub fn meanwhile(b: &mut Builder) {
    for _ in 0..b.choices.below(3) {
        if b.has_room() {
            statement(b);
        }
    }
}
