//! Going to a definition.

use super::names::{Named, name_at, origin};
use super::places::{Subject, View};
use super::symbols::outline;
use lsp_types::{Location, Position};
use mezzo_syntax::FileKind;

/// A use leads to its definition, and a name that an interface declares to the implementation.
pub fn definition(subject: Subject, position: Position) -> Option<Location> {
    let named = name_at(subject, position)?;
    let target = origin(named.program, named.referent)?;
    if target.file != named.program.root() {
        return View::new(named.program.source(target.file), subject).location(target);
    }
    let is_declaration = target == named.span && subject.document.kind() == FileKind::Interface;
    let implemented = is_declaration.then(|| implementation(subject, &named));
    implemented.flatten().or_else(|| {
        View::new(&subject.document.source(), subject).location(named.drift.forward(target)?)
    })
}

fn implementation(subject: Subject, named: &Named) -> Option<Location> {
    let (program, root) = (named.program, named.program.root());
    let limits = subject.workspace.limits();
    let declared = outline(program.source(root), root, FileKind::Interface, limits)?;
    let declared = declared.iter().find(|it| it.name_span == named.span)?;
    let path = subject.document.path.as_ref()?.with_extension("mz");
    let source = subject.workspace.read(&path)?;
    let defined = outline(&source, root, FileKind::Implementation, limits)?;
    let mut same_name = defined.iter().filter(|it| it.name == declared.name);
    let last = same_name.rfind(|it| it.is_type() == declared.is_type())?;
    View::new(&source, subject).location(last.name_span)
}
