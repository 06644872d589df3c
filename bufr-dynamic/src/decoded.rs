//! The values of one message.

use std::collections::HashMap;
use std::ops::Range;

use bufr_tables::{Layout, Tables};

use crate::plan::{Plan, Site, Storage};
use crate::{Value, Warning};

/// One value; in compressed data, one value of every subset.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(4))]
pub(crate) struct Entry {
    /// An index into the plan's sites, which `Store::variants` continues, and the `COLUMN` bit.
    site: u32,
    /// The bits of a number, or the handle of a text.
    raw: u64,
}

impl Entry {
    /// Says that `raw` is where the subsets' values start in `Store::columns`.
    const COLUMN: u32 = 1 << 31;
    /// The most sites, and so the most entries.
    pub const MAX_SITES: usize = Self::COLUMN as usize;

    pub fn single(site: u32, raw: u64) -> Self {
        Self { site, raw }
    }

    pub fn column(site: u32, start: usize) -> Self {
        Self { site: site | Self::COLUMN, raw: start as u64 }
    }

    fn is_column(self) -> bool {
        self.site & Self::COLUMN != 0
    }
}

/// The buffers that a decoder fills anew for each message.
#[derive(Debug, Default)]
pub(crate) struct Store {
    pub subsets: usize,
    pub is_compressed: bool,
    pub entries: Vec<Entry>,
    /// Where the entries of each subset end. Compressed subsets share theirs.
    pub ends: Vec<usize>,
    pub columns: Vec<u64>,
    pub text: Vec<u8>,
    /// Sites with the storage that the data gave them.
    variants: Vec<(u32, Storage)>,
    variant_indices: HashMap<(u32, Storage), u32>,
    /// Quality values and markers in order, each with the entry that it belongs to.
    ties: Vec<(u32, u32)>,
    warnings: Vec<Warning>,
}

impl Store {
    pub fn reset(&mut self, subsets: usize, is_compressed: bool) {
        (self.subsets, self.is_compressed) = (subsets, is_compressed);
        self.entries.clear();
        self.ends.clear();
        self.columns.clear();
        self.text.clear();
        self.variants.clear();
        self.variant_indices.clear();
        self.ties.clear();
        self.warnings.clear();
    }

    pub fn warn(&mut self, warning: Warning) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub fn variant(&mut self, plan: &Plan, site: u32, storage: Storage) -> u32 {
        if self.variants.last() == Some(&(site, storage)) {
            return (plan.sites.len() + self.variants.len() - 1) as u32;
        }
        *self.variant_indices.entry((site, storage)).or_insert_with(|| {
            self.variants.push((site, storage));
            (plan.sites.len() + self.variants.len() - 1) as u32
        })
    }

    #[inline]
    pub fn site<'a>(&self, plan: &'a Plan, entry: Entry) -> (&'a Site, Storage) {
        let index = (entry.site & !Entry::COLUMN) as usize;
        match plan.sites.get(index) {
            Some(site) => (site, site.storage),
            None => {
                let (site, storage) = self.variants[index - plan.sites.len()];
                (&plan.sites[site as usize], storage)
            }
        }
    }

    #[inline]
    pub fn raw(&self, entry: Entry, subset: usize) -> u64 {
        if entry.is_column() { self.columns[entry.raw as usize + subset] } else { entry.raw }
    }

    fn column(&self, entry: Entry) -> Option<&[u64]> {
        entry.is_column().then(|| &self.columns[entry.raw as usize..][..self.subsets])
    }

    /// The number that all subsets share, if they do.
    pub fn constant(&self, entry: Entry) -> Option<u64> {
        let first = self.raw(entry, 0);
        self.column(entry).into_iter().flatten().all(|&raw| raw == first).then_some(first)
    }

    pub fn last_if_constant(&self) -> Option<u64> {
        self.constant(*self.entries.last()?)
    }

    pub fn text_handle(start: usize, len_octets: u16) -> u64 {
        (start as u64) << 16 | u64::from(len_octets)
    }

    pub fn text(&self, handle: u64) -> &[u8] {
        &self.text[(handle >> 16) as usize..][..usize::from(handle as u16)]
    }

    pub fn tie_next_to(&mut self, item: u32) {
        self.ties.push((self.entries.len() as u32, item));
    }

    pub fn item_of(&self, entry: usize) -> Option<usize> {
        let found = self.ties.binary_search_by_key(&entry, |&(entry, _)| entry as usize).ok()?;
        Some(self.ties[found].1 as usize)
    }

    pub fn entries_of(&self, subset: usize) -> Range<usize> {
        let subset = if self.is_compressed { 0 } else { subset };
        subset.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[subset]
    }
}

