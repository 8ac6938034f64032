//! Wands and iterators that own nothing. No token shows their reuse: only being one-shot does.

use super::meanwhile;
use crate::generate::builder::{Builder, emit};
use crate::generate::catalogue::{Feature, Mistake};

/// A type, a value of it, and the call that spends `it`. That call prints 7.
type OneShot = [&'static str; 3];

#[rustfmt::skip]
const WANDS: [OneShot; 2] = [
    ["(osf::wand empty empty)", "fun () : () = print 7", "it ()"],
    ["(osf::osf int ())", "osf::make [int, (), empty] (fun (n: int) : () = print n)", "it 7"],
];

#[rustfmt::skip]
const ITERATORS: [OneShot; 2] = [
    [
        "(iterator::iterator int empty)",
        "iterator::Iterator { stop = (fun () : () = print 7); next = (fun () : either::either \
         (focused::focused int empty) (| empty) = either::Right { contents = () }) }",
        "it.stop ()",
    ],
    [
        "(iterator::iterator int empty)",
        "iterator::wrap [int, int, empty] (7, (fun (consumes n: int) : either::either \
         (focused::focused int (n @ int)) (| empty) = either::Right { contents = () }), \
         (fun (consumes n: int) : () = print n))",
        "it.stop ()",
    ],
];

/// A type that holds a `<T>`, the way in for `it`, and the way out of `box`.
#[rustfmt::skip]
const CARRIERS: [[&str; 3]; 5] = [
    ["<T>", "it", "box"],
    ["(option <T>)", "Some { contents = it }", "force [<T>] box"],
    ["(int, <T>)", "(0, it)", "let _, part = box in part"],
    ["(ref <T>)", "newref [<T>] it", "box.contents"],
    ["(list::list <T>)", "list::cons [<T>] (it, list::nil)", "list::nth [<T>] (box, 0)"],
];

/// Makes a one-shot value, carries it about in another, and spends it.
pub fn fire(b: &mut Builder, mistake: Option<Mistake>) {
    if b.portable {
        return;
    }
    let is_iterator = mistake.map_or_else(|| b.choices.one_in(2), |it| it == Mistake::DoubleStop);
    b.note(if is_iterator {
        Feature::Iterators
    } else {
        Feature::Wands
    });
    let [ty, value, call] = b
        .choices
        .among(if is_iterator { &ITERATORS } else { &WANDS });
    let [carrier, wrap, unwrap] = b.choices.among(&CARRIERS).map(|it| it.replace("<T>", ty));
    let [make, spend, held] = ["make", "spend", "shot"].map(|stem| b.fresh(stem));
    let open = format!("let it : {ty} = ({unwrap}) in");
    emit!(b, "let {make} () : {ty} = {value} in");
    emit!(
        b,
        "let {spend} (consumes box: {carrier}) : () = {open} {call} in"
    );
    emit!(
        b,
        "let {held} = (fun (consumes it: {ty}) : {carrier} = {wrap}) ({make} ()) in"
    );
    meanwhile(b);
    let Some(kind) = mistake else {
        emit!(b, "{spend} {held};");
        return b.predict(7);
    };
    let twice = match b.choices.below(6) {
        0 | 1 => format!("let box = {held} in {open} {call}; {call}"),
        2 => format!("{spend} {held}; {spend} {held}"),
        3 => format!("for turn = 1 to 2 do {spend} {held}"),
        4 => format!("let later () : () = {spend} {held} in later (); later ()"),
        _ => format!(
            "let twice [a] (consumes it: a) : (a, a) = (it, it) in \
             let one, other = twice [{carrier}] {held} in {spend} one; {spend} other"
        ),
    };
    b.wrong(kind, format_args!("({twice});"));
}
