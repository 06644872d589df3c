//! The changes that an edit makes to the values of a message.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::Range;

use bufr_runtime::{Count, Encoding};
use bufr_tables::select::{Part, Places};

use super::geometry::{Locator, is_value};
use crate::{Draft, Input};

/// A replication whose count changes. Indices count the values of its subset.
#[derive(Debug)]
struct Resize {
    subset: usize,
    count_index: usize,
    count: usize,
    /// The values at its end that go, and those that take their place.
    removed: Range<usize>,
    added: Vec<Input<'static>>,
}

#[derive(Debug, Default)]
pub(super) struct Patch {
    /// New values, by subset and index.
    values: BTreeMap<(usize, usize), Input<'static>>,
    resizes: Vec<Resize>,
}

impl Patch {
    pub fn len(&self) -> usize {
        self.values.len() + self.resizes.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn changes_lengths(&self) -> bool {
        !self.resizes.is_empty()
    }

    /// Returns false if that value has been given another replacement.
    pub fn replace(&mut self, subset: usize, index: usize, new: Input<'static>) -> bool {
        match self.values.entry((subset, index)) {
            Entry::Occupied(earlier) => *earlier.get() == new,
            Entry::Vacant(free) => {
                free.insert(new);
                true
            }
        }
    }

    /// Gives the replication `scope` the count `count`. The item around it must be open.
    pub fn resize(&mut self, locator: &mut Locator<'_>, scope: usize, count: usize) {
        let places = &locator.geometry.places;
        let replication = &places.scopes()[scope];
        let Some(count_place) = replication.count_place else { return };
        let count_value = locator.value(count_place);
        let subset_start = count_value.position - count_value.index();

        let old_items = locator.stored_items(scope);
        let new_items = replication.count.passes(count);
        let end = locator.end_of_replication(scope);
        let kept = 0..old_items.min(new_items);
        let end_of_kept = kept.fold(locator.first_item(scope), |at, _| locator.open(scope, at));
        let mut added = Vec::new();
        for _ in old_items..new_items {
            append_blank_item(places, scope, &mut added);
        }
        self.resizes.push(Resize {
            subset: count_value.subset(),
            count_index: count_value.index(),
            count,
            removed: end_of_kept - subset_start..end - subset_start,
            added,
        });
    }

    /// Changes the lengths, or if there are none to change, the values.
    pub fn apply_to(mut self, draft: &mut Draft<'_>) {
        if self.resizes.is_empty() {
            for ((subset, index), new) in self.values {
                draft.subsets[subset].values[index] = new;
            }
            return;
        }
        for resize in &self.resizes {
            let count = Input::Number((resize.count as u64).into());
            draft.subsets[resize.subset].values[resize.count_index] = count;
        }
        // From the back, so that no splice moves one that is still to come. Where an inner and an
        // outer list end together, the outer one's items come later, and its count earlier.
        self.resizes.sort_by_key(|resize| (Reverse(resize.removed.start), resize.count_index));
        for Resize { subset, removed, added, .. } in self.resizes {
            draft.subsets[subset].values.splice(removed, added);
            draft.subsets[subset].descriptors.clear();
        }
    }
}

/// Whether the replication `scope` can gain and lose items with no effect on other values. A bitmap
/// counts the values before it, and a new reference value (2 03) changes those after it.
pub(super) fn can_resize(places: &Places, scope: usize) -> bool {
    let has_bitmap = places.all().iter().any(|it| it.field.encoding == Encoding::BitmapBit);
    let mut inside = places.all().iter().filter(|it| places.encloses(scope, it.scope));
    let is_delayed = places.scopes()[scope].count_place.is_some();
    is_delayed && !has_bitmap && inside.all(|it| is_value(it.field.encoding))
}

/// Appends an item in which every value is missing and every delayed replication is empty.
fn append_blank_item(places: &Places, scope: usize, out: &mut Vec<Input<'static>>) {
    for part in &places.scopes()[scope].parts {
        match *part {
            Part::Field(place) => out.push(match places.all()[place].field.encoding {
                // An associated field has no missing value, but all ones serves as one.
                Encoding::Associated { width_bits } => {
                    Input::Number((u64::MAX >> (64 - width_bits)).into())
                }
                Encoding::Number(format) if !format.has_missing => Input::Number(format.min()),
                _ => Input::Missing,
            }),
            Part::Replication(inner) => match places.scopes()[inner].count {
                Count::Fixed(items) => {
                    (0..items).for_each(|_| append_blank_item(places, inner, out));
                }
                _ => out.push(Input::Number(0_u64.into())),
            },
            Part::Bitmap(_) => {}
        }
    }
}
