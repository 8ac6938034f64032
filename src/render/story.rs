//! One error, fault or failure, drawn over its source.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use mezzo_syntax::{Diagnostic, FileId, Label, SourceFile, Sources, Span};

/// What went wrong, where, and what led to it.
pub struct Story {
    /// `error`, `warning`, `fault` or `failure`.
    pub severity: &'static str,
    pub code: &'static str,
    pub message: String,
    pub span: Span,
    /// One whose span is the story's own captions it.
    pub labels: Vec<Label>,
    pub notes: Vec<String>,
    pub help: Option<String>,
}

impl From<&Diagnostic> for Story {
    fn from(diagnostic: &Diagnostic) -> Self {
        Self {
            severity: diagnostic.severity.name(),
            code: diagnostic.code,
            message: diagnostic.message.clone(),
            span: diagnostic.span,
            labels: diagnostic.labels.clone(),
            notes: diagnostic.notes.clone(),
            help: diagnostic.help.clone(),
        }
    }
}

impl Story {
    /// The text, in colour, with its last line ended.
    pub fn render(&self, sources: &Sources) -> String {
        let level = match self.severity {
            "warning" => Level::WARNING,
            name => Level::ERROR.with_name(name),
        };
        let mut files = vec![self.span.file];
        for label in &self.labels {
            if !files.contains(&label.span.file) {
                files.push(label.span.file);
            }
        }
        let snippet = |file| self.snippet(file, sources.source(file));
        let group = Group::with_title(level.primary_title(&self.message).id(self.code))
            .elements(files.into_iter().map(snippet))
            .elements(self.notes.iter().map(|note| Level::NOTE.message(note)))
            .elements(self.help.iter().map(|help| Level::HELP.message(help)));
        Renderer::styled().render(&[group]) + "\n"
    }

    /// The marks in one file, over just the lines that they reach, as the file may be huge.
    fn snippet<'a>(&'a self, file: FileId, source: &'a SourceFile) -> Snippet<'a, Annotation<'a>> {
        let captions = self.labels.iter();
        let mut marks: Vec<_> = captions.map(|it| (it.span, Some(&*it.message))).collect();
        if marks.iter().all(|(span, _)| *span != self.span) {
            marks.push((self.span, None));
        }
        marks.retain(|(span, _)| span.file == file);

        let text = source.text();
        let offset = |offset: u32| (offset as usize).min(text.len());
        let first = marks.iter().map(|(span, _)| offset(span.start)).min();
        let last = marks.iter().map(|(span, _)| offset(span.end)).max();
        // One line more, so that a mark at the very end of the text has a line to stand on.
        let line = source.position(first.unwrap_or(0) as u32).line.max(2) - 1;
        let start = source.line_start(line).unwrap_or(0) as usize;
        let next_line = source.position(last.unwrap_or(0) as u32).line + 1;
        let end = source.line_start(next_line).map_or(text.len(), offset);

        let annotate = |(span, caption): (Span, Option<&'a str>)| {
            let kind = if span == self.span {
                AnnotationKind::Primary
            } else {
                AnnotationKind::Context
            };
            let bytes = offset(span.start) - start..offset(span.end.max(span.start)) - start;
            kind.span(bytes).label(caption)
        };
        Snippet::source(&text[start..end])
            .line_start(line)
            .path(source.name())
            .annotations(marks.into_iter().map(annotate))
    }
}
