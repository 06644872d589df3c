//! From a message to structs.

use crate::bits::Reader;
use crate::fields::FieldReader;
use crate::packer::{Template, cost};
use crate::picking::{Layout, Opened, Rows, locate};
use crate::{Error, Fit, Items, Leading, Message};

/// Neighbouring fields share cache lines, so few enough rows at a time stay in the cache.
const ROWS_IN_CACHE: usize = Rows::MAX;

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
    /// It does if its descriptors start with those of one of the struct's templates, however far
    /// their sequences are expanded, and the struct was compiled for the table version that it
    /// names. Descriptors that the struct declares as leading may come first.
    ///
    /// # Errors
    ///
    /// If it holds another template, or if further descriptors follow in several uncompressed subsets.
    fn fit<'a>(message: &Message<'a>) -> Result<Fit<'a>, Error> {
        Ok(locate::<Self>(message)?.fit)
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
        let read = open::<Self>(message).and_then(|mut source| {
            subsets.set_count(message.subsets(), Self::blank)?;
            source.read(0, subsets.items_mut())?;
            read_leading(message, 0, subsets.items_mut())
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
        let mut source = open::<Self>(message)?;
        if index >= message.subsets() {
            return Ok(None);
        }
        let shape = source.layout.shape;
        let mut first = index;
        if !source.reader.is_compressed() && shape.is_stateful {
            first = 0;
        } else if !source.reader.is_compressed() {
            for _ in 0..index {
                source.reader.take(source.leading_bits)?;
                source.reader.skip(shape.parts)?;
            }
        }
        let mut subset = [Self::blank()];
        (first..=index).try_for_each(|index| source.read(index, &mut subset))?;
        read_leading(message, index, &mut subset)?;
        Ok(subset.into_iter().next())
    }

    /// Reads one subset at a time, and lends each to `each`. It needs room for one struct only.
    ///
    /// # Errors
    ///
    /// As [`decode`](Self::decode). The subsets before the fault have been delivered.
    fn decode_each(message: &Message<'_>, mut each: impl FnMut(&Self)) -> Result<(), Error> {
        let mut source = open::<Self>(message)?;
        let mut leading = match Self::HOLDS_LEADING {
            true => Some(locate::<Self>(message)?.leading::<Self>(message)?),
            false => None,
        };
        let mut subset = [Self::blank()];
        for index in 0..message.subsets() {
            source.read(index, &mut subset)?;
            if let Some(leading) = &mut leading {
                Self::read_leading(&mut subset[0], leading.next_subset()?)
                    .map_err(|error| error.in_subset(index))?;
            }
            each(&subset[0]);
        }
        Ok(())
    }

    /// Reads the values that stand before the template: one [`Leading`] for each subset. They are
    /// empty if the message starts with the template itself.
    ///
    /// # Errors
    ///
    /// If the message does not [`fit`](Self::fit), or its data is damaged.
    #[cfg(feature = "alloc")]
    fn decode_leading(message: &Message<'_>) -> Result<alloc::vec::Vec<Leading>, Error> {
        let mut all = alloc::vec::Vec::new();
        Self::decode_leading_each(message, |leading| all.push(*leading))?;
        Ok(all)
    }

    /// Like [`decode_leading`](Self::decode_leading), but lends each subset's values to `each`, and
    /// needs no heap.
    ///
    /// # Errors
    ///
    /// If the message does not [`fit`](Self::fit), or its data is damaged.
    fn decode_leading_each(
        message: &Message<'_>,
        mut each: impl FnMut(&Leading),
    ) -> Result<(), Error> {
        let mut leading = locate::<Self>(message)?.leading::<Self>(message)?;
        (0..message.subsets()).try_for_each(|_| leading.next_subset().map(&mut each))
    }
}

#[inline(always)]
fn open<'a, T: Template>(message: &Message<'a>) -> Result<Opened<'a>, Error> {
    locate::<T>(message)?.open::<T>(message, const { cost::<T>() })
}

impl Opened<'_> {
    /// Reads the subsets from `first` on. The reader moves past them only if they are uncompressed.
    fn read<T: Template>(&mut self, first: usize, rows: &mut [T]) -> Result<(), Error> {
        // With one layout, the compiler then knows the shape.
        let layout = if const { T::LAYOUTS.len() == 1 } { &T::LAYOUTS[0] } else { self.layout };
        if self.reader.is_compressed() && !rows.is_empty() {
            for (block, rows) in rows.chunks_mut(ROWS_IN_CACHE).enumerate() {
                read_fields(layout, &mut self.reader.clone(), first + block * ROWS_IN_CACHE, rows)?;
                self.reader.is_checked = true;
            }
            return Ok(());
        }
        // The compiler keeps a local reader in registers.
        let mut reader = self.reader;
        for (index, row) in (first..).zip(rows) {
            if const { !T::PREFIXES.is_empty() } {
                reader
                    .take(self.leading_bits)
                    .map_err(|fault| Error::from(fault).in_subset(index))?;
            }
            let read = if const { may_keep_state::<T>() } && layout.shape.is_stateful {
                read_fields(layout, &mut reader, 0, core::slice::from_mut(row))
            } else {
                T::read_layout(layout, row, &mut reader)
            };
            read.map_err(|error| error.in_subset(index))?;
        }
        self.reader = reader;
        Ok(())
    }
}

const fn may_keep_state<T: Template>() -> bool {
    T::LAYOUTS.len() > 1 || T::SHAPE.is_stateful
}

#[inline(never)]
fn read_fields<T: Template>(
    layout: &'static Layout,
    reader: &mut Reader<'_>,
    first: usize,
    rows: &mut [T],
) -> Result<(), Error> {
    let shape = if const { T::LAYOUTS.len() == 1 } { T::SHAPE } else { layout.shape };
    let mut input = FieldReader::new(*reader, shape, first)?;
    T::read_layout_fields(layout, rows, |row| row, &mut input);
    *reader = input.reader;
    input.result
}

/// Fills the fields that hold leading values, in the subsets from `first` on.
#[inline]
fn read_leading<T: Template>(
    message: &Message<'_>,
    first: usize,
    rows: &mut [T],
) -> Result<(), Error> {
    if const { !T::HOLDS_LEADING } {
        return Ok(());
    }
    let mut leading = locate::<T>(message)?.leading::<T>(message)?;
    for _ in 0..first {
        leading.next_subset()?;
    }
    for (index, row) in (first..).zip(rows) {
        T::read_leading(row, leading.next_subset()?).map_err(|error| error.in_subset(index))?;
    }
    Ok(())
}
