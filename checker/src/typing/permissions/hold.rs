//! What follows when a new fact meets those already held for its variable.

use super::assume::Supply;
use super::{Evidence, Fact};
use crate::typing::types::{Head, Name, Ty, Var, block_of};
use crate::typing::{Checker, Rule, deep};
use mezzo_kernel::derivation::{Handle, Source, Step};
use mezzo_syntax::resolved::{Constructor, Mode};

/// How many records deep the duplicable parts of a value are brought out for closures to capture.
const MAX_EAGER_DEPTH: usize = 4;

impl Checker<'_> {
    /// Adds one fact.
    pub(in crate::typing) fn hold(&mut self, mut fact: Fact) {
        let value = self.representative(fact.anchor);
        self.budget.spend_on(self.context.facts(value).len());
        let others: Vec<Fact> = self
            .context
            .facts(value)
            .iter()
            .filter(|other| self.is_visible(other))
            .cloned()
            .collect();
        let (is_duplicable, is_exclusive) = (
            self.is_duplicable(&fact),
            self.has_mode(&fact.ty, Mode::Exclusive),
        );
        fact.was_duplicable = is_duplicable;
        if let Some(other) = others.iter().find(|other| {
            is_exclusive && self.has_mode(&other.ty, Mode::Exclusive)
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
            && self.is_sealed(&fact)
            && let Source::Move(source) = fact.evidence.moved()
        {
            let into = self.draft.new_handle(false);
            self.write_step(Step::Seal { source, into });
            fact.evidence = Evidence::owned(into);
        }
        let entry = self.context.entry_mut(value);
        entry.facts.push(fact.clone());
        if !is_duplicable {
            entry.spent = None;
        }
        if is_exclusive {
            entry.block_witness = Some(fact.evidence.handle);
        }
        self.refine_by_structure(&fact, &others, is_duplicable);
    }

    /// Whether it is a permission opened from an existential, which the machine keeps one-shot.
    pub(in crate::typing) fn is_sealed(&self, fact: &Fact) -> bool {
        fact.ty.as_var() == Some(fact.anchor)
            && matches!(self.variables[fact.anchor].name, Name::Hidden(..))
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
            for (one, other) in same.ty.fields().iter().zip(self.field_values(&fact.ty)) {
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
        } else if let Some((owner, branches)) = self.as_data(&fact.ty) {
            let known = others
                .iter()
                .filter_map(|other| other.ty.as_block())
                .map(|block| block.constructor)
                .find(|known| known.owner == owner);
            let only = Constructor { owner, branch: 0 };
            let is_deep = self.unfolding.len() >= MAX_EAGER_DEPTH;
            let may_wait = |only| is_duplicable || is_deep || self.units.branch(only).is_mutable;
            if let Some(constructor) = known {
                self.unfold_once(fact, constructor);
            } else if branches == 1
                && !(self.definition(owner).is_recursive
                    && self.unfolding.iter().any(|(_, name)| *name == owner))
                && !(may_wait(only)
                    && self.is_self_contained(&fact.ty)
                    && (is_deep || !self.has_tracked_field(fact, only)))
            {
                self.unfold_once(fact, only);
            }
        }
    }

    /// Whether a record holds an integer that facts may come to mention. Such a field gets its name
    /// at once: named in one arm alone, it would take those facts with it at the join.
    fn has_tracked_field(&self, record: &Fact, only: Constructor) -> bool {
        let is_integer =
            |field: &Ty| Some(self.unalias(field).head()) == self.unit.int_type.map(Head::Apply);
        self.unit.uses_arithmetic && {
            let branch = self.branch_at(only, record.ty.parts());
            block_of(&branch).fields().iter().any(is_integer)
        }
    }

    /// Unfolds a fact, unless that would go round a cycle in the heap.
    fn unfold_once(&mut self, fact: &Fact, constructor: Constructor) {
        let key = (self.representative(fact.anchor), constructor.owner);
        if !fact.is_unfolded && !self.unfolding.contains(&key) && self.is_held(fact) {
            self.unfold(fact, constructor);
        }
    }

    /// ```text
    /// data t a = … | C { … } | …     x has the constructor C
    /// ────────────────────────────────────────────────────── unfold
    /// x @ t u  ⟹  x @ C { … }[u/a]
    /// ```
    pub(in crate::typing) fn unfold(&mut self, fact: &Fact, constructor: Constructor) {
        // After an error, the machine is shown what comes of a stale fact.
        if !self.is_at_hand(fact) && self.diagnostics.is_empty() {
            return;
        }
        self.count_applied(Rule::Unfold);
        let value = self.representative(fact.anchor);
        let (folded, newest) = (self.release(fact), self.counters.facts);
        let into = self.draft.new_handle(false);
        let (supply, structure) = match self.definition(constructor.owner).branches().len() {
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
            self.branch_at(constructor, fact.ty.parts()),
            self.counters.opened,
        );
        self.unfolding.push((value, constructor.owner));
        self.assume(Some(value), &branch, supply);
        self.unfolding.pop();
        if self.counters.opened > opened {
            self.note_given(value, fact.ty.clone());
        }
        // The guard against cycles has passed over the value's other instances of this type.
        let is_waiting = |other: &&Fact| {
            other.id <= newest
                && other.ty.head() == fact.ty.head()
                && !other.is_unfolded
                && self.is_visible(other)
        };
        let facts = self.context.facts(self.representative(value));
        if let Some(other) = facts.iter().find(is_waiting).cloned()
            && other.id != fact.id
        {
            deep(|| self.unfold_once(&other, constructor));
        }
    }

    fn structure_showing(&self, value: Var, constructor: Constructor) -> Option<Handle> {
        let shows =
            |fact: &&Fact| fact.ty.head() == Head::Block(constructor) && self.is_visible(fact);
        let fact = self.context.facts(value).iter().find(shows)?;
        Some(fact.evidence.handle)
    }

    /// Gives up a fact for its expansion. A duplicable one stays beside it.
    pub(in crate::typing) fn release(&mut self, fact: &Fact) -> Supply {
        let evidence = if self.is_duplicable(fact) {
            let anchor = self.representative(fact.anchor);
            let held = self.context.entry_mut(anchor).facts.iter_mut();
            held.filter(|held| held.id == fact.id)
                .for_each(|held| held.is_unfolded = true);
            fact.evidence.shared()
        } else {
            let evidence = self.reach(fact);
            self.remove(fact);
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
        let (one, other) = (self.representative(one), self.representative(other));
        if one == other {
            return;
        }
        self.count_applied(Rule::MergeVariables);
        let age = |var: Var| (self.variables[var].level, var);
        let (older, younger) = if age(one) < age(other) {
            (one, other)
        } else {
            (other, one)
        };
        self.context.equalities.push((older, younger));
        let moved = std::mem::take(self.context.entry_mut(younger));
        self.context.entry_mut(younger).equal_to = Some(older);
        self.variables.note_merged(younger);
        let entry = self.context.entry_mut(older);
        entry.spent = entry.spent.take().or(moved.spent);
        entry.block_witness = entry.block_witness.take().or(moved.block_witness);
        if moved.given_at > entry.given_at {
            (entry.given_as, entry.given_at) = (moved.given_as, moved.given_at);
        }
        entry.packed_as = entry.packed_as.take().or(moved.packed_as);
        entry.quantity = entry.quantity.take().or(moved.quantity);
        self.merge_arithmetic(older, younger);
        for fact in moved.facts {
            if self.is_visible(&fact) {
                deep(|| self.hold(fact));
            } else {
                let anchor = self.representative(older);
                self.context.entry_mut(anchor).facts.push(fact);
            }
        }
    }

    /// ```text
    /// t and u are exclusive, or are different constructors of one type
    /// ──────────────────────────────────────────────────────────────── contradiction
    /// x @ t * x @ u  ⟹  anything
    /// ```
    fn contradiction(&mut self, one: &Fact, other: &Fact) {
        self.count_applied(Rule::Contradiction);
        self.dismiss(Step::Contradiction(
            one.evidence.handle,
            other.evidence.handle,
        ));
    }

    /// Marks the current point as dead.
    pub(in crate::typing) fn dismiss(&mut self, reason: Step) {
        self.write_step(reason);
        self.context.is_contradictory = true;
    }
}

fn tags_differ(one: &Ty, other: &Ty) -> bool {
    matches!((one.head(), other.head()), (Head::Block(one), Head::Block(other)) if one.owner == other.owner && one != other)
}
