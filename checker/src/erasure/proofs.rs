//! Erasing proofs, which build evidence.

use super::Eraser;
use super::steps::reached;
use mezzo_kernel::derivation::{self as typed, Many, Proof, ProofId, Source, Step};
use mezzo_semantics::certificate::{Adapter, Coercion, Conversion, Ghost, ONE_SHOT};
use mezzo_syntax::resolved::TypeName;

impl Eraser<'_> {
    pub(super) fn proof(&mut self, id: ProofId) -> Ghost {
        let Some(is_used @ false) = self.is_proof_used.get_mut(id.index()) else {
            return Ghost::Nothing;
        };
        *is_used = true;
        stacker::maybe_grow(256 << 10, 16 << 20, || {
            match &self.derivation.proofs[id.index()] {
                Proof::Use(source) => self.take(*source),
                Proof::Conjunction(parts) => self.pack(None, *parts),
                Proof::Structure {
                    source,
                    branch,
                    adoptees,
                    parts,
                } => {
                    let mut token = self.take(*source);
                    if let Some(coercion) = adoptees
                        .as_ref()
                        .filter(|_| !matches!(token, Ghost::Nothing))
                    {
                        let coercion = Box::new(self.coercion(coercion));
                        token = Ghost::ConvertAdoptees {
                            token: Box::new(token),
                            coercion,
                        };
                    }
                    self.pack(branch.map(|branch| (branch, token)), *parts)
                }
                Proof::Witness(_, inner) if self.ownership.one_shot_packs.contains(inner) => {
                    Ghost::Pack {
                        branch: Some(ONE_SHOT),
                        parts: vec![self.proof(*inner)],
                    }
                }
                Proof::Fold(_, inner) | Proof::Witness(_, inner) | Proof::Generalise(_, inner) => {
                    self.proof(*inner)
                }
                Proof::Convert {
                    source,
                    name,
                    arguments,
                } => self.convert(*source, *name, arguments),
                Proof::Adapt(adapter) => Ghost::Adapt(Box::new(self.adapter(adapter))),
                _ => Ghost::Nothing,
            }
        })
    }

    fn pack(&mut self, block: Option<(u32, Ghost)>, parts: Many<ProofId>) -> Ghost {
        let (branch, token) = block.unzip();
        let parts: Vec<Ghost> = token
            .into_iter()
            .chain(parts.iter().map(|it| self.proof(it)))
            .collect();
        match parts.iter().all(|part| matches!(part, Ghost::Nothing)) {
            true => Ghost::Nothing,
            false => Ghost::Pack { branch, parts },
        }
    }

    fn convert(
        &mut self,
        source: Source,
        name: TypeName,
        arguments: &[typed::Conversion],
    ) -> Ghost {
        if arguments
            .iter()
            .all(|it| *it == typed::Conversion::default())
        {
            return self.take(source);
        }
        let conversion = |it: &typed::Conversion| Conversion {
            forward: it.forward.as_ref().map(|it| self.coercion(it)),
            backward: it.backward.as_ref().map(|it| self.coercion(it)),
        };
        Ghost::Convert {
            arguments: arguments.iter().map(conversion).collect(),
            subject: Box::new(self.take(source)),
            name,
        }
    }

    fn adapter(&mut self, adapter: &typed::Adapter) -> Adapter {
        let after = adapter
            .after
            .as_ref()
            .filter(|_| !is_dead(&adapter.before.steps));
        Adapter {
            itself: adapter.itself.and_then(|itself| self.fill(itself)),
            before: self.coercion(&adapter.before),
            function: self.take(Source::Copy(adapter.function)),
            after: after.map(|after| self.coercion(after)),
        }
    }

    fn coercion(&mut self, coercion: &typed::Coercion) -> Coercion {
        let (parameter, mut body) = (self.parameter(coercion.supposed), Vec::new());
        reached(&coercion.steps)
            .iter()
            .for_each(|step| self.step(*step, &mut body));
        let result = match is_dead(&coercion.steps) {
            true => Ghost::Nothing,
            false => self.proof(coercion.proof),
        };
        Coercion {
            parameter,
            body,
            result,
        }
    }
}

fn is_dead(steps: &[Step]) -> bool {
    steps.iter().any(|step| step.ends_the_path())
}
