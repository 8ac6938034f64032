//! Rigid and flexible variables.
//!
//! Each variable has a level: the time at which it came to be known. A flexible variable may only
//! stand for a type whose rigid variables are no younger than itself, so nothing escapes its scope
//! and no choice depends on the future.
//!
//! # Note: Horizons
//!
//! Variables are numbered in the order in which the search makes them. A *horizon* is the number
//! that the next one will get, so it tells the old from the new: a join keeps what is about
//! variables below the horizon of its fork, and renames the rest.
//!
//! ```text
//! let x = … in                       x is below the horizon
//! if c then (let y = … in y) else x  y is not, so nothing after the join may mention it
//! ```
//!
//! A level is not a number of this kind. A field of `x` that is first read in the arm gets a new
//! variable, above the horizon, with the old level of `x`: it was there all along.

use super::{Head, Quantifier, Ty};
use crate::typing::{State, deep};
use mezzo_kernel::derivation::{self, Handle, Many, Variable};
use mezzo_syntax::Span;
use mezzo_syntax::resolved::{Binder, Constructor, Kind, Mode};

/// A variable of any kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(u32);

impl Var {
    /// The anchor of abstract permissions, which are about no value.
    pub const FLOATING: Var = Var(0);
    /// The anchor of permissions that wait for a flexible variable.
    pub const PENDING: Var = Var(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<derivation::Var> for Var {
    fn from(var: derivation::Var) -> Self {
        Self(var.0)
    }
}

impl From<Var> for derivation::Var {
    fn from(var: Var) -> Self {
        Self(var.0)
    }
}

/// A point in the order in which variables become known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(u32);

impl Level {
    pub const LATEST: Level = Level(u32::MAX);
}

/// How messages call a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Name {
    Anonymous,
    /// A variable of the program, or a quantifier of the function being checked.
    Declared(Binder),
    /// It stands for a quantifier of some type.
    Quantified(Binder),
    /// It was opened from an existential in the type of this value.
    Hidden(Var, Option<Binder>),
    Field(Var, Constructor, usize),
    /// It stands for an expression that was in error, so further errors about it go unreported.
    Poisoned,
}

/// Where a value first appeared. Unless arithmetic is tracked, it is recorded only for what a call
/// or a constructor makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Unknown,
    /// It is this integer, on every path.
    Literal(i64),
    Expression(Span),
}

#[derive(Clone, Debug)]
pub struct VarInfo {
    pub kind: Kind,
    pub name: Name,
    pub origin: Origin,
    pub level: Level,
    pub is_flexible: bool,
    pub solution: Option<Ty>,
    /// Modes that the solution must have, by `Mode as usize`.
    pub demands: [bool; 2],
    /// Some function or comparison, which may have ended, assumed that it is duplicable.
    pub was_assumed_duplicable: bool,
    /// Its solution is a default. See Note: Provisional solutions, in `revisions.rs`.
    pub is_provisional: bool,
    /// It stands for a written `_`.
    pub is_wildcard: bool,
    /// It is a value that a local definition of a type mentions.
    pub is_pinned: bool,
}

/// Every variable, with a trail of the changes that backtracking undoes.
pub struct Variables {
    infos: Vec<VarInfo>,
    /// How the derivation declares each.
    declared: Vec<Variable>,
    trail: Vec<(Var, VarInfo)>,
    /// Whether each was ever equated with an older one, on any path. Few are, which saves a look-up.
    merged: Vec<bool>,
    now: Level,
    /// Counts the changes to solutions, so that pending permissions know when to look again.
    pub revision: u64,
}

impl Variables {
    pub fn new(sites: u32) -> Self {
        let room = 1024 + sites as usize;
        let mut variables = Self {
            infos: Vec::with_capacity(room),
            declared: Vec::with_capacity(room),
            trail: Vec::with_capacity(room / 2),
            merged: Vec::with_capacity(1024),
            now: Level(0),
            revision: 0,
        };
        for _anchor in [Var::FLOATING, Var::PENDING] {
            variables.rigid_at(Level(0), Kind::Perm, Name::Anonymous);
        }
        variables
    }

    /// Moves time on: no flexible variable made so far can depend on what comes next.
    pub fn tick(&mut self) -> Level {
        self.now.0 += 1;
        self.now
    }

