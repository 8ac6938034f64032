//! From written types to trees.

use super::Ty;
use crate::context::Meaning;
use crate::derivation::{Derivation, Form, Many, Quantifier, TypeId, Var, Variable};
use crate::{Flow, Kernel, deep, refuse};
use mezzo_syntax::FileId;
use mezzo_syntax::resolved::{Binder, Constructor, Kind, Term, Type, TypeForm};
use rustc_hash::FxHashMap;

/// What the reading of a written type depends on.
pub struct Reading {
    /// What is left of the types that the derivation gives for each `_`.
    wildcards: Many<TypeId>,
    /// What each `_` and each `let flex` stands for. It stays a variable until the whole type has
    /// been read, so that the meaning of an arrow does not depend on it.
    inferred: FxHashMap<Var, Ty>,
    /// The values of interfaces.
    imported: FxHashMap<Binder, Var>,
    /// The file whose definition of a type is being read.
    pub(super) defining: Option<FileId>,
    /// No run gets this far in the file, so its values have no variables.
    pub is_unreachable: bool,
}

const NO_WILDCARDS: Many<TypeId> = Many {
    first: TypeId(0),
    count: 0,
};

impl Reading {
    pub fn new(derivation: &Derivation) -> Self {
        let imported = |(variable, number): (&Variable, u32)| match variable {
            Variable::Imported(binder) => Some((*binder, Var(number))),
            _ => None,
        };
        Self {
            wildcards: NO_WILDCARDS,
            inferred: FxHashMap::default(),
            imported: derivation
                .variables
                .iter()
                .zip(0..)
                .filter_map(imported)
                .collect(),
            defining: None,
            is_unreachable: false,
        }
    }

    /// Sets what each `_` of the next types stands for.
    pub fn supply(&mut self, wildcards: Many<TypeId>) {
        self.wildcards = wildcards;
    }

    pub(super) fn is_inferred(&self, var: Var) -> bool {
        self.inferred.contains_key(&var)
    }
}

