//! Looking names up.

use super::{Meaning, Namespace, Resolver, scope_error};
use crate::resolved::{Binder, Constructor, Kind, Units};
use crate::suggestion::suggest;
use crate::surface::{Name, Path};
use crate::{Diagnostic, Reference, Referent, Span, codes};
use smol_str::SmolStr;

impl<'a> Resolver<'a> {
    /// The loader has found every module that the file mentions.
    pub(super) fn module(&self, name: &Name) -> &'a Namespace {
        self.surroundings.modules[name.form.as_str()]
    }

    /// Lists a name of another file in the unit.
    pub(super) fn import(&mut self, meaning: Meaning) {
        let file = self.unit.file;
        match meaning {
            Meaning::Variable(binder) if binder.file != file && self.imported.insert(meaning) => {
                self.unit.imported_values.push(binder);
            }
            Meaning::Type(name) if name.file != file && self.imported.insert(meaning) => {
                self.unit.imported_types.push(name);
            }
            _ => {}
        }
    }

    /// Notes what a name stands for. A later note on the same name corrects it.
    pub(super) fn refer(&mut self, name: &Name, referent: impl Into<Referent>) {
        if self.surroundings.keeps_references {
            let (span, referent) = (name.span, referent.into());
            self.references.pop_if(|last| last.span == span);
            self.references.push(Reference { span, referent });
        }
    }

    pub(super) fn meaning(&mut self, module: Option<&'a Name>, name: &'a Name) -> Option<Meaning> {
        let found = match module {
            Some(module) => self.module(module).names.get(&name.form).copied(),
            None => self.names.get(&name.form),
        };
        if let Some(meaning) = found {
            self.import(meaning);
            self.refer(name, meaning);
        } else if let Some(error) = self.unbound(codes::UNBOUND_NAME, "name", module, name) {
            let error = match module {
                Some(module) => suggest(
                    error,
                    &name.form,
                    self.module(module).names.keys().map(SmolStr::as_str),
                ),
                None => suggest(error, &name.form, self.names.names()),
            };
            self.report_unbound(error, name, |module| module.names.contains_key(&name.form));
        }
        found
    }

    pub(super) fn constructor(&mut self, Path { module, name }: &'a Path) -> Option<Constructor> {
        let found = match module {
            Some(module) => self.module(module).constructors.get(&name.form).copied(),
            None => self.constructors.get(&name.form),
        };
        if let Some(constructor) = found {
            self.import(Meaning::Type(constructor.owner));
            self.refer(name, Referent::Constructor(constructor));
        } else if let Some(error) = self.unbound(
            codes::UNBOUND_CONSTRUCTOR,
            "constructor",
            module.as_ref(),
            name,
        ) {
            let error = match module {
                Some(module) => suggest(
                    error,
                    &name.form,
                    self.module(module).constructors.keys().map(SmolStr::as_str),
                ),
                None => suggest(error, &name.form, self.constructors.names()),
            };
            self.report_unbound(error, name, |module| {
                module.constructors.contains_key(&name.form)
            });
        }
        found
    }

    /// The error for a name that means nothing, the first time that it is met.
    fn unbound(
        &mut self,
        code: &'static str,
        what: &str,
        module: Option<&'a Name>,
        name: &'a Name,
    ) -> Option<Diagnostic> {
        let module = module.map(|module| module.form.as_str());
        (self.is_reporting() && self.unbound.insert((module, &name.form))).then(|| {
            let message = match module {
                Some(module) => format!("the module `{module}` exports no {what} `{}`", name.form),
                None => format!("the {what} `{}` is not defined here", name.form),
            };
            scope_error(code, name.span, message)
        })
    }

    /// Reports an unbound name, and points to a mentioned module that exports it.
    fn report_unbound(
        &mut self,
        mut error: Diagnostic,
        name: &Name,
        exports: impl Fn(&Namespace) -> bool,
    ) {
        let modules = self.surroundings.modules.iter();
        if let Some(module) = modules.filter(|it| exports(it.1)).map(|it| it.0).min() {
            error = error.help(format!(
                "write `{module}::{}`, or `open {module}` above",
                name.form
            ));
        }
        self.report(error);
    }

    /// A name in an expression is a variable that exists at run time.
    pub(super) fn run_time_variable(
        &mut self,
        module: Option<&'a Name>,
        name: &'a Name,
    ) -> Option<Binder> {
        let error = match self.meaning(module, name)? {
            Meaning::Variable(binder) => return Some(binder),
            Meaning::Ghost(binder, Kind::Value) => {
                let message = format!(
                    "`{}` exists in types only, and has no value at run time",
                    name.form
                );
                scope_error(codes::GHOST_VARIABLE, name.span, message)
                    .label(self.binder(binder).span, "it is bound here")
                    .help(format!("make it a parameter, as in `({}: t)`", name.form))
            }
            other => self.not_a_value(name, other),
        };
        self.report(error);
        None
    }

    /// The `x` of `=x` or `x @ t` has the kind `value`.
    pub(super) fn value_variable(&mut self, path: &'a Path) -> Option<Binder> {
        match self.meaning(path.module.as_ref(), &path.name)? {
            Meaning::Variable(binder) | Meaning::Ghost(binder, Kind::Value) => {
                self.watch.notice(binder);
                Some(binder)
            }
            other => {
                self.report(self.not_a_value(&path.name, other));
                None
            }
        }
    }

    /// The error for a variable that stands where the type that it hides was meant, as the second
    /// `tree` does in `(tree: tree a)`.
    pub(super) fn hidden_type(
        &self,
        code: &'static str,
        name: &Name,
        meaning: Meaning,
        span: Span,
    ) -> Option<Diagnostic> {
        let Meaning::Variable(binder) = meaning else {
            return None;
        };
        let Meaning::Type(hidden) = self.names.hidden(&name.form)? else {
            return None;
        };
        let message = format!(
            "`{}` is a variable here, which hides the type of that name",
            name.form
        );
        let error = scope_error(code, span, message)
            .label(self.binder(binder).span, "this is the variable")
            .label(self.definition(hidden).span, "this is the type");
        Some(error.help("variables and types share their names, so give the variable another"))
    }

    fn not_a_value(&self, name: &Name, meaning: Meaning) -> Diagnostic {
        let (kind, place) = match meaning {
            Meaning::Variable(binder) | Meaning::Ghost(binder, _) => {
                (self.binder(binder).kind, self.binder(binder).span)
            }
            Meaning::Type(name) => (self.definition(name).kind, self.definition(name).span),
        };
        let message = format!(
            "expected a value, but `{}` is {}",
            name.form,
            describe(kind)
        );
        scope_error(codes::KIND_MISMATCH, name.span, message).label(place, "it is defined here")
    }
}

/// A kind as a noun, with its article.
pub(super) fn describe(kind: Kind) -> &'static str {
    match kind {
        Kind::Type => "a type",
        Kind::Perm => "a permission",
        Kind::Value => "a value",
    }
}
