//! Misuse of the library, derived from its signatures.
//!
//! A question claims a type for a value of the library, and its client takes that type at its
//! word. The type is the declared one, or that with one premise dropped or one promise added. So the
//! client has exactly one mistake, and if the library makes the same one, the client faults.

use super::Question;
use super::cast::Cast;
use super::meaning::Writer;
use super::subtyping::ordered;
use crate::Program;
use crate::grammar::{
    Body, COMPARISONS, Drawer, Form, Kind, LIBRARY, Signature, Site, Ty, Variable,
};
use std::sync::LazyLock;

/// Each primitive, with each type that is one step more generous than its own.
pub(super) static PREMISES: LazyLock<Vec<(&Signature, Ty)>> = LazyLock::new(|| {
    let primitives = LIBRARY.signatures.iter().filter(|it| it.is_primitive);
    let of = |it: &'static Signature| overstatements(&it.ty).into_iter().map(move |ty| (it, ty));
    primitives.flat_map(of).collect()
});

pub fn premise_count() -> usize {
    PREMISES.len()
}

pub fn question(drawer: &mut Drawer, premise: Option<usize>) -> Question {
    let primitives = LIBRARY.signatures.iter().filter(|it| it.is_primitive);
    let any = &LIBRARY.signatures[drawer.choices.below(LIBRARY.signatures.len())];
    let (signature, claimed) = match (premise, drawer.choices.below(16)) {
        (Some(premise), _) => PREMISES[premise % PREMISES.len()].clone(),
        (_, 0..3) => {
            let primitive = drawer.choices.any(primitives).unwrap_or(any);
            (primitive, primitive.ty.clone())
        }
        (_, 3) => (any, any.ty.clone()),
        (_, 4) => (any, drawer.edit(&any.ty)),
        (_, 5 | 6) => return about_an_abstract_type(drawer),
        _ => drawer.choices.among(&PREMISES),
    };
    let program = Program::new(format!("val claimed : {claimed} = {}\n", signature.path));
    let times = 1 + usize::from(signature.path.starts_with("arith")) * 5;
    let client = Writer::new(drawer.choices, &drawer.types).using("claimed", &claimed, times);
    Question::new("signature", program, &drawer.types, &claimed).with_client(client)
}

/// Claims a variance or a mode for one of the library's abstract types.
fn about_an_abstract_type(drawer: &mut Drawer) -> Question {
    let all = LIBRARY.definitions.iter();
    let abstracts: Vec<_> = all
        .filter(|it| matches!(it.body, Body::Abstract(_)))
        .collect();
    let definition = drawer.choices.among(&abstracts);
    drawer.scope = definition.parameters.clone();
    let carried = |ty: Ty| match ty.kind() {
        Kind::Perm => Form::Bar.of([Ty::int(), ty]),
        Kind::Type | Kind::Value => ty,
    };
    let general = definition.general();
    let ty = carried(general.clone());
    let position = drawer.choices.below(2 * general.parts.len() + 2) / 2;
    let cast = match general.parts.get(position) {
        Some(parameter) => {
            let mut pair = ordered(drawer, parameter.kind());
            pair.rotate_left(drawer.choices.below(2));
            let [from, to] = pair.map(|it| carried(general.with_part(position, it)));
            Cast::new(drawer, from, to)
        }
        None if drawer.choices.one_in(3) => Cast::new(drawer, ty, Form::Dynamic.leaf()),
        None => {
            Cast::new(drawer, ty.clone(), Form::Tuple.of([ty.clone(), ty])).with_body("(got, got)")
        }
    };
    cast.ask("signature", drawer)
}

/// The types that ask for one thing less than this one, or give one thing more.
fn overstatements(whole: &Ty) -> Vec<Ty> {
    let sites = whole.sites();
    let mut all = Vec::new();
    for site in &sites {
        let mut changes = match site.is_negative {
            true => asking_less(site),
            false => giving_more(site, &sites),
        };
        if let Form::Fact(_) = site.ty.form {
            changes.extend(COMPARISONS.map(|it| Form::Fact(it).of(site.ty.parts.iter().cloned())));
        }
        all.extend(changes.into_iter().map(|new| whole.with(&site.path, new)));
        // One occurrence of a variable is cut loose from the others.
        if let Form::Variable(variable) = &site.ty.form {
            let loose = Variable::new("loose", variable.kind);
            all.push(whole.with(&site.path, loose.ty()).for_all(&[loose]));
        }
    }
    let mut distinct = Vec::new();
    for ty in all {
        if ty != *whole && ty.is_well_formed(&[]) && !distinct.contains(&ty) {
            distinct.push(ty);
        }
    }
    distinct
}

fn asking_less(site: &Site) -> Vec<Ty> {
    let (ty, parts) = (&site.ty, &*site.ty.parts);
    match &ty.form {
        Form::Consumes => {
            let inner = &parts[0];
            let is_compound = matches!(inner.form, Form::Star | Form::Bar | Form::Tuple);
            let all_but = |kept: usize| {
                let consumed = inner.map(|part| Form::Consumes.of([part.clone()]));
                consumed.with_part(kept, inner.parts[kept].clone())
            };
            let compound = (0..inner.parts.len()).filter(|_| is_compound).map(all_but);
            compound.chain([inner.clone()]).collect()
        }
        Form::Constrained(_) => vec![parts[0].clone()],
        Form::Apply(name, _) if name == "marray" => {
            vec![
                Ty::apply("iarray", parts.iter().cloned()),
                Form::Unknown.leaf(),
            ]
        }
        Form::Apply(_, Kind::Type) | Form::Singleton => vec![Form::Unknown.leaf()],
        Form::Variable(it) if it.kind == Kind::Type => vec![Form::Unknown.leaf()],
        Form::Star => Vec::new(),
        _ if ty.kind() == Kind::Perm => vec![Form::Empty.leaf()],
        _ => Vec::new(),
    }
}

fn giving_more(site: &Site, all: &[Site]) -> Vec<Ty> {
    let (ty, parts) = (&site.ty, &*site.ty.parts);
    let elsewhere = |kind: Kind| {
        let is_simple = |it: &&Site| matches!(it.ty.form, Form::Variable(_) | Form::Anchored);
        let simple = all.iter().filter(is_simple).map(|it| it.ty.clone());
        simple.filter(move |it| it.kind() == kind)
    };
    match (&ty.form, parts) {
        (Form::Unknown | Form::Empty, _) => elsewhere(ty.kind()).collect(),
        (Form::Anchored, _) => vec![Form::Star.of([ty.clone(), ty.clone()])],
        (Form::Variable(it), _) if it.kind == Kind::Perm => {
            vec![Form::Star.of([ty.clone(), ty.clone()])]
        }
        (Form::Apply(..), [one, other]) if one.kind() == other.kind() => {
            vec![ty.form.clone().of([other.clone(), one.clone()])]
        }
        (Form::Apply(name, _), []) if name == "int" => vec![Ty::apply("bool", [])],
        (Form::Apply(..) | Form::Tuple, []) => vec![Ty::int()],
        _ => Vec::new(),
    }
}
