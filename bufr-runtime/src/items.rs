//! The containers that hold subsets and replicated items.

use crate::ErrorKind;

/// A container that decoding can fill: `Vec`, [`List`](crate::List), `heapless::Vec`, an array,
/// `Option` or [`Repetition`]. Its methods are for generated code; do not implement it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot hold the items of a replication",
    note = "use `Vec`, `List`, `heapless::Vec`, an array or `Option`"
)]
pub trait Items: Sized {
    /// What it holds.
    type Item;

    #[doc(hidden)]
    fn empty(blank: impl FnMut() -> Self::Item) -> Self;

    #[doc(hidden)]
    fn items(&self) -> &[Self::Item];

    #[doc(hidden)]
    fn items_mut(&mut self) -> &mut [Self::Item];

    /// The count that the message states.
    #[doc(hidden)]
    #[inline(always)]
    fn count(&self) -> usize {
        self.items().len()
    }

    /// Items that stay keep their old values, and so their allocations.
    #[doc(hidden)]
    fn set_count(
        &mut self,
        count: usize,
        blank: impl FnMut() -> Self::Item,
    ) -> Result<(), ErrorKind>;
}

/// Delayed repetition (0 31 011, 0 31 012): `item` is stored once and stands for `count` copies.
#[derive(Clone, Copy, Debug, Default, Eq)]
pub struct Repetition<T> {
    /// The number of copies.
    pub count: u16,
    /// Ignored when `count` is zero.
    pub item: T,
}

impl<T: PartialEq> PartialEq for Repetition<T> {
    fn eq(&self, other: &Self) -> bool {
        self.count == other.count && self.items() == other.items()
    }
}

impl<T> Items for Repetition<T> {
    type Item = T;

    fn empty(mut blank: impl FnMut() -> T) -> Self {
        Self { count: 0, item: blank() }
    }

    fn items(&self) -> &[T] {
        if self.count == 0 { &[] } else { core::slice::from_ref(&self.item) }
    }

    fn items_mut(&mut self) -> &mut [T] {
        if self.count == 0 { &mut [] } else { core::slice::from_mut(&mut self.item) }
    }

    fn count(&self) -> usize {
        usize::from(self.count)
    }

    fn set_count(&mut self, count: usize, _: impl FnMut() -> T) -> Result<(), ErrorKind> {
        let too_many = ErrorKind::TooManyItems { count, max: usize::from(u16::MAX) };
        self.count = u16::try_from(count).map_err(|_| too_many)?;
        Ok(())
    }
}

impl<T, const N: usize> Items for [T; N] {
    type Item = T;

    #[inline]
    fn empty(mut blank: impl FnMut() -> T) -> Self {
        core::array::from_fn(|_| blank())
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
    fn set_count(&mut self, count: usize, _: impl FnMut() -> T) -> Result<(), ErrorKind> {
        if count == N { Ok(()) } else { Err(ErrorKind::WrongCount { count, expected: N }) }
    }
}

impl<T> Items for Option<T> {
    type Item = T;

    fn empty(_: impl FnMut() -> T) -> Self {
        None
    }

    #[inline(always)]
    fn items(&self) -> &[T] {
        self.as_slice()
    }

    #[inline(always)]
    fn items_mut(&mut self) -> &mut [T] {
        self.as_mut_slice()
    }

    #[inline]
    fn set_count(&mut self, count: usize, blank: impl FnMut() -> T) -> Result<(), ErrorKind> {
        match count {
            0 => *self = None,
            1 => _ = self.get_or_insert_with(blank),
            _ => return Err(ErrorKind::TooManyItems { count, max: 1 }),
        }
        Ok(())
    }
}

#[cfg(feature = "alloc")]
impl<T> Items for alloc::vec::Vec<T> {
    type Item = T;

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
        if count != self.len() {
            resize(self, count, blank);
        }
        Ok(())
    }
}

/// Like `Vec::resize_with`, but a new vector goes straight to the allocator. Decoding into new
/// structs makes one for each inner list, and the general way to grow costs as much as allocating.
#[cfg(feature = "alloc")]
#[inline(always)]
pub(crate) fn resize<T>(items: &mut alloc::vec::Vec<T>, count: usize, blank: impl FnMut() -> T) {
    if cfg!(feature = "std") && items.capacity() == 0 {
        *items = core::iter::repeat_with(blank).take(count).collect();
    } else {
        items.resize_with(count, blank);
    }
}

#[cfg(feature = "heapless")]
impl<T, const N: usize> Items for heapless::Vec<T, N> {
    type Item = T;

    fn empty(_: impl FnMut() -> T) -> Self {
        Self::new()
    }

    fn items(&self) -> &[T] {
        self
    }

    fn items_mut(&mut self) -> &mut [T] {
        self
    }

    fn set_count(&mut self, count: usize, mut blank: impl FnMut() -> T) -> Result<(), ErrorKind> {
        self.truncate(count);
        while self.len() < count {
            self.push(blank()).map_err(|_| ErrorKind::TooManyItems { count, max: N })?;
        }
        Ok(())
    }
}
