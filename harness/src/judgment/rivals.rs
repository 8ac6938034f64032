//! Two rival sets of definitions, which have the same names and differ in one place.

use crate::grammar::{Body, Constructor, Definition, Definitions, Drawer, Form, Kind, Mode, Ty};

/// A closed instance of a new definition.
pub fn defined(drawer: &mut Drawer) -> Ty {
    let size = 1 + drawer.choices.below(3);
    let definition = drawer.invent(Kind::Type, size);
    drawer.applied(&definition, 0)
}

/// A type, and two definitions of it that have one shape but other types inside.
pub fn edited(drawer: &mut Drawer) -> (Ty, [Definitions; 2]) {
    let ty = defined(drawer);
    drawer.room_for_definitions = 0;
    let mut pair = [drawer.types.clone(), drawer.types.clone()];
    let position = drawer.choices.below(pair[0].0.len());
    let edited = &mut pair[drawer.choices.below(2)].0[position];
    // An edit may mention what is defined before, and nothing else.
    let later = drawer.types.0.split_off(position);
    drawer.scope = edited.parameters.clone();
    match (drawer.choices.below(8), &mut edited.body) {
        (0, Body::Data { adopts, .. }) if adopts.is_some() => *adopts = None,
        (0 | 1, _) if matches!(&edited.parameters[..], [a, b, ..] if a.kind == b.kind) => {
            edited.parameters.swap(0, 1);
        }
        _ => edit_a_part(drawer, edited),
    }
    drawer.scope.clear();
    drawer.types.0.extend(later);
    (ty, pair)
}

fn edit_a_part(drawer: &mut Drawer, definition: &mut Definition) {
    let is_data = matches!(definition.body, Body::Data { .. });
    if let Some(part) = drawer.choices.any(definition.types_mut().into_iter()) {
        let new = drawer.edit(part);
        if !is_data || new.constructor() == part.constructor() {
            *part = new;
        }
    }
}

/// A type, and two definitions of it of which the first cannot implement the second, for its shape.
pub fn reshaped(drawer: &mut Drawer) -> Option<(Ty, [Definitions; 2])> {
    let ty = defined(drawer);
    let mut pair = [drawer.types.clone(), drawer.types.clone()];
    let side = drawer.choices.below(2);
    let is_alone = pair[side].0.iter().all(|it| !it.joins_previous);
    let definition = pair[side].0.iter_mut().find(|it| it.name == ty.name())?;
    let Body::Data { branches, .. } = &mut definition.body else {
        return None;
    };
    let (position, count) = (drawer.choices.below(branches.len()), branches.len());
    match drawer.choices.below(10) {
        0 if count > 1 => branches.swap(position, (position + 1) % count),
        1 if count > 1 => _ = branches.pop(),
        2 | 3 if side == 0 && is_alone => {
            let mode = drawer.choices.among(&[Mode::Duplicable, Mode::Exclusive]);
            let sorts = [Body::Abstract(vec![(mode, vec![])]), Body::Alias(Ty::int())];
            definition.body = drawer.choices.among(&sorts);
        }
        _ => branches[position] = with_other_fields(drawer, &branches[position])?,
    }
    Some((ty, pair))
}

/// The branch with other fields, or the other mutability.
fn with_other_fields(drawer: &mut Drawer, branch: &Ty) -> Option<Ty> {
    let mut sites = branch.sites().into_iter();
    let site = sites.find(|it| matches!(it.ty.form, Form::Block(_)))?;
    let mut constructor = Constructor::clone(site.ty.constructor()?);
    let mut parts = site.ty.parts.to_vec();
    let last = constructor.fields.len().saturating_sub(1);
    match drawer.choices.below(6) {
        0 | 1 if last > 0 => {
            constructor.fields.swap(0, last);
            parts.swap(0, last);
        }
        2 if last > 0 => constructor.fields.swap(0, last),
        3 if !constructor.fields.is_empty() => constructor.fields[last] = "renamed".into(),
        4 => {
            parts.insert(constructor.fields.len(), Ty::int());
            constructor.fields.push("extra".into());
        }
        _ => constructor.is_mutable = !constructor.is_mutable,
    }
    Some(branch.with(&site.path, Form::Block(constructor.into()).of(parts)))
}
