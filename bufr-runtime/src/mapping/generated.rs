//! What generated code calls for the fields that take more than one call of a cursor.

use super::transfer::store_items;
use super::{Mapped, Sink, Source};
use crate::Items;
use crate::picking::TimeValue;

/// Gives `list` the message's count, and fills each item with `load`.
pub fn load_list<C: Items, S: Source>(
    field: usize,
    list: &mut C,
    source: &mut S,
    blank: impl FnMut() -> C::Item,
    mut load: impl FnMut(&mut C::Item, &mut S) -> Result<(), S::Error>,
) -> Result<(), S::Error> {
    let count = source.enter_list(field, size_of::<C::Item>())?;
    list.set_count(count, blank).map_err(|kind| source.fault(kind))?;
    for item in list.items_mut() {
        if source.next_item() {
            load(item, source)?;
        }
    }
    source.leave();
    Ok(())
}

/// Shows each item of `list` to `store`, and then its count if that has changed.
pub fn store_list<C: Items, S: Sink>(
    field: usize,
    list: &C,
    sink: &mut S,
    store: impl FnMut(&C::Item, &mut S) -> Result<(), S::Error>,
) -> Result<(), S::Error> {
    store_items(field, list.items(), list.count(), sink, store)
}

/// Fills a nested struct.
pub fn load_group<S: Source>(
    field: usize,
    group: &mut impl Mapped,
    source: &mut S,
) -> Result<(), S::Error> {
    source.enter_group(field);
    group.load_fields(source)?;
    source.leave();
    Ok(())
}

/// Shows a nested struct to `sink`.
pub fn store_group<S: Sink>(
    field: usize,
    group: &impl Mapped,
    sink: &mut S,
) -> Result<(), S::Error> {
    sink.enter_group(field);
    group.store_fields(sink)?;
    sink.leave();
    Ok(())
}

/// Fills a date and time.
pub fn load_time<S: Source>(
    field: usize,
    out: &mut impl TimeValue,
    source: &mut S,
) -> Result<(), S::Error> {
    let mut time = None;
    source.time(field, &mut time)?;
    *out = TimeValue::from_time(time).map_err(|kind| source.fault(kind))?;
    Ok(())
}
