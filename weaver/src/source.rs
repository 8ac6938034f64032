//! Finding an edit's old text in one file, and rewriting that file.

use crate::catalogue::Edit;
use proc_macro2::{TokenStream, TokenTree};
use std::collections::BTreeSet;
use std::ops::Range;
use syn::visit::{self, Visit};

pub struct Source {
    text: String,
    /// `None` if the file is not Rust.
    rust: Option<Rust>,
}

#[derive(Default)]
struct Rust {
    /// Each comes before those inside it.
    functions: Vec<Function>,
    /// Old text must start at a token, which keeps it out of comments and strings.
    token_starts: BTreeSet<usize>,
}

struct Function {
    name: String,
    /// Without its braces.
    body: Range<usize>,
    is_const: bool,
}

/// An edit that has been found.
#[derive(Clone)]
pub struct Change {
    range: Range<usize>,
    new: String,
}

impl Source {
    pub fn plain(text: &str) -> Self {
        Self {
            text: text.to_owned(),
            rust: None,
        }
    }

    pub fn rust(text: &str) -> Result<Self, String> {
        let explain = |error: syn::Error| format!("line {}: {error}", error.span().start().line);
        let tokens: TokenStream = syn::parse_str(text).map_err(explain)?;
        let mut rust = Rust::default();
        rust.visit_file(&syn::parse2(tokens.clone()).map_err(explain)?);
        rust.note_tokens(tokens);
        Ok(Self {
            text: text.to_owned(),
            rust: Some(rust),
        })
    }

    /// Finds edits that are to be made together, or says what is wrong with each.
    pub fn locate_all(&self, edits: &[&Edit]) -> Result<Vec<Change>, Vec<String>> {
        let (mut changes, mut errors) = (Vec::<Change>::new(), Vec::new());
        for edit in edits {
            match self.locate(edit) {
                Ok(range) if changes.iter().any(|it| overlap(&it.range, &range)) => {
                    errors.push(format!("`{}` overlaps another edit", edit.old));
                }
                Ok(range) => changes.push(Change {
                    range,
                    new: edit.new.clone(),
                }),
                Err(why) => errors.push(format!("`{}` {why}", edit.old)),
            }
        }
        if errors.is_empty() {
            Ok(changes)
        } else {
            Err(errors)
        }
    }

    fn locate(&self, edit: &Edit) -> Result<Range<usize>, String> {
        let mut found = occurrences(&self.text, &edit.old);
        if let Some(rust) = &self.rust {
            found.retain(|range| rust.token_starts.contains(&range.start));
            let is_present = !found.is_empty();
            found.retain(|range| self.function_around(range).is_some());
            if is_present && found.is_empty() {
                return Err("is not inside a function body".into());
            }
        }
        let mut scope = "the file".to_owned();
        if let Some(name) = &edit.function {
            let named = || self.functions().iter().filter(|it| it.name == *name);
            if named().next().is_none() {
                return Err(format!(
                    "is to be in `{name}`, but there is no such function"
                ));
            }
            found.retain(|range| named().any(|it| contains(&it.body, range)));
            scope = format!("`{name}`");
        }
        match found.as_slice() {
            [] => Err(format!("is not in {scope}")),
            [only] if self.function_around(only).is_some_and(|it| it.is_const) => {
                Err("is in a `const fn`, which cannot ask whether a bug is on".into())
            }
            [only] => Ok(only.clone()),
            _ => {
                let line = |range: &Range<usize>| line_at(&self.text, range.start).to_string();
                let lines: Vec<_> = found.iter().map(line).collect();
                Err(format!(
                    "is ambiguous in {scope}: see lines {}",
                    lines.join(", ")
                ))
            }
        }
    }

    fn functions(&self) -> &[Function] {
        self.rust.as_ref().map_or(&[], |rust| &rust.functions)
    }

    /// The innermost one.
    fn function_around(&self, range: &Range<usize>) -> Option<&Function> {
        self.functions()
            .iter()
            .rfind(|it| contains(&it.body, range))
    }

    /// The text with the changes made for good.
    pub fn edited(&self, changes: &[Change]) -> String {
        self.spliced(&(0..self.text.len()), changes.to_vec())
    }

