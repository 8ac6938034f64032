//! Lowering functions and calls.

use super::Lowering;
use super::expressions::Target;
use super::scope::Key;
use crate::certificate::{Destination, Note, Role, Use};
use crate::code::{Call, Instruction, Operand, Purpose, Register, Slot, Sort, Source};
use mezzo_syntax::resolved::{Binder, Expr, ExprForm, Function, Pattern, PatternForm};
use smol_str::SmolStr;

impl<'a> Lowering<'a> {
    pub(super) fn function(
        &mut self,
        function: &'a Function,
        note: &Note,
        target: Target,
    ) -> Operand {
        self.operations(&note.before);
        let name = match target.name {
            _ if function.is_loop => SmolStr::new_static("<loop>"),
            Some(name) if !name.is_empty() => name.clone(),
            _ => SmolStr::new_static("<fun>"),
        };
        self.open(name, Sort::Function);
        let arity = arity(&function.parameter);
        self.scope().code.arity = arity;
        let arguments: Vec<_> = (0..arity)
            .map(|_| Operand::Register(self.register()))
            .collect();
        if let Use::Function { parameter, entry } = &note.step {
            self.scope().name(Slot::PARAMETER, Key::Handle(*parameter));
            self.operations(entry);
        }
        self.only_pattern(&function.parameter, &arguments);
        let value = self.expression(
            &function.body,
            Target {
                is_tail: true,
                ..Target::default()
            },
        );
        self.at(function.body.site, function.body.span, |it| {
            it.emit(Instruction::Return(value))
        });
        let closure = Box::new(self.close());
        self.result(target, |into| Instruction::Closure { into, closure })
    }

    /// Builds each function, then gives those that captured one not yet built a second look.
    pub(super) fn recursive_functions(&mut self, definitions: &'a [(Binder, Expr)]) {
        let registers: Vec<Register> = definitions.iter().map(|_| self.register()).collect();
        for ((binder, _), register) in definitions.iter().zip(&registers) {
            self.bind_variable(*binder, Operand::Register(*register));
        }
        let start = self.here() as usize;
        for ((binder, expr), register) in definitions.iter().zip(&registers) {
            let name = Some(&self.unit.binders[binder.index as usize].name);
            self.expression(
                expr,
                Target {
                    into: Some(*register),
                    is_tail: false,
                    name,
                },
            );
        }
        let code = &self.scope().code;
        let built = code.instructions[start..]
            .iter()
            .zip(&code.origins[start..]);
        let ties: Vec<_> = built
            .filter_map(|(instruction, origin)| match instruction {
                Instruction::Closure { into, closure } => Some((
                    Instruction::Tie {
                        closure: *into,
                        values: closure.values.clone(),
                    },
                    *origin,
                )),
                _ => None,
            })
            .collect();
        for (tie, origin) in ties {
            self.at(origin.site, origin.span, |this| this.emit(tie));
        }
    }

    pub(super) fn call(
        &mut self,
        function: &'a Expr,
        argument: &'a Expr,
        note: &Note,
        target: Target,
    ) -> Operand {
        let mut call = Call {
            function: self.operand(function),
            arguments: self.arguments(argument),
            function_evidence: Source::Nothing,
            argument_evidence: Source::Nothing,
            into: self.destination(target),
            result_evidence: None,
            is_last: target.is_tail,
            is_tail: false,
            skipped: Box::default(),
            inspected: Box::default(),
        };
        let (into, start) = (call.into, self.here() as usize);
        self.origin.purpose = Purpose::Call;
        self.operations(&note.before);
        if let Use::Call {
            function,
            argument,
            result,
            role,
        } = &note.step
        {
            let sources = self.ghosts([function, argument]);
            (call.function_evidence, call.argument_evidence) = (sources[0], sources[1]);
            call.is_tail = target.is_tail && *result == Destination::Return;
            call.result_evidence = match result {
                Destination::Discard => None,
                Destination::Handle(handle) => Some(self.filled(*handle)),
                Destination::Return => Some(self.result_slot()),
            };
            self.label_faults(start, *role);
        }
        let returns_at_once = call.is_tail;
        let label = self.emit(Instruction::Call(Box::new(call)));
        if returns_at_once {
            self.emit(Instruction::Return(Operand::Register(into)));
        } else if target.is_tail {
            let scope = self.scope();
            scope.last_calls.push((label, scope.may_have_result));
        }
        Operand::Register(into)
    }

    /// A tuple written as an argument is passed in pieces.
    fn arguments(&mut self, argument: &'a Expr) -> Box<[Operand]> {
        match &argument.form {
            ExprForm::Tuple(parts) if parts.len() > 1 => self.annotated(argument, |this, note| {
                let parts = this.operands(parts);
                this.operations(&note.before);
                parts
            }),
            _ => Box::new([self.operand(argument)]),
        }
    }

    /// Marks the instructions from `start` on, and the call that follows them, with its role.
    fn label_faults(&mut self, start: usize, role: Role) {
        let purpose = match role {
            Role::Plain => return,
            Role::Stop => Purpose::Stop,
            Role::OneShot(handle) => self
                .local_slot(handle)
                .map_or(Purpose::Call, Purpose::OneShot),
        };
        self.origin.purpose = purpose;
        for origin in &mut self.scope().code.origins[start..] {
            origin.purpose = purpose;
        }
    }
}

/// The number of registers that a parameter fills.
fn arity(mut parameter: &Pattern) -> usize {
    while let PatternForm::Ascribe(inner, _) = &parameter.form {
        parameter = inner;
    }
    match &parameter.form {
        PatternForm::Tuple(parts) => parts.len().max(1),
        _ => 1,
    }
}
