//! Which types are duplicable, and which exclusive.

use super::{Body, Definition, Ty};
use crate::Kernel;
use crate::context::Constraint;
use crate::derivation::{Form, Var, Variable};
use mezzo_syntax::resolved::{Mode, TypeName};

pub const MODES: [Mode; 2] = [Mode::Duplicable, Mode::Exclusive];

/// One question in progress.
#[derive(Default)]
struct Inquiry<'c> {
    assumed: &'c [Constraint],
    /// The constraints met on the way, each with how many quantifiers had been entered.
    met: Vec<(Mode, Ty, usize)>,
    /// For each quantifier entered, outermost first: whether its variable has both modes.
    bound: Vec<bool>,
    /// The parameters of a definition. They have whatever modes are needed of them.
    parameters: &'c [Var],
    needed: Vec<(Mode, usize)>,
}

/// The constraints that whoever holds a type knows: those outside its quantifiers and arrows.
pub fn carried_constraints<'t>(ty: &'t Ty, found: &mut Vec<(Mode, &'t Ty)>) {
    let parts = match ty.view() {
        (Form::Constrained(mode), [body, subject]) => {
            found.push((mode, subject));
            std::slice::from_ref(body)
        }
        (Form::Block(_), [parts @ .., _])
        | (Form::Tuple | Form::Bar | Form::Star | Form::At | Form::Named, parts) => parts,
        _ => return,
    };
    ty.within(|_| parts.iter().for_each(|it| carried_constraints(it, found)));
}

