//! Invented functions. The body is written first, and the signature then says what it did.

use super::meanwhile;
use crate::generate::builder::{Block, Builder, emit};
use crate::generate::catalogue::{Feature, Mistake};
use crate::generate::constructing::consumes_if;
use crate::generate::model::{Rigid, Ty};
use crate::generate::scope::{Need, Variable};
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
enum Passing {
    Argument,
    /// The function names the outer variable, and takes its permission.
    Permission,
    /// The function names the outer variable, and fails to take its permission.
    Capture,
}

struct Input {
    outer: Variable,
    /// The same value as the body first sees it.
    inner: Variable,
    passing: Passing,
    /// The body's view of it at the end, if it is still there.
    after: Option<Variable>,
    /// It is part of the mistake, so the body leaves it to that and the caller drops it.
    is_culprit: bool,
}

#[derive(Default)]
struct Function {
    inputs: Vec<Input>,
    variables: Vec<Rc<Rigid>>,
    constraints: String,
    result: Option<Variable>,
    /// It counts down by calling itself before it runs its body.
    is_recursive: bool,
}

/// Defines a function over some variables, and calls it a little later.
pub fn function(b: &mut Builder, mistake: Option<Mistake>) {
    let is_closure = b.tries(Feature::Closures, 2) || mistake == Some(Mistake::AffineCapture);
    let mut function = Function::over_variables(b, is_closure, mistake);
    let is_local = is_closure
        || function
            .inputs
            .iter()
            .any(|input| !input.outer.ty.is_closed());
    let name = b.fresh("f");
    let block = Block {
        indent: 1,
        runs: b.block.runs,
        ..Block::default()
    };
    let block = if is_local { b.inner_block() } else { block };
    let (body, ()) = b.within(block, |b| function.write_body(b, &name, mistake));
    let mut head = function.head(b, &name);
    if let Some(kind) = mistake.filter(|&kind| kind != Mistake::SamePermissionTwice) {
        head += &b.blame(kind);
    }
    if is_local {
        emit!(b, "let {head}");
        b.block.text.push_str(&body.text);
        emit!(b, "in");
    } else {
        b.declare_function(&head, &body);
    }
    meanwhile(b);
    b.block.output.push_str(&body.output);
    function.call(b, &name, mistake);
}

impl Function {
    fn over_variables(b: &mut Builder, is_closure: bool, mistake: Option<Mistake>) -> Function {
        let mut function = Function {
            is_recursive: b.choices.one_in(6),
            ..Function::default()
        };
        let passing = |b: &mut Builder| match is_closure && !b.choices.one_in(3) {
            true => Passing::Permission,
            false => Passing::Argument,
        };
        let first = b.subject(Need::of(mistake));
        if mistake == Some(Mistake::SamePermissionTwice) {
            function.add(b, first.clone(), Passing::Argument, true);
        }
        let how = match mistake {
            Some(Mistake::AffineCapture) => Passing::Capture,
            _ => passing(b),
        };
        function.add(b, first, how, mistake.is_some());
        for other in b.take_some_owned(2) {
            let how = passing(b);
            function.add(b, other, how, false);
        }
        let shift = b.choices.below(function.inputs.len());
        function.inputs.rotate_left(shift);
        function
    }

    fn add(&mut self, b: &mut Builder, outer: Variable, passing: Passing, is_culprit: bool) {
        let mut inner = outer.inherited();
        if passing == Passing::Argument {
            let name = b.fresh("x");
            inner = b.variable(name, inner.ty, inner.value);
            if !is_culprit && b.tries(Feature::TypePolymorphism, 2) {
                inner.ty = self.generalise(b, &inner.ty);
            }
        }
        self.inputs.push(Input {
            outer,
            inner,
            passing,
            after: None,
            is_culprit,
        });
    }

    /// Puts a new type variable in the place of `ty`, or of a covariant part of it.
    fn generalise(&mut self, b: &mut Builder, ty: &Ty) -> Ty {
        let children = 0..ty.children().len();
        let children = children.filter(|&child| !b.types.variance(ty, child).negative);
        if let Some(child) = b.choices.any(children).filter(|_| !b.choices.one_in(4)) {
            return ty.with_child(child, &self.generalise(b, &ty.children()[child]));
        }
        let name = b.fresh("a");
        let duplicable = b.types.is_duplicable(ty) && b.tries(Feature::Modes, 2);
        if duplicable {
            self.constraints += &format!("duplicable {name} => ");
        } else if b.types.is_exclusive(ty) && b.tries(Feature::Modes, 2) {
            self.constraints += &format!("exclusive {name} => ");
        }
        let rigid = Rc::new(Rigid {
            name,
            actual: ty.clone(),
            duplicable,
        });
        self.variables.push(rigid.clone());
        Ty::Rigid(rigid)
    }

