//! Lowering expressions.

use super::Lowering;
use super::scope::Key;
use crate::certificate::{Note, Use};
use crate::code::{Access, Builtin, Instruction, Label, Name, Operand, Purpose, Register, Source};
use crate::machine::Primitive;
use mezzo_syntax::resolved::{Constructor, Expr, ExprForm, Pattern, PatternForm, Statement};
use smol_str::SmolStr;

/// What becomes of an expression's value.
#[derive(Clone, Copy, Default)]
pub(super) struct Target<'a> {
    /// The register in which it is best left.
    pub into: Option<Register>,
    /// It is the value of the function.
    pub is_tail: bool,
    /// The variable that it is bound to.
    pub name: Option<&'a SmolStr>,
}

/// The arms of a branch, as they are lowered one after the other.
struct Join {
    into: Register,
    is_tail: bool,
    exits: Vec<Label>,
    /// How many variables were visible before it.
    visible: usize,
    had_result: bool,
    may_have_result: bool,
}

impl<'a> Lowering<'a> {
    pub(super) fn operand(&mut self, expr: &'a Expr) -> Operand {
        self.expression(expr, Target::default())
    }

    pub(super) fn operands(&mut self, exprs: &'a [Expr]) -> Box<[Operand]> {
        exprs.iter().map(|expr| self.operand(expr)).collect()
    }

    pub(super) fn expression(&mut self, expr: &'a Expr, target: Target<'a>) -> Operand {
        self.annotated(expr, |this, note| {
            let value = this.form(expr, note, target);
            this.origin.purpose = Purpose::Other;
            this.record_value(expr.site, value);
            value
        })
    }

    /// Runs `lower` between the `enter` and the `after` of an expression.
    pub(super) fn annotated<T>(
        &mut self,
        expr: &'a Expr,
        lower: impl FnOnce(&mut Self, &'a Note) -> T,
    ) -> T {
        self.at(expr.site, expr.span, |this| {
            let note = this.note(expr.site);
            this.operations(&note.enter);
            let result = lower(this, note);
            this.operations(&note.after);
            result
        })
    }

    /// Lowers the operands, the `before` and the step of an expression.
    fn form(&mut self, expr: &'a Expr, note: &'a Note, target: Target<'a>) -> Operand {
        match &expr.form {
            ExprForm::Variable(binder) => {
                self.operations(&note.before);
                self.variable(*binder).unwrap_or(Operand::Unit)
            }
            ExprForm::Integer(integer) => {
                self.operations(&note.before);
                Operand::Integer(*integer)
            }
            ExprForm::Assert(_) | ExprForm::Pack(..) => {
                self.operations(&note.before);
                Operand::Unit
            }
            ExprForm::Instantiate(inner, _) | ExprForm::Ascribe(inner, _) => {
                let value = self.expression(inner, target);
                self.operations(&note.before);
                value
            }
            ExprForm::Sequence(statements, last) => {
                statements
                    .iter()
                    .for_each(|statement| self.statement(statement));
                let value = self.expression(last, target);
                self.operations(&note.before);
                value
            }
            ExprForm::Fail => {
                self.operations(&note.before);
                self.effect(Instruction::Fail)
            }
            ExprForm::Builtin(name, _) => self.builtin(name, note, target),
            ExprForm::Tuple(parts) => {
                let parts = self.operands(parts);
                self.operations(&note.before);
                if parts.is_empty() {
                    return Operand::Unit;
                }
                self.result(target, |into| Instruction::Tuple { into, parts })
            }
            ExprForm::Construct(constructor, fields) => {
                self.construct(*constructor, fields, note, target)
            }
            ExprForm::Read(block, field) => {
                let block = self.operand(block);
                let (access, field) = (self.access(block, note), Box::new(Name::new(field)));
                self.result(target, |into| Instruction::Read {
                    into,
                    access,
                    field,
                })
            }
            ExprForm::Write(block, field, value) => {
                let (block, value) = (self.operand(block), self.operand(value));
                let (access, field) = (self.access(block, note), Box::new(Name::new(field)));
                self.effect(Instruction::Write {
                    access,
                    field,
                    value,
                })
            }
            ExprForm::Retag(block, constructor) => {
                let block = self.operand(block);
                let (access, tag) = (self.access(block, note), Box::new(self.tag(*constructor)));
                self.effect(Instruction::Retag { access, tag })
            }
            ExprForm::Function(function) => self.function(function, note, target),
            ExprForm::Call(function, argument) => self.call(function, argument, note, target),
            ExprForm::If(test, yes, no) => self.conditional(test, [yes, no], note, target),
            ExprForm::Match(subject, arms) => self.matching(subject, arms, note, target),
            ExprForm::Give(adoptee, adopter) => self.give(adoptee, adopter, note),
            ExprForm::Take(adoptee, adopter) => {
                let (adoptee, adopter) = (self.operand(adoptee), self.operand(adopter));
                let adopter = self.access(adopter, note);
                let evidence = match note.step {
                    Use::Take { adoptee, .. } => Some(self.filled(adoptee)),
                    _ => None,
                };
                self.effect(Instruction::Take {
                    adopter,
                    adoptee,
                    evidence,
                })
            }
            ExprForm::Adopts(adopter, adoptee) => {
                let (adopter, adoptee) = (self.operand(adopter), self.operand(adoptee));
                let adopter = self.access(adopter, note);
                self.result(target, |into| Instruction::Adopts {
                    into,
                    adopter,
                    adoptee,
                })
            }
        }
    }

    pub(super) fn statement(&mut self, statement: &'a Statement) {
        match statement {
            Statement::Do(expr) => {
                self.operand(expr);
            }
            Statement::Let(pattern, expr) => {
                let target = Target {
                    name: self.name_of(pattern),
                    ..Target::default()
                };
                let value = self.expression(expr, target);
                self.only_pattern(pattern, &[value]);
            }
            Statement::LetRec(definitions) => self.recursive_functions(definitions),
            Statement::LetFlex(_) | Statement::Types(_) => {}
        }
    }

    fn name_of(&self, mut pattern: &Pattern) -> Option<&'a SmolStr> {
        while let PatternForm::Ascribe(inner, _) = &pattern.form {
            pattern = inner;
        }
        match pattern.form {
            PatternForm::Variable(binder) => Some(&self.unit.binders[binder.index as usize].name),
            _ => None,
        }
    }

