//! What each handle stands for and what each call exchanges, for traces. No rule depends on it.

use crate::Kernel;
use crate::context::Permission;
use crate::derivation::{Action, Form, Handle, Var};
use crate::types::Ty;
use mezzo_syntax::Span;
use mezzo_syntax::resolved::{Mode, Site};
use rustc_hash::FxHashMap;

/// A permission, as close as can be to how the program would write it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Name {
    /// As in `counter @ ref int`. The ammunition of a wand goes by the wand's own permission.
    pub text: String,
    /// The one-shot function whose ammunition it is.
    pub ammunition_of: Option<String>,
    /// Whoever gives it away still has it.
    pub is_duplicable: bool,
}

/// The permissions that one call takes and gives, but for the duplicable ones.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exchange {
    /// The call.
    pub site: Site,
    /// Its place.
    pub span: Span,
    /// The name of the function that it calls.
    pub callee: String,
    /// What the argument must come with.
    pub takes: Vec<Name>,
    /// What the result comes with.
    pub gives: Vec<Name>,
}

/// The permissions of a derivation, in the program's own names.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Names {
    /// The handles that have evidence, in the order in which they are introduced.
    pub handles: Vec<(Handle, Name)>,
    /// For each write and tag update, the handle that it goes through, and the permission after it.
    pub updates: Vec<(Site, Handle, Name)>,
    /// Each call.
    pub calls: Vec<Exchange>,
}

/// The names so far, and what it takes to word the next.
#[derive(Default)]
pub struct Naming {
    pub names: Names,
    /// The type of each value that needs no evidence, such as an integer.
    pub plain_types: FxHashMap<Var, Ty>,
    /// For each variable that is ammunition, the permission that it came in.
    pub wands: FxHashMap<Var, Permission>,
    /// The depth of the call whose argument is being proved.
    call_depth: Option<usize>,
    /// The depth of the goal that has been noted whole, so that its parts are not.
    goal_depth: Option<usize>,
}

impl Naming {
    /// For a second walk, which knows the type of a field before the field has its handle.
    pub fn with_types_only(self) -> Self {
        let plain_types = self.plain_types;
        Self {
            plain_types,
            ..Self::default()
        }
    }
}

