//! Proofs: `Γ ⊢ p ⊣ Γ'`. They take a goal out of what is held, and leave the rest.

use crate::context::{Held, Permission};
use crate::derivation::{Coercion, Form, Handle, Many, Proof, ProofId, Source, TypeId, Var};
use crate::types::Ty;
use crate::{Flow, Kernel, deep, premise, refuse};
use mezzo_syntax::resolved::{Constructor, Kind, Mode};
use std::rc::Rc;

impl Kernel<'_> {
    pub(super) fn prove(&mut self, goal: Permission, proof: ProofId) -> Flow {
        let Some(is_used @ false) = self.is_proof_used.get_mut(proof.index()) else {
            return refuse("the proof is in the table, and serves once");
        };
        *is_used = true;
        let proof = &self.derivation.proofs[proof.index()];
        let goal = &self.reduce(goal)?;
        self.list_goal(proof.into(), goal);
        let by_rule = |kernel: &mut Self| match proof {
            Proof::Trivial => kernel.trivial(goal),
            Proof::Use(source) => kernel.use_held(goal, *source),
            Proof::Conjunction(parts) => kernel.conjunction(goal, *parts),
            Proof::Structure {
                source,
                branch,
                adoptees,
                parts,
            } => kernel.structure(goal, *source, *branch, adoptees.as_deref(), *parts),
            Proof::Fold(branch, proof) => kernel.fold(goal, *branch, *proof),
            Proof::Witness(witnesses, proof) => kernel.witness(goal, *witnesses, *proof),
            Proof::Generalise(vars, proof) => kernel.generalise(goal, *vars, *proof),
            Proof::Dynamic(handle) => kernel.dynamic(goal, *handle),
            Proof::Convert {
                source,
                name,
                arguments,
            } => kernel.convert(goal, *source, *name, arguments),
            Proof::Adapt(adapter) => kernel.adapt(goal, adapter),
            Proof::Entailed(facts) => kernel.entailed(&goal.ty, facts),
            Proof::Reflexivity => kernel.reflexivity(&goal.ty),
            Proof::Alternative(position, proof) => kernel.alternative(&goal.ty, *position, *proof),
            Proof::Missing => refuse("no step is missing"),
        };
        let outcome = self.indented(|kernel| deep(|| by_rule(kernel)));
        self.see_past(outcome)
    }

    /// ```text
    /// x = y    Γ ⊢ x @ t       m u    Γ ⊢ x @ t
    /// ──────────────────       ──────────────────── reduce
    /// Γ ⊢ x @ (y: t)           Γ ⊢ x @ (t | m u)
    /// ```
    /// It mirrors `assume`, and takes no step either.
    fn reduce(&mut self, mut goal: Permission) -> Flow<Permission> {
        loop {
            goal.ty = self.unalias(goal.ty);
            goal = match (goal.subject, goal.ty.view()) {
                (None, (Form::At, [value, body])) => {
                    Permission::at(self.value_of(value)?, body.clone())
                }
                (Some(value), (Form::Named, [name, body])) => {
                    self.prove_equal(value, name)?;
                    goal.with(body.clone())
                }
                (_, (Form::Constrained(mode), [body, subject])) => {
                    let outcome = self.prove_constraint(mode, subject);
                    self.see_past(outcome)?;
                    goal.with(body.clone())
                }
                _ => return Ok(goal),
            };
        }
    }

    fn prove_equal(&self, value: Var, name: &Ty) -> Flow {
        premise(
            self.context.are_equal(value, self.value_of(name)?),
            "the two values are equal",
        )
    }

    /// ```text
    ///                                       x = y
    /// ───────────────    ─────────      ─────────── trivial
    /// Γ ⊢ x @ unknown    Γ ⊢ empty      Γ ⊢ x @ =y
    /// ```
    fn trivial(&self, goal: &Permission) -> Flow {
        match (goal.subject, goal.ty.view()) {
            (_, (Form::Unknown | Form::Empty, _)) => Ok(()),
            (Some(value), (Form::Singleton, [name])) => self.prove_equal(value, name),
            _ => refuse("the goal needs no proof"),
        }
    }

    /// ```text
    /// x @ t is moved or copied     t ≡ u
    /// ────────────────────────────────── use
    /// Γ ⊢ x @ u
    /// ```
    fn use_held(&mut self, goal: &Permission, source: Source) -> Flow {
        let held = self.take_for(goal, source)?;
        premise(
            self.equal(&held.permission()?.ty, &goal.ty),
            "the permission is the goal",
        )
    }

    /// Takes a permission that is about the goal's subject.
    pub(super) fn take_for(&mut self, goal: &Permission, source: Source) -> Flow<Rc<Held>> {
        let held = self.take(source)?;
        let is_about_it = self.same_subject(held.subject(), goal.subject);
        premise(is_about_it, "the permission is for the value of the goal")?;
        self.note_taken(source.handle(), &held);
        Ok(held)
    }

    /// ```text
    /// Γ ⊢ x @ t ⊣ Γ'    Γ' ⊢ p ⊣ Γ''       Γ ⊢ p ⊣ Γ'    Γ' ⊢ q ⊣ Γ''
    /// ──────────────────────────────       ────────────────────────── conjunction
    /// Γ ⊢ x @ (t | p) ⊣ Γ''                Γ ⊢ p * q ⊣ Γ''
    /// ```
    fn conjunction(&mut self, goal: &Permission, parts: Many<ProofId>) -> Flow {
        premise(
            matches!(goal.ty.form, Form::Bar | Form::Star),
            "the goal is a conjunction",
        )?;
        self.prove_parts(goal.ty.parts(), goal.subject.into_iter(), parts)
    }

    /// Proves each of `types`. Those beyond the subjects are permissions.
    fn prove_parts(
        &mut self,
        types: &[Ty],
        mut subjects: impl Iterator<Item = Var>,
        proofs: Many<ProofId>,
    ) -> Flow {
        premise(
            proofs.count as usize == types.len(),
            "each part has a proof",
        )?;
        types.iter().zip(proofs.iter()).try_for_each(|(ty, proof)| {
            let (subject, ty) = (subjects.next(), ty.clone());
            self.prove(Permission { subject, ty }, proof)
        })
    }

    /// ```text
    /// u is nobody, or u ≤ v    x ↦ C(y) adopts u is moved or copied    Γ ⊢ y @ t * p
    /// ────────────────────────────────────────────────────────────────────────────── structure
    /// Γ ⊢ x @ C { f: t | p } adopts v
    /// ```
    /// A tuple is proved in the same way.
    fn structure(
        &mut self,
        goal: &Permission,
        source: Source,
        branch: Option<u32>,
        adoptees: Option<&Coercion>,
        parts: Many<ProofId>,
    ) -> Flow {
        let (wanted, contents) = self.layout(goal, branch)?;
        let held = self.context.live(source.handle())?;
        let held = held.structure()?;
        let arity = contents.len() - usize::from(branch.is_some());
        let is_alike = held.constructor == wanted.constructor && held.fields.len() == arity;
        premise(
            is_alike,
            "the structure has the constructor and the fields of the goal",
        )?;
        if held.adopts.form != Form::Nobody || adoptees.is_some() {
            self.subtype(Kind::Type, &held.adopts, &wanted.adopts, adoptees)?;
        }
        self.take_for(goal, source)?;
        self.prove_parts(contents, held.fields.iter().copied(), parts)
    }

    /// ```text
    /// data N a = … | B | …    Γ ⊢ x @ B[u/a]
    /// ────────────────────────────────────── fold
    /// Γ ⊢ x @ N u
    /// ```
    fn fold(&mut self, goal: &Permission, branch: u32, proof: ProofId) -> Flow {
        let unfolded = match goal.ty.view() {
            (Form::Apply(owner), arguments) => {
                self.branch_at(Constructor { owner, branch }, arguments)
            }
            _ => None,
        };
        let Some(unfolded) = unfolded else {
            return refuse("the goal is a data type with this constructor");
        };
        self.prove(goal.with(unfolded), proof)
    }

    /// ```text
    /// Γ ⊢ x @ t[u/a]
    /// ────────────── witness
    /// Γ ⊢ x @ {a} t
    /// ```
    fn witness(&mut self, goal: &Permission, witnesses: Many<TypeId>, proof: ProofId) -> Flow {
        let body = self.opened(&goal.ty, false, witnesses.iter(), Self::given)?;
        self.sight_pack(proof, &goal.ty);
        self.prove(goal.with(body), proof)
    }

    /// ```text
    /// b is generic, and has the kind of a    x and each variable of t were fixed before b was bound
    /// Γ ⊢ x @ t[b/a]
    /// ───────────────────────────────────────────────────────────────────────────────────────────── generalise
    /// Γ ⊢ x @ [a] t
    /// ```
    /// Only ghost steps have come since `b` was bound, and they treat evidence alike whatever
    /// `b` is. A call would not: `channel::new [b] ()` makes one channel, for one `b`.
    /// Nor has a type been defined since, in whose body the goal could hide `b`.
    fn generalise(&mut self, goal: &Permission, vars: Many<Var>, proof: ProofId) -> Flow {
        let mut fixed_at = goal.subject.map_or(0, |it| self.context.fixed_at(it));
        self.pay(goal.ty.size)?;
        goal.ty
            .each_var(|var| fixed_at = fixed_at.max(self.context.fixed_at(var)));
        let body = self.opened(&goal.ty, true, vars.iter(), |kernel, var, kind| {
            let since = kernel.context.generic_since(kernel.given_var(var)?)?;
            premise(
                kernel.context.kind(var) == kind,
                "the variable has the quantifier's kind",
            )?;
            premise(
                fixed_at < since,
                "the goal does not depend on the generic variable",
            )?;
            fixed_at = since;
            Ok(Ty::var(var))
        })?;
        self.prove(goal.with(body), proof)
    }

    /// ```text
    /// x @ t is held, or once was     t is exclusive, or is dynamic
    /// ──────────────────────────────────────────────────────────── dynamic
    /// Γ ⊢ x @ dynamic
    /// ```
    fn dynamic(&mut self, goal: &Permission, handle: Handle) -> Flow {
        let held = self.context.once_held(handle)?;
        let Permission { subject, ty } = held.spelled_out();
        let is_the_goal = goal.ty.form == Form::Dynamic && self.same_subject(subject, goal.subject);
        premise(is_the_goal, "the goal is that this value is dynamic")?;
        if ty.form != Form::Dynamic {
            premise(
                self.is_exclusive(&held),
                "the value has had an exclusive type",
            )?;
            self.state_mode(self.context.constraints.len(), Mode::Exclusive, &ty);
        }
        Ok(())
    }
}
