//! What a function or a loop should ask for, in place of the permissions that it cannot capture.
//!
//! The error is about the first of them. Its remedy names all that the definition goes on to use,
//! or following it would only lead to the next error.

use super::askers::Asker;
use crate::typing::permissions::Fact;
use crate::typing::types::{Head, Name, Ty, Var};
use crate::typing::{Reporter, State};
use mezzo_syntax::resolved::Kind;
use mezzo_syntax::{Diagnostic, Edit, Fix, Span};

/// How deep into a value's fields a permission is spelled out, and how wide.
const MAX_DEPTH: usize = 4;
const MAX_PARTS: usize = 64;

/// A permission from outside that a function uses.
pub struct Capture {
    /// The variable that the program knows it by.
    pub owner: Var,
    /// The parts of that value which the permission takes in.
    pub covered: Vec<Var>,
    /// The anchor of the fact that was used, and when the owner had last been given a type.
    used: (Var, u32),
    /// The function that uses it, as [`super::Clues::enclosing`] has it.
    pub function: Option<(Span, bool)>,
    text: String,
    /// Whether `text` has only names that the program can write.
    is_writable: bool,
    is_consumed: bool,
    /// The function that uses it, and then those around it that run it as a loop.
    askers: Vec<Asker>,
}

impl Capture {
    /// Notes whether the function still has the permission at one of its ends.
    pub fn note_exit(&mut self, state: &State) {
        let given_at = state.context.entry(self.owner).map_or(0, |it| it.given_at);
        let is_spent = state
            .context
            .entry(self.used.0)
            .is_some_and(|it| it.spent.is_some());
        self.is_consumed |=
            is_spent && state.variables[self.used.0].kind != Kind::Value && given_at == self.used.1
                || has_lost_a_part(state, self.owner, MAX_DEPTH);
    }

    fn request(&self) -> String {
        format!(
            "{}{}",
            if self.is_consumed { "consumes " } else { "" },
            self.text
        )
    }
}

fn has_lost_a_part(state: &State, value: Var, depth: usize) -> bool {
    let Some(entry) = state.context.entry(state.representative(value)) else {
        return false;
    };
    let structure = entry
        .facts
        .iter()
        .rfind(|fact| fact.is_structure() && depth > 0);
    let fields = structure.map_or_else(Vec::new, |it| state.field_values(&it.ty));
    entry.spent.is_some()
        || fields
            .into_iter()
            .take(MAX_DEPTH * 2)
            .any(|it| has_lost_a_part(state, it, depth - 1))
}

/// Gives an error about a capture the remedy for all of them.
pub fn ask_for_all(error: &mut Diagnostic, captures: &[Capture]) {
    let is_part = |capture: &Capture| {
        let mut others = captures
            .iter()
            .filter(|it| it.askers.first() == capture.askers.first());
        others.any(|other| {
            other.covered.contains(&capture.owner) && !capture.covered.contains(&other.owner)
        })
    };
    let captures: Vec<&Capture> = captures.iter().filter(|it| !is_part(it)).collect();
    let mut askers: Vec<Asker> = Vec::new();
    for asker in captures.iter().flat_map(|it| &it.askers) {
        askers.extend((!askers.contains(asker)).then_some(*asker));
    }
    let requests = |asker: &Asker| {
        let mut own: Vec<&&Capture> = captures
            .iter()
            .filter(|it| it.askers.contains(asker))
            .collect();
        let mut seen = Vec::new();
        own.retain(|it| {
            !seen.contains(&it.owner) && {
                seen.push(it.owner);
                true
            }
        });
        own.iter()
            .map(|it| it.request())
            .collect::<Vec<_>>()
            .join(" * ")
    };
    let Some(first) = askers.first() else { return };
    let is_consumed_in_loop =
        |it: &&&Capture| it.is_consumed && it.askers.first().is_some_and(|it| it.is_loop);
    error.fixes.clear();
    if let Some(lost) = captures.iter().find(is_consumed_in_loop) {
        let help = format!(
            "the loop consumes `{}`, so it could run only once: move that out of the loop",
            lost.text
        );
        return error.help = Some(help);
    }
    let (wanted, outer) = (requests(first), captures[0].askers.len() > 1);
    let it = if wanted.contains(" * ") {
        "all that it uses"
    } else {
        "it"
    };
    error.help = Some(match first.is_loop {
        true if first.around[0] == " * " => format!("add `{wanted}` to the loop's `preserving`"),
        true if outer => format!(
            "write `preserving {wanted}` before the loop, and have each loop or function around it ask too"
        ),
        true => format!("write `preserving {wanted}` before the loop"),
        false => format!("ask for {it} in the function's parameters: `(… | {wanted})`"),
    });
    if captures.iter().all(|it| it.is_writable) {
        let edit = |it: &Asker| {
            Edit::replace(
                it.place,
                [it.around[0], &requests(it), it.around[1]].concat(),
            )
        };
        error.fixes.push(Fix::new(
            format!("ask for `{wanted}`"),
            askers.iter().map(edit),
        ));
    }
}

