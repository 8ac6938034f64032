//! From written types to the checker's.

use super::{Head, Level, Name, Quantifier, Ty, Var};
use crate::typing::{Definitions, State, deep};
use mezzo_kernel::derivation::Variable;
use mezzo_syntax::resolved::{Binder, Constructor, Kind, Term, Type, TypeForm};

impl State<'_> {
    pub(in crate::typing) fn translate(&mut self, written: &Type) -> Ty {
        deep(|| self.translate_form(&written.form))
    }

    fn translate_form(&mut self, form: &TypeForm) -> Ty {
        match form {
            TypeForm::Unknown => Ty::leaf(Head::Unknown),
            TypeForm::Dynamic => Ty::leaf(Head::Dynamic),
            TypeForm::Empty => Ty::leaf(Head::Empty),
            TypeForm::Wildcard(kind) => Ty::var(self.variables.wildcard(*kind)),
            TypeForm::Variable(binder) => Ty::var(self.lookup(*binder)),
            TypeForm::Apply(name, arguments) => {
                self.import_type(*name);
                self.translate_parts(Head::Apply(*name), arguments)
            }
            TypeForm::Tuple(components) => self.translate_parts(Head::Tuple, components),
            TypeForm::Block {
                constructor,
                fields,
                permission,
                adopts,
            } => self.translate_block(
                *constructor,
                fields,
                permission.as_deref(),
                adopts.as_deref(),
            ),
            TypeForm::Singleton(binder) => Ty::singleton(self.lookup(*binder)),
            TypeForm::Named(binder, ty) => Ty::new(
                Head::Named,
                [Ty::var(self.lookup(*binder)), self.translate(ty)],
            ),
            TypeForm::Consumes(ty) => Ty::new(Head::Consumes, [self.translate(ty)]),
            TypeForm::Arrow {
                names,
                domain,
                codomain,
            } => {
                let names = names
                    .iter()
                    .map(|name| (self.placeholder(*name), Some(*name)))
                    .collect();
                let (domain, codomain) = (self.translate(domain), self.translate(codomain));
                self.arrow(names, &domain, codomain)
            }
            TypeForm::Forall(binders, body) => {
                self.translate_quantified(Head::Forall, binders, body)
            }
            TypeForm::Exists(binders, body) => {
                self.translate_quantified(Head::Exists, binders, body)
            }
            TypeForm::Bar(ty, permission) => self.translate_parts(Head::Bar, [&**ty, permission]),
            TypeForm::Constrained {
                body,
                mode,
                subject,
            } => self.translate_parts(Head::Constrained(*mode), [&**body, subject]),
            TypeForm::Anchored(binder, ty) => Ty::at(self.lookup(*binder), self.translate(ty)),
            TypeForm::Star(conjuncts) => self.translate_parts(Head::Star, conjuncts),
            TypeForm::Arithmetic(comparison, left, right) => Ty::new(
                Head::Compare(*comparison),
                [self.translate_term(left), self.translate_term(right)],
            ),
        }
    }

    fn translate_parts<'t>(&mut self, head: Head, parts: impl IntoIterator<Item = &'t Type>) -> Ty {
        Ty::new(head, parts.into_iter().map(|part| self.translate(part)))
    }

    fn translate_block(
        &mut self,
        constructor: Constructor,
        fields: &[Type],
        permission: Option<&Type>,
        adopts: Option<&Type>,
    ) -> Ty {
        self.import_type(constructor.owner);
        let mut parts: Vec<Ty> = fields.iter().map(|field| self.translate(field)).collect();
        parts.push(permission.map_or(Ty::leaf(Head::Empty), |written| self.translate(written)));
        parts.push(match adopts {
            Some(written) => self.translate(written),
            None => self.definitions.implied_adopts(constructor),
        });
        Ty::new(Head::Block(constructor), parts)
    }

    fn translate_quantified(
        &mut self,
        sort: fn(Quantifier) -> Head,
        binders: &[Binder],
        body: &Type,
    ) -> Ty {
        let binders: Vec<(Var, Head)> = binders
            .iter()
            .map(|binder| {
                let kind = self.definitions.units.binder(*binder).kind;
                (
                    self.placeholder(*binder),
                    sort(Quantifier {
                        kind,
                        origin: Some(*binder),
                        is_implicit: false,
                    }),
                )
            })
            .collect();
        self.translate(body).quantified(&binders)
    }

    fn translate_term(&mut self, term: &Term) -> Ty {
        match term {
            Term::Literal(value) => Ty::leaf(Head::Literal(*value)),
            Term::Variable(binder) => Ty::var(self.lookup(*binder)),
            Term::Binary(operator, left, right) => deep(|| {
                Ty::new(
                    Head::Compute(*operator),
                    [self.translate_term(left), self.translate_term(right)],
                )
            }),
        }
    }

    /// A variable that stands for a binder until its quantifier is built. No flexible variable
    /// can ever name it.
    pub(in crate::typing) fn placeholder(&mut self, binder: Binder) -> Var {
        let var = self.variables.rigid_at(
            Level::LATEST,
            self.definitions.units.binder(binder).kind,
            Name::Quantified(binder),
        );
        self.definitions.bindings.insert(binder, var);
        var
    }

    /// The variable of a binder. A value of another module gets one when it is first mentioned.
    pub(in crate::typing) fn lookup(&mut self, binder: Binder) -> Var {
        if let Some(var) = self.definitions.bindings.get(&binder) {
            return *var;
        }
        let var = self.variables.rigid_at(
            Level::default(),
            self.definitions.units.binder(binder).kind,
            Name::Declared(binder),
        );
        self.definitions.bindings.insert(binder, var);
        self.variables.declare(var, Variable::Imported(binder));
        self.definitions.unassumed_imports.push(binder);
        var
    }

    pub(in crate::typing) fn kind_of(&self, mut ty: &Ty) -> Kind {
        let mut bound = Vec::new();
        while let (Head::Forall(quantifier) | Head::Exists(quantifier), [body]) = ty.view() {
            bound.push(quantifier.kind);
            ty = body;
        }
        match ty.view() {
            (Head::Empty | Head::At | Head::Star | Head::Compare(_) | Head::Either, _) => {
                Kind::Perm
            }
            (Head::Var(var), _) => self.variables[var].kind,
            (Head::Bound(index), _) => bound
                .iter()
                .rev()
                .nth(index as usize)
                .copied()
                .unwrap_or(Kind::Type),
            (Head::Apply(name), _) => self.definitions.units.definition(name).kind,
            (Head::Consumes | Head::Constrained(_), [body, ..]) => self.kind_of(body),
            _ => Kind::Type,
        }
    }
}

impl Definitions<'_> {
    /// A block written without its `adopts` clause has the declared one, if that needs no argument.
    fn implied_adopts(&self, constructor: Constructor) -> Ty {
        let declared = self
            .types
            .get(&constructor.owner)
            .and_then(|definition| definition.adopts(constructor));
        declared
            .filter(|adopts| adopts.is_closed() && self.defining.is_none())
            .cloned()
            .unwrap_or_else(|| Ty::leaf(Head::Nobody))
    }
}
