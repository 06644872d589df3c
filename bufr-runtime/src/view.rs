//! Reading a message in place.

use core::marker::PhantomData;

use crate::bits::{Reader, Scrutiny};
use crate::picking::{Opened, locate};
use crate::shape::{Role, Shape};
use crate::values::Exact;
use crate::{Decode, Error, ErrorKind, Message, Text};

/// A template whose subsets can be read in place, with no heap and no struct in memory.
///
/// ```
/// use bufr_runtime::{Message, View};
/// use bufr_templates::rass::Profile;
///
/// # let bytes = include_bytes!("../../samples/synthetic-rass.bufr");
/// for profile in Profile::views(&Message::parse(bytes)?)? {
///     assert_eq!(profile.levels().filter_map(|level| level.height().scaled(0)).max(), Some(1800));
/// }
/// # Ok::<(), bufr_runtime::Error>(())
/// ```
pub trait View: Decode {
    /// One subset. It has a method for each field of the struct.
    type View<'a>: FromCursor<'a>;

    /// Checks the whole message once, so that no accessor can fail, and iterates over its subsets.
    ///
    /// An accessor steps over the fields before its own, so keep a value that you need twice.
    ///
    /// # Errors
    ///
    /// As [`Decode::decode`].
    fn views<'a>(message: &Message<'a>) -> Result<Views<'a, Self::View<'a>>, Error> {
        let located = locate::<Self>(message)?;
        if Self::SHAPE.is_stateful {
            return Err(ErrorKind::NeedsHeap.into());
        }
        let Opened { mut reader, leading_bits, .. } =
            located.open::<Self>(message, Self::SHAPE.min_values)?;
        if const { Self::PREFIXES.is_empty() } {
            reader.check(Self::SHAPE, message.subsets())?;
        } else {
            reader.check_after_leading(leading_bits, Self::SHAPE, message.subsets())?;
        }
        reader.is_checked = true;
        let step = if reader.compressed { Step::Subset } else { Step::Pass };
        let cursor = Cursor { reader, shape: Self::SHAPE, subset: 0 };
        Ok(Views { cursor, step, leading_bits, left: message.subsets(), item: PhantomData })
    }
}

/// The start of one record of one subset, in data that has been checked.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub struct Cursor<'a> {
    reader: Reader<'a>,
    shape: &'static Shape,
    subset: usize,
}

impl core::fmt::Debug for Cursor<'_> {
    fn fmt(&self, out: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(out, "at bit {}", self.reader.position)
    }
}

impl<'a> Cursor<'a> {
    /// A reader at part `index`.
    fn seek(&self, index: usize) -> Reader<'a> {
        let mut reader = self.reader;
        let before = self.shape.parts.get(..index).unwrap_or_default();
        // The message was checked, so this cannot fail.
        _ = reader.pass(before, Scrutiny::Lengths);
        reader
    }

    fn raw(&self, index: usize) -> Option<u64> {
        let encoding = self.shape.parts.get(index)?.encoding();
        let mut reader = self.seek(index);
        reader.packed(encoding).ok()?.raw(&reader, encoding.format(), self.subset).ok()
    }

    fn octets(&self, index: usize, out: &mut [u8]) -> Option<()> {
        let encoding = self.shape.parts.get(index)?.encoding();
        let mut reader = self.seek(index);
        reader.packed(encoding).ok()?.text(&reader, self.subset, out).ok()
    }

    #[inline]
    pub fn value<T: Exact>(&self, index: usize) -> T {
        T::from_bits(self.raw(index).unwrap_or(T::FORMAT.all_ones()))
    }

    #[inline]
    pub fn text<const LEN: usize>(&self, index: usize) -> Text<LEN> {
        let mut octets = [0xff; LEN];
        self.octets(index, &mut octets);
        Text::from_raw(octets)
    }

    #[inline]
    pub fn items<T>(&self, index: usize) -> Views<'a, T> {
        let (cursor, step, left) = self.enter(index);
        Views { cursor, step, leading_bits: 0, left, item: PhantomData }
    }

    fn enter(&self, index: usize) -> (Self, Step, usize) {
        let Some(Role::Replication { count, body }) =
            self.shape.parts.get(index).map(|part| part.role)
        else {
            return (*self, Step::Stay, 0);
        };
        let mut reader = self.seek(index);
        let left = reader.count(count, body, 0).unwrap_or(0);
        let step = if count.passes(left) < left { Step::Stay } else { Step::Pass };
        (Self { reader, shape: body, subset: self.subset }, step, left)
    }

    fn advance(&mut self, step: Step) {
        match step {
            Step::Subset => self.subset += 1,
            Step::Pass if self.shape.is_fixed && !self.reader.compressed => {
                self.reader.position += self.shape.min_bits;
            }
            Step::Pass => self.reader = self.seek(self.shape.parts.len()),
            Step::Stay => {}
        }
    }
}

/// What lies at a cursor: a generated view, or a bare value.
#[doc(hidden)]
pub trait FromCursor<'a> {
    fn from_cursor(cursor: Cursor<'a>) -> Self;
}

impl<T: Exact> FromCursor<'_> for T {
    fn from_cursor(cursor: Cursor<'_>) -> Self {
        cursor.value(0)
    }
}

impl<const LEN: usize> FromCursor<'_> for Text<LEN> {
    fn from_cursor(cursor: Cursor<'_>) -> Self {
        cursor.text(0)
    }
}

#[derive(Clone, Copy, Debug)]
enum Step {
    /// To the next subset of the same columns.
    Subset,
    /// To the end of the record.
    Pass,
    /// Nowhere: a repeated item is stored once.
    Stay,
}

/// The subsets of a message, or the items of a replication, read in place.
#[derive(Clone, Debug)]
pub struct Views<'a, T> {
    cursor: Cursor<'a>,
    step: Step,
    /// What stands before each uncompressed subset.
    leading_bits: usize,
    left: usize,
    item: PhantomData<fn() -> T>,
}

impl<'a, T: FromCursor<'a>> Iterator for Views<'a, T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.left = self.left.checked_sub(1)?;
        self.cursor.reader.position += self.leading_bits;
        let item = T::from_cursor(self.cursor);
        if self.left > 0 {
            self.cursor.advance(self.step);
        }
        Some(item)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

impl<'a, T: FromCursor<'a>> ExactSizeIterator for Views<'a, T> {}

impl<'a, T: FromCursor<'a>> core::iter::FusedIterator for Views<'a, T> {}