    fn write_body(&mut self, b: &mut Builder, name: &str, mistake: Option<Mistake>) {
        if self.is_recursive {
            let arguments = self.arguments(|input| input.inner.name.clone());
            let binders = self.binders();
            emit!(
                b,
                "if fuel > 0 then {name}{binders} (fuel - 1{arguments}) else begin"
            );
        }
        for input in &self.inputs {
            match mistake.filter(|_| input.is_culprit) {
                None => b.keep(input.inner.clone()),
                Some(Mistake::LoanNotReturned) => b.spend(&input.inner),
                Some(_) => b.show(std::slice::from_ref(&input.inner)),
            }
        }
        meanwhile(b);
        meanwhile(b);
        let returns = b.choices.below(3) > 0;
        self.result = b.take_if(|_, _| returns);
        b.show_unseen();
        let result = self
            .result
            .as_ref()
            .map_or("()".into(), |result| b.mention(result));
        emit!(b, "{result}{}", if self.is_recursive { " end" } else { "" });
        for input in &mut self.inputs {
            let borrowed = input.is_culprit.then(|| input.inner.clone());
            input.after = borrowed.or_else(|| b.take(input.inner.id));
        }
    }

    /// Each argument's text, with a comma before it.
    fn arguments(&self, mut text: impl FnMut(&Input) -> String) -> String {
        let inputs = self.inputs.iter();
        let arguments = inputs.filter(|input| input.passing == Passing::Argument);
        arguments
            .map(|input| format!(", {}", text(input)))
            .collect()
    }

    fn binders(&self) -> String {
        let names: Vec<_> = self.variables.iter().map(|v| v.name.as_str()).collect();
        if names.is_empty() {
            String::new()
        } else {
            format!(" [{}]", names.join(", "))
        }
    }

    /// The definition, up to its `=`.
    fn head(&self, b: &Builder, name: &str) -> String {
        let mut domain = self.arguments(|input| {
            let (consumes, inner) = (consumes_if(!input.is_borrowed()), &input.inner);
            format!("{consumes}{}: {}", inner.name, b.types.spell(&inner.ty))
        });
        domain = self.with_fuel("fuel: int", &domain);
        let (mut taken, mut given) = (Vec::new(), Vec::new());
        for input in &self.inputs {
            if input.passing == Passing::Permission {
                let consumes = consumes_if(!input.is_borrowed());
                taken.push(format!("{consumes}{}", b.permission(&input.inner)));
            }
            if let Some(after) = input.after.as_ref().filter(|_| !input.is_borrowed()) {
                given.push(format!(
                    "{} @ {}",
                    input.inner.name,
                    b.types.spell(&after.ty)
                ));
            }
        }
        if !taken.is_empty() {
            domain += &format!(" | {}", taken.join(" * "));
        }
        let mut codomain = self
            .result
            .as_ref()
            .map_or("()".into(), |r| b.types.spell(&r.ty));
        if !given.is_empty() {
            codomain = format!("({codomain} | {})", given.join(" * "));
        }
        let recursive = if self.is_recursive { "rec " } else { "" };
        let (binders, constraints) = (self.binders(), &self.constraints);
        format!("{recursive}{name}{binders} {constraints}({domain}) : {codomain} =")
    }

    fn with_fuel(&self, fuel: &str, arguments: &str) -> String {
        if self.is_recursive {
            format!("{fuel}{arguments}")
        } else {
            arguments.trim_start_matches(", ").into()
        }
    }

    fn call(self, b: &mut Builder, name: &str, mistake: Option<Mistake>) {
        let is_instantiated = b.is_explicit() || !self.constraints.is_empty();
        let actuals: Vec<_> = self
            .variables
            .iter()
            .map(|v| b.types.atom(&v.actual))
            .collect();
        let mut call = name.to_string();
        if is_instantiated && !actuals.is_empty() {
            call += &format!(" [{}]", actuals.join(", "));
        }
        let arguments = self.arguments(|input| b.mention(&input.outer));
        let result = b.fresh("x");
        let pattern = if self.result.is_some() { &result } else { "()" };
        let statement = format!(
            "let {pattern} = {call} ({}) in",
            self.with_fuel("2", &arguments)
        );
        match mistake {
            Some(kind @ Mistake::SamePermissionTwice) => b.wrong(kind, statement),
            _ => b.line(statement),
        }
        for input in self.inputs {
            match input.after {
                Some(_) if input.is_culprit => b.show(&[input.outer]),
                Some(after) => {
                    b.keep(
                        input
                            .outer
                            .updated(after.ty.outside(&self.variables), after.value),
                    );
                }
                // Inference may pick a singleton for a type variable, and then nothing is consumed.
                None if is_instantiated || actuals.is_empty() => b.record_spent(&input.outer),
                None => {}
            }
        }
        if let Some(returned) = self.result {
            b.introduce(result, returned.ty.outside(&self.variables), returned.value);
        }
    }
}

impl Input {
    fn is_borrowed(&self) -> bool {
        let after = self.after.as_ref();
        after.is_some_and(|after| after.ty == self.inner.ty)
    }
}
