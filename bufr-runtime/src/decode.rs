//! From a message to structs.

use crate::bits::Reader;
use crate::fields::FieldReader;
use crate::packer::{Template, cost};
use crate::{Error, Fit, Items, Message};

const ROWS_IN_CACHE: usize = 256;

/// A struct that holds one subset of a compiled template. Derive `Bufr`, or generate it from a spec.
///
/// ```
/// use bufr_runtime::{Decode, Message};
/// use bufr_templates::rass::Profile;
///
/// # let bytes = include_bytes!("../../samples/synthetic-rass.bufr");
/// let profiles = Profile::decode(&Message::parse(bytes)?)?;
/// assert_eq!(profiles[0].levels[0].virtual_temperature.get(), Some(280.1));
/// # Ok::<(), bufr_runtime::Error>(())
/// ```
pub trait Decode: Template {
    /// Tells, from Sections 1 and 3 alone, whether `message` holds this template.
    ///
    /// It does if its descriptors start with the template's, however far their sequences are
    /// expanded, and the table version that it names gives the same layout.
    ///
    /// # Errors
    ///
    /// If it holds another template, or if further descriptors follow in several uncompressed subsets.
    fn fit<'a>(message: &Message<'a>) -> Result<Fit<'a>, Error> {
        Self::SIGNATURE.fit(message)
    }

    /// Reads every subset.
    ///
    /// # Errors
    ///
    /// If the message does not [`fit`](Self::fit), its data is damaged or expands beyond its
    /// [limit](Message::max_values), or a field's type cannot hold its value.
    #[cfg(feature = "alloc")]
    fn decode(message: &Message<'_>) -> Result<alloc::vec::Vec<Self>, Error> {
        let mut subsets = alloc::vec::Vec::new();
        Self::decode_into(message, &mut subsets)?;
        Ok(subsets)
    }

    /// Replaces the contents of `subsets`, and reuses their allocations. Into a
    /// [`List`](crate::List) nothing is allocated once it has held messages as large.
    ///
    /// # Errors
    ///
    /// As [`decode`](Self::decode), and if `subsets` has no room. It is then left empty, unless it
    /// is an array.
    fn decode_into(
        message: &Message<'_>,
        subsets: &mut impl Items<Item = Self>,
    ) -> Result<(), Error> {
        let read = open::<Self>(message).and_then(|mut reader| {
            subsets.set_count(message.subsets(), Self::blank)?;
            read(&mut reader, 0, subsets.items_mut())
        });
        read.inspect_err(|_| _ = subsets.set_count(0, Self::blank))
    }

    /// Reads the subset `index`, counted from 0, if there is one. In compressed data the others
    /// cost nothing; in uncompressed data those before it are stepped over.
    ///
    /// # Errors
    ///
    /// As [`decode`](Self::decode).
    fn decode_subset(message: &Message<'_>, index: usize) -> Result<Option<Self>, Error> {
        let (mut reader, mut subset) = (open::<Self>(message)?, [Self::blank()]);
        if index >= message.subsets() {
            return Ok(None);
        }
        let mut first = index;
        if !reader.compressed && Self::SHAPE.is_stateful {
            first = 0;
        } else if !reader.compressed {
            (0..index).try_for_each(|_| reader.skip(Self::SHAPE.parts))?;
        }
        (first..=index).try_for_each(|index| read(&mut reader, index, &mut subset))?;
        Ok(subset.into_iter().next())
    }

    /// Reads one subset at a time, and lends each to `each`. It needs room for one struct only.
    ///
    /// # Errors
    ///
    /// As [`decode`](Self::decode). The subsets before the fault have been delivered.
    fn decode_each(message: &Message<'_>, mut each: impl FnMut(&Self)) -> Result<(), Error> {
        let (mut reader, mut subset) = (open::<Self>(message)?, [Self::blank()]);
        for index in 0..message.subsets() {
            read(&mut reader, index, &mut subset)?;
            each(&subset[0]);
        }
        Ok(())
    }
}

fn open<'a, T: Template>(message: &Message<'a>) -> Result<Reader<'a>, Error> {
    T::SIGNATURE.fit(message)?;
    Ok(Reader::open(message, T::SHAPE, const { cost::<T>() })?)
}

/// Reads the subsets from `first` on. The reader moves past them only if they are uncompressed.
fn read<T: Template>(reader: &mut Reader<'_>, first: usize, rows: &mut [T]) -> Result<(), Error> {
    if reader.compressed && !rows.is_empty() {
        // Neighbouring fields share cache lines, so few enough rows at a time stay in the cache.
        let mut blocks = rows.chunks_mut(ROWS_IN_CACHE).zip((first..).step_by(ROWS_IN_CACHE));
        return blocks.try_for_each(|(rows, first)| {
            read_fields(&mut reader.clone(), first, rows).map(|()| reader.is_checked = true)
        });
    }
    let mut local = *reader;
    for (index, row) in (first..).zip(rows) {
        let read = if T::SHAPE.is_stateful {
            read_fields(&mut local, 0, core::slice::from_mut(row))
        } else {
            T::read(row, &mut local)
        };
        read.map_err(|error| error.in_subset(index))?;
    }
    *reader = local;
    Ok(())
}

#[inline(never)]
fn read_fields<T: Template>(
    reader: &mut Reader<'_>,
    first: usize,
    rows: &mut [T],
) -> Result<(), Error> {
    let mut input = FieldReader::new(*reader, T::SHAPE, first)?;
    T::read_fields(rows, |row| row, &mut input);
    *reader = input.reader;
    input.result
}
