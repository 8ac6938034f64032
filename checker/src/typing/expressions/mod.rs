//! The rules for expressions. Each one names its value with a variable, changes the current
//! permission, and notes the ghost code that goes with it.

mod adoption;
mod annotations;
mod blocks;
mod branches;
mod calls;
mod functions;
mod hints;
mod patterns;

use super::permissions::{Evidence, Fact};
use super::types::{Head, Name, Origin, Ty, Var};
use super::{Checker, Flow, Halt, Rule, Slot, deep};
use mezzo_semantics::certificate::Operation;
use mezzo_syntax::Span;
use mezzo_syntax::resolved::{Expr, ExprForm, Kind, Statement};

/// What the place of an expression asks of it.
#[derive(Clone)]
pub enum Expect {
    /// Nothing, though a type may be given to guide inference. It may have loose indices.
    Value(Option<Ty>),
    /// It is the result of a function with this codomain, so every path through it ends.
    Result(Ty),
}

impl Expect {
    const ANY: Self = Self::Value(None);

    fn hint(&self) -> Option<&Ty> {
        match self {
            Self::Value(hint) => hint.as_ref(),
            Self::Result(codomain) => Some(codomain),
        }
    }
}

impl Checker<'_> {
    pub(super) fn expression(&mut self, expr: &Expr, expect: &Expect) -> Flow<Var> {
        self.claim_assumed();
        self.flush(expr.site, Slot::Enter);
        self.next_step()?;
        self.observe(expr.span);
        let outcome = deep(|| self.expression_form(expr, expect)).and_then(|value| {
            self.next_step()?;
            self.note_value(value, expr);
            match expect {
                Expect::Value(_) => Ok(value),
                Expect::Result(codomain) => self.give_back(value, codomain, expr.span),
            }
        });
        self.flush(expr.site, Slot::After);
        outcome
    }

    fn expression_form(&mut self, expr: &Expr, expect: &Expect) -> Flow<Var> {
        match &expr.form {
            ExprForm::Variable(binder) => Ok(self.lookup(*binder)),
            ExprForm::Integer(value) => Ok(self.integer(*value)),
            ExprForm::Fail => Err(self.fail()),
            ExprForm::Builtin(_, ty) => Ok(self.builtin(expr, ty)),
            ExprForm::Tuple(components) => self.tuple(components, expect),
            ExprForm::Construct(constructor, fields) => {
                self.construct(expr, *constructor, fields, expect)
            }
            ExprForm::Read(block, field) => self.read(expr, block, field),
            ExprForm::Write(block, field, value) => self.write(expr, block, field, value),
            ExprForm::Retag(block, constructor) => self.retag(expr, block, *constructor),
            ExprForm::Function(function) => self.function(expr, function),
            ExprForm::Call(function, argument) => self.call(expr, function, argument, expect),
            ExprForm::Instantiate(subject, arguments) => self.instantiate(expr, subject, arguments),
            ExprForm::Sequence(statements, last) => {
                statements
                    .iter()
                    .try_for_each(|statement| self.statement(statement))?;
                self.expression(last, expect)
            }
            ExprForm::If(condition, yes, no) => {
                self.conditional(expr, condition, [yes, no], expect)
            }
            ExprForm::Match(scrutinee, arms) => self.match_arms(expr, scrutinee, arms, expect),
            ExprForm::Ascribe(subject, ty) => self.ascribed(subject, ty),
            ExprForm::Assert(permission) => self.assert(expr, permission),
            ExprForm::Pack(permission, witness) => self.pack(expr, permission, witness),
            ExprForm::Give(adoptee, adopter) => self.give(expr, adoptee, adopter),
            ExprForm::Take(adoptee, adopter) => self.take_back(expr, adoptee, adopter),
            ExprForm::Adopts(adopter, adoptee) => self.test_adoption(expr, adopter, adoptee),
        }
    }

    pub(super) fn statement(&mut self, statement: &Statement) -> Flow<()> {
        match statement {
            Statement::Do(expr) => {
                let value = self.expression(expr, &Expect::ANY)?;
                let is_unit =
                    |fact: &Fact| fact.ty.head() == Head::Tuple && fact.ty.parts().is_empty();
                if !self.context.facts(value).iter().any(is_unit) {
                    self.require(expr.span, Some(value), &Ty::leaf(Head::Tuple))?;
                }
                self.flush(expr.site, Slot::After);
            }
            Statement::Let(pattern, expr) => self.definition_by_pattern(pattern, expr)?,
            Statement::LetRec(functions) => self.recursive_functions(functions)?,
            Statement::LetFlex(binder) => {
                self.count_applied(Rule::LetFlex);
                let var = self
                    .variables
                    .flexible(self.units.binder(*binder).kind, Name::Declared(*binder));
                self.bindings.insert(*binder, var);
            }
            Statement::Types(group) => self.type_definitions(group),
        }
        self.next_step()
    }

    /// A new value of a type that needs no evidence.
    fn value_of_type(&mut self, ty: &Ty) -> Var {
        let supply = self.supply(Evidence::Nothing);
        self.assume_some(ty, Name::Anonymous, supply)
    }

    fn unit(&mut self) -> Var {
        self.new_structure(Ty::leaf(Head::Tuple), Evidence::Nothing)
    }

    /// A value of which nothing is known, to go on with after an error.
    fn poisoned_value(&mut self) -> Var {
        self.variables.rigid(Kind::Value, Name::Poisoned)
    }

    /// ```text
    /// ────────────────────────── integer
    /// n  ⟹  x @ int * {x = n}
    /// ```
    fn integer(&mut self, literal: i64) -> Var {
        self.count_applied(Rule::Integer);
        let value = self.value_of_type(&Ty::leaf(
            self.unit.int_type.map_or(Head::Unknown, Head::Apply),
        ));
        if self.unit.uses_arithmetic {
            self.variables.note_origin(value, Origin::Literal(literal));
        }
        value
    }

    /// ```text
    /// ──────────────────── fail
    /// fail  ⟹  anything
    /// ```
    fn fail(&mut self) -> Halt {
        self.count_applied(Rule::Fail);
        Halt::Ended
    }

    /// ```text
    /// e  ⟹  x      x @ u
    /// ───────────────────────────────────────── return
    /// e ends a function whose codomain is u
    /// ```
    fn give_back(&mut self, value: Var, codomain: &Ty, span: Span) -> Flow<Var> {
        self.occasion.is_return = true;
        let errors = self.errors_met;
        let ghost = self.require(span, Some(value), codomain);
        self.occasion.is_return = false;
        self.count_outcome(Rule::Return, self.errors_met == errors);
        self.code.push(Operation::Return(ghost?));
        Err(Halt::Ended)
    }
}
