//! Bad messages and bad values get errors that say what and where.

use bufr_runtime::columns::Columns;
use bufr_runtime::{Decode, Encode, Error, ErrorKind, Message, View};
use bufr_templates::gnss::Observation;
use bufr_templates::ro::{self, Occultation, OccultationColumns};
use bufr_tests::constructs::{NestedCounts, Repeated};
use bufr_tests::reference::wrap;

use crate::{NETWORK, OCCULTATION, decode, header, parse};

#[test]
fn an_error_is_small() {
    assert!(size_of::<Error>() <= 112, "{}", size_of::<Error>());
}

#[test]
fn every_truncation_of_the_data_is_refused_by_every_reader() {
    let whole = parse(NETWORK);
    for len in 0..whole.data().len() {
        let cut = wrap(Observation::DESCRIPTORS, whole.header(), 16, &whole.data()[..len]);
        let error = Observation::decode(&parse(&cut)).unwrap_err();
        assert!(
            matches!(error.kind(), ErrorKind::DataEnded { .. }) && error.bit().is_some(),
            "{error}"
        );
        assert!(Observation::views(&parse(&cut)).is_err());
    }
    let whole = parse(OCCULTATION);
    for len in (0..whole.data().len()).rev().step_by(37) {
        let cut = wrap(Occultation::DESCRIPTORS, whole.header(), 1, &whole.data()[..len]);
        assert!(
            Occultation::decode(&parse(&cut)).is_err() && Occultation::views(&parse(&cut)).is_err()
        );
        assert!(OccultationColumns::default().append(&parse(&cut)).is_err());
    }
}

#[test]
fn data_that_ends_early_names_the_place() {
    let whole = parse(OCCULTATION);
    // 757 bits precede the levels, each level has 334, and 75 of those precede its signals.
    let cut = wrap(Occultation::DESCRIPTORS, whole.header(), 1, &whole.data()[..4000]);
    assert_eq!(
        Occultation::decode(&parse(&cut)).unwrap_err().to_string(),
        "subset 1: bending_levels[93].signals: Section 4 ends early: 252 more bits are needed and 106 are left \
         (at octet 4030, bit 7 of the message)"
    );
}

#[test]
fn a_count_is_checked_before_anything_is_sized_by_it() {
    let bytes = wrap(
        NestedCounts::DESCRIPTORS,
        &header::<NestedCounts>(false),
        1,
        &[1, 0x07, 0xff, 0xf8, 0, 0],
    );
    let measured = allocation_counter::measure(|| {
        let error = NestedCounts::decode(&parse(&bytes)).unwrap_err();
        assert!(
            matches!(error.kind(), ErrorKind::DataEnded { needed_bits: 524_280, .. }),
            "{error}"
        );
    });
    assert!(measured.bytes_max < 1000);
}

#[test]
fn a_small_message_cannot_claim_billions_of_values() {
    // 65,535 compressed subsets, each with a repetition of 65,535.
    let data = [0, 0, 0, 0x7f, 0xff, 0x80, 0, 0, 0, 0, 0, 0];
    let bytes = wrap(Repeated::DESCRIPTORS, &header::<Repeated>(true), 65_535, &data);
    let limit = ErrorKind::TooManyValues { limit: Message::DEFAULT_MAX_VALUES };
    assert_eq!(Repeated::decode(&parse(&bytes)).unwrap_err().kind(), limit);
    assert_eq!(Repeated::views(&parse(&bytes)).unwrap_err().kind(), limit);
}

#[test]
fn a_compressed_count_may_have_increments_only_if_they_agree() {
    // A count of base 0 with increments of two bits, for 300 subsets; then a constant minute.
    let message = |last: u8| {
        let data = [&[0, 0b0000_1000][..], &[0; 74], &[last << 2, 0, 0]].concat();
        wrap(NestedCounts::DESCRIPTORS, &header::<NestedCounts>(true), 300, &data)
    };
    assert_eq!(decode::<NestedCounts>(&message(0)).len(), 300);
    let bytes = message(1);
    let refusals = [
        NestedCounts::decode(&parse(&bytes)).err(),
        NestedCounts::decode_each(&parse(&bytes), |_| {}).err(),
        NestedCounts::decode_subset(&parse(&bytes), 7).err(),
        NestedCounts::views(&parse(&bytes)).err(),
    ];
    for error in refusals.map(Option::unwrap) {
        assert_eq!((error.kind(), error.subset()), (ErrorKind::VariesBetweenSubsets, Some(299)));
    }
}

#[test]
fn the_limit_counts_values() {
    assert!(Occultation::decode(&parse(OCCULTATION).with_max_values(6547)).is_ok());
    let short = parse(OCCULTATION).with_max_values(6546);
    let limit = ErrorKind::TooManyValues { limit: 6546 };
    assert_eq!(Occultation::decode(&short).unwrap_err().kind(), limit);
    assert_eq!(OccultationColumns::default().append(&short).unwrap_err().kind(), limit);
}

#[test]
fn a_failed_encoding_names_the_field_and_leaves_the_buffer_alone() {
    let mut subsets = decode::<Occultation>(OCCULTATION);
    subsets.push(subsets[0].clone());
    subsets[1].bending_levels[3].signals.extend([ro::Signal::default(); 253]);
    let mut out = b"earlier".to_vec();
    let mut fault = |compressed| {
        Occultation::encode_into(&header::<Occultation>(compressed), &subsets, &mut out)
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        fault(false),
        "subset 2: bending_levels[3].signals: there are 256 items; 255 would fit"
    );
    assert!(
        fault(true)
            .starts_with("subset 2: bending_levels[3].signals: compressed subsets must share")
    );
    assert_eq!(out, b"earlier");
}

#[test]
fn a_short_buffer_tells_the_size_needed() {
    let subsets = decode::<Observation>(NETWORK);
    let message = parse(NETWORK);
    for available in (0..NETWORK.len()).rev().step_by(7) {
        let error =
            Observation::encode_to_slice(message.header(), &subsets, &mut vec![0; available])
                .unwrap_err();
        assert_eq!(error.kind(), ErrorKind::BufferTooSmall { needed: NETWORK.len(), available });
    }
    let mut exact = vec![0xaa; NETWORK.len()];
    assert_eq!(
        Observation::encode_to_slice(message.header(), &subsets, &mut exact),
        Ok(NETWORK.len())
    );
    assert_eq!(exact, NETWORK);
}
