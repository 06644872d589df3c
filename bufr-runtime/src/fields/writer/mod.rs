//! Writing field by field.

mod from_structs;
#[cfg(feature = "std")]
mod shortcuts;

use super::{CHUNK, RowFault};
use crate::bits::{INCREMENT_WIDTH_BITS, State, Writer, to_sign_and_magnitude};
use crate::format::ones;
use crate::kernels::{self, Increments, RawRange};
use crate::shape::{Part, Role, Shape, Storage};
use crate::{Count, Encoding, Error, ErrorKind, Format};

/// Fills a chunk with the raw values of the rows from the given one on.
type NumberSource<'s> = &'s mut dyn FnMut(usize, &mut [u64], Format) -> Result<(), RowFault>;
/// Fills in the octets of a row.
type TextSource<'s> = &'s mut dyn FnMut(usize, &mut [u8]) -> Result<(), ErrorKind>;

const MAX_INCREMENT_WIDTH: u32 = ones(INCREMENT_WIDTH_BITS) as u32;

/// Writes each field for a slice of subsets, the rows. Uncompressed, there is one row at a time.
#[derive(Debug)]
#[doc(hidden)]
pub struct FieldWriter<'w, 'a> {
    writer: &'w mut Writer<'a>,
    compressed: bool,
    state: State,
    pub(crate) result: Result<(), Error>,
    chunk: &'w mut [u64; CHUNK],
    /// Made when the first column needs it.
    #[cfg(feature = "std")]
    narrow: Option<shortcuts::Narrow>,
}

#[cold]
fn in_row((row, kind): RowFault) -> Error {
    Error::from(kind).in_subset(row)
}

impl<'w, 'a> FieldWriter<'w, 'a> {
    #[inline(always)]
    pub(crate) fn new<S: Storage>(
        writer: &'w mut Writer<'a>,
        shape: &Shape<S>,
        compressed: bool,
        chunk: &'w mut [u64; CHUNK],
    ) -> Result<Self, Error> {
        let state = State::new(shape.is_stateful)?;
        Ok(Self {
            writer,
            compressed,
            state,
            result: Ok(()),
            chunk,
            #[cfg(feature = "std")]
            narrow: None,
        })
    }

    #[inline]
    pub(crate) fn resolve(&mut self, encoding: Encoding) -> Result<Encoding, Error> {
        Ok(if self.state.is_active() { self.state.resolve(encoding)? } else { encoding })
    }

