//! Generated packers against the bit-at-a-time reference, over random values, counts and alignments.

use bufr_dynamic::Decoder;
use bufr_runtime::__private::InstructionSet;
use bufr_runtime::{Decimal, Encode, Marker, Message};
use bufr_tests::agree::Subject;
use bufr_tests::{constructs, reference};

use crate::{BUNDLED, decode, encode, header};

#[test]
fn every_construct_matches_the_reference_on_every_instruction_set() {
    for set in InstructionSet::available() {
        set.force();
        for subject in constructs::ALL {
            subject.check_random(0..60, &[1, 2, 3, 9, 0, 17]);
        }
    }
}

#[test]
fn messages_of_more_subsets_than_one_chunk_match_the_reference() {
    for subject in constructs::ALL {
        subject.check_random(0..2, &[530]);
    }
}

#[test]
fn every_construct_is_read_as_other_encoders_compress_it() {
    for subject in constructs::ALL {
        subject.check_loose(0..24, &[2, 3, 9, 17]);
    }
    // Structs are read in blocks of subsets, and each block must find its own references.
    Subject::of::<constructs::References>().check_loose(0..3, &[530]);
}

#[test]
fn every_bundled_template_matches_the_reference() {
    for subject in BUNDLED {
        subject.check_random(0..8, &[1, 2, 5, 1]);
    }
}

#[test]
fn damaged_data_is_read_alike_or_refused_by_all() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut decoder = Decoder::new();
    for subject in constructs::ALL.iter().chain(&BUNDLED[..3]) {
        for sample in subject.check_random(0..4, &[3]) {
            for _ in 0..40 {
                let mut bytes = sample.bytes.clone();
                let at = rng.usize(30..bytes.len() - 4);
                bytes[at] ^= 1 << rng.u8(..8);
                if let Ok(message) = Message::parse(&bytes) {
                    subject.check_damaged(&message, &mut decoder);
                }
            }
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn real_messages_read_as_the_dynamic_decoder_reads_them() {
    let mut decoder = Decoder::new();
    for path in ["ro", "gnss", "rass", "satellite"].into_iter().flat_map(bufr_tests::corpus) {
        let bytes = std::fs::read(&path).unwrap();
        let name = path.display().to_string();
        for message in bufr_runtime::messages(&bytes).map(Result::unwrap) {
            let subject = BUNDLED.iter().find(|subject| (subject.fits)(&message)).expect(&name);
            subject.check_message(&message, &mut decoder, &name);
        }
    }
}

/// A compressed or uncompressed message of `T` whose data is `fields`, each a value and its width.
pub fn packed<T: Encode>(fields: &[(u64, u32)], subsets: usize, compressed: bool) -> Vec<u8> {
    let bits_of = |&(value, width): &(u64, u32)| (0..width).rev().map(move |bit| value >> bit & 1);
    let bits: Vec<_> = fields.iter().flat_map(bits_of).collect();
    let octet = |bits: &[u64]| (0..8).rev().zip(bits).map(|(at, bit)| (bit << at) as u8).sum();
    let data: Vec<u8> = bits.chunks(8).map(octet).collect();
    reference::wrap(T::DESCRIPTORS, &header::<T>(compressed), subsets, &data)
}

#[test]
fn a_marker_is_no_item_of_a_later_bitmap() {
    // The second bitmap covers temperature, block number, the first bitmap and pressure.
    let fields = [(27_315, 16), (3, 7), (0, 1), (4, 7), (9_900, 14), (0b0111, 4), (30_150, 16)];
    let bytes = packed::<constructs::BitmapPastMarker>(&fields, 1, false);
    let subsets = decode::<constructs::BitmapPastMarker>(&bytes);
    assert_eq!(subsets[0].substituted_value_2, Marker::Number(Decimal::new(3015, 1)));
    assert_eq!(encode(&subsets, false), bytes);
}

#[derive(bufr_derive::Bufr, Debug)]
#[bufr(template = "203010 007001 203255 007001")]
struct Rebased {
    #[bufr("007001", rank = 2)]
    height: Option<f64>,
}

#[test]
fn a_struct_reads_the_new_reference_of_its_own_subset() {
    // The references are 100, -3 and 100, and all subsets store 20.
    let references = [(100, 10), (9, 6), (0, 9), (415, 9), (0, 9)];
    let bytes = packed::<Rebased>(&[&references[..], &[(20, 15), (0, 6)]].concat(), 3, true);
    let heights: Vec<_> = decode::<Rebased>(&bytes).iter().map(|subset| subset.height).collect();
    assert_eq!(heights, [Some(120.0), Some(17.0), Some(120.0)]);

    let bare = packed::<Rebased>(&[(5, 10), (896, 15), (5, 6), (0, 5), (1, 5)], 2, true);
    let heights: Vec<_> = decode::<Rebased>(&bare).iter().map(|subset| subset.height).collect();
    assert_eq!(heights, [Some(901.0), Some(902.0)]);
}
