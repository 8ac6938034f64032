//! The rules that compare one type with another, each as a piece of code.

use super::Claim;
use super::shape::Shape;
use crate::generate::builder::Builder;
use crate::generate::catalogue::Feature;
use crate::generate::choices::Choices;

/// Bodies that take `got` from `<F>` to `<T>`. `<keep F>` is the identity function on `<F>`.
const BODIES: [&str; 20] = [
    "got",
    "(got : <T>)",
    "assert got @ <T>; got",
    "let _, (it : <T>) = (0, got) in it",
    "<keep F> got",
    "<keep F> got",
    "<keep T> got",
    "(<keep F> : (consumes <F>) -> <T>) got",
    "(<keep T> : (consumes <F>) -> <T>) got",
    "(fun [any] (consumes it: any) : any = it) [<T>] got",
    "(fun [any] (consumes it: any, f: (consumes any) -> <T>) : <T> = f it) (got, <keep T>)",
    "(fun (| consumes got @ <F>) : (| got @ <T>) = ()) (); got",
    "let it : <T> = if got == got then got else got in it",
    "let rec one (consumes it: <F>) : <T> = two it and two (consumes it: <F>) : <T> = it in one got",
    "(preserving (got @ <T>) for turn = 1 to 1 do ()); got",
    "let cell = newref 0 in cell := got; assert cell @ ref <T>; cell.contents",
    "let pipe = channel::new [<T>] () in channel::send [<T>] (pipe, got); channel::receive [<T>] pipe",
    "let pair = (got, <keep T>) in pack pair @ {any} (any, (consumes any) -> <T>) witness <T>; \
     let held, reveal = pair in reveal held",
    "let data sink any = Idle | Sink { drain: (consumes any) -> <T> } in \
     let narrow (it: sink <T>) : sink <F> = it in \
     match narrow (Sink { drain = <keep T> }) with Sink { drain } -> drain got end",
    "let data mutable owner any = Idle | Owner adopts ref any in \
     let widen (consumes it: owner <F>) : owner <T> = it in \
     let cell : ref <F> = Ref { contents = got } in let narrow : owner <F> = Owner in \
     give cell to narrow; let wide = widen narrow in take cell from wide; cell.contents",
];

/// An expression that gives the claim's value at the type claimed.
///
/// The value goes through a parameter, so that nothing is known of it but its type.
pub fn convert(b: &mut Builder, claim: &Claim) -> String {
    let Claim {
        value, from, to, ..
    } = claim;
    if is_from_library(from) && is_from_library(to) && b.choices.one_in(3) {
        return through_module(b, claim);
    }
    let body = body(&mut b.choices, from, to);
    format!("((fun (consumes got: {from}) : {to} = {body}) {value})")
}

/// An expression that takes the variable `got` from one type to another, by any rule.
pub fn body(choices: &mut Choices, from: &str, to: &str) -> String {
    let body = choices.among(&BODIES);
    let body = body.replace("<keep F>", "(fun (consumes it: <F>) : <F> = it)");
    let body = body.replace("<keep T>", "(fun (consumes it: <T>) : <T> = it)");
    body.replace("<F>", from).replace("<T>", to)
}

/// Whether another module can write a type. Each name that a program invents has a number.
fn is_from_library(ty: &str) -> bool {
    let is_numbered = |pair: &[u8]| !b" (".contains(&pair[0]) && pair[1].is_ascii_digit();
    !ty.contains("trees::") && !ty.as_bytes().windows(2).any(is_numbered)
}

/// A false claim is made by the interface alone, in a signature or in a definition.
fn through_module(b: &mut Builder, claim: &Claim) -> String {
    b.note(Feature::Modules);
    let Claim {
        value, from, to, ..
    } = *claim;
    let actual = if claim.is_false { from } else { to };
    let (form, shape) = (b.choices.below(4), Shape::choose(b, 0));
    let definition = |ty| match form {
        0 => String::new(),
        1 => format!("alias {} = {ty}\n", shape.name()),
        _ => shape.declaration("", ty),
    };
    let [declared, result, body] = match form {
        0 => [to.into(), from.into(), "got".into()],
        1 => [shape.name(), shape.name(), "got".into()],
        _ => [shape.name(), shape.name(), shape.construction("got")],
    };
    let interface = definition(to) + &format!("val cast: (consumes {from}) -> {declared}\n");
    let cast = format!("val cast (consumes got: {from}) : {result} = {body}\n");
    let module = b.add_unnamed_module(&interface, &(definition(actual) + &cast));
    let call = format!("({module}::cast {value})");
    match form {
        0 | 1 => call,
        _ => shape.selection(&format!("{module}::"), &call),
    }
}
