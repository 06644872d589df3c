use crate::{Sample, sample};

#[test]
fn a_bitmap_covers_the_last_items_and_counts_are_items() {
    let quality = sample(
        "004001 101000 031001 004002 222000 101000 031001 031031 101002 033007 033007",
        "2024:12 2:8 5:4 6:4  3:8 0:1 1:1 0:1  70:7 80:7 90:7",
    );
    assert_eq!(quality.values(), "2024 2 5 6 3 0 1 0 70>1 80>3 90");
}

#[test]
fn associated_fields_and_inserted_text_are_not_items() {
    let quality = sample(
        "004001 205001 204001 031021 004002 204000 222000 101003 031031 033007",
        "2024:12 65:8 1:6 0:1 5:4  0:1 1:1 1:1  70:7",
    );
    assert_eq!(quality.values(), "2024 A 1 0>4 5 0 1 1 70>0");
}

#[test]
fn a_marker_is_stored_as_its_item_was() {
    let substituted = sample(
        "201130 012101 201000 208002 001015 223000 031031 031031 223255 223255",
        "28815:18 16706:16  0:1 0:1  200000:18 17220:16",
    );
    assert_eq!(substituted.values(), "288.15 AB 0 0 2000>0 CD>1");
    let difference = sample("012101 225000 031031 008024 225255", "28815:16 0:1 14:6 65436:17");
    assert_eq!(difference.values(), "288.15 0 14 -1>0");
    let rebased =
        sample("203008 007001 203255 007001 203000 232000 031031 232255", "5:8 1:15 0:1 2:15");
    assert_eq!(rebased.values(), "6 0 7>0");
}

#[test]
fn later_bitmaps_count_from_the_same_place_until_2_35() {
    let thrice = sample(
        "004002 222000 031031 033007 224000 031031 224255 235000 004004 223000 031031 223255",
        "5:4 0:1 70:7  0:1 6:4  12:5 0:1 13:5",
    );
    assert_eq!(thrice.values(), "5 0 70>0 0 6>0 12 0 13>5");
}

#[test]
fn a_kept_bitmap_outlives_another_and_ends_with_its_subset() {
    let list = "004002 004004 222000 236000 101002 031031 033007 223000 101002 031031 223255 224000 237000 224255";
    let data = "5:4 12:5 0:1 1:1 70:7 1:1 0:1 13:5 6:4  5:4 12:5 1:1 0:1 70:7 0:1 1:1 6:4 13:5";
    assert_eq!(
        Sample { subsets: 2, ..sample(list, data) }.values(),
        "5 12 0 1 70>0 1 0 13>1 6>0 | 5 12 1 0 70>1 0 1 6>0 13>1"
    );
    let cancelled = list.replace("224000", "237255 224000");
    assert!(sample(&cancelled, data).values().contains("224255: a marker needs a bitmap"));
}

#[test]
fn compressed_markers_are_columns() {
    let columns = sample("004002 223000 031031 223255", "5:4 0:6  0:1 0:6  6:4 2:6 0:2 1:2");
    assert_eq!(columns.compressed(2).values(), "5 0 6>0 | 5 0 7>0");
}

#[test]
fn a_faulty_bitmap_stops_markers_but_not_quality_values() {
    let long = sample("004002 222000 031031 031031 033007", "5:4 0:1 0:1 70:7");
    assert_eq!(long.values(), "5 0 0 70");
    assert!(long.warnings().starts_with("quality values cannot be tied"));
    let marked = Sample { descriptors: "004002 223000 031031 031031 223255".into(), ..long };
    assert!(marked.values().contains("223255: a marker needs a bitmap"));
    let varying = sample("004002 223000 031031 223255", "5:4 0:6  0:1 2:6 0:2 1:2  6:4 0:6");
    assert!(varying.compressed(2).values().contains("compressed subsets must share"));
}

#[test]
fn an_empty_kept_bitmap_is_not_replaced_by_the_next() {
    let list =
        "004002 222000 236000 101000 031001 031031 223000 031031 223255 224000 237000 224255";
    assert!(sample(list, "5:4 0:8 0:1 6:4 7:4").values().contains("224255: a marker needs"));
}

#[test]
fn markers_are_not_items() {
    let list = "004002 004004 223000 031031 223255 235000 223000 101003 031031 223255";
    let twice = sample(list, "5:4 12:5 0:1 13:5  0:1 1:1 1:1 6:4");
    assert_eq!(twice.values(), "5 12 0 13>1 0 1 1 6>0");
}

#[test]
fn a_bitmap_ends_at_the_first_other_value_but_not_at_a_count() {
    let list = "004002 004004 223000 031031 101000 031001 031031 008023 031031 223255";
    assert_eq!(sample(list, "5:4 12:5 0:1 1:8 1:1 4:6 0:1 6:4").values(), "5 12 0 1 1 4 0 6>0");
}

#[test]
fn a_quality_value_follows_the_bitmap_of_the_pass_before() {
    let passes = sample("004002 103002 033007 222000 031031", "5:4 70:7 0:1 80:7 0:1");
    assert_eq!(passes.values(), "5 70 0 80>1 0");
}
