//! The calls that would give a missing permission: applying a wand, or stopping an iterator.
//!
//! A call is suggested only if what it needs is held, or comes from the calls before it.

use crate::typing::types::{Head, Ty, Var};
use crate::typing::{Reporter, deep};
use mezzo_syntax::resolved::{
    Binder, Expr, ExprForm, Item, Kind, PatternForm, Statement, Type, TypeForm, TypeName,
};

/// How many calls deep a remedy may be, and among how many it is looked for.
const MAX_CHAIN: usize = 4;
const MAX_CALLS: usize = 16;

/// A call with no other purpose than to trade some permissions for others.
struct Call {
    text: String,
    needs: Vec<Ty>,
    gives: Vec<Ty>,
}

impl Reporter<'_, '_> {
    /// The calls to make, in order, for a permission on one of these variables.
    pub(super) fn calls_that_give(&self, topics: &[Var]) -> Option<Vec<String>> {
        let touched = self.nearby(self.state.context.scope_start);
        let latest = || touched.iter().rev().copied();
        let mut calls: Vec<Call> = latest()
            .filter_map(|it| self.trade_by(it))
            .take(MAX_CALLS)
            .collect();
        let held = latest().flat_map(|value| {
            let facts = self.state.context.facts(value).iter();
            let facts =
                facts.filter(|it| self.state.is_visible(it) && !self.state.is_duplicable(it));
            let given = self
                .state
                .context
                .entry(value)
                .and_then(|it| it.given_as.as_ref());
            given
                .into_iter()
                .chain(facts.map(|it| &it.ty))
                .map(move |ty| Ty::at(value, ty.clone()))
        });
        let promised = calls.iter().flat_map(|call| call.gives.clone());
        let endings: Vec<Call> = promised
            .chain(held)
            .filter_map(|it| self.ending_of(&it))
            .take(MAX_CALLS)
            .collect();
        calls.extend(endings);
        let mut plan = Vec::new();
        self.plan(topics, &calls, MAX_CHAIN, &mut plan)
            .then(|| plan.iter().map(|at| calls[*at].text.clone()).collect())
    }

    /// Adds to a plan the calls that lead to a permission on one of the topics.
    fn plan(&self, topics: &[Var], calls: &[Call], depth: usize, plan: &mut Vec<usize>) -> bool {
        let gives_topic = |call: &Call| {
            call.gives
                .iter()
                .filter_map(|it| self.topic_of(it))
                .any(|it| topics.contains(&it))
        };
        let earlier = plan.len();
        if plan.iter().any(|at| gives_topic(&calls[*at])) {
            return true;
        }
        for (at, call) in calls
            .iter()
            .enumerate()
            .filter(|(_, call)| depth > 0 && gives_topic(call))
        {
            let mut needs = call.needs.iter().filter_map(|it| self.topic_of(it));
            if needs.all(|it| {
                self.budget.spend()
                    && (self.is_usable(it) || self.plan(&[it], calls, depth - 1, plan))
            }) {
                plan.push(at);
                return true;
            }
            plan.truncate(earlier);
        }
        false
    }

    /// The value that a permission is about, or the variable that it is.
    fn topic_of(&self, permission: &Ty) -> Option<Var> {
        match permission.view() {
            (Head::At, [value, _]) => self.state.value_of(value),
            _ => permission
                .as_var()
                .filter(|it| !self.state.variables.is_unsolved(*it)),
        }
    }

    fn is_usable(&self, topic: Var) -> bool {
        let entry = self
            .state
            .context
            .entry(topic)
            .filter(|it| it.spent.is_none());
        let is_hidden_state_gone =
            |ty: &Ty| self.state.unalias(ty).head().binders() > 0 && self.is_used_up(topic);
        entry.is_some_and(|it| {
            it.facts.iter().any(|fact| self.state.is_visible(fact))
                && !it.given_as.as_ref().is_some_and(is_hidden_state_gone)
        })
    }

    fn conjuncts(&self, permission: &Ty, found: &mut Vec<Ty>) {
        let permission = self.state.resolve(permission);
        match permission.head() {
            _ if found.len() > MAX_CALLS || !self.budget.spend() => {}
            Head::Star => permission
                .parts()
                .iter()
                .for_each(|it| deep(|| self.conjuncts(it, found))),
            Head::Empty => {}
            _ => found.push(permission),
        }
    }

    /// The permissions of `(| p)`.
    fn beside_unit(&self, ty: &Ty) -> Option<Vec<Ty>> {
        let ty = self.state.unalias(ty);
        let (Head::Bar, [value, permission]) = ty.view() else {
            return None;
        };
        let mut found = Vec::new();
        self.conjuncts(permission, &mut found);
        matches!(self.state.resolve(value).view(), (Head::Tuple, [])).then_some(found)
    }

