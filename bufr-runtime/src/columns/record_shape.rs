//! Shapes that are built at run time.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::{Node, Record, read_compressed, read_plain, scratch, write_fields};
use crate::bits::Reader;
use crate::fields::FieldReader;
use crate::sections::{append_message, message_len, write_sections};
use crate::shape::{Named, Part, Role, Shape, Storage};
use crate::{BitmapOperator, Count, Descriptor, Encoding, Error, Header, Message};

/// The name of every part that is kept. Only an empty name has a meaning here.
const KEPT: &str = "kept";
const SKIPPED: &str = "";

/// The storage of a shape that owns its parts.
pub(super) enum Owned {}

impl Storage for Owned {
    type Parts = Box<[Part<Self>]>;
    type Body = Box<Shape<Self>>;
    const HAS_ARRAYS: bool = false;
}

impl<'s> Named<'s> for Owned {
    fn name(_: &'s Part<Self>) -> &'static &'static str {
        &SKIPPED
    }
}

/// How a subset is stored, and which of its parts are wanted, for a layout that was not compiled.
///
/// It knows no table, so the caller gives each value's [`Encoding`], as `bufr_tables::Layout` does.
/// Numbers pass through `f64`, which keeps 15 digits.
///
/// ```
/// use bufr_runtime::columns::{Record, RecordShape};
/// use bufr_runtime::{Count, DateTime, Encoding, Format, Header, Message};
///
/// // A station's number, and a list of temperatures.
/// let descriptors = ["001002".parse()?, "101000".parse()?, "031001".parse()?, "012101".parse()?];
/// let mut level = RecordShape::builder();
/// let temperature = level.value(Encoding::Number(Format::new(16, 2, 0)));
/// let mut subset = RecordShape::builder();
/// subset.skip_value(Encoding::Number(Format::new(10, 0, 0)));
/// let levels = subset.replication(Count::Delayed { width_bits: 8 }, level.build());
/// let shape = subset.build();
///
/// let mut written = Record::new(&shape);
/// let list = written.items_mut(levels).unwrap();
/// list.items.numbers_mut(temperature).unwrap().extend_from_slice(&[288.15, 281.5]);
/// list.push(2);
/// let header = Header::new(46, DateTime::new(2026, 1, 1, 0, 0, 0));
/// let bytes = shape.write(&written, &header, &descriptors)?;
///
/// let mut read = Record::new(&shape);
/// shape.read(&Message::parse(&bytes)?, &mut read)?;
/// let temperatures = read.items(levels).unwrap().items.numbers(temperature).unwrap();
/// assert_eq!(temperatures.get(1), Some(281.5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct RecordShape {
    pub(super) shape: Shape<Owned>,
    /// If all that is kept comes before the first value whose storage depends on the data, the
    /// number of parts up to the last that is kept.
    stateless_head: Option<usize>,
}

impl RecordShape {
    /// Starts a subset, or the body of a replication.
    pub fn builder() -> ShapeBuilder {
        ShapeBuilder::default()
    }

    /// Appends a row for each subset, and returns the number of bits that follow the last value.
    ///
    /// The message's descriptors are not looked at. More than 15 bits left over are more than
    /// padding, and may mean that the message has another layout.
    ///
    /// # Errors
    ///
    /// If the data does not fit the shape, a kept marker holds text, or `record` was made for
    /// another shape. The record is then as it was.
    pub fn read(&self, message: &Message<'_>, record: &mut Record) -> Result<usize, Error> {
        let reader = Reader::open(message, &self.shape, self.shape.min_values)?;
        let rows_before = record.first_len();
        let subsets = message.subsets();
        let outcome = match self.stateless_head {
            Some(len) if subsets > 0 => self.read_head(reader, len, subsets, record),
            _ => super::read(reader, &self.shape, subsets, record),
        };
        let end = outcome.inspect_err(|_| record.keep(rows_before))?;
        Ok(8 * (message.data_offset() + message.data().len()) - end)
    }

    /// Finds the subsets value by value, and then reads their first `len` parts with the kernels.
    fn read_head(
        &self,
        reader: Reader<'_>,
        len: usize,
        subsets: usize,
        record: &mut Record,
    ) -> Result<usize, Error> {
        scratch::with(|scratch| {
            let mut starts = scratch.take_positions();
            let mut scan = reader;
            let passes = if reader.compressed { 1 } else { subsets };
            for subset in 0..passes {
                starts.push(scan.position);
                let mut input = FieldReader::new(scan, &self.shape, 0)?;
                input.pass(&self.shape.parts).map_err(|error| error.in_subset(subset))?;
                scan = input.reader;
            }
            let head = &self.shape.parts[..len];
            if reader.compressed {
                scratch.positions.push(starts);
                read_compressed::read(reader, head, record, scratch)?;
            } else {
                read_plain::read_at(reader, head, starts, record, scratch)?;
            }
            Ok(scan.position)
        })
    }

