//! Ghost steps that take a permission apart.

use crate::context::{Held, Permission, Provenance, Structure};
use crate::derivation::{Form, Handle, Many, Source, TypeId, Var};
use crate::types::Ty;
use crate::{Flow, Kernel, premise, refuse};
use mezzo_syntax::resolved::{Constructor, Kind};

impl Kernel<'_> {
    /// ```text
    /// h is moved or copied           h is moved or copied
    /// ─────────────────────────      ──────────────────── split
    /// h: x @ (t | p) ⟶ x @ t, p      h: p * q ⟶ p, q
    /// ```
    pub(super) fn split(&mut self, source: Source, parts: Many<Handle>) -> Flow {
        let held = self.take(source)?;
        let Permission { subject, ty } = held.permission()?;
        premise(
            matches!(ty.form, Form::Bar | Form::Star),
            "it is a conjunction",
        )?;
        self.assume_parts(
            ty.parts(),
            subject.iter().copied(),
            parts,
            held.provenance.origin,
        )
    }

    /// ```text
    /// h is moved or copied    each y is hidden in h
    /// ──────────────────────────────────────────────────────────── destructure
    /// h: x @ C { f: t | p } adopts u ⟶ x ↦ C(y) adopts u, y @ t, p
    /// ```
    /// A tuple is taken apart in the same way.
    pub(super) fn destructure(
        &mut self,
        source: Source,
        branch: Option<u32>,
        into: Handle,
        fields: Many<Var>,
        parts: Many<Handle>,
    ) -> Flow {
        let held = self.take(source)?;
        let (mut structure, contents) = self.layout(held.permission()?, branch)?;
        let arity = contents.len() - usize::from(branch.is_some());
        premise(fields.count as usize == arity, "each field has a variable")?;
        for field in fields.iter() {
            structure
                .fields
                .push(self.hidden(field, Kind::Value, &held)?);
        }
        self.label_fields(&structure);
        self.assume_structure(into, structure)?;
        self.assume_parts(contents, fields.iter(), parts, held.provenance.origin)
    }

    /// The structure that a tuple type or a block type describes, with no fields yet, and the
    /// types of what it contains.
    pub(super) fn layout<'t>(
        &self,
        permission: &'t Permission,
        branch: Option<u32>,
    ) -> Flow<(Structure, &'t [Ty])> {
        let bare = |value, constructor| Structure::new(value, constructor, Default::default());
        match (permission.subject, permission.ty.as_block()) {
            (Some(value), Some(block)) if branch == Some(block.constructor.branch) => {
                let mut structure = bare(value, Some(block.constructor));
                structure.adopts = block.adopts.clone();
                Ok((structure, block.contents))
            }
            (Some(value), None) if permission.ty.form == Form::Tuple && branch.is_none() => {
                Ok((bare(value, None), permission.ty.parts()))
            }
            _ => refuse("the type is a tuple, or a block of this branch"),
        }
    }

    /// Holds each of `types`. Those beyond the subjects are permissions.
    fn assume_parts(
        &mut self,
        types: &[Ty],
        mut subjects: impl Iterator<Item = Var>,
        handles: Many<Handle>,
        origin: Handle,
    ) -> Flow {
        premise(
            handles.count as usize == types.len(),
            "each part has a handle",
        )?;
        types.iter().zip(handles.iter()).try_for_each(|(ty, into)| {
            let (subject, ty) = (subjects.next(), ty.clone());
            self.assume_as(into, Permission { subject, ty }, Provenance::new(origin))
        })
    }

    fn hidden(&mut self, var: Var, kind: Kind, held: &Held) -> Flow<Var> {
        self.context
            .bind_hidden(self.given_var(var)?, kind, held.provenance.origin)?;
        Ok(var)
    }

    /// ```text
    /// h is moved or copied    b is hidden in h, and has the kind of a
    /// ─────────────────────────────────────────────────────────────── open
    /// h: x @ {a} t ⟶ x @ t[b/a]
    /// ```
    pub(super) fn open(&mut self, source: Source, witnesses: Many<Var>, into: Handle) -> Flow {
        let held = self.take(source)?;
        let packed = held.permission()?;
        let body = self.opened(&packed.ty, false, witnesses.iter(), |kernel, var, kind| {
            kernel.hidden(var, kind, &held).map(Ty::var)
        })?;
        self.label_quantified(&packed.ty, witnesses);
        self.assume_as(into, packed.with(body), held.provenance)
    }

    /// ```text
    /// h is moved or copied    u has the kind of a
    /// ─────────────────────────────────────────── instantiate
    /// h: x @ [a] t ⟶ x @ t[u/a]
    /// ```
    pub(super) fn instantiate(
        &mut self,
        source: Source,
        instance: Many<TypeId>,
        into: Handle,
    ) -> Flow {
        let held = self.take(source)?;
        let general = held.permission()?;
        let instance = self.instance(&general.ty, instance)?;
        self.assume_as(into, general.with(instance), held.provenance.since(into))
    }

    /// ```text
    /// h is moved or copied
    /// ────────────────────────────────────── distribute
    /// h: x @ [a] (t, u) ⟶ x @ ([a] t, [a] u)
    /// ```
    /// One piece of evidence serves every instance. An alias may stand for the tuple.
    pub(super) fn distribute(&mut self, source: Source, into: Handle) -> Flow {
        fn distributed(ty: &Ty) -> Ty {
            let (Form::Forall(_), [body]) = ty.view() else {
                return ty.clone();
            };
            ty.within(|_| distributed(body))
                .map(|part| Ty::new(ty.form, [part.clone()]))
        }
        let held = self.take(source)?;
        let general = held.permission()?;
        let general = general.with(self.spelled_out(&general.ty));
        let tuple = general.ty.under_foralls();
        premise(
            tuple.form == Form::Tuple,
            "a tuple lies under the quantifiers",
        )?;
        let work = (general.ty.size - tuple.size).saturating_mul(tuple.parts().len() as u32);
        self.pay(work)?;
        self.assume_as(
            into,
            general.with(distributed(&general.ty)),
            held.provenance,
        )
    }

    /// ```text
    /// h is moved or copied    data N a = … | B | …, where B has the constructor C
    /// N has no other constructor, or x ↦ C(y) is held, or a test has just found that x has C
    /// ────────────────────────────────────────────────────────────────────────────────────── unfold
    /// h: x @ N u ⟶ x @ B[u/a]
    /// ```
    /// A structure or a test shows the constructor. What one branch of several hides is fixed
    /// only from then on.
    pub(super) fn unfold(
        &mut self,
        source: Source,
        branch: u32,
        structure: Option<Handle>,
        into: Handle,
    ) -> Flow {
        let held = self.take(source)?;
        let folded = held.permission()?;
        let (Form::Apply(owner), arguments) = folded.ty.view() else {
            return refuse("the type is a data type");
        };
        let constructor = Constructor { owner, branch };
        let Some(unfolded) = self.branch_at(constructor, arguments) else {
            return refuse("the type has this constructor");
        };
        if self.definition(owner).branches().len() == 1 {
            return self.assume_as(into, folded.with(unfolded), held.provenance);
        }
        let known = self.known_constructor(structure)?;
        let is_known = self.same_subject(folded.subject, Some(known.0)) && known.1 == constructor;
        premise(is_known, "the value is known to have this constructor")?;
        self.assume_as(into, folded.with(unfolded), held.provenance.since(into))
    }

    /// A value and its constructor, by a structure or else by the latest test.
    pub(super) fn known_constructor(
        &mut self,
        structure: Option<Handle>,
    ) -> Flow<(Var, Constructor)> {
        let known = match structure {
            None => self.context.tested,
            Some(handle) => {
                let held = self.inspect(handle)?;
                let structure = held.structure()?;
                structure.constructor.map(|it| (structure.value, it))
            }
        };
        known.map_or(refuse("a structure or a test shows a constructor"), Ok)
    }
}
