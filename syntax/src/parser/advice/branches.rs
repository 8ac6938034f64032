//! OCaml's `A of int`, in Mezzo's spelling.

use super::Advice;
use super::text::{Text, starts_item};
use crate::Edit;
use crate::parser::token::Token;
use std::ops::Range;

impl Text<'_> {
    /// `data t = A of int`, anywhere in the definition that has the error.
    pub(super) fn of_in_a_branch(&self, at: usize) -> Option<Advice> {
        let start = self
            .item_of(at)
            .filter(|it| self.token(*it) == Token::Data)?;
        let ends_definition = |it: &usize| {
            starts_item(self.token(*it))
                || matches!(
                    self.token(*it),
                    Token::In | Token::Let | Token::Type | Token::Semicolon
                )
        };
        let end = self.outer(start + 1).find(ends_definition)?;
        let is_between = |it| matches!(self.token(it), Token::Equal | Token::Bar | Token::And);
        let mut branches = self.split(&(start..end), is_between);
        branches.retain(|it| {
            it.len() > 2 && self.token(it.start) == Token::Upper && self.word(it.start + 1) == "of"
        });
        let edits: Vec<Edit> = branches
            .iter()
            .map(|it| self.branch_with_fields(it))
            .collect::<Option<_>>()?;
        let help = format!(
            "a constructor has named fields, and no `of`: write `{}`",
            edits.first()?.text
        );
        Some(Advice::new(help).fix("name the fields", edits))
    }

    fn branch_with_fields(&self, branch: &Range<usize>) -> Option<Edit> {
        let parts = self.split(&(branch.start + 2..branch.end), |it| {
            self.token(it) == Token::Star
        });
        let fields = match &parts[..] {
            _ if parts.iter().any(Range::is_empty) => return None,
            [only] if self.token(only.start) == Token::LeftBrace => self.source(only).into(),
            [only] => format!("{{ contents: {} }}", self.source(only)),
            _ => {
                let field =
                    |(part, number): (_, u32)| format!("field{number}: {}", self.source(part));
                format!(
                    "{{ {} }}",
                    parts
                        .iter()
                        .zip(1..)
                        .map(field)
                        .collect::<Vec<_>>()
                        .join("; ")
                )
            }
        };
        let text = format!("{} {fields}", self.word(branch.start));
        Some(Edit::replace(self.extent(branch), text))
    }
}
