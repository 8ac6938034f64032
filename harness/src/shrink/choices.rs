//! Shrinking the bytes behind a case. Every candidate is generated anew, so the model still holds.

use super::piece_lengths;
use crate::finding::Recipe;
use crate::{Case, Interrupt};

/// Fewer than for a tree: most changes to the bytes give an unrelated program.
const ATTEMPTS: usize = 6_000;

struct Shrinker<'a, Test> {
    recipe: Recipe<'a>,
    bytes: Vec<u8>,
    best: Case,
    test: Test,
    attempts_left: usize,
    interrupt: &'a Interrupt,
}

impl<Test: FnMut(&Case) -> bool> Shrinker<'_, Test> {
    /// Keeps the changed bytes if they give the same case, or one no larger that passes the test.
    fn attempt(&mut self, change: impl FnOnce(&mut Vec<u8>)) -> bool {
        let mut changed = self.bytes.clone();
        change(&mut changed);
        if changed == self.bytes || self.attempts_left == 0 || self.interrupt.stops_shrinking() {
            return false;
        }
        self.attempts_left -= 1;
        let bytes = &changed;
        let Ok(case) = (Recipe {
            bytes,
            ..self.recipe
        })
        .build() else {
            return false;
        };
        let is_no_larger = case.program.size() <= self.best.program.size();
        let is_kept = case == self.best || is_no_larger && (self.test)(&case);
        if is_kept {
            (self.bytes, self.best) = (changed, case);
        }
        is_kept
    }

    fn drop_unused_end(&mut self) {
        for length in piece_lengths(self.bytes.len()) {
            while self.attempt(|bytes| bytes.truncate(bytes.len().saturating_sub(length))) {}
        }
    }

    /// The steps of a generator take a few bytes each, at any offset.
    fn drop_pieces(&mut self) {
        let long = piece_lengths(self.bytes.len()).filter(|&length| length > 8);
        for length in long.chain((1..=8).rev()) {
            let stride = if length > 8 { length / 2 } else { 1 };
            for start in (0..self.bytes.len()).step_by(stride).rev() {
                self.attempt(|bytes| {
                    let end = bytes.len().min(start + length);
                    bytes.drain(start.min(end)..end);
                });
            }
        }
    }

    fn lower_bytes(&mut self) {
        for at in 0..self.bytes.len() {
            if !self.attempt(|bytes| bytes[at] = 0) {
                self.attempt(|bytes| bytes[at] /= 2);
            }
        }
    }
}

/// Shrinks the case of a recipe, which passes `test`. There is none if the generator panics.
pub(crate) fn choices(
    recipe: Recipe,
    interrupt: &Interrupt,
    test: impl FnMut(&Case) -> bool,
) -> Option<Case> {
    let mut shrinker = Shrinker {
        recipe,
        bytes: recipe.bytes.to_vec(),
        best: recipe.build().ok()?,
        test,
        attempts_left: ATTEMPTS,
        interrupt,
    };
    let mut size = usize::MAX;
    while shrinker.best.program.size() < size {
        size = shrinker.best.program.size();
        shrinker.drop_unused_end();
        shrinker.drop_pieces();
        shrinker.lower_bytes();
    }
    Some(shrinker.best)
}
