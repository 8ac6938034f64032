//! Who needs a permission, and by what path in the source.
//!
//! # Note: Routes
//!
//! After an error, each goal keeps its *route*: the goals that it is a part of. Read beside the code,
//! a route gives a path. When two goals need one permission, their routes name both.
//!
//! ```text
//! val get [a] (b: box a) : a = b.item
//!
//! (a | b @ box a),  a                          the result, as `b.item`
//! (a | b @ box a),  b @ box a,  Box {…},  a    `b`, to be handed back, with `b.item` in it
//! ```

use super::values::quoted;
use crate::typing::permissions::Spent;
use crate::typing::types::{Head, Name, Ty, Var};
use crate::typing::{List, Reporter};
use mezzo_kernel::derivation::ProofId;
use mezzo_syntax::resolved::{Expr, ExprForm};
use mezzo_syntax::{Diagnostic, Span};

/// How many fields of a path are shown.
const MAX_FIELDS: usize = 12;

/// The goals that led to one, itself first. See Note: Routes.
pub type Route = List<Waypoint>;

#[derive(Clone, Debug)]
pub struct Waypoint {
    pub subject: Option<Var>,
    pub ty: Ty,
    pub hole: ProofId,
    /// Which field or conjunct of the goal before it this is.
    pub position: Option<usize>,
}

/// A route, as the user would tell it.
pub(super) struct Claim {
    /// The expression or the variable, then the fields that lead from it to the value.
    pub path: Option<String>,
    /// Whether the path has no field after its expression.
    pub is_direct: bool,
    /// Whether the path stops short of the value, at a tuple that has it.
    is_inside: bool,
    /// The narrowest expression that it goes through.
    pub span: Option<Span>,
    /// The permission that the function borrowed and is handing back, if it is a part of one.
    pub borrowed: Option<Ty>,
}

impl Claim {
    fn told(&self) -> Option<String> {
        let word = if self.is_inside { "inside" } else { "as" };
        self.path.as_ref().map(|path| format!("{word} `{path}`"))
    }
}

impl Reporter<'_, '_> {
    pub(super) fn claim(&self, route: &Route) -> Claim {
        let mut goals: Vec<&Waypoint> = route.iter().collect();
        goals.reverse();
        let has_subject = goals.first().is_some_and(|it| it.subject.is_some());
        let mut code = self.subject_expression().filter(|_| has_subject);
        let (mut root, mut fields, mut span, mut borrowed) = (None, Vec::new(), None, None);
        let mut is_inside = false;
        for (index, goal) in goals.iter().enumerate() {
            let outer = index.checked_sub(1).map(|it| goals[it]);
            match (outer.map(|it| it.ty.head()), goal.position, goal.subject) {
                (Some(Head::Returns), Some(1..), _)
                    if index == 1 && self.clues.occasion.is_return =>
                {
                    (borrowed, code, root, span) = (Some(goal.ty.clone()), None, None, None);
                }
                (Some(Head::At), _, Some(value)) => {
                    let written =
                        outer.and_then(|it| self.state.resolve(&it.ty.parts()[0]).as_var());
                    (root, fields, code) =
                        (self.name_of(written.unwrap_or(value)), Vec::new(), None);
                    is_inside = false;
                }
                (Some(head @ (Head::Tuple | Head::Block(_))), Some(position), Some(_)) => {
                    code = code.and_then(|it| component(it, position));
                    match head {
                        _ if code.is_some() || is_inside => {}
                        Head::Block(it) => {
                            fields.push(self.units.branch(it).fields[position].as_str())
                        }
                        // No expression reads a component of a tuple, so the path stops at the tuple.
                        _ => is_inside = true,
                    }
                }
                _ => {}
            }
            if let Some(code) = code.filter(|it| span != Some(it.span)) {
                (root, span) = (Some(quoted(self.text(code.span))), Some(code.span));
            }
        }
        if fields.len() > MAX_FIELDS {
            fields.splice(MAX_FIELDS / 2..fields.len() - MAX_FIELDS / 2, ["…"]);
        }
        let with_fields = |root: String| match root.contains([' ', '!']) {
            _ if fields.is_empty() => root,
            true => format!("({root}).{}", fields.join(".")),
            false => format!("{root}.{}", fields.join(".")),
        };
        Claim {
            path: root.map(with_fields),
            is_direct: fields.is_empty() && !is_inside,
            is_inside,
            span,
            borrowed,
        }
    }

    /// The expression whose value the current operation needs a permission for.
    pub(super) fn subject_expression(&self) -> Option<&Expr> {
        let expr = *self.ancestors().last()?;
        match &expr.form {
            ExprForm::Call(_, argument) if self.clues.occasion.callee.is_some() => Some(argument),
            ExprForm::Ascribe(inner, _) if inner.span == self.clues.occasion.span => Some(inner),
            ExprForm::Give(adoptee, _) if !self.clues.occasion.is_return => Some(adoptee),
            _ => Some(expr),
        }
    }

