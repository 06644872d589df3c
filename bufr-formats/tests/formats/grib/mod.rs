//! GRIB2, on synthetic messages and on the corpus.

mod build;
mod corpus;

use bufr_formats::grib::{Error, Field, Reader};
use build::{Parts, message, pack, png};

/// JPEG 2000, written by ecCodes: 500 + 10 n² at point n.
const CLOUD_TOP: &[u8] = include_bytes!("../../../../samples/synthetic-cloud-top.grib2");

/// `inspect` of each field, and the error of each damaged message.
fn each_field<T>(
    input: &[u8],
    inspect: impl Fn(&Field<'_>) -> Result<T, Error>,
) -> Vec<Result<T, Error>> {
    let mut reader = Reader::new(input);
    let mut results = Vec::new();
    while let Some(message) = reader.next_message() {
        match message.and_then(|message| message.fields()) {
            Ok(fields) => results.extend(fields.iter().map(&inspect)),
            Err(error) => results.push(Err(error)),
        }
    }
    results
}

/// The values of each field, or its error, as text.
fn printed(input: &[u8]) -> Vec<String> {
    let results = each_field(input, |field| Ok(format!("{:?}", field.values()?)));
    results.into_iter().map(|result| result.unwrap_or_else(|error| error.to_string())).collect()
}

fn values(input: &[u8]) -> Vec<f64> {
    each_field(input, |field| field.values()).remove(0).unwrap()
}

#[test]
fn random_integers_come_back_at_every_width() {
    let mut random = fastrand::Rng::with_seed(1);
    for bits in 1..=53 {
        let width = random.usize(1..20);
        let count = width * random.usize(1..6);
        let mut integers: Vec<_> = (0..count).map(|_| random.u64(..1 << bits)).collect();
        // All ones is an ordinary value, unlike in BUFR.
        integers[0] = (1 << bits) - 1;
        let expected: Vec<_> = integers.iter().map(|&integer| integer as f64).collect();
        let simple = Parts::new(0, count as u32, bits, pack(&integers, bits));
        assert_eq!(values(&simple.message()), expected, "{bits} bits");
        if [1, 2, 4, 8, 16, 24, 32].contains(&bits) {
            let picture = Parts::new(41, count as u32, bits, png(&integers, width, bits));
            assert_eq!(values(&picture.message()), expected, "PNG of {bits} bits");
        }
    }
}

#[test]
fn jpeg_2000_is_unpacked() {
    let expected: Vec<_> = (0..24).map(|point| f64::from(500 + 10 * point * point)).collect();
    assert_eq!(values(CLOUD_TOP), expected);
}

#[test]
fn the_depth_comes_from_the_picture() {
    let parts = Parts::new(41, 2, 12, png(&[4095, 7], 2, 16));
    assert_eq!(values(&parts.message()), [4095.0, 7.0]);
}

#[test]
fn scales_have_a_sign_bit() {
    let parts = Parts { reference: 100.0, ..Parts::new(0, 2, 8, vec![0, 6]) };
    let quarters_in_tenths = Parts { binary_scale: 0x8002, decimal_scale: 1, ..parts.clone() };
    assert_eq!(values(&quarters_in_tenths.message()), [10.0, 10.15]);
    let fours_in_hundreds = Parts { binary_scale: 2, decimal_scale: 0x8002, ..parts };
    assert_eq!(values(&fours_in_hundreds.message()), [10_000.0, 12_400.0]);
}

#[test]
fn a_constant_field_is_its_reference_value() {
    for (decimal_scale, is_ambiguous) in [(0, false), (2, true)] {
        let parts = Parts { reference: 273.5, decimal_scale, ..Parts::new(40, 3, 0, vec![]) };
        let read =
            each_field(&parts.message(), |it| Ok((it.values()?, it.is_ambiguous_constant())));
        assert_eq!(*read[0].as_ref().unwrap(), (vec![273.5; 3], is_ambiguous));
    }
}

#[test]
fn later_fields_keep_the_grid_and_may_reuse_a_bitmap() {
    let first =
        Parts { packed: 2, bitmap: vec![0, 0b0101_0000], ..Parts::new(0, 4, 8, vec![1, 2]) };
    let whole = Parts::new(0, 4, 8, vec![3, 4, 5, 6]);
    let reusing = Parts { bitmap: vec![254], data: vec![7, 8], ..first.clone() };
    let later = [whole, reusing].map(|parts| parts.sections_on_the_same_grid()).concat();
    assert_eq!(
        printed(&message(&[first.sections(), later].concat())),
        ["[NaN, 1.0, NaN, 2.0]", "[3.0, 4.0, 5.0, 6.0]", "[NaN, 7.0, NaN, 8.0]"]
    );
}

#[test]
fn parameters_and_the_earth_have_names() {
    let describe = |earth, category_and_number| {
        let parts = Parts { earth, category_and_number, ..Parts::new(0, 1, 0, vec![]) };
        let text = |it: &Field<'_>| Ok(format!("{}; {}", it.parameter(), it.earth().unwrap()));
        each_field(&parts.message(), text).remove(0).unwrap()
    };
    let mut earth = [3, 0, 0, 0, 0, 9, 1, 0, 0, 0xf9, 0x25, 1, 0, 0, 0xf8, 0x50];
    assert_eq!(
        describe(earth, [1, 2]),
        "3.1.2 Cloud top height (m); spheroid of 6378100 by 6356800 m"
    );
    earth[0] = 7;
    assert_eq!(describe(earth, [0, 8]), "3.0.8 Pixel scene type; spheroid of 6378.1 by 6356.8 m");
    earth[0] = 1;
    assert_eq!(describe(earth, [9, 9]), "3.9.9; sphere of 9 m");
}

#[test]
fn faults_say_what_would_fit() {
    let simple = Parts::new(0, 4, 8, vec![1, 2, 3, 4]);
    let cases = [
        (Parts { template: 42, ..simple.clone() }, "has CCSDS packing (template 5.42), and only"),
        (Parts { packed: 3, ..simple.clone() }, "states 3 values, but 4 points"),
        (Parts { bits: 9, ..simple.clone() }, "Section 7 has 9 octets, and needs at least 10"),
        (Parts { bits: 64, ..simple.clone() }, "64 bits cannot be unpacked; up to 57"),
        (
            Parts { bitmap: vec![0], ..simple.clone() },
            "Section 6 has 6 octets, and needs at least 7",
        ),
        (Parts { bitmap: vec![254], ..simple.clone() }, "an earlier bitmap"),
        (Parts { bitmap: vec![7], ..simple.clone() }, "bitmap 7 of its centre"),
        (Parts { reference: f32::NAN, ..simple.clone() }, "a double cannot hold"),
        (Parts { template: 40, ..simple }, "JPEG 2000 picture cannot be decoded"),
        (Parts::new(41, 4, 8, png(&[0; 6], 3, 8)), "3 by 2 pixels, but the field has 4"),
        (Parts::new(0, u32::MAX, 0, vec![]), "4294967295 points, and the limit is 67108864"),
    ];
    for (parts, expected) in cases {
        let error = printed(&parts.message()).remove(0);
        assert!(error.contains(expected), "no `{expected}` in: {error}");
    }
}

#[test]
fn the_size_of_a_code_stream_is_checked_before_decoding() {
    let mut octets = CLOUD_TOP.to_vec();
    let stream = octets.windows(4).position(|it| it == [0xff, 0x4f, 0xff, 0x51]).unwrap();
    octets[stream + 9] = 1;
    assert_eq!(
        printed(&octets),
        ["the picture states 65542 by 4 pixels, but the field has 24 values"]
    );
}

#[test]
fn reading_goes_on_after_junk_and_damage() {
    let sound = Parts::new(0, 1, 8, vec![5]).message();
    let edition_1 = b"GRIB\0\0\x14\x01........7777";
    // The junk puts a marker across two reads.
    let junk = vec![b'G'; (1 << 16) - 2];
    let cut = &sound[..40];
    let input = [&junk, &sound[..], b"a GRIB file follows", edition_1, cut, &sound, cut].concat();
    let read = printed(&input);
    let expected = ["[5.0]", "edition 1", "does not end with 7777", "[5.0]", "ends after 40"];
    assert_eq!(read.len(), expected.len(), "{read:?}");
    for (read, expected) in read.iter().zip(expected) {
        assert!(read.contains(expected), "no `{expected}` in: {read}");
    }
}

#[test]
fn a_damaged_png_never_gives_other_values() {
    let mut random = fastrand::Rng::with_seed(2);
    let integers: Vec<_> = (0..60).map(|_| random.u64(..1000)).collect();
    let sound = Parts::new(41, 60, 16, png(&integers, 10, 16));
    let expected = values(&sound.message());
    for _ in 0..500 {
        let damaged = Parts { data: crate::damaged(&sound.data, &mut random), ..sound.clone() };
        if let Ok(read) = each_field(&damaged.message(), |field| field.values()).remove(0) {
            assert_eq!(read, expected);
        }
    }
}

#[test]
fn a_damaged_message_gives_an_error_or_a_value_for_each_point() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..2000 {
        let damaged = crate::damaged(CLOUD_TOP, &mut random);
        let counts = each_field(&damaged, |it| Ok([it.values_within(1000)?.len(), it.points()]));
        for [values, points] in counts.into_iter().flatten() {
            assert_eq!(values, points);
        }
    }
}
