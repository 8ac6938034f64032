//! What the warnings say.

use super::cases::Form;
use crate::typing::types::Var;
use crate::typing::{Reporter, deep};
use mezzo_syntax::resolved::{Binder, Constructor};
use mezzo_syntax::{Diagnostic, Edit, Phase, Span};

/// How many characters of an example are shown.
const MAX_EXAMPLE: usize = 300;

fn warning(code: &'static str, span: Span, message: String) -> Diagnostic {
    Diagnostic::new(Phase::Type, code, span, message).into_warning()
}

impl Reporter<'_, '_> {
    pub(super) fn missing_arm(&self, span: Span, example: &[Form]) -> Diagnostic {
        let example = self.show_example(example, span);
        let message = format!("this `match` can fail, as it has no arm for `{example}`");
        warning("missing-case", span, message).help(format!(
            "add an arm for it, or `| {example} -> fail` if it is meant to stop the program"
        ))
    }

    pub(super) fn refutable_let(&self, span: Span, example: &[Form]) -> Diagnostic {
        let example = self.show_example(example, span);
        let message = format!("this pattern can fail, as it does not match `{example}`");
        warning("missing-case", span, message).help("use a `match`, with an arm for each case")
    }

    pub(super) fn shadowed_arm(&self, span: Span, catch_all: Option<Span>) -> Diagnostic {
        let warning = warning("unreachable-arm", span, "this arm can never match".into());
        match catch_all.filter(|earlier| earlier.start < span.start) {
            Some(earlier) => warning.label(earlier, "this matches every value first"),
            None => warning.label(span, "the arms before it take every value that it matches"),
        }
    }

    pub(super) fn ruled_out_arm(&self, span: Span, value: Var) -> Diagnostic {
        let value = self
            .name_of(value)
            .map_or("the value".into(), |it| format!("`{it}`"));
        warning("unreachable-arm", span, "this arm can never match".into())
            .label(span, format!("the permission for {value} rules it out"))
            .note("the body of such an arm is not checked")
    }

    pub(super) fn constructor_like(&self, binder: Binder, constructor: Constructor) -> Diagnostic {
        let (name, span) = (
            &self.units.binder(binder).name,
            self.units.binder(binder).span,
        );
        let meant = self.constructor_name(constructor, span);
        let message = format!("`{name}` is a new variable here, so it matches every value");
        warning("constructor-like-variable", span, message)
            .help(format!(
                "a constructor starts with a capital: write `{meant}`"
            ))
            .fix(format!("write `{meant}`"), [Edit::replace(span, meant)])
    }

    fn constructor_name(&self, constructor: Constructor, place: Span) -> String {
        let (module, name) = (constructor.owner.file, &self.units.branch(constructor).name);
        self.qualified(module, name, place)
    }

    fn show_example(&self, example: &[Form], place: Span) -> String {
        self.show_form(&mut example.iter(), place)
    }

    /// The next value of a case as a pattern. A case says nothing of the values past its end.
    fn show_form(&self, forms: &mut std::slice::Iter<Form>, place: Span) -> String {
        let form = forms.next();
        let mut part = || deep(|| self.show_form(forms, place));
        let text = match form {
            None | Some(Form::Any | Form::Other(..)) => "_".into(),
            Some(Form::Tuple(arity)) => {
                let parts: Vec<String> = (0..*arity).map(|_| part()).collect();
                match parts.iter().all(|it| it == "_") {
                    true => "_".into(),
                    false => format!("({})", parts.join(", ")),
                }
            }
            Some(Form::Constructor(constructor)) => {
                let fields = self.units.branch(*constructor).fields.iter();
                let fields = fields
                    .map(|name| (name, part()))
                    .filter(|(_, it)| it != "_");
                let fields: Vec<_> = fields.map(|(name, it)| format!("{name} = {it}")).collect();
                let name = self.constructor_name(*constructor, place);
                match fields.is_empty() {
                    true => name,
                    false => format!("{name} {{ {} }}", fields.join("; ")),
                }
            }
        };
        match text.char_indices().nth(MAX_EXAMPLE) {
            Some((end, _)) => format!("{}…", &text[..end]),
            None => text,
        }
    }
}
