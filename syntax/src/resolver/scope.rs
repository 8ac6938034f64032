//! What names mean, and for how long.

use crate::Referent;
use crate::resolved::{Binder, Constructor, Kind, TypeName};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smol_str::SmolStr;

/// What a lower name stands for. Variables and types share one name space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Meaning {
    /// A variable that has a value at run time.
    Variable(Binder),
    /// A variable that exists in types only.
    Ghost(Binder, Kind),
    Type(TypeName),
}

impl From<Meaning> for Referent {
    fn from(meaning: Meaning) -> Self {
        match meaning {
            Meaning::Variable(binder) | Meaning::Ghost(binder, _) => Self::Variable(binder),
            Meaning::Type(name) => Self::Type(name),
        }
    }
}

/// The names that an interface exports, or that several export together.
#[derive(Clone, Debug, Default)]
pub(crate) struct Namespace {
    pub names: FxHashMap<SmolStr, Meaning>,
    pub constructors: FxHashMap<SmolStr, Constructor>,
}

impl Namespace {
    /// Adds the names of `other`, which hide those that are here.
    pub fn open(&mut self, other: &Namespace) {
        self.names.extend(other.names.clone());
        self.constructors.extend(other.constructors.clone());
    }
}

/// Nested scopes of one name space, over a base that is shared and never copied.
pub(super) struct Scope<'a, T> {
    base: &'a FxHashMap<SmolStr, T>,
    current: FxHashMap<&'a str, T>,
    /// What each binding hid.
    trail: Vec<(&'a str, Option<T>)>,
}

impl<'a, T: Copy> Scope<'a, T> {
    pub fn new(base: &'a FxHashMap<SmolStr, T>) -> Self {
        Self {
            base,
            current: FxHashMap::with_capacity_and_hasher(56, FxBuildHasher),
            trail: Vec::with_capacity(64),
        }
    }

    pub fn get(&self, name: &str) -> Option<T> {
        self.current
            .get(name)
            .or_else(|| self.base.get(name))
            .copied()
    }

    pub fn bind(&mut self, name: &'a str, meaning: T) {
        self.trail.push((name, self.current.insert(name, meaning)));
    }

    /// What the latest binding of `name` hid.
    pub fn hidden(&self, name: &str) -> Option<T> {
        let (_, hidden) = self.trail.iter().rfind(|(bound, _)| *bound == name)?;
        hidden.or_else(|| self.base.get(name).copied())
    }

    /// Binds names for the rest of the file.
    pub fn open(&mut self, names: &'a FxHashMap<SmolStr, T>) {
        self.current.extend(
            names
                .iter()
                .map(|(name, &meaning)| (name.as_str(), meaning)),
        );
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Undoes the bindings made since `mark`.
    pub fn restore(&mut self, mark: usize) {
        for (name, hidden) in self.trail.drain(mark..).rev() {
            match hidden {
                Some(meaning) => self.current.insert(name, meaning),
                None => self.current.remove(name),
            };
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.current
            .keys()
            .copied()
            .chain(self.base.keys().map(SmolStr::as_str))
    }
}
