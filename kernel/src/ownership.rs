//! What the types of a derivation say about owning things, for the machine. No rule depends on it.
//!
//! It takes the types from the kernel's walk, and nothing from its verdict or its rules for modes.
//! So the machine still sees a wand copied when those rules are loosened. The walk goes on past a
//! refused proof or ghost step. At any other refusal it leaves the function, or the top level, and
//! nothing is said of the rest of that.

use crate::context::Permission;
use crate::derivation::{Form, Handle, ProofId, Var};
use crate::types::{Body, Ty};
use crate::{Flow, Kernel, Stop, deep};
use mezzo_syntax::resolved::{Mode, TypeName};
use rustc_hash::{FxHashMap, FxHashSet};

/// The evidence that is affine by its type, though it may hold no token or an array's.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Ownership {
    /// The proofs under a `witness` whose goal owns what it hides, as `{p: perm} (t | p)` does.
    pub one_shot_packs: FxHashSet<ProofId>,
    /// The handles whose type owns such a pack, or a variable or an abstract type that nothing
    /// calls duplicable.
    pub one_shot_handles: Vec<Handle>,
    /// The handles of an `array mut t`.
    pub mutable_arrays: Vec<Handle>,
    /// The handles whose type owns such an array, or is one.
    pub owners_of_mutable_arrays: Vec<Handle>,
}

/// What the walk has met.
#[derive(Default)]
pub struct Sightings {
    handles: Vec<(Handle, Ty)>,
    packs: Vec<(ProofId, Ty)>,
    /// What some constraint of duplicability mentions.
    constrained_variables: FxHashSet<Var>,
    constrained_types: FxHashSet<TypeName>,
}

/// Something that a type may own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Thing {
    /// Whatever the variable of an enclosing quantifier stands for.
    Bound(u32),
    MutableArray,
    /// Something affine whose evidence may be nothing.
    OneShot,
}

/// Whether each definition owns a thing. One that is still being asked about is taken not to.
type Answers = FxHashMap<(TypeName, Thing), bool>;

