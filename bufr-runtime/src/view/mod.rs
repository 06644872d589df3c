//! Reading a message in place.

mod derived;

use crate::bits::{INCREMENT_WIDTH_BITS, Reader, bits_at};
use crate::omitted::HAS_COMPRESSION;
use crate::picking::{Opened, locate};
use crate::shape::{Part, Role, Shape};
use crate::values::Exact;
use crate::{Count, Decode, Error, ErrorKind, Message, Text};
pub use derived::Viewed;

/// A template whose subsets can be read in place, with no heap and no struct in memory.
///
/// Structs from specs implement it, and derived structs that have `#[bufr(view)]`.
///
/// ```
/// use bufr_runtime::{Message, View};
/// use bufr_templates::rass::Profile;
///
/// # let bytes = include_bytes!("../../../samples/synthetic-rass.bufr");
/// for profile in Profile::views(&Message::parse(bytes)?)? {
///     assert_eq!(profile.levels().filter_map(|level| level.height().scaled(0)).max(), Some(1800));
/// }
/// # Ok::<(), bufr_runtime::Error>(())
/// ```
pub trait View: Decode {
    /// One subset. It has a method for each field of the struct.
    type View<'a>: FromCursor<'a>;

    /// Checks the whole message once, and iterates over its subsets. After that an accessor can only
    /// fail in a derived struct, where the field's type cannot hold its value.
    ///
    /// A view notes where its fields start when it is made, so an accessor goes straight to its own.
    ///
    /// # Errors
    ///
    /// As [`Decode::decode`], and if the message stores the struct's fields otherwise than the newest
    /// layout of its first template does.
    fn views<'a>(message: &Message<'a>) -> Result<Views<'a, Self::View<'a>>, Error> {
        let located = locate::<Self>(message)?;
        let shape =
            if const { Self::LAYOUTS.len() == 1 } { Self::SHAPE } else { located.layout.shape };
        // Layouts that share their code differ only in what the struct passes over.
        if const { Self::LAYOUTS.len() > 1 } && located.layout.code != 0 {
            return Err(ErrorKind::NoView.into());
        }
        if shape.is_stateful {
            return Err(ErrorKind::NeedsHeap.into());
        }
        let Opened { reader, leading_bits, .. } =
            located.open::<Self>(message, shape.min_values)?;
        if const { Self::PREFIXES.is_empty() } {
            reader.check(shape, message.subsets())?;
        } else {
            reader.check_after_leading(leading_bits, shape, message.subsets())?;
        }
        let step = if reader.is_compressed() { Step::Subset } else { Step::Pass };
        let cursor = Cursor {
            bytes: reader.bytes,
            position: reader.position,
            shape,
            subset: 0,
            compressed_subsets: if reader.is_compressed() { message.subsets() as u16 } else { 0 },
        };
        Ok(Views {
            walk: Walk { cursor, step, leading_bits, left: message.subsets() },
            first: [const { None }; _],
        })
    }
}

/// The start of one record of one subset, in data that has been checked.
///
/// Views are copied about on small stacks, so this keeps only a part of a [`Reader`].
#[derive(Clone, Copy)]
#[doc(hidden)]
pub struct Cursor<'a> {
    bytes: &'a [u8],
    position: usize,
    shape: &'static Shape,
    subset: u16,
    /// The subsets in each column, or 0 if the data is uncompressed.
    compressed_subsets: u16,
}

impl core::fmt::Debug for Cursor<'_> {
    fn fmt(&self, out: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(out, "at bit {}", self.position)
    }
}

impl<'a> Cursor<'a> {
    fn is_compressed(&self) -> bool {
        HAS_COMPRESSION && self.compressed_subsets > 0
    }

