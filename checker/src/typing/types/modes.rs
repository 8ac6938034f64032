//! Whether a type is duplicable or exclusive, or can be made so by demands on flexible variables.

use super::definitions::Facts;
use super::{Body, Definition, Head, Hypothesis, Level, Name, Ty, Var};
use crate::typing::{State, deep};
use mezzo_syntax::resolved::{Mode, TypeName};
use std::ops::RangeInclusive;

/// One test in progress.
struct Inquiry<'h> {
    assumed: Vec<&'h Hypothesis>,
    /// The constraints met on the way, each with how many quantifiers had been entered.
    met: Vec<(Mode, Ty, usize)>,
    /// For each quantifier entered, outermost first: whether its variable has both modes.
    bound: Vec<bool>,
    /// If present, it collects what flexible variables would have to satisfy.
    needs: Option<Vec<(Mode, Var)>>,
}

impl<'h> Inquiry<'h> {
    fn subjects(&self) -> impl Iterator<Item = &Ty> {
        let assumed = self.assumed.iter().map(|it| &it.subject);
        assumed.chain(self.met.iter().map(|(_, subject, _)| subject))
    }

    fn new(hypotheses: impl Iterator<Item = &'h Hypothesis>, may_demand: bool) -> Self {
        Self {
            assumed: hypotheses.collect(),
            met: Vec::new(),
            bound: Vec::new(),
            needs: may_demand.then(Vec::new),
        }
    }
}

