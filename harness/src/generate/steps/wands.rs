//! Loans of a part of a value, each ended by a wand, and wands composed into one.

use super::{bindings, loops, meanwhile};
use crate::generate::builder::{Builder, emit};
use crate::generate::catalogue::{Feature, Mistake};
use crate::generate::model::{Definitions, REF, Ty};
use crate::generate::scope::{Need, Variable};

const COMPOSE: &str = "\
val compose [p: perm, q: perm, r: perm] (consumes inner: osf::wand p q, consumes outer: osf::wand q r)
  : osf::wand p r =
  let chain (| consumes (p * inner @ osf::wand p q * outer @ osf::wand q r)) : (| r) = inner (); outer ()
  in chain
";

/// A part that is out on loan.
struct Loan {
    whole: Variable,
    position: usize,
    wand: String,
}

pub fn lend(b: &mut Builder, mistake: Option<Mistake>) {
    let need = Need::of(mistake);
    let mut focus = b.subject(need);
    if lendable(&b.types, &focus, need).is_empty() || b.choices.one_in(4) {
        focus = bindings::into_block(b, REF, &focus);
    }
    let mut loans: Vec<Loan> = Vec::new();
    while let Some(position) = b.choices.any(lendable(&b.types, &focus, need).into_iter()) {
        let (part, wand) = borrow(b, &focus, position);
        let whole = std::mem::replace(&mut focus, part);
        loans.push(Loan {
            whole,
            position,
            wand,
        });
        if loans.len() == 3 || !b.tries(Feature::WandComposition, 1) {
            break;
        }
    }
    let wand = compose(b, &focus, &loans);
    meanwhile(b);
    loops::replay(b, std::slice::from_mut(&mut focus), 1, true);
    let whole = &loans[0].whole;
    if let Some(kind @ Mistake::UseWhileLent) = mistake {
        return b.misuse(kind, whole, &whole.ty);
    }
    emit!(b, "{wand} ();");
    match mistake {
        Some(kind @ Mistake::DoubleWand) => {
            let again = b
                .choices
                .any(loans.iter().map(|loan| &loan.wand).chain([&wand]));
            b.wrong(kind, format_args!("{} ();", again.unwrap_or(&wand)));
        }
        Some(kind) => b.misuse(kind, &focus, &focus.ty),
        None => {
            for Loan {
                mut whole,
                position,
                ..
            } in loans.into_iter().rev()
            {
                whole.value.parts_mut()[position] = focus.value;
                whole.unseen = true;
                focus = whole;
            }
            b.keep(focus);
        }
    }
}

/// The positions of the parts that can be reached without a match.
fn lendable(types: &Definitions, whole: &Variable, need: Need) -> Vec<usize> {
    let parts = match types.head(&whole.ty) {
        Ty::Tuple(parts) => parts.to_vec(),
        _ => types
            .record(&whole.ty)
            .map_or(Vec::new(), |record| record.1),
    };
    let fits =
        |&position: &usize| need.is_met(types, &parts[position], &whole.value.parts()[position]);
    (0..parts.len()).filter(fits).collect()
}

/// Defines the function that lends one part, and calls it. Gives the part and the wand.
fn borrow(b: &mut Builder, whole: &Variable, position: usize) -> (Variable, String) {
    let types = b.types.part_types(&whole.ty, &whole.value);
    let each = |here: &str, elsewhere: &dyn Fn(&Ty) -> String| -> Vec<String> {
        let parts = types.iter().enumerate();
        parts
            .map(|(index, ty)| {
                if index == position {
                    here.into()
                } else {
                    elsewhere(ty)
                }
            })
            .collect()
    };
    let (patterns, rest) = (
        each("part", &|_| "_".into()),
        each("=part", &|ty| b.types.spell(ty)),
    );
    let (pattern, rest) = match b.types.record(&whole.ty) {
        None => (patterns.join(", "), format!("({})", rest.join(", "))),
        Some((branch, _)) => {
            let fields = branch.fields.iter().zip(rest);
            let fields: Vec<_> = fields
                .map(|((field, _), ty)| format!("{field}: {ty}"))
                .collect();
            (
                branch.applied_to(&patterns),
                branch.with_fields(&fields.join("; ")),
            )
        }
    };
    let (t, p) = (b.types.spell(&whole.ty), b.types.spell(&types[position]));
    let (lend, part, wand) = (b.fresh("lend"), b.fresh("x"), b.fresh("wand"));
    emit!(
        b,
        "let {lend} (consumes whole: {t}) : (part: {p}, osf::wand (part @ {p}) (whole @ {t})) ="
    );
    emit!(b, "  let {pattern} = whole in");
    emit!(
        b,
        "  (part, fun (| consumes (part @ {p} * whole @ {rest})) : (| whole @ {t}) = ())"
    );
    let name = b.mention(whole);
    emit!(b, "in let {part}, {wand} = {lend} {name} in");
    let value = whole.value.parts()[position].clone();
    (b.variable(part, types[position].clone(), value), wand)
}

/// One wand that ends all the loans.
fn compose(b: &mut Builder, focus: &Variable, loans: &[Loan]) -> String {
    let mut wand = loans[loans.len() - 1].wand.clone();
    for pair in loans.windows(2).rev() {
        let stages = [focus, &pair[1].whole, &pair[0].whole];
        let [p, q, r] = stages.map(|stage| format!("({})", b.permission(stage)));
        let (compose, application) = (b.prelude("compose", COMPOSE), b.application(&[&p, &q, &r]));
        let both = b.fresh("wand");
        emit!(
            b,
            "let {both} = {compose}{application} ({wand}, {}) in",
            pair[0].wand
        );
        wand = both;
    }
    wand
}
