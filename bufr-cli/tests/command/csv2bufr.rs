//! `bufr csv2bufr`. The library's tests cover the forms of CSV and of mappings.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use bufr_runtime::messages;

use crate::corpus::shared;
use crate::support::{BUFR, Run, bufr, files_in, workspace};

fn sample(extension: &str) -> PathBuf {
    workspace().join("samples/synthetic-station").with_extension(extension)
}

fn station_csv() -> String {
    fs::read_to_string(sample("csv")).unwrap()
}

/// `bufr csv2bufr` on standard input.
fn command(mapping: &Path, flags: &str) -> Command {
    let mut command = Command::new(BUFR);
    command.args(["csv2bufr", "-", "--bufr-template"]).arg(mapping).args(flags.split_whitespace());
    command
}

fn convert(flags: &str, csv: &str) -> Run {
    Run::of(&mut command(&sample("json"), flags), csv.as_bytes())
}

fn names_in(folder: &Path) -> Vec<String> {
    let paths = files_in(folder, |_| true);
    paths.iter().map(|path| path.file_name().unwrap().to_str().unwrap().into()).collect()
}

fn subsets(octets: &[u8]) -> Vec<usize> {
    messages(octets).map(|message| message.unwrap().subsets()).collect()
}

#[test]
fn the_manuals_station_becomes_wigos_reports() {
    let reports = convert("", &station_csv()).octets();
    bufr("check", &reports).ending(0, &["3 messages: 0 errors, 0 warnings"]);
    let table = bufr(
        "query --fields WIGOS_station_id,data_datetime,nonCoordinatePressure,airTemperature",
        &reports,
    )
    .text();
    let manual = fs::read_to_string(workspace().join("docs/csv2bufr.md")).unwrap();
    assert_eq!(table.lines().count(), 4);
    for line in table.lines().chain(station_csv().lines()) {
        assert!(manual.contains(line), "the manual lacks: {line}");
    }
}

#[test]
fn rows_can_share_a_message() {
    assert_eq!(subsets(&convert("--rows-per-message 2", &station_csv()).octets()), [2, 1]);
    let joined = convert("--join --compress", &station_csv()).octets();
    assert_eq!(subsets(&joined), [3]);
    assert!(messages(&joined).next().unwrap().unwrap().header().compressed);
}

#[test]
fn a_lost_row_takes_one_line_and_makes_the_status_1() {
    let csv = station_csv().replace("4.6", "-4.6");
    let run = convert("", &csv);
    assert_eq!(subsets(&run.stdout), [1, 1]);
    assert_eq!(
        run.stderr,
        "bufr: error: standard input: row 3, column `wind_speed` for #1#windSpeed: `-4.6` is outside \
         the range 0 to 409.4 m/s; the row is not written\n"
    );
    assert_eq!(run.status, Some(1));
    convert("--invalid-as-missing", &csv).ending(0, &["row 3", "written as missing"]);
    assert_eq!(subsets(&convert("--missing -4.6", &csv).octets()), [1, 1, 1]);

    let humid = station_csv().replace(",93,", ",101,");
    convert("", &humid).ending(0, &["`101` is outside the mapping's range, 0 to 100"]);
    convert("--strict", &humid).ending(1, &["row 2"]);
    let mut strict = command(&sample("json"), "");
    Run::of(strict.env("CSV2BUFR_NULLIFY_INVALID", "False"), humid.as_bytes())
        .ending(1, &["row 2"]);
}

#[test]
fn the_centre_is_the_one_that_the_user_gives() {
    let run = |flags, variable| {
        let mut command = command(&sample("json"), flags);
        Run::of(command.env("BUFR_ORIGINATING_CENTRE", variable), station_csv().as_bytes())
    };
    for (flags, variable, centre) in [("", "", 65535), ("", "85", 85), ("--centre 78", "85", 78)] {
        let octets = run(flags, variable).octets();
        assert_eq!(messages(&octets).next().unwrap().unwrap().header().centre, centre);
    }
    run("", "Paris").ending(2, &["BUFR_ORIGINATING_CENTRE is `Paris`"]);
}

