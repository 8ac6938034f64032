//! Reading a group of definitions, and inferring what follows for each.

use super::{Body, Definition, Ty, Variance};
use crate::context::Constraint;
use crate::derivation::{Form, Var};
use crate::{Flow, Kernel, premise};
use mezzo_syntax::resolved::{Kind, TypeBody, TypeName};
use std::rc::Rc;

impl Kernel<'_> {
    /// ```text
    /// each body is well-formed    no alias is recursive
    /// facts, variances and weights are the best that the bodies of the group bear out
    /// ─────────────────────────────────────────────────────────────────────────────── type-definition
    /// data N a = … and …    alias N a = …    abstract N a  fact …
    /// ```
    /// Each property starts from the best case and only gets worse, so the iteration ends. An
    /// abstract type has what it declares.
    pub(crate) fn define(&mut self, group: &[TypeName], constraints: Vec<Constraint>) -> Flow {
        for name in group {
            let declared = Rc::new(self.declared(*name, constraints.clone()));
            self.definitions.known.insert(*name, declared);
        }
        let outer = self.reading.defining;
        self.reading.defining = group.first().map(|name| name.file);
        let bodies: Flow<Vec<Body>> = group.iter().map(|name| self.read_body(*name)).collect();
        self.reading.defining = outer;
        let is_recursive = self.install(group, bodies?)?;
        let mut revise_all = || {
            group
                .iter()
                .fold(false, |any, name| self.revise(*name) | any)
        };
        while revise_all() && is_recursive {}
        Ok(())
    }

    fn declared(&self, name: TypeName, constraints: Vec<Constraint>) -> Definition {
        let written = self.units.definition(name);
        let (signs, binders): (Vec<_>, Vec<_>) = written.parameters.iter().copied().unzip();
        let mut definition = Definition {
            parameters: binders
                .iter()
                .map(|it| self.units.binder(*it).kind)
                .collect(),
            body: Body::Abstract,
            variance: vec![Variance::Unused; signs.len()],
            facts: [Some(Vec::new()), Some(Vec::new())],
            constraints,
            is_weightless: true,
            rests_on_abstract: false,
            is_open: false,
        };
        if let TypeBody::Abstract(facts) = &written.body {
            let is_bundled = self.units.unit(name.file).is_bundled;
            let variance = |sign| Variance::of_abstract(sign, is_bundled);
            definition.variance = signs.into_iter().map(variance).collect();
            definition.is_weightless = Some(name) == self.unit.int_type;
            definition.rests_on_abstract = true;
            definition.facts = [None, None];
            for fact in facts {
                definition.facts[fact.mode as usize] = Some(fact.premises.clone());
            }
        }
        definition
    }

    fn read_body(&mut self, name: TypeName) -> Flow<Body> {
        let written = self.units.definition(name);
        let mut under_parameters = |read: &dyn Fn(&mut Self) -> Flow<Ty>| {
            let binders = written.parameters.iter().map(|(_, binder)| *binder);
            self.under_binders(binders, |kernel, bound| {
                let parameters: Vec<Var> = bound.iter().map(|(var, _)| *var).collect();
                Ok(read(kernel)?.abstracted(&parameters))
            })
        };
        Ok(match &written.body {
            TypeBody::Abstract(_) => Body::Abstract,
            TypeBody::Alias(body) => Body::Alias(under_parameters(&|kernel| kernel.read(body))?),
            TypeBody::Data { branches, adopts } => {
                let branches = branches.iter().map(|branch| {
                    under_parameters(&|kernel| {
                        let clause = match adopts {
                            Some(clause) if branch.is_mutable => kernel.read(clause)?,
                            _ => Ty::leaf(Form::Nobody),
                        };
                        Ok(gathered(&kernel.read(&branch.body)?, Vec::new(), &clause))
                    })
                });
                Body::Data(branches.collect::<Flow<_>>()?)
            }
        })
    }

    /// Gives a group its bodies, and tells whether it is recursive.
    fn install(&mut self, group: &[TypeName], bodies: Vec<Body>) -> Flow<bool> {
        for (name, body) in group.iter().zip(bodies) {
            self.definition_mut(*name).body = body;
        }
        let is_recursive = self.mentions(
            group,
            |it| matches!(it, Form::Apply(name) if group.contains(&name)),
        );
        let rests_on_abstract = self.mentions(group, |form| match form {
            Form::Apply(name) => {
                name.file == group[0].file && self.definition(name).rests_on_abstract
            }
            _ => false,
        });
        let is_open = self.mentions(group, |form| match form {
            Form::Apply(name) => self.definition(name).is_open,
            Form::Var(var) => {
                self.reading.is_inferred(var) || self.context.kind(var) != Kind::Value
            }
            _ => false,
        });
        for name in group {
            let body = self.checked_body(*name)?;
            premise(
                !is_recursive || !matches!(body, Body::Alias(_)),
                "no alias is recursive",
            )?;
            let definition = self.definition_mut(*name);
            (definition.body, definition.is_open) = (body, is_open);
            definition.rests_on_abstract |= rests_on_abstract;
        }
        Ok(is_recursive)
    }

    fn mentions(&self, group: &[TypeName], mut test: impl FnMut(Form) -> bool) -> bool {
        let mut bodies = group.iter().flat_map(|it| self.definition(*it).bodies());
        bodies.any(|body| self.spend(body.size) && body.contains(&mut test))
    }

    /// A definition outlives the path that it is on, so its variables can never be bound again.
    fn checked_body(&mut self, name: TypeName) -> Flow<Body> {
        let definition = Rc::clone(self.definition(name));
        let mut check = |body: &Ty| {
            let (body, kind) = (
                self.with_inferred(body.clone()),
                self.units.definition(name).kind,
            );
            self.has_kind(&body, kind, &mut definition.parameters.clone())?;
            body.each_var(|var| self.context.pin(var));
            Ok(body)
        };
        Ok(match &definition.body {
            Body::Data(branches) => Body::Data(branches.iter().map(check).collect::<Flow<_>>()?),
            Body::Alias(body) => Body::Alias(check(body)?),
            Body::Abstract => Body::Abstract,
        })
    }

    fn definition_mut(&mut self, name: TypeName) -> &mut Definition {
        let known = self.definitions.known.get_mut(&name);
        Rc::make_mut(known.expect("a group is declared before it is read"))
    }

    /// Infers a definition's properties from those assumed so far, and tells whether they changed.
    fn revise(&mut self, name: TypeName) -> bool {
        let old = Rc::clone(self.definition(name));
        if matches!(old.body, Body::Abstract) {
            return false;
        }
        let is_weightless = old.bodies().iter().all(|it| self.is_weightless(it));
        let inferred = (
            self.infer_facts(&old),
            self.infer_variance(&old),
            is_weightless,
        );
        let is_same = (&inferred.0, &inferred.1) == (&old.facts, &old.variance)
            && is_weightless == old.is_weightless;
        drop(old);
        let new = self.definition_mut(name);
        (new.facts, new.variance, new.is_weightless) = inferred;
        !is_same && self.spend(1)
    }
}

