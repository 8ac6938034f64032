//! The generator's health. Nothing here asks the checker: campaigns do that.

use arbitrary::Unstructured;
use mezzo_harness::generate::{
    BYTES_PER_PROGRAM, Edit, Feature, Generated, Intent, Mistake, Settings, generate,
    generate_edited,
};
use proptest::prelude::*;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use std::collections::{BTreeSet, HashMap};
use strum::IntoEnumIterator;

fn bytes(seed: u64) -> Vec<u8> {
    let mut bytes = vec![0; BYTES_PER_PROGRAM];
    ChaCha8Rng::seed_from_u64(seed).fill_bytes(&mut bytes);
    bytes
}

fn from_bytes(bytes: &[u8], intent: Intent) -> Generated {
    generate(&mut Unstructured::new(bytes), &Settings::default(), intent)
}

fn programs(count: u64, intent: Intent) -> impl Iterator<Item = Generated> {
    (0..count).map(move |seed| from_bytes(&bytes(seed), intent))
}

#[test]
fn every_feature_occurs_and_none_always_does() {
    let programs: Vec<_> = programs(2000, Intent::WellTyped).collect();
    for feature in Feature::iter().filter(|&feature| feature != Feature::References) {
        let users = programs.iter().filter(|p| p.features.contains(&feature));
        let users = users.count();
        assert!(
            (10..1800).contains(&users),
            "{feature} is in {users} of 2000"
        );
    }
}

#[test]
fn every_kind_of_mistake_occurs() {
    let made = programs(6000, Intent::NearMiss).filter_map(|program| program.mistake);
    let made: BTreeSet<_> = made.map(|mistake| mistake.kind).collect();
    let missing: Vec<_> = Mistake::iter()
        .filter(|kind| !made.contains(kind))
        .collect();
    assert_eq!(missing, []);
}

#[test]
fn programs_are_long_enough_and_no_longer() {
    for intent in [Intent::WellTyped, Intent::NearMiss] {
        let mut sizes: Vec<_> = programs(1000, intent)
            .map(|p| p.main.lines().count())
            .collect();
        sizes.sort_unstable();
        assert!(
            (40..=60).contains(&sizes[500]),
            "the median is {}",
            sizes[500]
        );
        assert!(
            sizes[990] <= 160,
            "one in a hundred has {} lines",
            sizes[990]
        );
    }
}

#[test]
fn programs_use_what_they_bind() {
    let (mut bound, mut used) = (0, 0);
    for program in programs(500, Intent::WellTyped) {
        let mut mentions: HashMap<&str, usize> = HashMap::new();
        let words = program.main.split(|c: char| !c.is_ascii_alphanumeric());
        let is_variable = |word: &&str| {
            word.strip_prefix('x')
                .is_some_and(|n| n.parse::<u32>().is_ok())
        };
        for variable in words.filter(is_variable) {
            *mentions.entry(variable).or_default() += 1;
        }
        bound += mentions.len();
        used += mentions.values().filter(|&&count| count > 1).count();
    }
    assert!(
        100 * used >= 90 * bound,
        "{used} of {bound} variables are used"
    );
}

#[test]
fn no_bytes_give_a_tiny_program() {
    assert_eq!(from_bytes(&[], Intent::WellTyped).main, "val () =\n  ()\n");
    assert!(from_bytes(&[], Intent::NearMiss).main.lines().count() <= 8);
}

#[test]
fn a_program_does_not_run_out_of_bytes() {
    let is_starved = |&seed: &u64| {
        let bytes = bytes(seed);
        let mut source = Unstructured::new(&bytes);
        generate(&mut source, &Settings::default(), Intent::NearMiss);
        source.is_empty()
    };
    assert!((0..1000).filter(is_starved).count() <= 10);
}

#[test]
fn portable_programs_keep_to_portable_features() {
    let mut settings = Settings::default();
    settings.portable = true;
    for seed in 0..2000 {
        let intent = [Intent::WellTyped, Intent::NearMiss][seed as usize % 2];
        let program = generate(&mut Unstructured::new(&bytes(seed)), &settings, intent);
        assert!(
            program.features.iter().all(|f| f.is_portable()),
            "{}",
            program.main
        );
    }
}

#[test]
fn edits_change_the_text_and_not_the_prediction() {
    for edit in Edit::iter() {
        let mut changed = 0;
        for seed in 0..300 {
            let bytes = bytes(seed);
            let original = from_bytes(&bytes, Intent::WellTyped);
            let edited =
                generate_edited(&mut Unstructured::new(&bytes), &Settings::default(), edit);
            assert_eq!(
                edited.output, original.output,
                "{edit} of {}",
                original.main
            );
            changed += usize::from(edited.main != original.main);
        }
        assert!(changed >= 100, "{edit} changes {changed} of 300");
    }
}

#[test]
fn a_module_name_stands_for_one_text() {
    let mut known = HashMap::new();
    for module in programs(3000, Intent::NearMiss).flat_map(|program| program.modules) {
        assert_eq!(
            *known.entry(module.name.clone()).or_insert(module.clone()),
            module
        );
    }
    assert!(known.len() > 10);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(0),
        failure_persistence: None,
        ..ProptestConfig::with_cases(1000)
    })]

    /// Small bytes and short inputs are what shrinking and fuzzing produce.
    #[test]
    fn any_bytes_give_exactly_the_mistake_asked_for(
        bytes in prop::collection::vec(prop_oneof![0..3u8, any::<u8>()], 0..300),
    ) {
        let sound = from_bytes(&bytes, Intent::WellTyped);
        prop_assert!(sound.mistake.is_none() && !sound.main.contains("mistake"));
        let near_miss = from_bytes(&bytes, Intent::NearMiss);
        let mistake = near_miss.mistake.clone().expect("a near miss has a mistake");
        let marked = near_miss.main.lines().zip(1..).filter(|(text, _)| text.contains("mistake"));
        prop_assert_eq!(marked.map(|(_, line)| line).collect::<Vec<usize>>(), [mistake.line]);
        prop_assert_eq!(from_bytes(&bytes, Intent::NearMiss), near_miss);
    }
}

#[test]
fn most_misuses_must_fault_but_none_beside_a_one_shot_value() {
    let misuses = programs(3000, Intent::NearMiss).filter_map(|program| {
        let miss = program
            .mistake
            .filter(|it| it.kind < Mistake::AffineCapture)?;
        Some((miss.must_fault, program.main.contains("val once [a]")))
    });
    let misuses: Vec<_> = misuses.collect();
    assert!(misuses.contains(&(false, true)) && !misuses.contains(&(true, true)));
    let promised = misuses.iter().filter(|(must_fault, _)| *must_fault).count();
    assert!(
        10 * promised > 9 * misuses.len(),
        "{promised} of {}",
        misuses.len()
    );
}
