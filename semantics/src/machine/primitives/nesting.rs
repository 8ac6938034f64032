//! The rules for nesting, which has evidence but no values.
//!
//! The evidence of `nests x p` is a shared cell. That of `x @ punched a p` is a pack of the
//! evidence of `x @ a` and the cell that was emptied.

use super::ports::Port;
use super::{Answer, Arguments, HEAD, Machine, Primitive};
use crate::state::{Demand, Evidence};
use crate::{FaultKind, Rule};
use Demand::{Any, Parts};

/// `x @ a * nests x p`, and `x @ punched a p`
const OWNER_AND_CELL: Demand = Parts(&[Any, HEAD]);

pub(super) static TABLE: &[Primitive] = &[
    Primitive::new("nest_nest", Rule::Nest, 1, HEAD, nest),
    Primitive::new(
        "nest_focus",
        Rule::Focus,
        1,
        Parts(&[Any, OWNER_AND_CELL]),
        focus,
    ),
    Primitive::new(
        "nest_defocus",
        Rule::Defocus,
        1,
        Parts(&[Any, Parts(&[OWNER_AND_CELL])]),
        defocus,
    ),
];

/// `nest`: the evidence moves into a new cell.
fn nest<'p>(machine: &mut Machine<'p>, _: &Arguments<'p>, evidence: Evidence) -> Answer<'p> {
    let [_, permission] = machine.split(evidence)?;
    let cell = machine.store.nest(permission);
    machine.grant(cell)
}

/// `focus`: the evidence moves out of the cell, which must have it, and the owner's is set aside.
fn focus<'p>(machine: &mut Machine<'p>, _: &Arguments<'p>, evidence: Evidence) -> Answer<'p> {
    let [_, both] = machine.split(evidence)?;
    let [owner, cell] = machine.split(both)?;
    if !owner.holds_tokens() && !machine.is_erased && !machine.met_unchecked {
        let message = "this borrows from a block without its permission";
        return Err(machine.fault(FaultKind::MissingPermission, message));
    }
    let port = Port::open(machine, cell.share());
    let content = match machine.store.exchange_nested(*port.core, None) {
        Some(content) => content,
        None => port.core.is_unchecked().then_some(Evidence::UNCHECKED),
    };
    let Some(content) = content else {
        let message = "this borrows a nested permission that is not there";
        return Err(machine.fault(FaultKind::MissingPermission, message));
    };
    let parts = [
        machine.store.pack([owner, cell]),
        port.get_out(machine, content),
    ];
    let both = machine.store.pack(parts);
    machine.grant(both)
}

/// `defocus`: the evidence moves back into the cell, and the owner's is of use again.
fn defocus<'p>(machine: &mut Machine<'p>, _: &Arguments<'p>, evidence: Evidence) -> Answer<'p> {
    let [_, both] = machine.split(evidence)?;
    let [punched, content] = machine.split(both)?;
    let [owner, cell] = machine.split(punched)?;
    let port = Port::open(machine, cell);
    let content = port.put_in(machine, content);
    match machine.store.exchange_nested(*port.core, Some(content)) {
        Some(None) => {}
        None if port.core.is_unchecked() => {}
        _ => {
            let message = "this hands back a nested permission that was not borrowed";
            return Err(machine.fault(FaultKind::MissingPermission, message));
        }
    }
    machine.grant(owner)
}