impl Kernel<'_> {
    #[cold]
    pub(crate) fn name_handle(&mut self, handle: Handle) {
        let Ok(held) = self.context.once_held(handle) else {
            return;
        };
        let held = held.spelled_out();
        let lines = &self.derivation.lines[..self.next_line.min(self.derivation.lines.len())];
        if let [.., access, update] = lines
            && update.action == Action::Update(handle)
            && let Action::Access { handle, .. } = access.action
        {
            let update = (update.site, handle, self.name_of(&held));
            return self.listing.naming.names.updates.push(update);
        }
        if self.derivation.weightless.get(handle.index()) == Some(&true) {
            return self.note_plain_type(&held);
        }
        if let (Form::Bar, [function, ammunition]) = held.ty.view()
            && let (Form::Arrow, Form::Var(var)) = (function.under_foralls().form, ammunition.form)
            && self.is_hidden(var)
        {
            self.listing.naming.wands.insert(var, held.clone());
        }
        let mut name = self.name_of(&held);
        if let Some(Action::Function { argument, .. }) = lines.last().map(|it| &it.action)
            && let Some(ty) = name.text.strip_prefix(&format!("_{} @", argument.value.0))
        {
            name.text = format!("‹the argument› @{ty}");
        }
        self.listing.naming.names.handles.push((handle, name));
    }

    /// `x @ int` gives the type of `x`, and `x @ =y` passes on that of `y`.
    fn note_plain_type(&mut self, held: &Permission) {
        let ty = match held.ty.form {
            Form::Apply(_) => Some(&held.ty),
            _ => self.plain_type(&held.ty),
        };
        if let Some((value, ty)) = held.subject.zip(ty.cloned()) {
            for var in [value, self.context.root(value)] {
                let types = &mut self.listing.naming.plain_types;
                types.entry(var).or_insert_with(|| ty.clone());
            }
        }
    }

    /// Starts the record of a call, if that is the rule at hand.
    #[cold]
    pub(crate) fn name_rule(&mut self, rule: &str, depth: usize) {
        let naming = &mut self.listing.naming;
        naming.call_depth = naming.call_depth.filter(|call| *call < depth);
        if rule == "call"
            && let Some(exchange) = self.exchange()
        {
            let naming = &mut self.listing.naming;
            naming.names.calls.push(exchange);
            (naming.call_depth, naming.goal_depth) = (Some(depth), None);
        }
    }

    /// The call of the latest line, with what it gives.
    fn exchange(&mut self) -> Option<Exchange> {
        let line = self.derivation.lines.get(self.next_line.checked_sub(1)?)?;
        let Action::Call {
            function,
            instance,
            result,
            ..
        } = line.action
        else {
            return None;
        };
        let function = self.context.once_held(function).ok()?.spelled_out();
        let arrow = self.instance(&function.ty, instance).ok()?;
        let (Form::Arrow, [_, codomain]) = arrow.view() else {
            return None;
        };
        let subject = result.and_then(|it| self.given_var(it.value).ok());
        let mut gives = Vec::new();
        self.name_conjuncts(subject, codomain, true, &mut gives);
        Some(Exchange {
            site: line.site,
            span: self.span,
            callee: self.show(&Ty::var(function.subject?)),
            takes: Vec::new(),
            gives,
        })
    }

    /// Notes a goal of the call at hand. A conjunction or a tuple is left to the goals under it.
    #[cold]
    pub(crate) fn name_goal(&mut self, rule: &str, goal: &Permission, depth: usize) {
        let naming = &mut self.listing.naming;
        if naming.call_depth.is_none() || naming.goal_depth.is_some_and(|it| it < depth) {
            return;
        }
        let is_split = rule == "conjunction" || rule == "structure" && goal.ty.form == Form::Tuple;
        naming.goal_depth = (!is_split).then_some(depth);
        if !is_split {
            let mut takes = Vec::new();
            self.name_conjuncts(goal.subject, &goal.ty, false, &mut takes);
            if let Some(call) = self.listing.naming.names.calls.last_mut() {
                call.takes.extend(takes);
            }
        }
    }

    /// Adds the conjuncts that are not duplicable. The result of a tail call has no variable.
    fn name_conjuncts(&self, subject: Option<Var>, ty: &Ty, is_value: bool, found: &mut Vec<Name>) {
        if !self.spend(1) {
            return;
        }
        let plain = self.unalias(ty.clone());
        crate::deep(|| match plain.view() {
            (Form::At | Form::Named, [value, body]) => {
                self.name_conjuncts(self.value_of(value).ok(), body, true, found)
            }
            (Form::Constrained(_), [body, _]) => {
                self.name_conjuncts(subject, body, is_value, found)
            }
            (Form::Bar | Form::Star, parts) => {
                for (position, part) in parts.iter().enumerate() {
                    let is_value = position == 0 && plain.form == Form::Bar;
                    self.name_conjuncts(subject.filter(|_| is_value), part, is_value, found);
                }
            }
            _ => {
                let ty = plain.clone();
                let mut name = self.name_of(&Permission { subject, ty });
                if is_value && subject.is_none() {
                    name.text.insert_str(0, "‹the result› @ ");
                }
                found.extend((!name.is_duplicable).then_some(name));
            }
        })
    }

    fn name_of(&self, permission: &Permission) -> Name {
        let wand = match (permission.subject, permission.ty.form) {
            (None, Form::Var(var)) => self.listing.naming.wands.get(&var),
            _ => None,
        };
        let constraints = &self.context.constraints;
        Name {
            text: self.word(wand.unwrap_or(permission)),
            ammunition_of: wand.and_then(|it| Some(self.show(&Ty::var(it.subject?)))),
            is_duplicable: self.is_held_with_mode(constraints, &permission.ty, Mode::Duplicable),
        }
    }
}
