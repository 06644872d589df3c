//! `bufr tables`.

mod published;

use crate::outcome::{bufr, squeezed};

const PROPOSAL: &str =
    concat!(env!("CARGO_MANIFEST_DIR"), "/../bufr-tables/examples/rass-proposal.csv");

fn tables(arguments: &str) -> Vec<String> {
    let words = arguments.split(' ').map(|word| if word == "PROPOSAL" { PROPOSAL } else { word });
    let outcome = bufr(&Vec::from_iter(std::iter::once("tables").chain(words)), b"");
    assert_eq!(outcome.status, 0, "{}", outcome.err);
    squeezed(&outcome.out)
}

#[test]
fn an_element_shows_its_range_or_its_flags() {
    assert!(tables("show 0 07 040").contains(&"range 6200000 to 6619430.2".into()));
    assert!(tables("show 007006 --tables PROPOSAL").contains(&"range -1000 to 130070".into()));
    let flags = tables("show radioOccultationDataQualityFlags");
    assert!(flags.contains(&"bit 3 Ascending occultation flag".into()));
}

#[test]
fn a_list_shows_offsets_ranks_and_replication_labels() {
    assert_eq!(
        tables("show 004002 103003 004002 101002 004002 004002 102000 031001 101002 004002 004002"),
        [
            "offset bits scale reference unit rank descriptor name",
            "0 4 0 0 mon 1 004002 Month",
            "replication \"1\", 3 times",
            "4 4 0 0 mon 2,5..8 004002 Month",
            "replication \"1.1\", 2 times",
            "8 4 0 0 mon 3,4..10 004002 Month",
            "40 4 0 0 mon 11 004002 Month",
            "44 8 0 0 1 031001 Delayed descriptor replication factor",
            "replication \"2\", 0 to 255 times",
            "replication \"2.1\", 2 times",
            "+0 4 0 0 mon 12,13 004002 Month",
            "+0 4 0 0 mon 14 004002 Month",
        ]
    );
    assert_eq!(tables("show 307022").last().unwrap(), "2488 bits in all");
}

#[test]
fn search_needs_every_word() {
    assert_eq!(tables("search ANGLE bending"), ["015037 rad bendingAngle Bending angle"]);
    assert!(
        tables("search occultation")
            .contains(&"310026 sequence Satellite radio occultation data".into())
    );
    assert_eq!(bufr(&["tables", "search", "bending", "cloud"], b"").status, 1);
}

#[test]
fn diff_lists_what_changes_values() {
    assert_eq!(
        tables("diff --changed 46 PROPOSAL"),
        ["~ 007006 Height above station: reference 0 -> -1000, width 15 -> 17"]
    );
    assert!(tables("diff 13 46").contains(&"+ 001125 WIGOS identifier series".into()));
    assert_eq!(bufr(&["tables", "diff", "13", "99"], b"").status, 2);
}

#[test]
fn an_import_reads_back_as_itself() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let import = |text: &str| {
        std::fs::write(file.path(), text).unwrap();
        bufr(&["tables", "import", file.path().to_str().unwrap()], b"").out
    };
    let imported = import(
        "FXY;Name;Unit;Scale;Reference;Width\n2192;=Mode, \"new\";Code table;0;0;4\n\
         FXY;Members\n3 01 192;2192 5001\nFXY;Value;Meaning\n8023;40;-1 or less",
    );
    assert_eq!(
        imported,
        r#"descriptor,key,name,unit,scale,reference,width,members,value,meaning
002192,modeNew,"'=Mode, ""new""",Code table,0,0,4,,,
301192,,,,,,,002192 005001,,
008023,,,,,,,,40,'-1 or less
"#
    );
    assert_eq!(import(&imported), imported);
}
