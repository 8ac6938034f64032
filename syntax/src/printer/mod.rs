//! From a tree to text, with the parentheses that the grammar needs.

mod definitions;
mod expressions;
mod patterns;
mod statements;
mod types;

use crate::limits::with_stack;
use crate::surface::{File, Item, ItemForm, Name, Path};
use pretty::{Arena, DocAllocator, DocBuilder};
use std::cell::Cell;

const WIDTH: usize = 100;

/// Past this many levels a line is indented no further, which keeps the text linear in the tree.
const MAX_INDENTED_DEPTH: usize = 80;

type Doc<'a> = DocBuilder<'a, Arena<'a>>;

struct Printer<'a> {
    arena: &'a Arena<'a>,
    depth: Cell<usize>,
}

/// Writes a tree as text that parses back to an equal tree.
pub fn print(file: &File) -> String {
    let mut text = String::new();
    let mut previous_is_short = true;
    for item in &file.items {
        let arena = Arena::new();
        let printer = Printer {
            arena: &arena,
            depth: Cell::new(0),
        };
        let phrase = printer.item(item).group().pretty(WIDTH).to_string();
        let is_short = !phrase.contains('\n');
        if !(text.is_empty() || is_short && previous_is_short) {
            text.push('\n');
        }
        text.push_str(&phrase);
        text.push('\n');
        previous_is_short = is_short;
    }
    text
}

impl<'a> Printer<'a> {
    fn item(&self, item: &'a Item) -> Doc<'a> {
        match &item.form {
            ItemForm::Open(module) => self.text("open ") + self.name(module),
            ItemForm::Types(group) => self.type_group(group),
            ItemForm::Values(definitions) => self.text("val ") + self.definitions(definitions),
            ItemForm::Signature(name, declared) => {
                self.text("val ") + self.name(name) + ":" + self.hanging(self.fat_type(declared))
            }
        }
    }

    fn text(&self, text: &'a str) -> Doc<'a> {
        self.arena.text(text)
    }

    /// A space, or a line break if the enclosing group does not fit.
    fn line(&self) -> Doc<'a> {
        self.arena.line()
    }

    fn name(&self, name: &'a Name) -> Doc<'a> {
        let text = name.form.as_str();
        if text.starts_with(|first: char| first.is_alphabetic() || first == '_') {
            self.text(text)
        } else if text.starts_with('*') || text.ends_with('*') {
            self.text(text).enclose("( ", " )")
        } else {
            self.text(text).parens()
        }
    }

    fn path(&self, path: &'a Path) -> Doc<'a> {
        let module = path.module.as_ref().map(|module| self.name(module) + "::");
        self.arena.nil() + module + self.name(&path.name)
    }

    /// A part one level down in the tree, in parentheses if asked.
    fn nested(&self, needs_parentheses: bool, part: impl FnOnce() -> Doc<'a>) -> Doc<'a> {
        self.depth.set(self.depth.get() + 1);
        let part = with_stack(part);
        self.depth.set(self.depth.get() - 1);
        if needs_parentheses {
            self.enclosed("(", part, ")")
        } else {
            part
        }
    }

    fn indented(&self, part: Doc<'a>) -> Doc<'a> {
        if self.depth.get() < MAX_INDENTED_DEPTH {
            part.nest(2)
        } else {
            part
        }
    }

    /// After a space if it fits, and otherwise indented on the next line.
    fn hanging(&self, part: Doc<'a>) -> Doc<'a> {
        self.indented(self.line() + part).group()
    }

    fn enclosed(&self, opening: &'a str, part: Doc<'a>, closing: &'a str) -> Doc<'a> {
        let inner = self.indented(self.arena.line_() + part) + self.arena.line_();
        inner.enclose(opening, closing).group()
    }

    /// A list with `separator` at the end of each line but the last.
    fn separated(&self, separator: &'a str, parts: impl Iterator<Item = Doc<'a>>) -> Doc<'a> {
        self.arena
            .intersperse(parts, self.text(separator) + self.line())
    }

    /// `C`, or `C { contents }`
    fn block(&self, constructor: &'a Path, contents: Option<Doc<'a>>) -> Doc<'a> {
        let braces = contents.map(|it| {
            (self.indented(self.line() + it) + self.line())
                .enclose(" {", "}")
                .group()
        });
        self.path(constructor) + braces
    }

    /// `C { f = part; g }`, where a field without a part stands for the variable of its name.
    fn assigned_fields<T>(
        &self,
        constructor: &'a Path,
        fields: &'a [(Name, T)],
        part: impl Fn(&'a Name, &'a T) -> Option<Doc<'a>>,
    ) -> Doc<'a> {
        let written = fields
            .iter()
            .map(|(name, it)| self.name(name) + part(name, it).map(|it| self.text(" = ") + it));
        self.block(
            constructor,
            (!fields.is_empty()).then(|| self.separated(";", written)),
        )
    }
}

fn is_just(path: &Path, name: &str) -> bool {
    path.module.is_none() && path.name.form == name
}

/// Whether a path starts with `of`, which would join a `tag` before it as one keyword.
fn starts_with_of(path: &Path) -> bool {
    path.module.as_ref().unwrap_or(&path.name).form == "of"
}
