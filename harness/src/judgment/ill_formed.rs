//! Questions with one mistake that is not about permissions, and that the resolver must refuse.
//!
//! Where the mistake could do harm, the question has a client that would suffer it.

use super::Question;
use super::cast::Cast;
use super::interfaces::{defined, two_views, with_module};
use super::meaning::Writer;
use crate::Program;
use crate::grammar::{Body, Constructor, Definition, Drawer, Form, Kind, Site, Ty, Variable};

pub fn question(drawer: &mut Drawer) -> Question {
    let question = match drawer.choices.below(16) {
        0 | 1 => None,
        2 | 3 => wildcard(drawer),
        4 => Some(recursive_value(drawer)),
        5..9 => other_shape(drawer),
        9 | 10 => wrong_fields(drawer),
        11 => Some(wrong_declaration(drawer)),
        _ => wrong_type(drawer),
    };
    question.unwrap_or_else(|| ghost_variable(drawer))
}

/// A variable that exists in types only is used as an expression.
fn ghost_variable(drawer: &mut Drawer) -> Question {
    drawer.generalise();
    let (ty, ghost) = (drawer.subject().closed(), drawer.fresh(Kind::Value));
    let name = &ghost.name;
    let from = Form::Bar.of([Form::Singleton.of([ghost.ty()]), ty.at(name)]);
    let uses = [
        format!("{name}"),
        format!("let it, _ = ({name}, 0) in it"),
        format!("(Some {{ contents = {name} }}).contents"),
        format!("(fun (| consumes {name} @ {ty}) : {ty} = {name}) ()"),
        format!("if {name} == got then got else got"),
    ];
    let body = drawer.choices.among(&uses);
    let cast = match drawer.choices.below(3) {
        0 => {
            let body = format!("let flex {ghost} in assert got = {name}; {body}");
            Cast::new(drawer, ty.clone(), ty).with_body(body)
        }
        1 => {
            let body = format!("(fun [{ghost}] (consumes got: {from}) : {ty} = {body}) got");
            Cast::new(drawer, ty.clone(), ty).with_body(body)
        }
        _ => {
            drawer.scope.push(ghost.clone());
            Cast::new(drawer, from, ty).with_body(body)
        }
    };
    cast.ask("ghost-variable", drawer)
}

/// An interface or a definition leaves a part to be inferred, which each user may then choose.
fn wildcard(drawer: &mut Drawer) -> Option<Question> {
    drawer.generalise();
    let ty = drawer.subject().closed();
    let (general, variable, _) = drawer.abstract_part(&ty)?;
    let other = drawer.draw(variable.kind, 0);
    let [vague, chosen] =
        [Variable::new("_", variable.kind).ty(), other].map(|it| general.replace(&variable, it));
    (variable.kind != Kind::Value).then_some(())?;
    let types = drawer.types.spell("", "");
    let identity = Cast::new(drawer, ty.clone(), ty.clone());
    let mut cast = Cast::new(drawer, ty.clone(), chosen);
    let mut program = if drawer.choices.one_in(2) {
        let declared = Cast::new(drawer, ty, vague).ty();
        cast.body = "m::cast got".into();
        with_module(
            format!("{types}val cast: {declared}\n"),
            identity.program(&drawer.types).main,
        )
    } else {
        let alias = Definition {
            name: "vague".into(),
            parameters: drawer.scope.clone(),
            kind: Kind::Type,
            body: Body::Alias(vague),
            joins_previous: false,
        };
        cast.body = format!("(fun (consumes it: {0}) : {0} = it) got", alias.general());
        Program::new(format!("{types}{alias}\n"))
    };
    program.main += &format!("val {}\n", cast.definition());
    let client = cast.client(drawer);
    Some(Question::new("wildcard", program, &drawer.types, &cast.ty()).with_client(client))
}

fn recursive_value(drawer: &mut Drawer) -> Question {
    let ty = drawer.subject().closed();
    let definitions = [
        format!("rec it : {ty} = it"),
        "rec it = it".to_owned(),
        "rec it = Some { contents = it }".to_owned(),
        "rec it, twin = (twin, got)".to_owned(),
        format!("rec get () : {ty} = it and it : {ty} = get ()"),
        format!("rec it : {ty} = get () and get () : {ty} = it"),
    ];
    let body = format!("let {} in it", drawer.choices.among(&definitions));
    Cast::new(drawer, ty.clone(), ty)
        .with_body(body)
        .ask("recursive-value", drawer)
}

