//! Finding the implementations that a run needs.

use super::lookup::cycle;
use super::{LoadError, Program};
use crate::limits::with_stack;
use crate::resolved::Units;
use crate::resolver::scope_error;
use crate::{FileId, FileKind, Span, codes};
use rustc_hash::FxHashSet;

/// A depth-first walk over implementations.
#[derive(Default)]
struct Walk {
    path: Vec<FileId>,
    finished: FxHashSet<FileId>,
    order: Vec<FileId>,
}

impl Program {
    /// Loads the implementations that a run needs, and lists them in the order in which they run.
    ///
    /// The root is last. Each other one names its interface in
    /// [`Unit::exports`](crate::resolved::Unit::exports).
    pub fn link(&mut self) -> Result<Vec<FileId>, LoadError> {
        let (root, unit) = (self.root, self.unit(self.root));
        if unit.is_interface {
            let error = scope_error(
                codes::MISSING_IMPLEMENTATION,
                Span::start_of(root),
                "an interface cannot be run",
            );
            return Err(self.reject(error.help(format!("run {}.mz", unit.name))));
        }
        if let Some(exports) = &unit.exports {
            self.implementations.insert(exports.interface, root);
        }
        let mut walk = Walk::default();
        self.visit(root, Span::start_of(root), &mut walk)?;
        Ok(walk.order)
    }

    /// A module runs after those that its implementation or its interface needs.
    fn visit(&mut self, file: FileId, mention: Span, walk: &mut Walk) -> Result<(), LoadError> {
        if walk.finished.contains(&file) {
            return Ok(());
        }
        if let Some(first) = walk.path.iter().position(|&it| it == file) {
            let names = walk.path[first..]
                .iter()
                .map(|&it| self.unit(it).name.as_str());
            return Err(self.reject(cycle("implementation", names.collect(), mention)));
        }
        walk.path.push(file);
        let own_interface = self
            .unit(file)
            .exports
            .as_ref()
            .map(|exports| exports.interface);
        for part in std::iter::once(file).chain(own_interface) {
            for &(interface, mention) in &self.loaded(part).clone().needs {
                let implementation = self.implementation(interface, mention)?;
                with_stack(|| self.visit(implementation, mention, walk))?;
            }
        }
        walk.path.pop();
        walk.finished.insert(file);
        walk.order.push(file);
        Ok(())
    }

    /// An implementation stands beside its interface.
    fn implementation(&mut self, interface: FileId, mention: Span) -> Result<FileId, LoadError> {
        let Some(folder) = self.folder(interface) else {
            return self.bundled_implementation(interface);
        };
        if let Some(&file) = self.implementations.get(&interface) {
            return Ok(file);
        }
        let name = self.unit(interface).name.clone();
        let Some(found) = self
            .search
            .find_in(folder, &FileKind::Implementation.file_name(&name))?
        else {
            let message = format!("the module `{name}` has no implementation to run");
            let help = format!("put {name}.mz beside {}", self.source(interface).name());
            return Err(self
                .reject(scope_error(codes::MISSING_IMPLEMENTATION, mention, message).help(help)));
        };
        let file = self.add(found)?;
        self.load(file, &name, FileKind::Implementation, Some(interface))?;
        self.implementations.insert(interface, file);
        Ok(file)
    }
}
