//! Replications that are counted by a local element of class 31.

use bufr_derive::Bufr;
use bufr_runtime::columns::Columns;
use bufr_runtime::schema::{Describe, Member};
use bufr_runtime::{Decode, Encode, ErrorKind, View};
use bufr_tests::agree::Subject;
use bufr_tests::reference::wrap;

use crate::{decode, encode, header, parse};
use compiled::{Mixed, Nothing, NothingColumns, Pixels, PixelsColumns};

mod compiled {
    #![allow(dead_code, reason = "the checks reach most fields only through their schemas")]
    bufr_runtime::include_module!("local_counts");
}

#[derive(Bufr, Debug, PartialEq)]
#[bufr(template = "101000 031200 030002", tables = "src/random/local.csv")]
struct Picked {
    #[bufr("030002")]
    pixels: Vec<Option<u8>>,
}

fn message_of<T: Encode>(data: &[u8], compressed: bool) -> Vec<u8> {
    wrap(T::DESCRIPTORS, &header::<T>(compressed), 1, data)
}

#[test]
fn every_reader_takes_a_count_of_32_bits() {
    let bytes = message_of::<Pixels>(&[0, 0, 0, 3, 10, 20, 30], false);
    let picked = decode::<Picked>(&bytes);
    assert_eq!(picked, [Picked { pixels: vec![Some(10), Some(20), Some(30)] }]);
    assert_eq!(parse(&encode(&picked, false)).data(), [0, 0, 0, 3, 10, 20, 30]);

    let view = Pixels::views(&parse(&bytes)).unwrap().next().unwrap();
    let viewed: Vec<_> = view.pixel_value8_bits().map(|pixel| pixel.get()).collect();
    assert_eq!(viewed, [Some(10.0), Some(20.0), Some(30.0)]);
}

#[test]
fn a_list_can_be_longer_than_16_bits_allow() {
    let pixels: Vec<_> = (0..70_000).map(|index| Some((index % 251) as u8)).collect();
    let picked = [Picked { pixels }];
    let bytes = encode(&picked, false);
    assert_eq!(parse(&bytes).data()[..6], [0, 1, 0x11, 0x70, 0, 1]);
    assert_eq!(decode::<Picked>(&bytes), picked);
    assert_eq!(
        Pixels::views(&parse(&bytes)).unwrap().next().unwrap().pixel_value8_bits().len(),
        70_000
    );

    let mut columns = PixelsColumns::default();
    columns.append(&parse(&bytes)).unwrap();
    assert_eq!(columns.pixel_value8_bits.count(0), Some(70_000));
    assert_eq!(columns.encode(&header::<Picked>(false)).unwrap(), bytes);
}

#[test]
fn a_count_beyond_the_data_is_refused_before_anything_is_sized_by_it() {
    for compressed in [false, true] {
        let bytes = message_of::<Pixels>(&[0xff, 0xff, 0xff, 0xff, 0, 0, 0], compressed);
        let message = parse(&bytes).with_max_values(usize::MAX);
        let mut refusals = Vec::new();
        let memory = allocation_counter::measure(|| {
            refusals.push(Pixels::decode(&message).unwrap_err().kind());
            refusals.push(Picked::decode(&message).unwrap_err().kind());
            refusals.push(Pixels::views(&message).unwrap_err().kind());
            refusals.push(PixelsColumns::default().append(&message).unwrap_err().kind());
        });
        assert!(refusals.iter().all(|kind| matches!(kind, ErrorKind::DataEnded { .. })));
        assert!(memory.bytes_max < 1 << 20, "{memory:?}");
    }
}

#[test]
fn a_count_of_passes_over_nothing_meets_the_limit() {
    for compressed in [false, true] {
        let bytes = message_of::<Nothing>(&[0xff, 0xff, 0xff, 0xff, 0], compressed);
        let message = parse(&bytes);
        let refusals = [
            Nothing::decode(&message).unwrap_err().kind(),
            Nothing::views(&message).unwrap_err().kind(),
            NothingColumns::default().append(&message).unwrap_err().kind(),
        ];
        assert!(refusals.iter().all(|kind| matches!(kind, ErrorKind::TooManyValues { .. })));
    }
}

#[test]
fn the_schema_names_the_true_factors() {
    let factors = Mixed::SCHEMA.members.iter().filter_map(|member| match member {
        Member::Replication(replication) => Some(replication.factor?.to_string()),
        Member::Field(_) => None,
    });
    assert_eq!(Vec::from_iter(factors), ["031202", "031001", "031201"]);
}

#[test]
fn counts_of_every_width_match_the_reference() {
    for subject in [Subject::of::<Pixels>(), Subject::of::<Mixed>()] {
        subject.check_random(0..40, &[1, 2, 3, 9, 17]);
    }
}
