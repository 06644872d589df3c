//! The encoder, against data that is put together bit by bit from the rules.

use bufr_dynamic::{
    Column, Compression, Decoder, Draft, EncodeErrorKind, EncodeWarning, Encoder, Input,
};
use bufr_runtime::{DateTime, Descriptor, Header, Message};

use crate::{Sample, sample, values};

const TIME: DateTime = DateTime::new(2026, 1, 15, 12, 30, 0);

fn descriptors(list: &str) -> Vec<Descriptor> {
    list.split(' ').map(|descriptor| descriptor.parse().unwrap()).collect()
}

/// `subsets` has `|` between subsets, `-` for a missing value and `=N` for a new reference.
fn draft(list: &str, subsets: &str) -> Draft<'static> {
    let mut draft = Draft::new(Header::new(46, TIME), descriptors(list));
    for subset in subsets.split('|') {
        let (references, values): (Vec<_>, Vec<_>) =
            subset.split_whitespace().partition(|word| word.starts_with('='));
        draft.push_subset(values.into_iter().map(|word| match (word, word.parse()) {
            ("-", _) => Input::Missing,
            (_, Ok(number)) => Input::Number(number),
            _ => Input::from(word.to_owned()),
        }));
        draft.subsets.last_mut().unwrap().new_references =
            references.iter().map(|word| word[1..].parse().unwrap()).collect();
    }
    draft
}

fn compressed(mut draft: Draft<'_>) -> Draft<'_> {
    draft.header.compressed = true;
    draft
}

#[track_caller]
fn assert_data(draft: &Draft<'_>, expected: &Sample) {
    let written = Encoder::new().encode(draft).unwrap().to_vec();
    let expected = expected.bytes();
    assert_eq!(Message::parse(&written).unwrap().data(), Message::parse(&expected).unwrap().data());
}

fn error(draft: &Draft<'_>) -> String {
    Encoder::new().encode(draft).unwrap_err().to_string()
}

/// The message and the text of its warnings.
fn written(mut encoder: Encoder, draft: &Draft<'_>) -> (Vec<u8>, String) {
    let encoded = encoder.encode(draft).unwrap();
    let warnings: Vec<_> = encoded.warnings().iter().map(EncodeWarning::to_string).collect();
    (encoded.to_vec(), warnings.join("\n"))
}

fn read(bytes: &[u8]) -> String {
    values(Decoder::new().decode(&Message::parse(bytes).unwrap()).unwrap())
}

fn header(bytes: &[u8]) -> Header<'_> {
    *Message::parse(bytes).unwrap().header()
}

#[test]
fn numbers_are_rounded_and_texts_padded() {
    let expected = sample("", "2:8 2882:12 4095:12").text("Zugspitze", 20);
    assert_data(&draft("101000 031001 012001 001015", "2 288.15 - Zugspitze"), &expected);
}

#[test]
fn columns_take_the_fewest_bits_that_leave_all_ones_free() {
    let draft = compressed(draft("001001 012001 001002", "5 280 - | 5 280.3 - | 5 - -"));
    assert_data(&draft, &sample("", "5:7 0:6 2800:12 3:6 0:3 3:3 7:3 1023:10 0:6"));
}

#[test]
fn new_references_have_a_sign_and_a_magnitude_and_may_differ_between_subsets() {
    let list = "203012 007001 203255 007001";
    assert_data(&draft(list, "=-1000 -990"), &sample("", "1:1 1000:11 10:15"));

    let differing = compressed(draft(list, "=100 110 | =102 113"));
    assert_data(&differing, &sample("", "100:12 2:6 0:2 2:2 10:15 2:6 0:2 1:2"));
    assert!(written(Encoder::new(), &differing).1.contains("ecCodes"));
    assert!(error(&draft(list, "=2048 2050")).ends_with("2048 is outside the range -2047 to 2047"));
    assert!(error(&draft(list, "5")).contains("new reference 1 (007001"));
    assert!(error(&draft(list, "=1 =2 5")).contains("2 new reference values were given"));
}

