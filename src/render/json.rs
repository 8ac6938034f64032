//! Places and errors in JSON.

use crate::exit;
use mezzo_syntax::{Diagnostic, Edit, Fix, Label, Phase, Sources, Span};
use serde::Serialize;
use std::fmt;
use std::io::Write;

/// Writes one object on a line of its own.
pub fn write_json_line(output: &mut impl Write, value: &impl Serialize) -> exit::Result<()> {
    serde_json::to_writer(&mut *output, value)?;
    Ok(writeln!(output)?)
}

/// Where a span starts. It is displayed as `FILE:LINE:COLUMN`.
#[derive(Clone, Copy, Serialize)]
pub struct SourceLocation<'a> {
    pub file: &'a str,
    pub line: usize,
    pub column: usize,
}

impl<'a> SourceLocation<'a> {
    pub fn of(span: Span, sources: &'a Sources) -> Self {
        let source = sources.source(span.file);
        let position = source.position(span.start);
        Self {
            file: source.name(),
            line: position.line,
            column: position.column,
        }
    }
}

impl fmt::Display for SourceLocation<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(&format!("{}:{}:{}", self.file, self.line, self.column))
    }
}

/// One element of `diagnostics`.
#[derive(Serialize)]
pub struct JsonDiagnostic<'a> {
    severity: &'static str,
    phase: Phase,
    code: &'static str,
    #[serde(flatten)]
    itself: Remark<'a>,
    labels: Vec<Remark<'a>>,
    notes: &'a [String],
    help: Option<&'a str>,
    fixes: Vec<JsonFix<'a>>,
}

#[derive(Serialize)]
struct JsonFix<'a> {
    title: &'a str,
    edits: Vec<JsonEdit<'a>>,
}

/// The text from `place` up to, and not including, the end is replaced by `text`.
#[derive(Serialize)]
struct JsonEdit<'a> {
    #[serde(flatten)]
    place: SourceLocation<'a>,
    end_line: usize,
    end_column: usize,
    text: &'a str,
}

impl<'a> JsonEdit<'a> {
    fn new(edit: &'a Edit, sources: &'a Sources) -> Self {
        let end = sources.source(edit.span.file).position(edit.span.end);
        Self {
            place: SourceLocation::of(edit.span, sources),
            end_line: end.line,
            end_column: end.column,
            text: &edit.text,
        }
    }
}

#[derive(Serialize)]
struct Remark<'a> {
    message: &'a str,
    #[serde(flatten)]
    place: SourceLocation<'a>,
}

impl<'a> JsonDiagnostic<'a> {
    pub fn new(diagnostic: &'a Diagnostic, sources: &'a Sources) -> Self {
        let remark = |message, span| Remark {
            message,
            place: SourceLocation::of(span, sources),
        };
        let label = |label: &'a Label| remark(&label.message, label.span);
        let edit = |edit| JsonEdit::new(edit, sources);
        let fix = |fix: &'a Fix| JsonFix {
            title: &fix.title,
            edits: fix.edits.iter().map(edit).collect(),
        };
        Self {
            severity: diagnostic.severity.name(),
            phase: diagnostic.phase,
            code: diagnostic.code,
            itself: remark(&diagnostic.message, diagnostic.span),
            labels: diagnostic.labels.iter().map(label).collect(),
            notes: &diagnostic.notes,
            help: diagnostic.help.as_deref(),
            fixes: diagnostic.fixes.iter().map(fix).collect(),
        }
    }
}
