//! Having Z3 decide the kernel's side conditions.

use super::Decided;
use super::verify::{Author, INVALID_DERIVATION};
use crate::conditions::{Condition, Solver, Status};
use mezzo_syntax::{Diagnostic, Phase};

/// The code of the error for a condition that the checker relied on and Z3 refuted.
pub const REFUTED_CONDITION: &str = "refuted-condition";

/// The code of the error for a condition that Z3 could not decide.
pub const SOLVER_LIMIT: &str = "solver-limit";

pub(super) fn decide(conditions: Vec<Condition>, solver: &mut Solver) -> Vec<Decided> {
    let decide = |condition: Condition| Decided {
        status: solver.status(&condition.question),
        condition,
    };
    conditions.into_iter().map(decide).collect()
}

/// An error for each condition that is not valid, with the refuted ones first.
pub(super) fn objections(decided: &[Decided], author: Author) -> Vec<Diagnostic> {
    let mut errors: Vec<_> = decided
        .iter()
        .filter_map(|it| objection(it, author))
        .collect();
    errors.sort_by_key(|error| error.gave_up);
    errors
}

fn objection(Decided { condition, status }: &Decided, author: Author) -> Option<Diagnostic> {
    let error = |code, verb| {
        let kind = condition.question.kind();
        let message = format!("Z3 {verb} the {kind} condition that the derivation relies on here");
        let error = Diagnostic::new(Phase::Type, code, condition.span, message);
        match author {
            Author::Search => error.help("`mezzo conditions` shows the condition"),
            Author::Caller => error,
        }
    };
    match status {
        Status::Valid => None,
        Status::Refuted if author == Author::Caller => Some(error(INVALID_DERIVATION, "refuted")),
        Status::Refuted => {
            Some(error(REFUTED_CONDITION, "refuted").note("this is a bug in the checker"))
        }
        Status::Unknown => Some(error(SOLVER_LIMIT, "could not decide").giving_up()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict;
    use crate::conditions::{Question, Skeleton};
    use mezzo_syntax::Span;
    use mezzo_syntax::resolved::Mode;

    fn copy_of(subject: Skeleton) -> Condition {
        Condition {
            span: Span::default(),
            question: Question::Mode {
                hypotheses: Vec::new(),
                mode: Mode::Duplicable,
                subject,
            },
            description: String::new(),
        }
    }

    #[test]
    fn only_valid_conditions_let_a_derivation_stand() {
        let conditions = [Skeleton::Shareable, Skeleton::Mutable].map(copy_of);
        let mut decided = decide(conditions.to_vec(), &mut Solver::new());
        assert_eq!(
            Verdict::of(&objections(&decided[..1], Author::Search)),
            Verdict::Accepted
        );

        decided[0].status = Status::Unknown;
        assert_eq!(
            Verdict::of(&objections(&decided[..1], Author::Search)),
            Verdict::GaveUp
        );
        assert_eq!(
            objections(&decided, Author::Search)[0].code,
            REFUTED_CONDITION
        );
    }
}
