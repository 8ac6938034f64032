//! Types as the user would write them.

use crate::typing::Reporter;
use crate::typing::types::{Head, Name, Quantifier, Ty, Var};
use mezzo_syntax::FileId;
use mezzo_syntax::resolved::{Kind, Mode, Operator};

/// How deep a type is shown.
const MAX_DEPTH: usize = 12;
/// How many characters of a type are shown.
const MAX_LENGTH: usize = 400;

/// How tightly a form binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Tightness {
    Wide,
    Loose,
    Normal,
    Tight,
    Atom,
}

struct Printer<'c, 'u> {
    reporter: &'c Reporter<'c, 'u>,
    /// The names of the enclosing binders, innermost last. That of an unwritten one is empty.
    bound: Vec<String>,
    depth: usize,
    /// How many more nodes may be shown.
    room: usize,
    /// Whether names are written as the code at hand must, with their modules.
    qualifies: bool,
}

pub fn mode_name(mode: Mode) -> &'static str {
    match mode {
        Mode::Duplicable => "duplicable",
        Mode::Exclusive => "exclusive",
    }
}

impl Reporter<'_, '_> {
    pub(in crate::typing) fn show(&self, ty: &Ty) -> String {
        self.print(ty, false)
    }

    /// A type as it could be written at the place of the error, if it can be.
    pub(super) fn written(&self, ty: &Ty) -> Option<String> {
        let known = self.strangers.borrow().len();
        let text = self.print(ty, true);
        (self.strangers.borrow().len() == known && !text.contains(['.', '…'])).then_some(text)
    }

    fn print(&self, ty: &Ty, qualifies: bool) -> String {
        let text = Printer {
            qualifies,
            reporter: self,
            bound: Vec::new(),
            depth: 0,
            room: MAX_LENGTH,
        }
        .at(ty, Tightness::Wide);
        match text.char_indices().nth(MAX_LENGTH) {
            Some((end, _)) => format!("{}…", &text[..end]),
            None => text,
        }
    }

    /// `subject @ ty`, or the type alone if its subject has no name.
    pub(in crate::typing) fn show_permission(&self, subject: Option<Var>, ty: &Ty) -> String {
        match subject.filter(|value| self.name_of(*value).is_some()) {
            Some(value) => self.show(&Ty::at(value, ty.clone())),
            None => self.show(ty),
        }
    }
}

impl Printer<'_, '_> {
    fn at(&mut self, ty: &Ty, needed: Tightness) -> String {
        if self.depth >= MAX_DEPTH || self.room == 0 {
            return "…".into();
        }
        (self.depth, self.room) = (self.depth + 1, self.room - 1);
        let (text, tightness) = self.form(&self.reporter.state.resolve(ty));
        self.depth -= 1;
        if tightness < needed {
            format!("({text})")
        } else {
            text
        }
    }

    fn list(&mut self, parts: &[Ty], needed: Tightness, separator: &str) -> String {
        parts
            .iter()
            .map(|part| self.at(part, needed))
            .collect::<Vec<_>>()
            .join(separator)
    }

    fn form(&mut self, ty: &Ty) -> (String, Tightness) {
        use Tightness::{Atom, Loose, Normal, Tight, Wide};
        match ty.view() {
            (Head::Unknown, _) => ("unknown".into(), Atom),
            (Head::Dynamic, _) => ("dynamic".into(), Atom),
            (Head::Empty | Head::Nobody, _) => ("empty".into(), Atom),
            (Head::Var(var), _) => self.variable(var),
            (Head::Bound(index), _) => (
                self.bound_name(index)
                    .filter(|name| !name.is_empty())
                    .unwrap_or("_")
                    .into(),
                Atom,
            ),
            (Head::Apply(_), _) => self.application(ty),
            (Head::Tuple, components) => {
                (format!("({})", self.list(components, Loose, ", ")), Atom)
            }
            (Head::Block(_), _) => self.block(ty),
            (Head::Singleton, [value]) => self.singleton(value),
            (Head::Named, [name, body]) if self.is_unwritten(name) => {
                self.form(&self.reporter.state.resolve(body))
            }
            (Head::Named, [name, body]) => (
                format!("{}: {}", self.at(name, Atom), self.at(body, Normal)),
                Loose,
            ),
            (Head::Arrow, [domain, codomain]) => (self.arrow(domain, codomain), Normal),
            (Head::Forall(_) | Head::Exists(_), _) => self.quantified(ty),
            (Head::Bar | Head::Returns, [value, permissions @ ..]) => {
                let value = self.components(value, &mut |printer, component| {
                    printer.at(component, Loose)
                });
                (
                    format!("({value}| {})", self.list(permissions, Wide, " * ")),
                    Atom,
                )
            }
            (Head::Constrained(mode), [body, subject]) => {
                let constraint = format!("{} {}", mode_name(mode), self.at(subject, Atom));
                if body.head() == Head::Empty {
                    (constraint, Tight)
                } else {
                    (format!("({} | {constraint})", self.at(body, Wide)), Atom)
                }
            }
            (Head::At, [value, body]) => {
                let (value, body) = (self.at(value, Loose), self.at(body, Normal));
                match value.contains(' ') {
                    true => (format!("({value}) @ {body}"), Loose),
                    false => (format!("{value} @ {body}"), Loose),
                }
            }
            (Head::Star, conjuncts) => self.conjunction(conjuncts),
            (Head::Either, []) => ("false".into(), Atom),
            (Head::Either, alternatives) => (self.list(alternatives, Loose, " or "), Wide),
            (Head::Compare(comparison), sides) => (
                format!(
                    "{{{}}}",
                    self.list(sides, Loose, &format!(" {} ", comparison.symbol()))
                ),
                Atom,
            ),
            (Head::Compute(operator), sides) => {
                (self.list(sides, Atom, operator_sign(operator)), Loose)
            }
            (Head::Literal(value), _) => (value.to_string(), Atom),
            (_, parts) => (self.list(parts, Wide, " "), Wide),
        }
    }