impl Kernel<'_> {
    /// Keeps a refusal as the verdict, but lets the walk see the types that come after it.
    pub(crate) fn see_past(&mut self, outcome: Flow) -> Flow {
        if self.options.finds_ownership && matches!(outcome, Err(Stop::Refused(_))) {
            self.note_refusal(outcome);
            return Ok(());
        }
        outcome
    }

    pub(crate) fn sight_handle(&mut self, handle: Handle, held: &Permission) {
        if self.options.finds_ownership {
            self.sightings.handles.push((handle, held.ty.clone()));
        }
    }

    pub(crate) fn sight_pack(&mut self, proof: ProofId, goal: &Ty) {
        if self.options.finds_ownership {
            self.sightings.packs.push((proof, goal.clone()));
        }
    }

    pub(crate) fn sight_constraint(&mut self, mode: Mode, subject: &Ty) {
        if self.options.finds_ownership && mode == Mode::Duplicable && self.spend(subject.size) {
            subject.contains(&mut |form| {
                match form {
                    Form::Var(var) => _ = self.sightings.constrained_variables.insert(var),
                    Form::Apply(name) => _ = self.sightings.constrained_types.insert(name),
                    _ => {}
                }
                false
            });
        }
    }

    /// Once the budget is spent a test may answer wrongly, so then nothing is said.
    pub(crate) fn ownership(&self) -> Ownership {
        let (mut found, answers) = (Ownership::default(), &mut Answers::default());
        for (proof, goal) in &self.sightings.packs {
            if self.owns_what_it_hides(goal, answers) {
                found.one_shot_packs.insert(*proof);
            }
        }
        for (handle, held) in &self.sightings.handles {
            if self.owns_outright(held, Thing::MutableArray, answers) {
                found.owners_of_mutable_arrays.push(*handle);
                let is_one = self.is_mutable_array(held);
                found.mutable_arrays.extend(is_one.then_some(*handle));
            } else if self.owns_outright(held, Thing::OneShot, answers) {
                found.one_shot_handles.push(*handle);
            }
        }
        if self.spend(0) {
            found
        } else {
            Ownership::default()
        }
    }

    /// No instance of such a type is duplicable, whatever its free variables stand for.
    fn owns_what_it_hides(&self, goal: &Ty, answers: &mut Answers) -> bool {
        let (mut body, mut hidden) = (goal, 0);
        while let (Form::Exists(_), [inner]) = body.view() {
            (body, hidden) = (inner, hidden + 1);
        }
        (0..hidden).any(|index| self.owns_outright(body, Thing::Bound(index), answers))
    }

    /// `{a} (a | duplicable a)` owns an `a`, but can be copied.
    fn owns_outright(&self, ty: &Ty, thing: Thing, answers: &mut Answers) -> bool {
        self.owns(ty, thing, answers) && !self.carries_constraint(ty)
    }

    fn carries_constraint(&self, ty: &Ty) -> bool {
        match ty.form {
            Form::Constrained(Mode::Duplicable) => true,
            Form::Arrow => false,
            _ => {
                self.spend(1)
                    && ty.within(|parts| parts.iter().any(|it| self.carries_constraint(it)))
            }
        }
    }

    /// A function owns nothing, and an abstract type is not known to.
    fn owns(&self, ty: &Ty, thing: Thing, answers: &mut Answers) -> bool {
        let parts = match ty.view() {
            _ if !self.spend(1) => return false,
            (Form::Bound(index), _) => return thing == Thing::Bound(index),
            (Form::Var(var), _) => {
                return thing == Thing::OneShot
                    && !self.sightings.constrained_variables.contains(&var);
            }
            (Form::Exists(_), _)
                if thing == Thing::OneShot && self.owns_what_it_hides(ty, answers) =>
            {
                return true;
            }
            (Form::Apply(name), _) => {
                return ty.within(|_| self.named_type_owns(ty, name, thing, answers));
            }
            (Form::Tuple | Form::Star | Form::Bar | Form::Exists(_), parts)
            | (Form::Block(_) | Form::Constrained(_), [parts @ .., _])
            | (Form::At | Form::Named, [_, parts @ ..]) => parts,
            _ => return false,
        };
        let thing = match thing {
            Thing::Bound(index) => Thing::Bound(index + ty.form.binds()),
            Thing::MutableArray | Thing::OneShot => thing,
        };
        ty.within(|_| parts.iter().any(|part| self.owns(part, thing, answers)))
    }

    fn named_type_owns(
        &self,
        ty: &Ty,
        name: TypeName,
        thing: Thing,
        answers: &mut Answers,
    ) -> bool {
        let definition = self.definition(name);
        let is_itself = match thing {
            Thing::Bound(_) => false,
            Thing::MutableArray => {
                self.is_mutable_array(ty) || self.definition_owns(name, thing, answers)
            }
            Thing::OneShot if self.sightings.constrained_types.contains(&name) => return false,
            Thing::OneShot => match definition.body {
                Body::Abstract => definition.facts[Mode::Duplicable as usize].is_none(),
                _ => self.definition_owns(name, thing, answers),
            },
        };
        is_itself
            || (0..).zip(ty.parts().iter().rev()).any(|(index, argument)| {
                self.owns(argument, thing, answers)
                    && self.definition_owns(name, Thing::Bound(index), answers)
            })
    }

    fn definition_owns(&self, name: TypeName, thing: Thing, answers: &mut Answers) -> bool {
        if let Some(known) = answers.get(&(name, thing)) {
            return *known;
        }
        answers.insert((name, thing), false);
        let mut bodies = self.definition(name).bodies().iter();
        let answer = deep(|| bodies.any(|body| self.owns_outright(body, thing, answers)));
        answers.insert((name, thing), answer);
        answer
    }

    fn is_mutable_array(&self, ty: &Ty) -> bool {
        let is_primitive = |ty: &Ty, word: &str| {
            matches!(ty.form, Form::Apply(name) if {
                let home = self.units.unit(name.file);
                home.is_bundled && home.name == "autoarray" && self.units.definition(name).name == word
            })
        };
        is_primitive(ty, "array") && is_primitive(&self.unalias(ty.parts()[0].clone()), "mut")
    }
}
