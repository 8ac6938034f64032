//! What a type means: code that makes a value of it, and code that uses one in every way it allows.
//!
//! The code goes through the checker like any other, so nothing here has to be exact. Where it is
//! wrong the program is rejected, and the judgment has merely not been tried. Where a judgment is
//! wrongly accepted, some use gets a value of another shape or finds no token, and the run faults.

mod abstract_types;
mod instances;
mod making;
mod using;

use crate::generate::choices::Choices;
use crate::grammar::{Definitions, Form, Mode, Name, Ty};
use std::fmt::{Display, Write};

/// How many forms the code of one program may make or use.
const FUEL: usize = 160;

/// Whether a permission changes hands for good.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hold {
    Given,
    Lent,
}

/// What is known at one point of the code.
#[derive(Clone, Default)]
struct Scene {
    held: Vec<(Ty, Hold)>,
    /// Functions that are called at the end of the scope, when what they need has been found.
    uncalled: Vec<(Name, Ty)>,
    /// Values that are made when first mentioned, each with the type in which it occurs.
    unmade: Vec<(Name, Ty)>,
    /// Values that exist in types only.
    ghosts: Vec<Name>,
    /// Variables that the code cannot write, as they come from opening an existential type.
    nameless: Vec<Name>,
    integers: Vec<(Name, i64)>,
    modes: Vec<(Mode, Name)>,
    /// The named types that are being made or used, so that recursion ends.
    unfolding: Vec<Name>,
}

/// Writes a sequence of statements.
pub struct Writer<'w, 'b> {
    choices: &'w mut Choices<'b>,
    types: &'w Definitions,
    text: String,
    scene: Scene,
    names: usize,
    /// How many ground shapes have been handed out.
    shapes: usize,
    fuel: usize,
    /// Whether an instance owns something even where a constraint mentions its variable.
    is_bold: bool,
    /// The constructor to use where there is a choice.
    favourite: Option<Name>,
}

/// Writes a statement.
macro_rules! put {
    ($writer:expr, $($format:tt)*) => { $writer.line(format_args!($($format)*)) };
}
use put;

impl<'w, 'b> Writer<'w, 'b> {
    pub fn new(choices: &'w mut Choices<'b>, types: &'w Definitions) -> Self {
        Self {
            shapes: choices.below(3),
            choices,
            types,
            text: String::new(),
            scene: Scene::default(),
            names: 0,
            fuel: FUEL,
            is_bold: false,
            favourite: None,
        }
    }

    pub fn favouring(self, favourite: Option<Name>) -> Self {
        Self { favourite, ..self }
    }

    /// A block that uses `value` at a type, if there is a way to. A function is called `times` times.
    pub fn using(mut self, value: &str, ty: &Ty, times: usize) -> Option<String> {
        let ty = ty.explicit();
        self.scope(|it| match ty.is_function() {
            true => (0..times).try_for_each(|_| it.call(value, &ty)),
            false => {
                it.use_value(value, &ty, Hold::Given);
                Some(())
            }
        })?;
        Some(self.text + "  ()\n")
    }

    /// A block whose value has this type, if there is a way to make one.
    pub fn making(mut self, ty: &Ty) -> Option<String> {
        let value = self.make(&ty.explicit(), Hold::Given)?;
        Some(format!("{}  {value}\n", self.text))
    }

    fn line(&mut self, text: impl Display) {
        writeln!(self.text, "  {text}").ok();
    }

    fn fresh(&mut self, stem: char) -> Name {
        self.names += 1;
        smol_str::format_smolstr!("{stem}_{}", self.names)
    }

    /// A variable for the value of an expression.
    fn bind(&mut self, expression: impl Display) -> Name {
        let name = self.fresh('v');
        put!(self, "let {name} = {expression} in");
        name
    }

