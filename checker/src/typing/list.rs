//! A persistent list in one word, with one allocation for each item.
//!
//! Every goal and every choice point copies several, so their size shows in each profile.

use std::rc::Rc;

/// Latest first. A clone shares the items.
#[derive(Debug)]
pub struct List<T>(Option<Rc<Link<T>>>);

#[derive(Debug)]
struct Link<T> {
    item: T,
    length: usize,
    rest: List<T>,
}

impl<T> List<T> {
    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |link| link.length)
    }

    pub fn push(&mut self, item: T) {
        let (length, rest) = (self.len() + 1, std::mem::take(self));
        self.0 = Some(Rc::new(Link { item, length, rest }));
    }

    pub fn pop(&mut self) -> Option<T>
    where
        T: Clone,
    {
        let link = self.0.take()?;
        *self = link.rest.clone();
        Some(link.item.clone())
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(self.0.as_deref(), |link| link.rest.0.as_deref())
            .map(|link| &link.item)
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Clone for List<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// A loop, since recursion would overflow the stack on a long list.
impl<T> Drop for List<T> {
    #[inline]
    fn drop(&mut self) {
        while let Some(mut link) = self.0.take().and_then(Rc::into_inner) {
            self.0 = link.rest.0.take();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::List;

    #[test]
    fn a_clone_outlives_a_long_list_that_grew_from_it() {
        let mut list = List::default();
        (0..3).for_each(|item| list.push(item));
        let mut early = list.clone();
        (3..1_000_000).for_each(|item| list.push(item));
        assert_eq!(list.len(), 1_000_000);
        drop(list);
        assert_eq!(early.iter().copied().collect::<Vec<_>>(), [2, 1, 0]);
        assert_eq!((early.pop(), early.len()), (Some(2), 2));
    }
}
