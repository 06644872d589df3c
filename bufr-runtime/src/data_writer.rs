//! Packing the data of Section 4 one value, or one compressed column, at a time.

use alloc::vec::Vec;

use crate::bits::{INCREMENT_WIDTH_BITS, Writer};
use crate::fields::FieldWriter;
use crate::format::ones;
use crate::shape::Shape;
use crate::{Encoding, Error, ErrorKind, Format, kernels};

/// A store writes eight octets wherever it starts, and the vector kernels write further ahead.
const SPARE_OCTETS: usize = 128;

/// The caller resolves markers and new references, so the writer of columns needs no state.
const STATELESS: Shape = Shape::new(&[]);

/// Packs the data of Section 4, with the same code as compiled templates use.
///
/// The caller knows the layout. Uncompressed data is a series of [`number`](Self::number)s and
/// [`text`](Self::text)s, subset after subset. Compressed data is a series of columns, each with
/// one value of every subset. [`MessageWriter`](crate::MessageWriter) makes a message of the result.
///
/// ```
/// use bufr_runtime::{DataWriter, DateTime, Descriptor, Format, Header, Message, MessageWriter};
///
/// let mut data = DataWriter::new();
/// data.double_column(&[288.15, f64::NAN, 288.2], Format::new(16, 2, 0))?;
/// assert_eq!(data.len_bits(), 16 + 6 + 3 * 3);
///
/// let mut header = Header::new(39, DateTime::new(2026, 1, 15, 12, 0, 0));
/// header.compressed = true;
/// let bytes = MessageWriter::new(&header, &[Descriptor::new(0, 12, 101)], 3).write(data.as_bytes())?;
/// assert_eq!(Message::parse(&bytes)?.subsets(), 3);
/// # Ok::<(), bufr_runtime::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct DataWriter {
    output: Output,
    /// Working space for the raw values of a column.
    chunk: Vec<u64>,
    narrow: Vec<u32>,
}

/// A buffer that grows, and the state of the [`Writer`] that is lent for each call.
#[derive(Clone, Debug, Default)]
struct Output {
    octets: Vec<u8>,
    position: usize,
    latest: u64,
}

