//! Types and permissions, and their kinds.

use super::fields::Coverage;
use super::names::describe;
use super::{Meaning, Resolver, scope_error};
use crate::limits::with_stack;
use crate::resolved::*;
use crate::surface::{self, Name, Path, TypeForm as Written};
use crate::{Span, codes};

/// Where a type stands, as far as `consumes` goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ConsumesContext {
    Domain,
    Consumed,
    Elsewhere,
}

/// A type and its kind, or nothing after an error.
type Kinded = Option<(TypeForm, Kind)>;

/// The `x:` and `f::` that the nearest enclosing point binds.
pub(super) fn introduced_names<'a>(written: &'a surface::Type, names: &mut Vec<&'a Name>) {
    with_stack(|| match &written.form {
        Written::Named(name, inner) => {
            names.extend(name);
            introduced_names(inner, names);
        }
        Written::Consumes(inner) | Written::Bar(inner, _) | Written::Constrained(inner, _) => {
            introduced_names(inner, names);
        }
        Written::Tuple(parts) => parts.iter().for_each(|part| introduced_names(part, names)),
        Written::Block(block) => {
            for field in &block.fields {
                for name in &field.names {
                    names.extend(field.binds.then_some(name));
                    introduced_names(&field.contents, names);
                }
            }
        }
        _ => {}
    });
}

impl<'a> Resolver<'a> {
    /// A type of the given kind that binds the names introduced in it, existentially.
    pub(super) fn closed(&mut self, written: &'a surface::Type, kind: Kind) -> Type {
        let found = self.closed_form(written, kind);
        self.require_kind(written, found, kind)
    }

    /// The same for a type of any kind.
    pub(super) fn closed_of_any_kind(
        &mut self,
        written: &'a surface::Type,
    ) -> Option<(Type, Kind)> {
        let (form, kind) = self.closed_form(written, Kind::Type)?;
        Some((
            Type {
                span: written.span,
                form,
            },
            kind,
        ))
    }

    fn closed_form(&mut self, written: &'a surface::Type, hint: Kind) -> Kinded {
        let mut names = Vec::new();
        introduced_names(written, &mut names);
        if names.is_empty() {
            return self.form(written, hint, ConsumesContext::Elsewhere);
        }
        self.scoped(|resolver| {
            let binders = resolver.bind_variables(&names);
            let body = resolver.open(written, Kind::Type, ConsumesContext::Elsewhere);
            Some((TypeForm::Exists(binders, body.into()), Kind::Type))
        })
    }

    /// A type of the given kind whose introduced names are already bound.
    pub(super) fn open(
        &mut self,
        written: &'a surface::Type,
        kind: Kind,
        place: ConsumesContext,
    ) -> Type {
        let found = self.form(written, kind, place);
        self.require_kind(written, found, kind)
    }

    fn permission(&mut self, written: &'a surface::Type, place: ConsumesContext) -> Type {
        let mut names = Vec::new();
        introduced_names(written, &mut names);
        // Whatever introduces a name is a type. Binding its names leaves that as the only error.
        if names.is_empty() {
            self.open(written, Kind::Perm, place)
        } else {
            self.closed(written, Kind::Perm)
        }
    }

    fn require_kind(&mut self, written: &surface::Type, found: Kinded, expected: Kind) -> Type {
        let span = written.span;
        let Some((form, kind)) = found else {
            return Type {
                span,
                form: TypeForm::Unknown,
            };
        };
        if kind != expected {
            let message = format!(
                "expected {}, but this is {}",
                describe(expected),
                describe(kind)
            );
            let mut error = scope_error(codes::KIND_MISMATCH, span, message);
            match (&form, &written.form, kind, expected) {
                (TypeForm::Variable(binder), _, _, _) => {
                    error = error.label(self.binder(*binder).span, "it is bound here")
                }
                (_, Written::Named(Some(name), _), _, Kind::Perm) => {
                    error = error.help(format!("write `{} @ …`", name.form))
                }
                _ => {}
            }
            match (kind, expected, &written.form) {
                (Kind::Perm, Kind::Type, _) => {
                    error = error.help("a permission `p` joins a type as `(t | p)`, or `(| p)`")
                }
                (Kind::Value, Kind::Type, Written::Name(path)) => {
                    error = error.help(format!(
                        "the type of this value alone is `={}`",
                        path.name.form
                    ));
                }
                _ => {}
            }
            if let (TypeForm::Variable(binder), Written::Name(Path { module: None, name })) =
                (&form, &written.form)
            {
                let meaning = Meaning::Variable(*binder);
                let hidden = self.hidden_type(codes::KIND_MISMATCH, name, meaning, span);
                error = hidden.filter(|_| kind == Kind::Value).unwrap_or(error);
            }
            self.report(error);
        }
        Type { span, form }
    }

