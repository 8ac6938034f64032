//! Types in the program's own names. No rule depends on anything here.
//!
//! An arrow is shown as the rules see it: all of its domain is consumed.

use crate::Kernel;
use crate::context::Permission;
use crate::derivation::{Form, Quantifier, Var, Variable};
use crate::listing::Label;
use crate::types::Ty;
use crate::wording::unwrapped;
use mezzo_syntax::resolved::{Binder, Kind, Mode, Operator};

/// How many nodes of a type are shown, and how many fields of a path.
const MAX_NODES: usize = 120;
const MAX_PATH: usize = 8;

/// How many characters of an expression stand for its value.
const MAX_EXPRESSION: usize = 24;

/// How tightly a form binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Wide,
    Loose,
    Normal,
    Applied,
    Atom,
}

struct Printer<'k, 'p> {
    kernel: &'k Kernel<'p>,
    /// The names of the enclosing quantifiers, innermost last.
    bound: Vec<String>,
    room: usize,
}

pub fn mode_name(mode: Mode) -> &'static str {
    match mode {
        Mode::Duplicable => "duplicable",
        Mode::Exclusive => "exclusive",
    }
}

impl Kernel<'_> {
    pub(crate) fn show(&self, ty: &Ty) -> String {
        let (bound, room) = (Vec::new(), MAX_NODES);
        Printer {
            kernel: self,
            bound,
            room,
        }
        .at(ty, Level::Wide)
    }

    pub(crate) fn show_permission(&self, permission: &Permission) -> String {
        match permission.subject {
            Some(value) => self.show(&Ty::new(Form::At, [Ty::var(value), permission.ty.clone()])),
            None => self.show(&permission.ty),
        }
    }

    /// A name of the program, a path of fields, the start of an expression, or else a number.
    fn show_variable(&self, var: Var, path: usize) -> String {
        let root = self.context.root(var);
        let labels = [var, root]
            .into_iter()
            .filter_map(|it| self.listing.labels.get(&it));
        let shown = match (
            self.context.variable(var),
            labels.min_by_key(|it| it.rank()),
        ) {
            (_, Some(Label::Name(binder) | Label::Quantified(binder))) => self.show_name(*binder),
            (Variable::Imported(binder), _) => self.show_name(binder),
            (Variable::Literal(literal), _) => Some(literal.to_string()),
            (_, Some(Label::Field(owner, constructor, position))) if path < MAX_PATH => {
                let field = &self.units.branch(*constructor).fields[*position];
                Some(format!("{}.{field}", self.show_variable(*owner, path + 1)))
            }
            (_, Some(Label::Expression(span))) => self.units.text(*span).map(|whole| {
                let text = match self.options.names {
                    true => unwrapped(whole),
                    false => whole,
                };
                let first = text.chars().take_while(|it| *it != '\n');
                let first: String = first.take(MAX_EXPRESSION).collect();
                format!("‹{first}{}›", if first == text { "" } else { "…" })
            }),
            _ => None,
        };
        shown.unwrap_or_else(|| format!("_{}", root.0))
    }

    fn show_name(&self, binder: Binder) -> Option<String> {
        let is_known =
            binder.file == self.unit.file || self.definitions.interfaces.contains(&binder.file);
        let unit = is_known.then(|| self.units.unit(binder.file))?;
        let name = &unit.binders.get(binder.index as usize)?.name;
        let is_word = name.chars().next()?.is_alphabetic() || name.starts_with('_');
        Some(if is_word {
            name.to_string()
        } else {
            format!("({name})")
        })
    }
}

impl Printer<'_, '_> {
    fn at(&mut self, ty: &Ty, needed: Level) -> String {
        let Some(room) = self.room.checked_sub(1) else {
            return "…".into();
        };
        self.room = room;
        match self.form(ty) {
            (text, level) if level < needed => format!("({text})"),
            (text, _) => text,
        }
    }

    fn list(&mut self, parts: &[Ty], needed: Level, separator: &str) -> String {
        let shown = parts
            .iter()
            .take(self.room + 1)
            .map(|part| self.at(part, needed));
        shown.collect::<Vec<_>>().join(separator)
    }

