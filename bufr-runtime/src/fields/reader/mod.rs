//! Reading field by field.

#[cfg(feature = "std")]
mod shortcuts;

use super::{IS_SMALL, RowFault};
use crate::bits::{Located, Packed, Reader, Scrutiny, State, from_sign_and_magnitude};
use crate::kernels::{self, Increments};
use crate::packer::{Packer, cost};
use crate::picking::Rows;
use crate::shape::{Named, Part, Shape, Storage};
use crate::values::{TextValue, Value};
use crate::{Encoding, Error, ErrorKind, Format, Items, Marker};

/// Takes the first of some rows, their raw values and their format.
type NumberSink<'s> = &'s mut dyn FnMut(usize, Raws<'_>, Format) -> Result<(), RowFault>;
/// Takes a row and its octets.
type TextSink<'s> = &'s mut dyn FnMut(usize, &[u8]) -> Result<(), ErrorKind>;

/// The most rows that are converted together. A microcontroller goes row by row.
const CHUNK: usize = if IS_SMALL { 0 } else { Rows::MAX };

/// Aligned, because a vector that straddles cache lines takes twice as long to store.
#[derive(Debug)]
#[cfg_attr(feature = "std", repr(align(32)))]
struct Chunk([u32; CHUNK]);

/// The raw values of some rows, which share their upper 32 bits. Few elements are wider than that,
/// and a vector holds twice as many halves as whole values.
#[derive(Clone, Copy)]
pub(crate) struct Raws<'r> {
    upper: u32,
    lower: &'r [u32],
}

impl Raws<'_> {
    #[inline(always)]
    pub fn iter(self) -> impl Iterator<Item = u64> {
        self.lower.iter().map(move |&lower| u64::from(self.upper) << 32 | u64::from(lower))
    }
}

/// Gives `sink` the raw value of one row.
#[inline(always)]
fn give_one(sink: NumberSink<'_>, row: usize, raw: u64, format: Format) -> Result<(), ErrorKind> {
    let raws = Raws { upper: (raw >> 32) as u32, lower: &[raw as u32] };
    sink(row, raws, format).map_err(|(_, kind)| kind)
}

/// Reads each field for a slice of subsets, the rows.
#[derive(Debug)]
#[doc(hidden)]
pub struct FieldReader<'a> {
    pub(crate) reader: Reader<'a>,
    /// The subset of the first row.
    pub(crate) first: usize,
    state: State,
    pub(crate) result: Result<(), Error>,
    chunk: Chunk,
}

impl<'a> FieldReader<'a> {
    #[inline(always)]
    pub(crate) fn new<S: Storage>(
        reader: Reader<'a>,
        shape: &Shape<S>,
        first: usize,
    ) -> Result<Self, Error> {
        let state = State::new(shape.is_stateful)?;
        Ok(Self { reader, first, state, result: Ok(()), chunk: Chunk([0; CHUNK]) })
    }

    #[inline]
    pub(crate) fn locate(&mut self, encoding: Encoding) -> Result<Located, Error> {
        if self.state.is_active() {
            return self.state.locate(&mut self.reader, encoding);
        }
        Ok(Located { stored: encoding, packed: self.reader.packed(encoding)? })
    }

    /// Gives the raw values of `rows` subsets to `sink`.
    pub(crate) fn numbers(
        &mut self,
        located: Located,
        rows: usize,
        sink: NumberSink<'_>,
    ) -> Result<(), Error> {
        let is_reference = matches!(located.stored, Encoding::NewReference { .. });
        if self.state.is_active() && (is_reference || self.state.subset_references().is_some()) {
            return self.numbers_row_by_row(located, rows, sink);
        }
        let Located { stored, packed } = located;
        let format = stored.format();
        if !IS_SMALL {
            let position = packed.position(self.first);
            let column = packed.increments(&self.reader, format);
            if self.all_at_once(position, column, &format, rows, sink).is_some() {
                return Ok(());
            }
        }
        // Damaged data is reported before a value that its field cannot hold.
        let mut refusal = None;
        for row in 0..rows {
            let raw = packed.raw(&self.reader, format, self.first + row)?;
            if refusal.is_none() {
                refusal = give_one(sink, row, raw, format).err().map(|kind| (row, kind));
            }
        }
        refusal.map_or(Ok(()), |(row, kind)| Err(self.fault(kind, packed, row)))
    }

