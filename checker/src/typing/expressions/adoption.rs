//! Adoption: handing a block to an owner, and taking it back after a test at run time.

use super::Expect;
use crate::typing::permissions::Fact;
use crate::typing::recovery::Spot;
use crate::typing::report::Problem;
use crate::typing::types::{Head, Ty, Var, block_of};
use crate::typing::{Flow, Halt, Rule, Search, Slot};
use mezzo_kernel::derivation::{Action, Handle, Step};
use mezzo_syntax::resolved::{Constructor, Expr, Mode, TypeName};

impl Search<'_> {
    /// ```text
    /// y is held, and adopts t     t is exclusive     x @ t is consumed, and y is still held
    /// ───────────────────────────────────────────────────────────────────────────────────── give
    /// give x to y
    /// ```
    pub(super) fn give(&mut self, expr: &Expr, adoptee: &Expr, adopter: &Expr) -> Flow<Var> {
        let given = self.expression(adoptee, &Expect::ANY)?;
        let owner = self.expression(adopter, &Expect::ANY)?;
        let (spot, errors) = (Spot::before(expr.span, expr.site), self.errors.count);
        if let Some((_, ty)) = self.adopter(spot, owner, Self::may_adopt)? {
            let goal = Ty::new(Head::Constrained(Mode::Exclusive), [ty.clone(), ty]);
            let adoptee = self.require(spot, Some(given), &goal)?;
            if let Some((adopter, _)) = self.adopter(spot, owner, Self::may_adopt)? {
                self.write_line(expr.site, Slot::Own, Action::Give { adopter, adoptee });
            }
        }
        self.draft.flush(expr.site, Slot::Before);
        self.count_outcome(Rule::Give, self.errors.count == errors);
        Ok(self.unit(expr.site))
    }

    /// ```text
    /// y is held, and adopts t     x @ dynamic
    /// ─────────────────────────────────────── take
    /// take x from y  ⟹  x @ t
    /// ```
    /// If `y` has no `adopts` clause, the test is bound to fail.
    pub(super) fn take_back(&mut self, expr: &Expr, adoptee: &Expr, adopter: &Expr) -> Flow<Var> {
        let value = self.expression(adoptee, &Expect::ANY)?;
        let adopter = self.expression(adopter, &Expect::ANY)?;
        self.require_dynamic(Spot::before(adoptee.span, expr.site), value)?;
        let found = self.adopter(
            Spot::before(expr.span, expr.site),
            adopter,
            |search, fact| search.mutable_owner(fact).is_some(),
        )?;
        if let Some((adopter, ty)) = self.count_found(Rule::Take, found) {
            let into = self.draft.new_handle(false);
            self.write_line(expr.site, Slot::Own, Action::Take { adopter, into });
            if ty.head() == Head::Nobody && !self.may_be_pretending() {
                self.dismiss(Step::Absurd(into));
                return Err(Halt::Ended);
            }
            let supply = self.supply(into);
            self.assume(Some(value), &ty, supply);
        }
        Ok(self.unit(expr.site))
    }

    /// ```text
    /// y is held, and is a mutable block     x @ dynamic
    /// ───────────────────────────────────────────────── adopts
    /// y adopts x  ⟹  b @ bool
    /// ```
    pub(super) fn test_adoption(
        &mut self,
        expr: &Expr,
        adopter: &Expr,
        adoptee: &Expr,
    ) -> Flow<Var> {
        let adopter = self.expression(adopter, &Expect::ANY)?;
        let value = self.expression(adoptee, &Expect::ANY)?;
        self.require_dynamic(Spot::before(adoptee.span, expr.site), value)?;
        let found = self.inspect(
            Spot::before(expr.span, expr.site),
            adopter,
            &|search, fact| search.mutable_owner(fact).is_some(),
            Problem::NotAnAdopter,
        )?;
        self.count_outcome(Rule::Adopts, found.is_some());
        let Some(boolean) = self.unit.bool_type else {
            return Ok(self.poisoned_value());
        };

        Ok(self.value_of_type(expr.site, &Ty::leaf(Head::Apply(boolean))))
    }

    fn require_dynamic(&mut self, spot: Spot, value: Var) -> Flow<()> {
        let proof = self.require(spot, Some(value), &Ty::leaf(Head::Dynamic))?;
        self.write_line(spot.site, spot.slot, Action::Premise(proof));
        Ok(())
    }

    /// The data type of a fact that is certainly for a mutable block.
    fn mutable_owner(&self, fact: &Fact) -> Option<TypeName> {
        let owner = fact
            .ty
            .as_block()
            .map(|block| block.constructor.owner)
            .or_else(|| Some(self.state.definitions.as_data(&fact.ty)?.0))?;
        self.state.is_exclusive(fact).then_some(owner)
    }

    fn may_adopt(&self, fact: &Fact) -> bool {
        let has_clause = |ty: &Ty| ty.head() != Head::Nobody;
        match fact.ty.as_block() {
            Some(block) => {
                has_clause(block.adopts)
                    || self.state.definitions[block.constructor.owner]
                        .adopts(block.constructor)
                        .is_some()
            }
            None => {
                self.mutable_owner(fact).is_some()
                    && self
                        .common_clause(&fact.ty)
                        .as_ref()
                        .is_some_and(has_clause)
            }
        }
    }

    /// The handle of an adopter's token, and the type of what it adopts.
    fn adopter(
        &mut self,
        spot: Spot,
        value: Var,
        test: fn(&Self, &Fact) -> bool,
    ) -> Flow<Option<(Handle, Ty)>> {
        let Some((fact, _)) = self.find_fact(spot, value, &test, Problem::NotAnAdopter)? else {
            return Ok(None);
        };
        let token = fact.evidence.handle;
        let found = match fact.ty.as_block() {
            Some(block) if !self.state.definitions.is_mutable(block.constructor) => None,
            Some(block) if block.adopts.head() == Head::Nobody => {
                self.start_adopting(&fact, block.constructor)
            }
            Some(block) => Some((token, block.adopts.clone())),
            None => self.common_clause(&fact.ty).map(|clause| (token, clause)),
        };
        if found.is_none() {
            self.complain(spot.span, Some(value), Problem::NotAnAdopter);
        }
        Ok(found)
    }

    /// A block that has adopted nothing can be said to adopt any instance of its declared clause.
    fn start_adopting(&mut self, fact: &Fact, constructor: Constructor) -> Option<(Handle, Ty)> {
        let level = self.state.variables.tick();
        let instance = self.state.apply_flexibly(constructor.owner, level);
        let adopts = self.clause(constructor, instance.parts())?;
        let (adoptees, into) = (
            self.draft.mention(adopts.clone()),
            self.draft.new_handle(false),
        );
        let source = fact.evidence.handle;
        self.write_step(Step::StartAdopting {
            source,
            adoptees,
            into,
        });
        let structure = Ty::block(constructor, fact.ty.fields().to_vec(), adopts.clone());
        self.replace_structure(fact, structure, into);
        Some((into, adopts))
    }

    fn clause(&self, constructor: Constructor, arguments: &[Ty]) -> Option<Ty> {
        let branch = self.state.branch_at(constructor, arguments);
        let adopts = block_of(&branch).as_block()?.adopts;
        adopts.is_closed().then(|| adopts.clone())
    }

    /// What a data type adopts, whichever constructor it has.
    fn common_clause(&self, ty: &Ty) -> Option<Ty> {
        let (owner, branches) = self.state.definitions.as_data(ty)?;
        let mut clauses = (0..branches as u32)
            .map(|branch| self.clause(Constructor { owner, branch }, ty.parts()));
        let first = clauses.next()??;
        clauses
            .all(|clause| clause.is_some_and(|clause| self.state.identical(&clause, &first)))
            .then_some(first)
    }
}
