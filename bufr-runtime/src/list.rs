//! The items of a delayed replication.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::ops::{Deref, DerefMut};
use core::{fmt, hash};

use crate::{ErrorKind, Items};

/// A vector that keeps the items it no longer shows, with their own allocations, so that decoding
/// into it again allocates nothing. It derefs to a slice.
///
/// Without the `alloc` feature it is always empty: read levels through views, and write them as
/// streams.
///
/// ```
/// use bufr_runtime::List;
///
/// let mut heights: List<u32> = [100, 200].into_iter().collect();
/// heights.push(300);
/// assert_eq!(heights[..], [100, 200, 300]);
/// ```
pub struct List<T> {
    #[cfg(feature = "alloc")]
    items: Vec<T>,
    #[cfg(not(feature = "alloc"))]
    items: [T; 0],
    len: usize,
}

impl<T> List<T> {
    /// An empty list.
    pub const fn new() -> Self {
        #[cfg(feature = "alloc")]
        let items = Vec::new();
        #[cfg(not(feature = "alloc"))]
        let items = [];
        Self { items, len: 0 }
    }

    /// Keeps the first `len` items.
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// Empties the list.
    pub fn clear(&mut self) {
        self.len = 0;
    }
}

#[cfg(feature = "alloc")]
impl<T> List<T> {
    /// Appends `item`.
    pub fn push(&mut self, item: T) {
        match self.items.get_mut(self.len) {
            Some(spare) => *spare = item,
            None => self.items.push(item),
        }
        self.len += 1;
    }

    /// Keeps the items for which `keep` is true.
    pub fn retain(&mut self, keep: impl FnMut(&T) -> bool) {
        self.items.truncate(self.len);
        self.items.retain(keep);
        self.len = self.items.len();
    }
}

impl<T> Items for List<T> {
    type Item = T;

    #[inline]
    fn empty(_: impl FnMut() -> T) -> Self {
        Self::new()
    }

    #[inline(always)]
    fn items(&self) -> &[T] {
        self
    }

    #[inline(always)]
    fn items_mut(&mut self) -> &mut [T] {
        self
    }

    #[inline(always)]
    fn set_count(&mut self, count: usize, blank: impl FnMut() -> T) -> Result<(), ErrorKind> {
        if count > self.items.len() {
            grow(&mut self.items, count, blank)?;
        }
        self.len = count;
        Ok(())
    }
}

#[cfg(feature = "alloc")]
#[cold]
fn grow<T>(items: &mut Vec<T>, count: usize, blank: impl FnMut() -> T) -> Result<(), ErrorKind> {
    crate::items::resize(items, count, blank);
    Ok(())
}

#[cfg(not(feature = "alloc"))]
fn grow<T>(_: &mut [T; 0], count: usize, _: impl FnMut() -> T) -> Result<(), ErrorKind> {
    Err(ErrorKind::TooManyItems { count, max: 0 })
}

impl<T> Deref for List<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        self.items.get(..self.len).unwrap_or_default()
    }
}

impl<T> DerefMut for List<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        self.items.get_mut(..self.len).unwrap_or_default()
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Clone> Clone for List<T> {
    fn clone(&self) -> Self {
        #[cfg(feature = "alloc")]
        return self.to_vec().into();
        #[cfg(not(feature = "alloc"))]
        Self::new()
    }
}

impl<T: PartialEq> PartialEq for List<T> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<T: Eq> Eq for List<T> {}

impl<T: hash::Hash> hash::Hash for List<T> {
    fn hash<H: hash::Hasher>(&self, state: &mut H) {
        (**self).hash(state);
    }
}

impl<T: fmt::Debug> fmt::Debug for List<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(out)
    }
}

impl<'a, T> IntoIterator for &'a List<T> {
    type Item = &'a T;
    type IntoIter = core::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a, T> IntoIterator for &'a mut List<T> {
    type Item = &'a mut T;
    type IntoIter = core::slice::IterMut<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter_mut()
    }
}

#[cfg(feature = "alloc")]
mod owned {
    use super::{List, Vec};

    impl<T> From<Vec<T>> for List<T> {
        fn from(items: Vec<T>) -> Self {
            Self { len: items.len(), items }
        }
    }

    impl<T, const N: usize> From<[T; N]> for List<T> {
        fn from(items: [T; N]) -> Self {
            Vec::from(items).into()
        }
    }

    impl<T> From<List<T>> for Vec<T> {
        fn from(mut list: List<T>) -> Self {
            list.items.truncate(list.len);
            list.items
        }
    }

    impl<T> FromIterator<T> for List<T> {
        fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
            Vec::from_iter(items).into()
        }
    }

    impl<T> Extend<T> for List<T> {
        fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
            items.into_iter().for_each(|item| self.push(item));
        }
    }

    impl<T> IntoIterator for List<T> {
        type Item = T;
        type IntoIter = alloc::vec::IntoIter<T>;

        fn into_iter(self) -> Self::IntoIter {
            Vec::from(self).into_iter()
        }
    }
}
