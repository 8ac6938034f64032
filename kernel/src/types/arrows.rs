//! The meaning of a written arrow: what is not marked `consumes` comes back with the result.

use super::Ty;
use crate::Kernel;
use crate::derivation::{Form, Quantifier, Var, Variable};
use mezzo_syntax::resolved::{Kind, Mode};

/// What a walk over a domain finds.
struct Loans {
    names: Vec<(Var, Quantifier)>,
    returned: Vec<Ty>,
}

impl Kernel<'_> {
    /// ```text
    /// t' and p' are t and p with no `consumes` marks
    /// v and q are t and p with `unknown` or `empty` for each marked part
    /// ────────────────────────────────────────────────────────────────────── written-arrow
    /// (x: t | p) -> r, as written, means [x] (x: t' | p') -> (r | x @ v | q)
    /// ```
    /// A component with no name gets one, and a name that nothing mentions is dropped. What is
    /// duplicable whatever the context is not handed back, as the caller never lost it.
    pub(super) fn arrow(&mut self, names: Vec<(Var, Quantifier)>, domain: &Ty, result: Ty) -> Ty {
        if !self.spend(domain.size.saturating_add(result.size)) {
            return result;
        }
        let returned = Vec::new();
        let mut loans = Loans { names, returned };
        let domain = unmarked(&self.component(domain, &mut loans));
        let codomain = match loans.returned.is_empty() {
            true => result,
            false => Ty::new(Form::Bar, [result].into_iter().chain(loans.returned)),
        };
        let (mut used, mut unused) = (Vec::new(), Vec::new());
        for (name, quantifier) in loans.names {
            match self.occurrences(name, &domain) + self.occurrences(name, &codomain) {
                0 | 1 => unused.push(Form::Var(name)),
                _ => used.push((name, Form::Forall(quantifier))),
            }
        }
        let arrow = Ty::new(Form::Arrow, [unnamed(&domain, &unused), codomain]);
        self.quantify(&arrow, &used)
    }

    fn component(&mut self, ty: &Ty, loans: &mut Loans) -> Ty {
        match ty.view() {
            (Form::Consumes, _) => ty.clone(),
            (Form::Tuple, _) => ty.map(|component| self.component(component, loans)),
            (Form::Constrained(_) | Form::Bar, [value, other]) => {
                let value = ty.within(|_| self.component(value, loans));
                if ty.form == Form::Bar {
                    self.lend(other, loans);
                }
                Ty::new(ty.form, [value, other.clone()])
            }
            (Form::Named, parts) => {
                self.lend(&Ty::new(Form::At, parts.iter().cloned()), loans);
                ty.clone()
            }
            _ if self.is_never_lost(ty) => ty.clone(),
            _ => {
                let (kind, binder) = (Kind::Value, None);
                let name = self.context.declare(Variable::Plain(kind));
                loans.names.push((name, Quantifier { kind, binder }));
                self.component(&Ty::new(Form::Named, [Ty::var(name), ty.clone()]), loans)
            }
        }
    }

    fn lend(&self, permission: &Ty, loans: &mut Loans) {
        if permission.form == Form::Star {
            return permission.within(|all| all.iter().for_each(|it| self.lend(it, loans)));
        }
        let remainder = self.remainder(permission);
        if !self.is_never_lost(&remainder) {
            loans.returned.push(remainder);
        }
    }

    /// What is left of a part of a domain once its marked parts are consumed.
    fn remainder(&self, ty: &Ty) -> Ty {
        match ty.form {
            Form::Consumes if self.is_permission(ty) => Ty::leaf(Form::Empty),
            Form::Consumes => Ty::leaf(Form::Unknown),
            Form::Arrow => ty.clone(),
            _ => ty.map(|part| self.remainder(part)),
        }
    }

    fn is_permission(&self, mut ty: &Ty) -> bool {
        let mut bound = Vec::new();
        loop {
            match ty.form {
                Form::Forall(it) | Form::Exists(it) => bound.push(it.kind),
                Form::Consumes | Form::Constrained(_) => {}
                Form::Empty | Form::At | Form::Star | Form::Compare(_) => return true,
                Form::Var(var) => return self.context.kind(var) == Kind::Perm,
                Form::Apply(name) => return self.units.definition(name).kind == Kind::Perm,
                Form::Bound(index) => {
                    return bound.iter().rev().nth(index as usize) == Some(&Kind::Perm);
                }
                _ => return false,
            }
            ty = &ty.parts()[0];
        }
    }

    /// Whether a type is duplicable for a reason that every reader of it sees alike. An
    /// implementation may know more of its own types than its interface does.
    fn is_never_lost(&self, ty: &Ty) -> bool {
        let mut is_unsettled = |form| match form {
            Form::Apply(name) => {
                Some(name.file) == self.reading.defining || self.definition(name).is_open
            }
            Form::Var(var) => self.reading.is_inferred(var),
            _ => false,
        };
        let subject = match ty.view() {
            (Form::At, [_, body]) => body,
            _ => ty,
        };
        subject.under_foralls().form == Form::Arrow
            || !ty.contains(&mut is_unsettled) && self.has_mode_under(&[], ty, Mode::Duplicable)
    }

    fn occurrences(&self, var: Var, ty: &Ty) -> usize {
        match ty.form {
            Form::Var(found) => (found == var).into(),
            _ if !ty.has_vars || !self.spend(1) => 0,
            _ => ty.within(|parts| parts.iter().map(|it| self.occurrences(var, it)).sum()),
        }
    }
}

fn unmarked(ty: &Ty) -> Ty {
    match ty.view() {
        (Form::Consumes, [body]) => body.clone(),
        (Form::Arrow, _) => ty.clone(),
        _ => ty.map(unmarked),
    }
}

fn unnamed(ty: &Ty, names: &[Form]) -> Ty {
    match ty.view() {
        _ if !ty.has_vars || names.is_empty() => ty.clone(),
        (Form::Named, [name, body]) if names.contains(&name.form) => unnamed(body, names),
        _ => ty.map(|part| unnamed(part, names)),
    }
}
