//! Ghost steps: `Γ ⟶ Γ'`. They rearrange what is held, and the program does not show them.

use crate::context::{Permission, Provenance};
use crate::derivation::{Handle, ProofId, Step, TypeId, Var};
use crate::{Flow, Kernel, premise, refuse};
use mezzo_syntax::resolved::Kind;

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
    /// h is moved    h' has evidence
    /// ───────────────────────────── seal
    /// h: p ⟶ h': p, sealed
    /// ```
    /// The machine then keeps `p` one-shot, even if its evidence is nothing. A step that changes
    /// only its type keeps the seal.
    fn seal(&mut self, source: Handle, into: Handle) -> Flow {
        let held = self.consume(source)?;
        premise(!self.is_declared_weightless(into), "a seal has evidence")?;
        let (origin, is_sealed) = (into, true);
        self.assume_as(
            into,
            held.permission()?.clone(),
            Provenance { origin, is_sealed },
        )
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
            self.context.are_equal(one.value, other.value) && one.constructor == other.constructor,
            "the structures are of one value and one constructor",
        )?;
        self.pay(one.fields.len() as u32)?;
        for (one, other) in one.fields.iter().zip(&other.fields) {
            self.equate(*one, *other);
        }
        Ok(())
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
    /// It stays so until the next call, branch, function or definition of a type.
    /// See `generalise`.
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
}
