//! Two small types that differ only in their outermost form, each form being as likely as the next.
//!
//! An edit of a random type seldom falls on a rare form, and so seldom shows that a comparison
//! overlooks one detail of it.

use super::Question;
use super::cast::Cast;
use super::subtyping::{ordered, with_rival_binders};
use crate::generate::routes;
use crate::grammar::{Binding, Body, COMPARISONS, Constructor, Definition, Drawer, Form, Kind};
use crate::grammar::{Mode, OPERATORS, Ty};

type Twins = fn(&mut Drawer) -> [Ty; 2];

const TWINS: [Twins; 8] = [
    constructors,
    constructors,
    adopters,
    facts,
    facts,
    constraints,
    subjects,
    arrows,
];

/// A small type of any of these forms.
pub fn one(drawer: &mut Drawer) -> Ty {
    let twins = drawer.choices.among(&[
        constructors,
        adopters,
        constraints,
        constraints,
        subjects,
        subjects,
        subjects,
        with_rival_binders,
    ]);
    let [one, _] = twins(drawer);
    one
}

pub fn twins(drawer: &mut Drawer) -> Question {
    let mut pair = drawer.choices.among(&TWINS)(drawer);
    pair.rotate_left(drawer.choices.below(2));
    let hole = drawer.fresh(Kind::Type);
    // Under an arrow or an invariant type, the two are first tested for equality.
    let context = match drawer.choices.below(8) {
        0 | 1 => hole.ty(),
        2 => Ty::apply("option", [hole.ty()]),
        3 => Ty::apply("wref::wref", [hole.ty()]),
        4 => hole.ty().into_function(Ty::int()),
        5 => Form::Arrow.of([Ty::unit(), hole.ty()]),
        layers => drawer.around(&hole.ty(), layers - 5),
    };
    let [from, to] = pair.map(|it| context.replace(&hole, it.closed()));
    let body = routes::body(drawer.choices, &from.to_string(), &to.to_string());
    let cast = Cast::new(drawer, from, to);
    match drawer.choices.one_in(4) {
        true => cast.with_body(body).ask("twins", drawer),
        false => cast.ask_with_law("twins", drawer),
    }
}

/// Defines a type whose constructors have fields of the same types, and gives their types.
fn alike(
    drawer: &mut Drawer,
    fields: &[Ty],
    is_mutable: bool,
    adopts: Option<Ty>,
) -> (Ty, Vec<Ty>) {
    let mut branches = Vec::new();
    for _ in 0..drawer.choices.among(&[2, 2, 1, 3]) {
        let names = drawer
            .choices
            .among(&[["left", "right"], ["right", "left"], ["one", "other"]]);
        let constructor = Constructor {
            name: format!("C{}", drawer.number()).into(),
            is_mutable: is_mutable || drawer.choices.one_in(6),
            fields: names[..fields.len()].iter().map(|&it| it.into()).collect(),
        };
        let parts = fields.iter().cloned().chain([Form::Empty.leaf()]);
        branches.push(Form::Block(constructor.into()).of(parts));
    }
    let parameters = adopts.iter().flat_map(Ty::free).collect();
    let (name, body) = (
        format!("t{}", drawer.number()),
        Body::Data {
            branches: branches.clone(),
            adopts,
        },
    );
    let definition = Definition::new(&name, parameters, Kind::Type, body);
    drawer.types.0.push(definition.clone());
    (definition.general(), branches)
}

/// Constructors of one type or of two, or those types themselves.
fn constructors(drawer: &mut Drawer) -> [Ty; 2] {
    let fields = [
        Ty::int(),
        drawer.choices.among(&[Ty::int().reference(), Ty::unit()]),
    ];
    let (fields, is_mutable) = (
        &fields[..drawer.choices.among(&[1, 2, 2, 0])],
        drawer.choices.one_in(3),
    );
    let mut types = Vec::new();
    for _ in 0..1 + drawer.choices.below(2) {
        let (whole, branches) = alike(drawer, fields, is_mutable, None);
        types.extend(branches.into_iter().chain([whole]));
    }
    let types = drawer.choices.shuffled(types);
    [types[0].clone(), types[1].clone()]
}

/// Adopters whose clauses differ, folded or not.
fn adopters(drawer: &mut Drawer) -> [Ty; 2] {
    let parameter = drawer.fresh(Kind::Type);
    let (whole, branches) = alike(drawer, &[Ty::int()], true, Some(parameter.ty().reference()));
    let is_folded = drawer.choices.one_in(2);
    ordered(drawer, Kind::Type).map(|argument| match drawer.choices.below(8) {
        7 => branches[0].clone(),
        choice if is_folded == (choice < 6) => whole.with_part(0, argument),
        _ => Form::Adopts.of([branches[0].clone(), argument.reference()]),
    })
}

