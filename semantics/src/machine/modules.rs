//! The rules that run modules one after the other, and carry values between them.

use super::{Applied, Machine};
use crate::Rule;
use crate::code::{Operand, Source};
use crate::state::{Cell, Delivery, Demand};

impl Machine<'_> {
    /// `start-module`: a module starts with copies of what it imports. After the last, the main
    /// thread ends.
    #[inline(never)]
    pub(super) fn start_module(&mut self) -> Applied {
        let program = self.program;
        let Some(unit) = program.units.get(self.modules) else {
            return self.exit();
        };
        self.modules += 1;
        self.thread.frame.next -= 1;
        self.thread.enter(&unit.code, Delivery::Discard);
        let exported = |binder| {
            program
                .export(binder)
                .and_then(|index| self.exports.get(index))
        };
        for (binder, register) in unit
            .imported_values
            .iter()
            .zip(&unit.code.captured_registers)
        {
            if let Some((value, _)) = exported(*binder) {
                self.thread.set(*register, self.heap.word(*value));
            }
        }
        for (binder, slot) in unit.imported_evidence.iter().zip(&unit.code.captured_slots) {
            if let Some((_, evidence)) = exported(*binder) {
                *self.thread.cell_mut(*slot) = Cell::live(evidence.share());
            }
        }
        Ok(Rule::StartModule)
    }

    /// `export`: every client gets the evidence, so it may hold no token.
    #[inline(never)]
    pub(super) fn export(&mut self, value: Operand, source: Source) -> Applied {
        let demand = source
            .slot()
            .map_or(Demand::Any, |it| self.demand_of_copy(it));
        self.prepare_for(source, demand)?;
        let evidence = self.take(source.slot().map_or(Source::Nothing, Source::Copy))?;
        self.exports.push((self.value(value), evidence));
        Ok(Rule::Export)
    }
}
