//! Patterns, and the two constructs that have them.

use super::places::Known;
use super::shapes::Block;
use super::{Coder, Slip};
use crate::grammar::{Form, Ty};

impl Coder<'_, '_, '_> {
    /// `let … in`, whose variables stay in scope.
    pub(super) fn definition(&mut self) -> String {
        let (mut bound, mut definitions) = (Vec::new(), Vec::new());
        for _ in 0..1 + usize::from(self.one_in(6)) {
            let ty = self.familiar_shape();
            let pattern = self.pattern(&ty, 2, &mut bound);
            let annotation = self
                .one_in(4)
                .then(|| format!(" : {}", self.annotation(&ty)));
            // The variables are not in scope in their own definition.
            self.gone.extend(
                bound
                    .iter()
                    .filter(|_| self.drawer.choices.one_in(4))
                    .cloned(),
            );
            definitions.push(format!(
                "{pattern}{} = {}",
                annotation.unwrap_or_default(),
                self.expression(&ty)
            ));
        }
        self.bind(bound);
        format!("let {} in", definitions.join(" and "))
    }

    pub(super) fn matching(&mut self, result: &Ty) -> String {
        let place = self.place(|coder, it| coder.blocks(&it.ty).len() > 1);
        let (subject, ty) = match place.filter(|_| !self.one_in(4)) {
            Some(place) => (place.text, place.ty),
            None => {
                let ty = self.familiar_shape();
                (self.expression(&ty), ty)
            }
        };
        let blocks = self.blocks(&ty);
        let mut cases: Vec<_> = self
            .drawer
            .choices
            .shuffled(blocks)
            .into_iter()
            .map(Some)
            .collect();
        // An arm that takes anything may stand anywhere, so those after it are never reached.
        if cases.is_empty() || self.one_in(3) {
            cases.truncate(cases.len().saturating_sub(self.below(2)));
            cases.insert(
                cases.len() - self.below(cases.len().min(1) + 1) * usize::from(self.one_in(3)),
                None,
            );
            cases.extend(self.one_in(3).then_some(None));
        }
        let mut arms = String::new();
        for block in cases {
            let mut bound = Vec::new();
            let pattern = match &block {
                Some(block) => self.block_pattern(block, 1, &mut bound),
                None => self.pattern(&ty, 2, &mut bound),
            };
            self.believe(&subject, block.map_or(ty.clone(), |it| it.ty()));
            arms += &format!(
                " | {pattern} -> {}",
                self.binding(bound, |it| it.expression(result))
            );
        }
        self.believe(&subject, ty);
        format!("(match {subject} with{arms} end)")
    }

    fn pattern(&mut self, ty: &Ty, depth: usize, bound: &mut Vec<Known>) -> String {
        let blocks = self.blocks(ty);
        let is_likely_to_match = blocks.len() == 1 || self.one_in(4);
        let block = self
            .drawer
            .choices
            .any(blocks.into_iter())
            .filter(|_| is_likely_to_match);
        match (self.below(if depth == 0 { 4 } else { 12 }), block) {
            (0, _) => "_".into(),
            (4, _) => format!(
                "({} as {})",
                self.pattern(ty, depth - 1, bound),
                self.pattern_variable(ty, bound)
            ),
            (5, _) => {
                let (inner, mut annotation) =
                    (self.pattern(ty, depth - 1, bound), self.annotation(ty));
                // One that mentions a variable of the pattern cannot be checked before the match.
                if let Some(Known { name, ty, .. }) = bound.last().filter(|_| self.one_in(3)) {
                    let whole = self
                        .drawer
                        .choices
                        .among(&[Form::Unknown.leaf(), annotation]);
                    annotation = Form::Bar.of([whole, self.annotation(ty).at(name)]);
                }
                format!("({inner} : {annotation})")
            }
            (6.., Some(block)) => self.block_pattern(&block, depth - 1, bound),
            (6.., None) if ty.form == Form::Tuple && ty.introduced().is_empty() => {
                let parts = ty.parts.iter().map(|it| self.pattern(it, depth - 1, bound));
                format!("({})", parts.collect::<Vec<_>>().join(", "))
            }
            _ => self.pattern_variable(ty, bound),
        }
    }

    fn block_pattern(&mut self, block: &Block, depth: usize, bound: &mut Vec<Known>) -> String {
        let mut fields = self.drawer.choices.shuffled(block.named_fields());
        fields.retain(|_| !self.one_in(3));
        let field = |(name, ty): &(_, Ty)| format!("{name} = {}", self.pattern(ty, depth, bound));
        match &fields.iter().map(field).collect::<Vec<_>>()[..] {
            [] => block.constructor.name.to_string(),
            fields => format!("{} {{ {} }}", block.constructor.name, fields.join("; ")),
        }
    }

    pub(super) fn pattern_variable(&mut self, ty: &Ty, bound: &mut Vec<Known>) -> String {
        let mut name = self.name();
        if let Some(twin) = bound.last().filter(|_| self.slips(Slip::BoundTwice)) {
            name = twin.name.clone();
        } else if bound.iter().any(|it| it.name == name) {
            name = format!("v{}", self.drawer.number()).into();
        }
        bound.push(Known::new(&name, ty.clone()));
        name.into()
    }
}
