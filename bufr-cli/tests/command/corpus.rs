//! Real and independently made files, against their expected values, ecCodes and pyarrow.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use bufr_dynamic::{Datum, Decoder, Value};
use bufr_runtime::messages;

use crate::support::{BUFR, Run, bufr, bufr_on, files_in, workspace};

const FOLDERS: [&str; 4] = ["ro", "gnss", "rass", "satellite"];

pub fn shared() -> PathBuf {
    std::env::var_os("BUFR_SHARED").map_or_else(|| workspace().join("../shared"), PathBuf::from)
}

fn corpus(folder: &str) -> Vec<PathBuf> {
    files_in(&shared().join("corpus").join(folder), |path| {
        Path::new(&format!("{}.flat.gz", path.display())).exists()
    })
}

fn round_trip(path: &Path) -> Vec<u8> {
    bufr("encode", bufr_on("decode", &[path]).octets()).octets()
}

fn python(script: &str) -> Command {
    let mut command = Command::new("python3");
    command.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/command").join(script));
    command
}

#[track_caller]
fn assert_succeeds(command: &mut Command) {
    let run = Run::of(command, b"");
    assert_eq!(run.status, Some(0), "{}{}", String::from_utf8_lossy(&run.stdout), run.stderr);
}

#[test]
#[ignore = "needs the shared folder and Python"]
fn flat_output_has_the_expected_values() {
    let mut command = Command::new("python3");
    command.arg(shared().join("tools/conformance.py"));
    command.args(FOLDERS.map(|folder| shared().join("corpus").join(folder)));
    assert_succeeds(command.args(["--", BUFR, "decode", "--format", "flat"]));
}

#[test]
#[ignore = "needs the shared folder and ecCodes"]
fn eccodes_reads_the_same_values_after_decode_and_encode() {
    let folder = tempfile::tempdir().unwrap();
    let mut command = python("same_in_eccodes.py");
    for original in FOLDERS.into_iter().flat_map(corpus) {
        let (octets, copy) =
            (round_trip(&original), folder.path().join(original.file_name().unwrap()));
        let flat = bufr_on("decode --format flat", &[&original]).text();
        assert!(bufr("decode --format flat", &octets).text() == flat, "{}", original.display());
        fs::write(&copy, octets).unwrap();
        command.args([original, copy]);
    }
    assert_succeeds(&mut command);
}

#[test]
#[ignore = "needs the shared folder"]
fn asking_for_every_station_gives_every_value() {
    for path in corpus("gnss") {
        let all = bufr_on("decode --format flat", &[&path]).text();
        let mut command = Command::new(BUFR);
        command.args(["decode", "--format", "flat"]).arg(&path);
        let (mut expected, mut is_named) = (String::new(), false);
        for line in all.split_inclusive('\n') {
            if let Some((_, name)) = line.split_once("\t001015\t") {
                let name = serde_json::from_str::<String>(name).ok();
                is_named = name.is_some();
                command.args(name.map(|name| format!("--station={name}")));
            }
            expected += if is_named { line } else { "" };
        }
        assert!(Run::of(&mut command, b"").text() == expected, "{}", path.display());
    }
}

#[test]
#[ignore = "needs the shared folder"]
fn occultations_keep_their_headers_and_data_bits() {
    for path in corpus("ro") {
        let (original, copy) = (fs::read(&path).unwrap(), round_trip(&path));
        assert_eq!(messages(&original).count(), messages(&copy).count());
        for (before, after) in messages(&original).zip(messages(&copy)) {
            let (before, after) = (before.unwrap(), after.unwrap());
            assert_eq!(before.header(), after.header());
            if !before.header().compressed {
                let padding = before.data().strip_prefix(after.data());
                assert!(matches!(padding, Some([] | [0])), "{}", path.display());
            }
        }
    }
}

#[test]
#[ignore = "needs the shared folder"]
fn compressed_numbers_take_the_fewest_bits() {
    let (mut decoder, mut checked) = (Decoder::new(), 0);
    for path in FOLDERS.into_iter().flat_map(corpus) {
        let copy = round_trip(&path);
        for message in messages(&copy).flatten().filter(|message| message.header().compressed) {
            let decoded = decoder.decode(&message).unwrap();
            let rows: Vec<Vec<_>> =
                decoded.subsets().map(|subset| subset.values().collect()).collect();
            let column = |at| least_bits(&rows.iter().map(|row| row[at]).collect::<Vec<_>>());
            let octets = (0..rows[0].len()).map(column).sum::<usize>().div_ceil(8);
            let padding = if message.header().edition < 4 { octets % 2 } else { 0 };
            assert_eq!(message.data().len(), octets + padding, "{}", path.display());
            checked += 1;
        }
    }
    assert!(checked > 10);
}

/// A base, six bits of width, and increments in which all ones is free to mean missing.
fn least_bits(column: &[Value<'_>]) -> usize {
    let width = match column[0].format() {
        Some(format) => usize::from(format.width_bits),
        None => column[0].element().unwrap().width_bits as usize,
    };
    let present = || {
        column
            .iter()
            .filter(|value| value.datum() != Datum::Missing)
            .filter_map(|value| value.raw())
    };
    let increment = match (present().min(), present().max()) {
        _ if column.iter().all(|value| value.datum() == column[0].datum()) => 0,
        (Some(min), Some(max)) => (1..).find(|bits| (1 << bits) - 1 > max - min).unwrap(),
        _ => width,
    };
    width + 6 + column.len() * increment
}

#[test]
#[cfg(feature = "parquet")]
#[ignore = "needs the shared folder and pyarrow"]
fn pyarrow_reads_the_flat_values_from_parquet_and_csv() {
    assert_succeeds(
        python("tables_match_flat.py").arg(BUFR).args(FOLDERS.into_iter().flat_map(corpus)),
    );
}

#[test]
#[cfg(feature = "parquet")]
#[ignore = "needs the shared folder and pyarrow"]
fn pyarrow_reads_many_row_groups_in_order() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("many");
    let message = fs::read(shared().join("corpus/gnss/pgps_110.bufr")).unwrap();
    fs::write(&path, message.repeat(350)).unwrap();
    assert_succeeds(python("row_groups.py").arg(BUFR).arg(path));
}