    fn form(&mut self, ty: &Ty) -> (String, Level) {
        use Level::{Applied, Atom, Loose, Normal, Wide};
        match ty.view() {
            (Form::Unknown, _) => ("unknown".into(), Atom),
            (Form::Dynamic, _) => ("dynamic".into(), Atom),
            (Form::Empty, _) => ("empty".into(), Atom),
            (Form::Nobody, _) => ("nobody".into(), Atom),
            (Form::Literal(literal), _) => (literal.to_string(), Atom),
            (Form::Var(var), _) => (self.kernel.show_variable(var, 0), Atom),
            (Form::Bound(index), _) => {
                let name = self.bound.iter().rev().nth(index as usize);
                (name.cloned().unwrap_or_default(), Atom)
            }
            (Form::Apply(name), arguments) => match &self.kernel.units.definition(name).name {
                name if arguments.is_empty() => (name.to_string(), Atom),
                name => (
                    format!("{name} {}", self.list(arguments, Atom, " ")),
                    Applied,
                ),
            },
            (Form::Tuple, parts) => (format!("({})", self.list(parts, Loose, ", ")), Atom),
            (Form::Block(_), _) => self.block(ty),
            (Form::Singleton, value) => (format!("={}", self.list(value, Atom, "")), Applied),
            (Form::Named, parts) => (self.list(parts, Normal, ": "), Loose),
            (Form::At, parts) => (self.list(parts, Normal, " @ "), Loose),
            (Form::Arrow, [domain, codomain]) => {
                let domain = self.at(domain, Atom);
                (
                    format!("consumes {domain} -> {}", self.at(codomain, Normal)),
                    Normal,
                )
            }
            (Form::Forall(bound) | Form::Exists(bound), _) => (self.quantified(ty, bound), Normal),
            (Form::Bar, [value, permissions @ ..]) => {
                let value = self.at(value, Loose);
                (
                    format!("({value} | {})", self.list(permissions, Wide, " * ")),
                    Atom,
                )
            }
            (Form::Constrained(mode), [body, subject]) => {
                let (body, mode) = (self.at(body, Wide), mode_name(mode));
                (
                    format!("({body} | {mode} {})", self.at(subject, Atom)),
                    Atom,
                )
            }
            (Form::Either, []) => ("false".into(), Atom),
            (Form::Either, alternatives) => (self.list(alternatives, Loose, " or "), Wide),
            (Form::Compare(comparison), sides) => {
                let symbol = format!(" {} ", comparison.symbol());
                (format!("{{{}}}", self.list(sides, Loose, &symbol)), Atom)
            }
            (Form::Compute(operator), sides) => (self.list(sides, Atom, sign(operator)), Loose),
            (_, conjuncts) => (self.list(conjuncts, Wide, " * "), Wide),
        }
    }

    fn block(&mut self, ty: &Ty) -> (String, Level) {
        let (Form::Block(constructor), parts) = ty.view() else {
            return (String::new(), Level::Atom);
        };
        let branch = self.kernel.units.branch(constructor);
        let field = |(name, ty)| match self.at(ty, Level::Normal) {
            text if text.starts_with('=') => format!("{name} = {}", &text[1..]),
            text => format!("{name}: {text}"),
        };
        let mut inside = branch
            .fields
            .iter()
            .zip(parts)
            .map(field)
            .collect::<Vec<_>>()
            .join("; ");
        let mut rest = parts.iter().skip(branch.fields.len());
        if let Some(permission) = rest.next().filter(|it| it.form != Form::Empty) {
            inside = format!("{inside} | {}", self.at(permission, Level::Wide));
        }
        let text = match inside.trim_start() {
            "" => branch.name.to_string(),
            inside => format!("{} {{ {inside} }}", branch.name),
        };
        match rest.next().filter(|it| it.form != Form::Nobody) {
            Some(adopts) => (
                format!("{text} adopts {}", self.at(adopts, Level::Normal)),
                Level::Normal,
            ),
            None => (text, Level::Atom),
        }
    }

    fn quantified(&mut self, ty: &Ty, bound: Quantifier) -> String {
        let written = bound
            .binder
            .and_then(|binder| self.kernel.show_name(binder));
        let name = written.unwrap_or_else(|| format!("'{}", self.bound.len()));
        let binder = match bound.kind {
            Kind::Type => name.clone(),
            Kind::Perm => format!("{name}: perm"),
            Kind::Value => format!("{name}: value"),
        };
        self.bound.push(name);
        let body = self.list(ty.parts(), Level::Normal, "");
        self.bound.pop();
        match ty.form {
            Form::Forall(_) => format!("[{binder}] {body}"),
            _ => format!("{{{binder}}} {body}"),
        }
    }
}

fn sign(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => " + ",
        Operator::Subtract => " - ",
        Operator::Multiply => " * ",
        Operator::Divide => " / ",
    }
}