    /// The variable that will be made next. See Note: Horizons.
    pub fn horizon(&self) -> Var {
        Var(self.infos.len() as u32)
    }

    pub fn rigid(&mut self, kind: Kind, name: Name) -> Var {
        let level = self.tick();
        self.rigid_at(level, kind, name)
    }

    pub fn rigid_at(&mut self, level: Level, kind: Kind, name: Name) -> Var {
        let var = self.horizon();
        self.declared.push(Variable::Plain(kind));
        self.infos.push(VarInfo {
            kind,
            name,
            origin: Origin::Unknown,
            level,
            is_flexible: false,
            solution: None,
            demands: [false; 2],
            was_assumed_duplicable: false,
            is_provisional: false,
            is_wildcard: false,
            is_pinned: false,
        });
        var
    }

    /// A variable for something that has lain in a permission since that came to be held.
    pub fn hidden(&mut self, born: Level, origin: Handle, kind: Kind, name: Name) -> Var {
        let var = self.rigid_at(born, kind, name);
        self.declare(var, Variable::Hidden(kind, origin));
        var
    }

    pub fn declare(&mut self, var: Var, variable: Variable) {
        self.declared[var.index()] = variable;
    }

    pub fn declarations(&mut self) -> Vec<Variable> {
        std::mem::take(&mut self.declared)
    }

    /// The variables made since a horizon.
    pub fn since(&self, horizon: Var) -> impl Iterator<Item = Var> + use<> {
        (horizon.0..self.horizon().0).map(Var)
    }

    /// The same, as the derivation names them.
    pub fn many_since(&self, horizon: Var) -> Many<derivation::Var> {
        crate::typing::draft::many(derivation::Var, horizon.index(), self.infos.len())
    }

    pub fn flexible(&mut self, kind: Kind, name: Name) -> Var {
        self.flexible_at(self.now, kind, name)
    }

    pub fn flexible_at(&mut self, level: Level, kind: Kind, name: Name) -> Var {
        let var = self.rigid_at(level, kind, name);
        self.infos[var.index()].is_flexible = true;
        var
    }

    pub fn wildcard(&mut self, kind: Kind) -> Var {
        let var = self.flexible(kind, Name::Anonymous);
        self.infos[var.index()].is_wildcard = true;
        var
    }

    pub fn note_merged(&mut self, var: Var) {
        self.merged
            .resize(self.merged.len().max(var.index() + 1), false);
        self.merged[var.index()] = true;
    }

    pub fn may_be_merged(&self, var: Var) -> bool {
        self.merged.get(var.index()) == Some(&true)
    }

    pub fn rename(&mut self, var: Var, name: Name) {
        self.infos[var.index()].name = name;
    }

    /// Records an origin, unless the variable has one.
    pub fn note_origin(&mut self, var: Var, origin: Origin) {
        if self[var].origin == Origin::Unknown {
            self.infos[var.index()].origin = origin;
        }
    }

    /// Gives a variable to change, in a way that [`Self::undo`] reverts.
    pub fn change(&mut self, var: Var) -> &mut VarInfo {
        self.trail.push((var, self[var].clone()));
        self.revision += 1;
        &mut self.infos[var.index()]
    }

    pub fn demand(&mut self, var: Var, mode: Mode) {
        self.change(var).demands[mode as usize] = true;
    }

    /// Whether a type is a variable that was opened from an existential.
    pub fn is_opened(&self, ty: &Ty) -> bool {
        ty.as_var()
            .is_some_and(|it| matches!(self[it].name, Name::Hidden(..)))
    }

    pub fn note_assumed_duplicable(&mut self, ty: &Ty) {
        if let Some(var) = self.unsolved(ty) {
            self.change(var).was_assumed_duplicable = true;
        }
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn changed_since(&self, mark: usize) -> impl Iterator<Item = Var> + '_ {
        self.trail[mark..].iter().map(|(var, _)| *var)
    }

    pub fn undo(&mut self, mark: usize) {
        for (var, info) in self.trail.drain(mark..).rev() {
            self.infos[var.index()] = info;
            self.revision += 1;
        }
    }

