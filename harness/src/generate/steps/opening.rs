//! Taking a tuple or a block apart, working on its parts, and putting it back together.

use super::joins::{Fork, join};
use super::{bindings, meanwhile, updates};
use crate::generate::builder::{Builder, emit};
use crate::generate::catalogue::Mistake;
use crate::generate::model::{Branch, Definitions, OPTION, REF, Ty, Value, Wrapper};
use crate::generate::scope::{Need, Variable};
use std::rc::Rc;

pub fn open(b: &mut Builder, mistake: Option<Mistake>) {
    if mistake == Some(Mistake::WrongPattern) {
        return mismatch(b);
    }
    let mut whole = whole(b, mistake);
    match (b.types.head(&whole.ty), &whole.value) {
        (Ty::Wrapped(_, inner), Value::Wrapped(_, held)) => {
            let (name, result) = (b.mention(&whole), b.fresh("x"));
            emit!(b, "let {result} = {name} () in");
            b.introduce(result, (*inner).clone(), (**held).clone());
        }
        (Ty::Named(definition, arguments), _) if b.types.branches(definition).len() > 1 => {
            if b.portable {
                whole = forget_constructor(b, whole);
            }
            by_cases(b, &whole, definition, &arguments, mistake);
        }
        _ => directly(b, whole, mistake),
    }
}

fn fresh_names(b: &mut Builder, count: usize) -> Vec<String> {
    (0..count).map(|_| b.fresh("x")).collect()
}

/// Opens a tuple, or a block whose type has one constructor.
fn directly(b: &mut Builder, whole: Variable, mistake: Option<Mistake>) {
    let (name, names) = (b.mention(&whole), fresh_names(b, whole.value.parts().len()));
    match branch_of(&b.types, &whole.value) {
        None => emit!(b, "let {} = {name} in", names.join(", ")),
        Some(branch) if b.choices.one_in(2) => {
            let reads = branch.fields.iter().zip(&names);
            let reads = reads.map(|((field, _), part)| format!("let {part} = {name}.{field} in"));
            b.independent_lines(reads.collect());
        }
        Some(branch) => emit!(b, "let {} = {name} in", branch.applied_to(&names)),
    }
    inside(b, whole, &names, mistake);
}

/// Opens a block in each arm of a match. An arm that does not run works on a made-up value.
fn by_cases(
    b: &mut Builder,
    whole: &Variable,
    definition: usize,
    arguments: &[Ty],
    mistake: Option<Mistake>,
) {
    let branches = b.types.branches(definition).to_vec();
    let names: Vec<_> = branches
        .iter()
        .map(|branch| fresh_names(b, branch.fields.len()))
        .collect();
    let arms = branches.iter().zip(&names);
    let mut fork = Fork {
        heads: arms
            .map(|(branch, names)| format!("| {} ->", branch.applied_to(names)))
            .collect(),
        live: whole.value.branch(),
        inputs: b.take_some_owned(1),
    };
    fork.heads[0].insert_str(0, &format!("match {} with ", b.mention(whole)));
    if !b.types.is_duplicable(&whole.ty) {
        fork.inputs.push(whole.clone());
    }
    join(b, fork, |b, branch| {
        let mut opened = b.take(whole.id).unwrap_or_else(|| whole.clone());
        let runs = branch == whole.value.branch();
        if !runs {
            let types = branches[branch].field_types(arguments);
            let fields = types.iter().map(|ty| b.types.sample(ty)).collect();
            opened.value = Value::Block {
                definition,
                branch,
                fields,
            };
        }
        inside(b, opened, &names[branch], mistake.filter(|_| runs));
    });
}

/// A new variable for the same value, so that no arm of a match on it is known to be dead.
fn forget_constructor(b: &mut Builder, old: Variable) -> Variable {
    let (name, ty) = (b.fresh("x"), b.types.spell(&old.ty));
    emit!(
        b,
        "let {name} = (fun (consumes v: {ty}) : {ty} = v) {} in",
        old.name
    );
    b.variable(name, old.ty, old.value)
}

/// Matches a tuple against a pattern of another width.
fn mismatch(b: &mut Builder) {
    let is_tuple =
        |types: &Definitions, variable: &Variable| matches!(types.head(&variable.ty), Ty::Tuple(_));
    let whole = b.take_if(is_tuple).unwrap_or_else(|| {
        let count = 2 + b.choices.below(2);
        let parts = (0..count).map(|_| b.subject(Need::default())).collect();
        bindings::into_tuple(b, parts)
    });
    let width = if whole.value.parts().len() == 2 {
        3
    } else {
        b.choices.among(&[2, 2, 4])
    };
    let pattern = vec!["_"; width].join(", ");
    b.wrong(
        Mistake::WrongPattern,
        format_args!("let {pattern} = {} in", whole.name),
    );
}

