//! From the name of a module to its interface.

use super::{LoadError, PRELUDE, Program};
use crate::limits::with_stack;
use crate::resolver::scope_error;
use crate::suggestion::suggest;
use crate::surface::Name;
use crate::{Diagnostic, FileId, FileKind, Span, codes};

impl Program {
    /// The loaded interface of a module that the file `client` mentions.
    pub(super) fn mentioned_interface(
        &mut self,
        module: &Name,
        client: FileId,
    ) -> Result<FileId, LoadError> {
        let Some(file) = self.locate(&module.form, client)? else {
            return Err(self.reject_with_advice(vec![self.unknown_module(module)?], client));
        };
        self.load_interface(file, &module.form, module.span)?;
        Ok(file)
    }

    /// The user's modules hide bundled ones, but not from the library, and never the prelude.
    fn locate(&mut self, name: &str, client: FileId) -> Result<Option<FileId>, LoadError> {
        let bundled = self.sources.library.interface(name);
        if self.folder(client).is_none() || (bundled.is_some() && PRELUDE.contains(&name)) {
            return Ok(bundled);
        }
        if let Some(&file) = self.interfaces.get(name) {
            return Ok(Some(file));
        }
        let Some(found) = self.search.find(&FileKind::Interface.file_name(name))? else {
            return Ok(bundled);
        };
        let file = self.add(found)?;
        self.interfaces.insert(name.into(), file);
        Ok(Some(file))
    }

    /// Loads an interface unless that is done. It may not need itself.
    pub(super) fn load_interface(
        &mut self,
        file: FileId,
        name: &str,
        mention: Span,
    ) -> Result<(), LoadError> {
        if self.resolved(file).is_some() {
            return Ok(());
        }
        if let Some(first) = self
            .pending
            .iter()
            .position(|(pending, _)| *pending == file)
        {
            let names = self.pending[first..].iter().map(|(_, name)| name.as_str());
            return Err(self.reject(cycle("interface", names.collect(), mention)));
        }
        self.pending.push((file, name.into()));
        let result = with_stack(|| self.load(file, name, FileKind::Interface, None));
        self.pending.pop();
        result
    }

    fn unknown_module(&self, Name { span, form: name }: &Name) -> Result<Diagnostic, LoadError> {
        if let Some(found) = self
            .search
            .find(&FileKind::Implementation.file_name(name))?
        {
            let path = found.source.name();
            let error = scope_error(
                codes::MISSING_INTERFACE,
                *span,
                format!("the module `{name}` has no interface"),
            );
            return Ok(error.help(format!("declare what {path} exports in {path}i")));
        }
        let folders = self
            .search
            .disk_folders()
            .map(|folder| format!("{}, ", folder.display()));
        let error = scope_error(
            codes::UNKNOWN_MODULE,
            *span,
            format!("there is no module `{name}`"),
        )
        .note(format!(
            "{name}.mzi was looked for in: {}the bundled library",
            folders.collect::<String>()
        ))
        .help("if it is in another folder, name that folder with `-I`");
        let on_disk = self.search.module_names();
        let bundled = self.sources.library.names().map(|name| -> &str { name });
        Ok(suggest(
            error,
            name,
            on_disk.iter().map(String::as_str).chain(bundled),
        ))
    }
}

/// The error for modules of which each needs the next, and the last the first.
pub(super) fn cycle(part: &str, names: Vec<&str>, mention: Span) -> Diagnostic {
    let first = names[0];
    let message = format!("the {part} of `{first}` depends on its own module");
    scope_error(codes::MODULE_CYCLE, mention, message)
        .note(format!("the cycle is {} -> {first}", names.join(" -> ")))
}
