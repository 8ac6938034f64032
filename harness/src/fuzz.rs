//! Testing one string of bytes, for fuzzers and for property tests.
//!
//! Each thread keeps one [`Tester`], so a call costs no more than a case of a campaign.

use crate::finding::Recipe;
use crate::{Counterexample, Interrupt, Kind, Outcome, Tester};
use std::cell::RefCell;

thread_local! {
    static TESTER: RefCell<Tester> = RefCell::new(Tester::new());
}

/// The first five `cargo fuzz` targets, and the kind of case that it makes of its input.
pub const TARGETS: [(&str, Kind); 5] = [
    ("well_typed", Kind::WellTyped),
    ("near_miss", Kind::NearMiss),
    ("blind_edit", Kind::BlindEdit),
    ("source_text", Kind::SourceText),
    ("print_parse", Kind::Naive),
];

/// Each `cargo fuzz` target, and the kind of case that it makes of its input.
pub fn targets() -> impl Iterator<Item = (&'static str, Kind)> {
    TARGETS.into_iter().chain([("judgment", Kind::Judgment)])
}

/// Tests the case that these bytes give. A counterexample comes back shrunk.
pub fn test(kind: Kind, bytes: &[u8]) -> Result<Outcome, Box<Counterexample>> {
    let corpus = &[];
    let recipe = Recipe {
        is_portable: false,
        kind,
        bytes,
        corpus,
    };
    TESTER.with_borrow_mut(|tester| {
        let (case, result) = recipe.test(tester);
        result.map_err(|violation| {
            let mut counterexample = Counterexample::new(case, violation);
            counterexample.shrink(recipe, tester, &Interrupt::default());
            Box::new(counterexample)
        })
    })
}

/// The body of a fuzz target.
///
/// # Panics
///
/// With the shrunk counterexample, if the case breaks a property.
pub fn target(kind: Kind, bytes: &[u8]) {
    if let Err(counterexample) = test(kind, bytes) {
        panic!("{counterexample}");
    }
}
