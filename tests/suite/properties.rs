//! Generated packers against the bit-at-a-time reference, over random values, counts and alignments.

use bufr_dynamic::Decoder;
use bufr_runtime::__private::InstructionSet;
use bufr_runtime::Message;
use bufr_tests::agree::Subject;
use bufr_tests::constructs;

use crate::BUNDLED;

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
