//! Saying where each name in a message comes from, if the user did not write it.

use crate::typing::Reporter;
use crate::typing::types::{Name, Var};
use mezzo_syntax::Diagnostic;
use mezzo_syntax::resolved::{Binder, Item, Kind, TypeBody, TypeDefinition};
use rustc_hash::FxHashSet;

/// How many names one message introduces.
const MAX_INTRODUCED: usize = 6;

impl Reporter<'_, '_> {
    /// Notes that a variable has been shown under a name that is not the program's own for it.
    pub(super) fn note_stranger(&self, var: Var, name: &str) {
        self.strangers.borrow_mut().push((var, name.into()));
    }

    /// Whether the program has a name for a value, or a path of fields from one.
    pub(super) fn has_own_name(&self, value: Var) -> bool {
        let known = self.strangers.borrow().len();
        let is_named = self.name_of(value).is_some();
        is_named && self.strangers.borrow_mut().split_off(known).is_empty()
    }

    pub(in crate::typing) fn with_introductions(&self, mut error: Diagnostic) -> Diagnostic {
        let captions = error.labels.iter().map(|label| &label.message);
        let texts = [&error.message]
            .into_iter()
            .chain(captions)
            .chain(&error.notes)
            .chain(&error.help);
        let notes = self.introductions(texts);
        error.notes.extend(notes);
        let mut seen = FxHashSet::default();
        error.notes.retain(|note| seen.insert(note.clone()));
        error
    }

    /// A note for each such name in these permissions, which this reporter has shown.
    pub(in crate::typing) fn names_in(&self, permissions: &[String]) -> Vec<String> {
        self.introductions([format!("`{}`", permissions.join(" "))].iter())
    }

    /// A note for each such name that is in the code quoted by these texts.
    pub(super) fn introductions<'t>(&self, texts: impl Iterator<Item = &'t String>) -> Vec<String> {
        let is_in_name = |it: char| it.is_alphanumeric() || it == '_' || it == '\'';
        let code = texts.flat_map(|text| text.split('`').skip(1).step_by(2));
        let words: Vec<&str> = code.flat_map(|it| it.split(|it| !is_in_name(it))).collect();
        let mut strangers = self.strangers.take();
        strangers.sort_unstable();
        strangers.dedup();
        strangers.retain(|(_, name)| !name.is_empty() && words.contains(&name.as_str()));
        let mut notes: Vec<String> = Vec::new();
        let home = |(var, _): &(Var, String)| match self.state.variables[*var].name {
            Name::Quantified(binder) if self.state.variables.is_unsolved(*var) => {
                self.home_of(binder)
            }
            _ => None,
        };
        for group in
            strangers.chunk_by(|one, other| home(one).is_some() && home(one) == home(other))
        {
            let names: Vec<&str> = group.iter().map(|(_, name)| name.as_str()).collect();
            let note = match (group, home(&group[0])) {
                ([_, _, ..], Some(home)) => Some(format!(
                    "`{}` come from {home}, and are still to be inferred",
                    names.join("`, `")
                )),
                _ => self.introduce(group[0].0, names[0]),
            };
            notes.extend(note.filter(|it| !notes.contains(it)));
        }
        notes.truncate(MAX_INTRODUCED);
        notes
    }

    fn introduce(&self, var: Var, name: &str) -> Option<String> {
        let info = &self.state.variables[var];
        let noun = match info.kind {
            Kind::Type => "a type",
            Kind::Perm => "a permission",
            Kind::Value => "a value",
        };
        let is_open = self.state.variables.is_unsolved(var);
        Some(match info.name {
            Name::Hidden(owner, binder) => {
                let owner = self.name_of(owner).filter(|_| self.has_own_name(owner));
                let owner = owner.map_or("an existential type".into(), |it| {
                    format!("the type of `{it}`")
                });
                let home = binder.and_then(|it| self.home_of(it));
                let home = home
                    .map(|it| format!("; its name comes from {it}"))
                    .unwrap_or_default();
                format!("`{name}` is {noun} that {owner} keeps hidden{home}")
            }
            Name::Quantified(binder) if name != "_" => {
                let home = self.home_of(binder)?;
                match is_open {
                    true => format!(
                        "`{name}` comes from {home}, and stands for {noun} that is still to be inferred"
                    ),
                    false => format!("`{name}` comes from {home}, and stands for {noun}"),
                }
            }
            _ if is_open => format!("`{name}` stands for {noun} that is still to be inferred"),
            _ => format!("`{name}` stands for {noun} that has no name in the program"),
        })
    }

    /// The definition in which a quantified variable is written. Nothing if that is the one at hand.
    fn home_of(&self, binder: Binder) -> Option<String> {
        let (unit, span) = (self.units.unit(binder.file), self.units.binder(binder).span);
        let spelled = |name: &str| match unit.name == self.unit.name
            || !name.starts_with(char::is_alphabetic)
        {
            true => name.to_owned(),
            false => format!("{}::{name}", unit.name),
        };
        let defines = |it: &&TypeDefinition| match &it.body {
            TypeBody::Alias(body) => body.span.contains(span),
            _ => it
                .branches()
                .iter()
                .any(|branch| branch.body.span.contains(span)),
        };
        if let Some(definition) = unit.types.iter().find(defines) {
            return Some(format!("the definition of `{}`", spelled(&definition.name)));
        }
        let declares = |item: &Item| {
            super::providers::signature_of(item)
                .filter(|(_, it)| it.span.contains(span))
                .map(|(it, _)| it)
        };
        let function = unit.items.iter().find_map(declares);
        function.map(|it| format!("the type of `{}`", spelled(&self.units.binder(it).name)))
    }
}
