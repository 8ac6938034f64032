//! Which types are duplicable or exclusive. It only steers choices: no verdict is compared with it.

use super::{Body, Definitions, Form, Mode, Name, Ty};

/// The modes that variables are known to have.
pub type Assumed = [(Mode, Name)];

impl Definitions {
    pub fn has_mode(&self, mode: Mode, ty: &Ty, assumed: &Assumed) -> bool {
        self.has_mode_within(mode, ty, assumed, &mut Vec::new())
    }

    /// `open` has the named types being looked into. One that is met again is taken to have the mode.
    fn has_mode_within<'d>(
        &'d self,
        mode: Mode,
        ty: &Ty,
        assumed: &Assumed,
        open: &mut Vec<&'d str>,
    ) -> bool {
        let mut has = |mode, ty: &Ty| self.has_mode_within(mode, ty, assumed, open);
        match (&ty.form, mode) {
            (Form::Variable(variable), _) => assumed.contains(&(mode, variable.name.clone())),
            (Form::Apply(name, _), _) => {
                let Some(definition) = self.get(name) else {
                    return false;
                };
                let mut known = Vec::new();
                for (parameter, argument) in definition.parameters.iter().zip(&*ty.parts) {
                    let modes = [Mode::Duplicable, Mode::Exclusive].into_iter();
                    let modes = modes.filter(|&mode| has(mode, argument));
                    known.extend(modes.map(|mode| (mode, parameter.name.clone())));
                }
                let types = match &definition.body {
                    _ if open.contains(&&**name) => return true,
                    Body::Data { branches, .. } => &branches[..],
                    Body::Alias(body) => std::slice::from_ref(body),
                    Body::Abstract(facts) => {
                        let holds = |&(mode, position): &(Mode, usize)| {
                            known.contains(&(mode, definition.parameters[position].name.clone()))
                        };
                        let mut facts = facts.iter().filter(|fact| fact.0 == mode);
                        return facts.any(|(_, premises)| premises.iter().all(holds));
                    }
                };
                open.push(&definition.name);
                let mut types = types.iter();
                let holds = types.all(|ty| self.has_mode_within(mode, ty, &known, open));
                open.pop();
                holds
            }
            (Form::Forall(variable, _), _) if ty.parts[0] == variable.ty() => true,
            (Form::Named, _) => has(mode, &ty.parts[1]),
            (Form::Forall(..) | Form::Exists(..) | Form::Consumes, _)
            | (Form::Constrained(_) | Form::Adopts, _)
            | (Form::Bar, Mode::Exclusive) => has(mode, &ty.parts[0]),
            (Form::Block(constructor), Mode::Exclusive) => constructor.is_mutable,
            (_, Mode::Exclusive) => false,
            (Form::Block(constructor), _) if constructor.is_mutable => false,
            (Form::Block(_) | Form::Tuple | Form::Bar | Form::Star, _) => {
                ty.parts.iter().all(|part| has(mode, part))
            }
            (Form::Anchored, _) => has(mode, &ty.parts[1]),
            _ => true,
        }
    }
}