/// The values of one message. They live in the [`Decoder`](crate::Decoder) until its next message.
#[derive(Clone, Copy, Debug)]
pub struct Decoded<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) store: &'a Store,
}

impl<'a> Decoded<'a> {
    /// The number of values in all subsets.
    pub fn len(self) -> usize {
        self.store.entries.len() * if self.store.is_compressed { self.store.subsets } else { 1 }
    }

    /// Whether there are no values.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The subsets, in order.
    pub fn subsets(self) -> impl ExactSizeIterator<Item = Subset<'a>> {
        (0..self.store.subsets).map(move |index| Subset { decoded: self, index })
    }

    /// Every value, subset by subset and in wire order.
    ///
    /// Replication counts, bitmap bits and associated fields are values; new references are not.
    pub fn values(self) -> impl Iterator<Item = Value<'a>> {
        self.subsets().flat_map(Subset::values)
    }

    /// Replaces the contents of `out` with the [`values`](Self::values) as doubles. Missing values
    /// and text are NaN.
    pub fn fill_f64(self, out: &mut Vec<f64>) {
        let Self { plan, store } = self;
        let convert = |storage, raw| match storage {
            Storage::Number(format) => format.to_f64(raw).unwrap_or(f64::NAN),
            Storage::Text { .. } => f64::NAN,
        };
        out.clear();
        out.reserve(self.len());
        let first = |&entry: &Entry| convert(store.site(plan, entry).1, store.raw(entry, 0));
        out.extend(store.entries.iter().map(first));
        if !store.is_compressed {
            return;
        }
        // Most columns are constant, so the first subset is the pattern for the rest.
        let stride = store.entries.len();
        (1..store.subsets).for_each(|_| out.extend_from_within(..stride));
        for (position, &entry) in store.entries.iter().enumerate() {
            if let (Some(column), (_, storage)) = (store.column(entry), store.site(plan, entry)) {
                for (subset, &raw) in out.chunks_exact_mut(stride).zip(column) {
                    subset[position] = convert(storage, raw);
                }
            }
        }
    }

    /// What was irregular in the message or in the choice of its tables.
    pub fn warnings(self) -> impl Iterator<Item = &'a Warning> {
        self.plan.warnings.iter().chain(&self.store.warnings)
    }

    /// The tables that the message was read with.
    pub fn tables(self) -> &'a Tables {
        &self.plan.tables
    }

    /// The layout of each subset.
    pub fn layout(self) -> &'a Layout {
        &self.plan.layout
    }
}

/// The values of one subset.
#[derive(Clone, Copy, Debug)]
pub struct Subset<'a> {
    pub(crate) decoded: Decoded<'a>,
    pub(crate) index: usize,
}

impl<'a> Subset<'a> {
    /// Its place in the message, counted from 0.
    pub fn index(self) -> usize {
        self.index
    }

    /// Its values, in wire order.
    pub fn values(self) -> impl ExactSizeIterator<Item = Value<'a>> {
        self.decoded.store.entries_of(self.index).map(move |entry| Value { subset: self, entry })
    }
}
