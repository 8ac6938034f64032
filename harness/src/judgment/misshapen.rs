//! Questions whose types are ill-formed.

use super::Question;
use super::cast::Cast;
use super::meaning::Writer;
use crate::grammar::{
    Binding, COMPARISONS, Constructor, Drawer, Form, Kind, Mode, Site, Ty, Variable,
};

/// A type has a part of the wrong kind or arity, a name out of scope, or a misplaced form.
pub fn wrong_type(drawer: &mut Drawer) -> Option<Question> {
    drawer.generalise();
    let ty = drawer.subject();
    let sites = ty.sites();
    // Anything but a block before `adopts` would be an error of syntax.
    let has_adopter = ty.contains(&|it| it.form == Form::Adopts);
    let may_change = |it: &&Site| {
        it.ty.kind() != Kind::Value && !(has_adopter && matches!(it.ty.form, Form::Block(_)))
    };
    let site = drawer.choices.any(sites.iter().filter(may_change))?;
    let bound: Vec<_> = sites.iter().flat_map(|it| it.bound.clone()).collect();
    let (topic, wrong) = drawer.under(&site.bound, |it| misshapen(it, site, &bound));
    let wrong = ty.with(&site.path, wrong);
    let right = Cast::new(drawer, ty.clone(), ty.clone());
    let cast = match drawer.choices.below(3) {
        0 => Cast::new(drawer, ty, wrong),
        1 => right.clone().with_body(format!("(got : {wrong})")),
        _ => right
            .clone()
            .with_body(format!("let alias wrong = {wrong} in (got : wrong)")),
    };
    let client = Writer::new(drawer.choices, &drawer.types).using("cast", &right.ty(), 1);
    let program = cast.program(&drawer.types);
    Some(Question::new(topic, program, &drawer.types, &right.ty()).with_client(client))
}

/// `bound` has the variables that are bound anywhere in the whole type.
fn misshapen(drawer: &mut Drawer, site: &Site, bound: &[Variable]) -> (&'static str, Ty) {
    let (ty, parts) = (&site.ty, site.ty.parts.iter().cloned());
    let is_applied = matches!(ty.form, Form::Apply(..));
    let is_elsewhere = |it: &&Variable| it.kind == ty.kind() && !drawer.scope.contains(it);
    let unbound = drawer
        .choices
        .any(bound.iter().filter(is_elsewhere))
        .cloned();
    let unbound = unbound.unwrap_or_else(|| Variable::new("unbound", ty.kind()));
    let (is_type, other_kind) = (ty.kind() == Kind::Type, drawer.fresh_of_any_kind());
    match drawer.choices.below(12) {
        8 | 9 if matches!(ty.form, Form::Block(_)) => misshapen_block(drawer, ty),
        8 if is_type => (
            "wrong-kind",
            Form::Constrained(Mode::Exclusive).of([ty.clone(), drawer.permission(0)]),
        ),
        9 | 10 if is_type => ("wrong-kind", misused(drawer, ty, other_kind)),
        0 | 1 if is_applied && !ty.parts.is_empty() => {
            ("wrong-arity", ty.form.clone().of(parts.skip(1)))
        }
        0..3 if is_applied => ("wrong-arity", ty.form.clone().of(parts.chain([Ty::int()]))),
        3 if !site.is_in_domain => ("misplaced-form", Form::Consumes.of([ty.clone()])),
        3 if ty.form == Form::Consumes => ("misplaced-form", Form::Consumes.of([ty.clone()])),
        4 => ("unbound-name", unbound.ty()),
        5 if is_type => {
            let subject = drawer.variable(Kind::Type).unwrap_or(Ty::int());
            (
                "wrong-kind",
                Form::Bar.of([ty.clone(), Form::Anchored.of([subject, Ty::int()])]),
            )
        }
        // Under a constraint or a quantifier, a type and a permission are both in their place.
        _ if is_type => ("wrong-kind", Form::Bar.of([ty.clone(), drawer.ty(0)])),
        _ => ("wrong-kind", Form::Star.of([ty.clone(), drawer.ty(0)])),
    }
}

/// A constructor type that adopts though it is immutable, or has too few fields or too many.
fn misshapen_block(drawer: &mut Drawer, block: &Ty) -> (&'static str, Ty) {
    let Some(mut constructor) = block.constructor().map(|it| Constructor::clone(it)) else {
        return ("unbound-name", Variable::new("unbound", Kind::Type).ty());
    };
    let mut parts = block.parts.to_vec();
    match (drawer.choices.below(3), constructor.fields.first().cloned()) {
        (0, _) if !constructor.is_mutable => {
            return (
                "immutable-adopter",
                Form::Adopts.of([block.clone(), Ty::int().reference()]),
            );
        }
        (1, Some(_)) => {
            constructor.fields.remove(0);
            parts.remove(0);
        }
        (_, first) => {
            constructor
                .fields
                .insert(0, first.unwrap_or("extra".into()));
            parts.insert(0, Ty::int());
        }
    }
    ("wrong-fields", Form::Block(constructor.into()).of(parts))
}

/// A type with a new variable, which stands where one of another kind should.
fn misused(drawer: &mut Drawer, ty: &Ty, variable: Variable) -> Ty {
    let kinds = [Kind::Type, Kind::Perm, Kind::Value].into_iter();
    let taken_for = drawer.choices.any(kinds.filter(|it| *it != variable.kind));
    let uses = match taken_for {
        Some(Kind::Value) => [
            Form::Singleton.of([variable.ty()]),
            Form::Bar.of([
                Ty::int(),
                Form::Fact(COMPARISONS[0]).of([variable.ty(), Form::Literal(0).leaf()]),
            ]),
        ],
        Some(Kind::Perm) => [
            Form::Bar.of([Ty::int(), variable.ty()]),
            Ty::apply("lock::lock", [variable.ty()]),
        ],
        _ => [variable.ty(), variable.ty().reference()],
    };
    let used = Form::Tuple.of([ty.closed(), drawer.choices.among(&uses)]);
    Form::Exists(variable, Binding::Written).of([used])
}
