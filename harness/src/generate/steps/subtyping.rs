//! A value goes from one type to another: to a supertype, or by mistake to one that it lacks.

use crate::generate::builder::{Builder, emit};
use crate::generate::catalogue::{Feature, Mistake};
use crate::generate::model::{Hiding, INVENTED, TREE, Ty, Variance, Wrapper};
use crate::generate::routes::{self, Claim};
use crate::generate::scope::{Need, Variable};

/// How many changed types are tried in search of one that the value lacks.
const TRIALS: usize = 8;

pub fn convert(b: &mut Builder, mistake: Option<Mistake>) {
    let subject = match mistake {
        Some(Mistake::WrongVariance) => with_negative_part(b),
        Some(Mistake::FalseSignature) => of_library_type(b),
        _ => b.subject(Need::of(mistake).closed()),
    };
    let Some(kind) = mistake.filter(|&kind| kind != Mistake::UseAfterMove) else {
        return widen(b, subject, mistake);
    };
    let mut candidates = (0..TRIALS).map(|_| {
        let changed = match kind {
            Mistake::WrongVariance => with_unknown(b, &subject.ty),
            _ => distorted(b, &subject.ty),
        };
        let is_nameable = kind != Mistake::FalseSignature || is_from_library(&changed);
        (is_nameable && b.types.clashes(&changed, &subject.value)).then_some(changed)
    });
    let Some(target) = candidates.find_map(|candidate| candidate) else {
        return b.keep(subject);
    };
    let mark = b.blame(kind);
    let name = match kind {
        Mistake::ConfusedVariables => through_variables(b, &subject, &target, &mark),
        Mistake::FalseSignature => through_module(b, &subject, &target, Some(&mark)),
        _ => coerce(b, &subject, &target, &mark),
    };
    let weight = b.full_observation(&name, &target);
    emit!(b, "print (1 + {weight});");
}

/// Moves the subject to a supertype. The mistake is to use both it and the result.
fn widen(b: &mut Builder, subject: Variable, mistake: Option<Mistake>) {
    let target = related(b, &subject.ty, Variance::COVARIANT);
    let keeps_token = b.types.holds_token(&target, &subject.value);
    if let Some(kind) = mistake.filter(|_| keeps_token && b.choices.below(3) > 0) {
        return widen_and_keep(b, &subject, &target, kind);
    }
    let name = if is_from_library(&subject.ty) && b.tries(Feature::Modules, 2) {
        through_module(b, &subject, &target, None)
    } else {
        coerce(b, &subject, &target, "")
    };
    match mistake {
        Some(kind) if keeps_token => {
            let result = b.variable(name, target, subject.value.clone());
            b.spend(&result);
            b.misuse(kind, &subject, &subject.ty);
        }
        _ => b.introduce(name, target, subject.value),
    }
}

/// The same mistake in a function, where nothing is known of the value but its type.
fn widen_and_keep(b: &mut Builder, subject: &Variable, target: &Ty, kind: Mistake) {
    let (from, to) = (b.types.atom(&subject.ty), b.types.atom(target));
    let (spender, weigher) = (b.spender(target), b.weigher(&subject.ty));
    let (function, mark) = (b.fresh("both"), b.blame(kind));
    b.declare(&format!(
        "val {function} (consumes v: {from}) : ({to}, {from}) = (v, v){mark}\n"
    ));
    emit!(b, "let wide, narrow = {function} {} in", subject.name);
    emit!(b, "print ({spender} wide + {weigher} narrow);");
}

/// Whether another module can write the type.
fn is_from_library(ty: &Ty) -> bool {
    !ty.mentions(&|part| matches!(part, Ty::Named(definition, _) if *definition >= TREE))
}

fn of_library_type(b: &mut Builder) -> Variable {
    let (ty, value) = b.invent();
    if is_from_library(&ty) {
        return b.construct(ty, value);
    }
    let ty = Ty::reference(Ty::Int);
    let value = b.types.sample(&ty);
    b.construct(ty, value)
}

