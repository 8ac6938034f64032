//! The rules for expressions. Each one names its value with a variable, changes the current
//! permission, and writes its lines of the derivation.

mod adoption;
mod annotations;
mod blocks;
mod branches;
mod calls;
mod functions;
mod hints;
mod patterns;

use super::draft::NO_SITE;
use super::permissions::Fact;
use super::recovery::Spot;
use super::types::{Head, Name, Origin, Ty, Var};
use super::{Flow, Halt, Rule, Search, Slot, deep};
use mezzo_kernel::derivation::{Action, Proof, Variable};
use mezzo_syntax::resolved::{Expr, ExprForm, Kind, Site, Statement};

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

impl Search<'_> {
    pub(super) fn expression(&mut self, expr: &Expr, expect: &Expect) -> Flow<Var> {
        self.claim_assumed();
        self.draft.flush(expr.site, Slot::Enter);
        self.next_step()?;
        self.observe(expr);
        let outcome = deep(|| self.expression_form(expr, expect)).and_then(|value| {
            self.next_step()?;
            self.note_value(value, expr);
            match expect {
                Expect::Value(_) => Ok(value),
                Expect::Result(codomain) => self.give_back(value, codomain, expr),
            }
        });
        self.draft.flush(expr.site, Slot::After);
        if matches!(expect, Expect::Result(_)) {
            self.note_exit();
        }
        outcome
    }

    fn expression_form(&mut self, expr: &Expr, expect: &Expect) -> Flow<Var> {
        match &expr.form {
            ExprForm::Variable(binder) => Ok(self.state.lookup(*binder)),
            ExprForm::Integer(value) => Ok(self.integer(expr.site, *value)),
            ExprForm::Fail => Err(self.fail()),
            ExprForm::Builtin(_, ty) => Ok(self.builtin(expr, ty)),
            ExprForm::Tuple(components) => self.tuple(expr.site, components, expect),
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
            ExprForm::Ascribe(subject, ty) => self.ascribed(expr.site, subject, ty),
            ExprForm::Assert(permission) => self.assert(expr, permission),
            ExprForm::Pack(permission, witness) => self.pack(expr, permission, witness),
            ExprForm::Give(adoptee, adopter) => self.give(expr, adoptee, adopter),
            ExprForm::Take(adoptee, adopter) => self.take_back(expr, adoptee, adopter),
            ExprForm::Adopts(adopter, adoptee) => self.test_adoption(expr, adopter, adoptee),
        }
    }

    pub(super) fn statement(&mut self, statement: &Statement) -> Flow<()> {
        match statement {
            Statement::Do(expr) => self.discard(expr)?,
            Statement::Let(pattern, expr) => self.definition_by_pattern(pattern, expr)?,
            Statement::LetRec(functions) => self.recursive_functions(functions)?,
            Statement::LetFlex(binder) => {
                self.count_applied(Rule::LetFlex);
                let var = self
                    .state
                    .variables
                    .flexible(self.units.binder(*binder).kind, Name::Declared(*binder));
                self.state.definitions.bindings.insert(*binder, var);
                let solution = self.draft.mention(Ty::var(var));
                self.write_line(NO_SITE, Slot::Flexible, Action::Flexible(solution));
            }
            Statement::Types(group) => self.type_definitions(group),
        }
        self.next_step()
    }

    /// `e;`
    fn discard(&mut self, expr: &Expr) -> Flow<()> {
        let value = self.expression(expr, &Expect::ANY)?;
        let is_unit = |fact: &&Fact| fact.ty.head() == Head::Tuple && fact.ty.parts().is_empty();
        let proof = match self.state.context.facts(value).iter().find(is_unit) {
            Some(unit) => {
                let (source, parts) = (unit.evidence.copied(), self.draft.new_holes(0));
                self.draft.add_proof(Proof::Structure {
                    source,
                    branch: None,
                    adoptees: None,
                    parts,
                })
            }
            None => self.require(
                Spot::after(expr.span, expr.site),
                Some(value),
                &Ty::leaf(Head::Tuple),
            )?,
        };
        self.write_line(expr.site, Slot::After, Action::Premise(proof));
        Ok(())
    }

    /// A new value of a type that needs no evidence.
    fn value_of_type(&mut self, site: Site, ty: &Ty) -> Var {
        let fresh = self.fresh_value(ty, Name::Anonymous);
        self.write_line(site, Slot::After, Action::Value(fresh.outcome));
        self.assume_fresh(fresh, ty)
    }

    fn unit(&mut self, site: Site) -> Var {
        self.new_structure(site, Ty::leaf(Head::Tuple))
    }

    /// A value of which nothing is known, to go on with after an error.
    fn poisoned_value(&mut self) -> Var {
        self.state.variables.rigid(Kind::Value, Name::Poisoned)
    }

    /// ```text
    /// ────────────────────────── integer
    /// n  ⟹  x @ int * {x = n}
    /// ```
    fn integer(&mut self, site: Site, literal: i64) -> Var {
        self.count_applied(Rule::Integer);
        let value = self.value_of_type(
            site,
            &Ty::leaf(self.unit.int_type.map_or(Head::Unknown, Head::Apply)),
        );
        if self.unit.uses_arithmetic {
            self.state
                .variables
                .note_origin(value, Origin::Literal(literal));
            self.state
                .variables
                .declare(value, Variable::Literal(literal));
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
    fn give_back(&mut self, value: Var, codomain: &Ty, expr: &Expr) -> Flow<Var> {
        self.clues.occasion.is_return = true;
        let errors = self.errors.count;
        let proof = self.require(Spot::after(expr.span, expr.site), Some(value), codomain);
        self.clues.occasion.is_return = false;
        self.count_outcome(Rule::Return, self.errors.count == errors);
        self.write_line(expr.site, Slot::After, Action::Return(proof?));
        Err(Halt::Ended)
    }
}
