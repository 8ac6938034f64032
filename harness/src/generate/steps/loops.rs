//! Code that runs several times: loops, callbacks and threads.
//!
//! What it does to the variables that it preserves is simple enough for the model to replay.

use super::meanwhile;
use crate::generate::builder::{Block, Builder, emit};
use crate::generate::catalogue::{Feature, Mistake};
use crate::generate::model::{Definitions, Ty, Value};
use crate::generate::scope::{Need, Variable};

const REPEAT: &str = "\
val rec repeat [p: perm] (times: int, action: (| p) -> () | p) : () =
  if times > 0 then begin action (); repeat [p] (times - 1, action) end
";

pub fn repeat(b: &mut Builder, mistake: Option<Mistake>) {
    let mut preserved = vec![b.subject(Need::of(mistake))];
    preserved.extend(b.take_some_owned(2));
    let times = b.choices.between(if mistake.is_some() { 2 } else { 0 }, 3);
    let in_threads = mistake.is_none() && b.tries(Feature::Threads, 4);
    let omitted = usize::from(mistake == Some(Mistake::LoopLacksPermission));
    let permissions = b.permissions(&preserved[omitted..]);
    let mut block = b.inner_block();
    block.runs &= times > 0;
    let (body, ()) = b.within(block, |b| {
        if !in_threads {
            meanwhile(b);
            b.show_unseen();
        }
        replay(b, &mut preserved, times, !in_threads);
        match mistake {
            Some(kind @ Mistake::LoopConsumes) => {
                let spender = b.spender(&preserved[0].ty);
                b.wrong(
                    kind,
                    format_args!("print ({spender} {});", preserved[0].name),
                );
            }
            Some(kind) => b.misuse(kind, &preserved[0], &preserved[0].ty),
            None => {}
        }
    });
    if in_threads {
        threads(b, &body, &permissions, times);
    } else {
        sequence(b, &body, &permissions, times);
    }
    let kept = preserved.into_iter().skip(usize::from(mistake.is_some()));
    kept.for_each(|variable| b.keep(variable));
}

/// Ends the current block with code that adds to counters in `variables` and perhaps prints them.
///
/// The model then takes the whole block to run `times` times.
pub fn replay(b: &mut Builder, variables: &mut [Variable], times: i64, prints: bool) {
    let (mut additions, mut statements) = (Vec::new(), Vec::new());
    for variable in variables.iter() {
        let name = b.mention(variable);
        let counter = b
            .choices
            .any(counters(&b.types, &name, &variable.ty).into_iter());
        let amount = b.choices.between(1, 4);
        if let Some((place, _)) = &counter {
            statements.push(format!("{place} <- {place} + {amount};"));
        }
        additions.push(counter.map(|(_, path)| (path, amount)));
    }
    b.independent_lines(statements);
    let each_time = std::mem::take(&mut b.block.output);
    if prints {
        b.show(variables);
        b.block.output.clear();
    }
    for _ in 0..times {
        b.block.output.push_str(&each_time);
        for (variable, addition) in variables.iter_mut().zip(&additions) {
            if let Some((path, amount)) = addition {
                add(&mut variable.value, path, *amount);
                variable.unseen = true;
            }
        }
        if prints {
            b.predict(variables.iter().map(|variable| b.weight(variable)).sum());
        }
    }
}

/// The mutable integer fields that `place` leads to with no match, each with its positions.
fn counters(types: &Definitions, place: &str, ty: &Ty) -> Vec<(String, Vec<usize>)> {
    let Some((branch, fields)) = types.record(ty) else {
        return Vec::new();
    };
    let mut found = Vec::new();
    for (position, ((field, _), ty)) in branch.fields.iter().zip(&fields).enumerate() {
        let place = format!("{place}.{field}");
        for (place, path) in counters(types, &place, ty) {
            found.push((place, [&[position], &path[..]].concat()));
        }
        if branch.mutable && *ty == Ty::Int {
            found.push((place, vec![position]));
        }
    }
    found
}

fn add(value: &mut Value, path: &[usize], amount: i64) {
    match (value, path) {
        (Value::Int(number), _) => *number += amount,
        (value, [position, rest @ ..]) => add(&mut value.parts_mut()[*position], rest, amount),
        _ => {}
    }
}

/// Runs `body` so many times in a row.
fn sequence(b: &mut Builder, body: &Block, permissions: &str, times: i64) {
    let name = b.fresh("i");
    let (opening, closing) = match b.choices.below(7) {
        form @ 0..4 => {
            let range = match form {
                0 => format!("1 to {times}"),
                1 => format!("0 below {times}"),
                2 => format!("{times} downto 1"),
                _ => format!("{times} above 0"),
            };
            let opening = format!("preserving ({permissions}) for {name} = {range} do begin");
            (opening, "() end;".into())
        }
        4 => {
            emit!(b, "let {name} = newref 0 in");
            let preserved = format!("{name} @ ref int * {permissions}");
            let opening = format!("preserving ({preserved}) while !{name} < {times} do begin");
            (opening, format!("incr {name} end;"))
        }
        5 => (
            format!("let rec {name} (left: int | {permissions}) : () = if left > 0 then begin"),
            format!("{name} (left - 1) end in {name} {times};"),
        ),
        _ => {
            b.note(Feature::PermissionPolymorphism);
            let repeat = b.prelude("repeat", REPEAT);
            let application = b.application(&[&format!("({permissions})")]);
            (
                format!("let {name} (| {permissions}) : () ="),
                format!("() in {repeat}{application} ({times}, {name});"),
            )
        }
    };
    b.line(opening);
    b.splice(body);
    b.line(closing);
}

/// Runs `body` once in each of so many threads, under a lock, and waits for them.
fn threads(b: &mut Builder, body: &Block, permissions: &str, times: i64) {
    b.note(Feature::Locks);
    b.note(Feature::Channels);
    let (latch, done, worker) = (b.fresh("latch"), b.fresh("done"), b.fresh("worker"));
    emit!(
        b,
        "let {latch} : lock::lock ({permissions}) = lock::new () in"
    );
    emit!(b, "let {done} = channel::new [int] () in");
    emit!(b, "let {worker} () : () = lock::acquire {latch};");
    b.splice(body);
    emit!(
        b,
        "lock::release {latch}; channel::send [int] ({done}, 1) in"
    );
    emit!(b, "for i = 1 to {times} do thread::spawn [empty] {worker};");
    emit!(
        b,
        "for i = 1 to {times} do print (channel::receive [int] {done});"
    );
    (0..times).for_each(|_| b.predict(1));
    emit!(b, "lock::acquire {latch};");
}
