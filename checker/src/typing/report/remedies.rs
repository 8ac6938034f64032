//! The usual ways to get a consumed permission back.

use crate::typing::Reporter;
use crate::typing::permissions::Spent;
use crate::typing::types::{Name, Ty, Var};

impl Reporter<'_, '_> {
    pub(super) fn remedy(&self, spent: &Spent) -> Option<String> {
        self.spent_ammunition(spent)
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

    /// The remedy where some named value would give back a permission on `lost`.
    fn lender(&self, lost: Var) -> Option<String> {
        let mut topics = vec![self.state.representative(lost)];
        topics.extend(self.clues.need.as_deref().and_then(|need| need.subject));
        let touched = self
            .state
            .context
            .touched_since(self.state.context.scope_start);
        let used_up: Vec<Var> = touched
            .iter()
            .filter_map(|var| self.used_up_owner(*var))
            .collect();
        let may_lend = |holder: &Var| {
            matches!(self.state.variables[*holder].name, Name::Declared(_))
                && !topics.contains(holder)
                && !used_up.contains(holder)
        };
        let is_relevant = |ty: &Ty| {
            self.state
                .mentions(ty, |var| topics.contains(&self.state.representative(var)))
        };
        let mut holders = touched.into_iter().rev().filter(may_lend);
        holders.find_map(|holder| {
            self.release_first(holder, &is_relevant)
                .or_else(|| self.finish_first(holder, &is_relevant))
        })
    }

    /// The value that is used up, if this variable's permission has been consumed.
    fn used_up_owner(&self, var: Var) -> Option<Var> {
        self.state.context.entry(var)?.spent.as_ref()?;
        Some(match self.state.variables[var].name {
            Name::Hidden(owner, _) => self.state.representative(owner),
            _ => var,
        })
    }

    fn release_first(&self, holder: Var, is_relevant: &impl Fn(&Ty) -> bool) -> Option<String> {
        let function = self
            .state
            .context
            .facts(holder)
            .iter()
            .find(|fact| fact.ty.is_function())?;
        let gives = function.ty.under_foralls().parts()[1].result();
        let name = self
            .name_of(holder)
            .filter(|_| is_relevant(gives) && self.is_one_shot(holder))?;
        let next = self
            .clues
            .occasion
            .callee
            .and_then(|callee| self.name_of(callee));
        let next = next.map_or("this".into(), |callee| format!("this `{callee}`"));
        Some(format!(
            "call `{name} ()` before {next}, to get the permission back"
        ))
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