#[test]
fn no_file_replaces_another() {
    let folder = tempfile::tempdir().unwrap();
    let run = |csv: &str| {
        let mut command = command(&sample("json"), "--output-dir");
        Run::of(command.arg(folder.path()), csv.as_bytes())
    };
    let same_hour = station_csv().replace("15,7,0", "15,6,0");
    run(&same_hour).ending(0, &["row 3", "already exists with other values"]);
    run(&same_hour).ending(0, &["3 messages already had a file"]);

    let names = names_in(folder.path());
    assert_eq!(names[0], "WIGOS_0-20000-0-99901_20260115T060000.bufr4");
    assert!(names[1].starts_with("WIGOS_0-20000-0-99901_20260115T060000_"));
    let contents = names.iter().flat_map(|name| fs::read(folder.path().join(name)).unwrap());
    assert_eq!(contents.collect::<Vec<_>>(), convert("", &same_hour).octets());
}

#[test]
#[cfg(unix)]
fn under_its_name_it_takes_the_command_lines_of_wmos_tool() {
    let home = tempfile::tempdir().unwrap();
    let program = home.path().join("csv2bufr");
    std::os::unix::fs::symlink(BUFR, &program).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str| {
        let mut command = Command::new(&program);
        command.args(arguments.split(' ')).current_dir(folder.path());
        command
            .env("CSV2BUFR_TEMPLATES", workspace().join("samples"))
            .env("BUFR_TABLE_VERSION", "41");
        Run::of(&mut command, station_csv().as_bytes())
    };
    run("data transform - --bufr-template synthetic-station -v ERROR").octets();
    assert_eq!(names_in(folder.path()).len(), 3);

    let id = "5b0c7f3e-6a41-4d8e-9c27-0e1f4b8a2d63";
    run(&format!("data transform - --bufr-template {id} --output-dir new")).octets();
    assert_eq!(names_in(&folder.path().join("new")).len(), 3);
    assert!(run("mappings list").text().contains(id));
    run("data transform - --bufr-template other").ending(1, &["`other` is no file"]);

    let starter = run("mappings create 301150 307080").text();
    assert!(starter.contains(r#""masterTablesVersionNumber", "value": "const:41""#));
}

#[test]
#[ignore = "needs the corpus and ecCodes"]
fn wmos_mappings_give_the_values_that_wmos_tool_gives() {
    let corpus = shared().join("corpus/csv2bufr");
    let folder = tempfile::tempdir().unwrap();
    // Text is padded with blanks here and with NULs there, and the local sub-category is ecCodes' own.
    let in_eccodes = |path: &Path| {
        let dump = Run::of(Command::new("bufr_dump").arg("-p").arg(path), b"").text();
        let lines = dump.lines().filter(|line| !line.starts_with("dataSubCategory="));
        lines.map(|line| line.trim_end_matches([' ', '"']).to_owned()).collect::<Vec<_>>()
    };
    for (name, mapping, warnings) in [
        ("aws-example", "aws-template.json", 1),
        ("climsoft", "aws-template-climsoft.json", 0),
        ("daycli", "daycli-template.json", 0),
    ] {
        let csv = fs::read(corpus.join(name).with_extension("csv")).unwrap();
        let ours = folder.path().join(name);
        let run = Run::of(command(&corpus.join(mapping), "-o").arg(&ours), &csv);
        assert_eq!(run.stderr.lines().count(), warnings, "{}", run.stderr);
        run.ending(0, &[]);

        let expected = corpus.join(name).with_extension("expected.bufr");
        assert_eq!(in_eccodes(&ours), in_eccodes(&expected), "{name}");
        bufr("check", fs::read(ours).unwrap()).ending(0, &["0 errors, 0 warnings"]);
    }
}
