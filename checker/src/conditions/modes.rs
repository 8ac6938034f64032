//! Modes as propositions.
//!
//! What is not known of a variable or a named type is a free Boolean. A valid question holds
//! whatever those are, so only a hypothesis can settle one.

use super::{ModeFact, Skeleton};
use mezzo_syntax::resolved::Mode;
use z3::ast::Bool;

/// The proposition that `subject` has `mode`.
pub(super) fn has(mode: Mode, subject: &Skeleton) -> Bool {
    let is_duplicable = mode == Mode::Duplicable;
    with_stack(|| match subject {
        Skeleton::Shareable => Bool::from_bool(is_duplicable),
        Skeleton::Mutable => Bool::from_bool(!is_duplicable),
        Skeleton::Bottom => Bool::from_bool(true),
        Skeleton::Variable(number) => unknown(mode, "variable", *number),
        Skeleton::Product(parts) if is_duplicable => all_have(mode, parts),
        Skeleton::Product(_) => Bool::from_bool(false),
        Skeleton::Bar(body, permission) if is_duplicable => has(mode, body) & has(mode, permission),
        Skeleton::Bar(body, _) => has(mode, body),
        Skeleton::Sum(branches) => all_have(mode, branches),
        Skeleton::Given {
            mode: assumed,
            subject,
            body,
        } => has(*assumed, subject).implies(has(mode, body)),
        Skeleton::Apply {
            identity,
            facts,
            arguments,
        } => {
            let relevant = facts.iter().filter(|fact| fact.mode == mode);
            let mut reasons: Vec<_> = relevant.map(|fact| applies(fact, arguments)).collect();
            reasons.push(unknown(mode, "type", *identity));
            any(&reasons)
        }
    })
}

fn all_have(mode: Mode, parts: &[Skeleton]) -> Bool {
    all(&parts.iter().map(|part| has(mode, part)).collect::<Vec<_>>())
}

/// The premises of `fact` hold. One about an argument that is not there does not.
fn applies(fact: &ModeFact, arguments: &[Skeleton]) -> Bool {
    let holds = |&(mode, position): &(Mode, usize)| match arguments.get(position) {
        Some(argument) => has(mode, argument),
        None => Bool::from_bool(false),
    };
    all(&fact.premises.iter().map(holds).collect::<Vec<_>>())
}

fn unknown(mode: Mode, sort: &str, number: u32) -> Bool {
    let mode = match mode {
        Mode::Duplicable => "duplicable",
        Mode::Exclusive => "exclusive",
    };
    Bool::new_const(format!("{sort}_{number}_is_{mode}"))
}

/// A conjunction. SMT-LIB has none with fewer than two parts.
pub(super) fn all(parts: &[Bool]) -> Bool {
    match parts {
        [] => Bool::from_bool(true),
        [only] => only.clone(),
        _ => Bool::and(parts),
    }
}

/// A disjunction. SMT-LIB has none with fewer than two parts.
pub(super) fn any(parts: &[Bool]) -> Bool {
    match parts {
        [] => Bool::from_bool(false),
        [only] => only.clone(),
        _ => Bool::or(parts),
    }
}

/// Runs one level of a recursion over a question, however deep that is.
pub(super) fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