#[test]
fn an_edit_keeps_bare_references_and_the_padding_of_texts() {
    let original = sample("203012 007001 203255 007001 001011", "100:12 10:15 2:6 0:2 1:2")
        .text("DBLK\0\0\0\0\0", 9)
        .then("0:6")
        .compressed(2);
    let bytes = original.bytes();
    let mut encoder = Encoder::new();
    let draft = encoder.edit(&Message::parse(&bytes).unwrap()).unwrap();
    assert_eq!(encoder.encode(&draft).unwrap().as_bytes(), bytes);
}

#[test]
fn a_marker_is_stored_as_its_item_was() {
    let list = "201130 012001 201000 001001 225000 101002 031031 008024 225255";
    let expected = sample("", "2900:14 7:7 0:1 1:1 2:6 16379:15");
    assert_data(&draft(list, "290 7 0 1 2 -0.5"), &expected);
    assert!(error(&draft(list, "290 7 1 1 2 -0.5")).contains("value 6 (225255): a marker needs"));
}

#[test]
fn an_edit_changes_one_list_and_keeps_the_other_sections() {
    let mut original = draft("001001 101000 031001 012001 001002", "1 1 280 10 | 2 0 20");
    original.header.section2 = Some(&[1, 2, 3]);
    original.header.section1_local = &[9];
    let mut encoder = Encoder::new();
    let bytes = encoder.encode(&original).unwrap().to_vec();

    let mut edited = encoder.edit(&Message::parse(&bytes).unwrap()).unwrap();
    edited.subsets[1].values.splice(1..2, [2.into(), 270.5.into(), Input::Missing]);
    let mended = encoder.encode(&edited).unwrap().to_vec();
    assert_eq!(read(&mended), "1 1 280 10 | 2 2 270.5 - 20");
    assert_eq!(header(&mended), original.header);
}

#[test]
fn errors_name_the_value_and_what_would_fit() {
    let list = "001001 101000 031001 012001";
    let expect = |subsets: &str, text: &str| assert_eq!(error(&draft(list, subsets)), text);
    expect(
        "1 0 | 1 1 409.5",
        "subset 2: value 3 (012001 airTemperature): 409.5 is outside the range 0 to 409.4",
    );
    expect("1 0 5", "subset 1: 3 values were given, and the descriptors and counts take 2");
    for (subsets, end) in [
        ("1 2 280", "the descriptors need this value, and only 3 were given"),
        ("1 0.5", "0.5 is not a whole number"),
        ("1 256", "256 is outside the range 0 to 255"),
        ("1 -", "this element has no missing value"),
        ("warm 0", "this is a number, and text was given"),
    ] {
        assert!(error(&draft(list, subsets)).ends_with(end), "{subsets}");
    }
    assert!(error(&draft("001011", "5")).ends_with("this is text, and a number was given"));
    assert!(error(&draft("001011", "Polarstern")).ends_with("10 octets; 9 would fit"));
    assert!(error(&draft("012250", "5")).contains("unknown descriptor 012250"));

    let mut misplaced = draft("001001 001002", "1 2");
    misplaced.subsets[0].descriptors = descriptors("001001 012001");
    let fault = Encoder::new().encode(&misplaced).unwrap_err();
    assert_eq!(*fault.kind(), EncodeErrorKind::OtherDescriptor { given: descriptors("012001")[0] });
    assert_eq!((fault.subset(), fault.index()), (Some(0), Some(1)));
}

#[test]
fn a_number_out_of_range_can_be_made_missing_but_a_count_cannot() {
    let lenient = || Encoder::new().with_out_of_range_as_missing(true);
    let list = "101000 031001 012001";
    for draft in [draft(list, "1 -3 | 1 280"), compressed(draft(list, "1 -3 | 1 280"))] {
        let (bytes, warnings) = written(lenient(), &draft);
        assert_eq!(read(&bytes), "1 - | 1 280");
        assert!(warnings.ends_with("-3 is outside the range 0 to 409.4; written as missing"));
    }
    assert!(lenient().encode(&draft(list, "300")).is_err());
}

