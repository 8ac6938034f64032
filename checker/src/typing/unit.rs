//! Checking one file, a definition at a time.

use super::draft::NO_SITE;
use super::report::Problem;
use super::types::{Body, Head, Ty, Variance, block_of};
use super::{Flow, Halt, List, Rule, Search, Slot};
use mezzo_kernel::derivation::{Action, Outcome};
use mezzo_syntax::resolved::{Binder, Item, Mode, Statement, Type, TypeName};

impl Search<'_> {
    pub(super) fn check_items(&mut self) -> Flow<()> {
        self.assume_imports()?;
        self.draft.flush(NO_SITE, Slot::Prologue);
        let mut reached = Ok(());
        for (position, item) in self.unit.items.iter().enumerate() {
            self.clues.item = position;
            self.start_definition();
            match item {
                Item::Signature(binder, written) => self.signature(*binder, written),
                Item::Statement(Statement::Types(group)) => self.type_definitions(group),
                Item::Statement(_) if reached.is_err() => {}
                Item::Statement(statement) => reached = self.top_level(statement),
            }
            if let Some(limit) = self.budget.refill() {
                reached = Err(Halt::GaveUp(limit));
            }
            reached.or_else(Halt::unless_ended)?;
        }
        // No definition is left to check again, so each default is final.
        self.state.ledger.provisional = List::default();
        self.state.context.held_default = None;
        self.check_exports(reached.is_ok())
    }

    /// Adds what the interfaces of other modules say of the values that this file mentions.
    fn assume_imports(&mut self) -> Flow<()> {
        let unit = self.unit;
        unit.imported_types
            .iter()
            .chain(&unit.bool_type)
            .for_each(|name| self.state.import_type(*name));
        unit.imported_values
            .iter()
            .for_each(|binder| _ = self.state.lookup(*binder));
        while let Some(binder) = self.state.definitions.unassumed_imports.pop() {
            if let Some(ty) = self.state.import_signature(binder) {
                let value = self.state.lookup(binder);
                let handle = self.handle_for(&ty);
                let outcome = Outcome {
                    value: value.into(),
                    handle,
                };
                self.write_line(NO_SITE, Slot::Prologue, Action::Import(outcome));
                let supply = self.supply(handle);
                self.assume(Some(value), &ty, supply);
            }
            self.next_step().or_else(Halt::unless_ended)?;
        }
        Ok(())
    }

    fn signature(&mut self, binder: Binder, written: &Type) {
        self.state.lookup(binder);
        let ty = self.state.translate(written);
        self.check_exportable(binder, &ty);
    }

    /// Checks a top-level phrase, as many times as its defaults are revised.
    fn top_level(&mut self, statement: &Statement) -> Flow<()> {
        let (horizon, diagnostics) = (
            self.state.variables.horizon(),
            self.errors.diagnostics.len(),
        );
        let warnings = self.warnings.found.len();
        self.revisions.clear();
        // Each run spends from the file's budget, so this ends.
        loop {
            self.state.ledger.provisional = List::default();
            let snapshot = self.snapshot();
            match self.statement(statement) {
                Err(Halt::Revised) => self.clues.sought = None,
                outcome => return outcome,
            }
            self.restore(snapshot);
            self.state.variables.forget(horizon);
            self.errors.diagnostics.truncate(diagnostics);
            self.warnings.found.truncate(warnings);
            self.start_definition();
        }
    }

    /// Errors are reported one for each top-level definition, as later ones mostly follow from it.
    pub(super) fn start_definition(&mut self) {
        if self.state.context.depth == 0 {
            self.errors.is_muted = false;
            self.captures.clear();
        }
    }

    pub(super) fn type_definitions(&mut self, group: &[TypeName]) {
        let (level, hypotheses) = (
            self.state.variables.tick(),
            self.state.context.hypotheses.clone(),
        );
        self.clues.occasion.span = group.first().map_or(self.clues.occasion.span, |name| {
            self.units.definition(*name).span
        });
        self.state.define(group, level, &hypotheses);
        for name in group {
            self.check_declared_variance(*name);
            self.check_adopts_clauses(*name);
            let shape = self.state.definitions.shape_of_definition(*name);
            self.draft
                .remarks
                .shapes
                .extend(shape.map(|shape| (*name, shape)));
            self.pin_values_of(*name);
        }
    }

    fn pin_values_of(&mut self, name: TypeName) {
        let mut values = Vec::new();
        for body in self.state.definitions[name].bodies() {
            self.state.each_var(body, &mut |var| {
                values.extend([var, self.state.representative(var)])
            });
        }
        for value in values {
            self.state.variables.change(value).is_pinned = true;
        }
    }

    /// ```text
    /// a occurs only covariantly in the definition
    /// ─────────────────────────────────────────── declared-variance
    /// data t +a = …
    /// ```
    fn check_declared_variance(&mut self, name: TypeName) {
        for (position, (sign, binder)) in self
            .units
            .definition(name)
            .parameters
            .iter()
            .enumerate()
            .filter(|(_, (sign, _))| sign.is_some())
        {
            let fits =
                self.state.definitions[name].variance[position].fits(Variance::declared(*sign));
            if !self.count_outcome(Rule::DeclaredVariance, fits) {
                self.complain(
                    self.units.binder(*binder).span,
                    None,
                    Problem::BadVariance(*binder),
                );
            }
        }
    }

    /// ```text
    /// some instance of u is exclusive
    /// ─────────────────────────────── adopts-clause
    /// data mutable t a = … adopts u
    /// ```
    /// `give` then checks the instance at hand.
    fn check_adopts_clauses(&mut self, name: TypeName) {
        let Body::Data(branches) = self.state.definitions[name].body.clone() else {
            return;
        };
        let level = self.state.variables.tick();
        let instance = self.state.apply_flexibly(name, level);
        for branch in branches
            .iter()
            .map(|branch| branch.instantiate(instance.parts()))
        {
            let clause: Option<&Ty> = block_of(&branch).as_block().map(|block| block.adopts);
            let Some(clause) = clause.filter(|clause| clause.head() != Head::Nobody) else {
                continue;
            };
            let may_be_exclusive = self
                .state
                .needs(
                    clause,
                    Mode::Exclusive,
                    self.state.context.hypotheses.iter(),
                )
                .is_some();
            if !self.count_outcome(Rule::AdoptsClause, may_be_exclusive) {
                self.complain(
                    self.units.definition(name).span,
                    None,
                    Problem::BadAdoptsClause(clause.clone()),
                );
            }
        }
    }
}
