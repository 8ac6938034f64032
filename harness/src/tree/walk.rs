//! One traversal of the tree, which tracks the names in scope.

use super::Scope;
use mezzo_syntax::surface::{
    Defined, Definitions, Expr, ExprForm, File, Function, ItemForm, LoopHeader, Pattern,
    PatternForm, Statement, Term, TermForm, Type, TypeForm, TypeGroup,
};

/// A piece of a file, open to change.
pub(crate) enum Part<'a> {
    File(&'a mut File),
    Types(&'a mut TypeGroup),
    Definitions(&'a mut Definitions),
    Expr(&'a mut Expr),
    Pattern(&'a mut Pattern),
    Type(&'a mut Type),
    Term(&'a mut Term),
}

/// Visits each part before its own parts.
pub(crate) fn walk(file: &mut File, visit: &mut dyn FnMut(Part, &Scope)) {
    let scope = Scope::default();
    Walker { visit, scope }.file(file);
}

/// The same for one expression, with nothing in scope.
pub(crate) fn walk_expr(expr: &mut Expr, visit: &mut dyn FnMut(Part, &Scope)) {
    let scope = Scope::default();
    Walker { visit, scope }.expr(expr);
}

struct Walker<'a> {
    visit: &'a mut dyn FnMut(Part, &Scope),
    scope: Scope,
}

impl Walker<'_> {
    /// Goes one level down, with room on the stack, and forgets what is bound there.
    fn nested(&mut self, inner: impl FnOnce(&mut Self)) {
        let mark = self.scope.mark();
        stacker::maybe_grow(128 << 10, 4 << 20, || inner(self));
        self.scope.return_to(mark);
    }

    fn file(&mut self, file: &mut File) {
        (self.visit)(Part::File(file), &self.scope);
        for item in &mut file.items {
            match &mut item.form {
                ItemForm::Open(_) => {}
                ItemForm::Types(group) => self.types(group),
                ItemForm::Values(definitions) => self.definitions(definitions),
                ItemForm::Signature(_, signature) => self.r#type(signature),
            }
        }
    }

    fn types(&mut self, group: &mut TypeGroup) {
        (self.visit)(Part::Types(group), &self.scope);
        match group {
            TypeGroup::Abstract(..) => {}
            TypeGroup::Alias(head, _, body) => self.nested(|walker| {
                walker.scope.bind_parameters(head);
                walker.r#type(body);
            }),
            TypeGroup::Data(group) => {
                for data in group {
                    self.nested(|walker| {
                        walker.scope.bind_parameters(&data.head);
                        let bodies = data.branches.iter_mut().map(|branch| &mut branch.body);
                        walker.each_type(bodies.chain(&mut data.adopts));
                    });
                }
            }
        }
        self.scope.bind_types(group);
    }

    fn definitions(&mut self, group: &mut Definitions) {
        (self.visit)(Part::Definitions(group), &self.scope);
        for definition in &mut group.definitions {
            self.pattern(&mut definition.pattern);
            match &mut definition.value {
                Defined::Expr(value) => self.expr(value),
                Defined::Builtin(signature, _) => self.r#type(signature),
            }
        }
        for definition in &group.definitions {
            self.scope.bind_pattern(&definition.pattern);
        }
    }

    fn function(&mut self, function: &mut Function) {
        self.scope.bind_quantifiers(&function.quantifiers);
        self.scope.bind_domain(&function.domain);
        self.each_type([&mut function.domain, &mut function.codomain]);
        self.expr(&mut function.body);
    }

    fn statement(&mut self, statement: &mut Statement) {
        match statement {
            Statement::Do(expr) => self.expr(expr),
            Statement::Let(definitions) => self.definitions(definitions),
            Statement::LetFlex(binding) => self.scope.bind_quantifiers([&*binding]),
            Statement::Types(group) => self.types(group),
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        (self.visit)(Part::Expr(expr), &self.scope);
        self.nested(|walker| walker.expr_parts(&mut expr.form));
    }

    fn each_expr<'a>(&mut self, exprs: impl IntoIterator<Item = &'a mut Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn expr_parts(&mut self, form: &mut ExprForm) {
        match form {
            ExprForm::Variable(_) | ExprForm::Integer(_) | ExprForm::Fail => {}
            ExprForm::Tuple(parts) => self.each_expr(parts),
            ExprForm::Construct(_, fields) => self.each_expr(fields.iter_mut().map(|f| &mut f.1)),
            ExprForm::Read(inner, _)
            | ExprForm::Retag(inner, _)
            | ExprForm::Prefix(_, inner)
            | ExprForm::Negate(inner) => self.expr(inner),
            ExprForm::Write(left, _, right)
            | ExprForm::Call(left, right)
            | ExprForm::Infix(left, _, right)
            | ExprForm::Give(left, right)
            | ExprForm::Take(left, right)
            | ExprForm::Adopts(left, right) => self.each_expr([&mut **left, right]),
            ExprForm::Taking(adoptee, adopter, body) => {
                self.each_expr([&mut **adoptee, adopter, body]);
            }
            ExprForm::Function(function) => self.function(function),
            ExprForm::Instantiate(function, arguments) => {
                self.expr(function);
                self.each_type(arguments.iter_mut().map(|argument| &mut argument.1));
            }
            ExprForm::Sequence(statements, last) => {
                statements.iter_mut().for_each(|step| self.statement(step));
                self.expr(last);
            }
            ExprForm::If(condition, then, otherwise) => {
                self.each_expr([&mut **condition, then]);
                self.each_expr(otherwise.as_deref_mut());
            }
            ExprForm::Match(subject, arms) => {
                self.expr(subject);
                for (pattern, body) in arms {
                    self.nested(|walker| {
                        walker.pattern(pattern);
                        walker.scope.bind_pattern(pattern);
                        walker.expr(body);
                    });
                }
            }
            ExprForm::Loop(repeated) => {
                self.each_type(&mut repeated.preserving);
                match &mut repeated.header {
                    LoopHeader::While(condition) => self.expr(condition),
                    LoopHeader::For {
                        index,
                        first,
                        bound,
                        ..
                    } => {
                        self.each_expr([first, bound]);
                        self.scope.values.push(index.form.clone());
                    }
                }
                self.expr(&mut repeated.body);
            }
            ExprForm::Ascribe(inner, annotation) => {
                self.expr(inner);
                self.r#type(annotation);
            }
            ExprForm::Assert(permission) => self.r#type(permission),
            ExprForm::Pack(permission, witness) => self.each_type([&mut **permission, witness]),
        }
    }

    fn pattern(&mut self, pattern: &mut Pattern) {
        (self.visit)(Part::Pattern(pattern), &self.scope);
        self.nested(|walker| match &mut pattern.form {
            PatternForm::Any | PatternForm::Variable(_) => {}
            PatternForm::Tuple(parts) => parts.iter_mut().for_each(|part| walker.pattern(part)),
            PatternForm::Construct(_, fields) => {
                fields.iter_mut().for_each(|f| walker.pattern(&mut f.1));
            }
            PatternForm::As(inner, _) => walker.pattern(inner),
            PatternForm::Ascribe(inner, annotation) => {
                walker.pattern(inner);
                walker.r#type(annotation);
            }
        });
    }

    fn r#type(&mut self, r#type: &mut Type) {
        (self.visit)(Part::Type(r#type), &self.scope);
        self.nested(|walker| walker.type_parts(&mut r#type.form));
    }

    fn each_type<'a>(&mut self, types: impl IntoIterator<Item = &'a mut Type>) {
        types.into_iter().for_each(|part| self.r#type(part));
    }

    fn type_parts(&mut self, form: &mut TypeForm) {
        match form {
            TypeForm::Unknown
            | TypeForm::Dynamic
            | TypeForm::Empty
            | TypeForm::Wildcard
            | TypeForm::Name(_)
            | TypeForm::Singleton(_) => {}
            TypeForm::Apply(_, parts) | TypeForm::Tuple(parts) | TypeForm::Star(parts) => {
                self.each_type(parts);
            }
            TypeForm::Block(block) => {
                let contents = block.fields.iter_mut().map(|field| &mut field.contents);
                self.each_type(
                    contents
                        .chain(&mut block.permission)
                        .chain(&mut block.adopts),
                );
            }
            TypeForm::Named(_, inner)
            | TypeForm::Consumes(inner)
            | TypeForm::Implies(_, inner)
            | TypeForm::Constrained(inner, _)
            | TypeForm::Anchored(_, inner) => self.r#type(inner),
            TypeForm::Arrow(domain, codomain) => {
                self.scope.bind_domain(domain);
                self.each_type([&mut **domain, codomain]);
            }
            TypeForm::Bar(left, right) => self.each_type([&mut **left, right]),
            TypeForm::Forall(bindings, body) | TypeForm::Exists(bindings, body) => {
                self.scope.bind_quantifiers(&*bindings);
                self.r#type(body);
            }
            TypeForm::Arithmetic(_, left, right) => {
                self.term(left);
                self.term(right);
            }
        }
    }

    fn term(&mut self, term: &mut Term) {
        (self.visit)(Part::Term(term), &self.scope);
        if let TermForm::Binary(_, left, right) = &mut term.form {
            self.nested(|walker| {
                walker.term(left);
                walker.term(right);
            });
        }
    }
}