/// Two integers and a fact about them, with another comparison, operator, operand or literal.
fn facts(drawer: &mut Drawer) -> [Ty; 2] {
    let [x, y] = [(); 2].map(|()| drawer.fresh(Kind::Value).ty());
    let literal = Form::Literal(drawer.choices.between(0, 2)).leaf();
    let term = Form::Operation(drawer.choices.among(&OPERATORS[..3])).of([x.clone(), y.clone()]);
    let fact = Form::Fact(drawer.choices.among(&COMPARISONS)).of([term.clone(), literal]);
    let other = match drawer.choices.below(4) {
        0 => Form::Fact(drawer.choices.among(&COMPARISONS)).of(fact.parts.iter().cloned()),
        1 => fact.with_part(
            0,
            Form::Operation(drawer.choices.among(&OPERATORS[..3])).of([x.clone(), y.clone()]),
        ),
        2 => fact.with_part(0, term.form.clone().of([y.clone(), x.clone()])),
        _ => fact.with_part(1, Form::Literal(drawer.choices.between(-1, 3)).leaf()),
    };
    let integers = Form::Tuple.of([x, y].map(|it| Form::Named.of([it, Ty::int()])));
    [fact, other].map(|it| Form::Bar.of([integers.clone(), it]))
}

/// A value beside a constraint of another mode, on another type, or beside none.
fn constraints(drawer: &mut Drawer) -> [Ty; 2] {
    let variables = [(); 2].map(|()| drawer.fresh(Kind::Type));
    let both = Form::Tuple.of(variables.iter().map(|it| it.ty()));
    let constrained = |mode, subject: usize| {
        Form::Constrained(mode).of([both.clone(), both.parts[subject].clone()])
    };
    let mode = drawer.mode(&both);
    let other = drawer.choices.among(&[
        constrained(mode, 1),
        constrained(Mode::Duplicable, 0),
        both.clone(),
    ]);
    let [first, second] = variables;
    let mut pair = [constrained(mode, 0), other];
    for variable in drawer.choices.shuffled(vec![first, second]) {
        match drawer.choices.one_in(2) {
            true => pair = pair.map(|it| Form::Exists(variable.clone(), Binding::Written).of([it])),
            false => drawer.scope.push(variable),
        }
    }
    pair
}

/// One value or two, and a permission for one of them or for the other, once or twice.
fn subjects(drawer: &mut Drawer) -> [Ty; 2] {
    let values = [(); 2].map(|()| drawer.fresh(Kind::Value));
    drawer.scope.extend(values.iter().cloned());
    let size = drawer.choices.below(2);
    let ty = drawer.ty(size).closed();
    let [one, other] = values.each_ref().map(|it| ty.at(&it.name));
    let both = Form::Tuple.of(values.iter().map(|it| Form::Singleton.of([it.ty()])));
    let both = drawer.choices.among(&[&both, &both.parts[0]]).clone();
    let equal = Form::Singleton.of([values[1].ty()]).at(&values[0].name);
    let permissions = drawer.choices.shuffled(vec![
        one.clone(),
        other.clone(),
        Form::Star.of([one.clone(), other]),
        Form::Star.of([one.clone(), equal]),
        Form::Star.of([one.clone(), one]),
    ]);
    [0, 1].map(|at| Form::Bar.of([both.clone(), permissions[at].clone()]))
}

/// Functions that differ in what they keep of an argument or a permission, or in what they give.
fn arrows(drawer: &mut Drawer) -> [Ty; 2] {
    let permission = ordered(drawer, Kind::Perm)[0].clone();
    let (name, owned) = (
        drawer.fresh(Kind::Value),
        ordered(drawer, Kind::Type)[0].clone(),
    );
    let mut switches = [(); 4].map(|()| drawer.choices.one_in(2));
    let flipped = drawer.choices.below(switches.len());
    [(); 2].map(|()| {
        switches[flipped] ^= true;
        let taken = |at: usize, ty: Ty| {
            if switches[at] {
                Form::Consumes.of([ty])
            } else {
                ty
            }
        };
        let given = |at: usize, it: Ty| if switches[at] { it } else { Form::Empty.leaf() };
        let argument = taken(0, Form::Named.of([name.ty(), owned.clone()]));
        let domain = Form::Bar.of([argument, taken(1, permission.clone())]);
        let gained = Form::Star.of([given(2, owned.at(&name.name)), given(3, permission.clone())]);
        Form::Arrow.of([domain, Form::Bar.of([Ty::int(), gained])])
    })
}
