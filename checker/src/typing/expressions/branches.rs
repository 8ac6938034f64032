//! `if` and `match`.

use super::Expect;
use crate::typing::permissions::{Arm, Fact, Fork};
use crate::typing::recovery::Spot;
use crate::typing::report::Problem;
use crate::typing::types::Var;
use crate::typing::{Flow, Halt, Rule, Search, Slot};
use mezzo_syntax::resolved::{Constructor, Expr, ExprForm, Pattern};

impl Search<'_> {
    /// ```text
    /// e  ⟹  x      x has a type of two constructors
    /// e1 is checked with the second, e2 with the first, and the two are joined
    /// ──────────────────────────────────────────────────────────────────────── if
    /// if e then e1 else e2
    /// ```
    /// Both arms are checked even where the constructor is known, as in `if true`, except where
    /// arithmetic is tracked: there the facts may have decided a part of the condition.
    pub(super) fn conditional(
        &mut self,
        expr: &Expr,
        condition: &Expr,
        arms: [&Expr; 2],
        expect: &Expect,
    ) -> Flow<Var> {
        let (value, temporary) = self.scrutinee(condition)?;
        let has_two = |search: &Self, fact: &Fact| {
            search
                .open_data_type(fact)
                .is_some_and(|name| search.state.definitions[name].branches().len() == 2)
        };
        let found = self.inspect(
            Spot::before(expr.span, expr.site),
            value,
            &has_two,
            Problem::NotACondition,
        )?;
        let folded = self
            .count_found(Rule::If, found)
            .filter(|fact| !fact.is_structure() || self.unit.uses_arithmetic)
            .and_then(|fact| Some((self.open_data_type(&fact)?, fact)));
        let fork = self.fork_at(expr, temporary);
        let mut ends = Vec::new();
        for (body, branch) in arms.into_iter().zip([1, 0]) {
            self.state.context = fork.before.clone();
            if let Some((owner, fact)) = &folded {
                self.refine(
                    fact,
                    Constructor {
                        owner: *owner,
                        branch,
                    },
                );
            }
            ends.extend(self.arm(Ok(()), body, expect)?);
        }
        self.join_at(expr, &fork, ends, expect)
    }

    /// ```text
    /// e  ⟹  x      each ei is checked where pi matches x, and they are joined
    /// ──────────────────────────────────────────────────────────────────────── match
    /// match e with | pi -> ei end
    /// ```
    pub(super) fn match_arms(
        &mut self,
        expr: &Expr,
        scrutinee: &Expr,
        arms: &[(Pattern, Expr)],
        expect: &Expect,
    ) -> Flow<Var> {
        self.count_applied(Rule::Match);
        let (value, temporary) = self.scrutinee(scrutinee)?;
        let fork = self.fork_at(expr, temporary);
        let mut cases = self.review_match(expr, scrutinee, value, arms);
        let mut ends = Vec::new();
        for (pattern, body) in arms {
            self.state.context = fork.before.clone();
            let matched = self.bind_pattern(pattern, value, pattern.site);
            self.review_arm(&mut cases, pattern, body);
            ends.extend(self.arm(matched, body, expect)?);
        }
        self.join_at(expr, &fork, ends, expect)
    }

    /// The value to branch on, and the same again if it is the nameless result of a call.
    fn scrutinee(&mut self, expr: &Expr) -> Flow<(Var, Option<Var>)> {
        let value = self.expression(expr, &Expect::ANY)?;
        let is_temporary = matches!(expr.form, ExprForm::Call(..))
            && self.state.ledger.last_new_result == Some(self.state.representative(value));
        Ok((value, is_temporary.then_some(value)))
    }

    fn fork_at(&mut self, expr: &Expr, temporary: Option<Var>) -> Fork {
        let fork = self.fork(temporary);
        self.draft.flush(expr.site, Slot::Before);
        fork
    }

    /// Checks one arm, and gives its end if it has one.
    fn arm(&mut self, entered: Flow<()>, body: &Expr, expect: &Expect) -> Flow<Option<Arm>> {
        self.draft.flush(body.site, Slot::Enter);
        let first_line = self.draft.lines.len();
        match entered.and_then(|()| self.expression(body, expect)) {
            Ok(value) => Ok(Some(Arm {
                context: std::mem::take(&mut self.state.context),
                site: body.site,
                first_line,
                steps: Vec::new(),
                value,
                horizon: self.state.variables.horizon(),
            })),
            Err(Halt::Ended) => Ok(None),
            Err(halt) => Err(halt),
        }
    }

    fn join_at(&mut self, expr: &Expr, fork: &Fork, ends: Vec<Arm>, expect: &Expect) -> Flow<Var> {
        self.clues.occasion.span = expr.span;
        self.join(expr.site, fork, ends, expect.hint())
    }
}
