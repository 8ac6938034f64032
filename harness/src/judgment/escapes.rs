//! Whether a flexible variable can do its job without standing for a variable bound further in.

use super::Question;
use super::cast::Cast;
use crate::grammar::{Binding, Drawer, Form, Kind, Ty, Variable};

/// A type over an inner variable, and the same type as it is written outside that variable's scope.
struct Escape {
    inner: Variable,
    ty: Ty,
    flexible: Variable,
    outside: Ty,
}

pub fn escape(drawer: &mut Drawer) -> Question {
    drawer.generalise();
    let inner = drawer.fresh_of_any_kind();
    let size = drawer.choices.below(3);
    let ty = match drawer.choices.one_in(2) {
        true => drawer.around(&inner.ty(), size),
        false => drawer.ty(size).closed(),
    };
    let fresh = drawer.fresh(inner.kind);
    let (outside, flexible) = match drawer.abstract_part(&ty) {
        Some((general, variable, _)) if !ty.mentions(&inner.name) => (general, variable),
        _ => (ty.replace(&inner, fresh.ty()), fresh),
    };
    let escape = Escape {
        inner,
        ty,
        flexible,
        outside,
    };
    let cast = match drawer.choices.one_in(2) {
        true => escape.out_of_a_package(drawer),
        false => escape.out_of_a_function(drawer),
    };
    cast.ask("scope", drawer)
}

impl Escape {
    /// A polymorphic function returns what its previous call was given.
    fn out_of_a_function(&self, drawer: &mut Drawer) -> Cast {
        let Self {
            inner,
            ty,
            flexible,
            outside,
        } = self;
        let option = |ty: &Ty| Ty::apply("option", [ty.clone()]);
        let cell = |ty: &Ty| Ty::apply("wref::wref", [option(ty)]);
        let later = drawer.fresh(flexible.kind);
        let relayed = cell(&outside.replace(flexible, later.ty()));
        let (stored, detour) = match drawer.choices.below(5) {
            0 => (
                outside.clone(),
                format!("let flex {later} in assert cell @ {relayed}; "),
            ),
            1 => (
                Variable::new("whole", Kind::Type).ty(),
                format!("let flex {later} in assert cell @ {relayed}; "),
            ),
            2 => (Variable::new("whole", Kind::Type).ty(), String::new()),
            _ => (outside.clone(), String::new()),
        };
        let swap = match drawer.choices.below(4) {
            0 => format!(
                "let data box = Box {{ held: {ty} }} in
  match wref::swap [(option box)] (cell, Some {{ contents = Box {{ held = it }} }}) with
  None -> None | Some {{ contents }} -> Some {{ contents = contents.held }} end"
            ),
            1 => format!(
                "let alias same = {ty} in wref::swap [(option same)] (cell, Some {{ contents = it }})"
            ),
            _ => format!(
                "wref::swap [{}] (cell, Some {{ contents = it }})",
                option(ty)
            ),
        };
        let body = format!(
            "let flex whole in let flex {flexible} in let cell = wref::new [{}] None in
  fun [{inner}] (consumes it: {ty}) : {} = {detour}{swap}",
            option(&stored),
            option(ty)
        );
        let function = ty.clone().into_function(option(ty));
        let result = function.for_all(std::slice::from_ref(inner));
        Cast::new(drawer, Ty::unit(), result).with_body(body)
    }

    /// Two packages are opened at one type, and their contents are mixed.
    fn out_of_a_package(&self, drawer: &mut Drawer) -> Cast {
        let Self {
            inner,
            ty,
            flexible,
            outside,
        } = self;
        let with_reader =
            |ty: &Ty| Form::Tuple.of([ty.clone(), ty.clone().into_function(Ty::int())]);
        let package = Form::Exists(inner.clone(), Binding::Written).of([with_reader(ty)]);
        let opened = with_reader(outside);
        let opening = match drawer.choices.below(4) {
            0 => format!(
                "let flex {flexible} in let reveal (consumes it: {package}) : {opened} = it in"
            ),
            1 => format!(
                "let flex {flexible} in let reveal : (consumes {package}) -> {opened} =
  fun (consumes it: {package}) : {package} = it in"
            ),
            2 => format!("let reveal [{flexible}] (consumes it: {opened}) : {opened} = it in"),
            _ => format!("let reveal (consumes it: {package}) : {package} = it in"),
        };
        let body = format!(
            "{opening}\n  let held, _ = reveal got in let _, read = reveal other in read held"
        );
        let mut cast = Cast::new(drawer, package.clone(), Ty::int()).with_body(body);
        cast.parameters.push(("other", package));
        cast
    }
}