pub fn branch_of(types: &Definitions, value: &Value) -> Option<Rc<Branch>> {
    match value {
        Value::Block {
            definition, branch, ..
        } => Some(types.branches(*definition)[*branch].clone()),
        _ => None,
    }
}

/// Takes a variable that can be opened, and on which the mistake can be made.
fn whole(b: &mut Builder, mistake: Option<Mistake>) -> Variable {
    let subject = b.take_if(|types, variable| suits(types, variable, mistake));
    let subject = subject.unwrap_or_else(|| b.subject(Need::of(mistake).closed()));
    if suits(&b.types, &subject, mistake) {
        return subject;
    }
    let is_immutable = mistake == Some(Mistake::WriteToImmutable);
    bindings::into_block(b, if is_immutable { OPTION } else { REF }, &subject)
}

fn suits(types: &Definitions, whole: &Variable, mistake: Option<Mistake>) -> bool {
    let head = types.head(&whole.ty);
    if !matches!(head, Ty::Tuple(_) | Ty::Named(..)) {
        return mistake.is_none() && matches!(head, Ty::Wrapped(Wrapper::OneShot, _));
    }
    let Some(kind) = mistake else {
        return true;
    };
    let part_types = types.part_types(&whole.ty, &whole.value);
    let mut parts = part_types.iter().zip(whole.value.parts());
    let mutable = branch_of(types, &whole.value).map(|branch| branch.mutable);
    let fits = match kind {
        Mistake::WriteToImmutable => mutable == Some(false),
        Mistake::WrongType | Mistake::StaleType => mutable == Some(true),
        _ => true,
    };
    let need = Need::of(mistake).closed();
    fits && whole.ty.is_closed() && parts.any(|(ty, part)| need.is_met(types, ty, part))
}

/// What follows the pattern that gave `names` to the parts of `whole`.
fn inside(b: &mut Builder, whole: Variable, names: &[String], mistake: Option<Mistake>) {
    let types = b.types.part_types(&whole.ty, &whole.value);
    let parts = names.iter().zip(&types).zip(whole.value.parts());
    let parts =
        parts.map(|((name, ty), value)| b.variable(name.clone(), ty.clone(), value.clone()));
    let parts: Vec<_> = parts.collect();
    if let Some(kind) = mistake.filter(|&kind| kind != Mistake::StaleType) {
        return mishandle(b, kind, &whole, &parts);
    }
    b.block.scope.extend(parts.iter().cloned());
    meanwhile(b);
    if b.types.is_duplicable(&whole.ty) {
        return;
    }
    let is_intact = |b: &Builder, part: &Variable| {
        let mut scope = b.block.scope.iter();
        scope.any(|now| now.id == part.id && now.ty == part.ty)
    };
    let branch = branch_of(&b.types, &whole.value).filter(|branch| branch.mutable);
    let can_restore = |part| is_intact(b, part) || branch.is_some() && part.ty.is_closed();
    if !parts.iter().all(can_restore) || mistake.is_none() && b.choices.one_in(6) {
        return;
    }
    let parts = parts.iter();
    let parts = parts.map(|part| is_intact(b, part).then(|| b.take(part.id)).flatten());
    let parts: Vec<_> = parts.collect();
    match branch {
        Some(branch) => updates::update(b, whole, &branch, parts, mistake),
        None => {
            let mut value = whole.value.clone();
            for (slot, part) in value
                .parts_mut()
                .iter_mut()
                .zip(parts.into_iter().flatten())
            {
                *slot = part.value;
            }
            b.keep(whole.clone().updated(whole.ty, value));
        }
    }
}

fn mishandle(b: &mut Builder, kind: Mistake, whole: &Variable, parts: &[Variable]) {
    let need = Need::of(Some(kind));
    let fitting =
        (0..parts.len()).filter(|&i| need.is_met(&b.types, &parts[i].ty, &parts[i].value));
    let Some(index) = b.choices.any(fitting) else {
        return;
    };
    let part = &parts[index];
    if kind.is_about_ownership() {
        let (spent, stale) = if kind == Mistake::PartialMove {
            (part, whole)
        } else {
            (whole, part)
        };
        b.spend(spent);
        meanwhile(b);
        return b.misuse(kind, stale, &stale.ty);
    }
    let Some(branch) = branch_of(&b.types, &whole.value) else {
        return;
    };
    let place = format!("{}.{}", b.mention(whole), branch.fields[index].0);
    if kind == Mistake::WriteToImmutable && b.choices.one_in(2) {
        b.wrong(
            kind,
            format_args!("tag of {} <- {};", whole.name, branch.constructor),
        );
    } else if kind == Mistake::WriteToImmutable {
        let (_, expression) = b.fresh_value(&part.ty);
        b.wrong(kind, format_args!("{place} <- {expression};"));
    } else {
        let (_, expression) = b.fresh_value(&part.value.alien_type());
        emit!(b, "{place} <- {expression};");
        b.misuse(kind, whole, &whole.ty);
    }
}
