//! Variables: which are new, and which are equal.
//!
//! # Note: a new variable
//!
//! A variable is *new* until something on the current path mentions it. A rule that binds one
//! needs it new. One that is mentioned and never bound is arbitrary, so variables need no scopes:
//! after `if c then e1 else e2`, those that `e1` bound are arbitrary on the path through `e2`.
//!
//! # Note: hidden variables
//!
//! The fields of a record and the witness of an existential are fixed from the time that the
//! permission is held, whenever it is taken apart. So they may be mentioned from then on:
//! in `let flex v: value in assert r @ Ref { contents = v }`, `v` is a field not yet opened.
//! The derivation declares each with the handle that hides it, and opens it at one place only.

use super::{Change, Context, Time};
use crate::derivation::{Handle, Var, Variable};
use crate::{Flow, premise, refuse};
use mezzo_syntax::resolved::{Binder, Kind};

/// What a name of the program stands for.
#[derive(Clone, Copy)]
pub enum Meaning {
    /// A value that exists at run time.
    Value(Var),
    /// A variable that only types may mention.
    Ghost(Var),
}

/// What holds of a variable on every path.
pub struct Declared {
    variable: Variable,
    is_opened: bool,
    /// When the definition of a type first mentioned it. That outlives the path.
    pinned_at: Option<Time>,
}

/// What holds of a variable on the current path.
#[derive(Clone, Copy)]
pub struct Known {
    mentioned_at: Option<Time>,
    bound_at: Time,
    is_generic: bool,
    /// Equal values form a tree. Its root knows its height, and the integer that they are.
    parent: Var,
    height: u8,
    /// The depth of the function that learnt the equality with its parent.
    joined_at: u32,
    literal: Option<i64>,
}

impl Context {
    /// Adds a variable to those of the derivation.
    pub fn declare(&mut self, variable: Variable) -> Var {
        let var = Var(self.declared.len() as u32);
        self.declared.push(Declared {
            variable,
            is_opened: false,
            pinned_at: None,
        });
        self.known.push(Known {
            mentioned_at: None,
            bound_at: 0,
            is_generic: false,
            parent: var,
            height: 0,
            joined_at: 0,
            literal: self.own_literal(var),
        });
        var
    }

    pub fn variable(&self, var: Var) -> Variable {
        self.declared[var.index()].variable
    }

    pub fn kind(&self, var: Var) -> Kind {
        match self.variable(var) {
            Variable::Plain(kind) | Variable::Hidden(kind, _) => kind,
            Variable::Literal(_) | Variable::Imported(_) => Kind::Value,
        }
    }

    fn learn(&mut self, var: Var, learn: impl FnOnce(&mut Known)) {
        let mut known = self.known[var.index()];
        learn(&mut known);
        self.change(Change::Known(var, known));
    }

    pub fn mention(&mut self, var: Var) {
        if self.known[var.index()].mentioned_at.is_none() {
            let now = self.now;
            self.learn(var, |known| known.mentioned_at = Some(now));
        }
    }

    /// Mentions a variable on every path.
    pub fn pin(&mut self, var: Var) {
        self.declared[var.index()].pinned_at.get_or_insert(self.now);
    }

    fn was_mentioned_before(&self, var: Var, time: Time) -> bool {
        let times = [
            self.known[var.index()].mentioned_at,
            self.declared[var.index()].pinned_at,
        ];
        times.into_iter().flatten().any(|mention| mention < time)
    }

    /// ```text
    /// a is declared plain, or hidden in a handle that this path has not introduced
    /// neither this path nor any definition of a type has mentioned a
    /// ──────────────────────────────────────────────────────────────────────────── new-variable
    /// a is new
    /// ```
    /// Binds a variable. See the note on a new variable.
    pub fn bind_new(&mut self, var: Var, kind: Kind) -> Flow {
        let now = self.tick();
        let is_free = match self.variable(var) {
            Variable::Plain(declared) => declared == kind,
            Variable::Hidden(declared, origin) => declared == kind && self.held_since(origin) == 0,
            _ => false,
        };
        premise(
            is_free,
            "the variable has this kind, and stands for nothing else",
        )?;
        premise(!self.was_mentioned_before(var, now), "the variable is new")?;
        self.learn(var, |known| {
            (known.mentioned_at, known.bound_at) = (Some(now), now)
        });
        Ok(())
    }

