//! Branches. The model follows every arm, and keeps the values of the one that runs.

use super::meanwhile;
use crate::generate::builder::{Block, Builder, emit};
use crate::generate::catalogue::{Feature, Mistake};
use crate::generate::model::{Ty, Value};
use crate::generate::scope::{Need, Variable};

/// An `if` or a `match`, less the bodies of its arms.
pub struct Fork {
    /// The text before each arm. An `end` follows the last.
    pub heads: Vec<String>,
    /// The arm that runs.
    pub live: usize,
    /// The variables that the arms own.
    pub inputs: Vec<Variable>,
}

/// Branches on the weight of a variable.
pub fn conditional(b: &mut Builder, mistake: Option<Mistake>) {
    let (condition, holds) = condition(b);
    let culprit = mistake.map(|kind| (kind, b.subject(Need::of(mistake))));
    let live = usize::from(!holds);
    let fork = Fork {
        heads: vec![
            format!("if {condition} then begin"),
            "end else begin".into(),
        ],
        live,
        inputs: b.take_some_owned(2),
    };
    join(b, fork, |b, arm| {
        if let Some((_, culprit)) = culprit.as_ref().filter(|_| arm == live) {
            b.spend(culprit);
        }
        meanwhile(b);
    });
    if let Some((kind, culprit)) = culprit {
        b.misuse(kind, &culprit, &culprit.ty);
    }
}

/// A comparison, and whether it holds. It is evaluated before anything else changes.
fn condition(b: &mut Builder) -> (String, bool) {
    let subject = b.subject(Need::default());
    let (weighing, weight) = (b.weighing(&subject), b.weight(&subject));
    // `&&` and `||` are joins with no annotation.
    let forms = if b.types.is_plain(&subject.ty) && !b.portable {
        5
    } else {
        3
    };
    b.keep(subject);
    let bound = weight + b.choices.between(0, 1);
    match b.choices.below(forms) {
        0 => (format!("{weighing} < {bound}"), weight < bound),
        1 => (format!("{weighing} = {bound}"), weight == bound),
        2 => (format!("not ({weighing} < {bound})"), weight >= bound),
        3 => (
            format!("0 <= {weighing} && {weighing} <> {bound}"),
            weight != bound,
        ),
        _ => (
            format!("{weighing} < 0 || {weighing} >= {bound}"),
            weight >= bound,
        ),
    }
}

/// Writes a fork. An input outlives it if every arm leaves it with one type.
pub fn join(b: &mut Builder, fork: Fork, mut write_arm: impl FnMut(&mut Builder, usize)) {
    b.note(Feature::Joins);
    let result = b.choices.one_in(2).then(|| result_type(b, &fork.inputs));
    let mut arms = Vec::new();
    for index in 0..fork.heads.len() {
        let mut block = b.inner_block();
        block.runs &= index == fork.live;
        block.spent = b.block.spent.clone();
        block
            .scope
            .extend(fork.inputs.iter().map(Variable::inherited));
        arms.push(b.within(block, |b| {
            write_arm(b, index);
            finish_arm(b, result.as_ref())
        }));
    }
    let survivors = fork.inputs.iter();
    let survivors: Vec<_> = survivors
        .filter_map(|v| survivor(v, &arms, fork.live))
        .collect();
    let name = b.fresh("x");
    let is_annotated = b.is_explicit() || is_ambiguous(b, &fork, &arms, result.as_ref());
    let permissions = b.permissions(&survivors);
    match &result {
        Some(ty) if is_annotated => {
            emit!(b, "let {name} : ({} | {permissions}) =", b.types.spell(ty));
        }
        Some(_) => emit!(b, "let {name} ="),
        None if is_annotated && !survivors.is_empty() => emit!(b, "let () : (| {permissions}) ="),
        None => emit!(b, "let () ="),
    }
    for (head, (block, _)) in fork.heads.iter().zip(&arms) {
        b.line(head);
        b.block.text.push_str(&block.text);
        b.block.overwrites |= block.overwrites;
    }
    emit!(b, "end in");
    let (live, value) = arms.swap_remove(fork.live);
    b.block.output.push_str(&live.output);
    for input in &fork.inputs {
        if let Some(spent) = live.spent.iter().find(|spent| spent.id == input.id) {
            b.record_spent(&input.clone().updated(spent.ty.clone(), spent.value.clone()));
        }
    }
    survivors.into_iter().for_each(|survivor| b.keep(survivor));
    if let Some((ty, value)) = result.zip(value) {
        b.introduce(name, ty, value);
    }
}

/// The type of an input if possible, so that an arm may yield that input.
fn result_type(b: &mut Builder, inputs: &[Variable]) -> Ty {
    let types = inputs.iter().map(|input| &input.ty);
    let known = b.choices.any(types.filter(|ty| ty.is_closed()));
    known.cloned().unwrap_or_else(|| b.invent_type())
}

fn finish_arm(b: &mut Builder, result: Option<&Ty>) -> Option<Value> {
    let yielded = result.map(|ty| b.supply(ty));
    b.show_unseen();
    let (value, expression) = yielded.unzip();
    b.line(expression.as_deref().unwrap_or("()"));
    value
}

type Arm = (Block, Option<Value>);

fn find<'a>((block, _): &'a Arm, input: &Variable) -> Option<&'a Variable> {
    block.scope.iter().find(|variable| variable.id == input.id)
}

fn survivor(input: &Variable, arms: &[Arm], live: usize) -> Option<Variable> {
    let after = find(&arms[live], input)?;
    let agrees = |arm| find(arm, input).is_some_and(|other| other.ty == after.ty);
    let updated = || input.clone().updated(after.ty.clone(), after.value.clone());
    arms.iter().all(agrees).then(updated)
}

/// Whether a checker could reasonably keep something other than what the model keeps.
fn is_ambiguous(b: &Builder, fork: &Fork, arms: &[Arm], result: Option<&Ty>) -> bool {
    let stays = |input: &Variable| {
        let stays_in = |arm| find(arm, input).is_some_and(|after| after.ty == input.ty);
        arms.iter().all(stays_in)
    };
    let mut types = fork.inputs.iter().map(|input| &input.ty).chain(result);
    arms.iter().any(|(block, _)| block.overwrites)
        || !fork.inputs.iter().all(stays)
        || !types.all(|ty| b.types.is_plain(ty))
}
