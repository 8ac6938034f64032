//! Files: what they import, and the types that they define.

use crate::context::{Change, Permission};
use crate::derivation::{Action, Outcome, Slot, Variable};
use crate::lines::{WHOLE_FILE, choices};
use crate::types::{Ty, Variance};
use crate::{Flow, Kernel, premise, refuse, unless_ended};
use mezzo_syntax::resolved::{Item, Kind, Mode, Statement, TypeName};

impl Kernel<'_> {
    /// ```text
    /// the imports are held     each definition follows from those before it     the interface is met
    /// ────────────────────────────────────────────────────────────────────────────────────────────── file
    /// the file is well-typed
    /// ```
    /// After a definition that ends in `⊥`, only types are checked.
    pub(crate) fn file(&mut self) -> Flow {
        self.while_reachable(Self::imports)?;
        for item in &self.unit.items {
            self.list_item(item);
            match item {
                Item::Signature(binder, written) => self.exportable(*binder, written).map(drop)?,
                Item::Statement(Statement::Types(group)) => self.type_definitions(group)?,
                Item::Statement(statement) => self.while_reachable(|it| it.statement(statement))?,
            }
            self.context.commit();
        }
        self.unit
            .exports
            .iter()
            .try_for_each(|exports| self.exports(exports))?;
        premise(
            self.next_line == self.derivation.lines.len(),
            "no line is left over",
        )
    }

    pub(super) fn while_reachable(&mut self, check: impl FnOnce(&mut Self) -> Flow) -> Flow {
        if !self.reading.is_unreachable {
            self.reading.is_unreachable = unless_ended(check(self))?.is_none();
        }
        Ok(())
    }

    fn imports(&mut self) -> Flow {
        self.list_heading("imports");
        while self.peek(WHOLE_FILE, Slot::Prologue).is_some() {
            choices!(
                self,
                "import",
                WHOLE_FILE,
                Slot::Prologue,
                &Action::Import(outcome)
            );
            self.import(outcome)?;
            self.ghost_steps(WHOLE_FILE, Slot::Prologue)?;
        }
        Ok(())
    }

    /// ```text
    /// the interface of another module has val x: t
    /// ──────────────────────────────────────────── import
    /// x @ t is held from the start
    /// ```
    fn import(&mut self, Outcome { value, handle }: Outcome) -> Flow {
        let own = self.unit.exports.as_ref().map(|exports| exports.interface);
        let written = match self.context.variable(self.given_var(value)?) {
            Variable::Imported(binder)
                if self.definitions.interfaces.contains(&binder.file)
                    && Some(binder.file) != own =>
            {
                self.signature(binder)
            }
            _ => None,
        };
        let Some(written) = written else {
            return refuse("another module exports the value");
        };
        let ty = self.written(written, Kind::Type)?;
        self.assume(handle, Permission::at(value, ty))
    }

    pub(super) fn type_definitions(&mut self, group: &[TypeName]) -> Flow {
        self.context.interrupt();
        self.define(group, self.context.constraints.clone())?;
        group.iter().try_for_each(|name| {
            self.span = self.units.definition(*name).span;
            self.context.change(Change::LocalType(*name));
            self.declared_variance(*name)?;
            self.adopts_clauses(*name)
        })
    }

    /// ```text
    /// var(a, B) ⊑ + and var(b, B) ⊑ −, for each body B
    /// ──────────────────────────────────────────────── declared-variance
    /// data N +a -b = …
    /// ```
    fn declared_variance(&self, name: TypeName) -> Flow {
        let signs = self
            .units
            .definition(name)
            .parameters
            .iter()
            .map(|(sign, _)| *sign);
        let mut parameters = signs.zip(&self.definition(name).variance);
        let is_kept =
            parameters.all(|(sign, it)| sign.is_none() || it.is_within(Variance::of_sign(sign)));
        premise(is_kept, "each parameter has the variance of its sign")
    }

    /// ```text
    /// exclusive u, given both modes of each parameter a
    /// ───────────────────────────────────────────────── adopts-clause
    /// data mutable N a = … adopts u
    /// ```
    /// It only catches a mistake early, as `give` asks again. So it spares a local type that
    /// mentions something inferred or bound around it.
    fn adopts_clauses(&mut self, name: TypeName) -> Flow {
        let definition = self.need_definition(name)?;
        let parameters = self.fresh_parameters(&definition);
        let arguments: Vec<Ty> = parameters.iter().copied().map(Ty::var).collect();
        let may_be_exclusive = |branch: &Ty| {
            let branch = self.substitute(branch, &arguments);
            branch
                .clause()
                .is_none_or(|it| self.may_have_mode(it, Mode::Exclusive, &parameters))
        };
        let holds = definition.is_open || definition.branches().iter().all(may_be_exclusive);
        premise(holds, "what a type adopts may be exclusive")
    }
}
