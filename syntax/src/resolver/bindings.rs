//! Patterns, and the definitions that bind them.
//!
//! An annotation in a pattern sees the pattern's variables. One that mentions them cannot be known
//! before the match, so it becomes an `assert` after it.

use super::fields::Coverage;
use super::{Meaning, Resolver, scope_error};
use crate::codes;
use crate::limits::with_stack;
use crate::resolved::*;
use crate::surface::{self, Defined, Definition, Definitions, Name, PatternForm as Written};
use std::ops::RangeInclusive;

/// Looks out for the variables of the pattern at hand.
#[derive(Default)]
pub(super) struct Watch {
    variables: Option<RangeInclusive<Binder>>,
    has_seen_one: bool,
}

impl Watch {
    fn covers(&self, binder: Binder) -> bool {
        self.variables
            .as_ref()
            .is_some_and(|all| all.contains(&binder))
    }

    /// Notes a variable that a type mentions.
    pub fn notice(&mut self, binder: Binder) {
        self.has_seen_one |= self.covers(binder);
    }
}

/// The variables that a pattern binds.
pub(super) fn pattern_names<'a>(pattern: &'a surface::Pattern, names: &mut Vec<&'a Name>) {
    with_stack(|| match &pattern.form {
        Written::Any => {}
        Written::Variable(name) => names.push(name),
        Written::Tuple(parts) => parts.iter().for_each(|part| pattern_names(part, names)),
        Written::Construct(_, fields) => fields
            .iter()
            .for_each(|(_, part)| pattern_names(part, names)),
        Written::Ascribe(inner, _) => pattern_names(inner, names),
        Written::As(inner, name) => {
            pattern_names(inner, names);
            names.push(name);
        }
    });
}

impl<'a> Resolver<'a> {
    /// Adds the steps of `let` or `val`, whose names stay in scope.
    pub(super) fn definitions(&mut self, written: &'a Definitions, steps: &mut Vec<Statement>) {
        let all = &written.definitions;
        if written.is_recursive {
            return steps.push(self.recursive_definitions(all));
        }
        let values: Vec<_> = all
            .iter()
            .map(|definition| self.defined(definition))
            .collect();
        let mut assertions = Vec::new();
        self.watching(
            all.iter().map(|definition| &definition.pattern),
            |resolver| {
                for (definition, value) in all.iter().zip(values) {
                    steps.push(Statement::Let(
                        resolver.pattern(&definition.pattern, &mut assertions),
                        value,
                    ));
                }
            },
        );
        steps.append(&mut assertions);
    }

    /// Only functions are recursive.
    fn recursive_definitions(&mut self, all: &'a [Definition]) -> Statement {
        let binders = self.bind_patterns(all.iter().map(|definition| &definition.pattern));
        for Definition { pattern, value } in all {
            let is_function = matches!(value, Defined::Expr(it) if matches!(it.form, surface::ExprForm::Function(_)));
            if !is_function || !matches!(pattern.form, Written::Variable(_)) {
                let error = scope_error(
                    codes::RECURSIVE_VALUE,
                    pattern.span,
                    "only a named function can be recursive",
                );
                self.report(error.help("write it as `rec f (x: t) : u = …`, or leave out `rec`"));
            }
        }
        let functions = all.iter().map(|definition| self.defined(definition));
        Statement::LetRec(binders.into_iter().zip(functions).collect())
    }

    fn defined(&mut self, definition: &'a Definition) -> Expr {
        match &definition.value {
            Defined::Expr(value) => self.expression(value),
            Defined::Builtin(declared, name) => {
                let declared = self.closed(declared, Kind::Type);
                self.expr(
                    name.span,
                    ExprForm::Builtin(name.form.clone(), declared.into()),
                )
            }
        }
    }