    /// The writer, if a constant column needs no more than its base and a zero width.
    #[cfg(feature = "alloc")]
    #[inline]
    pub(crate) fn for_constants(&mut self) -> Option<&mut Writer<'a>> {
        (self.compressed && !self.state.is_active()).then_some(self.writer)
    }

    fn increment_width(&mut self, width: u32) {
        if self.compressed {
            self.writer.put(width.into(), INCREMENT_WIDTH_BITS);
        }
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn constant(&mut self, stored: Encoding, mut raw: u64) -> Result<(), Error> {
        let format = stored.format();
        if self.state.is_active() {
            if let Encoding::NewReference { width_bits, .. } = stored {
                if format.is_missing(raw) {
                    return Err(ErrorKind::CannotBeMissing.into());
                }
                raw =
                    to_sign_and_magnitude(format.reference.wrapping_add_unsigned(raw), width_bits);
            }
            self.state.observe(stored, Some(raw))?;
        }
        self.writer.put_wide(raw, format.width_bits.into());
        self.increment_width(0);
        Ok(())
    }

    /// Writes a column with the fewest bits that leave all ones free for missing values.
    pub(crate) fn numbers(
        &mut self,
        stored: Encoding,
        rows: usize,
        source: NumberSource<'_>,
    ) -> Result<(), Error> {
        let format = stored.format();
        let mut range = RawRange::EMPTY;
        for start in (0..rows).step_by(CHUNK) {
            let raws = &mut self.chunk[..CHUNK.min(rows - start)];
            source(start, raws, format).map_err(|(row, kind)| in_row((start + row, kind)))?;
            range = range.join(kernels::range_of(raws, format));
        }
        if range.least == range.greatest {
            return self.constant(stored, range.least);
        }
        let width_bits = self.open_column(stored, range.least, range.greatest_present)?;
        let increments = Increments { base: range.least, width_bits, all_ones: format.all_ones() };
        for start in (0..rows).step_by(CHUNK) {
            let raws = &mut self.chunk[..CHUNK.min(rows - start)];
            if rows > CHUNK {
                // It has given these values once, so it cannot fail now.
                _ = source(start, raws, format);
            }
            kernels::pack(raws, increments, format.has_missing, self.writer);
        }
        Ok(())
    }

    /// Like [`numbers`](Self::numbers), for what [`kernels::round_narrow`] gives.
    #[cfg(feature = "alloc")]
    pub(crate) fn narrow_numbers(
        &mut self,
        stored: Encoding,
        raws: &mut [u32],
        present: core::ops::RangeInclusive<u32>,
    ) -> Result<(), Error> {
        let (least, greatest) = present.into_inner();
        if least == greatest && !raws.contains(&kernels::NARROW_MISSING) {
            return self.constant(stored, least.into());
        }
        let width_bits = self.open_column(stored, least.into(), greatest.into())?;
        kernels::pack_narrow(raws, least, width_bits, self.writer);
        Ok(())
    }

    /// Writes the base of a column that is not constant, and returns the width of its increments.
    #[inline(always)]
    fn open_column(&mut self, stored: Encoding, least: u64, greatest: u64) -> Result<u32, Error> {
        self.state.observe(stored, None)?;
        // One more than the spread, so that all ones stays free.
        let spread = (greatest - least).saturating_add(1);
        let width_bits = u64::BITS - spread.leading_zeros();
        if width_bits > MAX_INCREMENT_WIDTH {
            return Err(ErrorKind::SpreadTooWide.into());
        }
        self.writer.put_wide(least, stored.format().width_bits.into());
        self.increment_width(width_bits);
        Ok(width_bits)
    }

    /// `scratch` has room for two texts.
    pub(crate) fn texts(
        &mut self,
        rows: usize,
        scratch: &mut [u8],
        source: TextSource<'_>,
    ) -> Result<(), Error> {
        let (first, other) = scratch.split_at_mut(scratch.len() / 2);
        let mut fetch =
            |row, octets: &mut [u8]| source(row, octets).map_err(|kind| in_row((row, kind)));
        fetch(0, first)?;
        let mut differ = false;
        for row in 1..rows {
            fetch(row, other)?;
            if first != other {
                differ = true;
                break;
            }
        }
        if !differ {
            self.writer.octets(first);
            self.increment_width(0);
            return Ok(());
        }
        self.open_differing_texts(first.len())?;
        #[cfg(feature = "std")]
        self.text_blocks(rows, other.len(), fetch)?;
        #[cfg(not(feature = "std"))]
        for row in 0..rows {
            fetch(row, other)?;
            self.writer.locally(|writer| writer.octets(other));
        }
        Ok(())
    }

    /// Writes differing texts of `len` octets that already lie end to end.
    #[cfg(feature = "alloc")]
    pub(crate) fn differing_texts(&mut self, block: &[u8], len: usize) -> Result<(), Error> {
        self.open_differing_texts(len)?;
        self.writer.many_octets(block);
        Ok(())
    }

    fn open_differing_texts(&mut self, len: usize) -> Result<(), Error> {
        if len > MAX_INCREMENT_WIDTH as usize {
            return Err(ErrorKind::TextNotCompressible { len }.into());
        }
        self.writer.octets(&[0; MAX_INCREMENT_WIDTH as usize][..len]);
        self.increment_width(len as u32);
        Ok(())
    }

    pub(crate) fn count(&mut self, kind: Count, count: usize) -> Result<(), Error> {
        kind.check(count)?;
        if kind.width_bits() > 0 {
            self.state.note_count(kind.width_bits());
            self.writer.put(count as u64, kind.width_bits().into());
            self.increment_width(0);
        }
        Ok(())
    }

    /// Writes the defaults of `parts`, with no items in delayed replications.
    pub(crate) fn defaults<S: Storage>(&mut self, parts: &[Part<S>]) -> Result<(), Error> {
        for part in parts {
            match part.role {
                Role::Value { encoding, default } => match self.resolve(encoding)? {
                    stored if stored.is_text() => {
                        (0..stored.width_bits() / 8).for_each(|_| self.writer.put(0xff, 8));
                        self.increment_width(0);
                    }
                    stored if matches!(encoding, Encoding::Marker { .. }) => {
                        self.constant(stored, stored.format().all_ones())?;
                    }
                    stored => self.constant(stored, default)?,
                },
                Role::Group(ref body) => self.defaults(&body.parts)?,
                Role::Replication { count: Count::Fixed(count), ref body } => {
                    (0..count).try_for_each(|_| self.defaults(&body.parts))?;
                }
                Role::Replication { count, .. } => self.count(count, 0)?,
                Role::Bitmap(operator) => self.state.operate(operator),
            }
        }
        Ok(())
    }
}
