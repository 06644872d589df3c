//! The calls by which a struct takes its values from a message, or gives them back.

use super::{NumberField, TextField, generated};
use crate::{DateTime, Decode, ErrorKind, Items, Marker};

/// A position in a message that follows a struct into its nested structs and lists.
///
/// A `field` is an index into the [`Mapping`](super::Mapping) of the current struct. At the start
/// there is one field, the list of subsets. An item that is a bare value also has one field.
pub trait Cursor {
    /// What a fault becomes.
    type Error;

    /// Moves into the nested struct that is `field`.
    fn enter_group(&mut self, field: usize);

    /// Moves into the list that is `field`, before its first item, and returns the count that the
    /// message states. An item takes `item_octets` in memory.
    ///
    /// # Errors
    ///
    /// If the items would exceed the message's limit on values.
    fn enter_list(&mut self, field: usize, item_octets: usize) -> Result<usize, Self::Error>;

    /// Moves to the next item of the current list, if the message has one.
    fn next_item(&mut self) -> bool;

    /// Moves out of the current list or nested struct.
    fn leave(&mut self);

    /// The error for a fault in the field that was named last.
    fn fault(&self, kind: ErrorKind) -> Self::Error;
}

/// Gives a struct its values. Each method fails if the field cannot hold the message's value.
#[allow(clippy::missing_errors_doc, reason = "the trait's text covers them all")]
pub trait Source: Cursor {
    /// Fills a numeric field.
    fn number(&mut self, field: usize, out: &mut impl NumberField) -> Result<(), Self::Error>;

    /// Fills a text field.
    fn text(&mut self, field: usize, out: &mut impl TextField) -> Result<(), Self::Error>;

    /// Fills a marker.
    fn marker(&mut self, field: usize, out: &mut Marker) -> Result<(), Self::Error>;

    /// Fills a date and time.
    fn time(&mut self, field: usize, out: &mut Option<DateTime>) -> Result<(), Self::Error>;
}

/// Takes a struct's values. Each method fails if the message cannot hold a changed value.
#[allow(clippy::missing_errors_doc, reason = "the trait's text covers them all")]
pub trait Sink: Cursor {
    /// Takes a numeric field.
    fn number(&mut self, field: usize, value: &impl NumberField) -> Result<(), Self::Error>;

    /// Takes a text field.
    fn text(&mut self, field: usize, value: &impl TextField) -> Result<(), Self::Error>;

    /// Takes a marker.
    fn marker(&mut self, field: usize, value: &Marker) -> Result<(), Self::Error>;

    /// Takes a date and time.
    fn time(&mut self, field: usize, value: &Option<DateTime>) -> Result<(), Self::Error>;

    /// Takes the count of the current list, after its items, if that differs from the message's.
    fn recount(&mut self, count: usize) -> Result<(), Self::Error>;
}

/// Replaces the contents of `subsets` with what `source` holds.
///
/// # Errors
///
/// The first error of `source`. `subsets` is then left empty, unless it is an array.
pub fn load_subsets<T: Decode, S: Source>(
    subsets: &mut impl Items<Item = T>,
    source: &mut S,
) -> Result<(), S::Error> {
    let loaded = generated::load_list(0, subsets, source, T::blank, T::load_fields);
    loaded.inspect_err(|_| _ = subsets.set_count(0, T::blank))
}

/// Shows every field of `subsets` to `sink`.
///
/// # Errors
///
/// The first error of `sink`.
pub fn store_subsets<T: Decode, S: Sink>(subsets: &[T], sink: &mut S) -> Result<(), S::Error> {
    store_items(0, subsets, subsets.len(), sink, T::store_fields)
}

pub(super) fn store_items<T, S: Sink>(
    field: usize,
    items: &[T],
    count: usize,
    sink: &mut S,
    mut store: impl FnMut(&T, &mut S) -> Result<(), S::Error>,
) -> Result<(), S::Error> {
    let stated = sink.enter_list(field, 0)?;
    for item in items {
        if sink.next_item() {
            store(item, sink)?;
        }
    }
    if count != stated {
        sink.recount(count)?;
    }
    sink.leave();
    Ok(())
}
