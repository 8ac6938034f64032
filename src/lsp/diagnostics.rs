//! Errors and warnings as the client shows them, and their fixes as it applies them.

use super::document::Findings;
use super::places::{Places, Subject, View};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, Diagnostic as Shown,
    DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString, Range, TextEdit,
    WorkspaceEdit,
};
use mezzo_syntax::{Diagnostic, Fix, Severity, Span};
use std::path::Path;

/// An editor has no use for more, and is slow with them.
const MOST_SHOWN: usize = 1000;

/// What to show in a document.
pub fn diagnostics(subject: Subject) -> Vec<Shown> {
    match &subject.document.findings {
        // Out of the library, a module of the prelude would clash with itself.
        _ if subject.workspace.is_in_library(subject.document) => Vec::new(),
        Findings::Placed(found, sources) => {
            let places = &mut Places::new(sources, subject);
            let shown = found.iter().filter_map(|it| show(it, subject, places));
            shown.take(MOST_SHOWN).collect()
        }
        Findings::Unchecked(reason) => vec![Shown {
            severity: Some(DiagnosticSeverity::ERROR),
            source: Some("mezzo".into()),
            message: reason.clone(),
            ..Default::default()
        }],
    }
}

/// The fixes of the diagnostics on the lines that are asked about.
pub fn quick_fixes(subject: Subject, asked: &CodeActionParams) -> Vec<CodeActionOrCommand> {
    let covers_fixes = |kind: &CodeActionKind| matches!(kind.as_str(), "" | "quickfix");
    let kinds = asked.context.only.as_ref();
    let is_wanted = kinds.is_none_or(|kinds| kinds.iter().any(covers_fixes));
    let (Findings::Placed(found, sources), true) = (&subject.document.findings, is_wanted) else {
        return Vec::new();
    };
    let is_asked = |Shown { range, .. }: &Shown| {
        range.start.line <= asked.range.end.line && asked.range.start.line <= range.end.line
    };
    let (places, mut actions) = (&mut Places::new(sources, subject), Vec::new());
    let fixable = found.iter().filter(|it| !it.fixes.is_empty());
    for diagnostic in fixable.take(MOST_SHOWN) {
        let Some(shown) = show(diagnostic, subject, places).filter(is_asked) else {
            continue;
        };
        for (rank, fix) in diagnostic.fixes.iter().enumerate() {
            actions.extend(edit(fix, subject, places).map(|edit| {
                CodeActionOrCommand::CodeAction(CodeAction {
                    title: fix.title.clone(),
                    kind: Some(CodeActionKind::QUICKFIX),
                    diagnostics: Some(vec![shown.clone()]),
                    edit: Some(edit),
                    is_preferred: Some(rank == 0),
                    ..Default::default()
                })
            }));
        }
    }
    actions
}

fn edit(fix: &Fix, subject: Subject, places: &mut Places) -> Option<WorkspaceEdit> {
    let uri = places.location(fix.edits.first()?.span)?.uri;
    let line_end = match subject.document.text.contains("\r\n") {
        true => "\r\n",
        false => "\n",
    };
    let edits = fix.edits.iter().map(|edit| TextEdit {
        range: places.range(edit.span),
        new_text: edit.text.replace('\n', line_end),
    });
    Some(WorkspaceEdit::new([(uri, edits.collect())].into()))
}

/// An error in another file is shown too, as it keeps this one from being accepted.
fn show(diagnostic: &Diagnostic, subject: Subject, places: &mut Places) -> Option<Shown> {
    let mut message = diagnostic.message.clone();
    let mut related: Vec<(Span, &str)> = Vec::new();
    let range = if places.is_here(diagnostic.span) {
        places.range(diagnostic.span)
    } else if diagnostic.severity == Severity::Error {
        let file = Path::new(places.sources.source(diagnostic.span.file).name());
        message = format!("in {}: {message}", file.file_name()?.display());
        related.push((diagnostic.span, &diagnostic.message));
        let mut spans = diagnostic.labels.iter().map(|label| label.span);
        match spans.find(|span| places.is_here(*span)) {
            Some(span) => places.range(span),
            None => first_mention(&file.file_stem()?.to_string_lossy(), subject),
        }
    } else {
        return None;
    };
    for note in &diagnostic.notes {
        message += &format!("\nnote: {note}");
    }
    if let Some(help) = &diagnostic.help {
        message += &format!("\nhelp: {help}");
    }
    related.extend(diagnostic.labels.iter().map(|it| (it.span, &*it.message)));
    let related = related.into_iter().filter_map(|(span, message)| {
        Some(DiagnosticRelatedInformation {
            location: places.location(span)?,
            message: message.into(),
        })
    });
    Some(Shown {
        range,
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            _ => DiagnosticSeverity::WARNING,
        }),
        code: Some(NumberOrString::String(diagnostic.code.into())),
        source: Some("mezzo".into()),
        message,
        related_information: Some(related.collect()),
        ..Default::default()
    })
}

/// The first `open m` or `m::` in the document, or else its start. The text may not parse.
fn first_mention(module: &str, subject: Subject) -> Range {
    let source = subject.document.source();
    let (text, is_in_name) = (source.text(), |it: char| it.is_alphanumeric() || it == '_');
    let is_mention = |at: &usize| {
        let (before, after) = (&text[..*at], &text[at + module.len()..]);
        let is_word = !before.ends_with(is_in_name) && !after.starts_with(is_in_name);
        is_word && (before.trim_end().ends_with("open") || after.starts_with("::"))
    };
    let mut span = Span::default();
    if let Some(at) = text.match_indices(module).map(|it| it.0).find(is_mention) {
        (span.start, span.end) = (at as u32, (at + module.len()) as u32);
    }
    View::new(&source, subject).range(span)
}