    /// The error for a permission that one operation has taken, and needs again.
    pub(super) fn needed_twice(&self, spent: &Spent) -> Diagnostic {
        let claims = [&spent.route, &self.clues.route].map(|route| self.claim(route));
        let permission = self.contested(spent, &claims[0]);
        let borrowed = claims[1]
            .borrowed
            .as_ref()
            .filter(|_| claims[0].borrowed.is_none());
        let claimants = match (
            claims[0].told(),
            claims[1].told(),
            borrowed.and_then(|it| self.lent(it)),
        ) {
            (Some(one), Some(other), _) if one != other => format!(", {one} and {other}"),
            (.., Some(lent)) => format!(", for the result and to hand back `{}`", lent.name),
            _ => String::new(),
        };
        let mut error = self.error(
            "use-after-consume",
            format!("`{permission}` is needed twice{claimants}"),
        );
        for (claim, is_second) in claims.iter().zip([false, true]) {
            let (span, caption) = self.caption(claim, is_second);
            error = error.label(span, caption);
        }
        if claims.iter().all(|it| it.borrowed.is_some()) {
            error = error.label(self.clues.occasion.span, "the function returns after this");
        }
        let error = error.note("it is not duplicable, so only one of the two can have it");
        self.with_sharing_remedies(error, spent, &claims)
    }

    fn caption(&self, claim: &Claim, is_second: bool) -> (Span, String) {
        let path = claim.told().map(|it| format!(", {it}")).unwrap_or_default();
        if let Some(lent) = claim.borrowed.as_ref().and_then(|it| self.lent(it)) {
            let path = if claim.is_direct || claim.is_inside {
                ""
            } else {
                &path
            };
            return (
                lent.span,
                format!("{}, so it must be handed back{path}", lent.caption()),
            );
        }
        let who = match self.clues.occasion.callee.and_then(|it| self.name_of(it)) {
            Some(callee) => format!("`{callee}` needs it"),
            None if claim.borrowed.is_some() => "it must be handed back".into(),
            None if self.clues.occasion.is_return => "the result needs it".into(),
            None => "it is needed".into(),
        };
        let again = if is_second { " again" } else { "" };
        let path = if claim.is_direct && claim.span.is_some() {
            ""
        } else {
            &path
        };
        (
            claim.span.unwrap_or(self.clues.occasion.span),
            format!("{who}{again} here{path}"),
        )
    }

    /// The permission that both claims are for, at the type that was asked for.
    fn contested(&self, spent: &Spent, first: &Claim) -> String {
        let value = self.owner_of(&spent.fact);
        let is_telling = |goal: &&Waypoint| {
            goal.subject == Some(value)
                && !matches!(
                    goal.ty.head(),
                    Head::Named | Head::Bar | Head::Returns | Head::Constrained(_)
                )
                && !goal.ty.contains(&|head| head == Head::Singleton)
                && !self.state.has_unsolved(&goal.ty)
        };
        let goals = spent.route.iter().chain(self.clues.route.iter());
        let asked = goals.filter(is_telling).min_by_key(|goal| {
            (
                matches!(goal.ty.head(), Head::Block(_) | Head::Exists(_)),
                goal.hole.index(),
            )
        });
        let ty = match (asked, self.state.variables[spent.fact.anchor].name) {
            (Some(goal), _) => goal.ty.clone(),
            (None, Name::Hidden(..)) => return self.whole_need(&spent.fact),
            (None, _)
                if spent
                    .route
                    .iter()
                    .next()
                    .is_none_or(|it| it.subject.is_none()) =>
            {
                return self.show_fact(&spent.fact);
            }
            (None, _) => self.folded(&spent.fact.ty),
        };
        self.show_claimed(value, &ty, first)
    }

    /// `value @ ty`, with the path of a claim for a value that the program has no name for.
    pub(super) fn show_claimed(&self, value: Var, ty: &Ty, claim: &Claim) -> String {
        match claim
            .path
            .as_ref()
            .filter(|_| claim.is_direct && !self.has_own_name(value))
        {
            Some(path) => format!("{path} @ {}", self.show(ty)),
            None => self.show_permission(Some(value), ty),
        }
    }
}

/// The part of a tuple or a block that an expression builds on the spot.
fn component(expr: &Expr, position: usize) -> Option<&Expr> {
    match &expr.form {
        ExprForm::Tuple(parts) => parts.get(position),
        ExprForm::Construct(_, fields) => fields
            .iter()
            .find(|(it, _)| *it == position)
            .map(|(_, it)| it),
        _ => None,
    }
}
