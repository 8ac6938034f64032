//! Matching the fields that are written against those of a constructor.

use super::{Resolver, scope_error};
use crate::codes;
use crate::resolved::{Constructor, Units};
use crate::suggestion::suggest;
use crate::surface::{Name, Path};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

/// Which fields must be written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Coverage {
    All,
    Some,
}

impl<'a> Resolver<'a> {
    /// A constructor and the position of each written field, which it must have, once.
    pub(super) fn constructor_with_fields(
        &mut self,
        path: &'a Path,
        written: &[&'a Name],
        coverage: Coverage,
    ) -> Option<(Constructor, Vec<usize>)> {
        let constructor = self.constructor(path)?;
        let defined = &self.branch(constructor).fields;
        if written.iter().map(|name| &name.form).eq(defined) {
            return Some((constructor, (0..written.len()).collect()));
        }
        let mut unwritten: FxHashMap<&SmolStr, usize> = defined.iter().zip(0..).collect();
        let positions = written
            .iter()
            .map(|name| unwritten.remove(&name.form).ok_or(*name));
        let owner = &path.name.form;
        let error = match positions.collect::<Result<Vec<_>, _>>() {
            Ok(positions) if coverage == Coverage::Some || unwritten.is_empty() => {
                return Some((constructor, positions));
            }
            Ok(_) => {
                let missing = listed(defined.iter().filter(|field| unwritten.contains_key(field)));
                scope_error(
                    codes::WRONG_FIELDS,
                    path.span(),
                    format!("this `{owner}` lacks {missing}"),
                )
            }
            Err(name) if defined.contains(&name.form) => {
                self.require_distinct("field", written.iter().copied());
                return None;
            }
            Err(name) => {
                let message = format!("`{owner}` has no field `{}`", name.form);
                let error = scope_error(codes::WRONG_FIELDS, name.span, message)
                    .note(format!("it has {}", listed(defined.iter())));
                suggest(error, &name.form, defined.iter().map(SmolStr::as_str))
            }
        };
        let definition = self.definition(constructor.owner);
        self.report(error.label(definition.span, format!("`{owner}` belongs to this type")));
        None
    }
}

pub(super) fn listed<'a>(fields: impl Iterator<Item = &'a SmolStr>) -> String {
    let fields: Vec<_> = fields.map(|field| format!("`{field}`")).collect();
    match &fields[..] {
        [] => "no fields".to_owned(),
        [only] => format!("the field {only}"),
        [others @ .., last] => format!("the fields {} and {last}", others.join(", ")),
    }
}
