//! Blind edits that add a statement, to find out whether the checker holds more than it should.

use super::Site;
use super::expressions::statements;
use crate::Program;
use crate::choices::Choose;
use crate::tree::{Forest, Part, Scope, local};
use mezzo_syntax::surface::{
    Definitions, ExprForm, ItemForm, Node, PatternForm, Statement, TypeForm,
};
use smol_str::SmolStr;

/// `$x` and `$y` are variables, `$f` is a field and `$C` a constructor.
const USES: &[&str] = &[
    "incr $x",
    "$x := $y",
    "$x + 1",
    "$x ()",
    "$x $y",
    "$x.$f",
    "$x.$f <- $y",
    "tag of $x <- $C",
    "match $x with $C -> () | _ -> () end",
    "if $x then ()",
    "if $x == $y then incr $x",
    "let _, _ = $x in ()",
    "give $x to $y",
    "take $x from $y",
    "$y adopts $x",
];

fn definitions(statement: &Statement) -> Option<&Definitions> {
    match statement {
        Statement::Let(group) => Some(group),
        Statement::Do(_) | Statement::LetFlex(_) | Statement::Types(_) => None,
    }
}

/// One of the last few variables that are in scope after some statements.
fn recent_variable(before: &[Statement], site: &mut Site) -> Option<SmolStr> {
    let mut scope = Scope::default();
    scope.values.clone_from(&site.scope.values);
    for group in before.iter().filter_map(definitions) {
        for definition in &group.definitions {
            scope.bind_pattern(&definition.pattern);
        }
    }
    let recent = &scope.values[scope.values.len().saturating_sub(6)..];
    site.choices.one_of(recent).cloned()
}

/// `a; b` becomes `a; let _ = use in b`, for some use of variables in scope.
pub(super) fn insert_use(part: Part, site: &mut Site) {
    if let Some(statements) = statements(part)
        && let Some(at) = site.offers.among(statements.len())
        && let Some(statement) = some_use(&statements[..=at], site)
    {
        statements.insert(at + 1, statement);
    }
}

fn some_use(before: &[Statement], site: &mut Site) -> Option<Statement> {
    let (x, y) = (
        recent_variable(before, site)?,
        recent_variable(before, site)?,
    );
    let field = site.choices.one_of(&site.scope.fields);
    let constructor = site.choices.one_of(&site.scope.constructors);
    let text = (site.choices.one_of(USES)?.replace("$x", &x))
        .replace("$y", &y)
        .replace("$f", field.map_or("contents", |name| name))
        .replace("$C", constructor.map_or("Ref", |name| name));
    let Forest(mut files) = Forest::parse(&Program::new(format!("val _ = {text}")))?;
    match files.pop()?.1.items.pop()?.form {
        ItemForm::Values(group) => Some(Statement::Let(group)),
        ItemForm::Open(_) | ItemForm::Types(_) | ItemForm::Signature(..) => None,
    }
}

/// `let x : t = e in a` becomes `let x : t = e in a; assert y @ t`, where `y` is often `x`.
pub(super) fn insert_assertion(part: Part, site: &mut Site) {
    let Some(statements) = statements(part) else {
        return;
    };
    for at in 0..statements.len() {
        let first = definitions(&statements[at]).and_then(|group| group.definitions.first());
        if let Some(definition) = first
            && let PatternForm::Ascribe(pattern, annotation) = &definition.pattern.form
            && let PatternForm::Variable(name) = &pattern.form
            && site.offers.one()
        {
            let later = at + 1 + site.choices.below(statements.len() - at);
            let other = recent_variable(&statements[..later], site);
            let subject = other.filter(|_| site.choices.below(2) == 1);
            let subject = local(subject.as_ref().unwrap_or(&name.form));
            let permission = Node::unplaced(TypeForm::Anchored(subject, annotation.clone()));
            let assertion = Node::unplaced(ExprForm::Assert(Box::new(permission)));
            return statements.insert(later, Statement::Do(assertion));
        }
    }
}