    /// ```text
    /// a is declared hidden in h0, the origin of h    no other step opens a
    /// neither this path nor any definition of a type mentioned a before h0 was introduced
    /// ─────────────────────────────────────────────────────────────────────────────────── hidden-variable
    /// a is hidden in h
    /// ```
    /// Binds a variable to what lies in a permission. See the note on hidden variables.
    pub fn bind_hidden(&mut self, var: Var, kind: Kind, origin: Handle) -> Flow {
        let is_its_own = self.variable(var) == Variable::Hidden(kind, origin);
        premise(is_its_own, "the variable is hidden in this permission")?;
        let is_new = !self.was_mentioned_before(var, self.held_since(origin));
        premise(is_new, "the variable is no older than the permission")?;
        let was_opened = std::mem::replace(&mut self.declared[var.index()].is_opened, true);
        premise(!was_opened, "the variable is opened at one place")
    }

    pub fn make_generic(&mut self, var: Var) {
        self.learn(var, |known| known.is_generic = true);
    }

    /// When a variable that is generic in the current run of ghost steps was bound.
    pub fn generic_since(&self, var: Var) -> Flow<Time> {
        match self.known[var.index()] {
            known if known.is_generic && known.bound_at > self.run_start => Ok(known.bound_at),
            _ => refuse("the variable is generic, and only ghost steps have come since"),
        }
    }

    /// When what a variable stands for was fixed. It depends on nothing that was bound later.
    pub fn fixed_at(&self, var: Var) -> Time {
        let bound_at = self.known[var.index()].bound_at;
        match self.variable(var) {
            Variable::Hidden(_, origin) => self.held_since(origin).max(bound_at),
            _ => bound_at,
        }
    }

    pub fn name(&mut self, binder: Binder, meaning: Meaning) {
        self.change(Change::Binding(binder, Some(meaning)));
    }

    pub fn meaning(&self, binder: Binder) -> Option<Meaning> {
        self.bindings.get(&binder).copied()
    }

    /// The one variable that stands for all those equal to this one.
    pub fn root(&self, var: Var) -> Var {
        self.root_at(var, self.depth)
    }

    /// The same, by what the functions down to `depth` know. Inner ones join trees only at roots.
    pub fn root_at(&self, mut var: Var, depth: u32) -> Var {
        while let known = self.known[var.index()]
            && known.parent != var
            && known.joined_at <= depth
        {
            var = known.parent;
        }
        var
    }

    pub fn are_equal(&self, one: Var, other: Var) -> bool {
        let is_one_literal =
            || self.literal(one).is_some() && self.literal(one) == self.literal(other);
        self.root(one) == self.root(other) || is_one_literal()
    }

    pub fn equate(&mut self, one: Var, other: Var) {
        let mut roots = [self.root(one), self.root(other)];
        roots.sort_by_key(|root| self.known[root.index()].height);
        let [child, root] = roots;
        if child != root {
            let below = self.known[child.index()];
            let depth = self.depth;
            self.learn(child, |known| {
                (known.parent, known.joined_at) = (root, depth)
            });
            self.learn(root, |known| {
                known.height = known.height.max(below.height + 1);
                known.literal = known.literal.or(below.literal);
            });
        }
    }

    /// The integer that a value is known to be. A literal's own comes first, so that where
    /// `3` and `4` have been found equal, that can still be said.
    pub fn literal(&self, var: Var) -> Option<i64> {
        self.own_literal(var)
            .or_else(|| self.known[self.root(var).index()].literal)
    }

    fn own_literal(&self, var: Var) -> Option<i64> {
        match self.variable(var) {
            Variable::Literal(literal) => Some(literal),
            _ => None,
        }
    }
}