    pub(super) fn match_arm(
        &mut self,
        (pattern, body): &'a (surface::Pattern, surface::Expr),
    ) -> (Pattern, Expr) {
        self.scoped(|resolver| {
            let mut assertions = Vec::new();
            let pattern = resolver.watching(std::iter::once(pattern), |resolver| {
                resolver.pattern(pattern, &mut assertions)
            });
            let body = resolver.expression(body);
            if assertions.is_empty() {
                return (pattern, body);
            }
            (
                pattern,
                resolver.expr(body.span, ExprForm::Sequence(assertions, body.into())),
            )
        })
    }

    fn bind_patterns(
        &mut self,
        patterns: impl Iterator<Item = &'a surface::Pattern>,
    ) -> Vec<Binder> {
        let mut names = Vec::new();
        patterns.for_each(|pattern| pattern_names(pattern, &mut names));
        self.bind_variables(&names)
    }

    /// Binds the variables of patterns, and watches for them while `resolve` runs.
    fn watching<T>(
        &mut self,
        patterns: impl Iterator<Item = &'a surface::Pattern>,
        resolve: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let binders = self.bind_patterns(patterns);
        let ends = binders.first().zip(binders.last());
        self.watch.variables = ends.map(|(first, last)| *first..=*last);
        let result = resolve(self);
        self.watch.variables = None;
        result
    }

    /// Where a type is expected, a pattern's variable does not hide one: `let tree : tree a = …`.
    pub(super) fn type_behind_pattern(&mut self, name: &Name, meaning: Meaning) -> Meaning {
        if !matches!(meaning, Meaning::Variable(binder) if self.watch.covers(binder)) {
            return meaning;
        }
        let hidden = self.names.hidden(&name.form).unwrap_or(meaning);
        self.import(hidden);
        self.refer(name, hidden);
        hidden
    }

    /// A pattern whose variables are bound.
    fn pattern(
        &mut self,
        written: &'a surface::Pattern,
        assertions: &mut Vec<Statement>,
    ) -> Pattern {
        let form = with_stack(|| self.pattern_form(written, assertions));
        self.pattern_at(written.span, form.unwrap_or(PatternForm::Any))
    }

    fn pattern_form(
        &mut self,
        written: &'a surface::Pattern,
        assertions: &mut Vec<Statement>,
    ) -> Option<PatternForm> {
        Some(match &written.form {
            Written::Any => PatternForm::Any,
            Written::Variable(name) => PatternForm::Variable(self.bound_variable(name)?),
            Written::Tuple(parts) => PatternForm::Tuple(
                parts
                    .iter()
                    .map(|part| self.pattern(part, assertions))
                    .collect(),
            ),
            Written::Construct(path, fields) => {
                let (names, parts): (Vec<_>, Vec<_>) = fields
                    .iter()
                    .map(|(name, part)| (name, self.pattern(part, assertions)))
                    .unzip();
                let (constructor, positions) =
                    self.constructor_with_fields(path, &names, Coverage::Some)?;
                PatternForm::Construct(constructor, positions.into_iter().zip(parts).collect())
            }
            Written::As(inner, name) => PatternForm::As(
                self.pattern(inner, assertions).into(),
                self.bound_variable(name)?,
            ),
            Written::Ascribe(inner, annotation) => {
                let inner = self.pattern(inner, assertions).into();
                self.watch.has_seen_one = false;
                let annotation = self.closed(annotation, Kind::Type).into();
                if !self.watch.has_seen_one {
                    return Some(PatternForm::Ascribe(inner, annotation));
                }
                let span = written.span;
                let whole = self.unnamed_variable(span);
                let claim = Type {
                    span,
                    form: TypeForm::Anchored(whole, annotation),
                };
                assertions.push(Statement::Do(
                    self.expr(span, ExprForm::Assert(claim.into())),
                ));
                PatternForm::As(inner, whole)
            }
        })
    }

    pub(super) fn bound_variable(&self, name: &Name) -> Option<Binder> {
        match self.names.get(&name.form)? {
            Meaning::Variable(binder) => Some(binder),
            Meaning::Ghost(..) | Meaning::Type(_) => None,
        }
    }
}