    /// The text with each bug's changes behind a test of its variant.
    pub fn woven(&self, bugs: &[(String, Vec<Change>)]) -> String {
        // Inner functions go first, as the copies of an outer body hold their woven bodies.
        let mut bodies: Vec<Change> = Vec::new();
        for Function { body, .. } in self.functions().iter().rev() {
            let is_own = |change: &&Change| {
                (self.function_around(&change.range)).is_some_and(|it| it.body == *body)
            };
            let mut tests = String::new();
            for (variant, changes) in bugs {
                let mut own: Vec<_> = changes.iter().filter(is_own).cloned().collect();
                if !own.is_empty() {
                    own.extend(bodies.iter().cloned());
                    let edited = self.spliced(body, own);
                    tests += &format!(
                        "if crate::planted::is_on(crate::planted::Bug::{variant}) {{{edited}}} else "
                    );
                }
            }
            if !tests.is_empty() {
                let original = self.spliced(body, bodies.clone());
                bodies.push(Change {
                    range: body.clone(),
                    new: format!("\n#![allow(warnings, clippy::all)]\n{tests}{{{original}}}\n"),
                });
            }
        }
        self.edited(&bodies)
    }

    /// Part of the text with the changes in it. Of two that overlap, the first to start is made.
    fn spliced(&self, part: &Range<usize>, mut changes: Vec<Change>) -> String {
        changes.sort_by_key(|change| change.range.start);
        let (mut result, mut position) = (String::new(), part.start);
        for Change { range, new } in changes {
            if contains(&(position..part.end), &range) {
                result += &self.text[position..range.start];
                result += &new;
                position = range.end;
            }
        }
        result + &self.text[position..part.end]
    }
}

impl Rust {
    fn note_tokens(&mut self, tokens: TokenStream) {
        for token in tokens {
            self.token_starts.insert(token.span().byte_range().start);
            if let TokenTree::Group(group) = token {
                let close = group.span_close().byte_range().start;
                self.token_starts.insert(close);
                self.note_tokens(group.stream());
            }
        }
    }

    fn note_function(&mut self, signature: &syn::Signature, body: &syn::Block) {
        let braces = body.brace_token.span;
        self.functions.push(Function {
            name: signature.ident.to_string(),
            body: braces.open().byte_range().end..braces.close().byte_range().start,
            is_const: signature.constness.is_some(),
        });
    }
}

impl Visit<'_> for Rust {
    fn visit_item_fn(&mut self, function: &syn::ItemFn) {
        self.note_function(&function.sig, &function.block);
        visit::visit_item_fn(self, function);
    }

    fn visit_impl_item_fn(&mut self, function: &syn::ImplItemFn) {
        self.note_function(&function.sig, &function.block);
        visit::visit_impl_item_fn(self, function);
    }

    fn visit_trait_item_fn(&mut self, function: &syn::TraitItemFn) {
        if let Some(body) = &function.default {
            self.note_function(&function.sig, body);
        }
        visit::visit_trait_item_fn(self, function);
    }
}

/// Where `old` is in `text`, whatever the white space of either. No match splits a word.
pub fn occurrences(text: &str, old: &str) -> Vec<Range<usize>> {
    let is_word = |it: char| it.is_alphanumeric() || it == '_';
    let splits = |at: usize| text[..at].ends_with(is_word) && text[at..].starts_with(is_word);
    let old: Vec<char> = old.chars().filter(|it| !it.is_whitespace()).collect();
    if old.is_empty() {
        return Vec::new();
    }
    let visible: Vec<_> = text
        .char_indices()
        .filter(|it| !it.1.is_whitespace())
        .collect();
    visible
        .windows(old.len())
        .filter(|window| window.iter().map(|it| &it.1).eq(&old))
        .map(|window| {
            let (start, last) = window[old.len() - 1];
            window[0].0..start + last.len_utf8()
        })
        .filter(|range| !splits(range.start) && !splits(range.end))
        .collect()
}

pub fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|it| *it == b'\n').count()
}

fn contains(outer: &Range<usize>, inner: &Range<usize>) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

fn overlap(one: &Range<usize>, other: &Range<usize>) -> bool {
    one.start < other.end && other.start < one.end
}
