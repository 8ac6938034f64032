//! A persistent table indexed by small numbers. A copy is free, and a change copies one path.
//!
//! Variables are dense, so this is several times faster than a persistent hash map.

use std::rc::Rc;

const BITS: u32 = 3;
const WIDTH: usize = 1 << BITS;

#[derive(Clone)]
enum Node<T> {
    Inner([Option<Rc<Node<T>>>; WIDTH]),
    Leaves([Option<Rc<T>>; WIDTH]),
}

#[derive(Clone, Default)]
pub struct Table<T> {
    root: Option<Rc<Node<T>>>,
    /// The levels of inner nodes.
    height: u32,
}

fn digit(index: usize, level: u32) -> usize {
    (index >> (level * BITS)) % WIDTH
}

impl<T: Clone + Default> Table<T> {
    fn covers(&self, index: usize) -> bool {
        index >> (self.height * BITS) < WIDTH
    }

    pub fn get(&self, index: usize) -> Option<&T> {
        let (mut node, mut level) = (
            self.root.as_deref().filter(|_| self.covers(index))?,
            self.height,
        );
        loop {
            match node {
                Node::Inner(children) => node = children[digit(index, level)].as_deref()?,
                Node::Leaves(values) => return values[digit(index, 0)].as_deref(),
            }
            level -= 1;
        }
    }

    /// The value at an index, which starts as the default.
    pub fn get_mut(&mut self, index: usize) -> &mut T {
        while !self.covers(index) {
            let mut children: [_; WIDTH] = Default::default();
            children[0] = self.root.take();
            (self.root, self.height) = (Some(Rc::new(Node::Inner(children))), self.height + 1);
        }
        let (mut slot, mut level) = (&mut self.root, self.height);
        loop {
            let empty = || match level {
                0 => Rc::new(Node::Leaves(Default::default())),
                _ => Rc::new(Node::Inner(Default::default())),
            };
            match Rc::make_mut(slot.get_or_insert_with(empty)) {
                Node::Inner(children) => slot = &mut children[digit(index, level)],
                Node::Leaves(values) => {
                    return Rc::make_mut(values[digit(index, 0)].get_or_insert_default());
                }
            }
            level -= 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Table;
    use proptest::prelude::*;
    use std::collections::BTreeMap;

    proptest! {
        #[test]
        fn every_version_stays_like_a_map(writes in prop::collection::vec((0..5000usize, any::<u8>()), 0..60)) {
            let mut versions = vec![(Table::default(), BTreeMap::new())];
            for (index, value) in &writes {
                let (mut table, mut map) = versions[versions.len() - 1].clone();
                *table.get_mut(*index) = *value;
                map.insert(*index, *value);
                versions.push((table, map));
            }
            for (table, map) in &versions {
                for index in writes.iter().flat_map(|(index, _)| [*index, index + 1]) {
                    prop_assert_eq!(table.get(index), map.get(&index));
                }
            }
        }
    }
}
