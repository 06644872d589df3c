//! Reading the wanted places of a layout, each into a column of all its occurrences.
//!
//! The column engine does that wherever it can. The value-by-value reader of `bufr-dynamic` takes
//! what it cannot hold, and explains what it refuses. Both give a [`Data`].

mod by_columns;
mod by_values;

pub(crate) use by_columns::ColumnReader;
pub(crate) use by_values::{ValueReader, ValueStore};

use bufr_runtime::columns::TextColumn;
use bufr_tables::select::Places;

use crate::value::Value;

/// The wanted values of one message.
///
/// The items of a scope are numbered through the whole message, and a place has one value for each
/// item of its scope. The items of the outermost scope are the subsets.
pub(crate) trait Data {
    /// For each item of the scope around `scope`, where its items start; and last where they end.
    fn offsets(&self, scope: usize) -> &[usize];

    /// The count that the message states for `scope` within the item `parent`.
    fn count(&self, scope: usize, parent: usize) -> usize;

    fn value(&self, place: usize, item: usize) -> Value<'_>;

    /// All values of `place`, with NaN for missing, if they are at hand in that form.
    fn numbers(&self, place: usize) -> Option<&[f64]>;

    /// All values of `place`, if they are texts and are at hand in that form.
    fn texts(&self, _place: usize) -> Option<&TextColumn> {
        None
    }

    /// The value at one of the places `among` that a bitmap ties to a value, after `skip` others.
    fn tied(&self, place: usize, item: usize, among: &[usize], skip: usize) -> Value<'_>;
}

/// Which places and scopes of a layout are read.
#[derive(Clone, Debug)]
pub(crate) struct Wanted {
    places: Vec<bool>,
    scopes: Vec<bool>,
}

impl Wanted {
    pub fn nothing(places: &Places) -> Self {
        Self { places: vec![false; places.all().len()], scopes: vec![false; places.scopes().len()] }
    }

    pub fn everything(places: &Places) -> Self {
        Self { places: vec![true; places.all().len()], scopes: vec![true; places.scopes().len()] }
    }

    pub fn add_place(&mut self, places: &Places, place: usize) {
        self.places[place] = true;
        let place = &places.all()[place];
        self.add_scope(places, place.count_of.unwrap_or(place.scope));
    }

    pub fn add_scope(&mut self, places: &Places, scope: usize) {
        places.enclosing(scope).for_each(|scope| self.scopes[scope] = true);
    }

    pub fn places(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.places.len()).filter(|&place| self.places[place])
    }
}
