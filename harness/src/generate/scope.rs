//! Who owns what: variables enter a scope, move out of it, and are shown before it ends.

use super::Edit;
use super::builder::{Builder, emit};
use super::catalogue::{Feature, Mistake};
use super::model::{Definitions, Ty, Value};

#[derive(Clone, Debug)]
pub struct Variable {
    /// Tells it apart when it comes back from an inner block.
    pub id: usize,
    pub name: String,
    /// Other names that the checker knows to be equal to it.
    pub aliases: Vec<String>,
    pub ty: Ty,
    pub value: Value,
    /// Whether its present value has had no effect on the output yet.
    pub unseen: bool,
}

/// What a step asks of the variable that it works on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Need {
    /// It owns a mutable block.
    pub token: bool,
    /// Its type has no type variable.
    pub closed: bool,
    pub duplicable: bool,
    pub exclusive: bool,
    /// Its type leaves a join no choice.
    pub plain: bool,
    /// Weighing it goes wrong on a value of another shape.
    pub observable: bool,
}

impl Need {
    /// What a step must ask for, to be able to make this mistake.
    pub fn of(mistake: Option<Mistake>) -> Need {
        Need {
            token: mistake.is_some_and(Mistake::is_about_ownership),
            observable: mistake.is_some_and(|kind| !kind.is_about_ownership()),
            ..Need::default()
        }
    }

    pub fn closed(self) -> Need {
        Need {
            closed: true,
            ..self
        }
    }

    pub fn is_met(self, types: &Definitions, ty: &Ty, value: &Value) -> bool {
        (!self.closed || ty.is_closed())
            && (!self.duplicable || types.is_duplicable(ty))
            && (!self.exclusive || types.is_exclusive(ty))
            && (!self.plain || types.is_plain(ty))
            && (!self.observable || !types.is_opaque(ty))
            && (!self.token || types.holds_token(ty, value))
    }
}

impl Variable {
    /// The variable as an inner block sees it, which is not obliged to show it.
    pub fn inherited(&self) -> Variable {
        Variable {
            unseen: false,
            ..self.clone()
        }
    }

    /// The variable after it was changed in place.
    pub fn updated(self, ty: Ty, value: Value) -> Variable {
        Variable {
            ty,
            value,
            unseen: true,
            ..self
        }
    }
}