impl Kernel<'_> {
    /// Whether a constraint on the type holds.
    pub(crate) fn has_mode_under(&self, assumed: &[Constraint], ty: &Ty, mode: Mode) -> bool {
        self.mode(ty, mode, &mut Inquiry::under(assumed))
    }

    /// Whether a type that is held has the mode.
    pub(crate) fn is_held_with_mode(&self, assumed: &[Constraint], ty: &Ty, mode: Mode) -> bool {
        self.mode_of_whole(ty, mode, &mut Inquiry::under(assumed))
    }

    /// ```text
    /// data N a = B1 | … | Bn    F is a set of constraints on the parameters a
    /// each m Bi, given F, carried(Bi), the facts of its group and the constraints in scope
    /// ────────────────────────────────────────────────────────────────────────────────────
    /// fact F => m (N a)
    ///
    /// alias N a = t    m t, given F    no constraint is in scope
    /// ────────────────────────────────────────────────────────── infer-fact
    /// fact F => m (N a)
    /// ```
    /// An alias equals its body, so it has no mode that its bare body lacks.
    pub(super) fn infer_facts(
        &mut self,
        definition: &Definition,
    ) -> [Option<Vec<(Mode, usize)>>; 2] {
        let parameters = self.fresh_parameters(definition);
        let arguments: Vec<Ty> = parameters.iter().copied().map(Ty::var).collect();
        let at_parameters = |body| self.substitute(body, &arguments);
        let bodies: Vec<Ty> = definition.bodies().iter().map(at_parameters).collect();
        MODES.map(|mode| {
            let mut inquiry = Inquiry::under(&definition.constraints);
            inquiry.parameters = &parameters;
            let holds = bodies.iter().all(|body| match definition.body {
                Body::Alias(_) => {
                    !definition.is_transparent() && self.mode(body, mode, &mut inquiry)
                }
                _ => self.mode_of_whole(body, mode, &mut inquiry),
            });
            inquiry
                .needed
                .sort_by_key(|(mode, position)| (*position, *mode as usize));
            inquiry.needed.dedup();
            holds.then_some(inquiry.needed)
        })
    }

    pub(crate) fn fresh_parameters(&mut self, definition: &Definition) -> Vec<Var> {
        let declare = |kind: &_| self.context.declare(Variable::Plain(*kind));
        definition.parameters.iter().map(declare).collect()
    }

    /// Whether a part of a definition has the mode at some arguments.
    pub(crate) fn may_have_mode(&self, ty: &Ty, mode: Mode, parameters: &[Var]) -> bool {
        let mut inquiry = Inquiry::under(&self.context.constraints);
        inquiry.parameters = parameters;
        self.mode(ty, mode, &mut inquiry)
    }

    /// ```text
    /// m t is assumed                    C is mutable
    /// ──────────────      ────────      ─────────────────
    /// m t                 m nobody      exclusive C { … }
    ///
    /// ───────────────────────────────────────────────────────────────────────
    /// duplicable unknown, dynamic, empty, =x, t -> u, and any arithmetic fact
    ///
    /// duplicable t, u, p and q    C is immutable
    /// ─────────────────────────────────────────────────────────────────────
    /// duplicable (t, u), (t | p), p * q, x @ t, and C { f: t | p } adopts v
    ///
    /// m t           exclusive t, and the next rule does not apply      exclusive u
    /// ────────      ─────────────────────────────────────────────      ──────────────────────────
    /// m (x: t)      exclusive (t | p)                                  exclusive (=x | … x @ u …)
    ///
    /// m t, given carried(t) and both modes of a      m t, given carried(t)    a is new
    /// ─────────────────────────────────────────      ─────────────────────────────────
    /// m ([a] t)                                      m ({a} t)
    ///
    /// m t, given carried(t | m' u)      fact m1 a1 => … => m (N a)    each mi ui
    /// ────────────────────────────      ──────────────────────────────────────── mode
    /// m (t | m' u)                      m (N u)
    /// ```
    /// `carried(t)` is what [`carried_constraints`] finds.
    fn mode(&self, ty: &Ty, mode: Mode, inquiry: &mut Inquiry) -> bool {
        if self.is_assumed(ty, mode, inquiry) {
            return true;
        }
        let is_duplicable = mode == Mode::Duplicable;
        let mut all = |parts: &[Ty]| {
            self.spend(1) && ty.within(|_| parts.iter().all(|part| self.mode(part, mode, inquiry)))
        };
        match ty.view() {
            (Form::Unknown | Form::Dynamic | Form::Empty | Form::Singleton | Form::Arrow, _)
            | (Form::Compare(_) | Form::Either, _) => is_duplicable,
            (Form::Nobody, _) => true,
            (Form::Block(constructor), _) if self.is_mutable(constructor) => !is_duplicable,
            (Form::Block(_), [parts @ .., _])
            | (Form::Tuple | Form::Star, parts)
            | (Form::At, [_, parts @ ..]) => is_duplicable && all(parts),
            (Form::Bar, parts) if is_duplicable => all(parts),
            (Form::Bar, _) => all(&[self.owner_part(ty)]),
            (Form::Named, [_, body @ ..]) | (Form::Consumes, body) => all(body),
            (Form::Constrained(_), _) => self.mode_of_whole(ty, mode, inquiry),
            (Form::Forall(_) | Form::Exists(_), [body]) => {
                inquiry.bound.push(matches!(ty.form, Form::Forall(_)));
                let holds = self.mode_of_whole(body, mode, inquiry);
                inquiry.bound.pop();
                holds
            }
            (Form::Bound(index), _) => {
                inquiry.bound.iter().rev().nth(index as usize) == Some(&true)
            }
            (Form::Var(var), _) => {
                let position = inquiry.parameters.iter().position(|it| *it == var);
                inquiry
                    .needed
                    .extend(position.map(|position| (mode, position)));
                position.is_some()
            }
            (Form::Apply(name), _) if self.definition(name).is_seen_through(inquiry.subjects()) => {
                let body = self.expand(ty);
                body.is_some_and(|body| crate::deep(|| self.mode(&body, mode, inquiry)))
            }
            (Form::Apply(name), arguments) => {
                ty.within(|_| self.by_fact(name, arguments, mode, inquiry))
            }
            _ => false,
        }
    }

    /// A constraint holds of equal values too, but not by an equality that only an inner function
    /// knows: that function captures when it is built, and may never be called.
    fn is_assumed(&self, ty: &Ty, mode: Mode, inquiry: &Inquiry) -> bool {
        let is_it = |known: &Constraint| {
            known.mode == mode && self.spend(1) && self.alike_at(known.depth, &known.subject, ty)
        };
        let was_met = |(known, subject, under): &(Mode, Ty, usize)| {
            *known == mode
                && self.alike_at(0, &self.shifted(subject, inquiry.bound.len() - under), ty)
        };
        inquiry.assumed.iter().any(is_it) || inquiry.met.iter().any(was_met)
    }

    /// The mode of a whole under the constraints that its parts carry. A bare tuple is not a
    /// whole, since [`Self::implied_constraints`] passes its mode on to each of its parts.
    fn mode_of_whole(&self, whole: &Ty, mode: Mode, inquiry: &mut Inquiry) -> bool {
        let mut carried = Vec::new();
        if !self.spend(whole.size) {
            return false;
        }
        carried_constraints(whole, &mut carried);
        let (outer, under) = (inquiry.met.len(), inquiry.bound.len());
        let met = |(mode, subject): (Mode, &Ty)| (mode, subject.clone(), under);
        inquiry.met.extend(carried.into_iter().map(met));
        let mut body = whole;
        while let (Form::Constrained(_), [inner, _]) = body.view()
            && !self.is_assumed(body, mode, inquiry)
        {
            body = inner;
        }
        let holds = whole.within(|_| self.mode(body, mode, inquiry));
        inquiry.met.truncate(outer);
        holds
    }

    fn by_fact(&self, name: TypeName, arguments: &[Ty], mode: Mode, inquiry: &mut Inquiry) -> bool {
        let Some(premises) = &self.definition(name).facts[mode as usize] else {
            return false;
        };
        self.spend(1)
            && premises.iter().all(|(needed, position)| {
                let argument = &arguments[*position];
                (mode == Mode::Duplicable || self.may_make_exclusive(name, argument))
                    && self.mode(argument, *needed, inquiry)
            })
    }

    /// `[a] a` has both modes, which is harmless as it has no values. But the machine makes an
    /// `array m a` for any `m`, and one with both modes would contradict its own copy. So a
    /// primitive type is exclusive only at its own module's markers, such as `mut`.
    fn may_make_exclusive(&self, name: TypeName, argument: &Ty) -> bool {
        let is_primitive = name.file != self.unit.file
            && self.units.unit(name.file).is_bundled
            && matches!(self.definition(name).body, Body::Abstract);
        !is_primitive
            || matches!(self.unalias(argument.clone()).form, Form::Apply(it) if it.file == name.file)
    }

    /// The part of `t | p` that describes the value: `u` in `(=x | x @ u)`, and otherwise `t`.
    pub(crate) fn owner_part(&self, bar: &Ty) -> Ty {
        let (value, permissions) = (&bar.parts()[0], &bar.parts()[1..]);
        let described = match self.unalias(value.clone()).view() {
            (Form::Singleton, [name]) => self.said_of(name, permissions),
            _ => None,
        };
        described.unwrap_or_else(|| value.clone())
    }

    /// The type that the first conjunct about a value gives it.
    fn said_of(&self, name: &Ty, permissions: &[Ty]) -> Option<Ty> {
        permissions
            .iter()
            .find_map(|it| match self.unalias(it.clone()).view() {
                (Form::Star, conjuncts) if self.spend(1) => {
                    crate::deep(|| self.said_of(name, conjuncts))
                }
                (Form::At, [subject, ty]) if self.identical(name, subject) => Some(ty.clone()),
                _ => None,
            })
    }
}

impl<'c> Inquiry<'c> {
    fn subjects(&self) -> impl Iterator<Item = &Ty> {
        let assumed = self.assumed.iter().map(|it| &it.subject);
        assumed.chain(self.met.iter().map(|(_, subject, _)| subject))
    }

    fn under(assumed: &'c [Constraint]) -> Self {
        Self {
            assumed,
            ..Self::default()
        }
    }
}
