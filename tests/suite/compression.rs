//! The shortcuts through compressed data, on messages that are built to take them.

use bufr_dynamic::Decoder;
use bufr_runtime::__private::InstructionSet;
use bufr_runtime::{Decode, ErrorKind, List, Number, Text};
use bufr_templates::gnss::{Delay, Observation};
use bufr_tests::agree::{Subject, same};
use bufr_tests::{constructs, flat};
use fastrand::Rng;

use crate::properties::packed;
use crate::{decode, encode, parse};

/// Around the sizes of a vector, a block of texts, a block of rows and a chunk.
const SIZES: [usize; 7] = [2, 8, 23, 52, 103, 257, 513];

#[test]
fn long_columns_match_the_reference_on_every_instruction_set() {
    for set in InstructionSet::available() {
        set.force();
        for subject in [
            Subject::of::<constructs::BigArray>(),
            Subject::of::<constructs::FixedInDelayed>(),
            Subject::of::<constructs::Precision>(),
            Subject::of::<constructs::Wide>(),
        ] {
            subject.check_loose(0..4, &[64, 261]);
            subject.check_random(1..2, &[100]);
        }
    }
}

/// Observations that share most of their delays. Each of the others differs in one subset only.
fn sparse_observations(subsets: usize, rng: &mut Rng) -> Vec<Observation> {
    let mut first = Observation::default();
    for item in &mut first.delays {
        item.delay = Number::from_raw(rng.u64(..1000)).unwrap();
    }
    let mut observations = vec![first; subsets];
    for _ in 0..rng.usize(..6) {
        let item: &mut Delay = &mut observations[rng.usize(..subsets)].delays[rng.usize(..25)];
        match rng.u8(..3) {
            0 => item.transmitter = Number::from_raw(rng.u64(..1000)).unwrap(),
            1 => item.delay = Number::MISSING,
            _ => item.delay_error = Number::from_raw(rng.u64(..1000)).unwrap(),
        }
    }
    observations
}

#[derive(bufr_derive::Bufr)]
#[bufr(template = "307022")]
struct AfterDelays {
    #[bufr("015035")]
    wet_delay: Option<f64>,
}

#[test]
fn shared_items_reach_every_subset_and_are_passed_over() {
    let mut rng = Rng::with_seed(1);
    let mut decoder = Decoder::new();
    // It still holds the message before, so a field that is left out shows.
    let mut read = List::new();
    for subsets in SIZES {
        let mut observations = sparse_observations(subsets, &mut rng);
        observations[1].zenith_wet_delay = Number::new(0.25).unwrap();
        let bytes = encode(&observations, true);
        let independent = flat::of_dynamic(decoder.decode(&parse(&bytes)).unwrap());
        same(&independent, &flat::of_structs(&observations), "written");
        Observation::decode_into(&parse(&bytes), &mut read).unwrap();
        same(&read, &observations, "read");

        let picked = decode::<AfterDelays>(&bytes).into_iter().map(|it| it.wet_delay);
        assert!(picked.eq(observations.iter().map(|it| it.zenith_wet_delay.get())));
    }
}

#[test]
fn a_fault_in_an_item_of_many_subsets_names_its_field_and_subset() {
    let mut observations = vec![Observation::default(); 300];
    for (subset, observation) in observations.iter_mut().enumerate() {
        observation.delays[3].azimuth = Number::from_raw(subset as u64).unwrap();
        observation.delays[3].delay_error = Number::from_raw(1020 + subset as u64 % 3).unwrap();
    }
    // Its increments have two bits, and reach the greatest value: so a greater base overflows.
    let sound = encode(&observations, true);
    let increments = (0..300).map(|subset| format!("{:02b}", subset % 3));
    let column = format!("{:010b}{:06b}{}", 1020, 2, String::from_iter(increments));
    let bits = String::from_iter(sound.iter().map(|octet| format!("{octet:08b}")));
    let two_of_base = bits.find(&column).unwrap() + 8;
    let mut damaged = sound.clone();
    damaged[two_of_base / 8] |= 0x80 >> (two_of_base % 8);
    for set in InstructionSet::available() {
        set.force();
        same(&decode::<Observation>(&sound), &observations, "read");
        let error = Observation::decode(&parse(&damaged)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::IncrementOverflow { width_bits: 10 });
        assert_eq!(error.subset(), Some(2));
        assert!(error.to_string().contains("delays[3].delay_error"), "{error}");
    }
}

