//! Where each place of a layout lies among the decoded values of a subset.
//!
//! Most values lie a fixed number of values after the start of their item. After a delayed
//! replication they lie a fixed number after its end. Those starts and ends are the *marks*:
//!
//! ```text
//! layout   A  B  count [ C  D ]        E
//! values   A  B  2       C  D  C  D    E
//!          ^                   ^       ^
//! marks    the subset's start  |       the replication's end
//!                              the start of its open item
//! ```
//!
//! Only one item of each replication is open at a time, so two marks for each are enough.

use bufr_runtime::{Count, Encoding};
use bufr_tables::select::{Part, Places};

use crate::{Subset, Value};

/// A position, as a number of values after a mark.
#[derive(Clone, Copy, Debug, Default)]
struct Anchor {
    mark: usize,
    offset: usize,
}

impl Anchor {
    fn item_start(scope: usize) -> Self {
        Self { mark: 2 * scope, offset: 0 }
    }

    fn replication_end(scope: usize) -> Self {
        Self { mark: 2 * scope + 1, offset: 0 }
    }

    /// It saturates only within a replication that is too large to be decoded.
    fn advance(&mut self, values: usize) {
        self.offset = self.offset.saturating_add(values);
    }
}

#[derive(Clone, Debug, Default)]
struct Extent {
    first_item: Anchor,
    item_end: Anchor,
    /// The replications directly inside whose number of values the data decides, in order.
    variable: Vec<usize>,
}

impl Extent {
    /// The number of values in an item, if it is always the same.
    fn item_len(&self) -> Option<usize> {
        self.variable.is_empty().then_some(self.item_end.offset)
    }
}

/// The anchors of one layout.
#[derive(Debug)]
pub(super) struct Geometry {
    pub places: Places,
    anchors: Vec<Anchor>,
    extents: Vec<Extent>,
}

impl Geometry {
    pub fn new(places: Places) -> Self {
        let mut anchors = vec![Anchor::default(); places.all().len()];
        let mut extents = vec![Extent::default(); places.scopes().len()];
        // Inner scopes have higher numbers, so each is measured before the one around it.
        for (index, scope) in places.scopes().iter().enumerate().rev() {
            let mut next = Anchor::item_start(index);
            for part in &scope.parts {
                match *part {
                    Part::Field(place) => {
                        anchors[place] = next;
                        let encoding = places.all()[place].field.encoding;
                        next.advance(usize::from(is_value(encoding)));
                    }
                    Part::Replication(inner) => {
                        if let Some(place) = places.scopes()[inner].count_place {
                            anchors[place] = next;
                            next.advance(1);
                        }
                        extents[inner].first_item = next;
                        match (places.scopes()[inner].count, extents[inner].item_len()) {
                            (Count::Fixed(items), Some(len)) => {
                                next.advance(len.saturating_mul(items.into()));
                            }
                            _ => {
                                extents[index].variable.push(inner);
                                next = Anchor::replication_end(inner);
                            }
                        }
                    }
                    Part::Bitmap(_) => {}
                }
            }
            extents[index].item_end = next;
        }
        Self { places, anchors, extents }
    }
}

/// Whether the decoder yields a value for a field. A new reference value (2 03) yields none.
pub(super) fn is_value(encoding: Encoding) -> bool {
    !matches!(encoding, Encoding::NewReference { .. })
}

/// The marks of one subset. A position counts the values of all subsets, as the decoder's does.
pub(super) struct Locator<'a> {
    pub geometry: &'a Geometry,
    pub subset: Subset<'a>,
    marks: &'a mut Vec<usize>,
}

impl<'a> Locator<'a> {
    /// A locator in which nothing is open yet. `marks` is only working memory.
    pub fn new(geometry: &'a Geometry, subset: Subset<'a>, marks: &'a mut Vec<usize>) -> Self {
        marks.resize(2 * geometry.extents.len(), 0);
        Self { geometry, subset, marks }
    }

    pub fn open_subset(&mut self, index: usize) {
        self.subset.index = index;
        let start = self.subset.decoded.store.positions_of(index).start;
        self.open(Places::SUBSET, start);
    }

    /// Opens the item of `scope` that begins at `start`, and returns where it ends.
    #[inline]
    pub fn open(&mut self, scope: usize, start: usize) -> usize {
        let extent = &self.geometry.extents[scope];
        self.marks[Anchor::item_start(scope).mark] = start;
        for &inner in &extent.variable {
            self.marks[Anchor::replication_end(inner).mark] = self.end_of_replication(inner);
        }
        self.resolve(extent.item_end)
    }

    /// Where the last item of `scope` ends. The item around it must be open.
    pub fn end_of_replication(&mut self, scope: usize) -> usize {
        let start = self.first_item(scope);
        let items = self.stored_items(scope);
        match self.geometry.extents[scope].item_len() {
            Some(len) => start + items * len,
            None => (0..items).fold(start, |start, _| self.open(scope, start)),
        }
    }

    /// Where the first item of `scope` begins. The item around it must be open.
    pub fn first_item(&self, scope: usize) -> usize {
        self.resolve(self.geometry.extents[scope].first_item)
    }

    /// The count of the replication `scope`. The item around it must be open.
    pub fn stated_count(&self, scope: usize) -> usize {
        let scope = &self.geometry.places.scopes()[scope];
        match scope.count_place {
            Some(place) => self.value(place).raw().map_or(0, |raw| raw as usize),
            None => scope.count.max(),
        }
    }

    /// How many items of `scope` the data holds. A delayed repetition holds one at most.
    pub fn stored_items(&self, scope: usize) -> usize {
        self.geometry.places.scopes()[scope].count.passes(self.stated_count(scope))
    }

    /// The value at `place`, whose item must be open.
    #[inline]
    pub fn value(&self, place: usize) -> Value<'a> {
        Value { subset: self.subset, position: self.resolve(self.geometry.anchors[place]) }
    }

    #[inline]
    fn resolve(&self, anchor: Anchor) -> usize {
        self.marks[anchor.mark] + anchor.offset
    }
}
