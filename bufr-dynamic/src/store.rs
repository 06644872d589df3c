//! The buffers that hold the values of one message.
//!
//! ```text
//! values     [ site, raw ] [ site, COLUMN, start ] [ site, text handle ]     in wire order
//!               |                           |                  |
//! plan.sites <--+           narrow or wide [ a raw per subset ]  text [ octets ]
//! ```
//!
//! Uncompressed subsets follow each other in `values`. Compressed subsets share one series.

use std::collections::HashMap;
use std::ops::Range;

use bufr_runtime::vectors::TableColumn;
use bufr_runtime::{Descriptor, Format};

use crate::Warning;
use crate::plan::{Plan, Site, Storage};

/// One value; in compressed data, one value of every subset.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(4))]
pub(crate) struct StoredValue {
    /// An index into the plan's sites, which `Store::variants` continues, and the `COLUMN` bit.
    site: u32,
    /// The bits of a number, or the handle of a text.
    raw: u64,
}

impl StoredValue {
    /// Says that `raw` is where the subsets' values start in `Store::narrow`.
    const COLUMN: u32 = 1 << 31;
    /// In the `raw` of a column, it says that they are in `Store::wide` instead.
    const WIDE: u64 = 1 << 63;
    /// The most sites, and so the most values.
    pub const MAX_SITES: usize = Self::COLUMN as usize;

    pub fn single(site: u32, raw: u64) -> Self {
        Self { site, raw }
    }

    pub fn narrow_column(site: u32, start: usize) -> Self {
        Self { site: site | Self::COLUMN, raw: start as u64 }
    }

    pub fn wide_column(site: u32, start: usize) -> Self {
        Self { site: site | Self::COLUMN, raw: start as u64 | Self::WIDE }
    }

    /// Whether each subset has its own raw value.
    pub fn is_column(self) -> bool {
        self.site & Self::COLUMN != 0
    }

    fn site_index(self) -> usize {
        (self.site & !Self::COLUMN) as usize
    }
}

/// A site with the storage that the data gave it: a marker, or a number with a new reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Variant {
    pub site: u32,
    pub storage: Storage,
    /// If each compressed subset has its own reference, where their formats start in `Store::rebased`.
    pub references: Option<u32>,
}

/// A new reference (2 03) of one element.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct NewReference {
    /// The reference; if it differs between compressed subsets, the greatest.
    pub greatest: i64,
    /// If it differs, where the subsets' references start in `Store::references`.
    pub each: Option<u32>,
}

/// A new reference as the data gave it. Compressed subsets share those of subset 0.
#[derive(Clone, Copy, Debug)]
struct Definition {
    subset: usize,
    descriptor: Descriptor,
    reference: NewReference,
}

/// The buffers that a decoder fills anew for each message.
#[derive(Debug, Default)]
pub(crate) struct Store {
    pub subsets: usize,
    pub is_compressed: bool,
    pub values: Vec<StoredValue>,
    /// Where the values of each subset end. Compressed subsets share theirs.
    pub ends: Vec<usize>,
    /// The columns of elements of up to 32 bits. Clearing it would mean filling it again.
    narrow: Vec<u32>,
    /// How much of `narrow` this message has used.
    narrow_len: usize,
    /// The other columns, and those of text handles.
    pub wide: Vec<u64>,
    /// The narrow columns that vectors can turn into doubles, in wire order.
    table_columns: Vec<TableColumn>,
    pub text: Vec<u8>,
    /// New references that differ between compressed subsets, one for each subset.
    pub references: Vec<i64>,
    /// The formats that numbers have under those references, one for each subset.
    pub rebased: Vec<Storage>,
    pub warnings: Vec<Warning>,
    /// Every new reference, in wire order.
    definitions: Vec<Definition>,
    variants: Vec<Variant>,
    variant_sites: HashMap<Variant, u32>,
    /// The positions of quality values and markers in order, each with that of its item.
    ties: Vec<(u32, u32)>,
}

impl Store {
    pub fn reset(&mut self, subsets: usize, is_compressed: bool) {
        self.subsets = subsets;
        self.is_compressed = is_compressed;
        self.values.clear();
        self.ends.clear();
        self.narrow_len = 0;
        self.wide.clear();
        self.table_columns.clear();
        self.text.clear();
        self.references.clear();
        self.rebased.clear();
        self.warnings.clear();
        self.definitions.clear();
        self.variants.clear();
        self.variant_sites.clear();
        self.ties.clear();
    }

    pub fn warn(&mut self, warning: Warning) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Notes a new reference of the subset that is being read.
    pub fn define(&mut self, descriptor: Descriptor, reference: NewReference) {
        self.definitions.push(Definition { subset: self.ends.len(), descriptor, reference });
    }

