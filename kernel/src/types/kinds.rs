//! Well-formed types. Every type passes through here before a rule sees it.

use super::Ty;
use crate::derivation::{Form, Many, TypeId, Var};
use crate::{Flow, Kernel, deep, premise, refuse};
use mezzo_syntax::resolved::Kind::{self, Perm, Type, Value};

impl Kernel<'_> {
    /// A type that the derivation gives.
    pub(crate) fn given(&mut self, id: TypeId, kind: Kind) -> Flow<Ty> {
        let ty = self.load(id)?;
        self.has_kind(&ty, kind, &mut Vec::new())?;
        Ok(ty)
    }

    pub(crate) fn given_value(&mut self, id: TypeId) -> Flow<Var> {
        let value = self.given(id, Value)?;
        self.value_of(&value)
    }

    pub(crate) fn given_term(&mut self, id: TypeId) -> Flow<Ty> {
        let term = self.load(id)?;
        self.is_term(&term, &mut Vec::new())?;
        Ok(term)
    }

    /// A variable that the derivation names. Those that the kernel adds are its own.
    pub(crate) fn given_var(&self, var: Var) -> Flow<Var> {
        let is_declared = var.index() < self.derivation.variables.len();
        premise(is_declared, "the variable is declared").map(|()| var)
    }

    fn load(&mut self, id: TypeId) -> Flow<Ty> {
        let Some((form, parts)) = self.derivation.types.get(id.index()) else {
            return refuse("the type is in the table");
        };
        if let Some(ty) = &self.loaded[id.index()] {
            return Ok(ty.clone());
        }
        if let Form::Var(var) = form {
            self.given_var(*var)?;
        }
        // A type that is its own part meets this, which has no kind.
        self.loaded[id.index()] = Some(Ty::leaf(Form::Consumes));
        let parts: Flow<Vec<Ty>> = parts.iter().map(|it| deep(|| self.load(*it))).collect();
        let ty = Ty::new(*form, parts?);
        self.loaded[id.index()] = Some(ty.clone());
        Ok(ty)
    }

    /// Takes leading quantifiers off a type, one for each item, with an argument from `choose`.
    pub(crate) fn opened<T>(
        &mut self,
        ty: &Ty,
        is_universal: bool,
        items: impl Iterator<Item = T>,
        mut choose: impl FnMut(&mut Self, T, Kind) -> Flow<Ty>,
    ) -> Flow<Ty> {
        let (mut body, mut arguments) = (ty, Vec::new());
        for item in items {
            let ((Form::Forall(bound), [inner], true) | (Form::Exists(bound), [inner], false)) =
                (body.form, body.parts(), is_universal)
            else {
                return refuse("the type has such a quantifier");
            };
            arguments.push(choose(self, item, bound.kind)?);
            body = inner;
        }
        Ok(self.substitute(body, &arguments))
    }

    /// `t[u/a]`, for `[a] t`.
    pub(crate) fn instance(&mut self, ty: &Ty, instance: Many<TypeId>) -> Flow<Ty> {
        self.opened(ty, true, instance.iter(), Self::given)
    }

    /// `t[b/a]` for `[a] t`, where `b` is new.
    pub(crate) fn arbitrary_instance(&mut self, ty: &Ty, vars: Many<Var>) -> Flow<Ty> {
        self.opened(ty, true, vars.iter(), |kernel, var, kind| {
            kernel.new_variable(var, kind).map(Ty::var)
        })
    }

    pub(crate) fn new_variable(&mut self, var: Var, kind: Kind) -> Flow<Var> {
        self.context.bind_new(self.given_var(var)?, kind)?;
        Ok(var)
    }

    pub(crate) fn has_kind(&mut self, ty: &Ty, kind: Kind, bound: &mut Vec<Kind>) -> Flow {
        premise(
            self.kind(ty, bound)? == kind,
            "the type is of the kind that its place needs",
        )
    }

    fn all_have_kind(&mut self, types: &[Ty], kind: Kind, bound: &mut Vec<Kind>) -> Flow {
        types
            .iter()
            .try_for_each(|ty| self.has_kind(ty, kind, bound))
    }

    /// ```text
    /// a is declared with the kind κ      N has parameters κi and the kind κ    ui : κi
    /// ─────────────────────────────      ─────────────────────────────────────────────
    /// a : κ                              N u1 … un : κ
    ///
    /// t : κ, given a : κ'                 t : κ    u : κ'
    /// ──────────────────────────────      ───────────────
    /// [a: κ'] t : κ    {a: κ'} t : κ      (t | m u) : κ
    ///
    /// each part has the kind of its letter in the grammar    a block has the fields of C
    /// ────────────────────────────────────────────────────────────────────────────────── well-formed
    /// any other t : type    any other p : perm
    /// ```
    /// The variables of a well-formed type have been mentioned, so they are no longer new.
    pub(crate) fn kind(&mut self, ty: &Ty, bound: &mut Vec<Kind>) -> Flow<Kind> {
        self.pay(1)?;
        ty.within(|parts| match (ty.form, parts) {
            (Form::Unknown | Form::Dynamic | Form::Nobody, []) => Ok(Type),
            (Form::Empty, []) => Ok(Perm),
            (Form::Bound(index), []) => {
                let kind = bound.iter().rev().nth(index as usize);
                kind.map_or(
                    refuse("a bound variable lies under its quantifier"),
                    |kind| Ok(*kind),
                )
            }
            (Form::Var(var), []) => {
                self.context.mention(var);
                Ok(self.context.kind(var))
            }
            (Form::Apply(name), arguments) => {
                let definition = self.need_definition(name)?;
                premise(
                    arguments.len() == definition.parameters.len(),
                    "a named type has all its arguments",
                )?;
                for (argument, kind) in arguments.iter().zip(&definition.parameters) {
                    self.has_kind(argument, *kind, bound)?;
                }
                Ok(self.units.definition(name).kind)
            }
            (Form::Block(constructor), [fields @ .., permission, adopts]) => {
                self.need_definition(constructor.owner)?;
                let branches = self.units.definition(constructor.owner).branches();
                let branch = branches.get(constructor.branch as usize);
                let arity = branch.map(|branch| branch.fields.len());
                premise(
                    arity == Some(fields.len()),
                    "a block has the fields of a constructor",
                )?;
                self.all_have_kind(fields, Type, bound)?;
                self.has_kind(permission, Perm, bound)?;
                self.has_kind(adopts, Type, bound).map(|()| Type)
            }
            (Form::Tuple, _) | (Form::Arrow, [_, _]) => {
                self.all_have_kind(parts, Type, bound).map(|()| Type)
            }
            (Form::Star, _) => self.all_have_kind(parts, Perm, bound).map(|()| Perm),
            (Form::Singleton, [value]) => self.has_kind(value, Value, bound).map(|()| Type),
            (Form::Named | Form::At, [value, body]) => {
                self.has_kind(value, Value, bound)?;
                self.has_kind(body, Type, bound)?;
                Ok(if ty.form == Form::At { Perm } else { Type })
            }
            (Form::Bar, [value, permissions @ ..]) => {
                self.has_kind(value, Type, bound)?;
                self.all_have_kind(permissions, Perm, bound).map(|()| Type)
            }
            (Form::Forall(quantifier) | Form::Exists(quantifier), [body]) => {
                bound.push(quantifier.kind);
                let kind = self.kind(body, bound);
                bound.pop();
                kind
            }
            (Form::Constrained(_), [body, subject]) => {
                self.kind(subject, bound)?;
                self.kind(body, bound)
            }
            (Form::Compare(_), [left, right]) => {
                self.is_term(left, bound)?;
                self.is_term(right, bound).map(|()| Perm)
            }
            (Form::Either, _) => {
                self.all_have_kind(parts, Perm, bound)?;
                premise(
                    self.is_arithmetic(ty),
                    "a disjunction is of arithmetic facts",
                )
                .map(|()| Perm)
            }
            _ => refuse("each form of type has its parts, and no type is its own part"),
        })
    }

    fn is_term(&mut self, term: &Ty, bound: &mut Vec<Kind>) -> Flow {
        self.pay(1)?;
        term.within(|parts| match (term.form, parts) {
            (Form::Literal(_), []) => Ok(()),
            (Form::Compute(_), [left, right]) => {
                self.is_term(left, bound)?;
                self.is_term(right, bound)
            }
            _ => self.has_kind(term, Value, bound),
        })
    }

    /// Whether a permission is made of arithmetic facts alone.
    pub(crate) fn is_arithmetic(&self, permission: &Ty) -> bool {
        match permission.form {
            Form::Compare(_) => true,
            Form::Either | Form::Star | Form::Empty => {
                self.spend(1) && permission.within(|it| it.iter().all(|it| self.is_arithmetic(it)))
            }
            _ => false,
        }
    }
}
