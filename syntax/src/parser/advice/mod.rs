//! Advice on errors of syntax and scope, from the tokens around them.
//!
//! Most of it is for a reader who knows OCaml. It is looked for only after an error, so the grammar
//! need not know of it, and it changes no error's code or place.

mod branches;
mod library;
mod loops;
mod names;
mod phrases;
mod spelling;
mod text;

use crate::{BundledModule, Diagnostic, Edit, codes};
use text::Text;

/// A better remedy than an error came with.
struct Advice {
    help: String,
    fixes: Vec<crate::Fix>,
}

impl Advice {
    fn new(help: impl Into<String>) -> Self {
        let (help, fixes) = (help.into(), Vec::new());
        Self { help, fixes }
    }

    fn fix(mut self, title: impl Into<String>, edits: impl IntoIterator<Item = Edit>) -> Self {
        self.fixes.push(crate::Fix::new(title, edits));
        self
    }

    /// Advice that ends in the text to write, with the fix that writes it.
    fn rewrite(reason: &str, edit: Edit) -> Self {
        let title = format!("write `{}`", edit.text);
        Self::new(format!("{reason}: {title}")).fix(title, [edit])
    }
}

/// Improves the remedies of the errors of one file. `library` has the modules that it could open.
pub(crate) fn advise(errors: &mut Vec<Diagnostic>, source: &str, library: &[&BundledModule]) {
    let first = errors.first().filter(|error| !error.gave_up);
    let Some(text) = first.and_then(|error| Text::new(source, error.span.file, library)) else {
        return;
    };
    let file = text.span(0).file;
    text.drop_echoes_of_done(errors);
    let unbound = text.unbound_names(errors);
    for error in errors.iter_mut().filter(|error| error.span.file == file) {
        if let Some(advice) = text.advice(error, &unbound) {
            (error.help, error.fixes) = (Some(advice.help), advice.fixes);
        }
    }
}

impl Text<'_> {
    fn advice(&self, error: &Diagnostic, unbound: &[&str]) -> Option<Advice> {
        let at = self.position(error.span.start);
        match error.code {
            codes::UNEXPECTED_TOKEN => (self.of_in_a_branch(at))
                .or_else(|| self.list_literal(at))
                .or_else(|| self.cons_near(at))
                .or_else(|| self.juxtaposed_pattern(at))
                .or_else(|| self.loop_up_to_done(at))
                .or_else(|| self.phrase(at, error)),
            codes::UNKNOWN_MODULE => self.cons_for_a_module(at),
            codes::INVALID_BRANCH => self.of_in_a_branch(at),
            codes::WRONG_FIELDS => self.juxtaposed(self.unqualified(at)),
            codes::UNBOUND_NAME | codes::UNBOUND_CONSTRUCTOR if !self.is_qualified(at) => (self
                .stray_done(at))
            .or_else(|| self.defined_too_late(at))
            .or_else(|| self.ocaml_name(at))
            .or_else(|| self.undeclared_variable(at))
            .or_else(|| self.exported_by_the_library(at, error, unbound)),
            codes::KIND_MISMATCH => self.wrong_kind(at, error),
            codes::WRONG_ARITY => self.postfix_type(at, error.span),
            _ => None,
        }
    }
}