#[derive(bufr_derive::Bufr, Debug, PartialEq)]
struct Names {
    #[bufr("001015")]
    plain: String,
    #[bufr("001019")]
    optional: Option<String>,
    #[bufr("001018")]
    exact: Text<5>,
}

/// Appends a column of differing texts of `len` octets, and returns them as they are stored.
fn text_column(
    fields: &mut Vec<(u64, u32)>,
    len: usize,
    subsets: usize,
    rng: &mut Rng,
) -> Vec<Vec<u8>> {
    let stored_len = rng.usize(1..=len);
    let mut texts: Vec<Vec<u8>> = (0..subsets)
        .map(|_| (0..stored_len).map(|_| b"aZ7-  \0"[rng.usize(..7)]).collect())
        .collect();
    // The two octets of a UTF-8 character, within one text or split between two, or one of Latin-1.
    let row = rng.usize(1..subsets);
    match rng.u8(..6) {
        0 if stored_len > 1 => texts[row][..2].copy_from_slice("ü".as_bytes()),
        1 => {
            texts[row - 1][stored_len - 1] = 0xc3;
            texts[row][0] = 0xbc;
        }
        2 => texts[row][0] = 0xfc,
        _ => {}
    }
    fields.extend(vec![(0, 8); len]);
    fields.push((stored_len as u64, 6));
    fields.extend(texts.iter().flatten().map(|&octet| (octet.into(), 8)));
    texts
}

#[test]
fn blocks_of_texts_are_padded_and_trimmed_like_single_texts() {
    let string = |octets: &[u8]| {
        let text = String::from_utf8(octets.into())
            .unwrap_or_else(|_| octets.iter().copied().map(char::from).collect());
        text.trim_end_matches([' ', '\0']).to_owned()
    };
    let mut rng = Rng::with_seed(2);
    let mut read = Vec::new();
    for subsets in SIZES.repeat(6) {
        let mut fields = Vec::new();
        let [plain, optional, exact] =
            [20, 32, 5].map(|len| text_column(&mut fields, len, subsets, &mut rng));
        let expected = (0..subsets).map(|row| Names {
            plain: string(&plain[row]),
            optional: Some(string(&optional[row])),
            exact: Text::from_bytes(&exact[row]).unwrap(),
        });
        Names::decode_into(&parse(&packed::<Names>(&fields, subsets, true)), &mut read).unwrap();
        same(&read, &Vec::from_iter(expected), "texts");
    }
}

#[derive(bufr_derive::Bufr, Debug)]
struct Block {
    #[bufr("001001")]
    number: u8,
}

#[test]
fn a_fault_in_a_long_column_names_its_subset() {
    let fault = |increments: &[(usize, u64)]| {
        let mut fields = vec![(100, 7), (6, 6)];
        fields.extend([(1, 6); 300]);
        for &(subset, increment) in increments {
            fields[2 + subset].0 = increment;
        }
        let error = Block::decode(&parse(&packed::<Block>(&fields, 300, true))).unwrap_err();
        (error.kind(), error.subset().unwrap())
    };
    let overflow = ErrorKind::IncrementOverflow { width_bits: 7 };
    for subset in [0, 9, 255, 256, 299] {
        assert_eq!(fault(&[(subset, 63)]), (ErrorKind::Missing, subset));
        assert_eq!(fault(&[(subset, 28)]), (overflow, subset));
    }
    assert_eq!(fault(&[(3, 63), (40, 28)]), (overflow, 40));
}