impl Output {
    /// Lets `work` append at most `max_bits`.
    #[inline(always)]
    fn append<T>(&mut self, max_bits: usize, work: impl FnOnce(&mut Writer<'_>) -> T) -> T {
        let needed = (self.position + max_bits) / 8 + SPARE_OCTETS;
        if needed > self.octets.len() {
            self.grow(needed);
        }
        let mut writer = Writer::continuing(&mut self.octets, self.position, self.latest);
        let result = work(&mut writer);
        self.position = writer.position;
        self.latest = writer.latest();
        result
    }

    #[cold]
    fn grow(&mut self, needed: usize) {
        self.octets.resize(needed.max(2 * self.octets.len()), 0);
    }

    /// Lets `work` append a compressed column of `rows` values that are `width_bits` wide.
    #[inline(always)]
    fn column(
        &mut self,
        chunk: &mut Vec<u64>,
        rows: usize,
        width_bits: usize,
        work: impl FnOnce(&mut FieldWriter<'_, '_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if rows == 0 {
            return Ok(());
        }
        // An increment is at most one bit wider than its element.
        let max_bits = (rows + 1) * (width_bits + 1) + INCREMENT_WIDTH_BITS as usize;
        self.append(max_bits, |writer| {
            work(&mut FieldWriter::new(writer, &STATELESS, true, as_array(chunk))?)
        })
    }
}

impl DataWriter {
    /// A writer that holds no data.
    pub fn new() -> Self {
        Self::default()
    }

    /// Drops the data and keeps the buffers.
    pub fn clear(&mut self) {
        self.output.position = 0;
        self.output.latest = 0;
    }

    /// The data so far, filled up to a whole octet with zeros.
    pub fn as_bytes(&self) -> &[u8] {
        &self.output.octets[..self.output.position.div_ceil(8)]
    }

    /// The number of bits so far.
    #[inline]
    pub fn len_bits(&self) -> usize {
        self.output.position
    }

    /// Appends an uncompressed number. [`Format`] converts values to their `raw` form.
    ///
    /// # Errors
    ///
    /// If `raw` needs more than `width_bits`.
    ///
    /// # Panics
    ///
    /// If the width is not from 1 to 64.
    #[inline(always)]
    pub fn number(&mut self, raw: u64, width_bits: u8) -> Result<(), Error> {
        check_width(width_bits);
        if raw > ones(width_bits.into()) {
            return Err(too_wide(raw, width_bits));
        }
        self.output.append(u64::BITS as usize, |writer| writer.put_wide(raw, width_bits.into()));
        Ok(())
    }

    /// Appends an uncompressed text, which the caller has padded to the length of its element.
    pub fn text(&mut self, octets: &[u8]) {
        self.output.append(8 * octets.len(), |writer| writer.octets(octets));
    }

    /// Fills `out` with `text` and then blanks, as compiled templates do. The text is written as
    /// UTF-8, or as Latin-1 if only that fits.
    ///
    /// # Errors
    ///
    /// If the text is longer than `out`, not counting its trailing blanks and NULs.
    pub fn pad_text(text: &str, out: &mut [u8]) -> Result<(), ErrorKind> {
        crate::values::pad_str(text, out)
    }

    /// Like [`pad_text`](Self::pad_text), for text that is already encoded.
    ///
    /// # Errors
    ///
    /// As for [`pad_text`](Self::pad_text).
    pub fn pad_octets(text: &[u8], out: &mut [u8]) -> Result<(), ErrorKind> {
        crate::values::pad(text, out)
    }

    /// Appends a compressed column of raw values, with increments of the fewest bits. A single value
    /// stands for a column in which all subsets agree.
    ///
    /// # Errors
    ///
    /// If a value needs more bits than `format` has, or the values lie more than 63 bits apart.
    ///
    /// # Panics
    ///
    /// If the width is not from 1 to 64.
    #[inline]
    pub fn number_column(&mut self, raws: &[u64], format: Format) -> Result<(), Error> {
        if let [raw] = *raws {
            self.number(raw, format.width_bits)?;
            return self.number(0, INCREMENT_WIDTH_BITS as u8);
        }
        self.varying_column(raws, format)
    }

    fn varying_column(&mut self, raws: &[u64], format: Format) -> Result<(), Error> {
        check_width(format.width_bits);
        if raws.iter().fold(0, |union, raw| union | raw) > format.all_ones() {
            let row = raws.iter().position(|&raw| raw > format.all_ones()).unwrap_or(0);
            return Err(too_wide(raws[row], format.width_bits).in_subset(row));
        }
        self.output.column(&mut self.chunk, raws.len(), format.width_bits.into(), |column| {
            column.numbers(Encoding::Number(format), raws.len(), &mut |start, chunk, _| {
                chunk.copy_from_slice(&raws[start..start + chunk.len()]);
                Ok(())
            })
        })
    }

    /// Like [`number_column`](Self::number_column), from physical values. They are rounded as
    /// [`Format::raw_from_f64`] rounds, and NaN is missing.
    ///
    /// # Errors
    ///
    /// If a value is out of range. The error names its subset, and nothing has been appended.
    ///
    /// # Panics
    ///
    /// If the width is not from 1 to 64.
    pub fn double_column(&mut self, values: &[f64], format: Format) -> Result<(), Error> {
        check_width(format.width_bits);
        if let Some(&first) = values.first()
            && kernels::with_best_instructions(
                #[inline(always)]
                || kernels::all_equal(values),
            )
        {
            let raw = format.raw_from_f64(first).map_err(|error| error.in_subset(0))?;
            return self.number_column(&[raw], format);
        }
        let stored = Encoding::Number(format);
        self.narrow.resize(values.len(), 0);
        let narrow = &mut self.narrow;
        self.output.column(&mut self.chunk, values.len(), format.width_bits.into(), |column| {
            if let Some(range) = kernels::round_narrow(values, &format, narrow) {
                return column.narrow_numbers(stored, narrow, range);
            }
            column.numbers(stored, values.len(), &mut |start, raws, format| {
                kernels::quantise(&values[start..start + raws.len()], &format, raws)
            })
        })
    }

    /// Appends a compressed column of texts, which lie end to end in `texts`, each padded to
    /// `len_octets`. A single text stands for a column in which all subsets agree.
    ///
    /// # Errors
    ///
    /// If the texts differ and are longer than the 63 octets that compression allows.
    ///
    /// # Panics
    ///
    /// If `len_octets` is 0, or `texts` does not hold a whole number of texts.
    pub fn text_column(&mut self, texts: &[u8], len_octets: usize) -> Result<(), Error> {
        let rows = texts.len() / len_octets;
        assert_eq!(rows * len_octets, texts.len(), "every text is padded to the same length");
        let Some(first) = texts.get(..len_octets) else { return Ok(()) };
        if texts.chunks_exact(len_octets).all(|text| text == first) {
            self.text(first);
            return self.number(0, INCREMENT_WIDTH_BITS as u8);
        }
        self.output.column(&mut self.chunk, rows, 8 * len_octets, |column| {
            column.differing_texts(texts, len_octets)
        })
    }
}

#[inline(always)]
fn check_width(width_bits: u8) {
    assert!(matches!(width_bits, 1..=64), "a number is 1 to 64 bits wide");
}

#[cold]
fn too_wide(raw: u64, width_bits: u8) -> Error {
    ErrorKind::OutOfRange { value: raw.into(), format: Format::counter(width_bits) }.into()
}

/// Gives `buffer` the length of the array that the caller needs.
#[inline]
fn as_array<const LEN: usize>(buffer: &mut Vec<u64>) -> &mut [u64; LEN] {
    buffer.resize(LEN, 0);
    buffer.first_chunk_mut().expect("the buffer was just given this length")
}
