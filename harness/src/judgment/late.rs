//! Questions whose answer is worked out before one of their types is known.

use super::Question;
use super::cast::Cast;
use crate::grammar::{Drawer, Kind, Mode, Ty, Variable, mode_name};

/// Marks where a body solves the variable that is inferred late. In brackets it is `()` anyway.
pub const SOLUTION: &str = "(* solved *)";

impl Cast {
    /// The same claim, whose body is checked while one of its variables is still flexible.
    ///
    /// ```text
    /// cast [a'] (got: t a') : u a' = let flex a in let inner (got: t a) : u a = … in inner got
    /// ```
    pub fn inferred_late(&self, drawer: &mut Drawer) -> Self {
        let candidates = self.variables.iter().filter(|it| it.kind != Kind::Value);
        let mentioned =
            candidates.filter(|it| self.parameters.iter().any(|(_, ty)| ty.mentions(&it.name)));
        let Some(flexible) = drawer.choices.any(mentioned) else {
            return self.clone();
        };
        let rigid = Variable::new(&format!("{}'", flexible.name), flexible.kind);
        let outside = |ty: &Ty| ty.replace(flexible, rigid.ty());
        let renamed = |it: &Variable| {
            if it == flexible {
                rigid.clone()
            } else {
                it.clone()
            }
        };
        let mut hypotheses: Vec<_> = self
            .hypotheses
            .iter()
            .map(|(mode, ty)| (*mode, outside(ty)))
            .collect();
        // A mode may be demanded of the variable before the body is checked, or after.
        let mut demands = [String::new(), String::new()];
        if flexible.kind == Kind::Type && drawer.choices.one_in(3) {
            let mode = drawer.choices.among(&[Mode::Exclusive, Mode::Duplicable]);
            hypotheses.extend((!drawer.choices.one_in(4)).then(|| (mode, rigid.ty())));
            let demand = format!(
                "(fun [z] {} z => () : () = ()) [{flexible}] (); ",
                mode_name(mode)
            );
            demands[drawer.choices.below(2)] = demand;
        }
        let inner = Self {
            variables: Vec::new(),
            hypotheses: Vec::new(),
            ..self.clone()
        };
        let solution = format!(
            "let _ : wref::wref (option {}) = wref::new [option {}] None in ()",
            flexible.name, rigid.name
        );
        let solution = if flexible.kind == Kind::Type {
            &solution
        } else {
            ""
        };
        let inner = inner.definition_as("inner").replace(SOLUTION, solution);
        let ([before, after], arguments) = (demands, self.parameters.iter().map(|it| it.0));
        let arguments = arguments.collect::<Vec<_>>().join(", ");
        Self {
            variables: self.variables.iter().map(renamed).collect(),
            hypotheses,
            parameters: self
                .parameters
                .iter()
                .map(|(name, ty)| (*name, outside(ty)))
                .collect(),
            frame: self.frame.as_ref().map(outside),
            result: outside(&self.result),
            body: format!(
                "let flex {flexible} in {before}let {inner} in\n  {after}inner ({arguments})"
            ),
            arm: self.arm.clone(),
        }
    }

    /// Asks it as it is, or now and then with a variable that is inferred late.
    pub fn ask_early_or_late(&self, topic: &'static str, drawer: &mut Drawer) -> Question {
        match drawer.choices.one_in(3) {
            true => self.inferred_late(drawer).ask(topic, drawer),
            false => self.ask(topic, drawer),
        }
    }
}