/// Passes the subject through a module, which gives it back at `target`.
///
/// With the `mark` of a mistake, only the interface says `target`, in a signature or a definition.
fn through_module(b: &mut Builder, subject: &Variable, target: &Ty, mark: Option<&str>) -> String {
    let (from, to) = (b.types.atom(&subject.ty), b.types.atom(target));
    let actual = if mark.is_some() { &from } else { &to };
    let (definition, result, body, field) = b.choices.among(&[
        (None, to.as_str(), "v", ""),
        (Some(["alias t = ", "\n"]), "t", "v", ""),
        (
            Some(["data t = T { held: ", " }\n"]),
            "t",
            "T { held = v }",
            ".held",
        ),
    ]);
    let define = |ty: &str| definition.map_or(String::new(), |around| around.join(ty));
    let interface = format!("{}val cast: (consumes {from}) -> {result}\n", define(&to));
    let result = if definition.is_some() { result } else { actual };
    let implementation = format!(
        "{}val cast (consumes v: {from}) : {result} = {body}\n",
        define(actual)
    );
    let module = b.add_unnamed_module(&interface, &implementation);
    let (old, new) = (b.mention(subject), b.fresh("x"));
    emit!(
        b,
        "let {new} = ({module}::cast {old}){field} in{}",
        mark.unwrap_or_default()
    );
    new
}

/// Passes the subject through a function that has two type variables where the two types differ.
fn through_variables(b: &mut Builder, subject: &Variable, target: &Ty, mark: &str) -> String {
    let (context, parts) = difference(&subject.ty, target);
    let [from, to] =
        [0, 1].map(|index| b.types.atom(&context.instantiate(&[Ty::Parameter(index)])));
    let [one, other] = parts.map(|part| b.types.atom(part));
    let (old, new, function) = (b.mention(subject), b.fresh("x"), b.fresh("cast"));
    b.declare(&format!(
        "val {function} [a, b] (consumes v: {from}) : {to} = v{mark}\n"
    ));
    emit!(b, "let {new} = {function} [{one}, {other}] {old} in");
    new
}

/// What two types have in common around a parameter, and what each has in its place.
fn difference<'t>(one: &'t Ty, other: &'t Ty) -> (Ty, [&'t Ty; 2]) {
    for (position, (left, right)) in one.children().iter().zip(other.children()).enumerate() {
        if one.with_child(position, right) == *other {
            let (context, parts) = difference(left, right);
            return (one.with_child(position, &context), parts);
        }
    }
    (Ty::Parameter(0), [one, other])
}

/// Binds a new name to the subject at `target`, by one of the rules that compare types.
fn coerce(b: &mut Builder, subject: &Variable, target: &Ty, mark: &str) -> String {
    let (old, new, function) = (b.mention(subject), b.fresh("x"), b.fresh("cast"));
    let (from, to) = (b.types.atom(&subject.ty), b.types.atom(target));
    if !b.portable && b.choices.one_in(3) {
        let claim = Claim {
            value: &old,
            from: &from,
            to: &to,
            is_closed: false,
            is_false: !mark.is_empty(),
        };
        let route = routes::convert(b, &claim);
        emit!(b, "let {new} = {route} in{mark}");
        return new;
    }
    let identity = |ty: &str| format!("(fun (consumes v: {ty}) : {ty} = v)");
    let through = |b: &mut Builder, definition: String| {
        b.declare(&format!("val {function} {definition}{mark}\n"));
        emit!(b, "let {new} = {function} {old} in");
    };
    match b.choices.below(9) {
        0 => emit!(b, "let {new} : {to} = {old} in{mark}"),
        1 => emit!(b, "let {new} = ({old} : {to}) in{mark}"),
        2 => emit!(b, "assert {old} @ {to}; let {new} = {old} in{mark}"),
        3 => emit!(b, "let {new} = {} {old} in{mark}", identity(&to)),
        form @ (4 | 5) => {
            b.note(Feature::FunctionSubtyping);
            let identity = identity(if form == 4 { &from } else { &to });
            through(b, format!(": (consumes {from}) -> {to} = {identity}"));
        }
        _ => through(b, format!("(consumes v: {from}) : {to} = v")),
    }
    new
}

