//! Ghost steps: `Γ ⟶ Γ'`. They rearrange what is held, and the program does not show them.

use crate::context::{Held, Permission, Structure};
use crate::derivation::{Form, Handle, Many, ProofId, Source, Step, TypeId, Var};
use crate::types::Ty;
use crate::{Flow, Kernel, Stop, premise, refuse};
use mezzo_syntax::resolved::{Constructor, Kind};

impl Kernel<'_> {
    pub(super) fn steps(&mut self, steps: &[Step]) -> Flow {
        steps.iter().try_for_each(|step| self.step(*step))
    }

    pub(crate) fn step(&mut self, step: Step) -> Flow {
        if !matches!(step, Step::Probe(_)) {
            self.list_rule(step.into());
        }
        let outcome = match step {
            Step::Split { source, parts } => self.split(source, parts),
            Step::Destructure {
                source,
                branch,
                structure,
                fields,
                parts,
            } => self.destructure(source, branch, structure, fields, parts),
            Step::Open {
                source,
                witnesses,
                into,
            } => self.open(source, witnesses, into),
            Step::Instantiate {
                source,
                instance,
                into,
            } => self.instantiate(source, instance, into),
            Step::Distribute { source, into } => self.distribute(source, into),
            Step::Unfold {
                source,
                branch,
                structure,
                into,
            } => self.unfold(source, branch, structure, into),
            Step::StartAdopting {
                source,
                adoptees,
                into,
            } => self.start_adopting(source, adoptees, into),
            Step::Seal { source, into } => self.seal(source, into),
            Step::SameFields(one, other) => self.same_fields(one, other),
            Step::Have {
                permission,
                proof,
                into,
            } => self.have(permission, proof, into),
            Step::Generic(var) => self.generic(var),
            Step::Alias { var, value } => self.alias(var, value),
            Step::Define { var, term, into } => self.define_integer(var, term, into),
            Step::EqualIntegers { integers, equation } => self.equal_integers(integers, equation),
            Step::Contradiction(one, other) => self.contradiction(one, other),
            Step::Mismatch(structure) => self.mismatch(structure),
            Step::Absurd(handle) => self.absurd(handle),
            Step::Supply(_) => refuse("a permission is supplied only to a join"),
            Step::Probe(_) => Ok(()),
        };
        self.see_past(outcome)
    }

    /// Whether the machine could not take a step back, when a later test of a pattern fails.
    pub(crate) fn moves_for_good(&self, step: Step) -> bool {
        matches!(step, Step::Have { into, .. } if !self.is_declared_weightless(into))
    }

    /// ```text
    /// ──────────────────────────     ─────────────── split
    /// x @ (t | p) ⟶ x @ t, p        p * q ⟶ p, q
    /// ```
    fn split(&mut self, source: Source, parts: Many<Handle>) -> Flow {
        let held = self.take(source)?;
        let Permission { subject, ty } = held.permission()?;
        premise(
            matches!(ty.form, Form::Bar | Form::Star),
            "it is a conjunction",
        )?;
        self.assume_parts(ty.parts(), subject.iter().copied(), parts, held.origin)
    }

    /// ```text
    /// y is hidden in the permission
    /// ─────────────────────────────────────────────────────────────── destructure
    /// x @ C { f: t | p } adopts u ⟶ x ↦ C(y) adopts u, y @ t, p
    /// ```
    /// A tuple is taken apart in the same way.
    fn destructure(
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
        self.assume_parts(contents, fields.iter(), parts, held.origin)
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
            self.assume_part(into, Permission { subject, ty }, origin)
        })
    }

    fn hidden(&mut self, var: Var, kind: Kind, held: &Held) -> Flow<Var> {
        self.context
            .bind_hidden(self.given_var(var)?, kind, held.origin)?;
        Ok(var)
    }

    /// ```text
    /// b is hidden in the permission
    /// ───────────────────────────── open
    /// x @ {a} t ⟶ x @ t[b/a]
    /// ```
    fn open(&mut self, source: Source, witnesses: Many<Var>, into: Handle) -> Flow {
        let held = self.take(source)?;
        let packed = held.permission()?;
        let body = self.opened(&packed.ty, false, witnesses.iter(), |kernel, var, kind| {
            kernel.hidden(var, kind, &held).map(Ty::var)
        })?;
        self.label_quantified(&packed.ty, witnesses);
        self.assume_part(into, packed.with(body), held.origin)
    }

    /// ```text
    /// u has the kind of a
    /// ─────────────────────── instantiate
    /// x @ [a] t ⟶ x @ t[u/a]
    /// ```
    fn instantiate(&mut self, source: Source, instance: Many<TypeId>, into: Handle) -> Flow {
        let held = self.take(source)?;
        let general = held.permission()?;
        let instance = self.instance(&general.ty, instance)?;
        self.assume(into, general.with(instance))
    }

    /// ```text
    /// ────────────────────────────────────── distribute
    /// x @ [a] (t, u) ⟶ x @ ([a] t, [a] u)
    /// ```
    /// One piece of evidence serves every instance.
    fn distribute(&mut self, source: Source, into: Handle) -> Flow {
        fn distributed(ty: &Ty) -> Ty {
            let (Form::Forall(_), [body]) = ty.view() else {
                return ty.clone();
            };
            ty.within(|_| distributed(body))
                .map(|part| Ty::new(ty.form, [part.clone()]))
        }
        let held = self.take(source)?;
        let general = held.permission()?;
        let tuple = general.ty.under_foralls();
        premise(
            tuple.form == Form::Tuple,
            "a tuple lies under the quantifiers",
        )?;
        let work = (general.ty.size - tuple.size).saturating_mul(tuple.parts().len() as u32);
        premise(self.spend(work), "the type is small")?;
        self.assume_part(into, general.with(distributed(&general.ty)), held.origin)
    }

    /// ```text
    /// data t a = … | C { … } | …     t has no other constructor, or x is known to have C
    /// ────────────────────────────────────────────────────────────────────────────────── unfold
    /// x @ t u ⟶ x @ C { … }[u/a]
    /// ```
    /// A structure or a test shows the constructor. What one branch of several hides is fixed
    /// only from then on.
    fn unfold(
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
            return self.assume_part(into, folded.with(unfolded), held.origin);
        }
        let known = self.known_constructor(structure)?;
        let is_known = self.same_subject(folded.subject, Some(known.0)) && known.1 == constructor;
        premise(is_known, "the value is known to have this constructor")?;
        self.assume(into, folded.with(unfolded))
    }

    /// A value and its constructor, by a structure or else by the latest test.
    fn known_constructor(&mut self, structure: Option<Handle>) -> Flow<(Var, Constructor)> {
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

    /// ```text
    /// ───────────────────────── seal
    /// h: p ⟶ sealed h': p
    /// ```
    /// The machine then keeps `p` one-shot, even if its evidence is nothing.
    fn seal(&mut self, source: Handle, into: Handle) -> Flow {
        let held = self.consume(source)?;
        premise(!self.is_declared_weightless(into), "a seal has evidence")?;
        self.context
            .hold(into, held.permission()?.clone(), into, true)?;
        self.list_handle("gives", into);
        Ok(())
    }

    /// ```text
    /// x ↦ C(y) and x ↦ C(z) are held
    /// ────────────────────────────── same-fields
    /// ⟶ y = z
    /// ```
    fn same_fields(&mut self, one: Handle, other: Handle) -> Flow {
        let (one, other) = (self.inspect(one)?, self.inspect(other)?);
        let (one, other) = (one.structure()?, other.structure()?);
        premise(
            self.are_alike(one, other),
            "the structures are of one value and one constructor",
        )?;
        for (one, other) in one.fields.iter().zip(&other.fields) {
            self.equate(*one, *other);
        }
        Ok(())
    }

    fn are_alike(&self, one: &Structure, other: &Structure) -> bool {
        self.context.are_equal(one.value, other.value) && one.constructor == other.constructor
    }

    /// ```text
    /// Γ ⊢ p ⊣ Γ'           Γ ⊢ p ⊣ Γ'    p is weightless
    /// ─────────────        ───────────────────────────── have
    /// Γ ⟶ Γ' + p          Γ ⟶ Γ + p
    /// ```
    /// What is weightless stays true for ever, so to find it out costs nothing: whoever holds
    /// `x @ list (ref int)` may have `x @ list unknown` too.
    fn have(&mut self, permission: TypeId, proof: ProofId, into: Handle) -> Flow {
        let permission = Permission::bare(self.given(permission, Kind::Perm)?);
        let mark = self.context.mark();
        self.prove(permission.clone(), proof)?;
        if self.is_declared_weightless(into) {
            self.context.rewind(mark);
        }
        self.assume(into, permission)
    }

    /// ```text
    /// a is new
    /// ──────────────── generic
    /// ⟶ a is generic
    /// ```
    /// It stays so until the next call, branch or function. See `generalise`.
    fn generic(&mut self, var: Var) -> Flow {
        let kind = self.context.kind(self.given_var(var)?);
        self.context.bind_new(var, kind)?;
        self.context.make_generic(var);
        Ok(())
    }

    /// ```text
    /// x is new
    /// ───────── alias
    /// ⟶ x = y
    /// ```
    fn alias(&mut self, var: Var, value: TypeId) -> Flow {
        let value = self.given_value(value)?;
        let var = self.new_variable(var, Kind::Value)?;
        self.equate(var, value);
        Ok(())
    }

    /// ```text
    /// x @ t and x @ u are held apart     t and u are exclusive, or differ in their constructors
    /// ───────────────────────────────────────────────────────────────────────────────────────── contradiction
    /// ⟶ ⊥
    /// ```
    fn contradiction(&mut self, one: Handle, other: Handle) -> Flow {
        premise(one != other, "there are two permissions")?;
        let (one, other) = (self.inspect(one)?, self.inspect(other)?);
        let is_of_one_value =
            one.subject().is_some() && self.same_subject(one.subject(), other.subject());
        premise(is_of_one_value, "the permissions are for one value")?;
        let owned = [one.spelled_out(), other.spelled_out()];
        let clash = self.is_exclusive(&one) && self.is_exclusive(&other)
            || are_siblings(owned[0].ty.form, owned[1].ty.form);
        premise(clash, "the permissions contradict each other")?;
        self.state_contradiction(owned);
        Err(Stop::Ended)
    }

    /// ```text
    /// x ↦ C(y) is held     a test has just found that x has another constructor of that type
    /// ────────────────────────────────────────────────────────────────────────────────────── mismatch
    /// ⟶ ⊥
    /// ```
    fn mismatch(&mut self, structure: Handle) -> Flow {
        let known = [
            self.known_constructor(Some(structure))?,
            self.known_constructor(None)?,
        ];
        let [held, tested] =
            known.map(|(value, it)| Permission::at(value, Ty::leaf(Form::Block(it))));
        let clash = self.same_subject(held.subject, tested.subject)
            && are_siblings(held.ty.form, tested.ty.form);
        premise(clash, "the test contradicts the structure")?;
        self.state_contradiction([self.context.live(structure)?.spelled_out(), tested]);
        Err(Stop::Ended)
    }

    /// ```text
    /// x @ nobody is held, or a disjunction of no facts
    /// ──────────────────────────────────────────────── absurd
    /// ⟶ ⊥
    /// ```
    fn absurd(&mut self, handle: Handle) -> Flow {
        let held = self.context.once_held(handle)?;
        let is_absurd = matches!(
            held.permission()?.ty.view(),
            (Form::Nobody | Form::Either, [])
        );
        premise(is_absurd, "the permission is absurd")?;
        Err(Stop::Ended)
    }
}

fn are_siblings(one: Form, other: Form) -> bool {
    matches!((one, other), (Form::Block(one), Form::Block(other)) if one.owner == other.owner && one != other)
}
