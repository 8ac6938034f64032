//! Arrows, and functions, whose domain is read both as a type and as a pattern.

use super::types::{ConsumesContext, introduced_names};
use super::{Resolver, scope_error};
use crate::limits::with_stack;
use crate::resolved::*;
use crate::surface::{self, Constraint, TypeForm as Written};
use crate::{Span, codes};

/// A resolved arrow, in pieces.
pub(super) struct Arrow {
    pub names: Vec<Binder>,
    pub domain: Type,
    pub codomain: Type,
}

impl From<Arrow> for TypeForm {
    fn from(arrow: Arrow) -> Self {
        TypeForm::Arrow {
            names: arrow.names,
            domain: arrow.domain.into(),
            codomain: arrow.codomain.into(),
        }
    }
}

impl<'a> Resolver<'a> {
    /// `mode => t -> u` is `(t | mode) -> u`, and `mode =>` stands above nothing else.
    pub(super) fn arrow_type(&mut self, mut written: &'a surface::Type) -> Option<TypeForm> {
        let span = written.span;
        let mut constraints = Vec::new();
        while let Written::Implies(constraint, rest) = &written.form {
            constraints.push(&**constraint);
            written = rest;
        }
        let Written::Arrow(domain, codomain) = &written.form else {
            let error = scope_error(
                codes::MISPLACED_CONSTRAINT,
                span,
                "`=>` must be followed by a function type",
            );
            self.report(
                error.help("beside any other type, write the constraint as `(t | duplicable a)`"),
            );
            return None;
        };
        Some(self.scoped(|resolver| {
            resolver
                .arrow(constraints.into_iter(), domain, codomain)
                .into()
        }))
    }

    /// The names of the domain are universal over both sides. They stay in scope.
    fn arrow(
        &mut self,
        constraints: impl Iterator<Item = &'a Constraint>,
        domain: &'a surface::Type,
        codomain: &'a surface::Type,
    ) -> Arrow {
        let constraints = constraints.filter_map(|it| Some((it.mode, self.mode_subject(it)?)));
        let constraints: Vec<_> = constraints.collect();
        let mut names = Vec::new();
        introduced_names(domain, &mut names);
        let names = self.bind_variables(&names);
        let mut domain = self.open(domain, Kind::Type, ConsumesContext::Domain);
        for (mode, subject) in constraints {
            let (span, body, subject) = (domain.span, domain.into(), subject.into());
            domain = Type {
                span,
                form: TypeForm::Constrained {
                    body,
                    mode,
                    subject,
                },
            };
        }
        let codomain = self.closed(codomain, Kind::Type);
        Arrow {
            names,
            domain,
            codomain,
        }
    }

    pub(super) fn function(&mut self, span: Span, written: &'a surface::Function) -> ExprForm {
        self.scoped(|resolver| {
            let quantifiers = resolver.bind_ghosts(written.quantifiers.iter());
            let arrow = resolver.arrow(
                written.constraints.iter(),
                &written.domain,
                &written.codomain,
            );
            let parameter = resolver.parameter(&arrow.domain);
            let span = span.to(written.codomain.span);
            let mut signature = Type {
                span,
                form: arrow.into(),
            };
            if !quantifiers.is_empty() {
                signature = Type {
                    span,
                    form: TypeForm::Forall(quantifiers, signature.into()),
                };
            }
            let body = resolver.expression(&written.body);
            ExprForm::Function(Box::new(Function {
                signature,
                parameter,
                body,
                is_loop: false,
            }))
        })
    }

    /// The pattern that binds the names of a domain, and looks at nothing else.
    pub(super) fn parameter(&mut self, domain: &Type) -> Pattern {
        let found = self.binding_pattern(domain);
        found.unwrap_or_else(|| self.pattern_at(domain.span, PatternForm::Any))
    }

    /// Nothing if the type introduces no name.
    fn binding_pattern(&mut self, domain: &Type) -> Option<Pattern> {
        with_stack(|| {
            let form = match &domain.form {
                TypeForm::Consumes(body)
                | TypeForm::Bar(body, _)
                | TypeForm::Constrained { body, .. } => {
                    return self.binding_pattern(body);
                }
                TypeForm::Named(name, inner) => match self.binding_pattern(inner) {
                    Some(inner) => PatternForm::As(inner.into(), *name),
                    None => PatternForm::Variable(*name),
                },
                TypeForm::Tuple(parts) => {
                    let found: Vec<_> = parts
                        .iter()
                        .map(|part| self.binding_pattern(part))
                        .collect();
                    found.iter().flatten().next()?;
                    let parts = found.into_iter().zip(parts).map(|(found, part)| {
                        found.unwrap_or_else(|| self.pattern_at(part.span, PatternForm::Any))
                    });
                    PatternForm::Tuple(parts.collect())
                }
                TypeForm::Block {
                    constructor,
                    fields,
                    ..
                } => {
                    let found = fields.iter().enumerate().filter_map(|(position, field)| {
                        Some((position, self.binding_pattern(field)?))
                    });
                    let found: Vec<_> = found.collect();
                    found.first()?;
                    PatternForm::Construct(*constructor, found)
                }
                _ => return None,
            };
            Some(self.pattern_at(domain.span, form))
        })
    }
}
