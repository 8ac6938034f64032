//! The calls that one thread has made from the user's own file, and that have not yet returned.

use super::tracer::Moment;
use mezzo_semantics::Rule;
use mezzo_semantics::trace::Change;
use mezzo_syntax::Span;
use mezzo_syntax::resolved::Site;

#[derive(Clone, Copy)]
pub struct Call {
    pub site: Site,
    pub span: Span,
    pub is_tail: bool,
    /// Whether its function is in the user's own file. That is known once any adapters are passed.
    pub is_own: Option<bool>,
    /// It has returned once the thread is back at this depth.
    depth: usize,
    effects_before: u64,
}

#[derive(Default)]
pub struct Calls {
    /// Outermost first.
    open: Vec<Call>,
    /// How many of the thread's steps have changed the heap.
    effects: u64,
}

/// Whether a rule is the whole call of a `builtin`.
pub fn is_primitive(rule: Rule) -> bool {
    (Rule::Arithmetic..=Rule::Spawn).contains(&rule)
}

impl Calls {
    pub fn innermost(&mut self) -> Option<&mut Call> {
        self.open.last_mut()
    }

    /// Notes the call that a step makes, if it makes one.
    pub fn start(&mut self, moment: &Moment) {
        let rule = moment.step.rule;
        let enters = matches!(
            rule,
            Rule::Call | Rule::TailCall | Rule::EnterAdapter | Rule::ConvertArgument
        );
        let Some((site, span)) = moment.before.next.filter(|_| enters || is_primitive(rule)) else {
            return;
        };
        let is_tail = enters && moment.depth_after() == moment.before.depth;
        let depth = moment.before.depth.saturating_sub(is_tail.into());
        // A loop of tail calls takes no room here either.
        self.open.pop_if(|it| it.is_tail && it.depth == depth);
        self.open.push(Call {
            site,
            span,
            is_tail,
            is_own: None,
            depth,
            effects_before: self.effects,
        });
    }

    pub fn note_effects(&mut self, rule: Rule, changes: &[Change]) {
        use Change::{Deposited, Minted, Withdrawn};
        use Rule::{ArrayClear, ArrayPut, ArrayRemove, Retag, Write};
        let moves = |it: &Change| matches!(it, Minted(_) | Deposited(..) | Withdrawn(..));
        let writes = matches!(rule, Write | Retag | ArrayPut | ArrayRemove | ArrayClear);
        self.effects += u64::from(writes || changes.iter().any(moves));
    }

    /// A call that has returned with this step, and whether the heap changed meanwhile.
    pub fn finish(&mut self, moment: &Moment) -> Option<(Call, bool)> {
        let call = self.open.pop_if(|it| moment.depth_after() <= it.depth)?;
        Some((call, call.effects_before < self.effects))
    }
}
