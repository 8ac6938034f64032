//! Telling what is held for one variable, or where that was consumed.

use crate::Holding;
use crate::typing::Reporter;
use crate::typing::permissions::{Fact, Spent};
use crate::typing::types::{Name, Ty, Var};
use mezzo_syntax::Label;
use mezzo_syntax::resolved::{Binder, Kind};

/// How many variables one answer covers, the one that is asked about included.
const MAX_COVERED: usize = 8;

impl Reporter<'_, '_> {
    /// What is held for `var`, which the program calls `binder`.
    pub(in crate::typing) fn holding(&self, binder: Binder, var: Var) -> Holding {
        let name = self.units.binder(binder).name.as_str();
        let name = match name.starts_with(|it: char| it.is_alphabetic() || it == '_') {
            true => name.to_owned(),
            false => format!("( {name} )"),
        };
        let mut holding = Holding::default();
        let value = self.state.representative(var);
        let other = self.show(&Ty::var(value));
        let info = &self.state.variables[value];
        if info.solution.is_some() {
            (holding.notes).push(format!("`{name}` stands for `{other}`"));
        } else if matches!(info.name, Name::Declared(older) if older != binder) && other != name {
            (holding.notes).push(format!("`{name}` is another name for `{other}`"));
        }

        let mut covered = vec![value];
        self.cover(value, &name, &mut holding, &mut covered);
        let mut next = 1;
        while let Some(&part) = covered.get(next) {
            self.cover(part, &self.show_value(part), &mut holding, &mut covered);
            next += 1;
        }
        let arithmetic = self.state.context.arithmetic.on(value);
        let telling = arithmetic.filter(|fact| !self.restates_its_expression(fact));
        let telling = telling.take(MAX_COVERED).map(|fact| self.show(fact));
        holding.permissions.extend(telling);

        let quoted = holding.permissions.iter().map(|it| format!("`{it}`"));
        let losses = holding.losses.iter().map(|it| it.message.clone());
        let texts: Vec<String> = quoted.chain(losses).chain(holding.notes.clone()).collect();
        holding.notes.extend(self.introductions(texts.iter()));
        holding
    }

    /// Adds what is known of one variable, and lists those that must be known to use it: the named
    /// fields of a structure, and the permissions that a type hides.
    fn cover(&self, var: Var, name: &str, holding: &mut Holding, covered: &mut Vec<Var>) {
        let Some(entry) = self.state.context.entry(var) else {
            return;
        };
        for fact in entry.facts.iter().filter(|fact| !fact.is_unfolded) {
            let permission = self.permission_of(name, fact, &self.folded(&fact.ty));
            if !self.state.is_visible(fact) {
                holding.notes.push(format!(
                    "`{permission}` is held outside this function or loop, and is not duplicable"
                ));
            } else if !holding.permissions.contains(&permission) {
                holding.permissions.push(permission);
            }
            self.state.each_var(&fact.ty, &mut |part| {
                let part = self.state.representative(part);
                let info = &self.state.variables[part];
                let is_needed = match (info.name, info.kind) {
                    (Name::Declared(_), Kind::Value) => fact.is_structure(),
                    (Name::Hidden(..), Kind::Perm) => true,
                    _ => false,
                };
                if is_needed && covered.len() < MAX_COVERED && !covered.contains(&part) {
                    covered.push(part);
                }
            });
        }
        if let Some(spent) = &entry.spent {
            holding.losses.push(self.loss_of(name, spent));
        }
    }

    fn loss_of(&self, name: &str, spent: &Spent) -> Label {
        // The fields of a structure have gone with it, so its type would read as `unknown`.
        let permission = match spent.fact.is_structure() {
            true => format!("the permission for `{name}`"),
            false => format!(
                "`{}`",
                self.permission_of(name, &spent.fact, &spent.fact.ty)
            ),
        };
        let taker = spent.callee.and_then(|callee| self.name_of(callee));
        let taker = taker.map(|it| format!(" by `{it}`")).unwrap_or_default();
        let paths = match spent.is_partial {
            true => ", on one of the paths",
            false => "",
        };
        Label {
            span: spent.span,
            message: format!("{permission} was consumed{taker}{paths}"),
        }
    }

    fn permission_of(&self, name: &str, fact: &Fact, ty: &Ty) -> String {
        match self.state.variables[fact.anchor].kind {
            Kind::Value => format!("{name} @ {}", self.show(ty)),
            _ => self.show(ty),
        }
    }
}