    /// Forgets the variables from `horizon` on, whose changes must have been undone.
    pub fn forget(&mut self, horizon: Var) {
        self.infos.truncate(horizon.index());
        self.declared.truncate(horizon.index());
    }

    pub fn is_unsolved(&self, var: Var) -> bool {
        self[var].is_flexible && self[var].solution.is_none()
    }

    /// Looks through solved variables at the head.
    #[inline]
    pub fn resolve<'t>(&'t self, mut ty: &'t Ty) -> &'t Ty {
        while let Some(solution) = ty.as_var().and_then(|var| self[var].solution.as_ref()) {
            ty = solution;
        }
        ty
    }

    /// The variable whose provisional solution this type is, if any.
    pub fn provisional(&self, ty: &Ty) -> Option<Var> {
        let mut chain =
            std::iter::successors(ty.as_var(), |var| self[*var].solution.as_ref()?.as_var());
        chain.find(|var| self[*var].is_provisional)
    }

    /// The variable, if the type is an unsolved one.
    pub fn unsolved(&self, ty: &Ty) -> Option<Var> {
        self.resolve(ty)
            .as_var()
            .filter(|var| self[*var].is_flexible)
    }
}

impl std::ops::Index<Var> for Variables {
    type Output = VarInfo;

    fn index(&self, var: Var) -> &VarInfo {
        &self.infos[var.index()]
    }
}

impl Quantifier {
    pub fn name(self) -> Name {
        self.origin.map_or(Name::Anonymous, Name::Quantified)
    }
}

impl State<'_> {
    /// Opens the leading quantifiers of one sort, with a variable from `choose` for each.
    pub(in crate::typing) fn open(
        &mut self,
        ty: &Ty,
        mut choose: impl FnMut(&mut Self, Quantifier) -> Var,
    ) -> Ty {
        let sort = std::mem::discriminant(&ty.head());
        let (mut body, mut arguments) = (ty, Vec::new());
        while let (head @ (Head::Forall(quantifier) | Head::Exists(quantifier)), [inner]) =
            body.view()
            && std::mem::discriminant(&head) == sort
        {
            arguments.push(Ty::var(choose(self, quantifier)));
            body = inner;
        }
        self.within_size(body.instantiate(&arguments))
    }

    /// Takes off one quantifier for each of these variables, which stand for what they bind.
    pub(in crate::typing) fn instantiated(&self, ty: &Ty, vars: impl Iterator<Item = Var>) -> Ty {
        let arguments: Vec<Ty> = vars.map(Ty::var).collect();
        let body = arguments.iter().fold(ty, |ty, _| &ty.parts()[0]);
        self.within_size(body.instantiate(&arguments))
    }

    pub(in crate::typing) fn open_rigidly(&mut self, ty: &Ty) -> (Ty, Many<derivation::Var>) {
        let horizon = self.variables.horizon();
        let body = self.open(ty, |state, bound| {
            state.variables.rigid(bound.kind, bound.name())
        });
        (body, self.variables.many_since(horizon))
    }

    /// The type, with solved variables at its head looked through.
    pub(in crate::typing) fn resolve(&self, ty: &Ty) -> Ty {
        self.variables.resolve(ty).clone()
    }

    /// Visits each unsolved or rigid variable of a type, once for each occurrence.
    pub(in crate::typing) fn each_var(&self, ty: &Ty, visit: &mut impl FnMut(Var)) {
        let ty = self.variables.resolve(ty);
        match ty.as_var() {
            Some(var) => visit(var),
            None if ty.has_vars() && self.budget.spend() => {
                deep(|| {
                    ty.parts()
                        .iter()
                        .for_each(|part| self.each_var(part, visit))
                });
            }
            None => {}
        }
    }

    pub(in crate::typing) fn occurrences(&self, var: Var, ty: &Ty) -> usize {
        let mut count = 0;
        self.each_var(ty, &mut |found| count += usize::from(found == var));
        count
    }

    pub(in crate::typing) fn has_unsolved(&self, ty: &Ty) -> bool {
        self.mentions(ty, |var| self.variables[var].is_flexible)
    }

    pub(in crate::typing) fn mentions(&self, ty: &Ty, test: impl Fn(Var) -> bool) -> bool {
        let mut found = false;
        self.each_var(ty, &mut |var| found |= test(var));
        found
    }
}
