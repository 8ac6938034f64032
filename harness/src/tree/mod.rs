//! Changing a program through its tree. Blind edits and shrinking are both built on this.

mod scope;
mod walk;

pub(crate) use scope::Scope;
pub(crate) use walk::{Part, walk, walk_expr};

use crate::Program;
use mezzo_syntax::surface::{Expr, ExprForm, File, Node, Path};
use mezzo_syntax::{FileId, FileKind, Limits};

/// The trees of a program's files, by file name. The main file comes first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Forest(pub Vec<(String, File)>);

impl Forest {
    /// The trees, if every file parses.
    pub fn parse(program: &Program) -> Option<Self> {
        let trees = program.files().map(|(name, text)| {
            let kind = if name.ends_with(".mzi") {
                FileKind::Interface
            } else {
                FileKind::Implementation
            };
            let tree = mezzo_syntax::parse(text, FileId(0), kind, Limits::default()).ok()?;
            Some((name.to_owned(), tree))
        });
        trees.collect::<Option<_>>().map(Self)
    }

    pub fn print(&self) -> Program {
        let mut program = Program::default();
        for (name, tree) in &self.0 {
            program.set_file(name, mezzo_syntax::print(tree));
        }
        program
    }

    /// Visits every part of every file, each before its own parts.
    pub fn walk(&mut self, mut visit: impl FnMut(Part, &Scope)) {
        for (_, tree) in &mut self.0 {
            walk(tree, &mut visit);
        }
    }

    /// How many changes `change` offers.
    pub fn count(&mut self, change: impl FnMut(Part, &Scope, &mut Offers)) -> usize {
        self.offer(None, change)
    }

    /// Makes the change that `change` offers in position `index`.
    pub fn apply(&mut self, index: usize, change: impl FnMut(Part, &Scope, &mut Offers)) {
        self.offer(Some(index), change);
    }

    fn offer(
        &mut self,
        wanted: Option<usize>,
        mut change: impl FnMut(Part, &Scope, &mut Offers),
    ) -> usize {
        let mut offers = Offers { wanted, made: 0 };
        self.walk(|part, scope| change(part, scope, &mut offers));
        offers.made
    }
}

/// Numbers the changes that are offered during one walk, and takes at most one of them.
pub(crate) struct Offers {
    wanted: Option<usize>,
    made: usize,
}

impl Offers {
    /// Offers one change. If this is true, the caller must make it.
    pub fn one(&mut self) -> bool {
        self.among(1).is_some()
    }

    /// Offers `count` changes, and tells which of them to make, if any.
    pub fn among(&mut self, count: usize) -> Option<usize> {
        let first = self.made;
        self.made += count;
        self.wanted?.checked_sub(first).filter(|&at| at < count)
    }

    /// Offers to remove each element, as long as `least` of them stay.
    pub fn remove_one<T>(&mut self, elements: &mut Vec<T>, least: usize) {
        if elements.len() > least
            && let Some(at) = self.among(elements.len())
        {
            elements.remove(at);
        }
    }

    /// Offers to swap each element with the next.
    pub fn swap_neighbours<T>(&mut self, elements: &mut [T]) {
        if let Some(at) = self.among(elements.len().saturating_sub(1)) {
            elements.swap(at, at + 1);
        }
    }
}

/// The expression `()`.
pub(crate) fn unit() -> Expr {
    Node::unplaced(ExprForm::Tuple(Vec::new()))
}

/// A name with no module.
pub(crate) fn local(name: &str) -> Path {
    Node::unplaced(name.into()).into()
}
