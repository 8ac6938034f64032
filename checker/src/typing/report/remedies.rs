//! The usual ways to get a consumed permission back.

use super::values::MAX_PATH;
use crate::typing::Reporter;
use crate::typing::permissions::Spent;
use crate::typing::types::{Name, Ty, Var};

/// How many of the values around a missing permission a remedy may be for.
const MAX_TOPICS: usize = 32;

impl Reporter<'_, '_> {
    pub(super) fn remedy(&self, spent: &Spent) -> Option<String> {
        self.spent_ammunition(spent)
            .or_else(|| self.taking_back(spent))
            .or_else(|| self.reading_again(spent))
            .or_else(|| self.lender(spent.fact.anchor))
    }

    /// The remedy where an earlier call has used up the function being called.
    fn spent_ammunition(&self, spent: &Spent) -> Option<String> {
        let (earlier, callee) = spent.callee.zip(self.clues.occasion.callee)?;
        if !self.is_one_shot(earlier) || !self.is_one_shot(callee) {
            return None;
        }
        if self.state.representative(earlier) == self.state.representative(callee) {
            return self
                .lender(spent.fact.anchor)
                .or(Some("a one-shot function can be called only once".into()));
        }
        let (one, other) = self.name_of(earlier).zip(self.name_of(callee))?;
        let shared = || {
            format!(
                "`{one}` and `{other}` need the same one-shot permission, so only one can be called"
            )
        };
        self.lender(spent.fact.anchor)
            .or_else(|| self.state.is_sealed(&spent.fact).then(shared))
    }

    /// Whether a function takes a permission that was hidden with it.
    fn is_one_shot(&self, function: Var) -> bool {
        let facts = self
            .state
            .context
            .facts(self.state.representative(function))
            .iter();
        let mut domains = facts
            .filter(|fact| fact.ty.is_function())
            .map(|fact| &fact.ty.under_foralls().parts()[0]);
        domains.any(|domain| {
            self.state.mentions(domain, |var| {
                matches!(self.state.variables[var].name, Name::Hidden(..))
            })
        })
    }

    /// The remedy where something that is held would give a permission on `lost`.
    pub(super) fn lender(&self, lost: Var) -> Option<String> {
        let mut topics = vec![self.state.representative(lost)];
        topics.extend(
            self.clues
                .route
                .iter()
                .take(MAX_TOPICS)
                .filter_map(|goal| goal.subject),
        );
        self.call_first(&topics).or_else(|| self.holder_of(&topics))
    }

    /// The remedy where a call would give another permission for a value.
    pub(super) fn call_for(&self, value: Var) -> Option<String> {
        self.call_first(&[self.state.representative(value)])
    }

    fn call_first(&self, topics: &[Var]) -> Option<String> {
        let calls = self.calls_that_give(topics)?.join("` and then `");
        let next = match self.clues.occasion.callee.and_then(|it| self.name_of(it)) {
            Some(callee) => format!("this `{callee}`"),
            None if self.clues.occasion.is_return => "returning".into(),
            None => "this".into(),
        };
        Some(format!(
            "call `{calls}` before {next}, to get the permission back"
        ))
    }

    /// The remedy where the type of a variable mentions the permission.
    fn holder_of(&self, topics: &[Var]) -> Option<String> {
        let touched = self.nearby(self.state.context.scope_start);
        let may_lend = |holder: &Var| {
            matches!(self.state.variables[*holder].name, Name::Declared(_))
                && !topics.contains(holder)
        };
        let is_relevant = |ty: &Ty| {
            self.state
                .mentions(ty, |var| topics.contains(&self.state.representative(var)))
        };
        let mut holders = touched.into_iter().rev().filter(may_lend);
        holders.find_map(|holder| {
            self.finish_first(holder, &is_relevant)
                .filter(|_| !self.is_used_up(holder))
        })
    }

    /// Whether a value's permission has been consumed, or the latest one that its type hid.
    pub(super) fn is_used_up(&self, value: Var) -> bool {
        let is_spent = |var: Var| {
            self.state
                .context
                .entry(var)
                .is_some_and(|it| it.spent.is_some())
        };
        let is_its_own = |var: &Var| matches!(self.state.variables[*var].name, Name::Hidden(owner, _) if self.state.representative(owner) == value);
        let touched = self.nearby(self.state.context.scope_start);
        is_spent(value) || touched.into_iter().rfind(is_its_own).is_some_and(is_spent)
    }

    /// The remedy for a block that was given to an adopter.
    fn taking_back(&self, spent: &Spent) -> Option<String> {
        let words: Vec<&str> = self.text(spent.span).split_whitespace().take(5).collect();
        let ["give", adoptee, "to", adopter] = words[..] else {
            return None;
        };
        Some(format!(
            "`take {adoptee} from {adopter}` gets the permission back"
        ))
    }

    /// The remedy for the old contents of a mutable block that a call has borrowed, as in
    /// `let old = b.item in size b; incr old`.
    fn reading_again(&self, spent: &Spent) -> Option<String> {
        let callee = self.name_of(spent.callee?)?;
        let touched = self.nearby(self.state.context.scope_start);
        let (mut part, mut path) = (self.state.representative(spent.fact.anchor), String::new());
        for _ in 0..MAX_PATH {
            let (block, field) = touched
                .iter()
                .find_map(|block| Some((*block, self.field_taken_with(*block, part, spent)?)))?;
            (part, path) = (block, format!(".{field}{path}"));
            if self.state.context.entry(block)?.spent.is_none() {
                let name = self.name_of(block)?;
                return Some(format!(
                    "`{callee}` borrows `{name}`, and may put another value in `{name}{path}`: \
                     read that field after the call"
                ));
            }
        }
        None
    }

    /// The field in which a block had this part, if one call took them both.
    fn field_taken_with(&self, block: Var, part: Var, call: &Spent) -> Option<&str> {
        let entry = self.state.context.entry(block)?;
        let mut losses = entry.spent.iter().chain(&entry.regained);
        let structure = losses.find(|it| it.span == call.span)?.fact.ty.as_block()?;
        let is_part = |field: &Ty| self.state.value_of(field) == Some(part);
        let position = structure.fields.iter().position(is_part)?;
        Some(&self.units.branch(structure.constructor).fields[position])
    }

    fn finish_first(&self, holder: Var, is_relevant: &impl Fn(&Ty) -> bool) -> Option<String> {
        let entry = self.state.context.entry(holder)?;
        let owned = entry
            .facts
            .iter()
            .filter(|fact| !fact.is_structure() && !self.state.is_duplicable(fact));
        let ty = entry
            .given_as
            .iter()
            .chain(owned.map(|fact| &fact.ty))
            .find(|ty| is_relevant(ty))?;
        let name = self.name_of(holder)?;
        Some(format!(
            "`{name} @ {}` holds the permission: finish with `{name}` first",
            self.show(ty)
        ))
    }
}
