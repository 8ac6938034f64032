//! Which names a type binds and mentions, and substitution.

use super::{Binding, Form, Kind, Ty, Variable};

/// Values of the prelude that a type may mention anywhere.
pub const KNOWN_VALUES: [&str; 2] = ["none", "postincr"];

impl Ty {
    /// Whether the `x:` inside a part belong to the same point as this type's own.
    fn is_open_at(&self, position: usize) -> bool {
        match &self.form {
            Form::Tuple | Form::Consumes | Form::Named => true,
            Form::Bar | Form::Constrained(_) | Form::Adopts => position == 0,
            Form::Block(constructor) => position < constructor.fields.len(),
            _ => false,
        }
    }

    /// Whether a part is still in the domain that this type is in, or starts one.
    pub(super) fn is_domain_at(&self, position: usize, is_in_domain: bool) -> bool {
        match &self.form {
            Form::Arrow => position == 0,
            Form::Tuple | Form::Bar | Form::Star | Form::Block(_) => is_in_domain,
            Form::Constrained(_) | Form::Adopts => is_in_domain && position == 0,
            Form::Named => is_in_domain && position == 1,
            _ => false,
        }
    }

    /// The `x:` that the nearest enclosing point binds.
    pub fn introduced(&self) -> Vec<Variable> {
        let open = self.parts.iter().enumerate();
        let open = open.filter(|&(position, _)| self.is_open_at(position));
        let mut names: Vec<_> = open.flat_map(|(_, part)| part.introduced()).collect();
        if let (Form::Named, Some(Form::Variable(name))) =
            (&self.form, self.parts.first().map(|it| &it.form))
        {
            names.push(name.clone());
        }
        names
    }

    /// The variables that come into scope on the way into a part.
    pub(super) fn bound_at(&self, position: usize) -> Vec<Variable> {
        let mut bound = match &self.form {
            Form::Forall(variable, _) | Form::Exists(variable, _) => vec![variable.clone()],
            Form::Arrow if position == 1 => self.parts[0].introduced(),
            _ => Vec::new(),
        };
        if !self.is_open_at(position) {
            bound.extend(self.parts[position].introduced());
        }
        bound
    }

    /// The variables that it mentions and does not bind, each once.
    pub fn free(&self) -> Vec<Variable> {
        let mut free = Vec::new();
        self.collect_free(&mut self.introduced(), &mut free);
        free
    }

    fn collect_free(&self, bound: &mut Vec<Variable>, free: &mut Vec<Variable>) {
        if let Form::Variable(variable) = &self.form
            && !bound.contains(variable)
            && !free.contains(variable)
            && !KNOWN_VALUES.contains(&&*variable.name)
        {
            free.push(variable.clone());
        }
        for (position, part) in self.parts.iter().enumerate() {
            let outer = bound.len();
            bound.extend(self.bound_at(position));
            part.collect_free(bound, free);
            bound.truncate(outer);
        }
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.contains(&|it| matches!(it.form, Form::Variable(_)) && it.name() == name)
    }

    /// Whether its names are in scope and distinct, and each form stands where it may.
    pub fn is_well_formed(&self, scope: &[Variable]) -> bool {
        self.free().iter().all(|it| scope.contains(it)) && self.is_placed(false, false)
    }

    fn is_placed(&self, is_in_domain: bool, is_open: bool) -> bool {
        let names = if is_open { vec![] } else { self.introduced() };
        let is_right = match &self.form {
            Form::Consumes => is_in_domain,
            Form::Tuple => self.parts.len() != 1,
            Form::Star => self.parts.len() > 1,
            Form::Adopts => matches!(&self.parts[0].form, Form::Block(it) if it.is_mutable),
            Form::Named => !KNOWN_VALUES.contains(&self.parts[0].name()),
            _ => true,
        };
        is_right
            && (1..names.len()).all(|at| !names[..at].contains(&names[at]))
            && self.parts.iter().enumerate().all(|(at, part)| {
                part.is_placed(self.is_domain_at(at, is_in_domain), self.is_open_at(at))
            })
    }

    /// Puts each argument in the place of its variable. Names are fresh, so none is captured.
    pub fn substitute(&self, variables: &[Variable], arguments: &[Ty]) -> Ty {
        match &self.form {
            Form::Variable(variable) => match variables.iter().position(|it| it == variable) {
                Some(position) => arguments.get(position).unwrap_or(self).clone(),
                None => self.clone(),
            },
            Form::Forall(bound, _) | Form::Exists(bound, _) if variables.contains(bound) => {
                let others = variables.iter().cloned().zip(arguments.iter().cloned());
                let (variables, arguments): (Vec<_>, Vec<_>) =
                    others.filter(|(it, _)| it != bound).unzip();
                self.map(|part| part.substitute(&variables, &arguments))
            }
            _ => self.map(|part| part.substitute(variables, arguments)),
        }
    }

    pub fn replace(&self, variable: &Variable, argument: Ty) -> Ty {
        self.substitute(std::slice::from_ref(variable), &[argument])
    }

    /// The same type, whose names cannot leak into a tuple or a domain that it becomes a part of.
    pub fn closed(&self) -> Ty {
        match self.introduced().is_empty() {
            true => self.clone(),
            false => Form::Exists(Variable::new("closed", Kind::Type), Binding::Written)
                .of([self.clone()]),
        }
    }

    /// The same type with no `x: t`: each becomes `(=x | x @ t)` under a quantifier.
    pub fn explicit(&self) -> Ty {
        let bind = |body, name| Form::Exists(name, Binding::Implied).of([body]);
        self.introduced().into_iter().fold(self.unnamed(), bind)
    }

    fn unnamed(&self) -> Ty {
        let part = |(position, part): (usize, &Ty)| match self.is_open_at(position) {
            true => part.unnamed(),
            false => part.explicit(),
        };
        match (&self.form, &*self.parts) {
            (_, []) => self.clone(),
            (Form::Named, [name, ty]) => {
                let permission = Form::Anchored.of([name.clone(), ty.unnamed()]);
                Form::Bar.of([Form::Singleton.of([name.clone()]), permission])
            }
            (Form::Arrow, [domain, result]) => {
                let arrow = Form::Arrow.of([domain.unnamed(), result.explicit()]);
                let bind = |body, name| Form::Forall(name, Binding::Implied).of([body]);
                domain.introduced().into_iter().fold(arrow, bind)
            }
            (form, parts) => form.clone().of(parts.iter().enumerate().map(part)),
        }
    }
}
