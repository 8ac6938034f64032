//! Protocols: short scripts that pass a variable of any type through one rule or library module.
//!
//! Each script is well-typed as it stands, and lists the ways to get it wrong. The subject, its
//! type and the context all come from the model. `docs/generator.md` gives the notation.

mod expansion;
mod script;

use super::builder::Builder;
use super::catalogue::{Feature, Mistake};
use script::Protocol;
use std::sync::LazyLock;

/// Each file of scripts.
const SCRIPTS: [&str; 15] = [
    include_str!("conversions.txt"),
    include_str!("leaks.txt"),
    include_str!("inference.txt"),
    include_str!("modes.txt"),
    include_str!("equalities.txt"),
    include_str!("joins.txt"),
    include_str!("blocks.txt"),
    include_str!("functions.txt"),
    include_str!("quantifiers.txt"),
    include_str!("modules.txt"),
    include_str!("adoption.txt"),
    include_str!("arrays.txt"),
    include_str!("concurrency.txt"),
    include_str!("library.txt"),
    include_str!("arithmetic.txt"),
];

static PROTOCOLS: LazyLock<Vec<Protocol>> =
    LazyLock::new(|| SCRIPTS.into_iter().flat_map(script::parse).collect());

/// Every variant of every protocol.
static VARIANTS: LazyLock<Vec<Variant>> = LazyLock::new(|| {
    let of = |protocol: &'static Protocol| {
        (0..protocol.mistakes.len()).map(move |index| Variant::new(protocol, index))
    };
    PROTOCOLS.iter().flat_map(of).collect()
});

/// One way to get a protocol wrong.
#[derive(Clone, Copy)]
pub struct Variant {
    protocol: &'static Protocol,
    index: usize,
    weight: usize,
}

impl Variant {
    /// A wrong signature of a primitive shows in one variant alone, and a route stands for many
    /// variants, so those weigh most. Uses of a consumed permission weigh least, and variants of one
    /// kind in one protocol share a weight.
    fn new(protocol: &'static Protocol, index: usize) -> Variant {
        use Feature::{Adoption, Arrays, Channels, Locks, Nesting, Threads, Tubes};
        let kind = protocol.mistakes[index];
        let alike = protocol
            .mistakes
            .iter()
            .filter(|&&other| other == kind)
            .count();
        let is_primitive = matches!(
            protocol.feature,
            Adoption | Arrays | Channels | Locks | Nesting | Threads | Tubes
        );
        let share = match () {
            () if is_primitive || protocol.varies_by(index, &["{%", "{?"]) => 24,
            () if !kind.must_fault() || protocol.varies_by(index, &["<<"]) => 12,
            () => 3,
        };
        Variant {
            protocol,
            index,
            weight: share / alike.isqrt().min(2),
        }
    }

    fn kind(self) -> Mistake {
        self.protocol.mistakes[self.index]
    }
}

/// Writes a protocol of some feature that is switched on, with no mistake.
pub fn any(b: &mut Builder) {
    let fits =
        |protocol: &&Protocol| b.allows(protocol.feature) && (protocol.is_portable || !b.portable);
    let candidates: Vec<_> = PROTOCOLS.iter().filter(fits).collect();
    if !candidates.is_empty() && !b.in_protocol {
        let protocol = b.choices.among(&candidates);
        expansion::write(b, protocol, None);
    }
}

pub fn choose_variant(b: &mut Builder) -> Variant {
    let portable = b.portable;
    let weight =
        |variant: &Variant| variant.weight * usize::from(variant.protocol.is_portable || !portable);
    *b.choices.weighted(&VARIANTS, weight)
}

pub fn variant_count() -> usize {
    VARIANTS.len()
}

pub fn numbered_variant(number: usize) -> Variant {
    VARIANTS[number % VARIANTS.len()]
}

pub fn variant_of_kind(b: &mut Builder, kind: Mistake) -> Option<Variant> {
    b.choices
        .any(VARIANTS.iter().copied().filter(|it| it.kind() == kind))
}

pub fn write_variant(b: &mut Builder, variant: Variant) {
    expansion::write(b, variant.protocol, Some(variant));
}
