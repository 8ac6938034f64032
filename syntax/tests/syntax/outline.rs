//! A resolved tree as one line of text, for tests to compare.

use mezzo_syntax::Program;
use mezzo_syntax::resolved::*;

/// Writes a variable as its name and its index, or as `module::name` if it is another file's.
pub struct Outline<'a> {
    pub program: &'a Program,
    /// The sites met so far.
    pub sites: Vec<Site>,
}

fn list<T>(items: &[T], item: impl FnMut(&T) -> String) -> String {
    items.iter().map(item).collect::<Vec<_>>().join(", ")
}

impl Outline<'_> {
    fn variable(&self, binder: Binder) -> String {
        let name = &self.program.binder(binder).name;
        if binder.file == self.program.root() {
            format!("{name}#{}", binder.index)
        } else {
            format!("{}::{name}", self.program.unit(binder.file).name)
        }
    }

    pub fn statement(&mut self, statement: &Statement) -> String {
        match statement {
            Statement::Do(action) => self.expression(action),
            Statement::Let(pattern, value) => {
                format!("let {} = {}", self.pattern(pattern), self.expression(value))
            }
            Statement::LetRec(all) => list(all, |(name, value)| {
                format!("rec {} = {}", self.variable(*name), self.expression(value))
            }),
            Statement::Types(all) => list(all, |name| {
                list(self.program.definition(*name).branches(), |it| {
                    self.type_(&it.body)
                })
            }),
            other => unimplemented!("{other:?}"),
        }
    }

    fn expression(&mut self, whole: &Expr) -> String {
        self.sites.push(whole.site);
        match &whole.form {
            ExprForm::Variable(binder) => self.variable(*binder),
            ExprForm::Integer(value) => value.to_string(),
            ExprForm::Builtin(name, declared) => {
                format!("builtin {name}: {}", self.type_(declared))
            }
            ExprForm::Tuple(parts) => format!("({})", list(parts, |it| self.expression(it))),
            ExprForm::Construct(_, fields) => format!(
                "<{}>",
                list(fields, |(at, it)| format!("{at}={}", self.expression(it)))
            ),
            ExprForm::Function(it) => {
                format!(
                    "fun {} : {} = {}",
                    self.pattern(&it.parameter),
                    self.type_(&it.signature),
                    self.expression(&it.body)
                )
            }
            ExprForm::Call(callee, argument) => {
                format!("{} {}", self.expression(callee), self.expression(argument))
            }
            ExprForm::Instantiate(callee, all) => format!(
                "{} [{}]",
                self.expression(callee),
                list(all, |it| format!("{:?}", it.kind))
            ),
            ExprForm::Sequence(steps, last) => format!(
                "{{{}, {}}}",
                list(steps, |it| self.statement(it)),
                self.expression(last)
            ),
            ExprForm::If(test, yes, no) => format!(
                "if {} then {} else {}",
                self.expression(test),
                self.expression(yes),
                self.expression(no)
            ),
            ExprForm::Assert(permission) => format!("assert {}", self.type_(permission)),
            ExprForm::Give(child, parent) => format!(
                "give {} to {}",
                self.expression(child),
                self.expression(parent)
            ),
            ExprForm::Take(child, parent) => format!(
                "take {} from {}",
                self.expression(child),
                self.expression(parent)
            ),
            other => unimplemented!("{other:?}"),
        }
    }

    fn pattern(&mut self, whole: &Pattern) -> String {
        self.sites.push(whole.site);
        match &whole.form {
            PatternForm::Any => "_".into(),
            PatternForm::Variable(binder) => self.variable(*binder),
            PatternForm::Tuple(parts) => format!("({})", list(parts, |it| self.pattern(it))),
            PatternForm::Construct(_, fields) => format!(
                "<{}>",
                list(fields, |(at, it)| format!("{at}={}", self.pattern(it)))
            ),
            PatternForm::As(inner, name) => {
                format!("{} as {}", self.pattern(inner), self.variable(*name))
            }
            PatternForm::Ascribe(inner, annotation) => {
                format!("{}: {}", self.pattern(inner), self.type_(annotation))
            }
        }
    }

    fn type_(&self, whole: &Type) -> String {
        let variables = |binders: &[Binder]| list(binders, |it| self.variable(*it));
        match &whole.form {
            TypeForm::Empty => "empty".into(),
            TypeForm::Variable(binder) => self.variable(*binder),
            TypeForm::Apply(name, arguments) if arguments.is_empty() => {
                self.program.definition(*name).name.to_string()
            }
            TypeForm::Tuple(parts) => format!("({})", list(parts, |it| self.type_(it))),
            TypeForm::Block { fields, .. } => format!("<{}>", list(fields, |it| self.type_(it))),
            TypeForm::Singleton(binder) => format!("={}", self.variable(*binder)),
            TypeForm::Named(name, inner) => {
                format!("{}: {}", self.variable(*name), self.type_(inner))
            }
            TypeForm::Arrow {
                names,
                domain,
                codomain,
            } => format!(
                "[{}]. {} -> {}",
                variables(names),
                self.type_(domain),
                self.type_(codomain)
            ),
            TypeForm::Forall(binders, body) => {
                format!("[{}] {}", variables(binders), self.type_(body))
            }
            TypeForm::Exists(binders, body) => {
                format!("{{{}}} {}", variables(binders), self.type_(body))
            }
            TypeForm::Bar(left, right) => format!("({} | {})", self.type_(left), self.type_(right)),
            TypeForm::Constrained {
                body,
                mode,
                subject,
            } => format!("({} | {mode:?} {})", self.type_(body), self.type_(subject)),
            TypeForm::Anchored(subject, inner) => {
                format!("{} @ {}", self.variable(*subject), self.type_(inner))
            }
            TypeForm::Arithmetic(comparison, left, right) => match (&**left, &**right) {
                (Term::Variable(left), Term::Variable(right)) => {
                    format!("{comparison:?}({})", variables(&[*left, *right]))
                }
                _ => format!("{comparison:?}"),
            },
            other => unimplemented!("{other:?}"),
        }
    }
}
