//! Adoption: handing a block to an owner, and taking it back after a test at run time.

use crate::context::{Held, Permission};
use crate::derivation::{Action, Form, Handle, Slot, TypeId, Var};
use crate::lines::choices;
use crate::types::Ty;
use crate::{Flow, Kernel, premise, refuse};
use mezzo_syntax::resolved::{Expr, Kind, Mode, Site};

impl Kernel<'_> {
    /// ```text
    /// h is moved    t : type
    /// ───────────────────────────────────────────── start-adopting
    /// h: x ↦ C(y) adopts nobody ⟶ x ↦ C(y) adopts t
    /// ```
    pub(super) fn start_adopting(
        &mut self,
        source: Handle,
        adoptees: TypeId,
        into: Handle,
    ) -> Flow {
        let mut structure = self.consume(source)?.structure()?.clone();
        premise(
            structure.adopts.form == Form::Nobody,
            "the block has adopted nothing",
        )?;
        self.pay(structure.fields.len() as u32)?;
        structure.adopts = self.given(adoptees, Kind::Type)?;
        self.assume_structure(into, structure)
    }

    /// ```text
    /// e1 ⟹ x    e2 ⟹ y    y adopts t    exclusive t    ⊢ x @ t    y is still held
    /// ─────────────────────────────────────────────────────────────────────────── give
    /// give e1 to e2 ⟹ ()
    /// ```
    pub(super) fn give(&mut self, site: Site, given: &Expr, owner: &Expr) -> Flow<Var> {
        let (given, owner) = (self.operand(given)?, self.operand(owner)?);
        choices!(
            self,
            "give",
            site,
            Slot::Own,
            &Action::Give { adopter, adoptee }
        );
        let ty = self.adoptees(adopter, owner)?;
        self.prove_constraint(Mode::Exclusive, &ty)?;
        self.prove(Permission::at(given, ty), adoptee)?;
        self.context.live(adopter)?;
        self.unit(site)
    }

    /// ```text
    /// e1 ⟹ x    e2 ⟹ y    ⊢ x @ dynamic    y adopts t
    /// ─────────────────────────────────────────────────── take
    /// take e1 from e2 ⟹ (), with x @ t
    /// ```
    pub(super) fn take_back(&mut self, site: Site, taken: &Expr, owner: &Expr) -> Flow<Var> {
        let (taken, owner) = (self.operand(taken)?, self.operand(owner)?);
        self.prove_dynamic("take", site, taken)?;
        choices!(
            self,
            "take",
            site,
            Slot::Own,
            &Action::Take { adopter, into }
        );
        let ty = self.adoptees(adopter, owner)?;
        self.assume(into, Permission::at(taken, ty))?;
        self.unit(site)
    }

    /// ```text
    /// e1 ⟹ y    e2 ⟹ x    ⊢ x @ dynamic    y has a data type, by an exclusive permission    b is new
    /// ────────────────────────────────────────────────────────────────────────────────────────────── adopts
    /// e1 adopts e2 ⟹ b, with b @ bool
    /// ```
    pub(super) fn test_adoption(&mut self, site: Site, owner: &Expr, tested: &Expr) -> Flow<Var> {
        let (owner, tested) = (self.operand(owner)?, self.operand(tested)?);
        self.prove_dynamic("adopts", site, tested)?;
        let (_, held) = self.access("adopts", site, owner)?;
        self.is_mutable_block(&held)?;
        let boolean = Ty::leaf(self.unit.bool_type.map_or(Form::Unknown, Form::Apply));
        self.has_kind(&boolean, Kind::Type, &mut Vec::new())?;
        choices!(self, "adopts", site, Slot::After, &Action::Value(outcome));
        self.assume_some(outcome, boolean)
    }

    fn prove_dynamic(&mut self, rule: &'static str, site: Site, value: Var) -> Flow {
        choices!(self, rule, site, Slot::Before, &Action::Premise(proof));
        self.prove(Permission::at(value, Ty::leaf(Form::Dynamic)), proof)
    }

    /// ```text
    /// y ↦ C(z) adopts t is held    C is mutable
    /// ─────────────────────────────────────────
    /// y adopts t
    ///
    /// y @ N u is held    each branch of N u is mutable, and adopts the very same t
    /// ──────────────────────────────────────────────────────────────────────────── adopter
    /// y adopts t
    /// ```
    fn adoptees(&mut self, handle: Handle, adopter: Var) -> Flow<Ty> {
        let held = self.inspect_for(handle, adopter)?;
        self.is_mutable_block(&held)?;
        let clause = match held.structure() {
            Ok(structure) => Some(structure.adopts.clone()),
            Err(_) => self.common_clause(&held.permission()?.ty),
        };
        clause.map_or(refuse("every constructor adopts the same"), Ok)
    }

    fn is_mutable_block(&self, held: &Held) -> Flow {
        self.data_type(held)?;
        premise(self.is_exclusive(held), "the adopter is a mutable block")
    }
}
