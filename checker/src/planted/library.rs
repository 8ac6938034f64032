//! The bugs that are planted in the library's signatures.

use super::Bug;
use crate::LIBRARY;
use mezzo_syntax::BundledModule;
use std::sync::OnceLock;

/// A bug, its module, a piece of both files of that module, and what the bug puts for it.
#[rustfmt::skip]
const CHANGES: &[(Bug, &str, &str, &str)] = &[
    (Bug::LockNewKeepsTheInvariant, "lock", "(| consumes p) -> lock p", "(| p) -> lock p"),
    (Bug::ReleaseKeepsTheInvariant, "lock", "consumes (p * l @ locked)", "p * consumes l @ locked"),
    (Bug::LockIsCovariant, "lock", "abstract lock (p: perm)", "abstract lock +(p: perm)"),
    (Bug::SpawnKeepsThePermission, "thread", "-> () | consumes p)", "-> () | p)"),
    (Bug::SendKeepsTheMessage, "channel", "(channel a, consumes a)", "(channel a, a)"),
    (Bug::ChannelIsCovariant, "channel", "abstract channel a", "abstract channel +a"),
    (Bug::OutletIsReusable, "tube", "consumes outlet a", "outlet a"),
    (Bug::OutletIsCovariant, "tube", "outlet -a", "outlet +a"),
    (Bug::NestKeepsThePermission, "nest", "(| consumes p) -> (| nests", "(| p) -> (| nests"),
    (Bug::MutableArrayIsDuplicable, "autoarray", "duplicable m => duplicable a =>", "duplicable a =>"),
    (Bug::DifferentMeansEqual, "physical", "rich_bool empty (x = y)", "rich_bool (x = y) empty"),
    (Bug::AtMostMeansLess, "arith", "({x > y}) ({x <= y})", "({x > y}) ({x < y})"),
    (Bug::DivisorIsPositive, "arith", "{y <> 0} * {z", "{y > 0} * {z"),
    (Bug::FailedTryYieldsTheInvariant, "lock", "rich_bool empty (p", "rich_bool p (p"),
    (Bug::LockedIsDuplicable, "lock", "abstract locked", "abstract locked fact duplicable locked"),
    (Bug::DrainKeepsTheElements, "array_core", "r @ array m unknown", "r @ array m a"),
    (Bug::InletIsContravariant, "tube", "inlet +a", "inlet -a"),
];

/// The library as a bug leaves it.
pub(super) fn with(bug: Bug) -> &'static [BundledModule] {
    static CHANGED: [OnceLock<Vec<BundledModule>>; CHANGES.len()] =
        [const { OnceLock::new() }; CHANGES.len()];
    let Some(position) = CHANGES.iter().position(|change| change.0 == bug) else {
        return LIBRARY;
    };
    let (_, name, old, new) = CHANGES[position];
    CHANGED[position].get_or_init(|| {
        let mut library = LIBRARY.to_vec();
        for module in library.iter_mut().filter(|module| module.name == name) {
            for text in [&mut module.interface, &mut module.implementation] {
                assert!(
                    text.contains(old),
                    "`{name}` no longer has `{old}`, for {bug:?}"
                );
                *text = text.replace(old, new).leak();
            }
        }
        library
    })
}