    pub(super) fn destination(&mut self, target: Target) -> Register {
        target.into.unwrap_or_else(|| self.register())
    }

    /// Emits an instruction that computes a value.
    pub(super) fn result(
        &mut self,
        target: Target,
        instruction: impl FnOnce(Register) -> Instruction,
    ) -> Operand {
        let into = self.destination(target);
        self.emit(instruction(into));
        Operand::Register(into)
    }

    /// Emits an instruction whose value is `()`.
    fn effect(&mut self, instruction: Instruction) -> Operand {
        self.emit(instruction);
        Operand::Unit
    }

    /// Lowers the `before` of a step that needs a block's token, and finds that token.
    pub(super) fn access(&mut self, block: Operand, note: &Note) -> Access {
        self.operations(&note.before);
        self.token(block, note)
    }

    pub(super) fn token(&mut self, block: Operand, note: &Note) -> Access {
        let token = match note.step {
            Use::Access(handle)
            | Use::Give {
                adopter: handle, ..
            }
            | Use::Take {
                adopter: handle, ..
            } => Some(self.mentioned(Key::Handle(handle))),
            _ => None,
        };
        Access { block, token }
    }

    fn builtin(&mut self, name: &SmolStr, note: &Note, target: Target) -> Operand {
        self.operations(&note.before);
        let builtin = Box::new(Builtin {
            name: name.clone(),
            primitive: Primitive::named(name),
            is_unchecked: !self.unit.is_bundled,
        });
        let evidence = match note.step {
            Use::Builtin(handle) => Some(self.filled(handle)),
            _ => None,
        };
        self.result(target, |into| Instruction::Builtin {
            into,
            builtin,
            evidence,
        })
    }

    fn construct(
        &mut self,
        constructor: Constructor,
        written: &'a [(usize, Expr)],
        note: &Note,
        target: Target,
    ) -> Operand {
        let tag = Box::new(self.tag(constructor));
        let mut fields: Box<[Operand]> = vec![Operand::Unit; tag.fields.len()].into();
        for (position, expr) in written {
            fields[*position] = self.operand(expr);
        }
        self.operations(&note.before);
        let token = match note.step {
            Use::Allocate(handle) => Some(self.filled(handle)),
            _ => None,
        };
        self.result(target, |into| Instruction::Construct {
            into,
            tag,
            fields,
            token,
        })
    }

    fn give(&mut self, adoptee: &'a Expr, adopter: &'a Expr, note: &Note) -> Operand {
        let (adoptee, adopter) = (self.operand(adoptee), self.operand(adopter));
        self.origin.purpose = Purpose::Give;
        let adopter = self.access(adopter, note);
        let evidence = match &note.step {
            Use::Give { adoptee, .. } => self.ghost(adoptee),
            _ => Source::Nothing,
        };
        self.effect(Instruction::Give {
            adopter,
            adoptee,
            evidence,
        })
    }

    fn conditional(
        &mut self,
        test: &'a Expr,
        [yes, no]: [&'a Expr; 2],
        note: &Note,
        target: Target,
    ) -> Operand {
        let test = self.operand(test);
        let access = self.access(test, note);
        let choice = self.emit(Instruction::If {
            access,
            otherwise: 0,
        });
        let mut join = self.start_join(target);
        self.arm(yes, &mut join);
        self.land(choice);
        self.arm(no, &mut join);
        self.end_join(join)
    }

    fn matching(
        &mut self,
        subject: &'a Expr,
        arms: &'a [(Pattern, Expr)],
        note: &Note,
        target: Target,
    ) -> Operand {
        let subject = self.operand(subject);
        self.operations(&note.before);
        let mut join = self.start_join(target);
        for (pattern, body) in arms {
            let mismatch = self.pattern(pattern, &[subject]);
            self.arm(body, &mut join);
            self.undo(mismatch);
        }
        self.emit(Instruction::NoMatch);
        self.end_join(join)
    }

    fn start_join(&mut self, target: Target) -> Join {
        let had_result = self.scope().may_have_result;
        Join {
            into: self.destination(target),
            is_tail: target.is_tail,
            exits: Vec::new(),
            visible: self.scope().visible.len(),
            had_result,
            may_have_result: had_result,
        }
    }

    fn arm(&mut self, body: &'a Expr, join: &mut Join) {
        let target = Target {
            into: Some(join.into),
            is_tail: join.is_tail,
            name: None,
        };
        let value = self.expression(body, target);
        self.at(body.site, body.span, |this| {
            if value != Operand::Register(join.into) {
                this.emit(Instruction::Assign {
                    into: join.into,
                    value,
                });
            }
            join.exits.push(this.emit(Instruction::Jump(0)));
        });
        self.hide_variables(join.visible);
        join.may_have_result |=
            std::mem::replace(&mut self.scope().may_have_result, join.had_result);
    }

    fn end_join(&mut self, join: Join) -> Operand {
        join.exits.into_iter().for_each(|exit| self.land(exit));
        self.scope().may_have_result = join.may_have_result;
        Operand::Register(join.into)
    }
}
