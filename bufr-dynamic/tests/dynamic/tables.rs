use bufr_dynamic::Decoder;

use crate::{Sample, sample, values};

#[test]
fn one_decoder_follows_the_version_of_each_message() {
    let mut decoder = Decoder::new();
    let radiation = |version| Sample { versions: (version, 0), ..sample("014028", "16:20") };
    let read = [13, 14, 13].map(|version| radiation(version).with(&mut decoder, values));
    assert_eq!(read, ["100", "1600", "100"]);
    assert_eq!(radiation(13).with(&mut Decoder::new().with_version(14), values), "1600");
    assert_eq!(radiation(99).warnings(), "master version 99 is not known; read with version 46");
}

#[test]
fn only_what_a_version_lacks_comes_from_another() {
    let mixed = Sample { versions: (13, 0), ..sample("014028 001125", "1:16 3:4") };
    assert_eq!(mixed.values(), "100 3");
    assert!(mixed.warnings().starts_with("master version 13 lacks 001125;"));
}

#[test]
fn local_descriptors_need_their_centre() {
    let local = |centre| Sample { centre, versions: (13, 1), ..sample("001211", "").text("3", 20) };
    assert_eq!((local((98, 0)).values(), local((98, 0)).warnings()), ("3".into(), "".into()));
    assert!(local((98, 70)).warnings().starts_with("sub-centre 70 has no local tables"));
    assert_eq!(
        local((34, 0)).values(),
        "unknown descriptor 001211 (centre 34, sub-centre 0, master version 13, local version 1); \
         it is a local descriptor, so get that centre's tables"
    );
}

#[test]
fn another_master_table_is_not_read_with_meteorologys() {
    let ocean = Sample { master_table: 10, ..sample("004002", "3:4") };
    assert!(ocean.values().starts_with("master table 10 is not bundled"));
    assert_eq!(ocean.with(&mut Decoder::new().with_version(46), values), "3");
    assert!(Sample { master_table: 3, ..ocean }.warnings().ends_with("read with master table 0"));
}

/// NCEP's form: 0 12 101 with `scale`, and sequence 3 61 001 of that element.
fn table_message(scale: &str) -> Sample {
    let list = "103000 031001 000001 000002 000003 101000 031001 300004 105000 031001 300003 205064 \
                101000 031001 000030";
    let element = sample(list, "0:8 1:8").text("012101TMDB     TEMPERATURE", 70).text("K", 24);
    let element = element.text(scale, 4).text("-100", 11).text("10", 3);
    let both = element.then("1:8").text("361001PROFILE", 70).then("1:8").text("012101", 6);
    Sample { category: 11, centre: (7, 3), ..both }
}

#[test]
fn embedded_tables_serve_the_messages_that_follow() {
    let mut decoder = Decoder::new();
    let ours = Sample { centre: (7, 3), ..sample("361001", "350:10") };
    assert!(ours.with(&mut decoder, values).starts_with("unknown descriptor 361001"));
    for (scale, expected) in [("+  1", "25"), ("-  1", "2500")] {
        table_message(scale).with(&mut decoder, values);
        assert_eq!(ours.with(&mut decoder, values), expected);
    }
    let key =
        ours.with(&mut decoder, |it| it.values().map(|it| &*it.element().unwrap().key).collect());
    assert_eq!(key, "TMDB");
    assert_eq!(sample("012101", "28815:16").with(&mut decoder, values), "288.15");
    decoder.forget_embedded_tables();
    assert!(ours.with(&mut decoder, values).starts_with("unknown descriptor 361001"));
    assert_eq!(table_message("+  x").warnings(), "an entry of the embedded tables cannot be read");
}
