//! Building, reading and changing tuples and blocks.

use super::Expect;
use crate::typing::permissions::{Fact, Fresh};
use crate::typing::recovery::Spot;
use crate::typing::report::Problem;
use crate::typing::types::{Head, Name, Ty, Var};
use crate::typing::{Flow, Rule, Search, Slot};
use mezzo_kernel::derivation::{Action, Handle};
use mezzo_syntax::resolved::{Constructor, Expr, Site};

impl Search<'_> {
    pub(super) fn new_structure(&mut self, site: Site, ty: Ty) -> Var {
        let token = self.token_for(&ty);
        let Fresh {
            outcome,
            value,
            supply,
        } = self.fresh_value_in(token, &ty, Name::Anonymous);
        match ty.head() {
            Head::Tuple => self.write_line(site, Slot::After, Action::Value(outcome)),
            _ => self.write_line(site, Slot::Own, Action::Construct(outcome)),
        }
        let fact = self.new_fact(value, ty, supply);
        self.hold(fact);
        value
    }

    /// The handle of a structure, which has evidence only if it is mutable.
    fn token_for(&mut self, structure: &Ty) -> Handle {
        let block = structure.as_block();
        let is_mutable =
            block.is_some_and(|block| self.state.definitions.is_mutable(block.constructor));
        self.draft.new_handle(!is_mutable)
    }

    /// ```text
    /// e1  ⟹  y     e2  ⟹  z
    /// ─────────────────────────── tuple
    /// (e1, e2)  ⟹  x @ (=y, =z)
    /// ```
    pub(super) fn tuple(&mut self, site: Site, components: &[Expr], expect: &Expect) -> Flow<Var> {
        self.count_applied(Rule::Tuple);
        let hint = expect
            .hint()
            .and_then(|hint| self.structure_hint(hint, Head::Tuple));
        let mut values = Vec::with_capacity(components.len());
        for (position, component) in components.iter().enumerate() {
            let hint = hint
                .as_ref()
                .and_then(|hint| hint.parts().get(position).cloned());
            values.push(Ty::singleton(
                self.expression(component, &Expect::Value(hint))?,
            ));
        }
        Ok(self.new_structure(site, Ty::new(Head::Tuple, values)))
    }

    /// ```text
    /// e  ⟹  y
    /// ───────────────────────────────── construct
    /// C { f = e }  ⟹  x @ C { f = y }
    /// ```
    pub(super) fn construct(
        &mut self,
        expr: &Expr,
        constructor: Constructor,
        fields: &[(usize, Expr)],
        expect: &Expect,
    ) -> Flow<Var> {
        self.count_applied(Rule::Construct);
        let hint = expect
            .hint()
            .and_then(|hint| self.structure_hint(hint, Head::Block(constructor)));
        let mut values = vec![Ty::leaf(Head::Unknown); fields.len()];
        for (position, field) in fields {
            let hint = hint.as_ref().map(|hint| hint.parts()[*position].clone());
            values[*position] = Ty::singleton(self.expression(field, &Expect::Value(hint))?);
        }
        let structure = Ty::block(constructor, values, Ty::leaf(Head::Nobody));
        Ok(self.new_structure(expr.site, structure))
    }

    fn position_of(&self, structure: &Ty, field: &str) -> Option<usize> {
        self.units
            .branch(structure.as_block()?.constructor)
            .fields
            .iter()
            .position(|name| name == field)
    }

    /// Finds the fact that an expression's own step needs of a value, and tells the machine where
    /// its token is. Without one, it reports the problem.
    pub(super) fn inspect(
        &mut self,
        spot: Spot,
        value: Var,
        test: &dyn Fn(&Self, &Fact) -> bool,
        problem: Problem,
    ) -> Flow<Option<Fact>> {
        let Some((fact, access)) = self.find_fact(spot, value, test, problem)? else {
            self.draft.flush(spot.site, spot.slot);
            return Ok(None);
        };
        self.write_line(spot.site, Slot::Own, access);
        Ok(Some(fact))
    }

    pub(super) fn find_fact(
        &mut self,
        spot: Spot,
        value: Var,
        test: &dyn Fn(&Self, &Fact) -> bool,
        problem: Problem,
    ) -> Flow<Option<(Fact, Action)>> {
        let find = |search: &mut Self| {
            let fact = search.expose(value, test)?;
            let access = search.access(&fact);
            Some((fact, access))
        };
        self.insist(spot, find, || (Some(value), problem))
    }

    /// ```text
    /// e  ⟹  x      x @ C { f = y } is held
    /// ───────────────────────────────────── read
    /// e.f  ⟹  y
    /// ```
    pub(super) fn read(&mut self, expr: &Expr, block: &Expr, field: &str) -> Flow<Var> {
        let block = self.expression(block, &Expect::ANY)?;
        let has_field = |search: &Self, fact: &Fact| search.position_of(&fact.ty, field).is_some();
        let found = self.inspect(
            Spot::before(expr.span, expr.site),
            block,
            &has_field,
            Problem::NoSuchField(field.into()),
        )?;
        let value = found.and_then(|fact| {
            self.state
                .value_of(&fact.ty.parts()[self.position_of(&fact.ty, field)?])
        });
        Ok(self
            .count_found(Rule::Read, value)
            .unwrap_or_else(|| self.poisoned_value()))
    }

    /// ```text
    /// e1  ⟹  x     e2  ⟹  z     x @ C { f = y } is held     C is mutable
    /// ──────────────────────────────────────────────────────────────────── write
    /// e1.f <- e2  ⟹  x @ C { f = z }
    /// ```
    pub(super) fn write(
        &mut self,
        expr: &Expr,
        block: &Expr,
        field: &str,
        value: &Expr,
    ) -> Flow<Var> {
        let block = self.expression(block, &Expect::ANY)?;
        let value = self.expression(value, &Expect::ANY)?;
        let is_writable = |search: &Self, fact: &Fact| {
            search.position_of(&fact.ty, field).is_some() && search.is_mutable_structure(fact)
        };
        let found = self.inspect(
            Spot::before(expr.span, expr.site),
            block,
            &is_writable,
            Problem::NotWritable(field.into()),
        )?;
        if let Some(fact) = self.count_found(Rule::Write, found) {
            let mut parts = fact.ty.parts().to_vec();
            if let Some(position) = self.position_of(&fact.ty, field) {
                parts[position] = Ty::singleton(value);
            }
            self.update(expr.site, &fact, Ty::new(fact.ty.head(), parts));
        }
        Ok(self.unit(expr.site))
    }

    /// ```text
    /// e  ⟹  x     x @ C { f = y } is held     C is mutable     D has as many fields
    /// ────────────────────────────────────────────────────────────────────────────── retag
    /// tag of e <- D  ⟹  x @ D { g = y }
    /// ```
    pub(super) fn retag(
        &mut self,
        expr: &Expr,
        block: &Expr,
        constructor: Constructor,
    ) -> Flow<Var> {
        let block = self.expression(block, &Expect::ANY)?;
        let arity = self.units.branch(constructor).fields.len();
        let fits = |search: &Self, fact: &Fact| {
            search.is_mutable_structure(fact) && fact.ty.fields().len() == arity
        };
        let found = self.inspect(
            Spot::before(expr.span, expr.site),
            block,
            &fits,
            Problem::BadTagUpdate(constructor),
        )?;
        if let Some(fact) = self.count_found(Rule::Retag, found) {
            let adopts = match fact.ty.as_block() {
                Some(old) if self.state.definitions.is_mutable(constructor) => old.adopts.clone(),
                _ => Ty::leaf(Head::Nobody),
            };
            self.update(
                expr.site,
                &fact,
                Ty::block(constructor, fact.ty.fields().to_vec(), adopts),
            );
        }
        Ok(self.unit(expr.site))
    }

    pub(super) fn is_mutable_structure(&self, fact: &Fact) -> bool {
        fact.ty
            .as_block()
            .is_some_and(|block| self.state.definitions.is_mutable(block.constructor))
    }

    fn update(&mut self, site: Site, old: &Fact, ty: Ty) {
        let token = self.token_for(&ty);
        self.write_line(site, Slot::Own, Action::Update(token));
        self.replace_structure(old, ty, token);
    }

    /// A strong update: the block keeps its token, under another structure.
    pub(super) fn replace_structure(&mut self, old: &Fact, ty: Ty, token: Handle) {
        self.state.remove(old);
        let supply = self.supply(token);
        let fact = self.new_fact(old.anchor, ty, supply);
        self.hold(fact);
    }
}
