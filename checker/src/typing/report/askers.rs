//! Where a function's signature or a loop's header can ask for one more permission.

use super::borrowing::domain_of;
use super::source::point_in;
use crate::typing::Reporter;
use mezzo_syntax::Span;
use mezzo_syntax::resolved::{Function, TypeForm};

/// Where a function or a loop can ask for more.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Asker {
    pub place: Span,
    /// The text before the new permissions, and after them.
    pub around: [&'static str; 2],
    pub is_loop: bool,
}

impl Reporter<'_, '_> {
    pub(super) fn asker(&self, function: &Function) -> Option<Asker> {
        let mut domain = domain_of(function)?;
        while let TypeForm::Constrained { body, subject, .. } = &domain.form
            && !domain.span.contains(subject.span)
        {
            domain = body;
        }
        let (text, is_loop) = (self.text(domain.span), function.is_loop);
        let header = self.text(function.signature.span);
        let end_of = |span: Span| Span {
            start: span.end,
            ..span
        };
        let (place, around) = match &domain.form {
            TypeForm::Bar(_, asked)
                if is_loop || self.text(end_of(asked.span).to(domain.span)).trim() == ")" =>
            {
                (end_of(asked.span), [" * ", ""])
            }
            _ if is_loop => {
                let keyword = header.find(char::is_alphabetic)?;
                (
                    point_in(function.signature.span, keyword),
                    ["preserving ", " "],
                )
            }
            _ => {
                let inside = text.strip_suffix(')')?.trim_end();
                (
                    point_in(domain.span, inside.len()),
                    [if inside == "(" { "| " } else { " | " }, ""],
                )
            }
        };
        Some(Asker {
            place,
            around,
            is_loop,
        })
    }
}
