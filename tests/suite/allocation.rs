//! Warm buffers need no allocation.

use bufr_runtime::columns::Columns;
use bufr_runtime::{List, View};
use bufr_templates::{gnss, ro};
use bufr_tests::agree::Generated;

use crate::{NETWORK, OCCULTATION, parse, random};

fn allocations(work: impl FnOnce()) -> u64 {
    allocation_counter::measure(work).count_total
}

/// The messages differ in their subsets, counts and compression.
fn check_warm<T: Generated>(sample: &[u8]) {
    let messages: Vec<_> = random::<T>(6).chain([sample.into()]).collect();
    let mut subsets = List::new();
    let mut columns = T::Columns::default();
    let mut out = Vec::new();
    let mut pass = || {
        for message in messages.iter().map(|bytes| parse(bytes)) {
            out.clear();
            T::decode_into(&message, &mut subsets).unwrap();
            T::encode_into(message.header(), &subsets, &mut out).unwrap();
            columns.clear();
            columns.append(&message).unwrap();
            columns.expand();
            columns.encode_into(message.header(), &mut out).unwrap();
        }
    };
    assert!(allocations(&mut pass) > 0);
    pass();
    assert_eq!(allocations(pass), 0);
}

#[test]
fn structs_and_columns_allocate_nothing_once_warm() {
    check_warm::<ro::Occultation>(OCCULTATION);
    check_warm::<gnss::Observation>(NETWORK);
}

#[test]
fn views_never_allocate() {
    let mut levels = 0;
    let count = allocations(|| {
        for occultation in ro::Occultation::views(&parse(OCCULTATION)).unwrap() {
            levels +=
                occultation.bending_levels().filter(|level| level.signals().len() == 3).count();
        }
    });
    assert_eq!((count, levels), (0, 200));
}
