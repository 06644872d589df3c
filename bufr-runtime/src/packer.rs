//! What generated code implements.

use crate::bits::{Reader, Writer};
use crate::fields::{FieldReader, FieldWriter};
use crate::shape::Shape;
use crate::signature::Signature;
use crate::{Error, ErrorKind, Header};

/// Reads and writes one record: a subset, or the body of a replication.
///
/// `read` and `write` go run by run through uncompressed data. `read_fields` and `write_fields` go
/// field by field over many rows, which serves compressed data and layouts that depend on the data.
/// There `at` leads from a row to the record inside it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a BUFR struct",
    note = "add `#[derive(Bufr)]` to it, or give the field a descriptor"
)]
#[doc(hidden)]
pub trait Packer {
    /// `Self`, except for a body that is one bare value.
    type Item: 'static;
    const SHAPE: &'static Shape;

    /// Which replication of which template a nested struct picks from.
    const PLACE: u64 = 0;

    fn blank() -> Self::Item;

    /// The uncompressed size. Only a hint where markers occur.
    #[inline]
    fn bits(_: &Self::Item) -> usize {
        Self::SHAPE.min_bits
    }

    /// True only if both items are stored alike. Compression uses it as a shortcut.
    #[inline]
    fn is_same(_: &Self::Item, _: &Self::Item) -> bool {
        false
    }

    fn read(_: &mut Self::Item, _: &mut Reader<'_>) -> Result<(), Error> {
        Err(ErrorKind::NeedsHeap.into())
    }

    fn write(_: &Self::Item, _: &mut Writer<'_>) -> Result<(), Error> {
        Err(ErrorKind::NeedsHeap.into())
    }

    fn read_fields<R>(
        rows: &mut [R],
        at: impl Fn(&mut R) -> &mut Self::Item + Copy,
        input: &mut FieldReader<'_>,
    );

    fn write_fields<R>(
        rows: &[R],
        at: impl Fn(&R) -> &Self::Item + Copy,
        output: &mut FieldWriter<'_, '_>,
    );
}

/// A record that is a whole subset.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a whole BUFR template",
    note = "a struct that names a `replication` can only be a field of a struct that picks from that template"
)]
#[doc(hidden)]
pub trait Template: Packer<Item = Self> + Sized + 'static {
    const SIGNATURE: &'static Signature;
    const DEFAULT_HEADER: Header<'static>;

    /// Whether it leaves no operator in force and keeps no state, so that other fields can follow.
    const IS_SELF_CONTAINED: bool;
}

/// The uncompressed size of `items`.
#[inline]
pub fn bits_of<P: Packer>(items: &[P::Item]) -> usize {
    if P::SHAPE.is_fixed {
        return P::SHAPE.min_bits.saturating_mul(items.len());
    }
    items.iter().fold(0, |sum, item| sum.saturating_add(P::bits(item)))
}

/// What one item takes from the limit on values. Large items count for more, so that the limit
/// bounds memory too.
pub(crate) const fn cost<P: Packer>() -> usize {
    let by_size = size_of::<P::Item>() / 16;
    if P::SHAPE.min_values > by_size { P::SHAPE.min_values } else { by_size }
}
