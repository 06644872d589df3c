//! Templates as arrays: one [`Column`] of physical values for each field.
//!
//! Every generated or derived struct `Name` has a companion `NameColumns` with the same field
//! names, which implements [`Columns`].
//!
//! | In the struct | In its columns |
//! |---|---|
//! | number, code or flags | [`Column`]: `f64`, NaN where missing |
//! | text | [`TextColumn`] |
//! | fixed replication | [`Fixed`]: an array with one set of columns for each item |
//! | delayed replication | [`Nested`]: offsets, and the columns of all items |
//!
//! For a layout that is known only at run time, a [`RecordShape`] reads into a [`Record`] and writes
//! from it, with the same kernels.

mod aligned;
mod column;
mod locate;
mod measure;
mod nested;
mod node;
mod read_by_subset;
mod read_compressed;
mod read_plain;
mod record;
mod record_shape;
mod rows;
mod scratch;
mod text;
mod write_fields;
mod write_plain;

use alloc::vec::Vec;

pub use column::Column;
pub use nested::Nested;
#[doc(hidden)]
pub use node::Node;
pub use record::Record;
pub use record_shape::{RecordShape, ShapeBuilder};
pub use text::TextColumn;

use crate::bits::Reader;
use crate::packer::{Packer, Template};
use crate::picking::{Opened, locate};
use crate::sections::{append_message, message_len, write_message};
use crate::shape::{Named, Shape};
use crate::signature::Signature;
use crate::{Error, ErrorKind, Header, Message};

/// How many rows go through the kernels at a time.
const CHUNK: usize = 768;

/// The columns of a fixed replication: one set for each item. They are boxed because some sequences
/// nest tens of thousands of items, which would not fit on the stack.
pub type Fixed<T, const N: usize> = alloc::boxed::Box<[T; N]>;

/// Links a struct to its columns.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no columns",
    note = "if it is a field of a struct that derives `Bufr`, give that struct `#[bufr(columns = false)]`"
)]
pub trait Columnar {
    /// The struct's columnar form.
    type Columns: Node + Default + Clone + core::fmt::Debug;
}

/// The subsets of many messages, field by field.
///
/// ```
/// use bufr_runtime::{Message, columns::Columns};
///
/// # let bytes = include_bytes!("../../../samples/synthetic-rass.bufr");
/// let mut profiles = bufr_templates::rass::ProfileColumns::default();
/// profiles.append(&Message::parse(bytes)?)?;
/// assert_eq!(profiles.levels.items.height.values()[..2], [150.0, 300.0]);
/// # Ok::<(), bufr_runtime::Error>(())
/// ```
pub trait Columns: Node + Default {
    /// The struct that holds one row.
    type Row: Template;

    /// Appends a row for each subset. Buffers are kept across [`clear`](Self::clear), so with the
    /// `std` feature nothing is allocated once they are warm.
    ///
    /// # Errors
    ///
    /// As [`Decode::decode`](crate::Decode::decode), and if the message has a layout that lacks some
    /// of the struct's fields, or has them in another order than the first. The columns are then as they were.
    fn append(&mut self, message: &Message<'_>) -> Result<(), Error> {
        let located = locate::<Self::Row>(message)?;
        if !located.layout.has_first_parts {
            return Err(ErrorKind::NoColumns.into());
        }
        let opened = located.open::<Self::Row>(message, located.layout.shape.min_values)?;
        append(self, &opened, message.subsets())
    }

    /// The number of rows: the length of the longest column.
    fn len(&self) -> usize {
        self.rows()
    }

    /// Whether there are no rows.
    fn is_empty(&self) -> bool {
        self.rows() == 0
    }

    /// Removes all rows, and keeps the buffers.
    fn clear(&mut self) {
        self.keep(0);
    }

    /// Writes out every constant run, so that [`Column::as_slice`] gives every column.
    fn expand(&mut self) {
        self.expand_runs();
    }

