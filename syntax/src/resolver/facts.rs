//! Mode constraints, and the facts of abstract types.

use super::names::describe;
use super::{Resolver, scope_error};
use crate::codes;
use crate::resolved::*;
use crate::surface::{Constraint, Fact};

impl<'a> Resolver<'a> {
    /// A type may be duplicable or exclusive, and a permission duplicable.
    pub(super) fn mode_subject(&mut self, constraint: &'a Constraint) -> Option<Type> {
        let (subject, kind) = self.closed_of_any_kind(&constraint.subject)?;
        let rule = match (constraint.mode, kind) {
            (_, Kind::Type) | (Mode::Duplicable, Kind::Perm) => return Some(subject),
            (Mode::Duplicable, _) => "only a type or a permission can be duplicable",
            (Mode::Exclusive, _) => "only a type can be exclusive",
        };
        let message = format!("{rule}, and this is {}", describe(kind));
        self.report(scope_error(codes::KIND_MISMATCH, subject.span, message));
        None
    }

    /// The facts of `name`, at most one for each mode. Its parameters are in scope.
    pub(super) fn facts(&mut self, name: TypeName, written: &'a [Fact]) -> Vec<DeclaredFact> {
        let mut facts: Vec<DeclaredFact> = Vec::new();
        for fact in written {
            let Some(fact) = self.fact(name, fact) else {
                continue;
            };
            match facts.iter().find(|earlier| earlier.mode == fact.mode) {
                Some(earlier) => {
                    let error = scope_error(
                        codes::INVALID_FACT,
                        fact.span,
                        "two facts conclude with the same mode",
                    );
                    self.report(error.label(earlier.span, "this is the first"));
                }
                None => facts.push(fact),
            }
        }
        facts
    }

    /// The premises are about parameters, and the conclusion about the type applied to them all.
    fn fact(&mut self, name: TypeName, written: &'a Fact) -> Option<DeclaredFact> {
        let mut premises = Vec::new();
        for premise in &written.premises {
            let subject = self.mode_subject(premise)?;
            let Some(position) = self.parameter_position(name, &subject) else {
                let message = "a premise must be about a parameter of the type";
                self.report(scope_error(codes::INVALID_FACT, subject.span, message));
                return None;
            };
            premises.push((premise.mode, position));
        }
        let subject = self.mode_subject(&written.conclusion)?;
        let is_general = matches!(&subject.form, TypeForm::Apply(head, arguments) if *head == name
            && arguments.iter().enumerate().all(|(at, argument)| self.parameter_position(name, argument) == Some(at)));
        if !is_general {
            let definition = self.definition(name);
            let parameters = definition
                .parameters
                .iter()
                .map(|(_, it)| self.binder(*it).name.as_str());
            let words: Vec<_> = std::iter::once(definition.name.as_str())
                .chain(parameters)
                .collect();
            let message = format!("the conclusion must be about `{}`", words.join(" "));
            let mut error = scope_error(codes::INVALID_FACT, subject.span, message)
                .label(definition.span, "a fact belongs to the type just before it");
            if let TypeForm::Apply(meant, _) = subject.form
                && meant != name
                && meant.file == name.file
                && matches!(self.definition(meant).body, TypeBody::Abstract(_))
            {
                let meant = &self.definition(meant).name;
                error = error.help(format!(
                    "move the fact up, to just after `abstract {meant}`"
                ));
            }
            self.report(error);
            return None;
        }
        let first = written.premises.first().unwrap_or(&written.conclusion);
        Some(DeclaredFact {
            span: first.subject.span.to(subject.span),
            premises,
            mode: written.conclusion.mode,
        })
    }

    fn parameter_position(&self, name: TypeName, subject: &Type) -> Option<usize> {
        let TypeForm::Variable(binder) = subject.form else {
            return None;
        };
        let parameters = &self.definition(name).parameters;
        parameters
            .binary_search_by_key(&binder, |(_, parameter)| *parameter)
            .ok()
    }
}
