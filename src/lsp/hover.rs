//! What the pointer shows: the permission held for a variable there, or else a definition.

use super::names::{Named, name_at, origin};
use super::places::Subject;
use super::symbols::outline;
use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind, Position};
use mezzo_syntax::resolved::{Binder, Kind, Units};
use mezzo_syntax::{FileKind, Label, Referent};

/// How many lines of a definition are shown.
const MOST_LINES: usize = 20;
/// How many characters of a definition are shown.
const MOST_CHARACTERS: usize = 2000;

/// Lines of Mezzo, then paragraphs.
struct Answer {
    code: Vec<String>,
    remarks: Vec<String>,
}

pub fn hover(subject: Subject, position: Position) -> Option<Hover> {
    let named = name_at(subject, position)?;
    let held = match named.referent {
        Referent::Variable(binder) => permissions(subject, &named, binder),
        _ => None,
    };
    let mut answer = held.or_else(|| declaration(subject, &named))?;
    if !subject.document.is_resolved {
        let warning = "this is from before the edit that brought a syntax or scope error";
        answer.remarks.push(warning.into());
    }
    let (kind, fences) = match subject.abilities.reads_markdown {
        true => (MarkupKind::Markdown, ["```mezzo\n", "\n```"]),
        false => (MarkupKind::PlainText, ["", ""]),
    };
    let code = (!answer.code.is_empty()).then(|| fences.join(&answer.code.join("\n")));
    let paragraphs: Vec<String> = code.into_iter().chain(answer.remarks).collect();
    let value = paragraphs.join("\n\n");
    Some(Hover {
        contents: HoverContents::Markup(MarkupContent { kind, value }),
        range: Some(named.range),
    })
}

fn permissions(subject: Subject, named: &Named, binder: Binder) -> Option<Answer> {
    let (program, variable) = (named.program, named.program.binder(binder));
    if variable.kind == Kind::Type {
        return Some(Answer {
            code: vec![format!("{}: type", variable.name)],
            remarks: Vec::new(),
        });
    }
    let holding = subject.workspace.holding(program, binder, named.span)?;
    let mut remarks = Vec::new();
    if holding.permissions.is_empty() {
        remarks.push(match variable.kind {
            Kind::Value => format!("no permission is held for `{}` here", variable.name),
            _ => format!("`{}` is not held here", variable.name),
        });
    }
    let losses = holding.losses.iter();
    remarks.extend(losses.map(|it| loss(subject, named, it)));
    remarks.extend(holding.notes);
    Some(Answer {
        code: holding.permissions,
        remarks,
    })
}

fn loss(subject: Subject, named: &Named, Label { span, message }: &Label) -> String {
    let is_in_root = span.file == named.program.root();
    match named.drift.forward(*span).filter(|_| is_in_root) {
        Some(now) => {
            let line = subject.document.source().position(now.start).line;
            format!("{message}, at line {line}")
        }
        None => message.clone(),
    }
}

/// The text that defines a type or a constructor, or that declares a value in an interface.
fn declaration(subject: Subject, named: &Named) -> Option<Answer> {
    let (program, limits) = (named.program, subject.workspace.limits());
    let target = origin(program, named.referent)?;
    let kind = match program.unit(target.file).is_interface {
        true => FileKind::Interface,
        false => FileKind::Implementation,
    };
    let symbols = outline(program.source(target.file), target.file, kind, limits)?;
    let symbol = symbols.iter().find(|symbol| match named.referent {
        Referent::Constructor(it) => symbol.name_span == program.definition(it.owner).span,
        Referent::Variable(_) if kind == FileKind::Implementation => false,
        _ => symbol.name_span == target,
    })?;
    let text = program.text(symbol.span)?;
    let lines: Vec<&str> = text.lines().take(MOST_LINES).collect();
    let mut shown: String = lines.join("\n").chars().take(MOST_CHARACTERS).collect();
    if shown.len() < text.len() {
        shown += " …";
    }
    Some(Answer {
        code: vec![shown],
        remarks: Vec::new(),
    })
}
