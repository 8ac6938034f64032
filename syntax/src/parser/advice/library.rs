//! What the bundled library has to offer to a file that does not mention it.

use super::Advice;
use super::text::{Text, starts_item};
use crate::parser::token::Token;
use crate::resolver::exported_names;
use crate::{BundledModule, Diagnostic, Edit, FileId, FileKind, Limits, PRELUDE, codes, parse};
use std::cmp::Reverse;

impl<'a> Text<'a> {
    pub(super) fn unbound_names(&self, errors: &[Diagnostic]) -> Vec<&'a str> {
        let codes = [codes::UNBOUND_NAME, codes::UNBOUND_CONSTRUCTOR];
        let errors = errors.iter().filter(|error| codes.contains(&error.code));
        errors
            .map(|error| self.word(self.position(error.span.start)))
            .collect()
    }

    /// Suggests the modules that export a name. One that the file mentions comes first, then one
    /// of that very name, and then one that has the most of its `unbound` names.
    pub(super) fn exported_by_the_library(
        &self,
        at: usize,
        error: &Diagnostic,
        unbound: &[&str],
    ) -> Option<Advice> {
        let name = self.word(at);
        let is_mentioned = |module: &str| {
            self.all()
                .any(|it| self.word(it) == module && self.is_qualified(it + 2))
        };
        let rank = |module: &&BundledModule| {
            let names = exports(module, name)?;
            let covered = unbound
                .iter()
                .filter(|it| names.iter().any(|name| name == **it));
            Some((
                !is_mentioned(module.name),
                module.name != name,
                Reverse(covered.count()),
                module.name != "list",
                module.name,
            ))
        };
        let mut ranked: Vec<_> = self.library.iter().filter_map(rank).collect();
        ranked.sort_unstable();
        let modules: Vec<&str> = ranked.into_iter().map(|(.., module)| module).collect();
        let (module, others) = modules.split_first()?;
        // The resolver has found the name in a module of the user's.
        if error
            .help
            .as_ref()
            .is_some_and(|it| it.contains("`open ") && !it.contains(&format!("`open {module}`")))
        {
            return None;
        }
        let mut help =
            format!("the module `{module}` has it: write `open {module}` at the top of the file");
        if self.token(at) == Token::Lower || self.token(at) == Token::Upper {
            help += &format!(", or `{module}::{name}` here");
        }
        if !others.is_empty() {
            help += &format!("; it is also in `{}`", others.join("`, `"));
        }
        if let Some(guess) = error
            .help
            .as_ref()
            .filter(|it| it.starts_with("did you mean"))
        {
            help += &format!("; or {guess}");
        }
        let open = |advice: Advice, module| {
            advice.fix(
                format!("add `open {module}`"),
                [Edit::before(self.span(0), format!("open {module}\n"))],
            )
        };
        let mut advice = modules.iter().fold(Advice::new(help), open);
        advice.fixes.extend(error.fixes.iter().cloned());
        Some(advice)
    }

    /// The fields of a constructor that this file defines, or else the library.
    pub(super) fn fields_of(&self, constructor: &str) -> Option<Vec<String>> {
        let interfaces = self.library.iter().map(|module| module.interface);
        let mut candidates = interfaces.filter(|it| it.contains(constructor));
        self.own_fields_of(constructor).or_else(|| {
            candidates
                .find_map(|it| Text::new(it, FileId::default(), &[])?.own_fields_of(constructor))
        })
    }

    fn own_fields_of(&self, constructor: &str) -> Option<Vec<String>> {
        let mut is_in_data = false;
        let defined = self.all().find(|at| {
            if starts_item(self.token(*at)) || self.token(*at) == Token::In {
                is_in_data = self.token(*at) == Token::Data;
            }
            is_in_data && self.word(*at) == constructor
        })?;
        let opening = Some(defined + 1).filter(|it| self.token(*it) == Token::LeftBrace);
        let inside = opening
            .into_iter()
            .flat_map(|it| self.outer(it + 1).take_while(move |at| *at < self.past(it)));
        let is_field = |at: &usize| {
            self.token(*at) == Token::Lower
                && matches!(
                    self.before(*at),
                    Token::LeftBrace | Token::Semicolon | Token::Comma
                )
        };
        Some(
            inside
                .filter(is_field)
                .map(|at| self.word(at).into())
                .collect(),
        )
    }
}

/// All that a module outside the prelude exports, if this name is among it.
fn exports(module: &BundledModule, name: &str) -> Option<Vec<String>> {
    (module.interface.contains(name) && !PRELUDE.contains(&module.name)).then_some(())?;
    let tree = parse(
        module.interface,
        FileId::default(),
        FileKind::Interface,
        Limits::default(),
    )
    .ok()?;
    let names = exported_names(&tree).concat();
    let names: Vec<String> = names.into_iter().map(|it| it.form.to_string()).collect();
    names.iter().any(|it| it == name).then_some(names)
}