/// Moves each `| p` around a branch into its block, so that the evidence of a data type is always
/// that of a block. A block with no `adopts` clause gets that of the definition.
fn gathered(branch: &Ty, mut permissions: Vec<Ty>, clause: &Ty) -> Ty {
    branch.within(|parts| match (branch.form, parts) {
        (Form::Bar, [body, permission]) => {
            permissions.push(permission.clone());
            gathered(body, permissions, clause)
        }
        (Form::Named, [name, body]) => Ty::new(
            branch.form,
            [name.clone(), gathered(body, permissions, clause)],
        ),
        (Form::Constrained(_), [body, subject]) => Ty::new(
            branch.form,
            [gathered(body, permissions, clause), subject.clone()],
        ),
        (Form::Exists(_) | Form::Forall(_), [body]) => {
            let permissions = permissions.iter().map(|it| it.shifted(1)).collect();
            Ty::new(branch.form, [gathered(body, permissions, clause)])
        }
        (Form::Block(_), [fields @ .., permission, adopts]) => {
            permissions.extend((permission.form != Form::Empty).then(|| permission.clone()));
            let adopts = if adopts.form == Form::Nobody {
                clause
            } else {
                adopts
            };
            let rest = [Ty::star(permissions), adopts.clone()];
            Ty::new(branch.form, fields.iter().cloned().chain(rest))
        }
        _ => branch.clone(),
    })
}
