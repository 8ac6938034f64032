//! The meaning of a written arrow: what is not marked `consumes` comes back with the result.
//!
//! `(x: t, consumes u | p) -> r` becomes `[x] (x: t, u | p) -> (r | x @ t * p)`, where the whole
//! domain is consumed. What is always duplicable is not handed back, as the caller never lost it.

use super::{Head, Level, Name, Quantifier, Ty, Var};
use crate::typing::State;
use mezzo_syntax::resolved::{Binder, Kind};

/// What is learnt from a walk over a domain.
struct Domain {
    names: Vec<(Var, Option<Binder>)>,
    kept: Vec<Ty>,
}

impl State<'_> {
    pub(super) fn arrow(
        &mut self,
        names: Vec<(Var, Option<Binder>)>,
        domain: &Ty,
        result: Ty,
    ) -> Ty {
        let mut found = Domain {
            names,
            kept: Vec::new(),
        };
        let domain = without_marks(&self.component(domain, &mut found));
        let codomain = if found.kept.is_empty() {
            result
        } else {
            Ty::new(Head::Returns, [result].into_iter().chain(found.kept))
        };
        let arrow = Ty::new(Head::Arrow, [domain.clone(), codomain.clone()]);
        // Dropping the names that nothing mentions makes more function types equal.
        let (used, unused): (Vec<_>, Vec<_>) = found
            .names
            .into_iter()
            .partition(|(var, _)| self.occurrences(*var, &arrow) > 1);
        let unused: Vec<Var> = unused.into_iter().map(|(var, _)| var).collect();
        let binders: Vec<(Var, Head)> = used
            .into_iter()
            .map(|(var, origin)| {
                (
                    var,
                    Head::Forall(Quantifier {
                        kind: Kind::Value,
                        origin,
                        is_implicit: true,
                    }),
                )
            })
            .collect();
        let arrow = Ty::new(Head::Arrow, [without_names(&domain, &unused), codomain]);
        self.within_size(arrow.quantified(&binders))
    }

    /// Names a component of a domain, if it is to be handed back.
    fn component(&mut self, ty: &Ty, found: &mut Domain) -> Ty {
        match ty.view() {
            (Head::Consumes, _) => ty.clone(),
            (Head::Tuple, _) => ty.map(|component| self.component(component, found)),
            (Head::Constrained(_), [body, subject]) => {
                Ty::new(ty.head(), [self.component(body, found), subject.clone()])
            }
            (Head::Bar, [value, permission]) => {
                let value = self.component(value, found);
                self.keep(permission, found);
                Ty::new(Head::Bar, [value, permission.clone()])
            }
            (Head::Named, [name, inner]) => {
                self.keep(&Ty::new(Head::At, [name.clone(), inner.clone()]), found);
                ty.clone()
            }
            _ if self.needs_no_return(ty) => ty.clone(),
            _ => {
                let name = self
                    .variables
                    .rigid_at(Level::LATEST, Kind::Value, Name::Anonymous);
                found.names.push((name, None));
                self.component(&Ty::new(Head::Named, [Ty::var(name), ty.clone()]), found)
            }
        }
    }

    fn keep(&mut self, permission: &Ty, found: &mut Domain) {
        if permission.head() == Head::Star {
            return permission
                .parts()
                .iter()
                .for_each(|conjunct| self.keep(conjunct, found));
        }
        let remainder = self.remainder(permission);
        if !self.needs_no_return(&remainder) {
            found.kept.push(remainder);
        }
    }

    /// What is left of a part of a domain once its marked parts are consumed.
    fn remainder(&self, ty: &Ty) -> Ty {
        match ty.head() {
            Head::Consumes if self.kind_of(ty) == Kind::Perm => Ty::leaf(Head::Empty),
            Head::Consumes => Ty::leaf(Head::Unknown),
            Head::Arrow => ty.clone(),
            _ => ty.map(|part| self.remainder(part)),
        }
    }

    fn needs_no_return(&self, ty: &Ty) -> bool {
        let subject = if ty.head() == Head::At {
            &ty.parts()[1]
        } else {
            ty
        };
        // An arrow must read alike in an interface and in its implementation, which may know more
        // about the module's own types, and whether or not a flexible variable is solved yet.
        let is_unsettled = |head| match head {
            Head::Apply(name) => {
                Some(name.file) == self.definitions.defining || self.definitions[name].is_open
            }
            Head::Var(var) => self.variables[var].is_flexible,
            _ => false,
        };
        subject.is_function() || !ty.contains(&is_unsettled) && self.is_always_duplicable(ty)
    }
}

fn without_marks(ty: &Ty) -> Ty {
    match ty.view() {
        (Head::Consumes, [inner]) => inner.clone(),
        (Head::Arrow, _) => ty.clone(),
        _ => ty.map(without_marks),
    }
}

fn without_names(ty: &Ty, unused: &[Var]) -> Ty {
    match ty.view() {
        _ if !ty.has_vars() => ty.clone(),
        (Head::Named, [name, inner]) if name.as_var().is_some_and(|var| unused.contains(&var)) => {
            without_names(inner, unused)
        }
        _ => ty.map(|part| without_names(part, unused)),
    }
}
