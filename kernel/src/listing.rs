//! The derivation as the kernel reads it, for people. No rule depends on anything here.

use crate::Kernel;
use crate::context::{Permission, Structure};
use crate::derivation::{Form, Handle, Many, Var};
use crate::naming::Naming;
use crate::types::Ty;
use mezzo_syntax::Span;
use mezzo_syntax::resolved::{Binder, Constructor, Item, Pattern, PatternForm, Statement};
use rustc_hash::FxHashMap;

/// One line of a readable derivation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// How many others it lies under. One at depth 0 starts a top-level phrase.
    pub depth: usize,
    /// The construct that it is about.
    pub span: Span,
    /// The name of a rule, or what a rule does: `gives`, `takes`, `copies` or `shows`.
    /// At depth 0 it is `imports`, `val` or `exports`.
    pub word: &'static str,
    /// The handle that is given, taken, copied or shown.
    pub handle: Option<Handle>,
    /// That handle's permission, or the goal of a proof. For `val`, the names that it binds,
    /// with a space between them.
    pub text: String,
}

#[derive(Default)]
pub struct Listing {
    pub entries: Vec<Entry>,
    depth: usize,
    pub labels: FxHashMap<Var, Label>,
    pub naming: Naming,
}

impl Listing {
    /// For a second walk, which can call a value by the name that it gets only later.
    pub fn with_labels_only(self) -> Self {
        Self {
            labels: self.labels,
            naming: self.naming.with_types_only(),
            ..Self::default()
        }
    }
}

/// How to call a variable. Earlier ones are better.
#[derive(Clone, Copy)]
pub enum Label {
    Name(Binder),
    Field(Var, Constructor, usize),
    Expression(Span),
    Quantified(Binder),
}

impl Label {
    pub fn rank(self) -> u8 {
        match self {
            Self::Name(_) => 0,
            Self::Field(..) => 1,
            Self::Expression(_) => 2,
            Self::Quantified(_) => 3,
        }
    }
}

impl Kernel<'_> {
    fn list(&mut self, depth: usize, word: &'static str, handle: Option<Handle>, text: String) {
        let span = self.span;
        self.listing.entries.push(Entry {
            depth,
            span,
            word,
            handle,
            text,
        });
    }

    pub(crate) fn indented<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.listing.depth += 1;
        let outcome = work(self);
        self.listing.depth -= 1;
        outcome
    }

    pub(crate) fn list_heading(&mut self, word: &'static str) {
        if self.options.lists {
            self.list(0, word, None, String::new());
        }
    }

    pub(crate) fn list_item(&mut self, item: &Item) {
        let mut binders = Vec::new();
        match item {
            _ if !self.options.lists => return,
            Item::Statement(Statement::Let(pattern, _)) => {
                self.span = pattern.span;
                binders_of(pattern, &mut binders);
            }
            Item::Statement(Statement::LetRec(group)) => {
                self.span = group.first().map_or(self.span, |(_, expr)| expr.span);
                binders.extend(group.iter().map(|(binder, _)| *binder));
            }
            _ => return,
        }
        let names: Vec<&str> = binders
            .iter()
            .map(|it| self.units.binder(*it).name.as_str())
            .collect();
        self.list(0, "val", None, names.join(" "));
    }

    pub(crate) fn list_rule(&mut self, rule: &'static str) {
        if self.options.names {
            self.name_rule(rule, self.listing.depth);
        }
        if self.options.lists {
            self.list(self.listing.depth + 1, rule, None, String::new());
        }
    }

    pub(crate) fn list_goal(&mut self, rule: &'static str, goal: &Permission) {
        if self.options.names {
            self.name_goal(rule, goal, self.listing.depth);
        }
        if self.options.lists {
            self.list(
                self.listing.depth + 2,
                rule,
                None,
                self.show_permission(goal),
            );
        }
    }

    pub(crate) fn list_handle(&mut self, verb: &'static str, handle: Handle) {
        if self.options.names && verb == "gives" {
            self.name_handle(handle);
        }
        if self.options.lists
            && let Ok(held) = self.context.once_held(handle)
        {
            let text = self.show_permission(&held.spelled_out());
            self.list(self.listing.depth + 2, verb, Some(handle), text);
        }
    }

    fn keeps_labels(&self) -> bool {
        self.options.lists || self.options.names || self.options.describes_conditions
    }

    /// Labels a variable and those equal to it, unless they have a label as good.
    fn label(&mut self, var: Var, label: Label) {
        if self.keeps_labels() {
            for var in [var, self.context.root(var)] {
                let known = self.listing.labels.entry(var).or_insert(label);
                if label.rank() < known.rank() {
                    *known = label;
                }
            }
        }
    }

    pub(crate) fn label_name(&mut self, var: Var, binder: Binder) {
        if self.keeps_labels() && !self.units.binder(binder).name.is_empty() {
            self.label(var, Label::Name(binder));
        }
    }

    pub(crate) fn label_value(&mut self, var: Var, expression: Span) {
        self.label(var, Label::Expression(expression));
    }

    pub(crate) fn label_fields(&mut self, structure: &Structure) {
        for (position, field) in structure.fields.iter().enumerate() {
            if let Some(constructor) = structure.constructor {
                self.label(*field, Label::Field(structure.value, constructor, position));
            }
        }
    }

    pub(crate) fn label_quantified(&mut self, mut ty: &Ty, vars: Many<Var>) {
        for var in vars.iter() {
            if let (Form::Forall(bound) | Form::Exists(bound), [body]) = ty.view() {
                bound
                    .binder
                    .into_iter()
                    .for_each(|it| self.label(var, Label::Quantified(it)));
                ty = body;
            }
        }
    }

    /// Learns that two values are equal. The better of their labels serves for both.
    pub(crate) fn equate(&mut self, one: Var, other: Var) {
        let roots = [one, other].map(|var| self.context.root(var));
        self.context.equate(one, other);
        for root in roots {
            if let Some(&label) = self.listing.labels.get(&root) {
                self.label(self.context.root(one), label);
            }
        }
    }
}

fn binders_of(pattern: &Pattern, found: &mut Vec<Binder>) {
    crate::deep(|| match &pattern.form {
        PatternForm::Any => {}
        PatternForm::Variable(binder) => found.push(*binder),
        PatternForm::As(inner, binder) => {
            binders_of(inner, found);
            found.push(*binder);
        }
        PatternForm::Ascribe(inner, _) => binders_of(inner, found),
        PatternForm::Tuple(parts) => parts.iter().for_each(|it| binders_of(it, found)),
        PatternForm::Construct(_, parts) => parts.iter().for_each(|(_, it)| binders_of(it, found)),
    })
}
