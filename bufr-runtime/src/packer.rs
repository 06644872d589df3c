//! What generated code implements.

use crate::bits::{Reader, Writer};
use crate::fields::{FieldReader, FieldWriter};
use crate::leading::Prefix;
use crate::mapping::Mapped;
use crate::picking::Layout;
use crate::shape::Shape;
use crate::signature::{Signature, Versions};
use crate::{DateTime, Descriptor, Error, ErrorKind, Header, Leading, LeadingGroup};

/// The most fields of a record that has [`Packer::set_raws`].
pub const MAX_RAWS: usize = 8;

/// Fills the first slice from the second, which is as long.
pub type CopyItems<T> = fn(&mut [T], &[T]);

/// Reads and writes one record: a subset, or the body of a replication.
///
/// `read` and `write` go run by run through uncompressed data. `read_fields` and `write_fields` go
/// field by field over many rows, which serves compressed data and layouts that depend on the data.
/// There `at` leads from a row to the record inside it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a BUFR struct",
    note = "add `#[derive(Bufr)]` to it, or give the field a descriptor, or `\"data_datetime\"` if it is a `DateTime`",
    note = "a struct with keys, conditions or ranks is only a part: hold it in a field that has no `replication`, in a struct that has a `template` or `part`"
)]
#[doc(hidden)]
pub trait Packer {
    /// `Self`, except for a body that is one bare value.
    type Item: 'static;
    const SHAPE: &'static Shape;

    /// What is written. It differs from `SHAPE` where reading searches for a value.
    const WRITTEN: &'static Shape = Self::SHAPE;

    /// Which replication of which template a nested struct picks from.
    const PLACE: u64 = 0;

    /// Copies items, if they hold nothing but their raw values. Reading compressed data uses it as
    /// a shortcut.
    const COPY: Option<CopyItems<Self::Item>> = None;

    /// Whether it has [`set_raws`](Self::set_raws).
    const TAKES_RAWS: bool = false;

    fn blank() -> Self::Item;

    /// Sets each field to the raw value that `raw` gives for the index of its part. Reading
    /// compressed data uses it as a shortcut.
    #[inline]
    fn set_raws(_: &mut Self::Item, _raw: impl Fn(usize) -> u64) {}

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
    note = "a struct that names a `replication` can only be a field of a struct that picks from that template",
    note = "a struct that has keys, conditions, ranks or `part` needs a `template`, or can only be a field of a struct that has one"
)]
#[doc(hidden)]
pub trait Template: Packer<Item = Self> + Mapped + Sized + 'static {
    const SIGNATURE: &'static Signature;
    const DEFAULT_HEADER: Header<'static>;

    /// Whether it leaves no operator in force and keeps no state, so that other fields can follow.
    const IS_SELF_CONTAINED: bool;

    /// The versions whose published tables have all of WMO's entries that it uses.
    const PUBLISHED: Versions = Versions::new(u128::MAX);

    const ALL_TEMPLATES: &'static [&'static [Descriptor]] = &[Self::SIGNATURE.descriptors];

    /// The first is the one that `SIGNATURE` and the packer describe. Each template's newest layout
    /// comes before its older ones.
    const LAYOUTS: &'static [Layout] = &[Layout::only::<Self>()];

    /// What may stand before the template, in the two forms that skipping and reading need.
    const PREFIXES: &'static [Prefix] = &[];
    const LEADING_GROUPS: &'static [LeadingGroup] = &[];

    /// Whether some field holds a leading value.
    const HOLDS_LEADING: bool = false;

    /// Whether writing takes more than the packer: another layout, a time, or any hook below.
    const NEEDS_ENCODER: bool = false;

    #[inline(always)]
    fn read_layout(
        _: &'static Layout,
        item: &mut Self,
        input: &mut Reader<'_>,
    ) -> Result<(), Error> {
        Self::read(item, input)
    }

    #[inline(always)]
    fn read_layout_fields<R>(
        _: &'static Layout,
        rows: &mut [R],
        at: impl Fn(&mut R) -> &mut Self + Copy,
        input: &mut FieldReader<'_>,
    ) {
        Self::read_fields(rows, at, input);
    }

    #[inline(always)]
    fn write_layout(_: &'static Layout, item: &Self, output: &mut Writer<'_>) -> Result<(), Error> {
        Self::write(item, output)
    }

    #[inline(always)]
    fn write_layout_fields<R>(
        _: &'static Layout,
        rows: &[R],
        at: impl Fn(&R) -> &Self + Copy,
        output: &mut FieldWriter<'_, '_>,
    ) {
        Self::write_fields(rows, at, output);
    }

    /// The value of its first field for a date and time.
    #[inline]
    fn time_of(_: &Self) -> Option<DateTime> {
        None
    }

    /// Whether a field has a value that only the leading group of this index can hold.
    #[inline]
    fn needs_leading(_: &Self, _group: usize, _template: usize) -> bool {
        false
    }

    #[inline]
    fn read_leading(_: &mut Self, _: &Leading) -> Result<(), Error> {
        Ok(())
    }

    #[inline]
    fn write_leading(_: &Self, _: &mut Leading) -> Result<(), Error> {
        Ok(())
    }
}

/// A struct that names the replication whose items it holds.
#[diagnostic::on_unimplemented(
    message = "`{Self}` names no replication of a template",
    note = "give it `#[bufr(template = \"...\", replication = \"...\")]`, or take `replication` off the field that holds it"
)]
#[doc(hidden)]
pub trait Placed {
    /// Its packer for the body that `PLACE` identifies, as some table version lays that out. If it
    /// has none, the packer's own `PLACE` differs.
    type At<const PLACE: u64>: Packer<Item = Self>;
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
