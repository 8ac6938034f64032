//! Passing expected types inwards. A hint only guides guesses: nothing relies on it.

use crate::typing::types::{Head, Ty, Var, block_of};
use crate::typing::{Checker, deep};

impl Checker<'_> {
    /// Runs `action` with the flexible variables of `produced` solved so as to suit `expected`,
    /// and if that fails, without.
    pub(in crate::typing) fn guided<T>(
        &mut self,
        produced: &Ty,
        expected: Option<&Ty>,
        action: impl Fn(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let guided = expected
            .filter(|_| produced.has_vars())
            .and_then(|expected| {
                self.attempt(|checker| {
                    let mark = checker.variables.mark();
                    checker.suit(produced.result(), expected.result());
                    (checker.variables.mark() > mark)
                        .then(|| action(checker))
                        .flatten()
                })
            });
        guided.or_else(|| self.attempt(action))
    }

    /// Solves each flexible variable of `produced` with what stands at its place in `expected`.
    fn suit(&mut self, produced: &Ty, expected: &Ty) {
        let (produced, expected) = (self.resolve(produced), self.resolve(expected));
        if expected.head() == Head::Unknown
            || self.variables.unsolved(&expected).is_some()
            || !self.has_unsolved(&produced)
        {
            return;
        }
        let pairs: Vec<(Ty, Ty)> = match (produced.view(), expected.view()) {
            (_, (Head::Named, [_, body])) => vec![(produced.clone(), body.clone())],
            ((Head::Var(var), _), _) => {
                self.solve(var, &expected);
                return;
            }
            ((Head::Apply(one), left), (Head::Apply(other), right)) if one == other => {
                return self.suit_arguments(left, right);
            }
            (
                (Head::Named, [_, body]) | (Head::Exists(_) | Head::Constrained(_), [body, ..]),
                _,
            ) => vec![(body.clone(), expected.clone())],
            ((Head::Bar, [value, given]), (Head::Bar, [wanted, asked])) => {
                self.suit_permissions(given, asked);
                vec![(value.clone(), wanted.clone())]
            }
            ((Head::Bar, [value, _]), _) => vec![(value.clone(), expected.clone())],
            ((Head::Tuple | Head::Block(_), parts), _) => {
                let hint = self.structure_hint(&expected, produced.head());
                parts
                    .iter()
                    .cloned()
                    .zip(hint.iter().flat_map(|hint| hint.parts().to_vec()))
                    .collect()
            }
            (_, (Head::Exists(_) | Head::Constrained(_) | Head::Bar, [body, ..]))
                if self.expand_alias(&produced).is_none() =>
            {
                vec![(produced.clone(), body.clone())]
            }
            _ => match (self.expand_alias(&produced), self.expand_alias(&expected)) {
                (None, None) => {
                    if produced.is_function() {
                        self.unify(&produced, &expected);
                    }
                    return;
                }
                (one, other) => vec![(one.unwrap_or(produced), other.unwrap_or(expected))],
            },
        };
        deep(|| {
            pairs
                .iter()
                .for_each(|(produced, expected)| self.suit(produced, expected))
        });
    }

    fn suit_arguments(&mut self, produced: &[Ty], expected: &[Ty]) {
        for (produced, expected) in produced.iter().zip(expected) {
            if !self.unify(produced, expected) {
                deep(|| self.suit(produced, expected));
            }
        }
    }

    /// Pairs the conjuncts that are about one value.
    fn suit_permissions(&mut self, produced: &Ty, expected: &Ty) {
        let conjuncts = |ty: Ty| {
            if ty.head() == Head::Star {
                ty.parts().to_vec()
            } else {
                vec![ty]
            }
        };
        let expected = conjuncts(self.unalias(expected));
        for given in conjuncts(self.unalias(produced)) {
            for asked in &expected {
                if let ((Head::At, [value, ty]), (Head::At, [other, wanted])) =
                    (given.view(), asked.view())
                    && self.already_equal(value, other)
                {
                    deep(|| self.suit(ty, wanted));
                }
            }
        }
    }

    /// The tuple or the block with this head that a hint asks for.
    pub(super) fn structure_hint(&self, hint: &Ty, head: Head) -> Option<Ty> {
        let mut hint = self.unalias(hint);
        while hint.head() != head {
            hint = match (hint.view(), head) {
                (
                    (
                        Head::Exists(_) | Head::Bar | Head::Returns | Head::Constrained(_),
                        [body, ..],
                    )
                    | (Head::Named, [_, body]),
                    _,
                ) => self.unalias(body),
                ((Head::Apply(name), arguments), Head::Block(constructor))
                    if name == constructor.owner =>
                {
                    return Some(block_of(&self.branch_at(constructor, arguments)).clone())
                        .filter(|block| block.head() == head);
                }
                _ => return None,
            };
        }
        Some(hint)
    }

    /// The domain of a function that has only one type.
    pub(super) fn argument_hint(&self, function: Var) -> Option<Ty> {
        match self.context.facts(self.representative(function)) {
            [only] if only.ty.is_function() => Some(only.ty.under_foralls().parts()[0].clone()),
            _ => None,
        }
    }
}