impl Builder<'_> {
    /// The variable that the text has just bound to `name`. It is not yet in the scope.
    pub fn variable(&mut self, name: String, ty: Ty, value: Value) -> Variable {
        Variable {
            id: self.number(),
            name,
            aliases: Vec::new(),
            ty,
            value,
            unseen: true,
        }
    }

    /// Puts in the scope what the text has just bound to `name`.
    pub fn introduce(&mut self, mut name: String, ty: Ty, value: Value) {
        if self.edit == Some(Edit::AddAlias) {
            self.uncounted_line(format_args!("let {name}_too = {name} in"));
            name += "_too";
        }
        let variable = self.variable(name, ty, value);
        self.block.scope.push(variable);
    }

    /// Binds a variable to a new value. It is not yet in the scope.
    pub fn construct(&mut self, ty: Ty, value: Value) -> Variable {
        let (name, statement) = self.binding(&ty, &value);
        self.movable_line(statement);
        self.variable(name, ty, value)
    }

    /// A new name, and the statement that binds it to a new value.
    pub fn binding(&mut self, ty: &Ty, value: &Value) -> (String, String) {
        let name = self.fresh("x");
        let expression = self.expression(ty, value);
        let statement = format!("let {name}{} = {expression} in", self.annotation(ty));
        (name, statement)
    }

    /// ` : t`, or nothing.
    pub fn annotation(&mut self, ty: &Ty) -> String {
        if *ty != Ty::Int && self.is_explicit() {
            format!(" : {}", self.types.spell(ty))
        } else {
            String::new()
        }
    }

    /// ` [t, u]`, or nothing.
    pub fn application(&mut self, arguments: &[&str]) -> String {
        if self.is_explicit() {
            format!(" [{}]", arguments.join(", "))
        } else {
            String::new()
        }
    }

    /// Takes a variable that passes `test` out of the scope. A duplicable one also stays there.
    pub fn take_if(&mut self, test: impl Fn(&Definitions, &Variable) -> bool) -> Option<Variable> {
        let scope = self.block.scope.iter().rev();
        let fitting = scope.filter(|variable| test(&self.types, variable));
        let id = self.choices.any(fitting)?.id;
        self.take(id)
    }

    /// Takes a variable out of the scope, if it is still there. A duplicable one also stays there.
    pub fn take(&mut self, id: usize) -> Option<Variable> {
        let scope = &mut self.block.scope;
        let position = scope.iter().position(|variable| variable.id == id)?;
        if self.types.is_duplicable(&scope[position].ty) {
            let copy = scope[position].clone();
            scope[position].unseen = false;
            Some(copy)
        } else {
            Some(scope.remove(position))
        }
    }

    /// Takes a variable that meets `need`: most often one that exists, and otherwise a new one.
    ///
    /// Ownership is the point, so it usually holds a token.
    pub fn subject(&mut self, mut need: Need) -> Variable {
        need.token |= !need.duplicable && self.choices.below(4) > 0;
        let is_new = self.choices.one_in(5);
        let existing = self.take_if(|types, v| !is_new && need.is_met(types, &v.ty, &v.value));
        existing.unwrap_or_else(|| {
            let (ty, value) = self.invent_meeting(need);
            self.construct(ty, value)
        })
    }

    /// A value of a closed type, and its expression: a variable that moves, or else a new value.
    pub fn supply(&mut self, ty: &Ty) -> (Value, String) {
        let is_new = self.choices.one_in(3);
        match self.take_if(|_, variable| !is_new && variable.ty == *ty) {
            Some(variable) => (variable.value.clone(), self.mention(&variable)),
            None => self.fresh_value(ty),
        }
    }

    /// Takes up to `most` variables that are not duplicable.
    pub fn take_some_owned(&mut self, most: usize) -> Vec<Variable> {
        let count = self.choices.below(most + 1);
        let owned = |types: &Definitions, variable: &Variable| !types.is_duplicable(&variable.ty);
        (0..count).map_while(|_| self.take_if(owned)).collect()
    }

    /// Puts a variable in the scope, in place of its older self.
    pub fn keep(&mut self, variable: Variable) {
        self.block.scope.retain(|other| other.id != variable.id);
        self.block.scope.push(variable);
    }

    /// One of a variable's names.
    pub fn mention(&mut self, variable: &Variable) -> String {
        match self.choices.below(variable.aliases.len() + 1) {
            0 => variable.name.clone(),
            alias => variable.aliases[alias - 1].clone(),
        }
    }

    /// `x @ t`
    pub fn permission(&self, variable: &Variable) -> String {
        format!("{} @ {}", variable.name, self.types.spell(&variable.ty))
    }

    /// The conjunction of the variables' permissions.
    pub fn permissions(&self, variables: &[Variable]) -> String {
        let each: Vec<_> = variables.iter().map(|v| self.permission(v)).collect();
        if each.is_empty() {
            "empty".into()
        } else {
            each.join(" * ")
        }
    }

    pub fn weight(&self, variable: &Variable) -> i64 {
        self.types.weight(&variable.ty, &variable.value)
    }

    /// An expression that borrows the variable and gives its weight.
    pub fn weighing(&mut self, variable: &Variable) -> String {
        let name = self.mention(variable);
        self.observation(&name, &variable.ty)
    }

    /// Prints the total weight of some variables.
    pub fn show(&mut self, variables: &[Variable]) {
        let terms: Vec<_> = variables.iter().map(|v| self.use_of(v, &v.ty)).collect();
        emit!(self, "print ({});", terms.join(" + "));
        self.predict(variables.iter().map(|v| self.weight(v)).sum());
    }

    /// Prints what has had no effect on the output yet, before a block ends.
    pub fn show_unseen(&mut self) {
        let unseen = self.block.scope.iter_mut().filter(|v| v.unseen);
        let unseen = unseen.map(|variable| {
            variable.unseen = false;
            variable.clone()
        });
        let unseen: Vec<_> = unseen.collect();
        unseen.chunks(3).for_each(|some| self.show(some));
    }

    /// Hands a variable to a function that weighs it and does not give it back.
    pub fn spend(&mut self, variable: &Variable) {
        self.note(Feature::Consumption);
        let (spender, name) = (self.spender(&variable.ty), self.mention(variable));
        emit!(self, "print ({spender} {name});");
        self.predict(self.weight(variable));
        self.record_spent(variable);
    }

    /// Remembers that a call consumed the variable, so that a later use is a mistake.
    pub fn record_spent(&mut self, variable: &Variable) {
        if self.types.holds_token(&variable.ty, &variable.value) {
            self.block.spent.push(variable.clone());
        }
    }

    /// An expression that weighs the variable, and needs all of its permission at `ty`.
    fn use_of(&mut self, variable: &Variable, ty: &Ty) -> String {
        let name = self.mention(variable);
        self.full_observation(&name, ty)
    }

    /// Makes the mistake of using a variable at `ty`, for which it has no permission.
    pub fn misuse(&mut self, kind: Mistake, variable: &Variable, ty: &Ty) {
        let weight = self.use_of(variable, ty);
        self.wrong(kind, format_args!("print (1 + {weight});"));
    }
}
