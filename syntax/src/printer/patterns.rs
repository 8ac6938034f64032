//! Patterns.

use super::{Doc, Printer, types};
use crate::surface::{Pattern, PatternForm};

/// The levels of the grammar, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Annotated,
    Normal,
    Atom,
}

impl<'a> Printer<'a> {
    pub(super) fn normal_pattern(&self, pattern: &'a Pattern) -> Doc<'a> {
        self.pattern_at(Level::Normal, pattern)
    }

    fn pattern_at(&self, least: Level, pattern: &'a Pattern) -> Doc<'a> {
        let level = match pattern.form {
            PatternForm::Ascribe(..) => Level::Annotated,
            PatternForm::As(..) => Level::Normal,
            _ => Level::Atom,
        };
        self.nested(level < least, || match &pattern.form {
            PatternForm::Any => self.text("_"),
            PatternForm::Variable(name) => self.name(name),
            PatternForm::Tuple(parts) => {
                self.tuple(parts, |part| self.pattern_at(Level::Atom, part))
            }
            PatternForm::Construct(constructor, fields) => {
                self.assigned_fields(constructor, fields, |field, part| {
                    let is_pun = matches!(&part.form, PatternForm::Variable(name) if name == field);
                    (!is_pun).then(|| self.pattern_at(Level::Annotated, part))
                })
            }
            PatternForm::As(inner, name) => self.normal_pattern(inner) + " as " + self.name(name),
            PatternForm::Ascribe(inner, annotation) => {
                self.pattern_at(Level::Annotated, inner)
                    + ": "
                    + self.type_at(types::Level::Normal, annotation)
            }
        })
    }
}