    /// The new references of `subset`, each with its element.
    pub fn new_references(&self, subset: usize) -> impl Iterator<Item = (Descriptor, i64)> {
        let holder = if self.is_compressed { 0 } else { subset };
        let first = self.definitions.partition_point(|definition| definition.subset < holder);
        let own = self.definitions[first..].iter().take_while(move |it| it.subset == holder);
        own.map(move |Definition { descriptor, reference, .. }| {
            let each = reference.each.map(|start| self.references[start as usize + subset]);
            (*descriptor, each.unwrap_or(reference.greatest))
        })
    }

    /// The site index that stands for `variant`.
    pub fn intern(&mut self, plan: &Plan, variant: Variant) -> u32 {
        let next = (plan.sites.len() + self.variants.len()) as u32;
        // Most often it is the one before, and that needs no hashing.
        if self.variants.last() == Some(&variant) {
            return next - 1;
        }
        *self.variant_sites.entry(variant).or_insert_with(|| {
            self.variants.push(variant);
            next
        })
    }

    /// How `value` is stored in all subsets.
    pub fn variant_of(&self, plan: &Plan, value: StoredValue) -> Variant {
        let index = value.site_index();
        match plan.sites.get(index) {
            Some(site) => Variant { site: index as u32, storage: site.storage, references: None },
            None => self.variants[index - plan.sites.len()],
        }
    }

    /// The site of `value`, and how it is stored in `subset`.
    #[inline(always)]
    pub fn site<'a>(
        &'a self,
        plan: &'a Plan,
        value: StoredValue,
        subset: usize,
    ) -> (&'a Site, &'a Storage) {
        let index = value.site_index();
        match plan.sites.get(index) {
            Some(site) => (site, &site.storage),
            None => {
                let Variant { site, ref storage, references } =
                    self.variants[index - plan.sites.len()];
                let own = references.map(|start| &self.rebased[start as usize + subset]);
                (&plan.sites[site as usize], own.unwrap_or(storage))
            }
        }
    }

    #[inline(always)]
    pub fn raw(&self, value: StoredValue, subset: usize) -> u64 {
        match (value.is_column(), value.raw & StoredValue::WIDE) {
            (false, _) => value.raw,
            (true, 0) => self.narrow[value.raw as usize + subset].into(),
            (true, _) => self.wide[(value.raw ^ StoredValue::WIDE) as usize + subset],
        }
    }

    /// Room for a narrow column of `len` raw values, and where it starts.
    pub fn add_narrow(&mut self, len: usize) -> (usize, &mut [u32]) {
        let start = self.narrow_len;
        self.narrow_len += len;
        if self.narrow.len() < self.narrow_len {
            self.narrow.resize(self.narrow_len, 0);
        }
        (start, &mut self.narrow[start..self.narrow_len])
    }

    /// Notes the format of `value`, which is about to be pushed.
    #[inline(always)]
    pub fn note_format(&mut self, value: StoredValue, format: Format) {
        if value.is_column() && value.raw & StoredValue::WIDE == 0 {
            let column = TableColumn::new(self.values.len(), value.raw as usize, format);
            self.table_columns.extend(column);
        }
    }

    /// The columns that vectors can turn into doubles, and their raw values.
    pub fn table_columns(&self) -> (&[TableColumn], &[u32]) {
        (&self.table_columns, &self.narrow)
    }

    /// The raw value that all subsets share, if they do.
    pub fn shared(&self, value: StoredValue) -> Option<u64> {
        let first = self.raw(value, 0);
        let differs = |subset| self.raw(value, subset) != first;
        (!value.is_column() || !(1..self.subsets).any(differs)).then_some(first)
    }

    /// The latest raw value, if all subsets share it.
    pub fn last_if_shared(&self) -> Option<u64> {
        self.shared(*self.values.last()?)
    }

    pub fn text_handle(start: usize, len_octets: u16) -> u64 {
        (start as u64) << 16 | u64::from(len_octets)
    }

    pub fn text(&self, handle: u64) -> &[u8] {
        let start = (handle >> 16) as usize;
        let len_octets = usize::from(handle as u16);
        &self.text[start..][..len_octets]
    }

    /// Notes that the next value is about the one at position `item`.
    pub fn tie_next_to(&mut self, item: u32) {
        self.ties.push((self.values.len() as u32, item));
    }

    /// The position of the value that the one at `position` is about.
    pub fn item_of(&self, position: usize) -> Option<usize> {
        let index = self.ties.binary_search_by_key(&position, |&(tied, _)| tied as usize).ok()?;
        Some(self.ties[index].1 as usize)
    }

    #[inline]
    pub fn positions_of(&self, subset: usize) -> Range<usize> {
        if self.is_compressed || subset == 0 {
            return 0..self.ends[0];
        }
        self.ends[subset - 1]..self.ends[subset]
    }
}
