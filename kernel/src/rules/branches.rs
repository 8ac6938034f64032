//! `if` and `match`, and what is held after them.

use super::expressions::Tail;
use crate::context::{Change, Permission};
use crate::derivation::{Action, Handle, Join, Slot, Step, Var};
use crate::{Flow, Kernel, Stop, premise, refuse, unless_ended};
use mezzo_syntax::resolved::{Constructor, Expr, Kind, Pattern, Site};

/// The end of an arm that some run may reach.
struct End {
    site: Site,
    value: Var,
    /// What leads there from where the arms part.
    changes: Vec<Change>,
}

impl Kernel<'_> {
    /// ```text
    /// e ⟹ x     x has a data type of two constructors     the arms are joined
    /// e1 starts with a test that found the second, and e2 with one that found the first
    /// ───────────────────────────────────────────────────────────────────────────────── if
    /// if e then e1 else e2
    /// ```
    pub(super) fn conditional(
        &mut self,
        site: Site,
        condition: &Expr,
        arms: [&Expr; 2],
        tail: Tail,
    ) -> Flow<Var> {
        let value = self.operand(condition)?;
        let (_, held) = self.access("if", site, value)?;
        let owner = self.data_type(&held)?;
        premise(
            self.definition(owner).branches().len() == 2,
            "the type has two constructors",
        )?;
        let mut ends = Vec::new();
        for (body, branch) in arms.into_iter().zip([1, 0]) {
            ends.extend(self.arm(body, tail, |kernel| {
                kernel.context.tested = Some((value, Constructor { owner, branch }));
                Ok(())
            })?);
        }
        self.join(site, ends)
    }

    /// ```text
    /// e ⟹ x     each ei starts where pi matches x     the arms are joined
    /// ──────────────────────────────────────────────────────────────────── match
    /// match e with | pi -> ei end
    /// ```
    pub(super) fn match_arms(
        &mut self,
        site: Site,
        scrutinee: &Expr,
        arms: &[(Pattern, Expr)],
        tail: Tail,
    ) -> Flow<Var> {
        let value = self.operand(scrutinee)?;
        self.ghost_steps(site, Slot::Before)?;
        self.list_rule("match");
        let mut ends = Vec::new();
        for (pattern, body) in arms {
            ends.extend(self.arm(body, tail, |kernel| {
                kernel.match_pattern(pattern, value, pattern.site)
            })?);
        }
        self.join(site, ends)
    }

    /// Checks one arm, and goes back to where the arms part.
    fn arm(
        &mut self,
        body: &Expr,
        tail: Tail,
        enter: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow<Option<End>> {
        let (mark, span) = (self.context.mark(), self.span);
        self.context.interrupt();
        self.span = body.span;
        self.list_rule("arm");
        let outcome =
            self.indented(|kernel| enter(kernel).and_then(|()| kernel.expression(body, tail)));
        let (site, value) = (body.site, unless_ended(outcome)?);
        let changes = self.context.set_aside(mark);
        self.context.interrupt();
        self.span = span;
        Ok(value.map(|value| End {
            site,
            value,
            changes,
        }))
    }

    /// ```text
    /// for each arm i that does not end in ⊥:  Γ; ei ⟹ xi ⊣ Γi    Γi supplies p and r, for xi
    /// ────────────────────────────────────────────────────────────────────────────────────── join
    /// Γ; the arms ⟹ r ⊣ Γ, less what any of those arms has moved, + p
    /// ```
    /// A variable of `p` that an arm binds is thus existential. With one such arm the walk simply
    /// goes on from its end, and with none the whole ends in `⊥`.
    fn join(&mut self, site: Site, mut ends: Vec<End>) -> Flow<Var> {
        if ends.len() < 2 {
            let only = ends.pop().ok_or(Stop::Ended)?;
            self.context.resume(only.changes);
            return Ok(only.value);
        }
        let Action::Join(join) = self.bare_line(site, Slot::Own)? else {
            return refuse("the arms are joined");
        };
        self.list_rule("join");
        let sites = join.arms.iter().map(|(site, _)| *site);
        premise(
            sites.eq(ends.iter().map(|end| end.site)),
            "each arm that ends is joined",
        )?;
        let mut moved = Vec::new();
        for (end, (_, steps)) in ends.into_iter().zip(&join.arms) {
            moved.extend(self.indented(|kernel| kernel.end_arm(end, steps, join))?);
        }
        moved.retain(|handle| self.context.is_live(*handle));
        moved
            .into_iter()
            .for_each(|handle| self.context.spend(handle));
        self.assume_joined(join)
    }

    /// Has one arm supply a join, and gives the handles that it has moved.
    fn end_arm(&mut self, end: End, steps: &[Step], join: &Join) -> Flow<Vec<Handle>> {
        let mark = self.context.mark();
        self.context.resume(end.changes);
        self.list_rule("end of arm");
        let supplied = self.indented(|kernel| kernel.supply(steps, end.value, join));
        let is_reached = unless_ended(supplied)?.is_some();
        let moved = self
            .context
            .spent_since(mark)
            .filter(|_| is_reached)
            .collect();
        self.context.rewind(mark);
        Ok(moved)
    }

    /// ```text
    /// Γ ⟶* Γ1    Γ1 ⊢ p1 ⊣ Γ1'    …    Γn ⊢ pn ⊣ Γn'    Γn' ⟶* Γ'    r = x in Γ'
    /// ────────────────────────────────────────────────────────────────────────── supply
    /// Γ supplies p1 * … * pn and r, for x
    /// ```
    fn supply(&mut self, steps: &[Step], value: Var, join: &Join) -> Flow {
        let mut wanted = join.permissions.iter();
        for step in steps {
            match (*step, wanted.as_slice()) {
                (Step::Supply(proof), [(permission, _), ..]) => {
                    self.list_rule("supply");
                    let permission = self.given(*permission, Kind::Perm)?;
                    self.prove(Permission::bare(permission), proof)?;
                    wanted.next();
                }
                (step, _) => self.step(step)?,
            }
        }
        premise(
            wanted.next().is_none(),
            "the arm supplies each permission of the join",
        )?;
        let result = self.given_value(join.result)?;
        premise(
            self.context.are_equal(result, value),
            "the result is the value of the arm",
        )
    }

    /// Every variable is mentioned before any handle is held, so none can be hidden in one.
    fn assume_joined(&mut self, join: &Join) -> Flow<Var> {
        let result = self.given_value(join.result)?;
        let given = |(permission, _): &_| self.given(*permission, Kind::Perm);
        let permissions: Vec<_> = join.permissions.iter().map(given).collect::<Flow<_>>()?;
        self.list_rule("after the join");
        for (permission, (_, into)) in permissions.into_iter().zip(&join.permissions) {
            self.assume(*into, Permission::bare(permission))?;
        }
        Ok(result)
    }
}