/// A data type has other fields, constructors or mutability in the interface.
fn other_shape(drawer: &mut Drawer) -> Option<Question> {
    let ty = defined(drawer);
    let mut pair = [drawer.types.clone(), drawer.types.clone()];
    let definitions = pair[drawer.choices.below(2)].0.iter_mut();
    let Body::Data { branches, .. } = &mut definitions
        .into_iter()
        .find(|it| it.name == ty.name())?
        .body
    else {
        return None;
    };
    let (position, count) = (drawer.choices.below(branches.len()), branches.len());
    let site = branches[position]
        .sites()
        .into_iter()
        .find(|it| matches!(it.ty.form, Form::Block(_)))?;
    let mut constructor = Constructor::clone(site.ty.constructor()?);
    let mut parts = site.ty.parts.to_vec();
    let last = constructor.fields.len().saturating_sub(1);
    match drawer.choices.below(7) {
        0 if count > 1 => {
            branches.swap(position, (position + 1) % count);
            return Some(two_views(drawer, "other-shape", &ty, &pair));
        }
        1 | 2 if last > 0 => {
            constructor.fields.swap(0, last);
            parts.swap(0, last);
        }
        3 if last > 0 => constructor.fields.swap(0, last),
        4 if !constructor.fields.is_empty() => constructor.fields[last] = "renamed".into(),
        5 => {
            parts.insert(constructor.fields.len(), Ty::int());
            constructor.fields.push("extra".into());
        }
        _ => constructor.is_mutable = !constructor.is_mutable,
    }
    let block = Form::Block(constructor.into()).of(parts);
    branches[position] = branches[position].with(&site.path, block);
    Some(two_views(drawer, "other-shape", &ty, &pair))
}

/// A block is built with a field missing, repeated or unknown.
fn wrong_fields(drawer: &mut Drawer) -> Option<Question> {
    let ty = defined(drawer);
    let branches = drawer.types.get(ty.name())?.branches().iter();
    let constructors = branches
        .filter_map(Ty::constructor)
        .filter(|it| !it.fields.is_empty());
    let constructor = drawer.choices.any(constructors)?.clone();
    let copied = |field| format!("{field} = got.{field}");
    let mut fields: Vec<_> = constructor.fields.iter().map(copied).collect();
    let position = drawer.choices.below(fields.len());
    match drawer.choices.below(4) {
        0 => fields.push(format!("{} = Up", constructor.fields[position])),
        1 => fields.push("extra = 0".into()),
        _ => _ = fields.remove(position),
    }
    let (name, fields) = (&constructor.name, fields.join("; "));
    let block = if fields.is_empty() {
        name.to_string()
    } else {
        format!("{name} {{ {fields} }}")
    };
    let cast = Cast::new(drawer, ty.clone(), ty);
    Some(
        cast.with_body(format!("match got with {name} -> {block} end"))
            .ask("wrong-fields", drawer),
    )
}

/// An interface declares a type with other parameters, or with a fact of a form that has no meaning.
fn wrong_declaration(drawer: &mut Drawer) -> Question {
    const DECLARATIONS: [&str; 9] = [
        "abstract box a",
        "abstract box a b c",
        "abstract box a (b: perm)",
        "abstract box a b : perm",
        "abstract box a b fact duplicable (box int b)",
        "abstract box a b fact duplicable a => duplicable (box a a)",
        "abstract box a b fact duplicable (option a) => duplicable (box a b)",
        "abstract box a b fact duplicable a",
        "abstract box a b val missing: int",
    ];
    let parameters = ["a", "b"].map(|name| Variable::new(name, Kind::Type));
    let ty = drawer.under(&parameters, Drawer::subject);
    let types = drawer.types.spell("", "");
    let interface = format!("{types}{}\n", drawer.choices.among(&DECLARATIONS));
    let program = with_module(interface, format!("{types}alias box a b = {ty}\n"));
    Question::new("wrong-declaration", program, &drawer.types, &ty)
}

/// A type has a part of the wrong kind or arity, a name out of scope, or a misplaced form.
fn wrong_type(drawer: &mut Drawer) -> Option<Question> {
    drawer.generalise();
    let ty = drawer.subject();
    let sites = ty.sites();
    // Anything but a block before `adopts` would be an error of syntax.
    let has_adopter = ty.contains(&|it| it.form == Form::Adopts);
    let may_change = |it: &&Site| {
        it.ty.kind() != Kind::Value && !(has_adopter && matches!(it.ty.form, Form::Block(_)))
    };
    let site = drawer.choices.any(sites.iter().filter(may_change))?;
    let (topic, wrong) = drawer.under(&site.bound, |it| misshapen(it, site));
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

fn misshapen(drawer: &mut Drawer, site: &Site) -> (&'static str, Ty) {
    let (ty, parts) = (&site.ty, site.ty.parts.iter().cloned());
    let is_applied = matches!(ty.form, Form::Apply(..));
    let unbound = Variable::new("unbound", ty.kind());
    match drawer.choices.below(8) {
        0 | 1 if is_applied && !ty.parts.is_empty() => {
            ("wrong-arity", ty.form.clone().of(parts.skip(1)))
        }
        0..3 if is_applied => ("wrong-arity", ty.form.clone().of(parts.chain([Ty::int()]))),
        3 if !site.is_in_domain => ("misplaced-form", Form::Consumes.of([ty.clone()])),
        4 => ("unbound-name", unbound.ty()),
        5 if ty.kind() == Kind::Type => {
            let subject = drawer.variable(Kind::Type).unwrap_or(Ty::int());
            (
                "wrong-kind",
                Form::Bar.of([ty.clone(), Form::Anchored.of([subject, Ty::int()])]),
            )
        }
        // Under a constraint or a quantifier, a type and a permission are both in their place.
        _ if ty.kind() == Kind::Type => ("wrong-kind", Form::Bar.of([ty.clone(), drawer.ty(0)])),
        _ => ("wrong-kind", Form::Star.of([ty.clone(), drawer.ty(0)])),
    }
}
