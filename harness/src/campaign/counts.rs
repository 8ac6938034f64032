//! Counters by name, which add up.

use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::AddAssign;

/// A figure for each of some names, in the order of the names.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Counts<T = u64>(BTreeMap<Cow<'static, str>, T>);

/// How often a rule of the checker was used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RuleUse {
    /// How often its premises held.
    pub applied: u64,
    /// How often they did not.
    pub refused: u64,
}

impl<T: Default> Counts<T> {
    /// The figure for a name, if it has one.
    pub fn get(&self, name: &str) -> Option<&T> {
        self.0.get(name)
    }

    /// Each name with its figure.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &T)> + Clone {
        self.0.iter().map(|(name, figure)| (&**name, figure))
    }

    /// Zero for each name, so that a report also shows what never came up.
    pub(crate) fn zeros(names: impl IntoIterator<Item = impl Into<&'static str>>) -> Self {
        let names = names.into_iter().map(|name| Cow::Borrowed(name.into()));
        Self(names.map(|name| (name, T::default())).collect())
    }

    pub(crate) fn entry(&mut self, name: impl Into<Cow<'static, str>>) -> &mut T {
        self.0.entry(name.into()).or_default()
    }
}

impl<T: Default + AddAssign> AddAssign for Counts<T> {
    fn add_assign(&mut self, other: Self) {
        for (name, figure) in other.0 {
            *self.entry(name) += figure;
        }
    }
}

impl AddAssign for RuleUse {
    fn add_assign(&mut self, other: Self) {
        self.applied += other.applied;
        self.refused += other.refused;
    }
}
