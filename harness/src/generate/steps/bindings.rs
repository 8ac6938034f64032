//! Steps on whole variables: binding, aliasing, copying, moving and consuming.

use super::meanwhile;
use crate::generate::builder::{Builder, emit};
use crate::generate::catalogue::Mistake;
use crate::generate::model::{INVENTED, OPTION, REF, Ty, Value};
use crate::generate::scope::{Need, Variable};

/// Binds one or two new values, which do not depend on each other.
pub fn bind(b: &mut Builder, _: Option<Mistake>) {
    let mut statements = Vec::new();
    let mut bound = Vec::new();
    for _ in 0..=b.choices.below(2) {
        let (ty, value) = b.invent();
        let (name, statement) = b.binding(&ty, &value);
        statements.push(statement);
        bound.push((name, ty, value));
    }
    b.independent_lines(statements);
    for (name, ty, value) in bound {
        b.introduce(name, ty, value);
    }
}

/// Consumes a variable. The mistake is to use one that was consumed, here or long before.
pub fn spend(b: &mut Builder, mistake: Option<Mistake>) {
    if mistake.is_none() || b.block.spent.is_empty() {
        let subject = b.subject(Need::of(mistake));
        b.spend(&subject);
    }
    if let Some(kind) = mistake {
        meanwhile(b);
        let stale = b.choices.among(&b.block.spent);
        b.misuse(kind, &stale, &stale.ty);
    }
}

/// Gives a variable another name, directly or by way of a tuple or a field.
pub fn alias(b: &mut Builder, mistake: Option<Mistake>) {
    let mut subject = b.subject(Need::of(mistake));
    let (old, new) = (b.mention(&subject), b.fresh("x"));
    match b.choices.below(6) {
        0 => emit!(b, "let {new} = {old} in"),
        1 => emit!(b, "let _, {new} = (0, {old}) in"),
        2 => emit!(b, "let {new} = (Some {{ contents = {old} }}).contents in"),
        3 => emit!(
            b,
            "let Ref {{ contents = {new} }} = Ref {{ contents = {old} }} in"
        ),
        4 => emit!(b, "let (_ as {new}) = {old} in"),
        _ => emit!(b, "let {new} = !(Ref {{ contents = {old} }}) in"),
    }
    subject.aliases.push(new);
    match mistake {
        None => b.keep(subject),
        Some(kind) => {
            b.spend(&subject);
            b.misuse(kind, &subject, &subject.ty);
        }
    }
}

/// Relies on a type being duplicable, in a function that knows nothing but the type.
///
/// The mistake is the same code on a type with a mutable block somewhere inside.
pub fn copy(b: &mut Builder, mistake: Option<Mistake>) {
    let need = Need {
        duplicable: mistake.is_none(),
        ..Need::of(mistake).closed()
    };
    // A bare reference is the case that no checker gets wrong, so a deeper one is preferred.
    let (ty, value) = b.invent_meeting(need);
    let subject = b.construct(ty, value);
    let (name, t, weigher) = (
        b.fresh("copy"),
        b.types.atom(&subject.ty),
        b.weigher(&subject.ty),
    );
    let pair = format!("({t}, {t})");
    let captures = mistake.map_or_else(|| b.choices.one_in(4), |m| m == Mistake::AffineCapture);
    let mark = mistake.map(|kind| b.blame(kind)).unwrap_or_default();
    let definition = match b.choices.below(3) {
        _ if captures => {
            format!("(consumes v: {t}) : {pair} = let get () : {t} = v in (get (), get ())")
        }
        0 => format!("(consumes v: {t}) : {pair} = (v, v)"),
        1 => format!("(consumes v: {t}) : {pair} = let same (w: {t}) : {t} = w in (same v, v)"),
        _ => format!(
            "(consumes v: {t}) : {pair} = \
             let two [a] duplicable a => (w: a) : (a, a) = (w, w) in two [{t}] v"
        ),
    };
    b.declare(&format!("val {name} {definition}{mark}\n"));
    let (first, second) = (b.fresh("x"), b.fresh("x"));
    emit!(b, "let {first}, {second} = {name} {} in", subject.name);
    emit!(b, "print ({weigher} {first} + {weigher} {second});");
    b.predict(2 * b.weight(&subject));
    if mistake.is_none() {
        b.introduce(second, subject.ty, subject.value);
    }
}

/// Moves a variable into a new tuple or block.
pub fn pack(b: &mut Builder, mistake: Option<Mistake>) {
    let subject = b.subject(Need::of(mistake));
    let whole = match mistake {
        Some(Mistake::SamePermissionTwice) => {
            let pair = into_tuple(b, vec![subject.clone(), subject]);
            return b.misuse(Mistake::SamePermissionTwice, &pair, &pair.ty);
        }
        _ if b.choices.one_in(3) => {
            let other = b.subject(Need::default());
            let mut parts = vec![subject.clone(), other];
            parts.rotate_left(b.choices.below(2));
            into_tuple(b, parts)
        }
        _ => {
            let invented = (INVENTED..b.types.next_index()).filter(|_| subject.ty.is_closed());
            let holders = [REF, OPTION].into_iter().chain(invented);
            let holders = holders.filter(|&definition| hole(b, definition).is_some());
            let definition = b.choices.among(&holders.collect::<Vec<_>>());
            into_block(b, definition, &subject)
        }
    };
    match mistake {
        None => b.keep(whole),
        Some(kind) => {
            b.spend(&whole);
            meanwhile(b);
            b.misuse(kind, &subject, &subject.ty);
        }
    }
}

pub fn into_tuple(b: &mut Builder, parts: Vec<Variable>) -> Variable {
    let name = b.fresh("x");
    let names: Vec<_> = parts.iter().map(|part| b.mention(part)).collect();
    emit!(b, "let {name} = ({}) in", names.join(", "));
    let (types, values): (Vec<_>, _) = parts.into_iter().map(|p| (p.ty, p.value)).unzip();
    b.variable(name, Ty::Tuple(types.into()), Value::Tuple(values))
}

/// A branch and a field of it whose type is the first parameter.
fn hole(b: &Builder, definition: usize) -> Option<(usize, usize)> {
    let mut branches = b.types.branches(definition).iter().enumerate();
    branches.find_map(|(index, branch)| {
        let field = branch.fields.iter().position(|f| f.1 == Ty::Parameter(0));
        Some((index, field?))
    })
}

/// Builds a block around `part`, with new values in its other fields.
pub fn into_block(b: &mut Builder, definition: usize, part: &Variable) -> Variable {
    let (index, field) = hole(b, definition).unwrap_or_default();
    let branch = b.types.branches(definition)[index].clone();
    let mut arguments = vec![Ty::Int; b.types.arity(definition)];
    arguments[0] = part.ty.clone();
    let types = branch.field_types(&arguments);
    let fields = types.iter().enumerate().map(|(position, ty)| {
        if position == field {
            (part.value.clone(), b.mention(part))
        } else {
            b.fresh_value(ty)
        }
    });
    let (fields, expressions): (_, Vec<_>) = fields.unzip();
    let (name, ty) = (b.fresh("x"), Ty::named(definition, arguments));
    let annotation = b.annotation(&ty);
    emit!(
        b,
        "let {name}{annotation} = {} in",
        branch.applied_to(&expressions)
    );
    let value = Value::Block {
        definition,
        branch: index,
        fields,
    };
    b.variable(name, ty, value)
}
