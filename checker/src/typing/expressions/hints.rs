//! Passing expected types inwards. A hint only guides guesses: nothing relies on it.
//!
//! # Note: Wishes
//!
//! A *wish* is a solution for a flexible variable that the expected type of a call suggests. It is
//! *granted* only where the argument leaves the variable open, and dropped if the call then fails.
//!
//! ```text
//! (newref Nil : ref (list int))    wishes for ?a := list int, where the argument only says Nil
//! ```

use crate::typing::subtract::CallTypes;
use crate::typing::types::{Head, Name, Ty, Var, block_of};
use crate::typing::{Leniency, Search, deep};
use mezzo_kernel::derivation::ProofId;

impl Search<'_> {
    /// Subtracts the domain of a call. The type expected of its result decides only what the
    /// argument leaves open, since it may say less than the argument does. Failing that, it decides
    /// all that it can, and then nothing.
    pub(super) fn subtract_guided(
        &mut self,
        argument: Var,
        arrow: &CallTypes,
        expected: Option<&Ty>,
    ) -> Option<ProofId> {
        let subtract = |search: &mut Self| search.subtract(Some(argument), &arrow.domain);
        let Some(expected) = expected else {
            return self.attempt(subtract);
        };
        let wishes = self.wishes(&arrow.codomain, expected);
        if wishes.is_empty() {
            return self.attempt(subtract);
        }
        let mut early = wishes.clone();
        early.retain(|(var, _)| !self.is_result_of_callback(*var, arrow));
        let gently = self.attempt(|search| {
            let proof = search.subtract_wishing(argument, &arrow.domain, early)?;
            (search.grant(&wishes) || search.would_suit(&arrow.codomain, expected)).then_some(proof)
        });
        gently.or_else(|| self.guided(&wishes, subtract))
    }

    /// Whether a call passes on the result of a function that it is given, which then knows best.
    fn is_result_of_callback(&self, var: Var, arrow: &CallTypes) -> bool {
        fn is_returned(var: Var, ty: &Ty) -> bool {
            match ty.view() {
                (Head::Arrow, [_, codomain]) => codomain.result().as_var() == Some(var),
                (_, parts) => {
                    ty.has_vars() && deep(|| parts.iter().any(|part| is_returned(var, part)))
                }
            }
        }
        self.state.variables.unsolved(arrow.codomain.result()) == Some(var)
            && is_returned(var, &arrow.domain)
    }

    /// Runs `action` with the wishes granted, and if that fails, without.
    pub(in crate::typing) fn guided<T>(
        &mut self,
        wishes: &[(Var, Ty)],
        action: impl Fn(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let guided = self.attempt(|search| {
            (!wishes.is_empty() && search.grant(wishes))
                .then(|| action(search))
                .flatten()
        });
        guided.or_else(|| self.attempt(action))
    }

    /// The solutions for the flexible variables of `produced` that would suit `expected`.
    pub(in crate::typing) fn wishes(&mut self, produced: &Ty, expected: &Ty) -> Vec<(Var, Ty)> {
        let mark = self.state.variables.mark();
        self.suit(produced.result(), expected.result());
        let solved = |var: Var| Some((var, self.state.variables[var].solution.clone()?));
        let wishes = self
            .state
            .variables
            .changed_since(mark)
            .filter_map(solved)
            .collect();
        self.state.variables.undo(mark);
        wishes
    }

    /// Grants the wishes that it still can, and tells whether that was all of them.
    pub(in crate::typing) fn grant(&mut self, wishes: &[(Var, Ty)]) -> bool {
        wishes
            .iter()
            .fold(true, |all, (var, ty)| self.unify(&Ty::var(*var), ty) & all)
    }

    /// Whether a result of type `produced` would meet `expected`, as far as can be told.
    fn would_suit(&mut self, produced: &Ty, expected: &Ty) -> bool {
        if !expected.is_closed() {
            return true;
        }
        let (snapshot, fresh) = (self.snapshot(), self.fresh_value(produced, Name::Anonymous));
        let leniency = std::mem::replace(&mut self.inside.leniency, Leniency::Strict);
        let result = self.assume_fresh(fresh, produced);
        let suits = self.subtract(Some(result), expected.result()).is_some();
        self.inside.leniency = leniency;
        self.restore(snapshot);
        suits
    }

    /// Solves each flexible variable of `produced` with what stands at its place in `expected`.
    fn suit(&mut self, produced: &Ty, expected: &Ty) {
        let (produced, expected) = (self.state.resolve(produced), self.state.resolve(expected));
        if expected.head() == Head::Unknown
            || self.state.variables.unsolved(&expected).is_some()
            || !self.state.has_unsolved(&produced)
        {
            return;
        }
        let pairs: Vec<(Ty, Ty)> = match (produced.view(), expected.view()) {
            (_, (Head::Named, [_, body])) => vec![(produced.clone(), body.clone())],
            ((Head::Var(var), _), _) => {
                self.solve(var, &expected);
                return;
            }
            ((one @ (Head::Apply(_) | Head::Constrained(_)), left), (other, right))
                if one == other =>
            {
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
                if self.state.expand_alias(&produced).is_none() =>
            {
                vec![(produced.clone(), body.clone())]
            }
            _ => match (
                self.state.expand_alias(&produced),
                self.state.expand_alias(&expected),
            ) {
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
        let expected = conjuncts(self.state.unalias(expected));
        for given in conjuncts(self.state.unalias(produced)) {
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
        let mut hint = self.state.unalias(hint);
        while hint.head() != head {
            hint = match (hint.view(), head) {
                (
                    (
                        Head::Exists(_) | Head::Bar | Head::Returns | Head::Constrained(_),
                        [body, ..],
                    )
                    | (Head::Named, [_, body]),
                    _,
                ) => self.state.unalias(body),
                ((Head::Apply(name), arguments), Head::Block(constructor))
                    if name == constructor.owner =>
                {
                    return Some(block_of(&self.state.branch_at(constructor, arguments)).clone())
                        .filter(|block| block.head() == head);
                }
                _ => return None,
            };
        }
        Some(hint)
    }

    /// The domain of a function that has only one type.
    pub(super) fn argument_hint(&self, function: Var) -> Option<Ty> {
        match self
            .state
            .context
            .facts(self.state.representative(function))
        {
            [only] if only.ty.is_function() => Some(only.ty.under_foralls().parts()[0].clone()),
            _ => None,
        }
    }
}