    /// Gives `sink` all `rows` in one call. `position` is that of the first row's increment. It
    /// declines a wide column that varies, and one with a fault.
    #[inline(always)]
    fn all_at_once(
        &mut self,
        position: usize,
        column: Increments,
        format: &Format,
        rows: usize,
        sink: NumberSink<'_>,
    ) -> Option<()> {
        let lower = self.chunk.0.get_mut(..rows)?;
        if column.width_bits == 0 {
            kernels::repeat(column.base as u32, lower);
        } else if !kernels::unpack_narrow(self.reader.bytes, position, column, lower) {
            return None;
        }
        sink(0, Raws { upper: (column.base >> 32) as u32, lower }, *format).ok()
    }

    /// For new references, which have a sign, and for numbers whose reference is the subset's own.
    #[cold]
    fn numbers_row_by_row(
        &self,
        Located { stored, packed }: Located,
        rows: usize,
        sink: NumberSink<'_>,
    ) -> Result<(), Error> {
        for row in 0..rows {
            let subset = self.first + row;
            let mut raw = packed.raw(&self.reader, stored.wire_format(), subset)?;
            let mut format = stored.format();
            if let Encoding::NewReference { width_bits, .. } = stored {
                raw = from_sign_and_magnitude(raw, width_bits).abs_diff(format.reference);
            }
            if let Some(references) = self.state.subset_references() {
                let reference = references.of(&self.reader, subset)?;
                format = format.rebased(reference).map_err(|kind| self.fault(kind, packed, row))?;
            }
            give_one(sink, row, raw, format).map_err(|kind| self.fault(kind, packed, row))?;
        }
        Ok(())
    }

    pub(crate) fn texts(
        &mut self,
        Located { packed, .. }: Located,
        rows: usize,
        octets: &mut [u8],
        sink: TextSink<'_>,
    ) -> Result<(), Error> {
        for row in 0..rows {
            if row == 0 || !packed.is_constant() {
                packed.text(&self.reader, self.first + row, octets)?;
            }
            sink(row, octets).map_err(|kind| self.fault(kind, packed, row))?;
        }
        Ok(())
    }

    #[cold]
    fn fault(&self, kind: ErrorKind, packed: Packed, row: usize) -> Error {
        let subset = self.first + row;
        Error::from(kind).in_subset(subset).at_bit(packed.position(subset))
    }

    pub(crate) fn count<S: Storage>(
        &mut self,
        part: &Part<S>,
        body: &Shape<S>,
        cost: usize,
    ) -> Result<usize, Error> {
        self.state.note_count(part.count().width_bits());
        Ok(self.reader.count(part.count(), body, cost)?)
    }