    /// A value that is shown by its expression binds as that does.
    fn variable(&self, var: Var) -> (String, Tightness) {
        let text = self.reporter.show_value(var);
        match super::values::is_operand(&text) {
            true => (text, Tightness::Atom),
            false => (text, Tightness::Loose),
        }
    }

    fn spelled(&self, module: FileId, name: &str) -> String {
        match self.qualifies {
            true => self
                .reporter
                .qualified(module, name, self.reporter.clues.occasion.span),
            false => name.into(),
        }
    }

    fn bound_name(&self, index: u32) -> Option<&str> {
        self.bound
            .iter()
            .rev()
            .nth(index as usize)
            .map(String::as_str)
    }

    fn is_unwritten(&self, name: &Ty) -> bool {
        matches!(name.head(), Head::Bound(index) if self.bound_name(index) == Some(""))
    }

    fn application(&mut self, ty: &Ty) -> (String, Tightness) {
        let (Head::Apply(name), arguments) = ty.view() else {
            return (String::new(), Tightness::Atom);
        };
        let name = self.spelled(name.file, &self.reporter.units.definition(name).name);
        let is_plain = |argument: &Ty| {
            self.reporter.state.resolve(argument).head() == Head::Empty
                || self.reporter.state.variables.unsolved(argument).is_some()
        };
        match name.as_str() {
            "rich_bool" if arguments.iter().all(is_plain) => ("bool".into(), Tightness::Atom),
            _ if arguments.is_empty() => (name, Tightness::Atom),
            _ => (
                format!("{name} {}", self.list(arguments, Tightness::Atom, " ")),
                Tightness::Tight,
            ),
        }
    }

    /// A value that the program has no name for is shown by its type.
    fn singleton(&mut self, value: &Ty) -> (String, Tightness) {
        let nameless =
            self.reporter.state.value_of(value).filter(|var| {
                !matches!(self.reporter.state.variables[*var].name, Name::Declared(_))
            });
        match nameless.map(|var| self.reporter.state.context.facts(var).first()) {
            Some(Some(fact)) => self.form(&fact.ty),
            Some(None) => ("unknown".into(), Tightness::Atom),
            None => (
                format!("={}", self.at(value, Tightness::Atom)),
                Tightness::Tight,
            ),
        }
    }

    fn block(&mut self, ty: &Ty) -> (String, Tightness) {
        let Some(block) = ty.as_block() else {
            return (String::new(), Tightness::Atom);
        };
        let branch = self.reporter.units.branch(block.constructor);
        let fields = branch.fields.iter().zip(block.fields).map(|(name, field)| {
            match self.at(field, Tightness::Normal) {
                text if text.starts_with('=') => format!("{name} = {}", &text[1..]),
                text => format!("{name}: {text}"),
            }
        });
        let mut inside = fields.collect::<Vec<_>>().join("; ");
        if self.reporter.state.resolve(block.permission).head() != Head::Empty {
            inside = format!("{inside} | {}", self.at(block.permission, Tightness::Wide))
                .trim_start()
                .into();
        }
        let name = self.spelled(block.constructor.owner.file, &branch.name);
        let text = if inside.is_empty() {
            name
        } else {
            format!("{name} {{ {inside} }}")
        };
        match block.adopts.head() {
            Head::Nobody => (text, Tightness::Atom),
            _ => (
                format!("{text} adopts {}", self.at(block.adopts, Tightness::Normal)),
                Tightness::Normal,
            ),
        }
    }