    fn reader_at(&self, position: usize) -> Reader<'a> {
        Reader::of_checked(self.bytes, position, self.compressed_subsets.into())
    }

    /// Moves past the record, and notes the bit at which each of its parts starts.
    fn index(&mut self, starts: &mut [u32]) {
        for (part, start) in self.shape.parts.iter().zip(starts) {
            // A message has fewer than 2^27 bits.
            *start = self.position as u32;
            self.pass(part);
        }
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn pass(&mut self, part: &Part) {
        match part.role {
            Role::Value { encoding, .. } => {
                self.position += encoding.width_bits();
                if self.is_compressed() {
                    let stated = bits_at(self.bytes, self.position, INCREMENT_WIDTH_BITS) as usize;
                    let increment_bits = if encoding.is_text() { 8 * stated } else { stated };
                    self.position += INCREMENT_WIDTH_BITS as usize;
                    self.position += increment_bits * usize::from(self.compressed_subsets);
                }
            }
            Role::Group(body) => self.pass_records(body, 1),
            Role::Replication { count, body } => {
                let passes = count.passes(self.count(count, body));
                self.pass_records(body, passes);
            }
            Role::Bitmap(_) => {}
        }
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn pass_records(&mut self, shape: &Shape, passes: usize) {
        if shape.is_fixed && !self.is_compressed() {
            self.position += shape.min_bits * passes;
        } else {
            self.pass_one_by_one(shape, passes);
        }
    }

    fn pass_one_by_one(&mut self, shape: &Shape, passes: usize) {
        let mut left = passes;
        while left > 0 {
            #[cfg(feature = "std")]
            if self.is_compressed() {
                let mut reader = self.reader_at(self.position);
                left -= reader.pass_constant_records(shape, left);
                self.position = reader.position;
                if left == 0 {
                    return;
                }
            }
            for part in shape.parts {
                self.pass(part);
            }
            left -= 1;
        }
    }

    /// Reads the count of a replication, and moves to its first item.
    // Out of line, it takes no stack in each level of the recursion that calls it.
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn count(&mut self, count: Count, body: &Shape) -> usize {
        let mut reader = self.reader_at(self.position);
        // The message was checked, so this cannot fail.
        let items = reader.count(count, body, 0).unwrap_or(0);
        self.position = reader.position;
        items
    }

    fn raw(&self, index: usize, start: u32) -> Option<u64> {
        let encoding = self.shape.parts.get(index)?.encoding();
        if !self.is_compressed() {
            return Some(bits_at(self.bytes, start as usize, encoding.width_bits() as u32));
        }
        let mut reader = self.reader_at(start as usize);
        reader.packed(encoding).ok()?.raw(&reader, encoding.format(), self.subset.into()).ok()
    }

    fn octets(&self, index: usize, start: u32, out: &mut [u8]) -> Option<()> {
        let encoding = self.shape.parts.get(index)?.encoding();
        let mut reader = self.reader_at(start as usize);
        reader.packed(encoding).ok()?.text(&reader, self.subset.into(), out).ok()
    }

    fn enter(&self, index: usize, start: u32) -> Walk<'a> {
        let cursor = Self { position: start as usize, ..*self };
        let mut walk = Walk { cursor, step: Step::Pass, leading_bits: 0, left: 0 };
        if let Some(&Part { role: Role::Replication { count, body }, .. }) =
            self.shape.parts.get(index)
        {
            walk.cursor.shape = body;
            walk.left = walk.cursor.count(count, body);
            if let Count::Repetition { .. } = count {
                walk.step = Step::Stay;
            }
        }
        walk
    }

    /// Goes from the end of a record that began at `start` to the next.
    fn step(&mut self, step: Step, start: usize) {
        if step != Step::Pass {
            self.position = start;
        }
        self.subset += u16::from(HAS_COMPRESSION && step == Step::Subset);
    }
}

/// A record of `PARTS` parts, and where each starts. It is what a generated view holds.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub struct Indexed<'a, const PARTS: usize> {
    cursor: Cursor<'a>,
    starts: [u32; PARTS],
}

impl<const PARTS: usize> core::fmt::Debug for Indexed<'_, PARTS> {
    fn fmt(&self, out: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        self.cursor.fmt(out)
    }
}

