//! `bufr query`. The tests of `bufr-frames` cover what a query means.

use crate::support::{bufr, gzip};
use crate::synthetic::{occultation, temperature};

fn occultations() -> Vec<u8> {
    let non_nominal = 1 << 15;
    [occultation(3, 0, &[100, 200]).pack(), occultation(750, non_nominal, &[300]).pack()].concat()
}

#[test]
fn csv_has_the_fields_as_typed_and_no_other_column() {
    let input = [occultations(), temperature().pack()].concat();
    let table = bufr(
        "query --fields 001007,impactParameter[002121=0,008023=missing] --rows subset",
        gzip(&input),
    )
    .text();
    let lines: Vec<_> = table.lines().collect();
    assert_eq!(lines[0], "001007,\"impactParameter[002121=0,008023=missing]\"");
    assert!(
        lines[1].starts_with("3,") && lines[2].starts_with("750,") && lines.len() == 3,
        "{table}"
    );
}

#[test]
fn json_and_the_aligned_table_have_the_same_rows() {
    let run = |format| {
        bufr(&format!("query --fields count,001007 --format {format}"), occultations()).text()
    };
    assert_eq!(run("json"), "{\"count\":1,\"001007\":3}\n{\"count\":2,\"001007\":750}\n");
    assert_eq!(run("table"), "count  001007\n    1       3\n    2     750\n");
}

#[test]
fn tests_and_filters_choose_rows() {
    let run = |flags| bufr(&format!("query --fields 001007 {flags}"), occultations());
    assert_eq!(run("--where 033039!=non-nominal").text(), "001007\n3\n");
    assert_eq!(run("--where count=2,edition=4").text(), "001007\n750\n");
    assert_eq!(run("--satellite 750").text(), "001007\n750\n");
    assert_eq!(run("--before 1990-01-01").ending(0, &["the table is empty"]), "001007\n");
}

#[test]
fn a_fault_in_the_query_is_wrong_usage() {
    let refuse = |flags, words: &[&str]| {
        assert_eq!(bufr(&format!("query {flags}"), occultations()).ending(2, words), "");
    };
    refuse("--fields bendingAngel", &["did you mean bendingAngle", "--list-fields"]);
    refuse("--fields bendingAngle,height", &["no one row", "--rows subset"]);
    refuse("--fields latitude[", &["latitude["]);
    refuse("--fields latitude --where latitude", &["FIELD=VALUE"]);
    refuse("--fields latitude --rows count", &["`subset`"]);
}

#[test]
fn a_damaged_message_is_reported_and_the_rest_is_read() {
    let mut damaged = occultation(5, 0, &[100]).pack();
    damaged.truncate(damaged.len() - 9);
    let input = [damaged, occultations()].concat();
    let table = bufr("query --fields count,001007", input).ending(1, &["message 1"]);
    assert_eq!(table, "count,001007\n2,3\n3,750\n");
    bufr("query --fields 001007,latitude --max-cells 1", occultations())
        .ending(1, &["--max-cells"]);
}

#[test]
fn threads_change_nothing() {
    let input = occultations().repeat(2500);
    let run =
        |threads| bufr(&format!("query --fields count,001007 --threads {threads}"), &input).text();
    let table = run(1);
    assert!(input.len() > 1 << 20 && table.ends_with("\n5000,750\n"));
    assert!(run(3) == table);
}

#[test]
fn the_list_of_fields_has_units_places_and_samples() {
    let list = bufr("query --list-fields --format csv", occultations()).text();
    assert!(
        list.starts_with("key,descriptor,unit,repeats,sample\nsatelliteIdentifier,001007,"),
        "{list}"
    );
    assert!(list.contains("\nbendingAngle,015037,rad,2 times in replication 1.1,"), "{list}");
}

#[test]
#[cfg(all(feature = "arrow", feature = "parquet"))]
#[ignore = "needs pyarrow and DuckDB"]
fn pyarrow_and_duckdb_read_the_files_and_skip_row_groups() {
    let script = crate::support::workspace().join("bufr-cli/tests/command/query_files.py");
    let mut python = std::process::Command::new("python3");
    crate::support::Run::of(python.arg(script).arg(crate::support::BUFR), b"").ending(0, &[]);
}