/// A supertype of `ty` in a covariant place, and a subtype in a contravariant one.
fn related(b: &mut Builder, ty: &Ty, place: Variance) -> Ty {
    if place.positive == place.negative {
        return ty.clone();
    }
    let position = b.choices.any(0..ty.children().len());
    if let Some(position) = position.filter(|_| !b.choices.one_in(4)) {
        let place = place.then(b.types.variance(ty, position));
        return ty.with_child(position, &related(b, &ty.children()[position], place));
    }
    if b.tries(Feature::BarTypes, 3) {
        return Ty::wrapped(
            b.choices.among(&[Wrapper::Bar, Wrapper::Singleton]),
            ty.clone(),
        );
    }
    match (ty, place.positive) {
        (Ty::Unknown, false) => Ty::reference(Ty::Int),
        (_, false) => b.types.head(ty),
        (Ty::Wrapped(Wrapper::Reader, domain), _) => Ty::Wrapped(Wrapper::Consumer, domain.clone()),
        (Ty::Hidden(Hiding::SharedPackage), _) => Ty::Hidden(Hiding::Package),
        _ if b.choices.one_in(3) => b.types.head(ty),
        _ => Ty::Unknown,
    }
}

/// A type that differs from `ty` in one place.
fn distorted(b: &mut Builder, ty: &Ty) -> Ty {
    let children = ty.children();
    if let Some(position) = b
        .choices
        .any(0..children.len())
        .filter(|_| !b.choices.one_in(3))
    {
        return ty.with_child(position, &distorted(b, &children[position]));
    }
    let reshapes = b.choices.below(3) > 0;
    match ty {
        Ty::Tuple(_) | Ty::Named(..) if reshapes && children.len() > 1 && b.choices.one_in(2) => {
            ty.map(|index, _| children[(index + 1) % children.len()].clone())
        }
        Ty::Tuple(parts) if reshapes && parts.len() > 2 => Ty::Tuple(parts[..2].into()),
        Ty::Tuple(parts) if reshapes => Ty::Tuple([parts, &[Ty::Int][..]].concat().into()),
        Ty::Named(definition, arguments) if reshapes => {
            let library = 0..TREE;
            let all = library.chain(INVENTED..b.types.next_index());
            let alike = all.filter(|&other| b.types.arity(other) == arguments.len());
            Ty::Named(
                b.choices.any(alike).unwrap_or(*definition),
                arguments.clone(),
            )
        }
        Ty::Wrapped(Wrapper::Consumer, domain) if reshapes => {
            Ty::Wrapped(Wrapper::Reader, domain.clone())
        }
        Ty::Wrapped(Wrapper::OneShot, held) => Ty::Wrapped(Wrapper::Maker, held.clone()),
        Ty::Hidden(Hiding::Package) => Ty::Hidden(Hiding::SharedPackage),
        Ty::Int | Ty::Unknown => Ty::reference(Ty::Int),
        _ => Ty::Int,
    }
}

/// `ty` with one part forgotten, as if every place were covariant.
fn with_unknown(b: &mut Builder, ty: &Ty) -> Ty {
    match b.choices.any(0..ty.children().len()) {
        Some(position) => ty.with_child(position, &with_unknown(b, &ty.children()[position])),
        None => Ty::Unknown,
    }
}

/// A new variable whose type has a parameter that is not covariant, and shows it.
fn with_negative_part(b: &mut Builder) -> Variable {
    let definition = b.invent_data_around_functions();
    let arguments = (0..b.types.arity(definition)).map(|_| Ty::Int);
    let ty = Ty::Named(definition, arguments.collect());
    let forgetful = ty.map(|_, _| Ty::Unknown);
    let mut value = b.types.sample(&ty);
    for _ in 0..TRIALS {
        if !b.types.clashes(&forgetful, &value) {
            value = b.types.value(&ty, &mut b.choices);
        }
    }
    b.construct(ty, value)
}
