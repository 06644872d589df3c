//! Rows that are the occurrences of one element, for templates that repeat without a replication.
//!
//! ```text
//! significance latitude longitude pressure  significance latitude longitude wind
//! \------- the first row of latitude -----/ \------------ the second ----------/
//! ```
//!
//! A row has the coordinates in force at its element, and the other values that go with it. Those
//! never come from beyond the previous or the next occurrence.

use std::collections::HashMap;

use bufr_runtime::Encoding;
use bufr_tables::select::{Name, Places, Selector};

use super::candidates;
use super::lookup::{Lookup, Pick, home, scope_of};
use super::reach::nearest;
use crate::{Error, ErrorKind};

/// Each occurrence gets its own look-ups, so their number bounds the work for one layout.
const MAX_OCCURRENCES: usize = 2048;

pub(super) struct Occurrences<'a> {
    places: &'a Places,
    /// One for each kind of row.
    pub picks: Vec<Pick>,
    /// Every place with the element's name, whatever the conditions say.
    boundaries: Vec<usize>,
    /// For each coordinate, the place in the same item of the one that it replaces.
    replaced: Vec<Option<usize>>,
}

impl<'a> Occurrences<'a> {
    pub fn new(places: &'a Places, selector: &Selector) -> Result<Self, Error> {
        let picks = candidates::of_selector(places, selector);
        if picks.len() > MAX_OCCURRENCES {
            return Err(ErrorKind::TooManyOccurrences { field: selector.to_string() }.into());
        }
        let all = 0..places.all().len();
        let name: &Name = selector.name();
        let boundaries = all.clone().filter(|&it| name.matches(&places.all()[it].field)).collect();
        let mut latest = HashMap::new();
        let replaced = all.map(|index| {
            let place = &places.all()[index];
            let key = (place.scope, place.field.descriptor);
            is_coordinate(places, index).then(|| latest.insert(key, index)).flatten()
        });
        Ok(Self { places, picks, boundaries, replaced: replaced.collect() })
    }

    /// Where the rows of one occurrence find the field that has `picks`.
    pub fn lookup(&self, kind: usize, picks: &[Pick]) -> Option<Lookup> {
        let places = self.places;
        let row = self.picks[kind].place;
        let item = home(places, scope_of(places, &self.picks[kind]));
        let (scope, chosen) = match picks.iter().find(|pick| pick.place == row) {
            Some(pick) => (scope_of(places, pick), vec![pick.clone()]),
            None => {
                let (scope, near) = nearest(places, item, picks)?;
                if is_coordinate(places, near[0].place) {
                    self.coordinate(row, item, picks)?
                } else if scope == item {
                    (scope, self.companions(row, item, near))
                } else {
                    (scope, near)
                }
            }
        };
        (!chosen.is_empty()).then(|| Lookup::new(places, scope, chosen, 0))
    }

    /// The coordinate in force at `row`, or the one that completes it, as a longitude completes a
    /// latitude.
    fn coordinate(&self, row: usize, item: usize, picks: &[Pick]) -> Option<(usize, Vec<Pick>)> {
        if let Some(pick) = self.completing(row, item, picks) {
            return Some((item, vec![pick.clone()]));
        }
        let earlier = picks.iter().filter(|pick| pick.place < row);
        let latest_first: Vec<_> = earlier.rev().cloned().collect();
        let of_outer_item = || nearest(self.places, item, picks).filter(|(it, _)| *it != item);
        nearest(self.places, item, &latest_first).or_else(of_outer_item)
    }

    /// In an unbroken series of coordinates, one that first comes after the row's element always
    /// does.
    fn completing<'p>(&self, row: usize, item: usize, picks: &'p [Pick]) -> Option<&'p Pick> {
        let places = self.places;
        let is_in_series = |&place: &usize| {
            let own = &places.all()[place];
            let is_associated = matches!(own.field.encoding, Encoding::Associated { .. });
            own.scope == places.all()[row].scope && (is_coordinate(places, place) || is_associated)
        };
        let start = (0..=row).rev().take_while(is_in_series).last()?;
        let end = (row..places.all().len()).take_while(is_in_series).last()?;
        let series = start..=end;
        let first_row = *self.boundaries.iter().find(|place| series.contains(place))?;
        let mut in_series = picks.iter().filter(|pick| series.contains(&pick.place)).peekable();
        let trails = in_series.peek()?.place > first_row;
        let next = self.neighbours(row, item).next;
        in_series.find(|pick| trails && row < pick.place && pick.place < next)
    }

    /// Which of the item's values of another element go with `row`.
    fn companions(&self, row: usize, item: usize, mut picks: Vec<Pick>) -> Vec<Pick> {
        let Neighbours { first, previous, next } = self.neighbours(row, item);
        if picks.iter().all(|pick| pick.place < first) {
            return picks;
        }
        let is_opened_by_row = is_coordinate(self.places, row);
        if picks[0].place < first && !is_opened_by_row {
            picks.retain(|pick| previous.is_none_or(|it| it < pick.place) && pick.place < row);
            picks.reverse();
        } else {
            picks.retain(|pick| row < pick.place && pick.place < next);
        }
        let shares_coordinates = |pick: &Pick| {
            let between = row.min(pick.place)..row.max(pick.place);
            let start = between.start;
            !self.replaced[between].iter().flatten().any(|&replaced| replaced < start)
        };
        picks.retain(|pick| is_opened_by_row || shares_coordinates(pick));
        picks
    }

    fn neighbours(&self, row: usize, item: usize) -> Neighbours {
        let is_in_item = |&place: &usize| home(self.places, self.places.all()[place].scope) == item;
        let own = || self.boundaries.iter().copied().filter(is_in_item);
        Neighbours {
            first: own().next().unwrap_or(row),
            previous: own().take_while(|&place| place < row).last(),
            next: own().find(|&place| place > row).unwrap_or(usize::MAX),
        }
    }
}

/// The places of other occurrences in the same item.
struct Neighbours {
    first: usize,
    previous: Option<usize>,
    next: usize,
}

/// Classes 01 to 09 describe the values that follow them (regulation 94.5.3.3).
fn is_coordinate(places: &Places, place: usize) -> bool {
    let descriptor = places.all()[place].field.descriptor;
    descriptor.f() == 0 && matches!(descriptor.x(), 1..=9)
}
