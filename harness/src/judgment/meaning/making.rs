//! Making a value of a type, and supplying a permission.

use super::instances::Opening;
use super::{Hold, Writer, put};
use crate::grammar::{Binding, Body, Form, Ty, Variable, binders};

/// The value for `unknown`. Every other use of it is stuck.
const ODD_VALUE: &str = "Up";

impl Writer<'_, '_> {
    /// An expression of this type, after whatever statements it needs.
    pub(super) fn make(&mut self, ty: &Ty, hold: Hold) -> Option<String> {
        self.spend_fuel()?;
        let parts = &*ty.parts;
        match &ty.form {
            Form::Unknown => Some(ODD_VALUE.into()),
            Form::Dynamic => Some("(newref 1)".into()),
            Form::Variable(_) => {
                let fitting = self.holding(|_, held| held == ty);
                let (value, _) = self.choices.any(fitting.into_iter())?;
                self.take(&ty.at(&value), hold).map(|()| value.into())
            }
            Form::Singleton => {
                let value = parts[0].name();
                self.force(value);
                self.exists(value).then(|| value.into())
            }
            Form::Tuple => {
                let components = parts.iter().map(|part| self.make(part, hold));
                Some(format!(
                    "({})",
                    components.collect::<Option<Vec<_>>>()?.join(", ")
                ))
            }
            Form::Block(constructor) => {
                let mut fields = String::new();
                for (field, ty) in constructor.fields.iter().zip(parts) {
                    fields += &format!("{field} = {}; ", self.make(ty, hold)?);
                }
                self.supply(parts.last()?, hold)?;
                Some(match fields.is_empty() {
                    true => constructor.name.to_string(),
                    false => format!("{} {{ {fields}}}", constructor.name),
                })
            }
            Form::Adopts => {
                let block = self.make(&parts[0], hold)?;
                self.adopting(&block, ty, &parts[1])
            }
            Form::Consumes => self.make(&parts[0], Hold::Given),
            Form::Bar => {
                let value = self.make(&parts[0], hold)?;
                self.supply(&parts[1], hold).map(|()| value)
            }
            Form::Constrained(mode) => {
                let holds = self.types.has_mode(*mode, &parts[1], &self.scene.modes);
                holds.then(|| self.make(&parts[0], hold))?
            }
            Form::Exists(..) => (0..2).find_map(|_| self.attempt(|it| it.package(ty, hold))),
            Form::Forall(..) | Form::Arrow if ty.is_function() => self.closure(ty),
            Form::Forall(..) => {
                let (body, _) = self.open(ty, Opening::Hidden);
                self.make(&body, hold)
            }
            Form::Apply(..) if ty.name() == "int" => {
                Some(self.choices.among(&["1", "1", "0"]).into())
            }
            Form::Apply(..) => self.inside(ty, |it| it.make_named(ty, hold)),
            _ => None,
        }
    }

    fn package(&mut self, ty: &Ty, hold: Hold) -> Option<String> {
        let (body, witnesses) = self.open(ty, Opening::Chosen);
        let value = self.make(&body, hold)?;
        match &witnesses[..] {
            [(witness, Binding::Written)]
                if !self.choices.one_in(3) && ty.constructor().is_none() =>
            {
                if self.writable(ty).and(self.writable(witness)).is_none() {
                    return Some(value);
                }
                let value = self.bind(value);
                put!(self, "pack {value} @ {ty} witness {witness};");
                Some(value.into())
            }
            _ => Some(value),
        }
    }

    fn make_named(&mut self, ty: &Ty, hold: Hold) -> Option<String> {
        let (mut branches, adopts) = match self.types.unfold(ty)? {
            Body::Alias(body) => return self.make(&body, hold),
            Body::Abstract(_) => return self.make_abstract(ty).map(Into::into),
            Body::Data { branches, adopts } => (branches, adopts),
        };
        while !branches.is_empty() {
            // A branch with nothing in it shows nothing of the type's arguments.
            let size = |branch: &(usize, &Ty)| {
                let mut size = 0;
                branch.1.visit(&mut |_| size += 1);
                if size > 2 { 6 } else { 1 }
            };
            let numbered: Vec<_> = branches.iter().enumerate().collect();
            let is_favourite =
                |it: &Ty| it.constructor().map(|it| &it.name) == self.favourite.as_ref();
            let favourite = branches.iter().position(is_favourite);
            let position = favourite.unwrap_or_else(|| self.choices.weighted(&numbered, size).0);
            let branch = branches.remove(position);
            if let Some(block) = self.attempt(|it| it.make(&branch, hold)) {
                return match &adopts {
                    Some(adopted) => self.adopting(&block, ty, adopted),
                    None => Some(block),
                };
            }
        }
        None
    }