impl Reporter<'_, '_> {
    /// The variable through which the program reaches what a fact is about.
    pub(in crate::typing) fn named_owner(&self, fact: &Fact) -> Var {
        let value = self.owner_of(fact);
        if self.is_named_outside(value) {
            return value;
        }
        let mut owners =
            std::iter::successors(Some(value), |it| self.container_of(*it)).take(MAX_DEPTH + 1);
        owners
            .find(|it| self.is_named_outside(*it))
            .unwrap_or(value)
    }

    /// Whether the signature of the current function can mention a variable.
    fn is_named_outside(&self, var: Var) -> bool {
        let (Name::Declared(binder), Some((signature, _))) =
            (self.state.variables[var].name, self.clues.enclosing)
        else {
            return var == Var::FLOATING;
        };
        let info = self.units.binder(binder);
        !info.name.is_empty()
            && (info.span.file != signature.file || info.span.start < signature.start)
    }

    /// A tuple or a block that has this value in it.
    fn container_of(&self, value: Var) -> Option<Var> {
        if let Name::Field(owner, ..) = self.state.variables[value].name {
            return Some(self.state.representative(owner));
        }
        let has_it =
            |fact: &Fact| fact.is_structure() && self.state.field_values(&fact.ty).contains(&value);
        let mut candidates = self.nearby(0).into_iter();
        candidates.find(|it| self.state.context.facts(*it).iter().any(has_it))
    }

    pub(in crate::typing) fn capture(&self, fact: &Fact) -> Capture {
        let (owner, mut covered) = (self.named_owner(fact), Vec::new());
        let permission = match self.state.variables[owner].kind {
            Kind::Value => Ty::at(owner, self.type_to_ask_for(owner, &mut covered)),
            _ => fact.ty.clone(),
        };
        let written = self
            .written(&permission)
            .filter(|_| self.is_named_outside(owner));
        let functions = self.enclosing_functions();
        let mut askers = Vec::new();
        for function in functions.iter().skip(fact.depth as usize).rev() {
            askers.extend(self.asker(function));
            if !function.is_loop {
                break;
            }
        }
        Capture {
            owner,
            covered,
            used: (
                fact.anchor,
                self.state.context.entry(owner).map_or(0, |it| it.given_at),
            ),
            function: self.clues.enclosing,
            is_writable: written.is_some(),
            text: written.unwrap_or_else(|| self.whole_need(fact)),
            is_consumed: false,
            askers,
        }
    }

    /// The type that is needed, unless it is vague or takes in what the function has of its own, as
    /// the result of a wand does. Then it is the type of what is held outside.
    fn type_to_ask_for(&self, owner: Var, covered: &mut Vec<Var>) -> Ty {
        let held = self.held_outside(owner, MAX_DEPTH, covered);
        let is_vague =
            |ty: &Ty| ty.contains(&|head| head == Head::Singleton) || self.state.has_unsolved(ty);
        let need = self
            .clues
            .need
            .as_deref()
            .filter(|it| it.subject == Some(owner) && !is_vague(&it.ty));
        match need {
            Some(need) if held.is_function() || !held.contains(&|head| head == Head::Singleton) => {
                need.ty.clone()
            }
            _ => held,
        }
    }

    /// A type for all that is held for a value outside the current function.
    fn held_outside(&self, value: Var, depth: usize, covered: &mut Vec<Var>) -> Ty {
        let entry = self.state.context.entry(value);
        if let Some(given) = entry.and_then(|it| it.given_as.clone()) {
            return given;
        }
        let facts = self
            .state
            .context
            .facts(value)
            .iter()
            .filter(|it| !it.is_unfolded);
        let Some(fact) = facts.max_by_key(|it| !self.state.is_visible(it)) else {
            return Ty::leaf(Head::Unknown);
        };
        if !fact.is_structure() || depth == 0 || covered.len() > MAX_PARTS {
            return fact.ty.clone();
        }
        let spelled = fact.ty.map(|field| {
            match self
                .state
                .value_of(field)
                .filter(|_| field.head() == Head::Singleton)
            {
                Some(part) if !self.is_named_outside(part) || !self.is_apart(part) => {
                    covered.push(part);
                    self.held_outside(part, depth - 1, covered)
                }
                _ => field.clone(),
            }
        });
        self.folded(&spelled)
    }

    /// Whether the function has a value's permission already, or nobody has.
    fn is_apart(&self, value: Var) -> bool {
        let facts = self.state.context.facts(value);
        facts.is_empty()
            || facts
                .iter()
                .any(|it| it.depth == self.state.context.depth && !self.state.is_duplicable(it))
    }
}
