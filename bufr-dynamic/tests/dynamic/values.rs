use bufr_dynamic::{Decoder, Event};
use bufr_tables::Tables;

use crate::{Sample, sample, values};

#[test]
fn subsets_follow_each_other_without_alignment() {
    let two = sample("101000 031001 007001 004002", "1:8 0:15 12:4  0:8 15:4");
    assert_eq!(Sample { subsets: 2, ..two }.values(), "1 -400 12 | 0 -");
    assert_eq!(Sample { subsets: 0, ..sample("004002", "") }.values(), "");
    assert_eq!(sample("004002", "").compressed(0).values(), "");
}

#[test]
fn a_value_of_64_bits_is_exact_at_an_odd_position() {
    let wide = sample("004002 201176 012101", "1:4 18446744073709551614:64");
    assert_eq!(wide.values(), "1 184467440737095516.14");
}

#[test]
fn an_increment_of_all_ones_is_missing_at_any_width() {
    let columns = "5:4 1:6 0:1 1:1  13:4 2:6 1:2 2:2  1:4 9:6 511:9 2:9  15:4 0:6";
    assert_eq!(sample("101004 004002", columns).compressed(2).values(), "5 14 - - | - - 3 -");
}

#[test]
fn a_sum_beyond_the_width_is_refused() {
    assert_eq!(
        sample("004002", "14:4 2:6 0:2 2:2").compressed(2).values(),
        "004002: a compressed value exceeds its element's 4 bits (at octet 45, bit 7 of the message)"
    );
}

#[test]
fn the_base_of_differing_texts_is_ignored() {
    let texts =
        sample("208003 001015", "").text("XXX", 3).then("2:6").text("AB", 2).then("65535:16");
    assert_eq!(texts.compressed(2).values(), "AB | -");
}

#[test]
fn a_compressed_count_must_not_vary() {
    let counted =
        |counts: &str| sample("101000 031001 004002", counts).then("3:4 0:6").compressed(2);
    assert_eq!(counted("1:8 2:6 0:2 0:2").values(), "1 3 | 1 3");
    assert!(
        counted("1:8 2:6 0:2 1:2").values().starts_with("031001: compressed subsets must share")
    );
}

#[test]
fn a_new_reference_has_a_sign_and_belongs_to_its_subset() {
    let two = sample("203010 007001 203255 007001", "1023:10 11:15  7:10 11:15");
    assert_eq!(Sample { subsets: 2, ..two }.values(), "-500 | 18");
}

#[test]
fn compressed_new_references_are_read_in_both_forms() {
    let rebased = |data| sample("203010 007001 203255 007001", data).compressed(2);
    let column = rebased("612:10 0:6  20000:15 2:6 0:2 1:2");
    let bare = rebased("612:10  20000:15 2:6 0:2 1:2");
    assert_eq!((column.values(), column.warnings()), ("19900 | 19901".into(), "".into()));
    assert_eq!(bare.values(), "19900 | 19901");
    assert!(bare.warnings().contains("lack their six bits"));
}

#[test]
fn compressed_subsets_may_each_have_their_own_new_reference() {
    // The references are 100, -3 and 100, and all subsets store 20.
    let references = "100:10 9:6 0:9 415:9 0:9";
    let constant = sample("203010 007001 203255 007001", references).then("20:15 0:6");
    assert_eq!(constant.clone().compressed(3).values(), "120 | 17 | 120");
    assert_eq!(constant.compressed(3).warnings(), "");

    // A marker takes its item's references, and a difference does not.
    let list = "203010 007001 203255 007001 223000 236000 031031 223255 225000 237000 225255";
    let marked = sample(list, references)
        .then("20:15 2:6 0:2 1:2 3:2  0:1 0:6  7:15 0:6  32770:16 0:6")
        .compressed(3);
    assert_eq!(marked.values(), "120 0 107>0 2>0 | 18 0 4>0 2>0 | - 0 107>0 2>0");
}

#[test]
fn of_two_complete_readings_the_regular_one_wins() {
    // As a column, the bare form has the increments 1 and 1, so its base is not the least.
    let bare = sample("203010 007001 203255 007001", "5:10  896:15 5:6 0:5 1:5");
    let read_as_column = sample("203010 007001 203255 007001", "5:10 1:6 1:1 1:1  20:15 0:6  1:2");
    assert_eq!(bare.bytes(), read_as_column.bytes());
    assert_eq!(bare.compressed(2).values(), "901 | 902");
}

#[test]
fn a_missing_base_makes_the_whole_column_missing() {
    assert_eq!(sample("004002", "15:4 3:6 0:3 5:3 7:3").compressed(3).values(), "- | - | -");
}

#[test]
fn a_local_element_counts_and_keeps_its_descriptor() {
    let local = "descriptor,name,unit,scale,reference,width\n031192,Pixels,Numeric,0,0,32";
    let mut decoder = Decoder::new().with_tables(Tables::default().with_text(local).unwrap());
    let counted = sample("101000 031192 030001", "2:32 7:4 9:4");
    let described = counted.with(&mut decoder, |decoded| {
        let count = decoded.subsets().next().unwrap().get(0).unwrap();
        format!("{} {}: {}", count.descriptor(), count.element().unwrap().name, values(decoded))
    });
    assert_eq!(described, "031192 Pixels: 2 7 9");

    let mut refusal = |list| sample(list, "4294967295:32 7:4 9:4").with(&mut decoder, values);
    assert!(refusal("101000 031192 030001").contains("Section 4 ends early"));
    assert!(refusal("100000 031192").contains("limit"));
}

#[test]
fn a_count_outside_any_replication_is_a_value_and_a_warning() {
    let lone = sample("004002 031001 004002", "3:4 2:8 4:4");
    assert_eq!(lone.values(), "3 2 4");
    assert!(lone.warnings().contains("outside any replication"));
}

#[test]
fn an_associated_field_stays_raw_and_belongs_to_the_next_value() {
    assert_eq!(sample("204002 031021 004002", "63:6 3:2 7:4").values(), "- 3>2 7");
}

#[test]
fn data_that_ends_early_is_refused_with_its_place() {
    assert_eq!(
        Sample { subsets: 2, ..sample("004002 004001", "1:4 2024:12 2:4") }.values(),
        "subset 2: 004001: Section 4 ends early: 12 more bits are needed and 4 are left (at octet \
         48, bit 5 of the message)"
    );
}

#[test]
fn spare_data_beyond_padding_is_a_warning() {
    assert_eq!(sample("004002", "1:4 0:12").warnings(), "");
    assert!(sample("004002", "1:4 0:20").warnings().starts_with("Section 4 has 2 octets after"));
}

#[test]
fn a_walk_shows_sequences_passes_and_repetitions() {
    let nested =
        sample("101002 301012 101000 031011 004002 101003 201000", "1:5 2:6 3:5 4:6 9:8 5:4");
    let outline = nested.with(&mut Decoder::new(), |decoded| {
        let mut words = Vec::new();
        let walked = decoded.subsets().next().unwrap().walk(|event| {
            words.push(match event {
                Event::Value(value) => value.raw().ok_or("text")?.to_string(),
                Event::Sequence(descriptor) => format!("{descriptor}("),
                Event::Pass { index, count } => format!("{index}/{count}("),
                Event::Repetition { count } => format!("x{count}("),
                _ => ")".into(),
            });
            Ok::<_, &str>(())
        });
        walked.map(|()| words.join(" ")).unwrap()
    });
    assert_eq!(outline, "0/2( 301012( 1 2 ) ) 1/2( 301012( 3 4 ) ) 9 x9( 5 )");
}