    /// `hint` is the kind that a wildcard takes.
    fn form(&mut self, written: &'a surface::Type, hint: Kind, place: ConsumesContext) -> Kinded {
        let span = written.span;
        let a_type = |form| Some((form, Kind::Type));
        let a_permission = |form| Some((form, Kind::Perm));
        with_stack(|| match &written.form {
            Written::Unknown => a_type(TypeForm::Unknown),
            Written::Dynamic => a_type(TypeForm::Dynamic),
            Written::Empty => a_permission(TypeForm::Empty),
            Written::Wildcard => self.wildcard(span, hint),
            Written::Name(_) | Written::Apply(..) => self.application(written, hint),
            Written::Tuple(parts) => {
                let parts = parts.iter().map(|part| self.open(part, Kind::Type, place));
                a_type(TypeForm::Tuple(parts.collect()))
            }
            Written::Block(block) => a_type(self.block(block, place)?),
            Written::Singleton(path) => a_type(TypeForm::Singleton(self.value_variable(path)?)),
            Written::Named(name, inner) => a_type(self.named(name.as_ref(), inner, place).form),
            Written::Consumes(inner) => self.consumes(span, inner, hint, place),
            Written::Arrow(..) | Written::Implies(..) => a_type(self.arrow_type(written)?),
            Written::Forall(bindings, body) => {
                self.quantified(TypeForm::Forall, bindings, body, hint)
            }
            Written::Exists(bindings, body) => {
                self.quantified(TypeForm::Exists, bindings, body, hint)
            }
            Written::Bar(left, right) => {
                let left = self.open(left, Kind::Type, place);
                a_type(TypeForm::Bar(
                    left.into(),
                    self.permission(right, place).into(),
                ))
            }
            Written::Constrained(body, constraint) => {
                let body = self.open(body, Kind::Type, place).into();
                let (mode, subject) = (constraint.mode, self.mode_subject(constraint)?.into());
                a_type(TypeForm::Constrained {
                    body,
                    mode,
                    subject,
                })
            }
            Written::Anchored(path, inner) => {
                let (subject, inner) = (self.value_variable(path), self.closed(inner, Kind::Type));
                a_permission(TypeForm::Anchored(subject?, inner.into()))
            }
            Written::Star(parts) => {
                let parts = parts.iter().map(|part| self.permission(part, place));
                a_permission(TypeForm::Star(parts.collect()))
            }
            Written::Arithmetic(comparison, left, right) => {
                let (left, right) = (self.term(left), self.term(right));
                a_permission(TypeForm::Arithmetic(*comparison, left?, right?))
            }
        })
    }

    /// `_` asks for inference, which definitions of types and interfaces do not have.
    fn wildcard(&mut self, span: Span, kind: Kind) -> Kinded {
        if !self.may_use_wildcards {
            let message = "`_` cannot stand in the definition of a type, or in an interface";
            self.report(
                scope_error(codes::MISPLACED_WILDCARD, span, message).help("write the type out"),
            );
            return None;
        }
        Some((TypeForm::Wildcard(kind), kind))
    }

    /// A named type takes one argument for each parameter, of its kind. Nothing else takes any.
    fn application(&mut self, written: &'a surface::Type, hint: Kind) -> Kinded {
        let (mut head, mut arguments) = (written, Vec::new());
        while let Written::Apply(inner, more) = &head.form {
            arguments.extend(more.iter().rev());
            head = inner;
        }
        let Written::Name(Path { module, name }) = &head.form else {
            self.report(scope_error(
                codes::WRONG_ARITY,
                written.span,
                "only the name of a type can take arguments",
            ));
            return None;
        };
        let mut meaning = self.meaning(module.as_ref(), name)?;
        if hint != Kind::Value {
            meaning = self.type_behind_pattern(name, meaning);
        }
        let (arity, place) = match meaning {
            Meaning::Variable(binder) | Meaning::Ghost(binder, _) => (0, self.binder(binder).span),
            Meaning::Type(name) => (
                self.definition(name).parameters.len(),
                self.definition(name).span,
            ),
        };
        if arity != arguments.len()
            && module.is_none()
            && let Some(error) = self.hidden_type(codes::WRONG_ARITY, name, meaning, written.span)
        {
            self.report(error);
            return None;
        }
        if arity != arguments.len() {
            let plural = if arity == 1 { "" } else { "s" };
            let message = format!(
                "`{}` takes {arity} argument{plural}, but is given {}",
                name.form,
                arguments.len()
            );
            self.report(
                scope_error(codes::WRONG_ARITY, written.span, message)
                    .label(place, "it is defined here"),
            );
            return None;
        }
        Some(match meaning {
            Meaning::Variable(binder) | Meaning::Ghost(binder, _) => {
                self.watch.notice(binder);
                (TypeForm::Variable(binder), self.binder(binder).kind)
            }
            Meaning::Type(name) => {
                let arguments =
                    arguments
                        .into_iter()
                        .rev()
                        .enumerate()
                        .map(|(position, argument)| {
                            let (_, parameter) = self.definition(name).parameters[position];
                            self.closed(argument, self.binder(parameter).kind)
                        });
                (
                    TypeForm::Apply(name, arguments.collect()),
                    self.definition(name).kind,
                )
            }
        })
    }