    /// Writes all rows as one message, whose Section 3 lists `descriptors`.
    ///
    /// What the shape skips, and every empty column, is written as missing or as a count of zero.
    ///
    /// # Errors
    ///
    /// If a value or a count does not fit, columns differ in length, or compressed subsets differ
    /// where they must agree.
    pub fn write(
        &self,
        record: &Record,
        header: &Header<'_>,
        descriptors: &[Descriptor],
    ) -> Result<Vec<u8>, Error> {
        let rows = record.rows();
        let least_bits = self.shape.min_bits.saturating_mul(rows);
        let estimate = message_len(header, descriptors.len(), least_bits);
        let mut message = Vec::new();
        scratch::with(|scratch| {
            append_message(&mut message, estimate, &mut |out| {
                write_sections(header, descriptors, rows, out, &mut |writer| {
                    let compressed = header.compressed;
                    write_fields::write(record, &self.shape, rows, compressed, writer, scratch)
                })
            })
        })?;
        Ok(message)
    }
}

/// Takes the parts of a [`RecordShape`] in wire order.
///
/// # Panics
///
/// Its methods panic on a number that is not 1 to 64 bits wide, and on a delayed count that is not
/// 1 to 32 bits wide. No layout of `bufr-tables` has either.
#[derive(Debug, Default)]
pub struct ShapeBuilder {
    parts: Vec<Part<Owned>>,
    /// The latest skipped parts of fixed size. As one group they are passed over in one step.
    skipped: Vec<Part<Owned>>,
}

impl ShapeBuilder {
    /// Adds a value that is wanted, and returns the index of its column in a [`Record`].
    pub fn value(&mut self, encoding: Encoding) -> usize {
        self.keep(value(encoding))
    }

    /// Adds a value that is not wanted.
    pub fn skip_value(&mut self, encoding: Encoding) {
        self.skip(value(encoding));
    }

    /// Adds a replication whose counts are wanted, with whatever `body` keeps. Returns the index of
    /// its items in a [`Record`].
    pub fn replication(&mut self, count: Count, body: RecordShape) -> usize {
        self.keep(replication(count, body))
    }

    /// Adds a replication of which nothing is wanted.
    pub fn skip_replication(&mut self, count: Count, body: RecordShape) {
        self.skip(replication(count, body));
    }

    /// Adds an operator that steers bitmaps.
    pub fn operator(&mut self, operator: BitmapOperator) {
        self.skip(Role::Bitmap(operator));
    }

    /// The shape with the parts that were added.
    pub fn build(mut self) -> RecordShape {
        self.close_group();
        let shape = Shape::<Owned>::of_parts(self.parts.into());
        let last_kept = shape.parts.iter().rposition(|part| !part.is_skipped());
        let head = &shape.parts[..last_kept.map_or(0, |index| index + 1)];
        let is_stateless = head.iter().all(|part| !part.extent().is_stateful);
        let stateless_head = (shape.is_stateful && is_stateless).then_some(head.len());
        RecordShape { shape, stateless_head }
    }

    fn keep(&mut self, role: Role<Owned>) -> usize {
        self.close_group();
        self.parts.push(Part::new(KEPT, role));
        self.parts.len() - 1
    }

    fn skip(&mut self, role: Role<Owned>) {
        let part = Part::new(SKIPPED, role);
        if part.is_fixed() {
            self.skipped.push(part);
        } else {
            self.close_group();
            self.parts.push(part);
        }
    }

    /// A short gap stays as it is, so that the numbers on both sides are cut from one word.
    fn close_group(&mut self) {
        const MAX_LOOSE_PARTS: usize = 3;
        if self.skipped.len() <= MAX_LOOSE_PARTS {
            self.parts.append(&mut self.skipped);
        } else {
            let body = Shape::of_parts(core::mem::take(&mut self.skipped).into());
            self.parts.push(Part::new(SKIPPED, Role::Group(Box::new(body))));
        }
    }
}

fn value(encoding: Encoding) -> Role<Owned> {
    let width_bits = match encoding {
        Encoding::Number(format) => format.width_bits,
        Encoding::Associated { width_bits }
        | Encoding::NewReference { width_bits, .. }
        | Encoding::Rebased { width_bits, .. } => width_bits,
        _ => 1,
    };
    assert!((1..=64).contains(&width_bits), "a number has 1 to 64 bits, not {width_bits}");
    Role::value(encoding)
}

fn replication(count: Count, body: RecordShape) -> Role<Owned> {
    let is_sound = matches!(count, Count::Fixed(_)) || (1..=32).contains(&count.width_bits());
    assert!(is_sound, "a delayed count has 1 to 32 bits, not {}", count.width_bits());
    Role::Replication { count, body: Box::new(body.shape) }
}
