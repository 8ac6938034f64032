//! Finding the name under the cursor.
//!
//! Half-typed text has no resolved names. So they come from the latest version that had, and serve
//! wherever the buffer still starts or ends as that version did.

use super::places::{Subject, View};
use lsp_types::{Position, Range};
use mezzo_syntax::resolved::{Binder, Constructor, Type, TypeForm, TypeName, Units};
use mezzo_syntax::{Program, Referent, SourceFile, Span};

/// What a text has kept of an earlier one.
pub struct Drift {
    /// How many bytes they share at the start.
    start: u32,
    /// Where the end that they share starts, in the earlier text and in the later.
    ends: (u32, u32),
}

impl Drift {
    pub fn between(earlier: &SourceFile, later: &SourceFile) -> Self {
        let (earlier, later) = (earlier.text().as_bytes(), later.text().as_bytes());
        let is_same = |(one, other): &(&u8, &u8)| one == other;
        let start = earlier.iter().zip(later).take_while(is_same).count();
        let (one, other) = (earlier[start..].iter(), later[start..].iter());
        let end = one.rev().zip(other.rev()).take_while(is_same).count();
        Self {
            start: start as u32,
            ends: ((earlier.len() - end) as u32, (later.len() - end) as u32),
        }
    }

    /// Where a span of the earlier text is now, unless one of its ends has been edited away.
    pub fn forward(&self, span: Span) -> Option<Span> {
        let shifted = |offset: u32| Some(offset.checked_sub(self.ends.0)? + self.ends.1);
        let start = Some(span.start).filter(|it| *it < self.start);
        let start = start.or_else(|| shifted(span.start))?;
        let end = Some(span.end).filter(|it| *it <= self.start);
        let end = end.or_else(|| shifted(span.end))?.max(start);
        Some(Span { start, end, ..span })
    }
}

/// A name in a document.
pub struct Named<'w> {
    pub program: &'w Program,
    /// Its place in the program.
    pub span: Span,
    /// Its place in the buffer.
    pub range: Range,
    pub referent: Referent,
    /// From the program's root to the buffer.
    pub drift: Drift,
}

/// The name that a position is in, or else the one that ends there.
pub fn name_at(subject: Subject, position: Position) -> Option<Named> {
    let (program, source) = (
        subject.document.program.as_ref()?,
        subject.document.source(),
    );
    let view = View::new(&source, subject);
    let offset = view.offset(position);
    let drift = Drift::between(program.source(program.root()), &source);
    let touching = names(program).filter_map(|(span, referent)| {
        let now = drift.forward(span)?;
        let is_whole = now.end - now.start == span.end - span.start;
        (is_whole && now.start <= offset && offset <= now.end).then_some((span, now, referent))
    });
    let (span, now, referent) = touching.min_by_key(|(_, now, _)| now.end == offset)?;
    Some(Named {
        program,
        span,
        range: view.range(now),
        referent,
        drift,
    })
}

/// Each use of a name in the root, then each definition of a variable or a type.
fn names(program: &Program) -> impl Iterator<Item = (Span, Referent)> {
    let (file, unit) = (program.root(), program.unit(program.root()));
    let uses = program.references(file).iter();
    let variables = (0..).zip(&unit.binders);
    let variables = variables
        .filter(|(_, it)| !it.name.is_empty())
        .map(move |(index, it)| (it.span, Referent::Variable(Binder { file, index })));
    let types = (0..).zip(&unit.types);
    let types = types.map(move |(index, it)| (it.span, Referent::Type(TypeName { file, index })));
    let uses = uses.map(|it| (it.span, it.referent));
    uses.chain(variables).chain(types)
}

/// Where something is defined. What another module exports is defined in its interface.
pub fn origin(program: &Program, referent: Referent) -> Option<Span> {
    Some(match referent {
        Referent::Variable(binder) => program.binder(binder).span,
        Referent::Type(name) => program.definition(name).span,
        Referent::Constructor(constructor) => constructor_name(program, constructor),
        Referent::Module(file) => Span::start_of(file),
        _ => return None,
    })
}

fn constructor_name(program: &Program, constructor: Constructor) -> Span {
    let branch = program.branch(constructor);
    let mut block: &Type = &branch.body;
    while let TypeForm::Exists(_, body)
    | TypeForm::Named(_, body)
    | TypeForm::Bar(body, _)
    | TypeForm::Constrained { body, .. } = &block.form
    {
        block = body;
    }
    // The span may start with a parenthesis.
    let found = (program.text(block.span)).and_then(|text| text.find(branch.name.as_str()));
    found.map_or(block.span, |at| {
        let start = block.span.start + at as u32;
        let end = start + branch.name.len() as u32;
        Span {
            start,
            end,
            ..block.span
        }
    })
}