impl<'a, const PARTS: usize> Indexed<'a, PARTS> {
    #[inline]
    pub fn value<T: Exact>(&self, index: usize) -> T {
        T::from_bits(self.cursor.raw(index, self.starts[index]).unwrap_or(T::FORMAT.all_ones()))
    }

    #[inline]
    pub fn text<const LEN: usize>(&self, index: usize) -> Text<LEN> {
        let mut octets = [0xff; LEN];
        self.cursor.octets(index, self.starts[index], &mut octets);
        Text::from_raw(octets)
    }

    #[inline]
    pub fn items<T>(&self, index: usize) -> Views<'a, T> {
        Views { walk: self.cursor.enter(index, self.starts[index]), first: [const { None }; _] }
    }
}

/// What lies at a cursor: a generated view, or a bare value.
#[doc(hidden)]
pub trait FromCursor<'a>: Sized {
    /// Moves `cursor` past it.
    fn from_cursor(cursor: &mut Cursor<'a>) -> Self;

    /// The same compressed columns for another subset. A bare value is never a subset, and has none.
    #[inline]
    fn for_subset(&self, _subset: u16) -> Option<Self> {
        None
    }
}

impl<'a, const PARTS: usize> FromCursor<'a> for Indexed<'a, PARTS> {
    #[inline]
    fn from_cursor(cursor: &mut Cursor<'a>) -> Self {
        let mut indexed = Self { cursor: *cursor, starts: [0; PARTS] };
        cursor.index(&mut indexed.starts);
        indexed
    }

    #[inline]
    fn for_subset(&self, subset: u16) -> Option<Self> {
        Some(Self { cursor: Cursor { subset, ..self.cursor }, ..*self })
    }
}

impl<T: Exact> FromCursor<'_> for T {
    fn from_cursor(cursor: &mut Cursor<'_>) -> Self {
        Indexed::<1>::from_cursor(cursor).value(0)
    }
}

impl<const LEN: usize> FromCursor<'_> for Text<LEN> {
    fn from_cursor(cursor: &mut Cursor<'_>) -> Self {
        Indexed::<1>::from_cursor(cursor).text(0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Step {
    /// To the next subset of the same columns.
    Subset,
    /// To the end of the record.
    Pass,
    /// Nowhere: a repeated item is stored once.
    Stay,
}

/// A microcontroller saves the stack, and finds the columns again for each compressed subset.
const KEEPS_FIRST: bool = cfg!(not(target_os = "none"));

/// The records that an iterator has yet to give.
#[derive(Clone, Debug)]
struct Walk<'a> {
    cursor: Cursor<'a>,
    step: Step,
    /// What stands before each uncompressed subset.
    leading_bits: usize,
    left: usize,
}

/// The subsets of a message, or the items of a replication, read in place.
#[derive(Clone, Debug)]
pub struct Views<'a, T> {
    walk: Walk<'a>,
    /// The first compressed subset, which knows where the columns of all are.
    first: [Option<T>; KEEPS_FIRST as usize],
}

impl<'a, T: FromCursor<'a>> Iterator for Views<'a, T> {
    type Item = T;

    #[cfg_attr(target_os = "none", inline(never))]
    fn next(&mut self) -> Option<T> {
        let Walk { cursor, step, leading_bits, left } = &mut self.walk;
        *left = left.checked_sub(1)?;
        let start = cursor.position;
        cursor.position += *leading_bits;
        if let (Step::Subset, Some(first)) = (*step, self.first.first_mut()) {
            let first = first.get_or_insert_with(|| T::from_cursor(cursor));
            cursor.subset += 1;
            return first.for_subset(cursor.subset - 1);
        }
        let item = T::from_cursor(cursor);
        cursor.step(*step, start);
        Some(item)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.walk.left, Some(self.walk.left))
    }
}

impl<'a, T: FromCursor<'a>> ExactSizeIterator for Views<'a, T> {}

impl<'a, T: FromCursor<'a>> core::iter::FusedIterator for Views<'a, T> {}
