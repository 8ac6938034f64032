//! How a message calls a value: by its name, by a path of fields, or by an expression.

use crate::typing::Reporter;
use crate::typing::types::{Name, Origin, Var};
use mezzo_syntax::resolved::Kind;

/// How many characters of an expression stand for its value.
const MAX_QUOTED: usize = 40;

/// How many fields a path may have.
pub(super) const MAX_PATH: usize = 12;

impl Reporter<'_, '_> {
    /// The name that the program has for a variable, or the path of fields that leads to it.
    pub(in crate::typing) fn name_of(&self, var: Var) -> Option<String> {
        let mut fields = String::new();
        let mut owner = var;
        for _ in 0..MAX_PATH {
            let own = self.state.variables[owner].name;
            let name = if matches!(own, Name::Declared(_)) {
                own
            } else {
                self.state.variables[self.state.representative(owner)].name
            };
            match name {
                Name::Declared(binder)
                | Name::Quantified(binder)
                | Name::Hidden(_, Some(binder)) => {
                    let is_declared = matches!(name, Name::Declared(_));
                    let name = &self.units.binder(binder).name;
                    if !is_declared {
                        self.note_stranger(self.state.representative(owner), name);
                    }
                    return (!name.is_empty()).then(|| format!("{name}{fields}"));
                }
                Name::Field(parent, constructor, position) => {
                    fields = format!(
                        ".{}{fields}",
                        self.units.branch(constructor).fields[position]
                    );
                    owner = parent;
                }
                Name::Anonymous | Name::Poisoned | Name::Hidden(_, None) => return None,
            }
        }
        None
    }

    pub(super) fn is_nameless(&self, value: Var) -> bool {
        !matches!(self.state.variables[value].name, Name::Declared(_))
            || self.name_of(value).is_none()
    }

    /// Values that read alike are told apart by a number, as in `!r#2`.
    pub(super) fn show_value(&self, var: Var) -> String {
        let (value, text) = (self.state.representative(var), self.text_of_value(var));
        match self.homonyms.iter().find(|(homonym, _)| *homonym == value) {
            Some((_, number)) if is_operand(&text) => format!("{text}#{number}"),
            Some((_, number)) => format!("({text})#{number}"),
            None => text,
        }
    }

    /// A variable by its name, or else by the expression that first had its value.
    fn text_of_value(&self, var: Var) -> String {
        let value = self.state.representative(var);
        let is_nameless = self.is_nameless(var) && self.is_nameless(value);
        let is_tracked =
            self.unit.uses_arithmetic && self.state.variables[value].kind == Kind::Value;
        is_nameless
            .then(|| self.expression_of(value))
            .flatten()
            .or_else(|| self.name_of(var))
            .or_else(|| is_tracked.then(|| self.describe_part(value)))
            .unwrap_or_else(|| {
                self.note_stranger(value, "_");
                "_".into()
            })
    }

    fn expression_of(&self, value: Var) -> Option<String> {
        match self.state.variables[value].origin {
            Origin::Literal(literal) => Some(literal.to_string()),
            Origin::Expression(span) => {
                // It needs no introduction, but a type cannot be written with it.
                self.note_stranger(value, "");
                self.units.text(span).map(quoted)
            }
            Origin::Unknown => self.step_of_a_loop(value),
        }
    }

    /// A value that is defined from a variable and a literal, as the next index of a loop is.
    fn step_of_a_loop(&self, value: Var) -> Option<String> {
        let mut facts = self.state.context.arithmetic.on(value);
        let term = &facts
            .find(|fact| self.state.defined_by(fact) == Some(value))?
            .parts()[1];
        let is_plain = |it: &Var| !self.is_nameless(*it) || self.state.literal_of(*it).is_some();
        let is_step = self.state.variables[value].name == Name::Anonymous
            && self.state.operands(term).iter().all(is_plain);
        is_step.then(|| self.show(term))
    }

    /// A value that no expression had: a field of one, or what some type calls it.
    fn describe_part(&self, value: Var) -> String {
        if let Name::Field(owner, constructor, position) = self.state.variables[value].name
            && let Some(owner) = self.expression_of(self.state.representative(owner))
        {
            let field = &self.units.branch(constructor).fields[position];
            return format!("({owner}).{field}");
        }
        let equalities = self.state.context.equalities.iter();
        let written = equalities
            .filter(|(older, _)| {
                self.state.representative(*older) == self.state.representative(value)
            })
            .find_map(|(_, equal)| match self.state.variables[*equal].name {
                Name::Quantified(binder) => Some((*equal, self.units.binder(binder).name.as_str())),
                _ => None,
            });
        let written = written.filter(|(_, name)| !name.is_empty());
        let (var, name) = written.unwrap_or((value, "unnamed"));
        self.note_stranger(var, name);
        name.into()
    }
}

/// An expression on one line and out of its parentheses, cut short if it is long.
pub(super) fn quoted(source: &str) -> String {
    let is_enclosed = source.starts_with('(') && outside_parentheses(source).is_empty();
    let inside = source.strip_prefix('(').and_then(|it| it.strip_suffix(')'));
    let source = inside.filter(|_| is_enclosed).unwrap_or(source);
    let words = source.split_whitespace().take(MAX_QUOTED);
    let text = words.collect::<Vec<_>>().join(" ");
    match text.char_indices().nth(MAX_QUOTED) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}

/// Whether the text of a value can be an operand as it is: a name, a read or a call.
pub(super) fn is_operand(text: &str) -> bool {
    let outside = outside_parentheses(text);
    let is_open_ended = |word| ["if", "let", "match"].contains(&word);
    !outside.contains(['+', '-', '*', '/', '&', ',']) && !outside.split(' ').any(is_open_ended)
}

fn outside_parentheses(text: &str) -> String {
    let mut depth = 0;
    let is_outside = |character: &char| {
        depth += i32::from(*character == '(');
        let is_outside = depth == 0;
        depth -= i32::from(*character == ')');
        is_outside
    };
    text.chars().filter(is_outside).collect()
}