impl State<'_> {
    /// Whether the type has the mode, by the constraints of the functions at these depths.
    pub(in crate::typing) fn has_mode_at(
        &self,
        ty: &Ty,
        mode: Mode,
        depths: RangeInclusive<u32>,
    ) -> bool {
        let hypotheses = self
            .context
            .hypotheses
            .iter()
            .filter(|hypothesis| depths.contains(&hypothesis.depth));
        self.mode_of(ty, mode, &mut Inquiry::new(hypotheses, false))
    }

    pub(in crate::typing) fn has_mode(&self, ty: &Ty, mode: Mode) -> bool {
        self.has_mode_at(ty, mode, 0..=u32::MAX)
    }

    pub(in crate::typing) fn is_always_duplicable(&self, ty: &Ty) -> bool {
        self.mode_of(
            ty,
            Mode::Duplicable,
            &mut Inquiry::new(std::iter::empty(), false),
        )
    }

    /// Makes the type have the mode, by the constraints known at `level`, through demands on its
    /// flexible variables.
    pub(in crate::typing) fn demand_mode(&mut self, ty: &Ty, mode: Mode, level: Level) -> bool {
        let hypotheses = self
            .context
            .hypotheses
            .iter()
            .filter(|hypothesis| hypothesis.level <= level);
        let Some(needs) = self.needs(ty, mode, hypotheses) else {
            return false;
        };
        needs
            .into_iter()
            .for_each(|(mode, var)| self.variables.demand(var, mode));
        true
    }

    /// What the flexible variables of a type must satisfy for it to have the mode, if it can.
    pub(in crate::typing) fn needs<'h>(
        &self,
        ty: &Ty,
        mode: Mode,
        hypotheses: impl Iterator<Item = &'h Hypothesis>,
    ) -> Option<Vec<(Mode, Var)>> {
        let mut inquiry = Inquiry::new(hypotheses, true);
        self.mode_of(ty, mode, &mut inquiry)
            .then_some(inquiry.needs)
            .flatten()
    }

    /// A concrete type has a mode under the weakest premises that give it to every branch.
    pub(super) fn infer_facts(&mut self, definition: &Definition) -> Facts {
        if definition.is_transparent() {
            return [None, None];
        }
        let parameters: Vec<Var> = definition
            .parameters
            .iter()
            .map(|kind| self.variables.flexible(*kind, Name::Anonymous))
            .collect();
        let arguments: Vec<Ty> = parameters.iter().copied().map(Ty::var).collect();
        let bodies: Vec<Ty> = definition
            .bodies()
            .iter()
            .map(|body| body.instantiate(&arguments))
            .collect();
        [Mode::Duplicable, Mode::Exclusive].map(|mode| {
            let mut premises = Vec::new();
            for body in &bodies {
                let mut inquiry = Inquiry::new(definition.hypotheses.iter(), true);
                // An alias equals its body, so it must have no mode that its bare body lacks.
                let holds = match definition.body {
                    Body::Alias(_) => self.mode_of(body, mode, &mut inquiry),
                    _ => self.mode_under_constraints(body, mode, &mut inquiry),
                };
                holds.then_some(())?;
                for (needed, var) in inquiry.needs? {
                    premises.push((
                        needed,
                        parameters.iter().position(|parameter| *parameter == var)?,
                    ));
                }
            }
            premises.sort_by_key(|(mode, position)| (*position, *mode as usize));
            premises.dedup();
            Some(premises)
        })
    }

    /// Whoever holds a type knows every constraint that it carries outside its quantifiers.
    fn carried_constraints(&self, ty: &Ty, found: &mut Vec<(Mode, Ty)>) {
        let ty = self.variables.resolve(ty);
        let parts = match ty.view() {
            (Head::Constrained(mode), [body, subject]) => {
                found.push((mode, self.resolve(subject)));
                std::slice::from_ref(body)
            }
            (Head::Block(_), [parts @ .., _])
            | (
                Head::Tuple | Head::Bar | Head::Returns | Head::Star | Head::At | Head::Named,
                parts,
            ) => parts,
            _ => return,
        };
        if self.budget.spend() {
            deep(|| {
                parts
                    .iter()
                    .for_each(|part| self.carried_constraints(part, found))
            });
        }
    }

    /// The mode of a whole under the constraints that its parts carry. A bare tuple or bar does not
    /// count as a whole, since [`Self::with_constraint`] passes its mode on to each of its parts.
    fn mode_under_constraints(&self, mut ty: &Ty, mode: Mode, inquiry: &mut Inquiry) -> bool {
        let mut carried = Vec::new();
        self.carried_constraints(ty, &mut carried);
        if carried.is_empty() {
            return self.mode_of(ty, mode, inquiry);
        }
        let (met, under) = (inquiry.met.len(), inquiry.bound.len());
        let placed = |(mode, subject)| (mode, subject, under);
        inquiry.met.extend(carried.into_iter().map(placed));
        while let (Head::Constrained(_), [body, _]) = ty.view()
            && !self.is_assumed(ty, mode, inquiry)
        {
            ty = body;
        }
        let holds = self.mode_of(ty, mode, inquiry);
        inquiry.met.truncate(met);
        holds
    }

    fn mode_of(&self, ty: &Ty, mode: Mode, inquiry: &mut Inquiry) -> bool {
        let ty = self.variables.resolve(ty);
        if self.is_assumed(ty, mode, inquiry) {
            return true;
        }
        let duplicable = mode == Mode::Duplicable;
        let mut all = |parts: &[Ty]| {
            self.budget.spend()
                && deep(|| parts.iter().all(|part| self.mode_of(part, mode, inquiry)))
        };
        match ty.view() {
            (
                Head::Unknown
                | Head::Dynamic
                | Head::Empty
                | Head::Singleton
                | Head::Arrow
                | Head::Compare(_)
                | Head::Either,
                _,
            ) => duplicable,
            (Head::Nobody, _) => true,
            (Head::Block(constructor), _) if self.definitions.is_mutable(constructor) => {
                !duplicable
            }
            (Head::Block(_), [parts @ .., _])
            | (Head::Tuple | Head::Star, parts)
            | (Head::At, [_, parts @ ..]) => duplicable && all(parts),
            (Head::Bar | Head::Returns, parts) if duplicable => all(parts),
            (Head::Bar | Head::Returns, _) => all(&[self.owner_part(ty)]),
            (Head::Constrained(_), _) => deep(|| self.mode_under_constraints(ty, mode, inquiry)),
            (Head::Named, [_, body]) | (Head::Consumes, [body]) => all(std::slice::from_ref(body)),
            (Head::Forall(_), [body]) => self.mode_under_binder(body, true, mode, inquiry),
            (Head::Exists(_), [body]) => self.mode_under_binder(body, false, mode, inquiry),
            (Head::Bound(index), _) => inquiry
                .bound
                .iter()
                .rev()
                .nth(index as usize)
                .is_some_and(|has_both_modes| *has_both_modes),
            (Head::Var(var), _) => self.mode_of_flexible(var, mode, inquiry),
            (Head::Apply(name), _)
                if self.definitions[name].is_seen_through(inquiry.subjects()) =>
            {
                let body = self.expand_alias(ty);
                body.is_some_and(|body| deep(|| self.mode_of(&body, mode, inquiry)))
            }
            (Head::Apply(name), arguments) => {
                let by_fact = |premises: &Vec<(Mode, usize)>, inquiry: &mut Inquiry| {
                    self.budget.spend()
                        && deep(|| {
                            premises.iter().all(|(mode, position)| {
                                self.mode_of(&arguments[*position], *mode, inquiry)
                            })
                        })
                };
                self.definitions[name].facts[mode as usize]
                    .as_ref()
                    .filter(|premises| {
                        duplicable || self.is_truly_exclusive(name, premises, arguments)
                    })
                    .is_some_and(|premises| by_fact(premises, inquiry))
            }
            _ => false,
        }
    }

    /// `[a] a` has both modes, which is harmless as it has no values. But the machine makes an
    /// `array m a` for any `m`, and one with both modes would contradict its own copy. So a
    /// primitive type is exclusive only at its own module's markers, such as `mut`.
    fn is_truly_exclusive(
        &self,
        name: TypeName,
        premises: &[(Mode, usize)],
        arguments: &[Ty],
    ) -> bool {
        let is_primitive = name.file != self.definitions.unit.file
            && self.definitions.units.unit(name.file).is_bundled
            && matches!(self.definitions[name].body, Body::Abstract);
        let is_marker = |argument: &Ty| matches!(self.unalias(argument).head(), Head::Apply(marker) if marker.file == name.file);
        !is_primitive
            || premises
                .iter()
                .all(|(_, position)| is_marker(&arguments[*position]))
    }

    /// The part of `t | p` that describes the value: `u` in `(=x | x @ u)`, and otherwise `t`.
    fn owner_part(&self, bar: &Ty) -> Ty {
        let (value, permissions) = (&bar.parts()[0], &bar.parts()[1..]);
        let described = match self.unalias(value).view() {
            (Head::Singleton, [name]) => self.said_of(name, permissions),
            _ => None,
        };
        described.unwrap_or_else(|| value.clone())
    }

    /// The type that the first conjunct about a value gives it.
    fn said_of(&self, name: &Ty, permissions: &[Ty]) -> Option<Ty> {
        permissions
            .iter()
            .find_map(|it| match self.unalias(it).view() {
                (Head::Star, conjuncts) if self.budget.spend() => {
                    deep(|| self.said_of(name, conjuncts))
                }
                (Head::At, [anchor, ty]) if self.identical(anchor, name) => Some(ty.clone()),
                _ => None,
            })
    }

    fn mode_under_binder(
        &self,
        body: &Ty,
        has_both_modes: bool,
        mode: Mode,
        inquiry: &mut Inquiry,
    ) -> bool {
        inquiry.bound.push(has_both_modes);
        let holds = deep(|| self.mode_under_constraints(body, mode, inquiry));
        inquiry.bound.pop();
        holds
    }

    fn is_assumed(&self, ty: &Ty, mode: Mode, inquiry: &Inquiry) -> bool {
        let is_it = |assumed: Mode, subject: &Ty, depth: u32| {
            assumed == mode && self.alike_at(depth, subject, ty)
        };
        let was_met = |(met, subject, under): &(Mode, Ty, usize)| {
            self.budget.spend_on_copying(subject.size() as usize);
            is_it(
                *met,
                &subject.shifted((inquiry.bound.len() - under) as u32),
                0,
            )
        };
        let mut assumed = inquiry.assumed.iter();
        assumed.any(|it| is_it(it.mode, &it.subject, it.depth)) || inquiry.met.iter().any(was_met)
    }

    fn mode_of_flexible(&self, var: Var, mode: Mode, inquiry: &mut Inquiry) -> bool {
        match &mut inquiry.needs {
            _ if self.variables[var].demands[mode as usize] => true,
            Some(needs) if self.variables[var].is_flexible => {
                needs.push((mode, var));
                true
            }
            _ => false,
        }
    }
}