    /// A constructor type has every field, and only a mutable one adopts.
    fn block(&mut self, block: &'a surface::Block, place: ConsumesContext) -> Option<TypeForm> {
        let (mut names, mut contents) = (Vec::new(), Vec::new());
        for field in &block.fields {
            for name in &field.names {
                names.push(name);
                contents.push(self.named(field.binds.then_some(name), &field.contents, place));
            }
        }
        let permission = block
            .permission
            .as_ref()
            .map(|it| self.permission(it, place).into());
        let adopts = block
            .adopts
            .as_ref()
            .map(|it| Box::new(self.closed(it, Kind::Type)));
        let (constructor, positions) =
            self.constructor_with_fields(&block.constructor, &names, Coverage::All)?;
        if let Some(adopted) = &adopts
            && !self.branch(constructor).is_mutable
        {
            self.immutable_adopter(&block.constructor.name, adopted.span);
        }
        let mut fields: Vec<_> = positions.into_iter().zip(contents).collect();
        fields.sort_by_key(|(position, _)| *position);
        let fields = fields.into_iter().map(|(_, field)| field).collect();
        Some(TypeForm::Block {
            constructor,
            fields,
            permission,
            adopts,
        })
    }

    /// `x: t`, where the enclosing point has bound `x`.
    fn named(
        &mut self,
        name: Option<&'a Name>,
        inner: &'a surface::Type,
        place: ConsumesContext,
    ) -> Type {
        let inner = self.open(inner, Kind::Type, place);
        match name.and_then(|name| Some((name.span, self.names.get(&name.form)?))) {
            Some((start, Meaning::Variable(binder))) => Type {
                span: start.to(inner.span),
                form: TypeForm::Named(binder, inner.into()),
            },
            _ => inner,
        }
    }

    /// `consumes` marks a part of a domain, once.
    fn consumes(
        &mut self,
        span: Span,
        inner: &'a surface::Type,
        hint: Kind,
        place: ConsumesContext,
    ) -> Kinded {
        let complaint = match place {
            ConsumesContext::Domain => None,
            ConsumesContext::Consumed => Some("this `consumes` is inside another"),
            ConsumesContext::Elsewhere => {
                Some("`consumes` can only mark a part of a function's parameter")
            }
        };
        if let Some(message) = complaint {
            let note = "it may stand under tuples, fields, names, `|` and `*`, left of an arrow";
            self.report(scope_error(codes::MISPLACED_CONSUMES, span, message).note(note));
        }
        let (form, kind) = self.form(inner, hint, ConsumesContext::Consumed)?;
        let inner = Type {
            span: inner.span,
            form,
        };
        Some((TypeForm::Consumes(inner.into()), kind))
    }

    /// A quantifier has the kind of its body, which is not `value`.
    fn quantified(
        &mut self,
        quantifier: fn(Vec<Binder>, Box<Type>) -> TypeForm,
        bindings: &'a [surface::Binding],
        body: &'a surface::Type,
        hint: Kind,
    ) -> Kinded {
        self.scoped(|resolver| {
            let binders = resolver.bind_ghosts(bindings.iter());
            let (form, kind) = resolver.closed_form(body, hint)?;
            if kind == Kind::Value {
                resolver.require_kind(body, Some((form, kind)), Kind::Type);
                return None;
            }
            if binders.is_empty() {
                return Some((form, kind));
            }
            Some((
                quantifier(
                    binders,
                    Type {
                        span: body.span,
                        form,
                    }
                    .into(),
                ),
                kind,
            ))
        })
    }

    fn term(&mut self, written: &'a surface::Term) -> Option<Box<Term>> {
        with_stack(|| {
            Some(Box::new(match &written.form {
                surface::TermForm::Literal(value) => Term::Literal(*value),
                surface::TermForm::Variable(path) => Term::Variable(self.value_variable(path)?),
                surface::TermForm::Binary(operator, left, right) => {
                    Term::Binary(*operator, self.term(left)?, self.term(right)?)
                }
            }))
        })
    }
}
