//! Equality of types. Equal types have the same evidence at run time.

use super::{Body, Ty};
use crate::derivation::{Form, Var};
use crate::{Flow, Kernel, deep, refuse};

impl Kernel<'_> {
    /// ```text
    /// x = y      x is the literal n      F is any one form    each ti ≡ ui
    /// ─────      ──────────────────      ─────────────────────────────────
    /// x ≡ y      x ≡ n    n ≡ x          F(t1, …, tn) ≡ F(u1, …, un)
    ///
    /// alias N a = t    t[u/a] ≡ v
    /// ─────────────────────────── equal
    /// N u ≡ v    v ≡ N u
    /// ```
    pub(crate) fn equal(&self, one: &Ty, other: &Ty) -> bool {
        if one.is(other) {
            return true;
        }
        match (one.form, other.form) {
            (Form::Var(one), Form::Var(other)) => self.context.are_equal(one, other),
            (Form::Var(var), Form::Literal(literal)) | (Form::Literal(literal), Form::Var(var)) => {
                self.context.literal(var) == Some(literal)
            }
            _ => self.agree(one, other, Self::equal) || self.equal_once_expanded(one, other),
        }
    }

    fn equal_once_expanded(&self, one: &Ty, other: &Ty) -> bool {
        match (self.expand(one), self.expand(other)) {
            (None, None) => false,
            (left, right) => deep(|| {
                self.equal(
                    left.as_ref().unwrap_or(one),
                    right.as_ref().unwrap_or(other),
                )
            }),
        }
    }

    /// Whether two types are the same tree, whatever is known of values and aliases.
    pub(crate) fn identical(&self, one: &Ty, other: &Ty) -> bool {
        one.is(other) || self.agree(one, other, Self::identical)
    }

    /// Whether they are the same tree, but for aliases and for values that the functions down to
    /// `depth` equate.
    pub(crate) fn alike_at(&self, depth: u32, one: &Ty, other: &Ty) -> bool {
        let root = |var| self.context.root_at(var, depth);
        let (one, other) = (&self.unalias(one.clone()), &self.unalias(other.clone()));
        match (one.form, other.form) {
            _ if one.is(other) => true,
            (Form::Var(one), Form::Var(other)) => root(one) == root(other),
            _ => self.agree(one, other, |_, one, other| self.alike_at(depth, one, other)),
        }
    }

    fn agree(&self, one: &Ty, other: &Ty, compare: impl Fn(&Self, &Ty, &Ty) -> bool) -> bool {
        one.form == other.form
            && one.parts().len() == other.parts().len()
            && self.spend(1)
            && one.within(|parts| {
                let mut pairs = parts.iter().zip(other.parts());
                pairs.all(|(one, other)| compare(self, one, other))
            })
    }

    /// Whether two permissions are about one value, or both about none.
    pub(crate) fn same_subject(&self, one: Option<Var>, other: Option<Var>) -> bool {
        match (one, other) {
            (Some(one), Some(other)) => self.context.are_equal(one, other),
            (one, other) => one == other,
        }
    }

    /// Puts arguments for the variables of the nearest quantifiers.
    pub(crate) fn substitute(&self, body: &Ty, arguments: &[Ty]) -> Ty {
        if arguments.is_empty() {
            return body.clone();
        }
        // An open argument is copied wherever it goes.
        let open = arguments.iter().filter(|argument| !argument.is_closed());
        let copies = open.map(|argument| argument.size).max().unwrap_or(1);
        match self.spend(body.size.saturating_mul(copies)) {
            true => body.substituted(arguments),
            false => Ty::leaf(Form::Unknown),
        }
    }

    /// The same type, to be put under so many more quantifiers.
    pub(crate) fn shifted(&self, ty: &Ty, by: usize) -> Ty {
        match self.spend(if ty.is_closed() { 1 } else { ty.size }) {
            true => ty.shifted(by as u32),
            false => Ty::leaf(Form::Unknown),
        }
    }

    /// The body of an alias, at the type's arguments.
    pub(crate) fn expand(&self, ty: &Ty) -> Option<Ty> {
        let (Form::Apply(name), arguments) = ty.view() else {
            return None;
        };
        match &self.definition(name).body {
            Body::Alias(body) if self.spend(1) => Some(self.substitute(body, arguments)),
            _ => None,
        }
    }

    /// The type, with the aliases at its head expanded.
    pub(crate) fn unalias(&self, mut ty: Ty) -> Ty {
        while let Some(body) = self.expand(&ty) {
            ty = body;
        }
        ty
    }

    /// The type, with the aliases under its leading `[a]` expanded.
    pub(crate) fn spelled_out(&self, ty: &Ty) -> Ty {
        match ty.form {
            Form::Forall(_) => ty.map(|body| self.spelled_out(&self.unalias(body.clone()))),
            _ => ty.clone(),
        }
    }

    /// The variable that a type of kind `value` stands for.
    pub(crate) fn value_of(&self, ty: &Ty) -> Flow<Var> {
        match self.unalias(ty.clone()).form {
            Form::Var(var) => Ok(var),
            _ => refuse("the value is a variable"),
        }
    }
}
