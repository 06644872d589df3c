//! Handing out a mapping's counts, bitmap bits and new references as the layout asks for them.

use std::collections::HashMap;

use bufr_runtime::Descriptor;

use super::definition::{BITMAP_LIST, COUNT_LISTS, REFERENCE_LIST, Source};
use super::{Mapping, Warning};

const BITMAP_BIT: Descriptor = Descriptor::new(0, 31, 31);

pub(super) struct Lists<'a> {
    counts: List<'a>,
    counts_by_factor: [List<'a>; 3],
    bitmap_bits: List<'a>,
    pub new_references: List<'a>,
    /// The whole constants of the data's entries, by key. They serve where a list has run out.
    constants: HashMap<&'a str, i64>,
}

pub(super) struct List<'a> {
    name: &'static str,
    numbers: &'a [i64],
    taken: usize,
}

impl List<'_> {
    pub fn next(&mut self) -> Option<i64> {
        self.taken += 1;
        self.numbers.get(self.taken - 1).copied()
    }
}

impl<'a> Lists<'a> {
    pub fn new(mapping: &'a Mapping) -> Self {
        let list = |name, numbers: &'a Vec<i64>| List { name, numbers, taken: 0 };
        let structure = &mapping.structure;
        // In reverse, so that the first of two entries is the one that stays.
        let constants = mapping.data.iter().rev().filter_map(|entry| match &entry.value {
            Source::Constant(text) => Some((entry.key.as_str(), text.parse().ok()?)),
            Source::Column { .. } => None,
        });
        Self {
            counts: list("the list of counts", &structure.counts),
            counts_by_factor: std::array::from_fn(|factor| {
                list(COUNT_LISTS[factor], &structure.counts_by_factor[factor])
            }),
            bitmap_bits: list(BITMAP_LIST, &structure.bitmap_bits),
            new_references: list(REFERENCE_LIST, &structure.new_references),
            constants: constants.collect(),
        }
    }

    /// The next count or bitmap bit, which has this `descriptor` and ranked `key`. Unless the mapping
    /// says otherwise, a replication has one item, and a bitmap selects every value.
    pub fn next(&mut self, descriptor: Descriptor, key: &str) -> i64 {
        let constant = self.constants.get(key).copied();
        if descriptor == BITMAP_BIT {
            return self.bitmap_bits.next().or(constant).unwrap_or(0);
        }
        let by_factor = self.counts_by_factor.get_mut(usize::from(descriptor.y()));
        self.counts.next().or(by_factor.and_then(List::next)).or(constant).unwrap_or(1)
    }

    /// A warning for each list that has numbers left.
    pub fn spare(&self) -> impl Iterator<Item = Warning> {
        let others = [&self.counts, &self.bitmap_bits, &self.new_references];
        let lists = self.counts_by_factor.iter().chain(others);
        lists.filter(|list| list.taken < list.numbers.len()).map(|list| Warning::SpareNumbers {
            list: list.name,
            given: list.numbers.len(),
            needed: list.taken,
        })
    }
}
