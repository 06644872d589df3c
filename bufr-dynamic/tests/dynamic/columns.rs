//! Compressed columns that are long enough for vectors, on every instruction set.

use bufr_dynamic::Decoder;
use bufr_runtime::__private::InstructionSet;
use fastrand::Rng;

use crate::{sample, values};

/// A column of random increments, and its values as [`values`] spells them.
fn column(width: u32, subsets: u16, rng: &mut Rng) -> (String, Vec<String>) {
    let all_ones = (1u64 << width) - 1;
    let base = rng.u64(..all_ones) >> rng.u32(..width);
    let increment_width = rng.u32(..=width + 1);
    let missing = (1 << increment_width) - 1;
    let mut data = format!("{base}:{width} {increment_width}:6");
    let value = |_| {
        let increment = rng.u64(..=missing.min(all_ones - base));
        let increment = if rng.u8(..8) == 0 { missing } else { increment };
        data += &format!(" {increment}:{increment_width}");
        let is_missing =
            increment_width > 0 && increment == missing || base + increment == all_ones;
        if is_missing { "-".into() } else { (base + increment).to_string() }
    };
    let spelt = (0..subsets).map(value).collect();
    (data, spelt)
}

#[test]
fn columns_of_any_width_and_length_give_their_values_and_doubles() {
    // It still holds the message before, so a value that is left out shows.
    let mut decoder = Decoder::new();
    for set in InstructionSet::available() {
        set.force();
        let mut rng = Rng::with_seed(1);
        for subsets in [1, 7, 8, 9, 41, 64, 130].repeat(10) {
            let widths = [(); 6].map(|()| rng.u32(2..=50));
            // 0 04 002 has 4 bits, and neither scale nor reference.
            let descriptors = widths.map(|width| format!("201{} 004002 ", 124 + width)).concat();
            let columns = widths.map(|width| column(width, subsets, &mut rng));
            let message = columns.iter().fold(sample(&descriptors, ""), |all, it| all.then(&it.0));
            let row = |subset: usize| columns.each_ref().map(|it| &*it.1[subset]).join(" ");
            let expected = Vec::from_iter((0..subsets.into()).map(row)).join(" | ");
            assert_eq!(message.compressed(subsets).with(&mut decoder, values), expected);
        }
    }
}

#[test]
fn a_sum_beyond_the_width_is_found_anywhere_in_a_long_column() {
    for set in InstructionSet::available() {
        set.force();
        for subset in [0, 7, 50, 99] {
            let mut increments = ["1:20"; 100];
            increments[subset] = "2:20";
            let message = sample("201156 004002", "4294967294:32 20:6").then(&increments.join(" "));
            assert!(message.compressed(100).values().contains("exceeds its element's 32 bits"));
        }
    }
}

#[test]
fn a_long_column_takes_the_reference_of_each_subset() {
    let message = sample("203010 007001 203255 007001 001015", "0:10 5:6")
        .then(&String::from_iter((0..20).map(|subset| format!("{subset}:5 "))))
        .then("100:15 2:6")
        .then(&"0:2 1:2 ".repeat(10))
        .text("", 20)
        .then("1:6")
        .text(&"AB".repeat(10), 20);
    let row = |subset: usize| format!("{} {}", 100 + subset + subset % 2, ["A", "B"][subset % 2]);
    assert_eq!(message.compressed(20).values(), Vec::from_iter((0..20).map(row)).join(" | "));
}