    fn conjunction(&mut self, conjuncts: &[Ty]) -> (String, Tightness) {
        let shown: Vec<Ty> = conjuncts
            .iter()
            .filter(|conjunct| self.reporter.state.resolve(conjunct).head() != Head::Empty)
            .cloned()
            .collect();
        match &shown[..] {
            [] => ("empty".into(), Tightness::Atom),
            [only] => self.form(&self.reporter.state.resolve(only)),
            _ => (self.list(&shown, Tightness::Wide, " * "), Tightness::Wide),
        }
    }

    fn quantified(&mut self, ty: &Ty) -> (String, Tightness) {
        let (outer, is_universal) = (self.bound.len(), matches!(ty.head(), Head::Forall(_)));
        let (mut body, mut binders) = (ty, Vec::new());
        while let (Head::Forall(bound) | Head::Exists(bound), [inner]) = body.view()
            && matches!(body.head(), Head::Forall(_)) == is_universal
        {
            binders.extend(self.bind(bound));
            body = inner;
        }
        let text = self.at(body, Tightness::Normal);
        self.bound.truncate(outer);
        match (binders.join(", "), is_universal) {
            (binders, _) if binders.is_empty() => (text, Tightness::Normal),
            (binders, true) => (format!("[{binders}] {text}"), Tightness::Normal),
            (binders, false) => (format!("{{{binders}}} {text}"), Tightness::Normal),
        }
    }

    /// Enters a binder, and gives its text if it is written.
    fn bind(&mut self, bound: Quantifier) -> Option<String> {
        let name = bound
            .origin
            .map_or("", |binder| &self.reporter.units.binder(binder).name);
        self.bound.push(name.into());
        (!bound.is_implicit).then(|| match bound.kind {
            Kind::Type => name.into(),
            Kind::Perm => format!("{name}: perm"),
            Kind::Value => format!("{name}: value"),
        })
    }

    /// An arrow, with `consumes` on what it does not hand back.
    fn arrow(&mut self, domain: &Ty, codomain: &Ty) -> String {
        let kept = codomain.kept();
        format!(
            "({}) -> {}",
            self.domain(domain, kept).trim_end(),
            self.at(codomain.result(), Tightness::Normal)
        )
    }

    fn domain(&mut self, domain: &Ty, kept: &[Ty]) -> String {
        match domain.view() {
            (Head::Constrained(mode), [body, subject]) => format!(
                "{}| {} {}",
                self.domain(body, kept),
                mode_name(mode),
                self.at(subject, Tightness::Atom)
            ),
            (Head::Bar, [value, permission]) => {
                let conjuncts = if permission.head() == Head::Star {
                    permission.parts()
                } else {
                    std::slice::from_ref(permission)
                };
                let conjuncts: Vec<String> = conjuncts
                    .iter()
                    .map(|conjunct| self.parameter(conjunct, kept))
                    .collect();
                format!("{}| {} ", self.domain(value, kept), conjuncts.join(" * "))
            }
            _ => self.components(domain, &mut |printer, component| {
                printer.parameter(component, kept)
            }),
        }
    }

    /// What stands left of a bar: a tuple without its parentheses, then a space unless it is empty.
    fn components(&mut self, ty: &Ty, show: &mut dyn FnMut(&mut Self, &Ty) -> String) -> String {
        let components = if ty.head() == Head::Tuple {
            ty.parts()
        } else {
            std::slice::from_ref(ty)
        };
        let text = components
            .iter()
            .map(|component| show(self, component))
            .collect::<Vec<_>>()
            .join(", ");
        if text.is_empty() { text } else { text + " " }
    }

    fn parameter(&mut self, part: &Ty, kept: &[Ty]) -> String {
        let as_permission = if part.head() == Head::Named {
            Ty::new(Head::At, part.parts().to_vec())
        } else {
            part.clone()
        };
        let is_kept = kept
            .iter()
            .any(|kept| self.reporter.state.identical(kept, &as_permission))
            || self.reporter.state.is_always_duplicable(part);
        format!(
            "{}{}",
            if is_kept { "" } else { "consumes " },
            self.at(part, Tightness::Loose)
        )
    }
}

fn operator_sign(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => " + ",
        Operator::Subtract => " - ",
        Operator::Multiply => " * ",
        Operator::Divide => " / ",
    }
}
