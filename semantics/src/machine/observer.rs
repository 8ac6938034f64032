//! Recording what a step does to the permissions.
//!
//! What happens to handles is read off the instruction before and after it runs, so that the
//! rules that move evidence do no work for an observer.

use super::Machine;
use crate::Rule;
use crate::code::{Instruction, Slot, Source};
use crate::state::{Delivery, Frame};
use crate::trace::Change;

impl<'p> Machine<'p> {
    /// Tells the observer, if there is one, of something that a rule did to a token.
    #[inline(always)]
    pub(super) fn observe(&mut self, change: impl FnOnce(&Self) -> Change) {
        if self.changes.is_some() {
            self.record(change);
        }
    }

    #[cold]
    #[inline(never)]
    fn record(&mut self, change: impl FnOnce(&Self) -> Change) {
        let change = change(self);
        self.changes.get_or_insert_default().push(change);
    }

    /// Applies a rule, and lists what it took, then what it did to tokens, then what it gave.
    pub(super) fn advance_observed(&mut self) -> Rule {
        let frame = self.thread.frame;
        let instruction = self.instruction(frame.next);
        let taken = sources(instruction)
            .into_iter()
            .filter_map(|source| self.taking(source));
        self.changes = Some(taken.collect());
        let rule = self.advance();
        if matches!(rule, Rule::Demand | Rule::Wait) || self.outcome.is_some() {
            self.changes = Some(Vec::new());
            return rule;
        }
        if let Instruction::Seal(slot) = instruction {
            self.record(|this| Change::Sealed(this.thread.handle(*slot)));
        }
        for slot in filled(&frame, instruction, rule) {
            self.record(|this| {
                Change::Filled(
                    this.thread.handle(slot),
                    this.tokens(this.thread.cell(slot).look()),
                )
            });
        }
        rule
    }

    fn taking(&self, source: Source) -> Option<Change> {
        let handle = self.thread.handle(source.slot()?);
        Some(match source {
            Source::Move(_) => Change::Consumed(handle, self.tokens(self.peek(source))),
            _ => Change::Copied(handle),
        })
    }
}

fn sources(instruction: &Instruction) -> Vec<Source> {
    use Instruction as I;
    let parts = match instruction {
        I::Call(call) => return vec![call.function_evidence, call.argument_evidence],
        I::Convert {
            subject, coercions, ..
        } => return vec![*subject, *coercions],
        I::Give {
            evidence: source, ..
        }
        | I::Export {
            evidence: source, ..
        }
        | I::Bind { source, .. }
        | I::Enclose { source, .. }
        | I::Disclose { source, .. }
        | I::Unpack { source, .. } => return vec![*source],
        I::Pack { parts, .. } => parts,
        I::Closure { closure, .. }
        | I::Adapt {
            adapter: closure, ..
        }
        | I::Coercion {
            coercion: closure, ..
        } => &closure.evidence,
        _ => return Vec::new(),
    };
    parts.present.iter().map(|(_, source)| *source).collect()
}

/// The slots that a step has filled, in the activation that is at hand after it.
fn filled(frame: &Frame, instruction: &Instruction, rule: Rule) -> Vec<Slot> {
    use Instruction as I;
    use Rule::{Call, ConvertArgument, EnterAdapter, ForceCoercion, TailCall};
    let delivered = match frame.delivery {
        Delivery::Call(_, slot) => slot,
        Delivery::Retry(_) | Delivery::Discard => None,
    };
    let slot = match instruction {
        _ if matches!(
            rule,
            Call | TailCall | EnterAdapter | ConvertArgument | ForceCoercion
        ) =>
        {
            Some(Slot::PARAMETER)
        }
        I::Unpack { parts, .. } => return parts.present.iter().map(|(_, slot)| *slot).collect(),
        I::Call(call) => call.result_evidence,
        I::Return(_) => delivered,
        I::Construct { token: slot, .. }
        | I::Builtin { evidence: slot, .. }
        | I::Take { evidence: slot, .. } => *slot,
        I::Bind { into, .. }
        | I::Pack { into, .. }
        | I::Enclose { into, .. }
        | I::Disclose { into, .. }
        | I::Adapt { into, .. }
        | I::Coercion { into, .. }
        | I::Convert { into, .. } => Some(*into),
        _ => None,
    };
    slot.into_iter().collect()
}
