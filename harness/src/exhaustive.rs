//! Every client of two iterators and their wands, up to a length.
//!
//! One iterator is the abstract type of `list`, and the other is an object. No model says which
//! clients are well-typed: the checker must accept exactly those that the machine can run.

use std::fmt::Write;
use strum::VariantArray;

/// What a client can do with one of its iterators.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray)]
enum Action {
    /// Calls `next`, and goes on only if there is an element.
    Advance,
    /// Calls `next`, and goes on only if there is none.
    Exhaust,
    /// Calls `next`, ends the iteration in either case, and goes on after the join.
    Finish,
    Stop,
    /// Reads the collection.
    Measure,
    /// Calls the latest wand.
    Release,
    /// Writes to the latest element.
    Touch,
}

/// An action, and the iterator that it is for.
type Step = (Action, usize);

/// Which iterators have yielded an element, so that it and its wand have names.
type Yielded = [bool; 2];

/// The steps that mention only names in scope.
fn steps(yielded: Yielded) -> impl Iterator<Item = Step> {
    let all = (0..2).flat_map(|side| Action::VARIANTS.iter().map(move |&action| (action, side)));
    all.filter(move |&(action, side)| {
        yielded[side] || !matches!(action, Action::Release | Action::Touch)
    })
}

fn after((action, side): Step, mut yielded: Yielded) -> Yielded {
    yielded[side] |= action == Action::Advance;
    yielded
}

/// How many ways there are to take exactly `length` more steps.
fn ways(yielded: Yielded, length: u32) -> u64 {
    // Only the number of iterators that have yielded matters.
    let mut ways = [1u64; 3];
    for _ in 0..length {
        ways = [0, 1, 2].map(|count| {
            let yielded = [count > 0, count > 1];
            let each = steps(yielded).map(|step| ways[yielding(after(step, yielded))]);
            each.fold(0, u64::saturating_add)
        });
    }
    ways[yielding(yielded)]
}

fn yielding(yielded: Yielded) -> usize {
    yielded.into_iter().map(usize::from).sum()
}

/// How many clients take at most `length` steps.
pub(crate) fn count(length: u32) -> u64 {
    let each = (0..=length).map(|length| ways([false; 2], length));
    each.fold(0, u64::saturating_add)
}

/// The steps of the client at `index`. Shorter clients come first.
fn unrank(mut index: u64) -> Vec<Step> {
    let mut yielded = [false; 2];
    let mut length = 0;
    while let Some(later) = index.checked_sub(ways(yielded, length)) {
        index = later;
        length += 1;
    }
    let mut client = Vec::new();
    for left in (0..length).rev() {
        for step in steps(yielded) {
            match index.checked_sub(ways(after(step, yielded), left)) {
                Some(later) => index = later,
                None => {
                    client.push(step);
                    yielded = after(step, yielded);
                    break;
                }
            }
        }
    }
    client
}

const OPENING: &str = "open either

val rec cells (n: int) : list::list (ref int) =
  if n = 0 then list::Nil else list::Cons { head = newref n; tail = cells (n - 1) }

val client (m: int, n: int) : () =
  let list0 = cells m in
  let list1 = cells n in
  let it0 = list::new_iterator list0 in
  let it1 = list::new_generic_iterator list1 in
";

/// The text of the client at `index`, called on lists of every length that changes its path.
pub(crate) fn client(index: u64) -> String {
    let client = unrank(index);
    let mut text = OPENING.to_owned();
    let mut open_matches = 0;
    let mut longest = [0; 2];
    for &(action, side) in &client {
        let _ = writeln!(text, "  {}", statement(action, side));
        open_matches += usize::from(matches!(action, Action::Advance | Action::Exhaust));
        let calls_next = matches!(action, Action::Advance | Action::Exhaust | Action::Finish);
        longest[side] += usize::from(calls_next);
    }
    let _ = writeln!(text, "  (){}\n", " end".repeat(open_matches));
    let [m, n] = longest;
    let _ = writeln!(
        text,
        "val () = for m = 0 to {m} do for n = 0 to {n} do client (m, n)"
    );
    text
}

fn statement(action: Action, side: usize) -> String {
    let next = ["list::next it0", "it1.next ()"][side];
    let stop = ["list::stop it0", "it1.stop ()"][side];
    match action {
        Action::Advance => format!(
            "match {next} with Right -> () | Left {{ contents = (cell{side}, release{side}) }} ->"
        ),
        Action::Exhaust => format!("match {next} with Left -> () | Right ->"),
        Action::Finish => format!(
            "match {next} with Right -> () | Left {{ contents = (_, back) }} -> back (); {stop} end;"
        ),
        Action::Stop => format!("{stop};"),
        Action::Measure => format!("print (list::length list{side});"),
        Action::Release => format!("release{side} ();"),
        Action::Touch => format!("incr cell{side};"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashSet;

    #[test]
    fn the_enumeration_has_every_client_once() {
        // Ten first steps, of which two bring two more steps into scope.
        assert_eq!(count(2), 1 + 10 + (8 * 10 + 2 * 12));
        let clients: HashSet<_> = (0..count(3)).map(client).collect();
        assert_eq!(clients.len() as u64, count(3));
        assert_eq!(unrank(count(3) - 1).len(), 3);
        assert_eq!(unrank(count(3)).len(), 4);
    }
}