    fn spend_fuel(&mut self) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1)?;
        Some(())
    }

    /// Takes back what `write` has written, unless it succeeds.
    fn attempt<T>(&mut self, write: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let (length, scene) = (self.text.len(), self.scene.clone());
        let result = write(self);
        if result.is_none() {
            self.text.truncate(length);
            self.scene = scene;
        }
        result
    }

    /// Lets `write` look inside a named type, unless that is being done twice already.
    fn inside<T>(&mut self, ty: &Ty, write: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let is_own = self.types.0.iter().any(|it| it.name == ty.name());
        let may_recur = is_own || ty.name().contains("::");
        let depth = self.scene.unfolding.iter().filter(|it| *it == ty.name());
        if may_recur && depth.count() >= 2 {
            return None;
        }
        self.scene.unfolding.push(ty.name().into());
        let result = write(self);
        self.scene.unfolding.pop();
        result
    }

    /// At its end, a scope calls the functions that it has met, and uses up what it has gained.
    fn scope(&mut self, write: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        let mut outer = self.scene.clone();
        self.scene.uncalled.clear();
        let result = write(self);
        self.call_functions();
        for (permission, _) in self.scene.held.clone() {
            let is_new = outer.held.iter().all(|(old, _)| *old != permission);
            if is_new && self.is_worth_using_again(&permission) {
                self.use_up(&permission);
            }
        }
        outer.held.retain(|it| self.scene.held.contains(it));
        self.scene = outer;
        result
    }

    fn use_in_scope(&mut self, value: &str, ty: &Ty, hold: Hold) {
        self.scope(|it| {
            it.use_value(value, ty, hold);
            Some(())
        });
    }

    /// Others may have changed what is affine or shared. Nobody can change an integer.
    fn is_worth_using_again(&self, permission: &Ty) -> bool {
        permission.form == Form::Anchored
            && (!self.is_duplicable(permission) || permission.parts[1].name().contains("::"))
    }

    fn use_up(&mut self, permission: &Ty) {
        let (value, ty) = (permission.parts[0].name(), &permission.parts[1]);
        let is_opaque = matches!(ty.form, Form::Variable(_));
        if !is_opaque && self.exists(value) && self.take(permission, Hold::Given).is_some() {
            self.use_value(value, ty, Hold::Given);
            self.call_functions();
        }
    }

    fn is_duplicable(&self, ty: &Ty) -> bool {
        self.types.has_mode(Mode::Duplicable, ty, &self.scene.modes)
    }

    fn exists(&self, value: &str) -> bool {
        self.scene.ghosts.iter().all(|ghost| ghost != value)
    }

    fn hold(&mut self, permission: Ty, hold: Hold) {
        if self.scene.held.iter().all(|(old, _)| *old != permission) {
            self.scene.held.push((permission, hold));
        }
    }

    fn take(&mut self, permission: &Ty, hold: Hold) -> Option<()> {
        let position = self.scene.held.iter().position(|it| it.0 == *permission)?;
        if hold == Hold::Given && !self.is_duplicable(permission) {
            (self.scene.held[position].1 == Hold::Given).then_some(())?;
            self.scene.held.remove(position);
        }
        Some(())
    }

    /// The values that are held at a type of which `test` holds, each with that type.
    fn holding(&self, test: impl Fn(&str, &Ty) -> bool) -> Vec<(Name, Ty)> {
        let anchored = self
            .scene
            .held
            .iter()
            .filter(|it| it.0.form == Form::Anchored);
        let pairs = anchored.map(|(it, _)| (it.parts[0].name(), &it.parts[1]));
        let pairs = pairs.filter(|(value, ty)| self.exists(value) && test(value, ty));
        pairs
            .map(|(value, ty)| (value.into(), ty.clone()))
            .collect()
    }

    /// Readies a type for being written: makes the values that it mentions.
    fn writable<'t>(&mut self, ty: &'t Ty) -> Option<&'t Ty> {
        if let Form::Variable(variable) = &ty.form {
            self.force(&variable.name);
            (!self.scene.nameless.contains(&variable.name)).then_some(())?;
        }
        let is_writable = ty.parts.iter().all(|part| self.writable(part).is_some());
        is_writable.then_some(ty)
    }
}

impl Ty {
    pub fn is_function(&self) -> bool {
        match self.form {
            Form::Forall(..) => self.parts[0].is_function(),
            _ => self.form == Form::Arrow,
        }
    }
}
