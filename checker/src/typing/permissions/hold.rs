//! What follows when a new fact meets those already held for its variable.

use super::assume::Supply;
use super::{Evidence, Fact};
use crate::typing::types::{Head, Ty, Var, block_of};
use crate::typing::{Rule, Search, deep};
use mezzo_kernel::derivation::{Handle, Source, Step};
use mezzo_syntax::resolved::Constructor;

/// How many records deep the duplicable parts of a value are brought out for closures to capture.
const MAX_EAGER_DEPTH: usize = 4;

impl Search<'_> {
    /// Adds one fact.
    pub(in crate::typing) fn hold(&mut self, mut fact: Fact) {
        let value = self.state.representative(fact.anchor);
        self.budget.spend_on(self.state.context.facts(value).len());
        let others: Vec<Fact> = self
            .state
            .context
            .facts(value)
            .iter()
            .filter(|other| self.state.is_visible(other))
            .cloned()
            .collect();
        let (is_duplicable, is_exclusive) = (
            self.state.is_duplicable(&fact),
            self.state.is_exclusive(&fact),
        );
        fact.was_duplicable = is_duplicable;
        // A tuple may be held twice, even where a false hypothesis calls it exclusive.
        let is_shared = |it: &Fact| it.is_structure() && it.was_duplicable;
        if let Some(other) = others.iter().find(|other| {
            is_exclusive && !is_shared(&fact) && !is_shared(other) && self.state.is_exclusive(other)
                || tags_differ(&fact.ty, &other.ty)
        }) {
            return self.contradiction(&fact, other);
        }
        if is_duplicable
            && let Some(same) = others.iter().find(|other| {
                self.same_structure(&fact, other) || self.already_equal(&fact.ty, &other.ty)
            })
        {
            return self.merge_fields(&fact, same);
        }
        if !is_duplicable
            && self.state.is_sealed(&fact)
            && let Source::Move(source) = fact.evidence.moved()
        {
            let into = self.draft.new_handle(false);
            self.write_step(Step::Seal { source, into });
            fact.evidence = Evidence::owned(into);
        }
        if self.is_bottom(&fact.ty) {
            self.state.context.bottom = Some(fact.clone().into());
        }
        let entry = self.state.context.entry_mut(value);
        entry.facts.push(fact.clone());
        if !is_duplicable && entry.spent.is_some() {
            entry.regained = entry.spent.take();
        }
        if is_exclusive {
            entry.block_witness = Some(fact.evidence.handle);
        }
        self.refine_by_structure(&fact, &others, is_duplicable);
    }

    /// Whether it gives anything at all, as `[a] a` and `[p: perm] (int | p)` do.
    fn is_bottom(&self, ty: &Ty) -> bool {
        matches!(ty.view(), (Head::Forall(_), [body]) if self.gives_its_variable(body))
    }

    fn gives_its_variable(&self, body: &Ty) -> bool {
        match self.state.unalias(body).view() {
            (Head::At | Head::Named, [_, parts @ ..]) | (Head::Bar | Head::Star, parts) => {
                self.budget.spend() && deep(|| parts.iter().any(|it| self.gives_its_variable(it)))
            }
            (head, _) => head == Head::Bound(0),
        }
    }

    fn same_structure(&self, fact: &Fact, other: &Fact) -> bool {
        fact.is_structure()
            && fact.ty.head() == other.ty.head()
            && fact.ty.parts().len() == other.ty.parts().len()
    }

    /// Two structures for one value have equal fields.
    fn merge_fields(&mut self, fact: &Fact, same: &Fact) {
        if fact.is_structure() {
            self.write_step(Step::SameFields(fact.evidence.handle, same.evidence.handle));
            for (one, other) in same
                .ty
                .fields()
                .iter()
                .zip(self.state.field_values(&fact.ty))
            {
                self.assume(
                    Some(other),
                    one,
                    Supply {
                        evidence: Evidence::NONE,
                        born: fact.born,
                        origin: fact.origin,
                    },
                );
            }
        }
    }

    /// A data type is unfolded at once if its constructor is known, or if it has only one and
    /// hides something that another goal or a closure could need.
    fn refine_by_structure(&mut self, fact: &Fact, others: &[Fact], is_duplicable: bool) {
        if let Head::Block(constructor) = fact.ty.head() {
            for folded in others
                .iter()
                .filter(|other| other.ty.head() == Head::Apply(constructor.owner))
            {
                self.unfold_once(folded, constructor);
            }
        } else if let Some((owner, branches)) = self.state.definitions.as_data(&fact.ty) {
            let known = others
                .iter()
                .filter_map(|other| other.ty.as_block())
                .map(|block| block.constructor)
                .find(|known| known.owner == owner);
            let only = Constructor { owner, branch: 0 };
            let is_deep = self.inside.unfolding.len() >= MAX_EAGER_DEPTH;
            let may_wait = |only| is_duplicable || is_deep || self.units.branch(only).is_mutable;
            if let Some(constructor) = known {
                self.unfold_once(fact, constructor);
            } else if branches == 1
                && !(self.state.definitions[owner].is_recursive
                    && self.inside.unfolding.iter().any(|(_, name)| *name == owner))
                && !(may_wait(only)
                    && self.state.is_self_contained(&fact.ty)
                    && (is_deep || !self.has_tracked_field(fact, only)))
            {
                self.unfold_once(fact, only);
            }
        }
    }

    /// Whether a record holds an integer that facts may come to mention. Such a field gets its name
    /// at once: named in one arm alone, it would take those facts with it at the join.
    fn has_tracked_field(&self, record: &Fact, only: Constructor) -> bool {
        let is_integer = |field: &Ty| {
            Some(self.state.unalias(field).head()) == self.unit.int_type.map(Head::Apply)
        };
        self.unit.uses_arithmetic && {
            let branch = self.state.branch_at(only, record.ty.parts());
            block_of(&branch).fields().iter().any(is_integer)
        }
    }

    /// Unfolds a fact, unless that would go round a cycle in the heap.
    fn unfold_once(&mut self, fact: &Fact, constructor: Constructor) {
        let key = (self.state.representative(fact.anchor), constructor.owner);
        if !fact.is_unfolded && !self.inside.unfolding.contains(&key) && self.state.is_held(fact) {
            self.unfold(fact, constructor);
        }
    }

    /// Unfolds a fact, and the value's other instances of that type, which the guard against cycles
    /// passes over meanwhile. Those that come out of an unfolding stay folded, or it might never end.
    pub(in crate::typing) fn unfold(&mut self, fact: &Fact, constructor: Constructor) {
        let newest = self.state.ledger.facts;
        let mut next = Some(fact.clone());
        while let Some(current) = next.filter(|it| self.unfold_alone(it, constructor)) {
            let value = self.state.representative(fact.anchor);
            let is_waiting = |other: &&Fact| {
                other.id <= newest
                    && other.id != current.id
                    && other.ty.head() == fact.ty.head()
                    && !other.is_unfolded
                    && self.state.is_visible(other)
            };
            let is_cyclic = self.inside.unfolding.contains(&(value, constructor.owner));
            let waiting = self.state.context.facts(value).iter().find(is_waiting);
            next = waiting
                .filter(|_| !is_cyclic && self.budget.spend())
                .cloned();
        }
    }

    /// ```text
    /// data t a = … | C { … } | …     x has the constructor C
    /// ────────────────────────────────────────────────────── unfold
    /// x @ t u  ⟹  x @ C { … }[u/a]
    /// ```
    fn unfold_alone(&mut self, fact: &Fact, constructor: Constructor) -> bool {
        // After an error, the machine is shown what comes of a stale fact.
        if !self.is_at_hand(fact) && self.errors.diagnostics.is_empty() {
            return false;
        }
        self.count_applied(Rule::Unfold);
        let value = self.state.representative(fact.anchor);
        let folded = self.release(fact);
        let into = self.draft.new_handle(false);
        let (supply, structure) = match self.state.definitions[constructor.owner].branches().len() {
            1 => (folded.part(into), None),
            // What a branch hides is known only once the constructor is.
            _ => (
                self.supply(into),
                self.structure_showing(value, constructor),
            ),
        };
        self.write_step(Step::Unfold {
            source: folded.evidence.moved(),
            branch: constructor.branch,
            structure,
            into,
        });
        let (branch, opened) = (
            self.state.branch_at(constructor, fact.ty.parts()),
            self.state.ledger.opened,
        );
        self.inside.unfolding.push((value, constructor.owner));
        self.assume(Some(value), &branch, supply);
        self.inside.unfolding.pop();
        if self.state.ledger.opened > opened {
            self.note_given(value, fact.ty.clone());
        }
        true
    }

    fn structure_showing(&self, value: Var, constructor: Constructor) -> Option<Handle> {
        let shows = |fact: &&Fact| {
            fact.ty.head() == Head::Block(constructor) && self.state.is_visible(fact)
        };
        let fact = self.state.context.facts(value).iter().find(shows)?;
        Some(fact.evidence.handle)
    }

    /// Gives up a fact for its expansion. A duplicable one stays beside it.
    pub(in crate::typing) fn release(&mut self, fact: &Fact) -> Supply {
        let evidence = if self.state.is_duplicable(fact) {
            let anchor = self.state.representative(fact.anchor);
            let held = self.state.context.entry_mut(anchor).facts.iter_mut();
            held.filter(|held| held.id == fact.id)
                .for_each(|held| held.is_unfolded = true);
            fact.evidence.shared()
        } else {
            let evidence = self.reach(fact);
            self.state.remove(fact);
            evidence
        };
        Supply {
            evidence,
            born: fact.born,
            origin: fact.origin,
        }
    }

    /// ```text
    /// ────────────────────────── merge-variables
    /// x = y * y @ t  ⟹  x @ t
    /// ```
    pub(in crate::typing) fn merge(&mut self, one: Var, other: Var) {
        let (one, other) = (
            self.state.representative(one),
            self.state.representative(other),
        );
        if one == other {
            return;
        }
        self.count_applied(Rule::MergeVariables);
        let age = |var: Var| (self.state.variables[var].level, var);
        let (older, younger) = if age(one) < age(other) {
            (one, other)
        } else {
            (other, one)
        };
        self.state.context.equalities.push((older, younger));
        let moved = std::mem::take(self.state.context.entry_mut(younger));
        let depth = self.state.context.depth;
        let merged = self.state.context.entry_mut(younger);
        (merged.equal_to, merged.merged_at) = (Some(older), depth);
        self.state.variables.note_merged(younger);
        let entry = self.state.context.entry_mut(older);
        entry.spent = entry.spent.take().or(moved.spent);
        entry.block_witness = entry.block_witness.take().or(moved.block_witness);
        if moved.given_at > entry.given_at {
            (entry.given_as, entry.given_at) = (moved.given_as, moved.given_at);
        }
        entry.packed_as = entry.packed_as.take().or(moved.packed_as);
        entry.quantity = entry.quantity.take().or(moved.quantity);
        self.merge_arithmetic(older, younger);
        for fact in moved.facts {
            if self.state.is_visible(&fact) {
                deep(|| self.hold(fact));
            } else {
                let anchor = self.state.representative(older);
                self.state.context.entry_mut(anchor).facts.push(fact);
            }
        }
    }

    /// ```text
    /// t and u are exclusive, or are different constructors of one type
    /// ──────────────────────────────────────────────────────────────── contradiction
    /// x @ t * x @ u  ⟹  anything
    /// ```
    /// After an error the newer fact is dropped instead.
    fn contradiction(&mut self, one: &Fact, other: &Fact) {
        if self.may_be_pretending() {
            return;
        }
        self.count_applied(Rule::Contradiction);
        self.dismiss(Step::Contradiction(
            one.evidence.handle,
            other.evidence.handle,
        ));
    }

    /// Marks the current point as dead.
    pub(in crate::typing) fn dismiss(&mut self, reason: Step) {
        self.write_step(reason);
        self.state.context.is_contradictory = true;
    }
}

fn tags_differ(one: &Ty, other: &Ty) -> bool {
    matches!((one.head(), other.head()), (Head::Block(one), Head::Block(other)) if one.owner == other.owner && one != other)
}
