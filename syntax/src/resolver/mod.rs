//! Name resolution, kind checking and the removal of sugar, in one pass.
//!
//! After an error the pass goes on with a stand-in that causes no further error, and the tree is
//! thrown away.

mod bindings;
mod definitions;
mod expressions;
mod facts;
mod fields;
mod functions;
mod items;
mod loops;
mod names;
mod pairing;
mod scope;
mod types;

pub(crate) use items::exported_names;
pub(crate) use scope::{Meaning, Namespace};

use crate::resolved::*;
use crate::surface::{self, Name};
use crate::{Diagnostic, Phase, Reference, Span, codes};
use rustc_hash::{FxHashMap, FxHashSet};
use scope::Scope;
use smol_str::SmolStr;

/// How many errors one file reports at most.
const MAX_ERRORS: usize = 50;

/// What a file can see.
pub(crate) struct Surroundings<'a> {
    pub units: &'a dyn Units,
    /// The names that are in scope from the start.
    pub prelude: &'a Namespace,
    /// The interface of each module that the file mentions.
    pub modules: FxHashMap<&'a str, &'a Namespace>,
    /// The file's own interface.
    pub interface: Option<&'a Unit>,
    /// Whether the operators of the prelude yield arithmetic facts.
    pub has_refined_operators: bool,
    pub keeps_references: bool,
}

struct Resolver<'a> {
    surroundings: &'a Surroundings<'a>,
    unit: Unit,
    names: Scope<'a, Meaning>,
    constructors: Scope<'a, Constructor>,
    /// The names of other files that are already listed in the unit.
    imported: FxHashSet<Meaning>,
    may_use_wildcards: bool,
    watch: bindings::Watch,
    errors: Vec<Diagnostic>,
    /// The unbound names that have had their error.
    unbound: FxHashSet<(Option<&'a str>, &'a str)>,
    references: Vec<Reference>,
}

/// Fills an empty `unit` from its tree, and gives the names that it exports if it is an interface.
pub(crate) fn resolve<'a>(
    unit: Unit,
    tree: &'a surface::File,
    surroundings: &'a Surroundings<'a>,
) -> Result<(Unit, Namespace, Vec<Reference>), Vec<Diagnostic>> {
    let mut resolver = Resolver {
        surroundings,
        may_use_wildcards: !unit.is_interface,
        unit,
        names: Scope::new(&surroundings.prelude.names),
        constructors: Scope::new(&surroundings.prelude.constructors),
        imported: FxHashSet::default(),
        watch: bindings::Watch::default(),
        errors: Vec::new(),
        unbound: FxHashSet::default(),
        references: Vec::new(),
    };
    let exported = resolver.file(tree);
    if resolver.errors.is_empty() {
        return Ok((resolver.unit, exported, resolver.references));
    }
    resolver.errors.sort_by_key(|error| error.span);
    resolver.errors.dedup();
    Err(resolver.errors)
}

pub(crate) fn scope_error(
    code: &'static str,
    span: Span,
    message: impl Into<String>,
) -> Diagnostic {
    Diagnostic::new(Phase::Scope, code, span, message)
}

impl<'a> Resolver<'a> {
    fn is_reporting(&self) -> bool {
        self.errors.len() < MAX_ERRORS
    }

    fn report(&mut self, error: Diagnostic) {
        if self.is_reporting() {
            self.errors.push(error);
        }
    }

    /// Runs `inner`, and then forgets the names that it bound.
    fn scoped<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        let (names, constructors) = (self.names.mark(), self.constructors.mark());
        let result = inner(self);
        self.names.restore(names);
        self.constructors.restore(constructors);
        result
    }

    fn fresh_binder(&mut self, name: SmolStr, kind: Kind, span: Span) -> Binder {
        let index = self.unit.binders.len() as u32;
        self.unit.binders.push(BinderInfo { name, kind, span });
        Binder {
            file: self.unit.file,
            index,
        }
    }

    /// A variable that only sugar mentions.
    fn unnamed_variable(&mut self, span: Span) -> Binder {
        self.fresh_binder(SmolStr::default(), Kind::Value, span)
    }

    fn bind_variable(&mut self, name: &'a Name) -> Binder {
        let binder = self.fresh_binder(name.form.clone(), Kind::Value, name.span);
        self.names.bind(&name.form, Meaning::Variable(binder));
        binder
    }

    fn bind_variables(&mut self, names: &[&'a Name]) -> Vec<Binder> {
        self.require_distinct("name", names.iter().copied());
        names.iter().map(|name| self.bind_variable(name)).collect()
    }

    fn bind_ghost(&mut self, surface::Binding { name, kind }: &'a surface::Binding) -> Binder {
        let binder = self.fresh_binder(name.form.clone(), *kind, name.span);
        self.names.bind(&name.form, Meaning::Ghost(binder, *kind));
        binder
    }

    fn bind_ghosts(
        &mut self,
        bindings: impl Iterator<Item = &'a surface::Binding> + Clone,
    ) -> Vec<Binder> {
        self.require_distinct("variable", bindings.clone().map(|binding| &binding.name));
        bindings.map(|binding| self.bind_ghost(binding)).collect()
    }

    /// Names that are introduced together differ.
    fn require_distinct(&mut self, what: &str, names: impl Iterator<Item = &'a Name>) {
        if names.size_hint().1.is_some_and(|most| most < 2) {
            return;
        }
        let mut seen = FxHashMap::default();
        for name in names {
            if let Some(first) = seen.insert(name.form.as_str(), name.span) {
                let message = format!("the {what} `{}` is given twice", name.form);
                self.report(
                    scope_error(codes::DUPLICATE_NAME, name.span, message)
                        .label(first, "it is first given here"),
                );
            }
        }
    }

    fn fresh_site(&mut self) -> Site {
        self.unit.site_count += 1;
        Site(self.unit.site_count - 1)
    }

    fn expr(&mut self, span: Span, form: ExprForm) -> Expr {
        let site = self.fresh_site();
        Expr { site, span, form }
    }

    fn pattern_at(&mut self, span: Span, form: PatternForm) -> Pattern {
        let site = self.fresh_site();
        Pattern { site, span, form }
    }
}

impl Units for Resolver<'_> {
    fn unit(&self, file: crate::FileId) -> &Unit {
        if file == self.unit.file {
            &self.unit
        } else {
            self.surroundings.units.unit(file)
        }
    }
}
