//! Expressions: `Γ; e ⟹ x ⊣ Γ'`. Evaluating `e` under `Γ` gives the value `x`, and leaves `Γ'`.

use crate::context::{Meaning, Permission, Structure};
use crate::derivation::{Action, Form, Slot, Var, Variable};
use crate::lines::choices;
use crate::types::Ty;
use crate::{Flow, Kernel, Stop, deep, refuse};
use mezzo_syntax::resolved::{Binder, Expr, ExprForm, Kind, Site, Statement};
use smallvec::SmallVec;

/// The codomain of the enclosing function, for an expression that is its result.
pub(super) type Tail<'t> = Option<&'t Ty>;

impl Kernel<'_> {
    pub(super) fn expression(&mut self, expr: &Expr, tail: Tail) -> Flow<Var> {
        self.span = expr.span;
        self.ghost_steps(expr.site, Slot::Enter)?;
        let value = deep(|| self.by_form(expr, tail))?;
        self.span = expr.span;
        self.label_value(value, expr.span);
        self.ghost_steps(expr.site, Slot::After)?;
        match tail {
            Some(codomain) => self.give_back(expr.site, value, codomain),
            None => Ok(value),
        }
    }

    /// Evaluates a part of an expression, and comes back to the whole.
    pub(super) fn operand(&mut self, operand: &Expr) -> Flow<Var> {
        let whole = self.span;
        let value = self.expression(operand, None)?;
        self.span = whole;
        Ok(value)
    }

    fn by_form(&mut self, expr: &Expr, tail: Tail) -> Flow<Var> {
        let site = expr.site;
        match &expr.form {
            ExprForm::Variable(binder) => self.variable(*binder),
            ExprForm::Integer(literal) => self.integer(site, *literal),
            ExprForm::Fail => self.fail(),
            ExprForm::Builtin(_, written) => self.builtin(site, written),
            ExprForm::Tuple(components) => self.tuple(site, components),
            ExprForm::Construct(constructor, fields) => self.construct(site, *constructor, fields),
            ExprForm::Read(block, field) => self.read_field(site, block, field),
            ExprForm::Write(block, field, value) => self.write(site, block, field, value),
            ExprForm::Retag(block, constructor) => self.retag(site, block, *constructor),
            ExprForm::Function(function) => self.function(site, function),
            ExprForm::Call(function, argument) => self.call(site, function, argument, tail),
            ExprForm::Instantiate(subject, arguments) => self.specialise(site, subject, arguments),
            ExprForm::Sequence(statements, last) => self.sequence(statements, last, tail),
            ExprForm::If(condition, yes, no) => self.conditional(site, condition, [yes, no], tail),
            ExprForm::Match(scrutinee, arms) => self.match_arms(site, scrutinee, arms, tail),
            ExprForm::Ascribe(subject, written) => self.ascribe(site, subject, written),
            ExprForm::Assert(written) => self.assert(site, written),
            ExprForm::Pack(written, witness) => self.pack(site, written, witness),
            ExprForm::Give(adoptee, adopter) => self.give(site, adoptee, adopter),
            ExprForm::Take(adoptee, adopter) => self.take_back(site, adoptee, adopter),
            ExprForm::Adopts(adopter, adoptee) => self.test_adoption(site, adopter, adoptee),
        }
    }

    /// ```text
    /// x is in scope, and exists at run time
    /// ───────────────────────────────────── variable
    /// x ⟹ x
    /// ```
    pub(super) fn variable(&mut self, binder: Binder) -> Flow<Var> {
        match self.context.meaning(binder) {
            Some(Meaning::Ghost(_)) => refuse("the variable exists at run time"),
            _ => self.variable_of(binder),
        }
    }

    /// ```text
    /// x is new, or is declared to be n
    /// ──────────────────────────────── integer
    /// n ⟹ x, with x @ int
    /// ```
    fn integer(&mut self, site: Site, literal: i64) -> Flow<Var> {
        choices!(self, "integer", site, Slot::After, &Action::Value(outcome));
        let value = self.given_var(outcome.value)?;
        if self.context.variable(value) != Variable::Literal(literal) {
            self.new_variable(value, Kind::Value)?;
        }
        let int = Ty::leaf(self.unit.int_type.map_or(Form::Unknown, Form::Apply));
        self.has_kind(&int, Kind::Type, &mut Vec::new())?;
        self.assume(outcome.handle, Permission::at(value, int))?;
        Ok(value)
    }

    /// ```text
    /// ─────────── fail
    /// fail ⟹ ⊥
    /// ```
    fn fail(&mut self) -> Flow<Var> {
        self.list_rule("fail");
        Err(Stop::Ended)
    }

    /// ```text
    /// e1 ⟹ y    e2 ⟹ z    x is new
    /// ──────────────────────────────── tuple
    /// (e1, e2) ⟹ x, with x ↦ (y, z)
    /// ```
    pub(super) fn tuple(&mut self, site: Site, components: &[Expr]) -> Flow<Var> {
        let fields: Flow<SmallVec<_>> = components.iter().map(|it| self.operand(it)).collect();
        let fields = fields?;
        choices!(self, "tuple", site, Slot::After, &Action::Value(outcome));
        let value = self.new_variable(outcome.value, Kind::Value)?;
        self.assume_structure(outcome.handle, Structure::new(value, None, fields))?;
        Ok(value)
    }

    pub(super) fn unit(&mut self, site: Site) -> Flow<Var> {
        self.tuple(site, &[])
    }

    /// ```text
    /// Γ; s ⊣ Γ'    Γ'; e ⟹ x ⊣ Γ''
    /// ───────────────────────────── sequence
    /// Γ; (s; e) ⟹ x ⊣ Γ''
    /// ```
    fn sequence(&mut self, statements: &[Statement], last: &Expr, tail: Tail) -> Flow<Var> {
        statements.iter().try_for_each(|it| self.statement(it))?;
        self.expression(last, tail)
    }

    pub(super) fn statement(&mut self, statement: &Statement) -> Flow {
        match statement {
            Statement::Do(expr) => self.discard(expr),
            Statement::Let(pattern, expr) => self.define_by_pattern(pattern, expr),
            Statement::LetRec(functions) => self.recursive_functions(functions),
            Statement::LetFlex(binder) => self.let_flex(*binder),
            Statement::Types(group) => self.type_definitions(group),
        }
    }

    /// ```text
    /// e ⟹ x     ⊢ x @ ()
    /// ─────────────────── discard
    /// e;
    /// ```
    fn discard(&mut self, expr: &Expr) -> Flow {
        let value = self.expression(expr, None)?;
        choices!(
            self,
            "discard",
            expr.site,
            Slot::After,
            &Action::Premise(proof)
        );
        self.prove(Permission::at(value, Ty::leaf(Form::Tuple)), proof)
    }

    /// ```text
    /// e ⟹ x    ⊢ x @ u      e ⟹ ⊥            s    e returns u      each arm returns u
    /// ────────────────      ───────────      ────────────────      ────────────────────────── return
    /// e returns u           e returns u      (s; e) returns u      an if or a match returns u
    /// ```
    fn give_back(&mut self, site: Site, value: Var, codomain: &Ty) -> Flow<Var> {
        choices!(self, "return", site, Slot::After, &Action::Return(proof));
        self.prove(Permission::at(value, codomain.clone()), proof)?;
        Err(Stop::Ended)
    }
}