    /// Writes all rows as one message. An empty column stands for the field's default.
    ///
    /// # Errors
    ///
    /// As [`Encode::encode`](crate::Encode::encode), and if columns differ in length.
    fn encode(&self, header: &Header<'_>) -> Result<Vec<u8>, Error> {
        let mut message = Vec::new();
        self.encode_into(header, &mut message)?;
        Ok(message)
    }

    /// Appends all rows to `out` as one message.
    ///
    /// # Errors
    ///
    /// As [`encode`](Self::encode). `out` is then as it was.
    fn encode_into(&self, header: &Header<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
        encode(self, <Self::Row>::SHAPE, <Self::Row>::SIGNATURE, header, out)
    }
}

fn append(columns: &mut dyn Node, opened: &Opened<'_>, subsets: usize) -> Result<(), Error> {
    let shape = opened.layout.shape;
    let before = node::first_len(columns, shape).unwrap_or(0);
    let read = match opened.leading_bits {
        0 => read(opened.reader, shape, subsets, columns).map(drop),
        _ => read_after_leading(opened, subsets, columns),
    };
    read.inspect_err(|_| columns.keep(before))
}

/// Appends uncompressed subsets one at a time, because each starts with leading values.
fn read_after_leading(
    opened: &Opened<'_>,
    subsets: usize,
    columns: &mut dyn Node,
) -> Result<(), Error> {
    let Opened { mut reader, leading_bits, layout } = *opened;
    reader.check_after_leading(leading_bits, layout.shape, subsets)?;
    for _ in 0..subsets {
        reader.take(leading_bits)?;
        let end = read(reader, layout.shape, 1, columns)?;
        reader.seek(end)?;
    }
    Ok(())
}

/// Appends the rows of a message by the quickest way, and returns where its data ends.
#[inline]
fn read<'s, S: Named<'s>>(
    reader: Reader<'_>,
    shape: &'s Shape<S>,
    subsets: usize,
    columns: &mut dyn Node,
) -> Result<usize, Error> {
    if subsets == 0 {
        return Ok(reader.position);
    }
    if shape.is_stateful {
        return read_by_subset::read(reader, shape, subsets, columns);
    }
    let read = scratch::with(|scratch| match reader.compressed {
        true => read_compressed::read(reader, &shape.parts, columns, scratch),
        false => read_plain::read(reader, shape, subsets, columns, scratch),
    });
    // These go breadth first and lose track of the place, so a plain walk finds it again.
    read.map_err(|error| reader.check(shape, subsets).err().unwrap_or(error))
}

fn encode(
    columns: &dyn Node,
    shape: &'static Shape,
    signature: &Signature,
    header: &Header<'_>,
    out: &mut Vec<u8>,
) -> Result<(), Error> {
    // Every column is checked against this, so any that is given will do.
    let rows =
        node::first_len(columns, shape).filter(|&len| len > 0).unwrap_or_else(|| columns.rows());
    let estimate = |bits| message_len(header, signature.descriptors.len(), bits);
    scratch::with(|scratch| {
        if header.compressed || shape.is_stateful {
            let mut guess = scratch.last_len;
            if shape.is_fixed {
                // Two more rows leave room for the bases and widths of compressed columns.
                guess = guess.min(estimate(shape.min_bits.saturating_mul(rows + 2)));
            }
            let start = out.len();
            append_message(out, guess, &mut |out| {
                write_message(header, signature, rows, out, &mut |writer| {
                    write_fields::write(columns, shape, rows, header.compressed, writer, scratch)
                })
            })?;
            // Only writing tells the size, and the next message is likely to be much the same.
            scratch.last_len = (out.len() - start) * 5 / 4;
            return Ok(());
        }
        let bits = measure::total_bits(shape, columns, rows)?;
        append_message(out, estimate(bits), &mut |out| {
            write_message(header, signature, rows, out, &mut |writer| {
                writer.reserve(bits, |out, start| {
                    write_plain::write(columns, shape, rows, out, start, scratch)
                })
            })
        })
    })
}