    /// The call of a function whose type is `(| p) -> (| q)`.
    fn trade_by(&self, function: Var) -> Option<Call> {
        let mut facts = self.state.context.facts(function).iter().rev();
        let [domain, codomain] = facts.find(|it| it.ty.head() == Head::Arrow)?.ty.parts() else {
            return None;
        };
        let (needs, gives) = (
            self.beside_unit(domain)?,
            self.beside_unit(codomain.result())?,
        );
        let is_callee = self
            .clues
            .occasion
            .callee
            .map(|it| self.state.representative(it))
            == Some(function);
        (self.has_own_name(function) && !is_callee).then_some(())?;
        let text = format!("{} ()", self.name_of(function)?);
        Some(Call { text, needs, gives })
    }

    /// The call that trades `x @ t p` for `p`.
    fn ending_of(&self, permission: &Ty) -> Option<Call> {
        let (Head::At, [value, ty]) = permission.view() else {
            return None;
        };
        let (value, ty) = (self.state.value_of(value)?, self.state.resolve(ty));
        let (Head::Apply(name), arguments @ [.., last]) = ty.view() else {
            return None;
        };
        let is_permission = |it: &Ty| self.state.kind_of(it) == Kind::Perm;
        (self.has_own_name(value) && arguments.iter().any(is_permission)).then_some(())?;
        let holder = self.name_of(value)?;
        let (text, given) = match self.ending_function(name) {
            _ if self.has_stop_method(&ty) => (format!("{holder}.stop ()"), last),
            Some((function, position)) => {
                (format!("{function} {holder}"), arguments.get(position)?)
            }
            None => return None,
        };
        let (needs, mut gives) = (vec![permission.clone()], Vec::new());
        self.conjuncts(given, &mut gives);
        Some(Call { text, needs, gives })
    }

    fn has_stop_method(&self, ty: &Ty) -> bool {
        let mut ty = &self.state.unalias(ty);
        while let (Head::Exists(_), [body]) = ty.view() {
            ty = body;
        }
        let Head::Apply(name) = ty.head() else {
            return false;
        };
        matches!(self.units.definition(name).branches(), [only] if only.fields.iter().any(|it| it == "stop"))
    }

    /// A function beside the type's definition that takes only such a value, and gives only the
    /// permission at this position among its arguments. The one called `stop` is best.
    fn ending_function(&self, name: TypeName) -> Option<(String, usize)> {
        let items = &self.units.unit(name.file).items;
        let in_scope = if name.file == self.unit.file {
            self.clues.item.min(items.len())
        } else {
            items.len()
        };
        let found = items[..in_scope].iter().filter_map(|item| {
            let (binder, domain, codomain) = function_of(item)?;
            Some((
                &self.units.binder(binder).name,
                released_argument(name, domain, codomain)?,
            ))
        });
        let (function, position) = found.min_by_key(|(function, _)| *function != "stop")?;
        Some((
            self.qualified(name.file, function, self.clues.occasion.span),
            position,
        ))
    }
}

/// The name and the written type of a top-level function, or of a value of an interface.
pub(super) fn signature_of(item: &Item) -> Option<(Binder, &Type)> {
    Some(match item {
        Item::Signature(binder, signature) => (*binder, signature),
        Item::Statement(Statement::Let(pattern, expr)) => match (&pattern.form, &expr.form) {
            (PatternForm::Variable(binder), ExprForm::Function(function)) => {
                (*binder, &function.signature)
            }
            _ => return None,
        },
        Item::Statement(Statement::LetRec(group)) => match &group[..] {
            [
                (
                    binder,
                    Expr {
                        form: ExprForm::Function(function),
                        ..
                    },
                ),
            ] => (*binder, &function.signature),
            _ => return None,
        },
        Item::Statement(_) => return None,
    })
}

/// The name, the domain and the codomain of a top-level function.
fn function_of(item: &Item) -> Option<(Binder, &Type, &Type)> {
    let (binder, mut signature) = signature_of(item)?;
    while let TypeForm::Forall(_, body) = &signature.form {
        signature = body;
    }
    match &signature.form {
        TypeForm::Arrow {
            domain, codomain, ..
        } => Some((binder, domain, codomain)),
        _ => None,
    }
}

/// The position of `p` in `(consumes t … p …) -> (| p)`.
fn released_argument(name: TypeName, mut domain: &Type, codomain: &Type) -> Option<usize> {
    while let TypeForm::Consumes(inner) | TypeForm::Named(_, inner) = &domain.form {
        domain = inner;
    }
    let (TypeForm::Apply(taken, arguments), TypeForm::Bar(result, given)) =
        (&domain.form, &codomain.form)
    else {
        return None;
    };
    let is_given = |it: &Type| matches!((&it.form, &given.form), (TypeForm::Variable(one), TypeForm::Variable(other)) if one == other);
    (*taken == name && matches!(&result.form, TypeForm::Tuple(parts) if parts.is_empty()))
        .then_some(())?;
    arguments.iter().position(is_given)
}
