//! Between the checker's spans and the client's places.

use super::abilities::Abilities;
use super::document::Document;
use super::lines::{Encoding, Lines};
use super::workspace::Workspace;
use lsp_types::{Location, Position, Range, Uri};
use mezzo_syntax::{FileId, SourceFile, Sources, Span};
use std::collections::BTreeMap;

const BYTE_ORDER_MARK: char = '\u{feff}';

/// The document that a message is about, with what surrounds it.
#[derive(Clone, Copy)]
pub struct Subject<'w> {
    pub workspace: &'w Workspace,
    pub document: &'w Document,
    pub abilities: Abilities,
}

/// One source, as the client counts in it.
pub struct View<'s> {
    uri: Option<Uri>,
    lines: Lines<'s>,
    /// The columns that a byte-order mark takes in the buffer. A source has none.
    indent: u32,
}

/// The views of a program's sources, each made when it is first needed.
pub struct Places<'s> {
    subject: Subject<'s>,
    pub sources: &'s Sources,
    views: BTreeMap<FileId, View<'s>>,
}

impl<'s> View<'s> {
    pub fn new(source: &'s SourceFile, subject: Subject) -> Self {
        let (name, encoding) = (source.name(), subject.abilities.encoding);
        let own = Some(subject.document).filter(|it| it.name() == name);
        let open = own.or_else(|| subject.workspace.document_named(name));
        Self {
            uri: open.map_or_else(|| subject.workspace.uri_of(name), |it| Some(it.uri.clone())),
            lines: Lines::new(source.text(), encoding),
            indent: open.map_or(0, |it| indent(&it.text, encoding)),
        }
    }

    pub fn offset(&self, mut position: Position) -> u32 {
        if position.line == 0 {
            position.character = position.character.saturating_sub(self.indent);
        }
        self.lines.offset(position) as u32
    }

    pub fn range(&self, span: Span) -> Range {
        let [start, end] = [span.start, span.end].map(|offset| {
            let mut position = self.lines.position(offset as usize);
            if position.line == 0 {
                position.character += self.indent;
            }
            position
        });
        Range { start, end }
    }

    pub fn location(&self, span: Span) -> Option<Location> {
        Some(Location::new(self.uri.clone()?, self.range(span)))
    }
}

impl<'s> Places<'s> {
    pub fn new(sources: &'s Sources, subject: Subject<'s>) -> Self {
        Self {
            subject,
            sources,
            views: BTreeMap::new(),
        }
    }

    pub fn range(&mut self, span: Span) -> Range {
        self.view(span.file).range(span)
    }

    pub fn location(&mut self, span: Span) -> Option<Location> {
        self.view(span.file).location(span)
    }

    /// Whether a span is in the document at hand.
    pub fn is_here(&self, span: Span) -> bool {
        self.sources.source(span.file).name() == self.subject.document.name()
    }

    fn view(&mut self, file: FileId) -> &View<'s> {
        let new = || View::new(self.sources.source(file), self.subject);
        self.views.entry(file).or_insert_with(new)
    }
}

fn indent(text: &str, encoding: Encoding) -> u32 {
    let marks = text.chars().take_while(|it| *it == BYTE_ORDER_MARK);
    (marks.count() * encoding.width(BYTE_ORDER_MARK)) as u32
}
