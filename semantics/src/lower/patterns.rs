//! Lowering patterns, with the code that undoes their ghost operations on a mismatch.

use super::Lowering;
use crate::certificate::{Note, Operation};
use crate::code::{Instruction, Label, Operand, Origin, Register, Source, Test};
use mezzo_syntax::resolved::{Constructor, Pattern, PatternForm};

/// What a pattern has done so far, oldest first.
#[derive(Default)]
pub(super) struct Trail {
    entries: Vec<Entry>,
    /// The checker dismissed the arm here. That counts only if the rest of it matches.
    dead_at: Option<Origin>,
}

enum Entry {
    /// A test that may fail.
    Test(Label),
    /// The inverse of a ghost operation.
    Inverse(Instruction, Origin),
}

impl<'a> Lowering<'a> {
    /// Lowers a whole pattern. `subject` is one value, or the components of a tuple.
    pub(super) fn pattern(&mut self, pattern: &'a Pattern, subject: &[Operand]) -> Trail {
        let mut trail = Trail::default();
        self.part(pattern, subject, &mut trail);
        if let Some(origin) = trail.dead_at {
            self.at(origin.site, origin.span, |this| {
                this.emit(Instruction::Unreachable)
            });
        }
        let note = self.note(pattern.site);
        self.at(pattern.site, pattern.span, |this| {
            this.operations(&note.enter)
        });
        trail
    }

    /// Lowers the pattern of a `let` or of a parameter, whose mismatch is a failure.
    pub(super) fn only_pattern(&mut self, pattern: &'a Pattern, subject: &[Operand]) {
        let mut trail = self.pattern(pattern, subject);
        trail
            .entries
            .retain(|entry| matches!(entry, Entry::Test(_)));
        if !trail.entries.is_empty() {
            self.at(pattern.site, pattern.span, |this| {
                let matched = this.emit(Instruction::Jump(0));
                this.undo(trail);
                this.emit(Instruction::NoMatch);
                this.land(matched);
            });
        }
    }

    /// Emits what runs when a test fails: the inverses of the operations before it, last first.
    pub(super) fn undo(&mut self, trail: Trail) {
        let entries = trail.entries.into_iter().rev();
        for entry in entries.skip_while(|entry| matches!(entry, Entry::Inverse(..))) {
            match entry {
                Entry::Test(label) => self.land(label),
                Entry::Inverse(inverse, origin) => {
                    self.at(origin.site, origin.span, |this| this.emit(inverse));
                }
            }
        }
    }

    fn part(&mut self, pattern: &'a Pattern, subject: &[Operand], trail: &mut Trail) {
        self.at(pattern.site, pattern.span, |this| {
            let note = this.note(pattern.site);
            this.undoable(&note.before, trail);
            match &pattern.form {
                PatternForm::Any => this.undoable(&note.after, trail),
                PatternForm::Variable(binder) => {
                    this.bind_variable(*binder, subject[0]);
                    this.undoable(&note.after, trail);
                }
                PatternForm::As(inner, binder) => {
                    this.bind_variable(*binder, subject[0]);
                    this.undoable(&note.after, trail);
                    this.part(inner, subject, trail);
                }
                PatternForm::Ascribe(inner, _) => {
                    this.undoable(&note.after, trail);
                    this.part(inner, subject, trail);
                }
                PatternForm::Tuple(parts) => {
                    let components = this.components(subject, parts.len() as u32);
                    this.undoable(&note.after, trail);
                    for (part, component) in parts.iter().zip(components) {
                        this.part(part, &[component], trail);
                    }
                }
                PatternForm::Construct(constructor, fields) => {
                    this.block(*constructor, fields, subject[0], note, trail);
                }
            }
        });
    }

    fn components(&mut self, subject: &[Operand], arity: u32) -> Vec<Operand> {
        let &[subject] = subject else {
            return subject.to_vec();
        };
        let first = Register(self.scope().code.registers);
        self.emit(Instruction::MatchTuple {
            subject,
            first,
            arity,
        });
        (0..arity)
            .map(|_| Operand::Register(self.register()))
            .collect()
    }

    fn block(
        &mut self,
        constructor: Constructor,
        parts: &'a [(usize, Pattern)],
        subject: Operand,
        note: &Note,
        trail: &mut Trail,
    ) {
        let fields: Vec<_> = parts
            .iter()
            .map(|(position, _)| (*position, self.register()))
            .collect();
        let test = Box::new(Test {
            access: self.token(subject, note),
            tag: self.tag(constructor),
            fields: fields.clone(),
        });
        trail.entries.push(Entry::Test(
            self.emit(Instruction::MatchBlock { test, otherwise: 0 }),
        ));
        self.undoable(&note.after, trail);
        for ((_, part), (_, register)) in parts.iter().zip(fields) {
            self.part(part, &[Operand::Register(register)], trail);
        }
    }

    fn undoable(&mut self, operations: &[Operation], trail: &mut Trail) {
        for operation in operations {
            if let Operation::Unreachable = operation {
                trail.dead_at.get_or_insert(self.origin);
                continue;
            }
            let start = self.here() as usize;
            self.operation(operation);
            let inverse = self.scope().code.instructions[start..]
                .last()
                .and_then(inverse);
            trail
                .entries
                .extend(inverse.map(|it| Entry::Inverse(it, self.origin)));
        }
    }
}

/// The instruction that brings back the handle which this one changed.
fn inverse(instruction: &Instruction) -> Option<Instruction> {
    match instruction {
        Instruction::Unpack {
            source: Source::Move(into),
            parts,
        } => Some(Instruction::Pack {
            into: *into,
            parts: parts.moved(),
        }),
        Instruction::Disclose {
            into,
            source: Source::Move(slot),
        } => Some(Instruction::Bind {
            into: *slot,
            source: Source::Move(*into),
        }),
        Instruction::Seal(slot) => Some(Instruction::Unseal(*slot)),
        _ => None,
    }
}
