//! Erasing ghost steps.

use super::{Eraser, Evidence};
use mezzo_kernel::derivation::{Handle, Many, Source, Step, Var, Variable};
use mezzo_semantics::certificate::{Ghost, ONE_SHOT, Operation};
use mezzo_syntax::resolved::Kind;

impl Eraser<'_> {
    pub(super) fn step(&mut self, step: Step, code: &mut Vec<Operation>) {
        match step {
            Step::Split { source, parts } => self.unpack(source, None, parts, code),
            Step::Destructure {
                source,
                branch,
                structure,
                parts,
                ..
            } => {
                self.unpack(
                    source,
                    branch.map(|branch| (branch, structure)),
                    parts,
                    code,
                );
            }
            Step::Open {
                source: source @ Source::Move(_),
                witnesses,
                into,
            } if self.may_be_one_shot(source, witnesses) && !self.is_weightless(into) => {
                code.push(Operation::Unpack {
                    source: self.take(source),
                    branch: Some(ONE_SHOT),
                    parts: vec![self.fill(into)],
                });
            }
            Step::Open { source, into, .. }
            | Step::Instantiate { source, into, .. }
            | Step::Distribute { source, into }
            | Step::Unfold { source, into, .. } => self.rename(source, into, code),
            Step::StartAdopting { source, into, .. } => {
                self.rename(Source::Move(source), into, code)
            }
            Step::Seal { source, into } => {
                self.rename(Source::Move(source), into, code);
                if let Evidence::Owned(place) = self.evidence_of(into) {
                    code.push(Operation::Seal(place));
                }
            }
            Step::Have { proof, into, .. } => self.bind(into, code, |it| it.proof(proof)),
            Step::Probe(number) => code.extend(self.remarks.claims.get(number as usize).cloned()),
            _ if step.ends_the_path() => code.push(Operation::Unreachable),
            _ => {}
        }
    }

    /// A pack that hides only values owns nothing by them.
    fn may_be_one_shot(&self, pack: Source, witnesses: Many<Var>) -> bool {
        let mut variables = witnesses
            .iter()
            .map_while(|it| self.derivation.variables.get(it.index()));
        matches!(self.evidence_of(pack.handle()), Evidence::Owned(_))
            && variables.any(|it| matches!(it, Variable::Hidden(Kind::Type | Kind::Perm, _)))
    }

    /// The parts of nothing are nothing, so they need no places.
    fn unpack(
        &mut self,
        source: Source,
        block: Option<(u32, Handle)>,
        parts: Many<Handle>,
        code: &mut Vec<Operation>,
    ) {
        let (source, (branch, token)) = (self.take(source), block.unzip());
        if !matches!(source, Ghost::Nothing) || token.is_some_and(|it| !self.is_weightless(it)) {
            let parts = token
                .into_iter()
                .chain(parts.iter())
                .map(|it| self.fill(it))
                .collect();
            code.push(Operation::Unpack {
                source,
                branch,
                parts,
            });
        }
    }

    /// A step that changes only the type leaves the evidence where it is.
    fn rename(&mut self, source: Source, into: Handle, code: &mut Vec<Operation>) {
        let evidence = match (source, self.evidence_of(source.handle())) {
            (Source::Copy(original), Evidence::Owned(place)) => {
                let uses = &mut self.uses[original.index()];
                if uses.is_moved {
                    return self.bind(into, code, |_| Ghost::Copy(place));
                }
                uses.is_shared = true;
                Evidence::Shared(place)
            }
            (_, evidence) => {
                self.take(source);
                evidence
            }
        };
        self.set(into, evidence);
    }

    pub(super) fn bind(
        &mut self,
        into: Handle,
        code: &mut Vec<Operation>,
        ghost: impl FnOnce(&mut Self) -> Ghost,
    ) {
        if !self.is_weightless(into) {
            let ghost = ghost(self);
            code.extend(self.fill(into).map(|place| Operation::Bind(place, ghost)));
        }
    }
}

/// The steps that the kernel checks: those up to the first that ends the path.
pub(super) fn reached(steps: &[Step]) -> &[Step] {
    let end = steps.iter().position(|step| step.ends_the_path());
    end.map_or(steps, |end| &steps[..=end])
}
