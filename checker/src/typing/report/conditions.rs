//! The side conditions that a derivation relies on, as questions for Z3.

use super::display::mode_name;
use super::skeleton::Skeletons;
use crate::conditions::{Condition, Question, Skeleton};
use crate::typing::permissions::{Entailment, Fact};
use crate::typing::types::{Head, Hypothesis, Name, Ty, Var};
use crate::typing::{Checker, List};
use mezzo_syntax::Span;
use mezzo_syntax::resolved::{Mode, TypeName};
use rustc_hash::FxHashSet;

/// Something that the search took the quick test's word for.
pub enum Obligation {
    Mode(Mode, Ty),
    Contradiction {
        owned: [(Var, Ty); 2],
        equalities: Vec<(Var, Var)>,
    },
    Separation {
        held: Vec<u32>,
        taken: Vec<Fact>,
    },
    Arithmetic(Entailment),
}

/// An obligation where it arose. It becomes a question once flexible variables are final.
pub struct Relied {
    span: Span,
    hypotheses: List<Hypothesis>,
    obligation: Obligation,
    description: String,
}

/// Numbers things in order of appearance.
pub(super) fn number<T: PartialEq>(seen: &mut Vec<T>, item: T) -> u32 {
    let position = seen
        .iter()
        .position(|known| *known == item)
        .unwrap_or(seen.len());
    seen.extend((position == seen.len()).then_some(item));
    position as u32
}

impl Checker<'_> {
    pub(in crate::typing) fn oblige(&mut self, obligation: Obligation) {
        let description = if self.options.describe_conditions {
            self.describe(&obligation)
        } else {
            String::new()
        };
        self.obligations.push(Relied {
            span: self.occasion.span,
            hypotheses: self.context.hypotheses.clone(),
            obligation,
            description,
        });
    }

    fn describe(&self, obligation: &Obligation) -> String {
        match obligation {
            Obligation::Mode(mode, ty) => format!("`{}` is {}", self.show(ty), mode_name(*mode)),
            Obligation::Contradiction { owned, .. } => {
                let [one, other] = owned
                    .each_ref()
                    .map(|(value, ty)| self.show_permission(Some(*value), ty));
                format!("`{one}` contradicts `{other}`")
            }
            Obligation::Separation { taken, .. } => {
                format!(
                    "`{}` are held apart",
                    taken
                        .iter()
                        .map(|fact| self.show_fact(fact))
                        .collect::<Vec<_>>()
                        .join("`, `")
                )
            }
            Obligation::Arithmetic(entailment) if entailment.goal.parts().is_empty() => {
                "the arithmetic facts are contradictory".into()
            }
            Obligation::Arithmetic(entailment) => {
                format!("`{}` holds", self.show(&entailment.goal))
            }
        }
    }

    /// The conditions of an accepted derivation, with those of the inferred facts that they use.
    pub(in crate::typing) fn conditions(&mut self) -> Vec<Condition> {
        if !self.diagnostics.is_empty() && !self.options.describe_conditions {
            return Vec::new();
        }
        let (mut conditions, mut used_facts) = (Vec::new(), Vec::new());
        for relied in std::mem::take(&mut self.obligations) {
            let mut skeletons = Skeletons::new(self, &relied.hypotheses, &mut used_facts);
            let question = skeletons.question(relied.obligation);
            conditions.push(Condition {
                span: relied.span,
                question,
                description: relied.description,
            });
            if let Some(limit) = self.budget.refill() {
                self.occasion.span = relied.span;
                self.give_up(limit);
                return Vec::new();
            }
        }
        let mut justified = FxHashSet::default();
        while let Some(name) = used_facts.pop() {
            if justified.insert(name) {
                conditions.extend(
                    [Mode::Duplicable, Mode::Exclusive]
                        .into_iter()
                        .filter_map(|mode| self.justify_fact(name, mode, &mut used_facts)),
                );
            }
        }
        conditions.dedup();
        conditions
    }

    /// An inferred fact must give its mode to every branch, with the facts of recursive uses assumed.
    fn justify_fact(
        &mut self,
        name: TypeName,
        mode: Mode,
        used_facts: &mut Vec<TypeName>,
    ) -> Option<Condition> {
        self.budget.refill();
        let (definition, written) = (self.definition(name).clone(), self.units.definition(name));
        let binders = written
            .parameters
            .iter()
            .map(|(_, binder)| *binder)
            .zip(&definition.parameters);
        let parameters: Vec<Ty> = binders
            .map(|(binder, kind)| Ty::var(self.variables.rigid(*kind, Name::Quantified(binder))))
            .collect();
        let mut hypotheses = definition.hypotheses.clone();
        for (mode, position) in definition.facts[mode as usize].as_ref()? {
            hypotheses.push(Hypothesis {
                mode: *mode,
                subject: parameters[*position].clone(),
                level: definition.level,
                depth: 0,
            });
        }
        let mut skeletons = Skeletons::new(self, &hypotheses, used_facts);
        let subject = Skeleton::Sum(
            definition
                .bodies()
                .iter()
                .map(|body| skeletons.of(&body.instantiate(&parameters)))
                .collect(),
        );
        let question = Question::Mode {
            hypotheses: skeletons.hypotheses(),
            mode,
            subject,
        };
        let description = match self.options.describe_conditions {
            true => format!(
                "`{}` has its inferred fact about being {}",
                self.show(&Ty::new(Head::Apply(name), parameters)),
                mode_name(mode)
            ),
            false => String::new(),
        };
        Some(Condition {
            span: written.span,
            question,
            description,
        })
    }
}

impl Skeletons<'_, '_> {
    fn question(&mut self, obligation: Obligation) -> Question {
        match obligation {
            Obligation::Mode(mode, ty) => Question::Mode {
                subject: self.of(&ty),
                mode,
                hypotheses: self.hypotheses(),
            },
            Obligation::Contradiction { owned, equalities } => {
                let mut values = Vec::new();
                let tags = match owned.each_ref().map(|(value, ty)| (*value, ty.head())) {
                    [(one, Head::Block(left)), (other, Head::Block(right))]
                        if left.owner == right.owner =>
                    {
                        vec![
                            (number(&mut values, one), left.branch),
                            (number(&mut values, other), right.branch),
                        ]
                    }
                    _ => Vec::new(),
                };
                Question::Contradiction {
                    tags,
                    owned: owned
                        .iter()
                        .map(|(value, ty)| (number(&mut values, *value), self.of(ty)))
                        .collect(),
                    equalities: equalities
                        .into_iter()
                        .map(|(one, other)| (number(&mut values, one), number(&mut values, other)))
                        .collect(),
                    hypotheses: self.hypotheses(),
                }
            }
            Obligation::Separation { held, taken } => {
                let mut permissions = Vec::new();
                Question::Separation {
                    taken: taken
                        .iter()
                        .map(|fact| (number(&mut permissions, fact.id), self.of(&fact.ty)))
                        .collect(),
                    held: held
                        .into_iter()
                        .map(|id| number(&mut permissions, id))
                        .collect(),
                    hypotheses: self.hypotheses(),
                }
            }
            Obligation::Arithmetic(entailment) => entailment.question,
        }
    }
}
