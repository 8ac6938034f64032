//! Definitions of types and of values.

use super::types::{Level, kind_annotation, last_part};
use super::{Doc, Printer};
use crate::surface::*;
use pretty::DocAllocator;

impl<'a> Printer<'a> {
    pub(super) fn type_group(&self, group: &'a TypeGroup) -> Doc<'a> {
        match group {
            TypeGroup::Data(all) => {
                self.text("data ") + self.joined_by_and(all.iter().map(|data| self.data(data)))
            }
            TypeGroup::Alias(head, kind, body) => {
                self.text("alias ")
                    + self.head(head)
                    + kind_annotation(*kind)
                    + " ="
                    + self.hanging(self.fat_type(body))
            }
            TypeGroup::Abstract(head, kind, facts) => {
                let facts = facts
                    .iter()
                    .map(|fact| self.arena.hardline() + self.fact(fact));
                self.text("abstract ")
                    + self.head(head)
                    + kind_annotation(*kind)
                    + self.indented(self.arena.concat(facts))
            }
        }
    }

    fn joined_by_and(&self, parts: impl Iterator<Item = Doc<'a>>) -> Doc<'a> {
        self.arena
            .intersperse(parts, self.arena.hardline() + "and ")
    }

    fn head(&self, head: &'a Head) -> Doc<'a> {
        let parameters = head.parameters.iter().map(|(sign, binding)| {
            let sign = self.text(match sign {
                None => " ",
                Some(Sign::Plus) => " +",
                Some(Sign::Minus) => " -",
            });
            let is_plain = binding.kind == Kind::Type && binding.name.form != "of";
            sign + if is_plain {
                self.binding(binding)
            } else {
                self.binding(binding).parens()
            }
        });
        self.name(&head.name) + self.arena.concat(parameters)
    }

    fn fact(&self, fact: &'a Fact) -> Doc<'a> {
        self.text("fact ") + self.premises(&fact.premises) + self.constraint(&fact.conclusion)
    }

    fn premises(&self, constraints: &'a [Constraint]) -> Doc<'a> {
        self.arena
            .concat(constraints.iter().map(|it| self.constraint(it) + " => "))
    }

    fn data(&self, data: &'a Data) -> Doc<'a> {
        let branches = data.branches.iter().enumerate().map(|(position, branch)| {
            let bar = if position == 0 {
                self.text("| ").flat_alt("")
            } else {
                self.text("| ")
            };
            self.line() + bar + self.mutability(branch.is_mutable) + self.branch(&branch.body)
        });
        let adopts = data
            .adopts
            .as_ref()
            .map(|it| self.line() + "adopts " + self.fat_type(it));
        let body = self.indented(self.arena.concat(branches) + adopts).group();
        self.mutability(data.is_mutable) + self.head(&data.head) + " =" + body
    }

    fn mutability(&self, is_mutable: bool) -> Doc<'a> {
        self.text(if is_mutable { "mutable " } else { "" })
    }

    /// A branch starts like a constructor, and leaves no `adopts` to be taken for the definition's.
    fn branch(&self, body: &'a Type) -> Doc<'a> {
        let starts_well = matches!(body.form, TypeForm::Block(_) | TypeForm::Exists(..));
        let adopts = matches!(last_part(body), TypeForm::Block(block) if block.adopts.is_some());
        if starts_well && !adopts {
            self.type_at(Level::Normal, body)
        } else {
            self.parenthesised_type(body)
        }
    }

    pub(super) fn definitions(&self, all: &'a Definitions) -> Doc<'a> {
        let definitions = all.definitions.iter().map(|it| self.definition(it));
        self.text(if all.is_recursive { "rec " } else { "" }) + self.joined_by_and(definitions)
    }

    fn definition(&self, Definition { pattern, value }: &'a Definition) -> Doc<'a> {
        let annotated = |pattern, annotation| {
            self.normal_pattern(pattern) + " : " + self.type_at(Level::Normal, annotation)
        };
        let value = match value {
            Defined::Builtin(declared, name) => {
                return annotated(pattern, declared) + " = builtin " + self.name(name);
            }
            Defined::Expr(value) => value,
        };
        let left = match (&pattern.form, &value.form) {
            (PatternForm::Variable(name), ExprForm::Function(function)) => {
                return self.name(name) + " " + self.nested(false, || self.function(function));
            }
            (PatternForm::Ascribe(inner, annotation), _) => annotated(inner, annotation),
            _ => self.normal_pattern(pattern),
        };
        left + " =" + self.hanging(self.expression(value))
    }

    pub(super) fn function(&self, function: &'a Function) -> Doc<'a> {
        let quantifiers = (!function.quantifiers.is_empty())
            .then(|| self.bindings(&function.quantifiers).brackets() + " ");
        let domain =
            self.premises(&function.constraints) + self.parenthesised_type(&function.domain);
        let codomain = self.type_at(Level::Normal, &function.codomain);
        self.arena.nil()
            + quantifiers
            + domain
            + " : "
            + codomain
            + " ="
            + self.hanging(self.expression(&function.body))
    }
}