    /// Runs `step` unless there has been an error, and notes an error as one in `part`.
    #[inline]
    fn attempt<T>(
        &mut self,
        part: &'static Part,
        step: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Option<T> {
        self.result.as_ref().ok()?;
        step(self).map_err(|error| self.result = Err(error.in_field(&part.name))).ok()
    }

    /// Whether item `index` of `part` went well. If not, the error learns its place.
    fn passed(&mut self, part: &'static Part, index: usize) -> bool {
        self.result.as_mut().map_err(|error| error.leave(part, index)).is_ok()
    }

    #[inline(never)]
    pub(crate) fn number_field(&mut self, part: &'static Part, rows: usize, sink: NumberSink<'_>) {
        #[cfg(feature = "std")]
        if self.ordinary_numbers(part, rows, sink).is_some() {
            return;
        }
        self.any_numbers(part, rows, sink);
    }

    #[cfg_attr(feature = "std", inline(never))]
    fn any_numbers(&mut self, part: &'static Part, rows: usize, sink: NumberSink<'_>) {
        self.attempt(part, |this| {
            let located = this.locate(part.encoding())?;
            this.numbers(located, rows, sink)
        });
    }

    #[inline(never)]
    fn text_field(
        &mut self,
        part: &'static Part,
        rows: usize,
        octets: &mut [u8],
        sink: TextSink<'_>,
    ) {
        self.attempt(part, |this| {
            let located = this.locate(part.encoding())?;
            this.texts(located, rows, octets, sink)
        });
    }

    fn count_field(&mut self, part: &'static Part, body: &Shape, cost: usize) -> Option<usize> {
        self.attempt(part, |this| this.count(part, body, cost))
    }

    #[inline]
    pub fn value<R, T: Value>(
        &mut self,
        rows: &mut [R],
        part: &'static Part,
        at: impl Fn(&mut R) -> &mut T,
    ) {
        // With `at` moved into the closure, the compiler can take it out of the loop.
        self.number_field(part, rows.len(), &mut move |start, raws, format| {
            let rows = rows.get_mut(start..).unwrap_or_default();
            for (index, (row, raw)) in rows.iter_mut().zip(raws.iter()).enumerate() {
                match T::from_raw(raw, format) {
                    Ok(value) => *at(row) = value,
                    Err(kind) => return Err((index, kind)),
                }
            }
            Ok(())
        })
    }

    pub fn text<const LEN: usize, R, T: TextValue>(
        &mut self,
        rows: &mut [R],
        part: &'static Part,
        at: impl Fn(&mut R) -> &mut T,
    ) {
        #[cfg(feature = "std")]
        if self.ordinary_texts::<LEN, R, T>(rows, &at).is_some() {
            return;
        }
        self.text_field(part, rows.len(), &mut [0; LEN], &mut |row, octets| {
            rows.get_mut(row).map_or(Ok(()), |row| at(row).read(octets))
        });
    }

    pub fn marker<R>(
        &mut self,
        rows: &mut [R],
        part: &'static Part,
        at: impl Fn(&mut R) -> &mut Marker,
    ) {
        self.attempt(part, |this| {
            this.markers(part, rows.len(), &mut |row, marker| *at(&mut rows[row]) = marker)
        });
    }

    fn markers(
        &mut self,
        part: &Part,
        rows: usize,
        sink: &mut dyn FnMut(usize, Marker),
    ) -> Result<(), Error> {
        let located = self.locate(part.encoding())?;
        #[cfg(feature = "alloc")]
        if located.stored.is_text() {
            use crate::values::{is_missing_text, trim};
            let mut octets = alloc::vec![0; located.stored.width_bits() / 8];
            return self.texts(located, rows, &mut octets, &mut |row, octets| {
                let present = !is_missing_text(octets);
                sink(
                    row,
                    if present { Marker::Text(trim(octets).into()) } else { Marker::Missing },
                );
                Ok(())
            });
        }
        self.numbers(located, rows, &mut |start, raws, format| {
            for (row, raw) in (start..).zip(raws.iter()) {
                sink(row, format.to_decimal(raw).map_or(Marker::Missing, Marker::Number));
            }
            Ok(())
        })
    }

    pub fn group<P: Packer, R>(
        &mut self,
        rows: &mut [R],
        part: &'static Part,
        at: impl Fn(&mut R) -> &mut P::Item + Copy,
    ) {
        if self.result.is_ok() {
            P::read_fields(rows, at, self);
            self.passed(part, 0);
        }
    }

    pub fn items<P: Packer, R, C: Items<Item = P::Item> + 'static>(
        &mut self,
        rows: &mut [R],
        part: &'static Part,
        at: impl Fn(&mut R) -> &mut C + Copy,
    ) {
        let Some(count) = self.count_field(part, P::SHAPE, const { cost::<P>() }) else { return };
        for row in rows.iter_mut() {
            if let Err(kind) = at(row).set_count(count, P::blank) {
                self.result = Err(Error::of(kind, part).at_bit(self.reader.position));
                return;
            }
        }
        let passes = part.count().passes(count);
        // A stretch of items that all rows share is read into the first row, and then copied.
        let mut shared = 0..0;
        #[cfg(feature = "std")]
        let mut chunks = None;
        for index in 0..passes {
            if !shared.contains(&index) {
                shared = index..index + self.constant_items::<P>(rows.len(), passes - index);
            }
            #[cfg(feature = "std")]
            if const { P::TAKES_RAWS } && shared.is_empty() {
                let read = self.whole_items::<P, R>(rows, &mut chunks, move |row| {
                    &mut at(row).items_mut()[index]
                });
                if read.is_some() {
                    continue;
                }
            }
            let targets = if shared.is_empty() { &mut *rows } else { &mut rows[..1] };
            P::read_fields(targets, move |row| &mut at(row).items_mut()[index], self);
            if !self.passed(part, index) {
                return;
            }
            if let Some(copy) = P::COPY
                && index + 1 == shared.end
                && let [first, others @ ..] = rows
            {
                let items = &at(first).items()[shared.clone()];
                for row in others {
                    copy(&mut at(row).items_mut()[shared.clone()], items);
                }
            }
        }
    }

    #[cfg(not(feature = "std"))]
    #[allow(clippy::extra_unused_type_parameters, reason = "it stands in for the shortcut")]
    fn constant_items<P: Packer>(&self, _rows: usize, _items: usize) -> usize {
        0
    }

    pub fn skip(&mut self, parts: &'static [Part]) {
        if self.result.is_ok() {
            self.result = self.pass(parts);
        }
    }

    /// Passes over `parts`, and notes what they decide about later fields.
    pub(crate) fn pass<'s, S: Named<'s>>(&mut self, parts: &'s [Part<S>]) -> Result<(), Error> {
        if !self.state.is_active() {
            return self.reader.pass(parts, Scrutiny::Lengths);
        }
        self.state.pass(&mut self.reader, parts, &mut |_, _| ())
    }
}