#[test]
fn what_cannot_be_compressed_is_an_error_or_is_left_uncompressed() {
    let long_texts = format!("{} | b", "a".repeat(64));
    let ragged = draft("101000 031001 001001", "1 5 | 0");
    assert!(error(&compressed(ragged.clone())).starts_with("subset 2: value 1 (031001"));
    for draft in [
        ragged,
        draft("205064", &long_texts),
        draft("203012 007001 203255 007001", "=1 5 | =1 6"),
        draft("001001 001002 222000 101002 031031 033007", "1 2 0 1 70 | 1 2 1 0 80"),
    ] {
        let (bytes, warnings) =
            written(Encoder::new().with_compression(Compression::WherePossible), &draft);
        assert_eq!(bytes, written(Encoder::new(), &draft).0);
        assert!(warnings.starts_with("written uncompressed"), "{warnings}");
    }
}

#[test]
fn the_stated_version_has_every_descriptor() {
    let mut encoder = Encoder::new();
    let nothing = |slot: bufr_dynamic::Slot<'_>| match slot.format() {
        Some(format) if !format.has_missing => Input::from(0),
        _ => Input::Missing,
    };
    for stated in [13, 14, 13] {
        let encoded = encoder.encode_with(
            &Header::new(stated, TIME),
            &descriptors("301150 307080"),
            1,
            nothing,
        );
        let encoded = encoded.unwrap();
        assert_eq!(encoded.warnings(), [EncodeWarning::VersionChanged { stated, written: 28 }]);
        assert_eq!(header(encoded.as_bytes()).master_version, 28);
    }
    let (bytes, _) = written(Decoder::new().with_version(13).into(), &draft("014028", "100"));
    assert_eq!((header(&bytes).master_version, read(&bytes).as_str()), (13, "100"));
}

#[test]
fn edition_2_becomes_the_lowest_edition_that_holds_the_message() {
    for (list, centre, edition) in [("001001", 98, 3), ("001001", 300, 4), ("207001 001001", 98, 4)]
    {
        let mut draft = draft(list, "1");
        draft.header.edition = 2;
        draft.header.centre = centre;
        let (bytes, warnings) = written(Encoder::new(), &draft);
        assert_eq!((header(&bytes).edition, header(&bytes).centre), (edition, centre));
        assert_eq!(warnings, "");
    }
    let mut draft = draft("001001", "1");
    draft.header.edition = 3;
    draft.header.time.second = 59;
    assert!(written(Encoder::new(), &draft).1.ends_with("the second of the time (59)"));
}

#[test]
fn text_outside_ascii_is_written_with_one_warning() {
    let (bytes, warnings) = written(Encoder::new(), &draft("001011", "Tromsø | Bodø | Jyväskylä"));
    assert_eq!(read(&bytes), r"Troms\xc3\xb8 | Bod\xc3\xb8 | Jyv\xe4skyl\xe4");
    assert_eq!(warnings.matches("outside ASCII").count(), 1);
}

#[test]
fn columns_need_a_value_for_each_subset() {
    let header = compressed(draft("001001", "")).header;
    let mut encoder = Encoder::new();
    let mut error = |column| {
        let encoded = encoder.encode_columns(&header, &descriptors("012001"), 3, &[column]);
        encoded.unwrap_err().to_string()
    };
    assert_eq!(error(Column::Floats(&[1.0, 2.0])), "column 1 has 2 values for 3 subsets");
    assert!(error(Column::Floats(&[1.0, 2.0, 500.0])).starts_with("subset 3: value 1 (012001"));
}

#[test]
fn an_endless_source_meets_the_limit() {
    let mut encoder = Encoder::new().with_max_values(1000);
    for list in ["103000 031002 101000 031002 001001", "103255 102255 101255 235000"] {
        let header = Header::new(46, TIME);
        let outcome = encoder.encode_with(&header, &descriptors(list), 1, |_| 100.into());
        assert!(outcome.unwrap_err().to_string().contains("limit of 1000"));
    }
}