    /// A new adopter, with an adoptee whose address stays known.
    fn adopting(&mut self, block: &str, ty: &Ty, adopted: &Ty) -> Option<String> {
        let ty = self.writable(ty)?;
        let adopter = self.bind(format_args!("({block} : {ty})"));
        if let Some(adoptee) = self.attempt(|it| it.make(adopted, Hold::Given)) {
            let adoptee = self.bind(adoptee);
            put!(self, "give {adoptee} to {adopter};");
            self.hold(Form::Dynamic.leaf().at(&adoptee), Hold::Given);
        }
        Some(adopter.into())
    }

    /// A function that uses its argument, and then makes its result or fails.
    fn closure(&mut self, ty: &Ty) -> Option<String> {
        self.writable(ty)?;
        let outer = self.scene.clone();
        let (arrow, variables) = self.open(ty, Opening::Declared);
        let variable = |(it, _): &(Ty, _)| Variable::new(it.name(), it.kind());
        let binders = binders(&variables.iter().map(variable).collect::<Vec<_>>());
        let (name, argument) = (self.fresh('f'), self.fresh('v'));
        let (domain, result) = (&arrow.parts[0], &arrow.parts[1]);
        put!(
            self,
            "let {name} {binders}({argument}: {domain}) : {result} ="
        );
        let held = std::mem::take(&mut self.scene.held).into_iter();
        self.scene.held = held.filter(|it| self.is_duplicable(&it.0)).collect();
        self.scene.uncalled.clear();
        self.use_value(&argument, domain, Hold::Lent);
        // A call may use up what the result needs.
        let result = self.attempt(|it| it.make(result, Hold::Given));
        self.call_functions();
        put!(self, "{} in", result.as_deref().unwrap_or("fail"));
        self.scene = outer;
        Some(name.into())
    }

    /// Sees to it that a permission is there, and takes it if it is given away.
    pub(super) fn supply(&mut self, permission: &Ty, hold: Hold) -> Option<()> {
        let parts = &*permission.parts;
        match &permission.form {
            Form::Empty => Some(()),
            Form::Consumes => self.supply(&parts[0], Hold::Given),
            // One conjunct may bring another with it, as `l @ locked` brings the invariant.
            Form::Star => {
                let mut missing = parts.to_vec();
                missing.retain(|part| self.attempt(|it| it.supply(part, hold)).is_none());
                missing.iter().try_for_each(|part| self.supply(part, hold))
            }
            Form::Fact(_) => {
                self.writable(permission);
                (permission.evaluate(&|name| self.integer_of(name)) != Some(0)).then_some(())
            }
            Form::Anchored => {
                let (value, ty) = (parts[0].name(), &parts[1]);
                self.force(value);
                let is_free = value == "postincr"
                    || ty.form == Form::Unknown
                    || *ty == Form::Singleton.of([parts[0].clone()]);
                if is_free || self.take(permission, hold).is_some() {
                    return Some(());
                }
                // A value may have several types, and the checker will say if this is one.
                let may_hold = self.exists(value)
                    && self.integer_of(value).is_none()
                    && self.is_duplicable(ty)
                    && self.choices.one_in(2);
                self.acquire(value, ty).or(may_hold.then_some(()))
            }
            Form::Exists(..) | Form::Forall(..) => {
                let is_chosen = matches!(permission.form, Form::Exists(..));
                let opening = if is_chosen {
                    Opening::Chosen
                } else {
                    Opening::Hidden
                };
                let (body, _) = self.open(permission, opening);
                self.supply(&body, hold)
            }
            _ => match self.types.unfold(permission) {
                Some(Body::Alias(body)) => self.supply(&body, hold),
                _ => self
                    .take(permission, hold)
                    .or_else(|| self.nest(permission)),
            },
        }
    }
}