impl Kernel<'_> {
    /// A written type, which must be of this kind.
    pub(crate) fn written(&mut self, written: &Type, kind: Kind) -> Flow<Ty> {
        let ty = self.read(written)?;
        let ty = self.with_inferred(ty);
        self.has_kind(&ty, kind, &mut Vec::new())?;
        Ok(ty)
    }

    pub(super) fn with_inferred(&self, ty: Ty) -> Ty {
        if self.reading.inferred.is_empty() || !self.spend(ty.size) {
            return ty;
        }
        ty.replaced(0, &|var, _| self.reading.inferred.get(&var).cloned())
    }

    /// A variable that stands for a type of the derivation.
    pub(crate) fn inferred(&mut self, id: TypeId, kind: Kind) -> Flow<Var> {
        let solution = self.given(id, kind)?;
        let var = self.context.declare(Variable::Plain(kind));
        self.reading.inferred.insert(var, solution);
        Ok(var)
    }

    /// The variable of a name. A value of an interface is the same everywhere.
    pub(crate) fn variable_of(&mut self, binder: Binder) -> Flow<Var> {
        match self.context.meaning(binder) {
            Some(Meaning::Value(var) | Meaning::Ghost(var)) => Ok(var),
            None if self.reading.is_unreachable || self.units.unit(binder.file).is_interface => {
                let declare = || self.context.declare(Variable::Imported(binder));
                Ok(*self.reading.imported.entry(binder).or_insert_with(declare))
            }
            None => refuse("the name is in scope"),
        }
    }

    /// Reads something under binders, each of which has a variable of its own meanwhile.
    pub(super) fn under_binders(
        &mut self,
        binders: impl Iterator<Item = Binder>,
        read: impl FnOnce(&mut Self, Vec<(Var, Quantifier)>) -> Flow<Ty>,
    ) -> Flow<Ty> {
        let mark = self.context.mark();
        let bind = |binder| {
            let kind = self.units.binder(binder).kind;
            let var = self.context.declare(Variable::Plain(kind));
            self.context.name(binder, Meaning::Ghost(var));
            let binder = Some(binder);
            (var, Quantifier { kind, binder })
        };
        let bound = binders.map(bind).collect();
        let ty = read(self, bound);
        self.context.rewind(mark);
        ty
    }

    pub(super) fn read(&mut self, written: &Type) -> Flow<Ty> {
        deep(|| match &written.form {
            TypeForm::Unknown => Ok(Ty::leaf(Form::Unknown)),
            TypeForm::Dynamic => Ok(Ty::leaf(Form::Dynamic)),
            TypeForm::Empty => Ok(Ty::leaf(Form::Empty)),
            TypeForm::Wildcard(kind) => self.read_wildcard(*kind),
            TypeForm::Variable(binder) => self.variable_of(*binder).map(Ty::var),
            TypeForm::Apply(name, arguments) => {
                self.need_definition(*name)?;
                self.read_all(Form::Apply(*name), arguments)
            }
            TypeForm::Tuple(components) => self.read_all(Form::Tuple, components),
            TypeForm::Block {
                constructor,
                fields,
                permission,
                adopts,
            } => self.read_block(
                *constructor,
                fields,
                permission.as_deref(),
                adopts.as_deref(),
            ),
            TypeForm::Singleton(name) => Ok(Ty::new(
                Form::Singleton,
                [Ty::var(self.variable_of(*name)?)],
            )),
            TypeForm::Named(name, body) => self.read_about(Form::Named, *name, body),
            TypeForm::Anchored(name, body) => self.read_about(Form::At, *name, body),
            TypeForm::Consumes(body) => Ok(Ty::new(Form::Consumes, [self.read(body)?])),
            TypeForm::Arrow {
                names,
                domain,
                codomain,
            } => self.under_binders(names.iter().copied(), |kernel, names| {
                let (domain, codomain) = (kernel.read(domain)?, kernel.read(codomain)?);
                Ok(kernel.arrow(names, &domain, codomain))
            }),
            TypeForm::Forall(binders, body) => self.read_quantified(Form::Forall, binders, body),
            TypeForm::Exists(binders, body) => self.read_quantified(Form::Exists, binders, body),
            TypeForm::Bar(value, permission) => self.read_all(Form::Bar, [&**value, permission]),
            TypeForm::Constrained {
                body,
                mode,
                subject,
            } => self.read_all(Form::Constrained(*mode), [&**body, subject]),
            TypeForm::Star(conjuncts) => self.read_all(Form::Star, conjuncts),
            TypeForm::Arithmetic(comparison, left, right) => {
                let sides = [self.read_term(left)?, self.read_term(right)?];
                Ok(Ty::new(Form::Compare(*comparison), sides))
            }
        })
    }

    fn read_all<'t>(&mut self, form: Form, parts: impl IntoIterator<Item = &'t Type>) -> Flow<Ty> {
        let parts: Flow<Vec<Ty>> = parts.into_iter().map(|part| self.read(part)).collect();
        Ok(Ty::new(form, parts?))
    }

    fn read_about(&mut self, form: Form, name: Binder, body: &Type) -> Flow<Ty> {
        let name = Ty::var(self.variable_of(name)?);
        Ok(Ty::new(form, [name, self.read(body)?]))
    }

    fn read_wildcard(&mut self, kind: Kind) -> Flow<Ty> {
        let Some(next) = self.reading.wildcards.iter().next() else {
            return refuse("the derivation says what each `_` stands for");
        };
        let var = self.inferred(next, kind)?;
        self.reading.wildcards.first.0 += 1;
        self.reading.wildcards.count -= 1;
        Ok(Ty::var(var))
    }

    /// Outside definitions, a block that is written with no `adopts` clause has the declared one,
    /// if that needs no argument.
    fn read_block(
        &mut self,
        constructor: Constructor,
        fields: &[Type],
        permission: Option<&Type>,
        adopts: Option<&Type>,
    ) -> Flow<Ty> {
        let definition = self.need_definition(constructor.owner)?;
        let declared = definition.clause(constructor.branch);
        let implied = declared.filter(|it| it.is_closed() && self.reading.defining.is_none());
        let mut parts = Vec::with_capacity(fields.len() + 2);
        for field in fields {
            parts.push(self.read(field)?);
        }
        parts.push(permission.map_or(Ok(Ty::leaf(Form::Empty)), |it| self.read(it))?);
        let implied = implied.cloned().unwrap_or(Ty::leaf(Form::Nobody));
        parts.push(adopts.map_or(Ok(implied), |it| self.read(it))?);
        Ok(Ty::new(Form::Block(constructor), parts))
    }

    fn read_quantified(
        &mut self,
        sort: fn(Quantifier) -> Form,
        binders: &[Binder],
        body: &Type,
    ) -> Flow<Ty> {
        self.under_binders(binders.iter().copied(), |kernel, bound| {
            let bound: Vec<_> = bound.into_iter().map(|(var, it)| (var, sort(it))).collect();
            let body = kernel.read(body)?;
            Ok(kernel.quantify(&body, &bound))
        })
    }

    pub(super) fn quantify(&self, body: &Ty, bound: &[(Var, Form)]) -> Ty {
        match self.spend(body.size) {
            true => body.quantified(bound),
            false => Ty::leaf(Form::Unknown),
        }
    }

    fn read_term(&mut self, term: &Term) -> Flow<Ty> {
        match term {
            Term::Literal(literal) => Ok(Ty::leaf(Form::Literal(*literal))),
            Term::Variable(binder) => self.variable_of(*binder).map(Ty::var),
            Term::Binary(operator, left, right) => deep(|| {
                let sides = [self.read_term(left)?, self.read_term(right)?];
                Ok(Ty::new(Form::Compute(*operator), sides))
            }),
        }
    }
}
