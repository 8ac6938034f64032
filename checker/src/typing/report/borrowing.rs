//! Remedies in a function's signature, for a parameter that it only borrows.

use super::claims::Claim;
use super::source::point_in;
use crate::typing::permissions::Spent;
use crate::typing::types::{Head, Name, Ty, Var};
use crate::typing::{Reporter, deep};
use mezzo_syntax::resolved::{Binder, Function, Kind, Type, TypeForm};
use mezzo_syntax::{Diagnostic, Edit, Span};

/// A part of the enclosing function's domain that is not marked `consumes`.
pub(super) struct Lent {
    pub span: Span,
    /// The parameter's name, or the permission as it is written.
    pub name: String,
}

impl Lent {
    pub fn caption(&self) -> String {
        format!("`{}` is only borrowed", self.name)
    }
}

impl Reporter<'_, '_> {
    /// Where the signature asks for a permission that the function must hand back.
    pub(super) fn lent(&self, permission: &Ty) -> Option<Lent> {
        let function = *self.enclosing_functions().last().filter(|it| !it.is_loop)?;
        self.find_lent(domain_of(function)?, permission)
    }

    fn find_lent(&self, written: &Type, permission: &Ty) -> Option<Lent> {
        let topic = match permission.view() {
            (Head::At, [value, _]) => self.state.value_of(value),
            _ => permission.as_var(),
        };
        let is_topic = |binder: &Binder| {
            let bound = self.state.definitions.bindings.get(binder);
            bound.is_some_and(|var| Some(self.state.representative(*var)) == topic)
        };
        let find = |part: &Type| deep(|| self.find_lent(part, permission));
        let (span, name) = (written.span, self.text(written.span).into());
        match &written.form {
            // In `(x: unknown | x @ t)`, it is the permission that counts.
            TypeForm::Bar(value, permissions) => find(permissions).or_else(|| find(value)),
            TypeForm::Constrained { body, .. } => find(body),
            TypeForm::Tuple(parts) | TypeForm::Star(parts) => parts.iter().find_map(find),
            TypeForm::Named(binder, inner)
                if is_topic(binder) && !self.text(span).contains("consumes") =>
            {
                let info = self.units.binder(*binder);
                let (span, name) = (info.span.to(inner.span), info.name.to_string());
                Some(Lent { span, name })
            }
            TypeForm::Anchored(binder, _) | TypeForm::Variable(binder) if is_topic(binder) => {
                Some(Lent { span, name })
            }
            TypeForm::Apply(it, _) if permission.head() == Head::Apply(*it) => {
                Some(Lent { span, name })
            }
            _ => None,
        }
    }

    /// Explains an error in what the function must hand back, if that is where the claim comes from.
    pub(super) fn with_borrowing(
        &self,
        error: Diagnostic,
        claim: &Claim,
        purpose: &str,
    ) -> Diagnostic {
        let Some(lent) = claim.borrowed.as_ref().and_then(|it| self.lent(it)) else {
            return error;
        };
        let error = error.label(lent.span, lent.caption());
        match error.help {
            Some(_) => error,
            None => self.with_consumes(error, &lent, purpose),
        }
    }

    fn with_consumes(&self, error: Diagnostic, lent: &Lent, purpose: &str) -> Diagnostic {
        let title = format!("write `consumes {}`", lent.name);
        let is_exported = self.unit.exports.is_some() && self.state.context.depth == 1;
        let also = if is_exported {
            ", here and in the interface if that declares it"
        } else {
            ""
        };
        let error = error.help(format!("{purpose} {title}{also}"));
        error.fix(title, [Edit::before(lent.span, "consumes ")])
    }

    /// The remedies for a permission that is needed twice: to give up a parameter, or to allow copies.
    pub(super) fn with_sharing_remedies(
        &self,
        mut error: Diagnostic,
        spent: &Spent,
        claims: &[Claim; 2],
    ) -> Diagnostic {
        if let Some(lent) = self.donor(spent.fact.anchor, claims) {
            error =
                self.with_consumes(error, &lent, "to let the function keep it or give it away,");
        }
        if let Some((name, edit)) = self.constraint_for(&spent.fact.ty) {
            let title = format!("write `duplicable {name} =>`");
            let sharing = format!("if such values may be shared, {title} before the parameters");
            error.help = Some(match error.help {
                Some(first) => format!("{first}; or, {sharing}"),
                None => sharing,
            });
            error = error.fix(title, [edit]);
        }
        if error.help.is_none() && claims.iter().any(|it| !it.is_direct) {
            error = error.help(
                "a value has one owner: write something else into one of the two places first",
            );
        }
        error
    }

    /// The borrowed parameter that loses the value to the other claim. Of two, it is the one that
    /// the value came in.
    fn donor(&self, value: Var, claims: &[Claim; 2]) -> Option<Lent> {
        let [one, other] = claims.each_ref().map(|it| self.lent(it.borrowed.as_ref()?));
        let name = self.name_of(value).unwrap_or_default();
        match (one, other) {
            (Some(one), Some(other)) if one.span == other.span => None,
            (Some(one), Some(_))
                if claims[0].is_direct || name.split('.').next() == Some(&one.name) =>
            {
                Some(one)
            }
            (one, other) => other.or(one),
        }
    }

    /// The edit that makes a type duplicable, if it is a variable of an enclosing function.
    fn constraint_for(&self, ty: &Ty) -> Option<(&str, Edit)> {
        let Name::Declared(binder) = self.state.variables[self.state.resolve(ty).as_var()?].name
        else {
            return None;
        };
        let info = Some(self.units.binder(binder)).filter(|it| it.kind == Kind::Type)?;
        let signature = self
            .enclosing_functions()
            .into_iter()
            .map(|it| &it.signature)
            .find(
                |it| matches!(&it.form, TypeForm::Forall(binders, _) if binders.contains(&binder)),
            )?;
        let rest = info.span.to(signature.span);
        let place = point_in(rest, self.text(rest).find(']')? + 1);
        Some((
            &info.name,
            Edit::replace(place, format!(" duplicable {} =>", info.name)),
        ))
    }
}

pub(super) fn domain_of(function: &Function) -> Option<&Type> {
    let arrow = match &function.signature.form {
        TypeForm::Forall(_, body) => &body.form,
        form => form,
    };
    match arrow {
        TypeForm::Arrow { domain, .. } => Some(domain),
        _ => None,
    }
}
